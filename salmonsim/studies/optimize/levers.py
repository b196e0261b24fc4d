"""What `optimize` may change, and the design that each choice of values gives."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from salmonsim.core.errors import KeyPath, Problem
from salmonsim.files.source import Source
from salmonsim.scenario.parameters import Substitution
from salmonsim.scenario.scenario import Scenario, varied
from salmonsim.simulation.fieldwork import surveys
from salmonsim.studies.costs import Bill, Work
from salmonsim.studies.settings import Level
from salmonsim.studies.study import Study

#: One level for each lever.
Choice: TypeAlias = tuple[Level, ...]

_PLACED = ("river", "hatcheries", "natural_stocks", "fisheries")


def level_at(value: float) -> Level:
    """Give a level as someone would write it: a whole number, or a percentage to three figures."""
    return Level(f"{100 * value:.3g}%" if value <= 1 else f"{float(f'{value:.3g}'):.12g}")


@dataclass(frozen=True)
class Lever:
    parameter: str
    #: The levels to start from.
    levels: tuple[Level, ...]
    #: The lowest and highest level, where values between the levels may be tried.
    bounds: tuple[Level, Level] | None = None
    #: The one watershed, hatchery or fishery to which it applies.
    place: str = ""

    @property
    def name(self) -> str:
        return f"{self.parameter}: {self.place}" if self.place else self.parameter

    @property
    def extremes(self) -> Sequence[Level]:
        return self.bounds or self.levels

    @property
    def span(self) -> tuple[float, float]:
        """The logs of the bounds. A lever that may be off is, when on, at least 1% of its most."""
        low, high = map(_by_value, self.extremes)
        return math.log(low or high / 100), math.log(high)

    def level_at(self, value: float) -> Level:
        """Give the level for a value, within the bounds."""
        low, high = map(_by_value, self.extremes)
        level = level_at(round(value) if low >= 1 and low % 1 == high % 1 == 0 else value)
        if low < _by_value(level) < high:
            return level
        return self.extremes[_by_value(level) >= high]

    def steps(self, level: Level, reach: float) -> list[Level]:
        """Give the levels below and above, `reach` of the way across the bounds on a log scale."""
        (low, high), here = self.span, math.log(_by_value(level))
        ends = (max(here - reach * (high - low), min(low, here)), here + reach * (high - low))
        return [self.level_at(math.exp(end)) for end in ends]


def family(levers: Sequence[Lever], choice: Choice) -> tuple[Level | None, ...]:
    """Give the levels that cannot be changed by degrees: those that are not numbers, or are 0."""
    pairs = zip(levers, choice, strict=True)
    return tuple(None if lever.bounds and level.value else level for lever, level in pairs)


def _by_value(level: Level) -> float:
    return float(level.value)


@dataclass(frozen=True)
class Levers:
    """A study's factors and search bounds. With `on_grid`, only the factors' levels are tried."""

    study: Study
    on_grid: bool

    @cached_property
    def _offered(self) -> list[Lever]:
        search = {} if self.on_grid else self.study.settings.search
        found = {}
        for name, levels in self.study.factors.items():
            between = not self.on_grid and all(
                isinstance(v.value, float) and v.value >= 0 for v in levels
            )
            ends = (min(levels, key=_by_value), max(levels, key=_by_value)) if between else None
            found[name] = Lever(name, levels, ends if len(levels) > 1 else None)
        for name, bounds in search.items():
            if bounds:
                ends = (level_at(bounds.lowest), level_at(bounds.highest))
                own = (v for v in self.study.factors.get(name, ()) if isinstance(v.value, float))
                inside = [v for v in own if bounds.lowest <= _by_value(v) <= bounds.highest]
                found[name] = Lever(name, tuple(inside) or ends, ends)
        return list(found.values())

    def _uses(self, source: Source) -> tuple[dict[str, Any], dict[KeyPath, str]]:
        substitution = Substitution(source.data.get("parameters") or {})
        return substitution.apply(source.data), substitution.uses

    def _split(self, lever: Lever) -> list[Lever]:
        """Give a lever for each place, if the study asks for that."""
        bounds = self.study.settings.search.get(lever.parameter)
        if self.on_grid or not bounds or not bounds.by_place:
            return [lever]
        _, uses = self._uses(varied(self.study.base, {lever.parameter: lever.levels[0].written}))
        paths = [path for path, name in uses.items() if name == lever.parameter]
        if not (places := sorted({str(path[1]) for path in paths if path[0] in _PLACED})):
            why = f"no watershed, hatchery or fishery has ${lever.parameter} among its own settings"
            self.study.refuse([Problem(why, ("search", lever.parameter, "by_place"))])
        return [Lever(lever.parameter, lever.levels, lever.bounds, place) for place in places]

    def source(self, chosen: Mapping[Lever, Level]) -> Source:
        """Write out the scenario with some levers set, and all else as the study has it."""
        values = {lever.parameter: level.written for lever, level in chosen.items()}
        own = self.study.base.data.get("parameters") or {}
        by_place = {lever.parameter for lever in chosen if lever.place}
        # A place whose lever is held keeps the scenario's own value.
        values |= {name: self._own(name, own) for name in by_place}
        places = {name: self.study.source.place_of(("search", name)) for name in values}
        source = varied(self.study.base, values, places)
        if not by_place:
            return source
        placed = {(v.parameter, v.place): level.written for v, level in chosen.items() if v.place}
        data, uses = copy.deepcopy(self._uses(source))
        for path, name in uses.items():
            if path[0] in _PLACED and (name, path[1]) in placed:
                entries: Any = data
                for key in path[:-1]:
                    entries = entries[key]
                entries[path[-1]] = placed[name, str(path[1])]
        # Every value is now written in its place, so the parameters would only mislead.
        data.pop("parameters", None)
        return Source(data, source.places)

    def _own(self, name: str, parameters: Mapping[str, Any]) -> Any:
        return Substitution(parameters).apply(f"${name}")

    def plan(self, chosen: Mapping[Lever, Level]) -> Bill:
        """Price a design with no simulation, as if every stratum held a thousand tagged fish."""
        scenario = Scenario.from_source(self.source(chosen))
        effort = [
            1000
            * s.sampler.rate
            * np.array([1, 1, aging.rate, aging.rate * aging.otoliths, aging.genotyping_rate])
            for s in surveys(scenario)
            for aging in [s.sampler.aging or s.aging]
        ]
        return Bill.of(scenario, np.array(effort), self.study.settings.prices)

    @cached_property
    def _changes(self) -> dict[Lever, list[list[Work]]]:
        """Give, for each lever, the versions of each line of work that it changes."""
        found = {}
        for lever in (part for offered in self._offered for part in self._split(offered)):
            bills = [self.plan({lever: level}) for level in lever.extremes]
            lines: dict[object, list[Work]] = {}
            for line in (line for bill in bills for line in bill.lines):
                lines.setdefault(line.key, []).append(line)
            found[lever] = [
                own
                for own in lines.values()
                if own[0].plan is not None
                and (len(own) < len(bills) or any(line.plan != own[0].plan for line in own))
            ]
        return found

    @cached_property
    def free(self) -> list[Lever]:
        """The levers that are searched, and those that the study sets to one level."""
        return [
            lever
            for lever, changed in self._changes.items()
            if len(lever.extremes) == 1 or any(_has_price(lines) for lines in changed)
        ]

    def notes(self) -> Iterator[str]:
        held = [lever.name for lever in self._changes if lever not in self.free]
        if held:
            yield f"Held at the scenario's own value, for want of a price: {', '.join(held)}."
        for name, lines in self._changed_by_parameter().items():
            if unpriced := sorted({own[0].item for own in lines if not _has_price(own)}):
                yield f"{name} also changes work that has no price: {', '.join(unpriced)}."
            if all(len({line.cost for line in own}) == 1 < len(own) for own in lines):
                yield f"{name} has no price of its own, so it costs only the extra tags and scales."

    def _changed_by_parameter(self) -> dict[str, list[list[Work]]]:
        changed: dict[str, list[list[Work]]] = {}
        for lever in (lever for lever in self.free if self._changes[lever]):
            changed.setdefault(lever.parameter, []).extend(self._changes[lever])
        return changed

    def cheapest(self) -> Choice:
        def cost(lever: Lever, level: Level) -> float:
            bill = self.plan({lever: level})
            return math.inf if any(line.beyond_prices for line in bill.lines) else bill.total

        options = ((lever, (*lever.extremes, *lever.levels)) for lever in self.free)
        return tuple(min(own, key=partial(cost, lever)) for lever, own in options)


def _has_price(lines: Sequence[Work]) -> bool:
    return any(line.beyond_prices or not math.isnan(line.cost) for line in lines)
