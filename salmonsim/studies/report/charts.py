"""The figures of a study."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, COLOURS, GREY, INK, SKY
from salmonsim.report.labels import label_points
from salmonsim.report.page import Chart
from salmonsim.report.words import decimal, dollars, percent
from salmonsim.runs.report.charts import MOST_ROWS
from salmonsim.runs.report.decisions import MOST_LABELS, spaced
from salmonsim.runs.scores import REPLICATE_SCORES
from salmonsim.studies.report.view import View, efficient_cells
from salmonsim.studies.results import StudyResults

_MOST_TERMS = 10
_MOST_PANELS = 6
_MOST_TICKS = 8
_SCORES: dict[str, tuple[str, Callable[[float], str]]] = {
    "mae_mean": ("mean error", percent),
    "risk": ("RISK", decimal),
}
_MARKERS = "osD^v<>"


def term_name(term: str) -> str:
    return term.replace(":", " \u00d7 ")


def shares_chart(view: View) -> Chart | None:
    terms = view.anova.dropna(subset="variance_share").head(_MOST_TERMS)
    if terms.empty:
        return None
    with drawing.canvas(drawing.height_for(len(terms))) as figure:
        axes = figure.subplots()
        colours = [SKY if ":" in term else BLUE for term in terms.term]
        errors = 2 * terms.variance_share_se
        axes.barh(range(len(terms)), terms.variance_share, 0.7, color=colours, xerr=errors)
        drawing.label_rows(axes, [term_name(term) for term in terms.term], letters=48)
        axes.set(xlabel="Share of the differences in error between designs", xlim=(0, None))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        top = terms.iloc[0]
        title = (
            f"{term_name(top.term)} explains {percent(top.variance_share, 0)} of the differences "
            f"for {view.label}"
        )
        caption = (
            "From an analysis of variance of each replicate's mean absolute error, after a Box-Cox "
            f"transformation with power {top.box_cox_lambda:g}. Pale bars are interactions; "
            "whiskers are two Monte Carlo standard errors."
        )
        if not view.has_effects:
            title = f"The differences for {view.label} may all be Monte Carlo error"
        return drawing.finish(figure, title, caption)


def _label_levels(axes: Axes, factor: str, labels: Sequence[str]) -> None:
    step = -(-len(labels) // _MOST_TICKS)
    shown = [drawing.shorten(label, 12) for label in labels[::step]]
    crowded = len(shown) * max(map(len, shown)) > 22
    axes.set_xticks(range(0, len(labels), step), shown, rotation=45 if crowded else 0)
    axes.set(xlabel=drawing.shorten(factor), xlim=(-0.4, len(labels) - 0.6))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="y")


def levels_chart(views: Sequence[View]) -> Chart | None:
    """Show the mean error at each level of each factor."""
    lead, factors = views[0], views[0].factors
    if not factors or lead.cells.mae_mean.isna().any():
        return None
    columns = 2 if len(factors) == 4 else 3
    with drawing.canvas(0.5 + 2.3 * drawing.rows_for(len(factors), columns)) as figure:
        panels = drawing.panels(figure, len(factors), columns, sharey=True)
        for axes, factor in zip(panels, factors, strict=True):
            for view, colour, marker in zip(views, COLOURS, _MARKERS, strict=False):
                rows = view.effects("level", term=factor)
                style: Any = {"color": colour, "marker": marker, "markersize": 4}
                label = drawing.shorten(view.label)
                axes.errorbar(
                    range(len(rows)), rows["mean"], 2 * rows.mean_se, label=label, **style
                )
            _label_levels(axes, factor, lead.labels(factor))
        panels[0].set_ylim(0, 1.05 * panels[0].get_ylim()[1])
        figure.supylabel("Mean absolute error", fontsize="medium")
        drawing.key_above(figure, panels[0])
        means = lead.effects("level", term=factors[0])["mean"]
        low, high = percent(means.min()), percent(means.max())
        span = f"stays at {low}" if low == high else f"runs from {low} to {high}"
        title = f"Across the levels of {factors[0]}, the error of {lead.label} {span}"
        return drawing.finish(figure, title, "Each point averages over the other factors.")


def interactions_chart(view: View) -> Chart | None:
    terms = [term for term in view.anova.term if ":" in term][:_MOST_PANELS]
    if not terms:
        return None
    with drawing.canvas(2.9 * drawing.rows_for(len(terms), 3)) as figure:
        panels = drawing.panels(figure, len(terms), 3, sharey=True)
        for axes, term in zip(panels, terms, strict=True):
            _interaction(axes, view, term)
        figure.supylabel("Mean absolute error", fontsize="medium")
        share = view.anova.set_index("term").variance_share[terms[0]]
        title = (
            f"The strongest interaction for {view.label}, {term_name(terms[0])}, explains "
            f"{percent(share)} of the differences"
        )
        caption = "Where lines are not parallel, what one factor does depends on the other."
        return drawing.finish(figure, title, caption)


def _interaction(axes: Axes, view: View, term: str) -> None:
    along, lines = term.split(":")
    rows = view.effects("interaction", term=term)
    means = rows["mean"].to_numpy().reshape(len(view.labels(along)), -1).T
    if means.shape[0] > means.shape[1]:
        along, lines, means = lines, along, means.T
    for n, (label, line) in enumerate(zip(view.labels(lines), means, strict=True)):
        colour, marker = drawing.colour_of(n, len(means)), _MARKERS[n % len(_MARKERS)]
        axes.plot(line, marker=marker, ms=4, color=colour, label=drawing.shorten(label, 10))
    _label_levels(axes, along, view.labels(along))
    place: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
    tight: Any = {"handlelength": 1, "columnspacing": 0.8, "handletextpad": 0.3}
    axes.legend(title=drawing.shorten(lines), ncols=3, **place, **tight)


def densities_chart(view: View) -> Chart | None:
    """Show the spread of the relative error at each level of the two weightiest factors."""
    errors = view.results.replicates(view.estimator, view.stock)[REPLICATE_SCORES.index("rmee")]
    known = errors[~np.isnan(errors)]
    if not known.size or not view.factors:
        return None
    low, high = np.quantile(known, [0.005, 0.99])
    edges = np.linspace(min(low, -0.01), max(high, 0.01), min(61, 8 + int(errors.shape[-1] ** 0.5)))
    with drawing.canvas(3.5) as figure:
        factors = view.factors[:2]
        for axes, factor in zip(drawing.panels(figure, len(factors), 2), factors, strict=True):
            groups = view.by_level(factor, errors)
            for n, (label, group) in enumerate(zip(view.labels(factor), groups, strict=True)):
                heights = np.histogram(group, edges)[0] / (len(group) * np.diff(edges))
                style = {"color": drawing.colour_of(n, len(groups))}
                middles = (edges[1:] + edges[:-1]) / 2
                axes.plot(middles, heights, label=drawing.shorten(label, 12), **style)
            axes.axvline(0, ymax=0.7, color=GREY, lw=1, zorder=1)
            axes.set(xlabel="Error, as a share of the truth", ylabel="Density")
            # The room above the curves is for the legend.
            axes.set_ylim(0, 1.45 * axes.get_ylim()[1])
            axes.locator_params(axis="x", nbins=5)
            axes.xaxis.set_major_formatter(PercentFormatter(1))
            axes.legend(
                title=drawing.shorten(factor),
                ncols=4,
                loc="upper center",
                handlelength=1,
                columnspacing=1,
            )
        title = f"{percent((known > 0).mean(), 0)} of the estimates for {view.label} are too high"
        return drawing.finish(figure, title, "Each curve pools the designs that have that level.")


def negatives_chart(view: View) -> Chart | None:
    """Show how often each stock's estimate is negative, in its best, mean and worst design."""
    summary, quantity = view.results.cell_summary, view.results.study.settings.quantity
    own = (summary.estimator == view.estimator) & (summary.quantity == quantity)
    rows = summary[own & (summary.origin != "total")]
    shares = rows.groupby("stock").negative_share.agg(["min", "mean", "max"])
    shares = shares[shares["max"] > 0].nlargest(MOST_ROWS, "mean")
    if shares.empty:
        return None
    with drawing.canvas(drawing.height_for(len(shares))) as figure:
        axes, at = figure.subplots(), range(len(shares))
        axes.hlines(at, shares["min"], shares["max"], color=SKY, lw=5)
        axes.plot(shares["mean"], at, "o", color=INK, ms=5, clip_on=False)
        drawing.label_rows(axes, list(shares.index))
        axes.set(xlabel="Share of estimates with a negative part", xlim=(0, None))
        axes.xaxis.set_major_formatter(PercentFormatter(1))
        title = (
            f"{shares.index[0]} comes out negative most often, "
            f"{percent(shares['mean'].iloc[0], 0)} of the time ({view.estimator})"
        )
        caption = "The dot is the mean over designs, and the bar runs from the best to the worst."
        return drawing.finish(figure, title, caption)


