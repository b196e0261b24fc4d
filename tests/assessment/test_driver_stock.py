import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmonsim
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
    assert FOUND.note["UCF", "combined", "all"] == "the terminal ages add age 6, as 0.6% of the run"
    assert FOUND.note["WCVI", "combined", "all"] == "partial: leaves out ages 5 and 6"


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
        ({"confusion": CONFUSION.replace(".05", ".5")}, "truly are 'Rest' add to 145.0%"),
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
    bias, shared, published, doubted = benchmark.trial(1500)
    assert doubted < 0.1
    assert abs(bias) < 0.03
    assert 0.85 <= shared <= 0.95
    assert published < 0.85


TAGS = {"Troll": {3: 40, 4: 560, 5: 200}, "Terminal": {3: 1600, 4: 2800, 5: 600}}
AT_HOME = {3: 0.32, 4: 0.56, 5: 0.12}


def one_stock(folder, at_sea=TAGS["Troll"], at_home=AT_HOME, exclude=None, **tables):
    """A catch of 20,000 from a run of 125,000, unless a table is replaced."""
    tags = TAGS | {"Troll": at_sea}
    tables = {
        "fisheries": "fishery,harvest,genetic_sample,tag_sampling_rate\nTroll,100000,1000,0.25",
        "stock_shares": "driver_stock,fishery,share,share_sd\nX,Troll,0.2,0.01265",
        "aged_samples": "driver_stock,fishery,age,marked,unmarked\n"
        "X,Troll,3,10,90\nX,Troll,4,140,1260\nX,Troll,5,50,450",
        "hatchery_releases": "driver_stock,age,released,marked\nX,3,4,1\nX,4,4,1\nX,5,4,1",
        "indicator_tags": "driver_stock,place,age,expanded_tags\n"
        + "".join(f"X,{place},{a},{n}\n" for place, own in tags.items() for a, n in own.items()),
        "terminal_ages": at_home
        and "driver_stock,age,share\n" + "".join(f"X,{a},{s}\n" for a, s in at_home.items()),
    } | tables
    for name, text in tables.items():
        if text:
            (folder / f"{name}.csv").write_text(text)
    found = salmonsim.driver_stock(folder, exclude=exclude)
    row = found.terminal_run.set_index(["origin", "age"]).loc["combined", "all"]
    return row, " ".join([*found.answer, *found.warnings])


@pytest.mark.parametrize(
    "loss",
    [
        {"at_sea": {4: 560, 5: 200}},
        {"exclude": "X:3"},
        {
            "aged_samples": "driver_stock,fishery,age,marked,unmarked\n"
            "X,Troll,4,14,126\nX,Troll,5,5,45",
            "stock_shares": "driver_stock,fishery,share,share_sd\nX,Troll,0.19,0.01",
        },
    ],
)
def test_the_terminal_ages_fill_in_a_missing_age_and_no_standard_is_claimed(tmp_path, loss):
    row, said = one_stock(tmp_path, **loss)
    assert (row.estimate, row.share_counted) == pytest.approx((125_000, 0.68))
    assert pd.isna(row.standard_met)
    assert "not judged" in said


@pytest.mark.parametrize("at_home", [{}, {4: 0.82, 5: 0.18}, {3: 0.1, 4: 0.56, 5: 0.12}])
def test_without_whole_terminal_ages_the_run_is_called_partial(tmp_path, at_home):
    row, said = one_stock(tmp_path, {4: 560, 5: 200}, at_home)
    assert row.estimate == pytest.approx(85_000)
    assert "85,000 for part of X" in said
    assert "is met" not in said


def test_a_large_catch_with_no_ages_makes_the_run_partial(tmp_path):
    _, said = one_stock(
        tmp_path,
        fisheries="fishery,harvest,genetic_sample,tag_sampling_rate\nTroll,9,9,.2\nNet,9,9,.2",
        stock_shares="driver_stock,fishery,share,share_sd\nX,Troll,.2,.01\nX,Net,.2,.01",
    )
    assert "not judged, because it leaves out 50% of the catch" in said


@pytest.mark.parametrize(
    ("at_sea", "doubt"),
    [
        (TAGS["Troll"], ""),
        ({3: 40, 4: 200, 5: 560}, "a gap of 47 points"),
        (
            {3: 400, 4: 560, 5: 200},
            "it makes age 3 4% of the run, where the terminal ages have 32%",
        ),
    ],
)
def test_an_indicator_that_is_caught_differently_at_any_age_is_doubted(tmp_path, at_sea, doubt):
    _, said = one_stock(tmp_path, at_sea)
    assert doubt in said
    assert ("may not represent" in said) == bool(doubt)


PARTIAL = "assigned_stock,true_stock,share\nX,X,.82\nSummer,X,.09\nX,Summer,.34\nSummer,Summer,.58"


def test_the_studys_matrix_of_some_stocks_alone_recovers_the_true_share(tmp_path):
    assigned = np.array([[0.82, 0.34], [0.09, 0.58]]) @ [0.2, 0.1]
    shares = "driver_stock,fishery,share,share_sd\nX,Troll,{},.01\nSummer,Troll,{},.01"
    row, _ = one_stock(tmp_path, confusion=PARTIAL, stock_shares=shares.format(*assigned))
    assert row.estimate == pytest.approx(125_000)


def test_no_stock_of_such_a_matrix_stands_for_the_rest_of_the_catch(tmp_path):
    row, said = one_stock(tmp_path, confusion=PARTIAL)
    assert row.estimate == pytest.approx(125_000 / 0.82)
    assert "no shares for Summer" in said
