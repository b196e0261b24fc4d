"""Remakes the pictures of the workbench and of a report. Usage: python -m benchmarks.screens"""

import io
from pathlib import Path

from PIL import Image

import salmonsim
from benchmarks.browser import chromium, fill_form, open_example, save_form, tab, workbench

IMAGES = Path(__file__).parents[1] / "docs" / "images"
_WINDOW = {"width": 1200, "height": 680}


def keep(picture, name):
    """Save a screenshot with few colours, which keeps it small."""
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    few = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few.save(path := IMAGES / f"{name}.png", optimize=True)
    print(f"{path.name}: {path.stat().st_size // 1000} kB")


def settle(page, view):
    page.locator(view).first.wait_for()
    page.get_by_text("The results are up to date").wait_for()
    page.evaluate("document.activeElement.blur()")
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)


def of_workbench(page):
    """Follow the guide: move the wild basin's net upstream."""
    settle(page, "#map .chip")
    open_example(page, "wild-basin")
    page.get_by_role("button", name="fishery Net").click()
    fill_form(page, {"Estuary": False, "Canyon": True})
    page.wait_for_timeout(500)
    keep(page.locator("#form").screenshot(), "workbench-form")
    save_form(page, {})
    settle(page, "#headline :text('Compared with')")
    keep(page.screenshot(), "workbench")
    tab(page, "Compare")
    settle(page, "#compare_view svg")
    keep(page.locator("#compare_view figure").last.screenshot(), "workbench-years")


def main():
    with workbench() as address, chromium() as browser:
        page = browser.new_page(viewport=_WINDOW)
        page.set_default_timeout(120_000)
        page.goto(address)
        of_workbench(page)
        page = browser.new_page(viewport={"width": 900, "height": 690})
        page.set_content(salmonsim.evaluate("wild-basin", "wild-basin-upstream").report())
        keep(page.screenshot(), "evaluate-report")


if __name__ == "__main__":
    main()
