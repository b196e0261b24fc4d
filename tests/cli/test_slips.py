"""Slips that would otherwise give a wrong answer in silence, or a message that misleads."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import salmonsim
from salmonsim.assessment.doubling.production_file import read_production
from salmonsim.files.bundled import bundled
from salmonsim.studies.file import read_study


def own(text, name="own.yaml"):
    Path(name).write_text(f"format: 1\nextend: three-rivers\n{text}\n")
    return name


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("parameters: {cfm_rat: 20%}", 0, "line 3: parameters > cfm_rat: changes nothing"),
        ("parameters: {cfm_rate: 0.25%}", 0, "is only 0.25%; was 25% meant?"),
        ("spawner_weights: {9: 2}", 0, "no stock has this age"),
        ("natural_stocks: {Watershed 3: {tagged: 400000}}", 0, "more than its recruits"),
        ("marking: {cfm_rate: {by_year: {2024: 60%, 2025: 5%}}}", 0, "check first_year"),
        ("fisheries: {Ocean Fishery: {rate: 20%}}", 2, "from 'Ocean fishery' only in letter case"),
        ("fisheries: {Ocean fishery: {sampling: 20%}}", 2, "write {rate: 20%}"),
        ("fisheries: {Ocean fishery: {control: {fish: 5}}}", 2, "add type: quota"),
        ("estimators: {joint: {shared_ocean_rates: [[Hatchery 9]]}}", 2, "line 3: estimators"),
    ],
)
def test_check_names_it(cli, text, status, message):
    done = cli("check", own(text))
    assert done.status == status
    assert message in done.err


def test_a_parameter_that_changes_nothing_cannot_be_set_or_crossed(cli):
    assert cli("check", own("marking: {cfm_rate: 10%}")).err == ""
    assert "nowhere uses $cfm_rate" in cli("run", "own.yaml", "--set=cfm_rate=80%").err
    Path("s.yaml").write_text("format: 1\nscenario: own.yaml\nfactors: {cfm_rate: [10%, 50%]}")
    assert "line 3: factors > cfm_rate: changes nothing" in cli("study", "s.yaml").err


def test_null_brings_back_a_default():
    cleared = {"Troll": {"control": None, "gear": None, "sampling": None}}
    fishery = salmonsim.load({"extend": "coho-basin", "fisheries": cleared}).fisheries["Troll"]
    assert (fishery.control.type_name, fishery.gear.type_name) == ("rate", "basic")
    assert fishery.sampling.rate == 0


@pytest.mark.parametrize(
    "change",
    [
        {"fisheries": {"Ocean fishery": {"rate": {"4-5": 1}}}},
        {"life_histories": {"late": {"maturation": {"2-3": 0}}}},
    ],
)
def test_an_age_that_is_caught_but_never_returns_is_named(change):
    results = salmonsim.run(salmonsim.load({"extend": "three-rivers", **change}), expected=True)
    assert any("also returns to the river" in warning for warning in results.warnings)


def test_a_study_calls_neither_noise_a_finding_nor_unpriced_work_free(cli):
    study = "scenario: three-rivers\nfactors: {stealth: [1, 2]}\nprices: {tagging: {per_fish: 1}}"
    Path("s.yaml").write_text(f"format: 1\n{study}")
    out = cli("study", "s.yaml", "--replicates=20", "--workers=1").out
    assert "matters most" not in out
    assert "a year plus unpriced work" in out


def test_two_orders_start_from_the_same_juveniles(cli):
    cli("compare", "lesson-order", "--order=survival,ocean_fishing,maturation", "--out=out")
    found = pd.read_csv("out/comparison.csv", index_col=0)
    assert found.loc["Juveniles"].tolist() == [500_000, 500_000]
    assert found.loc["Escapement"].is_monotonic_decreasing


@pytest.mark.parametrize(
    ("tables", "dropped", "message"),
    [
        (
            ("strata", "recoveries", "ages"),
            "Hatchery 2 return",
            "Hatchery 2 has no hatchery stratum",
        ),
        (("releases",), "remainder", "has a cfm group but no remainder"),
        (("recoveries",), "Ocean in May and June", "were sampled, but no tag is listed"),
        (("strata", "recoveries", "ages"), "spawning,Watershed 3|3 spawning", "It leaves out"),
    ],
)
def test_estimate_names_rows_that_were_left_out(cli, tables, dropped, message):
    cli("init", "example-samples", "--out=in")
    for file in (Path(f"in/{name}.csv") for name in tables):
        lines = pd.Series(file.read_text().splitlines())
        file.write_text("\n".join(lines[~lines.str.contains(dropped)]))
    done = cli("estimate", "in", "--draws=20")
    assert message in done.err + done.out


def test_tables_as_r_writes_them_and_wide_ones_that_are_not_grandtab(tmp_path):
    (file := tmp_path / "r.txt").write_text('"year"\t"production"\n"1"\t1990\t7\n"2"\t1991\t8\n')
    [series] = read_production(file).series
    assert (series.years.tolist(), series.production.ravel().tolist()) == ([1990, 1991], [7, 8])
    file.write_text("year,Mill,Deer\n1990,1,2\n")
    assert "GrandTab" not in read_production(file).notes[0]


def test_a_default_that_a_study_displaces_is_no_slip(cli):
    assert "changes nothing" not in cli("check", "three-rivers-nonselective").err


def test_null_reaches_a_studys_scenario():
    study = read_study("three-rivers-nonselective", {"shaker_mortality": None})
    assert study.cells[0].scenario.parameters["shaker_mortality"] is None


@pytest.mark.parametrize(
    ("command", "example", "table"),
    [("estimate", "example-samples", "misreading"), ("driver-stock", "seak-2011", "confusion")],
)
def test_a_misnamed_table_is_not_passed_over_in_silence(cli, command, example, table):
    shutil.copytree(bundled()[example], "in")
    Path(f"in/{table}s.csv").write_text("a,b\n1,2\n")
    done = cli(command, "in")
    assert done.status == 0, done.err
    [warning] = [line for line in done.err.splitlines() if "was not used" in line]
    assert f"{table}s.csv was not used. If it is the table {table}, name it {table}.csv" in warning
