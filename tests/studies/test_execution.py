"""However a study is run or interrupted, it gives the same bytes."""

import errno
import importlib.util
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import salmonsim
from salmonsim.studies import scoring

SMALL = ("three-rivers-nonselective", "--replicates", "1010", "--set", "surrogates=50000")
SMALL += ("--set", "mainstem_sampling=10%", "--set", "terminal_sampling=10%")
SMALL += ("--stock", "All natural")
LONG = ("three-rivers-selective", "--replicates", "3000", "--stock", "All natural")


def files(folder):
    found = {path.name: path.read_bytes() for path in Path(folder).iterdir()}
    assert {"summary.csv", "effects.csv", "report.html"} < found.keys()
    return found


def count_pieces(monkeypatch, stop_at=None):
    """Count the pieces that are run, and press Ctrl-C at one."""
    ran, original = [], scoring.run_piece

    def run_piece(*arguments):
        if len(ran) == stop_at:
            raise KeyboardInterrupt
        ran.append(arguments)
        return original(*arguments)

    monkeypatch.setattr(scoring, "run_piece", run_piece)
    return ran


@pytest.mark.slow
def test_workers_ctrl_c_and_a_full_disk_change_nothing(cli, monkeypatch):
    assert cli("study", *SMALL, "--out", "whole", "--workers", 2).status == 0
    serial = ("study", *SMALL, "--out", "parts", "--workers", 1)
    with monkeypatch.context() as patch:
        count_pieces(patch, stop_at=3)
        stopped = cli(*serial)
    assert stopped.status == 1
    assert "--resume" in stopped.err
    assert not Path("parts/summary.csv").exists()
    assert "add --resume" in cli(*serial).err
    assert "changed since this study began: the seed" in cli(*serial, "--resume", "--seed", 2).err

    def fill_the_disk(file, **arrays):
        file.write(b"PK")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(np, "savez", fill_the_disk)
        full = cli(*serial, "--resume")
    assert (full.status, "No space left" in full.err) == (1, True)
    ran = count_pieces(monkeypatch)
    assert cli(*serial, "--resume").status == 0
    assert len(ran) == 8 - 3
    assert files("parts") == files("whole")
    assert "nothing to resume" in cli(*serial, "--resume").err


def test_a_missing_extra_gives_its_install_command(cli, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    done = cli("study", *SMALL, "--scheduler", "tcp://127.0.0.1:1")
    assert (done.status, 'pip install ".[cluster]"' in done.err) == (2, True)
    assert not list(Path().iterdir())


def wait_for_a_piece(folder):
    deadline = time.monotonic() + 300
    while not list(Path(folder).glob("unfinished-study/*.npz")):
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["kill", "interrupt"])
def test_a_stopped_process_resumes(cli, how):
    psutil = pytest.importorskip("psutil")
    if how == "interrupt" and sys.platform == "win32":
        pytest.skip("Windows sends Ctrl-C to the whole console")
    cli("study", *LONG, "--out", "whole")
    # A process started in the background inherits the order to ignore Ctrl-C.
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    start += "from salmonsim.cli.main import main; main()"
    command = [sys.executable, "-c", start, "study", *LONG, "--out", "parts"]
    process = psutil.Popen(command, stderr=subprocess.PIPE, text=True)
    wait_for_a_piece("parts")
    if how == "kill":
        for member in [*process.children(recursive=True), process]:
            member.kill()
    else:
        process.send_signal(signal.SIGINT)
    assert "Traceback" not in process.communicate()[1]
    assert not Path("parts/summary.csv").exists()
    assert cli("study", *LONG, "--out", "parts", "--resume").status == 0
    assert files("parts") == files("whole")


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_bytes(cli):
    distributed, psutil = map(pytest.importorskip, ("distributed", "psutil"))
    cli("study", *LONG, "--out", "serial", "--workers", 1)
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=0, scheduler_port=0, **local) as cluster:
        address = cluster.scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard"]
        team = [psutil.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        unfinished = []

        def kill_one():
            wait_for_a_piece("cluster")
            team[0].kill()
            unfinished.append(not Path("cluster/summary.csv").exists())

        try:
            cluster.wait_for_workers(2, timeout=120)
            threading.Thread(target=kill_one, daemon=True).start()
            done = cli("study", *LONG, "--out", "cluster", "--scheduler", address)
        finally:
            team[1].kill()
    assert (done.status, unfinished) == (0, [True])
    assert files("cluster") == files("serial")


@pytest.mark.slow
def test_a_second_study_cannot_take_the_folder_of_one_that_is_running(cli, monkeypatch):
    tiny = ("study", *SMALL, "--replicates", 5, "--years", 2, "--out", "out", "--workers", 1)
    seconds, original = [], scoring.run_piece

    def run_piece(*arguments):
        monkeypatch.setattr(scoring, "run_piece", original)
        seconds.extend(cli(*tiny, "--seed", 2, flag) for flag in ("--overwrite", "--resume"))
        return original(*arguments)

    monkeypatch.setattr(scoring, "run_piece", run_piece)
    assert cli(*tiny, "--seed", 1).status == 0
    assert [(done.status, "out is in use" in done.err) for done in seconds] == [(2, True)] * 2
    levels = {"surrogates": 50000, "mainstem_sampling": "10%", "terminal_sampling": "10%"}
    alone = salmonsim.study(
        SMALL[0], replicates=5, years=2, seed=1, parameters=levels, stocks="All natural", workers=1
    )
    salmonsim.save(alone, "alone")
    assert files("out") == files("alone")
