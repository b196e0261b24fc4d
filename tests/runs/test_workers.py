"""The pool gives the same results anywhere, and each of its failures is one line."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil
import pytest

import salmonsim
from salmonsim.runs.workers import Workers

RUN = ("run", "three-rivers", "--replicates", "2010", "--years", "2", "--out", "out")
#: Each starts a member of a cluster with something wrong in it.
FAULTS = {
    "": "",
    "absent": "sys.modules['salmonsim'] = None",
    "older": "import salmonsim.runs.workers as w; w.VERSIONS = 'salmonsim 0.0.1'",
}


def until(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@contextmanager
def started(*arguments, errors=subprocess.DEVNULL):
    command = [sys.executable, *arguments]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, text=True) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def test_results_come_in_the_order_of_the_pieces(monkeypatch):
    def backwards(self, pieces):
        yield from reversed([(position, piece()) for position, piece in enumerate(pieces)])

    monkeypatch.setattr(Workers, "as_finished", backwards)
    assert list(Workers(2).run([partial(int, n) for n in range(5)])) == [0, 1, 2, 3, 4]


@pytest.mark.slow
def test_a_killed_worker_is_one_line(cli):
    Path("fatal.py").write_text(
        "import os\n"
        "from salmonsim.estimators.moments import Moments\n"
        "class Fatal(Moments, type='fatal'):\n"
        "    def apply(self, *_):\n"
        f"        assert os.getpid() != {os.getpid()}\n"
        "        os._exit(9)\n"
    )
    done = cli(*RUN, "--workers", 2, "--plugin", "fatal.py", "--estimator", "fatal")
    assert (done.status, done.err.count("\n")) == (1, 1), done.err
    assert "a worker process was stopped" in done.err
    assert not Path("out").exists()


@pytest.mark.slow
def test_workers_end_with_a_killed_parent(tmp_path):
    program = f"""if True:
        import os, pathlib, time
        from salmonsim.runs.workers import Workers
        def stall():
            pathlib.Path({str(tmp_path)!r}, str(os.getpid())).touch()
            time.sleep(600)
        list(Workers(2).run([stall, stall]))
    """

    def alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    with started("-c", program) as parent:
        until(lambda: len(list(tmp_path.iterdir())) == 2)
        family = parent.children(recursive=True)
    assert len(family) >= 2
    until(lambda: not any(map(alive, family)))


@pytest.fixture
def member(tmp_path, monkeypatch):
    """Start a scheduler or a worker on this computer; it is stopped after the test."""
    pytest.importorskip("distributed")
    monkeypatch.chdir(tmp_path)

    def start(role, fault=""):
        program = f"import sys\n{FAULTS[fault]}\n"
        program += f"from distributed.cli.dask_{role} import main; main()"
        own = {"scheduler": ["--port=0"], "worker": ["--no-nanny", "--nthreads=1"]}[role]
        local = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        return running.enter_context(
            started("-c", program, "--scheduler-file=scheduler.json", *own, *local)
        )

    with ExitStack() as running:
        yield start


def address():
    def read():
        with suppress(OSError, ValueError):
            return json.loads(Path("scheduler.json").read_text())["address"]

    return until(read)


@contextmanager
def waiting_run():
    """Start a run, and hand it over once it has said that it waits for a worker."""
    arguments = ("-m", "salmonsim", *RUN, "--scheduler", address())
    with started(*arguments, errors=subprocess.PIPE) as run:
        assert "has no workers yet" in run.stderr.readline()
        yield run


def only_line(run):
    lines = run.communicate(timeout=120)[1].splitlines()
    assert (run.returncode, len(lines)) == (1, 1), lines
    assert not Path("out").exists()
    return lines[0]


@pytest.mark.slow
def test_a_cluster_gives_the_results_of_one_process(member):
    member("scheduler")
    member("worker")
    size = {"replicates": 2010, "years": 2}
    there = salmonsim.run("three-rivers", scheduler=address(), **size)
    assert there.dataset.identical(salmonsim.run("three-rivers", workers=1, **size).dataset)


@pytest.mark.slow
def test_a_scheduler_without_salmonsim_is_one_line(member, cli):
    member("scheduler", "absent")
    done = cli(*RUN, "--scheduler", address())
    assert (done.status, done.err.count("\n")) == (1, 1), done.err
    assert f"the scheduler at {address()} cannot import salmonsim" in done.err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"), [("absent", "cannot import salmonsim"), ("older", "has salmonsim 0.0.1")]
)
def test_an_unfit_worker_is_one_line_even_if_it_joins_late(member, fault, cause):
    member("scheduler")
    with waiting_run() as run:
        member("worker", fault)
        assert cause in only_line(run)


@pytest.mark.slow
def test_a_scheduler_that_dies_is_one_line(member):
    scheduler = member("scheduler")
    with waiting_run() as run:
        scheduler.kill()
        assert "was lost" in only_line(run)
