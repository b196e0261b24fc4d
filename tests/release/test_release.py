"""The two promises: programs written against a release work, and its files open."""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.release import interface

RELEASE = Path(__file__).with_name("3eeb3df")
RECORD = json.loads((RELEASE / "interface.json").read_text(encoding="utf-8"))
SLOW = ("optimize", "power", "sustainability")


@pytest.fixture
def stored(cli):
    shutil.copytree(RELEASE, Path(), dirs_exist_ok=True)


def test_every_command_and_option_remains():
    today = interface.options()
    for name, released in RECORD["options"].items():
        assert today[name]["arguments"] == released["arguments"]
        assert set(released["flags"]) <= set(today[name]["flags"]), name


@pytest.mark.parametrize(
    "job",
    [pytest.param(job, marks=[pytest.mark.slow] * (job in SLOW)) for job in RECORD["files"]],
)
def test_stored_files_run_and_every_result_column_remains(job, cli, stored):
    done = cli(*shlex.split(interface.JOBS[job]), "--out", "out")
    assert done.status == 0, done.err
    today = interface.columns("out")
    for file, released in RECORD["files"][job].items():
        assert [column for column in today[file] if column in released] == released or (
            file.endswith(".nc") and set(released) <= set(today[file])
        ), file


def test_a_stored_sample_folder_gives_the_estimates_that_it_gave(cli, stored):
    assert cli("estimate", "samples", "--draws", "20", "--out", "out").status == 0
    keys = ["estimator", "year", "stock", "quantity"]
    then, now = (pd.read_csv(f, index_col=keys) for f in ("estimates.csv", "out/estimates.csv"))
    assert list(now.estimate[then.index]) == pytest.approx(list(then.estimate), nan_ok=True)


def test_a_released_program_and_plug_in_give_the_same_answers(tmp_path):
    command = [sys.executable, RELEASE / "program.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stdout == (RELEASE / "program.txt").read_text(encoding="utf-8")