def names_note(results: StudyResults) -> str:
    key = results.study.name_key
    return f" Designs are named by their {key}." if key else ""


def _frontiers(
    figure: Figure, results: StudyResults, lines: Mapping[str, tuple[Sequence[float], list[int]]]
) -> Axes:
    """Plot some values of every design against its cost, and name the first line's best."""
    axes, costs = figure.subplots(), [bill.total for bill in results.bills]
    for n, (label, (values, best)) in enumerate(lines.items()):
        points = list(zip(costs, values, strict=True))
        drawing.frontier(
            axes, points, [points[cell] for cell in best], n, drawing.shorten(label, 44)
        )
    axes.margins(x=0.12)
    axes.set(xlim=(max(axes.get_xlim()[0], 0), None), ylim=(0, 1.12 * axes.get_ylim()[1]))
    axes.locator_params(axis="x", nbins=6)
    values, best = next(iter(lines.values()))
    known = [cell for cell, cost in enumerate(costs) if not np.isnan(cost + values[cell])]
    named = spaced(known if len(known) <= MOST_LABELS else best)
    label_points(
        axes, [(costs[c], values[c]) for c in named], [results.study.names[c] for c in named]
    )
    drawing.key_above(figure, axes, columns=2)
    return axes


def cost_chart(views: Sequence[View], score: str) -> Chart | None:
    """Plot each design's `mae_mean` or `risk` against its cost, for each estimator of one stock."""
    lead, (name, shown) = views[0], _SCORES[score]
    if not (best := lead.efficient(score)):
        return None
    lines = {
        f"Efficient designs ({view.estimator})": (list(view.cells[score]), view.efficient(score))
        for view in views
    }
    with drawing.canvas(4.6) as figure:
        axes = _frontiers(figure, lead.results, lines)
        axes.set_ylabel(name[0].upper() + name[1:])
        if score != "risk":
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        # Where unpriced work differs, the dearest efficient design need not be the best.
        top = min(best, key=lead.cells[score].__getitem__)
        lowest, cost = shown(lead.cells[score][top]), lead.results.bills[top].total
        title = f"The lowest {name} for {lead.label} is {lowest}, at {dollars(cost)} a year"
        caption = (
            f"Each point is a design. It is efficient if no other has lower {name} for its cost."
        )
        return drawing.finish(figure, title, caption + names_note(lead.results))


def gain_chart(
    results: StudyResults, values: Sequence[float], label: str, shown: Callable[[float], str]
) -> Chart | None:
    """Plot against each design's cost something of which more is better."""
    if not (best := efficient_cells(results.bills, [-value for value in values])):
        return None
    with drawing.canvas(3.8) as figure:
        axes = _frontiers(figure, results, {"Efficient designs": (values, best)})
        axes.set_ylabel(drawing.shorten(label, 44))
        axes.yaxis.set_major_formatter(lambda value, _: shown(value))
        top = max(best, key=values.__getitem__)
        ends = {shown(values[c]): dollars(results.bills[c].total) for c in (top, best[0])}
        steps = (f"{value} at {cost} a year" for value, cost in reversed(ends.items()))
        caption = "Each point is a design. It is efficient if no other gives more for its cost."
        return drawing.finish(
            figure, f"{label}: {', and '.join(steps)}", caption + names_note(results)
        )
