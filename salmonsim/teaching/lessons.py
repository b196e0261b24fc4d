"""Five short lessons. Each answer is worked out by the engine when it is asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from salmonsim.report.words import about, fish, percent
from salmonsim.runs.job import run
from salmonsim.scenario.file import load
from salmonsim.teaching.job import trace
from salmonsim.teaching.order import reordered
from salmonsim.teaching.trace import Trace


@dataclass(frozen=True)
class Lesson:
    title: str
    scenario: str
    question: str
    #: Commands with which a student can find out.
    commands: tuple[str, ...]
    work_out: Callable[[str], Iterator[str]]

    def answer(self) -> list[str]:
        return list(self.work_out(self.scenario))


def _trace(scenario: str, stock: str | None = None, **changes: str) -> Trace:
    return trace(load(scenario, changes), stock)


def _creek(scenario: str, **changes: str) -> Any:
    """Give the scores of the natural stock's production."""
    summary = run(load(scenario, changes), workers=1).summary
    return summary[(summary.origin == "natural") & (summary.quantity == "production")].iloc[0]


def _cohort(scenario: str) -> Iterator[str]:
    before, after = _trace(scenario), _trace(scenario, ocean_harvest="25%")
    yield f"At 50%, {fish(before.escapement)} escape and {fish(before.catch)} are landed."
    yield f"At 25%, {fish(after.escapement)} escape and {fish(after.catch)} are landed."
    fates = (
        trace.fates[trace.fates.fate.isin(["spawned", "hatchery"])] for trace in (before, after)
    )
    first, second = (own.groupby("age").fish.sum() for own in fates)
    gains = ", ".join(f"{gain:.2f} at age {age}" for age, gain in (second / first).items())
    yield f"Escapement is multiplied by {after.escapement / before.escapement:.2f}: {gains}."


def _order(scenario: str) -> Iterator[str]:
    heavy = {"harvest_at_2": "40%", "harvest_at_3": "60%", "harvest_at_4": "30%"}
    for fishing, rates in {"Light": {}, "Heavy": heavy}.items():
        first = load(scenario, rates)
        second = reordered(first, "survival, ocean_fishing, maturation")
        for order, own in {"mature first": first, "are fished first": second}.items():
            life = trace(own, equilibrium=True)
            yield (
                f"{fishing} fishing, and fish {order}: escapement {fish(life.escapement)}, "
                f"catch {fish(life.catch)}."
            )


def _marking(scenario: str) -> Iterator[str]:
    for on_site, trucked in (("25%", "25%"), ("45%", "5%"), ("50%", "0%")):
        error = _creek(scenario, on_site_marking=on_site, trucked_marking=trucked).mae_mean
        result = (
            "cannot be estimated"
            if np.isnan(error)
            else f"is missed by {percent(error, 0)} on average"
        )
        yield f"Marking {on_site} on site and {trucked} trucked, natural production {result}."


def _selective(scenario: str) -> Iterator[str]:
    cases = {
        "With no fishing": {"ocean_harvest": "0"},
        "If all fish are kept": {"alternative": "NS2"},
        "If unclipped fish are released and 25% of those die": {},
        "If 50% of those die": {"shaker_mortality": "50%"},
    }
    unfished = 0.0
    for case, changes in cases.items():
        life = _trace(scenario, "Alder Creek", **changes)
        unfished = unfished or life.escapement
        yield (
            f"{case}: {fish(life.escapement)} escape, {fish(life.catch)} are landed, and the "
            f"escapement lost is {fish(unfished - life.escapement)}."
        )


def _negative(scenario: str) -> Iterator[str]:
    cases = {
        "Marking 25%": {},
        "Marking 75%": {"cfm_rate": "75%"},
        "Clipping every hatchery fish": {"alternative": "NS1"},
    }
    for case, changes in cases.items():
        row = _creek(scenario, **changes)
        yield (
            f"{case}: negative in {percent(row.negative_share, 0)} of years; the mean estimate is "
            f"{about(row.estimate_mean)} fish, and the truth {about(row.true_mean)}."
        )


LESSONS = (
    Lesson(
        "A cohort's life",
        "lesson-cohort",
        "A hatchery tags 100,000 juveniles, and each year the ocean fishery lands half of the fish "
        "of age 3 and older. How many escape? Does halving the harvest double that?",
        ("trace lesson-cohort", "trace lesson-cohort --set ocean_harvest=25%"),
        _cohort,
    ),
    Lesson(
        "Why order matters",
        "lesson-order",
        "Two models have the same rates. In one, maturing fish leave before the ocean season; in "
        "the other, after it. How far apart are their escapement and catch in the long run?",
        ("compare lesson-order --order survival,ocean_fishing,maturation --equilibrium",),
        _order,
    ),
    Lesson(
        "Why mark a constant fraction",
        "lesson-marking",
        "A hatchery releases half of its fish on site and trucks the rest. It can afford to tag a "
        "quarter of them all. Does it matter how the tags are divided?",
        (
            "run lesson-marking",
            "run lesson-marking --set on_site_marking=45% --set trucked_marking=5%",
        ),
        _marking,
    ),
    Lesson(
        "What a selective fishery does to unclipped fish",
        "lesson-selective",
        "A fishery keeps clipped fish and releases the others, so it lands no natural fish. Does "
        "the natural stock then fare as if there were no fishery?",
        (
            'trace lesson-selective --stock "Alder Creek"',
            'compare lesson-selective --stock "Alder Creek" --versus ocean_harvest=0',
        ),
        _selective,
    ),
    Lesson(
        "Why estimates go negative",
        "lesson-negative",
        "A few natural fish spawn among thousands from a hatchery. How can their estimate be below "
        "zero, and what does raising it to zero do to the average?",
        ("run lesson-negative", "run lesson-negative --set cfm_rate=75%"),
        _negative,
    ),
)
