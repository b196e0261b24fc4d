"""How far one student has come in each lesson."""

from collections.abc import Callable
from functools import partial
from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, req, ui

from salmonsim.app import kit
from salmonsim.app.lessons import layout
from salmonsim.app.lessons.trials import Trial, trial, worked_answer
from salmonsim.app.tasks import Task
from salmonsim.report.page import fragment
from salmonsim.scenario.file import load
from salmonsim.teaching.lessons import LESSONS
from salmonsim.teaching.lessons.lesson import Lesson


def serve(given: Inputs, output: Outputs, session: Session) -> None:
    Classroom(given)


class Attempt:
    """One student's work on one lesson."""

    def __init__(self) -> None:
        self.guess: reactive.Value[int | None] = reactive.value(None)
        #: Apart from the guess, so that changing it does not draw the experiment anew.
        self.begun = reactive.value(False)
        #: Empty until the student moves a stage.
        self.order: reactive.Value[tuple[str, ...]] = reactive.value(())
        self.answer = Task[tuple[str, ...]]()


class Classroom:
    def __init__(self, given: Inputs) -> None:
        self.given, self.trial = given, Task[Trial]()
        self.attempts = [Attempt() for _ in LESSONS]
        views: dict[str, Callable[[], Any]] = {
            "question": lambda: layout.question(self.lesson),
            "guesses": lambda: layout.guesses(self.lesson, self.attempt.guess()),
            "try": self._experiment,
            "stages": lambda: layout.stages(self._order()),
            "figures": self._figures,
            "chart": lambda: ui.HTML(own.chart) if (own := self._latest()) else None,
            "answer": self._answer,
        }
        for name, view in views.items():
            kit.fill(f"lesson_{name}", render.ui, view)
        actions: dict[str, Callable[[], None]] = {"reveal": self._reveal, "go_on": self._go_on}
        for at in range(max(len(lesson.guesses) for lesson in LESSONS)):
            actions[f"guess_{at}"] = partial(self._guess, at)
        for stage in layout.STAGES:
            for way, step in layout.MOVES.items():
                actions[f"{stage}_{way}"] = partial(self._move, stage, step)
        for name, action in actions.items():
            self._when_pressed(f"lesson_{name}", action)
        reactive.effect(self._simulate)
        kit.grey(self._reasons)

    def _when_pressed(self, name: str, action: Callable[[], None]) -> None:
        @reactive.effect
        @reactive.event(self.given[name])
        def _() -> None:
            action()

    @property
    def number(self) -> int:
        return int(self.given.lesson_number())

    @property
    def lesson(self) -> Lesson[Any]:
        return LESSONS[self.number - 1]

    @property
    def attempt(self) -> Attempt:
        return self.attempts[self.number - 1]

    def _guess(self, position: int) -> None:
        self.attempt.guess.set(position)
        self.attempt.begun.set(True)

    def _experiment(self) -> Any:
        return layout.experiment(self.number, self.lesson) if self.attempt.begun() else None

    def _order(self) -> tuple[str, ...]:
        stages = self.attempt.order()
        return stages or tuple(own.type_name for own in load(self.lesson.scenario).life_cycle)

    def _move(self, stage: str, step: int) -> None:
        order = list(self._order())
        position = max(order.index(stage) + step, 0)
        order.remove(stage)
        order.insert(position, stage)
        self.attempt.order.set(tuple(order))

    def _options(self) -> dict[str, str]:
        req(self.attempt.begun())
        names = (layout.choice_name(self.number, at) for at in range(len(self.lesson.choices)))
        return {name: self.given[name]() for name in names}

    def _reasons(self) -> dict[str, str]:
        options = self._options()
        changes = self.lesson.changes(list(options.values()))
        pairs = zip(options, self.lesson.choices, strict=True)
        return {name: choice.why_idle(changes) for name, choice in pairs}

    def _simulate(self) -> None:
        number, options, order = self.number, tuple(self._options().values()), self.attempt.order()
        self.trial.start(lambda _: trial(number, options, order))

    def _latest(self) -> Trial | None:
        latest = self.trial.result()
        return latest if latest and latest.number == self.number else None

    def _figures(self) -> Any:
        if self.trial.error():
            return kit.mistake(self.trial.error())
        return ui.HTML(own.figures) if (own := self._latest()) else kit.hint("Simulating...")

    def _reveal(self) -> None:
        number = self.number
        self.attempt.answer.start(lambda _: worked_answer(number))

    def _answer(self) -> Any:
        lesson, attempt = self.lesson, self.attempt
        if not attempt.begun():
            return None
        help = "Work out the answer, and say why it is so."
        button = kit.button("lesson_reveal", "Show the answer", help, primary=True)
        if not (lines := attempt.answer.result()):
            waiting = kit.hint("Working it out...") if attempt.answer.job() else None
            return [ui.h2("The answer"), button, waiting, kit.mistake(attempt.answer.error())]
        right = attempt.guess() == lesson.right
        verdict = "You guessed right." if right else "Not quite. The answer is:"
        text = fragment(lesson.reasons, [f"{verdict} {lesson.guesses[lesson.right]}", *lines])
        return [ui.h2("The answer"), ui.HTML(text), layout.onward(self.number)]

    def _go_on(self) -> None:
        ui.update_select("lesson_number", selected=str(self.number + 1))
