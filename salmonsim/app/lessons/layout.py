"""The parts of a lesson's page."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from shiny import ui

from salmonsim.app import kit
from salmonsim.teaching.lessons import LESSONS
from salmonsim.teaching.lessons.lesson import Lesson

STAGES = {
    "survival": "Some die naturally",
    "maturation": "Mature fish leave",
    "ocean_fishing": "Ocean fishing",
}
MOVES = {"earlier": -1, "later": 1}


def panel() -> Any:
    titles = {str(at): f"{at}. {own.title}" for at, own in enumerate(LESSONS, 1)}
    help = "Each takes a few minutes, and leaves your work on the other tabs as it is."
    body = ui.div(
        ui.include_css(Path(__file__).with_name("lessons.css"), method="inline"),
        kit.select("lesson_number", "Lesson", help, titles, "1"),
        *(ui.output_ui(f"lesson_{part}") for part in ("question", "guesses", "try")),
        ui.output_ui("lesson_answer", class_="report", aria_live="polite"),
        class_="lesson",
    )
    return ui.nav_panel("Lessons", body)


def question(lesson: Lesson[Any]) -> Any:
    return [ui.h2("The question"), ui.p(lesson.question, class_="asked")]


def guesses(lesson: Lesson[Any], chosen: int | None) -> Any:
    buttons = [
        kit.button(
            f"lesson_guess_{at}", text, "Make this your guess.", aria_pressed=_said(at == chosen)
        )
        for at, text in enumerate(lesson.guesses)
    ]
    hint = kit.hint("Choose one to go on. Nothing is scored or kept.") if chosen is None else None
    return [ui.h2("Your guess"), hint, ui.div(buttons, class_="guesses")]


def _said(truth: bool) -> str:
    return str(truth).lower()


def choice_name(number: int, position: int) -> str:
    return f"lesson_{number}_choice_{position}"


def experiment(number: int, lesson: Lesson[Any]) -> Any:
    lists = [
        kit.select(choice_name(number, at), own.label, own.help, {o: o for o in own.options})
        for at, own in enumerate(lesson.choices)
    ]
    controls = ui.div(ui.output_ui("lesson_stages") if lesson.reorders else None, lists)
    figures = ui.output_ui("lesson_figures", class_="report", aria_live="polite")
    return [
        ui.h2("Try it"),
        kit.hint("Change something, and the fish are simulated again."),
        ui.div(controls, ui.div(figures, kit.report("lesson_chart")), class_="experiment"),
    ]


def stages(order: Sequence[str]) -> Any:
    def move(stage: str, way: str) -> Any:
        stuck = not 0 <= order.index(stage) + MOVES[way] < len(order)
        return kit.button(
            f"lesson_{stage}_{way}",
            way.capitalize(),
            f"No stage comes {way} than this one." if stuck else f"Move this stage {way}.",
            aria_label=f"{STAGES[stage]}: {way}",
            aria_disabled=_said(stuck),
        )

    rows = [ui.tags.li(ui.span(STAGES[s]), [move(s, way) for way in MOVES]) for s in order]
    title = ui.div("The stages of each year at sea", id="lesson_stages_title")
    return [title, ui.tags.ol(rows, class_="stages", aria_labelledby="lesson_stages_title")]


def onward(number: int) -> Any:
    if number == len(LESSONS):
        return kit.hint("That was the last lesson.")
    return kit.button("lesson_go_on", "Next lesson", LESSONS[number].title, primary=True)
