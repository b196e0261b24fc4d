"""Named values, written `$name`, which --set, studies and the app can vary."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import BaseModel

from salmonsim.core import limits
from salmonsim.core.components import Component
from salmonsim.core.errors import InputError, KeyPath, Problem, closest, unknown

_REFERENCE = re.compile(r"\$([^\W\d]\w*)")


def plain(value: Any) -> Any:
    """Turn objects built in Python into the data that a file would hold."""
    if isinstance(value, Component):
        value = value.settings()
    elif isinstance(value, BaseModel):
        value = value.model_dump(mode="json")
    elif hasattr(value, "written"):
        value = value.written()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def _references(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _references(item)
    elif isinstance(value, str) and (match := _REFERENCE.fullmatch(value)):
        yield match[1]


def unused(data: Mapping[str, Any]) -> dict[str, str]:
    """Find the parameters that change nothing, each with what to tell the user."""
    declared = data.get("parameters")
    idle = dict(declared) if isinstance(declared, dict) else {}
    pending = list(_references([value for key, value in data.items() if key != "parameters"]))
    used = []
    while pending:
        if (name := pending.pop()) in idle:
            used.append(name)
            pending += _references(idle.pop(name))
    hints = {name: closest(name, used) for name in idle if name != "alternative"}
    return {
        name: f"changes nothing, as the scenario nowhere uses ${name}"
        + (f"; did you mean {guess!r}?" if guess else "")
        for name, guess in hints.items()
    }


@dataclass
class Substitution:
    """Writes out a document's parameters, and remembers where each went."""

    parameters: Mapping[str, Any]
    #: The parameter whose own value ended up at each place.
    uses: dict[KeyPath, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    _values: int = 0

    def apply(self, value: Any, path: KeyPath = (), within: tuple[str, ...] = ()) -> Any:
        self._values += 1
        if self._values > limits.VALUES or len(path) + len(within) > 2 * limits.NESTING:
            raise InputError("the parameters grow too large or too deep when written out")
        if isinstance(value, dict):
            return {k: self.apply(item, (*path, k), within) for k, item in value.items()}
        if isinstance(value, list):
            return [self.apply(item, (*path, i), within) for i, item in enumerate(value)]
        if not isinstance(value, str) or not (match := _REFERENCE.fullmatch(value)):
            return value
        name = match[1]
        if name in within or name not in self.parameters:
            circular = f"${name} is defined by way of itself"
            message = circular if name in within else unknown("parameter", name, self.parameters)
            self.problems.append(Problem(message, path))
            return value
        self.uses[path] = name
        return self.apply(self.parameters[name], path, (*within, name))

    def trace_back(self, problem: Problem) -> Problem:
        """Move a problem from where a parameter is used to where its value was given."""
        for depth in range(len(problem.path), 0, -1):
            if name := self.uses.get(problem.path[:depth]):
                return replace(problem, path=("parameters", name, *problem.path[depth:]))
        return problem

    def blame(self, problems: list[Problem]) -> list[Problem]:
        """Give every problem once, leaving out those that follow from an unknown parameter."""
        unresolved = {problem.path for problem in self.problems}
        rest = [
            p for p in problems if not any(p.path[:n] in unresolved for n in range(len(p.path) + 1))
        ]
        return [self.trace_back(problem) for problem in (*self.problems, *rest)]
