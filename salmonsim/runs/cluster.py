"""Running tasks on a Dask cluster, all of whose members must have this computer's salmonsim."""

import itertools
import logging
import operator
import pickle
import pkgutil
import queue
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from salmonsim.core.errors import InputError, Problem, quote
from salmonsim.core.extras import require

T = TypeVar("T")

_SECONDS_TO_CONNECT = 10
#: Asked for through the standard library, so that a member without salmonsim can still answer.
_VERSIONS = "salmonsim.runs.workers:VERSIONS"


class ClusterError(OSError):
    """The cluster cannot do the work."""


def on_cluster(
    tasks: Sequence[Callable[[], T]], address: str, versions: str, notify: Callable[[str], None]
) -> Iterator[T]:
    """Yield the results of the tasks as they finish."""
    require("cluster", "--scheduler")
    from distributed import KilledWorker

    with _quietly(), _connect(address) as client:
        cluster = _Cluster(client, address, versions, notify)
        try:
            cluster.check_scheduler()
            yield from cluster.run(tasks)
        except KilledWorker:
            why = "its workers were stopped again and again, perhaps for lack of memory"
            raise ClusterError(f"the cluster at {address} failed: {why}") from None
        except ImportError as error:
            raise ClusterError(f"a worker at {address} lacks a library: {error}") from None
        except CancelledError:
            raise cluster.lost() from None


@dataclass
class _Cluster:
    client: Any
    address: str
    versions: str
    notify: Callable[[str], None]
    #: The workers that have been checked, or None before the first look.
    workers: set[str] | None = field(default=None, init=False)

    def run(self, tasks: Sequence[Callable[[], T]]) -> Iterator[T]:
        waiting = iter(tasks)
        running: set[Any] = set()
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        future = None
        while True:
            # Workers may join at any time, and no result is taken until all have been checked.
            threads = self.check_workers()
            if future is not None:
                running.remove(future)
                yield future.result()
                future.release()
            # Few tasks are out at a time, so that results cannot pile up on the cluster.
            for task in itertools.islice(waiting, max(2 * max(threads, 1) - len(running), 0)):
                running.add(future := self.submit(task))
                future.add_done_callback(finished.put)
            if not running:
                return
            future = None
            with suppress(queue.Empty):
                future = finished.get(timeout=1)

    def submit(self, task: Callable[[], T]) -> Any:
        import cloudpickle

        # A worker that cannot unpack a task drops out in silence. Unpacking as a task of its own
        # keeps it there to be checked.
        unpacked = self.client.submit(pickle.loads, cloudpickle.dumps(task), pure=False)
        return self.client.submit(operator.call, unpacked, pure=False)

    def check_scheduler(self) -> None:
        try:
            found = self.client.run_on_scheduler(pkgutil.resolve_name, _VERSIONS)
        except Exception as error:
            found = error
        self._compare(f"the scheduler at {self.address}", found)

    def check_workers(self) -> int:
        """Check the workers that are new, and count the threads of all."""
        if self.client.status != "running":
            raise self.lost()
        try:
            threads = self.client.nthreads()
            new = list(threads.keys() - (self.workers or set()))
            ask = {"workers": new, "on_error": "return"}
            answers = self.client.run(pkgutil.resolve_name, _VERSIONS, **ask) if new else {}
        except OSError:
            raise self.lost() from None
        for worker, found in answers.items():
            # One that has just left cannot answer, and Dask gives its work to the others.
            if not isinstance(found, OSError):
                self._compare(f"the worker at {worker}", found)
        if not threads and self.workers != set():
            self.notify(f"the scheduler at {self.address} has no workers yet; waiting for one")
        self.workers = set(threads)
        return int(sum(threads.values()))

    def lost(self) -> ClusterError:
        return ClusterError(f"the connection to the scheduler at {self.address} was lost")

    def _compare(self, member: str, found: object) -> None:
        if found != self.versions:
            fault = f"cannot import salmonsim ({found})"
            fault = f"has {found}" if isinstance(found, str) else fault
            raise ClusterError(f"{member} {fault}; install there, as here, {self.versions}")


@contextmanager
def _quietly() -> Iterator[None]:
    """Keep Dask from logging tracebacks of failures that are reported here in one line."""
    names = ("distributed", "distributed.client", "tornado.application", "asyncio")
    loggers = [logging.getLogger(name) for name in names]
    levels = {logger: logger.level for logger in loggers}
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        why = f"cannot reach a Dask scheduler at {quote(address)}: {error}"
        raise InputError(Problem(why, place="--scheduler")) from None
