from functools import cache

import pytest

import salmonsim
from benchmarks import hatchery_shares
from benchmarks.cohorts import (
    PAGE,
    ROOT,
    against_published,
    calibration,
    out_of_sample,
    today_text,
    valley,
)
from salmonsim.core.rates import RateContext

pytestmark = pytest.mark.slow


@cache
def everything(data):
    return salmonsim.cohorts(*valley(data), ocean=data / "ocean", calibrate="central-valley")


def test_nine_in_ten_published_figures_are_matched(shared):
    rows = against_published(shared / "data")
    assert len(rows) == 94
    assert rows.close.mean() >= 0.9


def test_colemans_missing_years_are_in_its_rows_and_the_headline(shared):
    found = everything(shared / "data")
    rows = found.cohorts.query("run == 'fall' and quantity == 'impact_rate' and age == 3")
    coleman = rows[rows.stock == "COLEMAN NFH"].set_index("brood_year").note
    assert coleman[2017].startswith("Withheld: COLEMAN NFH has no rows for 2020")
    for stock in ("COLEMAN NFH", "All"):
        notes = rows.note[(rows.stock == stock) & rows.brood_year.between(2015, 2018)]
        assert notes.str.match("Flagged|Withheld").all()
    assert "COLEMAN NFH has no rows for 2020" in " ".join(found.answer)


def test_every_run_together_makes_a_scenario_that_runs(shared, tmp_path):
    salmonsim.save(everything(shared / "data"), tmp_path)
    scenario = salmonsim.load(tmp_path / "calibrated.yaml", {"alternative": "AS2"})
    assert {"Coleman", "LIVINGSTON STONE HAT (winter)"} <= set(scenario.hatcheries)
    summary = salmonsim.run(scenario, replicates=20, workers=1).summary
    assert "LIVINGSTON STONE HAT (winter)" in set(summary.stock)


def test_the_bundled_scenario_is_what_the_calibration_gives(shared, tmp_path):
    (tmp_path / "today.yaml").write_text(today_text(shared / "data"), encoding="utf-8")

    def releases(name):
        return {
            (component.stock, component.release, what): value
            for component in salmonsim.load(name).components
            if component.initial_survival
            for what, value in (
                (
                    "survival",
                    component.initial_survival.lookup(RateContext(2, 1, component.stock)).mean(),
                ),
                ("main watershed", max(component.returns_to.values())),
            )
        }

    fresh = releases(tmp_path / "today.yaml")
    assert releases("central-valley-today") == pytest.approx(fresh, rel=0.02)


def test_the_bundled_scenario_yields_the_escapement_that_its_broods_did(shared):
    simulated = salmonsim.run("central-valley-today", expected=True, estimators="none").by_stock
    escaped = simulated[simulated.quantity == "escapement"].set_index("stock")["mean"]
    for name, own in calibration(shared / "data", "2008-2016").placing.stocks.items():
        assert escaped[name] == pytest.approx(own.escaped().fish.sum() / len(own.years), rel=0.15)


def test_the_validation_page_shows_the_hatchery_shares_of_today(shared):
    page = (ROOT / "docs" / PAGE).read_text(encoding="utf-8")
    for table in hatchery_shares.tables(shared):
        assert table in page


def test_every_later_brood_is_held_to_the_earlier_calibration(shared):
    rows = out_of_sample(shared / "data")
    assert rows.query("kind == 'age'").groupby("stock").brood.nunique().tolist() == [5] * 5
    assert (rows.lower < rows.upper).all()
    assert (
        rows.groupby(["stock", "brood"])
        .apply(lambda r: r.share[r.kind == "age"].sum())
        .gt(0.9)
        .all()
    )
