"""Study files, with the changes that the command line makes to them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from salmonsim.core.errors import InputError, Problem, refuse
from salmonsim.files.bundled import find
from salmonsim.files.source import Source
from salmonsim.scenario.file import is_study, read_source, read_yaml
from salmonsim.scenario.scenario import RUN_SETTINGS, varied
from salmonsim.studies.settings import StudySettings
from salmonsim.studies.study import Study


def read_study(
    name: str | Path,
    values: Mapping[str, object] | None = None,
    places: Mapping[str, str] | None = None,
    *,
    estimators: Sequence[str] | None = None,
    stocks: Sequence[str] | None = None,
) -> Study:
    """Read and check a study file or a bundled study.

    `values` replace parameters and run settings, and `places` says where each came from.
    For a factor, a value is its only level, and a list holds its levels.
    """
    source = read_source(name)
    if not is_study(source):
        why = "is not a study, since it has no key 'scenario'; to run a scenario, use salmonsim run"
        raise InputError(Problem(why, place=source.place_of(())))
    for key, value in (values or {}).items():
        source = _changed(source, key, value, (places or {}).get(key, ""))
    for key, names in (("estimators", estimators), ("stocks", stocks)):
        if names:
            listed = [names] if isinstance(names, str) else list(names)
            source = _with(source, key, listed, f"--{key[:-1]}")
    try:
        settings = StudySettings.parse(source.data)
    except InputError as error:
        raise InputError(source.locate(error.problems)) from None
    return Study(settings, source, _base(settings, source, find(name))).check()


def as_study(
    study: Study | str | Path,
    parameters: Mapping[str, object] | None,
    estimators: Sequence[str] | None,
    stocks: Sequence[str] | None,
    **run_settings: object,
) -> Study:
    """Read a study with the changes that a program asks for, unless it is read already."""
    values = {**(parameters or {}), **{k: v for k, v in run_settings.items() if v is not None}}
    if not isinstance(study, Study):
        return read_study(study, values, estimators=estimators, stocks=stocks)
    if values or estimators or stocks:
        raise InputError("a study that is already read cannot be changed; give its file")
    return study


def _with(source: Source, key: str, value: object, place: str) -> Source:
    kept = {path: at for path, at in source.places.items() if path[:1] != (key,)}
    return Source({**source.data, key: value}, {**kept, (key,): place})


def _changed(source: Source, name: str, value: object, place: str) -> Source:
    factors, search = source.data.get("factors"), source.data.get("search")
    if isinstance(search, dict) and name in search:
        source = source.replacing("search", name, None, place)
    if isinstance(factors, dict) and factors.get(name) is not None:
        levels = value if isinstance(value, list) else [value]
        return source.replacing("factors", name, levels, place)
    if name in RUN_SETTINGS:
        return _with(source, name, value, place)
    return source.replacing("parameters", name, value, place)


def _base(settings: StudySettings, source: Source, path: Path) -> Source:
    """Read the scenario, and give it the values that hold in every cell."""
    # The path of the scenario starts from the file that names it, which this one may extend.
    while "scenario" not in (own := read_yaml(path).data):
        path = find(own["extend"], path.parent)
    try:
        found = find(settings.scenario, path.parent)
    except InputError as error:
        raise InputError(source.locate(p.under("scenario") for p in error.problems)) from None
    base = read_source(found)
    if is_study(base):
        refuse(source.locate([Problem("names a study, not a scenario", ("scenario",))]))
    values = dict(settings.parameters)
    places = {name: source.place_of(("parameters", name)) for name in values}
    for name in RUN_SETTINGS:
        if (value := getattr(settings, name)) is not None:
            values[name], places[name] = value, source.place_of((name,))
    return varied(base, values, places)
