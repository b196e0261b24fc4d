"""Competing risks: the chance of dying in each of the fisheries that a fish meets in one place.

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
Deaths: TypeAlias = dict[Cause, Counts]

#: Stands for an infinite hazard: exp(-40) is lost beside 1 in double precision.
_CERTAIN = 40.0
#: Stands for 0 in a divisor or a logarithm. It is near the smallest number that a float can hold.
_ALMOST_ZERO = 1e-300


class _Precision(NamedTuple):
    #: The error allowed in dividing deaths among fisheries.
    tolerance: float
    #: Bounds the memory that finer steps take.
    most_substeps: int


#: One set of rates is cheap, and its result may be shown as an exact expected value.
_ONE_SET_OF_RATES = _Precision(tolerance=1e-6, most_substeps=400)
#: Rates that differ between replicates cost that many times as much, and chance hides the error.
_MANY_SETS_OF_RATES = _Precision(tolerance=1e-3, most_substeps=48)


def hazard_of(share: Share) -> Array:
    """Turn the share that something befalls into its instantaneous rate, -ln(1 - share)."""
    return np.asarray(-np.log(np.maximum(1 - share, math.exp(-_CERTAIN))))


@dataclass(frozen=True)
class FishingMortality:
    """What one fishery does to one kind of fish."""

    #: The hazard of being brought to hand, over a full exposure.
    encounters: Array
    #: Deaths for each fish brought to hand; only the kinds that can occur.
    deaths: dict[Fate, Array]
    #: Whether a released fish can be caught again.
    repeat: bool

    @cached_property
    def deaths_per_encounter(self) -> Array:
        return np.asarray(sum(self.deaths.values()))

    @cached_property
    def has_constant_hazard(self) -> bool:
        """Whether the hazard of death stays the same as exposure grows."""
        return self.repeat or bool((self.deaths_per_encounter == 1).all())

    @cached_property
    def has_closed_form(self) -> bool:
        """Whether a fish meets it once, and its gear works alike in every step."""
        return not self.repeat and len(self.deaths_per_encounter) == len(self.encounters) == 1

    @cached_property
    def fate_shares(self) -> dict[Fate, Array]:
        """The share of its deaths that is of each kind."""
        total = self.deaths_per_encounter
        return {fate: divide(deaths, total) for fate, deaths in self.deaths.items()}

    def hazards(self, exposure: Array, substeps: int) -> Array:
        """Give the hazard of death in each step, with every step cut into equal `substeps`."""
        encounters = _cut(self.encounters * np.diff(exposure, axis=0) / substeps, substeps)
        lethal = self.deaths_per_encounter
        if len(lethal) > 1:
            lethal = _cut(lethal, substeps)
        if self.has_constant_hazard:
            # With every fish in hand again and again, any risk at all is certain death.
            endless = self.repeat and self.encounters.max() >= _CERTAIN
            return encounters * (np.maximum(lethal, lethal > 0) if endless else lethal)
        # Only a fish's first encounter counts, so those not yet met grow scarce.
        cumulative = np.cumsum(encounters, axis=0) + self.encounters[0] * exposure[0]
        alive_before = 1 - lethal + lethal * np.exp(-(cumulative - encounters))
        alive_after = 1 - lethal + lethal * np.exp(-cumulative)
        ratio = np.maximum(alive_before, _ALMOST_ZERO) / np.maximum(alive_after, _ALMOST_ZERO)
        return np.asarray(np.log(ratio))


def _cut(steps: Array, substeps: int) -> Array:
    return steps if substeps == 1 else np.repeat(steps, substeps, axis=0)


class FisheryExposure(NamedTuple):
    """A fishery that is open from the step `first` on."""

    fishery: str
    mortality: FishingMortality
    first: int
    #: The part of a full exposure that the fish have had as each step begins, and as the last ends.
    exposure: Array


@dataclass(frozen=True)
class DeathProbabilities:
    """A fish's chance of dying in a period, in all and of each cause."""

    total: Array
    by_cause: dict[Cause, Array]
    #: For each fishery, its first step and the chance of being landed in each step from there.
    landed_by_step: dict[str, tuple[int, Array]]

    @cached_property
    def catch_timing(self) -> dict[str, tuple[slice, Array]]:
        """For each fishery, its steps and the share of its catch that falls in each, on average."""
        timing = {}
        for fishery, (first, landed) in self.landed_by_step.items():
            by_step = landed.sum(axis=(1, 2))
            steps = slice(first, first + len(by_step))
            timing[fishery] = steps, by_step / max(by_step.sum(), _ALMOST_ZERO)
        return timing

    @cached_property
    def _conditional_shares(self) -> list[Array]:
        """For each cause but the last, its share of the deaths that the earlier ones leave."""
        if len(self.by_cause) == 1:
            return []
        shares = np.array(np.broadcast_arrays(*self.by_cause.values()))
        return list(divide(shares, np.cumsum(shares[::-1], axis=0)[::-1])[:-1])

    def draw(self, fish: Counts, clipped: Array, draws: Draws) -> Deaths:
        """Draw the fish of each mark group that die, and then divide them among the causes."""
        dead = draws.binomial(fish, by_mark_group(self.total, clipped))
        parts = []
        for share in self._conditional_shares:
            parts.append(draws.binomial(dead, by_mark_group(share, clipped)))
            dead = dead - parts[-1]
        return dict(zip(self.by_cause, [*parts, dead], strict=True))


