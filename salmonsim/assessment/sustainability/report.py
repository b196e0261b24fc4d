"""The report of `salmonsim sustainability`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from salmonsim.assessment.doubling.report import finding, interval_name, ratio_range
from salmonsim.assessment.doubling.series import span
from salmonsim.core.arrays import Array
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREY, INK, ORANGE
from salmonsim.report.page import Chart, Section, Table, page
from salmonsim.report.words import about, decimal, fish, probability

if TYPE_CHECKING:
    from salmonsim.assessment.sustainability.posterior import Posterior

_NAMES = {
    "mjpi_before": "MJPI in the baseline",
    "mjpi_after": "MJPI after",
    "mjpi_ratio": "MJPI, after over before",
    "survival_ratio": "Initial survival, after over before",
    "alpha": "Alpha in the baseline",
    "beta": "Beta in the baseline",
    "juvenile_sd": "SD of log juveniles",
    "survival_sd": "SD of log initial survival",
    "misfit": "SD of log adults, beyond their SEs",
    "correlation": "Correlation of survival with the control's",
}


def answer(fit: "Posterior") -> list[str]:
    goal, name = fit.model.question.goal, fit.model.streams[0].name
    lower, ratio, upper = fit.ends(fit.quantities["mjpi_ratio"])
    what = (
        "juvenile production, or else ocean survival,"
        if fit.model.confounded
        else "juvenile production"
    )
    verdict = finding(fit.verdict, what, goal) if fit.converged else "the fit has not converged"
    sentences = [
        f"{name}: {verdict}.",
        f"The maximum juvenile production index (MJPI) is {decimal(ratio)} times the baseline's "
        f"({interval_name(goal)} {ratio_range(lower, upper)}). The probability that it has met the "
        f"goal is {probability(fit.chance(goal.factor))}, and that it has risen at all "
        f"{probability(fit.chance(1))}.",
    ]
    if "survival_ratio" in fit.quantities:
        lower, ratio, upper = fit.ends(fit.quantities["survival_ratio"])
        sentences.append(
            f"Survival at sea is {decimal(ratio)} times what it was ({ratio_range(lower, upper)}), "
            "and is not counted in that."
        )
    return sentences


def _number(value: float) -> str:
    return about(value) if value >= 100 else f"{value:#.3g}"


def parameter_table(fit: "Posterior") -> Table:
    rows = [
        (
            _NAMES.get(name, name.replace("effect_of_", "Factor for one SD of ")),
            _number(median),
            f"{_number(lower)} to {_number(upper)}",
            decimal(r_hat, 3),
            fish(effective),
        )
        for name, median, lower, upper, r_hat, effective, *_ in fit.table.to_numpy()
    ]
    columns = (
        "Quantity",
        "Median",
        interval_name(fit.model.question.goal),
        "R-hat",
        "Effective draws",
    )
    caption = (
        "The MJPI is alpha over beta: the juveniles that any number of spawners could give. R-hat "
        f"should be near 1, with hundreds of effective draws. Divergent draws: {fit.divergences:,}."
    )
    return Table(columns, rows, "The fit", caption)


def _curve_chart(fit: "Posterior") -> Chart:
    model, samples, ratio = fit.model, fit.samples, fit.quantities["mjpi_ratio"][..., None]
    spawners, juveniles = (fit.ends(samples[f"0/{name}"])[1] for name in ("spawners", "juveniles"))
    spawners, grid = spawners[: len(juveniles)], np.linspace(0, 1.05 * spawners.max(), 60)
    later, alpha, beta = (
        model.shift[: len(juveniles)] > 0,
        *(samples[f"0/{n}"][..., None] for n in ("alpha", "beta")),
    )
    after = (alpha * ratio, beta) if model.question.changing == "alpha" else (alpha, beta / ratio)
    periods = (("Baseline", ORANGE, ~later, (alpha, beta)), ("After", BLUE, later, after))
    with drawing.canvas(3.8) as figure:
        axes = figure.subplots()
        for label, colour, own, (slope, crowding) in periods:
            lower, middle, upper = fit.ends(slope * grid / (1 + crowding * grid))
            axes.fill_between(grid, lower, upper, color=colour, alpha=0.2, lw=0)
            axes.plot(grid, middle, color=colour, label=label)
            axes.plot(spawners[own], juveniles[own], "o", ms=4, color=colour)
        axes.set(xlabel="Spawners", ylabel="Juveniles", xlim=(0, grid[-1]), ylim=(0, None))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(drawing.thousands())
        drawing.key_above(figure, axes)
        ends = (about(fit.ends(fit.quantities[name])[1]) for name in ("mjpi_before", "mjpi_after"))
        title = "The curve's ceiling goes from {} to {} juveniles".format(*ends)
        caption = f"Points are broods as fitted, and bands {interval_name(model.question.goal)}s."
        return drawing.finish(figure, title, caption)


def _band(axes: Axes, fit: "Posterior", draws: Array, label: str) -> None:
    lower, middle, upper = fit.ends(draws)
    years = fit.model.years[: len(middle)]
    axes.fill_between(years, lower, upper, color=BLUE, alpha=0.2, lw=0)
    axes.plot(years, middle, color=BLUE, label="Fitted")
    axes.axvline(
        fit.model.question.goal.baseline[-1] + 0.5, color=GREY, label="End of the baseline"
    )
    drawing.by_year(axes, label, ticks=5)
    axes.set_xlabel("Brood year")


def _history_chart(fit: "Posterior") -> Chart | None:
    if not (stream := fit.model.streams[0]).counted:
        return None
    with drawing.canvas(3.2) as figure:
        left, right = figure.subplots(1, 2)
        left.plot(
            fit.model.years, stream.juveniles, "o", ms=3, color=INK, label="Counted", zorder=3
        )
        _band(left, fit, fit.samples["0/juveniles"], "Juveniles")
        _band(right, fit, fit.samples["0/initial_survival"], "Initial survival")
        right.yaxis.set_major_formatter(PercentFormatter(1))
        drawing.key_above(figure, left)
        return drawing.finish(figure, "The juvenile counts tell the river's part from the ocean's")


def _chain_chart(fit: "Posterior") -> Chart:
    with drawing.canvas(2.4) as figure:
        axes = figure.subplots()
        axes.plot(fit.quantities["mjpi_ratio"].T, lw=0.4, alpha=0.7)
        axes.set(xlabel="Draw", ylabel="MJPI ratio")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        title = "The chains agree" if fit.converged else "The chains do not yet agree"
        return drawing.finish(figure, title, "Each colour is one chain.")


def sustainability_report(fit: "Posterior", warnings: Sequence[str]) -> str:
    question, (stream, *control) = fit.model.question, fit.model.streams
    sections = [
        Section("Spawners and juveniles", [_curve_chart(fit), _history_chart(fit)]),
        Section("Parameters and convergence", [parameter_table(fit), _chain_chart(fit)]),
    ]
    subtitle = (
        f"The life-cycle model, with a {'trend' if question.trend else 'step'} in "
        f"{question.changing} after {span(question.goal.baseline)}"
        + "".join(f", against {own.name}" for own in control)
    )
    return page(stream.name, subtitle, answer(fit), sections, warnings)
