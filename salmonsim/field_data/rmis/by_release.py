"""Recovery and stray rates by release site: what trucking gains, and what it costs."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from salmonsim.field_data.rmis.codes import ADULT, AT_SEA, ESCAPED, INLAND, SPECIES, Fate
from salmonsim.field_data.rmis.coverage import NOTABLE, TOO_MUCH, Coverage, describe
from salmonsim.field_data.rmis.expansion import STOCK, Expansion, plain
from salmonsim.report.words import joined

PER = 100_000
_BROOD = [*STOCK, "brood_year"]
_GROUP = [*_BROOD, "release_site"]
_COLUMNS = [
    *("hatchery", "run", "brood_year", "release_site", "released"),
    *("recovered_per_100000", "stray_share", "caught_at_sea_per_100000", "returned_per_100000"),
    *("escaped", "recoveries", "complete", "site_kind", "home", "origin", "species", "note"),
]
#: Files of few years cannot show the usual ages, and these hold most adult Chinook.
_CHINOOK_AGES = (3, 4)


def by_release(coverage: Coverage) -> pd.DataFrame:
    """Give the table of by_release.csv, for each brood that has an adult recovery."""
    expansion = coverage.expansion
    found = _recovered(expansion)
    # Most samples examine only clipped fish, so unclipped (stealth) groups would seem to vanish.
    groups = expansion.releases[expansion.releases.clipped_tagged > 0]
    firsts = dict.fromkeys(("site_kind", "home"), "first")
    table = groups.groupby(_GROUP, as_index=False).agg({"released": "sum", **firsts})
    table = table.merge(found[_BROOD].drop_duplicates()).merge(found, "left").fillna(0)
    judge = _Judge(coverage)
    verdicts = [judge.verdict(row) for row in table.itertuples()]
    known, complete, notes = np.array(verdicts, object).reshape(-1, 3).T
    rates = table[["fish", "at_sea", "inland"]].div(table.released / PER, axis=0)
    rates[(table.blank > 0) & (table.blank == table.recoveries)] = np.nan
    return table.assign(
        recovered_per_100000=rates.fish,
        stray_share=(table.strayed / table.escaped.where(table.escaped > 0)).where(
            known.astype(bool)
        ),
        caught_at_sea_per_100000=rates.at_sea,
        returned_per_100000=rates.inland,
        recoveries=table.recoveries.astype(int),
        complete=np.where(complete.astype(bool), "yes", "no"),
        note=notes,
    )[_COLUMNS]


def _recovered(expansion: Expansion) -> pd.DataFrame:
    rows = expansion.matched
    rows = rows[rows.fate.isin(ADULT) & (rows.clipped_tagged > 0)]
    fish, escaped = rows.represented_fish.fillna(0), rows.fate.isin(ESCAPED)
    at_home = (
        rows.watershed.array.set_categories(rows.home.cat.categories).codes == rows.home.array.codes
    )
    sums = {
        "fish": fish,
        "at_sea": fish * rows.fate.isin(AT_SEA),
        "inland": fish * rows.fate.isin(INLAND),
        "escaped": fish * escaped,
        "strayed": fish * (escaped & ~at_home),
        "recoveries": rows.recoveries,
        "blank": rows.blank_estimates,
        "escapes": rows.recoveries * escaped,
        "blank_escapes": rows.blank_estimates * escaped,
    }
    keys = [rows[name] for name in _GROUP]
    return plain(pd.DataFrame(sums).groupby(keys, observed=True).sum().reset_index())


class _Judge:
    """Says how far the holes in the files spoil each row."""

    def __init__(self, coverage: Coverage) -> None:
        self.coverage, self._holes = coverage, cache(self._weigh)
        self.homes = set(coverage.table.watershed[coverage.table.fate.isin(ESCAPED)])

    def _weigh(self, stock: tuple[str, ...], year: int, fates: Sequence[Fate]) -> tuple[float, str]:
        holes = self.coverage.holes(stock, year, fates)
        return sum(hole.of_brood for hole in holes), describe(holes)

    def verdict(self, row: Any) -> tuple[bool, bool, str]:
        """Say whether the stray share is known and the recoveries complete, with a note."""
        stock = tuple(getattr(row, name) for name in STOCK)
        known, straying = self._straying(stock, row)
        complete, recovery = self._recovery(stock, row)
        return known, complete, "; ".join(filter(None, (straying, recovery)))

    def _unseen(self, stock: Sequence[str], row: Any) -> dict[int, float]:
        unseen = self.coverage.unseen(tuple(stock), row.brood_year)
        ages = self.coverage.ages(tuple(stock))
        for age in _CHINOOK_AGES if row.species in ("", SPECIES["1"]) else ():
            if age not in ages and row.brood_year + age not in self.coverage.expansion.run_years:
                unseen[row.brood_year + age] = 1.0
        return unseen

    def _straying(self, stock: tuple[str, ...], row: Any) -> tuple[bool, str]:
        if not row.escapes:
            return False, "no stray share: none of these fish was found in an escapement"
        if row.home not in self.homes:
            home = row.home or "the hatchery's watershed"
            return False, f"no stray share: no escapement in the files is known to be in {home}"
        if row.blank_escapes > TOO_MUCH * row.escapes:
            blank = f"{row.blank_escapes:,.0f} of {row.escapes:,.0f} recoveries in escapements"
            return False, f"no stray share: {blank} have no estimate"
        missing, holes = self._holes(stock, row.brood_year, ESCAPED)
        seen = 1 - sum(self.coverage.unseen(stock, row.brood_year).values())
        if missing > TOO_MUCH * seen:
            return False, f"no stray share: {holes}"
        return True, f"the stray share may be off: {holes}" * (missing > NOTABLE * seen)

    def _recovery(self, stock: tuple[str, ...], row: Any) -> tuple[bool, str]:
        missing, holes = self._holes(stock, row.brood_year, ADULT)
        unseen = self._unseen(stock, row)
        years = [str(year) for year, share in sorted(unseen.items()) if share > NOTABLE / 4]
        causes = {
            f"the files do not cover {joined(years)}": sum(unseen.values()) * bool(years),
            holes: missing,
            f"{row.blank:,.0f} of {row.recoveries:,.0f} recoveries have no estimate": row.blank
            / max(row.recoveries, 1),
        }
        named = [cause for cause, share in causes.items() if share > NOTABLE]
        complete = sum(causes.values()) <= TOO_MUCH
        verb = "may be" if complete else "are"
        return complete, f"the recovery rates {verb} too low: {'; '.join(named)}" * bool(named)


def pooled(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Pool the broods whose stray share is known, and apart from that the complete ones."""
    known, complete = table.stray_share.notna(), table.complete == "yes"
    sums = table[by].assign(
        released=table.released,
        escaped=table.escaped * known,
        strayed=(table.escaped * table.stray_share).fillna(0),
        counted=table.released * complete,
        recovered=(table.recovered_per_100000 * table.released * complete).fillna(0),
        withheld=~known & (table.escaped > 0),
    )
    sums = sums.groupby(by, as_index=False).sum()
    return sums.assign(
        stray_share=sums.strayed / sums.escaped.where(sums.escaped > 0),
        recovered_per_100000=sums.recovered / sums.counted.where(sums.counted > 0),
    )
