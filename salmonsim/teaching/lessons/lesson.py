"""What a lesson is made of: a question, guesses, things to try, and an answer."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

from salmonsim.report.page import Chart
from salmonsim.scenario.file import load
from salmonsim.scenario.scenario import Scenario
from salmonsim.teaching.order import reordered

T = TypeVar("T")

#: Values of a scenario's parameters, as --set gives them.
Changes: TypeAlias = Mapping[str, object]


@dataclass(frozen=True)
class Choice:
    """Something that a student may change. The first option leaves the scenario as it is."""

    label: str
    help: str
    options: Mapping[str, Changes]
    #: Changes under which it has no effect, each under the reason why.
    idle: Mapping[str, Changes] = field(default_factory=dict)

    def why_idle(self, changes: Changes) -> str:
        return next((why for why, own in self.idle.items() if own.items() <= changes.items()), "")

    @classmethod
    def of(cls, parameter: str, label: str, help: str, *values: str) -> "Choice":
        return cls(label, help, {value: {parameter: value} for value in values})


@dataclass(frozen=True)
class Lesson(Generic[T]):
    title: str
    scenario: str
    question: str
    guesses: tuple[str, ...]
    #: The position of the guess that the answer bears out.
    right: int
    #: Commands with which a student can find out.
    commands: tuple[str, ...]
    #: The same in the app.
    choices: tuple[Choice, ...]
    simulate: Callable[[Scenario], T]
    #: What to look at in one simulation, by name.
    figures: Callable[[T], Mapping[str, str]]
    #: Draws the student's simulation, which follows that of the question.
    chart: Callable[[T, T], Chart | None]
    work_out: Callable[["Lesson[Any]"], Iterator[str]]
    #: Why the answer is as it is, in paragraphs that hold no simulated figure.
    reasons: tuple[str, ...]
    #: Whether the student may rearrange the stages of the year.
    reorders: bool = False

    def changes(self, options: Sequence[str]) -> Changes:
        """Put together one option of each choice."""
        pairs = zip(self.choices, options, strict=True)
        return {key: v for choice, option in pairs for key, v in choice.options[option].items()}

    def outcome(self, changes: Changes, order: str = "") -> T:
        scenario = load(self.scenario, changes)
        return self.simulate(reordered(scenario, order) if order else scenario)

    def answer(self) -> list[str]:
        return list(self.work_out(self))
