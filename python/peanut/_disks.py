"""Disks from files and from generators."""

import re
import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _arrays, _core, _notebook
from ._arguments import Path, filled, number, public
from ._arrays import Array, Box, Point, Triple


@_arguments.plain_signature
@dataclass(repr=False, eq=False)
class Disks:
    """Positions and sizes, with whatever else their file held.

    Attributes:
        box: The periodic cell, or None. Pass it to `Suspension` to use it.
        columns: Other known columns by name, such as "fx" or "held".
        ids, types: Text labels, or None.
        origin: The corner of the cell.
        channel: (length, lower, upper) if they are periodic along x alone, or None.
        rigid: The number of each disk's body, or None. Pass it to `Suspension` to use it.
    """

    centers: Array
    radii: Array
    box: Box | None = None
    columns: dict[str, Array] = field(default_factory=dict)
    ids: list[str] | None = None
    types: list[str] | None = None
    origin: Point = (0.0, 0.0)
    channel: Triple | None = None
    rigid: NDArray[np.int64] | None = None

    def __len__(self) -> int:
        return len(self.radii)

    def __repr__(self) -> str:
        return f"<{len(self)} disks, box={self.box}, columns={list(self.columns)}>"

    def _repr_html_(self) -> str:
        columns: dict[str, Array | list[str]] = {"x": self.centers[:, 0], "y": self.centers[:, 1]}
        labels = {name: text for name, text in (("id", self.ids), ("type", self.types)) if text}
        return _notebook.table(
            repr(self), {**columns, "radius": self.radii, **self.columns, **labels}, []
        )

    @public()
    def applied_loads(self) -> dict[str, Array]:
        """The file's `forces` and `torques`, less what contacts and joints bore, for `simulate`."""
        zero = np.zeros(len(self))
        fx, fy, torque = (
            self.columns.get(name, zero)
            - sum(self.columns.get(f"{part}_{name}", zero) for part in ("contact", "joint"))
            for name in ("fx", "fy", "torque")
        )
        return {"forces": np.column_stack([fx, fy]), "torques": torque}

    @public()
    def save(self, path: Path) -> None:
        """Writes positions, radii and ids as .csv, .tsv, .dump, .xyz, .gsd or .vtk."""
        rows = _arrays.disks(self.centers, self.radii)
        if len(rows) == 0:
            raise _core.InputError("there are no disks")
        file = filled(
            _core.DiskFile(),
            disks=rows,
            box=_arrays.box(self.box),
            origin=_arrays.point(self.origin, "origin"),
            ids=_arrays.labels(self.ids, len(rows)),
            channel=_arrays.channel(self.channel),
        )
        file.problem.bodies = _arrays.body_numbers(self.rigid, len(rows))
        _core.write_disks(_arguments.path(path), file)


@public()
def packing(
    count: int | None = None,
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
    wall: float | None = None,
    channel: ArrayLike | None = None,
    container: ArrayLike | None = None,
    shape: Disks | str | None = None,
) -> Disks:
    """A random packing of a square, with `radii` in equal numbers or spread over `radius_range`.

    With `power_law`, the spread has the density r ** -power_law. With `jammed` in place of
    `fraction`, the disks are compressed until they jam, with their contacts near `min_gap`.
    The square stands on a `wall`. A `channel` or a `container`, as in `Suspension`, takes its
    place; give it the count or the fraction. Jamming then scales all radii to fill it.
    With a `shape`, `count` rigid copies of it are packed: "dumbbell", "rod:N", or any `Disks`.
    """
    walls = _arrays.walls(wall, channel, container)
    is_enclosed = channel is not None or container is not None
    if count is None and (fraction is None or not is_enclosed):
        raise _arguments.ArgumentError("a packing needs a count")
    sizes = (
        _arrays.real(radius_range, "radius_range")
        if radius_range is not None
        else _arrays.real(radii, "radii")
    )
    body = _shape(shape, min_gap, sizes.flat[0] if sizes.size else 1.0)
    options = filled(
        _core.PackingOptions(),
        count=0 if count is None else _count(count),
        fraction=0 if fraction is None else fraction,
        min_gap=min_gap,
        seed=_seed(seed),
        radii=sizes.ravel(),
        spread=radius_range is not None,
        periodic=periodic,
        sweeps=_arguments.whole(sweeps, "sweeps"),
        power_law=power_law,
        jammed=jammed,
        progress=_notebook.default_progress(),
        walls=walls,
        shape=body,
    )
    with _notebook.long_work():
        packed = _core.packing(options)
    made = _from_rows(packed.disks, packed.box if periodic else None, walls[1])
    if jammed and is_enclosed:
        note = f"All radii are scaled to fill the walls; the largest is {made.radii.max():.6g}."
        warnings.warn(note, stacklevel=3)
    if shape is not None:
        made.rigid = np.arange(len(made)) // len(body)
    return made


@public()
def cluster(count: int, gap: float = 1e-3, seed: int = 0, *, radius: float = 1.0) -> Disks:
    """Each disk is exactly `gap` radii from an earlier one, and no closer to any."""
    return _from_rows(
        _core.cluster(_count(count), number(gap, "gap"), _seed(seed), number(radius, "radius"))
    )


@public()
def hexagon(count: int, gap: float = 1e-3, *, radius: float = 1.0) -> Disks:
    """A patch of a triangular lattice: 7, 19, 37, ... disks make a whole hexagon."""
    return _from_rows(_core.hexagon(_count(count), number(gap, "gap"), number(radius, "radius")))


@public()
def line(count: int, gap: float = 1e-3, *, radius: float = 1.0) -> Disks:
    """A straight row along x."""
    return _from_rows(_core.line(_count(count), number(gap, "gap"), number(radius, "radius")))


def _shape(shape: Disks | str | None, gap: float, radius: float) -> Array:
    if shape is None:
        return np.empty((0, 3))
    if isinstance(shape, str) and (rod := re.fullmatch(r"dumbbell|rod:([1-9]\d*)", shape)):
        shape = line(int(rod[1] or 2), gap, radius=radius)
    if not isinstance(shape, Disks) or len(shape) == 0:
        raise _arguments.wrong("shape", '"dumbbell", "rod:N" or some Disks', shape)
    return _arrays.disks(shape.centers, shape.radii)


def _count(value: int) -> int:
    return _arguments.whole(value, "count", most=2**63 - 1)


def _seed(value: int) -> int:
    return _arguments.whole(value, "seed", most=2**64 - 1)


def _from_rows(rows: Array, box: Box | None = None, channel: Triple | None = None) -> Disks:
    return Disks(rows[:, :2].copy(), rows[:, 2].copy(), box, channel=channel)
