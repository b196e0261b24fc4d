import numpy as np
import pandas as pd
import pytest
from scipy import stats

from salmonsim.runs.paired import Paired, pooled_median
from salmonsim.studies.anova import anova, box_cox
from salmonsim.studies.effects import Effects
from salmonsim.studies.settings import Level


def paired_cells(generator, effect=0.0, size=40):
    """Give 3 x 2 cells whose replicates share most of their noise."""
    shared = 5 * generator.standard_normal(size)
    values = shared + generator.standard_normal((3, 2, size))
    return values + effect * np.arange(3)[:, None, None]


def test_a_two_level_factor_is_a_paired_t_test():
    values = paired_cells(np.random.default_rng(1))
    [term] = [term for term in anova(values) if term.axes == (1,)]
    expected = stats.ttest_rel(*values.mean(axis=0))
    assert term.statistic == pytest.approx(expected.statistic**2)
    assert term.p_value == pytest.approx(expected.pvalue)


def test_shared_draws_leave_the_tests_their_stated_size_and_their_power():
    generator = np.random.default_rng(2)
    null = [term.p_value for _ in range(400) for term in anova(paired_cells(generator))]
    assert stats.kstest(null, "uniform").pvalue > 0.001
    values = paired_cells(generator, effect=0.4)
    assert next(anova(values)).p_value < 0.001
    assert stats.f_oneway(*values.reshape(3, -1)).pvalue > 0.05


def test_standard_errors_match_the_spread_of_repeated_studies():
    generator = np.random.default_rng(3)
    studies = [paired_cells(generator, effect=0.4, size=200) for _ in range(300)]
    effects = [Paired.of(values).margin((0,)).centred() for values in studies]
    shares = [next(anova(v + 0.4 * np.arange(2)[:, None])) for v in studies]
    for found in (
        [(effect.mean[0], effect.se[0]) for effect in effects],
        [pooled_median(values) for values in studies],
        [(term.share, term.share_se) for term in shares],
    ):
        estimates, errors = np.transpose(found)
        assert errors.mean() == pytest.approx(estimates.std(), rel=4 / np.sqrt(2 * 300))


def test_box_cox_finds_the_power_that_scipy_does():
    errors = np.random.default_rng(4).gamma(2, size=(1, 2000))
    assert box_cox(errors)[1] == pytest.approx(
        stats.boxcox_normmax(errors[0], method="mle"), abs=0.01
    )


def test_bias_tests_are_t_tests_with_bonferronis_correction():
    errors = paired_cells(np.random.default_rng(5), effect=1.5)
    factors = {"a": [Level(n) for n in "123"], "b": [Level(n) for n in "12"]}
    rows = pd.DataFrame(Effects(factors).rows(np.array([np.abs(errors), errors, errors])))
    expected = np.minimum(6 * stats.ttest_1samp(errors, 0, axis=-1).pvalue, 1)
    assert rows[rows.analysis == "bias"].p_value.to_numpy() == pytest.approx(expected.ravel())
    level = rows.query("analysis == 'level' and score == 'mae' and a == 2").iloc[0]
    assert level["mean"] == pytest.approx(np.abs(errors[1]).mean())
    assert level["median"] == pytest.approx(np.median(np.abs(errors[1])))
