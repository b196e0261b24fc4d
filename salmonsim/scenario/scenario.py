"""A description that has been checked, knows where it came from and can be varied."""

from collections.abc import Callable, Mapping
from typing import Any, Self

from pydantic import PrivateAttr

from salmonsim.core.errors import InputError, Problem, refuse, unknown
from salmonsim.core.model import problems_in
from salmonsim.files.source import Source
from salmonsim.scenario.consistency import inconsistencies
from salmonsim.scenario.description import Description
from salmonsim.scenario.parameters import Substitution, plain, unused
from salmonsim.scenario.references import reference_problems

#: What every scenario can vary without declaring it, besides the alternative.
RUN_SETTINGS = ("years", "replicates", "seed")


class Scenario(Description):
    """Everything that one run needs. Its fields are the keys of a scenario file."""

    _source: Source = PrivateAttr(default_factory=Source)

    @classmethod
    def _build(cls, data: Mapping[str, Any], handler: Callable[[Any], Self]) -> Self:
        written = plain(data)
        parameters = written.get("parameters")
        substitution = Substitution(parameters if isinstance(parameters, dict) else {})
        resolved = substitution.apply(written)
        found = list(reference_problems(resolved))
        try:
            scenario = super()._build(resolved, handler)
            if not found:
                found += inconsistencies(scenario)
        except ValueError as error:
            found += problems_in(error)
        refuse(substitution.blame(found))
        scenario._source = Source(written)
        return scenario

    @classmethod
    def from_source(cls, source: Source) -> Self:
        """Build a scenario whose mistakes are reported at their file and line."""
        try:
            scenario = cls.parse(source.data)
        except InputError as error:
            raise InputError(source.locate(error.problems)) from None
        scenario._source = Source(scenario._source.data, source.places)
        return scenario

    @property
    def source(self) -> Source:
        return self._source

    def vary(self, values: Mapping[str, object], place: str | Mapping[str, str] = "") -> Self:
        """Give a copy with other parameters, `alternative`, `years`, `replicates` or `seed`.

        `place` says where the values came from, in any error: one text, or one for each name.
        """
        return self.from_source(varied(self._source, values, place))


def varied(
    source: Source, values: Mapping[str, object], place: str | Mapping[str, str] = ""
) -> Source:
    """Put new values into a scenario's source, before it is checked."""
    written, parameters = source.data, source.data.get("parameters")
    declared = parameters if isinstance(parameters, dict) else {}
    found = []
    for name, value in values.items():
        where = place if isinstance(place, str) else place.get(name, "")
        if name in declared:
            source = source.replacing("parameters", name, plain(value), where)
        if name == "alternative":
            source = source.replacing("marking", name, value, where)
        elif name in RUN_SETTINGS:
            source = Source({**source.data, name: value}, {**source.places, (name,): where})
        elif name not in declared:
            message = unknown("parameter", name, {*declared, "alternative", *RUN_SETTINGS})
            found.append(Problem(message, place=where))
    idle = unused(source.data) if declared.keys() & values.keys() else {}
    found += source.locate(Problem(idle[n], ("parameters", n)) for n in values if n in idle)
    refuse(found)
    for name in idle.keys() - unused(written).keys() if idle else ():
        # These values displaced it, so it is no slip of the file's.
        source = source.replacing("parameters", name, declared[name], "")
    return source
