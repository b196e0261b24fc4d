"""A GrandTab table standing as the streams table of `salmonsim reconstruct`."""

import itertools
from typing import TYPE_CHECKING, Any

import numpy as np

from salmonsim.assessment.doubling.helper_columns import streams_in
from salmonsim.core.errors import listing
from salmonsim.field_data.grandtab import Escapement, read_grandtab
from salmonsim.files.tables.grid import HEAD_ROWS
from salmonsim.files.tables.offer import Offer
from salmonsim.files.tables.table import Grid, name_key, read_grid

if TYPE_CHECKING:
    import pandas as pd

_OWN_HEADINGS = {"escapement", "tributarycatch", "harvestfactor", "hatcheryshare"}


def grandtab_in(offer: Offer) -> Escapement | None:
    """Read the streams table as GrandTab, unless it has the headings of our own layout."""
    if len(labels := offer.matches("streams")) != 1:
        return None
    grid = own if isinstance(own := offer.tables[labels[0]], Grid) else read_grid(own)
    head = {name_key(c) for _, cells in itertools.islice(grid.rows(), HEAD_ROWS) for c in cells}
    ours = head & _OWN_HEADINGS
    # A long GrandTab table may say "escapement" too, but then it has labels that ours has not.
    if ours and (len(ours) > 1 or not head & {"run", "race", "datacollectiontype", "counttype"}):
        return None
    return read_grandtab(grid, "streams")


def _sums(counts: "pd.DataFrame") -> list[str]:
    """Name the totals that add up neighbouring series, whose fish would be counted twice."""
    totals = [name for name in counts if "total" in str(name).casefold()]
    parts = counts.drop(columns=totals).fillna(0).to_numpy()
    running = np.cumsum(np.column_stack([np.zeros(len(parts)), parts]), axis=1)

    def adds_up(total: "pd.Series") -> bool:
        fish, known = total.to_numpy(), (total > 0).to_numpy()
        return any(
            np.isclose(running[known, at:] - running[known, at, None], fish[known, None], 0.01)
            .sum(axis=0)
            .max()
            > known.sum() / 2
            for at in range(running.shape[1])
        )

    return [str(name) for name in totals if adds_up(counts[name])]


def escapement_rows(found: Escapement, place: str) -> tuple[list[dict[str, Any]], list[str]]:
    """Give a record for each series and year, and notes on what was left out."""
    streams, notes = streams_in(found.table, place)
    counts = found.table.pivot(index="year", columns="stream", values="escapement")[list(streams)]
    if sums := _sums(counts):
        notes.append(f"These add up other series, so they are left out: {listing(sums)}.")
    remarks = [note for note in found.remarks if not (sums and "sums of others" in note)]
    kept = found.table[found.table.stream.isin(streams.keys() - set(sums))]
    return kept.to_dict("records"), [*remarks, *notes]  # type: ignore[return-value]
