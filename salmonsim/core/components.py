"""Pluggable classes, which a file chooses by `type:`."""

import inspect
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import CoreSchema, core_schema

from salmonsim.core.arrays import Share
from salmonsim.core.errors import InputError, Problem, closest, quote
from salmonsim.core.model import Model
from salmonsim.core.overrides import is_built_in
from salmonsim.core.plugins import load_installed


class Component(Model):
    """A class with behaviour, registered by defining it: `class Ricker(Curve, type="ricker")`.

    A family's base class is defined with `family="recruitment curve"` instead.
    """

    type_name: ClassVar[str] = ""
    family_name: ClassVar[str] = ""
    #: The type that a file gets when it names none.
    default_type: ClassVar[str] = ""
    registry: ClassVar[dict[str, type[Any]]]

    def __init_subclass__(cls, type: str = "", family: str = "", **rest: Any) -> None:
        super().__init_subclass__(**rest)
        if family:
            cls.family_name, cls.registry = family, {}
        if type:
            taken = cls.registry.get(type, cls)
            if taken.__module__ != cls.__module__:
                raise InputError(f"the {cls.family_name} {type!r} is taken by {taken.__module__}")
            cls.type_name, cls.registry[type] = type, cls

    @classmethod
    def types(cls) -> dict[str, type[Self]]:
        """Give every type in the family, installed plug-ins included."""
        load_installed()
        return dict(sorted(cls.registry.items()))

    @classmethod
    def choose(cls, value: object) -> Self:
        """Build the member of this family that a name, or settings with a `type`, describe."""
        if isinstance(value, cls):
            return value
        settings = dict(value) if isinstance(value, Mapping) else cls.shorthand(value)
        name = settings.pop("type", None)
        name = cls._default_for(settings) if name is None else name
        if not isinstance(name, str) or (name not in cls.registry and name not in cls.types()):
            raise InputError(Problem(cls._unknown_type(name), ("type",)))
        chosen: type[Self] = cls.registry[name]
        if inspect.isabstract(chosen):
            lacking = ", ".join(sorted(chosen.__abstractmethods__))
            raise InputError(f"the {cls.family_name} {name!r} does not define: {lacking}")
        return chosen.parse(settings)

    @classmethod
    def _default_for(cls, settings: Mapping[str, object]) -> str:
        """Give the default type, unless the settings are plainly those of another."""
        fitting = [
            name
            for name, member in cls.registry.items()
            if set(settings) <= set(member.model_fields)
        ]
        if cls.default_type and fitting and cls.default_type not in fitting:
            raise InputError(
                f"these settings need a type; add type: {' or '.join(sorted(fitting))}"
            )
        return cls.default_type

    @classmethod
    def shorthand(cls, value: object) -> dict[str, Any]:
        """Spell out the settings that a bare value stands for."""
        return {"type": value}

    @classmethod
    def _unknown_type(cls, name: object) -> str:
        known = list(cls.types())
        default = cls.registry.get(cls.default_type)
        if default and "rate" in default.model_fields and str(name)[:1].isdigit():
            return f"{quote(name)} is not a {cls.family_name}; write {{rate: {name}}}"
        guess = f" (did you mean {meant!r}?)" if (meant := closest(name, known)) else ""
        start = f"unknown {cls.family_name} {quote(name)}{guess}" if name else "is missing"
        return f"{start}; the known types are: {', '.join(known)}"

    def settings(self) -> dict[str, Any]:
        """Give the plain data from which `choose` builds this again."""
        return {"type": self.type_name, **self.model_dump(mode="json")}

    @property
    def is_plugin(self) -> bool:
        return not is_built_in(type(self))

    def fault(self, what: str) -> InputError:
        """Make an error that names this class as its cause."""
        origin = f" ({type(self).__name__} in {type(self).__module__})" if self.is_plugin else ""
        return InputError(f"the {self.family_name} {self.type_name!r}{origin} {what}")

    def checked_share(self, method: str, *arguments: object) -> Share:
        """Call a method that gives a share, and hold a plug-in to the range 0 to 1."""
        call: Callable[..., Share] = getattr(self, method)
        if not self.is_plugin:
            return call(*arguments)
        with self.blamed():
            share = call(*arguments)
            if not np.all((share >= 0) & (share <= 1)):
                raise self.fault(f"gave a share outside 0 to 1 from {method}()")
        return share

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name a plug-in in whatever its code raises."""
        try:
            yield
        except Exception as error:
            if isinstance(error, InputError) or not self.is_plugin:
                raise
            file = getattr(inspect.getmodule(type(self)), "__file__", None)
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
            where = f" ({file}, line {frames[-1].lineno})" if frames else ""
            raise self.fault(f"failed with {type(error).__name__}: {error}{where}") from error


class ByType:
    """Annotates a field that takes any member of a family: `Annotated[Gear, ByType()]`."""

    def __get_pydantic_core_schema__(
        self, family: type[Component], handler: GetCoreSchemaHandler
    ) -> CoreSchema:
        self.family = family
        write = core_schema.plain_serializer_function_ser_schema(Component.settings)
        return core_schema.no_info_plain_validator_function(family.choose, serialization=write)

    def __get_pydantic_json_schema__(
        self, schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        types = self.family.types()
        choices: list[dict[str, Any]] = [{"enum": list(types)}]
        for name, member in types.items():
            member.model_rebuild()
            choices.append(handler(member.__pydantic_core_schema__))
            handler.resolve_ref_schema(choices[-1])["properties"]["type"] = {"const": name}
        return {"anyOf": choices + self.family_shorthands()}

    def family_shorthands(self) -> list[dict[str, Any]]:
        """Admit any value where the family has a short form of its own."""
        return [{}] if "shorthand" in vars(self.family) else []
