"""Writing .xlsx workbooks in which every name stays text."""

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

_WIDEST = 44


def write_sheets(path: Path, sheets: Mapping[str, Iterable[Sequence[object]]]) -> None:
    """Write sheets whose first rows are their headers."""
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if isinstance(v, float) and math.isnan(v) else v for v in row])
        _dress(sheet)
    book.save(path)


def _dress(sheet: Worksheet) -> None:
    sheet.freeze_panes = "B2"
    for heading, *cells in sheet.iter_cols():
        heading.font, heading.fill = Font(bold=True), PatternFill("solid", fgColor="DDEBF7")
        heading.alignment = Alignment(wrap_text=True, vertical="top")
        texts = [cell for cell in (heading, *cells) if isinstance(cell.value, str)]
        for cell in texts:
            # openpyxl would store text that starts with = as a formula.
            cell.data_type = "s"
        longest = max((len(str(cell.value)) for cell in texts[1:]), default=0)
        sheet.column_dimensions[heading.column_letter].width = min(max(longest + 2, 14), _WIDEST)  # type: ignore[union-attr]
