"""Set up once, then solve for many loads."""

import os
from collections.abc import Callable
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array
from ._forcing import Forcing
from ._solution import Solution, warn_unless_converged
from ._trajectory import LoadsAt, Trajectory, run

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


@dataclass(frozen=True)
class Expert:
    """The paper's N_c, N_fp, N_ell, M_p, close-pair gap and GMRES tolerance. Zero is automatic."""

    coarse_sources: int = 0
    fine_sources: int = 0
    ellipse_sources: int = 0
    peanut_nodes: int = 0
    close_gap: float = 0.0
    gmres_tol: float = 0.0


class Suspension:
    """Rigid disks in a viscous fluid, in any consistent units.

    Args:
        centers: Shape (n, 2).
        radii: One for all, or one each.
        viscosity: Of the fluid.
        tol: Bound on the largest error over the largest value, from 1e-10 to 1e-2.
            A result that misses it raises a `ToleranceWarning`.
        box: (lx, ly) or (lx, ly, tilt) of a periodic cell.
        shrink_to_gap: Scales all radii down until every gap is this many smaller radii.
            The factor is kept as `shrink_factor`.
        separate_to_gap: Instead moves the disks, as little as it takes. `largest_move` and
            `mean_move` say how far.
        origin: The corner of the cell, for files and pictures.
        reference_length: In the Stokeslet's logarithm; the largest radius by default.
        threads: All cores by default.
        method, expert: The paper's slow baselines, and its parameters.
        network: The second level of preconditioning.
        progress: Called with the name of a stage and the fraction done.
    """

    def __init__(
        self,
        centers: ArrayLike,
        radii: ArrayLike = 1.0,
        viscosity: float = 1.0,
        tol: float = 1e-5,
        *,
        box: ArrayLike | None = None,
        shrink_to_gap: float | None = None,
        separate_to_gap: float | None = None,
        origin: ArrayLike = (0.0, 0.0),
        reference_length: float | None = None,
        threads: int = 0,
        method: Literal["peanut", "two-body", "one-body"] = "peanut",
        expert: Expert | None = None,
        network: Literal["auto", "on", "off"] = "auto",
        progress: Callable[[str, float], None] | None = None,
    ) -> None:
        self._disks = _arrays.disks(centers, radii)
        self._box = _arrays.box(box)
        self._origin = _arrays.point(origin, "origin")
        self.shrink_factor, self.largest_move, self.mean_move = 1.0, 0.0, 0.0
        if shrink_to_gap is not None and separate_to_gap is not None:
            raise _core.InputError("give either shrink_to_gap or separate_to_gap")
        if separate_to_gap is not None:
            self._disks, self.largest_move, self.mean_move = _core.separate_to_gap(
                self._disks, separate_to_gap, self._box
            )
        if shrink_to_gap is not None:
            self.shrink_factor = _core.shrink_factor(self._disks, shrink_to_gap, self._box)
            self._disks[:, 2] *= self.shrink_factor
        self._disks.flags.writeable = False
        self._summary = f"viscosity={viscosity:g}, tol={tol:g}"
        parameters = _core.Expert(*astuple(expert or Expert()))
        self._options = _core.make_options(
            float(tol),
            float(viscosity),
            reference_length,
            self._box,
            threads,
            method,
            network,
            parameters,
            progress,
        )
        self._compiled = _core.Suspension(self._disks, self._options)

    @property
    def centers(self) -> Array:
        return self._disks[:, :2]

    @property
    def radii(self) -> Array:
        return self._disks[:, 2]

    def __len__(self) -> int:
        return len(self._disks)

    def __repr__(self) -> str:
        cell = "" if self._box is None else f", box={self._box}"
        return f"<Suspension of {len(self)} disks, {self._summary}{cell}>"

    def mobility(
        self, forces: ArrayLike = 0.0, torques: ArrayLike = 0.0, **forcing: Any
    ) -> Solution:
        """Velocities from loads. `Forcing` lists the other keywords, such as `shear` and `held`."""
        return self._solve(Forcing(forces=forces, torques=torques, **forcing))

    def resistance(
        self, velocities: ArrayLike = 0.0, angular_velocities: ArrayLike = 0.0, **forcing: Any
    ) -> Solution:
        """Loads from velocities. `Forcing` lists the other keywords, such as `net_force`."""
        if "forces" in forcing or "torques" in forcing:
            raise _core.InputError("resistance finds the loads; to mix, use mobility with held")
        return self._solve(
            Forcing(
                velocities=velocities, angular_velocities=angular_velocities, held=True, **forcing
            )
        )

    def permeability(self) -> Array:
        """Darcy's 2 by 2 tensor k of the disks held still: U = -(k / viscosity) grad p."""
        xx, xy, yx, yy, report = self._compiled.permeability()
        warn_unless_converged(report, stacklevel=2)
        return np.array([[xx, xy], [yx, yy]])

    def mobility_operator(self) -> "LinearOperator":
        """Maps fx, fy, torque of each disk in turn to vx, vy, omega. Needs SciPy."""
        return self._operator(lambda rows: self.mobility(rows[:, :2], rows[:, 2])._solved.motions())

    def resistance_operator(self) -> "LinearOperator":
        """Maps vx, vy, omega of each disk in turn to fx, fy, torque. Needs SciPy."""
        return self._operator(lambda rows: self.resistance(rows[:, :2], rows[:, 2])._solved.loads())

    def simulate(
        self,
        until: float,
        every: float,
        *,
        contact_gap: float = 0.0,
        loads: LoadsAt | None = None,
        path: str | os.PathLike[str] | None = None,
        stress_path: str | os.PathLike[str] | None = None,
        resume: bool = False,
        overwrite: bool = False,
        **forcing: Any,
    ) -> Trajectory:
        """Moves the disks from these positions, with a frame at each multiple of `every`.

        Args:
            contact_gap: A frictionless force keeps surfaces this many smaller radii apart.
            loads: `loads(time, centers, angles)` returns the forces and the torques.
            path, stress_path: Files for the trajectory and the stress, kept with a checkpoint.
            resume: Continues the run in `path`. Only the new frames are returned.
            overwrite: Replaces an earlier run in `path`.
            forcing: See `Forcing`.

        Raises:
            CollisionError: Two disks came too close. Its `trajectory` holds the frames so far.
        """
        if path is None and (resume or stress_path is not None):
            raise _core.InputError("resume and stress_path need a path for the trajectory")
        if loads is not None and ("forces" in forcing or "torques" in forcing):
            raise _core.InputError("give either loads, or forces and torques")
        files = (
            os.fspath(path or ""),
            os.fspath(stress_path or ""),
            resume,
            overwrite,
            self._origin,
        )
        problem = Forcing(**forcing).problem(len(self))
        return run(self._disks, problem, self._options, (until, every, contact_gap), loads, files)

    def _solve(self, forcing: Forcing) -> Solution:
        problem = forcing.problem(len(self))
        solved = self._compiled.solve(problem)
        warn_unless_converged(solved.report, stacklevel=3)
        return Solution(solved, self._disks, self._box, problem, self._origin)

    def _operator(self, apply: Callable[[Array], Array]) -> "LinearOperator":
        from scipy.sparse.linalg import LinearOperator

        def product(vector: Array) -> Array:
            return apply(np.reshape(vector, (-1, 3))).ravel()

        size = 3 * len(self)
        # Both maps are symmetric, by the reciprocal theorem.
        return LinearOperator((size, size), matvec=product, rmatvec=product, dtype=np.float64)
