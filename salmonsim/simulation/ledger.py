"""The truth: what became of every fish."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_to
from salmonsim.core.dates import MONTH_STARTS
from salmonsim.core.fish import Event, Fate, MarkGroup
from salmonsim.entities.fish import Brood
from salmonsim.entities.spawning import Reproduction


class Entry(NamedTuple):
    """Something that befell the fish of a brood."""

    brood: Brood
    what: Fate | Event
    place: str
    #: The fishery, hatchery or stage that took the fish, if any.
    by: str


class GroupFate(NamedTuple):
    """The end of some fish of one mark group."""

    fish: MarkGroup
    fate: Fate
    place: str
    by: str


class PreseasonForecast(NamedTuple):
    """What managers believed before the season."""

    #: The escapement with no fishing.
    fish: Array
    #: The exploitation rate that they therefore allowed.
    allowed_rate: Share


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
    #: Final fates, and the event of spawning, by mark group and replicate.
    entries: dict[Entry, Counts] = field(default_factory=dict)
    #: Under selective fishing, each stock's unclipped escapement expected with no fishing.
    unfished: dict[str, Array] = field(default_factory=dict)

    #: By stock and fishery, the deaths that it caused, as adult equivalents.
    adult_equivalents: dict[tuple[str, str], Array] = field(default_factory=dict)
    days_open: dict[str, Array] = field(default_factory=dict)
    #: Each fishery's catch in each month, summed over the replicates.
    landed_by_month: dict[str, Array] = field(
        default_factory=lambda: defaultdict(lambda: np.zeros(len(MONTH_STARTS)))
    )
    #: The part of its full effort at which each fishery under a plan fished.
    effort: dict[str, Array] = field(default_factory=dict)
    #: By harvest plan, and by fishery whose control caps exploitation.
    forecasts: dict[str, PreseasonForecast] = field(default_factory=dict)
    reproduction: Reproduction = field(default_factory=Reproduction)
    #: The samples of these fish, once somebody has asked for them.
    fieldwork: object = None

    @cached_property
    def fates(self) -> dict[GroupFate, Counts]:
        """The final fates alone, one mark group at a time. Ask once the year is over."""
        fates: dict[GroupFate, Counts] = {}
        for (brood, what, place, by), rows in self.entries.items():
            if isinstance(what, Fate):
                for group, fish in zip(brood.groups, rows, strict=True):
                    add_to(fates, GroupFate(group, what, place, by), fish)
        return fates
