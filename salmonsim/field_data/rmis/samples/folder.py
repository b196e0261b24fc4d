"""The tables of the sample folder, with what had to be assumed and what is missing."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from salmonsim.core.errors import InputError, listing
from salmonsim.field_data.rmis.codes import ADULT, HATCHERY, TagStatus
from salmonsim.field_data.rmis.coverage import NOTABLE, Coverage, spans
from salmonsim.field_data.rmis.report.words import accounted, file_cautions, recoveries
from salmonsim.field_data.rmis.samples.counts import Tags
from salmonsim.field_data.rmis.samples.stocks import Stocks
from salmonsim.field_data.rmis.samples.strata import ASIDE, Builder, Stratum
from salmonsim.field_data.rmis.totals import Total
from salmonsim.files.output import Content, Findings
from salmonsim.report.words import counted, fish, joined
from salmonsim.sampling.observations import Kind
from salmonsim.scenario.description import FORMAT

_COLUMNS = {
    "settings": ("setting", "value"),
    "stocks": ("stock", "origin", "watershed", "surrogate"),
    "releases": ("stock", "release", "brood_year", "group", "tag_code", "released", "clipped"),
    "strata": (
        *("year", "stratum", "kind", "watershed", "selective"),
        *("total", "se", "sampled", "clipped_untagged"),
    ),
    "recoveries": ("year", "stratum", "tag_code", "count"),
}
#: `estimate` passes over files whose names begin so.
COVERAGE = "about-coverage.csv"
_USUAL_AGES = (2, 5)
_NAMED = 6


class SampleFolder(Findings):
    """Offers each table by its name, and `assumptions`, `missing` and `warnings` as sentences."""

    def __init__(self, reporting: Coverage, totals: Sequence[Total], run: str) -> None:
        self.reporting, self._expansion = reporting, reporting.expansion
        groups = self._expansion.releases
        kinds = self._expansion.adults.groupby("species").recoveries.sum()
        self._species = str(kinds.idxmax() if len(kinds) else groups.species.mode()[0])
        groups = groups[groups.species.isin(("", self._species))]
        self._builder = Builder(reporting, totals, self._species, run)
        tags = Tags(self._expansion, groups.index[groups.tagged > 0])
        self._counted = [(stratum, tags.count(stratum)) for stratum in self._builder.strata()]
        if not self._counted:
            raise InputError(
                "a sample folder needs totals for some year of the recoveries; add catch/sample "
                "files, or give --escapement"
            )
        self._years = sorted({stratum.year for stratum, _ in self._counted})
        ages = [s.year - groups.brood_year[code] for s, own in self._counted for code in own.tags]
        self._ages = min([_USUAL_AGES[0], *ages]), max([_USUAL_AGES[1], *ages])
        self._groups = groups[
            groups.brood_year.between(
                self._years[0] - self._ages[1], self._years[-1] - self._ages[0]
            )
        ]
        self._stocks = Stocks(
            self._groups[self._groups.tagged > 0],
            {stratum.watershed for stratum, _ in self._counted} - {"", ASIDE},
            any(stratum.selective for stratum, _ in self._counted),
            bool((self._expansion.recoveries.tag_status == TagStatus.NO_TAG).any())
            or any(stratum.clipped > 0 for stratum, _ in self._counted),
        )
        self._surrogates = self._stocks.surrogates(run or "fall")
        self.settings = _table("settings", self._settings())
        self.stocks = _table("stocks", self._stocks.stocks(self._surrogates))
        if self.stocks.empty:
            raise InputError("no tagged release and no river is of the years that have totals")
        self.releases = _table("releases", self._stocks.releases())
        self.strata = _table("strata", self._strata())
        self.recoveries = _table("recoveries", self._recoveries())
        self.coverage = reporting.table
        self.assumptions = [*self._about_strata(), *self._about_stocks()]
        self.missing = list(self._missing())
        self.warnings = file_cautions(self._expansion)

    def _settings(self) -> Iterator[tuple[str, object]]:
        yield from (("format", FORMAT), ("name", "Samples from RMIS"))
        yield from zip(("youngest_age", "oldest_age"), map(int, self._ages), strict=True)

    def _strata(self) -> Iterator[tuple[Any, ...]]:
        for stratum, counts in self._counted:
            error = 0.0 if math.isnan(stratum.standard_error) else stratum.standard_error
            yield (
                *(stratum.year, stratum.name, str(stratum.kind), stratum.watershed or None),
                *("yes" if stratum.selective else "no", counts.total),
                *(None if counts.sampled is None else error, counts.sampled),
                counts.clipped_untagged,
            )

    def _recoveries(self) -> Iterator[tuple[Any, ...]]:
        for stratum, counts in self._counted:
            yield from ((stratum.year, stratum.name, *own) for own in sorted(counts.tags.items()))

    @property
    def answer(self) -> list[str]:
        unknown = self.strata.sampled.isna().sum()
        first = (
            f"The folder holds {counted(len(self.strata), 'stratum', 'strata')} of "
            f"{spans(self._years)}, with {counted(int(self.recoveries['count'].sum()), 'tag')}"
        )
        gaps = f"; the fish of {counted(unknown, 'stratum', 'strata')} are unknown" * bool(unknown)
        return [f"{first}{gaps}.", " ".join((accounted(self._expansion), *self._left_out()))]

    def _left_out(self) -> Iterator[str]:
        rows = self._expansion.recoveries
        heads = rows.recoveries.to_numpy()
        placed = sum(heads[s.rows].sum() - own.blank for s, own in self._counted if own.sampled)
        adult = rows.fate.isin(ADULT)
        other_years = adult & ~rows.run_year.isin(self._years)
        parts = {
            "not of adults or sampled twice": rows.recoveries[~adult].sum(),
            "of years with no total": rows.recoveries[other_years].sum(),
        }
        rest = rows.recoveries.sum() - placed - sum(parts.values())
        parts["with no estimate or of another species"] = rest
        if said := [f"{fish(count)} {why}" for why, count in parts.items() if count]:
            yield f"The folder leaves out {joined(said)}."

    def _about_strata(self) -> Iterator[str]:
        sampled = [(stratum, counts) for stratum, counts in self._counted if counts.sampled]
        real = [stratum for stratum, _ in sampled if not stratum.tags_only]
        if real:
            yield (
                "The recovery files are taken to hold every tag that was read in these strata. A "
                "download for only some tag codes makes the other hatcheries' fish natural."
            )
        if exact := sum(math.isnan(stratum.standard_error) for stratum in real):
            yield (
                f"The total is taken as exact in {counted(exact, 'stratum', 'strata')}, so "
                "intervals will be too narrow. Put standard errors in the column se of strata.csv."
            )
        if implied := [stratum for stratum in real if not stratum.examined > 0]:
            yield (
                "With no catch/sample record, the fish examined are the total divided by the mean "
                f"estimate of the tags, at {_places(implied)}."
            )
        if any(c.sampled < round(s.examined) for s, c in sampled if s.examined > 0 and c.sampled):
            yield (
                "Where heads were lost or tags were not read, the fish examined are reduced in "
                "proportion, so that the tags that were read stand for those too."
            )
        if carriers := [stratum for stratum, _ in sampled if stratum.tags_only]:
            yield (
                f"With no total, the strata marked 'tags only' hold just the fish that their tags "
                f"represent: {_places(carriers)}. They count towards hatchery stocks and catch "
                "rates. Use the moments estimator, with other_stocks left unknown."
            )
        if self._builder.unsampled:
            yield (
                f"{fish(self._builder.unsampled)} fish of strata with no sample are taken to be "
                "like those of the largest sampled stratum of their place and year."
            )
        if rescaled := [stratum for stratum in real if stratum.rescaled]:
            yield f"Your totals replace those of the catch/sample files at {_places(rescaled)}."
        if blank := [stratum for stratum, counts in sampled if counts.blank]:
            yield (
                "Tags with no estimate are taken to be from outside the samples, and are left out, "
                f"at {_places(blank)}. If they were not, hatchery fish are too few there."
            )
        if strangers := sum(counts.strangers for _, counts in sampled):
            yield (
                f"{recoveries(strangers).capitalize()} with no usable release or age count as "
                "clipped fish with no tag."
            )

    def _about_stocks(self) -> Iterator[str]:
        rivers = defaultdict(list)
        for river, own in self._surrogates.items():
            rivers[own].append(river)
        pairs = [
            f"{own} for {joined(names) if len(names) < 3 else f'{len(names)} rivers'}"
            for own, names in rivers.items()
            if own
        ]
        if pairs and any(s.kind in (Kind.OCEAN, Kind.MAINSTEM) for s, _ in self._counted):
            yield (
                "Natural fish are taken to be caught at sea and in the mainstem as a hatchery's "
                f"tagged fish are: {listing(pairs)}. Change any of these in stocks.csv."
            )
        untagged = self._groups[(self._groups.tagged == 0) & (self._groups.origin == HATCHERY)]
        if hidden := untagged.released.sum() + self._stocks.left_out + self._stocks.remarked:
            yield (
                f"{fish(hidden)} hatchery fish were released with no tag to stand for them, or "
                "unclipped in a clipped release. Any that came back count as natural."
            )
        if not self._stocks.clips_counted and self._groups.clipped_untagged.any():
            yield (
                "The files count no clipped fish that lacked a tag, so all untagged hatchery fish "
                "are entered as unclipped, and are inferred from the tags."
            )
        if len(lost := self._expansion.unplaced) and self._stocks.rivers:
            yield (
                f"The watersheds of {counted(len(lost), 'location')} are guessed from their codes, "
                "and river fisheries that no table lists are taken as terminal. See --places."
            )

    def _missing(self) -> Iterator[str]:
        yield (
            "RMIS has no ages of untagged fish. Until you add ages.csv, natural fish can be "
            "estimated in their own rivers, but not their catch before home or their production."
        )
        rows, reported = self._expansion.recoveries, self._expansion.strata
        read = rows.recoveries[(rows.tag_status == TagStatus.READ) & (rows.stratum >= 0)].sum()
        decoded = reported.decoded[reported.run_year.isin(self._years)].sum()
        if rows.empty or read < (1 - NOTABLE) * decoded:
            yield (
                f"The recovery files hold {fish(read)} of the {fish(decoded)} tags that the "
                "catch/sample files report. "
                if decoded
                else "There are no recoveries. "
            ) + "Download all those of these places, or hatchery fish will count as natural."
        unknown = [stratum for stratum, counts in self._counted if counts.sampled is None]
        if lacking := [s for s in unknown if math.isnan(s.total) and not s.tags_only]:
            yield (
                f"There is no total for {_places(lacking, years=True)}. Their fish are unknown, "
                "not 0; give them with --escapement or --catch."
            )
        if lacking := [s for s in unknown if s.tags_only or not math.isnan(s.total)]:
            yield (
                f"There is no sample of known size for {_places(lacking, years=True)}. Add a "
                "catch/sample file, or fill blank estimates with --estimates."
            )
        if not any(stratum.kind is Kind.OCEAN for stratum, _ in self._counted):
            yield "Nothing was sampled at sea, so production will leave out any ocean catch."

    def files(self) -> Mapping[str, Content]:
        return {f"{name}.csv": getattr(self, name) for name in _COLUMNS} | {COVERAGE: self.coverage}

    def report(self) -> str:
        from salmonsim.field_data.rmis.report.coverage import coverage_section
        from salmonsim.report.page import Section, page

        sections = [
            Section("What is missing", self.missing),
            Section("What had to be assumed", self.assumptions),
            coverage_section(self.reporting, COVERAGE),
        ]
        subtitle = "Made from agency files, for salmonsim estimate"
        return page("Sample folder", subtitle, self.answer, sections, self.warnings)


def _table(name: str, rows: Iterable[tuple[Any, ...]]) -> pd.DataFrame:
    table = pd.DataFrame(list(rows), columns=_COLUMNS[name])
    counts = [column for column in ("sampled", "clipped_untagged") if column in table]
    return table.astype(
        dict.fromkeys(counts, "Int64") | dict.fromkeys(table.filter(["group"]), str)
    )


def _places(strata: Sequence[Stratum], years: bool = False) -> str:
    """Name some strata's places, first those of the natural stocks and then the largest."""
    found: dict[str, set[int]] = defaultdict(set)
    for stratum in sorted(strata, key=lambda own: (own.watershed in ("", ASIDE), -len(own.rows))):
        found[stratum.place].add(stratum.year)
    names = [f"{place} ({spans(sorted(own))})" if years else place for place, own in found.items()]
    more = [counted(len(names) - _NAMED, "other place")] * (len(names) > _NAMED)
    return joined([*names[:_NAMED], *more])
