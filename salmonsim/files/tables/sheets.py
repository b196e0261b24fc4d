"""The cells of an .xlsx workbook as the text that a person would have typed."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from typing import Any

from salmonsim.core.errors import InputError
from salmonsim.files.text import refuse_file

WORKBOOK_BYTES = 20_000_000
UNPACKED_BYTES = 100_000_000
#: Real sheets shrink about 10 times.
PACKING = 100
CELLS = 5_000_000
#: Stands for a formula that no spreadsheet program has yet worked out.
UNCALCULATED = "#UNCALCULATED!"

_NOT_CALCULATED = re.compile(
    rb"""<(?:\w+:)?calcPr [^>]*(?:fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false))"""
    rb"|</f></c>"
)
_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].')


def load(path: Path) -> dict[str, list[list[str]]]:
    """Read every worksheet. No formula or macro is run: a formula gives its saved value."""
    try:
        _check_size(path)
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that have no bearing on values.
            warnings.simplefilter("ignore")
            return _sheets(path, _never_calculated(path))
    except InputError as error:
        refuse_file(path, str(error))
    except Exception:  # A damaged workbook fails in openpyxl with errors of many kinds.
        message = "is damaged or is not an .xlsx workbook; unpack it, or save it as .xlsx or CSV"
        refuse_file(path, message)


def _check_size(path: Path) -> None:
    """Refuse a bomb by its stated sizes, which zipfile never reads beyond."""
    size = path.stat().st_size
    if size > WORKBOOK_BYTES:
        raise InputError(f"is larger than the limit of {WORKBOOK_BYTES:,} bytes; save it as CSV")
    with zipfile.ZipFile(path) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        if unpacked > min(UNPACKED_BYTES, max(PACKING * size, 2_000_000)):
            raise InputError(f"unpacks to {unpacked:,} bytes, which is too large; save it as CSV")
        for part in archive.infolist():
            # Entities can swell small XML without limit, and no spreadsheet program writes them.
            if b"<!ENTITY" in archive.read(part).replace(b"\0", b""):
                raise InputError("holds XML entities, as no real workbook does")


def _never_calculated(path: Path) -> bool:
    """Say whether a program that cannot work out formulas wrote the workbook."""
    # openpyxl reports fullCalcOnLoad as set where it is absent, so the XML itself is searched.
    with zipfile.ZipFile(path) as archive:
        parts = (name for name in archive.namelist() if name.endswith(".xml"))
        return any(_NOT_CALCULATED.search(archive.read(name)) for name in parts)


def _sheets(path: Path, never_calculated: bool) -> dict[str, list[list[str]]]:
    sheets: dict[str, list[list[str]]] = {}
    blanks: set[tuple[str, int, int]] = set()
    for name, number, cells in _rows(path, data_only=True):
        sheets.setdefault(name, []).append([_text(cell) for cell in cells])
        for cell in cells:
            # A cell that is stored with no value is either just styled or an unworked formula.
            empty = cell.value is None and cell.data_type == "n"
            # Some programs store 0 or empty text in place of the value.
            if (empty or (never_calculated and not cell.value)) and hasattr(cell, "column"):
                blanks.add((name, number, cell.column - 1))
    for name, number, cells in _rows(path, data_only=False) if blanks else ():
        for column, cell in enumerate(cells):
            if cell.data_type == "f" and (name, number, column) in blanks:
                sheets[name][number][column] = UNCALCULATED
    return sheets


def _rows(path: Path, data_only: bool) -> Iterator[tuple[str, int, tuple[Any, ...]]]:
    import openpyxl

    count = 0
    with (
        path.open("rb") as file,
        closing(openpyxl.load_workbook(file, read_only=True, data_only=data_only)) as book,
    ):
        for sheet in book.worksheets:
            # Some programs state a sheet's extent wrongly.
            sheet.reset_dimensions()
            number = -1
            for number, cells in enumerate(sheet.iter_rows()):
                count += len(cells) + 1
                if count > CELLS:
                    raise InputError(f"has more than {CELLS:,} cells; save it as CSV")
                yield sheet.title, number, cells
            if number < 0:
                yield sheet.title, 0, ()


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    shown = _LITERALS.sub("", cell.number_format or "")
    if "%" in shown:
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    text = repr(value).removesuffix(".0")
    # A format such as 000000 is how Excel users keep a code's leading zeros.
    return text.zfill(len(shown)) if set(shown) == {"0"} and text.isdigit() else text
