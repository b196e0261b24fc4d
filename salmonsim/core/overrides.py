"""What a plug-in's code changes. The engine asks this of methods, and never of classes.

So a subclass that overrides nothing is treated exactly as its parent is.
"""

import inspect
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType


def is_built_in(cls: type) -> bool:
    return cls.__module__.startswith("salmonsim.")


@cache
def overrides(cls: type, *methods: str) -> bool:
    """Say whether a class gets any of these methods from a plug-in."""
    for method in methods:
        definer = next(parent for parent in cls.__mro__ if method in vars(parent))
        if not is_built_in(definer):
            return True
    return False


@cache
def mentions(cls: type, method: str, *attributes: str) -> bool:
    """Say whether a method's code names any of some attributes.

    That includes the methods and functions which it calls by name, and so `super()`.
    """
    pending, visited = list(_methods_named(cls, method)), set()
    while pending:
        function = pending.pop()
        if function in visited:
            continue
        visited.add(function)
        names = set(_names_in(function.__code__))
        if not names.isdisjoint(attributes):
            return True
        for name in names:
            pending += _methods_named(cls, name)
            pending += _functions_of(function.__globals__.get(name))
    return False


def _methods_named(cls: type, name: str) -> Iterator[FunctionType]:
    for parent in cls.__mro__:
        yield from _functions_of(vars(parent).get(name))


def _functions_of(member: object) -> Iterator[FunctionType]:
    """Look inside properties, static methods, partial functions and decorators."""
    if inspect.isfunction(member):
        yield member
    if not (inspect.ismodule(member) or inspect.isclass(member)):
        for attribute in ("fget", "func", "__wrapped__"):
            if callable(inner := getattr(member, attribute, None)):
                yield from _functions_of(inner)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
