"""Estimates from real samples, each with its standard error and 90% interval."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.core.draws import Draws, Streams
from salmonsim.estimators.bootstrap import redraw, redraw_origins, redraw_tag_rates, vary_stand_ins
from salmonsim.estimators.estimates import (
    ALL_HATCHERY,
    ALL_NATURAL,
    FIT_CHECKS,
    FIT_LEVEL,
    PARTS,
    TOTALS,
    Z90,
    Estimates,
    Key,
    Quantity,
)
from salmonsim.estimators.estimator import Estimator
from salmonsim.estimators.expansion import TagWeights
from salmonsim.estimators.joint.estimator import Joint
from salmonsim.estimators.lost_tags import LostTags, gain_of
from salmonsim.estimators.moments import Moments
from salmonsim.estimators.reconstruction import Reconstruction
from salmonsim.estimators.unseen import unseen_fish, unseen_shares
from salmonsim.estimators.variance import HATCHERY_SHARE, analytic_errors
from salmonsim.estimators.year import MomentsYear
from salmonsim.field_data.samples.cautions import ocean_mismatch, sample_cautions
from salmonsim.sampling.observations import Observations, Stratum


class Bootstrap:
    """Redraws the years of some observations that have one replicate."""

    def __init__(self, observations: Observations, streams: Streams) -> None:
        self.observations, self.streams = observations, streams
        self.span = len(observations.ages) - 1 if observations.selective else 0
        self._year = lru_cache(maxsize=2 * self.span + 1)(self._redraw)

    def _redraw(self, year: int) -> list[Stratum]:
        known, weights = self.observations, TagWeights.of(self.observations, year)
        restored = LostTags(known.years[year], weights, closed=True).strata
        error, drawn = self.streams.named("otolith miss rate").normal(), []
        for stratum, mended in zip(known.years[year], restored, strict=True):
            gain = float(np.max(gain_of(mended.sample))) if mended.sample else 0.0
            draws = self._draws("samples", year, stratum)
            own = redraw(stratum, year, weights, gain / (1 + gain), draws)
            drawn.append(redraw_origins(own, stratum, known.parentage, error, draws))
        return drawn

    def _draws(self, what: str, year: int, stratum: Stratum) -> Draws:
        return self.streams.named(what, year, stratum.kind, stratum.name, stratum.watershed)

    def around(self, year: int, for_natural: bool = True) -> Observations:
        """Give the redrawn samples that one year's estimates need."""
        years = {y: self._year(y) for y in self.observations.years if abs(y - year) <= self.span}
        if for_natural:
            years = {
                y: [vary_stand_ins(s, self._draws("stand-ins", y, s)) for s in strata]
                for y, strata in years.items()
            }
        rates = redraw_tag_rates(self.observations.parentage, self.streams.named("tag rate"))
        return replace(self.observations, size=self.streams.size, years=years, parentage=rates)

    def estimates(self, estimator: Estimator, year: int, for_natural: bool = True) -> Estimates:
        drawn = estimator.redrawn(self.streams.named("assumptions"))
        return drawn.apply(self.around(year, for_natural), year)


def _value(estimates: Estimates, key: Key) -> Array:
    return estimates.hatchery_share[key[0]] if key[1] == HATCHERY_SHARE else estimates[key]


