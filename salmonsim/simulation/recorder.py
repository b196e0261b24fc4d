"""Writing the ledger as the year goes, and telling whoever traces a life."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_to
from salmonsim.core.clock import Clock
from salmonsim.core.dates import month_of
from salmonsim.core.fish import Event, Fate, MarkGroup
from salmonsim.entities.basin import CatchTiming
from salmonsim.entities.fish import Brood, Fish
from salmonsim.river_network.periods import FishingPeriod
from salmonsim.sampling.observations import Kind
from salmonsim.simulation.ledger import Entry, Ledger


@dataclass(frozen=True)
class TraceRecord:
    """One step in the life of a mark group, for whoever follows it."""

    fish: MarkGroup
    year: int
    #: Days since January 1 of the run year.
    day: int
    #: For fish that mature, an ocean area; for those that are bound for a watershed, that.
    place: str
    what: Fate | Event
    by: str
    #: The watershed that these fish make for; empty at sea.
    destination: str
    #: The chance of this step, for each of the fish there `before` it.
    rate: Share
    before: Counts
    count: Counts


Observer: TypeAlias = Callable[[TraceRecord], None]
#: Gives the adults that one fish at sea stands for, from its brood, its age and the day.
AdultEquivalent: TypeAlias = Callable[[Brood, int, float], Array]


@dataclass
class Recorder:
    """Keeps one run year's ledger. Its methods are described in entities/basin.py."""

    ledger: Ledger
    clock: Clock
    adult_equivalent: AdultEquivalent
    observer: Observer | None = None
    #: A projection has no use for the catch by month.
    by_month: bool = True

    @property
    def tracing(self) -> bool:
        return self.observer is not None

    def record(
        self, fish: Fish, what: Fate | Event, count: Counts, rate: Share, by: str = ""
    ) -> None:
        add_to(self.ledger.entries, Entry(fish.brood, what, fish.place, by), count)
        if self.observer:
            self.emit(fish, what, count, rate, by)

    def emit(
        self,
        fish: Fish,
        what: Fate | Event,
        count: Counts,
        rate: Share,
        by: str = "",
        before: Counts | None = None,
    ) -> None:
        if self.observer is None:
            return
        step = (self.ledger.year, self.clock.today, fish.place, what, by, fish.destination)
        rates = np.broadcast_to(rate, count.shape)
        before = fish.count if before is None else before
        for row, group in enumerate(fish.brood.groups):
            self.observer(TraceRecord(group, *step, rates[row], before[row], count[row]))

    def record_release(self, juveniles: Fish) -> None:
        self.ledger.released.update(zip(juveniles.brood.groups, juveniles.count, strict=True))

    def record_fishing(
        self,
        fish: Fish,
        period: FishingPeriod,
        deaths: Mapping[tuple[str, Fate], Counts],
        timing: CatchTiming,
    ) -> None:
        if not self.ledger.recorded:
            return
        stock, at_sea = fish.brood.component.stock, period.kind is Kind.OCEAN
        equivalent = self.adult_equivalent(fish.brood, fish.age, period.end) if at_sea else None
        for (fishery, fate), by_group in deaths.items():
            dead = by_group.sum(axis=0) if len(by_group) > 1 else by_group[0]
            if equivalent is None:
                adults = dead
            elif len(equivalent) == 1:
                adults = dead * equivalent[0]
            else:
                adults = (by_group * equivalent).sum(axis=0)
            add_to(self.ledger.adult_equivalents, (stock, fishery), adults)
            if fate is Fate.LANDED and self.by_month:
                steps, shares = timing.catch_timing[fishery]
                self._add_by_month(fishery, fish, period, steps, shares * dead.sum())

    def record_unfished_escapement(self, fish: Fish, unfished: Array) -> None:
        add_to(self.ledger.unfished, fish.brood.component.stock, unfished.sum(axis=0))

    def _add_by_month(
        self, fishery: str, fish: Fish, period: FishingPeriod, steps: slice, landed: Array
    ) -> None:
        """Spread the catch of some steps over the months, as it falls on average."""
        months = self.ledger.landed_by_month[fishery]
        if not fish.departures or period.staying:
            np.add.at(months, period.months[steps], landed)
            return
        # The weeks that swim with the last one really passed here so many days earlier.
        days_earlier = max(fish.departures) - np.array(list(fish.departures))
        days = np.subtract.outer(period.midpoints[steps], days_earlier)
        sizes = np.array(list(fish.departures.values()))
        if total := sizes.sum():
            np.add.at(months, month_of(days), np.outer(landed / total, sizes))
