"""The workbench on a free local port, and a headless Chromium to look at it."""

import shutil
import subprocess
import sys
from contextlib import contextmanager

_QUIET = (
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
)


@contextmanager
def workbench():
    """Start `salmonsim app`, and give its address."""
    command = [sys.executable, "-m", "salmonsim", "app", "--port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield next(word for word in server.stdout.readline().split() if "://" in word)
        finally:
            server.terminate()


@contextmanager
def chromium():
    """Use the Chromium on the PATH, or else Playwright's own."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"), args=_QUIET)


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def open_example(page, name):
    if not page.locator("#pick").is_visible():
        page.click("#opening summary")
    page.select_option("#pick", name)
    page.click("#opening summary")


def fill_form(page, answers):
    """Fill in the open form by its labels, unfolding its parts as needed. True ticks a box."""
    for label, answer in answers.items():
        field = page.locator("#form").get_by_label(label, exact=True).first
        field.wait_for(state="attached")
        if not field.is_visible():
            field.locator("xpath=ancestor::details/summary").click()
        if isinstance(answer, bool):
            field.set_checked(answer)
        elif field.evaluate("field => field.matches('select')"):
            field.select_option(label=answer)
        else:
            field.fill(answer)


def save_form(page, answers):
    fill_form(page, answers)
    page.click("#save")
    page.locator("#form").wait_for(state="hidden")
