"""The report of `salmonsim optimize`."""

import math

import numpy as np
from matplotlib.ticker import PercentFormatter

from salmonsim.report import drawing
from salmonsim.report.drawing import GREY, INK
from salmonsim.report.page import Chart, Section, Table, page
from salmonsim.report.words import counted, decimal, dollars, joined, percent
from salmonsim.studies.optimize.aim import GOALS, Aim, Trial
from salmonsim.studies.optimize.optimum import Optimum
from salmonsim.studies.report.cost_tables import bill_tables, unpriced_sentence, yearly_cost

_NAMES = {"mae": "mean error", "bias": "bias", "risk": "RISK"}


def _shown(score: float, goal: str) -> str:
    if math.isinf(score):
        return "no score"
    return decimal(score, 3) if goal == "risk" else percent(score, 2)


def _with_error(trial: Trial, goal: str) -> str:
    row = GOALS.index(goal)
    error = trial.errors[row, np.abs(trial.means[row]).argmax()]
    return _shown(trial.score(goal), goal) + (
        "" if np.isnan(error) else f" \u00b1 {_shown(error, goal)}"
    )


def _wanted(aim: Aim) -> str:
    within = f" for {dollars(aim.budget)} a year" if math.isfinite(aim.budget) else ""
    if aim.target is None:
        return f"the lowest {_NAMES[aim.goal]}{within or ' at any price'}"
    return f"the cheapest design with {_NAMES[aim.goal]} of {_shown(aim.target, aim.goal)}{within}"


def answer(optimum: Optimum) -> list[str]:
    aim, stocks = optimum.search.aim, optimum.search.levers.study.stocks
    subject = stocks[0] if len(stocks) == 1 else f"the worst of {joined(stocks)}"
    sentences = []
    for estimator in sorted(optimum.winners, key=lambda name: name != optimum.best_estimator):
        found, fresh = optimum.winners[estimator]
        start = "the best design" if aim.met_by(found) else "no design met the target. The nearest"
        sentences.append(
            f"With {estimator}, {start} costs {yearly_cost(found.bill)}. On fresh seeds, its "
            f"{_NAMES[aim.goal]} for {subject} is {_with_error(fresh, aim.goal)}."
        )
        if aim.met_by(found) and not aim.met_by(fresh):
            sentences.append("That misses the target, which it met in the search partly by luck.")
    return sentences


def design_table(optimum: Optimum) -> Table:
    goal, winners = optimum.search.aim.goal, list(optimum.winners.values())
    rows = [
        (lever.name, *(found.choice[n].label for found, _ in winners))
        for n, lever in enumerate(optimum.search.levers.free)
    ]
    rows.append(("Priced cost a year", *(dollars(found.cost) for found, _ in winners)))
    name = _NAMES[goal][0].upper() + _NAMES[goal][1:]
    rows.append((f"{name} in the search", *(_with_error(found, goal) for found, _ in winners)))
    rows += [
        (f"Fresh {_NAMES[score]}", *(_with_error(fresh, score) for _, fresh in winners))
        for score in reversed(GOALS)
    ]
    caption = (
        "The winner of a search owes something to luck, so trust the fresh scores. Each comes with "
        "its Monte Carlo standard error. Bias is given without its sign."
    )
    return Table(("", *optimum.winners), rows, caption=caption)


def _range_of_scores(optimum: Optimum) -> str:
    goal, designs = optimum.search.aim.goal, optimum.efficient(optimum.best_estimator)
    ends = (designs[0], min(designs, key=lambda trial: trial.score(goal)))
    first, last = (_shown(trial.score(goal), goal) for trial in ends)
    cheap, dear = (dollars(trial.cost) for trial in ends)
    start = f"With {optimum.best_estimator}, {_NAMES[goal]}"
    if first == last:
        return f"{start} is lowest in the cheapest design"
    return f"{start} falls from {first} at {cheap} to {last} at {dear}"


def frontier_chart(optimum: Optimum) -> Chart:
    aim = optimum.search.aim
    with drawing.canvas(4.4) as figure:
        axes = figure.subplots()
        for n, (estimator, (found, fresh)) in enumerate(optimum.winners.items()):
            everything, best = (
                [(trial.cost, trial.score(aim.goal)) for trial in trials]
                for trials in (
                    optimum.search.trials[estimator].values(),
                    optimum.efficient(estimator),
                )
            )
            drawing.frontier(axes, everything, best, n, drawing.shorten(estimator))
            point = (found.cost, fresh.score(aim.goal))
            label = "Winner, on fresh seeds"
            axes.plot(*point, "*", ms=15, color="white", mec=INK, label=label, clip_on=False)
        if math.isfinite(aim.budget):
            axes.axvline(aim.budget, color=GREY, ls="--", label="Budget")
        if aim.target is not None:
            axes.axhline(aim.target, color=GREY, ls=":", label="Target")
        axes.set(ylabel=_NAMES[aim.goal], ylim=(0, None))
        if aim.goal != "risk":
            axes.yaxis.set_major_formatter(PercentFormatter(1))
        drawing.key_above(figure, axes)
        caption = (
            "Pale points are all the designs tried. A line joins those that beat all cheaper ones."
        )
        return drawing.finish(figure, _range_of_scores(optimum), caption)


def optimize_report(optimum: Optimum) -> str:
    study, bill = optimum.search.levers.study, optimum.winners[optimum.best_estimator][0].bill
    costs = bill_tables(bill, f"the best design for {optimum.best_estimator}")
    sections = [
        Section("The best design", [design_table(optimum)]),
        Section("Cost against precision", [frontier_chart(optimum)]),
        Section("Where the money goes", [unpriced_sentence([bill]), *costs]),
    ]
    tried = counted(len(optimum.search.scored), "design")
    subtitle = f"A search of {tried}, with {study.replicates:,} replicates each, for "
    subtitle += _wanted(optimum.search.aim)
    return page(study.settings.name, subtitle, answer(optimum), sections, optimum.warnings)
