from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmonsim
from salmonsim.assessment.doubling.detection import held_at_baseline
from salmonsim.assessment.doubling.production_file import read_production
from salmonsim.assessment.doubling.series import BASELINE

YEARS = range(1986, 1998)
ROWS = [f"{year},{(100 if year < 1992 else 400) + year % 5 * 3}" for year in YEARS]


def table(rows=ROWS, header="year,production"):
    Path("in.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return "in.csv"


def doubling(cli, *arguments):
    done = cli("doubling", *arguments, "--out=out", "--overwrite")
    assert done.status == 0, done.err
    return pd.read_csv("out/doubling.csv").set_index(["series", "method"]), done


def test_each_stream_gets_a_verdict_and_its_name_stays_text(cli):
    rows = [f"{row},=<b>Up</b>" for row in ROWS]
    rows += [f"{year},{100 + year % 3},Flat" for year in YEARS] + ["1990,5,Short"]
    found, done = doubling(cli, table(rows, "year,production,stream"), "--control=flat")
    verdicts = found.xs("state_space", level="method").verdict.to_dict()
    assert verdicts == {"'=<b>Up</b>": "met", "Flat": "not met", "Short": "not assessed"}
    assert found.verdict["'=<b>Up</b>", "control_state_space"] == "met"
    assert "Short is not assessed: too few years" in done.err
    assert "<b>Up" not in Path("out/report.html").read_text(encoding="utf-8")


def test_a_blank_and_an_absent_year_are_gaps_and_a_zero_is_a_count(cli):
    rows = ["1980,10", "1981,", "1984,20", "1985,0", *ROWS[6:]]
    found, done = doubling(cli, table(rows))
    assert found.loc["in", "bound"][["baseline_mean", "baseline_years"]].tolist() == [10, 3]
    assert "normal scale" in done.err


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (ROWS[4:], [], "too few years: 2 in the baseline, 1967-1991, and 6 after"),
        ([*ROWS, "1990,7"], [], "row 14: year 1990 is repeated from row 6"),
        ([*ROWS, "1999,-4"], [], "row 14, column production: '-4' is below 0"),
        ([f"{year},50" for year in YEARS], [], "constant"),
        ([f"{year},{max(year - 1991, 0)}" for year in YEARS], [], "all zeros"),
        ([*ROWS, "199,5"], [], "is one mistyped?"),
        ([], [], "has no rows"),
        (ROWS, ["--control=Yuba"], "--control: unknown stream 'Yuba'"),
        (ROWS, ["--baseline=then"], "--baseline: expected a range of years"),
        (ROWS, ["--confidence=95"], "95%"),
        (ROWS, ["--prior-sd=4"], "--prior-mean"),
    ],
)
def test_bad_input_names_its_cause(cli, rows, options, message):
    done = cli("doubling", table(rows), *options, "--out=out")
    assert (done.status, Path("out").exists()) == (2, False)
    assert message in done.err


def test_a_misnamed_column_is_not_taken_for_grandtab(cli):
    assert "is it 'prodution'?" in cli("doubling", table(header="year,prodution,other")).err


def test_grandtab_as_other_copies_have_it(tmp_path):
    text = (
        "Winter run, from GrandTab\n\nYEAR,Mill Ck 1/,TOTAL...3,TOTAL...4\n"
        'Nov 1974 - Apr 1975,"1,200",1,\n[1976],,2,5\n1977 *,7,3,6\n\n1/ Counted at the dam.\n'
    )
    (file := tmp_path / "g.csv").write_text(text)
    data = read_production(file)
    assert [s.name for s in data.series] == ["Mill Ck", "TOTAL (column C)", "TOTAL (column D)"]
    assert data.series[0].years.tolist() == [1975, 1976, 1977]
    np.testing.assert_array_equal(data.series[0].production[:, 0], [1200, np.nan, 7])
    assert "from 1976 to 1977, are preliminary" in data.notes[1]


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("sacpas-american-river.csv", "American River"),
        ("fall-butte-feather-yuba-american.csv", "In-River (column J)"),
    ],
)
def test_the_agency_files_give_the_known_means(cli, shared, file, name):
    found, done = doubling(cli, shared / "data/grandtab" / file, "--stream", name)
    means = found.loc[name, "state_space"][["baseline_mean", "after_mean"]]
    assert means.astype(float).round(2).tolist() == [33445.44, 44748.18]
    assert "not natural production" in done.err


