"""Rules that hold a fishery below its rate."""

from collections.abc import Collection, Iterator
from typing import Annotated, Protocol

import numpy as np

from salmonsim.core import limits
from salmonsim.core.arrays import Array, Share, divide
from salmonsim.core.components import ByType, Component
from salmonsim.core.errors import Problem
from salmonsim.core.tables import YearlyCount
from salmonsim.core.values import CV, Age, Count, Fraction, Names


class Preseason(Protocol):
    """What managers can foresee before the season."""

    @property
    def year(self) -> int: ...

    def escapement(
        self, stocks: Collection[str] = (), youngest_age: int = 0, cv: float = 0.0
    ) -> Array:
        """Forecast the escapement with no fishing, with a lognormal error of the given `cv`."""


class HarvestControl(Component, family="harvest control"):
    """How managers limit a fishery: by a quota, by a cap on exploitation, or by both."""

    default_type = "rate"

    def quota(self, year: int) -> float | None:
        """Give the fish that may be landed in a run year, or None for no limit."""
        return None

    def forecast(self, preseason: Preseason) -> Array:
        """Give the number of fish on which the cap depends."""
        return preseason.escapement()

    def allowed(self, forecast: Array) -> Share:
        """Give the highest exploitation rate for all the fisheries that keep to this control."""
        return 1.0

    def allowed_here(self, forecast: Array) -> Share:
        """Give this fishery's part of it."""
        return self.allowed(forecast)

    @property
    def sets_quota(self) -> bool:
        return type(self).quota is not HarvestControl.quota

    @property
    def caps_exploitation(self) -> bool:
        return (
            type(self).allowed is not HarvestControl.allowed
            or type(self).allowed_here is not HarvestControl.allowed_here
        )

    @property
    def limits_fishing(self) -> bool:
        return self.sets_quota or self.caps_exploitation

    def checked_quota(self, year: int) -> float | None:
        with self.blamed():
            fish = self.quota(year)
            if fish is not None and not 0 <= fish <= limits.FISH:
                raise self.fault(f"gave a quota outside 0 to {limits.FISH:,}; use None for none")
        return fish

    def checked_forecast(self, preseason: Preseason) -> Array:
        with self.blamed():
            forecast = np.asarray(self.forecast(preseason), dtype=float)
            if not (np.isfinite(forecast) & (forecast >= 0)).all():
                raise self.fault("gave a forecast that is negative or not a number")
        return forecast


class FixedRate(HarvestControl, type="rate"):
    """No limit: the fishery runs at its rate for the whole season."""


class Quota(HarvestControl, type="quota"):
    """The fishery runs at its rate until it has landed so many fish, from all cohorts together."""

    fish: YearlyCount

    def quota(self, year: int) -> float | None:
        return self.fish.at(year)


class ControlRule(HarvestControl, type="control_rule"):
    """Caps exploitation by a forecast. The defaults are those for Sacramento fall Chinook."""

    share: Fraction = 1.0
    """This fishery's part of the allowed mortality, where several keep to one rule."""
    forecast_cv: CV = 0.0
    """The error of the forecast of spawners absent fishing."""
    stocks: Names = ()
    """The stocks in the forecast; by default, all of this basin."""
    youngest_age: Age = 3
    """Younger fish are left out of the forecast."""
    low_rates: tuple[tuple[Count, Fraction], ...] = (
        (45_750, 0.10),
        (91_500, 0.10),
        (106_750, 0.25),
    )
    """Pairs of forecast and rate, joined by straight lines from (0, 0)."""
    escapement_goal: Count = 122_000
    """Any surplus over this may be taken."""
    highest_rate: Fraction = 0.70

    def problems(self) -> Iterator[Problem]:
        forecasts = [forecast for forecast, _ in self.low_rates]
        if forecasts != sorted(set(forecasts)):
            yield Problem("the forecasts must rise from one pair to the next", ("low_rates",))

    def forecast(self, preseason: Preseason) -> Array:
        return preseason.escapement(self.stocks, self.youngest_age, self.forecast_cv)

    def allowed(self, forecast: Array) -> Array:
        forecasts, rates = zip((0, 0.0), *self.low_rates, strict=True)
        surplus = divide(forecast - self.escapement_goal, forecast)
        rate: Array = np.maximum(np.interp(forecast, forecasts, rates), surplus)
        return rate.clip(max=self.highest_rate)

    def allowed_here(self, forecast: Array) -> Array:
        """Give this fishery's part, such that shares adding to 1 compound to the allowed rate."""
        return np.asarray(1 - (1 - self.allowed(forecast)) ** self.share)


AnyHarvestControl = Annotated[HarvestControl, ByType()]
