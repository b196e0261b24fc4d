"""The values of a scenario workbook, each with the place that it came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from salmonsim.core import limits
from salmonsim.core.errors import InputError, Location, Problem, quote, refuse, unknown
from salmonsim.files.source import Doubtful
from salmonsim.files.tables.cells import fraction_doubt, may_be_fraction
from salmonsim.files.tables.table import (
    Column,
    Grid,
    Numbers,
    Table,
    name_key,
    read_sheets,
    read_table,
)
from salmonsim.scenario.description import parse_format
from salmonsim.scenario.workbook import layout
from salmonsim.scenario.workbook.layout import ENDS, GLOBALS, HATCHERY, NATURAL, Field


class Cell(NamedTuple):
    value: Any
    place: str


@dataclass(frozen=True)
class Row:
    """The cells that are filled in, by label."""

    place: str
    cells: dict[str, Cell] = field(default_factory=dict)

    def get(self, label: str, default: Any = None) -> Any:
        return self.cells[label].value if label in self.cells else default


def _column(own: Field) -> Column:
    highest = 10 if "CV" in own.label else None
    return Column(own.label, own.kind, optional=not own.needed, maximum=highest)


def _place(table: Table, row: int | None, column: str, doubtful: float | None = None) -> Location:
    """Give a cell's place. `doubtful` is its share, if it may have been typed as a fraction."""
    place = Location.of(table.problem(row, column, "").place)
    return Doubtful.if_so(place, fraction_doubt(doubtful) if doubtful else None)


def _trust_youngest(row: Row, rates: Sequence[str], ages: range) -> None:
    """Drop the doubt about a small rate at the youngest age, where such rates are usual."""
    for rate in rates:
        youngest, *older = (row.cells.get(layout.at_age(rate, age)) for age in ages)
        sure = any(cell and not isinstance(cell.place, Doubtful) for cell in older)
        if youngest and (sure or rate in layout.LIFE_RATES):
            place = Location.of(youngest.place)
            row.cells[layout.at_age(rate, ages[0])] = Cell(
                youngest.value, place.renamed(place.file)
            )


