"""Pickled states, which hold only Python's own types and so outlast versions of NumPy."""

import pickle
from typing import Any, TypeVar

import numpy as np

from . import _core

VERSION = 1

Kind = TypeVar("Kind")


def stored(values: dict[str, Any]) -> dict[str, Any]:
    arrays = {k: v for k, v in values.items() if isinstance(v, np.ndarray)}
    return {
        "version": VERSION,
        "arrays": {k: (v.shape, v.astype("<f8").tobytes()) for k, v in arrays.items()},
        "values": {k: v for k, v in values.items() if k not in arrays},
    }


def restored(state: dict[str, Any]) -> dict[str, Any]:
    if state.get("version") != VERSION:
        raise _core.InputError(
            f"the pickle has version {state.get('version')}, and this Peanut reads {VERSION}"
        )
    arrays = {
        name: np.frombuffer(data, "<f8").reshape(shape).astype(np.float64)
        for name, (shape, data) in state["arrays"].items()
    }
    return {**arrays, **state["values"]}


class Copyable:
    def __copy__(self: Kind) -> Kind:
        """A shallow copy that keeps what a pickled state leaves out."""
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin


def can_be_stored(value: object) -> bool:
    try:
        pickle.dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True
