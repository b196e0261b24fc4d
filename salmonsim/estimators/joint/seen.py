"""What one stratum's crew saw, as the plain arrays that every step of the fit reads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.estimators.joint.lots import Lot, Lots, Remainder
from salmonsim.estimators.lost_tags import gain_of, hidden_in
from salmonsim.estimators.natural import NaturalCounter
from salmonsim.estimators.origins import Reading, by_age
from salmonsim.sampling.observations import Sample


def misreading_matrix(sample: Sample, ages: range) -> Array:
    """Give P(read age | true age), indexed by read age and true age."""
    rows = ((sample.misreading or {}).get(age, {age: 1.0}) for age in ages)
    return np.array([[row.get(read, 0.0) for read in ages] for row in rows]).T


@dataclass(frozen=True)
class Seen:
    size: Array
    counts: Mapping[Lot, Array]
    remainders: Mapping[Remainder, Array]
    #: Lost tags that were given back, for each tag that was read; None if none were.
    gain: Array | None
    clipped_untagged: Array
    #: The unclipped fish that gave no tag, and those of them that never had one.
    look_unmarked: Array
    unmarked: Array
    #: The aged ones among those, indexed by read age and replicate.
    aged: Array
    #: Turns shares by read age into shares by true age; None if scales are read without error.
    unmix: Array | None
    readings: Sequence[Reading]

    @classmethod
    def of(cls, sample: Sample, lots: Lots, counter: NaturalCounter) -> "Seen":
        ages, size = counter.observations.ages, len(sample.size)
        alike, matrix = sample.unclipped_untagged, misreading_matrix(sample, ages)
        aged, own = by_age(sample.aged, ages, size), counter.readings(sample)
        hidden = np.zeros(aged.shape)
        for tag, fish in hidden_in(sample).items():
            hidden[row := counter.year - tag.brood_year - ages.start] += fish
            for reading in (r for r in own if not r.finds((tag.stock, tag.brood_year))):
                reading.missed[row] += fish * divide(reading.size, alike)
        if hidden.any():
            aged = np.maximum(aged - matrix @ hidden * divide(aged.sum(axis=0), alike), 0)
        gain = gain_of(sample)
        return cls(
            *(sample.size, lots.count(sample), lots.remainders(sample)),
            *(gain if isinstance(gain, np.ndarray) else None, sample.clipped_untagged),
            *(alike, np.maximum(alike - hidden.sum(axis=0), 0), aged),
            None if np.array_equal(matrix, np.eye(len(ages))) else np.linalg.pinv(matrix),
            own,
        )

    def pick(self, at: Array) -> "Seen":
        vectors = ("size", "clipped_untagged", "look_unmarked", "unmarked")
        return replace(
            self,
            **{name: getattr(self, name)[at] for name in vectors},
            counts={lot: count[at] for lot, count in self.counts.items()},
            remainders={key: sums[:, at] for key, sums in self.remainders.items()},
            gain=None if self.gain is None else self.gain[at],
            aged=self.aged[:, at],
            readings=[reading.pick(at) for reading in self.readings],
        )
