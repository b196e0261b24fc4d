"""True production as an autoregressive process around a step or trend, seen with error.

Fifty years say little about autocorrelation, and intervals that take its best estimate as known
are too short. So the fit is averaged over a grid of its values. statsmodels filters one series
at one value at a time, which is why the filter here is written over whole arrays.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from salmonsim.assessment.doubling.change import Change
from salmonsim.assessment.doubling.series import Goal, Series
from salmonsim.assessment.doubling.simple import from_sums, regress
from salmonsim.core.arrays import Array

#: The partial autocorrelations, each with a flat prior.
_LAG_1 = np.linspace(-0.95, 0.95, 20)
_LAG_2 = {1: np.zeros(1), 2: np.linspace(-0.8, 0.8, 11)}
#: The SD of each year's new shock, as a multiple of the SD of the plain residuals.
_SHOCKS = np.geomspace(0.04, 4, 28)
#: Replicates filtered together, few enough to stay in the processor's cache.
_BATCH = 16


@dataclass(frozen=True)
class Process:
    """The coefficients of the last two years, and the variance of each year's shock."""

    first: Array
    second: Array
    shock: Array

    def stationary(self) -> tuple[Array, Array]:
        """Give the variance of any one year, and its covariance with the next."""
        correlation = self.first / (1 - self.second)
        variance = self.shock / ((1 - correlation**2) * (1 - self.second**2))
        return variance, variance * correlation

    def autocovariances(self) -> Iterator[Array]:
        """Yield the covariance of two years that are 0, 1, 2... years apart."""
        now, later = self.stationary()
        while True:
            yield now
            now, later = later, self.first * later + self.second * now


@dataclass(frozen=True)
class Observed:
    """A series on the scale of the model, by year and replicate."""

    values: Array
    #: The variance of each value's measurement error.
    errors: Array
    shift: Array
    logarithmic: bool

    @classmethod
    def of(cls, series: Series, goal: Goal, trend: bool) -> "Observed":
        shift, se = series.shift(goal.baseline, trend), np.nan_to_num(series.se)
        if goal.scale == "normal":
            return cls(series.production, se**2, shift, logarithmic=False)
        errors = np.nan_to_num(np.log1p((se / series.production) ** 2))
        # An unbiased estimate has a logarithm that is low by half its variance.
        return cls(np.log(series.production) + errors / 2, errors, shift, logarithmic=True)

    def less(self, control: "Observed") -> "Observed":
        values, errors = self.values - control.values, self.errors + control.errors
        return replace(self, values=values, errors=errors)

    def batches(self) -> Iterator["Observed"]:
        for start in range(0, self.values.shape[1], _BATCH):
            part = slice(start, start + _BATCH)
            yield replace(self, values=self.values[:, part], errors=self.errors[:, part])

    def grid(self, order: int) -> Process:
        _, residuals = regress(self.values, self.shift)
        spread = np.nanmean(residuals**2 + 1e-18 * (1 + self.values**2), axis=0)
        points = np.array(list(itertools.product(_LAG_1, _LAG_2[order], _SHOCKS)))
        lag_1, lag_2, shock = points.T[:, :, None]
        return Process(lag_1 * (1 - lag_2), lag_2, shock**2 * spread)


def innovations(observed: Observed, process: Process) -> Iterator[tuple[Array, Array, Array]]:
    """Run the Kalman filter on the ones, the shifts and the values at once.

    Each year gives their three prediction errors, the variance of those, and whether it was seen.
    """
    first, second = process.first, process.second
    now, cross = process.stationary()
    last, state, earlier = now, np.zeros((3, *now.shape)), np.zeros((3, *now.shape))
    two_lags = bool(second.any())
    for value, error, shift in zip(observed.values, observed.errors, observed.shift, strict=True):
        seen = ~np.isnan(value)
        columns = np.array(np.broadcast_arrays(1.0, shift, np.nan_to_num(value)))[:, None]
        surprise, variance = columns - state, now + error
        yield surprise, variance, seen
        precision = seen / variance
        gain = now * precision
        state, now = state + gain * surprise, now - gain * now
        if not two_lags:
            state, now = first * state, first**2 * now + process.shock
            continue
        earlier = earlier + cross * precision * surprise
        last, cross = last - cross**2 * precision, cross - gain * cross
        state, earlier = first * state + second * earlier, state
        ahead = first**2 * now + 2 * first * second * cross + second**2 * last + process.shock
        now, cross, last = ahead, first * now + second * cross, now


def restricted_fit(observed: Observed, process: Process) -> tuple[Change, Array]:
    """Give generalised least squares at each process, and its restricted log likelihood."""
    pairs = ((0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2))
    sums, spread = np.zeros((len(pairs), *process.shock.shape)), np.zeros(process.shock.shape)
    for surprise, variance, seen in innovations(observed, process):
        weighted = surprise * (seen / variance)
        for total, (i, j) in zip(sums, pairs, strict=True):
            total += weighted[i] * surprise[j]
        spread += seen * np.log(variance)
    change = from_sums(*sums[:5])
    unexplained = sums[5] - change.level * sums[3] - change.gain * sums[4]
    return change, -(spread + unexplained + np.log(sums[0] * sums[2] - sums[1] ** 2)) / 2


def posterior(observed: Observed, order: int, axis: int | None = 0) -> tuple[Process, Change]:
    """Give the grid of processes, and the fit at each with its weight.

    With no `axis`, the columns are rival models of one series, and all their weights add to 1.
    """
    process = observed.grid(order)
    # Without its plain fit taken off, a large series would lose the digits that matter.
    plain, residuals = regress(observed.values, observed.shift)
    fitted, likelihood = restricted_fit(replace(observed, values=residuals), process)
    typical = np.nanmean(np.where(np.isnan(residuals), np.nan, observed.errors), axis=0)
    # The prior is even in the logarithm of shock plus measurement error.
    weights = np.exp(likelihood - likelihood.max(axis)) / (1 + typical / process.shock)
    level, gain = fitted.level + plain.level, fitted.gain + plain.gain
    return process, replace(fitted, level=level, gain=gain, weights=weights / weights.sum(axis))


def smoother(residuals: Array, errors: Array, process: Process) -> Any:
    """Give statsmodels' form of the model, for one series and one process."""
    from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

    model = KalmanSmoother(k_endog=1, k_states=2, k_posdef=1)
    model.bind(np.ascontiguousarray(residuals))
    model["design"], model["selection"] = [[1.0, 0.0]], [[1.0], [0.0]]
    model["transition"] = [[process.first.item(), process.second.item()], [1.0, 0.0]]
    model["state_cov"], model["obs_cov"] = [[process.shock.item()]], errors[None, None].copy()
    model.initialize_stationary()
    return model
