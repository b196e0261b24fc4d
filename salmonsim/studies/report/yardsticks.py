"""What a study's designs cost and gain, measured against its yardsticks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from salmonsim.report import drawing
from salmonsim.report.page import Block, Chart, Section, Table
from salmonsim.report.words import BLANK, about, dollars, joined
from salmonsim.runs.evaluate.answer import CHANGE_KEY, change_of
from salmonsim.runs.evaluate.comparison import Change
from salmonsim.runs.report.fish_charts import DASHES
from salmonsim.studies.report.cost_tables import unpriced_sentence
from salmonsim.studies.results import StudyResults

#: A quantity, and the objective if it is the probability of one.
Measure = tuple[str, str]
_NOUNS = {"landed": "fish landed", "natural_origin_spawners": "natural-origin spawners"}
_MOST_MEASURES = 6
_MOST_ROWS = 30


@dataclass(frozen=True)
class YardstickView:
    results: StudyResults

    @property
    def cells(self) -> range:
        return range(len(self.results.scored))

    @property
    def yardsticks(self) -> range:
        """Their positions among the study's designs."""
        return range(len(self.cells), len(self.results.all_scored))

    @cached_property
    def costs(self) -> list[float]:
        return [bill.total for bill in self.results.all_bills]

    @cached_property
    def measures(self) -> list[Measure]:
        """Those that every design has a value of."""
        each = [one.fish.measures() for one in self.results.all_scored]
        return [m for m in each[0] if all(m in own and np.isfinite(own[m]).any() for own in each)]

    def sentences(self) -> Iterator[str]:
        """Measure the designs against each yardstick, and then the dearest against the cheapest."""
        names = self.results.study.all_names
        for base in self.yardsticks:
            extra = [self.costs[cell] - self.costs[base] for cell in self.cells]
            yield (
                f"Against {names[base]}, the designs {_spend(extra)}"
                f"{self._gains(self.cells, base)}."
            )
        priced = [cell for cell in self.cells if self.costs[cell] >= 0]
        if self.yardsticks and len({self.costs[cell] for cell in priced}) > 1:
            low, high = (end(priced, key=self.costs.__getitem__) for end in (min, max))
            cells, extra = self.results.study.cells, [self.costs[high] - self.costs[low]]
            yield (
                f"To go from the cheapest design ({cells[low].label}) to the dearest "
                f"({cells[high].label}) would {_spend(extra)}{self._gains([high], low)}."
            )

    def _gains(self, designs: Sequence[int], base: int) -> str:
        changes = [self.results.changes(design, base) for design in designs]
        clear = [
            _span(measure, [own[measure] for own in changes])
            for measure in self.measures[:_MOST_MEASURES]
            if any(own[measure].clear for own in changes)
        ]
        return f"change {joined(clear)}" if clear else "make no clear difference to the fish"

    def table(self, base: int) -> Table:
        names, priced, rows = self.results.study.all_names, self.costs[base] >= 0, []
        for design in (at for at in range(len(names)) if at != base):
            changes, extra = (
                self.results.changes(design, base),
                self.costs[design] - self.costs[base],
            )
            cost = BLANK if math.isnan(extra) else "-+"[extra >= 0] + dollars(abs(extra))
            gains = (change_of(changes[m], "chance" if m[1] else m[0]) for m in self.measures)
            rows.append((names[design], *[cost] * priced, *gains))
        what = self.results.study.name_key or "Design"
        columns = (what, *["Cost"] * priced, *map(_heading, self.measures))
        folded = base != self.yardsticks[0] or len(rows) > _MOST_ROWS
        return Table(columns, rows, f"Change from {names[base]}", CHANGE_KEY, folded=folded)

    def sections(self) -> list[Section]:
        if not self.yardsticks:
            return []
        blocks: list[Block] = [self._chart(), *map(self.table, self.yardsticks)]
        blocks.append(unpriced_sentence(self.results.bills) if max(self.costs) > 0 else None)
        described = [
            f"{name}: {own.description}"
            for name, own in self.results.study.yardsticks.items()
            if own.description
        ]
        return [Section("Against the yardsticks", [*blocks, *described])]

    def _chart(self) -> Chart | None:
        if not any(self.costs[cell] > 0 for cell in self.cells):
            return None
        measures, first = self.measures[:_MOST_MEASURES], self.yardsticks[0]
        with drawing.canvas(0.6 + 2.3 * drawing.rows_for(len(measures), 2)) as figure:
            panels = drawing.panels(figure, len(measures), 2)
            for axes, measure in zip(panels, measures, strict=True):
                self._panel(axes, measure)
            figure.supxlabel("Cost of the priced items, a year", fontsize="medium")
            drawing.key_above(figure, panels[0])
            caption = (
                "Each line is a yardstick, with a square at its cost if it has one. Whiskers are "
                "two standard errors of a design's difference from "
                f"{self.results.study.all_names[first]}. The vertical axes need not start at zero."
            )
            return drawing.finish(figure, "What each design buys, beside the yardsticks", caption)

    def _panel(self, axes: Axes, measure: Measure) -> None:
        first = self.yardsticks[0]
        changes = [self.results.changes(at, first)[measure] for at in range(len(self.costs))]
        own = changes[:first]
        values, errors = [one.after for one in own], [2 * one.se for one in own]
        axes.errorbar(
            self.costs[:first], values, errors, fmt="o", ms=4, color=drawing.INK, label="Designs"
        )
        for at, colour, dashes in zip(self.yardsticks, cycle(drawing.COLOURS), cycle(DASHES)):
            name = drawing.shorten(self.results.study.all_names[at])
            axes.axhline(changes[at].after, color=colour, ls=dashes, label=name, zorder=1)
            axes.plot(self.costs[at], changes[at].after, "s", color=colour)
        axes.set_title(drawing.shorten(_heading(measure), 40))
        axes.set_xlim(0, None)
        axes.margins(y=0.12)
        axes.locator_params(nbins=4)
        axes.xaxis.set_major_formatter(drawing.money())
        axes.yaxis.set_major_formatter(PercentFormatter(1) if measure[1] else drawing.thousands())


def _heading(measure: Measure) -> str:
    quantity, objective = measure
    return objective or _NOUNS[quantity].capitalize()


def _spend(extra: Sequence[float]) -> str:
    """Give the first half of a sentence, or nothing if some cost is unknown or none differs."""
    if any(map(math.isnan, extra)) or not any(extra):
        return ""
    low, high = min(extra), max(extra)
    if low < 0 < high:
        return f"cost from ${about(-low)} less to ${about(high)} more a year, and "
    ends = dict.fromkeys(f"${about(end)}" for end in sorted(map(abs, (low, high))))
    return f"cost {' to '.join(ends)} {'more' if high > 0 else 'less'} a year, and "


def _span(measure: Measure, changes: Sequence[Change]) -> str:
    """Give the range of some changes, and the largest of their errors."""
    quantity, objective = measure

    def shown(size: float) -> str:
        return f"{100 * size:.1f}" if objective else about(size)

    sizes = [change.difference for change in changes]
    ends = dict.fromkeys("-+"[end >= 0] + shown(abs(end)) for end in (min(sizes), max(sizes)))
    error = 2 * max(change.se for change in changes)
    subject = f"'{objective}'" if objective else f"the {_NOUNS[quantity]} a year"
    unit, spread = " points" * bool(objective), f" (\u00b1 {shown(error)})" if error > 0 else ""
    return f"{subject} by {' to '.join(ends)}{unit}{spread}"