def by_mark_group(by_clip: Array, clipped: Array) -> Array:
    """Give each mark group the row for its clip."""
    return by_clip if len(by_clip) == 1 else by_clip[clipped]


def compete(fisheries: Sequence[FisheryExposure]) -> DeathProbabilities:
    """Add the fisheries' hazards in each step, and share out its deaths in proportion."""
    if len(fisheries) == 1 and fisheries[0].mortality.has_closed_form:
        return _alone(fisheries[0])
    hazards, total = _hazards(fisheries, 1)
    substeps = _substeps_needed(fisheries, total) if len(fisheries) > 1 else 1
    if substeps > 1:
        hazards, total = _hazards(fisheries, substeps)
    so_far = np.cumsum(total, axis=0)
    dying_per_hazard = np.exp(total - so_far) * -np.expm1(-total) / np.maximum(total, _ALMOST_ZERO)
    by_cause, landed_by_step = {}, {}
    for (name, mortality, first, _), hazard in zip(fisheries, hazards, strict=True):
        dying = hazard * dying_per_hazard[first * substeps : first * substeps + len(hazard)]
        if substeps > 1:
            dying = dying.reshape(-1, substeps, *dying.shape[1:]).sum(axis=1)
        for fate, share in mortality.fate_shares.items():
            by_step = dying * share
            by_cause[name, fate] = by_step.sum(axis=0)
            if fate is Fate.LANDED:
                landed_by_step[name] = first, by_step
    return DeathProbabilities(-np.expm1(-so_far[-1]), by_cause, landed_by_step)


def _alone(fishery: FisheryExposure) -> DeathProbabilities:
    """Read the deaths straight from the share that has not yet been in hand."""
    name, mortality, first, exposure = fishery
    unmet, lethal = np.exp(-mortality.encounters * exposure), mortality.deaths_per_encounter
    alive_at_start = np.maximum(1 - lethal + lethal * unmet[0], _ALMOST_ZERO)
    handled = (unmet[:-1] - unmet[1:]) / alive_at_start
    dying = np.minimum(handled.sum(axis=0) * lethal[0], 1)
    by_cause = {(name, fate): dying * share[0] for fate, share in mortality.fate_shares.items()}
    landed = handled * mortality.deaths.get(Fate.LANDED, 0.0)
    return DeathProbabilities(dying, by_cause, {name: (first, landed)})


def _hazards(fisheries: Sequence[FisheryExposure], substeps: int) -> tuple[list[Array], Array]:
    """Give each fishery's hazard in its own steps, and their total in every step."""
    hazards = [fishery.mortality.hazards(fishery.exposure, substeps) for fishery in fisheries]
    steps = max(fishery.first + len(fishery.exposure) - 1 for fishery in fisheries)
    clips, replicates = (max(hazard.shape[axis] for hazard in hazards) for axis in (1, 2))
    total = np.zeros((steps * substeps, clips, replicates))
    for fishery, hazard in zip(fisheries, hazards, strict=True):
        start = fishery.first * substeps
        total[start : start + len(hazard)] += hazard
    return hazards, total


def _substeps_needed(fisheries: Sequence[FisheryExposure], total: Array) -> int:
    """Cut steps finer where a hazard changes within one while many fish die."""
    changes = (
        mortality.encounters.max()
        * np.diff(exposure, axis=0).max()
        * np.abs(1 - mortality.deaths_per_encounter).max()
        for _, mortality, _, exposure in fisheries
        if not mortality.has_constant_hazard
    )
    # Two things that change evenly over a step have a covariance of a twelfth of their changes.
    error = max(changes, default=0.0) * min(total.max(), _CERTAIN) / 12
    precision = _MANY_SETS_OF_RATES if total.shape[-1] > 1 else _ONE_SET_OF_RATES
    return min(math.floor(math.sqrt(error / precision.tolerance)) + 1, precision.most_substeps)
