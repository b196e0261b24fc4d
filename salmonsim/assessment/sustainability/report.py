"""The report of `salmonsim sustainability`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from salmonsim.assessment.doubling.series import span
from salmonsim.assessment.doubling.words import finding, interval_name, ratio_range
from salmonsim.assessment.sustainability.records import CURVE_NAMES, RICKER
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREY, INK, ORANGE
from salmonsim.report.page import Chart, Section, Table, page
from salmonsim.report.words import about, decimal, fish, probability

if TYPE_CHECKING:
    from salmonsim.assessment.sustainability.conclusion import Conclusion
    from salmonsim.assessment.sustainability.posterior import Posterior

_NAMES = {
    "mjpi_before": "MJPI in the baseline",
    "mjpi_after": "MJPI after",
    "mjpi_ratio": "MJPI, after over before",
    "juveniles_ratio": "Juveniles from the usual spawners, after over before",
    "survival_ratio": "Initial survival, after over before",
    "alpha": "Alpha in the baseline",
    "beta": "Beta in the baseline",
    "alpha_ratio": "Alpha, after over before",
    "beta_ratio": "Beta, after over before",
    "juvenile_sd": "SD of log juveniles",
    "autocorrelation": "Autocorrelation of juveniles",
    "survival_sd": "SD of log initial survival",
    "survival_autocorrelation": "Autocorrelation of initial survival",
    "misfit": "SD of log adults, beyond their SEs",
    "correlation": "Correlation of survival with the control's",
}


def _times(fit: "Conclusion", name: str, of: str) -> str:
    lower, ratio, upper = fit.estimate(name)
    ends = f"{interval_name(fit.creek.question.goal)} {ratio_range(lower, upper)}"
    return f"{decimal(ratio)} times {of} ({ends})"


def _curves(fit: "Conclusion") -> Iterator[str]:
    """Say which curves the answer rests on, unless both do and they agree."""
    if fit.converged and len(fit.kept) < len(fit.posteriors):
        [other] = (own for own in fit.posteriors if own not in fit.kept)
        yield (
            f"This rests on the {CURVE_NAMES[fit.kept[0].curve]} curve, since the "
            f"{CURVE_NAMES[other.curve]} curve {fit.fault(other)}."
        )
    elif len(set(map(fit.verdict_of, fit.kept))) > 1:
        first, second = (
            f"{fit.verdict_of(own)} by the {CURVE_NAMES[own.curve]} curve" for own in fit.kept
        )
        yield f"The goal is {first} and {second}, and the data cannot choose between them."


def answer(fit: "Conclusion") -> list[str]:
    creek, goal = fit.creek, fit.creek.question.goal
    what = "juvenile production" + ", or else ocean survival," * creek.confounded
    verdict = (
        f"there is no verdict, because {fit.withheld}"
        if fit.withheld
        else finding(fit.verdict, what, goal)
    )
    index = _times(fit, "mjpi_ratio", "the baseline's")
    sentences = [
        f"{creek.streams[0].name}: {verdict}.",
        "The most juveniles that the stream can give, its maximum juvenile production index "
        f"(MJPI), is {index}.",
        *_curves(fit),
        "The usual number of spawners now gives "
        f"{_times(fit, 'juveniles_ratio', 'as many juveniles')}.",
    ]
    if not creek.confounded:
        survival = _times(fit, "survival_ratio", "what it was")
        sentences.append(f"Survival at sea is {survival}, and is not counted in the verdict.")
    return sentences


def curve_table(fit: "Conclusion") -> Table:
    goal, rows = fit.creek.question.goal, []
    for own in fit.posteriors:
        lower, ratio, upper = fit.ends(own.quantities["mjpi_ratio"])
        chances = (probability(own.chance(factor)) for factor in (goal.factor, 1))
        about_it = (CURVE_NAMES[own.curve], fit.fault(own) or "fits", fit.verdict_of(own))
        rows.append((*about_it, decimal(ratio), ratio_range(lower, upper), *chances))
    columns = ("Curve", "Fit", "Goal", "MJPI ratio", interval_name(goal))
    caption = (
        "A Beverton-Holt curve levels off as spawners increase, and a Ricker curve peaks and then "
        "falls. The interval of the answer spans those of all the curves that fit."
    )
    chance = ("Probability of goal", "Probability of a rise")
    return Table((*columns, *chance), rows, "Curve by curve", caption, text=3)


def _number(value: float) -> str:
    """Give three figures, with no exponent."""
    if abs(value) >= 100:
        return about(value)
    return decimal(value, min(2 - int(np.floor(np.log10(abs(value) or 1))), 9))


def _parameter_table(fit: "Conclusion") -> Table:
    table: Any = fit.table
    rows = [
        (
            _NAMES.get(
                row.parameter.removesuffix(f"_{row.curve}"),
                row.parameter.replace("effect_of_", "Factor for one SD of "),
            ),
            CURVE_NAMES.get(row.curve, "Both"),
            _number(row.median),
            f"{_number(row.lower)} to {_number(row.upper)}",
            decimal(row.r_hat, 3),
            fish(row.effective_draws),
        )
        for row in table.itertuples()
        if not row.parameter.startswith("mjpi_ratio_")
    ]
    columns = ("Quantity", "Curve", "Median", interval_name(fit.creek.question.goal))
    caption = (
        "Alpha is the juveniles from each spawner when spawners are few, and beta the strength of "
        "crowding. SD is a standard deviation, and SE a standard error. R-hat compares the chains "
        "of random draws: it should be near 1, with hundreds of effective draws."
    )
    return Table((*columns, "R-hat", "Effective draws"), rows, "Every parameter", caption, 2, True)


def _draw_curve(axes: Axes, fit: "Conclusion", own: "Posterior") -> None:
    spawners, juveniles = (fit.ends(own.samples[f"0/{n}"])[1] for n in ("spawners", "juveniles"))
    spawners, grid = spawners[: len(juveniles)], np.linspace(0, 1.05 * spawners.max(), 60)
    for label, colour, later in (("Baseline", ORANGE, False), ("After", BLUE, True)):
        lower, middle, upper = fit.ends(own.juveniles_from(grid, later))
        broods = (fit.creek.shift[: len(juveniles)] > 0) == later
        axes.fill_between(grid, lower, upper, color=colour, alpha=0.2, lw=0)
        axes.plot(grid, middle, color=colour, label=label)
        axes.plot(spawners[broods], juveniles[broods], "o", ms=4, color=colour)
    title = CURVE_NAMES[own.curve] + " (set aside)" * bool(fit.fault(own))
    axes.set(title=title, xlabel="Spawners", xlim=(0, grid[-1]))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5))
        axis.set_major_formatter(drawing.thousands())


def _curve_chart(fit: "Conclusion") -> Chart:
    with drawing.canvas(3.8) as figure:
        panels = drawing.panels(figure, len(fit.posteriors), 2, sharey=True)
        for axes, own in zip(panels, fit.posteriors, strict=True):
            _draw_curve(axes, fit, own)
        panels[0].set(ylabel="Juveniles", ylim=(0, None))
        drawing.key_above(figure, panels[0])
        before, after = (about(fit.estimate(name)[1]) for name in ("mjpi_before", "mjpi_after"))
        change = f"stays at {before}" if before == after else f"goes from {before} to {after}"
        top = "peak" if [own.curve for own in fit.kept] == [RICKER] else "ceiling"
        caption = (
            f"Points are broods as fitted, and bands {interval_name(fit.creek.question.goal)}s. "
            "Where the points stop short of the top of a curve, the data say little of its height."
        )
        return drawing.finish(figure, f"The best estimate of the {top} {change} juveniles", caption)


def _band(axes: Axes, fit: "Conclusion", name: str, label: str) -> None:
    lower, middle, upper = fit.ends(*(own.samples[name] for own in fit.kept))
    years = fit.creek.years[: len(middle)]
    axes.fill_between(years, lower, upper, color=BLUE, alpha=0.2, lw=0)
    axes.plot(years, middle, color=BLUE, label="Fitted")
    axes.axvline(
        fit.creek.question.goal.baseline[-1] + 0.5, color=GREY, label="End of the baseline"
    )
    drawing.by_year(axes, label, ticks=5)
    axes.set_xlabel("Brood year")


def _history_chart(fit: "Conclusion") -> Chart | None:
    if not (stream := fit.creek.streams[0]).counted:
        return None
    with drawing.canvas(3.2) as figure:
        left, right = figure.subplots(1, 2)
        left.plot(
            fit.creek.years, stream.juveniles, "o", ms=3, color=INK, label="Counted", zorder=3
        )
        _band(left, fit, "0/juveniles", "Juveniles")
        _band(right, fit, "0/initial_survival", "Initial survival")
        right.yaxis.set_major_formatter(PercentFormatter(1))
        drawing.key_above(figure, left)
        return drawing.finish(figure, "The juvenile counts tell the river's part from the ocean's")


def _chain_chart(fit: "Conclusion") -> Chart:
    with drawing.canvas(2.4) as figure:
        panels = drawing.panels(figure, len(fit.posteriors), 2, sharey=True)
        for axes, own in zip(panels, fit.posteriors, strict=True):
            axes.plot(own.quantities["mjpi_ratio"].T, lw=0.4, alpha=0.7)
            axes.set(title=CURVE_NAMES[own.curve], xlabel="Draw")
            axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        panels[0].set_ylabel("MJPI ratio")
        title = "The chains agree" if fit.converged else "The chains do not yet agree"
        return drawing.finish(figure, title, "Each colour is one chain of random draws.")


def sustainability_report(fit: "Conclusion", warnings: Sequence[str]) -> str:
    question, (stream, *control) = fit.creek.question, fit.creek.streams
    sections = [
        Section(
            "Spawners and juveniles", [curve_table(fit), _curve_chart(fit), _history_chart(fit)]
        ),
        Section("Parameters and convergence", [_parameter_table(fit), _chain_chart(fit)]),
    ]
    changing = question.changing.replace("both", "alpha and beta")
    subtitle = (
        f"The life-cycle model, with a {'trend' if question.trend else 'step'} in "
        f"{changing} after {span(question.goal.baseline)}"
        + "".join(f", against {own.name}" for own in control)
    )
    return page(stream.name, subtitle, answer(fit), sections, warnings)
