import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

PLUGIN = Path(__file__).with_name("every_kind.py")
SCENARIO = """
format: 1
extend: three-rivers
marking: {alternative: AS1}
life_cycle: [survival, seals, ocean_fishing, maturation]
natural_stocks:
  Watershed 1: {recruitment: seven}
fisheries:
  Ocean fishery:
    rate: 40%
    gear: {type: trap, shaker_mortality: fatal}
    sampling: {type: blind}
"""


def install(folder, source):
    """Lay a package out as pip does."""
    (folder / "my_gear-1.0.dist-info").mkdir(parents=True)
    (folder / "my_gear.py").write_text(source)
    files = {
        "METADATA": "Metadata-Version: 2.1\nName: my-gear\nVersion: 1.0\n",
        "entry_points.txt": "[salmonsim.plugins]\nmine = my_gear\n",
    }
    for name, text in files.items():
        (folder / "my_gear-1.0.dist-info" / name).write_text(text)


def run_apart(folder, *arguments):
    (folder / "mine.yaml").write_text(SCENARIO)
    return subprocess.run(
        [sys.executable, "-m", "salmonsim", *arguments],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(folder / "site")},
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("way", ["installed", "file"])
@pytest.mark.slow
def test_a_plugin_of_each_kind_runs_on_two_workers(way, tmp_path):
    if way == "installed":
        install(tmp_path / "site", PLUGIN.read_text())
    options = ["--replicates=2000", "--workers=2", "--estimator=guess", "--out=out"]
    options += ["--plugin", shutil.copy(PLUGIN, tmp_path)] if way == "file" else []
    done = run_apart(tmp_path, "run", "mine.yaml", *options)
    assert done.returncode == 0, done.stderr
    with xr.open_dataset(tmp_path / "out/results.nc") as data:
        assert (data.estimate.sel(stock="All", quantity="production") == 5 * 42).all()
        assert (data.recruits.sel(natural_stock="Watershed 1") == 7).all()
        assert not data.effort.sel(stratum="ocean: Ocean fishery").any()
        jacks = data.fates.sel(stock="Watershed 3", age=2).squeeze()
        assert jacks.sel(fate="shaker") / (300_000 * 0.125 / 3 * 0.9) == pytest.approx(
            0.2, rel=0.04
        )


def test_an_installed_plugin_that_fails_to_load_is_named(tmp_path):
    install(tmp_path / "site", "import absent_library")
    done = run_apart(tmp_path, "check", "mine.yaml")
    assert done.returncode == 2
    assert "'mine' (my_gear) failed to load: ModuleNotFoundError" in done.stderr


@pytest.mark.parametrize(
    ("source", "told"),
    [
        ("x = 1\ny = z", "bad.py, line 2: the plug-in failed to load: NameError"),
        ("def", "SyntaxError"),
        ("from salmonsim.plugins import *\nclass X(Gear, type='troll'): pass", "'troll' is taken"),
    ],
)
def test_a_plugin_file_that_fails_to_load_is_named(source, told, cli, tmp_path):
    (tmp_path / "bad.py").write_text(source)
    done = cli("check", "three-rivers", "--plugin", "bad.py")
    assert done.status == 2
    assert told in done.err


@pytest.mark.slow
def test_impossible_counts_on_a_worker_are_named_and_nothing_is_written(tmp_path):
    (tmp_path / "bad.py").write_text(PLUGIN.read_text().replace("0 * fish", "2 * fish"))
    options = ("--replicates=2000", "--workers=2", "--plugin=bad.py", "--out=out")
    done = run_apart(tmp_path, "run", "mine.yaml", *options)
    assert done.returncode == 2
    assert "the sampler 'blind' (Blind in plugin_bad) gave impossible counts" in done.stderr
    assert not (tmp_path / "out").exists()
