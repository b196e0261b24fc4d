"""The truth: what became of every fish."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share
from salmonsim.core.fish import Fate, MarkGroup
from salmonsim.entities.cohort import Brood


class Entry(NamedTuple):
    fish: MarkGroup
    fate: Fate
    place: str
    #: The fishery, hatchery or stage that took the fish, if any.
    by: str


class Lot(NamedTuple):
    """The same for all the groups of a brood at once."""

    brood: Brood
    fate: Fate
    place: str
    by: str


class Foreseen(NamedTuple):
    """What managers believed before the season."""

    #: The escapement with no fishing.
    fish: Array
    #: The exploitation rate that they therefore allowed.
    allowed_rate: Array


@dataclass
class Ledger:
    """One run year. Over all years, a cohort's fates add up to its release exactly."""

    year: int
    #: The number of replicates.
    size: int
    #: False in the years that only fill the sea with every age.
    recorded: bool
    #: For each type of year, 1 where this is one and 0 where not; with expected values, its chance.
    year_type: dict[str, Share] = field(default_factory=dict)
    #: The cohorts that reach their youngest age this year, as they were when released.
    released: dict[MarkGroup, Counts] = field(default_factory=dict)
    #: By group and replicate.
    lots: dict[Lot, Counts] = field(default_factory=dict)
    #: Under selective fishing, each stock's unclipped escapement expected with no fishing.
    unfished: dict[str, Array] = field(default_factory=dict)

    #: By stock and fishery, the deaths that it caused, as adult equivalents.
    adult_equivalents: dict[tuple[str, str], Array] = field(default_factory=dict)
    days_open: dict[str, Array] = field(default_factory=dict)
    #: Each fishery's catch in each month, summed over the replicates.
    landed_by_month: dict[str, Array] = field(
        default_factory=lambda: defaultdict(lambda: np.zeros(12))
    )
    #: The part of its full effort at which each fishery under a plan fished.
    effort: dict[str, Array] = field(default_factory=dict)
    #: By harvest plan, and by fishery with a control rule.
    forecasts: dict[str, Foreseen] = field(default_factory=dict)

    #: The fish of every origin that spawned in each natural stock's river, weighted by age.
    spawners: dict[str, Array] = field(default_factory=dict)
    #: The juveniles that this year's spawning gives each natural stock.
    recruits: dict[str, Counts] = field(default_factory=dict)
    pni: dict[str, Array] = field(default_factory=dict)
    #: By stock, the mean trait of this year's brood, where the scenario has fitness.
    traits: dict[str, Array] = field(default_factory=dict)
    #: For each hatchery with a broodstock, its adults: those of natural origin, and all.
    broodstock: dict[str, tuple[Counts, Counts]] = field(default_factory=dict)
    #: And the part of its planned release that their eggs give.
    release_share: dict[str, Array] = field(default_factory=dict)
    #: The samples of these fish, once somebody has asked for them.
    fieldwork: object = None

    @cached_property
    def fates(self) -> dict[Entry, Counts]:
        """The `lots`, one group at a time. To be asked for once the year is over."""
        return {
            Entry(fish, fate, place, by): row
            for (brood, fate, place, by), rows in self.lots.items()
            for fish, row in zip(brood.groups, rows, strict=True)
        }


@dataclass(frozen=True)
class Event:
    """One step in a cohort's life, for whoever follows it."""

    fish: MarkGroup
    year: int
    #: Days since January 1 of the run year.
    day: int
    place: str
    #: A fate, or 'released', 'matured' (`place` is an ocean area) or 'bound_for' (a watershed).
    what: str
    by: str
    #: The watershed that these fish make for; empty at sea.
    destination: str
    #: The chance of this step, for each of the fish there `before` it.
    rate: Share
    before: Counts
    count: Counts
