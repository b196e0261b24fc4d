"""The strata of a sample folder, from catch/sample files, totals and the recoveries themselves."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from salmonsim.core.errors import InputError, listing
from salmonsim.field_data.rmis.codes import ADULT, AT_SEA, ESCAPED, Fate, surveyed_as
from salmonsim.field_data.rmis.coverage import HOLES, Coverage
from salmonsim.field_data.rmis.expansion import plain, records
from salmonsim.field_data.rmis.places import WATERSHED
from salmonsim.field_data.rmis.sampled import Sampled
from salmonsim.field_data.rmis.totals import Total
from salmonsim.sampling.observations import Kind

#: The watershed of the inland strata that must add nothing to any natural stock.
ASIDE = "Tags only"
_NONE: NDArray[np.intp] = np.empty(0, np.intp)
_SITE = ["place", "fate", "watershed", "place_kind"]


@dataclass(frozen=True, eq=False)
class Stratum:
    year: int
    place: str
    kind: Kind
    watershed: str
    #: Its recoveries, as positions in the tally.
    rows: NDArray[np.intp] = field(default_factory=lambda: _NONE)
    #: NaN where the files do not say.
    total: float = math.nan
    standard_error: float = math.nan
    examined: float = math.nan
    clipped: float = math.nan
    #: The total in the catch/sample file, on which the agency's estimates rest.
    reported: float = math.nan
    selective: bool = False
    #: What tells it from the other strata of its place.
    part: str = ""
    #: Whether it only carries tags, with no known total.
    tags_only: bool = False
    #: Whether the user's total differs from the catch/sample file's.
    rescaled: bool = False

    @property
    def name(self) -> str:
        return f"{self.place} ({self.part})" if self.part else self.place


def _where(site: Any) -> tuple[str, Kind, str]:
    """Give the place, kind and watershed of a row that has a location."""
    if site.fate in AT_SEA:
        return site.place, Kind.OCEAN, ""
    if site.fate == Fate.RIVER_CATCH and site.place_kind != WATERSHED:
        return site.place, Kind.MAINSTEM, ""
    kinds = {Fate.RIVER_CATCH: Kind.TERMINAL, Fate.SPAWNING_GROUND: Kind.SPAWNING}
    # Fish taken at a weir or trap did not spawn in the river, just as those in a hatchery.
    return site.place, kinds.get(site.fate, Kind.HATCHERY), site.watershed


class Builder:
    """Puts each adult recovery of one species in exactly one stratum."""

    def __init__(self, coverage: Coverage, totals: Sequence[Total], species: str, run: str) -> None:
        self.coverage, self.run = coverage, run
        self.tally, strata = coverage.expansion.recoveries, coverage.expansion.strata
        self.sampled = Sampled(coverage.expansion)
        strata = strata[strata.fate.isin(ADULT) & strata.species.isin(("", species))]
        self.reported = strata.assign(run=strata.sampled_run.map(surveyed_as))
        self.totals = [t for t in totals if t.species in ("", species) and self._wanted(t.run)]
        #: The recoveries that no stratum holds yet.
        self.free = self.tally.fate.isin(ADULT).to_numpy() & np.isin(
            self.sampled.species, ("", species)
        )
        self.of_stratum: dict[Any, Any] = self.tally.groupby("stratum").indices
        #: The fish in strata with no sample, which joined others.
        self.unsampled = 0.0
        self._check_apart()

    def _wanted(self, run: str) -> bool:
        return not self.run or run in ("", self.run)

    def _check_apart(self) -> None:
        seen: dict[tuple[int, tuple[str, int]], list[Total]] = defaultdict(list)
        for total in self.totals:
            for others in (seen[total.run_year, site] for site in total.sites):
                for other in (o for o in others if "" in (o.run, total.run) or o.run == total.run):
                    raise InputError(
                        f"the totals for {other.location} and {total.location} in {total.run_year} "
                        "hold some of the same fish; keep one"
                    )
                others.append(total)

    def strata(self) -> list[Stratum]:
        found = [stratum for total in self.totals for stratum in self._of_total(total)]
        found += self._of_reports(self.reported[self.reported.caught.notna()])
        inland = {s.year for s in found if s.kind in (Kind.SPAWNING, Kind.HATCHERY)}
        years = (inland or {s.year for s in found}) & self.coverage.expansion.run_years
        found = [stratum for stratum in found if stratum.year in years]
        rivers = {s.watershed for s in found} - {"", ASIDE}
        found += self._of_tags(years, rivers)
        found += self._of_holes(years, rivers, {(s.year, s.place) for s in found})
        return _named_apart(sorted(found, key=lambda s: (s.year, list(Kind).index(s.kind), s.name)))

    def _take(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        rows = rows[self.free[rows]]
        self.free[rows] = False
        return rows

    def _of_total(self, total: Total) -> Iterator[Stratum]:
        """The user's total overrules the catch/sample file's, but keeps its strata."""
        reported = self.reported[self.reported.run_year == total.run_year]
        here = [
            site in total.sites
            for site in zip(reported.location_code, reported.fishery, strict=True)
        ]
        own = reported.loc[here]
        own = own[own.run.isin(("", total.run))] if total.run else own
        self.reported = self.reported.drop(own.index)
        caught = own.caught.sum(skipna=False)
        if caught > 0 and total.fish > 0:
            rescaled = abs(total.fish - caught) >= 1
            for part in self._of_reports(own):
                share = part.total / caught
                error = total.standard_error * math.sqrt(share)
                yield replace(
                    part, total=total.fish * share, standard_error=error, rescaled=rescaled
                )
        elif total.sites and not math.isnan(total.fish):
            examined = own.sampled.sum(min_count=1)
            rows = self._take(self.sampled.at(total))
            numbers = (total.fish, total.standard_error, examined)
            yield Stratum(total.run_year, *self._lying(total), rows, *numbers, part=total.run)

    def _lying(self, total: Total) -> tuple[str, Kind, str]:
        sites = [self.sampled.sites[site] for site in sorted(total.sites)]
        places, kinds, rivers = (
            list(dict.fromkeys(own)) for own in zip(*map(_where, sites), strict=True)
        )
        if len(rivers) > 1 or (len(kinds) > 1 and sites[0].fate not in ESCAPED):
            raise InputError(
                f"the total for {total.location} spans several watersheds or kinds of fishery "
                f"({listing(places)}); divide it, or join the watersheds with --places"
            )
        return " + ".join(places), Kind.SPAWNING if Kind.SPAWNING in kinds else kinds[0], rivers[0]

    def _of_reports(self, reported: pd.DataFrame) -> Iterator[Stratum]:
        """Keep each sampled stratum. Those with no sample join the largest of their place."""
        groups = defaultdict(list)
        for row in records(reported.sort_values("caught", ascending=False, kind="stable")):
            groups[row.run_year, row.place, row.run, row.selective].append(row)
        for rows in groups.values():
            kept = [row for row in rows if row.sampled > 0] or rows[:1]
            extra = sum(row.caught for row in rows) - sum(row.caught for row in kept)
            self.unsampled += extra * (kept[0].sampled > 0)
            for row in kept:
                place, kind, river = _where(row)
                if river and not self._wanted(row.run):
                    kind, river = Kind.HATCHERY if kind is Kind.SPAWNING else kind, ASIDE
                stratum = Stratum(
                    *(row.run_year, place, kind, river),
                    self._take(self.of_stratum.get(row.Index, _NONE)),
                    total=row.caught,
                    reported=row.caught,
                    examined=row.sampled,
                    clipped=row.clipped,
                    selective=row.selective,
                    part=row.sample_id if len(kept) > 1 else row.run,
                )
                yield replace(stratum, total=row.caught + extra) if row is kept[0] else stratum

    def _of_tags(self, years: set[int], rivers: set[str]) -> Iterator[Stratum]:
        """Keep the tags of places with no total, which hatchery stocks and stand-ins need."""
        left = self.tally[self.free & self.tally.run_year.isin(years)]
        left = plain(left[["run_year", *_SITE]])
        for _, own in left.groupby(["run_year", "place"]):
            place, kind, river = _where(site := records(own[:1])[0])
            rows, year = self._take(own.index.to_numpy()), site.run_year
            aside = (Kind.HATCHERY if kind is Kind.SPAWNING else kind, ASIDE if river else "")
            lacking = river in rivers and self._lacks_total(rows)
            if not lacking or self.tally.tagged_fish.iloc[rows].any():
                yield Stratum(year, place, *aside, rows, part="tags only", tags_only=True)
            if lacking:
                yield Stratum(year, place, kind, river)

    def _lacks_total(self, rows: NDArray[np.intp]) -> bool:
        """Say whether a place's leftover recoveries are of a run that the natural stocks are of."""
        runs = {total.run for total in self.totals if total.escaped} or {""}
        surveys = set(self.sampled.survey[rows])
        return any(map(self._wanted, surveys)) and ("" in runs or bool(surveys & {*runs, ""}))

    def _of_holes(
        self, years: set[int], rivers: set[str], have: set[tuple[int, str]]
    ) -> Iterator[Stratum]:
        """A place that is left out would pass for one with no fish."""
        sites = {site.place: site for site in self.sampled.sites.values()}
        table = self.coverage.table
        regular = (table.rows > 0).groupby(table.place).transform("mean") >= 1 / 3
        holes = table[table.state.isin(HOLES) & table.run_year.isin(years)]
        racks = (holes.fate == Fate.HATCHERY) & holes.watershed.isin(rivers)
        for hole in records(holes[regular[holes.index] | racks]):
            place, kind, river = _where(sites[hole.place])
            if (hole.run_year, place) not in have:
                yield Stratum(
                    hole.run_year, place, kind, river if river in (*rivers, "") else ASIDE
                )


def _named_apart(strata: list[Stratum]) -> list[Stratum]:
    uses, named = Counter[tuple[int, str]](), []
    for stratum in strata:
        uses[key := (stratum.year, stratum.name.casefold())] += 1
        part = f"{stratum.part} {uses[key]}".strip()
        named.append(replace(stratum, part=part) if uses[key] > 1 else stratum)
    return named
