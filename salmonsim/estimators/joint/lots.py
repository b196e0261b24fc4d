"""Marked fish that the model treats alike, and which of them share their rates of catch.

A hatchery's releases are pooled, so the size of the fit does not depend on how many there are.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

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


#: A stratum's mix of releases is taken as if it had this many more tags, of the whole year's mix.
_STEADYING = 5


def per_tag(sums: Array | float, tags: Array | float, usual: Array) -> tuple[Array, Array]:
    """Give the mean and variance, over a lot's tags in a stratum, of the remainder fish that each
    stands for. The first axis of `sums` and `usual` holds that number and its square."""
    mean, square = (sums + _STEADYING * usual) / (tags + _STEADYING)
    return mean, np.maximum(square - mean**2, 0)


def usual_per_tag(
    counts: Sequence[Mapping[Lot, Array]], remainders: Sequence[Mapping[Remainder, Array]]
) -> dict[Remainder, Array]:
    """Average those two numbers over all of a year's samples."""
    sums: dict[object, Array] = {}
    tables: list[Mapping[Any, Array]] = [*counts, *remainders]
    for own in tables:
        for key, values in own.items():
            add_to(sums, key, values)
    keys = sorted({key for own in remainders for key in own})
    return {key: divide(sums[key], sums[key[0]]) for key in keys}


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

    def remainders(self, sample: Sample) -> dict[Remainder, Array]:
        """Sum over a sample's tags the remainder fish that each stands for, and their square."""
        weights = self.stand_ins.weights
        sums: dict[Remainder, Array] = {}
        for tag, count in sorted(sample.tags.items()):
            if (fish := weights.remainder.get(tag)) is not None:
                key = (self.of(tag), tag not in weights.unclipped)
                add_to(sums, key, np.array([count * fish, count * fish**2]))
        return sums

    def ratio(self, kind: Kind, stock: str, clipped: bool, age: int) -> Ratio:
        own = self.stand_ins
        return Ratio(kind, own.pool(stock, kind), clipped and own.observations.selective, age)

    def natural_ratio(self, kind: Kind, stock: str, age: int) -> Ratio:
        return self.ratio(kind, self.stand_ins.surrogate_of(stock), False, age)
