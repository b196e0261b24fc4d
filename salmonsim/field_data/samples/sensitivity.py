"""How far the estimates move if something that the samples can hardly test is a little wrong."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from salmonsim.core.fish import Group
from salmonsim.estimators.declarations import OtherShare
from salmonsim.estimators.estimates import ALL_NATURAL, Estimates, Quantity
from salmonsim.estimators.joint.estimator import Joint
from salmonsim.estimators.moments import Moments
from salmonsim.sampling.observations import Belief, Observations, ReleaseRecord, Stratum

COLUMNS = (
    *("estimator", "year", "assumption", "supposing"),
    *("stock", "quantity", "estimate", "alternative", "change"),
)
#: The assumptions that the analyst chose to make, and could do without.
DECLARATIONS = ("other_stocks", "shared_ocean_rates")
_MORE_OTHERS, _CATCH_ERROR, _MARKING_ERROR, _RATE_ERROR = 0.05, 0.1, 0.02, 0.01


class Alternative(NamedTuple):
    assumption: str
    supposing: str
    estimator: Moments
    observations: Observations


def sensitivity(
    estimator: Moments, observations: Observations, year: int, point: Estimates
) -> Iterator[dict[str, Any]]:
    """Yield each natural stock's estimates under every alternative that moves any of them."""
    # Only the escapement loss needs other years, and it is not asked for.
    seen = replace(observations, years={year: observations.years[year]})
    keys = [
        (stock, quantity)
        for stock in (*observations.surrogates, ALL_NATURAL)
        for quantity in (Quantity.PRODUCTION, Quantity.ESCAPEMENT)
        if observations.surrogates and not np.isnan(point[stock, quantity][0])
    ]
    for own in (*_declarations(estimator, seen), *_records(estimator, seen, year)) if keys else ():
        found = own.estimator.apply(own.observations, year)
        pairs = {key: (float(point[key][0]), float(found[key][0])) for key in keys}
        if any(abs(new - old) >= 0.5 for old, new in pairs.values()):
            for (stock, quantity), (old, new) in pairs.items():
                values = (own.assumption, own.supposing, stock, str(quantity), old, new)
                change = new / old - 1 if old else np.nan
                yield dict(zip(COLUMNS[2:], (*values, change), strict=True))


def _declarations(estimator: Moments, seen: Observations) -> Iterator[Alternative]:
    def changed(option: str, value: object, supposing: str) -> Alternative:
        return Alternative(option, supposing, estimator.model_copy(update={option: value}), seen)

    others, joint = estimator.other_stocks, isinstance(estimator, Joint)
    if others == "unknown":
        if not joint or estimator.working(seen, *seen.years).lost.doubtful.any():
            yield changed("other_stocks", "none", "No fish at sea is from another basin")
    elif joint:
        old = others if isinstance(others, OtherShare) else OtherShare(share=0, se=0)
        new = OtherShare(share=min(old.share + _MORE_OTHERS, 1), se=old.se)
        yield changed(
            "other_stocks", new, f"{new.share:.0%} of the ocean catch is from other basins"
        )
    else:
        yield changed("other_stocks", "unknown", "Clipped fish at sea may be from other basins")
    if isinstance(estimator, Joint) and estimator.shared_ocean_rates != "surrogates":
        supposing = "Only the surrogates are caught as natural fish are"
        yield changed("shared_ocean_rates", "surrogates", supposing)
    factor = estimator.ocean_catch_factor * (1 - _CATCH_ERROR)
    supposing = f"Natural fish are caught at sea {_CATCH_ERROR:.0%} less than was assumed"
    yield changed("ocean_catch_factor", factor, supposing)


def _records(estimator: Moments, seen: Observations, year: int) -> Iterator[Alternative]:
    releases = [_fewer_tags(record) for record in seen.releases]
    supposing = f"Hatcheries tagged {_MARKING_ERROR:.0%} fewer fish than they recorded"
    yield Alternative("releases", supposing, estimator, replace(seen, releases=releases))
    if seen.parentage:
        rates = {
            brood: Belief(max(own.rate - _RATE_ERROR, own.rate / 2), own.standard_error)
            for brood, own in seen.parentage.items()
        }
        supposing = "The parentage tag rate is one point lower"
        yield Alternative("tag_rate", supposing, estimator, replace(seen, parentage=rates))
    if any(s.sample and s.sample.aged_natural is not None for s in seen.years[year]):
        years = {year: [_more_missed(stratum) for stratum in seen.years[year]]}
        supposing = "Readers miss one more otolith mark in a hundred"
        yield Alternative("otolith_miss_rate", supposing, estimator, replace(seen, years=years))


def _fewer_tags(record: ReleaseRecord) -> ReleaseRecord:
    if not (record.remainder and (cfm := record.tagged.get(Group.CFM))):
        return record
    tagged = {**record.tagged, Group.CFM: cfm * (1 - _MARKING_ERROR)}
    return replace(record, tagged=tagged, remainder=record.remainder + cfm * _MARKING_ERROR)


def _more_missed(stratum: Stratum) -> Stratum:
    if (sample := stratum.sample) is None:
        return stratum
    rate, error = sample.otolith_miss_rate
    more = Belief(min(rate + _RATE_ERROR, (1 + rate) / 2), error)
    return replace(stratum, sample=replace(sample, otolith_miss_rate=more))
