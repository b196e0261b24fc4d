"""`run`, as programs and the command call it."""

from collections.abc import Sequence
from pathlib import Path

from salmonsim.core.draws import EXPECTED
from salmonsim.runs.blocks import Design, run_block
from salmonsim.runs.execution import Progress, run_design
from salmonsim.runs.results import Results
from salmonsim.runs.workers import Workers
from salmonsim.scenario.file import load
from salmonsim.scenario.scenario import Scenario


def run(
    scenario: Scenario | str | Path,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    alternative: str | None = None,
    estimators: Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    expected: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Simulate, sample, estimate and score. Whatever is left out is as the scenario says.

    The estimator is `moments` where there are surveys, unless `estimators` names others or `none`.
    With `expected`, one replicate is run with every draw replaced by its mean. Neither `workers`
    nor a Dask `scheduler` changes the results. `progress` is told the share of work that is done.
    """
    team = Workers(workers, scheduler)
    if not isinstance(scenario, Scenario):
        scenario = load(scenario)
    replicates = 1 if expected else replicates
    given = {"replicates": replicates, "years": years, "seed": seed, "alternative": alternative}
    if changes := {name: value for name, value in given.items() if value is not None}:
        scenario = scenario.vary(changes)
    return results_of(Design.of(scenario, estimators), team, expected, progress)


def results_of(design: Design, team: Workers, expected: bool, progress: Progress | None) -> Results:
    if expected:
        return Results(design, run_block([design], EXPECTED)[0], expected)
    return Results(design, run_design(design, team, progress or (lambda _: None)))
