"""Change one thing, and nothing else moves."""

import json
import random

import numpy as np
import pytest
import xarray as xr

import salmonsim
from salmonsim.files.yaml_text import write_yaml
from salmonsim.scenario.file import read_source


def shuffled(data, order):
    if not isinstance(data, dict):
        return data
    return {key: shuffled(data[key], order) for key in order.sample(list(data), len(data))}


@pytest.mark.parametrize("name", ["three-rivers", "coho-basin"])
@pytest.mark.slow
def test_summary_has_the_same_bytes_for_any_workers_and_any_order(name, cli, tmp_path):
    text = write_yaml(shuffled(read_source(name).data, random.Random(1)))
    (tmp_path / "shuffled.yaml").write_text(text, encoding="utf-8")
    size = ("--replicates", 1020, "--years", 2)
    assert cli("run", name, *size, "--workers", 1, "--out", "a").status == 0
    assert cli("run", "shuffled.yaml", *size, "--workers", 2, "--out", "b").status == 0
    assert (tmp_path / "a/summary.csv").read_bytes() == (tmp_path / "b/summary.csv").read_bytes()


def small_run(scenario, parameters=None, **options):
    return salmonsim.run(salmonsim.load(scenario, parameters), replicates=20, **options).dataset


def test_a_sampling_rate_changes_no_fish_but_a_seed_does():
    usual = small_run("central-valley")
    sampled = small_run("central-valley", {"catch_sampling": "5%", "escapement_sampling": "50%"})
    assert usual.truth.equals(sampled.truth)
    assert not usual.estimate.equals(sampled.estimate)
    assert not usual.truth.equals(small_run("central-valley", seed=2).truth)


def test_a_new_watershed_leaves_the_other_natural_stocks_as_they_were():
    usual, more = (small_run(name).truth for name in ("central-valley", "new-watershed"))
    assert usual.sel(stock="Yuba River").equals(more.sel(stock="Yuba River"))


def test_options_that_are_spelt_out_but_switched_off_change_nothing():
    gear = {"selectivity": 1, "drop_off": 0, "encounters": "single", "unclipped_kept": 0}
    spelt_out = {
        "extend": "three-rivers",
        "marking": {"tag_loss": 0},
        "yearly_correlation": 1,
        "life_cycle": ["survival", "ocean_fishing", {"type": "mortality", "rate": 0}, "maturation"],
        "river": {"Mainstem": {"mortality": 0}},
        "natural_stocks": {"Watershed 1": {"tagged": 0, "returns_to": "Watershed 1"}},
        "other_stocks": {"Klamath": {"recruits": 0, "life_history": "early"}},
        "fisheries": {"Ocean fishery": {"gear": gear, "control": "rate"}},
    }
    assert small_run(spelt_out).equals(small_run("three-rivers"))


def test_results_hold_all_that_it_takes_to_repeat_them(tmp_path):
    results = salmonsim.run("coho-basin", replicates=10, years=2, seed=7)
    salmonsim.save(results, tmp_path)
    with xr.open_dataset(tmp_path / "results.nc") as stored:
        assert stored.equals(results.dataset)
        assert (stored.format, stored.seed) == (1, "7")
        assert json.loads(stored.versions)["numpy"] == np.__version__
        again = salmonsim.run(salmonsim.load(json.loads(stored.scenario)))
    assert again.dataset.equals(results.dataset)
