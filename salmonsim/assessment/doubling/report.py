"""The report of `salmonsim doubling`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from salmonsim.assessment.doubling.methods import (
    LEAD,
    MET,
    NOT_ASSESSED,
    NOT_MET,
    RAMP,
    UNCERTAIN,
)
from salmonsim.assessment.doubling.series import Goal, span
from salmonsim.assessment.doubling.streams import Doubling, Stream
from salmonsim.assessment.doubling.words import (
    answer,
    details,
    headline,
    interval_name,
    ratio_range,
    remarks,
)
from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, PALE, RED, SKY
from salmonsim.report.page import Block, Chart, Section, Table, page
from salmonsim.report.words import BLANK, counted, decimal, fish, percent, probability
from salmonsim.runs.report.charts import MOST_ROWS

METHOD_NAMES = {
    LEAD: "State-space, means",
    RAMP: "State-space, ramp then level",
    "state_space_step": "State-space, step",
    "state_space_trend": "State-space, trend",
    "measurement_error": "Measurement error, step",
    "measurement_error_trend": "Measurement error, trend",
    "bound": "Published bound",
    "full_bound": "Bound with baseline error",
    "bayes": "Bayes",
    "trend": "Trend",
    "control_state_space": "Against control, state-space",
    "control_t_test": "Against control, t-test",
}
#: A trend is not quoted further than this many years beyond the data.
_FORESEEABLE = 50
_COLOURS = {MET: GREEN, NOT_MET: RED, UNCERTAIN: ORANGE}
_METHOD = (
    "The verdict compares the mean of the later years with that of the baseline, with the errors "
    "that the state-space model gives them. One brood feeds several years' production, so years "
    "are seldom independent; the methods that are not state-space assume that they are, and are "
    "too sure of themselves. A fitted step assumes that all the change came as the baseline ended, "
    "a ramp judges the level at which a steady rise ended, and a trend judges the last year alone."
)


def verdict_table(found: Doubling) -> Table:
    rows = []
    for stream in found.streams:
        row = stream.rows[LEAD]
        means = (fish(row["baseline_mean"]), fish(row["after_mean"]))
        rows.append((row["series"], row["verdict"], remarks(stream), *means, *_estimate(row)))
    rows += [(name, NOT_ASSESSED, "", *[BLANK] * 5) for name in found.left_out]
    columns = (
        "Stream",
        "Goal",
        "Note",
        "Baseline mean",
        "Later mean",
        *_estimate_columns(found.goal),
    )
    caption = "Probability is that of the goal having been met, by the state-space model."
    caption += " It is averaged over the range of the baseline's bias." * any(found.goal.bias)
    return Table(columns, rows, caption=caption, text=3)


def control_table(found: Doubling) -> Table | None:
    rows = [own.rows[name] for own in found.streams if (name := "control_state_space") in own.rows]
    lines = [(row["series"], row["verdict"], *_estimate(row)) for row in rows]
    columns = ("Stream", "Goal", *_estimate_columns(found.goal))
    title = f"The change that {found.control} did not share"
    return Table(columns, lines, title, text=2) if rows else None


def _estimate_columns(goal: Goal) -> tuple[str, ...]:
    return "Ratio", interval_name(goal), "Probability"


def _estimate(row: dict[str, Any]) -> tuple[str, ...]:
    ends = ratio_range(row["ratio_lower"], row["ratio_upper"])
    return decimal(row["ratio"]), ends, probability(row["probability_doubled"])


def _overview(found: Doubling) -> Chart | None:
    if len(rows := [stream.rows[LEAD] for stream in found.streams[:MOST_ROWS]]) < 2:
        return None
    with drawing.canvas(drawing.height_for(len(rows))) as figure:
        axes = figure.subplots()
        edge = max(2 * found.goal.factor, *(1.2 * row["ratio"] for row in rows))
        for at, row in enumerate(rows):
            colour = _COLOURS[row["verdict"]]
            axes.hlines(at, row["ratio_lower"], np.fmin(row["ratio_upper"], edge), colour, lw=2)
            axes.plot(row["ratio"], at, "o", color=colour, label=f"Goal {row['verdict']}")
        axes.axvline(1, color=GREY, lw=1, label="Baseline")
        axes.axvline(found.goal.factor, color=INK, ls="--", lw=1, label="Goal")
        drawing.label_rows(axes, [row["series"] for row in rows])
        axes.set(xlabel="Later mean, as a multiple of the baseline", xlim=(0, edge))
        drawing.key_above(figure, axes, columns=5)
        best = max(rows, key=lambda row: row["ratio"])
        title = f"{best['series']} has the highest ratio, {decimal(best['ratio'])}"
        return drawing.finish(figure, title, f"Each line is a {interval_name(found.goal)}.")


def _draw_series(axes: Axes, stream: Stream, quantity: str) -> None:
    series, goal, row = stream.whole, stream.goal, stream.rows[LEAD]
    years, values, errors = series.years, series.production[:, 0], series.se[:, 0]
    base, end = row["baseline_mean"], goal.baseline[-1] + 0.5
    later = (stream.later_years[0] - 0.5, stream.later_years[-1] + 0.5)
    top = 1.08 * max(np.nanmax(values + errors), goal.factor * base)
    band = (base * row["ratio_lower"], np.fmin(base * row["ratio_upper"], top))
    axes.fill_between(later, *band, color=SKY, alpha=0.3, lw=0, label=interval_name(goal))
    axes.hlines(row["after_mean"], *later, color=BLUE, lw=2, label="Later mean")
    axes.hlines(base, years[0] - 0.5, end, color=ORANGE, lw=2, label="Baseline")
    axes.hlines(stream.target, end, years[-1] + 0.5, color=INK, ls="--", lw=1.2, label="Goal")
    fitted = stream.series.years
    skipped = (end < fitted) & (fitted < later[0])
    smoothed = np.where(skipped, np.nan, stream.diagnosis.smoothed)
    axes.plot(fitted, smoothed, color=GREY, lw=0.8, label="Smoothed")
    if stream.rose_gradually:
        ramp = stream.rows[RAMP]
        corners = (goal.baseline[-1], ramp["turning_year"], fitted[-1])
        levels = (ramp["baseline_mean"], ramp["after_mean"], ramp["after_mean"])
        axes.plot(corners, levels, color=GREEN, lw=1.5, label="Ramp")
    axes.vlines(years, values - errors, values + errors, color=INK, lw=0.7)
    axes.plot(years, values, "o", color=INK, ms=3, label="Data", clip_on=False)
    drawing.by_year(axes, f"{quantity.capitalize()} (fish)")
    axes.set_ylim(0, top)


def _draw_autocorrelation(axes: Axes, stream: Stream) -> None:
    values = stream.diagnosis.autocorrelation
    chance, lags = 1.96 / np.sqrt(stream.series.seen.sum()), range(1, len(values) + 1)
    axes.axhspan(-chance, chance, color=PALE, lw=0)
    axes.bar(lags, values, 0.5, color=BLUE)
    axes.set(xlabel="Lag (years)", ylabel="Autocorrelation", ylim=(-1, 1), xticks=lags)


def _stream_chart(stream: Stream, quantity: str) -> Chart:
    with drawing.canvas(3.3) as figure:
        left, right = figure.subplots(1, 2, width_ratios=(3.4, 1))
        _draw_series(left, stream, quantity)
        _draw_autocorrelation(right, stream)
        drawing.key_above(figure, left, columns=7)
        caption = (
            "The goal is met when the whole band lies above it. "
            + "Bars on the data are one standard error. " * bool(np.nansum(stream.series.se))
            + f"Departures from the means have a correlation of "
            f"{decimal(stream.diagnosis.autocorrelation[0])} from one year to the next; "
            "chance alone would seldom leave the grey zone."
        )
        return drawing.finish(figure, headline(stream, quantity), caption)


def _doubling_year(row: dict[str, Any], last_year: int) -> str:
    if "doubling_year" not in row:
        return BLANK
    best, soonest, latest = (row.get(f"doubling_year{e}", np.nan) for e in ("", "_lower", "_upper"))
    horizon = last_year + _FORESEEABLE
    if not best <= horizon:
        return "not in sight" + (f"; {soonest:.0f} at the soonest" if soonest <= horizon else "")
    if np.isnan(soonest) or soonest == latest:
        return f"{best:.0f}"
    ends = (
        f"{soonest:.0f} to {latest:.0f}" if latest <= horizon else f"{soonest:.0f} at the soonest"
    )
    return f"{best:.0f} ({ends})"


def _with_more_years(stream: Stream) -> str:
    most = probability(stream.power(np.inf))
    if most == probability(stream.power()):
        return ", and more years would hardly raise it"
    return f", and no number of later years would raise it above {most.removeprefix('> ')}"


def _methods_table(stream: Stream, folded: bool) -> Table:
    goal, rows = stream.goal, stream.rows
    lines = [
        (
            METHOD_NAMES[name],
            rows[name]["verdict"],
            *_estimate(rows[name]),
            _doubling_year(rows[name], stream.series.years[-1]),
        )
        for name in stream.changes
    ]
    caption = (
        "The rise has levelled off, so the straight trends misplace the year. "
        * stream.levelled_off
        + f"The published lower bound on the gain is {fish(rows['bound']['bound'])} fish. If the "
        f"goal were just met, the chance that it would reach {percent(goal.power_share, 0)} of "
        f"the baseline mean (its power) is {probability(stream.power())}{_with_more_years(stream)}."
    )
    columns = ("Method", "Goal", *_estimate_columns(goal), "Year of reaching it")
    return Table(columns, lines, f"Every method for {stream.series.name}", caption, 2, folded)


def doubling_report(found: Doubling, name: str, quantity: str, warnings: Sequence[str]) -> str:
    blocks, several = list[Block](), len(found.streams) > 1
    for position, stream in enumerate(found.streams):
        blocks.append(_stream_chart(stream, quantity) if position < MOST_ROWS else None)
        blocks.append(" ".join(details(stream)) if position < MOST_ROWS and several else None)
        blocks.append(_methods_table(stream, folded=several))
    sections = [
        Section("Verdicts", [verdict_table(found), _overview(found), control_table(found)]),
        Section("Stream by stream", blocks),
        Section("Method", [_METHOD]),
    ]
    streams = counted(len(found.streams) + len(found.left_out), "series", "series")
    subtitle = f"{name}: {streams}, against the baseline of {span(found.goal.baseline)}"
    return page("The doubling goal", subtitle, answer(found, quantity), sections, warnings)
