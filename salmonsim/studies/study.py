"""A factorial study: every combination of some levels, each checked before any is run."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from salmonsim.core.errors import InputError, Problem, refuse, unknown
from salmonsim.estimators.estimates import ALL_HATCHERY, ALL_NATURAL, Quantity, stock_order
from salmonsim.files.source import Source
from salmonsim.runs.blocks import NO_ESTIMATOR, Design
from salmonsim.runs.execution import check_size
from salmonsim.scenario.scenario import RUN_SETTINGS, Scenario, varied
from salmonsim.studies import columns
from salmonsim.studies.costs import misplaced_prices
from salmonsim.studies.settings import Level, StudySettings, Yardstick

MOST_CELLS = 2_000
#: Cells x replicates x estimators x analysed stocks; the analysis of this many takes about 1 GB.
MOST_SCORES = 20_000_000


@dataclass(frozen=True)
class Cell:
    """One combination of levels, or a yardstick."""

    levels: Mapping[str, Level]
    design: Design
    #: A yardstick has a name, and no levels.
    yardstick: str = ""

    @property
    def scenario(self) -> Scenario:
        return self.design.scenario

    @property
    def label(self) -> str:
        return self.yardstick or describe(self.levels)


def describe(levels: Mapping[str, Level]) -> str:
    return ", ".join(f"{name} {level.label}" for name, level in levels.items())


@dataclass(frozen=True)
class Study:
    """A study file with its scenario. `check` builds the cells and finds their mistakes."""

    settings: StudySettings
    #: The study file, which places each mistake.
    source: Source
    #: The scenario, with the values that hold in every cell.
    base: Source

    @cached_property
    def factors(self) -> dict[str, tuple[Level, ...]]:
        """Each factor's levels, in the order of the file."""
        given = self.settings.factors
        return {n: levels for n in self.source.data.get("factors", {}) if (levels := given[n])}

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.factors.values()))

    @cached_property
    def cells(self) -> list[Cell]:
        """Every combination, with the last factor changing fastest."""
        self.refuse([*self._name_problems(), *self._size_problems()])
        cells, failed = [], {}
        for positions in itertools.product(*map(range, self.shape)):
            chosen = dict(zip(self.factors, positions, strict=True))
            levels = {name: self.factors[name][at] for name, at in chosen.items()}
            places = {name: self._place(name, at) for name, at in chosen.items()}
            try:
                cells.append(self.cell(levels, places))
            except InputError as error:
                failed[tuple(chosen.items())] = error.problems
        self.refuse(list(self._blame(failed)))
        if "estimators" in self.source.data or any(cell.scenario.surveyed for cell in cells):
            return cells
        return [Cell(cell.levels, replace(cell.design, estimators={})) for cell in cells]

    @cached_property
    def yardsticks(self) -> dict[str, Yardstick]:
        """In the order of the file."""
        given = self.settings.yardsticks
        names = (str(name).strip() for name in self.source.data.get("yardsticks") or ())
        return {name: own for name in names if (own := given.get(name))}

    @cached_property
    def designs(self) -> list[Cell]:
        """All that is run: the cells, and then the yardsticks."""
        designs, found = list(self.cells), []
        for name, yardstick in self.yardsticks.items():
            try:
                designs.append(Cell({}, self._design_of(name, yardstick), name))
            except InputError as error:
                found += [self._at_yardstick(name, problem) for problem in error.problems]
        self.refuse(found)
        return designs

    def _design_of(self, name: str, yardstick: Yardstick) -> Design:
        values = {factor: levels[0].written for factor, levels in self.factors.items()}
        places = {factor: self._place(factor, 0) for factor in values}
        for key, value in yardstick.parameters.items():
            if value is not None:
                values[key] = value
                places[key] = self.source.place_of(("yardsticks", name, "parameters", key))
        scenario = Scenario.from_source(varied(self.base, values, places))
        if scenario.replicates != self.replicates:
            raise InputError("it must have as many replicates as the other designs")
        design = Design.of(scenario, yardstick.estimators or self.estimators or NO_ESTIMATOR)
        check_size(design)
        return replace(design, costed=scenario.surveyed and yardstick.priced)

    def _at_yardstick(self, name: str, problem: Problem) -> Problem:
        """Leave a wrong value at its own line, and place any other mistake at the yardstick."""
        path = ("yardsticks", name)
        own = {at for key, at in self.source.places.items() if key[:3] == (*path, "parameters")}
        if problem.place in own:
            return replace(problem, path=(*path, *problem.path))
        return Problem(f"this yardstick is not valid: {problem}", path)

    @property
    def estimators(self) -> tuple[str, ...]:
        """Those that are tried: by default `moments`, or none if no design has a survey."""
        return tuple(self.cells[0].design.estimators)

    @cached_property
    def _varying(self) -> list[str]:
        return [name for name, levels in self.factors.items() if len(levels) > 1]

    @cached_property
    def names(self) -> list[str]:
        """A short name for each cell: its levels, in the order of `name_key`."""
        levels = ([cell.levels[name].label for name in self._varying] for cell in self.cells)
        return [" / ".join(own) or "the only design" for own in levels]

    @property
    def all_names(self) -> list[str]:
        """A name for each of the `designs`."""
        return [*self.names, *self.yardsticks]

    @property
    def name_key(self) -> str:
        return " / ".join(name.replace("_", " ") for name in self._varying)

    def cell(self, levels: Mapping[str, Level], places: str | Mapping[str, str] = "") -> Cell:
        values = {name: level.written for name, level in levels.items()}
        scenario = Scenario.from_source(varied(self.base, values, places))
        try:
            design = Design.of(scenario, self.settings.estimators)
        except InputError as error:
            located = self.source.locate(p.under("estimators") for p in error.problems)
            raise InputError(located) from None
        check_size(design)
        return Cell(levels, replace(design, costed=scenario.surveyed))

    @cached_property
    def stocks(self) -> tuple[str, ...]:
        """The stocks whose scores are analysed."""
        natural = self.cells[0].scenario.natural_stocks
        return self.settings.stocks or (ALL_NATURAL if natural else ALL_HATCHERY,)

    @property
    def replicates(self) -> int:
        return self.cells[0].scenario.replicates

    def check(self) -> "Study":
        scenarios = [cell.scenario for cell in self.designs]
        found = [*misplaced_prices(self.settings.prices, scenarios), *self._score_problems()]
        self.refuse(found)
        return self

    def refuse(self, problems: Sequence[Problem]) -> None:
        refuse(self.source.locate(problems))

    def _place(self, factor: str, position: int) -> str:
        return self.source.place_of(("factors", factor, position))

    def _name_problems(self) -> Iterator[Problem]:
        declared = self.base.data.get("parameters")
        parameters = set(declared) if isinstance(declared, dict) else set()
        searched = [name for name, bounds in self.settings.search.items() if bounds]
        added = (columns.YARDSTICK, *columns.DIFFERENCES) if self.yardsticks else ()
        for section, names, known in (
            ("factors", self.factors, {*parameters, "alternative", *RUN_SETTINGS}),
            ("search", searched, parameters),
        ):
            for name in names:
                if name in ("estimator", "estimators"):
                    why = "list estimators under the key 'estimators', outside this section"
                elif name not in known:
                    why = unknown("factor" if section == "factors" else "parameter", name, known)
                elif name in columns.RESERVED or name in added:
                    why = "a column of the results has this name; rename the parameter"
                else:
                    continue
                yield Problem(why, (section, name))

    def _size_problems(self) -> Iterator[Problem]:
        if (size := math.prod(self.shape)) > MOST_CELLS:
            product = " x ".join(map(str, self.shape))
            why = f"{product} levels make {size:,} cells, past the limit of {MOST_CELLS:,}"
            yield Problem(why, ("factors",))

    def _blame(
        self, failed: Mapping[tuple[tuple[str, int], ...], Sequence[Problem]]
    ) -> Iterator[Problem]:
        """Report each mistake once, at the levels that all the cells with it have in common."""
        cells_with: dict[tuple[object, ...], list[set[tuple[str, int]]]] = {}
        example: dict[tuple[object, ...], tuple[Problem, tuple[tuple[str, int], ...], bool]] = {}
        for chosen, problems in failed.items():
            for problem in problems:
                # A level that is wrong in itself is already placed at its own line.
                own = any(problem.place == self._place(*level) for level in chosen)
                key: tuple[object, ...] = (
                    problem.place,
                    problem.path,
                    problem.message if own else "",
                )
                cells_with.setdefault(key, []).append(set(chosen))
                example.setdefault(key, (problem, chosen, own))
        for key, (problem, chosen, own) in example.items():
            if own and problem.path[:1] == ("parameters",):
                yield replace(problem, path=("factors", *problem.path[1:]))
            elif own or len(cells_with[key]) >= math.prod(self.shape):
                yield problem
            else:
                varying = [level for level in chosen if len(self.factors[level[0]]) > 1]
                common = set.intersection(*cells_with[key])
                culprits = [level for level in varying if level in common] or varying
                levels = describe({name: self.factors[name][at] for name, at in culprits})
                why = f"a cell with {levels} is not valid: {problem}"
                yield Problem(why, ("factors",), self._place(*culprits[0]))

    def _score_problems(self) -> Iterator[Problem]:
        scenarios = [cell.scenario for cell in self.designs]
        if len({scenario.replicates for scenario in scenarios}) > 1:
            yield Problem("every cell must have the same number of replicates", ("factors",))
        for scenario in scenarios:
            known = stock_order(scenario.hatcheries, scenario.natural_stocks)
            for stock in self.stocks:
                if stock not in known:
                    yield Problem(unknown("stock", stock, known), ("stocks",))
        loss = self.settings.quantity == Quantity.ESCAPEMENT_LOSS
        if loss and not all(scenario.selective for scenario in scenarios):
            why = "escapement_loss needs a mark-selective fishery in every cell, as in AS1 or AS2"
            yield Problem(why, ("quantity",))
        sizes = (len(scenarios), self.replicates, len(self.settings.estimators), len(self.stocks))
        if math.prod(sizes) > MOST_SCORES:
            why = "cells x replicates x estimators x stocks is "
            why += " x ".join(f"{size:,}" for size in sizes)
            why += f" = {math.prod(sizes):,}, past the limit of {MOST_SCORES:,}"
            yield Problem(why, ("replicates",))
