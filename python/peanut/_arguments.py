"""Checks of single arguments, so that a wrong one is named before it reaches the compiled core."""

import difflib
import enum
import functools
import inspect
import operator
import os
from collections.abc import Callable, Collection, Sequence
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np

from . import _core

Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")
Function = TypeVar("Function")
Struct = TypeVar("Struct")


class ArgumentError(_core.InputError, TypeError):
    """An argument is missing, unknown, or of the wrong kind."""

    __module__ = "peanut"


def wrong(name: str, expected: str, value: object) -> ArgumentError:
    shown = repr(value)
    return ArgumentError(f"{name} must be {expected}, not {shown[:60]}{'...' * (len(shown) > 60)}")


def number(value: Any, name: str) -> float:
    try:
        if np.iscomplexobj(value):
            raise TypeError
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise wrong(name, "a real number", value) from None


def optional_number(value: Any, name: str) -> float | None:
    return None if value is None else number(value, name)


def whole(value: Any, name: str, least: int = 0, most: int = 2**31 - 1) -> int:
    try:
        index = operator.index(value)
    except TypeError:
        raise wrong(name, "a whole number", value) from None
    if not least <= index <= most:
        raise wrong(name, f"from {least} to {most}", value)
    return index


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, int | np.bool_ | np.integer) or value not in (0, 1):
        raise wrong(name, "True or False", value)
    return bool(value)


def choice(value: Any, name: str, choices: Collection[str | None]) -> Any:
    if not isinstance(value, str | None) or value not in choices:
        raise wrong(name, "one of " + ", ".join(map(repr, choices)), value)
    return value


def function(value: Function, name: str) -> Function:
    if value is not None and not callable(value):
        raise wrong(name, "a function", value)
    return value


def text(value: object, name: str) -> str:
    """A name in a file. The compiled core takes only UTF-8."""
    try:
        return str(value).encode().decode()
    except UnicodeError:
        raise wrong(name, "valid text", value) from None


def path(value: Any, name: str = "path") -> bytes:
    try:
        encoded = os.fsencode(value)
    except (TypeError, UnicodeError):
        raise wrong(name, "a path", value) from None
    if not encoded or b"\0" in encoded:
        raise wrong(name, "a path", value)
    # Only the plain text "-" stands for a standard stream.
    return b"./-" if encoded == b"-" and isinstance(value, os.PathLike) else encoded


def filled(struct: Struct, **values: Any) -> Struct:
    """Sets fields of a compiled struct. Numbers, flags and choices are checked by the field's type.

    None leaves any other field at its default.
    """
    for name, value in values.items():
        default = getattr(struct, name)
        if isinstance(default, enum.Enum):
            members = {member.name.replace("_", "-"): member for member in type(default)}
            value = members[choice(value, name, members)]
        elif isinstance(default, bool | float):
            value = flag(value, name) if isinstance(default, bool) else number(value, name)
        if value is not None:
            setattr(struct, name, value)
    return struct


def public(
    keywords: Callable[..., object] | None = None, without: Sequence[str] = ()
) -> Callable[[Callable[Parameters, Result]], Callable[Parameters, Result]]:
    """Shows a signature without types in `help`, and names an argument that does not fit it.

    The parameters of `keywords` stand in for a function's `**` parameter.
    """

    def decorate(call: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
        own = dict(inspect.signature(call).parameters)
        parameters = [p for p in own.values() if p.kind != p.VAR_KEYWORD]
        if keywords is not None:
            parameters += [
                p.replace(kind=p.KEYWORD_ONLY)
                for p in inspect.signature(keywords).parameters.values()
                if p.name not in own and p.name not in without
            ]
        signature = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
        title = call.__qualname__.removesuffix(".__init__")

        @functools.wraps(call)
        def checked(*args: Parameters.args, **kwargs: Parameters.kwargs) -> Result:
            for name in kwargs.keys() - signature.parameters.keys():
                near = difflib.get_close_matches(name, signature.parameters, 1)
                hint = f"; did you mean {near[0]!r}?" if near else ""
                raise ArgumentError(f"{title} has no argument {name!r}{hint}")
            try:
                signature.bind(*args, **kwargs)
            except TypeError as error:
                raise ArgumentError(f"{title}: {error}") from None
            return call(*args, **kwargs)

        vars(checked)["__signature__"] = signature
        return checked

    return decorate


def plain_signature(cls: type[Result]) -> type[Result]:
    """The same for the constructor that a dataclass generates."""
    setattr(cls, "__init__", public()(cls.__init__))  # noqa: B010
    return cls
