"""The report of `salmonsim estimate`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.ticker import PercentFormatter

from salmonsim.estimators.estimates import ALL_HATCHERY, ALL_NATURAL, Quantity
from salmonsim.estimators.variance import HATCHERY_SHARE
from salmonsim.field_data.samples.findings import FieldEstimates
from salmonsim.report import drawing
from salmonsim.report.page import Block, Chart, Section, Table, page
from salmonsim.report.words import BLANK, about, counted, fish, percent, year_name
from salmonsim.runs.report.charts import MOST_ROWS

_TOTALS = {"natural": ALL_NATURAL, "hatchery": ALL_HATCHERY}
#: A longer note would bury the answer.
_LONG = 100
_INTERVALS = "Each dot is an estimate, and its line the 90% interval."
_UNTESTED = (
    "The intervals cover the luck of sampling, but not a wrong assumption. Each row repeats the "
    "last year's estimate with one assumption changed. sensitivity.csv has every stock."
)


def _rows(table: Any, quantity: str) -> Any:
    return table[table.quantity == quantity]


def latest(found: FieldEstimates) -> list[tuple[str, Any]]:
    """Give each estimator's rows for the last year."""
    table = found.estimates[found.estimates.year == found.estimates.year.max()]
    return [(str(name), rows) for name, rows in table.groupby("estimator", sort=False)]


def _why_none(production: Any, origin: str) -> str:
    """Give the commonest of the stocks' reasons for having no estimate."""
    notes = production[production.origin == origin].note
    return str(notes.mode()[0]) + ("" if notes.nunique() == 1 else ", among other reasons")


def _left_out(note: str) -> str:
    if not note.startswith("leaves out"):
        return ""
    return f" It {note}." if len(note) < _LONG else " It leaves out what the warnings name."


def answer(found: FieldEstimates) -> list[str]:
    sentences, estimators = [], latest(found)
    for name, rows in estimators:
        production = _rows(rows, Quantity.PRODUCTION).set_index("stock")
        for origin, total in _TOTALS.items():
            if (production.origin == origin).any():
                row = production.loc[total]
                size = f"about {about(row.estimate)} fish"
                size = _why_none(production, origin) if np.isnan(row.estimate) else size
                span = f" (90% interval {about(row.lower)} to {about(row.upper)})"
                sentences.append(
                    f"Total {origin} production in {year_name(row.year)} is {size}"
                    + ("" if np.isnan(row.lower) else span)
                    + (f", by {name}." if len(estimators) > 1 else ".")
                    + _left_out(row.note)
                )
        sentences += _escapement_instead(rows, f", by {name}." if len(estimators) > 1 else ".")
    return sentences


def headline_quantities(rows: Any) -> list[Quantity]:
    """Give production, and escapement too if that is all that is known of some natural stock."""
    natural = rows[rows.origin == "natural"].dropna(subset="estimate").quantity
    more = (natural == Quantity.ESCAPEMENT).sum() > (natural == Quantity.PRODUCTION).sum()
    return [Quantity.PRODUCTION, Quantity.ESCAPEMENT] if more else [Quantity.PRODUCTION]


def _escapement_instead(rows: Any, ending: str) -> list[str]:
    if Quantity.ESCAPEMENT not in headline_quantities(rows):
        return []
    own = _rows(rows, Quantity.ESCAPEMENT)
    total, rivers = own[own.stock == ALL_NATURAL].iloc[0], own[own.origin == "natural"].estimate
    where = f" in {rivers.count()} of the {len(rivers)} rivers" if rivers.isna().any() else ""
    span = f"90% interval {about(total.lower)} to {about(total.upper)}"
    size = f"about {about(total.estimate)} fish" + ("" if np.isnan(total.lower) else f" ({span})")
    return [f"Natural escapement{where} is {size}{ending}"]


def estimates_table(rows: Any, quantity: str, title: str = "") -> Table:
    shown: Callable[[float], str] = percent if quantity == HATCHERY_SHARE else fish
    lines = [
        (
            row.stock + (" *" if row.negative else ""),
            "not estimable" if np.isnan(row.estimate) else shown(row.estimate),
            shown(row.se),
            BLANK if np.isnan(row.lower) else f"{shown(row.lower)} to {shown(row.upper)}",
        )
        for row in _rows(rows, quantity).itertuples()
    ]
    caption = "* A part came out negative." if _rows(rows, quantity).negative.any() else ""
    first = "River" if quantity == HATCHERY_SHARE else "Stock"
    return Table((first, "Estimate", "SE", "90% interval"), lines, title, caption)


def _interval_chart(rows: Any, title: str, label: str) -> Chart:
    share = rows.quantity.iloc[0] == HATCHERY_SHARE
    with drawing.canvas(drawing.height_for(len(rows))) as figure:
        axes = figure.subplots()
        colours = [drawing.ORIGIN_COLOURS.get(origin, drawing.ORANGE) for origin in rows.origin]
        drawing.intervals(axes, rows, list(rows.stock), colours)
        axes.set(xlabel=label, xlim=(0, 1 if share else None))
        axes.xaxis.set_major_formatter(PercentFormatter(1) if share else drawing.thousands())
        key = "" if share else " Hatchery stocks are orange and natural ones blue."
        return drawing.finish(figure, title, _INTERVALS + key)


