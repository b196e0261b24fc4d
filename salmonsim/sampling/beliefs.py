"""Rates that analysts must know, and may have wrong."""

from collections.abc import Mapping
from typing import Any

from pydantic import GetJsonSchemaHandler, model_validator
from pydantic_core import CoreSchema

from salmonsim.core.model import Model
from salmonsim.core.values import SCALAR_SCHEMA, Fraction, parse_fraction
from salmonsim.sampling.observations import Belief


class BelievedRate(Model):
    """A true rate and the analysts' value of it. A bare rate is one that they know exactly."""

    actual: Fraction
    """The rate that the simulation uses."""
    believed: Fraction | None = None
    """The rate that the estimators use; by default, the actual one."""
    standard_error: Fraction = 0.0
    """How uncertain the analysts say that their value is."""

    @model_validator(mode="before")
    @classmethod
    def _bare(cls, value: Any) -> Any:
        return value if isinstance(value, Mapping | cls) else {"actual": parse_fraction(value)}

    @classmethod
    def __get_pydantic_json_schema__(
        cls, schema: CoreSchema, handler: GetJsonSchemaHandler, /
    ) -> dict[str, Any]:
        return {"anyOf": [SCALAR_SCHEMA, handler(schema)]}

    @property
    def belief(self) -> Belief:
        return Belief(self.actual if self.believed is None else self.believed, self.standard_error)

    @property
    def mistaken(self) -> bool:
        return self.belief.rate != self.actual
