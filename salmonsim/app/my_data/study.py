"""The Study tab: every combination of some values, for the scenario that is open."""

from typing import Any

from shiny import Inputs, Outputs, Session, reactive, render, ui

from salmonsim.app import kit
from salmonsim.app.document import Document
from salmonsim.app.my_data import findings
from salmonsim.app.my_data.study_form import PRICES, Factors, Plan
from salmonsim.app.tasks import Task
from salmonsim.files.output import Content
from salmonsim.report.words import counted

_ABOUT = (
    "A study simulates every combination of the values that you list, and compares them. Each "
    "combination is called a design. Type two or more values in a box, as in 10%, 25%, 50%. "
    "Whatever you leave blank stays as it is."
)
_NOTHING = "This scenario has no parameter, and no fishery with one rate, for a study to vary."
_REPLICATES = "How many times each design is simulated. Left blank, it is as in the scenario."


def panel() -> Any:
    prices = [
        kit.text(f"study_price_{item}", label, "Dollars for each fish.")
        for item, label in PRICES.items()
    ]
    body = ui.div(
        ui.p(_ABOUT),
        ui.output_ui("study_factors"),
        ui.div(kit.text("study_replicates", "Replicates", _REPLICATES), class_="fields"),
        ui.tags.details(
            ui.tags.summary("Prices"),
            kit.hint("With prices, the report sets each design's cost against its error."),
            ui.div(prices, class_="fields"),
        ),
        kit.row(
            kit.button("study_go", "Run the study", "Simulate every design.", primary=True),
            kit.button("study_stop", "Stop", "End the study that is running."),
        ),
        ui.output_ui("study_status", class_="outcome", role="status"),
        ui.output_ui("study_results"),
        class_="my-data",
    )
    return ui.nav_panel("Study", findings.style(), body)


def serve(given: Inputs, output: Outputs, session: Session) -> None:
    Form(given)


def _box(factor: str) -> str:
    # A parameter's name may hold letters that an id may not.
    plain = factor.isascii() and factor.isidentifier()
    return f"study_factor_{factor if plain else factor.encode().hex()}"


class Form:
    def __init__(self, given: Inputs) -> None:
        self.given, self.task = given, Task[tuple[Plan, dict[str, Content]]]()
        self.factors = reactive.calc(self._open_factors)
        views = {"factors": self._factors, "status": self._status, "results": self._results}
        for name, view in views.items():
            kit.fill(f"study_{name}", render.ui, view)
        reactive.effect(reactive.event(given.study_go)(self._run))
        reactive.effect(reactive.event(given.study_stop)(self.task.stop))
        kit.grey(lambda: {"study_stop": "" if self.task.job() else "Nothing is running."})

    def _typed(self, name: str) -> str:
        return str(self.given[name]()) if name in self.given else ""

    def _open_factors(self) -> Factors | None:
        document = Document.of(self.given.text())
        return Factors.of(document) if document.scenario else None

    def _factors(self) -> Any:
        if (factors := self.factors()) is None:
            return kit.mistake("The open scenario cannot run yet. See the Workbench tab.")
        with reactive.isolate():
            boxes = [
                kit.text(_box(name), label, help, self._typed(_box(name)))
                for name, (label, help) in factors.words.items()
            ]
        return [
            ui.h2(f"Values to compare in {factors.scenario.name}"),
            ui.div(boxes, class_="fields") if boxes else kit.hint(_NOTHING),
        ]

    def _plan(self) -> Plan | None:
        if (factors := self.factors()) is None:
            return None
        typed = {name: self._typed(_box(name)) for name in factors.words}
        labels = {name: label for name, (label, _) in factors.words.items()}
        prices = {item: self._typed(f"study_price_{item}") for item in PRICES}
        plan = Plan(factors.scenario, typed, labels, prices, self._typed("study_replicates"))
        return plan if plan.levels else None

    def _run(self) -> None:
        if plan := self._plan():
            self.task.start(plan.run)

    def _status(self) -> Any:
        if bar := self.task.bar():
            return bar
        plan, found = self._plan(), self.task.result()
        state = f"This makes {counted(plan.designs, 'design')}." if plan else "Type some values."
        if found:
            same = plan and _inputs(plan) == _inputs(found[0])
            state += f" The results below are of {'this' if same else 'an earlier'} study."
        return [findings.mistakes(self.task.error()), kit.hint(state)]

    def _results(self) -> Any:
        return findings.shown("study_file", found[1]) if (found := self.task.result()) else None


def _inputs(plan: Plan) -> object:
    return plan.data, plan.scenario.source.data
