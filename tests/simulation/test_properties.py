"""What holds in every layout."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings

import salmonsim
from salmonsim.core.draws import Streams
from salmonsim.fisheries.control import Quota
from salmonsim.runs.simulate import simulate
from tests.basins import basins
from tests.layouts import layouts
from tests.rivers import count


def check_conservation(data):
    scenario = salmonsim.load(data)
    alive = Counter()
    for ledger in simulate(scenario, Streams(size=5)):
        alive.update(ledger.released)
        for entry, fish in ledger.fates.items():
            assert fish.dtype == np.int64
            assert (fish >= 0).all()
            alive[entry.fish] = alive[entry.fish] - fish
        for name, fishery in scenario.fisheries.items():
            if isinstance(fishery.control, Quota):
                assert (count(ledger, "landed", name) <= fishery.control.fish.at(0)).all()
    assert alive
    assert not np.any(list(alive.values()))


def check_no_silent_gap(data):
    results = salmonsim.run(salmonsim.load(data), replicates=6, estimators=["moments"])
    summary = results.summary
    scores = summary.loc[:, "true_mean":"under_share"].drop(columns="mae_sd")
    assert (summary.note[scores.isna().any(axis=1)] != "").all()
    assert not np.isinf(scores).any(axis=None)
    assert not summary.note.str.contains("gave no value").any()
    assert all(isinstance(warning, str) for warning in results.warnings)


EFFORT = pytest.mark.parametrize("examples", [40, pytest.param(400, marks=pytest.mark.slow)])
MAKERS = pytest.mark.parametrize("make", [layouts, basins], ids=["layouts", "basins"])


@MAKERS
@EFFORT
def test_fish_are_conserved_and_no_quota_is_exceeded(examples, make):
    settings(max_examples=examples)(given(make())(check_conservation))()


@MAKERS
@EFFORT
def test_every_score_is_a_number_or_says_why_not(examples, make):
    settings(max_examples=examples)(given(make())(check_no_silent_gap))()
