"""Which source each of the user's modules had when this process imported it.

Python keeps no record of that, so one is made here. A forked worker inherits it with the modules.
"""

import hashlib
import os
import sys
import time
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from ._fingerprint import is_installed

# Equal only in forks of one process, which do share their imports.
_UNKNOWN = f"?{uuid.uuid4().hex}"
_FORKED_WITHOUT_EXEC = 0x40


def is_own(module: object) -> bool:
    # Any look at a lazy module's attributes would load it.
    is_module = issubclass(type(module), ModuleType)
    file = object.__getattribute__(module, "__dict__").get("__file__") if is_module else None
    return isinstance(file, str) and not is_installed(file)


def own_modules() -> dict[str, Mapping[str, Any]]:
    return {
        name: object.__getattribute__(module, "__dict__")
        for name, module in sys.modules.copy().items()
        if is_own(module)
    }


def source_now(file: str) -> str:
    try:
        return hashlib.sha256(Path(file).read_bytes()).hexdigest()
    except OSError:
        return ""


def _start_of(process: str) -> float:
    """When its Python started, which for a fork is when its parent's did."""
    try:
        fields = Path("/proc", process, "stat").read_bytes().rpartition(b")")[2].split()
    except OSError:
        return time.time()
    parent, flags, ticks = int(fields[1]), int(fields[6]), int(fields[19])
    if flags & _FORKED_WITHOUT_EXEC and parent > 0:
        return _start_of(str(parent))
    boot = time.time() - time.clock_gettime(time.CLOCK_BOOTTIME)
    return boot + (ticks + 1) / os.sysconf("SC_CLK_TCK")


def _unrecorded(file: str) -> str:
    with suppress(OSError):
        if Path(file).stat().st_ctime > _STARTED:
            return _UNKNOWN
    return source_now(file)


def source_imported(namespace: Mapping[str, Any]) -> str:
    """A digest, which no other process shares if the file may have changed since the import."""
    file = namespace.get("__file__") or ""
    return _recorded.get(file) or _unrecorded(file)


def is_known(source: str) -> bool:
    """Whether a digest is that of the very text that was imported."""
    return source != "" and not source.startswith("?")


class _Recorder:
    """Sees each import and reload, and leaves it to the other finders."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: object = None) -> None:
        with suppress(Exception):
            spec = PathFinder.find_spec(name, path)
            if spec and spec.origin and not is_installed(spec.origin):
                _recorded[spec.origin] = source_now(spec.origin)


def _at_first_sight(namespace: Mapping[str, Any]) -> str:
    is_importing_us = getattr(namespace.get("__spec__"), "_initializing", False)
    return (source_now if is_importing_us else _unrecorded)(namespace["__file__"])


_STARTED = _start_of("self")
_recorded = {names["__file__"]: _at_first_sight(names) for names in own_modules().values()}
sys.meta_path.insert(0, _Recorder)
