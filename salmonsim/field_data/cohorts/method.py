"""The monthly reconstruction of one brood, on plain arrays.

Months are numbered 12 x age + month, with January 1. An array of fish has one row for each month
from the opening month of age 1, and one column for each draw.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.core.tables import nearest

MATURATION, IMPACT_RATE = "maturation", "impact_rate"
ABUNDANCE, EARLY_SURVIVAL = "ocean_abundance", "early_survival"
#: Natural survival through the twelve months that end as each age's spawners leave.
USUAL_SURVIVAL = {2: 0.5, 3: 0.8, 4: 0.8, 5: 0.8}


class Figure(NamedTuple):
    quantity: str
    age: int


@dataclass(frozen=True)
class Timing:
    """The life at sea of one run."""

    #: Spawners leave as this month of their run year opens.
    leaves: int
    #: The ages that are reported.
    ages: range
    survival: dict[int, float]
    #: The age of the oldest fish found, which may lie beyond `ages`.
    oldest: int

    @property
    def months(self) -> int:
        """The rows of an array of fish."""
        return 12 * self.oldest

    @property
    def cells(self) -> int:
        """A brood's cells are its deaths at sea in each month, then its returns at each age."""
        return self.months + self.oldest

    def cell_of_returns(self, age: Any) -> Any:
        return self.months + age - 1

    def empty_cells(self, fish: Array) -> list[int]:
        """Give a cell for each age's fishing, and each age's return, that has no fish."""
        fished = [12 * (age - 2) for age in self.ages if age > 1]
        returns = map(self.cell_of_returns, self.ages)
        at_sea = [first + 6 for first in fished if not fish[first : first + 12].any()]
        return [*at_sea, *(cell for cell in returns if not fish[cell])]

    def row(self, age: Any, month: Any) -> Any:
        """Place deaths at sea. Earlier ones join the first month."""
        return np.maximum(12 * (age - 1) + month - self.leaves, 0)

    def survival_to(self, age: int) -> float:
        return nearest(self.survival, age)

    @cached_property
    def figures(self) -> list[Figure]:
        later = [age for age in self.ages if age > 1]
        return [
            Figure(EARLY_SURVIVAL, 1),
            *(Figure(MATURATION, age) for age in self.ages[:-1]),
            *(Figure(IMPACT_RATE, age) for age in later),
            *(Figure(ABUNDANCE, age) for age in later),
        ]


def reconstruct(deaths: Array, returns: Array, released: float, timing: Timing) -> Array:
    """Give each of `timing.figures` for each draw; NaN where no fish was left to show a rate.

    `deaths` are those of ocean fishing by month, and `returns` the inland fish by age from 1.
    """
    values: dict[Figure, Array] = {}
    alive = np.zeros(deaths.shape[1:])
    for age in range(timing.oldest, 0, -1):
        year = deaths[12 * (age - 1) : 12 * age]
        survival = timing.survival_to(age + 1)
        stayed = alive / survival + survival ** (-np.arange(12) / 12) @ year
        alive = stayed + returns[age - 1]
        values[Figure(MATURATION, age)] = divide(returns[age - 1], alive - year[0], np.nan)
        values[Figure(IMPACT_RATE, age + 1)] = divide(year.sum(axis=0), stayed, np.nan)
        values[Figure(ABUNDANCE, age + 1)] = stayed
    values[Figure(EARLY_SURVIVAL, 1)] = alive / released
    # A sum that leaves only rounding error in a denominator must not give a share above 1.
    return np.array([values[f].clip(0, 1 if f[0] == MATURATION else None) for f in timing.figures])
