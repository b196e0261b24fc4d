import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import salmonsim
from salmonsim.files.yaml_text import write_yaml
from salmonsim.report.words import course
from tests.layouts import layouts
from tests.rivers import FOUR_AGES, fished, merged
from tests.runs.basins import NET, VARIABLE, WILD, value, wild

SELECTIVE = {"at": "Lower", "rate": "60%", "gear": "river_sport", "retention": "mark_selective"}


def expected(scenario, **options):
    return salmonsim.run(scenario, expected=True, **options)


def test_a_selective_fishery_on_wild_fish_kills_only_those_that_it_releases():
    results = expected(wild(fisheries={"Sport": SELECTIVE}))
    stock = results.by_stock.query("stock == 'A'").set_index("quantity")["mean"]
    assert dict(stock[["landed", "incidental_deaths", "spawners", "exploitation_rate"]]) == {
        "landed": 0,
        "incidental_deaths": pytest.approx(300),
        "spawners": pytest.approx(4700),
        "exploitation_rate": pytest.approx(0.06),
    }
    assert value(results.by_fishery, stock="A", quantity="shaker") == pytest.approx(300)
    assert value(results.by_fishery, stock="All", quantity="days_open") == 365


def test_exploitation_in_adult_equivalents_is_the_share_of_the_escapement_that_fishing_costs():
    life = {"life_histories": {"fall": FOUR_AGES}}
    closed, opened = (
        expected(fished({"rate": rate}, {"rate": rate, "at": "Main"}, **life), estimators="none")
        for rate in (0, 0.3)
    )
    before, after = (
        value(r.by_stock, stock="Home", quantity="escapement") for r in (closed, opened)
    )
    rate = value(opened.by_stock, stock="Home", quantity="exploitation_rate")
    assert rate == pytest.approx(1 - after / before)
    parts = opened.by_fishery.query("stock == 'Home' and quantity == 'exploitation_rate'")
    assert parts["mean"].sum() == pytest.approx(rate)


def test_spawners_are_counted_where_they_spawn_and_escapement_by_where_they_were_born():
    hatchery = {"Hatchery": {"intake": {"hatchery": "75%"}}}
    table = expected(fished({"rate": 0.5}, hatcheries=hatchery), estimators="none").by_stock
    home = table.query("stock == 'Home'").set_index("quantity")["mean"]
    assert home.escapement == home.natural_origin_spawners == pytest.approx(500_000)
    assert (home.hatchery_origin_spawners, home.phos) == pytest.approx((125_000, 0.2))
    assert value(table, stock="Hatchery", quantity="release") == 1_000_000


def test_a_fisherys_catch_counts_other_basins_and_a_stocks_does_not():
    others = {"North": {"recruits": 300_000, "life_history": "fall"}}
    results = expected(wild(other_stocks=others, fisheries={"Troll": {"at": "Ocean", "rate": 0.1}}))
    landed = results.by_fishery.query("quantity == 'landed'").set_index("stock")["mean"]
    assert list(landed[["All natural", "Other basins", "All"]]) == pytest.approx([2500, 300, 2800])
    assert value(results.by_stock, stock="All", quantity="landed") == pytest.approx(2500)


def test_a_plan_reports_its_forecast_and_what_it_allowed():
    floor = {"stocks": ["A"], "quantity": "spawners", "at_least": 4000}
    plans = {"Plan": {"fisheries": ["Net"], "limits": [floor]}}
    results = expected(wild(fisheries=NET, harvest_plans=plans, objectives={"Floor": floor}))
    net = results.by_fishery.query("stock == 'All'").set_index("quantity")["mean"]
    assert (net.forecast, net.allowed_rate) == pytest.approx((5000, 0.2), rel=5e-3)
    assert net.effort == pytest.approx(np.log(0.8) / np.log(0.6), rel=5e-3)
    assert results.objectives.probability.item() == 1


def test_the_tables_hold_the_mean_and_the_middle_nine_tenths_of_the_replicates():
    scenario = wild(life_histories=VARIABLE, fisheries=NET, years=2)
    results = salmonsim.run(scenario, replicates=1100, workers=1)
    landed = results.dataset.fishing.sel(year=2, fishery="Net", outcome="landed").values
    row = results.by_fishery.query("year == 2 and stock == 'All' and quantity == 'landed'")
    wanted = [landed.mean(), *np.quantile(landed, [0.05, 0.5, 0.95])]
    assert list(row[["mean", "lower", "median", "upper"]].iloc[0]) == pytest.approx(wanted)


