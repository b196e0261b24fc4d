"""How a rate varies from one year to the next."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Protocol

import numpy as np

from salmonsim.core.arrays import Array, Share
from salmonsim.core.components import ByType, Component
from salmonsim.core.errors import Problem
from salmonsim.core.overrides import overrides
from salmonsim.core.values import Fraction, parse_fraction

#: Enough midpoints to give the mean of any rising function from 0 to 1 within 0.0001.
_EVEN_QUANTILES = (np.arange(10_000) + 0.5) / 10_000


class YearConditions(Protocol):
    """How good or bad one year is, for each kind of rate."""

    def at_quantile(self, distribution: "Distribution", kind: str, stock: str) -> Share:
        """Read a distribution at this year's quantile."""

    def year_types(self, kind: str) -> Mapping[str, Share]:
        """Give 1 for this year's type and 0 for the others; or, if unknown, each one's chance."""


class Distribution(Component, family="rate distribution"):
    """A rate from 0 to 1, read each year at a quantile that stocks share."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # A built-in parent's closed forms do not describe a class that has another `at`.
        if "at" in vars(cls):
            for method in ("in_conditions", "mean", "typical", "highest"):
                if method not in vars(cls) and not overrides(cls, method):
                    setattr(cls, method, getattr(Distribution, method))

    @abstractmethod
    def at(self, quantile: Array) -> Share:
        """Give the rate at each replicate's quantile."""

    def in_conditions(self, conditions: YearConditions, kind: str, stock: str) -> Share:
        """Give the rate in one year."""
        return conditions.at_quantile(self, kind, stock)

    def checked_at(self, quantile: Array | None) -> Share:
        """Give the rate at each quantile, or for None the mean, and hold a plug-in to 0 to 1."""
        if quantile is None:
            return self.checked_share("mean")
        return self.checked_share("at", quantile)

    def mean(self) -> float:
        return float(np.mean(self.at(_EVEN_QUANTILES)))

    def typical(self) -> float:
        """Give the value that an analyst would assume."""
        return self.mean()

    def highest(self) -> float:
        return float(np.max(self.at(np.ones(1))))

    @classmethod
    def shorthand(cls, value: object) -> dict[str, Any]:
        if not isinstance(value, list | tuple):
            return {"type": "fixed", "value": parse_fraction(value)}
        if len(value) != 3:
            raise ValueError(f"expected [minimum, mode, maximum], not {len(value)} values")
        return {"type": "triangular", "minimum": value[0], "mode": value[1], "maximum": value[2]}


class Fixed(Distribution, type="fixed"):
    """The same rate in every year."""

    value: Fraction

    def at(self, quantile: Array) -> Share:
        return self.value

    def in_conditions(self, conditions: YearConditions, kind: str, stock: str) -> Share:
        return self.value

    def mean(self) -> float:
        return self.value

    def highest(self) -> float:
        return self.value


class Triangular(Distribution, type="triangular"):
    """A rate between two bounds, most often near its mode. Any of the three may coincide."""

    minimum: Fraction
    mode: Fraction
    maximum: Fraction

    def problems(self) -> Iterator[Problem]:
        low, mode, high = (f"{100 * v:g}%" for v in (self.minimum, self.mode, self.maximum))
        if self.minimum > self.mode:
            yield Problem(f"the minimum, {low}, is above the mode, {mode}")
        if self.mode > self.maximum:
            yield Problem(f"the mode, {mode}, is above the maximum, {high}")

    def at(self, quantile: Array) -> Share:
        width, rise = self.maximum - self.minimum, self.mode - self.minimum
        if width == 0:
            return self.mode
        below = self.minimum + np.sqrt(quantile * (width * rise))
        above = self.maximum - np.sqrt((1 - quantile) * (width * (width - rise)))
        rates: Array = np.where(quantile * width < rise, below, above)
        return rates.clip(self.minimum, self.maximum, out=rates)

    def mean(self) -> float:
        if self.minimum == self.maximum:
            return self.mode
        return (self.minimum + self.mode + self.maximum) / 3

    def typical(self) -> float:
        return self.mode


AnyDistribution = Annotated[Distribution, ByType()]
