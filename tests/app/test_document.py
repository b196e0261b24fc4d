import socket
import sys
import time

import pytest

from salmonsim.app.document import Document, bundled_scenarios, line_of, text_of
from salmonsim.app.forms import FORMS
from salmonsim.app.job import Job, Run
from salmonsim.app.sliders import sliders
from salmonsim.core.errors import InputError
from salmonsim.files.bundled import bundled


def opened(name="three-rivers"):
    return Document.of(text_of(bundled()[name], name))


@pytest.mark.parametrize("name", bundled_scenarios())
def test_writing_every_slider_back_changes_neither_the_scenario_nor_its_comments(name):
    document = opened(name)
    own = list(sliders(document.scenario))
    edited = document.edited({("parameters", s.parameter): s.written(s.value) for s in own})
    assert edited.scenario.lineages[0].life_history == document.scenario.lineages[0].life_history
    assert edited.scenario.fisheries == document.scenario.fisheries
    assert edited.text.count("#") == document.text.count("#")
    assert own
    assert all(0 <= s.value <= s.highest and s.step <= s.highest / 10 for s in own)


@pytest.mark.parametrize("form", FORMS, ids=lambda form: form.what)
@pytest.mark.parametrize("name", ["null", "<b>A: #1</b>", "Río, {x}"])
def test_a_form_with_its_defaults_adds_any_name_once(form, name):
    document = opened()
    answers = {
        f.key: f.choices(document.scenario)[0] if f.choices else f.default for f in form.fields
    }
    scenario = document.edited(form.changes(document.scenario, answers | {"name": name})).scenario
    assert name in {**scenario.natural_stocks, **scenario.fisheries}
    with pytest.raises(InputError, match="is there already"):
        form.changes(scenario, answers | {"name": name})


def test_text_can_name_no_file_and_build_no_object(tmp_path):
    (own := tmp_path / "own.yaml").write_text(opened().text)
    [problem] = Document.of(f"format: 1\nextend: {own}").problems
    assert (line_of(problem), "only a bundled scenario" in problem.message) == (2, True)
    tagged = Document.of("format: 1\nextend: three-rivers\nname: !!python/name:os.getcwd x")
    assert tagged.edited({("years",): "2"}).scenario.name == "x"


def test_a_workbook_opens_as_text(cli, tmp_path):
    cli("init", "three-rivers", "--workbook")
    assert len(Document.of(text_of(tmp_path / "three-rivers.xlsx", "x")).scenario.hatcheries) == 2


def test_text_with_mistakes_is_never_rewritten():
    with pytest.raises(InputError, match="mend the mistakes"):
        Document.of("format: [").edited({("years",): "2"})


def test_a_run_is_capped_and_can_be_stopped():
    scenario = opened().scenario
    with pytest.raises(InputError, match="times the app's limit"):
        Job(scenario.vary({"replicates": 900_000}), "moments")
    job = Job(scenario.vary({"replicates": 100_000}), "moments")
    job.stopped = True
    while job.outcome is None:
        time.sleep(0.01)
    assert not isinstance(job.outcome, Run)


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
