"""The chance of dying in the fisheries that a fish meets in one place.

Time is cut into steps. Arrays have the axes step, clip (unclipped, clipped) and replicate, and an
axis along which nothing varies has length 1.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, divide
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Fate

#: A fishery, and the way in which it kills.
Cause: TypeAlias = tuple[str, Fate]

#: Stands for an infinite hazard: exp(-40) is lost beside 1 in double precision.
_CERTAIN = 40.0
_TINY = 1e-300
#: The error allowed in dividing deaths among fisheries: with one set of rates, and with many.
_TOLERANCES = (1e-6, 1e-3)
_MOST_PARTS = (400, 48)


def hazard_of(share: Share) -> Array:
    return np.asarray(-np.log(np.maximum(1 - share, math.exp(-_CERTAIN))))


@dataclass(frozen=True)
class Pressure:
    """What one fishery does to one kind of fish."""

    #: The hazard of being brought to hand, over a full exposure.
    encounters: Array
    #: Deaths for each fish brought to hand; only the kinds that can occur.
    deaths: dict[Fate, Array]
    repeat: bool

    @cached_property
    def deadliness(self) -> Array:
        return np.asarray(sum(self.deaths.values()))

    @cached_property
    def steady(self) -> bool:
        """Whether the hazard of death stays the same as exposure accrues."""
        return self.repeat or bool((self.deadliness == 1).all())

    @cached_property
    def plain(self) -> bool:
        """Whether a fish meets it once, and its gear works alike in every step."""
        return not self.repeat and len(self.deadliness) == len(self.encounters) == 1

    @cached_property
    def split(self) -> dict[Fate, Array]:
        return {fate: divide(share, self.deadliness) for fate, share in self.deaths.items()}

    def hazards(self, accrued: Array, parts: int) -> Array:
        """Give the hazard of death in each step, with every step cut into equal `parts`."""
        met = _cut(self.encounters * np.diff(accrued, axis=0) / parts, parts)
        deadliness = _cut(self.deadliness, parts) if len(self.deadliness) > 1 else self.deadliness
        if self.steady:
            # With every fish in hand again and again, any deadliness at all is certain death.
            endless = self.repeat and self.encounters.max() >= _CERTAIN
            return met * (np.maximum(deadliness, deadliness > 0) if endless else deadliness)
        # Only a fish's first encounter counts, so those not yet met grow scarce.
        after = np.cumsum(met, axis=0) + self.encounters[0] * accrued[0]
        first, last = (1 - deadliness + deadliness * np.exp(-a) for a in (after - met, after))
        return np.asarray(np.log(np.maximum(first, _TINY) / np.maximum(last, _TINY)))


def _cut(steps: Array, parts: int) -> Array:
    return steps if parts == 1 else np.repeat(steps, parts, axis=0)


class Meeting(NamedTuple):
    """A fishery that is open from the step `first` on."""

    fishery: str
    pressure: Pressure
    first: int
    #: The part of a full exposure that the fish have had as each step begins, and as the last ends.
    accrued: Array


@dataclass(frozen=True)
class Odds:
    """The share of a shoal that dies, and the shares that die of each cause."""

    dying: Array
    causes: dict[Cause, Array]
    #: For each fishery, its first step and the share that it lands in each step from there.
    landings: dict[str, tuple[int, Array]]

    @cached_property
    def timing(self) -> dict[str, tuple[slice, Array]]:
        """For each fishery, its steps and the share of its catch that falls in each, on average."""
        sums = {n: (first, own.sum(axis=(1, 2))) for n, (first, own) in self.landings.items()}
        return {n: (slice(at, at + len(s)), s / max(s.sum(), _TINY)) for n, (at, s) in sums.items()}

    @cached_property
    def _in_turn(self) -> list[Array]:
        """For each cause but the last, its share of the deaths that the earlier ones leave."""
        shares = np.array(np.broadcast_arrays(*self.causes.values()))
        return list(divide(shares, np.cumsum(shares[::-1], axis=0)[::-1])[:-1])

    def draw(self, fish: Counts, clipped: Array, draws: Draws) -> dict[Cause, Counts]:
        """Give the deaths of each cause among groups of fish."""
        dead = draws.binomial(fish, of_groups(self.dying, clipped))
        parts = []
        for share in self._in_turn if len(self.causes) > 1 else ():
            parts.append(draws.binomial(dead, of_groups(share, clipped)))
            dead = dead - parts[-1]
        return dict(zip(self.causes, [*parts, dead], strict=True))


def of_groups(share: Array, clipped: Array) -> Array:
    return share if len(share) == 1 else share[clipped]


def compete(meetings: Sequence[Meeting]) -> Odds:
    """Add the fisheries' hazards in each step, and share out its deaths in proportion."""
    if len(meetings) == 1 and meetings[0].pressure.plain:
        return _alone(meetings[0])
    parts = 1
    hazards, total = _hazards(meetings, parts)
    if len(meetings) > 1 and (parts := _parts_needed(meetings, total)) > 1:
        hazards, total = _hazards(meetings, parts)
    so_far = np.cumsum(total, axis=0)
    dying_per_hazard = np.exp(total - so_far) * -np.expm1(-total) / np.maximum(total, _TINY)
    causes, landings = {}, {}
    for (name, pressure, first, _), hazard in zip(meetings, hazards, strict=True):
        dying = hazard * dying_per_hazard[first * parts : first * parts + len(hazard)]
        if parts > 1:
            dying = dying.reshape(-1, parts, *dying.shape[1:]).sum(axis=1)
        for fate, share in pressure.split.items():
            by_step = dying * share
            causes[name, fate] = by_step.sum(axis=0)
            if fate is Fate.LANDED:
                landings[name] = first, by_step
    return Odds(-np.expm1(-so_far[-1]), causes, landings)


def _alone(meeting: Meeting) -> Odds:
    """Read the deaths straight from the share that has not yet been in hand."""
    name, pressure, first, accrued = meeting
    unmet, deadliness = np.exp(-pressure.encounters * accrued), pressure.deadliness
    handled = (unmet[:-1] - unmet[1:]) / np.maximum(1 - deadliness + deadliness * unmet[0], _TINY)
    dying = np.minimum(handled.sum(axis=0) * deadliness[0], 1)
    causes = {(name, fate): dying * share[0] for fate, share in pressure.split.items()}
    return Odds(dying, causes, {name: (first, handled * pressure.deaths.get(Fate.LANDED, 0.0))})


def _hazards(meetings: Sequence[Meeting], parts: int) -> tuple[list[Array], Array]:
    hazards = [meeting.pressure.hazards(meeting.accrued, parts) for meeting in meetings]
    steps = max(meeting.first + len(meeting.accrued) - 1 for meeting in meetings)
    total = np.zeros((steps * parts, *(max(h.shape[axis] for h in hazards) for axis in (1, 2))))
    for meeting, hazard in zip(meetings, hazards, strict=True):
        total[meeting.first * parts : meeting.first * parts + len(hazard)] += hazard
    return hazards, total


def _parts_needed(meetings: Sequence[Meeting], total: Array) -> int:
    """Cut steps finer where a hazard changes within one while many fish die."""
    bends = (
        m.pressure.encounters.max()
        * np.diff(m.accrued, axis=0).max()
        * np.abs(1 - m.pressure.deadliness).max()
        for m in meetings
        if not m.pressure.steady
    )
    error = max(bends, default=0.0) * min(total.max(), _CERTAIN) / 12
    many = int(total.shape[-1] > 1)
    return min(math.floor(math.sqrt(error / _TOLERANCES[many])) + 1, _MOST_PARTS[many])
