"""The one pool of workers: this process, the local cores or a Dask cluster."""

import importlib.metadata
import os
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from salmonsim.core import limits, notices
from salmonsim.core.errors import InputError, Problem
from salmonsim.core.values import whole_number

T = TypeVar("T")

#: The versions on which the random draws depend.
VERSIONS = ", ".join(f"{n} {importlib.metadata.version(n)}" for n in ("salmonsim", "numpy"))


def worker_count(workers: int | None, tasks: int) -> int:
    """Settle how many processes to use; None means one for each core."""
    if workers is None:
        from joblib import cpu_count

        return max(min(int(cpu_count()), tasks), 1)
    try:
        return max(min(whole_number(1, limits.WORKERS)(workers), tasks), 1)
    except ValueError as error:
        raise InputError(Problem(str(error), ("workers",))) from None


@dataclass(frozen=True)
class Workers:
    """`count` local processes, by default one a core, or else the workers of a `scheduler`."""

    count: int | None = None
    scheduler: str | None = None
    #: Told when there is nothing to do but wait. By default it is a warning.
    notify: Callable[[str], None] = notices.notify

    def __post_init__(self) -> None:
        if self.count is not None:
            worker_count(self.count, 1)
            if self.scheduler is not None:
                raise InputError("give --workers or --scheduler, not both")

    def stays_here(self, pieces: int) -> bool:
        """Say whether so many pieces would run in this process."""
        return self.scheduler is None and worker_count(self.count, pieces) == 1

    def run(self, pieces: Sequence[Callable[[], T]]) -> Generator[T]:
        """Yield the results in the order of the pieces, so that sums never depend on workers."""
        early: dict[int, T] = {}
        with closing(self.as_finished(pieces)) as finished:
            for position in range(len(pieces)):
                while position not in early:
                    early.update([next(finished)])
                yield early.pop(position)
            next(finished, None)

    def as_finished(self, pieces: Sequence[Callable[[], T]]) -> Generator[tuple[int, T]]:
        """Yield the position and the result of each piece as soon as it has finished."""
        tasks = [partial(_numbered, position, piece) for position, piece in enumerate(pieces)]
        if not tasks or self.stays_here(len(tasks)):
            yield from (task() for task in tasks)
        elif self.scheduler is None:
            yield from _on_cores(tasks, worker_count(self.count, len(tasks)))
        else:
            from salmonsim.runs.cluster import on_cluster

            yield from on_cluster(tasks, self.scheduler, VERSIONS, self.notify)


def _numbered(position: int, piece: Callable[[], T]) -> tuple[int, T]:
    return position, piece()


def _on_cores(tasks: Sequence[Callable[[], T]], count: int) -> Iterator[T]:
    from joblib import Parallel, delayed

    pool = Parallel(
        count,
        backend="loky",
        return_as="generator_unordered",
        batch_size=1,
        max_nbytes=None,
        initializer=end_with,
        initargs=(os.getpid(),),
    )
    try:
        with warnings.catch_warnings():
            # joblib remarks on the pieces that an interruption leaves unused.
            warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning)
            yield from pool(delayed(task)() for task in tasks)
    except BrokenExecutor:
        why = "a worker process was stopped, perhaps for lack of memory; try fewer --workers"
        raise ChildProcessError(why) from None


def end_with(parent: int) -> None:
    """Make this worker end with its parent, which has no chance to stop it when killed."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
