"""The joint estimator's options, and its estimates."""

from collections import defaultdict
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.core.errors import Problem, refuse, unknown
from salmonsim.estimators.declarations import OtherShare, SharedRates
from salmonsim.estimators.estimates import (
    ALL,
    ALL_HATCHERY,
    ALL_NATURAL,
    COLUMN,
    PARTS,
    Estimates,
    Quantity,
)
from salmonsim.estimators.expansion import ESCAPED
from salmonsim.estimators.joint.fit import Fit, fit
from salmonsim.estimators.joint.survey_data import SurveyData
from salmonsim.estimators.joint.uncertain import Uncertain, total
from salmonsim.estimators.moments import Moments
from salmonsim.estimators.natural import NaturalFish
from salmonsim.sampling.observations import Kind, Observations

NOT_CONVERGED = "the fit did not converge, so there is no estimate"
#: Replicates x gaps x gaps that are fitted at once, which bounds the memory.
_MOST_CELLS = 8_000_000


class Joint(Moments, type="joint"):
    """Fits all of a year's strata together. The escapement loss is found as by `moments`."""

    shared_ocean_rates: SharedRates = "surrogates"
    """The tagged groups that are caught at sea, and mature, as the natural stocks do."""
    all_intervals: bool = False
    """Whether a simulation gives intervals for catch and escapement too, as `estimate` does."""

    def estimate(self, observations: Observations, year: int) -> Estimates:
        self._check_names(observations)
        # What the published method cannot estimate for want of data, this cannot either.
        plain = self.working(observations, year)
        plain.work_out()
        others = self.other_stocks
        share = (others.share, others.se) if isinstance(others, OtherShare) else None
        estimates, data = (
            plain.estimates,
            SurveyData.of(plain, (0, 0) if self.closed_sea else share),
        )
        estimates.negative[:] = False
        estimates.unclipped.clear()
        found = _Findings(estimates, observations, self.all_intervals)
        gaps = 2 * (len(data.found) + len(observations.ages))
        size = observations.size
        for chunk in np.array_split(np.arange(size), min(size * gaps**2 // _MOST_CELLS + 1, size)):
            for at, fitted, settled in fit(data.pick(chunk)):
                found.take(chunk[at], fitted, settled)
        self.add_loss(estimates, observations, year, found.escapements)
        loss = estimates.values[:, COLUMN[Quantity.ESCAPEMENT_LOSS]]
        np.maximum(loss, 0, out=loss)
        found.finish()
        return estimates

    def _check_names(self, observations: Observations) -> None:
        pools = () if isinstance(self.shared_ocean_rates, str) else self.shared_ocean_rates
        stocks = [*observations.hatcheries, *observations.surrogates]
        refuse(
            Problem(unknown("stock", name, stocks), ("joint", "shared_ocean_rates"))
            for names in pools
            for name in names
            if name not in stocks
        )


class _Findings:
    """Writes the fit of each chunk of replicates over the published method's estimates."""

    def __init__(self, estimates: Estimates, observations: Observations, in_full: bool) -> None:
        self.estimates, self.observations, self.in_full = estimates, observations, in_full
        size, ages = observations.size, observations.ages
        self.failed = np.ones(size, dtype=bool)
        self.escapements = {
            stock: NaturalFish(estimates[stock, Quantity.ESCAPEMENT], np.zeros((len(ages), size)))
            for stock in observations.surrogates
        }

    def take(self, chunk: Array, fitted: Fit, settled: Array) -> None:
        """Write a fit. A later one will replace it in the replicates that it has not settled."""
        self.failed[chunk] = ~settled
        hatcheries, natural = self.observations.hatcheries, self.observations.surrogates
        stocks = {stock: self._stock(stock, chunk, fitted) for stock in (*hatcheries, *natural)}
        for quantity in (Quantity.PRODUCTION, *(PARTS if self.in_full else ())):
            fish = {stock: own[quantity] for stock, own in stocks.items()}
            shared = {stock: fitted.adjustment.shared(own) for stock, own in fish.items()}
            sums = {
                ALL_HATCHERY: hatcheries,
                ALL_NATURAL: natural,
                ALL: (ALL_HATCHERY, ALL_NATURAL),
            }
            for name, members in sums.items():
                fish[name] = total(fish[stock] for stock in members)
                shared[name] = sum(
                    (shared[s] for s in members), fitted.adjustment.shared(Uncertain())
                )
            for stock, own in fish.items():
                errors = self._vector(self.estimates.standard_errors, (stock, quantity))
                errors[chunk] = fitted.adjustment.standard_error(own, shared[stock])
        for name, p_values in fitted.checks().items():
            self._vector(self.estimates.fit_checks, name)[chunk] = p_values
        self._rivers(chunk, fitted)

    def _vector(self, vectors: dict[Any, Array], key: object) -> Array:
        return vectors.setdefault(key, np.full(self.observations.size, np.nan))

    def _stock(self, stock: str, chunk: Array, fitted: Fit) -> dict[Quantity, Uncertain]:
        """Replace a stock's estimates, and give each with its error where it is estimable."""
        parts = {part: fitted.model.parts.get((stock, part), Uncertain()) for part in PARTS}
        values = [np.maximum(fitted.adjustment.value(fish), 0) for fish in parts.values()]
        parts[Quantity.PRODUCTION] = total(parts.values())
        for quantity, value in zip(list(parts), (*values, sum(values)), strict=True):
            vector = self.estimates[stock, quantity]
            missing = np.isnan(vector[chunk])
            vector[chunk] = np.where(missing, np.nan, value)
            if missing.any():
                parts[quantity] = parts[quantity] * ~missing
        return parts

    def _rivers(self, chunk: Array, fitted: Fit) -> None:
        model, grounds = fitted.model, defaultdict(list)
        for escaped in self.escapements.values():
            escaped.by_age[:, chunk] = 0
        for stratum, tally in zip(model.data.strata, model.tallies, strict=True):
            river = stratum.watershed or ""
            if stratum.kind is Kind.SPAWNING:
                grounds[river].append(tally)
            if stratum.kind in ESCAPED and river in self.escapements:
                self.escapements[river].by_age[:, chunk] += [fish.value for fish in tally.natural]
        for fish in self.escapements.values():
            fish.by_age[:, np.isnan(fish.total)] = np.nan
        hatcheries, setting = self.observations.hatcheries, model.data.setting
        for river, tallies in grounds.items():
            own = [(stock, fish) for tally in tallies for stock, fish in tally.stocks.items()]
            everyone = total(tally.everything for tally in tallies)
            if any(setting.lacking.values()) or setting.tag_rate:
                wild = [fish for stock, fish in own if stock not in hatcheries]
                reared = everyone - total([*wild, *(f for t in tallies for f in t.natural)])
            else:
                reared = total(fish for stock, fish in own if stock in hatcheries)
            self._share(river, chunk, reared, everyone)

    def _share(self, river: str, chunk: Array, reared: Uncertain, everyone: Uncertain) -> None:
        shares, share = self.estimates.hatchery_share[river], divide(reared.value, everyone.value)
        shares[chunk] = np.where(np.isnan(shares[chunk]), np.nan, share.clip(0, 1))
        if self.in_full:
            error = np.sqrt(np.maximum((reared - everyone * share).variance(), 0))
            self._vector(self.estimates.share_errors, river)[chunk] = divide(error, everyone.value)

    def finish(self) -> None:
        estimates = self.estimates
        if self.failed.any():
            estimates.values[:, :, self.failed] = np.nan
            for vector in (*estimates.hatchery_share.values(), *estimates.fit_checks.values()):
                vector[self.failed] = np.nan
            estimates.events[NOT_CONVERGED] += int(self.failed.sum())
            for stock in estimates.stocks:
                estimates.explain(stock, "the fit did not converge")
