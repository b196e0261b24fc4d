"""Reading and setting values deep in a scenario's plain data, which is never changed in place."""

from typing import Any

from salmonsim.core.errors import KeyPath
from salmonsim.scenario.parameters import Substitution


def get(data: Any, *path: str | int) -> Any:
    for key in path:
        if isinstance(data, list):
            data = dict(enumerate(data))
        elif isinstance(data, str):
            # `gear: troll` is short for `gear: {type: troll}`.
            data = {"type": data}
        data = data.get(key) if isinstance(data, dict) else None
    return data


def put(data: Any, path: KeyPath, value: Any, resolved: Any = None) -> Any:
    """Set a value, or remove it if it is None, along with any table that this leaves empty.

    `resolved` is the same data with its parameters written out, in case the path runs through one.
    """
    if not path:
        return value
    if isinstance(data, str):
        data = resolved if isinstance(resolved, dict | list) else {"type": data}
    key, rest = path[0], path[1:]
    table = dict(enumerate(data)) if isinstance(data, list) else dict(data or {})
    table[key] = put(table.get(key), rest, value, get(resolved, key))
    if table[key] is None:
        del table[key]
    if isinstance(key, int):
        return list(table.values()) or None
    return table["type"] if list(table) == ["type"] and path == ("type",) else table or None


def resolve(data: dict[str, Any]) -> tuple[dict[str, Any], dict[KeyPath, str]]:
    """Write out the parameters, and say which of them gave the value at each path."""
    substitution = Substitution(data.get("parameters") or {})
    return substitution.apply(data), substitution.uses


def without_nulls(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    return {key: without_nulls(value) for key, value in data.items() if value is not None}
