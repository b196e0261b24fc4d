"""A stream's adults and broods as arrays, and the question that is put to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from salmonsim.assessment.doubling.series import FEWEST_YEARS, Goal, span
from salmonsim.core.arrays import Array
from salmonsim.core.errors import InputError, Problem, listing, unknown
from salmonsim.estimators.moments import USUAL_SURVIVAL

if TYPE_CHECKING:
    import pandas as pd

#: What becomes of natural adults, in the order in which they meet it.
FATES = ("ocean_catch", "river_catch", "escapement")
CURVES = BEVERTON_HOLT, RICKER = ("beverton_holt", "ricker")
CURVE_NAMES = {BEVERTON_HOLT: "Beverton-Holt", RICKER: "Ricker"}
WITHHELD = "withheld"


@dataclass(frozen=True)
class Question:
    goal: Goal
    #: Alpha scales the whole curve. Beta moves only its ceiling.
    changing: Literal["both", "alpha", "beta"] = "both"
    trend: bool = False
    covariates: Sequence[str] = ()
    #: Survival to the youngest age, assumed where no juveniles were counted.
    initial_survival: float = 0.03
    #: Assumed survival to later ages. An age left out takes the nearest's.
    survival: Mapping[int, float] = field(default_factory=USUAL_SURVIVAL.copy)
    youngest_spawner: int = 3
    curves: Sequence[str] = CURVES


@dataclass(frozen=True)
class Records:
    """The two tables: `adults` by stream, year and age, and `broods` by stream and brood year."""

    adults: "pd.DataFrame"
    broods: "pd.DataFrame"

    @cached_property
    def years(self) -> Array:
        return np.arange(int(self.adults.year.min()), int(self.adults.year.max()) + 1)

    @cached_property
    def ages(self) -> Array:
        return np.arange(int(self.adults.age.min()), int(self.adults.age.max()) + 1)

    def creek(self, stream: str | None, control: str | None, question: Question) -> "Creek":
        streams = [self.stream(name, question) for name in self._chosen(stream, control)]
        return Creek(streams, self.years, self.ages, question)

    def _chosen(self, stream: str | None, control: str | None) -> list[str]:
        """Settle the impact stream, and put any control after it."""
        names = list(dict.fromkeys(self.adults.stream))
        for option, name in {"--stream": stream, "--control": control}.items():
            if name not in (None, *names):
                raise InputError(Problem(unknown("stream", name, names), place=option))
        if stream is None and len(others := [name for name in names if name != control]) > 1:
            raise InputError(Problem(f"choose one of: {listing(others)}", place="--stream"))
        stream = stream or next((name for name in names if name != control), names[0])
        if stream == control:
            raise InputError(Problem("a stream cannot be its own control", place="--control"))
        return [stream, *filter(None, [control])]

    def stream(self, name: str, question: Question) -> "StreamRecords":
        adults = self.adults[self.adults.stream == name].set_index(["year", "age"])
        broods = self.broods[self.broods.stream == name].set_index("brood_year").reindex(self.years)

        def grid(column: str) -> Array:
            table = adults[column].unstack().reindex(index=self.years, columns=self.ages)
            return table.to_numpy(float)

        found = StreamRecords(
            name,
            np.array([grid(fate) for fate in FATES]),
            np.nan_to_num([grid(f"{fate}_se") for fate in FATES]),
            broods.juveniles.to_numpy(float),
            broods.juveniles_se.to_numpy(float),
            np.nan_to_num(broods.hatchery_spawners.to_numpy(float)),
            broods[list(question.covariates)].to_numpy(float),
        )
        if why := self._fault(found, question):
            raise InputError(f"{name}: {why}")
        return found

    def _fault(self, stream: "StreamRecords", question: Question) -> str:
        baseline, escaped = question.goal.baseline, np.nansum(stream.adults[-1], axis=1) > 0
        # A brood tells of juveniles if they were counted, or once its adults have been seen.
        known = ~np.isnan(stream.juveniles) | (self.years + self.ages[-1] <= self.years[-1])
        before = (escaped & known & np.isin(self.years, baseline)).sum()
        after = (escaped & known & (self.years > baseline[-1])).sum()
        if min(before, after) < FEWEST_YEARS:
            return (
                f"too few broods: {before} in the baseline, {span(baseline)}, and {after} after "
                f"it; each period needs {FEWEST_YEARS} with spawners, and juveniles or adults"
            )
        if self.ages[-1] < question.youngest_spawner:
            return f"no fish is old enough to spawn; lower --youngest-spawner to {self.ages[-1]}"
        for name, values in zip(question.covariates, stream.covariates.T, strict=True):
            if np.isnan(values).any():
                return f"the covariate {name} has no value for {self.years[np.isnan(values)][0]}"
            if np.ptp(values) == 0:
                return f"the covariate {name} is constant, so it can explain nothing"
        return ""


@dataclass(frozen=True)
class StreamRecords:
    """Unknown values are NaN."""

    name: str
    #: By fate, run year and age.
    adults: Array
    adults_se: Array
    #: The rest are by brood year, over the same years.
    juveniles: Array
    juveniles_se: Array
    hatchery_spawners: Array
    covariates: Array

    @property
    def counted(self) -> bool:
        return bool((self.juveniles > 0).any())


@dataclass(frozen=True)
class Creek:
    """All that is fitted. The first stream is the one in question, and any second its control."""

    streams: Sequence[StreamRecords]
    years: Array
    ages: Array
    question: Question

    @cached_property
    def shift(self) -> Array:
        """How much of the whole change each brood year has had."""
        since = np.maximum(self.years - self.question.goal.baseline[-1], 0)
        return np.asarray(since / since[-1] if self.question.trend else since > 0, dtype=float)

    @property
    def confounded(self) -> bool:
        """Whether a change in the ocean would pass for a change in the river."""
        return len(self.streams) == 1 and not self.streams[0].counted
