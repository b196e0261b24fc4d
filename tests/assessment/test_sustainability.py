import importlib.util
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import salmonsim
from benchmarks import sustainability as benchmark
from salmonsim.assessment.doubling.series import Goal
from salmonsim.assessment.sustainability.folder import read_records
from salmonsim.assessment.sustainability.records import CURVES, FATES, Question
from salmonsim.assessment.sustainability.report import answer
from salmonsim.assessment.sustainability.simulated import simulated_records
from salmonsim.core.errors import InputError

needs_numpyro = pytest.mark.skipif(
    not importlib.util.find_spec("numpyro"), reason="needs the bayes extra"
)
CREEK = "--stream=Restored Creek"
FLAT = "--set=restored_capacity=2000000"
ADULTS = "year,age,ocean_catch,escapement\n" + "".join(
    f"{year},3,50,100\n" for year in range(1985, 2000)
)


def test_the_records_by_age_add_up_to_the_runs_own_estimates():
    scenario = salmonsim.load("restoration", {"years": 3, "replicates": 4})
    records, run = simulated_records(scenario, 2), salmonsim.run(scenario).dataset.sel(replicate=3)
    adults = records.adults[records.adults.stream == "Restored Creek"]
    estimate = run.estimate.sel(estimator="moments", stock="Restored Creek", quantity="production")
    # Each age is cut off at 0 on its own here, so the sums can differ by a few fish.
    np.testing.assert_allclose(
        adults.groupby("year")[list(FATES)].sum().sum(axis=1), estimate, 0.01
    )
    assert set(records.broods.juveniles) == set(run.estimated_recruits.values.ravel())


@pytest.mark.parametrize(
    ("adults", "broods", "message"),
    [
        (ADULTS + "1985,3,1,1\n", "", "row 17: year 1985, age 3 is repeated from row 2"),
        (ADULTS.replace("1990,3,50", "1990,3,-50"), "", "'-50' is below 0"),
        (ADULTS[: ADULTS.index("1996")], "", "too few broods: 7 in the baseline"),
        (ADULTS, "brood_year,flow\n1985,4\n", "the covariate flow has no value for 1986"),
        (ADULTS, "brood_year,flow,juveniles\n1985,4,0\n", "leave it blank"),
    ],
)
def test_bad_records_name_their_cause(tmp_path, adults, broods, message):
    (tmp_path / "adults.csv").write_text(adults)
    if covariates := ["flow"] * bool(broods):
        (tmp_path / "broods.csv").write_text(broods)
    question = Question(Goal(), covariates=covariates)
    with pytest.raises(InputError, match=message):
        read_records(tmp_path, covariates)[0].stream(tmp_path.stem, question)


def test_a_missing_extra_gives_its_install_command(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "numpyro", None)
    assert importlib.util.find_spec("numpyro") is None
    done = cli("sustainability", "anything")
    assert (done.status, done.err.count("\n")) == (2, 1)
    assert 'pip install ".[bayes]"' in done.err


def fit(cli, source, *options):
    """Assume the curve and the change that the simulator makes, unless told otherwise."""
    known = ("--curve=beverton-holt", "--changing=alpha")
    done = cli(
        "sustainability", source, *known, *options, "--confidence=99.5%", "--out=out", "--overwrite"
    )
    assert done.status == 0, done.err
    assert "not converged" not in done.err
    return pd.read_csv("out/sustainability.csv").set_index("parameter"), done


def simulate(cli, *settings, scenario="restoration"):
    assert cli("run", scenario, "--replicates=1", *settings, "--out=run").status == 0
    return "run"


def holds(row, truth):
    """The interval is a 99% one, and must be narrow enough to mean something."""
    return row.lower < truth < row.upper < 3 * row.lower


@pytest.mark.slow
def test_a_known_change_in_mjpi_is_recovered(cli):
    found, _ = fit(cli, simulate(cli), CREEK)
    assert holds(found.loc["mjpi_ratio"], 2.5)
    assert found.lower["mjpi_ratio"] > 1
    assert found.lower["mjpi_before"] < 2e6 < found.upper["mjpi_before"]
    assert holds(found.loc["survival_ratio"], 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "survival"),
    [("later_survival=[2%, 6%, 12%]", 2), ("later_harvest=[5%, 10%, 15%]", 1)],
)
def test_none_is_found_when_only_the_ocean_or_the_harvest_changed(cli, change, survival):
    found, _ = fit(cli, simulate(cli, FLAT, "--set", change), CREEK)
    assert holds(found.loc["mjpi_ratio"], 1)
    assert found.probability_doubled["mjpi_ratio"] < 0.01
    assert holds(found.loc["survival_ratio"], survival)


@pytest.mark.slow
def test_without_juveniles_a_better_ocean_misleads_unless_there_is_a_control(cli):
    run = simulate(cli, FLAT, "--set=later_survival=[3%, 9%, 18%]", "--set=juvenile_survey=null")
    alone, done = fit(cli, run, CREEK)
    assert alone.lower["mjpi_ratio"] > 1
    assert "alpha and initial survival are confounded" in done.err
    controlled, _ = fit(cli, run, "--control=Control Creek")
    # The interval holds no change, and rules out the tripling that the ocean made.
    assert controlled.lower["mjpi_ratio"] < 1 < controlled.upper["mjpi_ratio"] < 3


