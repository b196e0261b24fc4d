import numpy as np
import pytest

from salmonsim.runs.scores import score
from salmonsim.scenario.description import Risk


def scored(truth, estimate, **risk):
    """Rows are years, and columns are replicates."""
    truth, estimate = np.array(truth, dtype=float), np.array(estimate, dtype=float)
    return score(truth, estimate, estimate < 0, Risk(**risk))


def test_the_published_example_of_mae():
    scores = scored([[10_000], [11_000]], [[9500], [11_200]])
    assert scores["mae_mean"] == pytest.approx(0.034, abs=0.0005)
    assert scores["mee"] == -150
    assert scores["rmee"] == pytest.approx((-0.05 + 2 / 110) / 2)
    assert (scores["true_trend"], scores["estimate_trend"]) == pytest.approx((1.1, 112 / 95))


def test_mae_is_summarised_over_replicates():
    scores = scored([[100] * 3], [[110, 80, 160]])
    summary = [scores[f"mae_{what}"] for what in ("mean", "median", "sd", "min", "max")]
    assert summary == pytest.approx([0.3, 0.2, np.sqrt(0.07), 0.1, 0.6])


def test_risk_counts_only_errors_beyond_its_thresholds():
    estimates = [[121, 120, 90, 89, -5]]
    scores = scored([[100] * 5], estimates)
    assert (scores["risk"], scores["under_share"], scores["negative_share"]) == (0.8, 0.6, 0.2)
    own = scored([[100] * 5], estimates, over=0.1, over_weight=1, under=0.5, under_weight=3)
    assert own["risk"] == 1


def test_years_with_no_true_fish_are_left_out_of_relative_scores_and_counted():
    scores = scored([[0], [100]], [[30], [110]])
    assert (scores["mae_mean"], scores["mee"], scores["no_truth_share"]) == (0.1, 20, 0.5)
