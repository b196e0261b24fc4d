"""Which places reported in which years, and how much of a brood the holes may hide."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from salmonsim.field_data.rmis.codes import ADULT, AT_SEA, SETTLED, Fate, TagStatus, surveyed_as
from salmonsim.field_data.rmis.expansion import STOCK, Expansion, plain, records
from salmonsim.report.words import joined

#: Holes that hide less than this share of a brood are not mentioned.
NOTABLE = 0.02
#: A figure is withheld if more than this share of the fish behind it is missing.
TOO_MUCH = 0.1
_PLACE = ["place", "fate"]
_COUNTS = ["rows", "tags_read", "tags_unread", "blank_estimates", "supplied"]
_NAMED = 3


class State(StrEnum):
    REPORTED = "reported"
    SUPPLIED = "supplied"
    SOME_BLANK = "some estimates blank"
    NO_ESTIMATES = "no estimates"
    NO_TAG_READ = "no tag read"
    NO_ROWS = "no rows"


HOLES = (State.NO_ESTIMATES, State.NO_TAG_READ, State.NO_ROWS)
_KNOWN = frozenset(State) - frozenset(HOLES)


class Hole(NamedTuple):
    """A place and year from which a brood's fish are unknown."""

    place: str
    fate: str
    run_year: int
    state: str
    #: The share of the stock's fish that the place usually holds, among the fates asked for.
    of_year: float
    #: That share, times the share of the stock's fish that are usually of this age.
    of_brood: float


def spans(years: Sequence[int]) -> str:
    """Write some years, in order, as in "2008 to 2012 and 2015"."""
    runs = itertools.groupby(enumerate(years), lambda pair: pair[1] - pair[0])
    stretches = ([year for _, year in pairs] for _, pairs in runs)
    parts = ([f"{s[0]} to {s[-1]}"] if len(s) > 2 else list(map(str, s)) for s in stretches)
    return joined([part for own in parts for part in own])


def describe(holes: Sequence[Hole]) -> str:
    """Name the largest holes, as in "ALDER HATCHERY has no rows for 2014"."""
    places: dict[tuple[str, str], list[Hole]] = {}
    least = max((hole.of_brood for hole in holes), default=0) / 10
    for hole in holes:
        if hole.of_brood >= least:
            places.setdefault((hole.place, hole.state), []).append(hole)
    sizes = {key: sum(hole.of_brood for hole in own) for key, own in places.items()}
    largest = sorted(sizes, key=lambda key: -sizes[key])[:_NAMED]
    return "; ".join(
        f"{place} has {state} for {spans(sorted({h.run_year for h in places[place, state]}))}"
        for place, state in largest
        if sizes[place, state] >= sizes[largest[0]] / 5
    )


