"""What one open page holds: its document and that document's past, its baseline and its run."""

from functools import partial
from typing import Any

from shiny import reactive, req

from salmonsim.app import kit
from salmonsim.app.document import Document
from salmonsim.app.job import QUICK_WORK, Request, Run, layout_of
from salmonsim.app.tasks import Task
from salmonsim.core.errors import InputError
from salmonsim.runs.results import Results
from salmonsim.scenario.scenario import Scenario

#: The changes that Undo can take back, and the letters of them that outlast a reload.
_HISTORY, _STORED = 50, 500_000


class Bench:
    def __init__(self) -> None:
        self.document = reactive.value(Document(""))
        #: The last document that had no mistake, which the views go on showing.
        self._sound: reactive.Value[Document | None] = reactive.value(None)
        #: Counts the changes that did not come from the sidebar, which must then be drawn anew.
        self.revision = reactive.value(0)
        self.past: reactive.Value[list[str]] = reactive.value([])
        self.future: reactive.Value[list[str]] = reactive.value([])
        #: Until it is pinned, this is the layout as it was before the last change.
        self.baseline: reactive.Value[Document | None] = reactive.value(None)
        self.pinned = reactive.value(False)
        self.estimator = reactive.value("moments")
        self.complaint, self.notice = reactive.value(""), reactive.value("")
        self.task: Task[Run] = Task()
        self.request = reactive.calc(self._request)
        reactive.effect(self._store)

    def sound(self) -> Document:
        document = self._sound()
        req(document is not None)
        assert document is not None
        return document

    def _request(self) -> Request | None:
        if (scenario := self.document().scenario) is None:
            return None
        baseline = self.baseline()
        return Request(scenario, baseline.scenario if baseline else None, self.estimator())

    def latest(self) -> Run | None:
        """Give the last run, even if the scenario has changed since, unless it has no fish."""
        return self.task.result() if self.sound().scenario else None

    def is_fresh(self) -> bool:
        request, run = self.request(), self.task.result()
        return bool(request and run and request.key == run.key)

    def change(self, document: Document, origin: str = "") -> None:
        """Take a new document, from the "sidebar", the "text", a "file" or else a form."""
        if document.text != self.document().text:
            self.past.set([*self.past(), self.document().text][-_HISTORY:])
            self.future.set([])
        self._adopt(document, origin)

    def _adopt(self, document: Document, origin: str = "") -> None:
        self.document.set(document)
        if origin != "text":
            kit.tell("text", text=document.text, wrong=document.basin is None)
        if document.basin:
            self._follow(self._sound(), document.scenario, origin == "file")
            self._sound.set(document)
        if origin != "sidebar":
            self.revision.set(self.revision() + 1)
        self.run_if_quick()

    def _follow(self, old: Document | None, new: Scenario | None, unrelated: bool) -> None:
        if unrelated:
            self.task.result.set(None)
        if self.pinned():
            return
        if unrelated or not (old and old.scenario and new):
            self.baseline.set(None)
        elif layout_of(old.scenario) != layout_of(new):
            self.baseline.set(old)

    def step(self, back: bool) -> None:
        source, target = (self.past, self.future) if back else (self.future, self.past)
        if source():
            *rest, text = source()
            source.set(rest)
            target.set([*target(), self.document().text])
            self._adopt(Document.of(text))

    def pin(self) -> None:
        """Make the present layout the baseline, or let go of the one that is pinned."""
        pinning = not self.pinned() and self.document().scenario is not None
        self.pinned.set(pinning)
        self.baseline.set(self.document() if pinning else None)
        self.run_if_quick()

    def _known(self) -> dict[str, Results]:
        return run.parts if (run := self.task.result()) else {}

    def run_if_quick(self) -> None:
        self.task.stop()
        if (request := self.request()) and request.work(self._known()) <= QUICK_WORK:
            self.run()

    def run(self) -> None:
        self.document().checked()
        if (request := self.request()) is None:
            raise InputError("there are no fish yet; add a watershed with a natural stock")
        request.check()
        self.task.start(partial(request.run, self._known()))

    def _store(self) -> None:
        """Have the browser keep the work, so that it outlasts a reload."""
        if not (self.document().text or self.past()):
            return
        baseline, past, future = self.baseline(), self.past(), self.future()
        while past + future and sum(map(len, past + future)) > _STORED:
            past, future = past[1:], future[1:]
        kit.tell(
            "store",
            text=self.document().text,
            baseline=baseline.text if baseline else "",
            pinned=self.pinned(),
            estimator=self.estimator(),
            past=past,
            future=future,
        )

    def restore(self, work: dict[str, Any]) -> None:
        for history, key in ((self.past, "past"), (self.future, "future")):
            history.set([str(text) for text in work.get(key, ())][-_HISTORY:])
        self.estimator.set(str(work.get("estimator", "moments")))
        baseline = Document.of(str(work.get("baseline", "")))
        self.baseline.set(baseline if baseline.scenario else None)
        # Held still, so that taking the document does not displace it.
        self.pinned.set(True)
        self._adopt(Document.of(str(work["text"])))
        self.pinned.set(bool(work.get("pinned") and baseline.scenario))
