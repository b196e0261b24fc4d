"""The report of `salmonsim evaluate`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

from salmonsim.estimators.estimates import TOTALS
from salmonsim.files.yaml_text import write_value
from salmonsim.report import drawing
from salmonsim.report.page import Block, Chart, Section, Table, page
from salmonsim.report.river_map import river_map
from salmonsim.report.words import BLANK, course, joined
from salmonsim.runs.evaluate import answer
from salmonsim.runs.evaluate.comparison import Comparison
from salmonsim.runs.report import decisions, fish
from salmonsim.runs.report.fish_charts import DASHES, MOST_PANELS, frame_years, stock_panels

_MOST_CHANGES = 30
_MOST_MAPS = 4


def evaluate_report(comparison: Comparison) -> str:
    title = f"{joined(comparison.others)} against {comparison.base}"
    sections = [
        *decision_sections(comparison),
        Section("How well the programme could tell", [answer.estimates_table(comparison)]),
        Section("The layouts", _layouts(comparison)),
        Section("Notes", comparison.notes),
    ]
    subtitle = answer.extent(comparison).capitalize()
    return page(title, subtitle, answer.answer(comparison), sections, comparison.warnings)


def decision_sections(comparison: Comparison) -> list[Section]:
    """Give the decision table, the trade-off, and what changes for each stock and fishery."""
    others = comparison.others
    stocks = [answer.stock_changes(comparison, layout) for layout in others]
    return [
        Section("The decision", [answer.decision_table(comparison), trade_off(comparison)]),
        Section("The stocks", [years_chart(comparison), *stocks]),
        Section("The fisheries", [answer.fishery_changes(comparison, name) for name in others]),
    ]


def trade_off(comparison: Comparison) -> Chart:
    return decisions.trade_off_chart(answer.choices(comparison), answer.weakest(comparison))


def years_chart(comparison: Comparison) -> Chart | None:
    """Follow each stock through the shared years, with a line for each layout."""
    weak, years = answer.weakest(comparison), comparison.years
    means = {
        layout: {
            stock: results.series.during(own[weak.quantity], years).mean(axis=-1)
            for stock in comparison.stocks
            if weak.quantity in (own := results.series.of_stock(stock))
            and (stock not in TOTALS or stock == weak.stock)
        }
        for layout, results in comparison.results.items()
    }
    if len(years) == 1:
        return None
    base = means[comparison.base]
    shared = [stock for stock in base if all(stock in own for own in means.values())]
    ranked = sorted(shared, key=lambda stock: (stock != weak.stock, base[stock].mean()))
    stocks, scenario = sorted(ranked[:MOST_PANELS]), comparison.results[comparison.base].scenario
    with stock_panels(stocks, f"Mean {weak.noun}") as (figure, panels):
        for axes, stock in zip(panels, stocks, strict=True):
            styles = zip(means.items(), cycle(drawing.COLOURS), cycle(DASHES))
            for (layout, own), colour, dashes in styles:
                axes.plot(years, own[stock], dashes, color=colour, label=drawing.shorten(layout))
            frame_years(axes, stock, scenario, weak.quantity)
        drawing.key_above(figure, *panels, columns=3)
        lowest = min(means, key=lambda layout: means[layout][weak.stock].min())
        path = course(years, means[lowest][weak.stock].tolist())
        title = f"{weak.stock} gets lowest under {lowest}, where mean {weak.noun} {path}"
        cut = f"Only {MOST_PANELS} small stocks are drawn." if len(shared) > MOST_PANELS else ""
        return drawing.finish(figure, title, cut)


def _layouts(comparison: Comparison) -> list[Block]:
    blocks: list[Block] = []
    base = comparison.results[comparison.base]
    drawn: set[str] = set()
    for name, results in comparison.results.items():
        scenario = results.scenario
        # Layouts that differ only in their rates would give the same map again.
        sites = repr((list(scenario.river), [(n, f.at) for n, f in scenario.fisheries.items()]))
        if sites not in drawn and len(drawn) < _MOST_MAPS:
            drawn.add(sites)
            blocks.append(river_map(scenario, title=name))
        if results is base or scenario.description != base.scenario.description:
            blocks.append(scenario.description)
        if results is not base:
            blocks.append(settings_table(comparison, name))
        for table in (fish.catch_table(results), fish.stock_table(results)):
            blocks.append(table and replace(table, title=f"{name}: {table.title}", folded=True))
    points = fish.reference_table(base)
    return [*blocks, points and replace(points, title=f"{comparison.base}: reference points")]


def settings_table(comparison: Comparison, layout: str) -> Table | None:
    """List the settings in which a layout departs from the first."""
    old, new = (
        {**comparison.results[name].scenario.source.data, "name": "", "description": ""}
        for name in (comparison.base, layout)
    )
    rows = list(_changes_between(old, new))
    more = f"And {len(rows) - _MOST_CHANGES} more." if len(rows) > _MOST_CHANGES else ""
    columns, title = ("Setting", comparison.base, layout), f"What {layout} changes"
    return Table(columns, rows[:_MOST_CHANGES], title, more, text=3) if rows else None


def _changes_between(
    old: Any, new: Any, path: tuple[str, ...] = ()
) -> Iterator[tuple[str, str, str]]:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for key in {**old, **new}:
            yield from _changes_between(old.get(key), new.get(key), (*path, key))
    elif old != new:
        before, after = (
            BLANK if v is None else write_value(v).replace('"', "") for v in (old, new)
        )
        yield " > ".join(path), drawing.shorten(before, 70), drawing.shorten(after, 70)
