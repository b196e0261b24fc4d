"""JSON Schemas of scenario and study files, with which editors complete and check them."""

from typing import Any

from salmonsim.core.model import Model
from salmonsim.scenario.scenario import Scenario
from salmonsim.studies.settings import StudySettings

_PARAMETER_OR_NULL = [{"type": "string", "pattern": r"^\$\w+$"}, {"type": "null"}]


def scenario_schema() -> dict[str, Any]:
    return _file_schema(Scenario)


def study_schema() -> dict[str, Any]:
    return _file_schema(StudySettings)


def _file_schema(content: type[Model]) -> dict[str, Any]:
    schema = content.model_json_schema()
    for model in (schema, *schema["$defs"].values()):
        # A file that extends another may leave out anything.
        model.pop("required", None)
        model["properties"] = {key: _loosen(v) for key, v in model.get("properties", {}).items()}
    schema["properties"]["extend"] = {
        "type": "string",
        "description": "A file or bundled name, of which this one gives only what differs.",
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "required": ["format"],
    }


def _loosen(field: dict[str, Any]) -> dict[str, Any]:
    """Let a value be a parameter, or null to remove what was inherited."""
    own = {key: value for key, value in field.items() if key not in ("title", "default")}
    about = {"description": own.pop("description")} if "description" in own else {}
    if isinstance(entry := own.get("additionalProperties"), dict):
        own["additionalProperties"] = _loosen(entry)
    return {**about, "anyOf": [own, *_PARAMETER_OR_NULL]}
