import numpy as np
import pytest
from hypothesis import given, settings

import salmonsim
from benchmarks import assumptions
from benchmarks import joint as measured
from salmonsim.core.draws import Streams
from salmonsim.estimators import Joint
from salmonsim.estimators.joint import fit
from salmonsim.estimators.joint.survey_data import SurveyData
from salmonsim.estimators.joint.uncertain import Adjustment, Uncertain
from salmonsim.runs.simulate import observe
from tests.estimators.test_moments import ALTERNATIVES, full_river
from tests.layouts import layouts
from tests.rivers import row

DECLARED = {"shared_ocean_rates": "all", "other_stocks": "none"}
MISREAD = {"rate": 0.1, "read_as": {3: {3: 0.9, 4: 0.1}, 5: {4: 0.4, 5: 0.6}}}


def assert_exact(scenario):
    middle = salmonsim.run(scenario, expected=True, estimators="joint").dataset.sel(year=4)
    np.testing.assert_allclose(middle.estimate[0], middle.truth, rtol=1e-7, atol=1e-4)
    assert (middle.fit_check.sel(check="shared_rates") > 0.99).all()
    assert not (middle.fit_check < 0.99).any()


@ALTERNATIVES
@pytest.mark.parametrize("options", [{}, DECLARED])
@pytest.mark.parametrize("otoliths", [False, True])
def test_expected_values_give_the_truth_despite_misreading(alternative, options, otoliths):
    aging = {**MISREAD, "otoliths": otoliths}
    assert_exact(full_river(alternative, aging=aging, estimators={"joint": options}))


@pytest.mark.parametrize("alternative", ["NS1", "NS2"])
@pytest.mark.parametrize("selective", ["100", "010", "011", "101"])
def test_expected_values_give_the_truth_in_mixed_regimes(alternative, selective):
    rules = ["mark_selective" if digit == "1" else None for digit in selective]
    assert_exact(full_river(alternative, rules, estimators={"joint": DECLARED}))


@pytest.mark.parametrize("declared", ["unknown", {"share": "1/3", "se": "2%"}])
def test_expected_values_give_the_truth_among_other_stocks(declared):
    others = {"North": {"recruits": 1_000_000, "life_history": "fall", "clipped": 0.3}}
    options = {**DECLARED, "other_stocks": declared}
    assert_exact(full_river("NS1", other_stocks=others, estimators={"joint": options}))


def test_two_measures_of_one_thing_are_weighted_by_their_precision():
    first, second = Uncertain.noisy(4.0, 10.0), Uncertain.noisy(1.0, 20.0)
    adjustment = Adjustment([first - second], 1)
    assert adjustment.value(first) == adjustment.value(second) == pytest.approx(18)
    assert adjustment.standard_error(first) == pytest.approx(np.sqrt(0.8))


@settings(max_examples=25)
@given(layouts())
def test_in_any_layout_it_is_never_negative_and_estimates_what_moments_does(layout):
    scenario = salmonsim.load({**layout, "estimators": {"joint": DECLARED}})
    results = salmonsim.run(scenario, replicates=4, estimators=["moments", "joint"])
    moments, joint = results.dataset.estimate.values
    assert not (joint < 0).any()
    assert not results.dataset.negative.sel(estimator="joint").any()
    # A fit that did not converge leaves every value of its year blank.
    fitted = ~np.isnan(joint).all(axis=(1, 2), keepdims=True)
    assert np.array_equal(np.isnan(moments) & fitted, np.isnan(joint) & fitted)
    assert fitted.mean() >= (~np.isnan(moments).all(axis=(1, 2))).mean() / 2


def test_a_replicate_is_fitted_as_if_it_were_alone():
    scenario = salmonsim.load("central-valley")
    together = observe(scenario, Streams(size=30))
    joint = scenario.estimator("joint")
    alone = joint.apply(together.pick(np.array([7])), 1)
    np.testing.assert_allclose(alone.values[..., 0], joint.apply(together, 1).values[..., 7])


