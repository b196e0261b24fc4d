"""The Download tab: the scenario, and the same tables and reports that the commands write."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from shiny import ui

from salmonsim.app.bench import Bench
from salmonsim.app.document import MEND_FIRST, Document
from salmonsim.app.downloads import bytes_of, link
from salmonsim.app.job import Run
from salmonsim.core.errors import InputError
from salmonsim.files.output import safe_name
from salmonsim.runs.faithful_workbook import write_faithful_workbook

#: A workbook is checked by running it, and the page waits for that.
_MOST_STOCK_YEARS = 1000
_TABLES = {
    "by_stock": ("Stocks", "Each stock's spawners, catch and exploitation, year by year.", ""),
    "by_fishery": ("Fisheries", "Each fishery's catch of each stock, year by year.", ""),
    "objectives": ("Objectives", "The chance of meeting each.", "There are no objectives."),
    "summary": ("Estimates", "The error of each estimate.", "Nothing was estimated."),
}


def _workbook(document: Document) -> tuple[bytes, str]:
    """Give the workbook, or else the reason why there is none."""
    if not (scenario := document.scenario):
        return b"", "There are no fish yet." if document.basin else f"Please {MEND_FIRST}."
    if scenario.years * len(scenario.components) > _MOST_STOCK_YEARS:
        return b"", "It is too large to check here; use salmonsim convert on the YAML."
    try:
        return bytes_of("scenario.xlsx", partial(write_faithful_workbook, scenario)), ""
    except InputError as error:
        return b"", f"{str(error)[0].upper()}{str(error)[1:]}."


def _scenario(document: Document, stem: str) -> Iterator[Any]:
    words = "The whole scenario, from which salmonsim run repeats these results."
    yield link("save_scenario", "Scenario (YAML)", words, f"{stem}.yaml", lambda: document.text)
    book, why = _workbook(document)
    words = "The scenario in three sheets, for Excel."
    yield link("save_workbook", "Scenario (workbook)", words, f"{stem}.xlsx", lambda: book, why)


def _results(run: Run, stem: str, why: str) -> Iterator[Any]:
    words = "Every figure and table, in one page that needs no other file."
    yield link("save_report", "Report", words, f"{stem}-report.html", run.results.report, why)
    for name, (label, words, absent) in _TABLES.items():
        table = partial(getattr, run.results, name)
        reason = why or (absent if absent and not len(table()) else "")
        yield link(f"save_{name}", f"{label} (CSV)", words, f"{stem}-{name}.csv", table, reason)
    both, why = run.comparison, why or ("" if run.comparison else "There is nothing to compare.")
    yield link(
        *("save_comparison", "Comparison report", "This layout against the baseline."),
        *(f"{stem}-comparison.html", lambda: both.report() if both else None, why),
    )
    yield link(
        *("save_differences", "Differences (CSV)", "Each change, with its standard error."),
        *(f"{stem}-differences.csv", lambda: both.differences if both else None, why),
    )


def downloads(bench: Bench) -> Iterator[Any]:
    document = bench.document()
    stem = safe_name(document.basin.name if document.basin else "scenario").lower()
    yield ui.h2("The scenario")
    yield ui.div(*_scenario(document, stem), class_="fields")
    if run := bench.task.result():
        why = "" if bench.is_fresh() else "The scenario has changed since it last ran."
        yield ui.h2("The results")
        yield ui.div(*_results(run, stem, why), class_="fields")
