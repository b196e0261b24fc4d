"""How many fish may lie hidden where a place reported nothing, or gave no estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from salmonsim.core.arrays import Array, divide
from salmonsim.field_data.cohorts.tags import SUMMER, Stock
from salmonsim.field_data.rmis.codes import AT_SEA, INLAND, Fate
from salmonsim.field_data.rmis.coverage import Coverage, State

#: A place that holds this share of a stock's fish, at sea or inland, matters at every age.
_MAIN_PLACE = 0.1
#: The oldest age, where no brood shows it, as a share of the age before.
_OLDEST = 0.1
#: A place with fewer rows than this in an average year may well have none in some.
_FEW_ROWS = 5
_ROUNDS = 30
#: A place and its fate.
Place = tuple[str, str]
#: Stands for the fisheries of a stock that was never found at sea.
_ANY_SEA: Place = ("", Fate.OCEAN_TROLL)


@dataclass(frozen=True)
class Doubt:
    """Fish of one brood that the files may lack."""

    why: str
    #: Their place among the brood's cells, and their likely number; NaN if nothing shows it.
    cell: int
    fish: float
    #: Whether to mention it however little it moves a figure.
    major: bool = False
    #: False where the method has a rule of its own, as for a blank estimate or a closed ocean.
    withholds: bool = True


@dataclass(frozen=True, eq=False)
class Reporting:
    """What the files cover of one run."""

    coverage: Coverage
    run: str

    def _years(self, fates: Sequence[Fate]) -> set[int]:
        table = self.coverage.table
        reported = table[table.fate.isin(fates) & (table.state != State.NO_ROWS)]
        return set(reported.run_year.tolist()) & self.coverage.expansion.run_years

    @cached_property
    def inland_years(self) -> set[int]:
        return self._years(INLAND)

    @cached_property
    def sea_years(self) -> set[int]:
        return self._years(AT_SEA)

    @cached_property
    def _seldom(self) -> set[object]:
        rows = self.coverage.table.groupby(["place", "fate"]).rows.mean()
        return {_ANY_SEA, *rows.index[rows < _FEW_ROWS]}

    def covers(self, brood_year: int, ages: range) -> bool:
        return all(brood_year + age in self.inland_years for age in ages)

    def hole(self, place: Place, year: int, main: bool) -> str:
        """Say why a place's fish of one year are unknown, or nothing if they are known."""
        at_sea = place[1] in AT_SEA
        if year not in self.inland_years and year not in self.sea_years:
            return f"the files do not cover {year}"
        if year not in (self.sea_years if at_sea else self.inland_years):
            return f"the files have no {'ocean' if at_sea else 'inland'} rows for {year}"
        by_chance = place in self._seldom and (at_sea or not main)
        if by_chance or not self.coverage.is_hole(*place, year, self.run):
            return ""
        state = self.coverage.state(*place, year, self.run)
        return "" if state == State.NO_ESTIMATES else f"{place[0]} has {state} for {year}"


class _Grid:
    """Fish by brood, age and place, and the reason wherever they are unknown."""

    def __init__(self, found: pd.DataFrame, ages: range, reporting: Reporting) -> None:
        self.broods = pd.Index(sorted(set(found.brood_year)), dtype=int)
        found = found[found.age.isin(ages)]
        where = list(zip(found.place, found.fate, strict=True))
        ever_at_sea = any(fate in AT_SEA for _, fate in where)
        places = {p: i for i, p in enumerate(sorted({*where, *[_ANY_SEA] * (not ever_at_sea)}))}
        self.inland = np.array([fate not in AT_SEA for _, fate in places], int)
        self.years = np.add.outer(self.broods.to_numpy(), np.array(ages))
        self.fish = np.zeros((*self.years.shape, len(places)))
        at = (self.broods.get_indexer(found.brood_year), found.age.to_numpy() - ages[0])
        np.add.at(self.fish, (*at, np.array([places[p] for p in where], int)), found.fish)
        years, index = np.unique(self.years, return_inverse=True)
        fish = self.fish.sum((0, 1))
        self.main = fish >= _MAIN_PLACE * np.bincount(self.inland, fish)[self.inland]
        holes = [[reporting.hole(p, y, self.main[i]) for p, i in places.items()] for y in years]
        self.holes = np.array(holes, object)[index.reshape(self.years.shape)]

    def fit(self, profile: Array | None = None) -> tuple[Array, Array, Array]:
        """Fit fish = brood's size x age's share (at sea or inland) x place's share."""
        known = self.holes == ""
        seen, sides = self.fish * known, np.eye(2)[self.inland]
        place = np.ones(len(sides))
        by_age = np.ones((seen.shape[1], 2)) if profile is None else np.nan_to_num(profile)
        for _ in range(_ROUNDS):
            usual = by_age[:, self.inland]
            size = divide(seen.sum((1, 2)), (known * usual * place).sum((1, 2)))
            exposure = known * size[:, None, None]
            place = divide(seen.sum((0, 1)), (exposure * usual).sum((0, 1)))
            if profile is None:
                by_age = divide(seen.sum(0) @ sides, (exposure * place).sum(0) @ sides)
        return size, np.where(exposure.sum(0) @ sides > 0, by_age, np.nan), place


