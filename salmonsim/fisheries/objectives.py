"""What managers want of a year: a quantity, summed over stocks or fisheries, with a bound."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from enum import StrEnum
from typing import Annotated, Any, Self

from salmonsim.core import limits
from salmonsim.core.errors import Problem, quote, refuse, unknown
from salmonsim.core.model import Model
from salmonsim.core.values import (
    SCALAR_SCHEMA,
    Names,
    parse_count,
    parse_number,
    parse_range,
    whole_number,
    written_as,
)


class Measure(StrEnum):
    """The quantities that describe what happened to the fish and the fisheries."""

    LANDED = "landed"
    INCIDENTAL_DEATHS = "incidental_deaths"
    ESCAPEMENT = "escapement"
    EXPLOITATION_RATE = "exploitation_rate"
    SPAWNERS = "spawners"
    NATURAL_ORIGIN_SPAWNERS = "natural_origin_spawners"
    HATCHERY_ORIGIN_SPAWNERS = "hatchery_origin_spawners"
    PHOS = "phos"
    JUVENILES = "juveniles"
    SHAKER = "shaker"
    SUBLEGAL = "sublegal"
    DROP_OFF = "drop_off"
    DAYS_OPEN = "days_open"
    RELEASE = "release"
    PNOB = "pnob"
    PNI = "pni"
    FITNESS = "fitness"

    @classmethod
    def parse(cls, value: object) -> "Measure":
        if (name := str(value).strip().lower()) not in set(cls):
            raise ValueError(unknown("quantity", value, map(str, cls)))
        return cls(name)


OF_STOCKS = (
    Measure.LANDED,
    Measure.INCIDENTAL_DEATHS,
    Measure.ESCAPEMENT,
    Measure.EXPLOITATION_RATE,
)
OF_NATURAL_STOCKS = (
    *(Measure.SPAWNERS, Measure.NATURAL_ORIGIN_SPAWNERS, Measure.HATCHERY_ORIGIN_SPAWNERS),
    *(Measure.PHOS, Measure.JUVENILES, Measure.PNI, Measure.FITNESS),
)
OF_HATCHERIES = (Measure.RELEASE, Measure.PNOB)
OF_FISHERIES = (
    *(Measure.LANDED, Measure.SHAKER, Measure.SUBLEGAL, Measure.DROP_OFF),
    *(Measure.INCIDENTAL_DEATHS, Measure.EXPLOITATION_RATE, Measure.DAYS_OPEN),
)
#: These run from 0 to 1. The others count fish or days.
SHARES = (Measure.EXPLOITATION_RATE, Measure.PHOS, Measure.PNOB, Measure.PNI, Measure.FITNESS)


def parse_bound(value: object) -> float:
    with suppress(ValueError):
        return float(parse_count(value))
    return parse_number(value)


def _parse_years(value: object) -> range:
    if not (years := parse_range(value)):
        raise ValueError(f"{quote(value)} is not a year or a range like 21-30")
    return years


Bound = Annotated[float, written_as(parse_bound, SCALAR_SCHEMA)]
_Span = Annotated[int, written_as(whole_number(1, limits.YEARS), SCALAR_SCHEMA)]
_Years = Annotated[range, written_as(_parse_years, SCALAR_SCHEMA, lambda y: f"{y[0]}-{y[-1]}")]


class Bounded(Model):
    """What objectives and the limits of a harvest plan have in common."""

    quantity: Annotated[Measure, written_as(Measure.parse, {"enum": [*map(str, Measure)]}, str)]
    stocks: Names = ()
    """The stocks that are added together; by default, all that have the quantity."""
    fisheries: Names = ()
    """The fisheries that are added together; by default, all."""
    at_least: Bound | None = None
    at_most: Bound | None = None

    @classmethod
    def _build(cls, data: Mapping[str, Any], handler: Callable[[Any], Self]) -> Self:
        model = super()._build(data, handler)
        refuse(model._wrong_kinds(data))
        return model

    def _wrong_kinds(self, written: Mapping[str, Any]) -> Iterator[Problem]:
        for key, bound in (("at_least", self.at_least), ("at_most", self.at_most)):
            if not isinstance(bound, float):
                continue
            if self.quantity in SHARES and bound > 1:
                hint = f"; did you mean {bound:g}%?" if bound <= 100 else ""
                yield Problem(f"{self.quantity} is a share from 0% to 100%{hint}", (key,))
            elif self.quantity not in SHARES and ("%" in str(written[key]) or 0 < bound < 1):
                yield Problem(
                    f"{self.quantity} is a count, not a share like {written[key]}", (key,)
                )

    def problems(self) -> Iterator[Problem]:
        if self.at_least is None and self.at_most is None:
            yield Problem("needs a bound: at_least or at_most")
        if self.fisheries and self.quantity not in OF_FISHERIES:
            yield Problem(f"a fishery has no {self.quantity}; name only stocks", ("fisheries",))
        if self.stocks and self.quantity is Measure.DAYS_OPEN:
            yield Problem("a stock has no days_open; name only fisheries", ("stocks",))


class Objective(Bounded):
    """Scored by the share of years that meet it."""

    years: _Years | None = None
    """The run years that count, such as 21-30; by default, all."""
    mean_of: _Span = 1
    """Holds the geometric mean of so many years running to the bound."""
    failures_running: _Span | None = None
    """Scores the share of replicates that never fail so many years running."""

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            yield Problem("is above at_most, so that it can never be met", ("at_least",))
