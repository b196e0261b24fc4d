"""Output folders lose nothing, mix nothing and keep nothing stale."""

import errno
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import locket
import pandas as pd
import psutil
import pytest

import salmonsim
from salmonsim.core.errors import InputError
from salmonsim.files import output
from salmonsim.files.lock import LOCK
from salmonsim.files.record import RECORD
from salmonsim.teaching.trace import Trace

NAMES = ("a.csv", "b.csv", "report.html")
RUN = ("run", "three-rivers", "--replicates", 5, "--years", 2)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def held(folder):
    return {path.name for path in Path(folder).iterdir()} - {RECORD}


def write(files, overwrite=False, names=NAMES):
    with output.claim(Path("out"), "", names, overwrite) as folder:
        folder.finish(files, (lambda: "page") if "report.html" in names else None)


def test_a_folder_in_use_is_refused_or_passed_over():
    with output.claim(None, "Fir", NAMES, False) as first:
        for out in (first.path, first.path.absolute(), None):
            with pytest.raises(InputError, match="in use"), output.claim(out, "Fir", NAMES, True):
                pass
        with output.claim(None, "Fir", NAMES, False) as second:
            assert (first.path.name, second.path.name) == ("fir-results", "fir-results-2")
    assert not held(".")


def test_commands_that_start_together_each_get_a_folder():
    start = Barrier(8)

    def work(number):
        start.wait()
        with output.claim(None, "Fir", NAMES, False) as folder:
            folder.finish({"a.csv": str(number)})
        return folder.path

    with ThreadPoolExecutor(8) as pool:
        folders = list(pool.map(work, range(8)))
    assert [(folder / "a.csv").read_text() for folder in folders] == list("01234567")


