"""The events of one cohort's life, gathered from the engine and put into words."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from salmonsim.core.dates import DAYS_A_YEAR, format_date
from salmonsim.core.draws import Streams
from salmonsim.core.fish import Event, Fate, Group, Tag
from salmonsim.river_network.places import OCEAN
from salmonsim.runs.simulate import simulate
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.recorder import TraceRecord

_WORDS: dict[str, str] = {
    Event.RELEASED: "set out as juveniles",
    Event.MATURED: "mature and leave the sea",
    Event.BOUND_FOR: "make for {destination}",
    Fate.DIED_AS_JUVENILE: "die on the way to sea",
    Fate.WEIR: "are removed at the weir",
    Fate.DIED_AT_SEA: "die naturally",
    Fate.DIED_IN_RIVER: "die in the river",
    Fate.LANDED: "are landed by {by}",
    Fate.SHAKER: "die after release by {by}",
    Fate.SUBLEGAL: "die as undersized fish in {by}",
    Fate.DROP_OFF: "drop off the gear of {by} and die",
    Fate.HATCHERY: "enter {by}",
    Fate.SPAWNED: "spawn in the river",
}


@dataclass(frozen=True)
class Step:
    year: int
    day: int
    age: int
    place: str
    #: A `Fate` or an `Event`.
    what: str
    by: str
    #: Empty at sea.
    destination: str
    rate: float
    before: float
    fish: float

    @property
    def after(self) -> float:
        """The fish left there; or, at a start or a fork, those that go this way."""
        return (
            self.fish if self.what in (Event.RELEASED, Event.BOUND_FOR) else self.before - self.fish
        )

    @property
    def going_down(self) -> bool:
        return self.what == Fate.DIED_AS_JUVENILE

    @property
    def waters(self) -> str:
        """The place, with all the ocean's areas as one."""
        return (
            self.place
            if self.destination or self.going_down or self.what == Event.RELEASED
            else OCEAN
        )

    @property
    def time(self) -> float:
        return self.year + self.day / DAYS_A_YEAR

    @property
    def date(self) -> str:
        if self.what == Event.RELEASED:
            return f"brood year {self.year - self.age}"
        return f"{format_date(self.day)}, year {int(self.time // 1)}"

    @property
    def event(self) -> str:
        if self.what == Fate.DIED_AT_SEA and self.by:
            return f"die naturally ({self.by})"
        if self.what == Fate.DIED_IN_RIVER and self.by:
            return "die while holding"
        return _WORDS[self.what].format(by=self.by, destination=self.destination)


def follow(scenario: Scenario, tag: Tag, streams: Streams) -> list[Step]:
    """Run one replicate, and keep the steps of one group. Fish that shed the tag stay in it."""
    tags = {tag}
    if tag.group is Group.WILD and not scenario.selective:
        # Where the clip changes nothing, a natural brood's tagged fish are followed with the rest.
        tags.add(tag._replace(group=Group.WILD_TAGGED))
    steps: dict[tuple[object, ...], Step] = {}
    times: Counter[tuple[object, ...]] = Counter()

    def watch(event: TraceRecord) -> None:
        # Every spawner dies, so a trace shows the two as one step.
        if event.fish.tag not in tags or event.what is Event.SPAWNING:
            return
        when, where = (
            (event.year, event.day),
            (event.place, event.what, event.by, event.destination),
        )
        times[event.fish, *when, *where] += 1
        key = (*when, *where, times[event.fish, *when, *where])
        rate, before, fish = (
            float(np.sum(part)) for part in (event.rate, event.before, event.count)
        )
        if twin := steps.get(key):
            steps[key] = replace(twin, before=twin.before + before, fish=twin.fish + fish)
        else:
            steps[key] = Step(*when, event.year - tag.brood_year, *where, rate, before, fish)

    for _ in simulate(scenario, streams, watch):
        pass
    return [step for step in steps.values() if step.rate > 0 and step.before > 0]
