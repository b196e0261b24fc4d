"""Redrawing one real year's samples, as a vector with one value for each draw."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, add_to, add_up, divide
from salmonsim.core.draws import Draws
from salmonsim.core.fish import Group, Tag
from salmonsim.estimators.expansion import Brood, TagWeights
from salmonsim.sampling.observations import Belief, Genotypes, Sample, Stratum


def _redraw(counts: list[float], unsampled: float, draws: Draws) -> Array:
    """Redraw a sample's classes, with the smaller spread of sampling without replacement."""
    seen = np.array(counts, dtype=float)
    if not seen.any():
        return np.zeros((len(seen), draws.size))
    drawn = draws.generator.multinomial(round(seen.sum()), seen / seen.sum(), draws.size)
    return np.asarray(seen + np.sqrt(max(unsampled, 0)) * (drawn - seen)).T.copy()


def redraw(stratum: Stratum, year: int, weights: TagWeights, lost: float, draws: Draws) -> Stratum:
    """Redraw the sample, its subsamples and the total of a stratum that has one replicate.

    `lost` is the share of the tagged fish that gave no tag.
    """
    sample, total = stratum.sample, float(stratum.total[0])
    if sample is None or not sample.size[0]:
        return stratum.pick(np.zeros(draws.size, dtype=int))
    size = float(sample.size[0])
    classes = [*sample.tags.values(), sample.clipped_untagged, sample.unclipped_untagged]
    *tagged, clipped, unclipped = _redraw([c[0] for c in classes], 1 - size / total, draws)
    unmarked = max(sample.unclipped_untagged[0] * total / size, 1)
    aged, aged_natural = _aged(sample, unmarked, draws)
    drawn = replace(
        sample,
        size=np.full(draws.size, size),
        tags=dict(zip(sample.tags, tagged, strict=True)),
        clipped_untagged=clipped,
        unclipped_untagged=unclipped,
        aged=aged,
        aged_natural=aged_natural,
    )
    for tag, count in sample.tags.items():
        # Which fish got the tags, and which kept them, is chance that even a census cannot remove.
        examined, age = count[0] * size / total, year - tag.brood_year
        if (per_tag := weights.remainder.get(tag)) is not None:
            spread = np.sqrt(examined * per_tag / (1 + per_tag))
            _retag(drawn, tag, spread * draws.normal(), age if tag in weights.unclipped else None)
        if lost:
            spread = np.sqrt(examined * lost)
            _retag(drawn, tag, spread * draws.normal(), age if tag.group is Group.STEALTH else None)
    new = np.maximum(total + np.sqrt(stratum.variance[0]) * draws.normal(), size)
    return replace(stratum, total=new, variance=stratum.variance * (new / total) ** 2, sample=drawn)


def _believed(belief: Belief, error: Array, least: float, most: float) -> Belief:
    """Give a rate one value for each draw, from errors that all such rates share."""
    rate: Any = np.clip(belief.rate + belief.standard_error * error, least, most)
    return Belief(rate, belief.standard_error) if belief.standard_error else belief


def redraw_origins(
    drawn: Stratum, seen: Stratum, rates: Mapping[Brood, Belief], error: Array, draws: Draws
) -> Stratum:
    """Redraw the genotypes, and the readers' believed miss rate by its standard normal `error`."""
    if drawn.sample is None or seen.sample is None:
        return drawn
    sample = replace(
        drawn.sample, otolith_miss_rate=_believed(seen.sample.otolith_miss_rate, error, 0, 0.99)
    )
    if genotypes := seen.sample.genotypes:
        unmarked = max(seen.sample.unclipped_untagged[0] * seen.expansion[0], 1)
        exact = not seen.sample.misreading
        sample = replace(sample, genotypes=_genotypes(genotypes, rates, unmarked, exact, draws))
    return replace(drawn, sample=sample)


def redraw_tag_rates(rates: Mapping[Brood, Belief], draws: Draws) -> dict[Brood, Belief]:
    error = draws.normal()
    return {brood: _believed(own, error, 0.01, 1) for brood, own in rates.items() if own.rate}


