import math

import pytest

import salmonsim
from salmonsim.runs.reference_points import beverton_holt, ricker
from tests.rivers import FOUR_AGES
from tests.runs.basins import NET, value, wild


def test_the_points_match_worked_values():
    assert ricker(3, 0.001) == pytest.approx((467.827, 188.242, 0.467827), rel=3e-6)
    assert beverton_holt(3, 10_000) == pytest.approx((2440.17, 1075.94, 0.422650), rel=5e-6)


@pytest.mark.parametrize("curve", [ricker, beverton_holt])
def test_a_stock_that_cannot_replace_itself_has_none(curve):
    assert all(map(math.isnan, curve(1, 0.001)))


def curved(recruitment, **changes):
    return wild(natural_stocks={"A": {"recruitment": recruitment}}, **changes)


def test_adults_per_spawner_count_every_loss_but_fishing():
    losses = {"Lower": {"mortality": "20%", "juvenile_mortality": "50%"}}
    scenario = curved({"type": "ricker", "alpha": 750, "beta": 0.001}, river=losses, fisheries=NET)
    [row] = salmonsim.run(scenario, expected=True).reference_points.itertuples()
    assert (row.stock, row.adults_per_spawner) == ("A", pytest.approx(750 * 0.5 * 0.01 * 0.8))
    assert row.smsy == pytest.approx(467.827, rel=1e-5)


@pytest.mark.parametrize(
    "recruitment",
    [
        {"type": "ricker", "alpha": 200, "beta": 0.0002},
        {"type": "beverton_holt", "alpha": 600_000, "beta": 2000},
    ],
)
def test_fishing_at_umsy_settles_at_smsy(recruitment):
    ages = {"fall": {**FOUR_AGES, "survival": {2: 0.05, 3: 0.5, 4: 0.8, 5: 0.8}}}
    scenario = curved(recruitment, life_histories=ages)
    [points] = salmonsim.run(scenario, expected=True).reference_points.itertuples()
    net = {"Net": {"at": "Lower", "rate": points.umsy}}
    scenario = curved(recruitment, life_histories=ages, fisheries=net, years=60)
    last = salmonsim.run(scenario, expected=True).dataset.spawners.sel(natural_stock="A", year=60)
    assert last.item() == pytest.approx(points.smsy, rel=1e-3)


def test_a_curve_that_changes_has_points_for_the_first_year_and_the_last():
    curve = {"type": "ricker", "alpha": {"by_year": {1: 300, 3: 600}}, "beta": 0.001}
    table = salmonsim.run(curved(curve, years=4), expected=True).reference_points
    assert value(table, "adults_per_spawner", brood_year=1) == pytest.approx(3)
    assert value(table, "adults_per_spawner", brood_year=4) == pytest.approx(6)
