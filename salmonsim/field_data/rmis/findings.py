"""What `salmonsim expand` found."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from salmonsim.field_data.rmis.brood_scenario import brood_scenario
from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.by_release import by_release
from salmonsim.field_data.rmis.coverage import Coverage
from salmonsim.field_data.rmis.expansion import Expansion
from salmonsim.field_data.rmis.report import words
from salmonsim.files.output import Content, Findings


@dataclass(frozen=True, eq=False)
class Expanded(Findings):
    """Offers each table by the name of its file. One that does not apply is None."""

    reporting: Coverage
    hatchery_share: pd.DataFrame | None
    fishery_share: pd.DataFrame | None
    reconstruction: Reconstruction | None

    @property
    def expansion(self) -> Expansion:
        return self.reporting.expansion

    @property
    def expanded(self) -> pd.DataFrame:
        return self.expansion.expanded

    @property
    def accounting(self) -> pd.DataFrame:
        return self.expansion.accounting

    @property
    def unmatched(self) -> pd.DataFrame:
        return self.expansion.unmatched

    @property
    def coverage(self) -> pd.DataFrame:
        return self.reporting.table

    @property
    def unplaced(self) -> pd.DataFrame:
        return self.expansion.unplaced

    @cached_property
    def by_release(self) -> pd.DataFrame:
        return by_release(self.reporting)

    @cached_property
    def broods(self) -> pd.DataFrame | None:
        return self.reconstruction.table() if self.reconstruction else None

    @cached_property
    def scenario(self) -> str | None:
        """The text of broods.yaml."""
        rebuilt = self.reconstruction
        return brood_scenario(rebuilt, self.expansion) if rebuilt else None

    @cached_property
    def answer(self) -> list[str]:
        return list(words.answer(self))

    @cached_property
    def warnings(self) -> list[str]:
        return list(words.cautions(self))

    def files(self) -> Mapping[str, Content]:
        tables = (
            *("expanded", "by_release", "coverage", "accounting", "unmatched", "unplaced"),
            *("hatchery_share", "fishery_share", "broods"),
        )
        return {f"{name}.csv": getattr(self, name) for name in tables} | {
            "broods.yaml": self.scenario
        }

    def report(self) -> str:
        from salmonsim.field_data.rmis.report.page import expand_report

        return expand_report(self)
