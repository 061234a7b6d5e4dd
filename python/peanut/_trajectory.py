"""Runs, and the frames they leave."""

import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _core, _notebook
from ._arrays import Array, Box, Point
from ._solution import ToleranceWarning, tensor
from ._solver import Solver

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation

LoadsAt: TypeAlias = Callable[[float, Array, Array], tuple[ArrayLike, ArrayLike]]


class Trajectory:
    """The frames of a run. The first axis of each array counts frames, and the second disks.

    Attributes:
        times, radii: Of the frames, and of the disks.
        centers, angles: Never wrapped into a periodic cell.
        velocities, angular_velocities, stresslets: As in a `Solution`.
        boxes, origin: The periodic cell at each frame, or None; and its corner.
        bulk_stress: Shape (frames, 2, 2) in a periodic cell; else empty.
        effective_viscosity: One per frame in a sheared cell; else empty.
        converged: Whether every solve met the tolerance.
    """

    def __init__(
        self,
        radii: Array,
        frames: dict[str, list[ArrayLike]],
        boxes: list[Box | None],
        converged: bool,
        origin: Point = (0.0, 0.0),
    ) -> None:
        def stacked(name: str, *shape: int) -> Array:
            return np.array(frames.get(name, []), dtype=np.float64).reshape(-1, *shape)

        count = len(radii)
        self.radii = radii
        self.times = stacked("times")
        self.centers = stacked("centers", count, 2)
        self.angles = stacked("angles", count)
        self.velocities: Array = stacked("motions", count, 3)[..., :2]
        self.angular_velocities: Array = stacked("motions", count, 3)[..., 2]
        self.stresslets = stacked("stresslets", count, 2)
        self.bulk_stress = stacked("bulk_stress", 2, 2)
        self.effective_viscosity = stacked("effective_viscosity")
        self.boxes = boxes
        self.origin = origin
        self.converged = converged

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"<Trajectory of {len(self.radii)} disks in {len(self)} frames>"

    def _repr_html_(self) -> str:
        speeds = np.linalg.norm(self.velocities, axis=-1).max(axis=1)
        columns = {"time": self.times, "largest speed": speeds}
        if len(self.effective_viscosity) > 0:
            columns["effective viscosity"] = self.effective_viscosity
        notes = [] if self.converged else ["Some solves did not meet the tolerance."]
        return _notebook.table(repr(self), columns, notes)

    @_arguments.public()
    def animate(self, interval: float = 80) -> "FuncAnimation":
        """A Matplotlib animation with `interval` ms per frame.

        It plays in a notebook, and `.save("run.gif")` keeps it.
        """
        from ._plotting import animate

        return animate(self, _arguments.number(interval, "interval"))


def run(
    solver: Solver,
    problem: _core.Problem,
    schedule: tuple[float, float, float],
    loads: LoadsAt | None,
    files: tuple[bytes, bytes, bool, bool],
) -> Trajectory:
    frames: dict[str, list[ArrayLike]] = {}
    boxes: list[Box | None] = []
    misses: list[str] = []
    disks, (until, every, gap) = solver.disks, schedule

    def keep(
        time: float,
        now: Array,
        angles: Array,
        box: Sequence[float] | None,
        solved: _core.Solution,
        converged: bool,
    ) -> None:
        values: dict[str, ArrayLike] = {"times": time, "centers": now[:, :2], "angles": angles}
        values |= {"motions": solved.motions(), "stresslets": solved.stresslets()}
        if (bulk := solved.bulk()) is not None:
            values["bulk_stress"] = tensor(bulk[2], bulk[3])
            if bulk[4] is not None:
                values["effective_viscosity"] = bulk[4]
        for name, value in values.items():
            frames.setdefault(name, []).append(value)
        boxes.append(_arrays.box(box))
        if not converged:
            misses.append(f"at the frame of time {time:.6g}: {solved.report.notes[-1]}")

    def collected() -> Trajectory:
        return Trajectory(disks[:, 2].copy(), frames, boxes, not misses, solver.origin)

    try:
        rows = None if loads is None else _as_rows(loads)
        with _notebook.long_work():
            _core.simulate(
                disks, problem, solver.options, until, every, gap, rows, *files, solver.origin, keep
            )
    except _core.CollisionError as error:
        if gap == 0:
            error.args = (f"{error}. Pass contact_gap=1e-3 to keep surfaces apart",)
        vars(error)["trajectory"] = collected()
        raise
    if misses:
        warnings.warn(
            f"some solves did not meet the tolerance, first {misses[0]}",
            ToleranceWarning,
            stacklevel=4,
        )
    return collected()


def _as_rows(loads: LoadsAt) -> Callable[[float, Array, Array], Array]:
    def rows(time: float, disks: Array, angles: Array) -> Array:
        given = loads(time, disks[:, :2], angles)
        try:
            forces, torques = given
        except (TypeError, ValueError):
            raise _arguments.wrong("what loads returns", "(forces, torques)", given) from None
        return _arrays.with_third(forces, torques, ("forces", "torques"), len(disks))

    return rows
