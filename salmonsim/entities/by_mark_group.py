"""A plug-in's stage meets a cohort one mark group at a time, so that it can tell them apart."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from salmonsim.core.arrays import Share
from salmonsim.core.fish import MarkGroup
from salmonsim.entities.cohort import Cohort
from salmonsim.entities.fish import Fish


def act_by_mark_group(action: Callable[[Cohort], None], cohort: Cohort) -> None:
    """Split a cohort, let a stage act on each part, and put together what it leaves."""
    if cohort.step.stage.reads_abundance:
        # Counted now, so that neither a group's turn nor a cohort's alters what the stage reads.
        cohort.basin.abundance(cohort.step)
    groups = [MarkGroupCohort(cohort, row) for row in range(len(cohort.brood.groups))]
    for group in groups:
        action(group)
    for area, fish in cohort.areas.items():
        _stack(fish, [group.areas[area] for group in groups])
        fish.maturing = groups[0].areas[area].maturing
    if adults := next((group.matured for group in groups if group.matured), None):
        unfished = None if adults.unfished is None else np.zeros_like(adults.unfished)
        nobody = replace(adults, count=np.zeros_like(adults.count), unfished=unfished)
        cohort.matured = replace(adults, brood=cohort.brood)
        _stack(cohort.matured, [group.matured or nobody for group in groups])


class MarkGroupCohort(Cohort):
    """One mark group of a cohort: what `salmonsim.plugins` calls a Cohort."""

    def __init__(self, cohort: Cohort, row: int) -> None:
        self.brood, self.basin = cohort.brood.by_mark_group[row], cohort.basin
        self.draws, self.step, self.matured = cohort.draws, cohort.step, None
        self.areas = {}
        for area, fish in cohort.areas.items():
            unfished = None if fish.unfished is None else fish.unfished[[row]]
            count = fish.count[[row]]
            self.areas[area] = replace(fish, brood=self.brood, count=count, unfished=unfished)

    @property
    def fish(self) -> MarkGroup:
        return self.brood.groups[0]

    def die(self, share: Share, cause: str = "") -> None:
        super().die(_checked(share, "die"), cause)

    def mature(self, share: Share) -> None:
        super().mature(_checked(share, "mature"))


def _stack(fish: Fish, groups: list[Fish]) -> None:
    fish.count = np.concatenate([group.count for group in groups])
    if fish.unfished is not None:
        fish.unfished = np.concatenate([np.asarray(group.unfished) for group in groups])


def _checked(share: Share, method: str) -> Share:
    if not np.all((share >= 0) & (share <= 1)):
        raise ValueError(f"{method}() takes a share from 0 to 1")
    return share
