"""The river network as a diagram: the sea at the left, and one row for each headwater."""

from collections.abc import Collection
from itertools import pairwise
from textwrap import fill
from typing import Any

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from salmonsim.report import drawing
from salmonsim.report.drawing import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY, Point
from salmonsim.report.labels import label_points
from salmonsim.report.page import Chart
from salmonsim.report.words import counted
from salmonsim.river_network.places import OCEAN
from salmonsim.scenario.scenario import Scenario

_MOST_AT_SEA = 6
_MARKS: dict[str, dict[str, Any]] = {
    "Natural stock": {"marker": "o", "color": BLUE},
    "No natural stock": {"marker": "o", "color": GREY, "markerfacecolor": "white"},
    "Hatchery": {"marker": "s", "color": ORANGE},
    "Fishery": {"marker": "v", "color": RED},
    "Weir": {"marker": "X", "color": INK},
    "Dam": {"marker": "|", "color": INK, "markersize": 13, "markeredgewidth": 4},
    "The fish are here": {"marker": "o", "color": INK, "markersize": 16, "fillstyle": "none"},
}


def river_map(
    scenario: Scenario, route: Collection[str] = (), here: str = "", title: str = ""
) -> Chart:
    """Draw the network. `route` picks out the way to some watersheds, and `here` one place."""
    layout = _Layout(scenario)
    with drawing.canvas(max(1.3 + 0.36 * layout.rows, 3)) as figure:
        axes = figure.subplots()
        layout.draw(axes, {place for home in route for place in scenario.network.route(home).names})
        if here:
            layout.mark(axes, "The fish are here", layout.spot(here))
        keys = [Line2D([], [], ls="", label=k, **_MARKS[k]) for k in _MARKS if k in layout.used]
        if route:
            keys.append(Line2D([], [], color=GREEN, lw=4, label="Route"))
        figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), columnspacing=1)
        return drawing.finish(figure, title or _finding(scenario), _caption(scenario))


def _finding(scenario: Scenario) -> str:
    watersheds = counted(len(scenario.network.watersheds), "watershed")
    hatcheries = counted(len(scenario.hatcheries), "hatchery", "hatcheries")
    fisheries = counted(len(scenario.fisheries), "fishery", "fisheries")
    return f"{watersheds}, {hatcheries} and {fisheries}"


def _caption(scenario: Scenario) -> str:
    named = " Hatcheries are named in brackets." if scenario.hatcheries else ""
    named += " Fisheries are named in red." if scenario.fisheries else ""
    return f"Fish swim from left to right. Only distances along the river are to scale.{named}"


