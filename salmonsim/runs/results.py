"""What a run gives back."""

import importlib.metadata
import json
import platform
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from salmonsim.core.errors import listing
from salmonsim.files.output import Content, Findings
from salmonsim.runs import scores
from salmonsim.runs.assumptions import broken_assumptions
from salmonsim.runs.blocks import Design
from salmonsim.runs.cautions import cautions
from salmonsim.runs.outcome import AXES, Outcome
from salmonsim.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

RESULTS_FORMAT = 1
RUN_FILES = ("summary.csv", "results.nc", "report.html")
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
    "fates": "mean fish meeting each fate",
    "fishery_deaths": "mean deaths in each fishery",
    "escapement_by_watershed": "mean escapement to each watershed, river and hatcheries",
    "effort": "mean fish examined, tags found, scales read and otoliths read",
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
    """Every replicate's truth and estimates, and their scores."""

    _design: Design
    _outcome: Outcome

    @property
    def scenario(self) -> Scenario:
        """The scenario as it was run."""
        return self._design.scenario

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
                values = outcome[name] if axes[-1] == "replicate" else outcome[name] / outcome.size
                variables[name] = (axes, values, {"long_name": _DESCRIPTIONS[name]})
        used = {axis for axes, _, _ in variables.values() for axis in axes}
        labels = {
            axis: np.array(values, dtype=None if values else str)
            for axis, values in outcome.labels.items()
            if axis in used
        }
        origins = [scores.origin_of(self.scenario, stock) for stock in labels["stock"]]
        about = {"title": self.scenario.name, "format": RESULTS_FORMAT, **provenance(self.scenario)}
        return xr.Dataset(variables, {**labels, "origin": ("stock", origins)}, about)

    @cached_property
    def warnings(self) -> list[str]:
        """What the reader of these results should know."""
        found = [str(problem) for problem in cautions(self.scenario)]
        found += broken_assumptions(self._design)
        for estimator, meaning, share in self._outcome.failed_checks():
            found.append(f"{estimator}: the fit check failed in {share:.0%} of years: {meaning}")
        for (estimator, what), times in sorted(self._outcome.events.items()):
            cases = "1 case" if times == 1 else f"{times:,} cases"
            found.append(f"{estimator}: {what} ({cases} in the whole run)")
        rows = self.summary[self.summary.quantity == "production"]
        gaps = rows[(rows.not_estimable_share > 0) & (rows.origin != "total")]
        for (method, note), group in gaps.groupby(["estimator", "note"]):
            found.append(f"{method}: {listing(list(group.stock))}: {note}")
        return found

    def files(self) -> dict[str, Content]:
        return {"summary.csv": self.summary, "results.nc": self.dataset}

    def report(self) -> str:
        from salmonsim.runs.report.page import run_report

        return run_report(self)

    def __repr__(self) -> str:
        scenario = self.scenario
        return f"<Results of {scenario.name!r}: {scenario.replicates:,} replicates>"
