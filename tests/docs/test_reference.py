"""The reference names everything that the product offers."""

import re
from pathlib import Path

import salmonsim
from salmonsim import plugins
from salmonsim.runs.outcome import AXES
from salmonsim.runs.scores import COLUMNS
from salmonsim.studies.schema import scenario_schema, study_schema

DOCS = Path(__file__).parents[2] / "docs"


def words_in_code(*patterns):
    pages = (page for pattern in patterns for page in DOCS.glob(pattern))
    text = "".join(page.read_text(encoding="utf-8") for page in pages).replace("```", "`")
    return set(re.findall(r"[\w-]+", " ".join(text.split("`")[1::2])))


def test_every_key_and_type_of_a_scenario_is_described():
    schema = scenario_schema()
    models = [model for own in (schema, study_schema()) for model in (own, *own["$defs"].values())]
    keys = {key for model in models for key in model.get("properties", ())}
    assert keys - words_in_code("reference/*.md", "background/*.md") == set()


def test_every_column_and_variable_of_the_results_is_described():
    assert {*COLUMNS, *AXES} - words_in_code("reference/results.md") == set()


def test_the_whole_public_api_is_described():
    assert set(salmonsim.__all__) - words_in_code("reference/python.md") == set()
    assert set(plugins.__all__) - words_in_code("reference/plugins.md") == set()


def test_every_command_and_option_is_described(cli):
    from typer.main import get_command

    from salmonsim.cli.main import build_app

    described = words_in_code("reference/*.md")
    for name, command in get_command(build_app()).commands.items():
        flags = {flag for parameter in command.params for flag in parameter.opts if flag[0] == "-"}
        assert {name, *flags} - described == set()


def test_the_readmes_windows_commands_are_the_ones_that_ci_runs():
    lines = (DOCS.parent / "README.md").read_text(encoding="utf-8").splitlines()
    posix, windows = (
        [line for line in lines if line.startswith(f"{p} -m")] for p in ("python3", "py")
    )
    assert len(posix) == 2
    assert windows == [c.replace("python3", "py").replace("/bin/", "\\Scripts\\") for c in posix]
