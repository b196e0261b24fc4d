"""What fish need of the simulation around them. salmonsim/simulation provides all of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    import simpy

    from salmonsim.core.arrays import Array, Counts, Share
    from salmonsim.core.clock import Clock, Process
    from salmonsim.core.draws import Streams
    from salmonsim.core.fish import Event, Fate
    from salmonsim.core.rates import RateContext, RateTable
    from salmonsim.entities.adults import Adults
    from salmonsim.entities.cohort import Abundance, Cohort
    from salmonsim.entities.fish import Brood, Fish
    from salmonsim.entities.life_cycle import Step
    from salmonsim.entities.life_history import LifeHistory
    from salmonsim.entities.spawning import SpawningGround
    from salmonsim.entities.stocks import StockComponent
    from salmonsim.river_network.network import RiverNetwork
    from salmonsim.river_network.periods import FishingPeriod
    from salmonsim.river_network.places import Passage
    from salmonsim.river_network.routes import Route


class Basin(Protocol):
    """The river and its ocean, in the present run year.

    A *run year* is the year in which its adults spawn. A fish's age is that less its brood year.
    """

    @property
    def year(self) -> int: ...

    @property
    def clock(self) -> Clock: ...

    @property
    def streams(self) -> Streams:
        """The named streams of random draws."""

    @property
    def river(self) -> RiverNetwork: ...

    @property
    def timetable(self) -> Timetable: ...

    @property
    def fisheries(self) -> Fisheries: ...

    @property
    def recorder(self) -> Recorder: ...

    @property
    def spawning_grounds(self) -> Mapping[tuple[str, str], SpawningGround]:
        """By watershed and run type, such as fall or spring."""

    def rate(self, table: RateTable, kind: str, context: RateContext) -> Share:
        """Read a rate. All rates of one `kind`, such as survival, share good and bad years."""

    def next_season(self, cohort: Cohort) -> simpy.Event:
        """Wait until the next run year's regulations are set."""

    def follows_upriver(self, brood: Brood) -> bool:
        """Say no for another basin's fish, and in the spin-up years.

        Those come before the recorded years, so that every age is at sea when recording begins.
        """

    def abundance(self, step: Step) -> Abundance:
        """Count the fish at sea, as they were before any cohort took a step."""


class Timetable(Protocol):
    """Puts stages and fishing seasons in the order of their dates. It moves no fish."""

    def year_at_sea(self, component: StockComponent) -> Sequence[Step]:
        """List a year's steps by date: by default survival, ocean fishing and then maturation."""

    def passages(self, route: Route, history: LifeHistory, departure: float) -> Sequence[Passage]:
        """Give `Route.upstream`, with each place's open fisheries.

        Places in which nothing happens are left out, except for the last, the destination.
        """

    def pool(self, adults: Adults, step: Step, waiting: dict[float, Adults]) -> Adults | None:
        """Join the weeks of a run that will meet the same chances, for speed alone.

        Give the fish that set off now, or None while they are `waiting` for a later week.
        """


class Fisheries(Protocol):
    """This year's fisheries: see `Fisheries` in fisheries/fishing.py."""

    def fish_at_sea(self, areas: Mapping[str, Fish], step: Step) -> Process: ...

    def fish_in_river(self, adults: Fish, period: FishingPeriod) -> Process: ...


class CatchTiming(Protocol):
    @property
    def catch_timing(self) -> Mapping[str, tuple[slice, Array]]:
        """For each fishery, its steps of a period and the share of its catch in each."""


class Recorder(Protocol):
    """Writes the year's ledger, which holds the truth about every fish."""

    @property
    def tracing(self) -> bool:
        """Whether somebody follows these lives step by step."""

    def record(
        self, fish: Fish, what: Fate | Event, count: Counts, rate: Share, by: str = ""
    ) -> None:
        """Enter a fate or an event that befell `count` of some fish, each with a chance `rate`."""

    def emit(
        self,
        fish: Fish,
        what: Fate | Event,
        count: Counts,
        rate: Share,
        by: str = "",
        before: Counts | None = None,
    ) -> None:
        """Tell a trace alone. By default, the fish there `before` are those there now."""

    def record_release(self, juveniles: Fish) -> None: ...

    def record_fishing(
        self,
        fish: Fish,
        period: FishingPeriod,
        deaths: Mapping[tuple[str, Fate], Counts],
        timing: CatchTiming,
    ) -> None:
        """Add deaths, by fishery and fate, to the exploitation rates and the catch by month."""

    def record_unfished_escapement(self, fish: Fish, unfished: Array) -> None: ...
