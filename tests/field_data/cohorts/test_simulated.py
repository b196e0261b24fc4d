import pytest

import salmonsim
from tests.field_data.cohorts.two_runs import save, simulated


def test_the_files_are_read_whole_and_stand_for_the_fish_that_were_counted(tmp_path):
    files = next(simulated(years=2))
    found = salmonsim.expand(*save(files, tmp_path))
    assert found.accounting.matched.sum() == len(files["recoveries.csv"])
    # Every fish is from a hatchery, so the tags should account for all the catches and returns.
    counted = files["catch_sample.csv"].number_caught.sum()
    assert found.expanded.represented_fish.sum() == pytest.approx(counted, rel=0.06)
