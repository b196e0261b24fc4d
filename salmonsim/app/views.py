"""What the tabs show. Every figure and table is one of the reports' own."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from shiny import reactive, render, ui

from salmonsim.app import kit, river, saving
from salmonsim.app.bench import Bench
from salmonsim.app.document import in_words, line_of
from salmonsim.app.job import NOW, Run
from salmonsim.app.tasks import POLL
from salmonsim.report.page import Block, Section, fragment
from salmonsim.runs.evaluate import answer as compared
from salmonsim.runs.evaluate.report import decision_sections, settings_table
from salmonsim.runs.report import fish
from salmonsim.runs.report.answer import estimate_sentences, extent
from salmonsim.runs.report.page import estimate_sections, fish_sections

_MOST_MISTAKES = 50
_NO_FISH = (
    "This basin has no fish yet. Add a reach that flows to the ocean, and then some watersheds "
    "that flow into it."
)
_NO_CHANGE = (
    "Change something, and this tab shows what the change does. It compares with the layout before "
    "your last change, unless you pin a baseline."
)
_NO_ESTIMATES = (
    "Nothing was estimated. Give the watersheds and the fisheries a survey in their forms, and "
    "choose a method of estimation."
)


def _html(blocks: Iterable[Block], answer: Iterable[str] = (), warnings: Iterable[str] = ()) -> Any:
    return ui.HTML(fragment(list(blocks), list(answer), list(warnings)))


def _sections(sections: Iterable[Section]) -> list[Any]:
    return [ui.TagList(ui.h2(own.title), _html(own.blocks)) for own in sections if any(own.blocks)]


def _headline(run: Run) -> Any:
    changes = compared.answer(run.comparison)[:1] if run.comparison else []
    now = " ".join(fish.sentences(run.results)[:2])
    return _html([], [*changes, now, *estimate_sentences(run.results)[:1]])


def _fish_answer(run: Run) -> Any:
    results = run.results
    return _html([], fish.sentences(results), results.warnings)


def _fish(run: Run) -> Any:
    notes = Section("Notes", [*run.results.notes, f"This run: {extent(run.results)}."])
    return _sections([*fish_sections(run.results), notes])


def _comparison_answer(run: Run) -> Any:
    if not (both := run.comparison):
        return kit.hint(_NO_CHANGE)
    changes = settings_table(both, NOW)
    blocks = [changes and replace(changes, title="What you changed")]
    return _html(blocks, compared.answer(both), both.warnings)


def _comparison(run: Run) -> Any:
    if not (both := run.comparison):
        return None
    estimates = Section("How well the programme could tell", [compared.estimates_table(both)])
    return _sections([*decision_sections(both), estimates])


def _estimates_answer(run: Run) -> Any:
    sentences = estimate_sentences(run.results)
    return _html([], sentences) if sentences else kit.hint(_NO_ESTIMATES)


class Views:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        #: The run whose figures are drawn. It lags a moment, so that the words need not wait.
        self.drawn: reactive.Value[Run | None] = reactive.value(None)
        self._waiting: Run | None = None
        answers = {
            "headline": _headline,
            "fish_answer": _fish_answer,
            "compare_answer": _comparison_answer,
            "estimates_answer": _estimates_answer,
        }
        figures = {
            "fish_view": _fish,
            "compare_view": _comparison,
            "estimates_view": lambda run: _sections(estimate_sections(run.results)),
        }
        views: dict[str, Callable[[], Any]] = {
            "status": self._status,
            "mistakes": self._mistakes,
            "map": lambda: river.basin_map(bench.sound().checked(), bench.latest()),
            "parts": lambda: list(river.other_parts(bench.sound().checked(), bench.latest())),
            "downloads": lambda: list(saving.downloads(bench)),
            **{name: partial(self._answer, view) for name, view in answers.items()},
            **{name: partial(self._figures, view) for name, view in figures.items()},
        }
        for name, view in views.items():
            kit.fill(name, render.ui, view)
        kit.fill("title", render.text, lambda: bench.sound().checked().name)
        kit.grey(lambda: river.why_no_additions(bench.sound().checked()))
        for effect in (self._catch_up, self._name_pin):
            reactive.effect(effect)

    def _catch_up(self) -> None:
        if (run := self.bench.latest()) is self._waiting:
            self.drawn.set(run)
        else:
            self._waiting = run
            reactive.invalidate_later(POLL)

    def _name_pin(self) -> None:
        label = "Unpin the baseline" if self.bench.pinned() else "Pin as baseline"
        ui.update_action_button("pin", label=label)

    def _answer(self, view: Callable[[Run], Any]) -> Any:
        if run := self.bench.latest():
            return view(run)
        return kit.hint("There are no results yet." if self.bench.sound().scenario else _NO_FISH)

    def _figures(self, view: Callable[[Run], Any]) -> Any:
        return view(run) if (run := self.drawn()) else None

    def _mistakes(self) -> Any:
        return [
            ui.tags.button(
                in_words(own), class_="mistake", data_line=line_of(own), title="Go to its line."
            )
            for own in self.bench.document().problems[:_MOST_MISTAKES]
        ]

    def _status(self) -> Any:
        bench = self.bench
        complaints = (bench.complaint() or bench.task.error()).splitlines()[:5]
        state = self._state()
        fresh = bench.is_fresh() or not bench.task.result()
        notice = kit.hint(bench.notice()) if bench.notice() else None
        return ui.div(*map(kit.mistake, complaints), notice, state, class_="" if fresh else "stale")

    def _state(self) -> Any:
        bench, document = self.bench, self.bench.document()
        if bar := bench.task.bar():
            return bar
        if document.problems:
            return kit.mistake("The text has mistakes; see the Text tab.")
        if not document.scenario:
            return kit.hint("There is nothing to run yet.")
        if not bench.is_fresh():
            return kit.hint("Press Run to see the results of this.")
        return kit.hint(f"The results are up to date. {self._baseline()}")

    def _baseline(self) -> str:
        baseline, run = self.bench.baseline(), self.bench.latest()
        compares = run and run.comparison
        if not (baseline and self.bench.pinned()):
            return "The baseline is the layout before your last change." if compares else ""
        lacking = "" if compares else " Nothing differs from it in the years that they share."
        return f"The baseline is {baseline.checked().name}, as you pinned it.{lacking}"
