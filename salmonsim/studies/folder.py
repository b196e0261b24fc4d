"""The folder of a study's results, which holds its unfinished work until the results are there."""

import itertools
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from salmonsim.core.errors import InputError
from salmonsim.files import output
from salmonsim.studies.checkpoint import Checkpoint
from salmonsim.studies.results import StudyResults

_TABLES = ("summary", "costs", "costs_by_place", "effects")
STUDY_FILES = (*(f"{table}.csv" for table in _TABLES), "report.html")


def checkpoint_in(folder: Path) -> Checkpoint:
    return Checkpoint(folder / "unfinished-study")


def choose_study_folder(out: Path | None, name: str, resume: bool, overwrite: bool) -> Path:
    """Settle the folder. To resume with no `out`, take the latest default one that can be."""
    if resume and overwrite:
        raise InputError("give --resume to finish a study or --overwrite to start again, not both")
    if resume:
        out = out or _latest_unfinished(name)
        if checkpoint_in(out).started:
            return output.choose_folder(out, name, STUDY_FILES, overwrite=True)
        if all((out / file).is_file() for file in STUDY_FILES):
            raise InputError(f"the study in {out} is finished, so there is nothing to resume")
    elif out and checkpoint_in(out).started and not overwrite:
        raise InputError(
            f"{out} holds an unfinished study; add --resume to finish it, "
            "or --overwrite to start again"
        )
    return output.choose_folder(out, name, STUDY_FILES, overwrite)


def _latest_unfinished(name: str) -> Path:
    stem = output.choose_folder(None, name, (), overwrite=True)
    numbered = (Path(f"{stem}-{n}") for n in itertools.count(2))
    folders = [stem, *itertools.takewhile(Path.exists, numbered)]
    for folder in reversed(folders):
        if checkpoint_in(folder).started:
            return folder
    raise InputError(f"there is no unfinished study in {stem}; give its folder with --out")


@contextmanager
def resumable(folder: Path, inputs: Mapping[str, object], resume: bool) -> Iterator[Checkpoint]:
    """Give a checkpoint that outlives any failure, unless no work had been done."""
    checkpoint, new = checkpoint_in(folder), not folder.exists()
    if resume and checkpoint.started:
        checkpoint.resume(inputs)
        # A kill while the results were being written leaves their scratch folder behind.
        for scratch in folder.glob(".writing-*"):
            shutil.rmtree(scratch, ignore_errors=True)
    else:
        checkpoint.start(inputs)
    try:
        yield checkpoint
    except InputError:
        if not checkpoint.has_work:
            checkpoint.remove()
            with suppress(OSError):
                if new:
                    folder.rmdir()
        raise
    checkpoint.remove()


def write_study_files(results: StudyResults, report: str, folder: Path) -> None:
    tables = {f"{table}.csv": getattr(results, table) for table in _TABLES}
    output.write_files(folder, {**tables, "report.html": report})
