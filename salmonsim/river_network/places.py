"""Reaches and watersheds, and what each does to the fish that swim it."""

from dataclasses import dataclass
from typing import Literal, Protocol, TypeVar

import numpy as np
import simpy

from salmonsim.core.arrays import Array, Share
from salmonsim.core.clock import Process
from salmonsim.core.fish import Fate
from salmonsim.core.model import Model
from salmonsim.core.rates import ZERO, Rate, RateTable
from salmonsim.core.values import Name, Number
from salmonsim.river_network.periods import FishingPeriod
from salmonsim.sampling.samplers import CENSUS, AnySampler

OCEAN = "Ocean"


class Migrants(Protocol):
    """What a place needs of fish. `Fish`, in entities/fish.py, offers it."""

    place: str

    @property
    def clipped(self) -> Array: ...

    def swim_until(self, day: float) -> simpy.Event: ...

    def rate(self, table: RateTable, kind: str, day: float) -> Share: ...

    def remove_share(self, fate: Fate, share: Share, by: str = "") -> None: ...


AnyMigrants = TypeVar("AnyMigrants", bound=Migrants, contravariant=True)


class RiverFisheries(Protocol[AnyMigrants]):
    """What a place needs of the fisheries. `Fisheries`, in fisheries/fishing.py, offers it."""

    def fish_in_river(self, adults: AnyMigrants, period: FishingPeriod) -> Process: ...


class Weir(Model):
    """A fence at which a crew removes fish by what it can see. They never spawn."""

    removes: Literal["clipped", "all"]
    efficiency: Rate
    """The share of such fish that it catches."""
    sampling: AnySampler = CENSUS
    """The survey of the fish that are removed."""

    def remove_from(self, adults: Migrants, day: float) -> None:
        """Take fish out of the river. They count as escapement, since no fishery killed them."""
        caught = adults.rate(self.efficiency, "weir", day)
        if self.removes == "clipped":
            caught = adults.clipped[:, None] * caught
        if np.any(caught):
            adults.remove_share(Fate.WEIR, caught)


class Place(Model):
    """A stretch of river. Fish spawn in watersheds and only pass through reaches."""

    flows_to: Name
    """The next place downstream, or Ocean."""
    km: Number = 0.0
    """Its length. A reach needs one, unless it is a dam or a weir."""
    mortality: Rate = ZERO
    """The share of the fish swimming it that dies of natural causes."""
    juvenile_mortality: Rate = ZERO
    """The share of the juveniles swimming down it that dies."""
    weir: Weir | None = None
    spawning_survey: AnySampler | None = None
    """The survey of a watershed's spawners."""

    def pass_down(self, juveniles: Migrants, exit: float) -> Process:
        """Take juveniles through this place, which they leave on the day `exit`."""
        yield juveniles.swim_until(exit)
        dying = juveniles.rate(self.juvenile_mortality, "juvenile mortality", exit)
        juveniles.remove_share(Fate.DIED_AS_JUVENILE, dying)

    def pass_up(
        self, adults: AnyMigrants, passage: "Passage", fisheries: RiverFisheries[AnyMigrants]
    ) -> Process:
        """Take adults through this place: its fisheries, its natural deaths and then its weir."""
        for period in passage.fishing:
            yield from fisheries.fish_in_river(adults, period)
        if not self.mortality.is_zero:
            yield adults.swim_until(passage.exit)
            dying = adults.rate(self.mortality, "river mortality", passage.exit)
            adults.remove_share(Fate.DIED_IN_RIVER, dying)
        if passage.weir:
            yield adults.swim_until(passage.exit)
            passage.weir.remove_from(adults, passage.exit)


@dataclass(frozen=True, eq=False)
class Passage:
    """The time that adults spend in one place. Days count from January 1."""

    name: str
    place: Place
    entry: float
    exit: float
    is_destination: bool
    #: Whether they wait here for their spawning date.
    holding: bool = False
    #: The periods in which this place's fisheries are open to them. In a watershed, that is only
    #: to the fish bound for it, unless the fishery `takes_passing`.
    fishing: tuple[FishingPeriod, ...] = ()

    @property
    def weir(self) -> Weir | None:
        """The weir met in passing. At the destination it waits until hatcheries have had theirs."""
        return None if self.is_destination else self.place.weir

    @property
    def changes_nothing(self) -> bool:
        return not (self.fishing or self.weir) and self.place.mortality.is_zero
