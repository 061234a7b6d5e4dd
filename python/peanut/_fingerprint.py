"""What a study's function depends on, so that saved cases of another are not taken for its own."""

import dataclasses
import dis
import functools
import hashlib
import inspect
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ._pickling import Copyable


def names_used(code: CodeType, *operations: str) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname in operations)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_used(constant, *operations)


def is_installed(file: str) -> bool:
    places = (os.path.dirname(os.__file__) + os.sep, os.path.dirname(__file__) + os.sep, "<frozen")
    return file.startswith(places) or "-packages" + os.sep in file


class Walk:
    """Follows the user's own functions. An object of another kind counts by its type alone."""

    def __init__(self) -> None:
        self.parts: dict[str, str] = {}
        self._open: set[int] = set()
        self._followed: set[FunctionType] = set()

    def add(self, name: str, value: object) -> None:
        text = self._text(value)
        self.parts[name] = hashlib.sha256((self.parts.get(name, "") + text).encode()).hexdigest()[
            :16
        ]

    def follow(self, function: FunctionType) -> None:
        if function in self._followed:
            return
        self._followed.add(function)
        code = function.__code__
        self.add(
            f"the code of {function.__name__}",
            (code, function.__defaults__, function.__kwdefaults__),
        )
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):
                self.add(f"the value of {name}", cell.cell_contents)
        for name in sorted(function.__globals__.keys() & names_used(code, "LOAD_GLOBAL")):
            value = function.__globals__[name]
            if not isinstance(value, ModuleType):
                self.add(f"the value of {name}", value)

    def _text(self, value: Any) -> str:
        if isinstance(value, np.generic) and not isinstance(value, np.longdouble):
            value = value.item()
        if value is None or isinstance(value, int | float | complex | str | bytes | range):
            return ascii(value)
        if id(value) in self._open:
            return "..."
        self._open.add(id(value))
        texts = [self._text(part) for part in self._contents(value)]
        self._open.remove(id(value))
        return f"({','.join(sorted(texts) if isinstance(value, set | frozenset) else texts)})"

    def _contents(self, value: Any) -> list[object]:
        if isinstance(value, list | tuple | set | frozenset):
            return [*value]
        if isinstance(value, Mapping):
            return [part for item in value.items() for part in item]
        if isinstance(value, os.PathLike):
            return [os.fspath(value)]
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, functools.partial):
            for name, argument in value.keywords.items():
                self.add(f"the argument {name}", argument)
            return [value.func, value.args]
        if inspect.ismethod(value):
            return [value.__func__, value.__self__]
        if isinstance(value, FunctionType) and not is_installed(value.__code__.co_filename):
            self.follow(value)
        if hasattr(value, "__qualname__"):
            methods = vars(value).values() if isinstance(value, type) else ()
            own = [
                m
                for m in methods
                if isinstance(m, FunctionType) and not is_installed(m.__code__.co_filename)
            ]
            return [value.__qualname__, getattr(value, "__wrapped__", None), *own]
        if hasattr(value, "__array__"):
            array = np.asarray(value)
            if array.dtype.hasobject:
                return [array.tolist()]
            return [array.shape, array.dtype.str, hashlib.sha256(array.tobytes()).hexdigest()]
        if dataclasses.is_dataclass(value):
            return [type(value), *(getattr(value, f.name) for f in dataclasses.fields(value))]
        if isinstance(value, Copyable):
            state: Any = value.__getstate__()
            values = {k: v for k, v in state["values"].items() if k != "seconds"}
            if changes := values.pop("_changes", None):
                # Saved cases hold digests of results that lacked these.
                values["notes"] = [note for note in values["notes"] if note not in changes]
            return [state["arrays"], values]
        is_plain = type(value).__module__ in ("argparse", "types")
        kind = self._contents(type(value))
        return [*kind, getattr(value, "__dict__", None) if is_plain or len(kind) > 2 else None]


def fingerprint(function: Callable[..., object]) -> dict[str, str]:
    """A digest of each piece of code and each value that it reads, under a name for messages."""
    walk = Walk()
    if isinstance(function, FunctionType):
        walk.follow(function)
    walk.add("the function", function)
    return walk.parts
