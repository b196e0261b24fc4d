"""One estimator's results for one stock of a study, arranged for reading."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array
from salmonsim.studies.costs import Bill, efficient
from salmonsim.studies.results import StudyResults

SIGNIFICANT = 0.05


def efficient_cells(bills: Sequence[Bill], scores: Sequence[float]) -> list[int]:
    """List the cells that no other beats on both cost and a low score, the cheapest first."""
    marked = np.flatnonzero(efficient(bills, scores)).tolist()
    return sorted(marked, key=lambda cell: bills[cell].total)


@dataclass(frozen=True)
class View:
    results: StudyResults
    estimator: str
    stock: str

    @classmethod
    def all_of(cls, results: StudyResults) -> list["View"]:
        study = results.study
        return [cls(results, e, stock) for e in study.estimators for stock in study.stocks]

    @property
    def label(self) -> str:
        several = len(self.results.study.estimators) > 1
        return f"{self.stock} ({self.estimator})" if several else self.stock

    @property
    def subject(self) -> str:
        return f"{self.stock} {self.results.study.settings.quantity.replace('_', ' ')}"

    def _own(self, table: Any) -> Any:
        mine = (table.estimator == self.estimator) & (table.stock == self.stock)
        return table[mine & (table.quantity == self.results.study.settings.quantity)]

    @cached_property
    def cells(self) -> Any:
        """The summary's row of each cell."""
        return self._own(self.results.cell_summary).reset_index(drop=True)

    @cached_property
    def _effects(self) -> Any:
        return self._own(self.results.effects)

    def effects(self, analysis: str, score: str = "mae", term: str | None = None) -> Any:
        rows = self._effects
        rows = rows[(rows.analysis == analysis) & (rows.score == score)]
        return rows if term is None else rows[rows.term == term]

    @cached_property
    def anova(self) -> Any:
        """The terms, the weightiest first."""
        return self.effects("anova").sort_values("variance_share", ascending=False, kind="stable")

    @cached_property
    def factors(self) -> list[str]:
        """The factors that vary, the weightiest first."""
        varying = [name for name, levels in self.results.study.factors.items() if len(levels) > 1]
        return [term for term in self.anova.term if term in varying] or varying

    def labels(self, factor: str) -> list[str]:
        return [level.label for level in self.results.study.factors[factor]]

    def by_level(self, factor: str, values: Array) -> Sequence[Array]:
        """Group values, whose first axes are the factors, by the levels of one."""
        grouped = np.moveaxis(values, list(self.results.study.factors).index(factor), 0)
        return [group.ravel() for group in grouped]

    def efficient(self, score: str) -> list[int]:
        """List the cells that no other beats on both cost and a score, the cheapest first."""
        return efficient_cells(self.results.bills, list(self.cells[score]))

    @property
    def has_effects(self) -> bool:
        return bool((self.anova.p_value < SIGNIFICANT).any())
