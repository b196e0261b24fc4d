"""Every method by name, and how a probability becomes a verdict."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from salmonsim.assessment.doubling import simple, state_space
from salmonsim.assessment.doubling.change import Change
from salmonsim.assessment.doubling.series import Goal, Series

LEAD, RAMP = "state_space", "state_space_ramp"
#: These assess many replicates at once, as the ramp cannot.
METHODS: dict[str, Callable[[Series, Goal], Change]] = {
    LEAD: state_space.means,
    "state_space_step": state_space.fitted,
    "state_space_trend": partial(state_space.fitted, trend=True),
    "measurement_error": simple.measurement_error,
    "measurement_error_trend": partial(simple.measurement_error, trend=True),
    "bound": simple.bound,
    "full_bound": simple.full_bound,
    "bayes": simple.bayes,
    "trend": simple.trend,
}
CONTROLLED: dict[str, Callable[[Series, Series, Goal], Change]] = {
    "control_state_space": state_space.against_control,
    "control_t_test": simple.against_control,
}
MET, NOT_MET, UNCERTAIN, NOT_ASSESSED = "met", "not met", "uncertain", "not assessed"


def verdict(chance: float, goal: Goal) -> str:
    if chance >= goal.confidence:
        return MET
    return NOT_MET if chance <= 1 - goal.confidence else UNCERTAIN


def workable(goal: Goal, *series: Series) -> Goal:
    """Fall back on the normal scale where a zero has no logarithm."""
    return replace(goal, scale="normal") if any((s.production <= 0).any() for s in series) else goal


def comparable(series: Series, control: Series, goal: Goal) -> Any:
    """Say, for each replicate, whether two streams share enough years, and differ in them."""
    shared = series.shared_with(control)
    gap = shared.production - control.on(series.years).production
    raised = replace(shared, production=gap + 1 + np.nanmax(np.abs(gap), initial=0))
    return shared.assessable(goal.baseline) & raised.assessable(goal.baseline)
