"""Totals of escapement and catch, each tied to RMIS's locations."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from salmonsim.core.errors import InputError, listing, unknown
from salmonsim.field_data import grandtab
from salmonsim.field_data.rmis import codes
from salmonsim.field_data.rmis.codes import CAUGHT, ESCAPED, Fate, location_code
from salmonsim.field_data.rmis.expansion import Expansion, plain
from salmonsim.field_data.rmis.kinds import FileKind, kind_of
from salmonsim.field_data.rmis.reading import Reading
from salmonsim.files.tables.table import Column, Grid, Table, name_key, read_grid, read_table

_YEARS = {"minimum": codes.FIRST_YEAR, "maximum": codes.LAST_YEAR}
_ABBREVIATIONS = {"ck": "creek", "cr": "creek", "r": "river", "riv": "river", "nfh": "hatchery"}
_FILLERS = {"fish", "hatchery", "national", "facility", "installation"}


@dataclass(frozen=True)
class Total:
    """The fish of both origins at some recovery locations in one run year."""

    run_year: int
    #: As the user wrote it.
    location: str
    #: The location codes and fisheries of which it is the total.
    sites: frozenset[tuple[str, int]]
    fish: float
    #: Empty for all species, or all runs.
    species: str = ""
    run: str = ""
    standard_error: float = math.nan
    #: For a sum of catch/sample strata, their rows.
    strata: tuple[int, ...] = ()
    note: str = ""
    #: False for a catch.
    escaped: bool = True


def run_of(text: object) -> str:
    """Read the run of a survey, by name or by RMIS's number."""
    if (name := codes.run_name(str(text))) not in codes.RUNS.values():
        raise ValueError(unknown("run", text, codes.RUNS.values()))
    return codes.surveyed_as(name)


def _columns(count: str) -> tuple[Column, ...]:
    return (
        Column("run_year", "whole", aliases=("year",), **_YEARS),  # type: ignore[arg-type]
        Column("location", aliases=("river", "place")),
        Column(count, "number", blanks=True, aliases=("total",), minimum=0),
        Column("se", "number", optional=True, aliases=("standard_error",), minimum=0),
        Column("fishery", "whole", optional=True, minimum=1, maximum=999),
        *(Column(name, optional=True) for name in ("species", "run")),
    )


def read_escapement(
    path: Path, expansion: Expansion | None, reading: Reading, run: str = ""
) -> list[Total]:
    """Read the user's own table or GrandTab. `run` is for totals that name none."""
    try:
        grid = _opened(path)
        if not _is_own(grid) and (found := grandtab.read_grandtab(grid, path.stem)):
            return (
                _Sites(expansion, ESCAPED).of_grandtab(found, grid, reading, run)
                if expansion
                else []
            )
    except InputError as error:
        reading.problems += error.problems
        return []
    return _read(grid, "escapement", ESCAPED, expansion, reading, run)


def read_catch(path: Path, expansion: Expansion | None, reading: Reading) -> list[Total]:
    try:
        return _read(_opened(path), "catch", CAUGHT, expansion, reading, "")
    except InputError as error:
        reading.problems += error.problems
        return []


def _opened(path: Path) -> Grid:
    grid = read_grid(path)
    if (kind := kind_of(grid)) not in (FileKind.ESCAPEMENT, None):
        why = f"is {kind}, not a table of totals; name RMIS's files before the options"
        raise InputError(grid.problem(None, None, why))
    return grid


def _is_own(grid: Grid) -> bool:
    """Tell our own layout, in which an unknown location is a mistake, from a long GrandTab."""
    for _, cells in grid.rows():
        keys = set(map(name_key, cells))
        if keys & {"location", "river", "place"} and keys & {"escapement", "total"}:
            return "datacollectiontype" not in keys
    return False


def _read(
    grid: Grid,
    count: str,
    fates: Sequence[Fate],
    expansion: Expansion | None,
    reading: Reading,
    run: str,
) -> list[Total]:
    """With no `expansion`, only the table's own mistakes are looked for."""
    table = read_table(grid, _columns(count), reading.problems)
    reading.notes += table.notes()
    if table.readable and not len(table):
        reading.problems.append(table.problem(None, None, "has no totals"))
    return list(_Sites(expansion, fates).of_table(table, count, reading, run)) if expansion else []


def _words(name: str) -> tuple[str, ...]:
    return tuple(_ABBREVIATIONS.get(word, word) for word in re.findall(r"\w+", name.casefold()))


