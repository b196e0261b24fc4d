"""`reconstruct`, as programs and the command call it."""

from functools import partial
from pathlib import Path

from salmonsim.assessment.findings import Assessment
from salmonsim.assessment.reconstruction import report
from salmonsim.assessment.reconstruction.folder import read_reconstruction
from salmonsim.files.bundled import find


def reconstruct(folder: str | Path, *, without_catch_data: bool = False) -> Assessment:
    """Turn escapement and catch into natural production. The table is `production`."""
    source = find(folder, folder=True)
    found, notes = read_reconstruction(source, without_catch_data)
    warnings = [*notes, *found.warnings()]
    return Assessment(
        {"production": found.table},
        report.answer(found),
        warnings,
        [report.means_table(found)],
        partial(report.reconstruction_report, found, source.resolve().name, warnings),
    )
