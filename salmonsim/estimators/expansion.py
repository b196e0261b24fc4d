"""From tags in a sample to the fish that they stand for."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from salmonsim.core.arrays import Array, Share, add_to, divide
from salmonsim.core.fish import Group, Tag
from salmonsim.sampling.observations import Kind, Observations, ReleaseRecord, Stratum

IN_WATERSHED = (Kind.TERMINAL, Kind.SPAWNING, Kind.HATCHERY)
ESCAPED = (Kind.SPAWNING, Kind.HATCHERY)
#: The fisheries that a fish passes, counting back from its watershed.
BEFORE_HOME = (Kind.MAINSTEM, Kind.OCEAN)

#: A hatchery and a brood year.
Brood: TypeAlias = tuple[str, int]


def has(record: ReleaseRecord, group: Group) -> bool:
    """Say whether a release holds fish of a tagged group, in any replicate."""
    fish = record.tagged.get(group, 0)
    return bool(fish.any() if isinstance(fish, np.ndarray) else fish)


class Untraced(NamedTuple):
    """A remainder with nothing from which to infer it, and the replicates in which that is so."""

    stock: str
    brood_year: int
    clipped: bool
    where: Array


@dataclass
class TagWeights:
    """How many untagged hatchery fish each tag speaks for in one run year.

    A remainder is inferred from the tagged group that fisheries treat as they treat it: the
    stealth group if it is unclipped and some fishery is selective, and otherwise the CFM group.
    """

    #: Remainder fish released for each fish with this tag.
    remainder: dict[Tag, Share] = field(default_factory=dict)
    #: The same, for the remainders that look like natural fish.
    unclipped: dict[Tag, Share] = field(default_factory=dict)
    untraced: list[Untraced] = field(default_factory=list)
    #: The parentage tag rate of each brood whose unclipped fish only genotypes can count.
    by_parentage: dict[Brood, Share] = field(default_factory=dict)

    @classmethod
    def of(cls, observations: Observations, year: int) -> "TagWeights":
        weights = cls()
        for record in observations.releases_in(year):
            weights._add(record, observations.selective)
        if any(s.sample and s.sample.genotypes for s in observations.years[year]):
            weights._turn_to_parentage(parentage_rates(observations))
        return weights

    def _add(self, record: ReleaseRecord, selective: bool) -> None:
        if not np.any(record.remainder):
            return
        clipped = record.remainder_clipped
        group = Group.STEALTH if selective and not clipped else Group.CFM
        tagged = record.tagged.get(group, 0)
        if np.any(where := np.greater(record.remainder, 0) & np.equal(tagged, 0)):
            self.untraced.append(Untraced(record.stock, record.brood_year, clipped, where))
        if has(record, group):
            self.remainder[record.tag(group)] = per_tag = divide(record.remainder, tagged)
            if not clipped:
                self.unclipped[record.tag(group)] = per_tag

    def _turn_to_parentage(self, rates: dict[Brood, Share]) -> None:
        lacking = {own[:2] for own in self.untraced if not own.clipped}
        self.by_parentage = {brood: rate for brood, rate in rates.items() if brood in lacking}
        self.untraced = [u for u in self.untraced if u.clipped or u[:2] not in self.by_parentage]
        for tag in [t for t in self.unclipped if (t.stock, t.brood_year) in self.by_parentage]:
            del self.unclipped[tag], self.remainder[tag]

    def lacking(self, clipped: bool) -> dict[str, Array]:
        """Give the hatcheries with an untraced remainder of one look, and in which replicates."""
        found: dict[str, Array] = {}
        for own in self.untraced:
            if own.clipped == clipped:
                found[own.stock] = found.get(own.stock, False) | own.where
        return found


def anywhere(masks: Iterable[Array], size: int) -> Array:
    """Give the replicates in which any of some masks is true."""
    found = np.zeros(size, dtype=bool)
    for mask in masks:
        found |= mask
    return found


def parentage_rates(observations: Observations) -> dict[Brood, Share]:
    """Give the believed tag rate of each brood that has one."""
    beliefs = observations.parentage.items()
    return {brood: belief.rate for brood, belief in beliefs if np.any(belief.rate)}


def tagged_stocks(stratum: Stratum, weights: TagWeights) -> dict[str, Array]:
    """Expand a stratum's tags to the fish of each stock, remainders included."""
    in_sample: dict[str, Array] = {}
    for tag, count in stratum.sample.tags.items() if stratum.sample else ():
        per_tag = weights.remainder.get(tag)
        add_to(in_sample, tag.stock, count if per_tag is None else count * (1 + per_tag))
    return {stock: count * stratum.expansion for stock, count in in_sample.items()}


def expand(strata: Iterable[Stratum], tags: Collection[Tag], size: int) -> Array:
    """Estimate the fish that carry some tags, over the surveyed ones of some strata."""
    total = np.zeros(size)
    for stratum in strata:
        if stratum.sample:
            for tag in tags:
                if (count := stratum.sample.tags.get(tag)) is not None:
                    total += count * stratum.expansion
    return total


def of_kind(strata: Iterable[Stratum], *kinds: Kind) -> list[Stratum]:
    return [stratum for stratum in strata if stratum.kind in kinds]


def by_watershed(strata: Iterable[Stratum]) -> dict[str | None, list[Stratum]]:
    grouped = defaultdict(list)
    for stratum in strata:
        grouped[stratum.watershed].append(stratum)
    return grouped


def surveyed_spawners(strata: Iterable[Stratum]) -> dict[str, Array]:
    """Add up each river's spawning surveys, of which real data may have several."""
    spawners: dict[str, Array] = {}
    for stratum in of_kind(strata, Kind.SPAWNING):
        if stratum.sample and stratum.watershed:
            add_to(spawners, stratum.watershed, stratum.total)
    return spawners


def unsurveyed(strata: Iterable[Stratum]) -> list[Stratum]:
    """List the strata that had fish, in some replicate, but no survey."""
    return [s for s in strata if s.sample is None and np.isnan(s.total).any()]
