"""What a plug-in's code changes. The engine asks this of methods, and never of classes.

So a subclass that overrides nothing is treated exactly as its parent is.
"""

import inspect
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType

#: These know nothing of salmon, so there is no need to read their code.
_LIBRARIES = {"numpy", "pandas", "pydantic", "scipy", *sys.stdlib_module_names}


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("salmonsim.")


@cache
def overrides(cls: type, *methods: str) -> bool:
    """Say whether a class gets any of these methods from a plug-in."""
    return not all(is_built_in(_definers(cls, method)[0]) for method in methods)


@cache
def mentions(cls: type, method: str, *attributes: str) -> bool:
    """Say whether a method's code names any of some attributes.

    That includes the methods and functions which it calls by name, and so `super()`. The code is
    read, and not watched as it runs, since it may use an attribute only for some fish or dates.
    """
    pending, visited = list(_functions_in(vars(_definers(cls, method)[0])[method])), set()
    while pending:
        function = pending.pop()
        if function in visited or str(function.__module__).partition(".")[0] in _LIBRARIES:
            continue
        visited.add(function)
        names = set(_names_in(function.__code__))
        if not names.isdisjoint(attributes):
            return True
        for member in _within_reach(function, names, cls):
            pending += _functions_in(member)
    return False


def _definers(cls: type, name: str) -> list[type]:
    """List the classes that define a name, starting with the one whose definition holds."""
    return [parent for parent in cls.__mro__ if name in vars(parent)]


def _within_reach(function: FunctionType, names: set[str], cls: type) -> Iterator[object]:
    """Yield what some names may stand for, and the attributes of those that bear such names."""
    members = [function.__globals__[name] for name in names & function.__globals__.keys()]
    members += inspect.getclosurevars(function).nonlocals.values()
    members += _attributes(cls, names)
    for member in members:
        yield member
        yield from _attributes(getattr(member, "__wrapped__", member), names)


def _attributes(holder: object, names: set[str]) -> list[object]:
    """List a module's attributes of some names, or every definition of them in a class."""
    if inspect.ismodule(holder):
        spaces = [dict(vars(holder))]
    else:
        cls = holder if inspect.isclass(holder) else type(holder)
        spaces = [dict(vars(parent)) for parent in cls.__mro__]
    return [space[name] for space in spaces for name in names & space.keys()]


def _functions_in(member: object) -> Iterator[FunctionType]:
    """Look inside properties, static methods, partial functions and decorators."""
    if inspect.isfunction(member):
        yield member
    if not (inspect.ismodule(member) or inspect.isclass(member)):
        for attribute in ("fget", "func", "__func__", "__wrapped__"):
            if callable(inner := getattr(member, attribute, None)):
                yield from _functions_in(inner)


def _names_in(code: CodeType) -> Iterator[str]:
    """Yield the names that some code uses, with its text too, which `getattr` may be given."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
        elif isinstance(constant, str):
            yield constant
