"""The fish of one brood. Each count has a row for each group and a column for each replicate."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_up, never
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Fate, MarkGroup
from salmonsim.core.rates import RateTable
from salmonsim.entities.stocks import StockComponent


@dataclass(frozen=True, eq=False)
class Brood:
    """The young of one component and year. Its groups live alike, but for their clips."""

    component: StockComponent
    year: int
    groups: tuple[MarkGroup, ...]
    #: The mean of the trait on which fitness depends.
    trait: Share = 0.0
    #: What fitness leaves of the survival to the youngest age.
    vigour: Share = 1.0

    @cached_property
    def clipped(self) -> Array:
        """1 for each clipped group, and 0 for the others."""
        return np.array([fish.clipped for fish in self.groups], dtype=np.intp)

    @cached_property
    def order(self) -> tuple[str, str, int]:
        return self.component.stock, self.component.release, self.year


class Year(Protocol):
    """What fish need of the run year in which they live."""

    number: int

    def rate(self, rate: RateTable, kind: str, brood: Brood) -> Share: ...

    def record(
        self, shoal: "Shoal", fate: Fate, fish: Counts, rate: Share, by: str = ""
    ) -> None: ...

    def start_run(self, cohort: "Cohort", leaving: dict[str, Counts], share: Share) -> None: ...


@dataclass(slots=True)
class Shoal:
    """The part of a brood that is in one place."""

    brood: Brood
    year: Year
    place: str
    count: Counts
    draws: Draws
    #: The number expected had there been no fishing; None where nobody asks.
    unfished: Array | None = None
    #: The share of these fish that will spawn this year.
    maturing: Share = 1.0
    #: The watershed that it makes for, once in the river.
    destination: str = ""
    #: Where several weeks of a run swim as one, their shares by the days that they are ahead.
    weeks: tuple[Array, Array] | None = None

    @property
    def age(self) -> int:
        return self.year.number - self.brood.year

    def rate(self, rate: RateTable, kind: str) -> Share:
        """Read a rate for these fish, at this year's quantile for that `kind` of rate."""
        return self.year.rate(rate, kind, self.brood)

    def lose(self, fate: Fate, fish: Counts, rate: Share, by: str = "") -> None:
        """Take fish out of the shoal and enter them in the ledger."""
        self.year.record(self, fate, fish, rate, by)
        self.count = self.count - fish

    def thin(self, fate: Fate, share: Share, by: str = "") -> None:
        """Lose a share of the fish to something other than fishing."""
        if not never(share):
            self.lose(fate, self.draws.binomial(self.count, share), share, by)
            if self.unfished is not None:
                self.unfished = self.unfished * (1 - share)

    def join(self, other: "Shoal") -> None:
        """Take in fish of the same brood that came by another way or in another week."""
        self.count = self.count + other.count
        if self.unfished is not None and other.unfished is not None:
            self.unfished = self.unfished + other.unfished


@dataclass(slots=True)
class Cohort:
    """The fish of one brood that are at sea. A plug-in meets them one group at a time."""

    brood: Brood
    year: Year
    draws: Draws
    shoals: dict[str, Shoal] = field(default_factory=dict)
    #: The only group that is seen and acted on, if not all are.
    row: int | None = None

    @classmethod
    def spread(cls, fish: Shoal, year: Year, draws: Draws) -> "Cohort":
        """Start a year, spreading the fish afresh over the ocean areas."""
        cohort = cls(fish.brood, year, draws)
        areas, maturing = fish.brood.component.areas(cohort.age), cohort.maturation()
        parts = draws.split(fish.count, list(areas.values()))
        for (area, share), part in zip(areas.items(), parts, strict=True):
            unfished = None if fish.unfished is None else fish.unfished * share
            cohort.shoals[area] = Shoal(fish.brood, year, area, part, draws, unfished, maturing)
        return cohort

    def gathered(self) -> Shoal:
        """End a year, with the fish of all areas together."""
        whole, *others = self.shoals.values()
        for other in others:
            whole.join(other)
        return whole

    def groups(self) -> Iterator["Cohort"]:
        return (replace(self, row=row) for row in range(len(self.brood.groups)))

    @property
    def fish(self) -> MarkGroup:
        return self.brood.groups[self.row or 0]

    @property
    def age(self) -> int:
        return self.year.number - self.brood.year

    @property
    def count(self) -> Counts:
        """The fish alive in each replicate."""
        rows = add_up((shoal.count for shoal in self.shoals.values()), self.draws.size)
        return np.array(rows.sum(axis=0) if self.row is None else rows[self.row])

    def rate(self, rate: RateTable, kind: str) -> Share:
        """Read a rate for this cohort, at this year's quantile for that `kind` of rate."""
        return self.year.rate(rate, kind, self.brood)

    def survival(self) -> Share:
        """Give the share that survives to the present age."""
        component = self.brood.component
        if self.age > component.ages[0]:
            return self.rate(component.life_history.survival, "survival")
        first = component.initial_survival or component.life_history.survival
        return self.rate(first, "survival") * self.brood.vigour

    def maturation(self) -> Share:
        """Give the share that matures at the present age."""
        if self.age == self.brood.component.ages[-1]:
            return 1.0
        return self.rate(self.brood.component.life_history.maturation, "maturation")

    def die(self, share: Share, cause: str = "") -> None:
        """Kill a share of the fish by natural causes."""
        if self.row is not None:
            if not np.all((share >= 0) & (share <= 1)):
                raise ValueError("die() takes a share from 0 to 1")
            share = (np.arange(len(self.brood.groups)) == self.row)[:, None] * share
        for shoal in self.shoals.values():
            shoal.thin(Fate.DIED_AT_SEA, share, cause)

    def mature(self, share: Share, still_to_mature: Share = 0.0) -> None:
        """Send a share of the fish towards the river."""
        leaving = {area: self.draws.binomial(s.count, share) for area, s in self.shoals.items()}
        self.year.start_run(self, leaving, share)
        for area, shoal in self.shoals.items():
            shoal.count, shoal.maturing = shoal.count - leaving[area], still_to_mature
            if shoal.unfished is not None:
                shoal.unfished = shoal.unfished * (1 - share)
