"""Genotypes and otoliths as work: counted, priced and searched."""

import math
from pathlib import Path

import pandas as pd
import pytest
from ruamel.yaml import YAML

import salmonsim
from salmonsim.studies.batches import batches
from salmonsim.studies.file import read_study

#: Every fish returns at age 3: 5,000 of the hatchery's beside 500 natural ones.
CREEK = """\
format: 1
parameters: {marked: 20%, tag_rate: 81%, genotyped: 0, otoliths: false}
marking: {cfm_rate: $marked, parentage_tag_rate: $tag_rate, juveniles_per_parent: 2000}
aging: {rate: 10%, otoliths: $otoliths, genotyping_rate: $genotyped, genotype_failure: 10%}
river:
  Creek: {flows_to: Ocean, spawning_survey: {rate: 40%}}
life_histories:
  fall: {survival: {3: 0.5%}, maturation: {3: 100%}}
hatcheries:
  Hatchery: {watershed: Creek, life_history: fall, release: {total: 1000000, surrogate: 10000}}
natural_stocks:
  Creek: {recruits: 100000, surrogate: Hatchery}
"""
WIRE = {"tagging": {"per_1000": 200}}
GENES = {"genotyping": {"per_fish": 20}, "broodstock_genotyping": {"per_fish": 10}}


@pytest.fixture
def study(tmp_path):
    def write(per_parent=2000, **keys):
        (tmp_path / "creek.yaml").write_text(
            CREEK.replace("2000", str(per_parent)), encoding="utf-8"
        )
        data = {"format": 1, "scenario": "creek.yaml", "replicates": 200, **keys}
        YAML().dump(data, tmp_path / "study.yaml")
        return tmp_path / "study.yaml"

    return write


def test_parents_and_sampled_fish_are_paid_for_even_if_they_fail(study):
    each = {"per_fish": 1}
    prices = WIRE | GENES | {"otoliths": each, "aging": each}
    path = study(parameters={"genotyped": "50%", "otoliths": True}, prices=prices)
    costs = salmonsim.study(path, workers=1).costs.iloc[0]
    unclipped = 0.4 * (500 + 4950 * 0.8)
    assert costs.broodstock_genotyping_cost == pytest.approx(10 * 500 * 0.9)
    assert costs.genotyping_cost == pytest.approx(20 * unclipped / 2, rel=0.01)
    assert costs.otoliths_cost == pytest.approx(unclipped / 10, rel=0.01)
    # Nine in ten of the unassigned fish were not among those aged already.
    unassigned = 0.4 * (500 + 4950 * 0.8 * 0.19) * 0.5 * 0.9
    assert costs.aging_cost == pytest.approx(unclipped / 10 + 0.9 * unassigned, rel=0.02)


@pytest.mark.parametrize(
    ("per_parent", "prices", "unpriced"),
    [
        (2000, WIRE, {"genotyping", "broodstock_genotyping"}),
        ("null", GENES, {"broodstock_genotyping"}),
    ],
    ids=["no price", "no count of parents"],
)
def test_genotypes_that_cannot_be_priced_are_named_and_never_free(
    study, per_parent, prices, unpriced
):
    path = study(per_parent, parameters={"genotyped": "50%"}, prices=prices)
    costs = salmonsim.study(path, workers=1).costs.iloc[0]
    assert unpriced == {item for item in costs.unpriced.split("; ") if "genotyping" in item}
    assert all(math.isnan(costs[f"{item}_cost"]) for item in unpriced)


def test_designs_that_differ_only_in_parentage_share_their_fish(study):
    cells = read_study(study(factors={"tag_rate": [0, "90%"], "genotyped": [0, "50%"]})).cells
    assert batches([cell.design for cell in cells]) == [[0, 1, 2, 3]]


@pytest.mark.slow
@pytest.mark.parametrize(("price", "genotypes"), [(2, True), (5000, False)])
def test_optimize_buys_genotypes_only_when_they_are_cheap(study, price, genotypes):
    factors = {"marked": ["2%", "90%"], "tag_rate": [0, "99%"], "genotyped": [0, "100%"]}
    path = study(factors=factors, prices=WIRE | {item: {"per_fish": price} for item in GENES})
    best = salmonsim.optimize(path, budget=40_000, score="mae", workers=1).best
    assert (best.aging.genotyping_rate > 0.5) == genotypes
    assert (best.marking.parentage_tag_rate.actual > 0.8) == genotypes


@pytest.mark.slow
def test_the_bundled_study_gives_a_price_and_genotypes_count_battle_creek(cli):
    done = cli("study", "central-valley-parentage", "--set=otoliths=false", "--out=out")
    said = "For Battle Creek, the break-even price of a genotype is "
    assert said in " ".join(done.out.split())
    assert said in Path("out/report.html").read_text(encoding="utf-8")
    summary = pd.read_csv("out/summary.csv")
    creek = summary.query("stock == 'Battle Creek' and quantity == 'production'")
    assert creek.query("genotyping_rate == 1").mae_mean.max() <= 0.4
    assert creek.query("genotyping_rate == 0").mae_mean.min() > 0.4


def test_optimize_holds_genotyping_that_has_no_price(study):
    path = study(factors={"marked": ["2%", "90%"], "genotyped": [0, "100%"]}, prices=WIRE)
    found = salmonsim.optimize(path, budget=40_000, score="mae", grid=True, workers=1)
    assert found.best.aging.genotyping_rate == 0
    assert "for want of a price: genotyped." in found.warnings[0]
