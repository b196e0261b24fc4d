"""The reports of `salmonsim trace` and `salmonsim compare`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from salmonsim.core.arrays import divide
from salmonsim.core.fish import Event
from salmonsim.report import drawing
from salmonsim.report.page import Block, Chart, Section, Table, page
from salmonsim.report.words import BLANK, fish, percent
from salmonsim.teaching import charts as trace_charts
from salmonsim.teaching.steps import Step
from salmonsim.teaching.trace import Life, Trace, life_of

if TYPE_CHECKING:
    import pandas as pd

#: A table longer than this starts folded.
_LONG = 60
_JUVENILES, _CATCH, _ESCAPEMENT = "Juveniles", "Catch", "Escapement"


def _count(life: Life, number: float) -> str:
    return fish(number) if life.random or number >= 1000 else f"{number:,.1f}"


def _place(step: Step) -> str:
    on_the_way = step.destination not in ("", step.place)
    return f"{step.place} (to {step.destination})" if on_the_way else step.place or BLANK


def mode(life: Life) -> str:
    return f"one random life, seed {life.scenario.seed}" if life.random else "expected values"


def answer(trace: Trace) -> list[str]:
    released = life_of(trace).total(Event.RELEASED)
    return [
        f"Of {fish(released)} juveniles, {fish(trace.catch)} are landed and "
        f"{fish(trace.escapement)} ({percent(trace.escapement / released, 2)}) escape the "
        "fisheries as adults."
    ]


def steps_table(life: Life, steps: Sequence[Step]) -> Table:
    rows = [
        (
            *(
                step.date,
                BLANK if step.what == Event.RELEASED or step.going_down else str(step.age),
            ),
            *("River mouth" if step.what == Event.BOUND_FOR else _place(step), step.event),
            percent(step.rate),
            *(_count(life, number) for number in (step.before, step.fish, step.after)),
        )
        for step in steps
    ]
    columns = ("Date", "Age", "Place", "The fish...", "Rate", "Before", "Fish", "After")
    caption = (
        "Before and After count the fish in that place and on that way. A spell of fishing is "
        "entered on the day that it ends, and a year's natural deaths at sea all on one day. Those "
        "of the youngest age cover all the time since the fish set out."
    )
    return Table(columns, rows, "Event by event", caption, text=4)


def fates_table(life: Life) -> Table:
    rows = [
        (
            BLANK if p.end.going_down else str(p.end.age),
            _place(p.end),
            p.end.event,
            p.product,
            f"{p.probability:.3g}",
        )
        for p in life.paths
    ]
    columns = ("Age", "Place", "The fish...", "The steps that lead there", "Probability")
    caption = "For one juvenile, with every rate at its mean. The probabilities add to 1."
    return Table(columns, rows, "The probability of each fate", caption, text=4)


def trace_report(trace: Trace) -> str:
    life = life_of(trace)
    tables = (steps_table(life, life.steps), fates_table(life))
    charts = [
        draw(life)
        for draw in (
            trace_charts.flow_chart,
            trace_charts.descent_chart,
            trace_charts.timeline,
            trace_charts.route_map,
        )
    ]
    sections = [
        Section("The life in pictures", charts),
        Section("The life in numbers", [replace(t, folded=len(t.rows) > _LONG) for t in tables]),
    ]
    return page(trace.name, f"{life.scenario.name}: {mode(life)}", answer(trace), sections)


def comparison(traces: Mapping[str, Trace]) -> "pd.DataFrame":
    """Give the fish of each fate, with a column for each case: the table in comparison.csv."""
    import pandas as pd

    def totals(trace: Trace) -> dict[str, float]:
        life = life_of(trace)
        fates = {_JUVENILES: life.total(Event.RELEASED), **trace_charts.fate_totals(life)}
        return fates | {_CATCH: trace.catch, _ESCAPEMENT: trace.escapement}

    table = pd.DataFrame({case: totals(trace) for case, trace in traces.items()})
    return table[table.any(axis=1) | table.index.isin([_CATCH, _ESCAPEMENT])].rename_axis("fish")


def _change(first: float, second: float) -> str:
    return percent(float(divide(second, first, np.nan)) - 1, signed=True)


def comparison_table(table: "pd.DataFrame") -> Table:
    rows = [(name, fish(a), fish(b), _change(a, b)) for name, a, b in table.itertuples()]
    return Table(("Fish of one brood", *table.columns, "Change"), rows)


def comparison_answer(table: Any) -> list[str]:
    caught, escaped = (map(fish, table.loc[row]) for row in (_CATCH, _ESCAPEMENT))
    return [
        "The catch goes from {} to {} fish, and the escapement from {} to {}.".format(
            *caught, *escaped
        )
    ]


def _comparison_chart(table: "pd.DataFrame") -> Chart | None:
    young = (trace_charts.DIED_YOUNG, trace_charts.DIED_AT_SEA)
    rows = table.drop([_JUVENILES, _CATCH, _ESCAPEMENT, *young], errors="ignore")
    if rows.empty:
        return None
    with drawing.canvas(1.4 + 0.45 * len(rows)) as figure:
        axes = figure.subplots()
        for shift, case in zip((-0.2, 0.2), rows, strict=True):
            axes.barh(
                np.arange(len(rows)) + shift, rows[case], 0.38, label=drawing.shorten(str(case), 50)
            )
        drawing.label_rows(axes, list(rows.index))
        axes.set_xlabel("Fish of one brood")
        axes.xaxis.set_major_formatter(drawing.thousands())
        drawing.key_above(figure, axes)
        most = rows.diff(axis=1).abs().iloc[:, 1].idxmax()
        return drawing.finish(figure, f"{most}: the largest difference")


def comparison_report(traces: Mapping[str, Trace], subtitle: str) -> str:
    table = comparison(traces)
    sections = [Section("Side by side", [comparison_table(table), _comparison_chart(table)])]
    for case, trace in traces.items():
        life = life_of(trace)
        steps: Block = replace(steps_table(life, life.steps), folded=True)
        sections.append(Section(case, [trace.name + ".", trace_charts.flow_chart(life), steps]))
    return page("Two lives of one brood", subtitle, comparison_answer(table), sections)
