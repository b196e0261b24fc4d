"""The figures of the fish: who took each stock, and how the years went."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from salmonsim.core.arrays import Array
from salmonsim.estimators.estimates import ALL, TOTALS
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, COLOURS, GREY, INK, PALE
from salmonsim.report.page import Chart
from salmonsim.report.words import course, share_of
from salmonsim.runs.report.charts import cut_note, shown_stocks, stacked_bars
from salmonsim.runs.report.fish import HEADINGS, followed, spawner_course
from salmonsim.runs.results import Results
from salmonsim.runs.series import known_mean, spread
from salmonsim.scenario.scenario import Scenario

MOST_PANELS = 15
DASHES = ("-", "--", ":", "-.")


def _largest(parts: Mapping[str, Array], rest: str) -> dict[str, Array]:
    """Keep as many parts as there are colours, by lumping the smallest together."""
    names = [name for name in parts if np.nansum(parts[name])]
    if len(names) <= len(COLOURS):
        return {name: parts[name] for name in names}
    kept = sorted(names, key=lambda name: -np.nansum(parts[name]))[: len(COLOURS) - 1]
    others = np.sum([parts[name] for name in names if name not in kept], axis=0)
    return {**{name: parts[name] for name in names if name in kept}, rest: others}


def exploitation_chart(results: Results) -> Chart | None:
    """Divide each stock's exploitation among the fisheries."""
    series, stocks = results.series, shown_stocks(results)
    each = known_mean(series.fishery_exploitation, 0)[series.rows_of(stocks)]
    each = np.nan_to_num(each)
    parts = _largest(dict(zip(results.scenario.fisheries, each.T, strict=True)), "Other fisheries")
    if not parts:
        return None
    totals = each.sum(axis=1)
    with drawing.canvas(drawing.height_for(len(stocks)) + 0.4) as figure:
        axes = figure.subplots()
        coloured = zip(parts.items(), COLOURS, strict=False)
        stacked_bars(axes, {name: (part, colour) for (name, part), colour in coloured})
        for row, total in enumerate(totals):
            axes.text(total + 0.01 * totals.max(), row, share_of(total), va="center")
        drawing.label_rows(axes, stocks)
        axes.set(xlim=(0, 1.1 * totals.max()), xlabel="Exploitation rate, in adult equivalents")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        drawing.key_above(figure, axes)
        top = max((r for r, stock in enumerate(stocks) if stock not in TOTALS), key=totals.item)
        most = max(parts, key=lambda name: parts[name][top])
        rates = [share_of(own) for own, s in zip(totals, stocks, strict=True) if s not in TOTALS]
        whose = f"{stocks[top]}, the most of any stock" if len(set(rates)) > 1 else "each stock"
        title = f"Fishing takes {share_of(totals[top])} of {whose if rates[1:] else stocks[top]}"
        title += f"; the largest part is {most}'s" if len(parts) > 1 else ""
        caption = "A young fish killed at sea counts as the adults that it would have become."
        return drawing.finish(figure, title, caption + cut_note(results))


@contextmanager
def stock_panels(stocks: Sequence[str], label: str) -> Iterator[tuple[Figure, list[Axes]]]:
    """Give a figure with a panel of years for each stock. Call `frame_years` once it is drawn."""
    columns = 2 if len(stocks) in (2, 4) else 3
    rows = drawing.rows_for(len(stocks), columns)
    with drawing.canvas(1.5 + 1.7 * rows) as figure:
        figure.supylabel(label, fontsize="medium")
        yield figure, drawing.panels(figure, len(stocks), columns)


def frame_years(axes: Axes, stock: str, scenario: Scenario, quantity: str) -> None:
    """Finish one stock's panel, with any floor that an objective sets for it alone."""
    for objective in scenario.objectives.values():
        named = objective.stocks or tuple(scenario.natural_stocks)
        if (objective.quantity, named) == (quantity, (stock,)) and objective.at_least:
            axes.axhline(objective.at_least, color=INK, lw=1, ls=":", label="Objective")
    drawing.by_year(axes, "", ticks=4)
    axes.locator_params(axis="y", nbins=4)
    axes.set(title=drawing.shorten(stock, 28), ylim=(0, 1.05 * axes.get_ylim()[1]))


def spawners_chart(results: Results) -> Chart | None:
    """Follow each stock's spawners through the years."""
    scenario, (quantity, values) = results.scenario, followed(results)
    if scenario.years == 1:
        return None
    title, years = spawner_course(results), scenario.run_years
    # The stock in the title must be drawn, and small stocks are the ones at risk.
    ranked = sorted(values, key=lambda stock: (f" {stock} " not in title, values[stock].mean()))
    stocks = sorted(ranked[:MOST_PANELS])
    with stock_panels(stocks, HEADINGS[quantity]) as (figure, panels):
        for axes, stock in zip(panels, stocks, strict=True):
            mean, lower, _, upper = spread(values[stock]).T
            if scenario.replicates > 1:
                axes.fill_between(years, lower, upper, color=PALE, label="Nine in ten replicates")
                axes.plot(years, values[stock][:, 0], color=GREY, lw=0.7, label="One replicate")
            axes.plot(years, mean, color=BLUE, lw=2, label="Mean")
            frame_years(axes, stock, scenario, quantity)
        drawing.key_above(figure, *panels)
        cut = f"Only {MOST_PANELS} small stocks are drawn." if len(values) > MOST_PANELS else ""
        return drawing.finish(figure, title, cut)


def fishing_chart(results: Results) -> Chart | None:
    """Follow each fishery's catch, and the exploitation of all the stocks, through the years."""
    scenario, series = results.scenario, results.series
    landed = {name: series.of_fishery(name)["landed"].mean(axis=-1) for name in scenario.fisheries}
    landed = _largest(landed, "Other fisheries")
    if scenario.years == 1 or not landed:
        return None
    years = scenario.run_years
    with drawing.canvas(3.4) as figure:
        catch, rate = figure.subplots(1, 2)
        for (name, own), colour, dashes in zip(landed.items(), COLOURS, cycle(DASHES)):
            style: Any = {"color": colour, "ls": dashes, "label": drawing.shorten(name, 24)}
            catch.plot(years, own, lw=2, **style)
        drawing.by_year(catch, "Mean fish landed", ticks=5)
        mean, lower, _, upper = spread(series.of_stock(ALL)["exploitation_rate"]).T
        rate.fill_between(years, lower, upper, color=PALE)
        rate.plot(years, mean, color=INK, lw=2)
        drawing.by_year(rate, "Exploitation of all stocks", ticks=5)
        rate.yaxis.set_major_formatter(PercentFormatter(1))
        for axes in (catch, rate):
            axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        drawing.key_above(figure, catch)
        total = course(years, np.sum(list(landed.values()), axis=0).tolist())
        title = f"Mean landings{', all together,' * (len(landed) > 1)} {total}"
        caption = "The band holds nine replicates in ten." if scenario.replicates > 1 else ""
        return drawing.finish(figure, title, caption)
