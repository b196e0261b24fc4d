"""The folder of a study's results, which holds its unfinished work until the results are there."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from salmonsim.core.errors import InputError
from salmonsim.files import output
from salmonsim.studies.checkpoint import Checkpoint


@contextmanager
def claim_study(
    out: Path | None,
    name: str,
    files: Sequence[str],
    inputs: Mapping[str, object],
    *,
    resume: bool,
    overwrite: bool,
) -> Iterator[tuple[output.Folder, Checkpoint]]:
    """Claim a folder, with a checkpoint in it that outlives any failure once work has been done.

    To resume with no `out`, the latest default folder that is unfinished is taken.
    """
    if resume and overwrite:
        raise InputError("give --resume to finish a study or --overwrite to start again, not both")
    if resume:
        out = out or _latest_unfinished(name)
        resume = _checkpoint_in(out).started
        if not resume and (out / "summary.csv").is_file():
            raise InputError(f"the study in {out} is finished, so there is nothing to resume")
    with output.claim(out, name, files, overwrite, resume=resume) as folder:
        checkpoint = _checkpoint_in(folder.path)
        if resume:
            checkpoint.resume(inputs)
        else:
            checkpoint.start(inputs)
        try:
            yield folder, checkpoint
        except BaseException:
            if not checkpoint.has_work:
                checkpoint.remove()
            raise


def _checkpoint_in(folder: Path) -> Checkpoint:
    return Checkpoint(folder / output.UNFINISHED.parent)


def _latest_unfinished(name: str) -> Path:
    names = output.default_folders(name)
    folders = [next(names), *itertools.takewhile(Path.exists, names)]
    for folder in reversed(folders):
        if _checkpoint_in(folder).started:
            return folder
    raise InputError(f"there is no unfinished study in {folders[0]}; give its folder with --out")
