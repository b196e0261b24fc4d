"""What is known of one driver stock in the distant fisheries, and of its indicator stock."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from salmonsim.core.arrays import Array, divide

ORIGINS = HATCHERY, NATURAL, COMBINED = ("hatchery", "natural", "combined")
#: Published shares are rounded, so they add to 100% only roughly.
ROUNDING = 0.02
#: A confusion matrix whose condition number is larger magnifies errors beyond any use.
_NEARLY_SINGULAR = 1e6


@dataclass(frozen=True)
class Fisheries:
    """One value for each fishery."""

    names: Sequence[str]
    harvest: Array
    harvest_se: Array
    genetic_sample: Array
    tag_sampling_rate: Array


def misclassification_factors(confusion: Array, shares: Array) -> Array:
    """Give true over assigned shares. Rows are the assigned stock, and columns the true one."""
    if not np.linalg.cond(confusion) < _NEARLY_SINGULAR:
        raise ValueError("the confusion matrix is singular: it cannot tell some stocks apart")
    return divide(np.linalg.solve(confusion, shares), shares, otherwise=1.0)


@dataclass(frozen=True)
class DriverStock:
    name: str
    ages: Sequence[int]
    fisheries: Fisheries
    #: By fishery: the genetic share of the harvest, its SD, and the misclassification factor.
    share: Array
    share_sd: Array
    factor: Array
    #: By fishery, age and mark (marked, then unmarked): the fish assigned to it that were aged.
    aged: Array
    #: By age: the marked share of that brood's hatchery releases, or NaN.
    marked_share: Array
    #: The indicator's expanded tags, by fishery and age, and in the terminal area by age.
    fishery_tags: Array
    terminal_tags: Array
    terminal_sampling_rate: float
    #: The age composition of the driver stock's own terminal run, where it is known.
    terminal_ages: dict[int, float]
    #: Whether the diagnostic uses only the unmarked fish of the catch.
    unmarked_only: bool = False

    @cached_property
    def sample_size(self) -> Array:
        return np.asarray(self.aged.sum(axis=(1, 2)))

    @cached_property
    def composition(self) -> Array:
        return divide(self.aged, self.sample_size[:, None, None])

    @cached_property
    def expansion(self) -> Array:
        """The terminal run for each fish caught, by age; NaN where either side has no tags."""
        ratio = divide(self.terminal_tags, self.fishery_tags.sum(axis=0), np.nan)
        return np.where(ratio > 0, ratio, np.nan)

    @cached_property
    def expansion_variance(self) -> Array:
        rates, tags = self.fisheries.tag_sampling_rate[:, None], self.fishery_tags
        at_sea = divide((tags / rates).sum(axis=0), tags.sum(axis=0) ** 2)
        at_home = divide(1.0, self.terminal_sampling_rate * self.terminal_tags)
        return np.asarray(self.expansion**2 * (at_sea + at_home))

    @cached_property
    def fewest_recoveries(self) -> Array:
        """The tags that were really found, by age, on the side that has fewer."""
        at_sea = self.fisheries.tag_sampling_rate @ self.fishery_tags
        return np.asarray(
            np.rint(np.minimum(at_sea, self.terminal_sampling_rate * self.terminal_tags))
        )

    def _per_aged_fish(self, origin: str) -> Array:
        """Give what a marked and an unmarked fish of each age count for in an origin."""
        reared = divide(1.0, self.marked_share, np.nan)
        reared[~self.aged[..., 0].any(axis=0)] = 0
        hatchery = np.column_stack([reared, np.zeros_like(reared)])
        parts = {HATCHERY: hatchery, NATURAL: 1 - hatchery, COMBINED: np.ones_like(hatchery)}
        return np.asarray(parts[origin])

    def catch_shares(self, origin: str) -> Array:
        """Give an origin's share of the harvest, by fishery and age."""
        within = (self.composition * self._per_aged_fish(origin)).sum(axis=2)
        return np.asarray((self.share * self.factor)[:, None] * within)

    def share_covariances(self, origin: str) -> Array:
        """Give, for each fishery, the covariances of those shares between ages.

        The study simulates a beta share, a binomial number identified and multinomial ages and
        marks. These are the exact moments of that simulation.
        """
        weights = self._per_aged_fish(origin)
        means, squares = ((self.composition * weights**power).sum(axis=2) for power in (1, 2))
        products = means[:, :, None] * means[:, None, :]
        aged = squares[:, :, None] * np.eye(len(self.ages)) - products
        aged = divide(aged, self.sample_size[:, None, None])
        binomial = np.maximum(self.share * (1 - self.share) - self.share_sd**2, 0)
        genetic = self.share_sd**2 + binomial / self.fisheries.genetic_sample
        share, genetic, factor = (
            part[:, None, None] for part in (self.share, genetic, self.factor)
        )
        return np.asarray(factor**2 * ((share**2 + genetic) * aged + genetic * products))

    def diagnostic(self) -> tuple[float, float] | None:
        """Give age 4's projected and observed share of the indicator's catch at ages 4 and 5."""
        if not {4, 5} <= set(self.ages) & set(self.terminal_ages):
            return None
        pair = [self.ages.index(4), self.ages.index(5)]
        fish = self.composition[..., 1] if self.unmarked_only else self.composition.sum(axis=2)
        caught = (self.share * self.fisheries.harvest) @ fish[:, pair]
        home = np.array([self.terminal_ages[4], self.terminal_ages[5]])
        observed = self.fishery_tags.sum(axis=0)[pair]
        if not all(part.all() for part in (caught, home, observed, self.terminal_tags[pair])):
            return None
        projected = self.terminal_tags[pair] * caught / home
        return float(projected[0] / projected.sum()), float(observed[0] / observed.sum())
