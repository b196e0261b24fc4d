"""Recoveries that stand in the files twice, as they do when downloads overlap."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from salmonsim.field_data.rmis.codes import location_code
from salmonsim.field_data.rmis.recoveries import ID, year_and_month
from salmonsim.files.tables.table import Table, name_key, tidy

_NO_ID = ("", "NA")


def _hashes(table: Table, name: str, convert: Any = None) -> NDArray[np.int64]:
    distinct, at = table.coded[name]
    values = map(convert, distinct) if convert else distinct
    return np.fromiter(map(hash, values), np.int64, len(distinct))[at]


def _mixed(*hashes: NDArray[np.int64]) -> NDArray[np.int64]:
    mixed = hashes[0]
    for own in hashes[1:]:
        mixed = mixed * 1_000_003 + own
    return mixed


def first_copies(tables: Sequence[Table], notes: list[str]) -> list[NDArray[np.bool_]]:
    """Mark the rows to keep: all but those that have an id and repeat an earlier row's every cell.

    An id alone proves nothing, since agencies reuse them and spreadsheets turn them into dates.
    """
    kept = [np.ones(len(table), bool) for table in tables]
    earlier: dict[tuple[Any, ...], list[tuple[str, dict[str, str]]]] = defaultdict(list)
    for table, keep, suspects in zip(tables, kept, _suspects(tables), strict=True):
        example = ""
        for at, cells in _cells(table, suspects):
            here = f"row {table.rows[at]}"
            alike = earlier[cells[name_key(ID)], cells.get("tagcode", "").lstrip("0")]
            if where := next((place for place, other in alike if _agree(cells, other)), None):
                keep[at], example = False, example or f"{here} repeats {where}"
            else:
                alike.append((f"{table.place}, {here}", cells))
        if example:
            notes.append(
                f"{table.place}: rows that repeat an earlier recovery are counted once "
                f"({(~keep).sum():,} of them; {example})"
            )
    return kept


def _agree(cells: dict[str, str], other: dict[str, str]) -> bool:
    """Compare the columns that both files have. A spreadsheet may have rewritten the numbers."""
    return all(_same(text, other.get(name, text)) for name, text in cells.items())


def _same(text: str, other: str) -> bool:
    try:
        return text == other or float(text) == float(other)
    except ValueError:
        return text in _NO_ID and other in _NO_ID


def _code(code: str | None) -> str:
    return (code or "").lstrip("0")


def _suspects(tables: Sequence[Table]) -> list[NDArray[np.intp]]:
    """Find the few rows that share an id, year and tag, so that only they need be read again."""
    keys, named = [], []
    for table in tables:
        distinct, at = table.coded[ID] if ID in table.headings else ([hash("")], table.coded[ID][1])
        ids = np.array(distinct, np.int64)[at]
        named.append(np.flatnonzero(~np.isin(ids, [*map(hash, _NO_ID)])))
        others = (_hashes(table, "run_year"), _hashes(table, "tag_code", _code))
        keys.append(_mixed(ids, *others)[named[-1]])
    everyone = np.concatenate([np.empty(0, np.int64), *keys])
    ordered = np.sort(everyone)
    shared = np.isin(everyone, ordered[1:][ordered[1:] == ordered[:-1]])
    parts = np.split(shared, np.cumsum([len(own) for own in keys]))
    return [own[part] for own, part in zip(named, parts, strict=False)]


def _cells(table: Table, wanted: NDArray[np.intp]) -> Iterator[tuple[int, dict[str, str]]]:
    """Give some records whole, by heading. A column with none, such as R's row names, is left."""
    if not len(wanted):
        return
    positions = dict(zip(table.rows[wanted].tolist(), wanted.tolist(), strict=True))
    headings: list[str] = []
    for row, cells in enumerate(itertools.islice(table.grid.scan(), max(positions)), 1):
        if row == table.header_row:
            headings = [name_key(cell) for cell in cells]
        elif row in positions:
            own = cells[-len(headings) :] if len(cells) == len(headings) + 1 else cells
            pairs = zip(headings, own, strict=False)
            yield positions[row], {name: tidy(cell) for name, cell in pairs if name}


def overlaps(tables: Sequence[Table], kept: Sequence[NDArray[np.bool_]]) -> Iterator[str]:
    """Warn of two files that hold the same tags from the same place and month.

    They may be the same fish, with no ids to show it or in another version of the format.
    """
    if len(tables) < 2:
        return
    keys = [
        _mixed(
            *(_hashes(table, name) for name in ("run_year", "fishery")),
            _hashes(table, "tag_code", _code),
            _hashes(table, "recovery_date", year_and_month),
            _hashes(table, "recovery_location_code", location_code),
        )[keep & (_hashes(table, "tag_code", bool) != 0)]
        for table, keep in zip(tables, kept, strict=True)
    ]
    everyone = pd.DataFrame({"key": np.concatenate(keys)})
    everyone["file"] = np.repeat(range(len(keys)), [len(own) for own in keys])
    everyone["first"] = everyone.groupby("key").file.transform("min")
    counts = everyone.query("file != first").value_counts(["file", "first"]).reset_index()
    for file, first, count in counts.to_numpy():
        yield (
            f"{tables[file].place}: {count:,} of its recoveries have a tag, place and month that "
            f"are also in {tables[first].place}. If the two downloads overlap, these fish are "
            "counted twice."
        )
