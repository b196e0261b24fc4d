"""What a run gives back."""

import importlib.metadata
import json
import platform
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from salmonsim.core.errors import listing
from salmonsim.files.output import REPORT, Content, Findings
from salmonsim.runs import objectives, reference_points, remarks, scores
from salmonsim.runs.blocks import Design
from salmonsim.runs.objectives import Score
from salmonsim.runs.outcome import AXES, Outcome
from salmonsim.runs.series import Series
from salmonsim.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

RESULTS_FORMAT = 1
#: The tables of the fish, each of which is an attribute of the results and a file.
FISH_TABLES = ("by_stock", "by_fishery", "objectives", "reference_points")
RUN_FILES = ("summary.csv", *(f"{table}.csv" for table in FISH_TABLES), "results.nc", REPORT)
_LIBRARIES = ("salmonsim", "numpy", "simpy", "networkx", "pydantic")
_DESCRIPTIONS = {
    "truth": "true fish",
    "estimate": "estimated fish; missing where not estimable",
    "negative": "whether the estimate, or any part of it, came out below 0",
    "lower": "lower end of the 90% interval",
    "upper": "upper end of the 90% interval",
    "spawners": "fish of every origin that spawned in the stock's river, weighted by age",
    "estimated_recruits": "the juvenile survey's estimate of this year's brood",
    "recruits": "juveniles from this year's spawning",
    "incidental_deaths": "shaker, sublegal and drop-off deaths",
    "hatchery_intake": "the part of the escapement that entered a hatchery",
    "true_hatchery_share": "hatchery-origin share of the fish spawning in the river (pHOS)",
    "estimated_hatchery_share": "estimated pHOS",
    "incidental_mortality": "estimated share of the stealth escapement that fishing removed",
    "fit_check": "p-value of a check of the estimator's declared assumptions",
    "exploitation_rate": "share of the run that fishing killed, in adult equivalents",
    "natural_origin_spawners": "natural-origin fish that spawned in the stock's gravel",
    "hatchery_origin_spawners": "hatchery-origin fish that spawned in the stock's gravel",
    "pni": "proportionate natural influence",
    "fitness": "fitness in the river of this year's brood",
    "released": "juveniles that the hatchery releases from this year's brood",
    "pnob": "natural-origin share of the broodstock",
    "fishing": "each fishery's deaths, exploitation rate, days open and share of full effort",
    "forecast": "the run that a harvest plan or control rule expected",
    "allowed_rate": "the exploitation that it allowed",
    "objective_value": "the quantity that each objective bounds",
    "in_year_type": "1 if the year was of this type; with expected values, the chance of that",
    "fishery_exploitation": "mean exploitation rate in each fishery",
    "catch_by_area": "mean fish landed in each ocean area, reach or watershed",
    "catch_by_month": "mean fish landed in each month",
    "catch_by_release": "mean fish landed from each release or wild stock",
    "fates": "mean fish meeting each fate",
    "fishery_deaths": "mean deaths in each fishery",
    "escapement_by_watershed": "mean escapement to each watershed, river and hatcheries",
    "effort": "mean fish examined, tags found, scales read, otoliths read and fish genotyped",
}


def provenance(scenario: Scenario) -> dict[str, str]:
    """Give what it takes to repeat a run, as text, which is all that NetCDF attributes hold."""
    versions = {name: importlib.metadata.version(name) for name in _LIBRARIES}
    return {
        "seed": str(scenario.seed),
        "scenario": json.dumps(scenario.model_dump(mode="json"), ensure_ascii=False),
        "versions": json.dumps({"python": platform.python_version(), **versions}),
    }


