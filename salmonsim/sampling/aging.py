"""Reading ages from scales, and origins from otoliths and genotypes."""

from collections.abc import Iterator, Mapping
from typing import Annotated, TypeAlias, TypeVar

import numpy as np

from salmonsim.core.arrays import Counts, add_to, add_up
from salmonsim.core.draws import Draws
from salmonsim.core.errors import Problem
from salmonsim.core.model import Model
from salmonsim.core.tables import age_table, by_age, whole
from salmonsim.core.values import Fraction, parse_fraction
from salmonsim.sampling.beliefs import BelievedRate
from salmonsim.sampling.observations import Genotypes

K = TypeVar("K", tuple[int, str], tuple[int, bool])

#: A crew takes at least this many fish where there are so many.
SMALLEST_SAMPLE = 10

#: Unclipped, untagged fish by age and hatchery. Fish born in a river have the hatchery "".
Unmarked: TypeAlias = Mapping[tuple[int, str], Counts]
ByAge: TypeAlias = dict[int, Counts]
Misreading = Annotated[
    dict[int, dict[int, float]], age_table(lambda row: whole(by_age(row, parse_fraction)))
]


def sample_size(total: Counts, rate: float, draws: Draws) -> Counts:
    size: Counts = np.maximum(draws.whole(rate * total), np.minimum(total, SMALLEST_SAMPLE))
    return size


class Aging(Model):
    """The subsamples of unclipped, untagged fish whose scales, otoliths or genes are read."""

    rate: Fraction = 1.0
    """The share of the sampled unclipped, untagged fish that is aged."""
    read_as: Misreading | None = None
    """For each true age, the shares read as each age. An age left out is read correctly."""
    misreading: bool = True
    """Set to false to ignore `read_as`."""
    otoliths: bool = False
    """Whether the aged fish are also checked for a hatchery's thermal mark."""
    otolith_miss_rate: BelievedRate = BelievedRate(actual=0)
    """The share of thermal marks that the readers miss."""
    genotyping_rate: Fraction = 0.0
    """The share of the sampled unclipped, untagged fish that is genotyped to find its parents."""
    genotype_failure: Fraction = 0.0
    """The share of those fish that gives no genotype, as a rotten carcass may not."""

    def problems(self) -> Iterator[Problem]:
        if self.otolith_miss_rate.belief.rate == 1:
            yield Problem("must be below 100%, or otoliths tell nothing", ("otolith_miss_rate",))

    @property
    def matrix(self) -> dict[int, dict[int, float]] | None:
        return self.read_as if self.misreading else None

    def examine(
        self, unmarked: Unmarked, sampled: Counts, year: int, tag_rate: float, draws: Draws
    ) -> tuple[ByAge, ByAge | None, Genotypes | None]:
        """Give the aged fish, those of them with no otolith mark, and the genotypes.

        A random subsample of a random sample is a random sample, so `unmarked` may hold all the
        fish from which the `sampled` ones were taken at random.
        """
        if not self.genotyping_rate:
            return *self._read(unmarked, sampled, draws), None
        # Scales and genotypes must come from the same fish, or they would tell too much.
        in_hand = _subsample(unmarked, sampled, draws)
        read = self._read(in_hand, sampled, draws)
        return *read, self._genotype(in_hand, sampled, year, tag_rate, draws)

    def _read(
        self, unmarked: Unmarked, sampled: Counts, draws: Draws
    ) -> tuple[ByAge, ByAge | None]:
        classes: dict[tuple[int, bool], Counts] = {}
        for (age, hatchery), fish in unmarked.items() if self.rate else ():
            add_to(classes, (age, self.otoliths and not hatchery), fish)
        taken = _subsample(classes, sample_size(sampled, self.rate, draws), draws)
        aged: ByAge = {}
        aged_natural: ByAge = {}
        miss_rate = self.otolith_miss_rate.actual if self.otoliths else 0.0
        for (age, natural), fish in taken.items():
            for read, count in self._scales(age, fish, draws):
                add_to(aged, read, count)
                if natural or miss_rate:
                    add_to(aged_natural, read, draws.binomial(count, 1 if natural else miss_rate))
        return aged, aged_natural if self.otoliths else None

    def _scales(self, age: int, fish: Counts, draws: Draws) -> Iterator[tuple[int, Counts]]:
        row = (self.matrix or {}).get(age, {age: 1.0})
        return zip(row, draws.split(fish, list(row.values())), strict=True)

    def _genotype(
        self, in_hand: Unmarked, sampled: Counts, year: int, tag_rate: float, draws: Draws
    ) -> Genotypes:
        size = sample_size(sampled, self.genotyping_rate, draws)
        failed = draws.binomial(size, self.genotype_failure)
        assigned: dict[tuple[str, int], Counts] = {}
        unassigned: ByAge = {}
        for (age, hatchery), fish in _subsample(in_hand, size - failed, draws).items():
            if hatchery and tag_rate:
                assigned[hatchery, year - age] = found = draws.binomial(fish, tag_rate)
                fish = fish - found
            add_to(unassigned, age, fish)
        # An assigned fish's age is known from its parents, so only the others need their scales.
        aged: ByAge = {}
        for age, fish in unassigned.items() if self.rate else ():
            for read, count in self._scales(age, fish, draws):
                add_to(aged, read, count)
        return Genotypes(assigned, add_up(unassigned.values(), draws.size), failed, aged)


def _subsample(classes: Mapping[K, Counts], size: Counts, draws: Draws) -> dict[K, Counts]:
    keys = sorted(classes)
    fish = [classes[key] for key in keys]
    taken = draws.subsample(fish, np.minimum(size, add_up(fish, draws.size)))
    return dict(zip(keys, taken, strict=True))
