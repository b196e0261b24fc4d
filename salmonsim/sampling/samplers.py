"""How a crew picks the fish that it examines."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, ClassVar, NamedTuple, Protocol, TypeAlias

import numpy as np

from salmonsim.core.arrays import Array, Counts, add_to, add_up, divide
from salmonsim.core.components import ByType, Component
from salmonsim.core.draws import Draws
from salmonsim.core.errors import Problem
from salmonsim.core.fish import MarkGroup, Origin, Tag
from salmonsim.core.values import Fraction, Length
from salmonsim.sampling.aging import Aging, Unmarked, sample_size
from salmonsim.sampling.observations import Sample
from salmonsim.sampling.totals import AnyTotal, Exact


class Lengths(Protocol):
    """The normal distribution of some fishes' lengths, in centimetres."""

    @property
    def mean(self) -> float: ...

    @property
    def sd(self) -> float: ...

    def share_above(self, limit: float) -> float: ...


class FishClass(NamedTuple):
    """The fish of one cohort in a stratum, as they look to a crew."""

    fish: Counts
    age: int
    #: None where the life history gives no lengths.
    size: Lengths | None
    clipped: bool
    tagged: bool


#: Gives the lengths of a kind of fish at an age.
SizeOf: TypeAlias = Callable[[MarkGroup, int], Lengths | None]
#: The examined fish by tag, the clipped and the unclipped ones without a tag, and the fish of
#: which those last are a random sample.
_Taken: TypeAlias = tuple[dict[Tag, Counts], Counts, Counts, Unmarked]


class Sampler(Component, family="sampler"):
    """The survey of a catch, a spawning ground or a hatchery return."""

    default_type = "random"
    #: Whether it can work only where every life history gives lengths.
    needs_lengths: ClassVar[bool] = False

    rate: Fraction
    """The share of the fish that is examined; 0 means no survey."""
    total: AnyTotal = Exact()
    """How the number of fish is estimated."""
    tag_detection: Fraction = 1.0
    """The chance that a tag in an examined fish is found."""
    aging: Aging | None = None
    """Replaces the scenario's `aging` in this survey."""

    @abstractmethod
    def select(self, classes: Sequence[Counts], draws: Draws) -> list[Counts]:
        """Say how many fish are examined from each class.

        The classes are the tag codes, then clipped untagged fish, then unclipped untagged fish.
        """

    def sample(
        self,
        fish: Mapping[MarkGroup, Counts],
        year: int,
        aging: Aging,
        draws: Draws,
        tag_rate: float = 0.0,
        size_of: SizeOf = lambda fish, age: None,
    ) -> Sample:
        """Examine the fish of one stratum. `tag_rate` is the true parentage tag rate."""
        tags, clipped, unclipped, unmarked = self._take(fish, year, size_of, draws)
        aging = self.aging or aging
        aged, aged_natural, genotypes = aging.examine(unmarked, unclipped, year, tag_rate, draws)
        return Sample(
            size=add_up([*tags.values(), clipped, unclipped], draws.size),
            tags=tags,
            clipped_untagged=clipped,
            unclipped_untagged=unclipped,
            aged=aged,
            aged_natural=aged_natural,
            misreading=aging.matrix,
            otolith_miss_rate=aging.otolith_miss_rate.belief,
            genotypes=genotypes,
        )

    def _take(
        self, fish: Mapping[MarkGroup, Counts], year: int, size_of: SizeOf, draws: Draws
    ) -> _Taken:
        tags, clipped, unmarked = self._sort(fish, year, draws)
        unclipped = add_up(unmarked.values(), draws.size)
        taken = self.checked_selection([*tags.values(), clipped, unclipped], draws)
        return dict(zip(tags, taken[:-2], strict=True)), taken[-2], taken[-1], unmarked

    def _sort(
        self, fish: Mapping[MarkGroup, Counts], year: int, draws: Draws
    ) -> tuple[dict[Tag, Counts], Counts, Unmarked]:
        """Sort fish as a crew would: by tag, then the clipped fish, then the unclipped."""
        tags: dict[Tag, Counts] = {}
        clipped: list[Counts] = []
        unmarked: dict[tuple[int, str], Counts] = {}
        for kind, count in sorted(fish.items()):
            if kind.tagged:
                tags[kind.tag] = found = draws.binomial(count, self.tag_detection)
                if self.tag_detection == 1:
                    continue
                count = count - found
            if kind.clipped:
                clipped.append(count)
            else:
                hatchery = kind.stock if kind.origin == Origin.HATCHERY else ""
                add_to(unmarked, (year - kind.brood_year, hatchery), count)
        return tags, add_up(clipped, draws.size), unmarked

    def checked_selection(self, classes: Sequence[Counts], draws: Draws) -> list[Counts]:
        return self._checked(lambda: self.select(classes, draws), classes)

    def _checked(self, pick: Callable[[], list[Counts]], classes: Sequence[Counts]) -> list[Counts]:
        if not self.is_plugin:
            return pick()
        with self.blamed():
            taken, there = np.array(pick()), np.array(classes)
            if taken.shape != there.shape:
                raise self.fault(f"gave counts of shape {taken.shape}, not {there.shape}")
            if not ((taken >= 0) & (taken <= there) & (taken == taken.astype(there.dtype))).all():
                raise self.fault("gave impossible counts: not whole, negative, or above the fish")
        return list(taken.astype(there.dtype))


