from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmonsim
from benchmarks import intervals
from salmonsim.core.draws import Streams
from salmonsim.estimators.moments import Moments
from salmonsim.field_data.samples.estimates import Bootstrap, YearEstimates
from salmonsim.field_data.samples.folder import read_samples
from salmonsim.files.bundled import bundled
from salmonsim.files.sheets import write_sheets

KEYS = ["estimator", "year", "stock", "quantity"]
SMALL = {
    "stocks": "stock,origin,watershed,surrogate\nH,hatchery,River,\nRiver,natural,,H\n",
    "releases": "stock,brood_year,group,tag_code,released,clipped\n"
    "H,2020,cfm,060474,250000,yes\nH,2020,remainder,,750000,no\n",
    "strata": "year,stratum,kind,watershed,total,se,sampled,clipped_untagged\n"
    "2023,Carcasses,spawning,River,2000,0,400,0\n",
    "recoveries": "year,stratum,tag_code,count\n2023,carcasses,60474,50\n",
}


ORIGINS = ("otoliths=true", "parentage_tag_rate=90%", "genotyping_rate=50%")
slow = partial(pytest.param, marks=pytest.mark.slow)


def folder(**changes):
    Path("data").mkdir(exist_ok=True)
    for name, text in SMALL.items():
        Path(f"data/{name}.csv").write_text(text.replace(*changes.pop(name, ("", ""))))
    for name, text in changes.items():
        Path(f"data/{name}.csv").write_text(text)
    return "data"


def estimates(cli, source, *options):
    done = cli("estimate", source, "--out=out", "--overwrite", "--draws=200", *options)
    assert done.status == 0, done.err
    return pd.read_csv("out/estimates.csv").set_index(KEYS)


def test_fifty_tags_in_four_hundred_fish_are_half_the_river(cli):
    found = estimates(cli, folder(strata=("2000,0", "2000,300"))).loc["moments"].loc[2023]
    variance = 0.8 * (16 / 8 - 0.25) / 400 + 750 * 4 / 2000**2
    assert found.estimate["River", "hatchery_share"] == 0.5
    assert found.se["River", "hatchery_share"] == pytest.approx(np.sqrt(variance))
    goodman = 2000**2 * variance + 0.25 * 300**2 - 300**2 * variance
    assert found.se["H", "escapement"] == pytest.approx(np.sqrt(goodman))
    assert found.estimate["River", "escapement"] == 1000
    assert list(found.method[[("H", "production"), ("River", "production")]]) == [
        "analytic",
        "bootstrap",
    ]


@pytest.mark.parametrize(
    ("scenario", "options"),
    [
        *(("three-rivers", ("--alternative", name)) for name in ("NS1", "NS2", "AS1")),
        slow("three-rivers", ("--alternative=AS2", "--years=7")),
        ("three-rivers", ("--set", "terminal_sampling=0")),
        ("central-valley", tuple(f"--set={setting}" for setting in ORIGINS)),
        slow("selective-river", ()),
        slow("trucked-releases", ()),
        ("coho-basin", ("--years=2",)),
    ],
)
@pytest.mark.slow
def test_an_exported_replicate_gives_its_own_estimates(cli, scenario, options):
    both = ("--estimator=moments", "--estimator=joint")
    assert (
        cli("run", scenario, "--replicates=3", "--export-samples=data", *both, *options).status == 0
    )
    simulated = pd.read_csv("data/truth.csv").set_index(KEYS).estimate
    found = estimates(cli, "data", *both, "--draws=20").estimate[simulated.index]
    assert simulated.notna().any()
    assert "simulated,yes" in Path("data/settings.csv").read_text()
    np.testing.assert_allclose(found, simulated, rtol=1e-9, atol=1e-6)


def test_analytic_and_bootstrap_errors_agree():
    observations = read_samples(bundled()["example-samples"]).observations
    found = YearEstimates(Moments(), Bootstrap(observations, Streams(size=20_000)), 2024)
    rows = [row for row in found.rows() if row.get("method") == "analytic"]
    assert len(rows) > 15
    for row in rows:
        drawn = found.draws((row["stock"], row["quantity"])).std()
        assert drawn == pytest.approx(row["se"], rel=0.03)


@pytest.mark.slow
def test_doubt_about_the_assumed_survival_widens_the_loss(cli):
    cli(
        "run",
        "three-rivers",
        "--replicates=1",
        "--alternative=AS1",
        "--years=7",
        "--export-samples=data",
    )
    key, errors = ("moments", 4, "All natural", "escapement_loss"), []
    settings = Path("data/settings.csv").read_text()
    for cv in ("0", "40%"):
        Path("data/settings.csv").write_text(f"{settings}moments.survival_cv,{cv}\n")
        errors.append(estimates(cli, "data").se[key])
    assert errors[1] > 1.3 * errors[0] > 0


