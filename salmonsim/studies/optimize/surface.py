"""Smooth curves through the designs near one, and the best design that they promise.

A single score is too noisy to steer by, but a curve through all of them is not.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import minimize

from salmonsim.core.arrays import Array
from salmonsim.studies.optimize.aim import MARGIN, Aim, Trial
from salmonsim.studies.optimize.levers import Choice, Lever, family

#: The sizes that the constant, slopes, bends and interactions of a curve are expected to have.
_CONSTANT, _SLOPE, _BEND, _INTERACTION = 100.0, 2.0, 0.2, 0.05
#: A quadratic is expected to be this far out at a distance of 1, and more by the distance cubed.
_MISFIT = 0.03
#: Costs have next to no noise, and scores this small are as good as 0.
_COST_NOISE, _TINY = 1e-3, 1e-4


class _Quadratic:
    """A weighted regression of each column of `values`, which stays level where it has no data."""

    def __init__(self, points: Array, values: Array, errors: Array) -> None:
        self._pairs = first, second = np.triu_indices(points.shape[1])
        curved = np.where(first == second, _BEND, _INTERACTION)
        prior = np.diag(1 / np.array([_CONSTANT, *[_SLOPE] * points.shape[1], *curved]))
        terms, fits = self._terms(points), []
        for value, error in zip(values.T, errors.T, strict=True):
            rows = np.vstack([terms / error[:, None], prior])
            fits.append(np.linalg.lstsq(rows, np.r_[value / error, np.zeros(len(prior))])[0])
        self.coefficients = np.array(fits).T

    def _terms(self, points: Array) -> Array:
        first, second = self._pairs
        return np.column_stack([np.ones(len(points)), points, points[:, first] * points[:, second]])

    def __call__(self, point: Array) -> Array:
        values: Array = (self._terms(point[None]) @ self.coefficients)[0]
        return values


class Surface:
    """Cost and log score around a `centre`, as the levers that can move from it do."""

    def __init__(
        self, levers: Sequence[Lever], centre: Trial, trials: Sequence[Trial], goal: str
    ) -> None:
        self.levers, self.centre, self.goal = levers, centre, goal
        self.moving = [n for n, own in enumerate(family(levers, centre.choice)) if own is None]
        self._spans = np.array([levers[n].span for n in self.moving])
        self._origin = self._logs(centre.choice)
        # A lever with narrow bounds may still matter as much as any, so it is stretched.
        self._unit = np.minimum(np.diff(self._spans)[:, 0], 1)
        points = np.array([self._point(trial.choice) for trial in trials])
        misfit = _MISFIT * np.linalg.norm(points, axis=1, keepdims=True) ** 3
        logs, errors = map(np.array, zip(*map(self._log_scores, trials), strict=True))
        self._scores = _Quadratic(points, logs, np.hypot(errors, misfit))
        self._dollars = max(centre.cost, 1.0)
        costs = np.array([[trial.cost / self._dollars] for trial in trials])
        self._costs = _Quadratic(self._amounts(points), costs, _COST_NOISE + misfit)
        self._margin: Array | float = 0.0

    def _logs(self, choice: Choice) -> Array:
        return np.log([float(choice[n].value) for n in self.moving])

    def _point(self, choice: Choice) -> Array:
        point: Array = (self._logs(choice) - self._origin) / self._unit
        return point

    def _amounts(self, points: Array) -> Array:
        """Leave the log scale, since prices go by the amount of work."""
        amounts: Array = np.expm1(points * self._unit) / self._unit
        return amounts

    def _log_scores(self, trial: Trial) -> tuple[Array, Array]:
        means, errors = trial.scores(self.goal)
        scores = np.hypot(means, errors) + _TINY
        return np.log(scores), np.maximum(errors / scores, 1e-3)

    def _cost(self, point: Array) -> float:
        return float(self._costs(self._amounts(point))[0])

    def anchor(self, trials: Sequence[Trial]) -> None:
        """Shift the curves onto trials with many replicates, and allow for those trials' errors."""
        logs, errors = map(np.array, zip(*map(self._log_scores, trials), strict=True))
        points = [self._point(trial.choice) for trial in trials]
        self._scores.coefficients[0] += np.mean(logs - [*map(self._scores, points)], axis=0)
        self._costs.coefficients[0] += trials[-1].cost / self._dollars - self._cost(points[-1])
        self._margin = MARGIN * errors.mean(axis=0)

    def best(self, aim: Aim, box: Sequence[Sequence[Choice]]) -> Choice:
        """Give the best design in the `box`, which holds each lever's lowest and highest step."""
        ends = [[self._point(end)[i] for end in box[n]] for i, n in enumerate(self.moving)]
        point = self._solve(self._cost, np.zeros(len(ends)), ends)
        if self._cost(point) < (budget := aim.budget / self._dollars):
            point = self._most_precise(point, ends, min(budget, 1e9))
            if aim.target and self._scores(point).max() < (most := np.log(aim.target)):
                point = self._solve(
                    self._cost, point, ends, lambda p: most - self._margin - self._scores(p)
                )
        values = dict(zip(self.moving, np.exp(self._origin + point * self._unit), strict=True))
        return tuple(
            self.levers[n].level_at(values[n]) if n in values else level
            for n, level in enumerate(self.centre.choice)
        )

    def _most_precise(self, start: Array, ends: list[Any], budget: float) -> Array:
        """Lower a ceiling over all the stocks' scores, which is the last of the variables."""
        return self._solve(
            lambda p: p[-1],
            np.r_[start, self._scores(start).max()],
            [*ends, (None, None)],
            lambda p: np.r_[p[-1] - self._scores(p[:-1]), budget - self._cost(p[:-1])],
        )[:-1]

    @staticmethod
    def _solve(
        lowered: Callable[[Array], float],
        start: Array,
        ends: list[Any],
        room: Callable[[Array], Array] | None = None,
    ) -> Array:
        limits: Any = [{"type": "ineq", "fun": room}] if room else []
        found: Array = minimize(lowered, start, method="SLSQP", bounds=ends, constraints=limits).x
        return found if np.isfinite(found).all() else start
