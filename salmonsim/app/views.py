"""What each tab shows. Every figure and table is one of the reports' own."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from dataclasses import replace
from typing import Any

from shiny import Inputs, reactive, render, req, ui

from salmonsim import api
from salmonsim.app.bench import Bench
from salmonsim.app.controls import POLL, mistakes
from salmonsim.app.layout import fill
from salmonsim.core.errors import InputError
from salmonsim.files.output import safe_name
from salmonsim.report.page import Block, fragment, page
from salmonsim.report.river_map import river_map
from salmonsim.runs.report import charts as run_charts
from salmonsim.runs.report.page import fisheries_table, run_report
from salmonsim.runs.report.two_runs import two_runs
from salmonsim.scenario.scenario import Scenario
from salmonsim.teaching import charts as trace_charts
from salmonsim.teaching import report as trace_report
from salmonsim.teaching.trace import Trace, groups_of, life_of, traceable, usual_brood

#: The events that the Life tab lists, ending with the present one.
_RECENT = 5


def _hint(text: str) -> Any:
    return ui.p(text, class_="hint")


def _cohorts(scenario: Scenario) -> Iterator[tuple[str, tuple[str, str, str]]]:
    for own in traceable(scenario):
        for group in groups_of(scenario, own, usual_brood(scenario)):
            names = (own.stock, own.release, str(group))
            yield ", ".join(filter(None, names)), names


class Views:
    def __init__(self, bench: Bench, given: Inputs) -> None:
        self.bench, self.given = bench, given
        self.cohorts = reactive.calc(lambda: dict(_cohorts(bench.scenario())))
        self.trace = reactive.calc(self._trace)
        views: dict[str, Callable[[], Any]] = {
            "status": self._status,
            "river_view": self._river,
            "results_view": self._results,
            "fates_view": self._fates,
            "compare_view": self._compare,
            "step_view": self._step,
            "life_view": self._life,
        }
        for name, view in views.items():
            fill(name, render.ui, view)
        fill("title", render.text, lambda: bench.scenario().name)
        for name, ending, content in (
            ("save_scenario", ".yaml", self._scenario_file),
            ("save_report", "-report.html", self._report_file),
        ):
            fill(name, render.download_button(filename=self._file_name(ending)), content)
        for effect in (self._list_cohorts, self._count_steps):
            reactive.effect(effect)

    def _status(self) -> Any:
        bench = self.bench
        if bench.complaint():
            return [ui.div(line, class_="mistake") for line in bench.complaint().splitlines()[:5]]
        if job := bench.job():
            reactive.invalidate_later(4 * POLL)
            return ui.div(ui.tags.progress(value=f"{job.progress:.3f}"), "Running")
        if (scenario := bench.document().scenario) is None:
            return ui.div("The text has mistakes; see the Edit tab.", class_="mistake")
        fresh = (run := bench.latest()) and run.is_of(scenario, bench.estimator())
        return _hint(
            "The results are up to date." if fresh else "Press Run to see the results of this."
        )

    def _river(self) -> Any:
        scenario = self.bench.scenario()
        blocks: list[Block] = [scenario.description, river_map(scenario), fisheries_table(scenario)]
        return ui.HTML(fragment(blocks))

    def _results(self) -> Any:
        return ui.HTML(run.html) if (run := self.bench.latest()) else _hint("Nothing has run yet.")

    def _fates(self) -> Any:
        if not (run := self.bench.latest()):
            return None
        return ui.HTML(fragment([run_charts.fates_chart(run.results)]))

    def _compare(self) -> Any:
        if not ((latest := self.bench.latest()) and (previous := self.bench.previous())):
            return _hint("Change something and run again, to see the two runs side by side.")
        return ui.HTML(fragment(two_runs(previous.results, latest.results)))

    def _list_cohorts(self) -> None:
        names = list(self.cohorts())
        with reactive.isolate():
            chosen = self.given.cohort()
        ui.update_select("cohort", choices=names, selected=chosen if chosen in names else None)

    def _trace(self) -> Trace | InputError:
        req(self.given.tab() == "Life", self.given.cohort() in self.cohorts())
        scenario, (stock, release, group) = (
            self.bench.scenario(),
            self.cohorts()[self.given.cohort()],
        )
        seed = scenario.seed if self.given.random() else None
        try:
            return api.trace(scenario, stock, release=release, group=group, seed=seed)
        except InputError as error:
            return error

    def _count_steps(self) -> None:
        if isinstance(trace := self.trace(), Trace):
            ui.update_slider("step", max=len(life_of(trace).steps))

    def _step(self) -> Any:
        if isinstance(trace := self.trace(), InputError):
            return mistakes(trace.problems)
        life = life_of(trace)
        steps = life.steps[: max(int(self.given.step()), 1)]
        table = replace(trace_report.steps_table(life, steps[-_RECENT:]), title="The latest events")
        return ui.HTML(fragment([trace_charts.route_map(life, steps[-1]), table]))

    def _life(self) -> Any:
        if isinstance(trace := self.trace(), InputError):
            return None
        return ui.HTML(fragment([trace_charts.flow_chart(life_of(trace))]))

    def _file_name(self, ending: str) -> Callable[[], str]:
        def name() -> str:
            scenario = self.bench.sound()
            return safe_name(scenario.name if scenario else "scenario").lower() + ending

        return name

    def _scenario_file(self) -> Iterator[str]:
        yield self.bench.document().text

    async def _report_file(self) -> AsyncIterator[str]:
        if run := self.bench.latest():
            yield await asyncio.to_thread(run_report, run.results)
        else:
            yield page("No results", "", ["Press Run, then save the report again."], [])
