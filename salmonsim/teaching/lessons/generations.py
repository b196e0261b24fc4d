"""The lessons that follow a natural stock through many generations."""

from collections.abc import Iterator
from functools import partial

from salmonsim.core.arrays import Array
from salmonsim.report.page import Chart
from salmonsim.report.words import about, counted, percent
from salmonsim.runs.job import run
from salmonsim.runs.results import Results
from salmonsim.teaching.lessons.charts import years_chart
from salmonsim.teaching.lessons.lesson import Changes, Choice, Lesson

_STOCK, _NATURAL = "Alder Creek", "natural_origin_spawners"
_DROUGHTS, _FIRST_DROUGHT = 6, 3


def yearly(results: Results, quantity: str) -> Array:
    return results.series.of_stock(_STOCK)[quantity][:, 0]


def _spawners(first: Results, now: Results) -> Chart:
    return years_chart(now.scenario, yearly(first, _NATURAL), yearly(now, _NATURAL))


def _fitness(results: Results) -> float:
    return float(yearly(results, "fitness")[-1]) if results.scenario.fitness else 1.0


def _hatchery_figures(results: Results) -> dict[str, str]:
    natural = yearly(results, _NATURAL)
    return {
        "Natural-origin spawners in year 10": about(natural[9]),
        f"Natural-origin spawners in year {len(natural)}": about(natural[-1]),
        "Hatchery fish among the last year's spawners": percent(yearly(results, "phos")[-1], 0),
        "Fitness in the last year": percent(_fitness(results), 0),
    }


def _hatchery(lesson: Lesson[Results]) -> Iterator[str]:
    cases: dict[str, Changes] = {
        "With no hatchery fish in the river": {"share_to_hatchery": "100%"},
        "With a fifth of them in the river": {},
        "The same, if nothing were inherited": {"inheritance": False},
        "The same, if half of the hatchery's parents are natural fish": {"target_pnob": "50%"},
    }
    for case, changes in cases.items():
        natural = yearly(lesson.outcome(changes), _NATURAL)
        yield (
            f"{case}: {about(natural[9])} natural-origin spawners in year 10, and "
            f"{about(natural[-1])} in year {len(natural)}."
        )


HATCHERY = Lesson(
    title="Why hatchery spawners matter",
    scenario="lesson-hatchery",
    question=(
        "A new hatchery breeds only from its own fish. A fifth of its returning adults miss the "
        "hatchery and spawn in the river, beside the natural-origin fish that were born there. "
        "After a hundred years, does the river have more natural-origin spawners than it would "
        "have had without them, or fewer?"
    ),
    guesses=(
        "More, because more fish spawn in the river.",
        "About the same number.",
        "Fewer, although more fish spawn in the river at first.",
    ),
    right=2,
    commands=(
        "run lesson-hatchery --expected",
        "run lesson-hatchery --expected --set share_to_hatchery=100%",
    ),
    choices=(
        Choice(
            "Hatchery adults that spawn in the river",
            "The others enter the hatchery.",
            {f"{own}%": {"share_to_hatchery": f"{100 - own}%"} for own in (20, 0, 5, 50)},
        ),
        Choice.of(
            "target_pnob",
            "Natural fish among the hatchery's parents",
            "The share that the hatchery aims for. It takes them from the river.",
            *("0%", "10%", "25%", "50%"),
        ),
        Choice(
            "Hatchery life changes what fish inherit",
            "Fitness is how well the young survive, beside those of a stock that suits the river.",
            {"Yes": {}, "No": {"inheritance": False}},
            {"No hatchery fish spawns in the river.": {"share_to_hatchery": "100%"}},
        ),
    ),
    simulate=partial(run, expected=True),
    figures=_hatchery_figures,
    chart=_spawners,
    work_out=_hatchery,
    reasons=(
        "At first the extra spawners add young fish. But a hatchery favours other traits than a "
        "river does, and with each generation its fish become less suited to the river. Those that "
        "spawn there pass their traits on, so the natural stock's young survive less well. This "
        "loss of fitness is slow, and in the end it outweighs the extra spawners.",
        "There are two remedies. One is to keep hatchery fish off the spawning grounds. The other "
        "is to breed from natural fish too, which keeps the hatchery's stock close to the river's. "
        "The speed and size of the loss rest on assumed genetic values, so trust the direction "
        "more than the numbers.",
    ),
)


def _every(gap: int) -> Changes:
    """Place the same droughts so many years apart."""
    dry = range(_FIRST_DROUGHT, _FIRST_DROUGHT + gap * _DROUGHTS, gap)
    types = {year: "drought" if year in dry else "normal" for year in range(1, dry[-1] + 2)}
    return {"droughts": {"by_year": types}}


_SPACINGS = {
    "One in every four years": _every(4),
    "One in every three years": _every(3),
    "One in every two years": _every(2),
    "All six in a row": _every(1),
}


def _floor(results: Results) -> float:
    [objective] = results.scenario.objectives.values()
    return objective.at_least or 0


def _lean_years(results: Results) -> int:
    return int((yearly(results, "spawners") < _floor(results)).sum())


def _drought_figures(results: Results) -> dict[str, str]:
    return {
        "Spawners in the worst year": about(yearly(results, "spawners").min()),
        f"Years with fewer than {about(_floor(results))} spawners": str(_lean_years(results)),
        "Fish landed in all the years": about(yearly(results, "landed").sum()),
    }


def _bad_years(lesson: Lesson[Results]) -> Iterator[str]:
    for case, changes in _SPACINGS.items():
        results = lesson.outcome(changes)
        lean = counted(_lean_years(results), "year")
        yield (
            f"{case}: {about(yearly(results, 'spawners').min())} spawners at worst, {lean} below "
            f"{about(_floor(results))}, and {about(yearly(results, 'landed').sum())} fish landed."
        )


BAD_YEARS = Lesson(
    title="Why bad years in a row are worse",
    scenario="lesson-bad-years",
    question=(
        "A stock meets six droughts in thirty years. In a drought, its young fish survive a tenth "
        "as well as usual. The droughts may come one in every four years, or all in a row, and "
        "average survival is the same either way. How low does the number of spawners fall when "
        "they come in a row?"
    ),
    guesses=(
        "The worst year has as many spawners as with scattered droughts.",
        "The worst year has about half as many spawners as with scattered droughts.",
        "The worst year has less than a fifth as many spawners as with scattered droughts.",
    ),
    right=2,
    commands=(
        "run lesson-bad-years --expected",
        'run lesson-bad-years --expected --set "droughts={by_year: {1: normal, 3: drought, 9: '
        'normal}}"',
    ),
    choices=(
        Choice("When the droughts come", "There are always six, from year 3 on.", _SPACINGS),
        Choice.of(
            "harvest",
            "Harvest rate",
            "The share of the returning adults that is caught, in good years and bad.",
            *("50%", "0%", "25%", "70%"),
        ),
    ),
    simulate=partial(run, expected=True),
    figures=_drought_figures,
    chart=_spawners,
    work_out=_bad_years,
    reasons=(
        "The fish that are born in one year are a brood. Each brood returns at ages 3, 4 and 5, so "
        "every year's spawners come from three broods. When one brood fails, the other two fill "
        "much of the gap. When three fail in a row, nothing fills it.",
        "A long drought also strikes the same family twice, because the few survivors spawn while "
        "it still goes on. The stock then needs several generations to rebuild. A model that draws "
        "each year's luck afresh seldom makes such runs, and so understates the risk.",
    ),
)
