"""One release group's or natural brood's life."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from salmonsim.core import limits
from salmonsim.core.draws import EXPECTED, Streams
from salmonsim.core.errors import InputError, Problem, listing, unknown
from salmonsim.core.fish import ESCAPED, Fate, Group, Origin, Tag
from salmonsim.entities.stocks import StockComponent
from salmonsim.files.output import Content, Findings
from salmonsim.runs.cautions import cautions
from salmonsim.scenario.scenario import Scenario
from salmonsim.simulation.fieldwork import release_records
from salmonsim.teaching.fates import Path, paths
from salmonsim.teaching.steps import Step, follow

if TYPE_CHECKING:
    import pandas as pd


def traceable(scenario: Scenario) -> list[StockComponent]:
    return [component for component in scenario.components if component.origin is not Origin.OTHER]


def groups_of(scenario: Scenario, component: StockComponent, brood_year: int) -> list[Group]:
    """List the groups that have fish, the usual one to follow first."""
    if component.origin is Origin.NATURAL:
        tagged = scenario.natural_stocks[component.stock].tagged.at(brood_year)
        return [Group.WILD, *([Group.WILD_TAGGED] if tagged else [])]
    records = release_records(scenario, [brood_year])
    record = next(
        r for r in records if (r.stock, r.release) == (component.stock, component.release)
    )
    sizes = {Group.CFM: 0, Group.REMAINDER: record.remainder, **record.tagged}
    return [group for group, size in sizes.items() if size]


def usual_brood(scenario: Scenario) -> int:
    """Give the last brood whose size is the scenario's `recruits`, whatever happens later."""
    return scenario.first_year - 1


def _choose(what: str, name: str | None, known: list[str]) -> str:
    if name is None and known:
        return known[0]
    for own in known:
        if name is not None and own.casefold() == name.casefold():
            return own
    why = "has no fish in that brood" if name is None else unknown(what, name, filter(None, known))
    if what == "group" and name in list(Group):
        why = f"this stock has no {name} fish under this alternative; it has: {listing(known)}"
    raise InputError(Problem(why, (what,)))


def find_cohort(
    scenario: Scenario, names: tuple[str | None, str | None, str | None], brood_year: int | None
) -> tuple[Scenario, Tag]:
    """Settle the stock, release and group, and make the run long enough for their whole life."""
    components = traceable(scenario)
    stocks = list(dict.fromkeys(component.stock for component in components))
    stock = _choose("stock", names[0], stocks)
    releases = {
        component.release: component for component in components if component.stock == stock
    }
    component = releases[_choose("release", names[1], list(releases))]
    # The engine follows fish up the river only in recorded years.
    first = scenario.first_year - component.ages[0]
    brood = usual_brood(scenario) if brood_year is None else brood_year
    if not first <= brood < first + limits.YEARS:
        why = f"must lie from {first} to {first + limits.YEARS - 1}"
        raise InputError(Problem(why, ("brood year",)))
    group = _choose("group", names[2], [*map(str, groups_of(scenario, component, brood))])
    longer = scenario.model_copy(update={"years": brood - first + len(component.ages)})
    return longer, Tag(stock, component.release, Group(group), brood)


@dataclass(frozen=True)
class Life:
    """What the engine did with a cohort, and what it would do on average."""

    scenario: Scenario
    tag: Tag
    random: bool
    steps: list[Step]
    paths: list[Path]

    @classmethod
    def of(cls, scenario: Scenario, tag: Tag, random: bool) -> "Life":
        expected = follow(scenario, tag, EXPECTED)
        steps = follow(scenario, tag, Streams(scenario.seed)) if random else expected
        if not (expected and steps):
            raise InputError(f"{tag.stock} has no fish in brood year {tag.brood_year}")
        return cls(scenario, tag, random, steps, list(paths(expected, scenario.network)))

    def total(self, *fates: str) -> float:
        return sum(step.fish for step in self.steps if step.what in fates)


@dataclass(frozen=True, repr=False)
class Trace(Findings):
    """A cohort's life, step by step, and the probability of each way in which it can end."""

    _life: Life

    @property
    def name(self) -> str:
        """The stock, release, group and brood year."""
        stock, release, group, brood = self._life.tag
        kind = "natural fish" if group is Group.WILD else f"{group} group"
        return ", ".join(filter(None, (stock, release, kind, f"brood year {brood}")))

    @cached_property
    def steps(self) -> "pd.DataFrame":
        """One row for each event: the table in trace.csv."""
        import pandas as pd

        columns = [
            "date",
            "age",
            "place",
            "destination",
            "event",
            "rate",
            "before",
            "fish",
            "after",
        ]
        rows = [[getattr(step, column) for column in columns] for step in self._life.steps]
        return pd.DataFrame(rows, columns=columns)

    @cached_property
    def fates(self) -> "pd.DataFrame":
        """One row for each way in which a life can end: the table in fates.csv."""
        import pandas as pd

        def key(step: Step) -> tuple[int, str, str, str, str]:
            return step.age, step.waters, step.destination, str(step.what), step.by

        met: dict[tuple[object, ...], float] = defaultdict(float)
        for step in self._life.steps:
            met[key(step)] += step.fish
        rows = [(*key(p.end), met[key(p.end)], p.probability, p.product) for p in self._life.paths]
        columns = ["age", "place", "destination", "fate", "by", "fish", "probability", "product"]
        return pd.DataFrame(rows, columns=columns)

    @property
    def catch(self) -> float:
        """The fish landed, at every age."""
        return self._life.total(Fate.LANDED)

    @property
    def escapement(self) -> float:
        """The fish that spawn in a river, enter a hatchery or are removed at a weir."""
        return self._life.total(*ESCAPED)

    @property
    def warnings(self) -> list[str]:
        """What the reader should know of the scenario."""
        return [str(problem) for problem in cautions(self._life.scenario)]

    def files(self) -> dict[str, Content]:
        return {"trace.csv": self.steps, "fates.csv": self.fates}

    def report(self) -> str:
        from salmonsim.teaching.report import trace_report

        return trace_report(self)

    def __repr__(self) -> str:
        return f"<Trace of {self.name}>"


def life_of(trace: Trace) -> Life:
    """Give the project's own reports the working behind a trace."""
    return trace._life