class RandomSample(Sampler, type="random"):
    """A simple random sample without replacement, of at least ten fish where there are ten."""

    def select(self, classes: Sequence[Counts], draws: Draws) -> list[Counts]:
        size = sample_size(add_up(classes, draws.size), self.rate, draws)
        return draws.subsample(classes, size)


class BiasedSampler(Sampler):
    """A survey in which a fish's age, length or marks change its chance of being examined."""

    @abstractmethod
    def select_fish(self, classes: Sequence[FishClass], draws: Draws) -> list[Counts]:
        """Say how many fish are examined from each class."""

    def select(self, classes: Sequence[Counts], draws: Draws) -> list[Counts]:
        """Pick at random among fish that nothing tells apart."""
        return RandomSample(rate=self.rate).select(classes, draws)

    def _take(
        self, fish: Mapping[MarkGroup, Counts], year: int, size_of: SizeOf, draws: Draws
    ) -> _Taken:
        kinds, classes = sorted(fish), []
        for kind in kinds:
            age = year - kind.brood_year
            size = size_of(kind, age)
            classes.append(FishClass(fish[kind], age, size, kind.clipped, kind.tagged))
        there = [fish_class.fish for fish_class in classes]
        taken = self._checked(lambda: self.select_fish(classes, draws), there) if kinds else []
        tags, clipped, unmarked = self._sort(dict(zip(kinds, taken, strict=True)), year, draws)
        return tags, clipped, add_up(unmarked.values(), draws.size), unmarked


class CarcassSurvey(BiasedSampler, type="carcass"):
    """Examines its share of all the fish, but finds large ones more easily than small ones."""

    needs_lengths = True

    doubles_every: Length
    """A fish that is this much longer than another is twice as likely to be found."""

    def problems(self) -> Iterator[Problem]:
        if self.doubles_every < 5:
            yield Problem("must be at least 5 cm", ("doubles_every",))

    def select_fish(self, classes: Sequence[FishClass], draws: Draws) -> list[Counts]:
        fish = np.array([fish_class.fish for fish_class in classes])
        logs = np.array([self._log_weight(fish_class.size) for fish_class in classes])
        wanted = sample_size(fish.sum(axis=0), self.rate, draws)
        weights = np.exp(np.maximum(logs - logs.max(), -100))
        return list(draws.binomial(fish, _chances(fish, weights, wanted)))

    def _log_weight(self, size: Lengths | None) -> float:
        """Give the log of the mean of 2 ** (length / doubles_every), which is lognormal."""
        if size is None:
            raise self.fault("needs a length at each age in the life history of every stock")
        slope = math.log(2) / self.doubles_every
        return slope * size.mean + (slope * size.sd) ** 2 / 2


def _chances(fish: Counts, weights: Array, wanted: Counts) -> Array:
    """Give chances, by class and replicate, that follow the weights and find `wanted` fish.

    A class whose chance would pass 1 is taken whole, and the others make up the sample.
    """
    whole = np.broadcast_to(wanted >= fish.sum(axis=0), fish.shape)
    while True:
        scale = divide(wanted - (fish * whole).sum(axis=0), weights @ (fish * ~whole))
        chances = np.where(whole, 1.0, np.outer(weights, scale))
        if not (chances > 1).any():
            return chances.clip(min=0)
        whole = chances >= 1


AnySampler = Annotated[Sampler, ByType()]
NO_SURVEY = RandomSample(rate=0)
CENSUS = RandomSample(rate=1)
