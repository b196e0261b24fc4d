"""What the buttons, sliders, forms and the editor do to the bench."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from shiny import Inputs, reactive, render, ui

from salmonsim.app.bench import Bench, estimators_of
from salmonsim.app.document import Document, bundled_scenarios, in_words, line_of, text_of
from salmonsim.app.forms import FORMS, Form
from salmonsim.app.layout import fill, slider_inputs
from salmonsim.app.sliders import Slider, sliders
from salmonsim.core.errors import InputError, KeyPath, Problem
from salmonsim.files.bundled import bundled
from salmonsim.scenario.scenario import Scenario

#: Seconds between two looks at a run.
POLL = 0.05
_MOST_MISTAKES = 50
_SETTINGS: dict[str, tuple[KeyPath, Callable[[Scenario], object]]] = {
    "alternative": (("marking", "alternative"), lambda own: own.marking.alternative),
    "replicates": (("replicates",), lambda own: own.replicates),
    "years": (("years",), lambda own: own.years),
}


def mistakes(problems: tuple[Problem, ...]) -> list[Any]:
    return [
        ui.div(in_words(problem), class_="mistake", data_line=line_of(problem))
        for problem in problems[:_MOST_MISTAKES]
    ]


class Controls:
    def __init__(self, bench: Bench, given: Inputs) -> None:
        self.bench, self.given = bench, given
        #: Where each slider was last seen. It starts wherever the browser rounds its value to.
        self.positions: dict[str, float] = {}
        self.sliders = reactive.calc(self._sliders)
        actions: dict[str, Callable[..., None]] = {
            "text": self._typed,
            "pick": self._pick,
            "upload": self._upload,
            "estimator": self._estimator,
            "run": self._run,
            "stop": lambda _: bench.stop(),
            "undo": lambda _: bench.undo(),
        }
        for name, action in actions.items():
            self._on(name, action)
        for name in _SETTINGS:
            self._on(name, lambda value, name=name: self._setting(name, value))
        for form in FORMS:
            self._add_form(form)
        for effect in (self._moved, self._refill, self._watch):
            reactive.effect(effect)
        fill("sliders", render.ui, lambda: slider_inputs(self.sliders().items()))
        fill("mistakes", render.ui, lambda: mistakes(bench.document().problems))

    def _on(self, name: str, action: Callable[..., None]) -> None:
        # What was typed is taken in before anything that might replace it.
        @reactive.effect(priority=int(name == "text"))
        @reactive.event(self.given[name], ignore_init=True)
        def _() -> None:
            try:
                action(self.given[name]())
            except InputError as error:
                self.bench.complaint.set(str(error))

    def _pick(self, name: str) -> None:
        if name in bundled_scenarios():
            self.bench.show(Document.of(text_of(bundled()[name], name)))
            ui.update_select("pick", selected="")

    def _upload(self, files: list[dict[str, Any]]) -> None:
        self.bench.show(Document.of(text_of(Path(files[0]["datapath"]), files[0]["name"])))

    def _typed(self, text: str) -> None:
        echoes = self.bench.echoes
        if text in echoes:
            while echoes.popleft() != text:
                pass
        elif text != self.bench.document().text:
            echoes.clear()
            self.bench.adopt(Document.of(text))

    def _estimator(self, name: str) -> None:
        if name != self.bench.estimator() and name in estimators_of(self.bench.scenario()):
            self.bench.estimator.set(name)
            self.bench.run_if_quick()

    def _run(self, _: int) -> None:
        self.bench.run()
        if self.given.tab() != "Compare":
            ui.update_navset("tab", "Results")

    def _setting(self, name: str, value: str) -> None:
        path, read = _SETTINGS[name]
        if value != str(read(self.bench.scenario())):
            self.bench.edit({path: value}, from_sidebar=True)

    def _sliders(self) -> dict[str, Slider]:
        revision = self.bench.revision()
        with reactive.isolate():
            scenario = self.bench.sound()
        # New names, so that no value from an earlier scenario's slider can be taken for a move.
        found = enumerate(sliders(scenario)) if scenario else ()
        return {f"slider_{revision}_{at}": slider for at, slider in found}

    def _moves(self) -> Iterator[tuple[KeyPath, object]]:
        for name, slider in self.sliders().items():
            if name in self.given and (value := self.given[name]()) is not None:
                if self.positions.setdefault(name, value) != value:
                    yield ("parameters", slider.parameter), slider.written(value)
                self.positions[name] = value

    def _moved(self) -> None:
        if changes := dict(self._moves()):
            with reactive.isolate():
                try:
                    self.bench.edit(changes, from_sidebar=True)
                except InputError as error:
                    self.bench.complaint.set(str(error))
                    # The slider goes back to the value that the text still has.
                    self.bench.revision.set(self.bench.revision() + 1)

    def _refill(self) -> None:
        """Bring the sidebar and the forms' lists into line with a new scenario."""
        self.bench.revision()
        with reactive.isolate():
            scenario, estimator = self.bench.scenario(), self.bench.estimator()
            ui.update_select("estimator", choices=estimators_of(scenario), selected=estimator)
            ui.update_select("alternative", selected=str(scenario.marking.alternative))
            for name in ("replicates", "years"):
                ui.update_text(name, value=str(_SETTINGS[name][1](scenario)))
            for form in FORMS:
                for field in form.fields:
                    if choices := field.choices and field.choices(scenario):
                        chosen = self.given[name := f"{form.what}_{field.key}"]()
                        kept = chosen if chosen in choices else choices[0]
                        ui.update_select(name, choices=choices, selected=kept)

    def _watch(self) -> None:
        if job := self.bench.job():
            if job.outcome is None:
                reactive.invalidate_later(POLL)
            else:
                with reactive.isolate():
                    self.bench.finish(job.outcome)

    def _add_form(self, form: Form) -> None:
        said: reactive.Value[list[Any]] = reactive.value([])

        def add(_: int) -> None:
            answers = {f.key: self.given[f"{form.what}_{f.key}"]() or "" for f in form.fields}
            try:
                self.bench.edit(form.changes(self.bench.scenario(), answers))
                said.set([ui.div(f"Added {answers['name']}.")])
            except InputError as error:
                said.set(mistakes(error.problems))

        self._on(f"add_{form.what}", add)
        fill(f"{form.what}_said", render.ui, lambda: said())
