"""Curves that turn a river's spawners into the juveniles of the next brood."""

from abc import abstractmethod
from typing import Annotated

import numpy as np

from salmonsim.core import limits
from salmonsim.core.arrays import Array, Counts, Share, divide
from salmonsim.core.components import ByType, Component
from salmonsim.core.draws import Draws
from salmonsim.core.tables import YearlyNumber
from salmonsim.core.values import CV


class Recruitment(Component, family="recruitment curve"):
    """The mean number of juveniles, times a lognormal error with mean 1."""

    default_type = "constant"

    cv: CV = 0.0
    """The coefficient of variation of the error."""

    @abstractmethod
    def mean(self, spawners: Array, brood_year: int, initial: float) -> Array:
        """Give the mean juveniles of each replicate; `initial` is the stock's `recruits`."""

    def draw(
        self, spawners: Array, brood_year: int, initial: float, draws: Draws, fitness: Share = 1.0
    ) -> Counts:
        """Draw the juveniles of one brood."""
        with self.blamed(), np.errstate(over="ignore", invalid="ignore"):
            recruits = self.mean(spawners, brood_year, initial) * fitness * draws.lognormal(self.cv)
            if not np.all((recruits >= 0) & (recruits <= limits.FISH)):
                raise self.fault(
                    f"gave recruits outside 0 to {limits.FISH:,} for brood year {brood_year}"
                )
            return draws.whole(recruits)


class Constant(Recruitment, type="constant"):
    """The stock's `recruits`, however many fish spawn."""

    def mean(self, spawners: Array, brood_year: int, initial: float) -> Array:
        return np.full(spawners.shape, initial)


class TwoParameterCurve(Recruitment):
    alpha: YearlyNumber
    beta: YearlyNumber


class Linear(TwoParameterCurve, type="linear"):
    """alpha + beta * spawners."""

    def mean(self, spawners: Array, brood_year: int, initial: float) -> Array:
        return self.alpha.at(brood_year) + self.beta.at(brood_year) * spawners


class Ricker(TwoParameterCurve, type="ricker"):
    """alpha * spawners * exp(-beta * spawners), with alpha juveniles for each of few spawners."""

    def mean(self, spawners: Array, brood_year: int, initial: float) -> Array:
        crowding: Array = np.exp(-self.beta.at(brood_year) * spawners)
        return self.alpha.at(brood_year) * spawners * crowding


class BevertonHolt(TwoParameterCurve, type="beverton_holt"):
    """alpha * spawners / (beta + spawners): at most alpha juveniles, and half at beta spawners."""

    def mean(self, spawners: Array, brood_year: int, initial: float) -> Array:
        return divide(self.alpha.at(brood_year) * spawners, self.beta.at(brood_year) + spawners)


AnyRecruitment = Annotated[Recruitment, ByType()]
