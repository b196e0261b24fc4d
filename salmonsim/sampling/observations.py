"""Everything that people could know. Estimators get this and nothing else.

Each count is a vector: one value for each simulated replicate, or for each bootstrap draw of
real data.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, TypeVar

from salmonsim.core.arrays import Array, Counts, add_up, divide
from salmonsim.core.fish import Group, Tag

K = TypeVar("K")


class Kind(StrEnum):
    """Where the fish of a stratum were met."""

    OCEAN = "ocean"
    MAINSTEM = "mainstem"
    TERMINAL = "terminal"
    SPAWNING = "spawning"
    HATCHERY = "hatchery"


def stratum_label(name: str, kind: Kind, watershed: str | None) -> str:
    """Name a stratum in a sentence."""
    if kind is Kind.SPAWNING and name == watershed:
        return f"{name} spawning grounds"
    return (
        f"{name} in {watershed}" if kind is Kind.TERMINAL and str(watershed) not in name else name
    )


class Belief(NamedTuple):
    """The value that analysts take for a rate, which need not be the true one."""

    rate: float
    standard_error: float = 0.0


@dataclass(frozen=True)
class Genotypes:
    """The genotyped subsample of a sample's unclipped, untagged fish."""

    #: The fish whose parents were found, by hatchery and brood year.
    assigned: Mapping[tuple[str, int], Counts]
    #: Natural fish, other basins' fish, and hatchery fish whose parents were not genotyped.
    unassigned: Counts
    #: The fish that gave no genotype. They are no part of the subsample, but were paid for.
    failed: Counts
    #: Those of the unassigned fish whose scales were read, by the age that was read.
    unassigned_aged: Mapping[int, Counts] = field(default_factory=dict)

    @cached_property
    def size(self) -> Counts:
        """The fish that gave a genotype."""
        return add_up([self.unassigned, *self.assigned.values()], len(self.unassigned))

    def pick(self, at: Array) -> "Genotypes":
        """Keep only the replicates at some positions."""
        assigned, aged = _picked(self.assigned, at), _picked(self.unassigned_aged, at)
        return Genotypes(assigned, self.unassigned[at], self.failed[at], aged)


@dataclass(frozen=True)
class Sample:
    """The fish that a crew examined in one stratum."""

    size: Counts
    tags: Mapping[Tag, Counts]
    clipped_untagged: Counts
    unclipped_untagged: Counts
    #: The aged subsample of the unclipped, untagged fish, by the age that was read.
    aged: Mapping[int, Counts]
    #: Those of the aged fish whose otoliths showed no hatchery mark, where otoliths were read.
    aged_natural: Mapping[int, Counts] | None = None
    #: The readers' known error, P(read age | true age), as {true age: {read age: share}}.
    misreading: Mapping[int, Mapping[int, float]] | None = None
    #: The share of hatchery marks that the otolith readers are believed to miss.
    otolith_miss_rate: Belief = field(default=Belief(0.0))
    genotypes: Genotypes | None = None

    def pick(self, at: Array) -> "Sample":
        """Keep only the replicates at some positions."""
        return replace(
            self,
            size=self.size[at],
            tags=_picked(self.tags, at),
            clipped_untagged=self.clipped_untagged[at],
            unclipped_untagged=self.unclipped_untagged[at],
            aged=_picked(self.aged, at),
            aged_natural=None if self.aged_natural is None else _picked(self.aged_natural, at),
            genotypes=self.genotypes and self.genotypes.pick(at),
        )


def _picked(counts: Mapping[K, Counts], at: Array) -> dict[K, Counts]:
    return {key: count[at] for key, count in counts.items()}


@dataclass(frozen=True)
class Stratum:
    """One year's landed catch of a fishery, spawners in a river, or return to a hatchery."""

    name: str
    kind: Kind
    #: None at sea and in the mainstem.
    watershed: str | None
    #: The estimated number of fish. With no survey it is NaN, or 0 where there were no fish.
    total: Array
    #: The estimated variance of `total`.
    variance: Array
    sample: Sample | None
    #: Whether this is the catch of a mark-selective fishery.
    selective: bool = False

    @cached_property
    def expansion(self) -> Array:
        """The fish that each sampled fish stands for; 0 where none was sampled."""
        return divide(self.total, 0.0 if self.sample is None else self.sample.size)

    @property
    def label(self) -> str:
        return stratum_label(self.name, self.kind, self.watershed)

    def pick(self, at: Array) -> "Stratum":
        """Keep only the replicates at some positions."""
        sample = self.sample and self.sample.pick(at)
        return replace(self, total=self.total[at], variance=self.variance[at], sample=sample)


@dataclass(frozen=True)
class ReleaseRecord:
    """A hatchery's record of one release of one brood."""

    stock: str
    release: str
    brood_year: int
    tagged: Mapping[Group, float]
    remainder: float
    remainder_clipped: bool

    def tag(self, group: Group) -> Tag:
        return Tag(self.stock, self.release, group, self.brood_year)


@dataclass(frozen=True)
class Observations:
    """The release records and the samples of one or more run years."""

    #: The length of every vector.
    size: int
    ages: range
    #: Each hatchery's watershed.
    hatcheries: Mapping[str, str]
    #: Each natural stock, named for its watershed, and the stock whose tags stand in for it.
    surrogates: Mapping[str, str]
    #: Whether any fishery is mark-selective, so that unclipped fish fare better than clipped.
    selective: bool
    releases: Sequence[ReleaseRecord]
    years: Mapping[int, Sequence[Stratum]] = field(default_factory=dict)
    #: The parentage tag rate of each hatchery and brood year. A brood that is left out has none.
    parentage: Mapping[tuple[str, int], Belief] = field(default_factory=dict)

    @cached_property
    def broods(self) -> dict[tuple[str, int], list[ReleaseRecord]]:
        """The releases of each hatchery and brood year."""
        broods: dict[tuple[str, int], list[ReleaseRecord]] = {}
        for record in self.releases:
            broods.setdefault((record.stock, record.brood_year), []).append(record)
        return broods

    def pick(self, at: Array) -> "Observations":
        """Keep only the replicates at some positions."""
        years = {year: [s.pick(at) for s in strata] for year, strata in self.years.items()}
        return replace(self, size=len(at), years=years)

    def releases_in(self, year: int) -> list[ReleaseRecord]:
        """List the releases whose fish are of an age to be seen in a run year."""
        return [record for record in self.releases if year - record.brood_year in self.ages]
