"""Rates that may differ by age, by year and by stock."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import BaseModel

from salmonsim.core.arrays import Array, Share
from salmonsim.core.distributions import Distribution, Fixed, Triangular, YearConditions
from salmonsim.core.errors import InputError, Problem, unknown
from salmonsim.core.model import parse_each
from salmonsim.core.tables import as_table, by_age, by_year, in_force
from salmonsim.core.values import parse_name, written_as

#: The key under `by_stock` for the stocks that are not named.
OTHERS = "others"
_KEYS = ("by_year", "by_stock", "by_year_type", "type")


class RateContext(NamedTuple):
    """For whom, when and where a rate is read."""

    age: int
    year: int
    stock: str
    #: Days since January 1 of `year`.
    day: float = 0.0
    #: The ocean area, reach or watershed.
    place: str = ""


class ByYearType(Distribution):
    """A distribution for each type of year. The year's conditions choose among them."""

    rows: tuple[tuple[str, Any], ...]

    def at(self, quantile: Array) -> Share:
        """Count each type alike, for those who ask only what the rate is roughly."""
        return sum((one.at(quantile) for _, one in self.rows if one), 0.0) / len(self.rows)

    def in_conditions(self, conditions: YearConditions, kind: str, stock: str) -> Share:
        chances = conditions.year_types(kind)
        parts = (
            chances[name]
            * (distribution.in_conditions(conditions, kind, stock) if distribution else 0.0)
            for name, distribution in self.rows
        )
        return np.minimum(sum(parts), 1.0)

    def highest(self) -> float:
        return max((float(one.highest()) for _, one in self.rows if one), default=0.0)


@dataclass(frozen=True)
class RateTable:
    """One distribution, or a table of rates that `varies_by` age, year, stock or year type."""

    distribution: Distribution | None = None
    varies_by: str = ""
    rows: Mapping[Any, "RateTable"] = field(default_factory=dict)

    @classmethod
    def parse(cls, value: object) -> "RateTable":
        if isinstance(value, RateTable):
            return value
        if not isinstance(value, Mapping) or "type" in value:
            return cls(Distribution.choose(value))
        if list(value) == ["by_year"]:
            return cls(None, "year", parse_each(value, lambda _, t: by_year(t, cls.parse))[0])
        if list(value) in (["by_stock"], ["by_year_type"]):
            [(varies_by, rows)] = parse_each(value, cls._by_name)
            return cls(None, varies_by, rows)
        for key in map(str, value):
            if key in _KEYS:
                raise InputError(Problem("must stand alone; put the ages inside it", (key,)))
            if key[:1].isalpha():
                raise InputError(Problem(unknown("key", key, (*_KEYS, "an age")), (key,)))
        return cls(None, "age", by_age(value, cls.parse))

    @classmethod
    def _by_name(cls, key: str, table: object) -> tuple[str, dict[str, "RateTable"]]:
        example = "{Coleman: 20%, others: 30%}" if key == "by_stock" else "{normal: 5%, dry: 9%}"
        rows = parse_each(as_table(table, example), lambda k, v: (parse_name(k), cls.parse(v)))
        return key.removeprefix("by_"), dict(sorted(rows))

    def lookup(self, context: RateContext) -> Distribution | None:
        """Find the distribution that applies, or None for an age or stock left out."""
        if self.distribution is not None:
            return self.distribution
        if self.varies_by == "year":
            return in_force(self.rows, context.year).lookup(context)
        if self.varies_by == "year_type":
            rows = tuple((name, row.lookup(context)) for name, row in self.rows.items())
            return ByYearType.model_construct(rows=rows) if any(dict(rows).values()) else None
        if self.varies_by == "age":
            row = self.rows.get(context.age)
        else:
            row = self.rows.get(context.stock, self.rows.get(OTHERS))
        return None if row is None else row.lookup(context)

    @cached_property
    def is_zero(self) -> bool:
        """Whether it is 0 for all fish in all years, as a rate that is left out usually is."""
        single = self.distribution
        return single is not None and single.highest() == single.mean() == 0

    def listed(self, varies_by: str) -> set[Any]:
        """Give the ages, years or stocks that are named anywhere in the table."""
        keys = set(self.rows) if self.varies_by == varies_by else set()
        return keys.union(*(row.listed(varies_by) for row in self.rows.values()))

    def at_age(self, age: int, stock: str) -> Iterator[Distribution | None]:
        """Yield every distribution that an age of a stock meets in some year."""
        for year in sorted(self.listed("year")) or [0]:
            yield self.lookup(RateContext(age, year, stock))

    def reaches(self, ages: range, stock: str) -> bool:
        """Say whether the rate is ever above 0 for a stock."""
        return any(d and d.highest() > 0 for age in ages for d in self.at_age(age, stock))

    def written(self) -> object:
        if (one := self.distribution) is None:
            rows = {key: row.written() for key, row in self.rows.items()}
            return rows if self.varies_by == "age" else {f"by_{self.varies_by}": rows}
        if type(one) is Triangular:
            return [one.minimum, one.mode, one.maximum]
        return one.value if type(one) is Fixed else one.settings()


def rates_in(value: object) -> Iterator[RateTable]:
    """Yield every rate that lies anywhere within some part of a scenario."""
    if isinstance(value, RateTable):
        yield value
    elif isinstance(value, BaseModel):
        for field_name in type(value).model_fields:
            yield from rates_in(getattr(value, field_name))
    elif isinstance(value, dict):
        yield from rates_in(tuple(value.values()))
    elif isinstance(value, tuple):
        for part in value:
            yield from rates_in(part)


RATE_SCHEMA = {"type": ["number", "string", "array", "object"]}
Rate = Annotated[RateTable, written_as(RateTable.parse, RATE_SCHEMA, RateTable.written)]
ZERO = RateTable.parse(0)
ONE = RateTable.parse(1)
