"""Bringing a YAML text into line with changed data, by rewriting only the values that differ.

ruamel.yaml can load and dump with comments, but it ties each comment to the value above it, so
that removing the last fishery would also remove the note that heads the next section.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

from ruamel.yaml import YAML, events

from salmonsim.core.errors import InputError
from salmonsim.files.yaml_text import parse_yaml

_WIDTH = 100
_PLAIN = re.compile(r"(?!(null|Null|NULL)$)[\w$]([\w %$./()+'-]*[\w%.)])?")
#: Replace the text from a start to an end with this.
_Edit: TypeAlias = tuple[int, int, str]


def spliced(text: str, old: dict[str, Any], new: dict[str, Any]) -> str:
    """Give the text of `new`, keeping the comments and layout of `text`, which holds `old`."""
    outline = _Outline(text if text.endswith("\n") else text + "\n")
    # A value that an alias repeats cannot change alone, until the aliases are written out.
    for unshare in (False, True):
        with suppress(InputError):
            if parse_yaml(result := outline.rewritten(old, new, unshare), "").data == new:
                return result
    raise InputError("this can be changed only by hand, on the Text tab")


def one_line(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{one_line(k)}: {one_line(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(one_line, value)) + "]"
    plain = isinstance(value, str) and _PLAIN.fullmatch(value)
    return value if plain else json.dumps(value, ensure_ascii=False)


def _after_key(key: str, value: Any, indent: int) -> str:
    """Write a colon and a value: on the key's line if it fits there, and otherwise below."""
    line, items = one_line(value), value.values() if isinstance(value, dict) else value
    nested = isinstance(value, dict | list) and any(isinstance(own, dict) for own in items)
    long = indent + len(key) + len(line) + 2 > _WIDTH
    if isinstance(value, dict) and value and (long or (nested and not indent)):
        return ":" + "".join("\n" + _entry(k, v, indent + 2) for k, v in value.items())
    if isinstance(value, list) and nested:
        return ":" + "".join(f"\n{' ' * indent}  - {one_line(own)}" for own in value)
    return f": {line}"


def _entry(key: str, value: Any, indent: int) -> str:
    return " " * indent + one_line(key) + _after_key(key, value, indent)


@dataclass
class _Node:
    start: int
    end: int
    value: str = ""
    has_alias: bool = False
    #: The keys and values of a table that has one entry to a line.
    entries: "list[tuple[_Node, _Node]] | None" = None


class _Outline:
    """Where each key, value and comment lies in a text."""

    def __init__(self, text: str) -> None:
        self.text, self.bare = text, list(text)
        stream = iter(YAML(typ="base", pure=True).parse(text))
        self.root = self._node(next(e for e in stream if isinstance(e, events.NodeEvent)), stream)

    def _node(self, event: Any, stream: Iterator[Any]) -> _Node:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, events.AliasEvent):
            return _Node(start, end, has_alias=True)
        if isinstance(event, events.ScalarEvent):
            end = start + len(self.text[start:end].rstrip())
            self.bare[start:end] = " " * (end - start)
            return _Node(start, end, event.value)
        parts = []
        while not isinstance(last := next(stream), events.CollectionEndEvent):
            parts.append(self._node(last, stream))
        end = last.end_mark.index if event.flow_style else parts[-1].end
        node = _Node(start, end, has_alias=any(part.has_alias for part in parts))
        block = isinstance(event, events.MappingStartEvent) and not event.flow_style
        if block and all(key.value != "<<" for key in parts[::2]):
            node.entries = list(zip(parts[::2], parts[1::2], strict=True))
        return node

    def rewritten(self, old: dict[str, Any], new: dict[str, Any], unshare: bool) -> str:
        if not self.root.entries:
            lines = [*self._comments(0, len(self.text)), *(_entry(*own, 0) for own in new.items())]
            return "\n".join(lines) + "\n"
        pieces, at = [], 0
        edits = self._edits(self.root.entries, old, new, unshare)
        for start, end, words in sorted(edits, key=lambda edit: edit[:2]):
            pieces += [self.text[at:start], words]
            at = end
        return "".join(pieces) + self.text[at:]

    def _edits(
        self, entries: list[tuple[_Node, _Node]], old: Any, new: Any, unshare: bool
    ) -> Iterator[_Edit]:
        indent = entries[0][0].start - self._line(entries[0][0].start)
        # A new name in the very position of one that has gone is the same entry, renamed.
        pairs = zip(old, new, strict=True) if len(old) == len(new) else ()
        renamed = {was: now for was, now in pairs if was not in new and now not in old}
        for key, node in entries:
            name = renamed.get(key.value, key.value)
            if name not in new:
                yield self._line(key.start), self._next_line(node.end), ""
                continue
            if name != key.value:
                yield key.start, key.end, one_line(name)
            before, after = old.get(key.value), new[name]
            if before == after and not (unshare and node.has_alias):
                continue
            if node.entries and isinstance(after, dict) and after:
                yield from self._edits(node.entries, before, after, unshare)
            else:
                kept = "".join(f"{' ' * indent}{c}\n" for c in self._comments(key.end, node.end))
                yield self._line(key.start), self._line(key.start), kept
                yield key.end, node.end, _after_key(name, after, indent)
        for name in (name for name in new if name not in old and name not in renamed.values()):
            yield self._addition(entries, old, name, new[name], indent)

    def _addition(
        self, entries: list[tuple[_Node, _Node]], old: Any, name: str, value: Any, indent: int
    ) -> _Edit:
        """Put a setting of the whole scenario with its like, and anything else last."""
        section = not indent and isinstance(value, dict)
        if not indent and not section:
            entries = [own for own in entries if isinstance(old.get(own[0].value), str)] or entries
        at = self._next_line(entries[-1][1].end)
        return at, at, "\n" * section + _entry(name, value, indent) + "\n"

    def _comments(self, start: int, end: int) -> list[str]:
        return re.findall("#.*", "".join(self.bare[start:end]))

    def _line(self, index: int) -> int:
        return self.text.rfind("\n", 0, index) + 1

    def _next_line(self, index: int) -> int:
        return self.text.index("\n", index) + 1
