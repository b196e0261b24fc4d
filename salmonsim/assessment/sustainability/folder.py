"""The records of `salmonsim sustainability`: a user's two tables, or a simulation."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from salmonsim.assessment.doubling.production_file import YEAR, yearly_records
from salmonsim.assessment.doubling.series import BASELINE
from salmonsim.assessment.doubling.simulated import usual_baseline
from salmonsim.assessment.sustainability.records import FATES, Records
from salmonsim.assessment.sustainability.simulated import simulated_records
from salmonsim.core.errors import InputError, Problem, refuse, unknown
from salmonsim.files.tables.table import Column, Names, age_column, read_tables
from salmonsim.runs.results import provenance
from salmonsim.runs.results_file import read_results, replicate_position
from salmonsim.scenario.scenario import Scenario


def _fish(name: str, needed: bool = False) -> Column:
    return Column(name, "number", optional=not needed, blanks=True, minimum=0)


_STREAM = Column("stream", optional=True, aliases=("river", "watershed"))
_ADULTS = (
    *(_STREAM, YEAR, age_column("age")),
    *(
        _fish(fate + end, not end and fate != "river_catch")
        for fate in FATES
        for end in ("", "_se")
    ),
)
_BROODS = (
    *(_STREAM, replace(YEAR, name="brood_year", aliases=("year",))),
    *map(_fish, ("juveniles", "juveniles_se", "hatchery_spawners")),
)


def read_records(source: Path, covariates: Sequence[str]) -> tuple[Records, range, list[str]]:
    """Give the records, the baseline to use if the user names none, and notes."""
    import pandas as pd

    if taken := {column.name for column in _BROODS} & set(covariates):
        raise InputError(Problem(f"{min(taken)} is already in the model", place="--covariate"))
    layouts = {"adults": _ADULTS, "broods": (*_BROODS, *(Column(c, "number") for c in covariates))}
    problems: list[Problem] = []
    tables = read_tables(source, layouts, () if covariates else ("broods",), problems)
    spellings = Names()
    broods = (
        tables["broods"].keyed(("stream", "brood_year"), problems, spellings)
        if "broods" in tables
        else {}
    )
    adults = yearly_records(tables["adults"], ("stream", "year", "age"), problems, spellings)
    names = {values["stream"] for values in adults}
    for row, values in broods.values():
        if values["stream"] not in names:
            why = unknown("stream", values["stream"] or "", filter(None, names))
            problems.append(tables["broods"].problem(row, "stream", why))
        if values["juveniles"] == 0:
            why = "is 0, which a lognormal count cannot be; leave it blank if there was no survey"
            problems.append(tables["broods"].problem(row, "juveniles", why))
    refuse(problems)
    frames = (
        pd.DataFrame(rows, columns=[column.name for column in layout])
        for rows, layout in zip(
            (adults, [v for _, v in broods.values()]), layouts.values(), strict=True
        )
    )
    named = [frame.assign(stream=frame.stream.fillna(source.resolve().stem)) for frame in frames]
    notes = [note for table in tables.values() for note in table.notes()]
    return Records(named[0], named[1]), BASELINE, notes


def records_of_run(path: Path, replicate: int) -> tuple[Records, range, list[str]]:
    """Do the same for a run. Its file has no ages, so the replicate is simulated again."""
    dataset = read_results(path)
    scenario = Scenario.parse(json.loads(dataset.attrs["scenario"]))
    records = simulated_records(scenario, replicate_position(dataset, replicate))
    notes = [f"These are simulated: the samples of replicate {replicate}, estimated by moments."]
    if provenance(scenario)["versions"] != dataset.attrs.get("versions"):
        notes.append(
            "The libraries have changed since that run, so its fish may differ from these."
        )
    return records, usual_baseline(scenario.run_years), notes
