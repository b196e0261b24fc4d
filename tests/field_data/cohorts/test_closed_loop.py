import pytest

from tests.field_data.cohorts.two_runs import closed_loop


def assert_unbiased(rows):
    errors = (rows.estimate - rows.truth).groupby([rows.run, rows.quantity, rows.age])
    assert (errors.mean().abs() < 4.5 * errors.sem()).all()


def test_a_fall_and_a_spring_run_give_back_their_rates(tmp_path):
    rows = closed_loop(tmp_path, replicates=1, years=7)
    assert set(rows.run) == {"fall", "spring"}
    assert (rows.note == "").all()
    # An interval is about 3.3 standard errors wide.
    young = rows[rows.age < 5]
    assert ((young.estimate - young.truth).abs() < 1.5 * (young.upper - young.lower)).all()


@pytest.mark.slow
def test_the_intervals_hold_the_truth_nine_times_in_ten(tmp_path):
    rows = closed_loop(tmp_path, replicates=8, years=24)
    assert_unbiased(rows[rows.age < 5])
    assert rows.groupby("run").covered.mean().between(0.85, 0.95).all()
