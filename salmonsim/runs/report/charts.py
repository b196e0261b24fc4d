"""The figures of a run: where the fish went, and how the estimates fell."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator, PercentFormatter

from salmonsim.core.arrays import Array, Share, divide
from salmonsim.core.fish import INCIDENTAL
from salmonsim.estimators.estimates import ALL, ALL_HATCHERY, ALL_NATURAL, COLUMN, PARTS, TOTALS
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, SKY, YELLOW
from salmonsim.report.page import Chart
from salmonsim.report.words import course, percent
from salmonsim.runs.report.answer import errors_of, scores_of
from salmonsim.runs.results import Results

#: A figure with a row for each stock shows the largest ones; the tables hold them all.
MOST_ROWS = 40
ADULT_FATES = {
    "Ocean catch": BLUE,
    "Mainstem catch": SKY,
    "Terminal catch": PURPLE,
    "Killed by gear, not landed": RED,
    "Died in the river": YELLOW,
    "Entered a hatchery": ORANGE,
    "Spawned in a river": GREEN,
}
_MOST_POINTS = 600
#: Errors beyond this are cut off, so that one tiny stock does not squeeze all the others.
_WIDEST_ERROR = 2.0


def _totals(results: Results) -> list[str]:
    scenario = results.scenario
    present = {ALL_NATURAL: scenario.natural_stocks, ALL_HATCHERY: scenario.hatcheries}
    return [total for total, stocks in present.items() if stocks]


def shown_stocks(results: Results) -> list[str]:
    means = results.series.stock_means
    size = {s: own["landed"] + own["escapement"] for s, own in means.items() if s not in TOTALS}
    largest = sorted(size, key=lambda stock: -size[stock])[:MOST_ROWS]
    totals = (total for total in _totals(results) if total in results.series.distinct_stocks)
    return [*(stock for stock in size if stock in largest), *totals]


def cut_note(results: Results) -> str:
    stocks = len(results.scenario.hatcheries) + len(results.scenario.natural_stocks)
    return f" Only the {MOST_ROWS} largest stocks are drawn." if stocks > MOST_ROWS else ""


def stacked_bars(axes: Axes, parts: Mapping[str, tuple[Array, str]]) -> None:
    """Draw a row of coloured parts for each stock. One shape a part is far quicker than barh."""
    left: Share = 0.0
    for name, (widths, colour) in parts.items():
        ends = zip(left + 0 * widths, left + widths, strict=True)
        boxes = [
            [(start, row - 0.38), (stop, row - 0.38), (stop, row + 0.38), (start, row + 0.38)]
            for row, (start, stop) in enumerate(ends)
        ]
        label = drawing.shorten(name, 26)
        axes.add_collection(PolyCollection(boxes, facecolors=colour, lw=0, label=label))
        left = left + widths


def _adult_fates(results: Results, stocks: list[str]) -> dict[str, tuple[Array, str]]:
    data, rows = results.dataset, results.series.rows_of(stocks)
    catches = data.truth.values.mean(axis=(0, -1))[rows][:, [COLUMN[part] for part in PARTS[:3]]]
    fates = dict(zip(data.fate.values, data.fates.values.sum(2).mean(0)[rows].T, strict=True))
    unseen = np.sum([fates[fate] for fate in INCIDENTAL], axis=0)
    inland = fates["died_in_river"], fates["hatchery"], fates["spawned"], fates["weir"]
    colours = {**ADULT_FATES, "Removed at a weir": GREY}
    parts = zip(colours.items(), (*catches.T, unseen, *inland), strict=True)
    return {name: (fish, colour) for (name, colour), fish in parts}


def fates_chart(results: Results) -> Chart | None:
    stocks = shown_stocks(results)
    fates = {name: part for name, part in _adult_fates(results, stocks).items() if part[0].any()}
    if not fates:
        return None
    adults = np.sum([fish for fish, _ in fates.values()], axis=0)
    with drawing.canvas(drawing.height_for(len(stocks)) + 0.3) as figure:
        axes = figure.subplots()
        stacked_bars(axes, {n: (divide(fish, adults), c) for n, (fish, c) in fates.items()})
        for row, total in enumerate(adults):
            axes.text(1.01, row, f"{total:,.0f}", va="center")
        drawing.label_rows(axes, stocks)
        axes.set(xlim=(0, 1), xlabel="Share of the stock's adults (at right: fish a year)")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        figure.legend(loc="outside upper center", ncols=4, columnspacing=1)
        everyone = {name: fish.item() for name, (fish, _) in _adult_fates(results, [ALL]).items()}
        shares = {name: fish / sum(everyone.values()) for name, fish in everyone.items()}
        title = (
            f"Of all adults, {percent(sum(s for n, s in shares.items() if 'catch' in n), 0)} were "
            f"landed and {percent(shares.get('Spawned in a river', 0), 0)} spawned in a river"
        )
        caption = "The true fates, leaving out natural deaths at sea."
        return drawing.finish(figure, title, caption + cut_note(results))


def truth_chart(results: Results, estimator: str) -> Chart | None:
    """Plot each total's estimate against its truth."""
    scores = scores_of(results, estimator, "production")
    totals = [total for total in _totals(results) if not np.isnan(scores.rmee[total])]
    if not totals:
        return None
    data = results.dataset[["truth", "estimate"]].sel(estimator=estimator, quantity="production")
    with drawing.canvas(3.8) as figure:
        for axes, total in zip(
            figure.subplots(1, len(totals), squeeze=False)[0], totals, strict=True
        ):
            # Replicates vary fastest, so the points come from every year.
            truth, estimate = (data[name].sel(stock=total).values.ravel() for name in data)
            step = -(-len(truth) // _MOST_POINTS)
            _scatter(axes, truth[::step], estimate[::step], total)
        bias = scores.rmee[totals[0]]
        title = (
            f"{totals[0]} production is estimated {percent(abs(bias))} too "
            f"{'high' if bias >= 0 else 'low'} on average ({estimator})"
        )
        caption = (
            f"Each point is a simulated year, of up to {_MOST_POINTS}; on the line it is exact."
        )
        return drawing.finish(figure, title, caption)


def _scatter(axes: Axes, truth: Array, estimate: Array, total: str) -> None:
    colour = BLUE if total == ALL_NATURAL else ORANGE
    axes.plot(truth, estimate, ".", color=colour, alpha=0.5, markersize=5, markeredgewidth=0)
    axes.axline((0, 0), slope=1, color=INK, lw=1)
    top = 1.04 * max(np.nanmax([truth, estimate]), 1)
    axes.set(title=total, xlim=(0, top), ylim=(0, top))
    axes.set(xlabel="True production (fish)", ylabel="Estimated production (fish)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(4, integer=True))
        axis.set_major_formatter(drawing.thousands())


def error_chart(results: Results, estimator: str, quantity: str = "production") -> Chart | None:
    """Show the spread of each stock's relative error."""
    stocks, scores = shown_stocks(results), scores_of(results, estimator, quantity)
    known = scores.loc[stocks].dropna(subset="mae_mean")
    if known.empty:
        return None
    with drawing.canvas(drawing.height_for(len(stocks))) as figure:
        axes = figure.subplots()
        for row, stock in enumerate(stocks):
            colour = drawing.ORIGIN_COLOURS[scores.origin[stock]]
            _error_bar(axes, row, errors_of(results, estimator, stock, quantity), colour)
        axes.axvline(0, color=GREY, lw=1, zorder=1)
        low, high = axes.get_xlim()
        axes.set_xlim(max(low, -_WIDEST_ERROR), min(high, _WIDEST_ERROR))
        drawing.label_rows(axes, stocks)
        what = quantity.replace("_", " ")
        axes.set_xlabel(f"Error of estimated {what}, as a share of the truth")
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        worst = known.mae_mean.idxmax()
        error = percent(known.mae_mean[worst], 0)
        title = f"{worst} is hardest to estimate, with a mean error of {error} ({estimator})"
        caption = (
            "The dot is the median error. The bar holds half of the errors, and the line nine in "
            "ten; an arrow means that it runs on. Hatchery stocks are orange and natural ones blue."
        )
        return drawing.finish(figure, title, caption + cut_note(results))


def _error_bar(axes: Axes, row: int, errors: Any, colour: str) -> None:
    if not errors.size:
        axes.annotate(
            "no score", (0, row), (4, 0), textcoords="offset points", va="center", color=GREY
        )
        return
    low, lower, median, upper, high = np.quantile(errors, [0.05, 0.25, 0.5, 0.75, 0.95])
    axes.plot([low, high], [row, row], color=colour, lw=1.2)
    axes.plot([lower, upper], [row, row], color=colour, lw=6, solid_capstyle="butt")
    axes.plot(median, row, "o", color="white", markeredgecolor=colour, markersize=5)
    for end, arrow in ((-low, "<"), (high, ">")):
        if end > _WIDEST_ERROR:
            edge = _WIDEST_ERROR if arrow == ">" else -_WIDEST_ERROR
            axes.plot(edge, row, arrow, color=colour, markersize=5, clip_on=False)


def years_chart(results: Results, estimator: str) -> Chart | None:
    """Follow the totals through the years of a long run."""
    if results.scenario.years == 1:
        return None
    data = results.dataset[["truth", "estimate"]].sel(estimator=estimator, quantity="production")
    totals, years = _totals(results), data.year.values
    with drawing.canvas(3.4) as figure:
        for axes, total in zip(
            figure.subplots(1, len(totals), squeeze=False)[0], totals, strict=True
        ):
            truth, estimate = (data[name].sel(stock=total) for name in data)
            band = np.quantile(truth.values, [0.05, 0.95], axis=1)
            axes.fill_between(years, *band, color=drawing.PALE, label="Nine in ten true values")
            axes.plot(years, truth.mean("replicate"), color=INK, label="Mean truth")
            axes.plot(years, estimate.mean("replicate"), "--", color=RED, label="Mean estimate")
            axes.set(title=total, xlabel="Run year", ylabel="Production (fish)", ylim=(0, None))
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
            axes.yaxis.set_major_formatter(drawing.thousands())
        figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=3)
        means = data.truth.sel(stock=totals[0]).values.mean(axis=-1).tolist()
        title = f"{totals[0]} fish, caught or escaped, {course(years, means)} ({estimator})"
        return drawing.finish(figure, title)