def _genotypes(
    seen: Genotypes, rates: Mapping[Brood, Belief], unmarked: float, exact: bool, draws: Draws
) -> Genotypes:
    share, counts = seen.size[0] / unmarked, [own[0] for own in seen.assigned.values()]
    *found, unassigned = _redraw([*counts, seen.unassigned[0]], 1 - share, draws)
    assigned = dict(zip(seen.assigned, found, strict=True))
    for (brood, fish), count in zip(assigned.items(), counts, strict=True):
        # Whose parents were genotyped is chance too.
        luck = np.sqrt(count * (1 - rates[brood].rate) * share) * draws.normal()
        luck = luck.clip(-fish, unassigned)
        fish += luck
        unassigned -= luck
    read = [own[0] for own in seen.unassigned_aged.values()]
    unaged = 1 - share * sum(read) / max(seen.unassigned[0], 1) if exact else 1.0
    aged = dict(zip(seen.unassigned_aged, _redraw(read, unaged, draws), strict=True))
    return Genotypes(assigned, unassigned, np.full(draws.size, seen.failed[0]), aged)


def _retag(sample: Sample, tag: Tag, fish: Array, age: int | None) -> None:
    """Give tags to some untagged fish: the unclipped ones of an `age`, or else clipped ones."""
    untagged = sample.clipped_untagged if age is None else sample.unclipped_untagged
    fish = fish.clip(-sample.tags[tag], untagged)
    if age is not None and age in sample.aged:
        share = divide(add_up(sample.aged.values(), len(fish)), untagged)
        least = (sample.aged_natural or {}).get(age, 0.0)
        np.maximum(sample.aged[age] - fish * share, least, out=sample.aged[age])
    sample.tags[tag][:] += fish
    untagged -= fish


def vary_stand_ins(stratum: Stratum, draws: Draws) -> Stratum:
    """Redraw the surrogates' own luck, which the natural fish that they stand for do not share."""
    if (sample := stratum.sample) is None:
        return stratum
    examined, tags = divide(sample.size, stratum.total), dict(sample.tags)
    for tag, count in tags.items():
        if tag.group in (Group.SURROGATE, Group.WILD_TAGGED):
            count = np.maximum(count + np.sqrt(count * examined) * draws.normal(), 0)
        if tag.group is not Group.CFM:
            # These counts are divisors, and no crew finds a small fraction of one tag.
            tags[tag] = np.where(count < 1, np.rint(count), count)
    broods: dict[Brood, Array] = {}
    for tag, count in tags.items():
        add_to(broods, (tag.stock, tag.brood_year), count)
    # So are a brood's CFM tags together, where they stand in.
    tags = {tag: count * (broods[tag.stock, tag.brood_year] >= 0.5) for tag, count in tags.items()}
    return replace(stratum, sample=replace(sample, tags=tags))


def _aged(
    sample: Sample, fish: float, draws: Draws
) -> tuple[dict[int, Array], dict[int, Array] | None]:
    ages, otoliths = list(sample.aged), sample.aged_natural or {}
    natural = [otoliths[age][0] if age in otoliths else 0 for age in ages]
    others = [sample.aged[age][0] - wild for age, wild in zip(ages, natural, strict=True)]
    # Misreading is left to chance however many fish are aged.
    unaged = 1.0 if sample.misreading else 1 - sum(natural + others) / fish
    wild, reared = np.split(_redraw(natural + others, unaged, draws), 2)
    if miss := sample.otolith_miss_rate.rate if sample.aged_natural is not None else 0:
        # So is which marks the readers miss.
        for row, marked in enumerate(others):
            luck = np.sqrt(marked * miss * max(1 - unaged, 0)) * draws.normal()
            luck = luck.clip(-wild[row], reared[row])
            wild[row], reared[row] = wild[row] + luck, reared[row] - luck
    by_age = dict(zip(ages, wild + reared, strict=True))
    return by_age, None if sample.aged_natural is None else dict(zip(ages, wild, strict=True))
