"""`salmonsim.expand`: the fish that RMIS's coded-wire-tag recoveries represent."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import pandas as pd

from salmonsim.core.errors import InputError, Problem, refuse
from salmonsim.core.options import parsed
from salmonsim.core.tables import nearest
from salmonsim.core.values import parse_ages
from salmonsim.field_data.options import Paths, survival_of
from salmonsim.field_data.rmis.brood_scenario import brood_scenario
from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.escapement import read_totals
from salmonsim.field_data.rmis.expansion import Expansion
from salmonsim.field_data.rmis.hatchery_share import hatchery_shares
from salmonsim.field_data.rmis.reading import Reading
from salmonsim.field_data.rmis.report import words
from salmonsim.files.output import Content, Findings

_REASONS = 10


@dataclass(frozen=True, eq=False)
class Expanded(Findings):
    """What `expand` found. A table that was not asked for is None."""

    expansion: Expansion
    hatchery_share: pd.DataFrame | None
    reconstruction: Reconstruction | None
    #: What the readers of the files had to say.
    notes: list[str]

    @property
    def expanded(self) -> pd.DataFrame:
        return self.expansion.expanded

    @property
    def accounting(self) -> pd.DataFrame:
        return self.expansion.accounting

    @property
    def unmatched(self) -> pd.DataFrame:
        return self.expansion.unmatched

    @cached_property
    def broods(self) -> pd.DataFrame | None:
        return self.reconstruction.table() if self.reconstruction else None

    @cached_property
    def scenario(self) -> str | None:
        """The text of broods.yaml."""
        rebuilt = self.reconstruction
        return brood_scenario(rebuilt, self.expansion) if rebuilt else None

    @property
    def answer(self) -> list[str]:
        return words.answer(self.expansion, self.hatchery_share, self.reconstruction)

    @cached_property
    def warnings(self) -> list[str]:
        found = words.cautions(self.expansion, self.hatchery_share, self.reconstruction)
        if self.reconstruction and not self.scenario:
            found.append("There is no broods.yaml, since no hatchery's brood is complete.")
        return found

    def files(self) -> Mapping[str, Content]:
        return {
            "expanded.csv": self.expanded,
            "accounting.csv": self.accounting,
            "unmatched.csv": self.unmatched,
            "hatchery_share.csv": self.hatchery_share,
            "broods.csv": self.broods,
            "broods.yaml": self.scenario,
        }

    def report(self) -> str:
        from salmonsim.field_data.rmis.report.page import expand_report

        return expand_report(
            self.expansion, self.hatchery_share, self.reconstruction, self.warnings
        )


def expand(
    releases: str | Path,
    recoveries: Paths,
    *,
    tags: str = "all",
    escapement: str | Path | None = None,
    broods: bool = False,
    ages: object = None,
    assumed_survival: object = None,
) -> Expanded:
    """Give the fish that the recoveries in one or more RMIS files represent."""
    reconstruct = _reconstructor(broods, ages, assumed_survival)
    reading = Reading()
    expansion = reading.expansion(releases, recoveries, tags)
    totals = read_totals(Path(escapement), expansion, reading) if escapement else None
    refuse(reading.problems)
    assert expansion is not None
    shares = hatchery_shares(expansion, totals) if totals else None
    return Expanded(expansion, shares, reconstruct(expansion) if broods else None, reading.notes)


def _reconstructor(
    asked: bool, ages: object, survival: object
) -> Callable[[Expansion], Reconstruction]:
    """Check the options of --broods before any file is read, and give the work that they set."""
    given = {"--ages": ages, "--assumed-survival": survival}
    problems = [Problem("needs --broods", place=o) for o, v in given.items() if v and not asked]
    try:
        span = parsed("--ages", ages, parse_ages, range(2, 6))
    except InputError as error:
        problems += error.problems
    try:
        survival_to = partial(nearest, survival_of(survival))
    except InputError as error:
        problems += error.problems
    refuse(problems)

    def reconstruct(expansion: Expansion) -> Reconstruction:
        rebuilt = Reconstruction.of(expansion, span, survival_to)
        if rebuilt.complete:
            return rebuilt
        reasons = [f"{b.name}, {b.brood_years[0]}: {why}" for b, why in rebuilt.left_out[:_REASONS]]
        none = f"no brood is complete at ages {span[0]} to {span[-1]}; add files, or change --ages"
        raise InputError(Problem(why, place="--broods") for why in (none, *reasons))

    return reconstruct
