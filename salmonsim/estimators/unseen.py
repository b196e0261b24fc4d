"""Upper limits for the fish of which a sample found none.

Such a sample has no spread to resample, but it can still have missed three fish's worth: a count
whose mean is 3 comes out as 0 once in twenty times.
"""

from collections.abc import Sequence

import numpy as np

from salmonsim.core.arrays import divide
from salmonsim.estimators.estimates import (
    ALL,
    ALL_HATCHERY,
    ALL_NATURAL,
    COMPONENT,
)
from salmonsim.estimators.expansion import BEFORE_HOME, of_kind
from salmonsim.estimators.year import MomentsYear
from salmonsim.sampling.observations import Kind, Stratum

_MISSED = 3.0


def unseen_fish(work: MomentsYear, stock: str, quantity: str) -> float:
    """Give the most fish in a part of production that one replicate could well have missed."""
    known = work.observations
    members = {ALL_HATCHERY: [*known.hatcheries], ALL_NATURAL: [*known.surrogates]}
    members[ALL] = [*known.hatcheries, *known.surrogates]
    if stock in members:
        return max((unseen_fish(work, own, quantity) for own in members[stock]), default=0.0)
    if stock in known.hatcheries:
        return _reared(work, [stock], [s for s in work.strata if COMPONENT[s.kind] == quantity])
    home = work.in_watershed[stock]
    for kind in BEFORE_HOME:
        if COMPONENT[kind] == quantity:
            ratio = work.stand_ins.ratio(stock, kind)
            overall = float(divide(ratio.caught.sum(), ratio.returned.sum()))
            return max(overall * _natural(work, home), _natural(work, of_kind(work.strata, kind)))
    return _natural(work, [stratum for stratum in home if COMPONENT[stratum.kind] == quantity])


def unseen_shares(work: MomentsYear, river: str) -> tuple[float, float]:
    """Give the hatchery and the natural share of a river's spawners that could have been missed."""
    strata = [s for s in of_kind(work.in_watershed[river], Kind.SPAWNING) if s.sample]
    spawners = sum(float(stratum.total[0]) for stratum in strata)
    fish = (_reared(work, [*work.observations.hatcheries], strata), _natural(work, strata))
    return min(float(divide(fish[0], spawners)), 1), min(float(divide(fish[1], spawners)), 1)


def _reared(work: MomentsYear, stocks: Sequence[str], strata: Sequence[Stratum]) -> float:
    releases = [r for r in work.observations.releases_in(work.year) if r.stock in stocks]
    tagged = sum(sum(record.tagged.values()) for record in releases)
    released = tagged + sum(record.remainder for record in releases)
    if not released:
        return 0.0
    per_tag = float(released / tagged) if tagged else 1.0
    return max((_missed(s, float(s.expansion[0]) * per_tag) for s in strata), default=0.0)


def _natural(work: MomentsYear, strata: Sequence[Stratum]) -> float:
    limits = [0.0]
    for stratum in strata:
        if sample := stratum.sample:
            read = max((own.size[0] for own in work.counter.readings(sample)), default=0)
            per_read = sample.unclipped_untagged[0] / read if read else 1.0
            limits.append(_missed(stratum, float(stratum.expansion[0] * per_read)))
    return max(limits)


def _missed(stratum: Stratum, per_fish: float) -> float:
    return float(np.clip(_MISSED * (per_fish - 1), 0, np.nan_to_num(stratum.total[0])))
