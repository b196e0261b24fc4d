"""Any value that may be written {by_year: {...}}."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from salmonsim.core.model import parse_each
from salmonsim.core.tables import by_year, in_force
from salmonsim.core.values import written_as

T = TypeVar("T")


@dataclass(frozen=True)
class ByYear(Generic[T]):
    """Values keyed by the first year in which each holds."""

    values: dict[int, T]

    def written(self) -> object:
        return {"by_year": self.values}


def in_year(value: T | ByYear[T], year: int) -> T:
    return in_force(value.values, year) if isinstance(value, ByYear) else value


def every(value: T | ByYear[T]) -> list[T]:
    return list(value.values.values()) if isinstance(value, ByYear) else [value]


def yearly(parse: Callable[[Any], Any], write: Callable[[Any], Any] = lambda v: v) -> Any:
    """Annotate a field whose value is either the same in all years or a table of years."""

    def read(value: object) -> object:
        if isinstance(value, Mapping) and list(value) == ["by_year"]:
            return ByYear(parse_each(value, lambda _, table: by_year(table, parse))[0])
        return value if isinstance(value, ByYear) else parse(value)

    def written(value: object) -> object:
        if isinstance(value, ByYear):
            return {"by_year": {year: write(entry) for year, entry in value.values.items()}}
        return write(value)

    return written_as(read, {"type": ["string", "array", "object"]}, written)
