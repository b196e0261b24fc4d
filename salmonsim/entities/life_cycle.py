"""The stages that every fish at sea meets each year, in an order that a scenario may change."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Annotated, TypeAlias

from salmonsim.core.arrays import never
from salmonsim.core.components import ByType, Component
from salmonsim.core.dates import DAYS_A_YEAR, Date, parse_date
from salmonsim.core.errors import Problem
from salmonsim.core.rates import Rate
from salmonsim.entities.cohort import Cohort
from salmonsim.entities.life_history import LifeHistory

Action: TypeAlias = Callable[[Cohort], None]

AFTER_FISHING = parse_date("Sep 1")
_WEEK = 7


class Stage(Component, family="stage"):
    """Something that happens to each cohort at sea once a year."""

    date: Date | None = None
    """By default Jan 1 if listed before ocean_fishing, and Sep 1 if after it."""

    @abstractmethod
    def act_on(self, cohort: Cohort) -> None:
        """Change the cohort, as with `cohort.die(share)`."""

    def days(self, day: int, life_history: LifeHistory) -> list[int]:
        """List the days on which the stage acts. `day` is its date, given or by default."""
        return [day]

    @property
    def action(self) -> Action:
        return self._act_as_plugin if self.is_plugin else self.act_on

    def _act_as_plugin(self, cohort: Cohort) -> None:
        with self.blamed():
            for group in cohort.groups():
                self.act_on(group)


class Survival(Stage, type="survival"):
    """Natural deaths since the last birthday, at the life history's rate."""

    def act_on(self, cohort: Cohort) -> None:
        cohort.die(1 - cohort.survival())


class Mortality(Stage, type="mortality"):
    """Further natural deaths, as from predators or a warm summer."""

    rate: Rate

    def act_on(self, cohort: Cohort) -> None:
        cohort.die(cohort.rate(self.rate, "mortality"), self.type_name)


class OceanFishing(Stage, type="ocean_fishing"):
    """Marks where the ocean seasons fall among the undated stages."""

    def problems(self) -> Iterator[Problem]:
        if self.date is not None:
            yield Problem("ocean fishing has no date; give each fishery a season", ("date",))

    def act_on(self, cohort: Cohort) -> None:
        """Leave the fish to the fisheries, which keep their own seasons."""

    def days(self, day: int, life_history: LifeHistory) -> list[int]:
        return []


class Maturation(Stage, type="maturation"):
    """Maturing fish leave the sea: on this date, or week by week over a life history's run."""

    def act_on(self, cohort: Cohort) -> None:
        leave(0, 1, 1, cohort)

    def days(self, day: int, life_history: LifeHistory) -> list[int]:
        run = life_history.run_days
        return [*range(run.start, run.end, _WEEK)] if run else [day]


def leave(gone: int, going: int, weeks: int, cohort: Cohort) -> None:
    """Send off the fish of some weeks of a run, as a share of those that have not yet gone."""
    maturation, to_come = cohort.maturation(), weeks - gone - going
    if never(maturation):
        return
    share = going * maturation / (weeks - gone * maturation) if weeks > 1 else maturation
    still = to_come * maturation / (weeks - (gone + going) * maturation) if to_come else 0.0
    cohort.mature(share, still)


def stage_days(life_cycle: Sequence[Stage], life_history: LifeHistory) -> list[list[int]]:
    """Give the days of each stage. An undated stage follows the one before it."""
    birthday = life_history.birthday
    day, days = birthday, []
    for stage in life_cycle:
        if isinstance(stage, OceanFishing):
            day = max(day, AFTER_FISHING)
        usual = day if stage.date is None else stage.date
        days.append(stage.days((usual - birthday) % DAYS_A_YEAR + birthday, life_history))
        day = days[-1][-1] if days[-1] else day
    return days


def stage_actions(life_cycle: Sequence[Stage], history: LifeHistory) -> list[tuple[int, Action]]:
    """List what happens at sea besides fishing, with each week of a run as a step of its own."""
    return [
        (day, partial(leave, week, 1, len(days)) if type(stage) is Maturation else stage.action)
        for stage, days in zip(life_cycle, stage_days(life_cycle, history), strict=True)
        for week, day in enumerate(days)
    ]


AnyStage = Annotated[Stage, ByType()]
PUBLISHED_ORDER: tuple[Stage, ...] = (Survival(), OceanFishing(), Maturation())
