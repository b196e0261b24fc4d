"""Each brood's figures, with their intervals and with what the holes in the files do to them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from salmonsim.core.arrays import Array, divide
from salmonsim.core.draws import Draws
from salmonsim.field_data.cohorts.holes import Doubt, Reporting, age_profile, doubts
from salmonsim.field_data.cohorts.method import IMPACT_RATE, MATURATION, Figure, Timing, reconstruct
from salmonsim.field_data.cohorts.tags import Stock

ALL = "All"
COLUMNS = (
    *("stock", "run", "brood_year", "quantity", "age"),
    *("estimate", "lower", "upper", "note", "species"),
)
#: A figure is flagged if the fish that may be missing would move it by this share of its value.
FLAG = 0.01
#: It is withheld if they would move a rate by this much, or a number by this share of its value.
WITHHOLD = 0.1
#: A small rate is withheld sooner: if they would move it by half its value, and by this much.
_SMALL_RATE = 0.02
WITHHELD, FLAGGED = "Withheld", "Flagged"
_NAMED = 3
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Brood:
    """The tagged groups of one stock and brood year. Arrays hold one value for each cell."""

    stock: str
    run: str
    species: str
    year: int
    timing: Timing
    released: float
    fish: Array
    variance: Array
    #: The fish that one recovery of this stock usually stands for.
    usual: float
    doubts: Sequence[Doubt]

    @classmethod
    def pooled(cls, broods: Sequence["Brood"]) -> "Brood":
        first = broods[0]
        fish, variance = (np.sum([getattr(b, n) for b in broods], 0) for n in ("fish", "variance"))
        usual = np.average([b.usual for b in broods], weights=[b.released for b in broods])
        named = (ALL, first.run, first.species, first.year, first.timing)
        everything = [doubt for brood in broods for doubt in brood.doubts]
        return cls(*named, sum(b.released for b in broods), fish, variance, usual, everything)

    @property
    def hidden_share(self) -> float:
        """The fish that the files may lack, as a share of those that they show; NaN if unknown."""
        inland = self.timing.months
        hidden = sum(d.fish for d in self.doubts if d.withholds or d.cell >= inland)
        return float(divide(hidden, self.fish.sum(), np.nan))

    def _figures(self, cells: Array) -> Array:
        months = self.timing.months
        return reconstruct(cells[:months], cells[months:], self.released, self.timing)

    @cached_property
    def estimates(self) -> Array:
        return self._figures(self.fish[:, None])[:, 0]

    def _missing(self, doubts: Sequence[Doubt]) -> Array:
        fish = np.zeros(len(self.fish))
        np.add.at(fish, [d.cell for d in doubts], [d.fish for d in doubts])
        return fish

    def _shifts(self, groups: Sequence[Sequence[Doubt]]) -> Array:
        """Give how far each group's fish would move each figure; infinite if that is unknown."""
        filled = np.stack([self.fish + self._missing(group) for group in groups], axis=1)
        shifts = np.abs(self._figures(filled) - self.estimates[:, None])
        no_fish = np.isnan(self._figures(np.nan_to_num(filled, nan=1)))
        return np.where(no_fish, 0, np.nan_to_num(shifts, nan=np.inf))

    @cached_property
    def notes(self) -> list[str]:
        """Say of each figure whether it is withheld or flagged, and why."""
        if not self.fish.any():
            return ["No tag of this brood was found"] * len(self.estimates)
        causes: dict[str, list[Doubt]] = {}
        for doubt in self.doubts:
            causes.setdefault(doubt.why, []).append(doubt)
        certain = [doubt for doubt in self.doubts if doubt.withholds]
        shifts = self._shifts([self.doubts, certain, *causes.values()])
        major = np.array([any(doubt.major for doubt in own) for own in causes.values()], bool)
        grave = np.array([any(doubt.withholds for doubt in own) for own in causes.values()], bool)
        notes = []
        for figure, estimate, (whole, sure, *each) in zip(
            self.timing.figures, self.estimates, shifts, strict=True
        ):
            rate = figure.quantity in (MATURATION, IMPACT_RATE)
            most = np.clip(estimate / 2, _SMALL_RATE, WITHHOLD) if rate else WITHHOLD * estimate
            moves = np.array(each) > _ROUNDING * np.nan_to_num(most)
            if np.isnan(estimate) and not (moves & grave).any():
                notes.append("No fish was found at this age or later")
            elif sure > most or np.isnan(estimate):
                notes.append(f"{WITHHELD}: {_reasons(list(causes), each, moves & grave)}")
            elif whole > FLAG * estimate or (moves & major).any():
                notes.append(f"{FLAGGED}: {_reasons(list(causes), each, moves)}")
            else:
                notes.append("")
        return notes

    @property
    def withheld(self) -> list[Figure]:
        notes = zip(self.timing.figures, self.notes, strict=True)
        return [figure for figure, note in notes if note.startswith(WITHHELD)]

    def limits(self, draws: Draws) -> tuple[Array, Array]:
        """Give limits that hold nine in ten, both with and without any fish that went unseen."""
        cells = np.zeros((len(self.fish), draws.size))
        seen = self.fish > 0
        scale = (self.variance[seen] / self.fish[seen])[:, None]
        cells[seen] = draws.generator.gamma(self.fish[seen, None] / scale, scale, cells[seen].shape)
        unseen = cells + np.nan_to_num(self._missing(self.doubts))[:, None]
        # Finding no tag does not show that there was no fish. Half a tag is Jeffreys's prior.
        for cell in self.timing.empty_cells(self.fish):
            unseen[cell] += draws.generator.gamma(0.5, self.usual, draws.size)
        ends = np.quantile([self._figures(cells), self._figures(unseen)], (0.05, 0.95), axis=-1)
        return np.fmin(ends[0].min(0), self.estimates), np.fmax(ends[1].max(0), self.estimates)

    def rows(self, draws: Draws) -> Iterator[tuple[Any, ...]]:
        """Yield the brood's rows of cohorts.csv."""
        values = np.stack([self.estimates, *self.limits(draws)], axis=1)
        for figure, own, note in zip(self.timing.figures, values, self.notes, strict=True):
            shown = np.full(3, np.nan) if note.startswith(WITHHELD) else own
            yield self.stock, self.run, self.year, *figure, *shown, note, self.species


