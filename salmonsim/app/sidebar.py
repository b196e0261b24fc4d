"""The controls that stay in view: the size of the run, the programme and the parameters."""

from collections.abc import Iterator
from typing import Any

from shiny import reactive, render, ui

from salmonsim.app import kit
from salmonsim.app.bench import Bench
from salmonsim.app.document import MEND_FIRST, Document
from salmonsim.app.forms.dialog import control
from salmonsim.app.forms.fields import Field
from salmonsim.app.forms.settings import ALTERNATIVE, REPLICATES, YEARS, no_survey
from salmonsim.app.job import estimators_of
from salmonsim.app.sliders import sliders
from salmonsim.scenario.description import Description
from salmonsim.scenario.scenario import Scenario

ESTIMATOR = "estimator"
_METHODS = {
    "moments": "Scale up the tags (moments)",
    "joint": "Fit one model; slower (joint)",
    "none": "None: only the fish",
}


def _methods(basin: Description) -> dict[str, str]:
    names = estimators_of(basin) if isinstance(basin, Scenario) else _METHODS
    return {name: _METHODS.get(name, name) for name in names}


_ESTIMATOR = Field(
    ESTIMATOR,
    "Method of estimation",
    "How samples become the figures on the Estimates tab.",
    choices=_methods,
    idle=no_survey,
)
_FIELDS = {own.key.split(".")[-1]: own for own in (YEARS, REPLICATES, ALTERNATIVE, _ESTIMATOR)}


class Sidebar:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.sliders = reactive.calc(lambda: list(sliders(bench.sound())))
        kit.fill("settings", render.ui, self._draw)
        kit.grey(self._reasons)

    def _draw(self) -> Any:
        self.bench.revision()
        with reactive.isolate():
            return ui.TagList(*self._controls(self.bench.sound()))

    def _controls(self, document: Document) -> Iterator[Any]:
        basin, estimator = document.checked(), self.bench.estimator()
        shown = {
            "years": str(basin.years),
            "replicates": str(basin.replicates),
            "alternative": str(basin.marking.alternative),
            ESTIMATOR: estimator if estimator in _methods(basin) else "moments",
        }
        years, replicates, *programme = (
            control(name, field, shown[name], basin, data_key=field.key)
            for name, field in _FIELDS.items()
        )
        yield ui.div(years, replicates, class_="pair")
        for own in self.sliders():
            yield kit.slider(
                *(own.id, own.label, own.help, own.span, own.value, own.unit),
                data_key=own.id,
                data_shiny_no_bind_input=True,
            )
        yield from programme

    def _reasons(self) -> dict[str, str]:
        basin = self.bench.sound().checked()
        reasons = {name: field.idle(None, basin) for name, field in _FIELDS.items()}
        reasons |= {own.id: own.idle for own in self.sliders()}
        sound = self.bench.document().basin
        return reasons if sound else dict.fromkeys(reasons, f"Please {MEND_FIRST}.")
