"""What tells one kind of fish from another, and what can happen to a fish."""

from enum import StrEnum
from typing import NamedTuple


class Origin(StrEnum):
    HATCHERY = "hatchery"
    NATURAL = "natural"
    #: A stock from another basin, which shares only the ocean.
    OTHER = "other"


class Group(StrEnum):
    """The release groups of a brood."""

    AD_HOC = "ad_hoc"
    SURROGATE = "surrogate"
    STEALTH = "stealth"
    CFM = "cfm"
    REMAINDER = "remainder"
    #: Natural juveniles that were trapped, clipped and tagged.
    WILD_TAGGED = "wild_tagged"
    WILD = "wild"


class Tag(NamedTuple):
    """What a coded-wire tag says."""

    stock: str
    release: str
    group: Group
    brood_year: int


class MarkGroup(NamedTuple):
    """The fish of one brood that bear the same clip and tag."""

    stock: str
    release: str
    group: Group
    brood_year: int
    origin: Origin
    clipped: bool
    tagged: bool

    @property
    def tag(self) -> Tag:
        return Tag(self.stock, self.release, self.group, self.brood_year)


class Event(StrEnum):
    """What a fish does in the course of its life. No event ends it."""

    RELEASED = "released"
    MATURED = "matured"
    #: Sets out for a watershed, which is its home unless it strays.
    BOUND_FOR = "bound_for"
    SPAWNING = "spawning"


class Fate(StrEnum):
    """The ways in which a fish leaves the simulation. Each fish has exactly one."""

    DIED_AS_JUVENILE = "died_as_juvenile"
    DIED_AT_SEA = "died_at_sea"
    DIED_IN_RIVER = "died_in_river"
    LANDED = "landed"
    SHAKER = "shaker"
    SUBLEGAL = "sublegal"
    DROP_OFF = "drop_off"
    HATCHERY = "hatchery"
    #: Removed at a weir.
    WEIR = "weir"
    #: Died after spawning in the river.
    SPAWNED = "spawned"
    #: Matured before recording began, or into another basin.
    LEFT = "left"
    #: Alive when the last year ended.
    AT_SEA = "at_sea"


INCIDENTAL = (Fate.SHAKER, Fate.SUBLEGAL, Fate.DROP_OFF)
#: The fates of fish that escaped the fisheries.
ESCAPED = (Fate.HATCHERY, Fate.WEIR, Fate.SPAWNED)
#: What a year's escapement counts. Spawners count as they spawn, whatever becomes of them.
ESCAPEMENT = (Fate.HATCHERY, Fate.WEIR, Event.SPAWNING)
