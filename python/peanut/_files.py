"""Disks from files."""

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from . import _arguments, _core
from ._arguments import Path, filled, public, text, whole, wrong
from ._disks import Disks


@public()
def read(
    path: Path,
    *,
    columns: str | Sequence[str] = (),
    type_radius: Mapping[object, float] | None = None,
    frame: int | None = None,
    plane: Literal["xy", "xz", "yz"] | None = None,
    skip_lines: int | None = None,
    shear: float | None = None,
    rigid: str | None = None,
) -> Disks:
    """Reads a table, a LAMMPS dump or data file, or an XYZ, GSD or VTK file, also with gzip.

    Radii are 1 if it has none. What was passed over is named in warnings.

    Args:
        columns: Names for a file without them, such as "r,x,y". "_" skips a column.
        type_radius: The radius of each type, such as {1: 0.5, 2: 0.7}.
        frame: Counted from 0, or from the end if negative.
        plane: Of a file with three coordinates; by default where the third is constant.
        skip_lines: So many lines at the top of a table are no disks.
        shear: The rate under which LAMMPS saved unwrapped positions with velocities.
        rigid: The column that numbers rigid bodies, such as "body" or "mol".
    """
    options = _options(columns, type_radius, frame, plane, skip_lines, shear, rigid)
    file = _core.read(_arguments.path(path), options)
    for note in file.notes:
        warnings.warn(note, stacklevel=3)
    values = {column.name: column.values for column in file.columns}
    centers = np.column_stack([values.pop("x"), values.pop("y")])
    sizes = values.pop("radius", np.ones(len(centers)))
    bodies = values.pop("body").astype(np.int64) if "body" in values else None
    labels = file.ids or None, file.types or None
    return Disks(centers, sizes, file.box, values, *labels, file.origin, file.channel, bodies)


@public(read)
def inspect(path: Path, **reading: Any) -> dict[str, Any]:
    """What is understood of a file, and what would stop a solve in its cell. Keywords as `read`."""
    facts: dict[str, Any] = json.loads(_core.inspect(_arguments.path(path), _options(**reading)))
    return facts


def _options(
    columns: str | Sequence[str] = (),
    type_radius: Mapping[object, float] | None = None,
    frame: int | None = None,
    plane: str | None = None,
    skip_lines: int | None = None,
    shear: float | None = None,
    rigid: str | None = None,
) -> _core.FileOptions:
    if not isinstance(columns, Iterable):
        raise wrong("columns", 'names such as "r,x,y"', columns)
    if not isinstance(type_radius, Mapping | None):
        raise wrong("type_radius", "a radius for each type, such as {1: 0.5}", type_radius)
    names = columns.split(",") if isinstance(columns, str) else columns
    if not isinstance(rigid, str | None):
        raise _arguments.wrong("rigid", "the name of a column", rigid)
    return filled(
        _core.FileOptions(),
        columns=[text(name, "columns") for name in names],
        type_radius={
            text(k, "type_radius"): _arguments.number(r, "type_radius")
            for k, r in (type_radius or {}).items()
        },
        frame=None if frame is None else whole(frame, "frame", least=-(2**31)),
        plane=_arguments.choice(plane, "plane", ("xy", "xz", "yz", None)),
        skip_lines=None if skip_lines is None else whole(skip_lines, "skip_lines"),
        shear=_arguments.optional_number(shear, "shear"),
        rigid=text(rigid or "", "rigid"),
    )
