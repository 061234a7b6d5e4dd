"""One case of a study, as a worker runs it."""

import threading
from collections.abc import Callable, Mapping
from contextlib import closing
from typing import Any, TypeAlias, TypedDict

import numpy as np

from . import _core
from ._dask import threads_here

Cell: TypeAlias = bool | int | float | str | None
MOST_COLUMNS = 1000


class Outcome(TypedDict):
    results: dict[str, Cell]
    cause: str
    """Empty if all went well."""


class _Running(threading.local):
    # Catching warnings would mix up the cases of several threads.
    misses: list[str] | None = None


running = _Running()


def cause_of(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def columns_of(returned: object, taken: set[str]) -> dict[str, Cell]:
    columns: dict[str, Cell] = {}
    for name, value in (returned if isinstance(returned, Mapping) else {"value": returned}).items():
        array = np.asarray(value)
        if (value is not None and array.dtype.kind not in "biufU") or array.size > MOST_COLUMNS:
            raise TypeError(f"the result {name!r} must be a real number, a text, or a small array")
        for index in np.ndindex(array.shape):
            column = "_".join(map(str, (name, *index)))
            if column in taken or column in columns:
                raise ValueError(f"the result {column!r} has the name of another column")
            cell = array.item(*index)
            columns[column] = float(cell) if isinstance(cell, np.floating) else cell
    return columns


def run_case(function: Callable[..., object], threads: int, arguments: dict[str, Any]) -> Outcome:
    misses: list[str] = []
    outer, running.misses = running.misses, misses
    if threads_here():
        # Dask has its workers return every freed page at once, which slows a solve by a fifth.
        _core.keep_free_memory(64 << 20)
    try:
        with closing(_core.Threads(threads or threads_here())):
            returned = function(**arguments)
        if returned is None:
            raise TypeError("the function returned nothing")
        results = columns_of(returned, {*arguments, "converged", "cause"})
    except (MemoryError, OSError, ImportError, _core.TooLargeError):
        # These may be faults of this machine, so the case does not count as finished.
        raise
    except Exception as error:
        return {"results": {}, "cause": cause_of(error)}
    finally:
        running.misses = outer
    return {"results": results, "cause": misses[0] if misses else ""}
