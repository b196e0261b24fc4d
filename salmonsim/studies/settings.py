"""The keys of a study file."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from salmonsim.core.errors import InputError, Problem, quote, refuse, unknown
from salmonsim.core.model import Model
from salmonsim.core.values import Name, Positive, parse_count, parse_name, parse_signed, written_as
from salmonsim.estimators.estimates import Quantity
from salmonsim.scenario.description import FORMAT, Format, Replicates, Seed, Years
from salmonsim.studies.prices import Prices


@dataclass(frozen=True, eq=False)
class Level:
    """One value of a factor."""

    #: As the scenario is given it.
    written: Any

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Level) and self.value == other.value

    def __hash__(self) -> int:
        return hash(self.value)

    @property
    def label(self) -> str:
        """As a report shows it."""
        return str(self.written).replace("'", "")

    @cached_property
    def value(self) -> float | str:
        """As a result file holds it: a decimal number wherever it is one."""
        for parse in (parse_signed, parse_count):
            with suppress(ValueError):
                return float(parse(self.written))
        return self.label.lower() if self.label.lower() in ("true", "false") else self.label


def parse_levels(value: object) -> tuple[Level, ...] | None:
    if value is None:
        return None
    if value in ("", []):
        raise ValueError("has no levels; list them, as in [10%, 20%]")
    if not isinstance(value, list):
        raise ValueError(f"expected a list of levels such as [10%, 20%], not {quote(value)}")
    if any(re.fullmatch(r"0\d\d", str(level)) for level in value):
        raise ValueError("inside [ ], write numbers without commas")
    first: dict[object, Level] = {}
    found = []
    for position, level in enumerate(map(Level, value)):
        if (same := first.setdefault(level.value, level)) is not level:
            found.append(Problem(f"{level.label} repeats the level {same.label}", (position,)))
    refuse(found)
    return tuple(first.values())


def _parse_list(value: object) -> tuple[str, ...]:
    names = value if isinstance(value, list | tuple) else [value]
    if not names:
        raise ValueError("names nothing")
    return tuple(dict.fromkeys(map(parse_name, names)))


def _parse_quantity(value: object) -> str:
    if value not in list(Quantity):
        raise InputError(unknown("quantity", value, map(str, Quantity)))
    return str(value)


Levels = Annotated[
    tuple[Level, ...] | None, written_as(parse_levels, {"type": "array", "minItems": 1})
]
OrderedNames = Annotated[tuple[str, ...], written_as(_parse_list, {"type": ["string", "array"]})]


class Bounds(Model):
    """The values that `optimize` may give a parameter."""

    lowest: Positive
    highest: Positive
    by_place: bool = False
    """Whether each watershed, hatchery or fishery that uses it gets a value of its own."""

    def problems(self) -> Iterator[Problem]:
        if self.highest <= self.lowest:
            yield Problem("must be above lowest", ("highest",))


class Yardstick(Model):
    """A design outside the factorial, against which the others are measured."""

    description: str = ""
    """What it stands for and what it assumes, for the report."""
    parameters: dict[str, Any] = {}
    """Its own values of the scenario's parameters. A factor left out takes its first level."""
    estimators: OrderedNames | None = None
    """Those that are scored on its samples; by default, the study's."""
    priced: bool = True
    """False for an ideal that no money could buy."""


class StudySettings(Model):
    """A scenario, the factors to cross, and prices."""

    format: Format = FORMAT
    name: Name = "Study"
    description: str = ""
    scenario: str
    """A bundled scenario, or the path of one from this file's folder."""
    parameters: dict[str, Any] = {}
    """Values of the scenario's parameters, or its alternative, that hold in every design."""
    factors: dict[str, Levels] = {}
    """The levels of each parameter to cross. `alternative` and `years` can be factors too."""
    yardsticks: dict[Name, Yardstick | None] = {}
    """Named designs to compare the others with, which stay out of the analysis of the factors."""
    estimators: OrderedNames = ("moments",)
    """Each is tried on the same samples. With no surveys, or with `none`, nothing is estimated."""
    stocks: OrderedNames | None = None
    """The stocks whose scores are analysed; by default, All natural."""
    quantity: Annotated[str, written_as(_parse_quantity, {"enum": [*map(str, Quantity)]})] = (
        "production"
    )
    """The quantity whose scores are analysed."""
    replicates: Replicates | None = None
    years: Years | None = None
    seed: Seed | None = None
    prices: Prices = Prices()
    search: dict[str, Bounds | None] = {}
    """Bounds for `optimize`, beside or in place of the factors' lowest and highest levels."""
