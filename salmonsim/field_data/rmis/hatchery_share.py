"""The hatchery share of each escapement or catch, from its tags and its total."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmonsim.field_data.rmis.codes import HATCHERY, SETTLED, Fate
from salmonsim.field_data.rmis.coverage import TOO_MUCH
from salmonsim.field_data.rmis.expansion import Expansion, Status
from salmonsim.field_data.rmis.sampled import Sampled
from salmonsim.field_data.rmis.totals import Total
from salmonsim.report.words import counted, joined

NOT_ESTIMABLE, LOWER_BOUND = "not estimable", "the share is a lower bound"
#: So many tags from a spawning ground seldom come from a census.
_MANY = 20
_COLUMNS = (
    *("run_year", "location", "species", "run", "escapement", "recoveries", "blank_estimates"),
    *("hatchery_fish", "hatchery_share", "natural_escapement", "note", "tags_unread"),
)
#: At sea, the rest of a catch includes the fish of hatcheries that are not in the release file.
OF_CATCH = {"escapement": "catch", "natural_escapement": "other_fish"}


@dataclass(frozen=True)
class _Sample:
    """The recoveries of one total, counted."""

    rows: float
    read: float
    #: Of hatchery tags.
    recoveries: float
    blank: float
    unexpanded: float
    tagged_fish: float
    fish: float
    unmatched: float
    #: Tags that were lost or not read, and those of them for which no other estimate makes up.
    unread: float
    unread_with_estimate: float


def hatchery_shares(expansion: Expansion, totals: Sequence[Total]) -> pd.DataFrame:
    """Give a row for each total. `note` says why a share is missing, cut short or too low."""
    sampled, counts, rows = Sampled(expansion), _counts(expansion), []
    for total in totals:
        at = sampled.at(total)
        examined = bool(expansion.strata.sampled[list(total.strata)].sum())
        sample = _Sample(*counts[at].sum(axis=0))
        notes = [
            *_doubts(total, sample, sampled),
            *_of_runs(total, sampled.survey[at], counts[at, 2]),
        ]
        rows.append(_share(total, sample, examined, [*notes, total.note]))
    return pd.DataFrame(rows, None, _COLUMNS)


def _doubts(total: Total, sample: _Sample, sampled: Sampled) -> Iterator[str]:
    if silent := sampled.silent(total):
        yield f"{LOWER_BOUND}: there are no rows from {joined(silent)}"
    if (others := sampled.of_other_runs(total)) > TOO_MUCH * sample.recoveries:
        yield f"with no sampled_run, it leaves out {counted(others, 'tag')} of other runs"
    fates = {sampled.sites[site].fate for site in total.sites & sampled.sites.keys()}
    if fates == {Fate.SPAWNING_GROUND} and _MANY <= sample.recoveries == sample.tagged_fish:
        yield "every estimate is 1, so the share is too low unless every spawner was examined"


def _counts(expansion: Expansion) -> np.ndarray:
    """Give the fields of `_Sample` for each row of the tally."""
    rows = expansion.recoveries
    tags = expansion.matched[expansion.matched.origin == HATCHERY]
    tags = tags[["recoveries", "blank_estimates", "unexpanded", "tagged_fish", "represented_fish"]]
    unread, unmatched = ~rows.tag_status.isin(SETTLED), rows.status == Status.UNMATCHED
    return np.column_stack(
        [
            rows.recoveries,
            rows.recoveries * (rows.status != Status.UNREAD),
            tags.reindex(rows.index).fillna(0),
            rows.recoveries * unmatched,
            rows.recoveries * unread,
            rows.recoveries * (unread & (rows.tagged_fish > 0)),
        ]
    ).astype(float)


def _of_runs(total: Total, surveys: np.ndarray, tags: np.ndarray) -> Iterator[str]:
    runs = sorted(set(surveys[tags > 0]) - {""})
    if total.run and not total.strata and (unknown := int(tags[surveys == ""].sum())):
        yield f"{counted(unknown, 'tag')} of no stated run counted as {total.run}"
    if not total.run and not total.strata and len(runs) > 1 and total.escaped:
        yield f"the total names no run, so the tags of {joined(runs)} surveys are all counted"


def _share(total: Total, sample: _Sample, examined: bool, notes: list[str]) -> tuple[object, ...]:
    why = _why_unknown(total, sample, examined)
    fish = math.nan if why else sample.fish
    if why:
        notes = [f"{NOT_ESTIMABLE}: {why}"]
    elif lacking := _lacking(sample):
        notes.insert(0, f"{LOWER_BOUND}: of the recoveries, it leaves out {lacking}")
    elif sample.unread > TOO_MUCH * (sample.read + sample.unread):
        notes.insert(
            0,
            f"{sample.unread:,.0f} of {sample.read + sample.unread:,.0f} tags were not read, so "
            "the share is too low unless the agency's estimates allow for them",
        )
    natural = total.fish - fish
    if natural < 0:
        notes.append(f"the rest of the total came out at {natural:,.0f}, and is set to 0")
        natural = 0.0
    if math.isnan(total.fish):
        notes.insert(
            0, f"{NOT_ESTIMABLE}: the {'escapement' if total.escaped else 'catch'} is blank"
        )
    share = 1 - natural / total.fish if total.fish > 0 else math.nan
    named = (total.run_year, total.location, total.species, total.run, total.fish)
    counts = (int(sample.recoveries), int(sample.blank))
    return (
        *named,
        *counts,
        fish,
        share,
        natural,
        "; ".join(filter(None, notes)),
        int(sample.unread),
    )


def _lacking(sample: _Sample) -> str:
    gaps = {
        "with no estimate": sample.blank,
        "with no tagged release to divide by": sample.unexpanded,
        "with no release": sample.unmatched,
        "whose tags were not read": sample.unread_with_estimate,
    }
    return " and ".join(f"{count:,.0f} {why}" for why, count in gaps.items() if count)


def _why_unknown(total: Total, sample: _Sample, examined: bool) -> str:
    if not sample.rows:
        run = f" of the {total.run} run" if total.run else ""
        return "" if examined else f"the files have no sample{run} from here in this year"
    if sample.unread and not sample.read:
        return "no tag was read"
    if not sample.fish and (lacking := _lacking(sample)):
        return f"its only recoveries are {lacking}"
    return ""
