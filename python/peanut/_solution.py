"""The result of one solve."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _core, _notebook
from ._arguments import Path, public
from ._arrays import Array, Triple
from ._bodies import Bodies, bodies_of
from ._forcing import Loading
from ._result import LOST, Result
from ._solver import Solver

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def tensor(xx: ArrayLike, xy: ArrayLike) -> Array:
    """Symmetric, traceless 2 by 2 matrices."""
    return np.stack([np.stack([xx, xy], -1), np.stack([xy, np.negative(xx)], -1)], -2)


class Flow(NamedTuple):
    """The flow at points. Inside a disk or behind a wall: its rigid motion, and zero pressure."""

    velocity: Array
    pressure: Array
    vorticity: Array


class Solution(Result[_core.Solution]):
    """Motions, loads and the flow, with one row per disk in input order.

    Attributes:
        centers, radii, box, origin, wall, channel, container: As given.
        velocities, forces: Shape (n, 2). Forces are applied to the disks.
        angular_velocities, torques: Shape (n,). Counter-clockwise is positive.
        stresslets: Shape (n, 2), as sxx and sxy.
        converged, error_estimate: Whether, and how well, the tolerance was met.
        iterations, order, close_pairs, unknowns, seconds: The size and cost of the solve.
        notes: Sentences about results that are easy to misread.
        flow_at_infinity: Nonzero only with `net_force`.
        mean_pressure_gradient: In a periodic cell or a channel; else None.
        bulk_stress: In a periodic cell; else None.
        effective_viscosity: Relative to the fluid's, in a periodic cell under strain; else None.
        wall_stress, mean_velocity: In a channel, the fluid's force along x per length on the
            lower and the upper wall, and the mean of ux; else None.
        container_torque: That of the fluid on a container; else None.
        bodies: The rigid `Bodies`, or None. A disk's load is what it passes to the fluid.
    """

    # An earlier pickle lacks these.
    wall: float | None = None
    channel: Triple | None = None
    container: Triple | None = None
    wall_stress: Array | None = None
    mean_velocity: float | None = None
    container_torque: float | None = None
    body_rows: Array | None = None

    def __init__(self, solved: _core.Solution, solver: Solver, loading: Loading) -> None:
        super().__init__(solved, solved.report, solver, loading)
        self.wall, self.channel, self.container = solver.walls
        motions, loads = solved.motions, solved.loads
        self.velocities: Array = motions[:, :2].copy()
        self.angular_velocities: Array = motions[:, 2].copy()
        self.forces: Array = loads[:, :2].copy()
        self.torques: Array = loads[:, 2].copy()
        self.stresslets = solved.stresslets
        self.flow_at_infinity: Array = np.array(solved.flow_at_infinity)
        bulk = solved.bulk
        self.mean_pressure_gradient: Array | None = (
            None if bulk is None else np.array(bulk.pressure_gradient)
        )
        self.bulk_stress = None if bulk is None else tensor(*bulk.stress)
        self.effective_viscosity = None if bulk is None else bulk.effective_viscosity
        if solver.rigid:
            self.body_rows = solved.bodies()
        self.container_torque = solved.container_torque
        if (flow := solved.channel) is not None:
            self.wall_stress, self.mean_velocity = np.array(flow.wall_stress), flow.mean_velocity
            self.mean_pressure_gradient = np.array([flow.pressure_gradient, 0.0])

    @property
    def bodies(self) -> Bodies | None:
        return bodies_of(self.body_rows)

    def _repr_html_(self) -> str:
        columns = {"x": self.centers[:, 0], "y": self.centers[:, 1], "radius": self.radii}
        columns |= {"vx": self.velocities[:, 0], "vy": self.velocities[:, 1]}
        columns |= {"omega": self.angular_velocities, "fx": self.forces[:, 0]}
        columns |= {"fy": self.forces[:, 1], "torque": self.torques}
        notes = list(self.notes)
        if self.effective_viscosity is not None:
            notes.append(f"Effective viscosity: {self.effective_viscosity:.6g}")
        return _notebook.table(repr(self), columns, notes)

    @property
    def _solved(self) -> _core.Solution:
        if self._kept is None:
            for name in ("slip", "flow"):
                if self._loading[name] == LOST:
                    raise _core.InputError(
                        f"this needs the function {name}, which could not be pickled; "
                        "define it at the top level of a module"
                    )
            self._kept = self._solver.solve(self._loading)
        return self._kept

    @public()
    def flow_at(self, points: ArrayLike) -> Flow:
        """Velocity, pressure and vorticity at points of shape (..., 2), without solving again."""
        array = _arrays.points(points, "points")
        solved = self._solved
        with _notebook.long_work():
            flow = solved.flow_at(array.reshape(-1, 2))
        self._warn_of_a_spoilt_field(flow.report)
        shape = array.shape[:-1]
        return Flow(
            flow.velocity.reshape(array.shape),
            flow.pressure.reshape(shape),
            flow.vorticity.reshape(shape),
        )

    def boundary_residuals(self) -> Array:
        """Each disk's largest miss of its boundary condition, over the largest surface speed."""
        return self._solved.boundary_residuals()

    @public()
    def save(self, path: Path, ids: Sequence[object] | None = None) -> None:
        """Writes a row per disk, as .csv, .tsv, .dump, .xyz, .gsd or .vtk."""
        _core.write_solution(_arguments.path(path), self._solver.file(ids), self._solved)

    @public()
    def save_flow(self, path: Path, points: ArrayLike) -> None:
        """Writes the flow at points. An even grid of shape (ny, nx, 2) makes a .vtk image."""
        array = _arrays.points(points, "points")
        if array.size == 0:
            raise _core.InputError("there are no points")
        columns = array.shape[1] if _is_even_grid(array) else 0
        name, rows = _arguments.path(path), array.reshape(-1, 2)
        flow = self._solved.flow_at(rows)
        _core.write_flow(name, rows, flow, columns)
        self._warn_of_a_spoilt_field(flow.report)

    @public()
    def plot(
        self,
        color: Literal["speed", "load", "residual"] = "speed",
        flow: Literal["speed", "pressure"] | None = None,
        ax: "Axes | None" = None,
        *,
        chains: bool = False,
    ) -> "Axes":
        """Draws the disks, optionally over the flow with streamlines. Needs Matplotlib.

        With `chains`, the disks are grey, and lines show the lubrication force in each narrow gap.
        """
        from ._plotting import plot_solution

        links = self._solved.force_chains() if _arguments.flag(chains, "chains") else None
        joints = self._solved.body_links() if self._solver.rigid else np.empty((0, 5))
        return plot_solution(self, self._solver.stage, color, flow, ax, links, joints)


def _is_even_grid(points: Array) -> bool:
    if points.ndim != 3 or min(points.shape) < 2:
        return False
    low, high = points[0, 0], points[-1, -1]
    axes = [np.linspace(low[k], high[k], points.shape[1 - k]) for k in range(2)]
    even = np.stack(np.meshgrid(*axes), -1)
    return bool(np.abs(points - even).max() <= 1e-9 * np.abs(high - low).min())
