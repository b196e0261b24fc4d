"""How a hatchery chooses the parents of its next release."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar

import numpy as np

from salmonsim.core.arrays import Array, Counts, divide
from salmonsim.core.components import ByType, Component
from salmonsim.core.draws import Draws
from salmonsim.core.errors import Problem
from salmonsim.core.tables import by_age, nearest
from salmonsim.core.values import Fraction, parse_count, written_as


def _parse_fecundity(value: object) -> int | dict[int, int]:
    return by_age(value, parse_count) if isinstance(value, Mapping) else parse_count(value)


class Broodstock(Component, family="broodstock rule"):
    """The adults that a hatchery spawns. Its crew sees clips, and cannot tell origins."""

    default_type = "integrated"
    #: Whether natural fish in the river are within reach, or only the fish that entered.
    fetches: ClassVar[bool] = True

    fecundity: Annotated[
        int | dict[int, int], written_as(_parse_fecundity, {"type": ["number", "string", "object"]})
    ] = 5000
    """The eggs of one female: a number, or a table by age."""
    female_share: Fraction = 0.5
    holding_survival: Fraction = 0.95
    """The share of the adults that lives to be spawned."""
    egg_to_release: Fraction = 0.8
    """The share of the eggs that lives to be released."""

    @abstractmethod
    def take(self, needed: Array, unclipped: Counts, clipped: Counts) -> tuple[Array, Array]:
        """Say how many unclipped and how many clipped adults are spawned.

        `unclipped` counts those within reach, and `clipped` those that entered the hatchery.
        """

    def problems(self) -> Iterator[Problem]:
        eggs = self.fecundity.values() if isinstance(self.fecundity, dict) else [self.fecundity]
        if not max(eggs) * self.female_share * self.holding_survival * self.egg_to_release:
            yield Problem("gives no young: its fecundity, female share or a survival is 0")

    def young_per_adult(self, age: int) -> float:
        eggs = nearest(self.fecundity, age) if isinstance(self.fecundity, dict) else self.fecundity
        return self.holding_survival * self.female_share * eggs * self.egg_to_release

    def checked_take(
        self, needed: Array, unclipped: Counts, clipped: Counts, draws: Draws
    ) -> tuple[Counts, Counts]:
        """Call the rule, and give whole fish that add up to what it asked for."""
        with self.blamed():
            first, second = self.take(needed, unclipped, clipped)
            if not np.all(
                (first >= 0) & (first <= unclipped) & (second >= 0) & (second <= clipped)
            ):
                raise self.fault("took a negative number of fish, or more than there were")
        taken = draws.whole(first)
        return taken, (draws.whole(first + second) - taken).clip(0, clipped)


class Integrated(Broodstock, type="integrated"):
    """Takes unclipped fish up to a target, and makes up the number with clipped ones.

    A hatchery that clips none of its fish therefore falls short, and is warned of that.
    """

    target_pnob: Fraction = 0.5
    """The share of the broodstock that is meant to be of natural origin."""
    max_natural_take: Fraction = 0.3
    """The largest share of the unclipped fish within reach that may be taken."""

    def take(self, needed: Array, unclipped: Counts, clipped: Counts) -> tuple[Array, Array]:
        unclipped_taken = np.minimum(self.target_pnob * needed, self.max_natural_take * unclipped)
        return unclipped_taken, np.minimum(needed - unclipped_taken, clipped)


class Unsorted(Broodstock, type="unsorted"):
    """Spawns the fish that enter, whatever their clips, and fetches none from the river."""

    fetches = False

    def take(self, needed: Array, unclipped: Counts, clipped: Counts) -> tuple[Array, Array]:
        share = np.minimum(divide(needed, unclipped + clipped), 1)
        return share * unclipped, share * clipped


AnyBroodstock = Annotated[Broodstock, ByType()]
