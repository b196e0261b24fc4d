"""Each river's hatchery share and natural escapement, from its tags and its total."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from salmonsim.field_data.rmis.codes import ESCAPED, HATCHERY
from salmonsim.field_data.rmis.expansion import Expansion, Status

_COLUMNS = (
    *("run_year", "location", "species", "run", "escapement", "recoveries", "blank_estimates"),
    *("hatchery_fish", "hatchery_share", "natural_escapement", "note"),
)


@dataclass(frozen=True)
class EscapementTotal:
    """The fish of both origins that escaped to some recovery locations in one run year."""

    run_year: int
    #: As the user wrote it.
    location: str
    location_codes: frozenset[str]
    escapement: float
    #: Empty for all species, or all runs.
    species: str = ""
    run: str = ""


def hatchery_shares(expansion: Expansion, totals: Sequence[EscapementTotal]) -> pd.DataFrame:
    """Give a row for each total. `note` says why a share is missing, cut short or too low."""
    sampled = expansion.recoveries[expansion.recoveries.fate.isin(ESCAPED)]
    tags = expansion.adults[expansion.adults.fate.isin(ESCAPED)]
    tags = tags[tags.origin == HATCHERY]
    return pd.DataFrame([_share(t, _at(sampled, t), _at(tags, t)) for t in totals], None, _COLUMNS)


def _at(tally: pd.DataFrame, total: EscapementTotal) -> pd.DataFrame:
    that_year = tally[tally.run_year == total.run_year]
    return that_year[that_year.location_code.isin(total.location_codes)]


def _share(total: EscapementTotal, sampled: pd.DataFrame, tags: pd.DataFrame) -> tuple[object, ...]:
    for column, wanted in (("species", total.species), ("run", total.run)):
        tags = tags[tags[column] == wanted] if wanted else tags
    recoveries, blanks = int(tags.recoveries.sum()), int(tags.blank_estimates.sum())
    unmatched = int(sampled.recoveries[sampled.status == Status.UNMATCHED].sum())
    gaps = {
        "with no estimate": blanks,
        "with no tagged release to divide by": int(tags.unexpanded.sum()),
        "with no release": unmatched,
    }
    lacking = " and ".join(f"{count:,} {why}" for why, count in gaps.items() if count)
    fish, notes = float(tags.represented_fish.sum()), []
    if sampled.empty:
        fish, notes = math.nan, ["not estimable: the files have no sample from here in this year"]
    elif lacking and tags.represented_fish.isna().all():
        fish, notes = math.nan, [f"not estimable: its only recoveries are {lacking}"]
    elif lacking:
        notes = [f"the share is a lower bound: of the recoveries, it leaves out {lacking}"]
    natural = total.escapement - fish
    if natural < 0:
        notes.append(f"the natural escapement came out at {natural:,.0f}, and is set to 0")
        natural = 0.0
    if math.isnan(total.escapement):
        notes.append("not estimable: the escapement is blank")
    share = 1 - natural / total.escapement if total.escapement > 0 else math.nan
    named = (total.run_year, total.location, total.species, total.run, total.escapement)
    return (*named, recoveries, blanks, fish, share, natural, "; ".join(notes))
