"""`salmonsim.cohorts`: survival, maturation and ocean impacts, rebuilt from coded-wire tags."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

import pandas as pd

from salmonsim.core.draws import Streams
from salmonsim.core.errors import InputError, Problem, listing, quote, refuse, unknown
from salmonsim.core.options import parsed, streams_of
from salmonsim.core.values import parse_ages, whole_number
from salmonsim.field_data.cohorts import words
from salmonsim.field_data.cohorts.broods import COLUMNS, Brood, broods_of
from salmonsim.field_data.cohorts.calibration.file import Calibration
from salmonsim.field_data.cohorts.holes import Reporting
from salmonsim.field_data.cohorts.method import USUAL_SURVIVAL
from salmonsim.field_data.cohorts.ocean import Ocean
from salmonsim.field_data.cohorts.tags import OLDEST, Stock, Tags
from salmonsim.field_data.options import Paths, survival_of
from salmonsim.field_data.rmis.codes import FIRST_YEAR, LAST_YEAR, location_code, run_name
from salmonsim.field_data.rmis.coverage import Coverage
from salmonsim.field_data.rmis.reading import read_rmis
from salmonsim.field_data.rmis.report.words import file_cautions
from salmonsim.files.bundled import find
from salmonsim.files.output import Content, Findings
from salmonsim.report.page import Table
from salmonsim.scenario.file import load

_DRAWS = 1000


@dataclass(frozen=True, eq=False)
class Cohorts(Findings):
    """What `cohorts` found."""

    #: The table of cohorts.csv.
    cohorts: pd.DataFrame
    #: The chosen broods of each stock.
    broods: Mapping[Stock, Sequence[Brood]]
    coverage: Coverage
    calibration: Calibration | None
    warnings: list[str]
    #: What the report's account of the method says of these files.
    remarks: list[str]

    @property
    def calibrated(self) -> str | None:
        """The text of calibrated.yaml, if it was asked for."""
        return self.calibration.text if self.calibration else None

    @cached_property
    def answer(self) -> list[str]:
        return words.answer(self.cohorts, self.calibration)

    @cached_property
    def summary(self) -> Table:
        return words.summary(self.cohorts, self.broods)

    def files(self) -> Mapping[str, Content]:
        return {
            "cohorts.csv": self.cohorts,
            "coverage.csv": self.coverage.table,
            "calibrated.yaml": self.calibrated,
        }

    def report(self) -> str:
        from salmonsim.field_data.cohorts.report import cohorts_report

        return cohorts_report(self)


def cohorts(
    releases: str | Path,
    recoveries: Paths,
    *,
    ocean: str | Path | None = None,
    run: str | None = None,
    hatchery: str | Iterable[str] | None = None,
    brood_years: object = None,
    calibrate: str | Path | None = None,
    places: str | Path | None = None,
    estimates: str | Path | None = None,
    tags: str = "all",
    ages: object = None,
    leaves_in: object = None,
    assumed_survival: object = None,
    draws: object = None,
    seed: object = None,
) -> Cohorts:
    """Rebuild each tagged brood month by month, and if asked, calibrate a scenario with them."""
    streams = streams_of(seed, draws, _DRAWS)
    years = parsed("--brood-years", brood_years, _parse_years, range(FIRST_YEAR, LAST_YEAR + 1))
    span = parsed("--ages", ages, _parse_ages, range(2, 6))
    leaves = parsed("--leaves-in", leaves_in, whole_number(1, 12), None)
    survival = USUAL_SURVIVAL | ({} if assumed_survival is None else survival_of(assumed_survival))
    base = None if calibrate is None else load(calibrate)
    tables = Ocean.read(None if ocean is None else find(ocean, folder=True))
    expansion = read_rmis(
        releases, recoveries, tags=tags, places=places, estimates=estimates, detail=True
    )
    groups = _chosen(expansion.releases, run, hatchery)
    sorting = Tags(expansion, tables, span, survival, leaves)
    coverage = Coverage(expansion)
    broods = _broods(sorting.stocks(groups), coverage, years)
    warnings = [
        *file_cautions(expansion),
        *tables.notes,
        *words.cautions(groups[groups.brood_year.isin(years)], leaves),
        *sorting.warnings,
    ]
    calibration = None
    if base and calibrate:
        calibration = Calibration.of(calibrate, base, broods)
        warnings += calibration.placing.warnings
    return Cohorts(
        _table(broods, streams), broods, coverage, calibration, warnings, sorting.remarks
    )


def _parse_years(value: object) -> range:
    if isinstance(value, range):
        return value
    first, dash, last = str(value).partition("-")
    try:
        ends = [whole_number(FIRST_YEAR, LAST_YEAR)(end.strip()) for end in (first, last or first)]
    except ValueError:
        ends = []
    if not ends or ends[0] > ends[1] or (dash and not last):
        raise ValueError(f"{quote(value)} is not a year, or a range of years such as 2008-2015")
    return range(ends[0], ends[1] + 1)


def _parse_ages(value: object) -> range:
    ages = value if isinstance(value, range) else parse_ages(value)
    if len(ages) < 2 or ages[0] < 1 or ages[-1] > OLDEST:
        raise ValueError(f"needs at least two ages from 1 to {OLDEST}, such as 2-5")
    return ages


def _chosen(
    releases: pd.DataFrame, run: str | None, hatchery: str | Iterable[str] | None
) -> pd.DataFrame:
    """Keep the groups of one run and of some hatcheries, each named in full or by its code."""
    problems = []
    if run is not None:
        runs = sorted(set(releases.run) - {""})
        if run_name(str(run)) not in runs:
            raise InputError(Problem(unknown("run", run, runs), place="--run"))
        releases = releases[releases.run == run_name(str(run))]
    names = [hatchery] if isinstance(hatchery, str) else list(hatchery or ())
    known = [releases.hatchery.map(location_code), releases.hatchery_code]
    wanted = pd.Series(not names, releases.index)
    for name in names:
        own = (known[0] == location_code(name)) | (known[1] == (location_code(name) or None))
        # Hatcheries of one name are told apart by their codes, in brackets.
        own |= known[0].str.startswith(f"{location_code(name)} (")
        if not own.any():
            what = "hatchery" if run is None else f"hatchery of the {run_name(str(run))} run"
            problems.append(
                Problem(unknown(what, name, set(releases.hatchery)), place="--hatchery")
            )
        wanted |= own
    refuse(problems)
    return releases[wanted]


def _run_of(own: Stock | Brood) -> tuple[str, str]:
    return own.species, own.run


def _broods(stocks: Sequence[Stock], coverage: Coverage, years: range) -> dict[Stock, list[Brood]]:
    """Rebuild all broods, since each helps to judge the others' holes, and keep those wanted."""
    if not stocks:
        raise InputError(
            "no adult recovery belongs to a clipped and tagged group of the chosen stocks; "
            "are the release and recovery files from the same region and years?"
        )
    found: dict[Stock, list[Brood]] = {}
    for (_, run), own in groupby(stocks, _run_of):
        found |= broods_of(list(own), Reporting(coverage, run))
    kept = {stock: [b for b in own if b.year in years] for stock, own in found.items()}
    if not any(kept.values()):
        seen = sorted({str(brood.year) for own in found.values() for brood in own})
        why = f"the chosen stocks have no such brood; choose from: {listing(seen)}"
        raise InputError(Problem(why, place="--brood-years"))
    return {stock: own for stock, own in kept.items() if own}


def _table(broods: Mapping[Stock, Sequence[Brood]], streams: Streams) -> pd.DataFrame:
    rows: list[Any] = []
    for _, stocks in groupby(broods, _run_of):
        own = [brood for stock in stocks for brood in broods[stock]]
        years = sorted({brood.year for brood in own})
        pooled = [Brood.pooled([brood for brood in own if brood.year == year]) for year in years]
        for brood in (*own, *pooled):
            rows += brood.rows(streams.named(brood.stock, *_run_of(brood), brood.year))
    return pd.DataFrame(rows, columns=COLUMNS)
