"""Scenario files, and the chain of files that they extend."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from salmonsim.core import limits
from salmonsim.core.errors import InputError, Problem
from salmonsim.files.bundled import bundled, find
from salmonsim.files.source import Source
from salmonsim.files.text import decode, is_workbook, read_bytes
from salmonsim.files.yaml_text import parse_yaml
from salmonsim.scenario.description import FORMAT, parse_format
from salmonsim.scenario.extend import overlay
from salmonsim.scenario.parameters import plain
from salmonsim.scenario.scenario import Scenario, varied


def load(
    scenario: str | Path | Mapping[str, Any], parameters: Mapping[str, object] | None = None
) -> Scenario:
    """Read a scenario from a file, a bundled name, or a dict with the keys of a file.

    `parameters` replaces some of its parameters, as --set does. Bad input raises `InputError`.
    """
    if isinstance(scenario, Mapping):
        source = extended(Source({"format": FORMAT, **plain(scenario)}), Path())
    else:
        source = read_scenario_source(scenario)
    return Scenario.from_source(varied(source, parameters or {}))


def read_yaml(path: Path) -> Source:
    name = path.name if path in bundled().values() else str(path)
    return parse_yaml(decode(read_bytes(path, limits.FILE_BYTES), name), name)


def _read_file(path: Path) -> Source:
    if path.suffix.lower() == ".vts":
        why = (
            "CFM Sim's binary .vts files cannot be read. Copy its sheets into the workbook that "
            "`salmonsim init three-rivers --workbook` writes"
        )
        raise InputError(Problem(why, place=str(path)))
    if not is_workbook(path):
        return read_yaml(path)
    from salmonsim.scenario.workbook.reader import read_workbook

    return read_workbook(path)


def is_study(source: Source) -> bool:
    return "scenario" in source.data or "factors" in source.data


def read_scenario_source(name: str | Path) -> Source:
    """Read what must be a scenario."""
    source = read_source(name)
    if is_study(source):
        why = "is a study, not a scenario; run it with salmonsim study"
        raise InputError(Problem(why, place=source.place_of(())))
    return source


def read_source(name: str | Path) -> Source:
    """Read a scenario file or bundled scenario, with all that it extends."""
    path = find(name)
    return extended(_read_file(path), path.parent, (path.resolve(),))


def extended(source: Source, folder: Path | None, chain: tuple[Path, ...] = ()) -> Source:
    """Lay a file over those that it extends. With no `folder`, only bundled ones are read."""
    _check_format(source)
    if "extend" not in source.data:
        return source
    own = {key: value for key, value in source.data.items() if key != "extend"}
    try:
        path = _base(source.data["extend"], folder, chain)
    except InputError as error:
        raise InputError(source.locate(p.under("extend") for p in error.problems)) from None
    base = extended(_read_file(path), path.parent, (*chain, path.resolve()))
    # A description belongs to the file that wrote it.
    return overlay(base, Source({"description": "", **own}, {(): "", **source.places}))


def _base(name: object, folder: Path | None, chain: tuple[Path, ...]) -> Path:
    if not isinstance(name, str) or not name:
        raise InputError("expected one file or bundled name")
    if folder is None and name not in bundled():
        raise InputError(f"only a bundled scenario can be extended here, not {name!r}")
    path = bundled()[name] if folder is None else find(name, folder)
    if path.resolve() in chain:
        raise InputError(f"the files extend one another in a circle, back to {name}")
    if len(chain) > limits.EXTENDS:
        raise InputError(f"more than {limits.EXTENDS} files extend one another")
    return path


def _check_format(source: Source) -> None:
    """Check the version first, since a later format's keys would all look like mistakes."""
    try:
        if "format" not in source.data:
            raise ValueError(f"is missing; start the file with the line 'format: {FORMAT}'")
        parse_format(source.data["format"])
    except ValueError as error:
        problem = Problem(str(error), ("format",), source.places.get(("format",), ""))
        raise InputError(source.locate([problem])) from None
