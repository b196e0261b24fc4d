"""Otoliths and genotypes, which show that an unclipped fish came from a hatchery.

Both miss some hatchery fish. If x are found at a rate r, then x(1 - r)/r more are hidden among
the fish that showed nothing, and the rest of those are natural.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array, Counts, Share, add_up, divide
from salmonsim.estimators.expansion import Brood, parentage_rates
from salmonsim.sampling.observations import Genotypes, Observations, Sample

OTOLITHS, PARENTAGE = METHODS = ("otoliths", "parentage")


def by_age(counts: Mapping[int, Counts], ages: range, size: int) -> Array:
    """Stack counts so that they are indexed by age, youngest first, and replicate."""
    table = np.zeros((len(ages), size))
    for age, count in counts.items():
        table[age - ages.start] = count
    return table


def never_negative(fish: Array) -> Array:
    """Raise each age to 0, and shrink the others to match, since their sum must not grow."""
    positive = np.maximum(fish, 0)
    kept = positive * divide(np.maximum(fish.sum(axis=0), 0), positive.sum(axis=0))
    return np.where(np.isnan(fish), np.nan, kept)


@dataclass(frozen=True)
class Reading:
    """A subsample of unmarked fish whose origin was looked for. Tables are by age and replicate."""

    method: str
    size: Array
    #: The fish that showed no hatchery origin, and those of them whose scales were read.
    blank: Array
    blank_aged: Array
    #: The hatchery fish that did show, and those inferred to be among the blank ones.
    shown: Array
    missed: Array
    #: How far one standard error of the believed rate moves `missed`.
    doubt: Array
    #: The broods that it can find; None for all.
    broods: Collection[Brood] | None = None

    def finds(self, brood: Brood) -> bool:
        return self.broods is None or brood in self.broods

    def variance(self, share: Array, unmarked: Array) -> Array:
        """Give the variance with which it finds the natural `share` of a sample's unmarked fish."""
        odds = divide(self.missed.sum(axis=0), self.shown.sum(axis=0))
        unread = np.maximum(1 - divide(self.size, unmarked), 0)
        return divide((1 - share) * (unread * share + odds), self.size)

    def pick(self, at: Array) -> "Reading":
        tables = (self.size, self.blank, self.blank_aged, self.shown, self.missed, self.doubt)
        size, blank, aged, shown, missed, doubt = (table[..., at] for table in tables)
        return Reading(self.method, size, blank, aged, shown, missed, doubt, self.broods)


def natural_share(readings: Collection[Reading]) -> Array:
    """Give the natural share of some subsamples, kept off 0 and 1 so that it has a variance."""
    natural = sum(np.maximum(own.blank - own.missed.sum(axis=0), 0) for own in readings)
    return np.asarray((natural + 0.5) / (sum(own.size for own in readings) + 1))


def readings(
    sample: Sample, observations: Observations, year: int, methods: Collection[str]
) -> Iterator[Reading]:
    if OTOLITHS in methods and sample.aged_natural is not None:
        yield _otoliths(sample, observations.ages)
    if PARENTAGE in methods and sample.genotypes and parentage_rates(observations):
        yield _parentage(sample.genotypes, observations, year)


def _otoliths(sample: Sample, ages: range) -> Reading:
    size, (miss, error) = len(sample.size), sample.otolith_miss_rate
    aged, blank = by_age(sample.aged, ages, size), by_age(sample.aged_natural or {}, ages, size)
    shown = aged - blank
    inferred = (shown * miss / (1 - miss), shown * error / (1 - miss) ** 2)
    return Reading(OTOLITHS, aged.sum(axis=0), blank.sum(axis=0), blank, shown, *inferred)


def _parentage(genotypes: Genotypes, observations: Observations, year: int) -> Reading:
    ages, size, rates = observations.ages, len(genotypes.size), parentage_rates(observations)
    shown, missed, doubt = np.zeros((3, len(ages), size))
    for brood, fish in genotypes.assigned.items():
        row, rate = year - brood[1] - ages.start, rates[brood]
        shown[row] += fish
        missed[row] += fish * (1 - rate) / rate
        doubt[row] += fish * observations.parentage[brood].standard_error / rate**2
    aged = by_age(genotypes.unassigned_aged, ages, size)
    return Reading(
        PARENTAGE, genotypes.size, genotypes.unassigned, aged, shown, missed, doubt, rates.keys()
    )


def assigned_fish(sample: Sample, brood: Brood, rate: Share) -> Array:
    """Estimate how many of a sample's unclipped, untagged fish are of one hatchery brood."""
    if not (genotypes := sample.genotypes) or brood not in genotypes.assigned:
        return add_up((), len(sample.size))
    return divide(sample.unclipped_untagged * genotypes.assigned[brood], genotypes.size * rate)
