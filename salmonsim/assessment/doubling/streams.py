"""Each stream's answer by every method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import stdtrit

from salmonsim.assessment.doubling import simple, state_space
from salmonsim.assessment.doubling.change import Change
from salmonsim.assessment.doubling.methods import (
    CONTROLLED,
    LEAD,
    MET,
    METHODS,
    NOT_ASSESSED,
    NOT_MET,
    RAMP,
    UNCERTAIN,
    comparable,
    verdict,
    workable,
)
from salmonsim.assessment.doubling.ramp import Ramp
from salmonsim.assessment.doubling.series import FEWEST_YEARS, Goal, Series, span
from salmonsim.core.errors import InputError, Problem, listing

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = (
    *("series", "method", "baseline_mean", "after_mean", "ratio", "probability_doubled"),
    *("ratio_lower", "ratio_upper", "probability_increased", "bound", "power"),
    *("doubling_year", "doubling_year_lower", "doubling_year_upper"),
    *("baseline_years", "after_years", "verdict", "note"),
    *("turning_year", "turning_year_lower", "turning_year_upper", "overturning_bias"),
)
_ENDS = ("", "_lower", "_upper")
#: The years that count as recent: about one generation of Chinook.
_RECENT = 5


@dataclass(frozen=True)
class Stream:
    """One assessable series, from the start of the baseline to its last value."""

    whole: Series
    #: The same, with only the baseline and the years that are assessed.
    series: Series
    goal: Goal
    changes: dict[str, Change]
    ramp: Ramp

    @classmethod
    def of(cls, series: Series, goal: Goal, control: Series | None) -> "Stream":
        whole = series.between(goal.baseline[0], series.counted_years[-1])
        # A trend or a ramp needs the years that lead up to those assessed.
        unbroken = whole.between(goal.baseline[0], whole.judged(goal).counted_years[-1])
        series, own = unbroken.judged(goal), workable(goal, unbroken)
        changes = {
            name: method(unbroken if name.endswith("trend") else series, own)
            for name, method in METHODS.items()
        }
        ramp = Ramp.of(unbroken, own)
        changes = {LEAD: changes[LEAD], RAMP: ramp.change} | changes
        if control and comparable(series, control, goal)[0]:
            both = workable(goal, series, control.on(series.years))
            changes |= {name: method(series, control, both) for name, method in CONTROLLED.items()}
        return cls(whole, series, own, changes, ramp)

    @cached_property
    def diagnosis(self) -> state_space.Diagnosis:
        return state_space.diagnose(self.series, self.goal, self.changes[LEAD])

    @property
    def has_gaps(self) -> bool:
        return bool((np.diff(self.whole.counted_years) > 1).any())

    @property
    def later_years(self) -> range:
        years = self.series.counted_years
        return range(years[years > self.goal.baseline[-1]][0], years[-1] + 1)

    @property
    def target(self) -> float:
        return float(self.goal.factor * self.rows[LEAD]["baseline_mean"])

    @cached_property
    def years_below(self) -> int:
        """How many of the latest counts are all below the goal, or 0 if a recent one is not."""
        later = self.whole.periods(self.goal.baseline)[1]
        below = later[~np.isnan(later)][::-1] < self.target
        run = int(np.cumprod(below).sum())
        return run if run >= min(_RECENT, len(below)) else 0

    @property
    def rose_gradually(self) -> bool:
        """Whether the ramp shows a rise, and one that was not a single step."""
        sure = self.goal.confidence
        return bool(self.ramp.change.chance(1.0)[0] >= sure) and self.ramp.length(1 - sure) > 1

    @property
    def levelled_off(self) -> bool:
        last = int(self.series.years[-1]) - FEWEST_YEARS
        return self.rose_gradually and self._turning["turning_year_upper"] <= last

    def power(self, later_years: float | None = None) -> float:
        before, after = simple.periods(self.series, self.goal)
        years = (before.years, after.years if later_years is None else later_years)
        sd = simple.yearly_sd(self.series, self.goal)
        return float(simple.power(before.mean, sd, years, self.goal)[0])

    @cached_property
    def rows(self) -> dict[str, dict[str, Any]]:
        before, after = simple.periods(self.series, self.goal)
        rows = {name: self._row(name, change) for name, change in self.changes.items()}
        rows[RAMP] |= self._turning
        for name in rows if self.levelled_off else ():
            if name.endswith("trend"):
                rows[name]["note"] = "the rise has levelled off, so a straight trend does not fit"
        means = ("baseline_mean", "after_mean", "ratio")
        rows["power"] = {key: rows["bound"][key] for key in means} | {"power": self.power()}
        counts = {"baseline_years": before.years[0], "after_years": after.years[0]}
        return {
            name: {"series": self.series.name, "method": name, **counts, **row}
            for name, row in rows.items()
        }

    def _year(self, after_baseline: Any) -> Any:
        return np.ceil(np.round(after_baseline, 6)) + self.goal.baseline[-1]

    @cached_property
    def _turning(self) -> dict[str, float]:
        ramp, goal = self.ramp, self.goal
        shares = zip(_ENDS, (0.5, 1 - goal.confidence, goal.confidence), strict=True)
        years = {f"turning_year{end}": float(ramp.length(share)) for end, share in shares}
        years["doubling_year"] = ramp.years_to(goal.factor)
        return {column: float(self._year(own)) for column, own in years.items()}

    def _row(self, name: str, change: Change) -> dict[str, Any]:
        goal = self.goal
        # If the baseline's estimates are too high by b, the true ratio is 1 + b times that seen.
        least, most = (1 + bias for bias in goal.bias)
        scales = np.unique(np.linspace(least, most, 21))
        doubled = [change.chance(goal.factor / scale)[0] for scale in scales]
        lower, upper = (end[0] for end in change.interval(goal.confidence))
        first, last = verdict(doubled[0], goal), verdict(doubled[-1], goal)
        row: dict[str, Any] = {
            "baseline_mean": change.baseline_mean[0],
            "after_mean": (change.baseline_mean * change.ratio)[0],
            "ratio": change.ratio[0],
            "probability_doubled": np.mean(doubled),
            "ratio_lower": lower * least,
            "ratio_upper": upper * most,
            "probability_increased": np.mean([change.chance(1 / scale) for scale in scales]),
            "verdict": first if first == last else UNCERTAIN,
            "note": "",
        }
        if (end := {MET: lower, NOT_MET: upper}.get(row["verdict"], 0)) > 0 and row["ratio"] > 0:
            row["overturning_bias"] = goal.factor / end - 1
        if name.endswith("bound") and change.degrees_of_freedom is not None:
            margin, error = change.margin(1.0 if name == "bound" else goal.factor)
            row["bound"] = (margin - stdtrit(change.degrees_of_freedom, goal.confidence) * error)[0]
        if name.endswith("trend"):
            row |= self._doubling_years(change, least, most)
        if row["ratio"] < 0:
            row |= dict.fromkeys(("after_mean", "ratio", "ratio_lower", "ratio_upper"), np.nan)
            row["note"] = "the fitted level is below 0, so there is no ratio"
        return row

    def _doubling_years(self, change: Change, least: float, most: float) -> dict[str, Any]:
        goal = self.goal
        ends = {
            s: change.years_interval(max(goal.factor / s, 1.001), goal.confidence)
            for s in {least, most}
        }
        years = zip(
            _ENDS, (change.years_to(goal.factor), ends[most][0], ends[least][1]), strict=True
        )
        row = {f"doubling_year{end}": self._year(own[0]) for end, own in years}
        never = np.isnan(row["doubling_year"])
        return row | {"note": "never reaches the goal on this trend" if never else ""}


@dataclass
class Doubling:
    """The assessment of every stream of a file."""

    goal: Goal
    streams: list[Stream] = field(default_factory=list)
    #: Why each of the other streams could not be assessed.
    left_out: dict[str, str] = field(default_factory=dict)
    control: str = ""

    @classmethod
    def of(
        cls, everything: Sequence[Series], goal: Goal, control: Series | None, place: str
    ) -> "Doubling":
        found = cls(goal, control=control.name if control else "")
        for series in everything:
            if why := series.judged(goal).why_not(goal.baseline):
                chosen = f" (only {span(goal.assessed)} is assessed)" if goal.assessed else ""
                found.left_out[series.name] = why + chosen
            else:
                found.streams.append(
                    Stream.of(series, goal, None if series is control else control)
                )
        if not found.streams:
            raise InputError(Problem(why, (name,), place) for name, why in found.left_out.items())
        return found

    @cached_property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        rows = [row for stream in self.streams for row in stream.rows.values()]
        for name, why in self.left_out.items():
            rows.append({"series": name, "method": LEAD, "verdict": NOT_ASSESSED, "note": why})
        return pd.DataFrame(rows, columns=list(COLUMNS))

    def warnings(self) -> Iterator[str]:
        yield from (f"{name} is not assessed: {why}" for name, why in self.left_out.items())
        cases: dict[str, Callable[[Stream], Any]] = {
            "Years with no value are left as gaps, not zeros, in": lambda s: s.has_gaps,
            "The data start after the baseline does, in": lambda s: (
                s.series.counted_years[0] > s.goal.baseline[0]
            ),
            "A zero has no logarithm, so the normal scale is used for": lambda s: (
                s.goal.scale != self.goal.scale
            ),
            "Too few years are shared with the control, or none differs from it, in": lambda s: (
                self.control not in ("", s.series.name) and not CONTROLLED.keys() & s.changes
            ),
        }
        for text, applies in cases.items():
            if names := [stream.series.name for stream in self.streams if applies(stream)]:
                yield f"{text}: {listing(names)}."
