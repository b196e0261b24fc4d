"""Quotas: filled by the fish that are there first, whereupon the fishery closes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import simpy

from salmonsim.core import limits
from salmonsim.core.arrays import Array, Counts, add_up, divide
from salmonsim.core.draws import Streams
from salmonsim.core.fish import Fate
from salmonsim.entities.cohort import Shoal
from salmonsim.fisheries.control import Quota
from salmonsim.fisheries.mortality import Cause, Odds, of_groups
from salmonsim.sampling.observations import Kind
from salmonsim.simulation.calendar import Calendar, Turn
from salmonsim.simulation.fishing import Waters
from salmonsim.simulation.itinerary import Itinerary
from salmonsim.simulation.legs import Leg

Deaths: TypeAlias = dict[Cause, Counts]

_CLOSING_STEPS = 40
#: How nearly the expected catch must meet a quota: with expected values alone, and with draws.
_TOLERANCES = (1e-10, 1e-3)


@dataclass(eq=False, slots=True)
class Haul:
    """A shoal, and the fisheries that it meets on one leg."""

    shoal: Shoal
    leg: Leg
    waters: Waters


class Quotas:
    """What is left of each quota in one run year. Parts of a leg are given from 0 to 1."""

    def __init__(
        self,
        itinerary: Itinerary,
        year: int,
        calendar: Calendar,
        streams: Streams,
        enter: Callable[[Haul, Deaths, Odds], None],
    ) -> None:
        self.calendar, self.enter = calendar, enter
        self.draws = streams.named("quota", year)
        self.left = {
            name: self.draws.whole(round(fishery.control.fish.at(year)))
            for name, fishery in itinerary.scenario.fisheries.items()
            if isinstance(fishery.control, Quota) and name in itinerary.quotas
        }
        #: The time at which each fishery closed.
        self.closed = {name: np.where(left, np.inf, -np.inf) for name, left in self.left.items()}
        self._waiting: dict[tuple[float, Turn], tuple[simpy.Event, list[Haul]]] = {}

    def lift(self, where: Mapping[str, Array]) -> None:
        for name in self.left.keys() & where.keys():
            self.left[name] = np.where(where[name], limits.FISH, self.left[name])

    def binds(self, waters: Waters) -> bool:
        return not self.left.keys().isdisjoint(waters.pressures)

    def join(self, haul: Haul) -> simpy.Event:
        """Wait for the end of a leg, when all the shoals that shared it are fished together."""
        leg = haul.leg
        turn = Turn.INSTANT if leg.instant else Turn.RIVER
        key = leg.day, Turn.OCEAN_FISHING if leg.kind is Kind.OCEAN else turn
        if key not in self._waiting:
            self._waiting[key] = self.calendar.until(*key), []
            self._waiting[key][0].callbacks.append(lambda _: self._fish(self._waiting.pop(key)[1]))
        event, hauls = self._waiting[key]
        hauls.append(haul)
        return event

    def _fish(self, hauls: list[Haul]) -> None:
        """Fish up to the moment at which a quota is filled, close that fishery, and go on."""
        hauls.sort(key=lambda haul: (haul.shoal.brood.order, haul.leg.place))
        names = sorted(self.left.keys() & {n for haul in hauls for n in haul.waters.pressures})
        start, (first, last) = np.zeros(self.draws.size), hauls[0].leg.days[[0, -1]]
        for spare in range(len(names) + 1, -1, -1):
            running = [name for name in names if self.left[name].any()]
            shut = set(names) - set(running)
            if not (hauls := [haul for haul in hauls if haul.waters.pressures.keys() - shut]):
                return
            stop, filled, odds = self._first_closing(hauls, running if spare else [], start)
            deaths = [
                odds[h.waters].draw(h.shoal.count, h.shoal.brood.clipped, h.shoal.draws)
                for h in hauls
            ]
            for name in running:
                was_open = self.left[name] > 0
                self._hold(name, filled.get(name, False), hauls, deaths, odds)
                closing = was_open & (self.left[name] == 0)
                self.closed[name][closing] = first + (last - first) * stop[closing]
            for haul, own in zip(hauls, deaths, strict=True):
                self.enter(haul, own, odds[haul.waters])
            if (start := stop).min() >= 1:
                return

    def _odds(self, waters: Waters, start: Array, stop: Array) -> Odds:
        quotas = [self.left[name] for name in waters.pressures if name in self.left]
        if not start.any() and stop.min() >= 1 and all(left.all() for left in quotas):
            return waters.odds
        accrued, leg = {}, waters.leg
        for name in waters.pressures:
            if name not in self.left or self.left[name].any():
                end = np.where(self.left[name] > 0, stop, start) if name in self.left else stop
                times = leg.progress[waters.bounds(name), None].clip(start, end)
                accrued[name] = np.interp(times, leg.progress, leg.accrued[name])
        return waters.compete(accrued)

    def _first_closing(
        self, hauls: Sequence[Haul], names: Sequence[str], start: Array
    ) -> tuple[Array, dict[str, Array], dict[Waters, Odds]]:
        """Find when the expected catch first fills a quota, and which quota that is."""
        fish: dict[Waters, Array] = {}
        for haul in hauls:
            count, clipped = haul.shoal.count, haul.shoal.brood.clipped
            fish[haul.waters] = fish.get(haul.waters, 0) + np.array([1 - clipped, clipped]) @ count

        def used(stop: Array) -> tuple[Array, dict[Waters, Odds]]:
            odds = {waters: self._odds(waters, start, stop) for waters in fish}
            parts = np.zeros((len(names), len(start)))
            for row, name in enumerate(names):
                shares = ((w, o.causes.get((name, Fate.LANDED), 0.0)) for w, o in odds.items())
                caught = add_up(((fish[w] * share).sum(axis=0) for w, share in shares), len(start))
                parts[row] = divide(caught, self.left[name])
            return parts, odds

        stop = np.ones_like(start)
        parts, odds = used(stop)
        if not (closes := (parts > 1).any(axis=0)).any():
            return stop, {}, odds
        # The first guess is that the catch comes evenly, and secants then allow for its slowing.
        tolerance = _TOLERANCES[len(start) > 1]
        before, earlier = stop, parts
        stop = np.where(closes, start + (1 - start) / np.maximum(parts.max(axis=0), 1), 1)
        for _ in range(_CLOSING_STEPS):
            parts, odds = used(stop)
            if not (astray := closes & (np.abs(parts.max(axis=0) - 1) > tolerance)).any():
                break
            pace = np.divide(parts - earlier, np.where(stop != before, stop - before, 1))
            ahead = stop + divide(1 - parts, pace, np.where(parts > 1, -1, 1)).min(axis=0)
            ahead = ahead.clip(start + (stop - start) / 4, 1)
            before, earlier, stop = stop, parts, np.where(astray, ahead, stop)
        else:
            stop = before
        first = parts.argmax(axis=0)
        return stop, {name: closes & (first == row) for row, name in enumerate(names)}, odds

    def _hold(
        self,
        name: str,
        filled: Array | bool,
        hauls: Sequence[Haul],
        deaths: Sequence[Deaths],
        odds: dict[Waters, Odds],
    ) -> None:
        """Chance lands a few too many or too few. Put those back, or take them."""
        cause = name, Fate.LANDED
        if not (own := [(h, d) for h, d in zip(hauls, deaths, strict=True) if cause in d]):
            return
        caught = np.concatenate([dead[cause] for _, dead in own])
        short = self.left[name] - caught.sum(axis=0)
        if (short < 0).any():
            caught = caught - self.draws.apportion(caught, np.maximum(-short, 0))
        if (wanted := np.maximum(short, 0) * filled).any():
            alive = [haul.shoal.count - sum(dead.values()) for haul, dead in own]
            chances = (
                of_groups(odds[h.waters].causes[cause], h.shoal.brood.clipped) for h, _ in own
            )
            weights = np.concatenate([a * c for a, c in zip(alive, chances, strict=True)])
            more = self.draws.apportion(weights, wanted)
            caught = caught + np.minimum(more, np.concatenate(alive))
        rows = np.cumsum([len(dead[cause]) for _, dead in own])
        for (_, dead), part in zip(own, np.split(caught, rows[:-1]), strict=True):
            dead[cause] = part
        left = self.left[name] - caught.sum(axis=0)
        self.left[name] = left * (left > 1e-6)
