from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from benchmarks import doubling as benchmark
from salmonsim.assessment.doubling import kalman, simple, state_space
from salmonsim.assessment.doubling.methods import CONTROLLED, METHODS
from salmonsim.assessment.doubling.series import Goal, Series
from salmonsim.assessment.doubling.streams import Stream

GOAL = Goal()
ONE = benchmark.synthetic(1, missing=0.1)
BEFORE, AFTER = (period[~np.isnan(period)] for period in ONE.periods(GOAL.baseline))


def series(values, se=None):
    return Series.of("Creek", {1967 + at: (value, se) for at, value in enumerate(values)})


@pytest.mark.parametrize(
    ("later_years", "published"), [(5, 0.20), (10, 0.28), (25, 0.41), (50, 0.50), (np.inf, 0.64)]
)
def test_power_is_the_published_table(later_years, published):
    assert round(float(simple.power(800, 200, (25, later_years), GOAL)), 2) == published


def test_bayes_gives_the_published_posterior():
    goal = Goal(prior_mean=600, prior_sd=400, sd=200)
    change = simple.bayes(series([748] * 25 + [1473] * 30), goal)
    found = [change.level, change.level + change.gain, np.sqrt(change.level_variance)]
    found.append(np.sqrt(change.gain_variance - change.level_variance))
    assert np.round(found, 1).ravel().tolist() == [746.5, 1465.8, 39.8, 36.4]
    assert change.chance(2).round(3) == 0.378


def test_the_published_trend_doubles_in_1998():
    rows = Stream.of(series([700] * 25 + list(range(800, 1800, 100))), GOAL, None).rows
    assert (
        rows["trend"]["doubling_year"] == rows["measurement_error_trend"]["doubling_year"] == 1998
    )


def test_a_falling_trend_never_doubles():
    row = Stream.of(series([690, 710] * 12 + list(range(700, 200, -50))), GOAL, None).rows["trend"]
    assert np.isnan([row[f"doubling_year{end}"] for end in ("", "_lower", "_upper")]).all()
    assert "never" in row["note"]


@pytest.mark.parametrize("pooled", [False, True])
def test_the_bounds_are_those_of_the_t_test(pooled):
    rows = Stream.of(ONE, Goal(pooled=pooled), None).rows
    test = stats.ttest_ind(AFTER, BEFORE, equal_var=pooled, alternative="greater")
    assert rows["bound"]["bound"] == pytest.approx(test.confidence_interval().low)
    assert rows["bound"]["probability_increased"] == pytest.approx(1 - test.pvalue)
    assert rows["bound"]["ratio_lower"] == pytest.approx(1 + rows["bound"]["bound"] / BEFORE.mean())
    if not pooled:
        test = stats.ttest_ind(AFTER, 2 * BEFORE, equal_var=False, alternative="greater")
        assert rows["full_bound"]["bound"] == pytest.approx(test.confidence_interval().low)


def test_the_trend_and_its_doubling_years_are_those_of_least_squares():
    shift, values = ONE.shift(GOAL.baseline, trend=True), ONE.production
    fit = sm.OLS(values, sm.add_constant(shift), missing="drop").fit()
    change = simple.trend(ONE, GOAL)
    assert [change.level.item(), change.gain.item()] == pytest.approx(fit.params)
    for years in change.years_interval(2, 0.95):
        assert fit.t_test([-1, years.item()]).pvalue == pytest.approx(0.1)


@pytest.mark.parametrize("trend", [False, True])
def test_measurement_error_maximises_the_likelihood(trend):
    seen = ONE.seen[:, 0]
    y, se, x = (a[seen, 0] for a in (ONE.production, ONE.se, ONE.shift(GOAL.baseline, trend)))

    def deviance(p):
        return -stats.norm.logpdf(y, p[0] + p[1] * x, np.hypot(p[2], se)).sum()

    best = optimize.minimize(deviance, [800, 50, 300], method="Nelder-Mead", tol=1e-9).x
    change = simple.measurement_error(ONE, GOAL, trend)
    assert [change.level.item(), change.gain.item()] == pytest.approx(best[:2], rel=1e-4)


@pytest.mark.parametrize("lags", [(0.6, 0.0), (0.9, -0.3)])
def test_the_filter_agrees_with_statsmodels_across_gaps(lags):
    observed = kalman.Observed.of(ONE, GOAL, trend=False)
    process = kalman.Process(*np.array([*lags, 0.1])[:, None, None])
    steps = [
        (s[2].item(), v.item()) for s, v, seen in kalman.innovations(observed, process) if seen
    ]
    theirs = kalman.smoother(observed.values[:, 0], observed.errors[:, 0], process).loglike()
    assert sum(stats.norm.logpdf(s, 0, v**0.5) for s, v in steps) == pytest.approx(theirs)


def test_the_control_comparison_is_the_t_test_of_the_differences():
    control = benchmark.synthetic(1, seed=1, missing=0.1)
    gaps = (ONE.production - control.production)[:, 0]
    test = stats.ttest_ind(gaps[25:], gaps[:25], equal_var=False, nan_policy="omit")
    found = simple.against_control(ONE, control, GOAL).chance(1.0)
    assert found == pytest.approx(stats.t.cdf(test.statistic, test.df))


def test_a_doubling_that_the_control_shares_is_not_credited():
    streams = [benchmark.synthetic(100, seed=seed) for seed in (1, 2)]
    ratios = np.log(state_space.against_control(*streams, GOAL).ratio)
    assert abs(ratios.mean()) < 4 * ratios.std() / 10
    assert np.median(state_space.means(streams[0], GOAL).ratio) > 1.8


def test_a_gradual_tripling_is_not_taken_for_no_change():
    wobble = 1 + 0.05 * np.sin(np.arange(50) * 2.4)
    rising = series(np.interp(np.arange(50), [25, 29], [1000, 3000]) * wobble)
    assert Stream.of(rising, GOAL, None).rows["state_space"]["verdict"] == "met"


@pytest.mark.parametrize("name", METHODS)
def test_replicates_together_give_what_each_gives_alone(name):
    many = benchmark.synthetic(18, missing=0.1)
    alone = METHODS[name](many.pick(slice(17, 18)), GOAL).chance(2.0)
    assert METHODS[name](many, GOAL).chance(2.0)[17] == pytest.approx(alone.item(), rel=1e-4)


@settings(max_examples=15)
@given(
    st.lists(st.integers(0, 10**7), min_size=8, max_size=14, unique=True),
    st.sampled_from([None, 0, 50.0]),
    st.sampled_from([1, 2]),
)
def test_the_unit_of_the_counts_changes_no_probability(values, se, order):
    goal = Goal(range(1967, 1971), order=order)
    small, control = series(values, se), series([*sorted(values)[1:], 7], se)
    large = [replace(s, production=s.production * 1e3, se=s.se * 1e3) for s in (small, control)]
    first, second = Stream.of(small, goal, control).rows, Stream.of(large[0], goal, large[1]).rows
    for name in (*METHODS, *CONTROLLED):
        chance = first[name]["probability_doubled"]
        assert 0 <= chance <= 1 + 1e-9
        assert second[name]["probability_doubled"] == pytest.approx(chance, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("case", benchmark.CASES)
def test_the_state_space_interval_covers_where_the_t_bound_does_not(case):
    own, by_t = benchmark.coverage(case, 2000, ("state_space", "bound"))
    assert 0.85 <= own <= 0.95
    assert by_t < 0.85
