"""Production that moves in a straight line after the baseline, and then stays level."""

from dataclasses import dataclass

import numpy as np

from salmonsim.assessment.doubling.change import Change
from salmonsim.assessment.doubling.kalman import Observed, posterior
from salmonsim.assessment.doubling.series import Goal, Series
from salmonsim.core.arrays import Array

#: In a longer series, the turning years that are tried are spread evenly.
_MOST_TURNS = 40
#: Parts of the mixture with less weight than this are dropped, which saves time.
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Ramp:
    """The state-space fit of one replicate, averaged over every turning year."""

    #: From the baseline to the final level.
    change: Change
    #: Each number of years that the ramp may have taken, and its probability.
    lengths: Array
    chances: Array

    @classmethod
    def of(cls, series: Series, goal: Goal) -> "Ramp":
        since = series.shift(goal.baseline, trend=True)
        lengths = np.unique(np.linspace(1, since[-1, 0], _MOST_TURNS).round())
        done = np.minimum(since / lengths, 1)
        one = Observed.of(series, goal, trend=False)
        values, errors = (np.broadcast_to(own, done.shape) for own in (one.values, one.errors))
        shift = _straight_in_fish(values, done) if one.logarithmic else done
        fit = posterior(Observed(values, errors, shift, one.logarithmic), goal.order, None)[1]
        # The prior is even in the logarithm of the length, or a true step would often be ruled out.
        weights = np.asarray(fit.weights) / lengths
        weights /= weights.sum()
        parts = (fit.level, fit.gain, fit.level_variance, fit.covariance, fit.gain_variance)
        kept, before = weights > _NEGLIGIBLE, series.periods(goal.baseline)[0]
        level, gain, level_variance, covariance, gain_variance = (p[kept, None] for p in parts)
        change = Change(
            *(level, gain, level_variance, covariance, gain_variance),
            weights=weights[kept, None] / weights[kept].sum(),
            logarithmic=one.logarithmic,
            fish=np.nanmean(before, axis=0) if one.logarithmic else None,
        )
        return cls(change, lengths, weights.sum(axis=0))

    def length(self, share: float) -> int:
        """Give a quantile of the years that the ramp took."""
        return int(self.lengths[np.searchsorted(np.cumsum(self.chances)[:-1], share)])

    def years_to(self, factor: float) -> float:
        """Give the years that the best fit takes to reach a goal; NaN if it levels off below."""
        ratio = float(self.change.ratio[0])
        return self.length(0.5) * (factor - 1) / (ratio - 1) if ratio >= factor else np.nan


def _straight_in_fish(logarithms: Array, done: Array) -> Array:
    """Bend each ramp of logarithms so that it is straight in fish, for a rough ratio."""
    before, after = (np.nanmean(np.where(done == own, logarithms, np.nan), 0) for own in (0, 1))
    gain = np.where(abs(after - before) < 1e-6, 1e-6, after - before)
    return np.asarray(np.log1p(np.expm1(gain) * done) / gain)
