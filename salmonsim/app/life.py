"""The Life tab: the fates of one cohort, and its life an event at a time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from shiny import Inputs, reactive, render, req, ui

from salmonsim import api
from salmonsim.app import kit
from salmonsim.app.bench import Bench
from salmonsim.core.errors import InputError
from salmonsim.report.page import fragment
from salmonsim.scenario.scenario import Scenario
from salmonsim.teaching import charts, report
from salmonsim.teaching.trace import Life, groups_of, life_of, traceable, usual_brood

#: The events that are listed, ending with the present one.
_RECENT = 5
_GROUPS = {
    "cfm": "clipped and tagged",
    "ad_hoc": "tagged for other studies",
    "surrogate": "surrogates for natural stocks",
    "stealth": "tagged but not clipped",
    "remainder": "not tagged",
    "wild": "born in the river",
    "wild_tagged": "born in the river and tagged",
}


def panel() -> Any:
    follow = "A cohort is the fish of one stock, born in one year and marked alike."
    return ui.nav_panel(
        "Life",
        ui.div(
            kit.select("cohort", "Cohort to follow", follow, {}),
            kit.switch("random", "One random life", "Otherwise each number is the expected one."),
            class_="fields",
        ),
        kit.report("life_view"),
        ui.h2("An event at a time"),
        kit.row(
            kit.button("back", "Back", "Show the event before.", data_move="-1"),
            kit.button("forward", "Next event", "Show the event after.", True, data_move="1"),
            kit.slider("step", "Event", "Its place in the cohort's life.", (1, 2, 1), 1),
        ),
        kit.report("step_view"),
    )


def _cohorts(scenario: Scenario | None) -> Iterator[tuple[str, tuple[str, str, str]]]:
    for own in traceable(scenario) if scenario else ():
        assert scenario
        for group in map(str, groups_of(scenario, own, usual_brood(scenario))):
            words = (own.stock, own.release, _GROUPS.get(group, group))
            yield ", ".join(filter(None, words)), (own.stock, own.release, group)


class LifeTab:
    def __init__(self, bench: Bench, given: Inputs) -> None:
        self.bench, self.given = bench, given
        self.cohorts = reactive.calc(lambda: dict(_cohorts(bench.sound().scenario)))
        self.life = reactive.calc(self._life)
        kit.fill("life_view", render.ui, self._flow)
        kit.fill("step_view", render.ui, self._step)
        for effect in (self._list_cohorts, self._count_steps):
            reactive.effect(effect)
        kit.grey(self._reasons)

    def _reasons(self) -> dict[str, str]:
        why = "" if self.cohorts() else "There are no fish yet."
        return dict.fromkeys(("cohort", "random", "back", "forward", "step"), why)

    def _list_cohorts(self) -> None:
        names = list(self.cohorts())
        with reactive.isolate():
            chosen = self.given.cohort()
        ui.update_select("cohort", choices=names, selected=chosen if chosen in names else None)

    def _life(self) -> Life | InputError:
        req(self.given.tab() == "Life", self.given.cohort() in self.cohorts())
        scenario = self.bench.sound().scenario
        assert scenario
        stock, release, group = self.cohorts()[self.given.cohort()]
        seed = scenario.seed if self.given.random() else None
        try:
            return life_of(api.trace(scenario, stock, release=release, group=group, seed=seed))
        except InputError as error:
            return error

    def _count_steps(self) -> None:
        if isinstance(life := self.life(), Life):
            ui.update_slider("step", max=len(life.steps))

    def _flow(self) -> Any:
        if isinstance(life := self.life(), InputError):
            return kit.mistake(str(life))
        return ui.HTML(fragment([charts.flow_chart(life)]))

    def _step(self) -> Any:
        if isinstance(life := self.life(), InputError):
            return None
        steps = life.steps[: max(int(self.given.step()), 1)]
        table = replace(report.steps_table(life, steps[-_RECENT:]), title="The latest events")
        return ui.HTML(fragment([charts.route_map(life, steps[-1]), table]))
