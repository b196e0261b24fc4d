"""A file that extends a scenario with the rates that real broods' tags show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from salmonsim.core.errors import InputError, Problem
from salmonsim.core.rates import ZERO
from salmonsim.field_data.cohorts.broods import Brood
from salmonsim.field_data.cohorts.calibration.fisheries import fisheries, objectives
from salmonsim.field_data.cohorts.calibration.placing import FILE, Data, Placing
from salmonsim.field_data.cohorts.calibration.stocks import stock_sections
from salmonsim.field_data.cohorts.calibration.yearly import Yearly, percent
from salmonsim.field_data.cohorts.tags import Stock
from salmonsim.field_data.rmis.codes import HATCHERY
from salmonsim.files.bundled import bundled, find
from salmonsim.files.yaml_text import parse_yaml, write_yaml
from salmonsim.report.words import joined
from salmonsim.scenario.description import FORMAT
from salmonsim.scenario.file import extended
from salmonsim.scenario.scenario import Scenario

#: A brood is left out if the files may lack more than this share of its fish.
MOST_HIDDEN = 0.1
#: A stock with a smaller share of the chosen stocks' tags, and fewer than this many, is left out.
_MINOR, _FEW = 0.01, 30
HEADING = """\
# From the tags: releases, survival to the youngest age, maturation, harvest, straying and intake.
# Assumed: survival at later ages, and that natural stocks live as their surrogates do.
# From the scenario that this extends: the river, marking, surveys and natural stocks' sizes.
# A list of rates is [minimum, mode, maximum] over the years. *id001 repeats what &id001 marks.
# returns_to gives the average year, and straying the spread of the share that does not go home.
"""


@dataclass(frozen=True, eq=False)
class Calibration:
    #: The scenario's file or bundled name, as the user gave it.
    extends: str | Path
    placing: Placing
    data: Data

    @classmethod
    def of(cls, name: str | Path, base: Scenario, broods: Mapping[Stock, Sequence[Brood]]) -> Self:
        warnings: list[str] = []
        placing = Placing(base, _chosen(broods, warnings), warnings)
        if not placing.stocks:
            reasons = ("no stock can be calibrated", *warnings)
            raise InputError(Problem(why, place="--calibrate") for why in reasons)
        calibration = cls(name, placing, _data(find(name), placing))
        try:
            Scenario.from_source(extended(parse_yaml(calibration.text, FILE), Path()))
        except InputError as error:
            warnings += [f"Mend this before you run it: {problem}" for problem in error.problems]
        return calibration

    @property
    def text(self) -> str:
        return "# Written by salmonsim cohorts --calibrate.\n" + HEADING + write_yaml(self.data)


def _chosen(broods: Mapping[Stock, Sequence[Brood]], warnings: list[str]) -> list[Yearly]:
    chosen, left_out = [], dict[str, list[str]]()
    enough = min(_FEW, _MINOR * sum(stock.found.recoveries.sum() for stock in broods))
    for stock, own in broods.items():
        years = {b.year: b.withheld for b in own if b.hidden_share <= MOST_HIDDEN}
        faults = {
            "for being from no hatchery": stock.origin != HATCHERY,
            "for having no brood that the files hold whole": not years,
            "for having too few tags": stock.found.recoveries.sum() < enough,
        }
        if why := next(filter(faults.get, faults), None):
            left_out.setdefault(why, []).append(stock.label)
        else:
            chosen.append(Yearly(stock, years))
    warnings += [f"Left out of {FILE} {why}: {joined(own)}." for why, own in left_out.items()]
    return chosen


def _data(path: Path, placing: Placing) -> Data:
    years = sorted({year for own in placing.stocks.values() for year in own.years})
    broods = f"broods {years[0]} to {years[-1]}" if years[1:] else f"brood {years[0]}"
    data = {
        "format": FORMAT,
        "extend": path.stem if path in bundled().values() else path.resolve().as_posix(),
        "name": f"{placing.base.name or path.stem}, calibrated",
        "description": f"The hatcheries and fisheries as the tags of {broods} show them.",
        **stock_sections(placing),
        "fisheries": fisheries(placing),
        "objectives": objectives(placing),
        "estimators": _estimators(placing),
    }
    # These would add to the tags' rates, or steer fisheries that are gone.
    dropped = [key for key in ("life_cycle", "harvest_plans") if placing.written(key)]
    if dropped:
        placing.warnings.append(f"{FILE} drops the scenario's {joined(dropped)}.")
    if deadly := [name for name, place in placing.base.river.items() if place.mortality != ZERO]:
        placing.warnings.append(
            f"The scenario has adults die in {joined(deadly)}. The tags count only the survivors, "
            f"so {FILE} will give too few fish unless you remove that mortality."
        )
    return {key: value for key, value in data.items() if value} | dict.fromkeys(dropped)


def _estimators(placing: Placing) -> Data:
    """Let the scenario's analysts assume the survival that its fish now have."""
    own = next(iter(placing.stocks.values()))
    survival = {age: percent(own.stock.timing.survival_to(age)) for age in own.ages[1:]}
    named = (n for n, e in placing.base.estimators.items() if hasattr(e, "assumed_survival"))
    return {name: {"assumed_survival": dict(survival)} for name in ("moments", "joint", *named)}
