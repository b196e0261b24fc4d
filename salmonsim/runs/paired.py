"""Means of cells that share their random draws, and the errors of comparisons between them.

Replicate r of every cell has the same good and bad years, and often the same fish, but replicates
are independent of one another. So a comparison is made within each replicate, and its standard
error comes from the spread over replicates.
"""

from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array, divide


@dataclass(frozen=True)
class Paired:
    """Means, with what each replicate adds to their errors along a last axis of `deviations`."""

    mean: Array
    deviations: Array

    @classmethod
    def of(cls, values: Array) -> "Paired":
        """Average over the last axis, leaving out NaN."""
        known = ~np.isnan(values)
        count = known.sum(axis=-1, keepdims=True)
        mean = divide(np.nansum(values, axis=-1, keepdims=True, dtype=float), count, np.nan)
        deviations = values - mean
        deviations[~known] = 0
        # One value says nothing of its own error.
        deviations *= np.where(count > 1, divide(values.shape[-1], count), np.nan)
        return cls(mean[..., 0], deviations)

    @property
    def se(self) -> Array:
        size = self.deviations.shape[-1]
        squares = np.einsum("...r,...r->...", self.deviations, self.deviations)
        return np.asarray(np.sqrt(divide(squares, size * (size - 1), np.nan)))

    def margin(self, keep: tuple[int, ...]) -> "Paired":
        """Average over all the axes but those to `keep`."""
        others = tuple(axis for axis in range(self.mean.ndim) if axis not in keep)
        return Paired(np.asarray(self.mean.mean(axis=others)), self.deviations.mean(axis=others))

    def centred(self) -> "Paired":
        """Take out the mean along every axis, which leaves a main effect or an interaction."""
        mean, deviations = self.mean, self.deviations
        for axis in range(mean.ndim):
            mean = mean - mean.mean(axis=axis, keepdims=True)
            deviations = deviations - deviations.mean(axis=axis, keepdims=True)
        return Paired(mean, deviations)

    def __sub__(self, other: "Paired") -> "Paired":
        return Paired(self.mean - other.mean, self.deviations - other.deviations)


def pooled_median(values: Array) -> tuple[float, float]:
    """Give the median of some cells' replicates (the last axis), and its standard error.

    The error is Woodruff's: that of the share below the median, read back off the distribution.
    """
    values = values.reshape(-1, values.shape[-1])
    known = ~np.isnan(values)
    if not known.any(axis=1).all():
        return np.nan, np.nan
    ordered = np.sort(values[known])

    def quantile(share: float) -> float:
        position = min(max(share, 0), 1) * (ordered.size - 1)
        low, high = float(ordered[int(position)]), float(ordered[int(np.ceil(position))])
        return low + (high - low) * (position % 1)

    median, size = quantile(0.5), values.shape[1]
    if size == 1:
        return median, np.nan
    excess = (values <= median).sum(axis=0) - known.sum(axis=0) / 2
    error = float(excess.std(ddof=1) * np.sqrt(size) / ordered.size)
    return median, (quantile(0.5 + 2 * error) - quantile(0.5 - 2 * error)) / 4
