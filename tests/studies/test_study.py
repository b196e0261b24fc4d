from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmonsim
from salmonsim.runs.scores import SCORES
from salmonsim.runs.workers import Workers
from salmonsim.studies.batches import batches
from salmonsim.studies.file import read_study
from salmonsim.studies.results import run_study

STUDY = """\
format: 1
name: <b>Trial</b>
scenario: three-rivers
replicates: 40
factors:
  cfm_rate: [20%, 50%]
  escapement_sampling: [10%, 30%]
"""


def write(text=STUDY):
    Path("study.yaml").write_text(text, encoding="utf-8")
    return "study.yaml"


def test_a_cell_gives_what_a_run_of_it_gives():
    changes = {"cfm_rate": "20%", "surrogates": "50000", "replicates": 1100, "alternative": "NS2"}
    study = read_study("three-rivers-nonselective", changes)
    summary = run_study(study, Workers(1)).summary
    alone = salmonsim.run(study.cells[-1].scenario).summary
    assert np.allclose(summary.tail(len(alone))[[*SCORES]], alone[[*SCORES]], equal_nan=True)


def test_the_central_valley_cells_need_seven_populations():
    designs = [cell.design for cell in read_study("central-valley-design").cells]
    assert [len(batch) for batch in batches(designs)] == [12] * 7


def test_tagging_costs_are_the_published_ones_and_unpriced_work_is_not_free():
    changes = {"cfm_rate": ["1/20", "1/5", "1"], "replicates": 5, "alternative": "NS1"}
    changes |= {"catch_sampling": "20%", "escapement_sampling": "10%", "escapement_cv": "40%"}
    results = run_study(read_study("central-valley-design", changes), Workers(1))
    costs = results.costs
    assert list(costs.tagging_cost) == pytest.approx([983_150, 1_865_600, 6_572_000])
    assert set(costs.escapement_surveys_cost) == {0.75 * 600_740}
    assert list(costs.clipping_cost.isna()) == [True, True, False]
    assert "clipping" in costs.unpriced[0]
    by_place = results.costs_by_place.groupby("cfm_rate").cost.sum()
    assert list(by_place) == pytest.approx(list(costs.total_cost))


def test_the_command_writes_its_files_and_keeps_names_as_text(cli):
    done = cli("study", write(), "--out", "out", "--workers", 1)
    assert done.status == 0
    assert "cfm_rate matters most" in done.out
    summary, costs = (pd.read_csv(f"out/{name}.csv") for name in ("summary", "costs"))
    assert list(summary)[:4] == ["cfm_rate", "escapement_sampling", "estimator", "stock"]
    assert list(costs.cfm_rate) == [0.2, 0.2, 0.5, 0.5]
    assert costs.total_cost.isna().all()
    assert set(pd.read_csv("out/effects.csv").analysis) >= {"level", "interaction", "anova", "bias"}
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;Trial" in report
    assert "<b>" not in report
    assert cli("study", "study.yaml", "--out", "out").status == 2


@pytest.mark.parametrize(
    "changes",
    [
        ("--replicates", 1),
        ("--set", "escapement_sampling=[0, 30%]"),
        ("--set", "cfm_rate=0", "--set", "escapement_sampling=0"),
    ],
)
def test_designs_with_little_to_score_still_give_a_report(cli, changes):
    assert cli("study", write(), "--out", "out", "--workers", 1, *changes).status == 0
    assert "nan" not in Path("out/report.html").read_text(encoding="utf-8").split()


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("cfm_rate:", "cfm_rat:", "line 6: factors > cfm_rat: unknown factor 'cfm_rat'; did you"),
        ("[20%, 50%]", "[]", "line 6: factors > cfm_rate: has no levels"),
        ("[20%, 50%]", "[20%, 50]", "line 6: factors > cfm_rate: 50 is not a rate"),
        ("[20%, 50%]", "[20%, 1/5]", "1/5 repeats the level 20%"),
        ("cfm_rate: [20%, 50%]", "surrogates: [1000, 5000000]", "line 6: factors: a cell with"),
        ("[20%, 50%]", str([n / 2000 for n in range(1001)]), "2,002 cells, past the limit"),
        ("three-rivers", "three-river", "line 3: scenario: there is no file"),
        ("replicates: 40", "stocks: [Watershed 9]", "line 4: stocks: unknown stock"),
        ("replicates: 40", "prices: {tagging: 72}", "line 4: prices > tagging: say what"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_placed_before_any_cell_runs(cli, old, new, expected):
    for command in ("study", "check"):
        done = cli(command, write(STUDY.replace(old, new)))
        assert done.status == 2
        assert expected in done.err
    assert [path.name for path in Path().iterdir()] == ["study.yaml"]


def test_a_study_and_a_scenario_are_told_apart(cli):
    assert "run it with salmonsim study" in cli("run", "central-valley-design").err
    assert "is not a study" in cli("study", "central-valley").err
