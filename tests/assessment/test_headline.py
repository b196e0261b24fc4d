"""What `doubling` says first, and the options that change it."""

import re

import numpy as np
import pandas as pd
import pytest

import salmonsim
from benchmarks import doubling as benchmark
from salmonsim.assessment.doubling.ramp import Ramp
from salmonsim.assessment.doubling.series import Goal, Series

YEARS = np.arange(1967, 2022)
WOBBLE = 1 + 0.05 * np.sin(YEARS * 2.4)


def shaped(years, levels):
    return np.interp(YEARS, years, levels) * WOBBLE


@pytest.fixture
def assess(tmp_path):
    def run(production, **options):
        pd.DataFrame({"year": YEARS, "production": production}).to_csv(tmp_path / "Creek.csv")
        found = salmonsim.doubling(tmp_path / "Creek.csv", **options)
        return found.doubling.set_index("method"), found

    return run


@pytest.mark.parametrize("scale", ["lognormal", "normal"])
def test_a_plateau_at_the_goal_is_not_called_a_failure(assess, scale):
    rows, found = assess(shaped([1991, 2001], [800, 1600]), scale=scale)
    ramp = rows.loc["state_space_ramp"]
    assert rows.verdict["state_space"] != "met"
    assert ramp.turning_year == 2001
    assert ramp.ratio_lower < 2 < ramp.ratio_upper < 1.1 * ramp.ratio_lower
    assert "rose until about 2001" in " ".join(found.answer)
    assert "has not doubled" not in found.answer[0]
    assert "levelled off" in rows.note["trend"]


def test_a_rise_that_goes_on_is_not_called_level_and_a_step_is_no_ramp(assess):
    assert "may still be rising" in " ".join(assess(shaped([1991, 2021], [800, 2000]))[1].answer)
    rows, found = assess(shaped([1991, 1992], [800, 2400]))
    assert rows.turning_year["state_space_ramp"] == 1992
    assert found.answer[0] == "Creek: natural production has doubled."


def test_the_ramp_is_a_dense_generalised_least_squares_fit_averaged_over_turning_years():
    values = shaped([1991, 1996], [800, 1100])[15:35]
    series, goal = (
        Series("", YEARS[15:35], values[:, None], 0 * values[:, None]),
        Goal(scale="normal"),
    )
    lags, weights, gains = abs(np.subtract.outer(range(20), range(20))), [], []
    for length in range(1, 11):
        design = np.column_stack([np.ones(20), np.clip((series.years - 1991) / length, 0, 1)])
        for lag in np.linspace(-0.95, 0.95, 20):
            inverse = np.linalg.inv(lag**lags / (1 - lag**2))
            information = design.T @ inverse @ design
            fit = np.linalg.solve(information, design.T @ inverse @ values)
            squares = (values - design @ fit) @ inverse @ (values - design @ fit)
            # The shock's variance is integrated out, under a prior even in its logarithm.
            weights.append(
                (np.linalg.det(inverse) / np.linalg.det(information)) ** 0.5 / squares**9
            )
            weights[-1] /= length
            gains.append(fit[1])
    weights, ramp = np.array(weights) / sum(weights), Ramp.of(series, goal)
    assert ramp.chances == pytest.approx(weights.reshape(10, -1).sum(axis=1), abs=0.005)
    assert ramp.change.mean_of(ramp.change.gain) == pytest.approx(weights @ gains, rel=1e-3)


def test_only_the_chosen_years_are_assessed(assess):
    values = shaped([1991, 2001], [800, 2000])
    rows, _ = assess(values, assessed="2001-2010")
    for method in ("state_space", "bound", "bayes"):
        assert rows.ratio[method] == pytest.approx(values[34:44].mean() / values[:25].mean())
    assert set(rows.after_years) == {10}


def test_a_collapse_is_in_the_headline_whichever_years_are_chosen(assess):
    values = shaped([1991, 1992, 2013, 2014], [800, 4000, 4000, 500])
    for assessed in (None, (1992, 2010)):
        assert "each of the last 8 years" in assess(values, assessed=assessed)[1].answer[0]


@pytest.mark.parametrize(("later", "verdict"), [(2400, "met"), (1200, "not met")])
def test_the_overturning_bias_just_overturns_the_verdict(assess, later, verdict):
    values = shaped([1991, 1992], [800, later])
    plain = assess(values)[0].loc["state_space"]
    verdicts = [
        assess(values, baseline_bias=abs(plain.overturning_bias) * share)[0].verdict["state_space"]
        for share in (0.99, 1.01)
    ]
    assert verdicts == [verdict, "uncertain"]


def test_a_known_bias_gives_the_interval_of_the_corrected_baseline(assess):
    values, ends = shaped([1991, 1992], [800, 1500]), ["ratio_lower", "ratio_upper", "verdict"]
    allowed = assess(values, baseline_bias="25% to 25%")[0].loc["state_space", ends]
    corrected = assess(values / np.where(YEARS < 1992, 1.25, 1))[0].loc["state_space", ends]
    assert list(allowed) == pytest.approx(list(corrected))


@pytest.mark.parametrize(
    "options",
    [
        {"assessed": "1990-2000"},
        {"assessed": "2020-2030"},
        *({"baseline_bias": own} for own in (20, "100%", "-5%", "9% to 1%")),
    ],
)
def test_impossible_years_and_biases_are_refused(assess, options):
    with pytest.raises(salmonsim.InputError, match=r"assessed|--baseline-bias"):
        assess(WOBBLE, **options)


def test_a_trend_that_never_arrives_is_put_in_words(assess):
    page = assess(shaped([1991, 2021], [800, 810]))[1].report()
    assert "not in sight" in page
    assert not re.search(r"never|\bnan\b", page)


@pytest.mark.slow
def test_the_ramps_interval_covers_its_level_and_its_turning_year():
    level, turn, _ = benchmark.ramp_coverage(10, 0.3, 300)
    assert min(level, turn) >= 0.9 - 3 * (0.9 * 0.1 / 300) ** 0.5
