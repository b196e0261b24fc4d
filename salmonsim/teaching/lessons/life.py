"""The lessons that follow one group of fish through its life."""

from collections.abc import Iterator
from functools import partial

from salmonsim.core.fish import ESCAPED, INCIDENTAL, Event
from salmonsim.report import words
from salmonsim.report.page import Chart
from salmonsim.teaching.charts import flow_chart
from salmonsim.teaching.job import trace
from salmonsim.teaching.lessons.charts import equilibrium_chart
from salmonsim.teaching.lessons.lesson import Changes, Choice, Lesson
from salmonsim.teaching.trace import Trace, life_of

_HARVEST = Choice.of(
    "ocean_harvest",
    "Ocean harvest rate",
    "The share of the fish of age 3 and older that the fishery catches each year.",
    *("50%", "0%", "25%", "75%"),
)
_UNFISHED = {"No fish is caught.": {"ocean_harvest": "0%"}}
_FISHING = Choice(
    "Fishing",
    "Light fishing takes 20%, 30% and 50% at ages 2, 3 and 4. Heavy takes 40%, 60% and 30%.",
    {"Light": {}, "Heavy": {"harvest_at_2": "40%", "harvest_at_3": "60%", "harvest_at_4": "30%"}},
)


def fish(number: float) -> str:
    # These round rates give exact halves of a fish, which must round alike on every machine.
    return words.fish(round(number, 6))


def _flows(_: Trace, now: Trace) -> Chart | None:
    return flow_chart(life_of(now))


def _by_age(life: Trace) -> dict[int, float]:
    escaped = life.fates[life.fates.fate.isin(ESCAPED)]
    return {age: float(escaped.fish[escaped.age == age].sum()) for age in sorted(set(escaped.age))}


def _totals(life: Trace) -> dict[str, str]:
    return {"Fish that escape": fish(life.escapement), "Fish that are landed": fish(life.catch)}


def _cohort(lesson: Lesson[Trace]) -> Iterator[str]:
    before, after = lesson.outcome({}), lesson.outcome({"ocean_harvest": "25%"})
    yield f"At 50%, {fish(before.escapement)} escape and {fish(before.catch)} are landed."
    yield f"At 25%, {fish(after.escapement)} escape and {fish(after.catch)} are landed."
    first, second = _by_age(before), _by_age(after)
    gains = ", ".join(f"{second[age] / first[age]:.2f} at age {age}" for age in first)
    yield f"Escapement is multiplied by {after.escapement / before.escapement:.2f}: {gains}."


COHORT = Lesson(
    title="A cohort's life",
    scenario="lesson-cohort",
    question=(
        "A hatchery tags 100,000 young fish. Each year, an ocean fishery catches half of those "
        "that are of age 3 or older. The adults that get past the fishery and return to the river "
        "are the escapement. What happens to the escapement if the harvest rate is halved?"
    ),
    guesses=("It rises, but by less than double.", "It doubles.", "It more than doubles."),
    right=0,
    commands=("trace lesson-cohort", "trace lesson-cohort --set ocean_harvest=25%"),
    choices=(_HARVEST,),
    simulate=trace,
    figures=lambda life: (
        _totals(life) | {f"Escape at age {age}": fish(own) for age, own in _by_age(life).items()}
    ),
    chart=_flows,
    work_out=_cohort,
    reasons=(
        "Fish that return at age 2 never meet the fishery, so they gain nothing. Those that return "
        "at age 3 meet it once, and those that wait until age 4 meet it twice and gain the most. "
        "A yearly harvest rate is therefore not the share of the adults that is caught, and "
        "fishing at sea makes a run younger.",
    ),
)


def _order(lesson: Lesson[Trace]) -> Iterator[str]:
    orders = {"mature first": "", "are fished first": "survival, ocean_fishing, maturation"}
    for fishing, rates in _FISHING.options.items():
        for case, order in orders.items():
            life = lesson.outcome(rates, order)
            yield (
                f"{fishing} fishing, and fish {case}: escapement {fish(life.escapement)}, "
                f"catch {fish(life.catch)}."
            )