@dataclass(frozen=True)
class YearEstimates:
    """One estimator's results for one year, and their errors."""

    estimator: Estimator
    bootstrap: Bootstrap
    year: int

    @cached_property
    def point(self) -> Estimates:
        estimator = self.estimator
        if isinstance(estimator, Joint):
            estimator = estimator.model_copy(update={"all_intervals": True})
        return estimator.apply(self.bootstrap.observations, self.year)

    @cached_property
    def _drawn_for_natural(self) -> Estimates:
        return self.bootstrap.estimates(self.estimator, self.year)

    @cached_property
    def _drawn_for_hatcheries(self) -> Estimates:
        return self.bootstrap.estimates(self.estimator, self.year, for_natural=False)

    def draws(self, key: Key) -> Array:
        """Give an estimate's value in every bootstrap draw."""
        reared = key[0] in (*self.bootstrap.observations.hatcheries, ALL_HATCHERY)
        own = (reared and key[1] != Quantity.ESCAPEMENT_LOSS) or key[1] == HATCHERY_SHARE
        return _value(self._drawn_for_hatcheries if own else self._drawn_for_natural, key)

    @cached_property
    def _analytic(self) -> Mapping[Key, Array]:
        if type(self.estimator) is Moments:
            return analytic_errors(self._work)
        shares = {(river, HATCHERY_SHARE): se for river, se in self.point.share_errors.items()}
        return self.point.standard_errors | shares

    def row(self, key: Key) -> dict[str, Any]:
        value, note = float(_value(self.point, key)[0]), self.point.notes.get(key, "")
        negative = key[1] != HATCHERY_SHARE and bool(self.point.negative[self.point.index(key)][0])
        row = {"estimate": value, "negative": negative, "note": note}
        if np.isnan(value):
            why = "no spawners" if key[1] == HATCHERY_SHARE else "the estimator gave no value"
            return row | {"note": f"not estimable: {note or why}"}
        if negative and value >= 0:
            row["note"] = "; ".join(filter(None, (note, "a negative part was raised to 0")))
        return row | self._errors(key, value)

    def _errors(self, key: Key, value: float) -> dict[str, Any]:
        if key in self._analytic:
            error, method = float(self._analytic[key][0]), "analytic"
            lower, upper = value - Z90 * error, value + Z90 * error
        else:
            draws = self.draws(key)
            if len(draws := draws[~np.isnan(draws)]) < 2:
                return {}
            error, method = float(draws.std(ddof=1)), "bootstrap"
            lower, middle, upper = np.quantile(draws, [0.05, 0.5, 0.95])
            # The draws repeat any bias that the estimate has already, so they are centred on it.
            lower, upper = lower + value - middle, upper + value - middle
        if key in self.point.intervals:
            lower, upper = (float(end[0]) for end in self.point.intervals[key])
        error, lower, upper = self._at_an_edge(key, value, error, lower, upper)
        lowest = -np.inf if key[1] == Quantity.ESCAPEMENT_LOSS or value < 0 else 0.0
        highest = 1.0 if key[1] == HATCHERY_SHARE else np.inf
        return {
            "se": error,
            "lower": max(lower, lowest),
            "upper": min(upper, highest),
            "method": method,
        }

    def _at_an_edge(
        self, key: Key, value: float, error: float, lower: float, upper: float
    ) -> tuple[float, float, float]:
        """Widen an interval that has shrunk because its estimate and draws are stopped at 0."""
        if not isinstance(self.estimator, Moments) or key[1] == Quantity.ESCAPEMENT_LOSS:
            return error, lower, upper
        if key[1] == HATCHERY_SHARE:
            reared, natural = unseen_shares(self._work, key[0])
            if value == 1:
                lower = min(lower, 1 - max(natural, Z90 * error))
            return error, lower, max(upper, reared) if value == 0 else upper
        stocks = self.bootstrap.observations.surrogates if key[0] == ALL_NATURAL else [key[0]]
        if (
            lower <= 0
            and stocks
            and all((stock, key[1]) in self.point.unclipped for stock in stocks)
        ):
            drawn = self._drawn_for_natural.unclipped
            spread = float(np.nansum([drawn[stock, key[1]] for stock in stocks], axis=0).std())
            # The limit is that of an estimate of 0, with the error that it has before the stop.
            error, upper = error if value else spread, max(upper, Z90 * spread)
        parts = PARTS if key[1] == Quantity.PRODUCTION else [key[1]]
        none = (part for part in parts if self.point[key[0], part][0] == 0)
        unseen = max((unseen_fish(self._work, key[0], part) for part in none), default=0.0)
        return error, lower, max(upper, value + unseen) if unseen else upper

    @cached_property
    def _work(self) -> MomentsYear:
        return self._working(self.bootstrap.observations)

    def _working(self, observations: Observations) -> MomentsYear:
        method = self.estimator if isinstance(self.estimator, Moments) else Moments()
        work = method.working(observations, self.year)
        work.work_out()
        return work

    def rows(self) -> Iterator[dict[str, Any]]:
        observations = self.bootstrap.observations
        quantities = [
            q for q in Quantity if observations.selective or q != Quantity.ESCAPEMENT_LOSS
        ]
        for stock in self.point.stocks:
            origin = "hatchery" if stock in observations.hatcheries else "natural"
            about = {"stock": stock, "origin": "total" if stock in TOTALS else origin}
            yield from (about | {"quantity": str(q)} | self.row((stock, q)) for q in quantities)
        for river in sorted(self.point.hatchery_share):
            about = {"stock": river, "origin": "river", "quantity": HATCHERY_SHARE}
            yield about | self.row((river, HATCHERY_SHARE))

    def warnings(self) -> Iterator[str]:
        yield from (what for what, times in self.point.events.items() if times)
        if isinstance(self.estimator, Reconstruction):
            yield "the intervals take the assumed hatchery shares as exact, and those matter most"
        if isinstance(self.estimator, Moments):
            yield from self._cautions()
        for check, p_values in self.point.fit_checks.items():
            if p_values[0] < FIT_LEVEL:
                p_value = "p < 0.001" if p_values[0] < 0.001 else f"p = {p_values[0]:.3f}"
                yield f"a fit check failed ({p_value}): {FIT_CHECKS[check]}"

    def _cautions(self) -> Iterator[str]:
        drawn = self._working(self.bootstrap.around(self.year))
        yield from sample_cautions(self._work, drawn)
        if isinstance(self.estimator, Joint):
            return
        yield from ocean_mismatch(self._work, drawn)
        matrices = (s.sample.misreading or {} for s in self._work.strata if s.sample)
        misread = any(row.get(age, 0) < 1 for matrix in matrices for age, row in matrix.items())
        if misread and self.point[ALL_NATURAL, Quantity.OCEAN_CATCH][0] > 0:
            yield (
                "this estimator takes the scales as read, though the misreading table says that "
                "some are wrong. Small natural runs then come out too high; joint corrects for it"
            )
