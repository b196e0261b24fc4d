import re
from html import escape

import numpy as np
import pandas as pd
import pytest

import salmonsim
from salmonsim.runs.evaluate.answer import answer
from tests.runs.basins import NET, VARIABLE, WILD, value, wild

FLOOR = {"Floor": {"stocks": ["A"], "quantity": "spawners", "at_least": 4000}}
UPSTREAM = {"Net": {"at": "Upper", "rate": "40%"}}


def layouts(**changes):
    return {
        "Mouth": wild(fisheries=NET, objectives=FLOOR, **changes),
        "Upstream": wild(fisheries=UPSTREAM, objectives=FLOOR, **changes),
    }


def difference(found, stock, quantity, fishery="", column="difference"):
    return value(found.differences, column, stock=stock, fishery=fishery, quantity=quantity)


def test_moving_a_net_above_a_creek_gives_the_creek_its_catch_back():
    found = salmonsim.evaluate(layouts(), expected=True)
    assert difference(found, "A", "spawners") == pytest.approx(2000)
    assert difference(found, "A", "exploitation_rate", "Net") == pytest.approx(-0.4)
    assert difference(found, "All", "landed", "Net") == pytest.approx(-2000)
    assert difference(found, "B", "spawners") == pytest.approx(0, abs=1e-6)
    assert list(found.objectives.probability) == [0, 1]
    assert found.warnings == []
    assert answer(found) == [
        "Compared with Mouth, Upstream lands 2,000 fewer fish (-20%) a year, and leaves 2,000 more "
        "spawners (+67%) in A.",
        "'Floor' is met in 100% of years, against 0%.",
    ]


def test_a_fishery_that_one_layout_lacks_counts_as_landing_nothing_there():
    found = salmonsim.evaluate(WILD, wild(fisheries=NET), expected=True)
    assert list(found.results) == ["Wild", "Wild (2)"]
    assert difference(found, "B", "landed", "Net") == pytest.approx(8000)
    assert difference(found, "All", "days_open", "Net") == 365


def test_layouts_share_their_years_so_that_a_difference_is_far_surer_than_either_mean():
    found = salmonsim.evaluate(layouts(life_histories=VARIABLE), replicates=1200, workers=1)
    old, new = (own.series.of_stock("B")["spawners"][0] for own in found.results.values())
    error = difference(found, "B", "spawners", column="se")
    assert error == pytest.approx((new - old).std(ddof=1) / np.sqrt(1200))
    assert error < 0.1 * old.std() / np.sqrt(1200)
    # A's catch at the mouth is 40% of a run whose survival has this standard deviation.
    spread = 0.4 * 500_000 * 0.008 / np.sqrt(6)
    error = difference(found, "A", "landed", "Net", "se")
    assert error == pytest.approx(spread / np.sqrt(1200), rel=0.1)
    assert difference(found, "A", "landed", "Net") == pytest.approx(-2000, abs=4 * error)


def test_different_stocks_and_years_are_named_and_what_is_shared_is_compared():
    later = {"A": {"recruits": {"by_year": {-5: 500_000, 0: 0}}}}
    longer = wild(years=5, natural_stocks=later, fisheries=NET, objectives=FLOOR)
    creek = {"river": {"C": {"flows_to": "Lower"}}, "fisheries": NET, "years": 2}
    wider = wild(natural_stocks={"C": {"recruits": 1000, "life_history": "fall"}}, **creek)
    found = salmonsim.evaluate({"Long": longer, "Wide": wider}, expected=True)
    assert difference(found, "A", "spawners") == difference(found, "A", "landed", "Net") == 0
    assert "C" not in set(found.differences.stock)
    warnings = " ".join(found.warnings)
    for words in (
        "different years",
        "1 to 2",
        "different stocks",
        "have C",
        "no objective 'Floor'",
    ):
        assert words in warnings
    assert not re.search(r"\bnan\b", found.report())


def test_the_first_scenario_sets_the_seed_and_the_replicates():
    found = salmonsim.evaluate(wild(seed=5), wild(seed=6, replicates=7))
    assert not found.differences.difference.any()
    assert len([warning for warning in found.warnings if "so all take" in warning]) == 2


@pytest.mark.parametrize(
    ("scenarios", "options", "words"),
    [
        (lambda: [wild()], {}, "two or more"),
        (lambda: [wild(), wild(first_year=50)], {}, "no run year in common"),
        (lambda: [wild(), wild()], {"parameters": {"rate": 1}}, "--set rate"),
    ],
)
def test_what_cannot_be_compared_is_refused(scenarios, options, words):
    with pytest.raises(salmonsim.InputError, match=words):
        salmonsim.evaluate(scenarios(), **options)


def test_the_command_writes_its_tables_and_a_report_that_leads_with_the_decision(cli, tmp_path):
    odd = "<b>=Up</b>"
    (tmp_path / "up.yaml").write_text(f"format: 1\nextend: wild-basin-upstream\nname: {odd}")
    (tmp_path / "same.yaml").write_text("format: 1\nextend: wild-basin")
    size = ("--replicates", 20, "--years", 6, "--set", "net_rate=60%")
    done = cli("evaluate", "wild-basin", "up.yaml", "same.yaml", *size, "--out", "out")
    assert done.status == 0
    assert "more spawners" in done.out
    assert "same is the same as wild-basin" in done.err
    headers = {
        "by_stock": "scenario,year,stock,quantity,mean,lower,median,upper",
        "by_fishery": "scenario,year,fishery,stock,quantity,mean,lower,median,upper",
        "objectives": "scenario,objective,probability,se",
        "differences": "scenario,stock,fishery,quantity,difference,se",
    }
    for name, header in headers.items():
        assert (tmp_path / f"out/{name}.csv").read_text(encoding="utf-8").startswith(header)
    assert set(pd.read_csv(tmp_path / "out/differences.csv").scenario) == {odd, "same"}
    html = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert html.index("Decision table") < html.index("<svg")
    assert escape(odd) in html
    assert odd not in html


@pytest.mark.parametrize(
    ("memory", "shift", "warned"),
    [
        ({"yearly_persistence": 0.5}, 1, True),
        ({"year_types": {"wet": {"dry": 0.5}, "dry": {"wet": 0.5}}}, 1, True),
        ({"year_types": {"by_year": {2020: "wet"}}}, 1, False),
        ({"yearly_persistence": 0.5}, 0, False),
        ({}, 1, False),
    ],
)
def test_years_with_a_memory_are_shared_only_from_the_same_first_year(memory, shift, warned):
    base = {**salmonsim.load("wild-basin").source.data, **memory}
    layouts = [{**base, "first_year": year} for year in (2020, 2020 + shift)]
    found = salmonsim.evaluate(layouts, replicates=2, years=2, workers=1)
    assert any("same first_year" in warning for warning in found.warnings) == warned
