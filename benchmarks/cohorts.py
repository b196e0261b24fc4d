"""`salmonsim cohorts`: its speed, its checks for the validation page, and the files made with it.

Usage: python -m benchmarks.cohorts [speed] [shares] [published] [loop] [forecast] [today] [example]
All but `loop` and `example` need the agencies' files, in ../shared/data.
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import salmonsim
from benchmarks import hatchery_shares
from benchmarks.expand import run
from benchmarks.measure import peak_gigabytes, run_parts, seconds, show
from benchmarks.pages import record, table
from salmonsim.core.draws import Streams
from salmonsim.field_data.cohorts.calibration.file import HEADING, Calibration
from salmonsim.field_data.cohorts.simulated import rmis_files
from salmonsim.files.output import write_csv
from salmonsim.files.yaml_text import write_yaml
from salmonsim.report.words import percent
from salmonsim.runs.simulate import observe
from salmonsim.sampling.observations import Kind

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"
PAGE = "background/validation.md"
THREE = ("COLEMAN NFH", "FEATHER R HATCHERY", "NIMBUS FISH HATCHERY")
FIVE = (*THREE, "MOK R FISH INS", "MERCED R FISH FACIL")
NAMES = {
    **{"early_survival": "Early survival", "maturation": "Maturation"},
    **{"impact_rate": "Impact rate", "ocean_abundance": "Ocean abundance"},
}


def valley(data: Path) -> list[Path]:
    folder = data / "rmis" / "central-valley-2008-2021"
    return [folder / "releases.csv.gz", folder / "recoveries.csv.gz"]


def speed() -> None:
    if not DATA.is_dir():
        print(f"cohorts is not timed, since {DATA} is absent", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as out:
        shared = [*map(str, valley(DATA)), "--out", out, "--overwrite"]
        ours = ["cohorts", *shared, "--ocean", str(DATA / "ocean")]
        floor = seconds(lambda: run(["expand", *shared]))
        what = "545,000 real recoveries, with intervals"
        show(f"{what}: cohorts over expand", seconds(lambda: run(ours)) / floor, "at most 3")
        show(f"{what}: peak GB", peak_gigabytes(["-m", "salmonsim", *ours]), "under 1")


def against_published(data: Path) -> pd.DataFrame:
    """Give E. Chen's figures with our `estimate`, and whether the two are `close`."""
    fall = salmonsim.cohorts(*valley(data), ocean=data / "ocean", run="fall", hatchery=THREE)
    butte = [data / "rmis" / "butte-spring" / f"{n}.csv" for n in ("releases", "recoveries")]
    spring = salmonsim.cohorts(*butte, ocean=data / "ocean").cohorts.query("stock == 'All'")
    ours = pd.concat([fall.cohorts.replace({"All": "all"}), spring.assign(stock="Butte")])
    theirs = pd.read_csv(Path(__file__).parent / "published" / "cohorts.csv")
    rows = theirs.drop(columns=["lower", "upper"]).merge(ours, how="left")
    allowed = np.where(rows.quantity == "early_survival", rows.value / 10, 0.03)
    return rows.assign(close=(rows.estimate - rows.value).abs() <= allowed)


def published() -> None:
    rows = against_published(DATA)
    groups = rows.groupby([rows.run.str.capitalize(), rows.quantity.map(NAMES)]).close
    lines = [(*key, len(close), close.sum()) for key, close in groups]
    lines.append(("Both", "All", len(rows), f"{rows.close.sum()} ({rows.close.mean():.0%})"))
    record(PAGE, "cohorts", table(("Run", "Figure", "Published", "Within tolerance"), lines))
    misses = (
        (
            *(r.stock, r.brood_year, NAMES[r.quantity], r.age),
            *(f"{r.value:.3g}", f"{r.estimate:.3g}", f"{r.lower:.3g} to {r.upper:.3g}"),
        )
        for r in rows[~rows.close].itertuples()
    )
    columns = ("Stock", "Brood", "Figure", "Age", "Published", "Ours", "Our interval")
    record(PAGE, "cohorts-misses", table(columns, misses))


def shares() -> None:
    for name, text in zip(("shares", "strays"), hatchery_shares.tables(DATA.parent), strict=True):
        record(PAGE, name, text)


def loop() -> None:
    from tests.field_data.cohorts.two_runs import closed_loop

    with tempfile.TemporaryDirectory() as folder:
        rows = closed_loop(Path(folder), replicates=12, years=24)
    groups = rows.groupby([rows.run.str.capitalize(), rows.quantity.map(NAMES)])
    lines = [
        (
            *key,
            len(own),
            percent(own.estimate.sum() / own.truth.sum() - 1, signed=True),
            f"{own.covered.mean():.0%}",
        )
        for key, own in groups
    ]
    lines.append(("Both", "All", len(rows), "", f"{rows.covered.mean():.0%}"))
    columns = ("Run", "Figure", "Estimates", "Bias", "Intervals that hold the truth")
    record(PAGE, "cohorts-loop", table(columns, lines))


@cache
def calibration(data: Path, brood_years: str) -> Calibration:
    chosen = {"run": "fall", "hatchery": FIVE, "brood_years": brood_years}
    found = salmonsim.cohorts(
        *valley(data), ocean=data / "ocean", calibrate="central-valley", **chosen
    )
    return found.calibration