def test_a_folder_that_cannot_be_listed_is_not_taken_for_empty(monkeypatch):
    def deny(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    Path("fir-results").mkdir()
    Path("fir-results/a.csv").write_text("mine")
    monkeypatch.setattr(Path, "iterdir", deny)
    # This is how glob answers when it is denied.
    monkeypatch.setattr(Path, "glob", lambda *_: iter(()))
    with output.claim(None, "Fir", NAMES, False) as folder:
        assert folder.path.name == "fir-results-2"


def test_a_folder_that_is_used_between_the_look_and_the_lock_is_passed_over(monkeypatch):
    with output.claim(None, "Fir", NAMES, False) as first:
        first.finish({"a.csv": "1"})
    monkeypatch.setattr(output, "_is_free", lambda _: True)
    with output.claim(None, "Fir", NAMES, False) as second:
        assert second.path.name == "fir-results-2"


def test_no_attempt_is_made_to_remove_a_folder_that_holds_files(monkeypatch):
    attempts = []
    monkeypatch.setattr(Path, "rmdir", lambda path: attempts.append(path.name))
    write({"a.csv": "1"})
    with output.claim(Path("unused"), "", NAMES, False):
        pass
    assert attempts == ["unused"]


def test_a_lock_that_is_denied_for_a_moment_is_awaited_but_not_for_ever(monkeypatch):
    usual_open, denials = Path.open, 2

    def open_unless_denied(path, *arguments, **options):
        nonlocal denials
        if path.name == LOCK and denials:
            denials -= 1
            raise PermissionError(errno.EACCES, "Access is denied")
        return usual_open(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_unless_denied)
    write({"a.csv": "1"})
    assert held("out") == {"a.csv", "report.html"}
    denials = 1_000
    with pytest.raises(InputError, match="cannot write results to out: Access is denied"):
        write({"a.csv": "2"}, overwrite=True)


def test_a_folder_is_held_until_its_command_is_killed_while_writing():
    program = """if True:
        import os, sys
        from salmonsim.files import output
        def stall(path):
            path.write_text("half")
            print(os.getpid(), flush=True)
            sys.stdin.read()
        with output.claim(None, "Fir", ["a.csv"], False) as folder:
            folder.finish({"b.csv": "whole", "a.csv": stall})
    """
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as other:
        # In a virtual environment on Windows, `other` is only a launcher, and dies before Python.
        writer = psutil.Process(int(other.stdout.readline()))
        with pytest.raises(InputError, match="in use"), output.claim(None, "Fir", NAMES, True):
            pass
        writer.kill()
        other.wait()
    with output.claim(None, "Fir", NAMES, False) as folder:
        folder.finish({"a.csv": "new"})
    assert held(".") == {"fir-results"}
    assert held("fir-results") == {"a.csv"}


def test_a_drive_without_locks_can_still_be_written(monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(locket, "lock_file", refuse)
    write({"a.csv": "1"})
    assert held("out") == {"a.csv", "report.html"}


def test_overwrite_clears_earlier_results_and_keeps_the_users_files():
    write({"other.csv": "1", "edited.csv": "1", "a.csv": "1"})
    write({"samples.csv": "1"}, names=["samples.csv"])
    for name in ("edited.csv", "notes.txt", "b.csv"):
        Path("out", name).write_text("mine")
    write({"a.csv": "2", "b.csv": None}, overwrite=True)
    kept = {"edited.csv", "notes.txt", "b.csv", "samples.csv"}
    assert held("out") == {"a.csv", "report.html", *kept}
    assert Path("out/a.csv").read_text() == "2"


@pytest.mark.parametrize("damage", ["", "[1]", '{"b.csv": 3}', "outside"])
def test_a_damaged_record_removes_nothing(damage):
    write({"b.csv": "1"})
    Path("mine.csv").write_text("1")
    entry = json.loads(Path("out", RECORD).read_text())["b.csv"]
    text = json.dumps({"../mine.csv": entry}) if damage == "outside" else damage
    Path("out", RECORD).write_text(text)
    write({"a.csv": "2"}, overwrite=True)
    assert Path("mine.csv").exists()
    assert held("out") == set(NAMES)


def test_a_failure_while_writing_keeps_the_earlier_results_whole():
    def fill_the_disk(path):
        raise OSError(errno.ENOSPC, "No space left on device")

    write({"a.csv": "1", "old.csv": "1"})
    with pytest.raises(OSError, match=r"No space left on device: 'out.{1,2}b\.csv'"):
        write({"a.csv": "2", "b.csv": fill_the_disk}, overwrite=True)
    assert held("out") == {"a.csv", "old.csv", "report.html"}
    assert Path("out/a.csv").read_text() == "1"


def test_an_unwritable_place_is_refused_before_the_work(monkeypatch):
    def deny(*_, **__):
        raise PermissionError(errno.EACCES, "Access is denied")

    Path("out").write_text("mine")
    with pytest.raises(InputError, match="out is a file"):
        write({})
    Path("out").unlink()
    monkeypatch.setattr(Path, "mkdir", deny)
    with pytest.raises(InputError, match="cannot write results to out: Access is denied"):
        write({})


def test_the_package_never_uses_tempfile():
    sources = Path(salmonsim.__file__).parent.rglob("*.py")
    imports = ("import tempfile", "from tempfile")
    assert not [path for path in sources if any(i in path.read_text("utf-8") for i in imports)]


def test_one_commands_results_give_way_to_anothers_but_its_input_stays(cli):
    with output.claim(Path("out"), "", NAMES, False) as folder:
        scenario = "format: 1\nextend: three-rivers\n"
        folder.finish({"best.yaml": scenario, "frontier.csv": "1"}, lambda: "page")
    assert (
        cli("compare", "out/best.yaml", "three-rivers", "--out", "out", "--overwrite").status == 0
    )
    assert held("out") == {"best.yaml", "comparison.csv", "report.html"}


def test_init_and_convert_leave_a_folder_as_it_is_even_while_in_use(cli):
    with output.claim(Path("out"), "", NAMES, False) as folder:
        folder.finish({"a.csv": "1"})
        assert cli("init", "three-rivers", "--out", "out", "--overwrite").status == 0
        assert cli("convert", "three-rivers", "out/copy.yaml", "--overwrite").status == 0
    assert held("out") == {"a.csv", "three-rivers.yaml", "copy.yaml"}
    write({}, overwrite=True)
    assert held("out") == {"report.html", "three-rivers.yaml", "copy.yaml"}
    assert cli("init", "three-rivers").status == 0
    assert {path.name for path in Path().iterdir()} == {"out", "three-rivers.yaml"}


def test_a_report_that_fails_costs_no_results_and_leaves_no_older_report(cli, monkeypatch):
    write({"a.csv": "1"})
    monkeypatch.setattr(Trace, "report", lambda _: 1 / 0)
    done = cli("trace", "three-rivers", "--out", "out", "--overwrite")
    assert done.status == 1
    assert "could not be drawn: ZeroDivisionError" in done.err.splitlines()[-1]
    assert "escape" in done.out
    assert "report.html" not in done.out
    assert held("out") == {"trace.csv", "fates.csv"}
    trace = salmonsim.trace("three-rivers")
    with pytest.warns(output.NoReportWarning):
        salmonsim.save(trace, "saved")
    assert pd.read_csv("saved/fates.csv").probability.sum() == pytest.approx(1)


@pytest.mark.slow
def test_samples_may_share_a_runs_folder_and_outlast_their_estimates(cli):
    assert cli(*RUN, "--out", "out", "--export-samples", "out", "--dat-files").status == 0
    assert cli(*RUN, "--out", "run", "--export-samples", "samples").status == 0
    assert cli(*RUN, "--out", "out", "--overwrite").status == 0
    assert held("out") == held("run") | held("samples")
    before = held("samples")
    assert cli("estimate", "samples", "--out", "samples", "--overwrite").status == 0
    assert held("samples") > before


@pytest.mark.slow
def test_a_disk_that_fills_during_results_nc_gives_one_line():
    pytest.importorskip("resource", reason="only POSIX can limit the size of a file")
    program = """if True:
        import resource
        from salmonsim.cli.main import main
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))
        main(["run", "three-rivers", "--replicates", "500", "--out", "out"])
    """
    done = subprocess.run([sys.executable, "-B", "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "error: out/results.nc: File too large\n")
    assert not held(".")
