"""How soon the workbench answers a change to three-rivers. Usage: python -m benchmarks.app"""

import statistics
import time

import salmonsim
from benchmarks.browser import chromium, tab, workbench
from benchmarks.measure import seconds, show
from salmonsim.runs.report.answer import answer

_CHANGED = "([view, old]) => document.querySelector(view).innerText != old"


def wait_for(page, view):
    """Move a slider several times, and give the median seconds until a view changes."""
    waits = []
    for share in (20, 70, 30, 80, 40):
        page.wait_for_timeout(2000)
        before, start = page.inner_text(view), time.perf_counter()
        page.get_by_label("Ocean fishery: share caught").fill(str(share))
        page.wait_for_function(_CHANGED, arg=[view, before])
        waits.append(time.perf_counter() - start)
    return statistics.median(waits)


def main():
    with workbench() as address, chromium() as browser:
        page = browser.new_page()
        page.goto(address)
        page.locator("#headline .answer").wait_for()
        words = wait_for(page, "#headline")
        tab(page, "Fish")
        page.locator("#fish_view svg").first.wait_for()
        figures = wait_for(page, "#fish_view")
    bare = seconds(lambda: answer(salmonsim.run("three-rivers")))
    show("Seconds from a slider to the new answer and map", words, "about 1")
    show("Seconds from a slider to the Fish tab's figures", figures)
    show("The first wait, as a multiple of the run alone", words / bare)


if __name__ == "__main__":
    main()
