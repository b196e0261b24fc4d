"""The figures of a trace: the flow of fates, the timeline and the route."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from salmonsim.core.fish import ESCAPED, INCIDENTAL, Event, Fate
from salmonsim.report import drawing
from salmonsim.report.drawing import GREY, INK
from salmonsim.report.page import Chart
from salmonsim.report.river_map import river_map
from salmonsim.report.words import counted, fish, percent
from salmonsim.river_network.places import OCEAN
from salmonsim.runs.report.charts import ADULT_FATES
from salmonsim.teaching.steps import Step
from salmonsim.teaching.trace import Life

K = TypeVar("K", bound=Hashable)

DIED_AT_SEA = "Died naturally at sea"
DIED_YOUNG = "Died on the way to sea"
_UNSEEN, _IN_RIVER = "Killed by gear, not landed", "Died in the river"
_HATCHERY, _WEIR, _SPAWNED = "Entered a hatchery", "Removed at a weir", "Spawned in a river"
FATE_COLOURS = {DIED_YOUNG: "#8c6d4f", DIED_AT_SEA: GREY, **ADULT_FATES}
FATE_COLOURS.setdefault(_WEIR, INK)
_CLASSES: dict[str, str] = {
    Fate.DIED_AS_JUVENILE: DIED_YOUNG,
    Fate.WEIR: _WEIR,
    Fate.DIED_AT_SEA: DIED_AT_SEA,
    Fate.DIED_IN_RIVER: _IN_RIVER,
    Fate.HATCHERY: _HATCHERY,
    Fate.SPAWNED: _SPAWNED,
    **dict.fromkeys(INCIDENTAL, _UNSEEN),
}
#: The gap between two bars of the flow diagram, as a share of all the fish; it holds a label.
_GAP = 0.09


def fate_of(life: Life, step: Step) -> str:
    """Name the class of fates that a step belongs to; empty if it ends no life."""
    if step.what == Fate.LANDED:
        return f"{life.scenario.kind_of(step.place).capitalize()} catch"
    return _CLASSES.get(step.what, "")


def fate_totals(life: Life) -> dict[str, float]:
    totals = dict.fromkeys(FATE_COLOURS, 0.0)
    for step in life.steps:
        if name := fate_of(life, step):
            totals[name] += step.fish
    return totals


def _stack(sizes: Mapping[K, float]) -> dict[K, float]:
    """Give the top of each bar of a column, which is centred on 0."""
    tops = np.cumsum([0, *(size + _GAP for size in sizes.values())])
    return dict(zip(sizes, tops[:-1] - (tops[-1] - _GAP) / 2, strict=True))


def _ribbon(axes: Axes, x: int, ends: tuple[float, float], size: float, colour: str) -> None:
    along = np.linspace(0, 1, 40)
    top = ends[0] + (ends[1] - ends[0]) * along**2 * (3 - 2 * along)
    axes.fill_between(x + along, top, top + size, color=colour, alpha=0.55, lw=0)


def _flows(life: Life) -> tuple[dict[tuple[int, str], float], float]:
    """Give the fish by age and fate, and apart from them the juveniles that die first."""
    flows: dict[tuple[int, str], float] = defaultdict(float)
    early, youngest = 0.0, life.steps[0].age
    for step in life.steps:
        if step.going_down or (step.what, step.age, step.by) == (Fate.DIED_AT_SEA, youngest, ""):
            early += step.fish
        elif (name := fate_of(life, step)) and step.fish:
            flows[step.age, name] += step.fish
    order = list(FATE_COLOURS)
    return dict(sorted(flows.items(), key=lambda f: (f[0][0], order.index(f[0][1])))), early


def flow_chart(life: Life) -> Chart | None:
    flows, early = _flows(life)
    if not (total := sum(flows.values())):
        return None
    ages = {age: sum(n for (a, _), n in flows.items() if a == age) / total for age, _ in flows}
    fates = {
        name: sum(n for (_, f), n in flows.items() if f == name) / total for name in FATE_COLOURS
    }
    fates = {name: share for name, share in fates.items() if share}
    with drawing.canvas(2.6 + 0.25 * max(len(ages), len(fates))) as figure:
        axes, left, middle, right = figure.subplots(), -0.5, _stack(ages), _stack(fates)
        for age, share in ages.items():
            _ribbon(axes, 0, (left, middle[age]), share, drawing.PALE)
            axes.bar(1, share, 0.03, middle[age], color=INK)
            label = f"Life ends at age {age}: {fish(share * total)}"
            axes.text(0.97, middle[age] + share / 2, label, ha="right", va="center")
            left += share
        for name, share in fates.items():
            axes.bar(2, share, 0.03, right[name], color=FATE_COLOURS[name])
            axes.text(2.04, right[name] + share / 2, f"{name}: {fish(share * total)}", va="center")
        for (age, name), number in flows.items():
            _ribbon(axes, 1, (middle[age], right[name]), number / total, FATE_COLOURS[name])
            middle[age] += number / total
            right[name] += number / total
        axes.bar(0, 1, 0.03, -0.5, color=INK)
        axes.text(
            -0.04, 0, f"Reach age {life.steps[0].age}:\n{fish(total)}", ha="right", va="center"
        )
        axes.set(xlim=(-0.05, 2.05))
        axes.invert_yaxis()
        axes.set_axis_off()
        title = (
            f"Of the fish that reach age {life.steps[0].age}, "
            f"{percent(life.total(Fate.LANDED) / total, 0)} are landed and "
            f"{percent(life.total(*ESCAPED) / total, 0)} escape"
        )
        caption = f"Widths are to scale. The {fish(early)} that die as juveniles are left out."
        return drawing.finish(figure, title, caption)


def descent_chart(life: Life) -> Chart | None:
    """Draw the juveniles that are left after each place in which some die."""
    steps = [step for step in life.steps if step.going_down]
    if not steps:
        return None
    left = [steps[0].before, *(step.after for step in steps)]
    with drawing.canvas(drawing.height_for(len(left))) as figure:
        axes = figure.subplots()
        bars = axes.barh(range(len(left)), left, 0.6, color=drawing.BLUE)
        axes.bar_label(bars, [fish(number) for number in left], padding=3)
        drawing.label_rows(axes, ["Set out", *(f"After {step.place}" for step in steps)])
        axes.set(xlabel="Juveniles left", xlim=(0, 1.15 * left[0]))
        axes.xaxis.set_major_formatter(drawing.thousands())
        return drawing.finish(
            figure, f"{percent(left[-1] / left[0], 0)} of the juveniles reach the sea"
        )


def _largest_run(life: Life) -> str:
    runs: dict[int, float] = defaultdict(float)
    for step in life.steps:
        runs[step.age] += step.fish * (step.what == Event.MATURED)
    age = max(runs, key=runs.__getitem__)
    return f"The largest run is at age {age}" if runs[age] else "No fish returns"


def timeline(life: Life) -> Chart:
    start = life.steps[0]
    times, at_sea, in_river = [start.time - 0.15], [start.fish], [0.0]
    with drawing.canvas(4.4) as figure:
        sea, river = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        marks = defaultdict(list)
        for step in (step for step in life.steps[1:] if step.what != Event.BOUND_FOR):
            change = -step.fish if step.destination else step.fish * (step.what == Event.MATURED)
            times.append(step.time)
            at_sea.append(at_sea[-1] - step.fish * (not step.destination))
            in_river.append(in_river[-1] + change)
            level = in_river[-1] if step.destination else at_sea[-1]
            marks[fate_of(life, step) or "Matured", bool(step.destination)].append(
                (step.time, level)
            )
        sea.step(times, np.maximum(at_sea, 1e-9), where="post", color=INK, lw=1)
        river.step(times, in_river, where="post", color=INK, lw=1)
        for (name, inland), points in marks.items():
            colour, axes = FATE_COLOURS.get(name, INK), river if inland else sea
            # A catch and the deaths that go with it fall on one spot, so the catch is drawn larger.
            size, layer = (9, 2) if name.endswith("catch") else (4.5, 3)
            axes.plot(
                *zip(*points, strict=True), "o", ms=size, zorder=layer, color=colour, label=name
            )
        least = min((n for n in at_sea if n > 1e-6 * start.fish), default=1)
        sea.set(
            yscale="log",
            ylabel="Juveniles, and fish\nat sea (log scale)",
            ylim=(least / 2, 2 * start.fish),
        )
        river.set(xlabel="Start of year", ylabel="Adults in the river")
        river.xaxis.set_major_locator(MaxNLocator(integer=True))
        sea.yaxis.set_minor_formatter(NullFormatter())
        for axes in (sea, river):
            axes.yaxis.set_major_formatter(drawing.thousands())
        drawing.key_above(figure, sea, river)
        return drawing.finish(
            figure, _largest_run(life), "Each dot is the number left after an event."
        )


def route_map(life: Life, step: Step | None = None) -> Chart:
    """Draw where the cohort goes, or where the fish of one step are."""
    homes = {step.destination for step in life.steps if step.what == Event.BOUND_FOR and step.fish}
    if step is None:
        title = f"The adults make for {counted(len(homes), 'watershed')}"
        return river_map(life.scenario, homes, title=title)
    here = OCEAN if step.what == Event.BOUND_FOR else step.waters
    title = f"{step.date.capitalize()}: {fish(step.fish)} fish {step.event}"
    return river_map(life.scenario, {step.destination} - {""}, here, title)
