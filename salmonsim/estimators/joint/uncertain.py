"""Estimates that carry their errors, as linear functions of independent sources of noise."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from salmonsim.core.arrays import Array, Share

#: A source that touches more rows than this is cheaper in a matrix product than pair by pair.
_WIDE = 16


@dataclass(eq=False, slots=True)
class Noise:
    variance: Share


@dataclass(slots=True)
class Uncertain:
    """A value for each replicate, and how far each source of noise moves it."""

    value: Share = 0.0
    slopes: dict[Noise, Share] = field(default_factory=dict)

    @classmethod
    def noisy(cls, variance: Share, value: Share = 0.0) -> "Uncertain":
        """Give a value with a source of noise of its own."""
        return cls(value, {Noise(variance): 1.0} if np.count_nonzero(variance) else {})

    def __add__(self, other: "Uncertain") -> "Uncertain":
        return total((self, other))

    def __sub__(self, other: "Uncertain") -> "Uncertain":
        return total((self, other * -1.0))

    def __mul__(self, factor: Share) -> "Uncertain":
        slopes = {noise: slope * factor for noise, slope in self.slopes.items()}
        return Uncertain(self.value * factor, slopes)

    def at(self, value: Share) -> "Uncertain":
        """Give another value with the same error."""
        return Uncertain(value, self.slopes)

    def variance(self) -> Share:
        return sum((noise.variance * slope**2 for noise, slope in self.slopes.items()), 0.0)


def total(terms: Iterable[Uncertain]) -> Uncertain:
    value: Share = 0.0
    slopes: dict[Noise, Share] = {}
    for term in terms:
        value = value + term.value
        for noise, slope in term.slopes.items():
            slopes[noise] = slopes[noise] + slope if noise in slopes else slope
    return Uncertain(value, slopes)


def _touching(gaps: Sequence[Uncertain]) -> dict[Noise, list[tuple[int, Share]]]:
    """List for each source of noise the gaps that it moves, and how far."""
    touched = defaultdict(list)
    for row, gap in enumerate(gaps):
        for noise, slope in gap.slopes.items():
            touched[noise].append((row, slope))
    return touched


def covariance_of(gaps: Sequence[Uncertain], size: int) -> Array:
    """Give the covariance of some estimates, indexed by replicate, estimate and estimate."""
    touched = _touching(gaps)
    wide = [noise for noise, rows in touched.items() if len(rows) > _WIDE]
    slopes = np.zeros((len(wide), len(gaps), size))
    variances = np.zeros((len(wide), 1, size))
    for column, noise in enumerate(wide):
        variances[column] = noise.variance
        for row, slope in touched[noise]:
            slopes[column, row] = slope
    left, right = (np.ascontiguousarray(a.T) for a in (slopes * variances, slopes))
    pairs = np.zeros((len(gaps), len(gaps), size))
    for noise, rows in touched.items():
        if len(rows) <= _WIDE:
            for at, (i, a) in enumerate(rows):
                weighted = a * noise.variance
                for j, b in rows[at:]:
                    pairs[i, j] += weighted * b
    below = np.tril_indices(len(gaps), -1)
    pairs[below] = pairs[below[::-1]]
    covariance: Array = left @ right.swapaxes(1, 2) + pairs.T
    return covariance


class Adjustment:
    """The likeliest errors, given some `gaps` that would be 0 without them: generalised least
    squares in its dual form, whose size is the number of gaps and not of unknowns."""

    def __init__(self, gaps: Sequence[Uncertain], size: int) -> None:
        self.size, self.rows, self._touched = size, len(gaps), _touching(gaps)
        values = np.zeros((self.rows, size))
        for row, gap in enumerate(gaps):
            values[row] = gap.value
        self.covariance = covariance_of(gaps, size)
        weights = np.linalg.solve(self.covariance, values.T[..., None])
        #: The gaps over their covariance, indexed by gap and replicate.
        self.weights: Array = np.ascontiguousarray(weights[..., 0].T)
        self._likeliest: dict[Noise, Share] = {}
        self._precision: Array | None = None

    @property
    def precision(self) -> Array:
        if self._precision is None:
            self._precision = np.linalg.inv(self.covariance)
        return self._precision

    def pull(self, noise: Noise) -> Share:
        """Give a source's likeliest value over its variance."""
        return sum((slope * self.weights[row] for row, slope in self._touched.get(noise, ())), 0.0)

    def value(self, estimate: Uncertain) -> Array:
        """Take the likeliest error out of an estimate."""
        value = np.zeros(self.size) + estimate.value
        for noise, slope in estimate.slopes.items():
            if noise in self._touched:
                if noise not in self._likeliest:
                    self._likeliest[noise] = noise.variance * self.pull(noise)
                value -= slope * self._likeliest[noise]
        return value

    def shared(self, estimate: Uncertain) -> Array:
        """Give an estimate's covariance with the gaps, indexed by gap and replicate."""
        shared = np.zeros((self.rows, self.size))
        for noise, slope in estimate.slopes.items():
            if rows := self._touched.get(noise):
                weighted = slope * noise.variance
                for row, other in rows:
                    shared[row] += weighted * other
        return shared

    def standard_error(self, estimate: Uncertain, shared: Array | None = None) -> Array:
        """Give the error that is left in an adjusted estimate."""
        explained = self.squared(self.shared(estimate) if shared is None else shared)
        return np.asarray(np.sqrt(np.maximum(estimate.variance() - explained, 0)))

    def squared(self, direction: Array) -> Array:
        """Weigh a vector, indexed by gap and replicate, by the gaps' precision."""
        columns = np.ascontiguousarray(direction.T)[..., None]
        return np.asarray((columns * (self.precision @ columns)).sum(axis=(1, 2)))
