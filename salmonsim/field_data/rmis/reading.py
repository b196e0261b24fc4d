"""Reading the RMIS files of one analysis, in the Pacific Salmon Commission's formats 4.1 to 5.0."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from salmonsim.core.errors import InputError, Problem, refuse, unknown
from salmonsim.field_data.options import Paths, paths_of
from salmonsim.field_data.rmis import codes, places, recoveries, releases, repeats, strata, supplied
from salmonsim.field_data.rmis.codes import AT_SEA, Fate
from salmonsim.field_data.rmis.expansion import Expansion, joined
from salmonsim.field_data.rmis.kinds import FileKind, kind_of
from salmonsim.field_data.rmis.places import Places
from salmonsim.files.tables.table import CodeBook, Column, Grid, Table, read_grid, read_table

RMIS_BYTES = 2_000_000_000
_TAGS = ("all", "clipped")
_UNNAMED = "Unnamed location"
_NAMESAKES = (Fate.HATCHERY, Fate.SPAWNING_GROUND, Fate.OTHER_ESCAPEMENT)
_ADVICE = {
    FileKind.RELEASES: "give one release file, and name it first",
    FileKind.ESCAPEMENT: "give it with --escapement",
}


def read_rmis(
    releases: str | Path,
    files: Paths,
    *,
    tags: str = "all",
    places: str | Path | None = None,
    estimates: str | Path | None = None,
    detail: bool = False,
) -> Expansion:
    """Join recoveries to their releases, or raise all the files' mistakes together."""
    reading = Reading()
    expansion = reading.expansion(releases, files, tags, places, estimates, detail)
    refuse(reading.problems)
    assert expansion is not None
    return expansion


@dataclass
class Reading:
    """Reads the files of one analysis, and gathers their mistakes and cautions."""

    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Whether the sampling itself is wanted, for which catch/sample files will do by themselves.
    for_samples: bool = False

    def expansion(
        self,
        release_file: str | Path,
        files: Paths,
        tags: str = "all",
        place_file: str | Path | None = None,
        estimate_file: str | Path | None = None,
        detail: bool = False,
    ) -> Expansion | None:
        """Give None if a file has a mistake. `files` are recovery and catch/sample files."""
        if str(tags).casefold() not in _TAGS:
            self.problems.append(Problem(unknown("choice", tags, _TAGS), place="--tags"))
        released = self._releases(Path(release_file))
        book = CodeBook(filter(None, released.values(releases.CODE)))
        found, sampled = self._sorted(paths_of(files), detail)
        sampling = strata.frame(sampled, self.problems, self.notes)
        table = Places.of(self.own_table(place_file, places.COLUMNS), self.problems)
        estimates = self.own_table(estimate_file, supplied.COLUMNS)
        tallies, repeated = self._tallies(found, book)
        if self.problems:
            return None
        tally, sampling, table = _located(joined(tallies), sampling, table)
        tally["supplied"] = False
        tally["stratum"] = strata.positions(tally, sampling) if sampled else -1
        names = dict(zip(sampling.location_code, sampling.location, strict=True))
        names |= _names(tally)
        for own in found.values():
            names |= recoveries.hatchery_names(own)
        years = {year for own in found.values() for year in recoveries.covered_years(own)}
        supply = supplied.Supply(tally, book, Path(estimate_file or "").name + supplied.SUPPLIED)
        if estimates:
            tally = supply.apply(estimates, self.problems)
            repeated |= {supply.file: 0} if supply.added else {}
        return Expansion(
            releases.frame(released, names, table),
            tally,
            sampling,
            repeated,
            frozenset(years or sampling.run_year.tolist()),
            frozenset(supply.empty),
            clipped=str(tags).casefold() == "clipped",
            notes=self.notes,
        )

    def own_table(self, path: str | Path | None, columns: Sequence[Column]) -> Table | None:
        """Read a table that the user has made."""
        if path is None:
            return None
        table = read_table(Path(path), columns, self.problems)
        self.notes += table.notes()
        if table.readable and not len(table):
            self.problems.append(table.problem(None, None, "has no rows"))
        return table

    def _open(self, path: Path) -> tuple[Grid | None, FileKind | None]:
        try:
            grid = read_grid(path, limit=RMIS_BYTES)
            return grid, kind_of(grid)
        except InputError as error:
            self.problems += error.problems
            return None, None

    def _table(self, grid: Grid, columns: Sequence[Column]) -> Table:
        table = read_table(grid, columns, self.problems)
        self.notes += table.notes(unused=False)
        return table

    def _releases(self, path: Path) -> Table:
        grid, kind = self._open(path)
        if grid is None:
            return Table.unread(str(path), releases.COLUMNS)
        if kind not in (FileKind.RELEASES, None):
            raise InputError(grid.problem(None, None, f"is {kind}; name the release file first"))
        table = self._table(grid, releases.COLUMNS)
        self.notes += releases.check(table, self.problems)
        return table

    def _sorted(self, paths: list[Path], detail: bool) -> tuple[dict[str, Table], list[Table]]:
        """Read the recovery files, by the name that results give each, and the other files."""
        distinct_names = len({path.name for path in paths}) == len(paths)
        grids, sampled, sound = dict[str, Grid](), [], len(self.problems)
        for path in paths:
            grid, kind = self._open(path)
            if grid is None:
                continue
            if kind is FileKind.CATCH_SAMPLE:
                sampled.append(self._table(grid, strata.COLUMNS))
            elif kind not in (FileKind.RECOVERIES, None):
                advice = _ADVICE.get(kind, "only recovery and catch/sample files are used here")
                self.problems.append(grid.problem(None, None, f"is {kind}; {advice}"))
            elif grids.setdefault(path.name if distinct_names else str(path), grid) is not grid:
                self.problems.append(
                    grid.problem(None, None, "is named twice, so would count twice")
                )
        if not grids and len(self.problems) == sound:
            grids = self._none(sampled)
        extra = recoveries.DETAIL * detail + recoveries.STRATUM * (
            bool(sampled) or self.for_samples
        )
        tables = {n: self._table(grid, (*recoveries.COLUMNS, *extra)) for n, grid in grids.items()}
        for table in tables.values():
            self.notes += recoveries.check(table, self.problems)
        return tables, sampled

    def _none(self, sampled: list[Table]) -> dict[str, Grid]:
        """Stand an empty file in for the recoveries, if that will do."""
        if not sampled:
            raise InputError("name at least one recovery file")
        if not self.for_samples:
            why = f"is {FileKind.CATCH_SAMPLE}, which holds no tags; name a recovery file as well"
            raise InputError(table.problem(None, None, why) for table in sampled)
        heading = [column.name for column in recoveries.COLUMNS]
        return {"": Grid("", ",", [heading].__iter__)}

    def _tallies(
        self, found: dict[str, Table], book: CodeBook
    ) -> tuple[list[pd.DataFrame], dict[str, int]]:
        """Tally each file, and count the rows of each that only repeat others."""
        sound = {name: own for name, own in found.items() if own.readable and not own.faulty}
        kept = repeats.first_copies(list(sound.values()), self.notes)
        self.notes += repeats.overlaps(list(sound.values()), kept)
        tallies, contents = [], dict[tuple[int, int], str]()
        for (name, table), keep in zip(sound.items(), kept, strict=True):
            tally = recoveries.tally(table, keep)
            compared = len(sound) > 1 and len(tally)
            if compared and (first := contents.setdefault(_content(tally), name)) != name:
                why = f"holds the same recoveries as {first}, which would count twice"
                self.problems.append(table.problem(None, None, why))
            tally, notes = recoveries.match(table, tally, book, self.problems)
            self.notes += notes
            tallies.append(tally.assign(file=pd.Categorical([name]).repeat(len(tally))))
        return tallies, {name: int((~keep).sum()) for name, keep in zip(sound, kept, strict=True)}


