"""Forecasts of next year's fish, made from a programme's own estimates and never from the truth."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Annotated, ClassVar

import numpy as np

from salmonsim.core import limits
from salmonsim.core.arrays import Array, add_up, divide
from salmonsim.core.components import ByType, Component
from salmonsim.core.values import CV, SCALAR_SCHEMA, Name, parse_signed, whole_number, written_as
from salmonsim.estimators.estimates import ALL, Estimates, Quantity
from salmonsim.sampling.observations import Kind, Observations, Stratum


def _parse_bias(value: object) -> float:
    bias = parse_signed(value)
    if bias <= -1 or (bias > 1 and "%" not in str(value)):
        raise ValueError(f"{value} is not a bias such as 14% or -10%")
    return bias


_Bias = Annotated[float, written_as(_parse_bias, SCALAR_SCHEMA, lambda b: f"{b * 100:.12g}%")]
_Years = Annotated[int, written_as(whole_number(1, limits.YEARS), SCALAR_SCHEMA)]


class Outlook(Component, family="forecast"):
    """How a harvest plan foresees the year."""

    default_type = "plain"

    cv: CV = 0.0
    """The lognormal error of the plain forecast, which serves while there are no estimates."""
    bias: _Bias = 0.0
    """The share by which the plain forecast is too high, on average."""

    @property
    def closed_loop_forecast(self) -> "Forecast | None":
        """The forecast that is made from earlier years' estimates, if it is such a one."""
        return None


class PlainForecast(Outlook, type="plain"):
    """The true number of fish, times an error. The simulation makes this one itself."""


class Forecast(Outlook):
    """A forecast from the estimates of earlier years."""

    #: Whether it forecasts fish of the youngest age too.
    counts_youngest: ClassVar[bool] = True

    estimator: Name = "moments"
    years: _Years = 3
    """The years of estimates that it needs. Until there are so many, the plain forecast serves."""

    @property
    def closed_loop_forecast(self) -> "Forecast":
        return self

    @abstractmethod
    def predict(
        self, estimates: Mapping[int, Estimates], observations: Observations, year: int
    ) -> Mapping[str, Array]:
        """Give each stock's production in `year`, from the years before it. NaN is unknown."""

    def memory(self) -> int:
        """Give the number of past years that `predict` looks at."""
        return limits.YEARS

    def checked(
        self, estimates: Mapping[int, Estimates], observations: Observations, year: int
    ) -> dict[str, Array]:
        with self.blamed():
            given = self.predict(estimates, observations, year)
            if strange := set(given) - {*observations.hatcheries, *observations.surrogates}:
                raise self.fault(f"gave a forecast for {min(strange)!r}, which is no stock")
            fish = {
                s: np.broadcast_to(n, observations.size).astype(float) for s, n in given.items()
            }
            if any((np.isinf(run) | (run < 0)).any() for run in fish.values()):
                raise self.fault("gave a negative or infinite number of fish; use NaN for unknown")
        return fish


def _production(estimates: Sequence[Estimates], stock: str) -> Array:
    return np.array([one[stock, Quantity.PRODUCTION] for one in estimates])


class RecentMean(Forecast, type="recent_mean"):
    """The mean of the latest estimates. A year with no estimate is left out."""

    def memory(self) -> int:
        return self.years

    def predict(
        self, estimates: Mapping[int, Estimates], observations: Observations, year: int
    ) -> Mapping[str, Array]:
        latest = [estimates[past] for past in range(year - self.years, year)]
        stocks = (*observations.hatcheries, *observations.surrogates)
        runs = {stock: _production(latest, stock) for stock in stocks}
        return {
            stock: divide(np.nansum(run, axis=0), np.isfinite(run).sum(axis=0), np.nan)
            for stock, run in runs.items()
        }


class Siblings(Forecast, type="siblings"):
    """Regresses each year's older fish on the basin's youngest spawners of the year before.

    The line goes through the origin, and is fitted for each stock to the latest pairs of years.
    """

    counts_youngest = False

    years: _Years = 5
    """The years of estimates to which the line is fitted, and that it needs."""

    def memory(self) -> int:
        return max(self.years, 2)

    def predict(
        self, estimates: Mapping[int, Estimates], observations: Observations, year: int
    ) -> Mapping[str, Array]:
        past = sorted(estimates)
        jacks = np.array([_youngest_spawners(observations, one) for one in past])
        later = [estimates[one] for one in past[1:]]
        stocks = (*observations.hatcheries, *observations.surrogates)
        if not later:
            return {}
        older = 1 - divide(jacks[1:], _production(later, ALL), np.nan).clip(max=1)
        forecasts = {}
        for stock in stocks:
            products = _production(later, stock) * older * jacks[:-1]
            squares = np.where(np.isnan(products), 0, jacks[:-1] ** 2).sum(axis=0)
            forecasts[stock] = divide(np.nansum(products, axis=0), squares, np.nan) * jacks[-1]
        return forecasts


def _youngest_spawners(observations: Observations, year: int) -> Array:
    strata = (s for s in observations.years[year] if s.kind in (Kind.SPAWNING, Kind.HATCHERY))
    return add_up((_youngest(s, year, observations.ages[0]) for s in strata), observations.size)


def _youngest(stratum: Stratum, year: int, age: int) -> Array:
    """Age tagged fish by their tags, and the others as the fish of their kind that were aged."""
    if (sample := stratum.sample) is None:
        return np.zeros(len(stratum.total))
    size = len(sample.size)
    young = add_up((n for tag, n in sample.tags.items() if year - tag.brood_year == age), size)
    by_tags = divide(young, add_up(sample.tags.values(), size))
    aged = add_up(sample.aged.values(), size)
    by_scales = np.where(aged > 0, divide(sample.aged.get(age, 0.0), aged), by_tags)
    untagged = sample.clipped_untagged * by_tags + sample.unclipped_untagged * by_scales
    return np.asarray(stratum.expansion * (young + untagged))


AnyForecast = Annotated[Outlook, ByType()]
