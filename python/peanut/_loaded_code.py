"""What a function reaches in the modules that this process has loaded.

A pickle names a module's functions, and a worker takes them from the copy that it once imported.
"""

import dis
import functools
import hashlib
import os
import sys
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

from ._fingerprint import Walk, is_installed, names_used
from ._own_state import defaults_of

_first_seen: dict[str, tuple[object, str]] = {}


def is_own(module: object) -> bool:
    file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
    return isinstance(file, str) and not is_installed(file)


def _file_digest(file: str) -> str:
    try:
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    except OSError:
        return ""


def source_seen(namespace: Mapping[str, Any]) -> str:
    """A digest of a module's file, from the first time that this was asked since its import."""
    file, spec = namespace.get("__file__") or "", namespace.get("__spec__")
    if file not in _first_seen or _first_seen[file][0] is not spec:
        _first_seen[file] = spec, _file_digest(file)
    return _first_seen[file][1]


def edited_modules() -> list[str]:
    """The user's modules whose files differ from when they were first seen."""
    return [
        name
        for name, module in list(sys.modules.items())
        if is_own(module)
        and not name.startswith("__")
        and source_seen(vars(module)) != _file_digest(vars(module)["__file__"])
    ]


def _title(module_name: object) -> str:
    return str(module_name).replace("__mp_main__", "__main__")


class LoadedCode(Walk):
    """Digests of the user's code and values. Unlike a fingerprint, it looks into their modules.

    What a pickle carries whole is the same everywhere, and is only passed through.
    """

    def __init__(self, function: Callable[..., object], own_state: frozenset[str]) -> None:
        super().__init__()
        self.digests: dict[str, set[str]] = defaultdict(set)
        """Under names for messages. Several lambdas or closures share one."""
        self.missing: set[str] = set()
        self.imports: set[str] = set()
        """The modules that the functions import only when they run."""
        self.functions: list[FunctionType] = []
        self.names = {"__call__", getattr(function, "__name__", "")}
        """All that the code spells out."""
        self._own_state = own_state
        self._classes: set[type] = set()
        self._left_out = False
        if isinstance(function, FunctionType):
            self.follow(function)
        self._text_or_nothing(function)
        for reached in self.functions:
            self._survey(reached)

    def follow(self, function: FunctionType) -> None:
        if function not in self.functions:
            self.functions.append(function)

    def _text_or_nothing(self, value: object) -> str:
        outer, self._open = self._open, set()
        try:
            return self._text(value)
        except Exception:
            # Any object may be among the values, and one that resists must not end a study.
            return ""
        finally:
            self._open = outer

    def _note(self, part: str, namespace: Mapping[str, Any], values: Mapping[str, object]) -> None:
        outer, self._left_out = self._left_out, False
        text = self._text_or_nothing(self._shared(values))
        # What a process keeps for itself must at least start from the same source.
        text += source_seen(namespace) if self._left_out else ""
        self._left_out = outer
        if "__spec__" in namespace:
            self.digests[part].add(hashlib.sha256(text.encode()).hexdigest()[:16])

    def _shared(self, values: Mapping[str, object], prefix: str = "") -> dict[str, object]:
        shared = {k: v for k, v in values.items() if prefix + k not in self._own_state}
        self._left_out |= len(shared) < len(values)
        return shared

    def _survey(self, function: FunctionType) -> None:
        code, namespace = function.__code__, function.__globals__
        title = f"{_title(namespace.get('__name__'))}.{function.__qualname__}"
        # pytest rewrites the assertions of a module in its own process only.
        if not any(name.startswith("@py") for name in names_used(code, "LOAD_GLOBAL")):
            self._note(f"the code of {title}", namespace, {"": code})
        if is_installed(code.co_filename):
            return
        names = set(names_used(code, *(dis.opname[number] for number in dis.hasname)))
        self.names |= names
        self.imports |= set(names_used(code, "IMPORT_NAME"))
        kept = defaults_of(function)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):
                kept[name] = cell.cell_contents
        self._note(f"a default or a captured value of {title}", namespace, kept)
        modules = [*kept.values(), *self._look_up(namespace, set(names_used(code, "LOAD_GLOBAL")))]
        entered = set()
        for module in modules:
            if isinstance(module, ModuleType) and is_own(module) and module not in entered:
                entered.add(module)
                wanted = names | (vars(module).keys() if "getattr" in names else set())
                modules += self._look_up(vars(module), wanted, by_attribute=True)

    def _look_up(
        self, namespace: Mapping[str, Any], names: set[str], by_attribute: bool = False
    ) -> list[object]:
        found = []
        for name in sorted(name for name in names if not name.startswith(("__", "@"))):
            part = f"the value of {_title(namespace.get('__name__'))}.{name}"
            if name not in namespace:
                self.missing |= {part} if "__spec__" in namespace else set()
            elif not (by_attribute and "." + name in self._own_state):
                found.append(namespace[name])
                self._note(part, namespace, {name: namespace[name]})
        return found

    def _survey_class(self, kind: type, namespace: Mapping[str, Any]) -> None:
        self._classes.add(kind)
        self._text_or_nothing(kind.__bases__)
        for name, value in list(vars(kind).items()):
            inner = [getattr(value, way, None) for way in ("__func__", "fget", "func")]
            if isinstance(value, staticmethod | classmethod | property | functools.cached_property):
                self._text_or_nothing(inner)
            elif not name.endswith("_") and name != "_abc_impl":
                part = f"the value of {_title(kind.__module__)}.{kind.__qualname__}.{name}"
                self._note(part, namespace, {"." + name: value})

    def _contents(self, value: Any) -> list[object]:
        if value is os.environ or isinstance(value, ModuleType):
            return []
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        kind = value if isinstance(value, type) else type(value)
        module = sys.modules.get(kind.__module__)
        if not is_own(module) and kind.__module__ != "__main__":
            return super()._contents(value)
        if kind not in self._classes:
            is_imported = module and vars(module).get(kind.__qualname__) is kind
            self._survey_class(kind, vars(module) if is_imported else {})
        if value is kind or not hasattr(value, "__dict__") or isinstance(value, Mapping | list):
            return super()._contents(value)
        attributes = {
            name: entry
            for name, entry in vars(value).items()
            if not isinstance(getattr(kind, name, None), functools.cached_property)
            and not name.startswith("__")
        }
        return [kind, self._shared(attributes, ".")]
