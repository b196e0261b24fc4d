"""Long work on a thread of its own, so that the page goes on answering."""

import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from shiny import reactive, ui
from shiny.session import require_active_session

from salmonsim.core.errors import InputError
from salmonsim.runs.execution import Progress

T = TypeVar("T")

#: Seconds between two looks at a job.
POLL = 0.03


class _StoppedError(Exception):
    pass


class Job(Generic[T]):
    """Work that has started. Once stopped, it ends when it next reports its progress."""

    def __init__(self, work: Callable[[Progress], T]) -> None:
        self.progress, self.stopped = 0.0, False
        self.result: T | None = None
        self.error: Exception | None = None
        self.thread = threading.Thread(target=self._do, args=(work,), daemon=True)
        self.thread.start()

    def _advance(self, share: float) -> None:
        if self.stopped:
            raise _StoppedError
        self.progress = share

    def _do(self, work: Callable[[Progress], T]) -> None:
        try:
            self.result = work(self._advance)
        except Exception as error:  # Whatever it is, the page must hear that the work has ended.
            self.error = error


class Task(Generic[T]):
    """One page's job of one kind. Starting another stops it, and so does closing the page."""

    def __init__(self) -> None:
        self.job: reactive.Value[Job[T] | None] = reactive.value(None)
        #: That of the last job that ended well.
        self.result: reactive.Value[T | None] = reactive.value(None)
        #: Why the last job failed, with a line for each mistake.
        self.error = reactive.value("")
        reactive.effect(self._watch)
        require_active_session(None).on_ended(self._abandon)

    def start(self, work: Callable[[Progress], T]) -> None:
        """Call `work` with a function that takes the share of it that is done."""
        self.stop()
        self.job.set(Job(work))

    def stop(self) -> None:
        self._abandon()
        self.job.set(None)
        self.error.set("")

    def bar(self, label: str = "Running") -> Any:
        """Give an output its progress bar, or None if nothing is running."""
        if not (job := self.job()):
            return None
        reactive.invalidate_later(10 * POLL)
        return ui.div(ui.tags.progress(value=f"{job.progress:.3f}", aria_label=label), label)

    def _abandon(self) -> None:
        with reactive.isolate():
            if job := self.job():
                job.stopped = True

    def _watch(self) -> None:
        if not (job := self.job()):
            return
        if job.thread.is_alive():
            reactive.invalidate_later(POLL)
            return
        self.job.set(None)
        if job.error is None:
            self.result.set(job.result)
        elif isinstance(job.error, InputError):
            self.error.set(str(job.error))
        else:
            self.error.set(f"it failed with {type(job.error).__name__}: {job.error}")
