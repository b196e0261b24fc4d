"""Quotas: filled by the fish that are there first, whereupon the fishery closes.

Times within a period are given as its progress, from 0 to 1, and differ between replicates.
"""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np
import simpy

from salmonsim.core import limits
from salmonsim.core.arrays import Array, add_up, divide
from salmonsim.core.clock import Clock, Priority
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Fate
from salmonsim.fisheries.exposure import ExposedFish, OpenFisheries
from salmonsim.fisheries.mortality import DeathProbabilities, Deaths, by_mark_group
from salmonsim.sampling.observations import Kind

_Probabilities: TypeAlias = dict[OpenFisheries, DeathProbabilities]

#: How nearly the expected catch must meet a quota. One replicate may be shown as an exact expected
#: value; among many, chance hides a larger error, and `_meet_exactly` removes it.
_TOLERANCE_FOR_ONE, _TOLERANCE_FOR_MANY = 1e-10, 1e-3
#: Secants need far fewer, so this only ends a search that cannot settle.
_MOST_SECANT_STEPS = 40
#: A step of the search keeps this much of the time since the start, lest it overshoot to nothing.
_LEAST_KEPT = 1 / 4
#: With expected values, a quota with fewer fish than this left is full but for rounding.
_FULL_WITHIN = 1e-6


