"""SimPy's time as run years and dates, with an explicit order for the events of one moment."""

import math
from collections.abc import Generator
from enum import IntEnum
from typing import Any, TypeAlias

import simpy

from salmonsim.core import limits
from salmonsim.core.dates import DAYS_A_YEAR

#: A SimPy process: a function that yields each event for which it waits.
Process: TypeAlias = Generator[simpy.Event, Any, None]

#: Times are rounded to a millionth of a day, so that sums which should be equal are.
MOMENTS_A_DAY = 10**6


class Phase(IntEnum):
    """The parts of a run year, in order."""

    #: The broods that reach their youngest age this year swim down to sea.
    OUTMIGRATION = 0
    #: Managers forecast the year and set the regulations.
    PRESEASON = 1
    #: Cohorts live their year at sea, and adults return and spawn.
    SEASON = 2
    #: Managers review the year.
    POSTSEASON = 3


class Priority(IntEnum):
    """The order of events that fall on one moment."""

    #: The fishing of the period that ends then.
    OCEAN_FISHING = 0
    #: The life cycle's first stage. Each later stage adds 1, so room is left for the longest list.
    STAGE = 1
    RIVER = STAGE + limits.ENTRIES
    #: Fishing under a quota in a place that has no length, and so takes no time to pass.
    INSTANT_FISHING = RIVER + 1
    HATCHERY_INTAKE = RIVER + 2
    SPAWNING = RIVER + 3


_TICKS_A_MOMENT = max(Priority) + 1
#: A phase's dates may lie this far either side of January 1, since the oldest recruits swam down
#: that long ago.
_DAYS_EITHER_SIDE = limits.AGE * DAYS_A_YEAR
_TICKS_TO_NEW_YEAR = _DAYS_EITHER_SIDE * MOMENTS_A_DAY * _TICKS_A_MOMENT
_TICKS_A_PHASE = 2 * _TICKS_TO_NEW_YEAR


class Clock:
    """A SimPy environment. Days count from January 1 of the present run year.

    A fish belongs to one run year from its birthday until it spawns, even if it enters the river
    before January 1. So each run year is completed before the next begins, though their dates
    may overlap.
    """

    def __init__(self, year: int, phase: Phase) -> None:
        self.env = simpy.Environment(_first_tick(year, phase))

    def start(self, process: Process) -> None:
        self.env.process(process)

    def until(self, day: float, priority: int) -> simpy.Event:
        """Wait for a day of the present phase."""
        tick = round(day * MOMENTS_A_DAY) * _TICKS_A_MOMENT + priority
        now = self.env.now % _TICKS_A_PHASE - _TICKS_TO_NEW_YEAR
        return self.env.timeout(max(tick - now, 0))

    def until_phase(self, year: int, phase: Phase) -> simpy.Event:
        return self.env.timeout(_first_tick(year, phase) - self.env.now)

    def run_to(self, year: int, phase: Phase) -> None:
        """Let everything happen that comes before a phase."""
        self.env.run(until=_first_tick(year, phase))

    @property
    def today(self) -> int:
        """The first whole day that is not before now."""
        now = self.env.now % _TICKS_A_PHASE - _TICKS_TO_NEW_YEAR
        return math.ceil(now // _TICKS_A_MOMENT / MOMENTS_A_DAY)


def _first_tick(year: int, phase: Phase) -> int:
    return (year * len(Phase) + phase) * _TICKS_A_PHASE