def test_a_fit_that_does_not_converge_is_counted_and_gives_no_estimate(monkeypatch):
    monkeypatch.setattr(fit, "MOST_STEPS", 2)
    results = salmonsim.run("central-valley", replicates=50, estimators="joint")
    failed = round(50 * row(results, "All", estimator="joint").not_estimable_share)
    assert 0 < failed < 50
    assert any(
        f"did not converge, so there is no estimate ({failed}" in w for w in results.warnings
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"shared_ocean_rates": "hatcheries"}, "did you mean 'hatchery'"),
        ({"shared_ocean_rates": ["Coleman", "Nimbus"]}, "lists such as"),
        ({"shared_ocean_rates": [["Coleman", "Nimbos"]]}, "did you mean 'Nimbus'"),
        ({"other_stocks": "30%"}, "expected none, unknown or"),
        ({"other_stocks": {"share": 30, "se": 0.1}}, "did you mean 30%"),
    ],
)
def test_a_mistaken_option_is_explained(options, expected):
    with pytest.raises(salmonsim.InputError, match=expected):
        measured.compare(measured.central_valley(options), replicates=2)


def test_false_declarations_are_named_and_fail_the_checks():
    scenario = salmonsim.load({"extend": "three-rivers", "estimators": {"joint": DECLARED}})
    warnings = " ".join(salmonsim.run(scenario, replicates=50, estimators="joint").warnings)
    assert "(joint's shared_ocean_rates). That does not hold for Hatchery 1" in warnings
    assert "the fit check failed in 100% of years: the ratio of catch to run" in warnings


@ALTERNATIVES
def test_on_three_rivers_no_stock_is_much_worse(alternative):
    errors = measured.compare("three-rivers", alternative=alternative).mae_mean
    assert (errors.joint <= 1.05 * errors.moments).all()


@pytest.mark.slow
def test_every_cell_of_the_design_study():
    cells, failed = measured.design_study()
    natural, means = cells.loc["All natural"], cells.groupby("stock").mean().mae_mean
    assert len(natural) == 84
    assert (natural.rmee.joint.abs() <= 0.015).all()
    assert (natural.mae_mean.joint <= 0.4 * natural.mae_mean.moments).all()
    assert (natural.risk.joint <= 0.06).all()
    assert (means.joint <= 1.05 * means.moments).all()
    assert means.joint["Battle Creek"] <= 2 / 3 * means.moments["Battle Creek"]
    assert failed < 0.001


@pytest.mark.slow
@pytest.mark.parametrize("case", ["As bundled, with scale misreading", "The cheapest design"])
def test_bias_coverage_and_false_alarms(case):
    total = measured.compare(measured.CASES[case]).loc["All natural"]
    assert abs(total.rmee.joint) <= 0.015
    assert 0.85 <= total.coverage.joint <= 0.95
    assert total.fired.joint < 0.05


@pytest.mark.slow
def test_with_other_stocks_in_the_catch():
    unknown = measured.compare(measured.CASES["30% other stocks, declared unknown"])
    total = unknown.loc["All natural"]
    assert total.mae_mean.joint < total.mae_mean.moments
    assert abs(total.rmee.joint) < abs(total.rmee.moments)
    denied = salmonsim.load(measured.central_valley(**measured.OTHERS))
    data = salmonsim.run(denied, replicates=500, estimators="joint").dataset
    assert (data.fit_check.sel(check="other_stocks") < 0.01).mean() > 0.5
    catch = observe(denied, Streams(size=1000)).years[1]
    everyone = sum(stratum.total.mean() for stratum in catch if stratum.kind == "ocean")
    ours = data.truth.sel(stock="All", quantity="ocean_catch").mean()
    assert 1 - ours / everyone == pytest.approx(0.3, abs=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        "5% of tags are shed",
        "10% of ocean tags are missed",
        "20% of tags in carcasses are missed",
        "Stocks' years correlate at 50%",
    ],
)
def test_it_holds_when_the_field_is_untidy(case):
    found = assumptions.scores(assumptions.cases()[case], ["moments", "joint"], replicates=3000)
    assert abs(found.bias.joint) <= 0.03
    assert found.coverage.joint >= 0.85
    if "tags" in case:
        tidy = assumptions.scores({}, ["moments", "joint"], replicates=1000)
        assert tidy.error.joint < 0.025
        assert abs(found.bias.moments - tidy.bias.moments) <= 0.02


def test_the_fit_is_no_larger_for_more_releases():
    def gaps(releases):
        seen = observe(measured.many_releases(releases), Streams())
        plain = Joint(shared_ocean_rates="hatchery").working(seen, 1)
        plain.work_out()
        *_, (_, fitted, _) = fit.fit(SurveyData.of(plain, None))
        return len(fitted.gaps)

    assert gaps(2) == gaps(20) == 3
