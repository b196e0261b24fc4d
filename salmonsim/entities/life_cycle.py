"""The stages that a cohort meets in each year at sea, in an order that a scenario may change.

The published order (Hicks 2003) is survival on January 1, the ocean seasons, and maturation on
September 1. Dates decide: a season that is still open when some fish mature meets only the rest.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, NamedTuple

from salmonsim.core.arrays import ROUNDING, Share, never
from salmonsim.core.clock import Priority, Process
from salmonsim.core.components import ByType, Component
from salmonsim.core.dates import DAYS_A_YEAR, Date, parse_date
from salmonsim.core.errors import Problem
from salmonsim.core.overrides import mentions, overrides
from salmonsim.core.rates import Rate
from salmonsim.entities.by_mark_group import act_by_mark_group
from salmonsim.entities.cohort import Cohort
from salmonsim.entities.life_history import LifeHistory
from salmonsim.river_network.periods import FishingPeriod

#: The day after the default ocean season, on which the undated stages after it fall.
AFTER_FISHING = parse_date("Sep 1")
_DAYS_A_WEEK = 7


class Stage(Component, family="stage"):
    """Something that happens to each cohort at sea once a year."""

    #: A life cycle holds each of the roles survival, ocean_fishing and maturation exactly once.
    life_cycle_role: ClassVar[str] = ""

    date: Date | None = None
    """By default Jan 1 if listed before ocean_fishing, and Sep 1 if after it."""

    def as_process(self, cohort: Cohort) -> Process:
        """Wait for the stage's date, and act."""
        yield cohort.basin.clock.until(cohort.step.day, cohort.step.priority)
        self.act_on_all_groups(cohort)

    @abstractmethod
    def act_on(self, cohort: Cohort) -> None:
        """Change the cohort, with `cohort.die(share)` or `cohort.mature(share)`."""

    def act_on_all_groups(self, cohort: Cohort) -> None:
        """Call `act_on`: once, or for each mark group if it is a plug-in's, whom errors name."""
        if self.acts_by_mark_group:
            with self.blamed():
                act_by_mark_group(self.act_on, cohort)
        else:
            self.act_on(cohort)

    def days(self, day: int, life_history: LifeHistory) -> list[int]:
        """List the days on which the stage acts. `day` is its date, given or by default."""
        return [day]

    # The simulation must plan for what a plug-in's `act_on` does, and learns that from its code.

    @property
    def acts_by_mark_group(self) -> bool:
        return overrides(type(self), "act_on")

    @property
    def sends_fish_upriver(self) -> bool:
        return mentions(type(self), "act_on", "mature")

    @property
    def reads_abundance(self) -> bool:
        """Whether what it does depends on density."""
        return mentions(type(self), "act_on", "brood_count", "ocean_count")


class Survival(Stage, type="survival"):
    """Natural deaths since the last birthday, at the life history's rate."""

    life_cycle_role = "survival"

    def act_on(self, cohort: Cohort) -> None:
        cohort.die(1 - cohort.survival())


class Mortality(Stage, type="mortality"):
    """Further natural deaths, as from predators or a warm summer."""

    rate: Rate

    def act_on(self, cohort: Cohort) -> None:
        cohort.die(cohort.rate(self.rate, "mortality"), self.type_name)


class OceanFishing(Stage, type="ocean_fishing"):
    """The ocean fisheries, each in its own season and areas."""

    life_cycle_role = "ocean_fishing"

    def as_process(self, cohort: Cohort) -> Process:
        """Expose the fish of each area to its open fisheries, until the next stage is due."""
        return cohort.basin.fisheries.fish_at_sea(cohort.areas, cohort.step)

    def act_on(self, cohort: Cohort) -> None:
        raise self.fault(_TAKES_A_SEASON)

    def days(self, day: int, life_history: LifeHistory) -> list[int]:
        """List none, since the fisheries' seasons give the dates."""
        return []

    def problems(self) -> Iterator[Problem]:
        if self.date is not None:
            yield Problem("ocean fishing has no date; give each fishery a season", ("date",))
        if self.acts_by_mark_group:
            yield Problem(_TAKES_A_SEASON)