def _content(tally: pd.DataFrame) -> tuple[int, int]:
    """Sum up a file in a way that the order of its rows does not change."""
    alike = tally.drop(columns="first_row").round(6)
    return len(tally), int(pd.util.hash_pandas_object(alike, index=False).to_numpy().sum())


def _names(rows: pd.DataFrame) -> dict[str, str]:
    pairs = rows[["location_code", "location"]].drop_duplicates().itertuples(index=False)
    return {code: name for code, name in pairs if code and name and code != name}


def _located(
    tally: pd.DataFrame, sampling: pd.DataFrame, table: Places
) -> tuple[pd.DataFrame, pd.DataFrame, Places]:
    """Give each location one name in all the files, its watershed, and each row its fate."""
    keys = ["fishery", "sample_type", "location_code", "location"]
    at, _ = pd.factorize(recoveries.fingerprints(*(tally[key].array for key in keys)))
    first = np.unique(at, return_index=True)[1]
    sites = pd.concat([sampling[keys], tally[keys].iloc[first].astype(sampling[keys].dtypes)])
    names = _names(sites)
    named = [(code or name, names.get(code) or name or code) for *_, code, name in sites.to_numpy()]
    fates = [codes.fate_of(fishery, sample, code) for fishery, sample, code, _ in sites.to_numpy()]
    grounds = (own for own, fate in zip(named, fates, strict=True) if fate is Fate.SPAWNING_GROUND)
    table = table.knowing(dict(grounds))
    rows = [_site(*own, fate, table) for own, fate in zip(named, fates, strict=True)]
    columns = ["location_code", "location", "fate", "watershed", "place_kind", "placed", "place"]
    found = pd.DataFrame(rows, columns=columns).astype({"placed": bool})
    # A survey of carcasses may bear the code and name of the hatchery beside it.
    for first_fate, fate in itertools.combinations(_NAMESAKES, 2):
        shared = (found.fate == fate) & found.place.isin(found.place[found.fate == first_fate])
        found.loc[shared, "place"] += f" ({fate})"
    own = found[len(sampling) :].astype({name: "category" for name in columns if name != "placed"})
    return (
        tally.assign(**{name: own[name].array[at] for name in columns}),
        sampling.assign(**{name: found[name][: len(sampling)] for name in columns}),
        table,
    )


def _site(code: str, name: str, fate: Fate, table: Places) -> tuple[object, ...]:
    """Describe a location. Its `place` is the unit that either reported in a year or did not."""
    if fate in AT_SEA:
        place = f"{codes.region_of(code)} {fate}".strip()
        return code, name, fate.value, "", places.SEA, True, place
    found = table.find(code, name or _UNNAMED)
    # The reaches of a river fishery are redrawn from time to time.
    place = f"{found.watershed or name} fishery" if fate is Fate.RIVER_CATCH else name
    return code, name, fate.value, *found, place or _UNNAMED
