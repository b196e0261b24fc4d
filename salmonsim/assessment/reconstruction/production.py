"""Natural production from each stream's escapement and the mixed catches, as agencies find it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from salmonsim.core.errors import listing
from salmonsim.estimators.reconstruction import shares_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class StreamYear:
    """Unknown numbers are NaN."""

    year: int
    stream: str
    escapement: float
    #: Counted, or else the harvest factor times the escapement.
    river_catch: float
    hatchery_share: float


@dataclass(frozen=True)
class RunReconstruction:
    streams: Sequence[StreamYear]
    #: Each year's ocean catch and lower-river catch.
    catches: Mapping[int, tuple[float, float]]
    with_catch_data: bool

    def _rows(self) -> Iterator[dict[str, Any]]:
        years = defaultdict(list)
        for row in self.streams:
            years[row.year].append(row)
        for year, rows in years.items():
            ocean, lower_river = self.catches.get(year, (np.nan, np.nan))
            runs = {row.stream: row.escapement + row.river_catch for row in rows}
            for row, share in zip(rows, map(float, shares_of(runs).values()), strict=True):
                total = runs[row.stream] + share * (ocean + lower_river)
                yield {
                    "year": year,
                    "stream": row.stream,
                    "production": (1 - row.hatchery_share) * total,
                    "escapement": row.escapement,
                    "river_catch": row.river_catch,
                    "lower_river_catch": share * lower_river,
                    "ocean_catch": share * ocean,
                    "hatchery_share": row.hatchery_share,
                }

    @cached_property
    def table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._rows()).sort_values(["stream", "year"], ignore_index=True)

    def warnings(self) -> Iterator[str]:
        runs = self.table.assign(run=self.table.escapement + self.table.river_catch)
        known = runs.pivot_table("run", "year", "stream", dropna=False).notna()
        if years := [str(year) for year in known.index[~known.all(axis=1) & known.any(axis=1)]]:
            yield (
                "Where a stream's run is unknown, the others share its part of the mixed catches "
                f"and come out too high: {listing(years)}."
            )
        uncaught = (y for y in known.index if np.isnan(sum(self.catches.get(y, (np.nan,)))))
        if years := [*map(str, uncaught)]:
            yield f"Years with no catch have no production: {listing(years)}."
