"""A stream's records in the form in which the life-cycle model compares them with its states.

These are arguments of the compiled model, so data of the same shape need no second compilation.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from jax.tree_util import register_dataclass
from numpyro import distributions as dist

from salmonsim.assessment.sustainability.records import StreamRecords
from salmonsim.core.arrays import Array

#: Counts are compared as log(count + this share of a year's escapement), which admits zeros.
_FLOOR = 0.02
#: Marks a field that decides the form of the model, so that a new value compiles it again.
STATIC = {"static": True}


@register_dataclass
@dataclass(frozen=True, eq=False)
class Counts:
    """Logarithms of counts, with their variances. Where none was seen, the values are fillers."""

    logarithms: Array
    variances: Array
    seen: Array

    @classmethod
    def of(cls, counts: Array, variances: Array, seen: Array) -> "Counts":
        return cls(np.log(np.where(seen, counts, 1)), np.where(seen, variances, 1), seen)

    def density(self, expected: Any, misfit: Any = 0.0) -> Any:
        scatter = dist.Normal(expected, (self.variances + misfit**2) ** 0.5)
        return (scatter.log_prob(self.logarithms) * self.seen).sum()


@register_dataclass
@dataclass(frozen=True, eq=False)
class Evidence:
    adults: Counts
    floor: float
    juveniles: Counts
    hatchery_spawners: Array
    #: In standard deviations from their means.
    covariates: Array
    #: Rough logarithms of a brood's spawners, its juveniles, and its fish at the youngest age.
    usual_spawners: float
    usual_juveniles: float
    usual_recruits: float
    counted: bool = field(metadata=STATIC)
    fished_in_river: bool = field(metadata=STATIC)

    @classmethod
    def of(cls, stream: StreamRecords, initial_survival: float) -> "Evidence":
        fished, seen = bool(np.nansum(stream.adults[1])), ~np.isnan(stream.adults)
        seen[1] &= fished
        escaped = np.nansum(stream.adults[-1], axis=1)
        floor, spawners = 1 + _FLOOR * escaped.mean(), escaped + stream.hatchery_spawners
        fish, counted = stream.adults + floor, stream.juveniles > 0
        recruits = np.log(2.5 * np.nansum(stream.adults) / seen[-1].any(axis=1).sum())
        young = np.where(counted, stream.juveniles, 1)
        errors = np.log1p((np.nan_to_num(stream.juveniles_se) / young) ** 2 + 1 / young + 1e-4)
        return cls(
            Counts.of(fish, (stream.adults_se / fish) ** 2 + 1 / fish, seen),
            floor,
            Counts.of(young, errors, counted),
            stream.hatchery_spawners,
            (stream.covariates - stream.covariates.mean(0)) / stream.covariates.std(0),
            np.log(spawners[spawners > 0]).mean(),
            np.log(young[counted]).mean()
            if stream.counted
            else recruits - np.log(initial_survival),
            recruits,
            stream.counted,
            fished,
        )