def _largest(rows: Any, quantity: str) -> Any:
    own = _rows(rows, quantity).dropna(subset="estimate")
    return own[own.origin != "total"].nlargest(MOST_ROWS, "estimate")


def _production(name: str, rows: Any) -> list[Block]:
    year, largest = rows.year.iloc[0], _largest(rows, Quantity.PRODUCTION)
    blocks: list[Block] = [estimates_table(rows, Quantity.PRODUCTION, f"Production ({name})")]
    if len(largest):
        title = f"{largest.stock.iloc[0]} produced the most fish in {year_name(year)} ({name})"
        blocks.insert(0, _interval_chart(largest, title, "Production (fish)"))
    for part in list(Quantity)[1:]:
        if _rows(rows, part).estimate.fillna(0).any():
            title = f"{part.replace('_', ' ').capitalize()} ({name})"
            folded = part not in headline_quantities(rows)
            blocks.append(replace(estimates_table(rows, part, title), folded=folded))
    return blocks


def _shares(name: str, rows: Any) -> list[Block]:
    if (rivers := _largest(rows, HATCHERY_SHARE)).empty:
        return []
    most = int((rivers.estimate > 0.5).sum())
    title = f"Hatchery fish dominate in {most} of {counted(len(rivers), 'river')} ({name})"
    table = estimates_table(rows, HATCHERY_SHARE, f"Hatchery share of spawners ({name})")
    chart = _interval_chart(rivers, title, "Hatchery share of the fish spawning in the river")
    return [chart, replace(table, folded=True)]


def sensitivity_table(found: FieldEstimates, name: str) -> Table | None:
    """Show how the natural total, and the stock that moves most, answer each alternative."""
    moves = found.sensitivity[found.sensitivity.estimator == name]
    known = len(_rows(moves, Quantity.PRODUCTION))
    quantity, lines = Quantity.PRODUCTION if known else Quantity.ESCAPEMENT, []
    for supposing, own in _rows(moves, quantity).groupby("supposing", sort=False):
        total, stocks = own[own.stock == ALL_NATURAL].iloc[0], own[own.stock != ALL_NATURAL]
        line = [supposing, fish(total.alternative), percent(total.change, signed=True)]
        if stocks.stock.nunique() > 1:
            most = stocks.loc[stocks.change.abs().fillna(0).idxmax()]
            line.append(f"{most.stock} {percent(most.change, 0, signed=True)}")
        lines.append(line)
    columns = ("Supposing that", f"Natural {quantity}", "Change", "Stock that moves most")
    title = f"If an assumption is a little wrong ({name})"
    return Table(columns[: len(lines[0])], lines, title) if lines else None


def _years(name: str, rows: Any) -> list[Block]:
    if rows.year.nunique() == 1:
        return []
    production = _rows(rows, Quantity.PRODUCTION)
    with drawing.canvas(3.4) as figure:
        axes = figure.subplots()
        for origin, total in _TOTALS.items():
            own, colour = production[production.stock == total], drawing.ORIGIN_COLOURS[origin]
            axes.vlines(own.year, own.lower, own.upper, color=colour)
            axes.plot(own.year, own.estimate, "o-", color=colour, lw=0.8, label=total)
        drawing.by_year(axes, "Production (fish)")
        drawing.key_above(figure, axes)
        ends = production[production.stock == "All"].estimate
        title = (
            f"All production ranges from {about(ends.min())} to {about(ends.max())} fish ({name})"
        )
        blocks: list[Block] = [drawing.finish(figure, title, _INTERVALS)]
    for year, own in rows.groupby("year"):
        for quantity in (Quantity.PRODUCTION, Quantity.ESCAPEMENT_LOSS):
            if _rows(own, quantity).estimate.notna().any():
                title = f"{year}: {quantity.replace('_', ' ')} ({name})"
                blocks.append(replace(estimates_table(own, quantity, title), folded=True))
    return blocks


def estimate_report(found: FieldEstimates) -> str:
    everything = found.estimates.groupby("estimator", sort=False)
    method = (
        "Standard errors are analytic where the estimator has a formula, and otherwise come from "
        f"{found.draws:,} bootstrap draws of the samples and totals. estimates.csv says which."
    )
    tables = [t for own in everything.groups if (t := sensitivity_table(found, str(own)))]
    sections = [
        Section("Production", [b for own in latest(found) for b in _production(*own)]),
        Section("What the samples cannot test", [_UNTESTED, *tables] if tables else []),
        Section("On the spawning grounds", [b for own in latest(found) for b in _shares(*own)]),
        Section("Year by year", [b for e, rows in everything for b in _years(str(e), rows)]),
        Section("Method", [method]),
    ]
    subtitle = (
        f"Estimates from the samples of {counted(found.estimates.year.nunique(), 'run year')}"
    )
    return page(found.name, subtitle, answer(found), sections, found.warnings)
