"""The agencies' run reconstruction, which uses no tags (Newman and Hankin 2004)."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from salmonsim.core.arrays import Array, Share, add_up, divide
from salmonsim.core.values import Fraction, Name
from salmonsim.estimators.estimates import ALL_HATCHERY, COMPONENT, PARTS, Estimates, Quantity
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.expansion import anywhere, by_watershed, of_kind, unsurveyed
from salmonsim.sampling.observations import Kind, Observations, Stratum


class AgencyFigures(NamedTuple):
    #: River catch for each fish that escapes. It is not a harvest rate: 0.4 is a rate of 0.286.
    harvest_factor: float
    hatchery_share: float


_FALL_RUN = {
    "american": (0.45, 0.4),
    "feather": (0.2, 0.4),
    "mokelumne": (0.1, 0.4),
    "battle": (0.1, 0.9),
    "merced": (0.05, 0.1),
    "yuba": (0.1, 0.0),
    **dict.fromkeys(("stanislaus", "tuolumne"), (0.05, 0.0)),
    **dict.fromkeys(("butte", "mill", "clear"), (0.1, 0.2)),
}
_NO_HATCHERY_FISH = {
    "feather": {*range(1967, 1970), *range(1992, 1995)},
    "merced": {*range(1967, 1973), *range(1992, 1998)},
}


def agency_figures(stream: str, year: int) -> AgencyFigures | None:
    """Give the figures behind the official baseline of a Central Valley fall run."""
    key = re.sub(r" (river|creek|ck)$", "", stream.casefold())
    if key not in _FALL_RUN:
        return None
    factor, share = _FALL_RUN[key]
    return AgencyFigures(factor, 0.0 if year in _NO_HATCHERY_FISH.get(key, ()) else share)


def shares_of(runs: Mapping[str, Share]) -> dict[str, Array]:
    """Give each stream's share of the runs that are known, by which mixed catches are divided."""
    total = np.nansum(np.broadcast_arrays(*runs.values()), axis=0)
    return {stream: divide(run, total) + 0 * run for stream, run in runs.items()}


class Reconstruction(Estimator, type="reconstruction"):
    """Divides mixed catches in proportion to the runs, and takes off an assumed hatchery share."""

    hatchery_share: dict[Name, Fraction] = {}
    """The assumed hatchery share of each watershed's run; by default, the agencies' figure."""
    with_hatchery: Fraction = 0.4
    """The share for any other watershed that has a hatchery. One without has none."""

    def share_in(self, watershed: str, observations: Observations, year: int) -> float:
        if watershed in self.hatchery_share:
            return self.hatchery_share[watershed]
        if not observations.hatcheries:
            return 0.0
        if watershed not in observations.surrogates:
            return 1.0
        if figures := agency_figures(watershed, year):
            return figures.hatchery_share
        return self.with_hatchery if watershed in observations.hatcheries.values() else 0.0

    def estimate(self, observations: Observations, year: int) -> Estimates:
        estimates, size = Estimates(observations), observations.size
        places = by_watershed(observations.years[year])
        mixed = _totals(places.pop(None, []), size)
        own = {str(watershed): _totals(strata, size) for watershed, strata in places.items()}
        runs = {watershed: add_up(parts.values(), size) for watershed, parts in own.items()}
        reared = dict.fromkeys(PARTS, np.zeros(size))
        for watershed, share in shares_of(runs).items():
            hatchery = self.share_in(watershed, observations, year)
            # A weir on a reach has a return, but no spawners.
            if of_kind(places[watershed], Kind.SPAWNING):
                estimates.hatchery_share[watershed] = np.full(size, hatchery)
            for part in PARTS:
                fish = own[watershed][part] + share * mixed[part]
                reared[part] = reared[part] + hatchery * np.where(np.isnan(share), 0, fish)
                if watershed in observations.surrogates:
                    estimates[watershed, part] = (1 - hatchery) * fish
        if observations.hatcheries:
            # With no run counted, there is nothing of which to take a share.
            counted = anywhere((run > 0 for run in runs.values()), size)
            blind = ~counted & np.isnan(add_up(runs.values(), size))
            reared = {part: np.where(blind, np.nan, fish) for part, fish in reared.items()}
        for part, fish in reared.items():
            estimates[ALL_HATCHERY, part] = fish
        estimates[ALL_HATCHERY, Quantity.PRODUCTION] = add_up(reared.values(), size)
        _explain(estimates, observations, year)
        return estimates


def _totals(strata: Iterable[Stratum], size: int) -> dict[Quantity, Array]:
    totals = dict.fromkeys(PARTS, np.zeros(size))
    for stratum in strata:
        totals[COMPONENT[stratum.kind]] = totals[COMPONENT[stratum.kind]] + stratum.total
    return totals


def _explain(estimates: Estimates, observations: Observations, year: int) -> None:
    for hatchery in observations.hatcheries:
        estimates.explain(hatchery, "this method does not tell one hatchery from another")
    for stratum in unsurveyed(observations.years[year]):
        blank = np.isnan(estimates[ALL_HATCHERY, Quantity.PRODUCTION]).all()
        if observations.hatcheries:
            words = "no survey of" if blank else "leaves out"
            estimates.explain(ALL_HATCHERY, f"{words} {stratum.label}")
        for stock in observations.surrogates:
            if stratum.watershed in (None, stock):
                estimates.explain(stock, f"no survey of {stratum.label}")
    for stock in estimates.stocks:
        estimates.explain(stock, "this method gives no loss", [Quantity.ESCAPEMENT_LOSS])
