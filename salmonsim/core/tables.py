"""Tables by age, by year and by name."""

import bisect
import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import numpy as np

from salmonsim.core import limits
from salmonsim.core.errors import InputError, Problem, quote
from salmonsim.core.model import parse_each
from salmonsim.core.values import (
    parse_ages,
    parse_count,
    parse_fraction,
    parse_name,
    parse_number,
    parse_range,
    written_as,
)

T = TypeVar("T")

TABLE_SCHEMA: dict[str, Any] = {"type": "object"}
_SERIES_SCHEMA = {"type": ["number", "string", "object"]}
#: Shares typed as 33.33% three times still count as a whole.
_ROUNDING = 1.001e-4


def as_table(table: object, example: str) -> Mapping[Any, Any]:
    if not isinstance(table, Mapping) or not table:
        raise ValueError(f"expected a table such as {example}, not {quote(table)}")
    if len(table) > limits.ENTRIES:
        raise ValueError(f"has {len(table):,} entries; the limit is {limits.ENTRIES:,}")
    return table


def by_age(table: object, parse: Callable[[Any], T]) -> dict[int, T]:
    """Read a table whose keys are ages or ranges of ages."""
    rows = as_table(table, "{2: ..., 3-5: ...}")
    found: dict[int, T] = {}
    for ages, value in parse_each(rows, lambda key, v: (parse_ages(key), parse(v))):
        if twice := set(ages) & set(found):
            raise ValueError(f"age {min(twice)} is given twice")
        found |= dict.fromkeys(ages, value)
    return dict(sorted(found.items()))


def by_year(table: object, parse: Callable[[Any], T]) -> dict[int, T]:
    """Read a table of years, keyed by the first year in which each value holds."""
    rows = parse_each(as_table(table, "{1: ..., 11: ...}"), lambda k, v: (_years(k), parse(v)))
    rows.sort(key=lambda row: row[0].start)
    for (earlier, _), (later, _) in itertools.pairwise(rows):
        if later.start < earlier.stop:
            raise ValueError(f"year {later.start} is given twice")
        if len(earlier) > 1 and later.start > earlier.stop:
            raise ValueError(f"year {earlier.stop} falls between two ranges and has no value")
    return {years.start: value for years, value in rows}


def _years(key: object) -> range:
    if not (years := parse_range(key)):
        raise ValueError(f"{quote(key)} is not a year or a range like 2030-2039")
    return years


def in_force(table: Mapping[int, T], year: int) -> T:
    """Give the value of the latest year listed so far; the first also covers earlier years."""
    starts = list(table)
    return table[starts[max(bisect.bisect_right(starts, year) - 1, 0)]]


def nearest(table: Mapping[int, T], age: int) -> T:
    """Give the value of the listed age that is closest."""
    return table[min(table, key=lambda listed: abs(listed - age))]


def whole(shares: dict[T, float]) -> dict[T, float]:
    """Check that shares add to 100%."""
    if abs((total := math.fsum(shares.values())) - 1) > _ROUNDING:
        raise ValueError(f"the shares add to {100 * total:g}%, not 100%")
    return shares


def parse_shares(table: object) -> dict[str, float]:
    """Read how fish divide among named places; a bare name takes them all."""
    rows = as_table({table: 1} if isinstance(table, str) else table, "{A: 80%, B: 20%}")
    return whole(dict(sorted(parse_each(rows, lambda k, v: (parse_name(k), parse_fraction(v))))))


@dataclass(frozen=True)
class Series:
    """A number that is constant, steps (`by_year`) or changes gradually (`ramp`)."""

    values: dict[int, float]
    ramp: bool = False

    @classmethod
    def parse(cls, value: object, number: Callable[[Any], float] = parse_number) -> "Series":
        if isinstance(value, Series):
            return value
        if not isinstance(value, Mapping):
            return cls({0: number(value)})
        if list(value) not in (["by_year"], ["ramp"]):
            raise InputError(Problem("expected a number, {by_year: {...}} or {ramp: {...}}"))
        [values] = parse_each(value, lambda _, table: by_year(table, number))
        return cls(values, "ramp" in value)

    def at(self, year: int) -> float:
        if self.ramp:
            return float(np.interp(year, list(self.values), list(self.values.values())))
        return in_force(self.values, year)

    def written(self) -> object:
        if len(self.values) == 1:
            return self.at(0)
        return {"ramp" if self.ramp else "by_year": self.values}


def age_table(parse: Callable[[Any], Any], write: Callable[[Any], Any] = lambda v: v) -> Any:
    """Annotate a field that holds a table by age."""
    return written_as(
        lambda table: by_age(table, parse),
        TABLE_SCHEMA,
        lambda table: {age: write(value) for age, value in table.items()},
    )


Shares = Annotated[dict[str, float], written_as(parse_shares, {"type": ["object", "string"]})]
YearlyNumber = Annotated[Series, written_as(Series.parse, _SERIES_SCHEMA, Series.written)]
YearlyCount = Annotated[
    Series, written_as(lambda v: Series.parse(v, parse_count), _SERIES_SCHEMA, Series.written)
]
YearlyFraction = Annotated[
    Series, written_as(lambda v: Series.parse(v, parse_fraction), _SERIES_SCHEMA, Series.written)
]
NO_FISH = Series({0: 0})