@pytest.mark.slow
def test_a_simulation_and_its_exported_estimates_give_the_same_series(cli):
    cli("run", "three-rivers", "--years=8", "--replicates=2", "--out=run", "--export-samples=s")
    cli("estimate", "s", "--draws=20", "--out=e")
    simulated, _ = doubling(cli, "run", "--stream=Watershed 3")
    estimated, _ = doubling(cli, "e/estimates.csv", "--baseline=1-4", "--stream=Watershed 3")
    key = ("Watershed 3", "bound")
    assert simulated.ratio[key] == pytest.approx(estimated.ratio[key])
    assert "hold only 2" in cli("doubling", "run/results.nc", "--replicate=3").err
    Path("cut.nc").write_bytes(Path("run/results.nc").read_bytes()[:999])
    assert "is damaged" in cli("doubling", "cut.nc").err


@pytest.mark.parametrize("name", ["restoration", "restoration-ramp"])
def test_the_unchanged_case_keeps_the_baseline_and_nothing_else_moves(name):
    held = held_at_baseline(salmonsim.load(name), BASELINE)
    flat = salmonsim.load(name, {"restored_capacity": 2_000_000})
    first, second = (salmonsim.run(s, years=32, expected=True).dataset.truth for s in (held, flat))
    assert first.equals(second)


def test_power_finds_a_large_change_and_not_an_absent_one(cli):
    options = ("--replicates=16", "--after=15", "--set=restored_capacity=20000000")
    done = cli("power", "restoration", *options, "--control=Control Creek", "--out=out")
    assert done.status == 0, done.err
    found = pd.read_csv("out/power.csv").set_index(["method", "data", "case"]).doubled_share
    for method in ("state_space", "control_state_space", "bound"):
        assert found[method, "juveniles", "changed"] == 1
        assert found[method, "production", "changed"] > 0.5
        assert found[method, "production", "unchanged"] == 0


@pytest.mark.slow
def test_only_the_state_space_model_keeps_its_rate_of_false_alarms(cli):
    assert cli("power", "restoration", "--set=juvenile_survey=null", "--out=out").status == 0
    found = pd.read_csv("out/power.csv").set_index(["case", "method", "years_after"])
    alarms = found.increased_share["unchanged"]
    most = 0.05 + 3 * (0.05 * 0.95 / 400) ** 0.5
    assert alarms["state_space"].max() < most < alarms["bound", 25]
    assert found.doubled_share["changed", "state_space"].is_monotonic_increasing
    assert set(found.data) == {"production"}


def test_grandtab_may_have_its_years_in_any_column_and_remarks_beside_them(tmp_path):
    (file := tmp_path / "g.csv").write_text("Mill Ck 1/,Year,Remarks\n5,[1976],checked\n7,1977,\n")
    [series] = read_production(file).series
    assert (series.name, series.production.ravel().tolist()) == ("Mill Ck", [5, 7])


@pytest.mark.parametrize("command", ["doubling", "sustainability"])
def test_a_run_with_no_estimates_is_refused_with_the_remedy(cli, command):
    if command == "sustainability":
        pytest.importorskip("numpyro")
    dataset = salmonsim.run("restoration", years=2, expected=True).dataset
    dataset.drop_dims("estimator").to_netcdf("results.nc", engine="h5netcdf")
    done = cli(command, "results.nc")
    assert done.status == 2
    assert "results.nc: holds no estimates" in done.err
