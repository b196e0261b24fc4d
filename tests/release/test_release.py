"""The two promises: programs written against a release work, and its files open."""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from salmonsim.app.document import Document
from tests.release import interface
from tests.release.interface import BROWSER_STORES, RELEASES

#: The jobs and programs of each release that are left to the slow tests.
SLOW = {
    "3eeb3df": {"program", "optimize", "power", "sustainability"},
    "3ba1c1e": {"analyses", *interface.JOBS["3ba1c1e"]},
}

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def case(release, name):
    marks = [pytest.mark.slow] if name in SLOW[release.name] else []
    return pytest.param(release, name, marks=marks, id=f"{release.name}-{name}")


def record_of(release):
    return json.loads((release / "interface.json").read_text(encoding="utf-8"))


def programs_of(release):
    """Name the programs, each of which has what it printed beside it."""
    return [file.stem for file in sorted(release.glob("*.py")) if file.with_suffix(".txt").exists()]


@pytest.fixture
def stored(cli, release):
    shutil.copytree(release, Path(), dirs_exist_ok=True)


@each_release
def test_every_command_and_option_remains(release):
    today = interface.options()
    for name, released in record_of(release)["options"].items():
        assert today[name]["arguments"] == released["arguments"]
        assert set(released["flags"]) <= set(today[name]["flags"]), name


@each_release
def test_every_stored_scenario_study_and_workbook_is_valid(release, cli):
    for file in (*release.rglob("*.yaml"), release / "workbook.xlsx"):
        done = cli("check", file)
        assert done.status == 0, done.err


@pytest.mark.parametrize(
    ("release", "job"),
    [case(release, job) for release in RELEASES for job in record_of(release)["files"]],
)
def test_stored_files_run_and_every_result_column_remains(release, job, cli, stored):
    done = cli(*shlex.split(interface.JOBS[release.name][job]), "--out", "out")
    assert done.status == 0, done.err
    today = interface.columns("out")
    for file, released in record_of(release)["files"][job].items():
        assert [column for column in today[file] if column in released] == released or (
            file.endswith(".nc") and set(released) <= set(today[file])
        ), file


@each_release
def test_a_stored_sample_folder_gives_the_estimates_that_it_gave(cli, stored):
    assert cli("estimate", "samples", "--draws", "20", "--out", "out").status == 0
    keys = ["estimator", "year", "stock", "quantity"]
    then, now = (pd.read_csv(f, index_col=keys) for f in ("estimates.csv", "out/estimates.csv"))
    assert list(now.estimate[then.index]) == pytest.approx(list(then.estimate), nan_ok=True)


@pytest.mark.parametrize("store", BROWSER_STORES, ids=lambda store: store.parent.name)
def test_every_scenario_that_a_browser_kept_is_valid(store):
    work = interface.stored_work(store)
    for text in (work["text"], work["baseline"], *work["past"], *work["future"]):
        document = Document.of(text)
        assert document.scenario is not None, document.problems


@pytest.mark.parametrize(
    ("release", "program"),
    [case(release, program) for release in RELEASES for program in programs_of(release)],
)
def test_a_released_program_and_plug_in_give_the_same_answers(release, program, tmp_path):
    command = [sys.executable, release / f"{program}.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout == (release / f"{program}.txt").read_text(encoding="utf-8")