def _simulated_shares(early: Calibration) -> Iterator[tuple[tuple[str, str, object], np.ndarray]]:
    """Sample one brood many times over, and yield its shares by hatchery, kind and age or site."""
    scenario = salmonsim.load(early.data, {"years": 4, "cfm_rate": "25%"})
    fish: Counter = Counter()
    seen = observe(scenario, Streams(seed=1, size=1000))
    records = {(r.stock, r.release): r for r in seen.releases if r.brood_year == -1}
    for year, strata in seen.years.items():
        for stratum in (s for s in strata if s.sample and s.kind in (Kind.SPAWNING, Kind.HATCHERY)):
            for tag, count in stratum.sample.tags.items():
                if tag.brood_year == -1:
                    own = records[tag.stock, tag.release]
                    each = 1 + own.remainder / sum(own.tagged.values())
                    stray = stratum.watershed != seen.hatcheries[tag.stock]
                    fish[tag.stock, tag.release, year + 1, stray] += (
                        count * stratum.expansion * each
                    )
    rows = pd.DataFrame(list(fish.values()), pd.MultiIndex.from_tuples(fish))
    for stock, own in rows.groupby(level=0):
        yield from (((stock, *key), share) for key, share in _shares(own.droplevel(0)))


def _shares(fish: pd.DataFrame) -> Iterator[tuple[tuple[str, object], np.ndarray]]:
    """Give the shares of an escapement whose rows are indexed by site, age and straying."""
    site, age, stray = (fish.index.get_level_values(level) for level in range(3))
    for own in (2, 3, 4):
        yield ("age", own), (fish[age == own].sum() / fish.sum()).to_numpy()
    yield ("stray", None), (fish[stray].sum() / fish.sum()).to_numpy()
    for own in site.unique():
        yield (
            ("site", own),
            (fish[stray & (site == own)].sum() / fish[site == own].sum()).to_numpy(),
        )


def out_of_sample(data: Path) -> pd.DataFrame:
    """Hold the broods of 2012 to 2016 to a scenario that was calibrated on earlier ones."""
    early, late = (calibration(data, years) for years in ("2003-2011", "2012-2016"))
    ranges = {key: np.nanquantile(own, (0.05, 0.95)) for key, own in _simulated_shares(early)}
    rows = []
    for stock, own in late.placing.stocks.items():
        escaped = own.stock.found.loc[own.escaped().index]
        watershed = late.placing.watersheds_of(escaped)
        escaped = escaped.assign(stray=watershed != late.placing.home(own))[watershed.notna()]
        for year, brood in escaped.groupby("brood_year"):
            fish = brood.groupby(["site", "age", "stray"])[["fish"]].sum()
            for key, (share,) in _shares(fish):
                if (stock, *key) in ranges:
                    rows.append((stock, year, *key, share, *ranges[stock, *key]))
    found = pd.DataFrame(rows, columns=["stock", "brood", "kind", "of", "share", "lower", "upper"])
    return found.assign(within=found.share.between(found.lower, found.upper))


def forecast() -> None:
    rows = out_of_sample(DATA)
    parts = {
        **{f"Share of the escapement at age {a}": rows[rows.of == a] for a in (2, 3, 4)},
        "All three ages": rows[rows.kind == "age"],
        "Stray share of a hatchery": rows[rows.kind == "stray"],
        "Stray share of a release site": rows[rows.kind == "site"],
    }
    lines = (
        (
            *(name, len(own), f"{own.within.sum()} ({own.within.mean():.0%})"),
            *((own.share < own.lower).sum(), (own.share > own.upper).sum()),
        )
        for name, own in parts.items()
    )
    columns = ("Figure", "Cases", "Within the simulated nine in ten", "Below", "Above")
    record(PAGE, "cohorts-forecast", table(columns, lines))


_TODAY = """\
# Source: coded-wire-tag releases and recoveries of run years 2008 to 2021, from the Regional Mark
# Information System of the Pacific States Marine Fisheries Commission, as kept in
# nwfsc-cb/rmis-data. Size limits and lengths are those of E. Chen's cohort reconstructions.
# Method: salmonsim cohorts --run fall --brood-years 2008-2016 --calibrate central-valley, for the
# five large hatcheries, with a quarter of the fish marked. The manual's validation page tests it.
# Battle Creek's spawners have next to no tag estimates, so Coleman's survival is too low by the
# fish that spawned there, and its intake is still that of 2004.
"""


def today_text(data: Path) -> str:
    about = {
        "name": "Central Valley today",
        "description": "California's five fall Chinook hatcheries as the tags of broods 2008 to "
        "2016 show them, by release site. The natural stocks keep their sizes of 2004.",
        "parameters": {"cfm_rate": "25%"},
    }
    own = calibration(data, "2008-2016").data
    first = {key: own[key] for key in ("format", "extend")} | about
    return _TODAY + HEADING + write_yaml(first | own | about)


def today() -> None:
    path = ROOT / "scenarios" / "central-valley-today.yaml"
    path.write_text(today_text(DATA), encoding="utf-8", newline="\n")


def example() -> None:
    """Write the invented files of the guide. The hatchery has not yet reported its last year."""
    scenario = salmonsim.load(Path(__file__).parent / "example-tags.yaml")
    files = rmis_files(scenario, observe(scenario, Streams(seed=1)))
    for name, year in (("recoveries.csv", "run_year"), ("catch_sample.csv", "catch_year")):
        files[name] = files[name].query(f"not ({year} == 2021 and fishery == 50)")
    releases = files["releases.csv"]
    releases["release_location_code"] = np.where(
        releases.release_location_name == "Bay net pens", "6MBAY", releases.hatchery_location_code
    )
    files["recoveries.csv"] = files["recoveries.csv"].round(2)
    rivers = scenario.network.watersheds
    files["places.csv"] = pd.DataFrame({"location": rivers, "watershed": rivers})
    for name, own in files.items():
        write_csv(own, ROOT / "scenarios" / "example-tags" / name)


if __name__ == "__main__":
    run_parts(speed, shares, published, loop, forecast, today, example)
