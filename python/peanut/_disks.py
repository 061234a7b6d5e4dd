"""Disks from files and from generators."""

import operator
import os
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array, Box, Point


@dataclass(repr=False, eq=False)
class Disks:
    """Positions and sizes, with whatever else their file held.

    Attributes:
        box: The periodic cell, or None. Pass it to `Suspension` to use it.
        columns: Other known columns by name, such as "fx" or "held".
        ids, types: Text labels, or None.
        origin: The corner of the cell.
    """

    centers: Array
    radii: Array
    box: Box | None = None
    columns: dict[str, Array] = field(default_factory=dict)
    ids: list[str] | None = None
    types: list[str] | None = None
    origin: Point = (0.0, 0.0)

    def __len__(self) -> int:
        return len(self.radii)

    def __repr__(self) -> str:
        return f"<{len(self)} disks, box={self.box}, columns={list(self.columns)}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes positions, radii and ids as .csv, .tsv, .dump, .xyz, .gsd or .vtk."""
        rows = _arrays.disks(self.centers, self.radii)
        if len(rows) == 0:
            raise _core.InputError("there are no disks")
        _core.write_disks(
            os.fspath(path),
            rows,
            self.box,
            self.origin,
            _arrays.labels(self.ids, len(rows)),
            None,
            None,
        )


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
