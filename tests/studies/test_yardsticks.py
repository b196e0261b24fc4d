"""Named designs beside a study's factorial."""

import re

import numpy as np
import pytest

import salmonsim
from salmonsim.core.errors import InputError
from salmonsim.studies.batches import batches
from salmonsim.studies.file import read_study
from salmonsim.studies.report.page import answer
from tests.studies.test_execution import count_pieces, files
from tests.studies.test_fish import AIMS, PRICED, write

YARDSTICKS = """yardsticks:
  Unmarked:
    description: No <b>tags</b>.
    parameters: {cfm_rate: 0, surrogates: 0}
    estimators: reconstruction
  Free twin: {parameters: {escapement_sampling: 30%}, priced: false}
"""
STEERED = """years: 5
parameters: {forecast: {type: recent_mean, years: 2}}
harvest_plans:
  Plan:
    fisheries: [Ocean fishery]
    limits: [{quantity: natural_origin_spawners, at_least: 5000}]
    forecast: $forecast
"""


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("yardsticks")
    write(folder, aims=f"{AIMS}years: 3", plain=PRICED, measured=PRICED + YARDSTICKS)
    return [salmonsim.study(folder / f"{name}.yaml", workers=1) for name in ("plain", "measured")]


def test_yardsticks_add_rows_and_leave_the_factorial_as_it_was(pair):
    plain, measured = pair
    assert measured.files().keys() - plain.files().keys() == {"differences.csv"}
    assert measured.effects.equals(plain.effects)
    for name in ("summary", "costs", "costs_by_place", "outcomes", "objectives"):
        table = getattr(measured, name)
        assert list(table.yardstick.unique()) == ["", "Unmarked", "Free twin"]
        assert table[table.yardstick != ""].cfm_rate.isna().all()
        cells = table[table.yardstick == ""].drop(columns="yardstick")
        assert cells.to_csv(index=False) == getattr(plain, name).to_csv(index=False)


def test_a_yardstick_has_its_own_estimators_and_bill(pair):
    summary, costs = pair[1].summary, pair[1].costs.set_index("yardstick")
    assert set(summary.query("yardstick == 'Unmarked'").estimator) == {"reconstruction"}
    assert set(summary.query("yardstick == 'Free twin'").estimator) == {"moments"}
    # What is left is the scenario's million ad hoc tags, and three surveys at the first level.
    assert costs.total_cost["Unmarked"] == 200 * 1000 + 3 * 40000
    assert np.isnan(costs.total_cost["Free twin"])


def test_a_factor_left_out_takes_its_first_level_and_shares_that_population(pair):
    assert batches([cell.design for cell in pair[1].study.designs]) == [[0, 1, 5], [2, 3], [4]]
    twins = pair[1].differences.query("against == 'Free twin' and cfm_rate == 0.1")
    assert set(twins.quantity) == {"landed", "natural_origin_spawners", "probability"}
    assert not twins[["difference", "se"]].to_numpy().any()


def test_differences_are_those_of_separate_runs_taken_in_pairs(pair):
    scenario = pair[1].study.cells[0].scenario
    first, bare = (
        salmonsim.run(own, workers=1, estimators="none").series.of_stock("All natural")
        for own in (scenario, scenario.vary({"cfm_rate": 0, "surrogates": 0}))
    )
    each = (first["natural_origin_spawners"] - bare["natural_origin_spawners"]).mean(axis=0)
    rows = pair[1].differences.query("against == 'Unmarked' and quantity.str.endswith('spawners')")
    wanted = [each.mean(), each.std(ddof=1) / len(each) ** 0.5]
    assert [rows.difference.iloc[0], rows.se.iloc[0]] == pytest.approx(wanted)


def test_the_answer_and_report_measure_the_designs_against_each_yardstick(pair):
    unmarked, twin, dearest = (said for said in answer(pair[1]) if said.startswith("Against"))
    assert re.match(r"Against Unmarked, the designs cost \$\S+ to \$\S+ more", unmarked)
    assert twin.startswith("Against Free twin")
    assert "$" not in twin
    assert "dearest (cfm_rate 50%, escapement_sampling 30%)" in dearest
    html = pair[1].report()
    assert "Change from Unmarked" in html
    assert "No &lt;b&gt;tags" in html
    assert not re.search(r"\bnan\b", html)


@pytest.mark.parametrize(
    ("yardstick", "message"),
    [
        ("{parameters: {cfm_rat: 0}}", "did you mean 'cfm_rate'"),
        ("{parameters: {cfm_rate: 200%}}", "200%"),
        ("{parameters: {replicates: 7}}", "as many replicates"),
        ("{estimators: momens}", "unknown estimator 'momens'"),
        ("{cfm_rate: 0}", "cfm_rate"),
    ],
)
def test_a_wrong_yardstick_is_placed_at_its_line(tmp_path, yardstick, message):
    write(tmp_path, aims=AIMS, study=f"{PRICED}yardsticks:\n  Odd: {yardstick}\n")
    with pytest.raises(InputError, match=message) as error:
        read_study(tmp_path / "study.yaml")
    [problem] = error.value.problems
    assert (problem.line, problem.path[:2]) == (7, ("yardsticks", "Odd"))


def test_a_file_that_extends_a_study_can_drop_a_yardstick(tmp_path):
    fewer = "format: 1\nextend: study.yaml\nyardsticks: {Unmarked: null}"
    write(tmp_path, aims=AIMS, study=PRICED + YARDSTICKS, fewer=fewer)
    assert list(read_study(tmp_path / "fewer.yaml").yardsticks) == ["Free twin"]


def test_the_bundled_yardsticks_are_what_they_claim():
    study = read_study("value-of-marking", {"replicates": 2, "years": 1})
    bare, _, perfect = (cell.scenario for cell in study.designs[len(study.cells) :])
    assert all(cell.scenario.steered for cell in study.cells)
    assert bare.marking.cfm_rate.at(1) == 0
    releases = [r for own in bare.hatcheries.values() for r in own.all_releases.values()]
    assert not any(sum(r.special_groups(1, bare.selective).values()) for r in releases)
    [[counted], [known]] = ([p.forecast for p in s.harvest_plans.values()] for s in (bare, perfect))
    assert counted.estimator == "reconstruction"
    assert (perfect.steered, known.cv, known.bias) == (False, 0, 0)


@pytest.mark.slow
def test_a_steered_study_gives_the_same_bytes_on_two_workers_and_resumed(
    cli, tmp_path, monkeypatch
):
    known = "yardsticks: {Known: {parameters: {forecast: plain}}}\n"
    priced = known.replace("}}}", "}, priced: false}}")
    write(tmp_path, aims=AIMS + STEERED, study=PRICED + known, other=PRICED + priced)
    assert cli("study", "study.yaml", "--out", "whole", "--workers", 2).status == 0
    serial = ("--out", "parts", "--workers", 1)
    with monkeypatch.context() as patch:
        count_pieces(patch, stop_at=3)
        assert cli("study", "study.yaml", *serial).status == 1
    assert "began: the yardsticks" in cli("study", "other.yaml", *serial, "--resume").err
    ran = count_pieces(monkeypatch)
    assert cli("study", "study.yaml", *serial, "--resume").status == 0
    assert len(ran) == 5 - 3
    assert files("parts") == files("whole")
