"""The standard errors of plain expansions, from one year's samples (Hicks 2003)."""

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from salmonsim.core.arrays import Array, Share, divide
from salmonsim.estimators.estimates import ALL_HATCHERY, COMPONENT, PARTS, Key, Quantity
from salmonsim.estimators.expansion import TagWeights
from salmonsim.estimators.lost_tags import Restored
from salmonsim.estimators.year import MomentsYear
from salmonsim.sampling.observations import Kind, Observations, Sample, Stratum

HATCHERY_SHARE = "hatchery_share"


def _share(
    stratum: Stratum, sample: Sample, weights: TagWeights, stocks: Collection[str]
) -> tuple[Array, Array]:
    """Give some hatcheries' share of a stratum, and its variance."""
    mean: Share = 0.0
    square: Share = 0.0
    inferred: Share = 0.0
    for tag, count in sample.tags.items():
        if tag.stock in stocks:
            per_tag, share = weights.remainder.get(tag, 0.0), divide(count, sample.size)
            mean = mean + (1 + per_tag) * share
            square = square + (1 + per_tag) ** 2 * share
            inferred = inferred + per_tag * (1 + per_tag) * share
    unsampled = 1 - divide(sample.size, stratum.total, otherwise=1.0)
    # Even a census sees only the tags, and must infer the remainder from them.
    variance = divide(unsampled * (square - mean**2), sample.size) + divide(inferred, stratum.total)
    return np.asarray(mean), variance


def _variances(observations: Observations, year: int) -> Iterator[tuple[Key, Array]]:
    weights, hatcheries = TagWeights.of(observations, year), observations.hatcheries
    sums = {**{stock: [stock] for stock in hatcheries}, ALL_HATCHERY: list(hatcheries)}
    for stratum in observations.years[year]:
        if stratum.sample is None:
            continue
        for name, stocks in sums.items():
            share, variance = _share(stratum, stratum.sample, weights, stocks)
            # Goodman's unbiased variance of a product.
            fish = (stratum.total**2 - stratum.variance) * variance + share**2 * stratum.variance
            yield (name, COMPONENT[stratum.kind]), fish
            yield (name, Quantity.PRODUCTION), fish


def analytic_errors(work: MomentsYear) -> dict[Key, Array]:
    """Give the standard errors of hatchery stocks, and of the share in a river surveyed whole.

    There are none unless every hatchery fish is counted by the tags that were read.
    """
    observations, year, weights = work.observations, work.year, work.weights
    restored = any(isinstance(stratum.sample, Restored) for stratum in work.strata)
    if restored or weights.untraced or weights.by_parentage:
        return {}
    stocks = (*observations.hatcheries, ALL_HATCHERY)
    found: dict[Key, Array] = {
        (stock, part): np.zeros(observations.size)
        for stock in stocks
        for part in (*PARTS, Quantity.PRODUCTION)
    }
    for key, variance in _variances(observations, year):
        found[key] += variance
    rivers = defaultdict(list)
    for stratum in observations.years[year]:
        if stratum.kind is Kind.SPAWNING and stratum.sample:
            rivers[stratum.watershed or ""].append((stratum, stratum.sample))
    for river, surveys in rivers.items():
        if len(surveys) == 1:
            found[river, HATCHERY_SHARE] = _share(*surveys[0], weights, observations.hatcheries)[1]
    return {key: np.sqrt(np.maximum(variance, 0)) for key, variance in found.items()}
