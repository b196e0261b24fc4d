"""Each stock's marked fish in a stratum, and the unmarked hatchery fish that go with them."""

import numpy as np

from salmonsim.core.arrays import Array, add_to, add_up
from salmonsim.estimators.expansion import tagged_stocks
from salmonsim.estimators.lost_tags import hidden_in, unread_in
from salmonsim.estimators.natural import NaturalCounter
from salmonsim.estimators.origins import assigned_fish
from salmonsim.sampling.observations import Sample, Stratum


def known_fish(stratum: Stratum, counter: NaturalCounter, closed: bool) -> dict[str, Array]:
    """Give all but the untagged natural fish, by stock. NaN is a stock that cannot be counted.

    A stratum is `closed` if it holds no fish from other basins.
    """
    weights, sample = counter.weights, stratum.sample
    fish = tagged_stocks(stratum, weights)
    if sample is None:
        return fish
    for brood, rate in weights.by_parentage.items():
        add_to(fish, brood[0], _assigned(sample, brood, rate) * stratum.expansion)
    if weights.untraced:
        _add_untraced(fish, stratum, sample, counter, closed)
    if (unread := unread_in(sample)).any():
        for stock in counter.observations.hatcheries:
            add_to(fish, stock, np.where(unread, np.nan, 0.0))
    return fish


def _assigned(sample: Sample, brood: tuple[str, int], rate: Array | float) -> Array:
    if sample.genotypes is None:
        return np.where(sample.unclipped_untagged > 0, np.nan, 0.0)
    counted = (n for tag, n in hidden_in(sample).items() if (tag.stock, tag.brood_year) == brood)
    return np.asarray(assigned_fish(sample, brood, rate) - add_up(counted, len(sample.size)))


def _add_untraced(
    fish: dict[str, Array], stratum: Stratum, sample: Sample, counter: NaturalCounter, closed: bool
) -> None:
    """Give the fish that are left over to the one hatchery that can own them, if there is one."""
    size, weights = len(sample.size), counter.weights
    lacking: dict[str, Array] = {}
    for clipped, alike in ((True, sample.clipped_untagged), (False, sample.unclipped_untagged)):
        for stock, where in weights.lacking(clipped).items():
            lacking[stock] = lacking.get(stock, False) | (where & (alike > 0))
    spare = np.full(size, np.nan)
    if closed and len(lacking) == 1:
        natural = np.maximum(counter.count([stratum]).total, 0)
        spare = np.maximum(stratum.total - natural - add_up(fish.values(), size), 0)
    for stock, where in lacking.items():
        add_to(fish, stock, np.where(where, spare, 0.0))