_TAKES_A_SEASON = "fishes over a season, so it has no act_on; write a Gear, or a stage of its own"


class Maturation(Stage, type="maturation"):
    """Maturing fish leave the sea: on this date, or week by week over a life history's run."""

    life_cycle_role = "maturation"

    def act_on(self, cohort: Cohort) -> None:
        maturation, weeks = cohort.maturation(), cohort.step.weeks
        if never(maturation):
            return
        cohort.mature(weeks.share_leaving(maturation))
        for fish in cohort.areas.values():
            fish.maturing = weeks.share_still_to_leave(maturation)

    @property
    def sends_fish_upriver(self) -> bool:
        return True

    def act_on_all_groups(self, cohort: Cohort) -> None:
        super().act_on_all_groups(cohort)
        if self.acts_by_mark_group and cohort.step.weeks.is_last:
            self._end_the_run(cohort)

    def _end_the_run(self, cohort: Cohort) -> None:
        """Do what a plug-in's `act_on` may have left undone."""
        if cohort.age == cohort.brood.component.ages[-1] and (cohort.count > ROUNDING).any():
            raise self.fault(f"left fish at sea at their last age, {cohort.age}")
        for fish in cohort.areas.values():
            fish.maturing = 0.0

    def days(self, day: int, life_history: LifeHistory) -> list[int]:
        run = life_history.run_days
        return [*range(run.start, run.end, _DAYS_A_WEEK)] if run else [day]


class RunWeeks(NamedTuple):
    """A step's part of a run, in which equal numbers leave the sea each week."""

    gone: int = 0
    leaving: int = 1
    total: int = 1

    @property
    def is_last(self) -> bool:
        return self.gone + self.leaving == self.total

    def share_leaving(self, maturation: Share) -> Share:
        """Give the share of the fish now at sea that leaves in this step."""
        return self.leaving * maturation / (self.total - self.gone * maturation)

    def share_still_to_leave(self, maturation: Share) -> Share:
        """Give the share of the fish that stay in this step which will leave in a later one."""
        if self.is_last:
            return 0.0
        gone = self.gone + self.leaving
        return (self.total - gone) * maturation / (self.total - gone * maturation)


@dataclass(frozen=True)
class Step:
    """One turn of a stage. Ocean fishing and maturation may each take several in a year."""

    stage: Stage
    #: When it happens, or for fishing when it ends, in days since January 1.
    day: float
    #: Its order among the events of that moment.
    priority: int
    weeks: RunWeeks = RunWeeks()  # noqa: RUF009
    #: For ocean fishing, the period in each area that has an open fishery.
    periods: tuple[FishingPeriod, ...] = ()

    @property
    def key(self) -> tuple[float, ...]:
        """What sets its adults' random stream apart from those of the cohort's other steps."""
        if self.stage.life_cycle_role == Maturation.life_cycle_role:
            return (self.day,)
        return self.day, self.priority


def stage_in_role(life_cycle: Sequence[Stage], built_in: type[Stage]) -> Stage:
    """Find the stage that does the work of a built-in one, which it is or extends."""
    return next(stage for stage in life_cycle if stage.life_cycle_role == built_in.life_cycle_role)


def dated_steps(life_cycle: Sequence[Stage], history: LifeHistory) -> list[Step]:
    """List a year's steps but for fishing. An undated stage follows the one before it."""
    steps, day = [], history.birthday
    for position, stage in enumerate(life_cycle):
        if stage.life_cycle_role == OceanFishing.life_cycle_role:
            day = max(day, AFTER_FISHING)
        date = day if stage.date is None else stage.date
        days = stage.days((date - history.birthday) % DAYS_A_YEAR + history.birthday, history)
        for week, day in enumerate(days):
            steps.append(Step(stage, day, Priority.STAGE + position, RunWeeks(week, 1, len(days))))
    return steps


AnyStage = Annotated[Stage, ByType()]
PUBLISHED_ORDER: tuple[Stage, ...] = (Survival(), OceanFishing(), Maturation())