def test_an_extinct_stock_has_no_exploitation_rate():
    results = expected(wild(natural_stocks={"A": {"recruits": 0}}, fisheries=NET))
    assert np.isnan(value(results.by_stock, stock="A", quantity="exploitation_rate"))
    assert value(results.by_stock, stock="All", quantity="exploitation_rate") == pytest.approx(0.4)


@settings(max_examples=10)
@given(layouts())
def test_the_catch_is_the_same_however_it_is_divided(data):
    results = salmonsim.run(salmonsim.load(data), replicates=3, estimators="none")
    data, fisheries = results.dataset, results.by_fishery.query("quantity == 'landed'")
    total = fisheries.query("stock == 'All'")["mean"].sum()
    singles = fisheries[~fisheries.stock.str.startswith("All")]
    for other in (singles["mean"], data.get("catch_by_month", np.zeros(1))):
        assert float(other.sum()) == pytest.approx(total)
    basin = results.by_stock.query("stock == 'All' and quantity == 'landed'")["mean"].sum()
    for other in (data.catch_by_area.sel(stock="All"), data.catch_by_release):
        assert float(other.sum()) == pytest.approx(basin)


def test_with_no_survey_there_is_no_word_of_estimation(cli, tmp_path):
    (tmp_path / "wild.yaml").write_text(write_yaml(merged(WILD, {"format": 1, "fisheries": NET})))
    done = cli("run", "wild.yaml", "--expected", "--out", "out")
    assert (done.status, done.err) == (0, "")
    assert "lands about 10,000 fish a year" in done.out
    html = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert not re.search("estimat|survey|sampled|marking", done.out + html, re.IGNORECASE)
    summary = pd.read_csv(tmp_path / "out/summary.csv")
    assert value(summary, "true_mean", stock="A", quantity="escapement") == 3000
    assert summary.estimate_mean.isna().all()
    assert "holds no estimates" in cli("doubling", "out").err


def test_estimation_and_the_report_can_be_skipped_and_the_fish_stay_the_same(cli, tmp_path):
    quick = ("run", "three-rivers", "--replicates", 5)
    cli(*quick, "--out", "all")
    done = cli(*quick, "--estimator", "none", "--no-report", "--dat-files", "--out", "fish")
    assert done.status == 0
    assert "estimat" not in done.out + done.err
    assert not (tmp_path / "fish/report.html").exists()
    for name in ("by_stock.csv", "by_fishery.csv"):
        assert (tmp_path / "fish" / name).read_bytes() == (tmp_path / "all" / name).read_bytes()
    assert cli(*quick, "--estimator", "none", "--estimator", "moments").status == 2


@pytest.mark.parametrize(
    ("numbers", "words"),
    [
        ([900, 40, 900], "fall from 900 to 40 in year 2, and end at 900"),
        ([900, 2000, 900], "rise from 900 to 2,000 in year 2, and end at 900"),
        ([50, 900, 60, 900], "fall from 900 to 60 in year 3, and end at 900"),
        ([900, 500, 0], "fall from 900 to 0 by year 3"),
        ([900, 910, 890], "stay near 900"),
        ([0, 0, 0], "stay near 0"),
    ],
)
def test_a_course_names_any_low_or_peak_between_its_ends(numbers, words):
    assert course(range(1, len(numbers) + 1), numbers) == words


def test_a_crash_in_one_stock_reaches_the_answer_and_the_title():
    crash = {"A": {"recruits": {"by_year": {-5: 500_000, 0: 5000, 1: 500_000}}}}
    html = expected(wild(natural_stocks=crash, years=5)).report()
    assert html.count("spawners in A fall from 5,000 to 50 in year 3, and end at 5,000") >= 2


@pytest.mark.parametrize(("wrong", "warned"), [(0.05, False), (0.3, True)])
def test_slight_misreading_of_scales_is_a_note_and_heavy_misreading_a_warning(wrong, warned):
    read_as = {age: {age: 1 - wrong, 7 - age: wrong} for age in range(2, 6)}
    scenario = salmonsim.load({"extend": "three-rivers", "aging": {"read_as": read_as}})
    results = expected(scenario)
    said = ["scales are read" in " ".join(own) for own in (results.warnings, results.notes)]
    assert said == [warned, not warned]
