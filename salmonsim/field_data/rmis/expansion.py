"""The fish that coded-wire-tag recoveries represent."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import pandas as pd

from salmonsim.field_data.rmis.codes import ADULT, ESCAPED

#: A hatchery's fish of one species and run.
STOCK = ["hatchery", "origin", "species", "run"]
_CELL = ["run_year", "fishery", "location", "hatchery", "age"]
_FISH = ["tagged_fish", "represented_fish"]
_DETAIL = ["fate", "location_code", "origin", "species", "run"]
_RELEASE_TEXT = [*STOCK, "home", "release_site", "site_kind"]
_RELEASE_NUMBERS = ["brood_year", "released", "tagged", "clipped_tagged"]


class Status(StrEnum):
    """What became of a recovery row. Each row has exactly one."""

    MATCHED = "matched"
    #: A tag was read, but no release has its code.
    UNMATCHED = "unmatched"
    #: No tag, or one that was lost, unreadable or not processed.
    UNREAD = "unread"


@dataclass(frozen=True, eq=False)
class Expansion:
    """Releases and their recoveries.

    `releases` is indexed by tag code. It has the STOCK columns, in which `hatchery` tells apart
    two of one name; `hatchery_code`, `brood_year` and `home`, a watershed; `release_site`,
    `release_code`, `release_watershed` and `site_kind`; and the counts `released`, `tagged`,
    `clipped_tagged` and `clipped_untagged`.

    `recoveries` tallies rows that are alike in `file`, `status`, `tag_status`, `tag_code`,
    `release`, `run_year`, `sampled_run`, `fishery`, `fate`, `stratum` and location, with their
    number (`recoveries`), `blank_estimates`, `tagged_fish` and `first_row`, and whether the user
    `supplied` an estimate. Its text is categorical, since it can have a million rows.

    A location is a `location` and `location_code`, a `watershed` of some `place_kind`, whether a
    table `placed` it there, and the `place` under which coverage is judged.
    """

    releases: pd.DataFrame
    recoveries: pd.DataFrame
    #: The rows of any catch/sample files, with their locations and the fish `caught` and `sampled`.
    strata: pd.DataFrame
    #: For each file, the rows that were set aside because they repeat others.
    repeated: Mapping[str, int]
    #: The run years that the files cover, as opposed to those that they only spill into.
    run_years: frozenset[int]
    #: The places and run years that the user says had no tagged fish.
    empty: frozenset[tuple[str, int]] = frozenset()
    #: Whether to divide by the clipped tagged fish, in place of all tagged fish.
    clipped: bool = False
    #: What the readers of the files had to say.
    notes: Sequence[str] = ()

    @cached_property
    def matched(self) -> pd.DataFrame:
        """The matched recoveries with their releases. Fish that are not known are NaN."""
        found = self.recoveries[self.recoveries.status == Status.MATCHED]
        codes = found.release.cat
        at = self.releases.index.get_indexer(codes.categories)[codes.codes]
        releases = self.releases[[*_RELEASE_TEXT, *_RELEASE_NUMBERS]]
        releases = releases.astype(dict.fromkeys(_RELEASE_TEXT, "category")).iloc[at]
        found = pd.concat([found, releases.set_axis(found.index)], axis=1)
        tagged = found.clipped_tagged if self.clipped else found.tagged
        return found.assign(
            age=found.run_year - found.brood_year,
            represented_fish=found.tagged_fish * found.released / tagged.where(tagged > 0),
            unexpanded=found.recoveries.where(tagged == 0, 0),
        )

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The matched recoveries by year, fishery, place, stock and age."""
        return plain(totals(self.matched, [*_CELL, *_DETAIL]).reset_index())

    @cached_property
    def adults(self) -> pd.DataFrame:
        return self.cells[self.cells.fate.isin(ADULT)]

    @property
    def expanded(self) -> pd.DataFrame:
        """The table of expanded.csv, which keeps every matched row."""
        return self.cells[[*_CELL, "recoveries", *_FISH, "blank_estimates", *_DETAIL]]

    @cached_property
    def accounting(self) -> pd.DataFrame:
        """For each file, rows = matched + unmatched + unread + repeated."""
        files, rows = pd.Index(list(self.repeated), name="file"), self.recoveries

        counts = {str(status): rows.recoveries.where(rows.status == status, 0) for status in Status}
        sums = self.matched[["blank_estimates", *_FISH]]
        parts = (
            table.groupby(tally.file, observed=True).sum().reindex(files, fill_value=0)
            for table, tally in (
                (pd.DataFrame({"rows": rows.recoveries, **counts}), rows),
                (sums, self.matched),
            )
        )
        table = pd.concat(parts, axis=1).assign(repeated=list(self.repeated.values()))
        return table.assign(rows=table.rows + table.repeated).reset_index()

    @cached_property
    def unmatched(self) -> pd.DataFrame:
        """Each code that no release has, with the row at which it first stands."""
        lost = self.recoveries[self.recoveries.status == Status.UNMATCHED]
        by_code = lost.groupby(["file", "tag_code"], as_index=False, observed=True)
        return plain(by_code.agg({"first_row": "min", "recoveries": "sum"}))

    @cached_property
    def unplaced(self) -> pd.DataFrame:
        """The hatcheries and the places of escapement that no table of places lists."""
        rows, columns = self.recoveries, ["location", "location_code", "watershed"]
        rows = rows[~rows.placed & rows.fate.isin(ESCAPED)]
        found = plain(rows.groupby(columns, observed=True).recoveries.sum().reset_index())
        groups = self.releases[self.releases.index.isin(self.recoveries.release.unique())]
        homes = groups.loc[~groups.home_placed, ["hatchery", "hatchery_code", "home"]]
        homes = homes.drop_duplicates().set_axis(columns, axis=1).assign(recoveries=0)
        both = pd.concat([found, homes[~homes.location.isin(found.location)]])
        return both.sort_values("recoveries", ascending=False, kind="stable", ignore_index=True)


def totals(matched: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Add up matched recoveries. Fish stay unknown where no recovery has an estimate."""
    counts = ["recoveries", "blank_estimates", "unexpanded"]
    return matched.groupby(by, observed=True)[[*counts, *_FISH]].sum(min_count=1)


def records(table: pd.DataFrame) -> list[Any]:
    """Give a table's rows, with its columns and `Index` as attributes."""
    return list(table.itertuples())


def plain(table: pd.DataFrame) -> pd.DataFrame:
    """Turn categorical columns into text, whose groups and maps hold no surprises."""
    return table.astype(dict.fromkeys(table.select_dtypes("category").columns, object))


def joined(tallies: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Stack tallies, and keep their text categorical."""
    text = tallies[0].select_dtypes("category").columns
    known = {
        name: sorted({n for own in tallies for n in own[name].cat.categories}) for name in text
    }
    types = {name: pd.CategoricalDtype(pd.Index(known[name], dtype=object)) for name in text}
    return pd.concat([tally.astype(types) for tally in tallies], ignore_index=True)
