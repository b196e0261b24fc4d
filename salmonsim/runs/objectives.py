"""Scoring objectives: how often a quantity stays within its bound."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from salmonsim.core.arrays import Array
from salmonsim.fisheries.objectives import Objective
from salmonsim.runs.outcome import Outcome
from salmonsim.runs.paired import Paired
from salmonsim.scenario.scenario import Scenario

COLUMNS = ("objective", "probability", "se")
#: A plan fishes exactly to its limit, and rounding must not turn that into a failure.
_SLACK = 1e-6


@dataclass(frozen=True)
class Score:
    """One objective's result."""

    #: The share of each replicate's years that met it, or with `failures_running` 1 or 0.
    #: NaN where the run has too few years to tell.
    replicates: Array
    #: The share of the counted years in which the quantity had no value, and so failed.
    undefined: float = 0.0

    @property
    def probability(self) -> float:
        return float(self.replicates.mean())

    @property
    def se(self) -> float:
        return float(Paired.of(self.replicates).se)


def scores_in(scenario: Scenario, outcome: Outcome, among: range | None = None) -> dict[str, Score]:
    """Score each of a scenario's objectives, on all its years or on those `among`."""
    years = scenario.run_years
    return {
        name: score(objective, outcome["objective_value"][:, column], years, among or years)
        for column, (name, objective) in enumerate(scenario.objectives.items())
    }


def score(objective: Objective, values: Array, years: Sequence[int], among: range) -> Score:
    """Score `values`, indexed by each of the `years` and replicate, `among` some of the years."""
    span, run = objective.mean_of, objective.failures_running
    counted = [
        position
        for position, year in enumerate(years[span - 1 :])
        if year in among and (objective.years is None or year in objective.years)
    ]
    if len(counted) < (run or 1):
        return Score(np.full(values.shape[-1], np.nan))
    values = _running_mean(values, span)[counted]
    met = ~np.isnan(values)
    undefined = float(1 - met.mean())
    if objective.at_least is not None:
        met &= values >= objective.at_least * (1 - _SLACK)
    if objective.at_most is not None:
        met &= values <= objective.at_most * (1 + _SLACK)
    if run:
        lapsed = sliding_window_view(~met, run, axis=0).all(axis=-1).any(axis=0)
        return Score(np.where(lapsed, 0.0, 1.0), undefined)
    return Score(met.mean(axis=0), undefined)


def _running_mean(values: Array, span: int) -> Array:
    """Give the geometric mean of each year and the years before it, once there are enough."""
    if span == 1:
        return values
    with np.errstate(divide="ignore"):
        logs = np.log(values)
    return np.asarray(np.exp(sliding_window_view(logs, span, axis=0).mean(axis=-1)))


def rows(scores: Mapping[str, Score]) -> Iterator[dict[str, Any]]:
    """Yield the rows of objectives.csv."""
    for name, own in scores.items():
        yield dict(zip(COLUMNS, (name, own.probability, own.se), strict=True))


def cautions(scores: Mapping[str, Score]) -> Iterator[str]:
    for name, own in scores.items():
        if np.isnan(own.probability):
            yield f"the objective '{name}' has no score, since too few of its years were run"
        elif own.undefined:
            yield (
                f"the objective '{name}' counts as missed in years that had no fish "
                "from which to work out its quantity"
            )
