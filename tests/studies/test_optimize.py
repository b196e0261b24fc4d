from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import salmonsim
from salmonsim.studies.prices import parse_money

CORNERS = Path(__file__).parent / "opt-target" / "study.yaml"
STUDY = """\
format: 1
scenario: three-rivers
replicates: 150
factors:
  cfm_rate: [5%, 60%]
  mainstem_sampling: [10%, 30%]
  alternative: [NS1, NS2]
search:
  escapement_sampling: {lowest: 2%, highest: 40%}
prices:
  tagging: {per_1000: 200}
  escapement_surveys: {by_rate: {2%: 10000, 40%: 400000}}
"""


@pytest.fixture
def optimize(cli):
    def run(*arguments, study=STUDY):
        Path("study.yaml").write_text(study, encoding="utf-8")
        return cli("optimize", "study.yaml", "--out=out", "--workers=1", "--overwrite", *arguments)

    return run


def winner():
    return pd.read_csv("out/frontier.csv").query("chosen").iloc[0]


@pytest.mark.slow
def test_it_beats_the_grid_within_the_budget_and_holds_unpriced_levers(optimize):
    done = optimize("--budget", "$1,300,000", "--score", "mae")
    assert "for want of a price: mainstem_sampling, alternative" in done.err
    best, frontier = winner(), pd.read_csv("out/frontier.csv")
    assert best.total_cost <= 1_300_000
    assert 0.02 < best.escapement_sampling < 0.4
    assert frontier.total_cost.is_monotonic_increasing
    assert frontier[~frontier.chosen].mae_mean.is_monotonic_decreasing
    assert best.mae_mean < frontier.mae_mean[0] - 4 * frontier.mae_mean_se[0]
    # The tagged fish are the special groups and a share of the rest; surveys are interpolated.
    tagged = 1_200_000 + best.cfm_rate * 14_800_000
    surveys = 3 * (10_000 + 390_000 * (best.escapement_sampling - 0.02) / 0.38)
    assert best.total_cost == pytest.approx(0.2 * tagged + surveys)
    again = salmonsim.run("out/best.yaml", replicates=16 * 150).summary.set_index(
        ["stock", "quantity"]
    )
    assert again.mae_mean["All natural", "production"] == pytest.approx(best.mae_mean)
    assert best.fresh_mae_mean != best.mae_mean


@pytest.mark.slow
def test_watershed_by_watershed_the_money_follows_the_named_stock(optimize):
    study = STUDY.replace("highest: 40%", "highest: 40%, by_place: true")
    options = ("--score=mae", "--stock=Watershed 3", "--set=cfm_rate=50%", "--set=alternative=AS1")
    done = optimize("--budget=2250000", *options, study=study)
    assert done.status == 0
    assert "changes nothing" not in done.err
    best = winner()
    assert best["escapement_sampling: Watershed 3"] > 0.2
    assert best["escapement_sampling: Watershed 1"] < 0.1


@pytest.mark.slow
def test_a_target_gets_the_cheapest_design_that_meets_it_or_is_said_to_be_missed(optimize):
    optimize("--target=20%", "--score=mae")
    frontier = pd.read_csv("out/frontier.csv")
    best = winner()
    assert best.mae_mean + 2 * best.mae_mean_se <= 0.2
    surely_met = frontier.query("mae_mean + 2 * mae_mean_se <= 0.2")
    assert best.total_cost == surely_met.total_cost.min()
    assert "no design met the target" in optimize("--target=0.1%", "--score=mae", "--grid").out


@pytest.mark.parametrize(
    ("arguments", "study", "expected"),
    [
        (["--budget=1000"], STUDY, "--budget: $1,000 buys no design; the cheapest costs $418,000"),
        (["--budget=lots"], STUDY, "--budget: 'lots' is not a number"),
        ([], STUDY[: STUDY.index("prices")], "needs prices"),
        ([], STUDY.replace("lowest: 2%", "lowest: 50%"), "line 9: search > escapement_sampling"),
        ([], STUDY.replace("highest: 40%", "highest: 40"), "line 9"),
        (
            [],
            STUDY.replace(
                "search:", "search:\n  cfm_rate: {lowest: 1%, highest: 1, by_place: true}"
            ),
            "no watershed, hatchery or fishery has $cfm_rate",
        ),
    ],
    ids=range(6),
)
def test_bad_input_is_explained(optimize, arguments, study, expected):
    done = optimize(*arguments, study=study)
    assert (done.status, Path("out").exists()) == (2, False)
    assert expected in done.err


@pytest.mark.slow
def test_on_the_published_grid_it_picks_the_2004_sampling_and_that_marking_rate_ties():
    found = salmonsim.optimize("central-valley-design", budget="4.45M", grid=True, workers=1)
    best = found.frontier.query("chosen").iloc[0]
    assert (best.catch_sampling, best.escapement_sampling, best.escapement_cv) == (0.2, 0.1, 0.2)
    # RISK is all but level between marking rates of 1/10 and 1/3, so no one of them is the winner.
    trials = found.search.trials["moments"].items()
    [published] = (t for c, t in trials if [v.label for v in c] == ["1/3", "20%", "10%", "20%"])
    [risk], [error] = published.scores("risk")
    assert published.cost <= 4_450_000
    assert risk - best.risk < 4 * np.hypot(error, best.risk_se)


def true_error(found):
    summary = salmonsim.run(found.best, replicates=20_000, seed=77, workers=1).summary
    return summary.set_index(["stock", "quantity"]).mae_mean["All natural", "production"]


@pytest.mark.parametrize("seed", [1, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 3, 4))])
def test_from_a_grid_of_far_corners_a_target_is_met_cheaply(seed):
    found = salmonsim.optimize(CORNERS, target="15%", score="mae", seed=seed, workers=1)
    assert found.frontier.query("chosen").total_cost.item() <= 365_000
    # 20,000 replicates give the error with a standard error of 0.001.
    assert true_error(found) <= 0.15 + 0.002


def test_from_far_corners_a_budget_buys_as_much_as_the_best_known_design(tmp_path):
    found = salmonsim.optimize(CORNERS, budget=353_000, score="mae", workers=1)
    assert 340_000 <= found.frontier.query("chosen").total_cost.item() <= 353_000
    assert true_error(found) <= 0.145 + 0.004
    salmonsim.save(found, tmp_path / "out")
    assert salmonsim.load(tmp_path / "out" / "best.yaml").marking == found.best.marking
    assert "the best design costs" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_an_unknown_score_is_named():
    with pytest.raises(salmonsim.InputError, match="--score: unknown score 'mea'"):
        salmonsim.optimize(CORNERS, score="mea")


@pytest.mark.parametrize("text", ["4450000", "$4,450,000", "4.45M", "$4450k"])
def test_money_is_read_as_people_write_it(text):
    assert parse_money(text) == 4_450_000


def test_optimize_refuses_to_run_with_no_estimator(cli):
    done = cli("optimize", "central-valley-design", "--set", "cfm_rate=1", "--estimator", "none")
    assert done.status == 2
    assert "--estimator" in done.err
    assert "needs an estimator" in " ".join(done.err.split())
