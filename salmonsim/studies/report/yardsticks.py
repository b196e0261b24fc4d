"""What a study's designs cost and gain, measured against its yardsticks."""

import math
from collections.abc import Callable, Iterator, Sequence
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
from salmonsim.runs.report.fish_charts import DASHES
from salmonsim.studies.report.cost_tables import unpriced_sentence
from salmonsim.studies.results import StudyResults

#: A quantity, and the objective if it is the probability of one.
Measure = tuple[str, str]
#: Each quantity's verb, noun and heading.
_WORDS = {
    "landed": ("land", "fish", "Fish landed"),
    "natural_origin_spawners": ("leave", "natural-origin spawners", "Natural-origin spawners"),
}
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
        names, cells = self.results.study.all_names, self.results.study.cells
        for base in self.yardsticks:
            said = self._compare(f"Against {names[base]}, the designs", "They", self.cells, base)
            # The first sentence of all is the report's headline, and so stands alone.
            yield from said if base == self.yardsticks[0] else [" ".join(said)]
        priced = [cell for cell in self.cells if self.costs[cell] >= 0]
        if len({self.costs[cell] for cell in priced}) > 1:
            low, high = (end(priced, key=self.costs.__getitem__) for end in (min, max))
            subject = (
                f"Against the cheapest design ({cells[low].label}), "
                f"the dearest ({cells[high].label}) would"
            )
            yield " ".join(self._compare(subject, "It would", [high], low))

    def _compare(self, subject: str, again: str, designs: Sequence[int], base: int) -> list[str]:
        """Give a sentence on the cost and the fish, and another if any objective differs."""
        changes = [self.results.changes(design, base) for design in designs]
        clear = {
            measure: _gain(measure, [own[measure].difference for own in changes])
            for measure in self.measures[:_MOST_MEASURES]
            if any(own[measure].clear for own in changes)
        }
        fish = [words for (_, objective), words in clear.items() if not objective]
        aims = [words for (_, objective), words in clear.items() if objective]
        spend = _spend([self.costs[design] - self.costs[base] for design in designs])
        same = f"make no clear difference to {'the catch' if aims else 'the fish'}"
        first = f"{subject} {joined([*spend, *(fish or [same])])} in a mean year."
        return [first, f"{again} meet {joined(aims)}."] if aims else [first]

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
        if any(cost > 0 for cost in self.costs):
            blocks.append(unpriced_sentence(self.results.bills))
        described = [
            f"{name}: {own.description}"
            for name, own in self.results.study.yardsticks.items()
            if own.description
        ]
        return [Section("Against the yardsticks", [*blocks, *described])]

    def _chart(self) -> Chart | None:
        each, first = [one.fish.measures() for one in self.results.all_scored], self.yardsticks[0]
        varying = [m for m in self.measures if len({np.nanmean(own[m]) for own in each}) > 1]
        measures = varying[:_MOST_MEASURES]
        if not measures or not any(self.costs[cell] > 0 for cell in self.cells):
            return None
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
    return objective or _WORDS[quantity][-1]


def _range(sizes: Sequence[float], shown: Callable[[float], str], less: str, more: str) -> str:
    """Say how far some changes reach, as in '10 to 20 fewer' or 'from 5 fewer to 20 more'."""
    low, high = min(sizes), max(sizes)
    if low < 0 < high:
        return f"from {shown(-low)} {less} to {shown(high)} {more}"
    ends = dict.fromkeys(map(shown, sorted(map(abs, (low, high)))))
    return f"{' to '.join(ends)} {more if high > 0 else less}"


def _spend(extra: Sequence[float]) -> list[str]:
    """Give a clause on the cost, unless some cost is unknown or none differs."""
    if any(map(math.isnan, extra)) or not any(extra):
        return []
    return [f"cost {_range(extra, lambda size: f'${about(size)}', 'less', 'more')}"]


def _gain(measure: Measure, sizes: Sequence[float]) -> str:
    quantity, objective = measure
    if objective:
        points = _range(sizes, lambda size: f"{100 * size:.1f}", "points less", "points more")
        return f"'{objective}' {points} often"
    verb, noun, _ = _WORDS[quantity]
    return f"{verb} {_range(sizes, about, 'fewer', 'more')} {noun}"
