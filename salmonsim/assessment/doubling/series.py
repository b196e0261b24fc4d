"""A stream's yearly production, and the goal that it is held to."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from salmonsim.core.arrays import Array

#: The years that the Central Valley Project Improvement Act names.
BASELINE = range(1967, 1992)
#: In each period. With fewer, a variance rests on one degree of freedom.
FEWEST_YEARS = 3


def span(years: range) -> str:
    return f"{years[0]}-{years[-1]}"


@dataclass(frozen=True)
class Goal:
    """What must be shown, and the choices that the methods leave open."""

    baseline: range = BASELINE
    factor: float = 2.0
    #: One-sided, so 95% goes with 90% intervals.
    confidence: float = 0.95
    #: Whether the t-based methods pool the two periods' variances, in place of Welch's form.
    pooled: bool = False
    #: The scale and the autoregressive order of the state-space model.
    scale: Literal["lognormal", "normal"] = "lognormal"
    order: int = 1
    #: For the Bayes method: the prior of both means, flat by default.
    prior_mean: float = 0.0
    prior_sd: float = np.inf
    #: The SD between years, for Bayes and power; by default, the series' own.
    sd: float | None = None
    #: Power is the chance that the bound on the gain reaches this share of the baseline mean.
    power_share: float = 0.9
    #: The later years that are judged; by default, all of them.
    assessed: range | None = None
    #: The least and the most by which the baseline's estimates may exceed the truth, as shares.
    bias: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True)
class Series:
    """Values are indexed by year and replicate. Years run without a break, and a gap is NaN."""

    name: str
    years: Array
    production: Array
    #: 0 where there is no measurement error, or none is known.
    se: Array

    @classmethod
    def of(cls, name: str, rows: dict[int, tuple[float | None, float | None]]) -> "Series":
        """Make one replicate from each year's production and standard error."""
        years = np.arange(min(rows), max(rows) + 1)
        values: Array = np.array(
            [rows.get(year, (None, None)) for year in years.tolist()], np.float64
        )
        production, se = values[:, :1], values[:, 1:]
        known = (production > 0) & ~np.isnan(se)
        usual = np.median(se[known] / production[known]) if known.any() else 0.0
        return cls(name, years, production, np.where(np.isnan(se), usual * production, se))

    @cached_property
    def seen(self) -> Array:
        return ~np.isnan(self.production)

    def between(self, first: int, last: float = np.inf) -> "Series":
        kept = (self.years >= first) & (self.years <= last)
        return Series(self.name, self.years[kept], self.production[kept], self.se[kept])

    def pick(self, replicates: Array | slice) -> "Series":
        return replace(self, production=self.production[:, replicates], se=self.se[:, replicates])

    def on(self, years: Array) -> "Series":
        """Give the series over other years, with gaps where it has none."""
        at = years - self.years[0]
        inside = ((at >= 0) & (at < len(self.years)))[:, None]
        production, se = (
            np.where(inside, values.take(at, axis=0, mode="clip"), np.nan)
            for values in (self.production, self.se)
        )
        return Series(self.name, years, production, se)

    def shared_with(self, other: "Series") -> "Series":
        """Keep only the years that another series has too."""
        both = other.on(self.years).seen
        return replace(self, production=np.where(both, self.production, np.nan))

    def judged(self, goal: Goal) -> "Series":
        """Leave gaps for the later years that are not assessed."""
        if goal.assessed is None:
            return self
        kept = (self.years <= goal.baseline[-1]) | np.isin(self.years, goal.assessed)
        return replace(self, production=np.where(kept[:, None], self.production, np.nan))

    @property
    def counted_years(self) -> Array:
        """The years in which the first replicate has a value."""
        return np.asarray(self.years[self.seen[:, 0]])

    def periods(self, baseline: range) -> tuple[Array, Array]:
        """Give the production of the baseline years, and of those after."""
        after = self.years > baseline[-1]
        return self.production[~after & (self.years >= baseline[0])], self.production[after]

    def shift(self, baseline: range, trend: bool) -> Array:
        """Give the multiple of the step, or of the yearly gain, that each year has had."""
        since = np.maximum(self.years - baseline[-1], 0)
        return np.asarray(since if trend else since > 0, dtype=float)[:, None]

    def counts(self, baseline: range) -> tuple[Array, Array]:
        before, after = ((~np.isnan(period)).sum(axis=0) for period in self.periods(baseline))
        return before, after

    def faults(self, baseline: range) -> list[tuple[Array, str]]:
        """List each reason why nothing can be assessed, with the replicates that have it."""
        (before, after), periods = self.counts(baseline), self.periods(baseline)
        ends = [
            (np.fmin.reduce(p, initial=np.inf), np.fmax.reduce(p, initial=-np.inf)) for p in periods
        ]
        few = (
            f"too few years: {before[0]} in the baseline, {span(baseline)}, and {after[0]} after "
            f"it; each period needs {FEWEST_YEARS}"
        )
        constant = (ends[0][0] == ends[0][1]) & (ends[1][0] == ends[1][1])
        return [
            (np.minimum(before, after) < FEWEST_YEARS, few),
            (constant, "the series is constant within each period, so it shows no variance"),
            (ends[0][1] == 0, "the baseline is all zeros, so there is nothing to double"),
        ]

    def assessable(self, baseline: range) -> Array:
        return np.asarray(~np.any([found for found, _ in self.faults(baseline)], axis=0))

    def why_not(self, baseline: range) -> str:
        """Say why the first replicate cannot be assessed, if it cannot."""
        return next((why for found, why in self.faults(baseline) if found[0]), "")
