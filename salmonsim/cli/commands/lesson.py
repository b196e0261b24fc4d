"""salmonsim lesson"""

from typing import Annotated

from typer import Argument, Option

from salmonsim.cli import terminal


def command(
    number: Annotated[
        str | None, Argument(metavar="[NUMBER]", help="The lesson; leave it out for the list.")
    ] = None,
    answer: Annotated[bool, Option("--answer", help="Work out the answer.")] = False,
) -> None:
    """Ask a lesson's question about salmon or their counting, or work out its answer."""
    from salmonsim.core.options import parsed
    from salmonsim.core.values import whole_number
    from salmonsim.teaching.lessons import LESSONS

    if not (chosen := parsed("NUMBER", number, whole_number(1, len(LESSONS)), 0)):
        rows = [(str(at), own.title, own.scenario) for at, own in enumerate(LESSONS, 1)]
        terminal.show_table(("Lesson", "Title", "Scenario"), rows, text=3)
        return
    lesson = LESSONS[chosen - 1]
    terminal.say(f"{lesson.title}\n\n{lesson.question}\n")
    if answer:
        parts = (lesson.guesses[lesson.right], "\n".join(lesson.answer()), *lesson.reasons)
        terminal.say("Answer: " + "\n\n".join(parts))
        return
    terminal.say("\n  - ".join(["Make a guess:", *lesson.guesses]))
    terminal.say("\n  salmonsim ".join(["\nThen try:", *lesson.commands]))
    terminal.say(f"\nFor the answer: salmonsim lesson {chosen} --answer")
