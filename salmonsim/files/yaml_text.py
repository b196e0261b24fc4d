"""YAML as plain data that remembers its lines.

Every value stays text until the field that it fills reads it. So a river named `No` is no boolean,
`4_2` is not 42, and no tag can build an object.
"""

import io
import json
import unicodedata
from collections.abc import Iterator
from typing import Any, cast

from ruamel.yaml import YAML
from ruamel.yaml.composer import Composer
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.reader import ReaderError

from salmonsim.core import limits
from salmonsim.core.errors import InputError, KeyPath, Location, Problem, quote, refuse
from salmonsim.files.source import Doubtful, Source
from salmonsim.files.text import garbled

_NULLS = ("null", "Null", "NULL", "~")
# Word processors and web pages put these where a plain space was meant.
_SPACES = str.maketrans("\u00a0\u202f", "  ")


def parse_yaml(text: str, name: str) -> Source:
    """Read a file's text; `name` is what errors call it."""
    # macOS can store an accent apart from its letter, which would make two names of one.
    text = unicodedata.normalize("NFC", text.translate(_SPACES))
    if len(text) > limits.FILE_BYTES:
        raise InputError(Problem(f"is over the limit of {limits.FILE_BYTES:,} bytes", place=name))
    try:
        root = _compose(text, name)
    except YAMLError as error:
        raise InputError(_syntax_problem(error, text, name)) from None
    if not isinstance(root, MappingNode):
        why = "is empty" if root is None else "must hold settings written as key: value"
        raise InputError(Problem(why, place=Location(name, 1)))
    reader = _Reader(name)
    data = reader.read(root, ())
    refuse(reader.problems)
    return Source(data, {(): name, **reader.places})


def parse_value(text: str, place: str) -> Any:
    """Read one value of the command line: plain text, null, a [list] or a {table}."""
    if not text.startswith(("[", "{")):
        return None if text in _NULLS else text
    try:
        return parse_yaml(f"value: {text}", place).data["value"]
    except InputError as error:
        raise InputError(Problem(p.message, place=place) for p in error.problems) from None


def write_yaml(data: object) -> str:
    """Write plain data, with each innermost table on one line."""
    yaml, out = YAML(typ="safe", pure=True), io.StringIO()
    # A folded line may break inside a name, where no parser accepts it.
    yaml.width = limits.FILE_BYTES
    yaml.sort_base_mapping_type_on_output = False  # type: ignore[assignment]
    yaml.dump(data, out)
    return out.getvalue()


def write_value(value: object) -> str:
    """Write one value on one line, as `parse_value` reads it."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _compose(text: str, name: str) -> Node | None:
    """Parse, but stop as soon as a table or list is too deep or too long, since parsing is slow."""
    keys: list[str | int] = []

    class Bounded(Composer):
        def compose_node(self, parent: Any, index: Any) -> Any:
            if parent is None:
                return super().compose_node(parent, index)
            place = Location(name, parent.start_mark.line + 1)
            if len(keys) >= limits.NESTING:
                raise InputError(Problem(f"is nested more than {limits.NESTING} deep", place=place))
            if len(parent.value) >= limits.ENTRIES:
                why = f"has more than the limit of {limits.ENTRIES:,} entries"
                raise InputError(Problem(why, tuple(keys), place))
            key = index.value if isinstance(index, ScalarNode) else index
            keys.append(key if isinstance(key, str | int) else "")
            node = super().compose_node(parent, index)
            keys.pop()
            return node

    yaml = YAML(typ="base", pure=True)
    yaml.Composer = Bounded
    return cast(Node | None, yaml.compose(text))


def _syntax_problem(error: YAMLError, text: str, name: str) -> Problem:
    line, cause = 1, str(error)
    if isinstance(error, ReaderError):
        line, cause = text.count("\n", 0, error.position) + 1, "it holds a control character"
    elif isinstance(error, MarkedYAMLError) and error.problem_mark:
        line, cause = error.problem_mark.line + 1, str(error.problem)
        if "'\\t'" in cause:
            cause = "it has a tab; indent with spaces"
        elif error.context_mark and error.context_mark.line + 1 != line:
            cause += f" ({error.context} that starts on line {error.context_mark.line + 1})"
    return Problem(f"is not valid YAML: {cause}", place=Location(name, line))


class _Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.places: dict[KeyPath, str] = {}
        self.problems: list[Problem] = []
        self.values = 0

    def place(self, node: Node) -> Location:
        return Location(self.name, node.start_mark.line + 1)

    def count(self, node: Node, depth: int) -> None:
        self.values += 1
        if self.values > limits.VALUES or depth > limits.NESTING:
            limit = f"{limits.VALUES:,} values, {limits.NESTING} deep"
            why = f"with its aliases written out, the file is past the limit of {limit}"
            raise InputError(Problem(why, place=self.place(node)))

    def read(self, node: Node, path: KeyPath) -> Any:
        self.count(node, len(path))
        if isinstance(node, ScalarNode):
            return None if not node.style and node.value in _NULLS else node.value
        if isinstance(node, SequenceNode):
            self.places |= {(*path, i): self.place(item) for i, item in enumerate(node.value)}
            return [self.read(item, (*path, i)) for i, item in enumerate(node.value)]
        table = {}
        for key, value in self.entries(node, path, len(path)):
            words = (n.value for n in (key, value) if isinstance(n, ScalarNode))
            self.places[*path, key.value] = Doubtful.if_so(self.place(key), garbled(words))
            table[key.value] = self.read(value, (*path, key.value))
        return table

    def entries(self, node: Node, path: KeyPath, depth: int) -> Iterator[tuple[Node, Node]]:
        """Yield a table's keys and values, after any that `<<` brings in."""
        self.count(node, depth)
        own: dict[str, tuple[Node, Node]] = {}
        for key, value in node.value:
            if not isinstance(key, ScalarNode):
                self.problems.append(Problem("a key must be plain text", path, self.place(key)))
            elif key.value == "<<" and isinstance(value, MappingNode):
                yield from self.entries(value, path, depth + 1)
            elif key.value in own:
                first = own[key.value][0].start_mark.line + 1
                why = f"{quote(key.value)} is given twice, first on line {first}"
                if key.value.startswith("00"):
                    why = "inside { }, write numbers without commas"
                self.problems.append(Problem(why, path, self.place(key)))
            else:
                own[key.value] = key, value
        yield from own.values()
