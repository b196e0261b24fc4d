import re
from pathlib import Path

import pytest

import salmonsim
from salmonsim.teaching.lessons import LESSONS
from salmonsim.teaching.lessons.generations import BAD_YEARS, HATCHERY, yearly
from salmonsim.teaching.lessons.life import COHORT, ORDER, SELECTIVE
from salmonsim.teaching.lessons.marking import FRACTION, NEGATIVE, scores

NUMBERS = range(1, len(LESSONS) + 1)


def page_of(number):
    [page] = (Path(__file__).parents[2] / "docs/lessons").glob(f"{number}-*.md")
    return " ".join(page.read_text(encoding="utf-8").split())


def test_a_lesson_that_does_not_exist_is_refused(cli):
    done = cli("lesson", len(LESSONS) + 1)
    assert done.status == 2
    assert "NUMBER" in done.err


@pytest.mark.parametrize("number", NUMBERS)
def test_the_command_and_the_page_ask_the_same_and_give_the_same_reasons(cli, number):
    lesson, asked = LESSONS[number - 1], " ".join(cli("lesson", number).out.split())
    for part in (lesson.question, *lesson.guesses, *lesson.commands):
        assert part in page_of(number)
        assert part in asked
    for part in lesson.reasons:
        assert part in page_of(number)
        assert part not in asked


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_the_page_shows_the_whole_worked_answer(number):
    # The manual's own test checks the figures.
    def wording(text):
        return re.sub(r"\d[\d,.]*", "", text)

    assert wording(" ".join(LESSONS[number - 1].answer())) in wording(page_of(number))


@pytest.mark.slow
@pytest.mark.parametrize("number", NUMBERS)
def test_the_first_option_is_the_question_and_every_other_changes_a_figure(number):
    lesson = LESSONS[number - 1]
    start = lesson.outcome({})
    for choice in lesson.choices:
        outcomes = [lesson.outcome(changes) for changes in choice.options.values()]
        first, *others = map(lesson.figures, outcomes)
        assert first == lesson.figures(start)
        assert first not in others
        for outcome in outcomes:
            chart = lesson.chart(start, outcome)
            assert chart or "no estimate" in lesson.figures(outcome).values()


@pytest.mark.slow
def test_a_choice_that_is_called_idle_changes_nothing():
    cases = [(own, choice) for own in LESSONS for choice in own.choices if choice.idle]
    assert cases
    for lesson, choice in cases:
        assert not choice.why_idle({})
        for why, changes in choice.idle.items():
            assert choice.why_idle(changes) == why
            outcomes = (lesson.outcome({**own, **changes}) for own in choice.options.values())
            first, *others = map(lesson.figures, outcomes)
            assert all(own == first for own in others)


def test_halving_the_harvest_less_than_doubles_the_escapement():
    gain = COHORT.outcome({"ocean_harvest": "25%"}).escapement / COHORT.outcome({}).escapement
    assert gain == pytest.approx((200 + 475 * 1.5 + 190 * 1.5**2) / 865)
    assert "less than double" in COHORT.guesses[COHORT.right]


def test_fishing_first_gives_fewer_spawners_but_more_young_and_more_catch():
    first, second = (ORDER.outcome({}, own) for own in ("", "survival,ocean_fishing,maturation"))
    assert second.escapement < first.escapement
    assert second.catch > first.catch
    assert second.steps.fish[0] > first.steps.fish[0]
    assert "fewer spawners and a larger catch" in ORDER.guesses[ORDER.right]


def test_a_constant_fraction_has_the_least_error():
    even, *uneven, none = (
        scores(FRACTION.outcome(own)).mae_mean for own in FRACTION.choices[0].options.values()
    )
    assert even < min(uneven)
    assert str(none) == "nan"
    assert "25% of each" in FRACTION.guesses[FRACTION.right]


def test_a_selective_fishery_costs_some_natural_spawners():
    cases = ({"alternative": "NS2"}, {}, {"ocean_harvest": 0})
    kept, released, unfished = (SELECTIVE.outcome(own).escapement for own in cases)
    assert kept < released < unfished
    assert "but fewer" in SELECTIVE.guesses[SELECTIVE.right]


def test_raising_negative_estimates_makes_their_mean_too_high():
    row = scores(NEGATIVE.outcome({}))
    assert row.estimate_mean > 1.5 * row.true_mean
    assert "too high" in NEGATIVE.guesses[NEGATIVE.right]


def test_hatchery_spawners_add_fish_at_first_and_cost_them_only_through_inheritance():
    cases = ({"share_to_hatchery": 1}, {}, {"inheritance": False})
    alone, mixed, unchanging = (
        yearly(HATCHERY.outcome(own), "natural_origin_spawners") for own in cases
    )
    # The Beverton-Holt equilibrium, where 1% survive and 30% are caught.
    assert alone[-1] == pytest.approx(1_000_000 * 0.01 * 0.7 - 10_000 / 3, rel=1e-6)
    assert mixed[9] > alone[9]
    assert mixed[-1] < alone[-1] < unchanging[-1]
    assert HATCHERY.guesses[HATCHERY.right].startswith("Fewer")


def test_the_same_droughts_in_a_row_leave_under_a_fifth_of_the_spawners():
    runs = [BAD_YEARS.outcome(own) for own in BAD_YEARS.choices[0].options.values()]
    assert {run.dataset.in_year_type.sel(year_type="drought").sum().item() for run in runs} == {6}
    assert yearly(runs[-1], "spawners").min() < yearly(runs[0], "spawners").min() / 5
    assert "less than a fifth" in BAD_YEARS.guesses[BAD_YEARS.right]
    typed = {"droughts": {"by_year": {1: "normal", 3: "drought", 9: "normal"}}}
    same = salmonsim.run(salmonsim.load(BAD_YEARS.scenario, typed), expected=True)
    assert same.by_stock.equals(runs[-1].by_stock)
