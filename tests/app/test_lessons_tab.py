"""The lessons in a real browser, as a student meets them."""

import re

import pytest

from salmonsim.teaching.lessons import LESSONS

pytestmark = pytest.mark.slow


def begin(page, expect, number, guess):
    page.get_by_role("tab", name="Lessons").click()
    page.select_option("#lesson_number", str(number))
    expect(page.locator("#lesson_question")).to_contain_text(LESSONS[number - 1].question)
    page.get_by_role("button", name=LESSONS[number - 1].guesses[guess], exact=True).click()
    expect(page.locator("#lesson_chart svg")).to_be_visible()


def test_a_student_guesses_tries_and_reads_the_answer(page, expect, usable):
    page.get_by_role("tab", name="Lessons").click()
    expect(page.locator("#lesson_guesses")).to_contain_text("It doubles.")
    assert page.locator("#lesson_reveal").count() == 0
    begin(page, expect, 1, guess=1)
    page.locator("#lesson_try").get_by_label("Ocean harvest rate").select_option("25%")
    escape = page.locator("#lesson_figures tr", has_text="Fish that escape")
    expect(escape.locator("td.n")).to_have_text(["865", "1,340"])
    usable()
    page.click("#lesson_reveal")
    answer = page.locator("#lesson_answer")
    expect(answer).to_contain_text("Not quite. The answer is: It rises, but by less than double")
    expect(answer).to_contain_text("Escapement is multiplied by 1.55")
    page.click("#lesson_go_on")
    expect(page.locator("#lesson_question")).to_contain_text("A second model")
    expect(answer).to_be_empty()
    page.select_option("#lesson_number", "1")
    expect(answer).to_contain_text("Escapement is multiplied by 1.55")


def test_stages_move_by_keyboard_and_the_equilibrium_moves_with_them(page, expect, usable):
    begin(page, expect, 2, guess=2)
    title, stages = page.locator("#lesson_chart h3"), page.locator(".stages li > span")
    expect(title).to_have_text("The equilibrium is at 3,145 spawners")
    usable()
    page.get_by_role("button", name="Ocean fishing: earlier").press("Enter")
    expect(stages).to_have_text(["Some die naturally", "Ocean fishing", "Mature fish leave"])
    expect(title).to_have_text("The equilibrium moves from 3,145 to 2,877 spawners")
    page.keyboard.press("Enter")
    expect(stages.first).to_have_text("Ocean fishing")
    page.get_by_role("button", name="Ocean fishing: later").press("Enter")
    expect(stages.nth(1)).to_have_text("Ocean fishing")
    page.select_option("#lesson_2_choice_0", "Heavy")
    expect(title).to_have_text("The equilibrium moves from 3,145 to 1,910 spawners")


def test_each_other_lesson_can_be_finished(page, expect):
    for number, lesson in list(enumerate(LESSONS, 1))[2:]:
        begin(page, expect, number, lesson.right)
        page.select_option(f"#lesson_{number}_choice_0", index=1)
        page.click("#lesson_reveal")
        expect(page.locator("#lesson_answer")).to_contain_text("You guessed right.")
        expect(page.locator("#lesson_answer")).to_contain_text(lesson.reasons[0])
        start = page.locator("#lesson_figures td:nth-child(2)").all_text_contents()
        assert re.search(r"\d", start[0])
        expect(page.locator("#lesson_figures td:nth-child(3)")).not_to_have_text(start)
        if number == 6:
            expect(page.locator("#lesson_6_choice_2")).to_be_disabled()
    expect(page.locator("#lesson_answer")).to_contain_text("That was the last lesson.")