class _Sites:
    """Finds the locations of some fates by the names that tables of totals give them."""

    def __init__(self, expansion: Expansion, fates: Sequence[Fate]) -> None:
        columns = ["location", "location_code", "place", "watershed", "fishery", "fate"]
        seen = (
            rows[columns].drop_duplicates() for rows in (expansion.recoveries, expansion.strata)
        )
        self.all = pd.concat([plain(rows) for rows in seen])
        self.own = self.all[self.all.fate.isin(fates)]
        self.expansion = expansion
        self.named: dict[str, set[tuple[str, int]]] = defaultdict(set)
        for *names, _, fishery, fate in self.all.itertuples(index=False):
            for name in names:
                self.named[location_code(name)] |= {(names[1], fishery)} if fate in fates else set()

    def of_table(self, table: Table, count: str, reading: Reading, run: str) -> Iterator[Total]:
        seen: dict[object, int] = {}
        for row, values in table.sound_records():
            found: dict[str, Any] = {}
            readers = {"location": self._listed, "species": self._species, "run": self._run}
            for column, read in readers.items():
                try:
                    found[column] = read(values)
                except ValueError as error:
                    reading.problems.append(table.problem(row, column, str(error)))
            if len(found) < len(readers):
                continue
            key = (values["run_year"], found["location"], found["species"], found["run"] or run)
            if key[1] and (earlier := seen.setdefault(key, row)) != row:
                why = f"repeats the total of row {earlier}"
                reading.problems.append(table.problem(row, None, why))
            fish, se = (math.nan if values[n] is None else values[n] for n in (count, "se"))
            label = values["location"] + (f", fishery {n}" if (n := values["fishery"]) else "")
            yield Total(key[0], label, key[1], fish, *key[2:], se, escaped=count == "escapement")

    def _listed(self, values: dict[str, Any]) -> frozenset[tuple[str, int]]:
        # Some of RMIS's own names hold a plus sign.
        text = values["location"]
        parts = [text] if location_code(text) in self.named else text.split("+")
        lost = [part for part in parts if location_code(part) not in self.named]
        # A place may have closed before the years that were downloaded.
        for part in lost if values["run_year"] in self.expansion.run_years else ():
            known = {*self.all.location, *self.own.place}
            raise ValueError(unknown("recovery location", part.strip(), known))
        sites = (site for part in parts for site in self.named.get(location_code(part), ()))
        return frozenset(site for site in sites if values["fishery"] in (None, site[1]))

    def _run(self, values: dict[str, Any]) -> str:
        return run_of(values["run"]) if values["run"] else ""

    def _species(self, values: dict[str, Any]) -> str:
        name = codes.species_name(values["species"])
        if name and name not in (*codes.SPECIES.values(), *self.expansion.releases.species):
            raise ValueError(unknown("species", name, codes.SPECIES.values()))
        return name

    def of_grandtab(
        self, found: grandtab.Escapement, grid: Grid, reading: Reading, run: str
    ) -> list[Total]:
        """Take the series whose places the files know, in the years that the files cover."""
        table = found.table.assign(run=found.table.run.replace("", run))
        series = table.drop_duplicates("stream")[["stream", "place", "counted"]].to_numpy()
        sites = {name: self._of_place(place, counted) for name, place, counted in series}
        if lost := [name for name, own in sites.items() if not own]:
            why = (
                f"no recovery location goes by the name of {listing(lost)}. To use a series, give "
                "it the name of its river or hatchery"
            )
            if len(lost) == len(sites):
                raise InputError(grid.problem(None, None, why))
            reading.notes.append(f"{grid.place}: {why}.")
        table = table[table.year.isin(self.expansion.run_years) & ~table.stream.isin(lost)]
        if table.empty:
            raise InputError(grid.problem(None, None, "has none of the years of the recoveries"))
        # GrandTab may divide a river into reaches that RMIS does not.
        groups: dict[tuple[Any, ...], list[Any]] = defaultdict(list)
        for row in table.itertuples():
            groups[row.year, sites[row.stream], row.run].append(row)
        return [self._summed(rows, *key) for key, rows in groups.items()]

    def _summed(self, rows: list[Any], year: int, sites: frozenset[Any], run: str) -> Total:
        here = self.own[[site in sites for site in _pairs(self.own)]]
        name, fish = "+".join(here.location.unique()), sum(row.escapement for row in rows)
        note = "the escapement is preliminary" if any(row.preliminary for row in rows) else ""
        return Total(year, name, sites, fish, run=run, note=note)

    def _of_place(self, place: str, counted: str) -> frozenset[tuple[str, int]]:
        """Match a location's or watershed's name, or a hatchery's telling words."""
        words, own = _words(place), self.own
        if counted == grandtab.HATCHERY:
            own, telling = own[own.fate == Fate.HATCHERY], set(words) - _FILLERS
            names = zip(own.location, own.watershed, strict=True)
            fits = [any(telling <= set(_words(name)) for name in pair) for pair in names]
            own = own.loc[np.array(fits, bool) & bool(telling)]
            return frozenset(_pairs(own) if own.location.nunique() == 1 else ())
        grounds = own[own.fate == Fate.SPAWNING_GROUND]
        for rows, column in ((grounds, "watershed"), (grounds, "location"), (own, "location")):
            if len(fitting := rows.loc[[_words(name) == words for name in rows[column]]]):
                return frozenset(_pairs(fitting))
        return frozenset()


def _pairs(rows: pd.DataFrame) -> Iterator[tuple[str, int]]:
    return zip(rows.location_code, rows.fishery.tolist(), strict=True)


def of_strata(expansion: Expansion, fates: Sequence[Fate]) -> Iterator[Total]:
    """Sum the catch/sample strata of each place and year, as far as they were sampled."""
    strata = expansion.strata[expansion.strata.fate.isin(fates) & (expansion.strata.caught > 0)]
    runs = strata.sampled_run.map(codes.surveyed_as)
    for (year, place, species, run), own in strata.groupby(["run_year", "place", "species", runs]):
        sampled = own[own.sampled > 0] if (own.sampled > 0).any() else own
        notes = []
        if missed := own.caught.sum() - sampled.caught.sum():
            notes.append(f"it leaves out {missed:,.0f} fish in strata that were not sampled")
        if sampled.selective.any():
            notes.append("the share is too high if unclipped fish were let go, as in some strata")
        yield Total(
            *(year, place, frozenset(_pairs(own)), sampled.caught.sum(), species, run),  # type: ignore[arg-type]
            strata=tuple(sampled.index),
            note="; ".join(notes),
            escaped=own.fate.iloc[0] in ESCAPED,
        )
