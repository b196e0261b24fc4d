"""What one open page has uploaded, and what it has found."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, ui

from salmonsim.app import kit
from salmonsim.app.my_data import findings, layout
from salmonsim.app.my_data.analyses import ANALYSES, Analysis
from salmonsim.app.my_data.apart import Call, apart
from salmonsim.app.my_data.slots import SLOTS, Slot, Upload, laid_out
from salmonsim.app.tasks import Task
from salmonsim.core.errors import InputError
from salmonsim.files import bundled
from salmonsim.files.output import Content
from salmonsim.report.words import joined
from salmonsim.runs.execution import Progress


def serve(given: Inputs, output: Outputs, session: Session) -> None:
    Desk(given)


@dataclass(frozen=True)
class Request:
    analysis: Analysis
    #: None for the bundled example.
    held: Mapping[str, Sequence[Upload]] | None
    options: Mapping[str, object]

    def call(self, folder: Path, files: Mapping[str, object]) -> Call:
        needs = self.analysis.needs
        keywords = {key: own for key, own in files.items() if key not in needs} | {**self.options}
        return Call(self.analysis.job, folder, tuple(files[key] for key in needs), keywords)

    def answer(self, progress: Progress) -> tuple["Request", dict[str, Content]]:
        if self.held is None:
            return self, apart(self.call(bundled.FOLDER, self.analysis.example), progress)
        with laid_out(self.held) as (folder, files):
            return self, apart(self.call(folder, files), progress)


class Tray:
    """The files in one slot, and the reasons why any others were just turned away."""

    def __init__(self, slot: Slot, chosen: Callable[[], Any]) -> None:
        self.slot, self.chosen = slot, chosen
        self.uploads: reactive.Value[tuple[Upload, ...]] = reactive.value(())
        self.said: reactive.Value[list[str]] = reactive.value([])
        reactive.effect(reactive.event(chosen)(self._receive))
        kit.fill(f"data_{slot.key}_held", render.ui, self._view)

    async def _receive(self) -> None:
        held, said, taken = self.uploads(), [], set[Upload]()
        for file in self.chosen():
            name, path = file["name"], Path(file["datapath"])
            try:
                after = await asyncio.to_thread(self.slot.taking, held, name, path)
            except InputError as error:
                said.append(f"{error} It was not taken, and replaces nothing.")
                continue
            if rivals := [own.name for own in taken if own not in after]:
                said.append(f"{name} was not taken, because it would replace {rivals[0]}.")
                continue
            held, taken = after, {*taken, after[-1]}
        self.uploads.set(held)
        self.said.set(said)

    def remove(self, name: str, kind: str) -> None:
        self.uploads.set(tuple(u for u in self.uploads() if (u.name, u.kind) != (name, kind)))
        self.said.set([])

    def _view(self) -> Any:
        return layout.held(self.slot, self.uploads(), self.said())


class Desk:
    def __init__(self, given: Inputs) -> None:
        self.given = given
        self.trays = {key: Tray(slot, given[f"data_{key}"]) for key, slot in SLOTS.items()}
        self.tasks = {job: Task[tuple[Request, dict[str, Content]]]() for job in ANALYSES}
        for name, action in {
            "go": self._analyse,
            "example": self._example,
            "stop": self._stop,
            "remove": self._remove,
        }.items():
            reactive.effect(reactive.event(given[f"data_{name}"])(action))
        kit.fill("data_status", render.ui, self._status)
        kit.fill("data_results", render.ui, self._results)
        kit.grey(self._reasons)

    @property
    def analysis(self) -> Analysis:
        return ANALYSES[self.given.data_job()]

    @property
    def task(self) -> Task[tuple[Request, dict[str, Content]]]:
        return self.tasks[self.analysis.job]

    def _values(self) -> dict[str, object]:
        return {
            own.key: own.value(self.given[layout.option_name(self.analysis, own.key)]())
            for own in self.analysis.options
        }

    def _held(self) -> dict[str, Sequence[Upload]]:
        return {key: self.trays[key].uploads() for key in self.analysis.slots}

    def _idle(self) -> dict[str, str]:
        return self.analysis.idle({**self._values(), **self._held()})

    def _request(self) -> Request:
        idle = self._idle()
        options = {key: v for key, v in self._values().items() if v is not None and not idle[key]}
        return Request(self.analysis, self._held(), options)

    def _lacking(self) -> str:
        empty = [f'"{SLOTS[k].label}"' for k in self.analysis.needs if not self.trays[k].uploads()]
        return f"To begin, choose your files under {joined(empty)}." if empty else ""

    def _reasons(self) -> dict[str, str]:
        return {
            **{layout.option_name(self.analysis, key): why for key, why in self._idle().items()},
            "data_go": self._lacking(),
            "data_stop": "" if self.task.job() else "Nothing is running.",
            "data_example": "" if self.analysis.example else "This question has no example.",
        }

    def _analyse(self) -> None:
        if not self._lacking():
            self.task.start(self._request().answer)

    def _example(self) -> None:
        if self.analysis.example:
            self.task.start(Request(self.analysis, None, {}).answer)

    def _stop(self) -> None:
        self.task.stop()

    def _remove(self) -> None:
        key, name, kind = self.given.data_remove()
        self.trays[key].remove(name, kind)

    def _status(self) -> Any:
        if self.task.job():
            return ui.div(ui.tags.progress(aria_label="Analysing"), "Analysing")
        error = findings.mistakes(self.analysis.in_own_words(self.task.error()))
        if not (found := self.task.result()):
            return [error, kit.hint(self._lacking() or "Press Analyse.")]
        if found[0].held is None:
            state = "The results below are of the example, whose fish are invented."
        elif found[0] == self._request():
            state = "The results below are of these files and options."
        else:
            state = "The results below are of earlier files or options. Press Analyse again."
        return [error, kit.hint(state)]

    def _results(self) -> Any:
        return findings.shown("data_file", found[1]) if (found := self.task.result()) else None
