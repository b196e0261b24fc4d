"""One app and one Chromium for all the tests that use the page as a user does."""

from pathlib import Path

import pytest

from benchmarks.browser import chromium, workbench

#: Milliseconds. Nothing is timed, so a busy machine may take as long as it likes.
PATIENCE = 120_000
_FAULTS = Path(__file__).with_name("faults.js").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def served():
    with workbench() as address, chromium() as browser:
        yield address, browser


@pytest.fixture
def expect():
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    return expect


@pytest.fixture
def page(served, expect):
    """A new visitor's page, which must ask nothing of any other host and raise no error."""
    address, browser = served
    page, asked, errors = browser.new_page(), [], []
    page.set_default_timeout(PATIENCE)
    page.on("request", lambda request: asked.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(address)
    expect(page.locator("#status")).to_contain_text("up to date")
    yield page
    assert [url for url in asked if not url.startswith((address, "data:"))] == errors == []
    assert page.locator(".shiny-output-error:visible, #shiny-disconnected-overlay").count() == 0
    page.close()


@pytest.fixture
def download(page):
    """Click the element that a selector finds, and give the bytes of the file."""

    def download(selector):
        with page.expect_download() as started:
            page.click(selector)
        return Path(started.value.path()).read_bytes()

    return download


@pytest.fixture
def usable(page):
    """Check that each control now in view has a label and help, and that Tab reaches it."""

    def usable():
        controls, faults = page.evaluate(_FAULTS)
        assert controls
        for _ in range(2 * controls + 20):
            page.keyboard.press("Tab")
            if not (unreached := page.evaluate("unreached()")):
                break
        assert (faults, unreached) == ([], [])

    return usable
