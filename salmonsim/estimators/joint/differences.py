"""How much stocks that were declared to share their rates at sea really differ.

Each stock's ratio of catch to run is its pool's, times 1 + d. Most of d lasts over all ages, as a
stock's year at sea is good or bad for all of them. The hatcheries' tags show the spread of d, and
each natural stock is taken to differ from its pool by as much as a hatchery does.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.estimators.joint.lots import Lot
from salmonsim.estimators.joint.uncertain import Noise, Uncertain, covariance_of

#: The share of the variance of d that is the same at all ages.
_LASTING = 0.9
#: The standard deviations of d that are tried, each as likely as the others beforehand.
_SPREADS = np.array([0, 0.05, 0.1, 0.2, 0.4, 0.8])
#: No stocks are exactly alike, so a spread this small fails no check.
_SLIGHT = 0.05


class Differences:
    """The sources of noise that stand for d, all of one variance."""

    def __init__(self, variance: Array) -> None:
        self.variance = variance
        self._noises: dict[object, Noise] = defaultdict(lambda: Noise(self.variance))

    def of(self, stock: str, age: int, catch: Array | float) -> Uncertain:
        """Give what d adds to a stock's expected catch at an age."""
        slopes = {stock: _LASTING**0.5, (stock, age): (1 - _LASTING) ** 0.5}
        return Uncertain(0.0, {self._noises[key]: catch * own for key, own in slopes.items()})


def can_differ(pools: Iterable[tuple[str, str]]) -> bool:
    """Say whether any pool has two stocks to compare, given each stock's pool."""
    pairs = set(pools)
    return len(pairs) > len({pool for pool, _ in pairs})


class Spread(NamedTuple):
    """The variance of d, and the p-value of its being slight."""

    variance: Array
    p_value: Array


def spread_in(gaps: Sequence[Uncertain], lots: Sequence[Lot], catches: Array) -> Spread:
    """Estimate the spread of d from each lot's gap and its expected catch.

    A few hatcheries say little, so the estimate is the mean over the spreads that are tried,
    weighted by their restricted likelihoods.
    """
    from scipy.special import ndtr

    size, rows = catches.shape[1], len(gaps)
    alike = np.array(
        [
            [(a.stock == b.stock) * (_LASTING + (1 - _LASTING) * (a.age == b.age)) for b in lots]
            for a in lots
        ]
    )
    # With the gaps as a last row, one Cholesky factor gives both terms of the likelihood.
    plain, added = np.zeros((2, size, rows + 1, rows + 1))
    plain[:, :-1, :-1] = covariance_of(gaps, size)
    for row, gap in enumerate(gaps):
        plain[:, -1, row] = gap.value
    plain[:, -1, -1] = 1e300
    added[:, :-1, :-1] = catches.T[:, :, None] * catches.T[:, None, :] * alike
    logs = np.array([_log_likelihood(plain + own**2 * added) for own in _SPREADS])
    weights = np.exp(logs - logs.max(axis=0))
    variance = _SPREADS**2 @ weights / weights.sum(axis=0)
    gain = logs.max(axis=0) - logs[_SPREADS <= _SLIGHT].max(axis=0)
    return Spread(variance, np.where(gain > 0, ndtr(-np.sqrt(2 * gain)), 1.0))


def _log_likelihood(bordered: Array) -> Array:
    factor = np.linalg.cholesky(bordered)
    scales = np.einsum("rgg->rg", factor)[:, :-1]
    return np.asarray(-np.log(scales).sum(axis=1) - (factor[:, -1, :-1] ** 2).sum(axis=1) / 2)