def test_a_workbook_and_a_catch_split_by_port_read_like_the_folder(cli):
    whole = estimates(cli, "example-samples").estimate
    tables = {p.stem: pd.read_csv(p, dtype=str) for p in bundled()["example-samples"].glob("*.csv")}
    strata = tables["strata"]
    idle = strata[strata.kind == "ocean"].head(1).assign(stratum="Port", total=0, se=0, sampled=0)
    tables["strata"] = pd.concat([strata, idle.assign(clipped_untagged=0)])
    write_sheets(
        Path("book.xlsx"), {n: [list(t), *t.to_numpy().tolist()] for n, t in tables.items()}
    )
    pd.testing.assert_series_equal(estimates(cli, "book.xlsx").estimate, whole)
    twice = ("2023,", "2023,Upper,spawning,River,1000,0,100,0\n2023,")
    found = estimates(cli, folder(strata=twice)).loc["moments"].loc[2023].estimate
    assert (found["River", "escapement"], found["River", "hatchery_share"]) == pytest.approx(
        (2000, 1 / 3)
    )


def test_negative_and_unsurveyed_stocks_are_named(cli):
    source = folder(
        recoveries=(",50", ",120"), stocks=("River,natural", "<Creek>,natural,,H\nRiver,natural")
    )
    found = estimates(cli, source).loc["moments"].loc[2023].xs("production", level="quantity")
    assert (found.estimate["River"], found.negative["River"]) == (0, True)
    assert np.isnan(found.estimate["<Creek>"])
    assert found.note["<Creek>"] == "not estimable: no survey of <Creek> spawning grounds"
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "River: a negative part was raised to 0" in report
    assert "<Creek>" not in report


def test_all_mistakes_are_reported_with_their_rows_and_nothing_is_written(cli):
    source = folder(
        strata=("2000,0,400,0\n", "300,0,400,0\n2023,Rack,hatchery,River,90,0,9,0\n"),
        recoveries=(",50\n", ",50\n2023,Rack,060474,10\n2023,Rack,999999,1\n2023,Weir,060474,1\n"),
        ages="year,stratum,age,count\n2023,Carcasses,3,351\n",
        settings="setting,value\nformat,2\njoint.other_stocks,some\n",
    )
    done = cli("estimate", source, "--out=out")
    assert (done.status, Path("out").exists()) == (2, False)
    for expected in (
        "strata.csv, row 2, column sampled: the sample of 400 is larger than its total, 300",
        "strata.csv, row 2, column sampled: 351 fish were aged, but only 350",
        "strata.csv, row 3, column sampled: there are more tags (10) than fish sampled (9)",
        "recoveries.csv, row 4, column tag_code: unknown tag code '999999'",
        "recoveries.csv, row 5, column stratum: unknown stratum 'Weir'",
        "settings.csv, row 2: format 2 needs a newer salmonsim",
        "settings.csv, row 3: joint > other_stocks: expected none",
    ):
        assert expected in done.err


def test_a_missing_column_does_not_hide_the_mistakes_in_other_tables(cli):
    done = cli("estimate", folder(recoveries=("tag_code", "wire"), strata=("2000,", "300,")))
    assert "recoveries.csv, row 1" in done.err
    assert "tag_code" in done.err
    assert "larger than its total" in done.err


@pytest.mark.slow
@pytest.mark.parametrize(
    "variant",
    [
        {"extend": "central-valley", "parameters": {"scale_misreading": False}},
        {"extend": "three-rivers"},
    ],
    ids=lambda variant: variant["extend"],
)
def test_intervals_cover_the_truth_nine_times_in_ten(variant):
    found = intervals.coverage(variant, years=1000, draws=1000)
    large = found[found.truth > 5000]
    assert len(large) >= 8
    assert large.moments.between(0.85, 0.95).all(), large


@pytest.mark.slow
@pytest.mark.parametrize("case", ["parentage", "three-rivers"])
def test_both_estimators_intervals_hold_for_small_stocks_too(case):
    found = intervals.coverage(intervals.CASES[case], years=400, draws=200)[["moments", "joint"]]
    assert len(found) >= 8
    assert found.mean().between(0.85, 0.95).all(), found
    # No one stock may be shown to fall below 85%.
    assert (found >= 0.85 - 3 * np.sqrt(0.85 * 0.15 / 400)).all(axis=None), found


def test_no_bootstrap_draw_divides_by_a_fraction_of_a_tag(cli):
    row = estimates(cli, "example-samples", "--draws=2000").xs("production", level="quantity")
    # With such draws, one stock's error was five times what its interval implied.
    assert ((row.se / (row.upper - row.lower) * 2 * 1.645).between(0.8, 1.25)).all()


def test_the_python_function_saves_what_the_command_writes(cli):
    written = estimates(cli, "example-samples")
    found = salmonsim.estimate("example-samples", draws=200)
    assert list(found.estimates.estimate) == pytest.approx(list(written.estimate))
    salmonsim.save(found, "saved")
    assert Path("saved/estimates.csv").read_bytes() == Path("out/estimates.csv").read_bytes()
    assert Path("saved/report.html").exists()