ORDER = Lesson(
    title="Why order matters",
    scenario="lesson-order",
    question=(
        "In each year at sea, some fish die naturally, some mature and leave to spawn, and then "
        "some are caught. A second model has the same rates, but its fishing comes before the "
        "mature fish leave. Each model runs until it reaches equilibrium, where every generation "
        "just replaces the last. How does the second model differ from the first?"
    ),
    guesses=(
        "It does not differ, because the rates are the same.",
        "It has fewer spawners and a smaller catch.",
        "It has fewer spawners and a larger catch.",
    ),
    right=2,
    commands=("compare lesson-order --order survival,ocean_fishing,maturation --equilibrium",),
    choices=(_FISHING,),
    simulate=partial(trace, equilibrium=True),
    figures=lambda life: _totals(life) | {"Juveniles": fish(life_of(life).total(Event.RELEASED))},
    chart=equilibrium_chart,
    work_out=_order,
    reasons=(
        "When fish mature first, the ocean fishery meets only those that stay at sea. When they "
        "are fished first, it meets them all, so the same rate catches more of them. Fewer fish "
        "spawn, but the river is then less crowded, and in this stock they leave more young.",
        "A rate means nothing until you know where it falls in the year. The other orders show "
        "this even more strongly. Survival to age 2 is only 2%, so a stage that is put ahead of "
        "survival acts on fifty times as many fish of that age.",
    ),
    reorders=True,
)


def _selective(lesson: Lesson[Trace]) -> Iterator[str]:
    unfished = lesson.outcome({"ocean_harvest": "0"}).escapement
    yield f"With no fishing, {fish(unfished)} natural fish escape."
    cases: dict[str, Changes] = {
        "If all fish are kept": {"alternative": "NS2"},
        "If unclipped fish are released and 25% of those die": {},
        "If 50% of those die": {"shaker_mortality": "50%"},
    }
    for case, changes in cases.items():
        life = lesson.outcome(changes)
        yield (
            f"{case}: {fish(life.escapement)} escape, {fish(life.catch)} are landed, and the "
            f"escapement lost is {fish(unfished - life.escapement)}."
        )


SELECTIVE = Lesson(
    title="What a selective fishery does to unclipped fish",
    scenario="lesson-selective",
    question=(
        "A hatchery marks its fish by clipping off a small fin. A mark-selective fishery keeps the "
        "clipped fish and releases all others, so it lands no natural fish. How does the natural "
        "stock then fare?"
    ),
    guesses=(
        "It loses no spawners, because none of its fish is landed.",
        "It loses some spawners, but fewer than if all fish were kept.",
        "It loses as many spawners as if all fish were kept.",
    ),
    right=1,
    commands=(
        'trace lesson-selective --stock "Alder Creek"',
        'compare lesson-selective --stock "Alder Creek" --versus ocean_harvest=0',
    ),
    choices=(
        _HARVEST,
        Choice(
            "The fishery keeps",
            "Natural fish are never clipped.",
            {"Only clipped fish": {}, "All fish": {"alternative": "NS2"}},
            _UNFISHED,
        ),
        Choice(
            "Deaths after release",
            "The share of the released fish that dies.",
            {share: {"shaker_mortality": share} for share in ("25%", "0%", "10%", "50%")},
            {**_UNFISHED, "No fish is released.": {"alternative": "NS2"}},
        ),
    ),
    simulate=partial(trace, stock="Alder Creek"),
    figures=lambda life: (
        _totals(life) | {"Fish that die after release": fish(life_of(life).total(*INCIDENTAL))}
    ),
    chart=_flows,
    work_out=_selective,
    reasons=(
        "Some released fish die of their wounds. Nobody sees these deaths, and no sample of the "
        "catch holds them. That is why a programme with selective fisheries tags some hatchery "
        "fish without clipping them. This stealth group is released just as natural fish are, "
        "and its tags can be counted when it returns.",
    ),
)
