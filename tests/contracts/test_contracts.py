import numpy as np
import pytest

from salmonsim import InputError, plugins
from salmonsim.contracts import check
from salmonsim.core.components import Component

#: The settings that have no default.
SETTINGS = {
    "rate": 0.2,
    "value": 0.2,
    "cv": 0.2,
    "alpha": 2000,
    "beta": 0.001,
    "fish": 5000,
    "doubles_every": "20 cm",
    **{"minimum": 0.1, "mode": 0.2, "maximum": 0.6, "mature": 0.2, "immature": 0.4},
}
BUILT_IN = [
    member
    for family in Component.__subclasses__()
    for member in family.registry.values()
    if member.__module__.startswith("salmonsim.")
]


#: Each class takes a second or two, so the quick tests try only these.
QUICK = ("Troll", "Maturation", "Ricker")


def case(member):
    marks = [] if member.__name__ in QUICK else [pytest.mark.slow]
    return pytest.param(member, marks=marks, id=member.__name__)


@pytest.mark.parametrize("member", [case(member) for member in BUILT_IN])
def test_every_built_in_class_keeps_the_contract(member):
    needed = [name for name, field in member.model_fields.items() if field.is_required()]
    assert check(member(**{name: SETTINGS[name] for name in needed})) is None


def scribble(self, observations, year):
    observations.years[year][0].total[:] = 0
    return plugins.Estimates(observations)


def steal(self, cohort):
    for fish in cohort.areas.values():
        fish.count = fish.count // 2


@pytest.mark.parametrize(
    ("family", "method", "body", "told"),
    [
        (plugins.Gear, "legal", lambda self, fish: 1.5, "outside 0 to 1"),
        (plugins.ShakerMortality, "share_dying", lambda self, fish: np.nan, "outside 0 to 1"),
        (plugins.ShakerMortality, "share_dying", lambda self, fish: 1 / 0, "ZeroDivisionError"),
        (plugins.Stage, "act_on", lambda self, cohort: cohort.die(1.5), "failed with ValueError"),
        (plugins.Stage, "act_on", steal, "outside the ledger"),
        (plugins.Recruitment, "mean", lambda self, spawners, *_: spawners - 5, "recruits outside"),
        (plugins.Recruitment, "mean", lambda self, spawners, *_: 1 / spawners, "divide by zero"),
        (plugins.Sampler, "select", lambda self, fish, _: [n + 1 for n in fish], "impossible"),
        (plugins.Total, "variance", lambda self, total, *_: -total, "negative"),
        (plugins.Distribution, "at", lambda self, quantile: 1 - quantile, "must rise"),
        (plugins.Broodstock, "take", lambda self, needed, *_: (-needed, needed), "negative"),
        (plugins.Forecast, "predict", lambda self, *_: {"Watershed 1": -1}, "negative"),
        (plugins.HarvestControl, "quota", lambda self, year: -1, "quota outside"),
        (plugins.HarvestControl, "allowed", lambda self, forecast: forecast, "outside 0 to 1"),
        (plugins.Stage, "act_on", lambda self, cohort: cohort.mature(-1), "mature.. takes a share"),
        (plugins.Estimator, "estimate", lambda self, *_: 5, "not Estimates"),
        (plugins.Estimator, "estimate", scribble, "changed the Observations"),
        (
            plugins.Stage,
            "act_on",
            lambda self, cohort: cohort.die(np.random.default_rng().random()),
            "differs between two runs",
        ),
    ],
)
def test_a_class_that_breaks_the_contract_is_named(family, method, body, told):
    faulty = type(family)("Faulty", (family,), {method: body, "__module__": "mine"}, type="faulty")
    with pytest.raises(InputError, match=f"'faulty' .Faulty in mine. .*{told}"):
        check(faulty(**({"rate": 0.1} if family is plugins.Sampler else {})))
