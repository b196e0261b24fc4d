"""Whether an indicator stock is caught as its driver stock is.

If it is, the estimated run has the ages that are seen in the terminal area.
"""

import numpy as np

from salmonsim.assessment.driver_stock.stock import DriverStock
from salmonsim.core.arrays import Array
from salmonsim.report.words import percent

#: Gaps between shares of an age: one too small to matter, and one too large to put down to chance.
_SMALL_GAP, _LARGE_GAP = 0.05, 0.2
#: In standard errors. More is asked where every age is tried.
_BEYOND_CHANCE, _BEYOND_CHANCE_OF_ANY = 2, 3


def _scores(fish: Array, home: Array, covariance: Array) -> Array:
    """Give each age's log odds in the estimate, less those at home, in standard errors."""
    others = fish.sum() - fish
    slopes = np.where(np.eye(len(fish)), 1 / fish, -1 / others[:, None])
    errors = np.sqrt(np.einsum("ai,ij,aj->a", slopes, covariance, slopes))
    return np.asarray(abs(np.log(fish / others * (home.sum() - home) / home)) / errors)


def doubt_of(stock: DriverStock, fish: Array, covariance: Array) -> str:
    """Give the evidence against the indicator, if any, from the run by age and its covariances."""
    ages = np.array(stock.ages)
    home = np.array([stock.terminal_ages.get(age, 0.0) for age in ages])

    def scores(kept: Array) -> Array:
        return _scores(fish[kept], home[kept], covariance[np.ix_(kept, kept)])

    if (kept := (home > 0) & (fish > 0)).sum() < 2:
        return ""
    if (pair := stock.diagnostic()) and (both := kept & np.isin(ages, (4, 5))).sum() == 2:
        gap = abs(pair[0] - pair[1])
        if gap > (_SMALL_GAP if scores(both)[0] > _BEYOND_CHANCE else _LARGE_GAP):
            return (
                f"age 4 is {percent(pair[1], 0)} of its catch at ages 4 and 5, where "
                f"{percent(pair[0], 0)} was expected, a gap of {100 * gap:.0f} points"
            )
    estimated, seen = (own[kept] / own[kept].sum() for own in (fish, home))
    odd = scores(kept) * (abs(estimated - seen) > _SMALL_GAP)
    if odd[at := odd.argmax()] <= _BEYOND_CHANCE_OF_ANY:
        return ""
    return (
        f"it makes age {ages[kept][at]} {percent(estimated[at], 0)} of the run, where the terminal "
        f"ages have {percent(seen[at], 0)}"
    )
