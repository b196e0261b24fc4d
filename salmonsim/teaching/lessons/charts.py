"""Figures that set a student's simulation beside that of the question."""

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.fish import Event
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREY, INK
from salmonsim.report.page import Chart
from salmonsim.report.words import about, course, fish
from salmonsim.runs.results import Results
from salmonsim.scenario.scenario import Scenario
from salmonsim.teaching.trace import Trace, life_of

FIRST, NOW = "At the start", "With your choices"
_HEIGHT = 3.2


def equilibrium_chart(first: Trace, now: Trace) -> Chart:
    """Cross the recruitment curve with each life's line of replacement."""
    life = life_of(now)
    curve = life.scenario.natural_stocks[life.tag.stock].recruitment
    spawners = np.linspace(0, max(2 * first.escapement, 1.1 * now.escapement), 200)
    young = curve.mean(spawners, life.tag.brood_year, 0)
    with drawing.canvas(_HEIGHT) as figure:
        axes = figure.subplots()
        axes.plot(spawners, young, color=INK, lw=2, label="Juveniles that the spawners give")
        for trace, label, colour, dashes in ((first, FIRST, GREY, "--"), (now, NOW, BLUE, "-")):
            point = (trace.escapement, life_of(trace).total(Event.RELEASED))
            axes.axline((0, 0), point, color=colour, ls=dashes, lw=1.2)
            axes.plot(*point, "o", color=colour, ms=9, label=label, clip_on=False)
        axes.set(xlabel="Spawners", ylabel="Juveniles")
        axes.set(xlim=(0, spawners[-1]), ylim=(0, 1.1 * young.max()))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(drawing.thousands())
        drawing.key_above(figure, axes)
        before, after = fish(first.escapement), fish(now.escapement)
        moves = f"is at {after}" if before == after else f"moves from {before} to {after}"
        caption = (
            "Each straight line shows how many juveniles it takes to give so many spawners. The "
            "stock just replaces itself where its line crosses the curve."
        )
        return drawing.finish(figure, f"The equilibrium {moves} spawners", caption)


def _natural(results: Results, name: str) -> Array:
    [stock] = results.scenario.natural_stocks
    values = results.dataset[name].sel(stock=stock, quantity="production").to_numpy().ravel()
    return np.asarray(values[~np.isnan(values)])


def estimates_chart(first: Results, now: Results) -> Chart | None:
    """Show how the estimates of natural production scatter around the truth."""
    before, after = _natural(first, "estimate"), _natural(now, "estimate")
    if not after.size:
        return None
    edges = np.linspace(0, max(np.quantile(own, 0.995) for own in (before, after)), 41).tolist()
    with drawing.canvas(_HEIGHT) as figure:
        axes = figure.subplots()
        axes.hist(before, edges, histtype="step", color=INK, ls="--", label=FIRST)
        axes.hist(after, edges, color=BLUE, alpha=0.6, label=NOW)
        axes.axvline(_natural(now, "truth").mean(), color=INK, lw=2, label="The truth")
        axes.set(xlabel="Estimate of the natural adults", ylabel="Simulated years")
        axes.xaxis.set_major_formatter(drawing.thousands())
        drawing.key_above(figure, axes)
        low, high = map(about, np.quantile(after, [0.05, 0.95]))
        return drawing.finish(figure, f"Nine estimates in ten lie between {low} and {high} fish")


def years_chart(scenario: Scenario, first: Array, now: Array) -> Chart:
    years = scenario.run_years
    with drawing.canvas(_HEIGHT) as figure:
        axes = figure.subplots()
        axes.plot(years, first, color=GREY, ls="--", lw=2, label=FIRST)
        axes.plot(years, now, color=BLUE, lw=2, label=NOW)
        drawing.by_year(axes, "Natural-origin spawners")
        axes.set_ylim(0, 1.08 * max(first.max(), now.max()))
        drawing.key_above(figure, axes)
        return drawing.finish(figure, f"Natural-origin spawners {course(years, now.tolist())}")
