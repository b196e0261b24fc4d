"""Choosing among layouts or designs: the decision table, and catch against the weakest stock."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from salmonsim.estimators.estimates import ALL
from salmonsim.fisheries.objectives import Objective
from salmonsim.report.page import Chart, Table
from salmonsim.report.words import about, dollars, fish, percent, share_of
from salmonsim.runs.objectives import Score
from salmonsim.runs.report.fish import aim
from salmonsim.runs.series import LANDED_IN_ALL, Key
from salmonsim.scenario.scenario import Scenario

MOST_LABELS = 12


@dataclass(frozen=True)
class Weakest:
    """The stock against which catch is traded, and why it was picked."""

    stock: str
    quantity: str
    why: str = ""

    @classmethod
    def of(
        cls, scenario: Scenario, stocks: Sequence[str], means: Mapping[Key, float], points: Any
    ) -> "Weakest":
        """Pick one of some `stocks`, given the first choice's `means` and reference `points`."""
        natural = [stock for stock in stocks if stock in scenario.natural_stocks]
        quantity = "spawners" if natural else "escapement"
        if len(among := natural or stocks) < 2:
            return cls(among[0] if among else ALL, quantity)
        smsy = dict(zip(points.stock, points.smsy, strict=True))
        if natural and smsy.keys() >= set(natural):
            # A stock that cannot replace itself has no Smsy, and is the weakest of all.
            status = {s: means[s, "", quantity] / smsy[s] if smsy[s] > 0 else -1 for s in natural}
            why = "it has the fewest spawners for its Smsy, the number that gives most catch"
        else:
            counted = "natural_origin_spawners" if natural else quantity
            status = {stock: means[stock, "", counted] for stock in among}
            why = f"it has the fewest {'natural-origin spawners' if natural else 'returns'}"
        return cls(min(status, key=status.__getitem__), quantity, why)

    @property
    def noun(self) -> str:
        return "spawners" if self.quantity == "spawners" else "returns"


@dataclass(frozen=True)
class Choice:
    """A mean year of one layout or design."""

    name: str
    landed: float
    #: The weakest stock's spawners, and its exploitation rate.
    left: float
    exploitation: float
    chances: Mapping[str, float]
    cost: float = math.nan

    @classmethod
    def of(
        cls,
        name: str,
        means: Mapping[Key, float],
        scores: Mapping[str, Score],
        weak: Weakest,
        cost: float = math.nan,
    ) -> "Choice":
        keys = LANDED_IN_ALL, (weak.stock, "", weak.quantity), (weak.stock, "", "exploitation_rate")
        landed, left, rate = (means.get(key, math.nan) for key in keys)
        chances = {objective: score.probability for objective, score in scores.items()}
        return cls(name, landed, left, rate, chances, cost)


def decision_table(
    what: str, choices: Sequence[Choice], weak: Weakest, objectives: Mapping[str, Objective]
) -> Table:
    """Set each choice against its catch, the weakest stock and every objective."""
    priced = any(choice.cost >= 0 for choice in choices)
    columns = [what, *["Cost"] * priced, "Landed", f"{weak.stock} {weak.noun}", "Its exploitation"]
    rows = []
    bars: dict[tuple[int, int], float] = {}
    for row, choice in enumerate(choices):
        chances = [choice.chances.get(name, math.nan) for name in objectives]
        amounts = fish(choice.landed), fish(choice.left), percent(choice.exploitation)
        rows.append(
            (choice.name, *[dollars(choice.cost)] * priced, *amounts, *map(share_of, chances))
        )
        bars |= {(row, len(columns) + n): own for n, own in enumerate(chances) if own >= 0}
    key = ["Numbers are for a mean year."]
    key += [f"{weak.stock} is the weakest stock: under {choices[0].name}, {weak.why}."] * bool(
        weak.why
    )
    for name, objective in objectives.items():
        unit = "replicates" if objective.failures_running else "years"
        key.append(f"{name}: {aim(objective)}. The share of {unit} that met it.")
    return Table((*columns, *objectives), rows, "Decision table", "\n".join(key), bars=bars)


def trade_off_chart(choices: Sequence[Choice], weak: Weakest) -> Chart:
    """Plot the weakest stock against the catch, and name the choices."""
    from salmonsim.report import drawing
    from salmonsim.report.labels import label_points

    points = [(choice.landed, choice.left) for choice in choices]
    unbeaten = [
        not any(other[0] >= own[0] and other[1] >= own[1] and other != own for other in points)
        for own in points
    ]
    with drawing.canvas(4) as figure:
        axes = figure.subplots()
        for point, best in zip(points, unbeaten, strict=True):
            face = drawing.BLUE if best else "white"
            axes.plot(*point, "o", color=drawing.BLUE, mfc=face, ms=8, clip_on=False, zorder=3)
        right, top = (max(1.15 * max(own), 1) for own in zip(*points, strict=True))
        axes.set(xlim=(0, right), ylim=(0, top), xlabel="Fish landed a year, in all fisheries")
        axes.set_ylabel(f"{drawing.shorten(weak.stock)} {weak.noun} a year")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(drawing.thousands())
        axes.grid(True)
        named = [n for n, best in enumerate(unbeaten) if best or len(points) <= MOST_LABELS]
        named = spaced(sorted(named, key=points.__getitem__))
        label_points(axes, [points[n] for n in named], [choices[n].name for n in named])
        caption = "Up and to the right is better. A hollow point is beaten on both by another."
        return drawing.finish(figure, _trade_off(choices, weak), caption)


def spaced(positions: Sequence[int]) -> list[int]:
    """Thin some points out to as many as can be named, keeping both ends."""
    last, most = len(positions) - 1, MOST_LABELS - 1
    return list(dict.fromkeys(positions[round(n * last / most)] for n in range(MOST_LABELS)))


def _trade_off(choices: Sequence[Choice], weak: Weakest) -> str:
    catches = max(choices, key=lambda choice: (choice.landed, choice.left))
    spares = max(choices, key=lambda choice: (choice.left, choice.landed))
    whose = f"{weak.noun} in {weak.stock}"
    if len({(about(choice.landed), about(choice.left)) for choice in choices}) == 1:
        return f"All give about the same catch, and the same {whose}"
    if catches is spares:
        return f"{catches.name} gives both the most catch and the most {whose}"
    return f"{catches.name} gives the most catch, and {spares.name} the most {whose}"