@pytest.mark.slow
def test_a_trend_in_beta_and_a_covariate_are_recovered_from_tables(cli):
    years, random = np.arange(1967, 2017), np.random.default_rng(0)
    flow = random.standard_normal(50)
    effect = np.maximum(years - 1991, 0) / 25 * np.log(3) + 0.3 * (flow - flow.mean()) / flow.std()
    spawners, juveniles = [4000.0, 20000.0, 9000.0], []
    for at in range(50):
        curve = 2000 * spawners[at] / (1 + 0.002 * np.exp(-effect[at]) * spawners[at])
        juveniles.append(curve * random.lognormal(0, 0.1))
        spawners.append(juveniles[-1] * 0.005 * random.lognormal(0, 0.5))
    Path("in").mkdir()
    adults = {"year": years, "age": 3, "ocean_catch": spawners[:50], "escapement": spawners[:50]}
    pd.DataFrame(adults).to_csv("in/adults.csv")
    broods = {"brood_year": years, "juveniles": juveniles, "flow": flow}
    pd.DataFrame(broods).assign(juveniles_se=lambda b: b.juveniles / 20).to_csv("in/broods.csv")
    found, _ = fit(cli, "in", "--changing=beta", "--trend", "--covariate=flow")
    assert holds(found.loc["mjpi_ratio"], 3)
    assert holds(found.loc["effect_of_flow"], np.exp(0.3))


@needs_numpyro
def test_the_density_of_the_errors_is_that_of_an_autoregressive_process():
    from salmonsim.assessment.sustainability.model import shocks_of

    errors, lags = np.sin(np.arange(8)), abs(np.subtract.outer(range(8), range(8)))
    shocks, scales = shocks_of(errors, 0.7, 0.3)
    exact = stats.multivariate_normal(cov=0.7**lags * 0.3**2 / (1 - 0.7**2)).logpdf(errors)
    assert (stats.norm.logpdf(shocks) + scales).sum() == pytest.approx(exact, rel=1e-5)


@needs_numpyro
def test_the_check_of_a_curve_keeps_its_rate_of_false_alarms_and_sees_a_hump():
    from salmonsim.assessment.sustainability.posterior import pattern_chance

    random, later = np.random.default_rng(0), np.arange(50) >= 25
    size, shocks = random.normal(size=50), random.normal(size=(300, 50))
    chances = [pattern_chance(own, np.exp(size), later) for own in shocks]
    assert stats.kstest(chances, "uniform").pvalue > 0.001
    assert pattern_chance(shocks + 1 - size**2, np.exp(size), later) < 0.01


def concluded(folder, *curves):
    """Make up each curve's draws, from its ratio, its log likelihood and whether it fits."""
    from salmonsim.assessment.sustainability.conclusion import Conclusion
    from salmonsim.assessment.sustainability.posterior import Posterior

    (folder / "adults.csv").write_text(ADULTS)
    creek = read_records(folder, [])[0].creek(None, None, Question(Goal()))
    random, fits = np.random.default_rng(0), []
    for name, (ratio, likelihood, fitting) in zip(CURVES, curves, strict=True):
        names = ("alpha", "beta", "alpha_ratio", "beta_ratio", "juveniles_ratio")
        samples = {f"0/{own}": random.lognormal(0, 0.05, (2, 500)) for own in names}
        samples["0/alpha_ratio"] *= ratio
        samples["0/fit"] = np.full((2, 500, 12), likelihood)
        samples["0/spawners"] = np.broadcast_to(np.arange(1.0, 13), (2, 500, 12))
        samples["0/shocks"] = random.normal(0 if fitting else 3, 1, (2, 500, 12))
        fits.append(Posterior(creek, name, samples, 0))
    return Conclusion(creek, fits)


@pytest.mark.parametrize(
    ("curves", "verdict", "words", "held"),
    [
        ([(3, 0, True), (4, 0, True)], "met", "has doubled", [3, 4]),
        ([(3, 0, True), (1, 0, True)], "withheld", "the two curves disagree", [1, 3]),
        ([(3, 0, True), (1, 1, True)], "not met", "Beverton-Holt curve fits clearly worse", [1]),
        ([(3, 0, True), (1, 0, False)], "met", "Ricker curve does not fit", [3]),
        ([(3, 0, False), (3, 0, False)], "withheld", "neither curve fits", [3]),
        ([(np.array([[3], [9]]), 0, True), (3, 1, True)], "withheld", "not converged", [3]),
    ],
)
@needs_numpyro
def test_a_verdict_needs_curves_that_fit_and_agree(tmp_path, curves, verdict, words, held):
    found = concluded(tmp_path, *curves)
    row = found.table.set_index("parameter").loc["mjpi_ratio"]
    assert row.verdict == verdict
    assert words in " ".join(answer(found))
    assert [ratio for ratio in (1, 3, 4) if row.lower < ratio < row.upper] == held


@pytest.mark.slow
@pytest.mark.parametrize("name", list(benchmark.KINDS)[:3])
def test_the_90_percent_interval_holds_on_creeks_that_break_the_simple_model(name):
    kind = benchmark.KINDS[name]
    rows = pd.DataFrame([benchmark.answer(kind, (9, creek)) for creek in range(8)])
    # Intervals that hold nine times in ten miss four of eight once in 200 times.
    assert ((rows.lower < kind.ratio) & (kind.ratio < rows.upper)).sum() >= 5
    assert ("not met" if kind.ratio > 2 else "met") not in set(rows.verdict)


@pytest.mark.slow
def test_a_curve_that_was_asked_for_and_does_not_fit_gives_no_verdict(tmp_path):
    creek = benchmark.write_creek(tmp_path, next(iter(benchmark.KINDS.values())), 0)
    found = salmonsim.sustainability(creek, curve="beverton_holt", draws=benchmark.DRAWS)
    assert "no verdict, because the Beverton-Holt curve does not fit" in found.answer[0]
    assert "e-0" not in re.sub(r"(?s)<svg.*?</svg>", "", found.report())
