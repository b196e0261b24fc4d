"""The functions that programs call."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from salmonsim.core.draws import EXPECTED
from salmonsim.core.errors import InputError
from salmonsim.files import output
from salmonsim.files.source import Source
from salmonsim.runs.blocks import Design, run_block
from salmonsim.runs.execution import Progress, run_design
from salmonsim.runs.results import Results
from salmonsim.scenario.description import FORMAT
from salmonsim.scenario.file import extended, read_scenario_source
from salmonsim.scenario.parameters import plain
from salmonsim.scenario.scenario import Scenario, varied
from salmonsim.teaching.equilibrium import at_equilibrium
from salmonsim.teaching.trace import Life, Trace, find_cohort

RUN_FILES = ("summary.csv", "results.nc", "report.html")


def load(
    scenario: str | Path | Mapping[str, Any], parameters: Mapping[str, object] | None = None
) -> Scenario:
    """Read a scenario from a file, a bundled name, or a dict with the keys of a file.

    `parameters` replaces some of its parameters, as --set does. Bad input raises `InputError`.
    """
    if isinstance(scenario, Mapping):
        source = extended(Source({"format": FORMAT, **plain(scenario)}), Path())
    else:
        source = read_scenario_source(scenario)
    return Scenario.from_source(varied(source, parameters or {}))


def run(
    scenario: Scenario | str | Path,
    *,
    replicates: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    alternative: str | None = None,
    estimators: Sequence[str] = ("moments",),
    workers: int | None = None,
    expected: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Simulate, sample, estimate and score. Whatever is left out is as the scenario says.

    With `expected`, one replicate is run with every draw replaced by its mean. `workers` never
    changes the results. `progress` is called with the share of the work that is done.
    """
    if not isinstance(scenario, Scenario):
        scenario = load(scenario)
    replicates = 1 if expected else replicates
    given = {"replicates": replicates, "years": years, "seed": seed, "alternative": alternative}
    if changes := {name: value for name, value in given.items() if value is not None}:
        scenario = scenario.vary(changes)
    if not estimators:
        raise InputError("name at least one estimator")
    design = Design.of(scenario, [estimators] if isinstance(estimators, str) else estimators)
    if expected:
        return Results(design, run_block([design], EXPECTED)[0])
    return Results(design, run_design(design, workers, progress or (lambda _: None)))


def trace(
    scenario: Scenario | str | Path,
    stock: str | None = None,
    *,
    release: str | None = None,
    group: str | None = None,
    brood_year: int | None = None,
    seed: int | None = None,
    equilibrium: bool = False,
) -> Trace:
    """Follow a release group or a natural brood: by default, the first hatchery's CFM group.

    With a `seed` it lives one random life, and otherwise by expected values. With `equilibrium`,
    each natural stock has the juveniles at which it just replaces itself.
    """
    if not isinstance(scenario, Scenario):
        scenario = load(scenario)
    if seed is not None:
        scenario = scenario.vary({"seed": seed})
    if equilibrium:
        if brood_year is not None:
            raise InputError("at equilibrium all broods are alike, so give no brood year")
        scenario = at_equilibrium(scenario)
    cohort = find_cohort(scenario, (stock, release, group), brood_year)
    return Trace(Life.of(*cohort, random=seed is not None))


def save(results: Results, folder: str | Path, *, overwrite: bool = False) -> None:
    """Write summary.csv, results.nc and report.html."""
    with output.staged(output.choose_folder(Path(folder), "", RUN_FILES, overwrite)) as scratch:
        write_run_files(results, scratch)


def write_run_files(results: Results, folder: Path) -> None:
    from salmonsim.runs.report.page import run_report

    output.write_csv(results.summary, folder / "summary.csv")
    output.write_netcdf(results.dataset, folder / "results.nc")
    (folder / "report.html").write_text(run_report(results), encoding="utf-8")