@dataclass(frozen=True, repr=False)
class Results(Findings):
    """What happened to the fish and the fisheries in every replicate, and how well it was told."""

    _design: Design
    _outcome: Outcome
    #: Whether expected values stood in for the random draws.
    expected: bool = False

    @property
    def scenario(self) -> Scenario:
        """The scenario as it was run."""
        return self._design.scenario

    @property
    def estimators(self) -> list[str]:
        """The estimators that were tried; none, where nothing was estimated."""
        return list(self._design.estimators)

    @cached_property
    def series(self) -> Series:
        """Each stock's and fishery's quantities, as arrays by year and replicate."""
        return Series(self.scenario, self._outcome)

    @cached_property
    def by_stock(self) -> "pd.DataFrame":
        """Each stock's catch, exploitation and spawners by year: the table in by_stock.csv."""
        return self.series.by_stock()

    @cached_property
    def by_fishery(self) -> "pd.DataFrame":
        """What each fishery did, by year and stock: the table in by_fishery.csv."""
        return self.series.by_fishery()

    @cached_property
    def objective_scores(self) -> dict[str, Score]:
        return objectives.scores_in(self.scenario, self._outcome)

    @cached_property
    def objectives(self) -> "pd.DataFrame":
        """The chance of meeting each objective: the table in objectives.csv."""
        import pandas as pd

        return pd.DataFrame(objectives.rows(self.objective_scores), columns=objectives.COLUMNS)

    @cached_property
    def reference_points(self) -> "pd.DataFrame":
        """Smsy, Sgen and Umsy of each stock with a curve: the table in reference_points.csv."""
        return reference_points.table(self.scenario)

    @cached_property
    def summary(self) -> "pd.DataFrame":
        """The scores of each estimator, stock and quantity: the table in summary.csv."""
        import pandas as pd

        return pd.DataFrame(list(scores.summary_rows(self.scenario, self._outcome)))

    @cached_property
    def dataset(self) -> "xr.Dataset":
        """Every replicate, with provenance: the contents of results.nc."""
        import xarray as xr

        outcome, variables = self._outcome, {}
        for name, axes in AXES.items():
            if name in outcome.arrays:
                values = outcome[name] if axes[-1] == "replicate" else outcome.mean(name)
                variables[name] = (axes, values, {"long_name": _DESCRIPTIONS[name]})
        used = {axis for axes, _, _ in variables.values() for axis in axes}
        labels = {
            axis: np.array(values, dtype=None if values else str)
            for axis, values in outcome.labels.items()
            if axis in used
        }
        origins = [scores.origin_of(self.scenario, stock) for stock in labels["stock"]]
        about = {"title": self.scenario.name, "format": RESULTS_FORMAT, **provenance(self.scenario)}
        about |= {"expected": 1} if self.expected else {}
        return xr.Dataset(variables, {**labels, "origin": ("stock", origins)}, about)

    @property
    def warnings(self) -> list[str]:
        """What the user should act on, or at least know before trusting these results."""
        return self._remarks.warnings

    @property
    def notes(self) -> list[str]:
        """Lesser remarks, which the report gives at its end."""
        return self._remarks.notes

    @cached_property
    def _remarks(self) -> remarks.Remarks:
        warnings, notes = remarks.of_design(self._design, self._outcome)
        warnings += objectives.cautions(self.objective_scores)
        for estimator, meaning, share in self._outcome.failed_checks():
            failed = f"the fit check failed in {share:.0%} of years"
            warnings.append(f"{estimator}: {failed}: {meaning}")
        rows = self.summary[self.summary.quantity == "production"]
        gaps = rows[(rows.not_estimable_share > 0) & (rows.origin != "total")]
        # Where estimates are missing, even a rare event may be the reason.
        estimates = remarks.estimates_in(self.scenario) if gaps.empty else 0
        events = remarks.of_events(self._outcome.events, estimates, "the whole run")
        warnings += events.warnings
        for (method, note), group in gaps.groupby(["estimator", "note"]):
            warnings.append(f"{method}: {listing(list(group.stock))}: {note}")
        return remarks.Remarks(warnings, notes + events.notes)

    def files(self) -> dict[str, Content]:
        tables: dict[str, Content] = {f"{name}.csv": getattr(self, name) for name in FISH_TABLES}
        if self.reference_points.empty:
            del tables["reference_points.csv"]
        return {"summary.csv": self.summary, **tables, "results.nc": self.dataset}

    def report(self) -> str:
        from salmonsim.runs.report.page import run_report

        return run_report(self)

    def __repr__(self) -> str:
        scenario = self.scenario
        return f"<Results of {scenario.name!r}: {scenario.replicates:,} replicates>"
