"""Break-even prices, from designs whose costs and errors are given."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from salmonsim.studies.break_even import break_evens
from salmonsim.studies.costs import Bill, Work
from salmonsim.studies.report.break_even import break_even_answer, break_even_sections
from salmonsim.studies.settings import Level

#: Wire costs $100,000 for each point of error below 50%, apart from one design that is no use.
WIRE = [(1e6, 0.4), (2e6, 0.3), (2.5e6, 0.35), (3e6, 0.2)]


def results(*designs, worlds=("one",), scatter=0.0):
    """Make a study of (cost of tagging, error, further work). Later worlds double the error."""
    cells, scored, bills = [], [], []
    for world, name in enumerate(worlds):
        for number, (cost, error, *work) in enumerate(designs):
            levels = {"world": Level(name), "design": Level(number)}
            cells.append(SimpleNamespace(levels=levels, label=f"design {number}"))
            errors = error * 2**world + np.array([-1, 1]) * scatter * bool(work)
            scored.append(SimpleNamespace(replicates=errors.reshape(1, 1, 1, 2)))
            bills.append(Bill([Work("tagging", "H", "A", cost, plan=cost, cost=cost), *work]))
    study = SimpleNamespace(
        settings=SimpleNamespace(estimators=["moments"]),
        stocks=["A"],
        factors={"world": worlds, "design": designs},
        shape=(len(worlds), len(designs)),
        cells=cells,
    )
    return SimpleNamespace(study=study, scored=scored, bills=bills)


def genotyped(cost, error, parents=10_000, price=math.nan):
    sampled = Work("genotyping", "A", "A", 40_000, plan=1, cost=40_000 * price)
    return cost, error, sampled, Work("broodstock_genotyping", "H", "A", parents, plan=1)


def prices(made):
    return break_evens(made.study, made.scored, made.bills)


@pytest.mark.parametrize(
    ("design", "price", "said"),
    [
        (genotyped(1e6, 0.25), 30, "a genotype is $30 (design 4; mean error 25.0%)"),
        (genotyped(1e6, 0.25, price=7), 30, "is $30 "),
        (genotyped(1e6, 0.1), 40, "is at least $40, as no wire design is as accurate"),
        (genotyped(0.9e6, 0.45), 2, "is at most $2.00"),
        (genotyped(2e6, 0.35), -10, "is nothing: wire alone is as accurate for less"),
        (genotyped(3.5e6, 0.1), -10, "is unknown"),
        (genotyped(1e6, 0.25, parents=math.nan), math.nan, "give marking > juveniles_per_parent"),
        ((1e6, 0.25, Work("otoliths", "A", "A", 1e5, plan=1)), 15, "an otolith is $15 "),
    ],
    ids=range(8),
)
def test_the_saving_on_wire_is_spread_over_the_fish_that_are_read(design, price, said):
    made = results(*WIRE, design)
    [found] = prices(made)
    assert found.price == pytest.approx(price, nan_ok=True)
    [sentence] = break_even_answer(made)
    assert said in sentence
    [section] = break_even_sections(made)
    assert len(section.blocks[1].rows) == 1


def test_the_range_allows_two_standard_errors():
    [found] = prices(results(*WIRE, genotyped(1e6, 0.25), scatter=0.01))
    assert found.prices == pytest.approx((30, 26, 34))


def test_a_design_that_beats_all_wire_only_within_its_noise_is_not_said_to():
    [sentence] = break_even_answer(results(*WIRE, genotyped(1e6, 0.19), scatter=0.01))
    assert "is $40, but could be higher, or as low as $38" in sentence


def test_designs_are_compared_only_where_nature_is_the_same():
    found = prices(results(*WIRE, genotyped(1e6, 0.25), worlds=("kind", "harsh")))
    assert [own.price for own in found] == pytest.approx([30, 30])


@pytest.mark.parametrize("designs", [WIRE, [genotyped(1e6, 0.25)]], ids=["wire", "parentage"])
def test_a_study_of_one_method_has_no_break_even_price(designs):
    assert break_even_answer(results(*designs)) == break_even_sections(results(*designs)) == []