def _reasons(causes: Sequence[str], shifts: Sequence[float], moves: Array) -> str:
    """Name the causes that move a figure most, leaving out any that the first one dwarfs."""
    order = sorted(np.flatnonzero(moves).tolist(), key=lambda at: -shifts[at])
    named = [causes[at] for at in order[:_NAMED] if shifts[at] >= shifts[order[0]] / 10]
    return "; ".join(named) + ("; and smaller holes" if len(named) < len(order) else "")


def broods_of(stocks: Sequence[Stock], reporting: Reporting) -> dict[Stock, list[Brood]]:
    """Give the broods of each stock of one run, where they have tags or could have had."""
    profile = age_profile(stocks, reporting)
    return {s: list(_broods(s, doubts(s, profile, reporting), reporting)) for s in stocks}


def _broods(stock: Stock, doubted: dict[int, list[Doubt]], reporting: Reporting) -> Iterator[Brood]:
    timing, found = stock.timing, stock.found
    for year, released in stock.groups.groupby("brood_year").released.sum().reset_index().values:
        own = found[found.brood_year == year]
        if len(own) or reporting.covers(year, timing.ages):
            fish, variance = (
                np.bincount(own.cell, own[name], timing.cells).astype(float)
                for name in ("fish", "variance")
            )
            named = (stock.name, stock.run, stock.species, year, timing)
            yield Brood(*named, released, fish, variance, stock.usual, doubted.get(year, []))