class Cells:
    """Reads the three sheets, and raises all their mistakes together."""

    def __init__(self, path: Path) -> None:
        self.problems: list[Problem] = []
        sheets = {name_key(name): grid for name, grid in read_sheets(path).items()}
        refuse(
            Problem(f"has no sheet named {name}", place=str(path))
            for name in (GLOBALS, HATCHERY, NATURAL)
            if name_key(name) not in sheets
        )
        self.globals, self.ages = self._globals(sheets[name_key(GLOBALS)])
        rates = (*layout.STOCK_RATES, layout.TERMINAL_HARVEST)
        self.natural = self._stocks(sheets[name_key(NATURAL)], layout.NATURAL_FIELDS, rates)
        homes = [layout.returns_to(name) for name in self.natural]
        fields = (*layout.HATCHERY_FIELDS, *homes)
        self.hatcheries = self._stocks(sheets[name_key(HATCHERY)], fields, layout.STOCK_RATES)
        refuse(self.problems)

    def _read(self, grid: Grid, columns: Sequence[Column]) -> Table:
        table = read_table(grid, columns, self.problems)
        for heading in table.unused:
            # A misspelt column would silently leave a stock with another's rates.
            if not name_key(heading).startswith(("note", "comment", "remark")):
                why = unknown("column", heading, [column.name for column in columns])
                self.problems.append(grid.problem(table.header_row, None, why))
        return table

    def _range(self, table: Table, number: int, ends: Mapping[str, float | None]) -> Cell | None:
        """Read a minimum, mode and maximum. A mode alone is a fixed rate."""
        (_, low), (column, mode), (top, high) = ends.items()
        if mode is not None and (low is None) == (high is None):
            small = all(number in table.fractions[c] for c in (column, top) if ends[c])
            place = _place(table, number, column, mode if small else None)
            return Cell(mode if low is None else [low, mode, high], place)
        if (low, mode, high) != (None, None, None):
            why = "give the mode alone, or all of minimum, mode and maximum"
            self.problems.append(table.problem(number, column, why))
        return None

    def _globals(self, grid: Grid) -> tuple[Row, range]:
        columns = [Column("Setting"), Column("Value", blanks=True)]
        table = self._read(grid, columns + [Column(end, "percent", blanks=True) for end in ENDS])
        records: dict[str, tuple[int, dict[str, Any]]] = {}
        for number, values in table.sound_records():
            first, _ = records.setdefault(name_key(values["Setting"]), (number, values))
            if first != number:
                self.problems.append(table.problem(number, "Setting", f"repeats row {first}"))
        row = Row(grid.place)
        for own in layout.SETTINGS if table.readable else ():
            self._setting(table, records, own, row)
        ages = self._ages(row)
        for own in layout.by_age_settings(ages):
            self._setting(table, records, own, row)
        for label in layout.ranged_settings(ages):
            number, values = records.pop(name_key(label), (0, dict.fromkeys(("Value", *ENDS))))
            if values["Value"] is not None:
                self.problems.append(table.problem(number, "Value", "put a fixed rate under Mode"))
            elif cell := self._range(table, number, {end: values[end] for end in ENDS}):
                row.cells[label] = cell
        known = [f.label for f in (*layout.SETTINGS, *layout.by_age_settings(ages))]
        for number, values in records.values():
            why = unknown("setting", values["Setting"], known + layout.ranged_settings(ages))
            self.problems.append(table.problem(number, "Setting", why))
        _trust_youngest(row, layout.STOCK_RATES, ages)
        return row, ages

    def _setting(self, table: Table, records: dict[str, Any], own: Field, row: Row) -> None:
        number, values = records.pop(name_key(own.label), (None, {"Value": None}))
        try:
            if any(values.get(end) is not None for end in ENDS):
                raise ValueError("takes one number, under Value")
            value = _column(own).read(values["Value"] or "", Numbers())
            if value is not None:
                value = parse_format(value) if own.label == "Format" else value
                small = own.seldom_small and may_be_fraction(values["Value"], value)
                place = _place(table, number, "Value", float(value) if small else None)
                row.cells[own.label] = Cell(value, place)
        except ValueError as error:
            self.problems.append(table.problem(number, number and "Value", f"{own.label}: {error}"))

    def _ages(self, row: Row) -> range:
        youngest, oldest = row.get("Youngest age"), row.get("Oldest age")
        if None not in (youngest, oldest, row.get("Format")):
            if 1 <= youngest <= oldest <= limits.AGE:
                return range(int(youngest), int(oldest) + 1)
            why = f"the ages must rise, from 1 to at most {limits.AGE}"
            self.problems.append(Problem(why, place=row.cells["Oldest age"].place))
        raise InputError(self.problems)

    def _stocks(self, grid: Grid, fields: Sequence[Field], rates: Sequence[str]) -> dict[str, Row]:
        triples = {
            layout.at_age(rate, age): [layout.end_of(rate, age, end) for end in ENDS]
            for rate in rates
            for age in self.ages
        }
        ranged = [
            Column(name, "percent", optional=True) for own in triples.values() for name in own
        ]
        table, rows = self._read(grid, [*map(_column, fields), *ranged]), dict[str, Row]()
        for number, values in table.records():
            row, name = Row(table.problem(number, None, "").place), values[fields[0].label]
            for own in (own for own in fields if values[own.label] is not None):
                value = values[own.label]
                small = own.seldom_small and number in table.fractions[own.label]
                place = _place(table, number, own.label, value if small else None)
                row.cells[own.label] = Cell(value, place)
            for label, columns in triples.items() if number not in table.faulty else ():
                if cell := self._range(table, number, {name: values[name] for name in columns}):
                    row.cells[label] = cell
            _trust_youngest(row, rates, self.ages)
            if name and rows.setdefault(name, row) is not row:
                self.problems.append(Problem(f"{quote(name)} is listed twice", place=row.place))
        return rows
