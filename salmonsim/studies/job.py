"""`study`, as programs and the command call it."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from salmonsim.runs.execution import Progress
from salmonsim.runs.workers import Workers
from salmonsim.studies.checkpoint import Checkpoint
from salmonsim.studies.file import as_study
from salmonsim.studies.results import StudyResults, run_study
from salmonsim.studies.study import Study


def study(
    study: Study | str | Path,
    *,
    replicates: int | str | None = None,
    years: int | str | None = None,
    seed: int | str | None = None,
    parameters: Mapping[str, object] | None = None,
    estimators: Sequence[str] | None = None,
    stocks: Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    checkpoint: Checkpoint | None = None,
) -> StudyResults:
    """Compare every combination of a study's factors. Whatever is left out is as its file says.

    `parameters` are the command's --set: for a factor, a list holds its levels. Neither `workers`
    nor a Dask `scheduler` changes the results. A `checkpoint` keeps each finished piece on disk.
    """
    team = Workers(workers, scheduler)
    study = as_study(
        study, parameters, estimators, stocks, replicates=replicates, years=years, seed=seed
    )
    return run_study(study, team, checkpoint, progress or (lambda _: None))
