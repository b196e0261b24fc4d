import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salmonsim.field_data.cohorts.calibration.yearly import Spread
from salmonsim.field_data.cohorts.method import USUAL_SURVIVAL, Timing, reconstruct

FISH = st.floats(1, 1e4)


def month_by_month(impacts, inland, leaves, released):
    """The published recursion, one month at a time."""
    alive = {100: 0.0}
    for t in range(99, 12, -1):
        survival = (0.5 if t < 24 + leaves else 0.8) ** (1 / 12)
        age, late = divmod(t - leaves, 12)
        alive[t] = alive[t + 1] / survival + impacts.get(t, 0) + (0 if late else inland.get(age, 0))
    figures = {("early_survival", 1): alive[12 + leaves] / released}
    for age in range(2, 6):
        t = 12 * age + leaves
        start = alive[t - 12] - inland.get(age - 1, 0)
        figures["maturation", age] = inland[age] / (alive[t] - impacts.get(t, 0))
        figures["impact_rate", age] = sum(impacts.get(m, 0) for m in range(t - 12, t)) / start
        figures["ocean_abundance", age] = start
    return figures


@settings(max_examples=60)
@given(
    st.dictionaries(st.integers(25, 72), FISH),
    st.fixed_dictionaries(dict.fromkeys(range(1, 6), FISH)),
    st.integers(1, 12),
)
def test_the_figures_are_those_of_the_month_by_month_recursion(impacts, inland, leaves):
    timing = Timing(leaves, range(2, 6), USUAL_SURVIVAL, 5)
    deaths = np.zeros((timing.months, 1))
    for t, fish in impacts.items():
        deaths[timing.row((t - 1) // 12, (t - 1) % 12 + 1)] += fish
    ours = reconstruct(deaths, np.array([[inland[age]] for age in range(1, 6)]), 1e6, timing)
    slow = month_by_month(impacts, inland, leaves, 1e6)
    assert ours[:, 0] == pytest.approx([slow[figure] for figure in timing.figures])


@given(st.floats(0, 1), st.floats(0, 0.6))
def test_a_triangle_keeps_the_mean_and_as_much_of_the_spread_as_fits(mean, sd):
    low, mode, high = Spread(mean, sd).triangle()
    assert -1e-9 <= low <= mode + 1e-9 <= high + 2e-9 <= 1 + 3e-9
    assert (low + mode + high) / 3 == pytest.approx(mean, abs=1e-9)
    own = (((low - mode) ** 2 + (mode - high) ** 2 + (high - low) ** 2) / 36) ** 0.5
    widest = (low < 1e-9 and (mode < 1e-9 or high > 1 - 1e-9)) or mode > 1 - 1e-9
    assert own == pytest.approx(sd, abs=1e-6) or (widest and own < sd)
