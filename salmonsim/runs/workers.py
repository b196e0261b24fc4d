"""Where pieces of work run: in this process, on the local cores or on a Dask cluster."""

import importlib.metadata
import itertools
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar

from salmonsim.core.errors import InputError, Problem, quote
from salmonsim.core.extras import require
from salmonsim.runs.execution import worker_count

T = TypeVar("T")

_SECONDS_TO_CONNECT = 10


@cache
def versions() -> str:
    """Name the versions on which the random draws depend."""
    return ", ".join(f"{n} {importlib.metadata.version(n)}" for n in ("salmonsim", "numpy"))


def _run(task: Callable[[], T], wanted: str) -> T:
    if versions() != wanted:
        why = f"a worker has {versions()}, but this computer has {wanted}; install the same"
        raise InputError(Problem(why, place="--scheduler"))
    return task()


@dataclass(frozen=True)
class Workers:
    """`count` local processes, by default one a core, or else the workers of a `scheduler`."""

    count: int | None = None
    scheduler: str | None = None
    #: Told when there is nothing to do but wait.
    notify: Callable[[str], None] = lambda _: None

    def __post_init__(self) -> None:
        if self.count is not None:
            worker_count(self.count, 1)
            if self.scheduler is not None:
                raise InputError("give --workers or --scheduler, not both")

    def run(self, pieces: Sequence[Callable[[], T]]) -> Generator[T]:
        """Yield the results of the pieces as they finish."""
        if self.scheduler is not None and pieces:
            yield from self._on_cluster(pieces, self.scheduler)
        elif (count := worker_count(self.count, len(pieces))) > 1:
            yield from _on_cores(pieces, count)
        else:
            yield from (_run(piece, versions()) for piece in pieces)

    def _on_cluster(self, pieces: Sequence[Callable[[], T]], address: str) -> Iterator[T]:
        with _connect(address) as client:
            from distributed import KilledWorker, as_completed

            if not client.nthreads():
                self.notify(f"the scheduler at {address} has no workers yet; waiting for one")
            waiting, running = iter(pieces), as_completed(loop=client.loop)

            def top_up() -> None:
                # Few pieces are out at a time, so that results cannot pile up on the cluster.
                room = 2 * max(sum(client.nthreads().values()), 1) - running.count()
                for piece in itertools.islice(waiting, max(room, 0)):
                    running.add(client.submit(_run, piece, versions(), pure=False))

            try:
                top_up()
                for future in running:
                    yield future.result()
                    future.release()
                    top_up()
            except (KilledWorker, CancelledError) as error:
                raise ConnectionError(f"the cluster at {address} failed: {error}") from None


def _on_cores(pieces: Sequence[Callable[[], T]], count: int) -> Iterator[T]:
    from joblib import Parallel, delayed

    pool = Parallel(count, return_as="generator_unordered", batch_size=1, max_nbytes=None)
    try:
        with warnings.catch_warnings():
            # joblib remarks on the pieces that an interruption leaves unused.
            warnings.filterwarnings("ignore", r"\d+ tasks ", UserWarning)
            yield from pool(delayed(_run)(piece, versions()) for piece in pieces)
    except BrokenExecutor:
        why = "a worker process was stopped, perhaps for lack of memory; try fewer --workers"
        raise ChildProcessError(why) from None


def _connect(address: str) -> Any:
    require("cluster", "--scheduler")
    from distributed import Client

    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        why = f"cannot reach a Dask scheduler at {quote(address)}: {error}"
        raise InputError(Problem(why, place="--scheduler")) from None
