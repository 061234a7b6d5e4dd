"""From whatever users pass to the arrays that the compiled core takes."""

from collections.abc import Sequence, Sized
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arguments import ArgumentError, optional_number, wrong

Array: TypeAlias = NDArray[np.float64]
Triple: TypeAlias = tuple[float, float, float]
Box: TypeAlias = Triple
Walls: TypeAlias = tuple[float | None, Triple | None, Triple | None]
"""A plane wall, a channel and a container, of which at most one is given."""
Point: TypeAlias = tuple[float, float]


def real(values: ArrayLike, name: str) -> Array:
    """A contiguous copy in double precision."""
    try:
        if values is None or np.iscomplexobj(values) or np.ma.is_masked(values):
            raise TypeError("None, complex or masked values")
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ArgumentError(f"{name} must be real numbers: {error}") from None


def shaped(values: ArrayLike, name: str, shape: tuple[int, ...]) -> Array:
    """The values in `shape`; a scalar, or one row, stands for every row."""
    array = real(values, name)
    if len(shape) == 1 and array.shape == (*shape, 1):
        array = array[:, 0]
    if array.shape not in (shape, shape[1:], ()):
        raise _core.InputError(f"{name} must have the shape {shape}, not {array.shape}")
    return np.array(np.broadcast_to(array, shape), order="C")


def points(values: ArrayLike, name: str) -> Array:
    """An array of any shape that ends in x and y."""
    array = real(values, name)
    if array.shape[-1:] != (2,):
        raise _core.InputError(f"{name} must have the shape (n, 2), not {array.shape}")
    return array


def disks(centers: ArrayLike, radii: ArrayLike) -> Array:
    """Rows of x, y and radius."""
    array = np.atleast_2d(points(centers, "centers"))
    if array.ndim != 2:
        raise _core.InputError(f"centers must have the shape (n, 2), not {array.shape}")
    return np.column_stack([array, shaped(radii, "radii", (len(array),))])


def box(sides: ArrayLike | None) -> Box | None:
    if sides is None:
        return None
    array = real(sides, "box")
    if array.shape not in ((2,), (3,)):
        raise _core.InputError("box must be (lx, ly) or (lx, ly, tilt)")
    lx, ly, tilt = (*array.tolist(), 0.0)[:3]
    return lx, ly, tilt


def triple(values: ArrayLike | None, name: str, form: str) -> Triple | None:
    if values is None:
        return None
    array = real(values, name)
    if array.shape != (3,):
        raise _core.InputError(f"{name} must be {form}")
    first, second, third = array.tolist()
    return first, second, third


def channel(values: ArrayLike | None) -> Triple | None:
    return triple(values, "channel", "(length, lower, upper)")


def walls(wall: float | None, sides: ArrayLike | None, container: ArrayLike | None) -> Walls:
    given = {"wall": wall, "channel": sides, "container": container}
    names = [name for name, value in given.items() if value is not None]
    if len(names) > 1:
        raise _core.InputError(f"give one kind of boundary, not {' and '.join(names)}")
    return (
        optional_number(wall, "wall"),
        channel(sides),
        triple(container, "container", "(x, y, radius)"),
    )


def point(values: ArrayLike, name: str) -> Point:
    x, y = shaped(values, name, (2,)).tolist()
    return x, y


def body_numbers(values: ArrayLike | None, count: int) -> tuple[int, ...]:
    """Not a number, as pandas reads an empty cell, is a free disk."""
    if values is None:
        return ()
    array = shaped(values, "rigid", (count,))
    array[np.isnan(array)] = -1
    if (np.abs(array) >= 2**53).any() or (array != np.floor(array)).any():
        raise _core.InputError("rigid must be a whole number for each disk, and -1 for a free one")
    return tuple(array.astype(np.int64).tolist())


def labels(ids: Sequence[object] | None, count: int) -> list[bytes]:
    if ids is None:
        return []
    if not isinstance(ids, Sized):
        raise wrong("ids", "a label for each disk", ids)
    if len(ids) != count:
        raise _core.InputError(f"there are {len(ids)} ids for {count} disks")
    return [str(label).encode(errors="replace") for label in ids]
