"""Kinds of year, such as droughts, that all stocks share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import networkx as nx
import numpy as np

from salmonsim.core.arrays import ROUNDING, Array
from salmonsim.core.errors import InputError, Problem, unknown
from salmonsim.core.model import parse_each
from salmonsim.core.tables import TABLE_SCHEMA, as_table, by_year
from salmonsim.core.values import parse_fraction, parse_name, written_as

_EXAMPLE = "{normal: {drought: 1/8}, drought: {normal: 1/4}}"


@dataclass(frozen=True)
class YearTypes:
    """Either `listed` by year, or a Markov chain with yearly `changes` from type to type."""

    listed: dict[int, str]
    changes: dict[str, dict[str, float]]

    @classmethod
    def parse(cls, value: object) -> "YearTypes":
        if isinstance(value, YearTypes):
            return value
        table = as_table(value, _EXAMPLE)
        if list(table) == ["by_year"]:
            return cls(parse_each(table, lambda _, years: by_year(years, parse_name))[0], {})
        rows = parse_each(table, lambda name, row: (parse_name(name), _chances(name, row, table)))
        chain = cls({}, dict(sorted(rows)))
        possible = nx.from_numpy_array(chain.forward, create_using=nx.DiGraph)
        if not nx.is_strongly_connected(possible):
            raise ValueError("each type must be able to lead to every other, sooner or later")
        return chain

    @cached_property
    def names(self) -> list[str]:
        return sorted({*self.listed.values(), *self.changes})

    @cached_property
    def forward(self) -> Array:
        """The chance of each type (a column) in the year after each type (a row)."""
        moves = np.array([[self.changes[a].get(b, 0.0) for b in self.names] for a in self.names])
        return np.asarray(moves + np.diag(1 - moves.sum(axis=1)))

    @cached_property
    def long_run(self) -> Array:
        """The share of years that are of each type."""
        balance = self.forward.T - np.eye(len(self.names))
        balance[-1] = 1
        return np.linalg.solve(balance, np.eye(len(self.names))[-1])

    @cached_property
    def backward(self) -> Array:
        """The same chances for the year before."""
        return np.asarray(self.forward.T * self.long_run / self.long_run[:, None])

    def written(self) -> object:
        return self.changes or {"by_year": self.listed}


def _chances(name: str, row: object, known: Mapping[str, Any]) -> dict[str, float]:
    def chance(other: str, value: object) -> tuple[str, float]:
        if other == name:
            raise ValueError("give only the chances of changing; the type stays with the rest")
        if other not in known:
            raise InputError(Problem(unknown("year type", other, known)))
        return other, parse_fraction(value)

    chances = dict(sorted(parse_each(as_table(row, "{drought: 1/8}"), chance)))
    if (total := sum(chances.values())) > 1 + ROUNDING:
        raise ValueError(f"the chances of changing add to {100 * total:g}%, more than 100%")
    return chances


AnyYearTypes = Annotated[YearTypes, written_as(YearTypes.parse, TABLE_SCHEMA, YearTypes.written)]
