"""`salmonsim.expand`: the fish that RMIS's coded-wire-tag recoveries represent."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from salmonsim.core.errors import InputError, Problem, refuse
from salmonsim.core.options import parsed
from salmonsim.core.tables import nearest
from salmonsim.core.values import parse_ages
from salmonsim.field_data.options import Paths, survival_of
from salmonsim.field_data.rmis.broods import Reconstruction
from salmonsim.field_data.rmis.codes import CAUGHT, ESCAPED, Fate
from salmonsim.field_data.rmis.coverage import Coverage
from salmonsim.field_data.rmis.expansion import Expansion
from salmonsim.field_data.rmis.findings import Expanded
from salmonsim.field_data.rmis.hatchery_share import OF_CATCH, hatchery_shares
from salmonsim.field_data.rmis.reading import Reading
from salmonsim.field_data.rmis.totals import Total, of_strata, read_catch, read_escapement, run_of

_REASONS = 10


def expand(
    releases: str | Path,
    recoveries: Paths,
    *,
    tags: str = "all",
    escapement: str | Path | None = None,
    run: str | None = None,
    catch: str | Path | None = None,
    places: str | Path | None = None,
    estimates: str | Path | None = None,
    broods: bool = False,
    ages: object = None,
    assumed_survival: object = None,
) -> Expanded:
    """Give the fish that the recoveries in one or more RMIS files represent."""
    reconstruct = _reconstructor(broods, ages, assumed_survival)
    surveyed = parsed("--run", run, run_of, "")
    if surveyed and not escapement:
        raise InputError(Problem("needs --escapement", place="--run"))
    reading = Reading()
    expansion = reading.expansion(releases, recoveries, tags, places, estimates)
    escaped = read_escapement(Path(escapement), expansion, reading, surveyed) if escapement else []
    caught = read_catch(Path(catch), expansion, reading) if catch else []
    refuse(reading.problems)
    assert expansion is not None
    coverage, fisheries = Coverage(expansion), _shares(expansion, caught, CAUGHT)
    return Expanded(
        coverage,
        _shares(expansion, escaped, ESCAPED),
        None if fisheries is None else fisheries.rename(columns=OF_CATCH),
        reconstruct(coverage) if broods else None,
    )


def _shares(expansion: Expansion, given: list[Total], fates: Sequence[Fate]) -> pd.DataFrame | None:
    """Use the user's totals, and the catch/sample files for other places and years."""
    taken = {(total.run_year, site) for total in given for site in total.sites}
    sampled = of_strata(expansion, fates)
    totals = [*given, *(t for t in sampled if not taken & {(t.run_year, s) for s in t.sites})]
    return hatchery_shares(expansion, totals) if totals else None


def _reconstructor(
    asked: bool, ages: object, survival: object
) -> Callable[[Coverage], Reconstruction]:
    """Check the options of --broods before any file is read, and give the work that they set."""
    given = {"--ages": ages, "--assumed-survival": survival}
    problems = [Problem("needs --broods", place=o) for o, v in given.items() if v and not asked]
    try:
        span = parsed("--ages", ages, parse_ages, range(2, 6))
    except InputError as error:
        problems += error.problems
    try:
        survival_to = partial(nearest, survival_of(survival))
    except InputError as error:
        problems += error.problems
    refuse(problems)

    def reconstruct(coverage: Coverage) -> Reconstruction:
        rebuilt = Reconstruction.of(coverage, span, survival_to)
        if rebuilt.complete:
            return rebuilt
        reasons = [f"{b.name}, {b.brood_years[0]}: {why}" for b, why in rebuilt.left_out[:_REASONS]]
        none = f"no brood is complete at ages {span[0]} to {span[-1]}; add files, or change --ages"
        raise InputError(Problem(why, place="--broods") for why in (none, *reasons))

    return reconstruct
