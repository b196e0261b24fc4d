"""Marked fish that the model treats alike, and which of them share their rates of catch.

A hatchery's releases are pooled, so the size of the fit does not depend on how many there are.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, add_to, divide
from salmonsim.core.fish import Group, Tag
from salmonsim.estimators.origins import assigned_fish
from salmonsim.estimators.stand_ins import StandIns
from salmonsim.sampling.observations import Kind, Sample


class Ratio(NamedTuple):
    """Names an unknown: the catch of one kind of fishery for each fish that gets past it."""

    kind: Kind
    pool: str
    clipped: bool
    age: int


class Lot(NamedTuple):
    """One stock's marked fish of one age that fisheries treat alike."""

    stock: str
    clipped: bool
    #: Whether they are taken to be caught as natural fish are.
    shares_rates: bool
    #: Whether they are unclipped, untagged fish that are known by their parents.
    by_genes: bool
    age: int

    @property
    def kin(self) -> tuple[object, ...]:
        """Names the lots of every age that go to the same places."""
        return self[:-1]


#: A lot, and whether the remainder that its tags stand for is clipped.
Remainder = tuple[Lot, bool]


class PerTag(NamedTuple):
    """The mean and variance, over a lot's tags, of the remainder fish that each stands for."""

    mean: Array
    variance: Array


@dataclass(frozen=True)
class Lots:
    """Sorts one run year's marks into lots."""

    stand_ins: StandIns

    def of(self, tag: Tag) -> Lot:
        own = self.stand_ins
        shares = own.sharing != "surrogates" or tag in own.tags(tag.stock, tag.brood_year)
        return Lot(
            tag.stock, tag.group is not Group.STEALTH, shares, False, own.year - tag.brood_year
        )

    def count(self, sample: Sample) -> dict[Lot, Array]:
        counts: dict[Lot, Array] = {}
        for tag, count in sorted(sample.tags.items()):
            add_to(counts, self.of(tag), count)
        own = self.stand_ins
        for brood, rate in own.weights.by_parentage.items() if sample.genotypes else ():
            lot = Lot(brood[0], False, own.by_genes(*brood), True, own.year - brood[1])
            if sample.genotypes and brood in sample.genotypes.assigned:
                counts[lot] = assigned_fish(sample, brood, rate)
        return counts

    def _weighted(self, sample: Sample) -> Iterator[tuple[Remainder, Array, Array | float]]:
        weights = self.stand_ins.weights
        for tag, count in sorted(sample.tags.items()):
            if (per_tag := weights.remainder.get(tag)) is not None:
                yield (self.of(tag), tag not in weights.unclipped), count, per_tag

    def remainders(self, sample: Sample) -> dict[Remainder, Array]:
        """Give the untagged hatchery fish that a sample's tags imply in it."""
        fish: dict[Remainder, Array] = {}
        for key, count, per_tag in self._weighted(sample):
            add_to(fish, key, count * per_tag)
        return fish

    def per_tag(
        self, samples: Sequence[Sample], counts: Sequence[Mapping[Lot, Array]]
    ) -> dict[Remainder, PerTag]:
        tags: dict[Lot, Array] = {}
        sums: dict[Remainder, Array] = {}
        for sample, own in zip(samples, counts, strict=True):
            for lot, count in own.items():
                add_to(tags, lot, count)
            for key, count, per_tag in self._weighted(sample):
                add_to(sums, key, np.array([count * per_tag, count * per_tag**2]))
        moments = {key: divide(own, tags[key[0]]) for key, own in sums.items()}
        return {key: PerTag(m, np.maximum(s - m**2, 0)) for key, (m, s) in moments.items()}

    def ratio(self, kind: Kind, stock: str, clipped: bool, age: int) -> Ratio:
        own = self.stand_ins
        return Ratio(kind, own.pool(stock, kind), clipped and own.observations.selective, age)

    def natural_ratio(self, kind: Kind, stock: str, age: int) -> Ratio:
        return self.ratio(kind, self.stand_ins.surrogate_of(stock), False, age)
