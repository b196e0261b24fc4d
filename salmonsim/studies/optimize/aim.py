"""What a search wants, and how a design that was tried measures up."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.studies.costs import Bill
from salmonsim.studies.optimize.levers import Choice

#: The scores that can be optimised, in the order of `REPLICATE_SCORES`.
GOALS = ("mae", "bias", "risk")
#: A winner beats its target by this many standard errors, or it would miss it half the time.
MARGIN = 2.0


@dataclass(frozen=True)
class Trial:
    """One design's cost, and one estimator's scores in it."""

    choice: Choice
    bill: Bill
    #: The means and standard errors, indexed by `GOALS` and stock.
    means: Array
    errors: Array

    @property
    def cost(self) -> float:
        return self.bill.total

    def scores(self, goal: str) -> tuple[Array, Array]:
        """Give each stock's score, without its sign, and its standard error."""
        row = GOALS.index(goal)
        return np.abs(self.means[row]), np.nan_to_num(self.errors[row])

    def score(self, goal: str, margin: float = 0.0) -> float:
        """Give the score of the stock that fares worst, plus a `margin` of standard errors."""
        means, errors = self.scores(goal)
        worst = float((means + margin * errors).max())
        return math.inf if math.isnan(worst) else worst


@dataclass(frozen=True)
class Aim:
    """The lowest score within a `budget`, or the lowest cost that reaches a `target`."""

    goal: str = "risk"
    budget: float = math.inf
    target: float | None = None

    def key(self, trial: Trial, margin: float = MARGIN) -> tuple[float, ...]:
        """Give a key that is lowest for the best design. Equal scores go to the lower error."""
        over, score = max(trial.cost - self.budget, 0), trial.score(self.goal)
        if self.target is None:
            return over, score, trial.score("mae"), trial.cost
        return over, max(trial.score(self.goal, margin) - self.target, 0), trial.cost, score

    def best(self, trials: Iterable[Trial]) -> Trial:
        return min(trials, key=self.key)

    def met_by(self, trial: Trial, margin: float = 0.0) -> bool:
        return self.target is None or trial.score(self.goal, margin) <= self.target
