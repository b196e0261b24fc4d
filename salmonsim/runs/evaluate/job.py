"""`evaluate`, as programs and the command call it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from salmonsim.core.errors import InputError, Problem, listing, refuse, unknown
from salmonsim.files.source import Source
from salmonsim.runs.blocks import Design
from salmonsim.runs.evaluate.comparison import Comparison, shared_years
from salmonsim.runs.execution import Progress, check_size
from salmonsim.runs.job import results_of
from salmonsim.runs.workers import Workers
from salmonsim.scenario.file import load, read_scenario_source
from salmonsim.scenario.parameters import unused
from salmonsim.scenario.scenario import Scenario, varied

Layout: TypeAlias = Scenario | str | Path | Mapping[str, Any]


def evaluate(
    base: Layout | Sequence[Layout],
    *others: Layout,
    replicates: int | str | None = None,
    years: int | str | None = None,
    seed: int | str | None = None,
    alternative: str | None = None,
    parameters: Mapping[str, object] | None = None,
    estimators: Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    expected: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Run two or more scenarios on the same good and bad years, and compare each with the first.

    They may come as one list, or as a dict that names them. `parameters` act as --set does, on
    each scenario that has them. The other options are those of `run`.
    """
    team = Workers(workers, scheduler)
    named = dict(base) if isinstance(base, Mapping) and not others else {}
    first = base if isinstance(base, Sequence) and not isinstance(base, str) else [base]
    layouts = [*named.values()] or [*first, *others]
    if len(layouts) < 2:
        raise InputError("give two or more scenarios to compare; for one alone, use run")
    replicates = 1 if expected else replicates
    given = {"replicates": replicates, "years": years, "seed": seed, "alternative": alternative}
    options = {name: value for name, value in given.items() if value is not None}
    scenarios, partly_set = _load(layouts, parameters or {}, options)
    names = [*map(str, named)] or _names(layouts, scenarios)
    warnings = [
        f"{listing([names[at] for at in lacking])}: --set finds no parameter {name} to change"
        for name, lacking in partly_set.items()
    ]
    warnings += _unlike_draws(names, scenarios, expected)
    designs = _designs(dict(zip(names, scenarios, strict=True)), estimators)
    results = {}
    for done, (name, design) in enumerate(designs.items()):

        def advance(share: float, done: int = done) -> None:
            if progress:
                progress((done + share) / len(designs))

        results[name] = results_of(design, team, expected, advance)
    return Comparison(results, warnings)


def _load(
    layouts: Sequence[Layout], parameters: Mapping[str, object], options: Mapping[str, object]
) -> tuple[list[Scenario], dict[str, list[int]]]:
    """Check every scenario before any is run, and say which of them lack each parameter."""
    sources = list(map(_source, layouts))
    settable = [_settable(source) for source in sources]
    known = set().union(*settable)
    refuse(
        Problem(unknown("parameter", name, known), place=f"--set {name}")
        for name in parameters
        if name not in known
    )
    places = {name: f"--set {name}" for name in parameters} | {n: f"--{n}" for n in options}
    scenarios, problems = [], []
    for source, own in zip(sources, settable, strict=True):
        values = {name: value for name, value in parameters.items() if name in own}
        try:
            scenarios.append(Scenario.from_source(varied(source, {**values, **options}, places)))
        except InputError as error:
            problems += [problem for problem in error.problems if problem not in problems]
    refuse(problems)
    lacking = {n: [at for at, own in enumerate(settable) if n not in own] for n in parameters}
    return scenarios, {name: positions for name, positions in lacking.items() if positions}


def _source(layout: Layout) -> Source:
    if isinstance(layout, str | Path):
        return read_scenario_source(layout)
    return (layout if isinstance(layout, Scenario) else load(layout)).source


def _settable(source: Source) -> set[str]:
    declared = source.data.get("parameters")
    used = declared.keys() - unused(source.data).keys() if isinstance(declared, dict) else ()
    return {*used, "alternative", "years", "replicates", "seed"}


def _names(layouts: Sequence[Layout], scenarios: Sequence[Scenario]) -> list[str]:
    """Use a scenario's name, or its file's if it has none or has only inherited one."""
    names: list[str] = []
    times = Counter(scenario.name for scenario in scenarios)
    for layout, scenario in zip(layouts, scenarios, strict=True):
        name = scenario.name
        if isinstance(layout, str | Path) and (
            times[name] > 1 or "name" not in scenario.source.data
        ):
            name = Path(layout).stem
        free = (f"{name} ({number})" if number > 1 else name for number in range(1, len(names) + 2))
        names.append(next(own for own in free if own not in names))
    return names


def _unlike_draws(
    names: Sequence[str], scenarios: Sequence[Scenario], expected: bool
) -> Iterator[str]:
    for key in () if expected else ("replicates", "seed"):
        first, *rest = (getattr(scenario, key) for scenario in scenarios)
        if set(rest) - {first}:
            yield f"the scenarios differ in their {key}, so all take {first:,} from {names[0]}"
    # Years with a memory unfold from the first year, so another start gives other years.
    starts = {scenario.first_year for scenario in scenarios}
    if not expected and len(starts) > 1 and any(map(_has_memory, scenarios)):
        firsts = (f"{n} in {s.first_year}" for n, s in zip(names, scenarios, strict=True))
        yield (
            f"the scenarios start in different years ({', '.join(firsts)}), so with "
            "yearly_persistence or a chain of year_types they do not share their good and bad "
            "years, and the differences are less precise; give them the same first_year"
        )


def _has_memory(scenario: Scenario) -> bool:
    types = scenario.year_types
    return bool(scenario.yearly_persistence or (types and types.changes))


def _designs(scenarios: dict[str, Scenario], estimators: Sequence[str] | None) -> dict[str, Design]:
    if not (years := shared_years(scenarios.values())):
        spans = (f"{n} has {s.run_years[0]}-{s.run_years[-1]}" for n, s in scenarios.items())
        raise InputError(f"the scenarios have no run year in common: {', '.join(spans)}")
    first, designs = next(iter(scenarios.values())), {}
    for name, scenario in scenarios.items():
        alike = (scenario.replicates, scenario.seed) == (first.replicates, first.seed)
        draws = {"replicates": first.replicates, "seed": first.seed}
        design = Design.of(scenario if alike else scenario.vary(draws), estimators)
        check_size(design)
        designs[name] = replace(design, compared=years)
    return designs
