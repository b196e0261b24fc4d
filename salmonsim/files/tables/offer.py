"""The files of a folder, or the sheets of a workbook, matched to the tables that a job wants."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from salmonsim.core.errors import InputError, Problem, closest, listing
from salmonsim.files.tables.cells import Column, name_key
from salmonsim.files.tables.grid import Grid, read_grid, read_sheets
from salmonsim.files.tables.layout import find_header

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
#: Files with these endings are not read, but may well have been meant to be.
_OTHER_SUFFIXES = (".xls", ".xlsm", ".ods", ".numbers", ".dat", ".tab", ".zip")
#: What people and salmonsim itself keep beside tables.
_COMPANIONS = ("readme", "note", "about", "comment", "metadata", "truth")


def _key(label: str, suffixes: tuple[str, ...] = _SUFFIXES) -> str:
    name = label.casefold().removesuffix(".gz")
    return name_key(name.rpartition(".")[0] if name.endswith(suffixes) else name)


class Offer:
    def __init__(self, source: Path, layouts: Mapping[str, Sequence[Column]]) -> None:
        self.source, self.layouts = source, layouts
        self.wanted = set(map(name_key, layouts))
        self.tables: dict[str, Path | Grid] = {}
        #: The files whose names do not end as a table's does.
        self.others: list[str] = []
        if not source.is_dir():
            self.tables |= read_sheets(source)
            return
        # Excel and macOS leave hidden companions beside a file.
        files = [f for f in sorted(source.iterdir()) if f.name[0] not in "~."]
        for file in files:
            if file.name.casefold().removesuffix(".gz").endswith(_SUFFIXES):
                self.tables[file.name] = file
            elif _key(file.name, _OTHER_SUFFIXES) in self.wanted and file.is_file():
                self.others.append(file.name)
        books = [file for file in files if file.suffix.casefold() == ".xlsx"]
        # A folder may hold just the workbook.
        if len(books) == 1 and not set(map(_key, self.tables)) & self.wanted:
            del self.tables[books[0].name]
            self.tables |= read_sheets(books[0])

    def matches(self, name: str) -> list[str]:
        return [label for label in self.tables if _key(label) == name_key(name)]

    def problem(self, name: str) -> Problem:
        """Say that a table is missing, or is there more than once."""
        why = f"has no table named {name}, as a CSV file or a sheet"
        if matches := self.matches(name):
            why = f"has the table {name} more than once ({listing(matches)}); keep one"
        elif likely := [label for label, guess in self._unused.items() if guess == name]:
            why += f"; if it is {likely[0]}, {self._remedy(likely[0], name)}"
        return Problem(why, place=str(self.source))

    def notes(self) -> Iterator[str]:
        """Name what was not read, since a misnamed table would otherwise just go missing."""
        for label, name in self._unused.items():
            if name:
                remedy = self._remedy(label, name)
                yield f"{self.source}: {label} was not used. If it is the table {name}, {remedy}."
        if rest := [label for label, name in self._unused.items() if not name]:
            known = listing(list(self.layouts))
            yield f"{self.source}: not used: {listing(rest)}. Only these tables are read: {known}."

    def _remedy(self, label: str, name: str) -> str:
        if label in self.others:
            return f"save it as {name}.csv"
        if isinstance(self.tables[label], Grid):
            return f"name the sheet {name}"
        return f"name it {name}{Path(label.removesuffix('.gz')).suffix}"

    @cached_property
    def _unused(self) -> dict[str, str | None]:
        """Give each file or sheet that is not read, with the absent table that it may be."""
        absent = {name_key(name): name for name in self.layouts if not self.matches(name)}
        found: dict[str, str | None] = {
            label: absent[key]
            for label in self.others
            if (key := _key(label, _OTHER_SUFFIXES)) in absent
        }
        for label, table in self.tables.items():
            key = _key(label)
            empty = isinstance(table, Grid) and not any(table.rows())
            if not (key in self.wanted or key.startswith(_COMPANIONS) or empty):
                alike = closest(key, absent) or next((k for k in absent if k in key), "")
                found[label] = absent.get(alike) or self._by_columns(table, list(absent.values()))
        return found

    def _by_columns(self, table: Path | Grid, absent: Sequence[str]) -> str | None:
        for name in absent:
            with suppress(InputError):
                grid = table if isinstance(table, Grid) else read_grid(table)
                if not find_header(grid, self.layouts[name]).problems:
                    return name
        return None
