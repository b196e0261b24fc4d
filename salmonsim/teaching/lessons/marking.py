"""The lessons on estimating natural fish among hatchery fish."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from salmonsim.report.words import about, percent
from salmonsim.runs.job import run
from salmonsim.runs.results import Results
from salmonsim.teaching.lessons.charts import estimates_chart
from salmonsim.teaching.lessons.lesson import Changes, Choice, Lesson

_SURVEY = Choice.of(
    "escapement_sampling",
    "Spawners examined",
    "The share of the fish on the spawning grounds that the survey checks for clips and tags.",
    *("10%", "25%", "50%"),
)
_DIVISIONS: dict[str, Changes] = {
    f"{on_site}% on site and {50 - on_site}% trucked": {
        "on_site_marking": f"{on_site}%",
        "trucked_marking": f"{50 - on_site}%",
    }
    for on_site in (25, 5, 45, 50)
}


def scores(results: Results) -> Any:
    """Give the scores of the natural stock's production."""
    summary = results.summary
    return summary[(summary.origin == "natural") & (summary.quantity == "production")].iloc[0]


def _figures(results: Results) -> dict[str, str]:
    row = scores(results)
    estimated = {
        "Mean estimate": about(row.estimate_mean),
        "Average size of the error": percent(row.mae_mean, 0),
        "Years below zero, in whole or in part": percent(row.negative_share, 0),
    }
    if np.isnan(row.mae_mean):
        estimated = dict.fromkeys(estimated, "no estimate")
    return {"True number of natural adults": about(row.true_mean), **estimated}


def _fraction(lesson: Lesson[Results]) -> Iterator[str]:
    for division, changes in _DIVISIONS.items():
        error = scores(lesson.outcome(changes)).mae_mean
        missed = f"is missed by {percent(error, 0)} on average"
        result = "cannot be estimated" if np.isnan(error) else missed
        yield f"Marking {division}, natural production {result}."


FRACTION = Lesson(
    title="Why mark a constant fraction",
    scenario="lesson-marking",
    question=(
        "A hatchery releases half of its fish on site, and trucks the other half downstream. It "
        "can afford to clip and tag a quarter of them all. Biologists use the tags to estimate "
        "natural production, which is the number of adults, caught or not, that were born in the "
        "river. Which division of the tags gives the best estimate?"
    ),
    guesses=(
        "All divisions do equally well, because the number of tags is the same.",
        "Marking 25% of each release.",
        "Putting nearly all the tags on one release.",
    ),
    right=1,
    commands=(
        "run lesson-marking",
        "run lesson-marking --set on_site_marking=45% --set trucked_marking=5%",
    ),
    choices=(
        Choice("Fish marked", "Every division uses the same number of tags.", _DIVISIONS),
        _SURVEY,
    ),
    simulate=partial(run, workers=1),
    figures=_figures,
    chart=estimates_chart,
    work_out=_fraction,
    reasons=(
        "An unmarked hatchery fish looks just like a natural one. So biologists count all the "
        "unmarked fish, and subtract the hatchery's share, which they work out from the tags. When "
        "25% are marked, each tag stands for three unmarked fish. At 5% it stands for nineteen, "
        "and finding a few tags more or fewer swings the answer. A release with no tags cannot be "
        "told from natural fish at all.",
        "Marking the same fraction of every release leaves none of them poorly known, whichever "
        "turns out to survive best or stray most.",
    ),
)


def _negative(lesson: Lesson[Results]) -> Iterator[str]:
    cases: dict[str, Changes] = {
        "Marking 25%": {},
        "Marking 75%": {"cfm_rate": "75%"},
        "Clipping every hatchery fish": {"alternative": "NS1"},
    }
    for case, changes in cases.items():
        row = scores(lesson.outcome(changes))
        yield (
            f"{case}: negative in {percent(row.negative_share, 0)} of years; the mean estimate is "
            f"{about(row.estimate_mean)} fish, and the truth {about(row.true_mean)}."
        )


NEGATIVE = Lesson(
    title="Why estimates go negative",
    scenario="lesson-negative",
    question=(
        "A few hundred natural fish return among thousands from a hatchery, which marks a quarter "
        "of its fish. In some years the estimate of the natural catch or spawners comes out below "
        "zero, and is reported as zero. Over many years, how does the mean estimate of the natural "
        "fish compare with the truth?"
    ),
    guesses=("It is too low.", "It is about right.", "It is too high."),
    right=2,
    commands=("run lesson-negative", "run lesson-negative --set cfm_rate=75%"),
    choices=(
        Choice(
            "Hatchery fish marked",
            "A marked fish has a clipped fin and a tag.",
            {
                **{rate: {"cfm_rate": rate} for rate in ("25%", "10%", "50%", "75%")},
                "25%, and all others clipped": {"alternative": "NS1"},
            },
        ),
        _SURVEY,
    ),
    simulate=partial(run, workers=1),
    figures=_figures,
    chart=estimates_chart,
    work_out=_negative,
    reasons=(
        "The estimate is one large number less another: all the unmarked fish, less the unmarked "
        "hatchery fish. Both come from samples. Where natural fish are few, the sampling error can "
        "be larger than the difference, which then falls below zero. The catch and the spawners "
        "are estimated separately, and a year counts as negative if any part is.",
        "Raising those parts to zero trims only the errors that are too low, so the mean comes out "
        "too high. Marking more fish leaves less to subtract, and clipping every hatchery fish "
        "leaves nothing.",
    ),
)