@dataclass(frozen=True, eq=False)
class Coverage:
    """A place with no rows for a year is a hole: nothing in RMIS tells that from a true zero."""

    expansion: Expansion
    _usual: dict[object, list[tuple[str, str, float]]] = field(default_factory=dict)
    _holes: dict[object, list[Hole]] = field(default_factory=dict)

    @cached_property
    def years(self) -> range:
        years = self.expansion.run_years
        return range(min(years), max(years) + 1) if years else range(0)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The table of coverage.csv: every place that ever reported, in every year."""
        rows, strata = self.expansion.recoveries, self.expansion.strata
        read = rows.tag_status == TagStatus.READ
        counts = rows[[*_PLACE, "watershed", "run_year"]].assign(
            rows=rows.recoveries,
            tags_read=rows.recoveries * read,
            tags_unread=rows.recoveries * ~rows.tag_status.isin(SETTLED),
            blank_estimates=rows.blank_estimates * read,
            supplied=rows.supplied,
        )
        counts = plain(counts.groupby(list(counts)[:4], observed=True).sum().reset_index())
        sampled = strata.loc[strata.sampled > 0, [*_PLACE, "watershed", "run_year"]]
        counts = pd.concat([counts, sampled.assign(sampled=1)]).reindex(
            columns=[*counts, "sampled"]
        )
        counts = counts[counts.fate.isin(ADULT)]
        places = counts[[*_PLACE, "watershed"]].drop_duplicates(_PLACE).sort_values(_PLACE)
        sums = counts.groupby([*_PLACE, "run_year"])[[*_COUNTS, "sampled"]].sum().reset_index()
        table = places.merge(pd.DataFrame({"run_year": self.years}), "cross").merge(sums, "left")
        table[[*_COUNTS, "sampled"]] = table[[*_COUNTS, "sampled"]].fillna(0).astype(int)
        return table.assign(state=self._states(table)).drop(columns=["supplied", "sampled"])

    def _states(self, table: pd.DataFrame) -> list[str]:
        empty = [
            own in self.expansion.empty for own in zip(table.place, table.run_year, strict=True)
        ]
        tests = {
            State.SUPPLIED: np.array(empty, bool)
            | ((table.supplied > 0) & (table.blank_estimates == 0)),
            State.NO_ROWS: (table.rows == 0) & (table.sampled == 0),
            State.NO_TAG_READ: (table.tags_read == 0) & (table.tags_unread > 0),
            State.REPORTED: table.blank_estimates == 0,
            State.NO_ESTIMATES: table.blank_estimates == table.tags_read,
        }
        found = np.select(list(tests.values()), [str(state) for state in tests], State.SOME_BLANK)
        return list(found.tolist())

    @cached_property
    def _state(self) -> dict[tuple[str, str, int], str]:
        rows = self.table[[*_PLACE, "run_year", "state"]].itertuples(index=False)
        return {(place, fate, year): state for place, fate, year, state in rows}

    @cached_property
    def _surveys(self) -> dict[tuple[str, str, str], set[int]]:
        """The years with news of each run for which an inland place has a survey of its own."""
        years: dict[tuple[str, str, str], set[int]] = {}
        for rows in (self.expansion.recoveries, self.expansion.strata):
            seen = rows.groupby([*_PLACE, "sampled_run", "run_year"], observed=True).size().index
            for place, fate, run, year in seen:
                if run and fate not in AT_SEA:
                    years.setdefault((place, fate, surveyed_as(run)), set()).add(year)
        for place, fate, run, year in self._fish[[*_PLACE, "run", "run_year"]].to_numpy():
            years.get((place, fate, surveyed_as(run)), set()).add(year)
        return years

    def state(self, place: str, fate: str, year: int, run: str = "") -> str:
        """Say how a place reported. A crew may send in one run's tags, and not another's."""
        state = self._state.get((place, fate, year), State.NO_ROWS.value)
        surveyed = year in self._surveys.get((place, fate, surveyed_as(run)), (year,))
        if surveyed or state in (*HOLES, State.SUPPLIED):
            return state
        return f"{State.NO_ROWS} of the {run} run"

    def is_hole(self, place: str, fate: str, year: int, run: str = "") -> bool:
        return self.state(place, fate, year, run) not in _KNOWN

    @cached_property
    def _fish(self) -> pd.DataFrame:
        """Each stock's adults by place, year and age. A blank estimate counts as 1."""
        found = self.expansion.matched
        each = (found.released / found.tagged.where(found.tagged > 0)).fillna(1)
        fish = (found.tagged_fish.fillna(0) + found.blank_estimates) * each
        keys = [found[key] for key in (*STOCK, *_PLACE, "run_year", "age")]
        table = plain(fish.rename("fish").groupby(keys, observed=True).sum().reset_index())
        return table[table.fate.isin(ADULT) & (table.fish > 0)]

    @cached_property
    def _by_stock(self) -> dict[tuple[str, ...], list[Any]]:
        found = defaultdict(list)
        for row in records(self._fish):
            found[row[1 : 1 + len(STOCK)]].append(row)
        return found

    @cached_property
    def _ages(self) -> dict[tuple[str, ...], dict[int, float]]:
        shares: dict[tuple[str, ...], dict[int, float]] = {}
        for stock, rows in self._by_stock.items():
            own, total = shares.setdefault(stock, {}), sum(row.fish for row in rows)
            for row in rows:
                own[row.age] = own.get(row.age, 0) + row.fish / total
        return shares

    def ages(self, stock: tuple[str, ...]) -> dict[int, float]:
        """Give the share of a stock's adults that were found at each age."""
        return self._ages.get(stock, {})

    def usual(self, stock: tuple[str, ...], fates: Sequence[Fate]) -> list[tuple[str, str, float]]:
        """Share out a stock's fish among the places of some fates, as in a year with no hole."""
        if (key := (stock, *fates)) not in self._usual:
            own = [row for row in self._by_stock.get(stock, ()) if row.fate in fates]
            self._usual[key] = self._shares(own, stock[-1])
        return self._usual[key]

    def _shares(self, rows: list[Any], run: str) -> list[tuple[str, str, float]]:
        years, means = {row.run_year for row in rows}, defaultdict[tuple[str, str], float](float)
        for row in rows:
            means[row.place, row.fate] += row.fish
        for place in means:
            silent = sum(self.state(*place, y, run).startswith(State.NO_ROWS) for y in years)
            # The silence of a place that is seldom heard from says little.
            regular = len(years) - silent >= len(years) / 3
            means[place] /= len(years) - silent * regular
        total = sum(means.values())
        return [(place, fate, mean / total) for (place, fate), mean in means.items()]

    def _of_year(self, stock: tuple[str, ...], year: int, fates: Sequence[Fate]) -> list[Hole]:
        if (key := (stock, year, *fates)) not in self._holes:
            self._holes[key] = [
                Hole(place, fate, year, state, share, share)
                for place, fate, share in self.usual(stock, fates)
                if (state := self.state(place, fate, year, stock[-1])) not in _KNOWN
            ]
        return self._holes[key]

    def holes(
        self, stock: tuple[str, ...], brood_year: int, fates: Sequence[Fate] = ADULT
    ) -> list[Hole]:
        """List the holes that a brood met, in the run years that the files cover."""
        return [
            Hole(*hole[:-1], hole.of_year * share)
            for age, share in self.ages(stock).items()
            if brood_year + age in self.expansion.run_years
            for hole in self._of_year(stock, brood_year + age, fates)
        ]

    def largest(self) -> list[Hole]:
        """List the inland holes that hide much of a year's fish, of all stocks together."""
        total = self._fish.fish.sum()
        sizes: dict[tuple[str, str, int, str], float] = defaultdict(float)
        for stock, own in self._by_stock.items():
            broods = Counter[int]()
            for row in own:
                broods[row.run_year - row.age] += row.fish
            for year in self.expansion.run_years:
                usual = sum(broods[year - age] * share for age, share in self.ages(stock).items())
                for hole in self._of_year(stock, year, ADULT) if usual else ():
                    sizes[hole[:4]] += hole.of_year * usual * (hole.fate not in AT_SEA)
        years_covered = len(self.expansion.run_years)
        holes = (
            Hole(*key, size * years_covered / total, size / total) for key, size in sizes.items()
        )
        return [hole for hole in holes if hole.of_year > NOTABLE]

    def unseen(self, stock: tuple[str, ...], brood_year: int) -> dict[int, float]:
        """Give the usual share of a brood's adults in each run year that the files do not cover."""
        years = {brood_year + age: share for age, share in self.ages(stock).items()}
        return {y: share for y, share in years.items() if y not in self.expansion.run_years}
