"""Telling RMIS's kinds of file apart by their headings."""

import itertools
from enum import StrEnum

from salmonsim.files.tables.table import Grid, name_key

_ROWS_SEARCHED = 30


class FileKind(StrEnum):
    RELEASES = "a release file"
    RECOVERIES = "a recovery file"
    CATCH_SAMPLE = "a catch/sample file"
    CATCH_EFFORT = "a catch and effort file"
    LOCATIONS = "a file of locations"
    ESCAPEMENT = "a table of escapement"


#: In order, since an export of recoveries may carry columns of its releases or strata.
_TELLING = {
    FileKind.RECOVERIES: ("tag_status", "estimated_number", "recovery_id", "recovery_date"),
    FileKind.CATCH_SAMPLE: ("number_sampled", "number_caught"),
    FileKind.RELEASES: ("tag_code_or_release_id", "cwt_1st_mark_count"),
    FileKind.CATCH_EFFORT: ("catch_effort_id",),
    FileKind.LOCATIONS: ("location_type",),
    FileKind.ESCAPEMENT: ("escapement", "population_estimate", "data_collection_type"),
}


def kind_of(grid: Grid) -> FileKind | None:
    for _, cells in itertools.islice(grid.rows(), _ROWS_SEARCHED):
        keys = set(map(name_key, cells))
        for kind, headings in _TELLING.items():
            if keys & set(map(name_key, headings)):
                return kind
    return None
