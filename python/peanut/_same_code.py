"""Keeps a worker from running a study's function with other code than its caller has."""

import importlib
import os
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from . import _core
from ._case import Outcome, run_case
from ._loaded_code import LoadedCode
from ._sources import is_known, own_modules, source_imported, source_now

CURE = "After an edit, restart the workers, and reload the module here or restart this process"

# A forked worker has the same, and another process id.
_THIS_IMPORT = uuid.uuid4().hex
_doubts_by_study: dict[str, list[str]] = {}
_checking = threading.Lock()


def _renew_lock() -> None:
    global _checking
    _checking = threading.Lock()


os.register_at_fork(after_in_child=_renew_lock)


class OtherCodeError(_core.InputError):
    """A worker did not run a case, since its result would not be the function's."""


def describe_doubts(doubts: list[str]) -> str:
    return (
        f"a worker and this process differ in {', '.join(doubts)}. The study goes on with the "
        "worker's, which does no harm for a cache or an id. Pass a value that you set here by the "
        f"grid or functools.partial. {CURE}"
    )


class CheckedCase:
    """Runs a case. In another process it first compares what the function reaches there."""

    def __init__(self, function: Callable[..., object], threads: int) -> None:
        self._function, self._threads = function, threads
        self._caller = _THIS_IMPORT, os.getpid()
        self._study = uuid.uuid4().hex
        self._version = _core.version
        code = LoadedCode(function)
        self._digests, self._sources = dict(code.digests), code.sources
        self._related = code.related_modules()
        self._imports = sorted(code.imports & code.sources.keys())

    def __call__(self, arguments: dict[str, Any]) -> tuple[Outcome, list[str]]:
        """With the outcome come the differences that prove nothing."""
        doubts: list[str] = []
        if self._caller != (_THIS_IMPORT, os.getpid()):
            with _checking:
                if self._study not in _doubts_by_study:
                    _doubts_by_study[self._study] = self._compare()
                doubts = _doubts_by_study[self._study]
        return run_case(self._function, self._threads, arguments), doubts

    def _compare(self) -> list[str]:
        if _core.version != self._version:
            raise OtherCodeError(
                f"a worker has Peanut {_core.version}, and this process {self._version}"
            )
        for name in self._imports:
            # If it fails, the case that needs it will say so.
            with suppress(Exception):
                importlib.import_module(name)
        here = LoadedCode(self._function)
        edited = {k for k, source in here.sources.items() if self._sources.get(k, source) != source}
        doubts = []
        for part, digests in self._digests.items():
            if here.digests.get(part, digests) <= digests:
                continue
            differs = f"{part.title} differs between a worker and this process"
            if part.is_code:
                raise OtherCodeError(f"{differs}. {CURE}")
            for name in sorted(edited & {part.module, *here.lenders.get(part, ())}):
                raise OtherCodeError(f"{differs}, which imported other versions of {name}. {CURE}")
            doubts.append(part.title)
        if here.imports & here.sources.keys():
            # The caller has yet to import these, and would get what their files hold now.
            for name, names in own_modules().items():
                is_new = name in here.sources and name not in self._sources
                if is_new and source_imported(names) != source_now(names["__file__"]):
                    if name in here.imports:
                        raise OtherCodeError(
                            f"{name} was edited after a worker imported it. {CURE}"
                        )
                    edited.add(name)
        # An edit may also hide in what cannot be compared, such as another library's object.
        for name in sorted(edited & self._related):
            if is_known(here.sources[name]) and is_known(self._sources[name]):
                raise OtherCodeError(
                    f"a worker and this process imported other versions of {name}. {CURE}"
                )
        return doubts + [f"the source of {name}" for name in sorted(edited)]