class Quotas:
    """What is left of each quota in one run year."""

    def __init__(self, quotas: Mapping[str, float], clock: Clock, draws: Draws) -> None:
        self.clock, self.draws = clock, draws
        self.left = {name: draws.whole(round(fish)) for name, fish in quotas.items()}
        #: The day on which each fishery closed: infinite while it is open, or if it never opens.
        self.closed = {name: np.where(left, np.inf, -np.inf) for name, left in self.left.items()}
        self._waiting: dict[tuple[float, Priority], tuple[simpy.Event, list[ExposedFish]]] = {}

    def lift(self, replicates: Mapping[str, Array]) -> None:
        """Set some fisheries' quotas aside, in some replicates."""
        for name in self.left.keys() & replicates.keys():
            self.left[name] = np.where(replicates[name], limits.FISH, self.left[name])

    def count_catch_of(self, exposed: ExposedFish) -> bool:
        """Say whether some fish meet a fishery that has a quota."""
        fisheries = exposed.fisheries.mortality
        return exposed.period.under_quota and not self.left.keys().isdisjoint(fisheries)

    def share_with_other_cohorts(self, all_exposed: Sequence[ExposedFish]) -> simpy.Event:
        """Give the end of a period, when all the fish that were there for it are fished at once."""
        period = all_exposed[0].period
        if period.kind is Kind.OCEAN:
            moment = period.end, Priority.OCEAN_FISHING
        else:
            moment = period.end, Priority.INSTANT_FISHING if period.instant else Priority.RIVER
        if moment not in self._waiting:
            event = self.clock.until(*moment)
            event.callbacks.append(lambda _: self._fish(self._waiting.pop(moment)[1]))
            self._waiting[moment] = event, []
        event, waiting = self._waiting[moment]
        waiting.extend(all_exposed)
        return event

    def _fish(self, all_exposed: list[ExposedFish]) -> None:
        """Fish up to the moment at which a quota is filled, close that fishery, and go on."""
        all_exposed.sort(key=lambda exposed: (exposed.fish.brood.key, exposed.period.place))
        met = {name for exposed in all_exposed for name in exposed.fisheries.mortality}
        names, period = sorted(self.left.keys() & met), all_exposed[0].period
        start = np.zeros(self.draws.size)
        # Each round closes a fishery or ends the period. The last runs to its end, come what may.
        for rounds_left in range(len(names) + 1, -1, -1):
            running = [name for name in names if self.left[name].any()]
            closed = set(names) - set(running)
            all_exposed = [e for e in all_exposed if e.fisheries.mortality.keys() - closed]
            if not all_exposed:
                return
            watched = running if rounds_left else []
            stop, filled, probabilities = self._first_closing(all_exposed, watched, start)
            deaths = [e.draw_deaths(probabilities[e.fisheries]) for e in all_exposed]
            for name in running:
                was_open = self.left[name] > 0
                self._meet_exactly(
                    name, filled.get(name, False), all_exposed, deaths, probabilities
                )
                closing = was_open & (self.left[name] == 0)
                days = period.start + (period.end - period.start) * stop[closing]
                self.closed[name][closing] = days
            for exposed, dead in zip(all_exposed, deaths, strict=True):
                exposed.kill(dead, probabilities[exposed.fisheries])
            start = stop
            if start.min() >= 1:
                return

    def _between(self, fisheries: OpenFisheries, start: Array, stop: Array) -> DeathProbabilities:
        """Give the chances of death in a part of a period, without the fisheries that are shut."""
        quotas = [self.left[name] for name in fisheries.mortality if name in self.left]
        if not start.any() and stop.min() >= 1 and all(left.all() for left in quotas):
            return fisheries.probabilities
        exposure, period = {}, fisheries.period
        for name in fisheries.mortality:
            if name not in self.left or self.left[name].any():
                end = np.where(self.left[name] > 0, stop, start) if name in self.left else stop
                times = period.progress[fisheries.bounds(name), None].clip(start, end)
                exposure[name] = np.interp(times, period.progress, period.exposure[name])
        return fisheries.compete(exposure)

    def _first_closing(
        self, all_exposed: Sequence[ExposedFish], names: Sequence[str], start: Array
    ) -> tuple[Array, dict[str, Array], _Probabilities]:
        """Find when the expected catch first fills a quota, which that is, and the chances."""
        by_clip: dict[OpenFisheries, Array] = {}
        for exposed in all_exposed:
            count, clipped = exposed.fish.count, exposed.fish.clipped
            others = by_clip.get(exposed.fisheries, 0)
            by_clip[exposed.fisheries] = others + np.array([1 - clipped, clipped]) @ count

        def quota_used(stop: Array) -> tuple[Array, _Probabilities]:
            chances = {fisheries: self._between(fisheries, start, stop) for fisheries in by_clip}
            used = np.zeros((len(names), len(start)))
            for row, name in enumerate(names):
                catches = (
                    (fish * chances[fisheries].by_cause.get((name, Fate.LANDED), 0.0)).sum(axis=0)
                    for fisheries, fish in by_clip.items()
                )
                used[row] = divide(add_up(catches, len(start)), self.left[name])
            return used, chances

        stop = np.ones_like(start)
        used, probabilities = quota_used(stop)
        closes = (used > 1).any(axis=0)
        if not closes.any():
            return stop, {}, probabilities
        # The first guess is that the catch comes evenly, and secants then allow for its slowing.
        tolerance = _TOLERANCE_FOR_MANY if len(start) > 1 else _TOLERANCE_FOR_ONE
        last_stop, last_used = stop, used
        stop = np.where(closes, start + (1 - start) / np.maximum(used.max(axis=0), 1), 1)
        for _ in range(_MOST_SECANT_STEPS):
            used, probabilities = quota_used(stop)
            unsettled = closes & (np.abs(used.max(axis=0) - 1) > tolerance)
            if not unsettled.any():
                break
            slope = np.divide(used - last_used, np.where(stop != last_stop, stop - last_stop, 1))
            guess = stop + divide(1 - used, slope, np.where(used > 1, -1, 1)).min(axis=0)
            guess = guess.clip(start + (stop - start) * _LEAST_KEPT, 1)
            last_stop, last_used, stop = stop, used, np.where(unsettled, guess, stop)
        else:
            stop = last_stop
        first = used.argmax(axis=0)
        filled = {name: closes & (first == row) for row, name in enumerate(names)}
        return stop, filled, probabilities

    def _meet_exactly(
        self,
        name: str,
        filled: Array | bool,
        all_exposed: Sequence[ExposedFish],
        deaths: Sequence[Deaths],
        probabilities: _Probabilities,
    ) -> None:
        """Chance lands a few too many or too few. Put those back, or take them."""
        cause = name, Fate.LANDED
        fished = [(e, dead) for e, dead in zip(all_exposed, deaths, strict=True) if cause in dead]
        if not fished:
            return
        caught = np.concatenate([dead[cause] for _, dead in fished])
        short = self.left[name] - caught.sum(axis=0)
        if (short < 0).any():
            caught = caught - self.draws.apportion(caught, np.maximum(-short, 0))
        wanted = np.maximum(short, 0) * filled
        if wanted.any():
            alive, weights = [], []
            for exposed, dead in fished:
                chance = probabilities[exposed.fisheries].by_cause[cause]
                alive.append(exposed.fish.count - sum(dead.values()))
                weights.append(alive[-1] * by_mark_group(chance, exposed.fish.clipped))
            more = self.draws.apportion(np.concatenate(weights), wanted)
            caught = caught + np.minimum(more, np.concatenate(alive))
        last_rows = np.cumsum([len(dead[cause]) for _, dead in fished])
        for (_, dead), landed in zip(fished, np.split(caught, last_rows[:-1]), strict=True):
            dead[cause] = landed
        left = self.left[name] - caught.sum(axis=0)
        self.left[name] = left * (left > _FULL_WITHIN)
