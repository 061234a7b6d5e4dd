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
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from ._fingerprint import Walk, is_installed, names_used
from ._sources import is_own, own_modules, source_imported


class Part(NamedTuple):
    module: str
    title: str
    """For messages. Several lambdas or closures share one."""
    is_code: bool = False


def _name_of(namespace: Mapping[str, Any]) -> str:
    return str(namespace.get("__name__")).replace("__mp_main__", "__main__")


def _imports_of(function: FunctionType) -> set[str]:
    """Every module that its import statements may mean."""
    code, package = function.__code__, function.__globals__.get("__package__")
    names = set(names_used(code, "IMPORT_NAME"))
    names |= {f"{package}.{name}".rstrip(".") for name in names if package}
    return names | {f"{name}.{part}" for name in names for part in names_used(code, "IMPORT_FROM")}


class LoadedCode(Walk):
    """Digests of the user's code and values. Unlike a fingerprint, it looks into their modules.

    What a pickle carries whole is the same everywhere, and is only passed through.
    """

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__()
        self._modules = {k: v for k, v in own_modules().items() if not k.startswith("__")}
        self.sources = {name: source_imported(names) for name, names in self._modules.items()}
        self.digests: dict[Part, set[str]] = defaultdict(set)
        self.lenders: dict[Part, list[str]] = {}
        """The modules that a value may have come from, by `from module import name`."""
        self.imports: set[str] = set()
        """The modules that the functions import only when they run."""
        self._functions: list[FunctionType] = []
        self._classes: set[type] = set()
        if isinstance(function, FunctionType):
            self.follow(function)
        self._text_or_nothing(function)
        for reached in self._functions:
            self._survey(reached)

    def related_modules(self) -> set[str]:
        """The user's modules that the function reaches, and those that they import by name."""
        related = [*{part.module for part in self.digests}, *self.imports]
        related += [name for lenders in self.lenders.values() for name in lenders]
        for name in related:
            held = set(map(id, self._modules.get(name, {}).values()))
            imported = {own for own in self._modules if id(sys.modules.get(own)) in held}
            related += imported.difference(related)
        return self._modules.keys() & related

    def follow(self, function: FunctionType) -> None:
        if function not in self._functions:
            self._functions.append(function)

    def _text_or_nothing(self, value: object) -> str:
        outer, self._open = self._open, set()
        try:
            return self._text(value)
        except Exception:
            # Any object may be among the values, and one that resists must not end a study.
            return ""
        finally:
            self._open = outer

    def _note(
        self, namespace: Mapping[str, Any], title: str, value: object, is_code: bool = False
    ) -> Part:
        module, text = _name_of(namespace), self._text_or_nothing(value)
        part = Part(module, title, is_code)
        if "__spec__" in namespace:
            self.digests[part].add(hashlib.sha256(text.encode()).hexdigest()[:16])
            if module not in self.sources:
                self.sources[module] = source_imported(namespace)
        return part

    def _survey(self, function: FunctionType) -> None:
        code, namespace = function.__code__, function.__globals__
        title = f"{_name_of(namespace)}.{function.__qualname__}"
        read = set(names_used(code, "LOAD_GLOBAL"))
        # pytest rewrites the assertions of a module in its own process only.
        if not any(name.startswith("@py") for name in read):
            # Which of a module's lambdas is reached depends on its values.
            self._note(namespace, f"the code of {title}", code, code.co_name != "<lambda>")
        if is_installed(code.co_filename):
            return
        kept = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        for cell in function.__closure__ or ():
            with suppress(ValueError):
                kept.append(cell.cell_contents)
        self._note(namespace, f"a default or a captured value of {title}", kept)
        imports = _imports_of(function)
        self.imports |= imports
        names = set(names_used(code, *(dis.opname[number] for number in dis.hasname)))
        modules = [*kept, *self._look_up(namespace, read), *map(sys.modules.get, sorted(imports))]
        entered = set()
        for module in modules:
            if isinstance(module, ModuleType) and is_own(module) and module not in entered:
                entered.add(module)
                wanted = names | (vars(module).keys() if "getattr" in names else set())
                modules += self._look_up(vars(module), wanted)

    def _look_up(self, namespace: Mapping[str, Any], names: set[str]) -> list[object]:
        found = []
        for name in sorted(name for name in names if not name.startswith(("__", "@"))):
            value = [namespace[name]] if name in namespace else []
            part = self._note(namespace, f"the value of {_name_of(namespace)}.{name}", value)
            self.lenders[part] = [
                module
                for module, theirs in self._modules.items()
                if value and name in theirs and theirs[name] is value[0]
            ]
            found += value
        return found

    def _survey_class(self, kind: type, namespace: Mapping[str, Any]) -> None:
        self._classes.add(kind)
        self._text_or_nothing(kind.__bases__)
        for name, value in list(vars(kind).items()):
            if isinstance(value, staticmethod | classmethod | property | functools.cached_property):
                self._text_or_nothing(
                    [getattr(value, w, None) for w in ("__func__", "fget", "func")]
                )
            elif not name.endswith("_"):
                title = f"the value of {_name_of(namespace)}.{kind.__qualname__}.{name}"
                self._note(namespace, title, value)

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
        return [kind, {k: v for k, v in vars(value).items() if not k.startswith("__")}]
