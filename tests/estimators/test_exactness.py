"""In any layout, an estimator is exact at expected values unless an assumption is named."""

import numpy as np
import pytest
from hypothesis import assume, given, settings

import salmonsim
from salmonsim.runs.assumptions import broken_assumptions
from salmonsim.runs.blocks import Design
from tests.basins import basins
from tests.layouts import layouts

BOTH = ["moments", "joint"]


@pytest.mark.parametrize(
    ("maker", "examples"),
    [(layouts, 40), pytest.param(basins, 30, marks=pytest.mark.slow)],
)
def test_expected_values_give_the_truth_unless_an_assumption_is_named(maker, examples):
    compared = []

    @settings(max_examples=examples)
    @given(maker(oddness=12, harsh=False))
    def check(layout):
        scenario = salmonsim.load(layout)
        # An example that is set aside is replaced by another.
        assume(not broken_assumptions(Design.of(scenario, BOTH)))
        data = salmonsim.run(scenario, expected=True, estimators=BOTH).dataset
        for estimate in data.estimate.values:
            known = ~np.isnan(estimate)
            assert known[:, :, :-1].all()
            np.testing.assert_allclose(estimate[known], data.truth.values[known], 1e-7, 1e-4)
        compared.append(bool(data.truth.sel(stock="All", quantity="ocean_catch").any()))

    check()
    assert len(compared) >= examples
    assert sum(compared) >= examples / 10
