"""The sheets, rows and columns of a scenario workbook, after those of CFM Sim."""

from dataclasses import dataclass

from salmonsim.core.errors import KeyPath
from salmonsim.files.tables.cells import Kind

GLOBALS, HATCHERY, NATURAL = "Globals", "Hatchery", "Natural"
ENDS = ("Minimum", "Mode", "Maximum")
LIFE_RATES = ("Survival", "Maturation")
#: Rates by age that a stock takes from its own row, else its surrogate's, else the globals.
STOCK_RATES = (*LIFE_RATES, "Ocean harvest", "Mainstem harvest")
TERMINAL_HARVEST, ACHIEVED = "Terminal harvest", "Achieved marking"
ZONES = ("Ocean", "Mainstem", "Terminal")
MAINSTEM = "Mainstem"


@dataclass(frozen=True)
class Field:
    """A column of a stock sheet, or a row of the globals, and where a scenario keeps it."""

    label: str
    kind: Kind
    path: KeyPath = ()
    needed: bool = False

    @property
    def seldom_small(self) -> bool:
        """Whether a percentage of 1 or less here is more likely a fraction typed by mistake."""
        # Strays and misreadings are rare, and the marking rate has a warning of its own.
        exempt = {"returns_to", "read_as", "cfm_rate"}
        return self.kind == "percent" and exempt.isdisjoint(self.path)


SETTINGS = (
    Field("Format", "whole", ("format",), needed=True),
    Field("Name", "text", ("name",)),
    Field("Alternative", "text", ("marking", "alternative")),
    Field("Years", "whole", ("years",)),
    Field("Replicates", "whole", ("replicates",)),
    Field("Seed", "text", ("seed",)),
    Field("Youngest age", "whole", needed=True),
    Field("Oldest age", "whole", needed=True),
    Field("Marking rate %", "percent", ("parameters", "cfm_rate"), needed=True),
    Field("Ocean sampling %", "percent", ("parameters", "ocean_sampling"), needed=True),
    Field("Ocean sport share %", "percent"),
    Field("Mainstem sampling %", "percent", ("parameters", "mainstem_sampling")),
    Field("Aging rate %", "percent", ("aging", "rate")),
    Field("Otoliths", "flag", ("aging", "otoliths")),
    Field("Shared ocean rates", "text", ("estimators", "joint", "shared_ocean_rates")),
    Field("Other stocks", "text", ("estimators", "joint", "other_stocks")),
)
HATCHERY_FIELDS = (
    Field("Hatchery", "text", needed=True),
    Field("Watershed", "text", ("watershed",), needed=True),
    Field("Released", "whole", ("release", "total"), needed=True),
    Field("Ad hoc", "whole", ("release", "ad_hoc")),
    Field("Surrogates", "whole", ("release", "surrogate")),
    Field("Stealth", "whole", ("release", "stealth")),
    Field("Hatchery fish intake %", "percent", ("intake", "hatchery")),
    Field("Natural fish intake %", "percent", ("intake", "natural")),
    Field("Sampling %", "percent", ("sampling", "rate")),
)
STOCK_FIELDS = (
    Field("Recruits", "whole", ("recruits",)),
    Field("Surrogate", "text", ("surrogate",)),
    Field("Recruitment", "text", ("recruitment", "type")),
    Field("Alpha", "number", ("recruitment", "alpha")),
    Field("Beta", "number", ("recruitment", "beta")),
    Field("Recruitment CV %", "percent", ("recruitment", "cv")),
)
RIVER_FIELDS = (
    Field("Escapement sampling %", "percent", ("spawning_survey", "rate")),
    Field("Escapement total", "text", ("spawning_survey", "total", "type")),
    Field("Escapement CV %", "percent", ("spawning_survey", "total", "cv")),
)
NATURAL_FIELDS = (
    Field("Watershed", "text", needed=True),
    *STOCK_FIELDS,
    *RIVER_FIELDS,
    Field("Terminal fishery", "text"),
    Field("Terminal sampling %", "percent"),
)


def at_age(rate: str, age: int) -> str:
    return f"{rate} at age {age}"


def end_of(rate: str, age: int, end: str) -> str:
    return f"{rate} {age} {end.lower()} %"


def shaker(zone: str) -> str:
    return f"{zone} shaker mortality"


def returns_to(watershed: str) -> Field:
    return Field(f"Returns to {watershed} %", "percent", ("returns_to", watershed))


def by_age_settings(ages: range) -> list[Field]:
    """List the single values of the globals that depend on the ages."""
    return [
        *(Field(at_age("Spawner weight", a), "number", ("spawner_weights", str(a))) for a in ages),
        *(
            Field(
                f"{at_age('Assumed survival', a)} %",
                "percent",
                ("estimators", "moments", "assumed_survival", str(a)),
            )
            for a in ages[1:]
        ),
        *(
            Field(f"Age {a} read as {b} %", "percent", ("aging", "read_as", str(a), str(b)))
            for a in ages
            for b in ages
        ),
    ]


def ranged_settings(ages: range) -> list[str]:
    """List the globals that have a minimum, a mode and a maximum."""
    rates = (*STOCK_RATES, *map(shaker, ZONES))
    return [ACHIEVED, *(at_age(rate, age) for rate in rates for age in ages)]
