import io
import socket
import sys
from functools import partial

import openpyxl
import pytest

import salmonsim
from salmonsim.app.document import Document, line_of, text_of
from salmonsim.app.downloads import bytes_of
from salmonsim.app.job import BASELINE, NOW, Request, work
from salmonsim.app.tasks import Job
from salmonsim.core.errors import InputError
from salmonsim.runs.faithful_workbook import write_faithful_workbook


def test_text_can_name_no_file_and_build_no_object(tmp_path):
    (own := tmp_path / "own.yaml").write_text("format: 1\nextend: three-rivers")
    [problem] = Document.of(f"format: 1\nextend: {own}").problems
    assert (line_of(problem), "only a bundled scenario" in problem.message) == (2, True)
    tagged = Document.of("format: 1\nextend: three-rivers\nname: !!python/name:os.getcwd x")
    assert tagged.edited(tagged.data | {"years": "2"}).scenario.name == "x"


def test_a_workbook_opens_as_text_that_can_be_edited(cli, tmp_path):
    cli("init", "three-rivers", "--workbook")
    document = Document.of(text_of(tmp_path / "three-rivers.xlsx", "x"))
    assert len(document.edited(document.data | {"years": "2"}).scenario.hatcheries) == 2


def test_a_workbook_download_leaves_nothing_behind(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = bytes_of("a.xlsx", partial(write_faithful_workbook, salmonsim.load("three-rivers")))
    assert len(openpyxl.load_workbook(io.BytesIO(book)).sheetnames) == 3
    with pytest.raises(InputError, match="cannot hold"):
        bytes_of("a.xlsx", partial(write_faithful_workbook, salmonsim.load("wild-basin")))
    assert not list(tmp_path.iterdir())


def test_text_with_mistakes_is_never_rewritten():
    with pytest.raises(InputError, match="mend the mistakes"):
        Document.of("format: [").edited({"years": "2"})


def test_the_comparison_is_evaluates_and_a_known_baseline_is_not_run_again():
    base, other = map(salmonsim.load, ("wild-basin", "wild-basin-upstream"))
    size = {"replicates": 20, "years": 3, "seed": 5}
    first = Request(base.vary(size), None, "moments").run({}, lambda _: None)
    run = Request(other.vary(size), base, "moments").run(first.parts, lambda _: None)
    expected = salmonsim.evaluate({BASELINE: base, NOW: other}, **size)
    assert run.comparison.differences.equals(expected.differences)
    assert (first.comparison, run.comparison.results[BASELINE]) == (None, first.results)


def test_a_run_is_capped_and_can_be_stopped():
    scenario = salmonsim.load("three-rivers")
    with pytest.raises(InputError, match="times the app's limit"):
        Request(scenario.vary({"replicates": 900_000}), None, "moments").check()
    job = Job(partial(Request(scenario.vary({"replicates": 100_000}), None, "moments").run, {}))
    job.stopped = True
    job.thread.join()
    assert (job.result, job.progress < 1) == (None, True)


def test_plans_and_quotas_count_as_more_work():
    plan = {"fisheries": ["Net"], "limits": [{"quantity": "spawners", "at_least": 500}]}
    plain, *dearer = (
        work(salmonsim.load({"extend": "wild-basin", **own}), "none")
        for own in (
            {},
            {"harvest_plans": {"Plan": plan}},
            {"fisheries": {"Net": {"control": {"type": "quota", "fish": 100}}}},
        )
    )
    assert min(dearer) >= 2 * plain


def test_a_missing_extra_gets_one_line(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "shiny", None)
    done = cli("app")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert 'pip install ".[app]"' in done.err


@pytest.mark.slow
def test_a_port_in_use_gets_one_line(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("app", "--port", taken.getsockname()[1])
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert "is in use" in done.err
