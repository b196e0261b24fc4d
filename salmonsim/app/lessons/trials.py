"""A lesson's simulations as HTML. They never vary, so all pages share them."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from salmonsim.report.page import Table, fragment
from salmonsim.report.words import BLANK
from salmonsim.teaching.lessons import LESSONS
from salmonsim.teaching.lessons.charts import FIRST, NOW


@dataclass(frozen=True)
class Trial:
    number: int
    figures: str
    chart: str


@cache
def _start(number: int) -> Any:
    return LESSONS[number - 1].outcome({})


@lru_cache(maxsize=100)
def trial(number: int, options: tuple[str, ...], order: tuple[str, ...]) -> Trial:
    """Simulate one option of each of a lesson's choices, with the stages in any `order`."""
    lesson = LESSONS[number - 1]
    first, now = _start(number), lesson.outcome(lesson.changes(options), ",".join(order))
    before, after = lesson.figures(first), lesson.figures(now)
    rows = [(name, figure, after.get(name, BLANK)) for name, figure in before.items()]
    table = Table(("Result", FIRST, NOW), rows)
    return Trial(number, fragment([table]), fragment([lesson.chart(first, now)]))


@cache
def worked_answer(number: int) -> tuple[str, ...]:
    return tuple(LESSONS[number - 1].answer())
