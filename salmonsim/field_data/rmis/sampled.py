"""Finding the recoveries that were sampled from a total."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from salmonsim.field_data.rmis import codes
from salmonsim.field_data.rmis.expansion import Expansion, records
from salmonsim.field_data.rmis.totals import Total


class Sampled:
    def __init__(self, expansion: Expansion) -> None:
        rows, self._strata = expansion.recoveries, expansion.strata
        self._rows, adult = rows, rows.fate.isin(codes.ADULT).to_numpy()
        keys: Any = rows.groupby(["run_year", "location_code", "fishery"], observed=True).indices
        self._at: dict[Any, NDArray[np.intp]] = {key: at[adult[at]] for key, at in keys.items()}
        released = expansion.matched.reindex(rows.index, columns=["run", "species"])
        run, self.species = (released[n].astype(object).fillna("").to_numpy() for n in released)
        crews = rows.sampled_run.astype(object).to_numpy()
        #: The run in whose total each recovery lies: the crew's, or failing that the tag's.
        self.survey = pd.Series(np.where(crews == "", run, crews)).map(codes.surveyed_as).to_numpy()

    @cached_property
    def sites(self) -> dict[tuple[str, int], Any]:
        """A row that describes each location code and fishery at which adults were sampled."""
        both = (self._rows, self._strata)
        columns = ["location_code", "fishery", "place", "fate", "watershed", "place_kind"]
        seen = (rows.loc[rows.fate.isin(codes.ADULT), columns].drop_duplicates() for rows in both)
        return {(row.location_code, row.fishery): row for own in seen for row in records(own)}

    def at(self, total: Total) -> NDArray[np.intp]:
        """Give positions in the tally. A recovery of unknown run or species fits any total."""
        parts = (self._at.get((total.run_year, *site), ()) for site in sorted(total.sites))
        at: NDArray[np.intp] = np.concatenate([(), *parts]).astype(np.intp)
        if total.strata:
            return at[np.isin(self._rows.stratum.to_numpy()[at], total.strata)]
        for known, wanted in ((self.survey, total.run), (self.species, total.species)):
            at = at[np.isin(known[at], (wanted, ""))] if wanted else at
        return at

    def silent(self, total: Total) -> list[str]:
        """Name the places of an escapement that have no rows in its year."""
        if total.strata or not total.escaped:
            return []
        heard = {
            code for code, fishery in total.sites if (total.run_year, code, fishery) in self._at
        }
        sites = (self.sites[site] for site in total.sites & self.sites.keys())
        return sorted({site.place for site in sites if site.location_code not in heard})

    def of_other_runs(self, total: Total) -> int:
        """Count the tags that were left out for their own run, as no crew's run is recorded."""
        others = np.setdiff1d(self.at(replace(total, run="")), self.at(total))
        rows = self._rows.iloc[others]
        return int(rows.recoveries[rows.sampled_run == ""].sum()) if len(others) else 0