def age_profile(stocks: Sequence[Stock], reporting: Reporting) -> Array:
    """Give a run's usual fish at each age, at sea and inland; NaN where the files never show it."""
    ages = stocks[0].timing.ages
    profile = _Grid(pd.concat([stock.found for stock in stocks]), ages, reporting).fit()[1]
    # An age that the rivers show and the sea does not may never have been fished.
    profile[np.isnan(profile[:, 0]) & ~np.isnan(profile[:, 1]), 0] = 0
    profile[-1] = np.where(np.isnan(profile[-1]), _OLDEST * profile[-2], profile[-1])
    return profile


def doubts(stock: Stock, profile: Array, reporting: Reporting) -> dict[int, list[Doubt]]:
    """Give each brood's doubts. A hole is judged by what that place holds in other years."""
    found: dict[int, list[Doubt]] = {}
    for source in (
        _holes(stock, profile, reporting),
        _blanks(stock),
        _never_home(stock, reporting),
    ):
        for brood_year, doubt in source:
            found.setdefault(int(brood_year), []).append(doubt)
    return found


def _holes(stock: Stock, profile: Array, reporting: Reporting) -> Iterator[tuple[int, Doubt]]:
    timing = stock.timing
    grid = _Grid(stock.found, timing.ages, reporting)
    size, _, place = grid.fit(profile)
    for b, a, p in zip(*np.nonzero(grid.holes != ""), strict=True):
        age, inland, main = timing.ages[a], grid.inland[p], grid.main[p]
        # A brood of which nothing was seen where places did report has no known size.
        fish = (size[b] or np.nan) * profile[a, inland] * place[p]
        # Seasons do close, so an ocean hole in a year that the rivers reported may be a true zero.
        closed = not inland and grid.years[b, a] in reporting.inland_years
        if closed and not fish > 0:
            # With nothing to go by, the catch may have been as large as the return.
            fish = grid.fish[b, a].sum() * main
        cell = timing.cell_of_returns(age) if inland else int(timing.row(age, SUMMER))
        yield grid.broods[b], Doubt(grid.holes[b, a, p], cell, float(fish), main, not closed)


def _blanks(stock: Stock) -> Iterator[tuple[int, Doubt]]:
    blank = stock.found[stock.found.unestimated > 0]
    sums = blank.groupby(["brood_year", "place", "run_year", "cell"], observed=True).unestimated
    for brood_year, place, year, cell, fish in sums.sum().reset_index().to_numpy():
        why = f"{place} has blank estimates for {year}"
        yield brood_year, Doubt(why, cell, fish, withholds=False)


def _never_home(stock: Stock, reporting: Reporting) -> Iterator[tuple[int, Doubt]]:
    """A brood seen only at sea would seem all to be caught. As many may have come home unseen."""
    found = stock.found
    home = set(found.brood_year[found.fate.isin(INLAND)])
    away = set(found.brood_year) - home
    if home:
        # The years that the files lack explain it for the first and last broods.
        away = {year for year in away if reporting.covers(year, stock.timing.ages)}
    unseen = found[found.brood_year.isin(away)]
    why = f"no tag of this brood of {stock.name} was found inland"
    for brood_year, cell, fish in unseen[["brood_year", "cell", "fish"]].to_numpy():
        age = min(int(cell) // 12 + 2, stock.timing.oldest)
        yield brood_year, Doubt(why, stock.timing.cell_of_returns(age), fish)
