"""Fish of one brood in one place.

Fish are counted, and not followed one by one. Each count is an array with a row for each mark group
and a column for each replicate, so that one pass of the clock runs many replicates.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import simpy

from salmonsim.core.arrays import Array, Counts, Share, never
from salmonsim.core.clock import Priority
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Fate, MarkGroup
from salmonsim.core.rates import RateContext, RateTable
from salmonsim.entities.basin import Basin
from salmonsim.entities.stocks import StockComponent


@dataclass(frozen=True, eq=False)
class Brood:
    """Who some fish are: the young of one stock component and year.

    Its mark groups live alike, except where a fishery or a weir sorts them by their clips.
    """

    component: StockComponent
    year: int
    groups: tuple[MarkGroup, ...]
    #: The mean of the trait on which fitness depends.
    trait: Share = 0.0
    #: What fitness leaves of the survival to the youngest age.
    relative_survival: Share = 1.0

    @cached_property
    def clipped(self) -> Array:
        """1 for each clipped group, and 0 for the others."""
        return np.array([group.clipped for group in self.groups], dtype=np.intp)

    @cached_property
    def key(self) -> tuple[str, str, int]:
        """The stock, release and year, by which broods are sorted and random streams named."""
        return self.component.stock, self.component.release, self.year

    @cached_property
    def by_mark_group(self) -> list["Brood"]:
        return [replace(self, groups=(group,)) for group in self.groups]


@dataclass(eq=False)
class Fish:
    """The part of a brood that is in one place: an ocean area, a reach or a watershed."""

    brood: Brood
    basin: Basin
    place: str
    count: Counts
    draws: Draws
    #: The unclipped fish expected had there been no fishing. It is kept only under mark-selective
    #: fishing, whose cost in escapement the estimators try to measure.
    unfished: Array | None = None
    #: The share of these fish that will spawn this year.
    maturing: Share = 1.0
    #: The watershed that adults make for.
    destination: str = ""
    #: For the weeks of a run that swim as one: the day on which each left the sea, and its fish.
    departures: dict[float, float] | None = None

    @property
    def age(self) -> int:
        return self.basin.year - self.brood.year

    @property
    def clipped(self) -> Array:
        return self.brood.clipped

    def rate(self, table: RateTable, kind: str, day: float) -> Share:
        """Read a rate for these fish, here and on a day of this run year."""
        year, brood = self.basin.year, self.brood
        context = RateContext(year - brood.year, year, brood.component.stock, day, self.place)
        return self.basin.rate(table, kind, context)

    def swim_until(self, day: float) -> simpy.Event:
        return self.basin.clock.until(day, Priority.RIVER)

    def remove(self, fate: Fate, count: Counts, rate: Share, by: str = "") -> None:
        """Give some of the fish their final fate. No fish leaves the simulation in another way."""
        self.basin.recorder.record(self, fate, count, rate, by)
        self.count = self.count - count

    def remove_share(self, fate: Fate, share: Share, by: str = "") -> None:
        """Give each fish a chance of a fate that is not fishing."""
        if never(share):
            return
        self.remove(fate, self.draws.binomial(self.count, share), share, by)
        if self.unfished is not None:
            self.unfished = self.unfished * (1 - share)

    def split(self, shares: Sequence[Share]) -> Iterator[tuple[Counts, Array | None]]:
        """Divide the fish at random, and yield the `count` and `unfished` of each part."""
        for count, share in zip(self.draws.split(self.count, shares), shares, strict=True):
            yield count, None if self.unfished is None else self.unfished * share

    def join(self, other: "Fish") -> None:
        """Take in fish of the same brood that came by another way or in another week."""
        self.count = self.count + other.count
        if self.unfished is not None and other.unfished is not None:
            self.unfished = self.unfished + other.unfished
