"""Harvest plans: which fisheries managers cut, and the limits that they cut them to."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from salmonsim.core.errors import Problem
from salmonsim.core.model import Model
from salmonsim.core.tables import parse_shares
from salmonsim.core.values import CV, parse_names, written_as
from salmonsim.estimators.forecasts import AnyForecast, PlainForecast
from salmonsim.fisheries.control import ControlRule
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


def _parse_cap(value: object) -> float | ControlRule:
    if value == ControlRule.type_name or isinstance(value, ControlRule):
        return ControlRule.choose(value)
    if isinstance(value, Mapping):
        return ControlRule.parse({k: v for k, v in value.items() if (k, v) != _RULE})
    return parse_bound(value)


_RULE = ("type", ControlRule.type_name)
_CAP = written_as(
    _parse_cap,
    {"type": ["number", "string", "object"]},
    lambda cap: cap.settings() if isinstance(cap, ControlRule) else cap,
)


class Limit(Bounded):
    """A bound that a plan's projection must meet."""

    at_most: Annotated[float | ControlRule, _CAP] | None = None  # type: ignore[assignment]
    """A number, or for exploitation_rate a control rule, whose cap follows the forecast."""

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        for key, allowed in (("at_least", _FLOORS), ("at_most", _CAPS)):
            if getattr(self, key) is not None and self.quantity not in allowed:
                why = f"cutting effort cannot hold {self.quantity} {key.replace('_', ' ')} this"
                yield Problem(f"{why}; {key} takes: {', '.join(allowed)}", (key,))
        if isinstance(rule := self.at_most, ControlRule):
            if self.quantity is not Measure.EXPLOITATION_RATE:
                yield Problem("a control rule caps only exploitation_rate", ("at_most",))
            for key in ("share", "forecast_cv", "stocks"):
                if getattr(rule, key) != ControlRule.model_fields[key].default:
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
