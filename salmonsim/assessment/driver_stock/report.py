"""The report of `salmonsim driver-stock`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from salmonsim.assessment.driver_stock.stock import COMBINED
from salmonsim.assessment.driver_stock.terminal_run import SMALL_PART, TREATY_CV, TerminalRun
from salmonsim.report import drawing
from salmonsim.report.page import Chart, Section, Table, page
from salmonsim.report.words import BLANK, about, counted, decimal, fish, joined, percent

_FIGURES = ("Terminal run", "SE", "CV", "90% interval", "SE, published form")
_VARIANCE = (
    "One tag ratio expands an age's catch in every fishery, so its error does not average out; SE "
    "allows for that. The published form counts the ratio afresh in each fishery, and is too small."
)


def _combined(table: Any) -> Any:
    return table[(table.age == "all") & (table.origin == COMBINED)].dropna(subset="estimate")


def _size(run: TerminalRun, estimate: float) -> str:
    partial = np.isnan(run.share_counted) or run.unaged_share > SMALL_PART
    return f"{about(estimate)} for {'part of ' * bool(partial)}{run.stock.name}"


def _standard(totals: Any) -> Iterator[str]:
    met = {own: list(totals.driver_stock[totals.standard_met == own]) for own in ("yes", "no")}
    words = {"yes": "met by", "no": "missed by"}
    if said := [f"{words[own]} {joined(names)}" for own, names in met.items() if names]:
        yield (
            "The treaty's standard of precision, a coefficient of variation (CV) of "
            f"{percent(TREATY_CV, 0)} or less, is {', and '.join(said)}."
        )


def answer(runs: Sequence[TerminalRun], table: Any) -> list[str]:
    if (totals := _combined(table)).empty:
        return ["No terminal run can be estimated: no age has tags both at sea and at home."]
    named = {run.stock.name: run for run in runs}
    runs = [named[name] for name in totals.driver_stock]
    sizes = joined([*map(_size, runs, totals.estimate)])
    sentences = [f"The terminal run{'s are' if len(runs) > 1 else ' is'} about {sizes}."]
    if doubted := [run.stock.name for run in runs if run.doubt]:
        sentences.append(
            f"For {joined(doubted)}, the indicator stock does not seem to be caught as the driver "
            "stock is, so the estimate may be wrong by more than its interval shows."
        )
    unjudged = (
        f"The precision of {run.stock.name} is not judged, because {run.unjudged}."
        for run in runs
        if run.unjudged
    )
    return [*sentences, *_standard(totals), *unjudged]


def _figures(row: Any) -> tuple[str, ...]:
    size = "not estimable" if np.isnan(row.estimate) else fish(row.estimate)
    ends = BLANK if np.isnan(row.lower) else f"{fish(row.lower)} to {fish(row.upper)}"
    return size, fish(row.se), percent(row.cv), ends, fish(row.se_published_form)


def totals_table(table: Any) -> Table:
    rows = [
        (r.driver_stock + " (partial)" * bool(np.isnan(r.share_counted)), r.origin, *_figures(r))
        for r in table[table.age == "all"].itertuples()
    ]
    return Table(("Driver stock", "Origin", *_FIGURES), rows, "All ages", _VARIANCE, text=2)


def diagnostic_table(runs: Sequence[TerminalRun]) -> Table:
    rows = []
    for run in runs:
        cells = ["too few data", BLANK, BLANK]
        if shares := run.stock.diagnostic():
            cells = [*map(percent, shares), decimal(100 * abs(shares[0] - shares[1]), 1)]
        rows.append((run.stock.name, *cells))
    caption = (
        "The share of age 4 among the indicator's catch of ages 4 and 5: as projected from the "
        "driver stock's ages at sea and at home, and as observed. A large gap means that the "
        "indicator is not caught as the driver stock is, and the run is then biased."
    )
    columns = ("Driver stock", "Projected", "Observed", "Gap (points)")
    return Table(columns, rows, "Does the indicator represent the driver stock?", caption)


def _chart(table: Any) -> Chart | None:
    if (totals := _combined(table)).empty:
        return None
    rows = table[table.age == "all"].dropna(subset="estimate")
    with drawing.canvas(drawing.height_for(len(rows)) + 0.3) as figure:
        axes = figure.subplots()
        colours = [drawing.ORIGIN_COLOURS.get(origin, drawing.INK) for origin in rows.origin]
        drawing.intervals(axes, rows, list(rows.driver_stock + ", " + rows.origin), colours)
        axes.set(xlabel="Terminal run (fish)", xlim=(0, None))
        axes.xaxis.set_major_formatter(drawing.thousands())
        best = totals.loc[totals.estimate.idxmax()]
        size = (
            "the largest terminal run" if len(totals) > 1 else f"about {about(best.estimate)} fish"
        )
        title = f"{best.driver_stock} has {size}"
        return drawing.finish(
            figure, title, "Each dot is an estimate, and its line the 90% interval."
        )


def _by_age(name: str, own: Any) -> Table:
    rows = [(row.origin, row.age, *_figures(row)) for row in own.itertuples()]
    return Table(("Origin", "Age", *_FIGURES), rows, name, text=2, folded=True)


def driver_report(
    runs: Sequence[TerminalRun], table: Any, name: str, warnings: Sequence[str]
) -> str:
    sections = [
        Section("Terminal runs", [_chart(table), totals_table(table)]),
        Section("By age", [_by_age(*own) for own in table.groupby("driver_stock", sort=False)]),
        Section("The indicator stocks", [diagnostic_table(runs)]),
    ]
    fisheries = counted(len(runs[0].stock.fisheries.names), "fishery", "fisheries")
    subtitle = f"{counted(len(runs), 'driver stock')} in {fisheries}"
    return page(name, subtitle, answer(runs, table), sections, warnings)
