"""`trace`, as programs and the command call it."""

from pathlib import Path

from salmonsim.core.errors import InputError
from salmonsim.scenario.file import load
from salmonsim.scenario.scenario import Scenario
from salmonsim.teaching.equilibrium import at_equilibrium
from salmonsim.teaching.trace import Life, Trace, find_cohort


def trace(
    scenario: Scenario | str | Path,
    stock: str | None = None,
    *,
    release: str | None = None,
    group: str | None = None,
    brood_year: int | None = None,
    seed: int | None = None,
    equilibrium: bool = False,
) -> Trace:
    """Follow a release group or a natural brood: by default, the first hatchery's CFM group.

    With a `seed` it lives one random life, and otherwise by expected values. With `equilibrium`,
    each natural stock has the juveniles at which it just replaces itself.
    """
    if not isinstance(scenario, Scenario):
        scenario = load(scenario)
    if seed is not None:
        scenario = scenario.vary({"seed": seed})
    if equilibrium:
        if brood_year is not None:
            raise InputError("at equilibrium all broods are alike, so give no brood year")
        scenario = at_equilibrium(scenario)
    cohort = find_cohort(scenario, (stock, release, group), brood_year)
    return Trace(Life.of(*cohort, random=seed is not None))
