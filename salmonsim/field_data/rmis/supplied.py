"""The user's table of the estimates that RMIS lacks."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from salmonsim.core.errors import Problem, listing, quote, unknown
from salmonsim.field_data.rmis.codes import ADULT, FIRST_YEAR, LAST_YEAR, TagStatus, location_code
from salmonsim.field_data.rmis.expansion import Status
from salmonsim.files.tables.table import CodeBook, Column, Table

COLUMNS = (
    Column("run_year", "whole", aliases=("year",), minimum=FIRST_YEAR, maximum=LAST_YEAR),
    Column("location", aliases=("place",)),
    Column("fishery", "whole", optional=True, minimum=1, maximum=999),
    Column("tag_code", "code", optional=True),
    Column("estimate", "number", optional=True, minimum=0),
    Column("tagged_fish", "number", optional=True, minimum=0),
)
#: Ends the name of the file under which added fish are accounted for.
SUPPLIED = " (supplied)"
_WHERE = [
    *("fishery", "fate", "location_code", "location"),
    *("watershed", "place_kind", "placed", "place"),
]


class _MistakeError(ValueError):
    """Holds a column and a cause."""


@dataclass
class Supply:
    """Fills blank estimates in a tally of recoveries, and adds the fish of missing years."""

    recoveries: pd.DataFrame
    book: CodeBook
    #: The name under which added fish are accounted for.
    file: str
    added: list[dict[Any, Any]] = field(default_factory=list)
    #: The places and years for which the table says that there were no tagged fish.
    empty: set[tuple[str, int]] = field(default_factory=set)

    def apply(self, table: Table, problems: list[Problem]) -> pd.DataFrame:
        rows = table.keyed(("run_year", "location", "fishery", "tag_code"), problems).values()
        # A row for one tag code goes before the row for all the others at its place.
        for row, values in sorted(rows, key=lambda own: own[1]["tag_code"] is None):
            try:
                self._apply(row, values)
            except _MistakeError as error:
                problems.append(table.problem(row, *error.args))
        if not self.added:
            return self.recoveries
        added = pd.DataFrame(self.added).reindex(columns=self.recoveries.columns)
        text = self.recoveries.select_dtypes("category").columns
        whole = self.recoveries.select_dtypes("integer").columns
        added = added.astype(dict.fromkeys(text, object))
        added = added.fillna(dict.fromkeys(text, "") | dict.fromkeys(whole, 0))
        both = pd.concat([self.recoveries, added.astype(dict.fromkeys(whole, int))])
        return both.reset_index(drop=True).astype(dict.fromkeys(text, "category"))

    def _apply(self, row: int, values: dict[str, Any]) -> None:
        if (values["estimate"] is None) == (values["tagged_fish"] is None):
            raise _MistakeError(None, "needs either an estimate or tagged_fish, but not both")
        ever = self._at(values["location"], values["fishery"])
        here = ever[ever.run_year == values["run_year"]]
        code = values["tag_code"] and self._release(values["tag_code"])
        here = here[here.release == code] if code else here[here.tag_status == TagStatus.READ]
        if values["estimate"] is not None:
            self._fill(here, values["estimate"])
        elif here.tagged_fish.notna().any():
            raise _MistakeError("tagged_fish", "would count twice: the files have an estimate")
        elif not code and (values["tagged_fish"] or len(here)):
            raise _MistakeError(
                "tag_code", "is blank, which is right only where there were no fish"
            )
        elif not code:
            self.empty |= {(place, values["run_year"]) for place in ever.place.unique()}
        elif len(here):
            self._fill(here, values["tagged_fish"] / here.recoveries.sum())
        else:
            self.added += self._new(ever, row, code, values)

    def _at(self, location: str, fishery: int | None) -> pd.DataFrame:
        rows, wanted = self.recoveries, location_code(location)
        here = np.zeros(len(rows), bool)
        for column in (rows.location, rows.location_code, rows.place):
            here |= column.isin([n for n in column.cat.categories if location_code(n) == wanted])
        if not (found := rows[here & rows.fate.isin(ADULT)]).empty:
            if fishery is None or (found.fishery == fishery).any():
                return found if fishery is None else found[found.fishery == fishery]
            raise _MistakeError("fishery", f"the files never have fishery {fishery} at this place")
        known = {*rows.location.unique(), *rows.place.unique()}
        raise _MistakeError("location", unknown("recovery location", location, known))

    def _release(self, code: str) -> str:
        try:
            found = self.book.find(code)
        except ValueError as error:
            raise _MistakeError("tag_code", str(error)) from None
        if found is None:
            raise _MistakeError("tag_code", f"no release has the code {quote(code)}")
        return found

    def _fill(self, here: pd.DataFrame, estimate: float) -> None:
        blank = here[here.blank_estimates > 0]
        if blank.empty:
            raise _MistakeError("estimate", "no recovery from here in this year lacks an estimate")
        rows = self.recoveries
        fish = blank.tagged_fish.fillna(0) + estimate * blank.blank_estimates
        rows.loc[blank.index, "tagged_fish"] = fish
        rows.loc[blank.index, "blank_estimates"] = 0
        rows.loc[blank.index, "supplied"] = True
        if "estimate" in rows:
            rows.loc[blank.index, "estimate"] = estimate

    def _new(
        self, ever: pd.DataFrame, row: int, code: str, values: dict[str, Any]
    ) -> Iterator[dict[Any, Any]]:
        if len(fisheries := sorted(set(ever.fishery))) > 1:
            choices = listing([str(fishery) for fishery in fisheries])
            raise _MistakeError("fishery", f"is needed, since this place has several: {choices}")
        yield ever[_WHERE].iloc[0].to_dict() | {
            **{"file": self.file, "first_row": row, "supplied": True},
            **{"run_year": values["run_year"], "tag_code": code, "release": code},
            **{"tag_status": TagStatus.READ.value, "status": Status.MATCHED.value},
            **{"recoveries": 1, "stratum": -1, "seen_clipped": True},
            **dict.fromkeys(("tagged_fish", "estimate"), values["tagged_fish"]),
        }
