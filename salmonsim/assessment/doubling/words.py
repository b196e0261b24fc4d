"""The verdicts of `salmonsim doubling`, in sentences."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from salmonsim.assessment.doubling.methods import CONTROLLED, LEAD, MET, NOT_MET, RAMP, UNCERTAIN
from salmonsim.assessment.doubling.series import Goal, span
from salmonsim.assessment.doubling.streams import Doubling, Stream
from salmonsim.core.errors import listing
from salmonsim.report.words import BLANK, about, decimal, joined, percent, year_name

_LEVELS = {
    MET: "That level meets the goal.",
    NOT_MET: "That level falls short of the goal.",
    UNCERTAIN: "The data cannot tell whether that level is above or below the goal.",
}
_FINDS = {MET: "the goal met", NOT_MET: "it not met", UNCERTAIN: "it uncertain"}


def doubled(goal: Goal) -> str:
    return "doubled" if goal.factor == 2 else f"reached {goal.factor:g} times its baseline"


def interval_name(goal: Goal) -> str:
    return f"{100 * (2 * goal.confidence - 1):.4g}% interval"


def ratio_range(lower: float, upper: float) -> str:
    if np.isnan(lower):
        return BLANK
    if np.isnan(upper):
        return f"{decimal(lower)} or more"
    ends = decimal(lower), decimal(upper)
    return f"close to {ends[0]}" if ends[0] == ends[1] else " to ".join(ends)


def finding(verdict: str, quantity: str, goal: Goal) -> str:
    return {
        MET: f"{quantity} has {doubled(goal)}",
        NOT_MET: f"{quantity} has not {doubled(goal)}",
        UNCERTAIN: f"the data cannot tell whether {quantity} has {doubled(goal)}",
    }[verdict]


def _times(row: dict[str, Any], goal: Goal) -> str:
    ends = ratio_range(row["ratio_lower"], row["ratio_upper"])
    return f"{decimal(row['ratio'])} times the baseline ({interval_name(goal)} {ends})"


def _verdicts(stream: Stream) -> Counter[str]:
    """Count them, but for those against a control, which answer another question."""
    return Counter(
        stream.rows[name]["verdict"] for name in stream.changes if name not in CONTROLLED
    )


def _outgrew_its_mean(stream: Stream) -> bool:
    """Say whether the years of a gradual rise hold the mean back from the later level's verdict."""
    ramp, lead = stream.rows[RAMP], stream.rows[LEAD]
    higher = bool(ramp["probability_doubled"] > lead["probability_doubled"])
    return stream.rose_gradually and higher and ramp["verdict"] != lead["verdict"]


def _disputed(stream: Stream) -> bool:
    return {MET, NOT_MET} <= _verdicts(stream).keys() or _outgrew_its_mean(stream)


def remarks(stream: Stream) -> str:
    """Give in a few words what qualifies a stream's verdict."""
    notes = {
        "methods disagree": len(_verdicts(stream)) > 1,
        f"level from {stream.rows[RAMP]['turning_year']:.0f}": stream.levelled_off,
        f"last {stream.years_below} years below goal": stream.years_below,
    }
    return "; ".join(note for note, applies in notes.items() if applies)


def headline(stream: Stream, quantity: str) -> str:
    goal, verdict = stream.goal, stream.rows[LEAD]["verdict"]
    said = finding(verdict, quantity, goal)
    if _disputed(stream):
        said = f"the methods disagree on whether {quantity} has {doubled(goal)}"
    if stream.years_below:
        said += (
            f", {'and' if verdict == NOT_MET else 'but'} each of the last {stream.years_below} "
            f"years with a count is below the goal of {about(stream.target)} fish"
        )
    return f"{stream.series.name}: {said}."


def _ramp(stream: Stream) -> str:
    row, goal = stream.rows[RAMP], stream.goal
    if stream.levelled_off:
        turn = year_name(int(row["turning_year"]))
        story = f"It rose until about {turn}, and has since been level at {_times(row, goal)}"
    else:
        story = f"It rose gradually to {_times(row, goal)}, and may still be rising"
    return f"{story}. {_LEVELS[row['verdict']]}"


def _too(bias: float) -> str:
    size = percent(abs(bias), 0) if abs(bias) >= 0.005 else "even slightly"
    return f"{size} too {'high' if bias > 0 else 'low'}"


def _allowance(goal: Goal) -> Iterator[str]:
    if any(goal.bias):
        ends = [_too(end) if end else "correct" for end in dict.fromkeys(goal.bias)]
        what = f"anywhere from {ends[0]} to {ends[1]}" if len(ends) > 1 else ends[0]
        yield f"Intervals and verdicts allow for baseline estimates that are {what}."


def details(stream: Stream) -> Iterator[str]:
    row, goal, verdicts = stream.rows[LEAD], stream.goal, _verdicts(stream)
    verdict = f", so by that mean the goal is {row['verdict']}" * _disputed(stream)
    said = [f"The mean of {span(stream.later_years)} is {_times(row, goal)}{verdict}."]
    if _outgrew_its_mean(stream):
        said.insert(0, _ramp(stream))
    elif stream.rose_gradually and not goal.assessed:
        said.append(_ramp(stream))
    yield from said
    if len(verdicts) > 1:
        counts = [
            f"{n} find{'s' * (n == 1)} {_FINDS[own]}" for own in _FINDS if (n := verdicts[own])
        ]
        tally = joined(counts).replace(" it ", " the goal ", MET not in verdicts)
        yield (
            f"The {verdicts.total()} methods do not all agree: {tally}. Those that take the years "
            "to be independent are too sure, and trends judge only the last year."
        )
    if "overturning_bias" in row and not _disputed(stream):
        bias = _too(row["overturning_bias"])
        yield f"The verdict would no longer hold if the baseline's estimates were {bias}."


def _names(streams: Sequence[Stream], among: int) -> str:
    names = [stream.series.name for stream in streams]
    if len(names) == among:
        return "every series"
    return listing([f'"{name}"' if "," in name else name for name in names])


def _overall(found: Doubling, quantity: str) -> Iterator[str]:
    streams, goal = found.streams, found.goal
    count = Counter(stream.rows[LEAD]["verdict"] for stream in streams)
    if len(count) == 1:
        [verdict] = count
        several = "both" if len(streams) == 2 else f"all {len(streams)}"
        yield f"In {several} series, {finding(verdict, quantity, goal)}."
    else:
        parts = {NOT_MET: "It has not done so in {}", UNCERTAIN: "the data cannot tell in {}"}
        rest = ", and ".join(text.format(count[own]) for own, text in parts.items() if count[own])
        yield (
            f"{quantity.capitalize()} is shown to have {doubled(goal)} in {count[MET] or 'none'} "
            f"of the {len(streams)} series assessed. {rest.capitalize()}."
        )
    cases: dict[str, Callable[[Stream], object]] = {
        "The goal is met in": lambda s: len(count) > 1 and s.rows[LEAD]["verdict"] == MET,
        "The methods disagree on": lambda s: len(_verdicts(s)) > 1,
        "The mean of the later years understates a gradual rise in": _outgrew_its_mean,
        "Every recent year is below the goal in": lambda s: s.years_below,
    }
    for text, applies in cases.items():
        if own := list(filter(applies, streams)):
            yield f"{text} {_names(own, len(streams))}."


def answer(found: Doubling, quantity: str) -> list[str]:
    first, *others = found.streams
    said = _overall(found, quantity) if others else (headline(first, quantity), *details(first))
    return [*said, *_allowance(found.goal)]
