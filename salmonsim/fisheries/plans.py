"""Harvest plans: which fisheries managers cut, and the limits that they cut them to."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import BaseModel

from salmonsim.core.arrays import Share
from salmonsim.core.errors import Problem
from salmonsim.core.model import Model
from salmonsim.core.tables import parse_shares
from salmonsim.core.values import CV, parse_names, written_as
from salmonsim.estimators.forecasts import AnyForecast, PlainForecast
from salmonsim.fisheries.control import ControlRule, HarvestControl, Preseason
from salmonsim.fisheries.objectives import Bounded, Measure, parse_bound

#: What less fishing raises, and what it lowers.
_FLOORS = (
    *(Measure.SPAWNERS, Measure.NATURAL_ORIGIN_SPAWNERS, Measure.HATCHERY_ORIGIN_SPAWNERS),
    Measure.ESCAPEMENT,
)
_CAPS = (
    *(Measure.EXPLOITATION_RATE, Measure.LANDED, Measure.INCIDENTAL_DEATHS),
    *(Measure.SHAKER, Measure.SUBLEGAL, Measure.DROP_OFF),
)


def _parse_cap(value: object) -> float | HarvestControl:
    """Read a number, or a harvest control, which is the control rule unless it names a type."""
    if isinstance(value, Mapping):
        return HarvestControl.choose({"type": ControlRule.type_name, **value})
    if isinstance(value, BaseModel) or (isinstance(value, str) and value in HarvestControl.types()):
        return HarvestControl.choose(value)
    return parse_bound(value)


_CAP = written_as(
    _parse_cap,
    {"type": ["number", "string", "object"]},
    lambda cap: cap if isinstance(cap, float) else cap.settings(),
)


class Limit(Bounded):
    """A bound that a plan's projection must meet."""

    at_most: Annotated[float | HarvestControl, _CAP] | None = None  # type: ignore[assignment]
    """A number, or for exploitation_rate a control rule, whose cap follows the forecast."""

    @property
    def rule(self) -> HarvestControl | None:
        """The control whose cap it follows, if its bound is not a plain number."""
        return None if isinstance(self.at_most, float) else self.at_most

    def bound(self, preseason: Preseason) -> Share:
        """Give this year's floor or cap."""
        if rule := self.rule:
            return rule.checked_share("allowed", rule.checked_forecast(preseason))
        return self.at_most if isinstance(self.at_most, float) else self.at_least or 0.0

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        for key, allowed in (("at_least", _FLOORS), ("at_most", _CAPS)):
            if getattr(self, key) is not None and self.quantity not in allowed:
                why = f"cutting effort cannot hold {self.quantity} {key.replace('_', ' ')} this"
                yield Problem(f"{why}; {key} takes: {', '.join(allowed)}", (key,))
        if rule := self.rule:
            if rule.sets_quota or not rule.caps_exploitation:
                why = f"takes a number or a control that caps exploitation, not {rule.type_name}"
                yield Problem(why, ("at_most",))
            if self.quantity is not Measure.EXPLOITATION_RATE:
                yield Problem("a control rule caps only exploitation_rate", ("at_most",))
            for key in ("share", "forecast_cv", "stocks"):
                default = ControlRule.model_fields[key].default
                if getattr(rule, key, default) != default:
                    why = "does nothing here; a plan has its own shares, forecast and stocks"
                    yield Problem(why, ("at_most", key))


def _parse_fisheries(value: object) -> dict[str, float] | tuple[str, ...]:
    return parse_shares(value) if isinstance(value, Mapping) else parse_names(value)


class HarvestPlan(Model):
    """Before each season, managers project the year and cut effort until every limit holds."""

    fisheries: Annotated[
        dict[str, float] | tuple[str, ...],
        written_as(_parse_fisheries, {"type": ["object", "array", "string"]}),
    ]
    """A list of fisheries that are all cut alike, or each one's share of their catch."""
    limits: tuple[Limit, ...]
    forecast: AnyForecast = PlainForecast()
    implementation_cv: CV = 0.0
    """How far the effort that is fished strays from the effort that was planned."""

    @property
    def stocks(self) -> list[str]:
        """The stocks that its limits guard; none, which means all, if any limit names none."""
        named = {stock for limit in self.limits for stock in limit.stocks}
        return sorted(named) if all(limit.stocks for limit in self.limits) else []

    def problems(self) -> Iterator[Problem]:
        for key in ("fisheries", "limits"):
            if not getattr(self, key):
                yield Problem("is empty, so that the plan does nothing", (key,))
