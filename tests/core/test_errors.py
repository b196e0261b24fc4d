import copy
import pickle

import pytest

from salmonsim.core.errors import InputError, Location, Problem
from salmonsim.files.source import Source
from salmonsim.files.tables.table import Column, read_table
from salmonsim.scenario.file import load


def test_a_mistake_in_a_scenario_holds_its_file_line_and_key(tmp_path):
    path = tmp_path / "odd, line 7.yaml"
    path.write_text("format: 1\nextend: three-rivers\nmarking:\n  cfm_rate: lots\n")
    with pytest.raises(InputError) as error:
        load(path)
    [problem] = error.value.problems
    assert (problem.file, problem.line, problem.key) == (str(path), 4, "marking > cfm_rate")
    assert problem.place == f"{path}, line 4"


def test_a_mistake_in_a_table_holds_its_file_row_and_column(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("Year,Fish\n2001,5\n2002,many\n")
    with pytest.raises(InputError) as error:
        read_table(path, [Column("year", "whole"), Column("fish", "number")])
    [problem] = error.value.problems
    assert (problem.file, problem.line, problem.key) == (str(path), 3, "Fish")
    assert problem.place == f"{path}, row 3, column Fish"


def test_plain_text_is_a_place_too_and_is_never_parsed():
    problem = Problem("is odd", place="a, line 3")
    assert (problem.file, problem.line, str(problem)) == ("a, line 3", None, "a, line 3: is odd")


@pytest.mark.parametrize(
    "copied", [copy.deepcopy, lambda e: pickle.loads(pickle.dumps(e))], ids=["copy", "pickle"]
)
def test_the_parts_of_a_place_survive_the_journey_from_a_worker(copied):
    sent = InputError(Problem("is odd", place=Location("b.xlsx", sheet="Natural").cell(4, "Beta")))
    [problem] = copied(sent).problems
    assert (problem.file, problem.line, problem.key) == ("b.xlsx", 4, "Beta")
    assert problem.place == "b.xlsx, sheet Natural, row 4, column Beta"


def test_mistakes_are_listed_by_file_and_then_by_line():
    places = [Location("b.yaml", 2), Location("a.yaml", 100), Location("a.yaml", 9)]
    found = Source().locate(Problem("is odd", place=place) for place in places)
    assert [p.place for p in found] == ["a.yaml, line 9", "a.yaml, line 100", "b.yaml, line 2"]
