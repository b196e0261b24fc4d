import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks import driver_stock as benchmark
from salmonsim.assessment.driver_stock.folder import read_driver_stocks
from salmonsim.assessment.driver_stock.terminal_run import TerminalRun, terminal_run_table
from salmonsim.files.bundled import bundled

STOCKS = {stock.name: stock for stock in read_driver_stocks(bundled()["seak-2011"])[0]}
KEYS = ["driver_stock", "origin", "age"]
FOUND = terminal_run_table([*map(TerminalRun, STOCKS.values())]).set_index(KEYS).sort_index()


def changed(**changes):
    shutil.copytree(bundled()["seak-2011"], "in", dirs_exist_ok=True)
    for name, change in changes.items():
        file = Path("in", f"{name}.csv")
        file.write_text(change if isinstance(change, str) else file.read_text().replace(*change))
    return "in"


@pytest.mark.parametrize(
    ("stock", "origin", "published"),
    [
        ("UCF", "combined", [77_447, 254_379, 17_279, np.nan, 349_105]),
        ("NOC", "natural", [15_805, 38_778, 25_014, 781, 80_373]),
        ("NOC", "hatchery", [2_173, 2_662, 1_223, 0, 6_058]),
    ],
)
def test_the_published_runs_come_out(stock, origin, published):
    np.testing.assert_allclose(FOUND.estimate[stock, origin], published, rtol=0.02)


def test_the_published_error_comes_out_and_the_shared_one_is_larger():
    row, stock = FOUND.loc["UCF", "combined", "4"], STOCKS["UCF"]
    assert row.se_published_form == pytest.approx(18_783, rel=0.1)
    assert round(stock.expansion_variance[1] ** 0.5 / stock.expansion[1], 3) == 0.126
    assert row.cv > 0.126


@pytest.mark.parametrize(
    ("stock", "shares"), [("UCF", [0.911, 0.909]), ("NOC", [0.716, 0.77]), ("WAC", [0.664, 0.798])]
)
def test_the_diagnostic_comes_out(stock, shares):
    assert np.round(STOCKS[stock].diagnostic(), 3).tolist() == shares


def test_what_cannot_be_estimated_is_named():
    assert STOCKS["WCVI"].diagnostic() is None
    assert set(FOUND.loc["WAC"].index.get_level_values("origin")) == {"combined"}
    assert "impossible" in FOUND.note["WAC", "combined", "all"]
    single = FOUND[FOUND.note == "rests on a single tag recovery"].index
    assert {(stock, age) for stock, _, age in single} == {("WCVI", "3"), ("NOC", "6")}
    assert FOUND.note["UCF", "combined", "all"] == "leaves out age 6"


@pytest.mark.parametrize("origin", ["hatchery", "natural", "combined"])
def test_the_exact_covariances_are_those_of_the_studys_simulation(origin):
    stock, random, draws = STOCKS["UCF"], np.random.default_rng(0), 200_000
    mean, size, aged = stock.share[0], 1360, int(stock.sample_size[0])
    weight = mean * (1 - mean) / stock.share_sd[0] ** 2 - 1
    share = random.binomial(size, random.beta(mean * weight, (1 - mean) * weight, draws)) / size
    fish = (
        random.multinomial(aged, stock.composition[0].ravel(), draws).reshape(draws, -1, 2) / aged
    )
    reared = fish[..., 0] / stock.marked_share
    part = {"hatchery": reared, "natural": fish.sum(2) - reared, "combined": fish.sum(2)}[origin]
    simulated, exact = np.cov(part.T * share * stock.factor[0]), stock.share_covariances(origin)[0]
    errors = 3 * np.sqrt(np.outer(np.diag(exact), np.diag(exact)) / draws)
    assert (abs(simulated - exact) <= 3 * errors + 1e-15).all()


def test_an_uncertain_harvest_adds_its_own_variance():
    stock = STOCKS["UCF"]
    unsure = replace(stock.fisheries, harvest_se=np.array([8000.0, 0, 0, 0, 0, 0]))
    before, after = (
        TerminalRun(own).covariances("combined")[0][1, 1]
        for own in (stock, replace(stock, fisheries=unsure))
    )
    added = (8000 * stock.catch_shares("combined")[0, 1]) ** 2
    assert after - before == pytest.approx(
        added * (stock.expansion**2 - stock.expansion_variance)[1]
    )


def test_an_excluded_age_is_shown_but_not_added(cli):
    assert cli("driver-stock", "seak-2011", "--exclude=WCVI:3", "--out=out").status == 0
    found = pd.read_csv("out/terminal_run.csv").set_index(KEYS).estimate
    assert found["WCVI", "combined", "all"] == found["WCVI", "combined", "4"]
    assert found["WCVI", "combined", "3"] > 0


CONFUSION = (
    "assigned_stock,true_stock,share\nUCF,UCF,.8\nRest,UCF,.2\nUCF,Rest,.05\nRest,Rest,.95\n"
)


def test_a_confusion_matrix_recovers_the_true_share(cli):
    shares = pd.read_csv(bundled()["seak-2011"] / "stock_shares.csv").iloc[:, :4]
    folder = changed(confusion=CONFUSION, stock_shares=shares.to_csv(index=False))
    *others, stock = read_driver_stocks(Path(folder))[0]
    true = stock.share * stock.factor
    assert 0.8 * true + 0.05 * (1 - true) == pytest.approx(stock.share)
    assert (others[0].factor == 1).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"confusion": CONFUSION.replace(".05", ".8").replace(".95", ".2")}, "is singular"),
        ({"confusion": CONFUSION.replace(".95", ".5")}, "truly are 'Rest' add to 55.0%"),
        ({"fisheries": ("79826", "-1")}, "row 2, column harvest: '-1' is below 0"),
        ({"aged_samples": ("WCVI,NO-1,3", "WCVI,NO-9,3")}, "row 2, column fishery: unknown"),
        ({"aged_samples": ("WCVI,NO-1,3", "WCVI,NO-1,4")}, "is repeated from row 2"),
        ({"stock_shares": ("0.085,0.008", "0.085,0.8")}, "cannot have an SD"),
        ({"stock_shares": ("WCVI,NO-1,0.085,0.008,1\n", "")}, "'WCVI' has no share in NO-1"),
        ({"hatchery_releases": ("15219875", "1")}, "is more than the fish released"),
    ],
)
def test_bad_input_names_its_cause(cli, changes, message):
    done = cli("driver-stock", changed(**changes))
    assert done.status == 2
    assert message in done.err


def test_on_faithful_indicators_it_is_nearly_unbiased_and_only_the_shared_interval_covers():
    bias, shared, published = benchmark.trial(1500)
    assert abs(bias) < 0.03
    assert 0.85 <= shared <= 0.95
    assert published < 0.85
