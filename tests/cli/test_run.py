import json
import subprocess
import sys

import jsonschema
import pandas as pd
import pytest

import salmonsim
from salmonsim.files import output
from salmonsim.files.bundled import bundled
from salmonsim.scenario.file import is_study, read_source

HEADER = (
    "estimator,stock,origin,quantity,true_mean,estimate_mean,mee,rmee,mae_mean,mae_median,mae_sd,"
    "mae_min,mae_max,risk,negative_share,under_share"
)
SCENARIOS = [
    name for name, path in bundled().items() if path.is_file() and not is_study(read_source(path))
]
QUICK = ("run", "three-rivers", "--replicates", 5)


@pytest.mark.parametrize("alternative", ["NS1", "NS2", "AS1", "AS2"])
def test_the_main_job_runs_under_each_alternative(alternative, cli, tmp_path):
    done = cli("run", "central-valley", "--alternative", alternative, "--replicates", 20)
    assert done.status == 0
    assert "All natural" in done.out
    folder = tmp_path / "central-valley-results"
    assert {path.name for path in folder.glob("[!.]*")} == {
        *("summary.csv", "by_stock.csv", "by_fishery.csv", "objectives.csv"),
        "results.nc",
        "report.html",
    }
    summary = pd.read_csv(folder / "summary.csv")
    assert ",".join(summary.columns).startswith(HEADER)
    production = summary[summary.quantity == "production"]
    assert production.origin.value_counts().to_dict() == {"natural": 13, "hatchery": 5, "total": 3}
    assert production.mae_mean.notna().all()


def test_the_first_run_leads_with_the_fish_and_warns_of_nothing(cli, tmp_path):
    done = cli("run", "central-valley", "--replicates", 200, "--out", "out")
    assert (done.status, done.err) == (0, "")
    order = ["Fishing lands", "Who caught what", "Each stock", "estimated by moments", "RISK:"]
    assert [done.out.index(text) for text in order] == sorted(map(done.out.index, order))
    total = [line for line in done.out.splitlines() if line.startswith("All natural")][-1]
    assert total.split()[-1] == "-"
    html = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert html.index("<h2>Notes") < html.index("scales are read without error")


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_bundled_scenario_is_listed_checks_cleanly_and_runs(name, cli):
    assert name in cli("list").out
    checked = cli("check", name)
    assert (checked.status, checked.err) == (0, "")
    summary = salmonsim.run(name, replicates=3, years=1).summary
    assert summary.true_mean.max() > 0


def test_the_schema_takes_every_bundled_scenario_and_no_misspelt_key(cli):
    from ruamel.yaml import YAML

    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    for name in SCENARIOS:
        validator.validate(json.loads(json.dumps(YAML(typ="safe").load(bundled()[name]))))
    assert not validator.is_valid({"format": 1, "fisheries": {"Troll": {"seasons": "May 1"}}})


def test_earlier_results_are_never_overwritten_unasked(cli, tmp_path):
    cli(*QUICK)
    summary = tmp_path / "three-rivers-results/summary.csv"
    summary.write_text("mine")
    assert "three-rivers-results-2" in cli(*QUICK).out
    assert cli(*QUICK, "--out", summary.parent).status == 2
    assert summary.read_text() == "mine"
    assert cli(*QUICK, "--out", summary.parent, "--overwrite").status == 0
    assert summary.read_text().startswith("estimator,")


def test_a_full_disk_leaves_no_partial_results(cli, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(output, "write_netcdf", fail)
    done = cli(*QUICK)
    assert done.status == 1
    assert "No space left" in done.err
    assert not any(tmp_path.iterdir())


def test_init_gives_a_copy_that_checks_and_will_not_replace_edits(cli, tmp_path):
    assert cli("init", "three-rivers").status == 0
    assert cli("check", "three-rivers.yaml").status == 0
    (tmp_path / "three-rivers.yaml").write_text("mine")
    assert cli("init", "three-rivers").status == 2
    assert (tmp_path / "three-rivers.yaml").read_text() == "mine"


def test_a_fishery_that_no_fish_can_meet_draws_a_warning(cli, tmp_path):
    late = "fisheries:\n  Mainstem fishery: {season: Mar 1 - Apr 30}"
    (tmp_path / "late.yaml").write_text(f"format: 1\nextend: three-rivers\n{late}")
    done = cli("check", "late.yaml")
    assert done.status == 0
    assert "line 4: fisheries > Mainstem fishery: no fish can ever meet" in done.err


@pytest.mark.parametrize("arguments", [["--help"], ["check", "central-valley"]])
def test_help_and_check_import_no_heavy_library(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "salmonsim", *arguments]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    names = {line.split("|")[-1].strip() for line in imports.splitlines()}
    assert "typer" in names
    assert not names & {"pandas", "xarray", "scipy", "matplotlib"}
