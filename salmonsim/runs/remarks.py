"""Sorting what there is to say of some results: warnings to act on, and notes for the report."""

from collections.abc import Mapping
from typing import NamedTuple

from salmonsim.core.fish import Fate
from salmonsim.report.words import counted
from salmonsim.runs.assumptions import broken_assumptions
from salmonsim.runs.blocks import Design
from salmonsim.runs.cautions import cautions
from salmonsim.runs.outcome import Outcome
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import surveys

#: Scale readers seldom age a smaller share of fish wrongly, so it is nothing to put right.
_USUAL_MISREADING = 0.1
#: An estimator's mishap in a smaller share of its estimates than this hardly moves the scores.
_RARE = 0.01
_STARTING_TRAITS = (
    "Fitness changes over many generations, so a run of a few decades mostly shows the traits "
    "that the scenario starts with."
)


class Remarks(NamedTuple):
    warnings: list[str]
    notes: list[str]


def of_design(design: Design, outcome: Outcome) -> Remarks:
    """Give what there is to say of a design's settings."""
    scenario = design.scenario
    found = Remarks([str(problem) for problem in cautions(scenario, bool(design.estimators))], [])
    for assumption in broken_assumptions(design) if design.estimators else ():
        usual = "scales are read without error" in assumption and _reads_well(scenario, outcome)
        (found.notes if usual else found.warnings).append(assumption)
    if scenario.fitness:
        found.notes.append(_STARTING_TRAITS)
    return found


def _reads_well(scenario: Scenario, outcome: Outcome) -> bool:
    """Say whether every survey would age most of the spawners rightly, given their true ages."""
    spawned = outcome["fates"][:, -1, :, outcome.positions("fate")[Fate.SPAWNED]].sum(axis=0)
    for survey in surveys(scenario):
        matrix = (survey.sampler.aging or survey.aging).matrix or {}
        wrong = [1 - matrix[age].get(age, 0) if age in matrix else 0 for age in scenario.ages]
        if spawned @ wrong > _USUAL_MISREADING * spawned.sum():
            return False
    return True


def estimates_in(scenario: Scenario) -> int:
    stocks = len(scenario.hatcheries) + len(scenario.natural_stocks)
    return scenario.replicates * scenario.years * stocks


def of_events(events: Mapping[tuple[str, str], int], estimates: int, where: str) -> Remarks:
    """Word what befell the estimators, which each made so many `estimates`."""
    found = Remarks([], [])
    for (estimator, what), times in sorted(events.items()):
        remark = f"{estimator}: {what} ({counted(times, 'case')} in {where})"
        (found.notes if times < _RARE * estimates else found.warnings).append(remark)
    return found
