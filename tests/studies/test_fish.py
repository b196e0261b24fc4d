import re

import pandas as pd
import pytest

import salmonsim
from salmonsim.studies.batches import batches
from salmonsim.studies.file import read_study
from salmonsim.studies.report.charts import cost_chart
from salmonsim.studies.report.view import View
from tests.runs.basins import value

RATES = """format: 1
scenario: wild-basin
years: 5
factors: {net_rate: [0%, 60%], troll_rate: [10%, 30%]}
"""
AIMS = """format: 1
extend: three-rivers
objectives:
  Floor: {stocks: [Watershed 3], quantity: natural_origin_spawners, at_least: 1500}
"""
PRICED = """format: 1
scenario: aims.yaml
replicates: 30
factors: {cfm_rate: [10%, 50%], escapement_sampling: [10%, 30%]}
prices: {tagging: {per_1000: 200}, escapement_surveys: {by_rate: {10%: 40000, 30%: 90000}}}
"""


def write(tmp_path, **texts):
    for name, text in texts.items():
        (tmp_path / f"{name}.yaml").write_text(text)


def test_a_study_with_no_surveys_scores_each_design_as_its_own_run_does(tmp_path):
    write(tmp_path, rates=RATES)
    found = salmonsim.study(tmp_path / "rates.yaml", replicates=1100, workers=1)
    scenario = salmonsim.load("wild-basin", {"net_rate": "60%", "troll_rate": "10%"})
    alone = salmonsim.run(scenario, years=5, replicates=1100, workers=1)
    objectives, outcomes, summary = (
        table.query("net_rate == 0.6 and troll_rate == 0.1")
        for table in (found.objectives, found.outcomes, found.summary)
    )
    for column in ("probability", "se"):
        assert list(objectives[column]) == pytest.approx(list(alone.objectives[column]))
    assert list(summary.true_mean) == pytest.approx(list(alone.summary.true_mean))
    spawners = alone.series.of_stock("Weak Creek")["spawners"].mean(axis=0)
    own = [value(outcomes, c, stock="Weak Creek", quantity="spawners") for c in ("mean", "se")]
    assert own == pytest.approx([spawners.mean(), spawners.std(ddof=1) / 1100**0.5])


def test_its_command_speaks_only_of_the_fish(cli, tmp_path):
    write(tmp_path, rates=RATES)
    done = cli("study", "rates.yaml", "--replicates", 10, "--workers", 1, "--out", "out")
    assert (done.status, done.err) == (0, "")
    html = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "Decision table" in done.out
    assert not re.search(r"estimat|\bnan\b|cost", done.out + html, re.IGNORECASE)
    table = pd.read_csv(tmp_path / "out/objectives.csv")
    assert list(table) == ["net_rate", "troll_rate", "objective", "probability", "se"]
    assert len(table) == 4 * 3


def test_with_objectives_and_prices_the_report_sets_cost_against_fish_and_then_error(tmp_path):
    write(tmp_path, aims=AIMS, priced=PRICED)
    html = salmonsim.study(tmp_path / "priced.yaml", workers=1).report()
    order = ["Decision table", "What the money buys", "Cost against error", "Box-Cox", "Bonferroni"]
    assert [html.index(text) for text in order] == sorted(html.index(text) for text in order)
    assert ">50% / 30%</text>" in html


def test_surveys_are_still_priced_when_nothing_is_estimated(tmp_path):
    write(tmp_path, aims=AIMS, priced=PRICED)
    full, bare = (
        salmonsim.study(tmp_path / "priced.yaml", estimators=name, workers=1)
        for name in ("moments", "none")
    )
    assert bare.costs.equals(full.costs)
    assert bare.effects.empty


def test_designs_share_fish_only_where_estimates_steer_nothing(tmp_path):
    plan = (
        "harvest_plans:\n  Plan:\n    fisheries: [Ocean fishery]\n"
        "    limits: [{quantity: natural_origin_spawners, at_least: 5000}]\n"
    )
    for forecast, populations in (("", 2), ("    forecast: {type: recent_mean}\n", 4)):
        write(tmp_path, aims=f"{AIMS}years: 5\n{plan}{forecast}", priced=PRICED)
        designs = [cell.design for cell in read_study(tmp_path / "priced.yaml").cells]
        assert len(batches(designs)) == populations


def test_the_cost_chart_names_the_lowest_error_even_where_unpriced_work_differs(tmp_path):
    factors = "factors: {otoliths: [true, false]}\nprices: {tagging: {per_1000: 200}}"
    write(tmp_path, study=f"format: 1\nscenario: central-valley\nreplicates: 40\n{factors}")
    results = salmonsim.study(tmp_path / "study.yaml", stocks="Battle Creek", workers=1)
    [view] = View.all_of(results)
    assert f"is {view.cells.mae_mean.min():.1%}, at" in cost_chart([view], "mae_mean").title