class _Layout:
    """Where each place lies, in kilometres and rows."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.network = scenario, scenario.network
        self.used: set[str] = set()
        self.lines: list[tuple[Point, Point]] = []
        self.km = {OCEAN: 0.0, **{name: self.network.distance(name) for name in scenario.river}}
        self.span = max(self.km.values()) or 1.0
        # A watershed of no length gets a stub, lest its neighbours seem to flow through it.
        for name in self.network.watersheds:
            if not scenario.river[name].km and not self.network.graph.in_degree(name):
                self.km[name] += 0.025 * self.span
        self.row: dict[str, float] = {}
        self.rows = 0
        self._assign_rows()

    def _assign_rows(self) -> None:
        """Let a river run straight on into its longest branch, with the others above it."""
        upstream = self.network.graph.reverse(copy=False)
        farthest: dict[str, float] = {}
        for place in nx.dfs_postorder_nodes(upstream, OCEAN):
            farthest[place] = max((farthest[p] for p in upstream[place]), default=self.km[place])

        def in_order(places: Any) -> Any:
            return iter(sorted(places, key=lambda place: (farthest[place], place)))

        for place in nx.dfs_postorder_nodes(upstream, OCEAN, sort_neighbors=in_order):
            if place in self.network.watersheds or not upstream[place]:
                self.row[place], self.rows = self.rows, self.rows + 1
            else:
                self.row[place] = max(self.row[branch] for branch in upstream[place])

    def spot(self, place: str) -> tuple[float, float]:
        """Give the point that stands for a place: a watershed's top, or a reach's middle."""
        if place not in self.scenario.river:
            return -0.08 * self.span, self.row[OCEAN]
        back = 0 if self.network.is_watershed(place) else self.scenario.river[place].km / 2
        return self.km[place] - back, self.row[place]

    def mark(self, axes: Axes, what: str, at: tuple[float, float], shift: float = 0) -> None:
        self.used.add(what)
        moved = offset_copy(axes.transData, axes.get_figure(root=True), x=shift, units="points")
        axes.plot(*at, transform=moved, clip_on=False, zorder=4, **_MARKS[what])

    def draw(self, axes: Axes, route: Collection[str]) -> None:
        for name, place in self.scenario.river.items():
            below, row = place.flows_to, self.row[name]
            colour, width, layer = (GREEN, 4, 3) if name in route else (SKY, 2, 2)
            xs, ys = [self.km[below], self.km[below], self.km[name]], [self.row[below], row, row]
            self.lines += pairwise(zip(xs, ys, strict=True))
            axes.plot(xs, ys, color=colour, lw=width, zorder=layer, solid_joinstyle="round")
        self._frame(axes)
        for name in self.network.watersheds:
            self._watershed(axes, name)
        self._name_reaches(axes)

    def _fisheries_at(self, place: str) -> list[str]:
        river = self.scenario.river
        return [
            name
            for name, fishery in self.scenario.fisheries.items()
            if any(own == place or (place == OCEAN and own not in river) for own in fishery.at)
        ]

    def _barriers(self, name: str) -> list[str]:
        place = self.scenario.river[name]
        dam = name in self.network.reaches and not place.km and not place.weir
        return ["Dam"] * dam + ["Weir"] * bool(place.weir)

    def _name_reaches(self, axes: Axes) -> None:
        """Mark and name the fisheries, dams and weirs of the sea and the reaches."""
        labels = {}
        for name in (OCEAN, *self.network.reaches):
            fisheries, barriers = (
                self._fisheries_at(name),
                self._barriers(name) if name != OCEAN else [],
            )
            for position, what in enumerate(barriers + ["Fishery"] * bool(fisheries)):
                self.mark(axes, what, self.spot(name), 9 * position)
            if name == OCEAN:
                self._name_sea(axes, fisheries)
            elif fisheries or barriers:
                named = ", ".join(fisheries)
                labels[name] = named if name in named else ": ".join(filter(None, (name, named)))
        if labels:
            spots = [self.spot(name) for name in labels]
            label_points(axes, spots, list(labels.values()), (0.72, 0.8), self.lines, RED)

    def _name_sea(self, axes: Axes, fisheries: list[str]) -> None:
        names = fisheries if len(fisheries) <= _MOST_AT_SEA else [f"{len(fisheries)} fisheries"]
        text = "\n".join(fill(drawing.shorten(name), 14) for name in names)
        style: Any = {"ha": "center", "va": "bottom", "color": RED, "fontsize": 9}
        axes.annotate(text, self.spot(OCEAN), (0, 7), textcoords="offset points", **style)

    def _watershed(self, axes: Axes, name: str) -> None:
        scenario, fisheries = self.scenario, self._fisheries_at(name)
        hatcheries = [n for n, h in scenario.hatcheries.items() if h.watershed == name]
        stocked = name in map(scenario.home_of, scenario.natural_stocks)
        marks = ["Natural stock" if stocked else "No natural stock", *self._barriers(name)]
        marks += ["Fishery"] * bool(fisheries) + ["Hatchery"] * bool(hatcheries)
        for position, what in enumerate(marks):
            self.mark(axes, what, self.spot(name), 9 * position)
        label = drawing.shorten(name)
        label += f" ({drawing.shorten(', '.join(hatcheries))})" if hatcheries else ""
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.8}
        offset = (9 * len(marks) + 1, 0)
        style: Any = {"textcoords": "offset points", "bbox": backing, "va": "center"}
        text = axes.annotate(label, self.spot(name), offset, **style)
        if fisheries:
            style |= {"xycoords": text, "va": "top", "color": RED, "fontsize": 8, "bbox": None}
            axes.annotate(drawing.shorten(", ".join(fisheries), 40), (0, 0), (0, -1), **style)

    def _frame(self, axes: Axes) -> None:
        sea = -0.16 * self.span
        self.lines.append(((sea, -1), (0, self.rows + 1)))
        axes.axvspan(sea, 0, color=SKY, alpha=0.25, lw=0)
        axes.text(sea / 2, -0.5, OCEAN, ha="center", va="top", color=INK)
        axes.set(xlim=(sea, 1.03 * self.span), ylim=(max(self.rows, 2) - 0.4, -0.7), yticks=[])
        axes.set_xticks([km for km in axes.get_xticks() if 0 <= km <= self.span])
        axes.set_xlabel("Kilometres from the sea")
        axes.spines["left"].set_visible(False)
