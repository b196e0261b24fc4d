"""Short lessons, which the command and the app share. The engine works out every figure."""

from typing import Any

from salmonsim.teaching.lessons import generations, life, marking
from salmonsim.teaching.lessons.lesson import Lesson

LESSONS: tuple[Lesson[Any], ...] = (
    *(life.COHORT, life.ORDER, marking.FRACTION, life.SELECTIVE, marking.NEGATIVE),
    *(generations.HATCHERY, generations.BAD_YEARS),
)
