"""From landed fish to all the deaths that ocean fishing caused."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtr

from salmonsim.core.arrays import Array
from salmonsim.core.errors import Problem, quote, refuse
from salmonsim.files.tables.table import Column, Table, read_tables

TROLL, SPORT = "troll", "sport"
#: The share of released fish that dies, where the regulations give none.
RELEASE_MORTALITY = {TROLL: 0.26, SPORT: 0.14}
#: Deaths of fish that are hooked and lost, for each fish brought to the boat.
DROP_OFF = 0.05
#: A legal share below this would make one landed fish stand for hundreds.
LEAST_LEGAL = 0.01
_MONTH = Column("month", "whole", minimum=1, maximum=12)
_LONGEST = 70
LAYOUTS = {
    "sites": (Column("sampling_agency"), Column("sampling_site"), Column("area")),
    "regulations": (
        *(Column("year", "whole"), _MONTH, Column("area"), Column("gear")),
        Column("size_limit", "number", blanks=True, minimum=0),
        Column("release_mortality", "rate", optional=True),
    ),
    "lengths": (
        *(Column("run"), Column("age", "whole", minimum=0), _MONTH),
        *(Column(name, "number", minimum=0) for name in ("mean", "sd")),
    ),
}
_KEYS = {
    "sites": ["sampling_agency", "sampling_site"],
    "regulations": ["year", "month", "area", "gear"],
    "lengths": ["run", "age", "month"],
}


def total_inches(fork_mm: Array) -> Array:
    return (1.0403 * fork_mm + 26.504) / 25.4


def _key(text: object) -> str:
    """Match names in any letter case, and site numbers whatever zeros a spreadsheet dropped."""
    word = str(text).casefold().replace("-", " ")
    return word.lstrip("0") or "0" if word.isdigit() else word


def _keyed(values: "pd.Series[str]") -> "pd.Categorical[str]":
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return pd.Categorical([_key(value) for value in distinct])[codes]


@dataclass(frozen=True)
class Ocean:
    """The area of each sampling site, the size limits, and the lengths of the fish."""

    #: Each is indexed by its keys. With none, no landed fish implies any short one.
    tables: dict[str, pd.DataFrame]
    notes: Sequence[str] = ()

    @classmethod
    def read(cls, folder: Path | None) -> "Ocean":
        if folder is None:
            return cls({})
        problems: list[Problem] = []
        read = read_tables(folder, LAYOUTS, problems=problems)
        for name, table in read.items():
            table.keyed(_KEYS[name], problems)
        problems += _mistakes(read["regulations"], read["lengths"])
        refuse(problems)
        tables = {name: _indexed(table, _KEYS[name]) for name, table in read.items()}
        # All three tables are needed, so the folder's other files cannot be misnamed ones.
        notes = (note for table in read.values() for note in table.notes())
        return cls(tables, [note for note in notes if not note.startswith(f"{folder}: ")])

    def _look_up(self, table: str, caught: pd.DataFrame, column: str) -> Array:
        if table not in self.tables:
            return np.full(len(caught), np.nan)
        own = (caught[key] for key in _KEYS[table])
        keys = [key if key.dtype.kind in "iuf" else _keyed(key) for key in own]
        return self.tables[table][column].reindex(pd.MultiIndex.from_arrays(keys)).to_numpy()

    def areas(self, caught: pd.DataFrame) -> "pd.Categorical[str]":
        """Give the area of each recovery's sampling site, or nothing."""
        areas = self._look_up("sites", caught, "area")
        return pd.Categorical(np.where(pd.isna(areas), "", areas))

    def deaths(self, caught: pd.DataFrame) -> pd.DataFrame:
        """Give the deaths for each landed fish (`toll`), and what each rests on.

        `caught` has the columns year, month, area, gear, run, age and length (fork, mm).
        """
        limit, dying = (self._look_up("regulations", caught, c) for c in _REGULATED)
        mean, sd = (self._look_up("lengths", caught, column) for column in ("mean", "sd"))
        legal = ndtr((mean - limit) / np.maximum(sd, 1e-9))
        # A fish that was landed though short shows that the limit did not sort its catch.
        short = total_inches(caught.length.to_numpy()) < limit
        legal = np.where(np.isnan(legal) | short, 1, legal)
        handled = 1 / np.maximum(legal, LEAST_LEGAL)
        usual = caught.gear.map(RELEASE_MORTALITY).to_numpy(float)
        toll = 1 + np.where(np.isnan(dying), usual, dying) * (handled - 1) + DROP_OFF * handled
        hooked = ~np.isnan(usual)
        columns = {
            "toll": np.where(hooked, toll, 1),
            "no_limit": hooked & np.isnan(limit),
            "no_length": (limit > 0) & np.isnan(mean),
            "capped": legal < LEAST_LEGAL,
        }
        return pd.DataFrame(columns, caught.index)


_REGULATED = ("size_limit", "release_mortality")


def _mistakes(regulations: Table, lengths: Table) -> list[Problem]:
    found = []
    gears: dict[str, list[int]] = {}
    for row, values in regulations.sound_records():
        gears.setdefault(values["gear"], []).append(row)
    for gear, rows in gears.items():
        if _key(gear) not in RELEASE_MORTALITY:
            found += regulations.problems(rows, "gear", f"{quote(gear)} is not troll or sport")
    for table, column in ((regulations, "size_limit"), (lengths, "mean")):
        rows = [row for row, values in table.sound_records() if (values[column] or 0) > _LONGEST]
        found += table.problems(rows, column, "is too long for a salmon; give lengths in inches")
    return found


def _indexed(table: Table, keys: list[str]) -> pd.DataFrame:
    frame = table.frame()
    for column in table.columns:
        if column.kind == "whole":
            frame[column.name] = frame[column.name].astype(int)
        elif not column.numeric:
            frame[column.name] = _keyed(frame[column.name])
    return frame.drop_duplicates(keys).set_index(keys)
