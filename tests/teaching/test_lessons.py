from pathlib import Path

import pytest

from salmonsim.teaching.lessons import LESSONS


def test_a_lesson_that_does_not_exist_is_refused(cli):
    done = cli("lesson", len(LESSONS) + 1)
    assert done.status == 2
    assert "NUMBER" in done.err


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_each_lessons_commands_and_answer_are_on_its_page(cli, number):
    [page] = (Path(__file__).parents[2] / "docs/lessons").glob(f"{number}-*.md")
    text, lesson = " ".join(page.read_text(encoding="utf-8").split()), LESSONS[number - 1]
    for part in (lesson.question, *lesson.commands, *lesson.answer()):
        assert part in text
    assert lesson.commands[0] in cli("lesson", number).out
