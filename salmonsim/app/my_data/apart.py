"""An analysis in a process of its own, which can be ended whatever its files make it do."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import BrokenExecutor, wait
from contextlib import chdir
from dataclasses import dataclass
from os import getpid
from pathlib import Path
from typing import Any, TypeVar

from salmonsim import api
from salmonsim.core.errors import InputError
from salmonsim.files.output import REPORT, Content, Findings
from salmonsim.runs.execution import Progress
from salmonsim.runs.workers import end_with

T = TypeVar("T")

MINUTES = 5


def files_of(found: Findings) -> dict[str, Content]:
    """Give what the command would write, with the report first."""
    return {REPORT: found.report(), **{n: c for n, c in found.files().items() if c is not None}}


@dataclass(frozen=True)
class Call:
    """A job with its arguments. Paths start from `folder`, so messages name files plainly."""

    job: str
    folder: Path
    arguments: tuple[object, ...]
    keywords: Mapping[str, Any]

    def __call__(self) -> dict[str, Content]:
        with chdir(self.folder):
            return files_of(getattr(api, self.job)(*self.arguments, **self.keywords))


def apart(work: Callable[[], T], progress: Progress, seconds: float = 60 * MINUTES) -> T:
    """Do the work, unless it takes too long or `progress` raises an error to stop it."""
    from joblib.externals.loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(1, initializer=end_with, initargs=(getpid(),))
    try:
        future, end = pool.submit(work), time.monotonic() + seconds
        while not wait([future], 0.1).done:
            progress(0)
            if time.monotonic() > end:
                raise InputError(
                    f"This took over {MINUTES} minutes, which is the app's limit. Give it fewer "
                    "files or draws, or use the command."
                )
        result: T = future.result()
    except BrokenExecutor:
        raise InputError("The analysis was ended, perhaps for lack of memory.") from None
    finally:
        pool.shutdown(kill_workers=True)
    return result
