"""The biology that stocks may share."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Annotated, Any

from salmonsim.core.dates import DAYS_A_YEAR, Date, Period, Season
from salmonsim.core.errors import Problem
from salmonsim.core.model import Model
from salmonsim.core.rates import ZERO, Rate
from salmonsim.core.tables import age_table, by_age, parse_shares
from salmonsim.core.values import Ages, Length, Name, Positive, parse_range, written_as

#: A spawning date falls in the next year if it comes within three months of the end of the run.
_NEXT_YEAR_WITHIN = 92


def is_by_age(areas: object) -> bool:
    """Fishing areas often have numbers for names, so the values decide what a table's keys are."""
    return isinstance(areas, Mapping) and all(
        parse_range(key) and (isinstance(value, Mapping) or str(value)[:1].isalpha())
        for key, value in areas.items()
    )


def _parse_areas(value: object) -> dict[str, float] | dict[int, dict[str, float]]:
    return by_age(value, parse_shares) if is_by_age(value) else parse_shares(value)


OceanAreas = Annotated[
    dict[str, float] | dict[int, dict[str, float]],
    written_as(_parse_areas, {"type": ["object", "string"]}),
]


class Size(Model):
    """The normal distribution of lengths at one age."""

    mean: Length
    sd: Length
    grows_to: Length | None = None
    """The mean at the end of the year. `mean` is then that of January 1."""

    def share_above(self, limit: float) -> float:
        if self.sd == 0:
            return float(self.mean >= limit)
        return math.erfc((limit - self.mean) / (self.sd * math.sqrt(2))) / 2

    def above(self, limit: float) -> "Size":
        """Give the lengths of only those fish that reach a limit."""
        return TruncatedSize.model_construct(mean=self.mean, sd=self.sd, shortest=limit)


class TruncatedSize(Size):
    """The same, without the fish below some length. `mean` and `sd` are those before the cut."""

    shortest: float

    def share_above(self, limit: float) -> float:
        remaining = super().share_above(self.shortest)
        return super().share_above(max(limit, self.shortest)) / remaining if remaining else 1.0


class LifeHistory(Model):
    """Survival, maturation, growth and movement."""

    survival: Rate
    """The share surviving to each age. The youngest age's covers all the earlier time at sea."""
    maturation: Rate
    """The share of each age that leaves the sea to spawn. At the last age, all do."""
    ages: Ages | None = None
    """A range such as 2-5; by default, the ages named under survival and maturation."""
    length: Annotated[dict[int, Size], age_table(Size.parse, Size.model_dump)] | None = None
    """Length at each age, for size limits."""
    ocean_areas: OceanAreas | None = None
    """How the fish spread over the ocean areas each year, perhaps by age; by default, evenly."""
    run: Season | None = None
    """The dates over which maturing fish leave the sea, in equal weekly parts."""
    km_per_day: Positive = 25.0
    """The speed in the river."""
    run_type: Name = "fall"
    """Any name, such as spring. Fish spawn only with the stock of their own type."""
    spawning: Date | None = None
    """The date until which fish hold in their watershed; by default, they do not hold."""
    holding_mortality: Rate = ZERO
    """The share that dies in the watershed before spawning."""

    @cached_property
    def age_range(self) -> range:
        named = self.survival.listed("age") | self.maturation.listed("age")
        return self.ages or range(min(named, default=0), max(named, default=-1) + 1)

    @cached_property
    def run_days(self) -> Period | None:
        """The run, counted from January 1 of the year in which its fish spawn."""
        if (run := self.run) is None:
            return None
        wait = math.inf if self.spawning is None else self.spawning + DAYS_A_YEAR - run.end
        early = run.end > DAYS_A_YEAR or wait <= _NEXT_YEAR_WITHIN
        return Period(run.start - DAYS_A_YEAR * early, run.days)

    @cached_property
    def birthday(self) -> int:
        """The day on which fish grow a year older: January 1, unless their run starts earlier."""
        return min(self.run_days.start, 0) if self.run_days else 0

    @cached_property
    def grows(self) -> bool:
        return any(size.grows_to is not None for size in (self.length or {}).values())

    def size(self, age: int, day: float) -> Size | None:
        """Give the lengths of an age on a day of the run year."""
        size = self.length[age] if self.length else None
        if size is None or size.grows_to is None:
            return size
        grown = (size.grows_to - size.mean) * min(max(day / DAYS_A_YEAR, 0), 1)
        return size.model_copy(update={"mean": size.mean + grown, "grows_to": None})

    def areas(self, age: int) -> Mapping[str, float] | None:
        table: Mapping[Any, Any] = self.ocean_areas or {}
        return table.get(age, {}) if any(isinstance(key, int) for key in table) else table or None

    def problems(self) -> Iterator[Problem]:
        if not self.age_range:
            yield Problem("name the ages, as in ages: 2-5, or give survival by age")
            return
        for key, rate in (("survival", self.survival), ("maturation", self.maturation)):
            if beyond := rate.listed("age") - set(self.age_range):
                yield Problem(f"age {min(beyond)} is outside this life history's ages", (key,))
        if self.length and (lacking := set(self.age_range) - set(self.length)):
            yield Problem(f"has no value for age {min(lacking)}", ("length",))
        if lacking := {age for age in self.age_range if self.areas(age) == {}}:
            yield Problem(f"has no value for age {min(lacking)}", ("ocean_areas",))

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
