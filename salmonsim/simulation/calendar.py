"""Dates for SimPy, with an explicit order for what happens at one moment."""

import math
from collections.abc import Generator
from enum import IntEnum
from typing import Any, TypeAlias

import simpy

Process: TypeAlias = Generator[simpy.Event, Any, None]

#: A day has this many moments, and a moment has a tick for each turn.
MOMENTS, _TICKS = 10**6, 8


class Turn(IntEnum):
    """The order of events within a moment."""

    #: The fishing of the spell that ends then.
    OCEAN_FISHING = 0
    #: A cohort's own stages follow one another in the order of the life cycle.
    STAGE = 1
    RIVER = 2
    #: The fishing of a place that has no length, and so takes no time.
    INSTANT = 3
    SPAWNING = 4


class Calendar:
    """A SimPy environment for one run year, whose days count from its January 1."""

    def __init__(self, first_day: float) -> None:
        self.env = simpy.Environment(_tick(first_day, Turn.OCEAN_FISHING))

    def until(self, day: float, turn: Turn) -> simpy.Event:
        return self.env.timeout(max(_tick(day, turn) - self.env.now, 0))

    @property
    def today(self) -> int:
        """The first whole day that is not before now."""
        return math.ceil(self.env.now // _TICKS / MOMENTS)


def _tick(day: float, turn: Turn) -> int:
    return round(day * MOMENTS) * _TICKS + turn
