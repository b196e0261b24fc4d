"""The biology that stocks may share."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Annotated

from salmonsim.core.dates import DAYS_A_YEAR, Season
from salmonsim.core.errors import Problem
from salmonsim.core.model import Model
from salmonsim.core.rates import Rate
from salmonsim.core.tables import Shares, age_table
from salmonsim.core.values import Ages, Length, Positive


class Size(Model):
    """The normal distribution of lengths at one age."""

    mean: Length
    sd: Length

    def share_above(self, limit: float) -> float:
        if self.sd == 0:
            return float(self.mean >= limit)
        return math.erfc((limit - self.mean) / (self.sd * math.sqrt(2))) / 2


class LifeHistory(Model):
    """Survival, maturation, growth and movement."""

    survival: Rate
    """The share surviving to each age. The youngest age's covers all the time since release."""
    maturation: Rate
    """The share of each age that leaves the sea to spawn. At the last age, all do."""
    ages: Ages | None = None
    """A range such as 2-5; by default, the ages named under survival and maturation."""
    length: Annotated[dict[int, Size], age_table(Size.parse, Size.model_dump)] | None = None
    """Length at each age, for size limits."""
    ocean_areas: Shares | None = None
    """How the fish spread over the ocean areas each year; by default, evenly."""
    run: Season | None = None
    """The dates over which maturing fish leave the sea, in equal weekly parts."""
    km_per_day: Positive = 25.0
    """The speed upriver."""

    @cached_property
    def age_range(self) -> range:
        named = self.survival.listed("age") | self.maturation.listed("age")
        return self.ages or range(min(named, default=0), max(named, default=-1) + 1)

    def size(self, age: int, day: float) -> Size | None:
        """Give the lengths of an age on a day of the run year."""
        return self.length[age] if self.length else None

    def problems(self) -> Iterator[Problem]:
        if not self.age_range:
            yield Problem("name the ages, as in ages: 2-5, or give survival by age")
            return
        for key, rate in (("survival", self.survival), ("maturation", self.maturation)):
            if beyond := rate.listed("age") - set(self.age_range):
                yield Problem(f"age {min(beyond)} is outside this life history's ages", (key,))
        if self.length and (lacking := set(self.age_range) - set(self.length)):
            yield Problem(f"has no value for age {min(lacking)}", ("length",))
        if self.run and self.run.end > DAYS_A_YEAR:
            yield Problem("must end by Dec 31, since fish grow a year older on Jan 1", ("run",))

    def gaps(self, stock: str) -> Iterator[Problem]:
        """Yield the rates that a stock with this life history lacks."""
        *younger, last = self.age_range
        for key, rate, ages in (
            ("survival", self.survival, self.age_range),
            ("maturation", self.maturation, younger),
        ):
            whose = f" of {stock}" if rate.listed("stock") else ""
            for age in ages:
                if None in rate.at_age(age, stock):
                    yield Problem(f"has no value for age {age}{whose}", (key,))
        final = self.maturation.at_age(last, stock)
        if last in self.maturation.listed("age") and any(d and d.mean() < 1 for d in final):
            yield Problem(f"must be 100% at the last age, {last}", ("maturation",))
