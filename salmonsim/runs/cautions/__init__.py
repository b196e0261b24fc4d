"""Things that are allowed in a scenario but are probably not meant."""

from salmonsim.core.errors import Problem
from salmonsim.runs.cautions import basin, fisheries, programme
from salmonsim.runs.cautions.meetings import Meetings
from salmonsim.scenario.scenario import Scenario


def cautions(scenario: Scenario, estimating: bool | None = None) -> list[Problem]:
    """List them. Those about marks and surveys matter only to whoever is `estimating`."""
    meetings = Meetings(scenario)
    found = [*fisheries.cautions(scenario, meetings), *basin.cautions(scenario)]
    found += scenario.source.doubts()
    if scenario.surveyed if estimating is None else estimating:
        found += programme.cautions(scenario, meetings)
    return scenario.source.locate(dict.fromkeys(found))
