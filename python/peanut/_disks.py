"""Disks from files and from generators."""

import operator
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array, Box


@dataclass(repr=False, eq=False)
class Disks:
    """Positions and sizes, with whatever else their file held.

    Attributes:
        box: The periodic cell, or None. Pass it to `Suspension` to use it.
        columns: Other known columns by name, such as "fx" or "held".
        ids, types: Text labels, or None.
    """

    centers: Array
    radii: Array
    box: Box | None = None
    columns: dict[str, Array] = field(default_factory=dict)
    ids: list[str] | None = None
    types: list[str] | None = None

    def __len__(self) -> int:
        return len(self.radii)

    def __repr__(self) -> str:
        return f"<{len(self)} disks, box={self.box}, columns={list(self.columns)}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes positions, radii and ids as .csv, .tsv, .dump, .xyz or .vtk."""
        rows = _arrays.disks(self.centers, self.radii)
        if len(rows) == 0:
            raise _core.InputError("there are no disks")
        _core.write_disks(
            os.fspath(path), rows, self.box, _arrays.labels(self.ids, len(rows)), None, None
        )


def read(
    path: str | os.PathLike[str],
    *,
    columns: str | Sequence[str] = (),
    type_radius: Mapping[object, float] | None = None,
    frame: int | None = None,
) -> Disks:
    """Reads a table, a LAMMPS dump or an extended XYZ file. Radii are 1 if it has none.

    Args:
        columns: Names for a file without them, such as "r,x,y". "_" skips a column.
        type_radius: The radius of each type, such as {1: 0.5, 2: 0.7}.
        frame: Counted from 0, or from the end if negative.
    """
    names = columns.split(",") if isinstance(columns, str) else list(columns)
    radii = {str(name): float(radius) for name, radius in (type_radius or {}).items()}
    values, ids, types, box, notes = _core.read_table(os.fspath(path), names, radii, frame)
    for note in notes:
        warnings.warn(note, stacklevel=2)
    centers = np.column_stack([values.pop("x"), values.pop("y")])
    sizes = values.pop("radius", np.ones(len(centers)))
    return Disks(centers, sizes, _arrays.box(box), values, ids or None, types or None)


def packing(
    count: int,
    fraction: float | None = None,
    min_gap: float = 1e-3,
    seed: int = 0,
    *,
    radii: ArrayLike = 1.0,
    radius_range: tuple[float, float] | None = None,
    periodic: bool = False,
    sweeps: int = 200,
    power_law: float = 0.0,
    jammed: bool = False,
) -> Disks:
    """A random packing of a square, with `radii` in equal numbers or spread over `radius_range`.

    With `power_law`, the spread has the density r ** -power_law. With `jammed` in place of
    `fraction`, the disks are compressed until they jam, with their contacts near `min_gap`.
    """
    if fraction is None and not jammed:
        raise _core.InputError("a packing needs a fraction, or jammed=True")
    sizes = _arrays.real(radii if radius_range is None else radius_range, "radii").ravel().tolist()
    spread = radius_range is not None
    rows, side = _core.packing(
        _whole(count),
        fraction or 0.0,
        min_gap,
        _whole(seed),
        sizes,
        spread,
        periodic,
        sweeps,
        power_law,
        jammed,
    )
    return _from_rows(rows, (side, side, 0.0) if periodic else None)


def cluster(count: int, gap: float = 1e-3, seed: int = 0, *, radius: float = 1.0) -> Disks:
    """Each disk is exactly `gap` radii from an earlier one, and no closer to any."""
    return _from_rows(_core.cluster(_whole(count), gap, _whole(seed), radius))


def hexagon(count: int, gap: float = 1e-3, *, radius: float = 1.0) -> Disks:
    """A patch of a triangular lattice: 7, 19, 37, ... disks make a whole hexagon."""
    return _from_rows(_core.hexagon(_whole(count), gap, radius))


def line(count: int, gap: float = 1e-3, *, radius: float = 1.0) -> Disks:
    """A straight row along x."""
    return _from_rows(_core.line(_whole(count), gap, radius))


def _whole(value: int) -> int:
    if operator.index(value) < 0:
        raise _core.InputError(f"a count or a seed cannot be {value}")
    return operator.index(value)


def _from_rows(rows: Array, box: Box | None = None) -> Disks:
    return Disks(rows[:, :2].copy(), rows[:, 2].copy(), box)
