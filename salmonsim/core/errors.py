"""Mistakes in a user's input, each with its place and cause."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

#: The keys and list positions that lead to a value in a nested document.
KeyPath: TypeAlias = tuple[str | int, ...]

_LONGEST_QUOTE = 60
_LONGEST_LIST = 20


class Location(str):
    """The words for a place in a file, which keep their parts so that nobody has to parse them.

    In a table, `line` is the row, as a spreadsheet numbers it.
    """

    file: str
    line: int | None
    sheet: str | None
    column: str | None
    unit: str

    def __new__(
        cls,
        file: object,
        line: int | None = None,
        sheet: str | None = None,
        column: str | None = None,
        unit: str = "line",
    ) -> Self:
        parts = {"sheet": sheet, unit: line, "column": column}
        words = [str(file), *(f"{name} {part}" for name, part in parts.items() if part)]
        self = super().__new__(cls, ", ".join(words))
        vars(self).update(file=str(file), line=line, sheet=sheet, column=column, unit=unit)
        return self

    @classmethod
    def of(cls, place: str) -> "Location":
        """Take plain text as the name of a whole file, or of an option."""
        return place if isinstance(place, Location) else cls(place)

    def cell(self, row: int | None, column: str | None = None) -> "Location":
        """Give a row or a cell of the table that is here."""
        return Location(self.file, row, self.sheet, column, "row")

    def renamed(self, file: str) -> "Location":
        return Location(file, self.line, self.sheet, self.column, self.unit)


@dataclass(frozen=True)
class Problem:
    """One mistake. `place` is a `Location`, or the name of a file or a command-line option."""

    message: str
    path: KeyPath = ()
    place: str = ""

    @property
    def file(self) -> str:
        """The file, or else the option, that holds the mistake. Empty if there is neither."""
        return Location.of(self.place).file

    @property
    def line(self) -> int | None:
        """The line of a text, or the row of a table."""
        return Location.of(self.place).line

    @property
    def key(self) -> str:
        """The keys that lead to the value in a scenario or study, or the column of a table."""
        return self._keys() or Location.of(self.place).column or ""

    def _keys(self) -> str:
        return " > ".join(f"item {k + 1}" if isinstance(k, int) else k for k in self.path)

    def under(self, *keys: str | int) -> "Problem":
        return replace(self, path=(*keys, *self.path))

    def __str__(self) -> str:
        return ": ".join(part for part in (self.place, self._keys(), self.message) if part)


class InputError(ValueError):
    """Bad input. `problems` lists every mistake that was found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        found = [problems] if isinstance(problems, Problem) else problems
        self.problems = tuple(dict.fromkeys(found))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refuse(problems: Iterable[Problem]) -> None:
    """Raise all the problems together, if there are any."""
    if found := list(problems):
        raise InputError(found)


def quote(value: object) -> str:
    """Show a user's value in a message, shortened if need be."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "..."


def listing(names: Sequence[str]) -> str:
    """Join names for a sentence, cutting a long list short."""
    more = len(names) - _LONGEST_LIST
    return ", ".join(names[:_LONGEST_LIST]) + (f" and {more} more" if more > 0 else "")


def closest(word: object, known: Iterable[str]) -> str | None:
    """Find the known name that a misspelt one probably means."""
    folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(str(word)[:200].casefold(), folded, n=1, cutoff=0.7)
    return folded[matches[0]] if matches else None


def unknown(what: str, word: object, known: Iterable[str]) -> str:
    """Say that a name is unknown, and what was probably meant or else what is known."""
    names = sorted(known)
    if guess := closest(word, names):
        return f"unknown {what} {quote(word)}; did you mean {guess!r}?"
    return f"unknown {what} {quote(word)}; " + (
        f"choose from: {listing(names)}" if names else "there is none to choose from"
    )
