"""Ford's (2002) model of domestication, as the All-H Analyzer applies it."""

from typing import Annotated

import numpy as np
from pydantic import BeforeValidator

from salmonsim.core.arrays import Array, Share
from salmonsim.core.model import Model
from salmonsim.core.values import Fraction, Number, Positive

#: The powers of fitness that act on spawning, on juveniles and on survival at sea.
SPAWNING, REARING, AT_SEA = 0.5, 0.4, 0.1


class Fitness(Model):
    """One heritable trait, which rivers and hatcheries pull towards different optima.

    The defaults follow the All-H Analyzer and salmonMSE.
    """

    natural_optimum: Number = 100.0
    hatchery_optimum: Number = 80.0
    trait_variance: Positive = 10.0
    selection_variance: Positive = 100.0
    """The larger it is, the weaker is selection."""
    heritability: Fraction = 0.5
    floor: Fraction = 0.5
    """The lowest that fitness can fall."""
    natural_start: Number = 93.1
    """The mean trait of the broods born in rivers before recording."""
    hatchery_start: Number = 92.0

    def offspring(self, parents: Array, in_river: bool) -> Array:
        """Give the mean trait of a brood, from that of its parents."""
        optimum = self.natural_optimum if in_river else self.hatchery_optimum
        spread = self.selection_variance + self.trait_variance
        return parents + self.heritability * self.trait_variance / spread * (optimum - parents)

    def in_river(self, trait: Share) -> Array:
        """Give the fitness of a natural brood, as a share of the best."""
        spread = self.selection_variance + self.trait_variance
        gap = np.square(trait - self.natural_optimum)
        return np.asarray(np.maximum(self.floor, np.exp(-gap / (2 * spread))))


def _switch(value: object) -> object:
    """Let `true` stand for the default settings, and `false` for none."""
    return {"true": {}, "false": None}.get(str(value).lower(), value)


OptionalFitness = Annotated[Fitness | None, BeforeValidator(_switch, Fitness | bool | None)]
