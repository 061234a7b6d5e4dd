"""Keeps a worker from running a study's function with other code than its caller has."""

import os
import sys
import threading
import uuid
from collections.abc import Callable
from typing import Any

from . import _core
from ._case import Outcome, run_case
from ._loaded_code import LoadedCode, edited_modules, is_own
from ._own_state import own_state

# A forked worker has the same, and another process id.
_THIS_IMPORT = uuid.uuid4().hex
_checked: set[str] = set()
_checking = threading.Lock()
_modules_seen = 0


def _renew_lock() -> None:
    global _checking
    _checking = threading.Lock()


os.register_at_fork(after_in_child=_renew_lock)


class OtherCodeError(_core.InputError):
    """A worker did not run a case, since its result would not be the function's."""


def _see_new_modules() -> None:
    global _modules_seen
    if len(sys.modules) != _modules_seen:
        _modules_seen = len(sys.modules)
        edited_modules()


class CheckedCase:
    """Runs a case. In another process it first compares what the function reaches there."""

    def __init__(self, function: Callable[..., object], threads: int, initializer: Any) -> None:
        self._function, self._threads = function, threads
        self._caller = _THIS_IMPORT, os.getpid()
        self._study = uuid.uuid4().hex
        self._version = _core.version
        walks = [LoadedCode(start, frozenset()) for start in (function, initializer) if start]
        self._own_state = own_state(
            reached
            for walk in walks
            for reached in walk.functions
            # A class's methods are all reached, but only those that are named get called.
            if reached.__name__ in walk.names or not _is_method(reached)
        )
        surveyed = LoadedCode(function, self._own_state) if self._own_state else walks[0]
        self._digests = dict(surveyed.digests)

    def __call__(self, arguments: dict[str, Any]) -> Outcome:
        if self._caller == (_THIS_IMPORT, os.getpid()):
            return run_case(self._function, self._threads, arguments)
        with _checking:
            if self._study not in _checked:
                if difference := self._difference():
                    raise OtherCodeError(difference)
                _checked.add(self._study)
        try:
            return run_case(self._function, self._threads, arguments)
        finally:
            _see_new_modules()

    def _difference(self) -> str | None:
        if _core.version != self._version:
            return f"a worker has Peanut {_core.version}, and this process {self._version}"
        here = LoadedCode(self._function, self._own_state)
        for part, digests in self._digests.items():
            if part in here.missing or not here.digests.get(part, set()) <= digests:
                way_out = "After an edit, restart the workers and import the module anew here"
                if not part.startswith("the code"):
                    way_out += ". Pass a value that you set here by the grid or functools.partial"
                return f"{part} differs between a worker and this process. {way_out}"
        if any(is_own(sys.modules.get(name)) for name in here.imports):
            for name in edited_modules():
                return f"{name} was edited after a worker imported it. Restart the workers"
        return None


def _is_method(function: Callable[..., object]) -> bool:
    *outer, _ = function.__qualname__.split(".")
    return bool(outer) and outer[-1] != "<locals>"
