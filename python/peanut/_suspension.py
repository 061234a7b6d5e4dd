"""Set up once, then solve for many loads."""

import copy
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _core, _notebook, _pickling
from ._arguments import Path, filled, number, optional_number, public, whole
from ._arrays import Array
from ._conduction import Conduction, conduct
from ._forcing import Forcing
from ._result import warn_unless_converged
from ._run import LoadsAt, checked_loads, checked_rate, run
from ._solution import Solution
from ._solutions import Solutions
from ._solver import Solver
from ._trajectory import Trajectory

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

Noted = TypeVar("Noted", Solution, Conduction)


@_arguments.plain_signature
@dataclass(frozen=True)
class Expert:
    """The paper's N_c, N_fp, N_ell, M_p, close-pair gap and GMRES tolerance. Zero is automatic."""

    coarse_sources: int = 0
    fine_sources: int = 0
    ellipse_sources: int = 0
    peanut_nodes: int = 0
    close_gap: float = 0.0
    gmres_tol: float = 0.0

    def _checked(self) -> tuple[int, int, int, int, float, float]:
        return (
            whole(self.coarse_sources, "coarse_sources"),
            whole(self.fine_sources, "fine_sources"),
            whole(self.ellipse_sources, "ellipse_sources"),
            whole(self.peanut_nodes, "peanut_nodes"),
            number(self.close_gap, "close_gap"),
            number(self.gmres_tol, "gmres_tol"),
        )


class Suspension(_pickling.Copyable):
    """Rigid disks in a viscous fluid, in any consistent units.

    Args:
        centers: Shape (n, 2).
        radii: One for all, or one each.
        viscosity: Of the fluid.
        tol: Bound on the largest error over the largest value, from 1e-10 to 1e-2.
            A result that misses it raises a `ToleranceWarning`.
        box: (lx, ly) or (lx, ly, tilt) of a periodic cell.
        wall: The y of a plane wall, with the fluid above.
        channel: (length, lower, upper) of two walls, periodic along x.
        container: (x, y, radius) of a circular wall around the disks.
        rigid: A number for each disk. Those with the same move as one body; -1 is a free disk.
        shrink_to_gap: Scales all radii down until every gap is this many smaller radii.
            The factor is kept as `shrink_factor`.
        separate_to_gap: Instead moves the disks, as little as it takes. `largest_move` and
            `mean_move` say how far. Either change gives a warning, and stands in `notes`.
        origin: The corner of the cell, for files and pictures.
        reference_length: In the Stokeslet's logarithm; the largest radius by default.
        threads: All cores by default.
        method, expert: The paper's slow baselines, and its parameters.
        network: The second level of preconditioning.
        progress: Called with the name of a stage and the fraction done. In a notebook the
            default is a bar. It is not pickled.
    """

    @public()
    def __init__(
        self,
        centers: ArrayLike,
        radii: ArrayLike = 1.0,
        viscosity: float = 1.0,
        tol: float = 1e-5,
        *,
        box: ArrayLike | None = None,
        wall: float | None = None,
        channel: ArrayLike | None = None,
        container: ArrayLike | None = None,
        rigid: ArrayLike | None = None,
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
        disks, cell = _arrays.disks(centers, radii), _arrays.box(box)
        walls = _arrays.walls(wall, channel, container)
        bodies = _arrays.body_numbers(rigid, len(disks))
        gaps = filled(
            _core.GapOptions(),
            shrink_to_gap=optional_number(shrink_to_gap, "shrink_to_gap"),
            separate_to_gap=optional_number(separate_to_gap, "separate_to_gap"),
        )
        disks, repair = _core.repair_gaps(disks, gaps, cell, walls, bodies)
        self.shrink_factor = repair.shrink_factor or 1.0
        self.largest_move, self.mean_move = repair.largest_move, repair.mean_move
        if not isinstance(expert, Expert | None):
            raise _arguments.wrong("expert", "a peanut.Expert", expert)
        settings = {
            "tol": number(tol, "tol"),
            "viscosity": number(viscosity, "viscosity"),
            "reference_length": optional_number(reference_length, "reference_length"),
            "threads": whole(threads, "threads"),
            "method": method,
            "network": network,
            "expert": (expert or Expert())._checked(),
        }
        if _arguments.function(progress, "progress") is None:
            progress = _notebook.default_progress()
        corner = _arrays.point(origin, "origin")
        self._solver = Solver(disks, cell, corner, settings, progress, walls, bodies)
        _ = self._solver.compiled  # refuses bad disks now
        # Results are then those of other disks than were given, so a note alone is too quiet.
        for note in self.notes:
            warnings.warn(note, stacklevel=3)

    def __getstate__(self) -> dict[str, Any]:
        results = {name: value for name, value in vars(self).items() if name != "_solver"}
        return _pickling.stored(results | {"solver": self._solver.state()})

    def __setstate__(self, state: dict[str, Any]) -> None:
        values = _pickling.restored(state)
        self._solver = Solver.from_state(values.pop("solver"))
        vars(self).update(values)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Suspension":
        return copy.copy(self)  # nothing in it can change

    @property
    def centers(self) -> Array:
        return self._solver.disks[:, :2]

    @property
    def radii(self) -> Array:
        return self._solver.disks[:, 2]

    @property
    def notes(self) -> list[str]:
        """How the disks were shrunk or moved, if they were. The notes of results repeat it."""
        if self.shrink_factor == 1 and self.largest_move == 0:
            return []
        factor = None if self.shrink_factor == 1 else self.shrink_factor
        moves = {"largest_move": self.largest_move, "mean_move": self.mean_move}
        repair = filled(_core.GapRepair(), shrink_factor=factor, **moves)
        return [repair.describe(self._solver.disks, self._solver.box, self._solver.walls)]

    def __len__(self) -> int:
        return len(self._solver.disks)

    def __repr__(self) -> str:
        solver = self._solver
        bounds = zip(
            ("box", "wall", "channel", "container"), (solver.box, *solver.walls), strict=True
        )
        cell = "".join(f", {name}={value}" for name, value in bounds if value is not None)
        options = f"viscosity={solver.options.viscosity:g}, tol={solver.options.tol:g}{cell}"
        return f"<Suspension of {len(self)} disks, {options}>"

    @public(Forcing)
    def mobility(
        self, forces: ArrayLike = 0.0, torques: ArrayLike = 0.0, **forcing: Any
    ) -> Solution | Any:
        """Velocities from loads, as a `Solution`. `Forcing` explains the keywords.

        With a leading axis for several loads, such as forces of shape (k, n, 2), as `Solutions`.
        """
        return self._solve(Forcing(forces=forces, torques=torques, **forcing))

    @public(Forcing, without=("forces", "torques", "held"))
    def resistance(
        self, velocities: ArrayLike = 0.0, angular_velocities: ArrayLike = 0.0, **forcing: Any
    ) -> Solution | Any:
        """Loads from velocities, as `mobility` returns them. To mix both, use that with `held`."""
        forcing |= {"velocities": velocities, "angular_velocities": angular_velocities}
        return self._solve(Forcing(held=True, **forcing))

    @public()
    def permeability(self) -> Array:
        """Darcy's 2 by 2 tensor k of the disks held still: U = -(k / viscosity) grad p."""
        with _notebook.long_work():
            tensor, report = self._solver.compiled.permeability()
        warn_unless_converged(report, stacklevel=3)
        return tensor

    @public()
    def capacitance(
        self,
        voltages: ArrayLike,
        *,
        net_charge: float | None = None,
        applied_field: ArrayLike = 0.0,
        conductivity: ArrayLike = np.inf,
    ) -> Conduction:
        """The charges of perfect conductors at these voltages. Other disks float.

        Args:
            net_charge: The sum of all charges. A constant potential is then free.
            applied_field: Uniform; in a periodic cell, the mean field.
            conductivity: Of each disk, relative to the matrix, from 0 to inf.
        """
        return self._noted(
            conduct(self._solver, "capacitance", conductivity, applied_field, voltages, net_charge)
        )

    @public()
    def elastance(
        self,
        charges: ArrayLike = 0.0,
        *,
        applied_field: ArrayLike = 0.0,
        conductivity: ArrayLike = np.inf,
    ) -> Conduction:
        """The voltages under these charges. Keywords as `capacitance`."""
        return self._noted(conduct(self._solver, "elastance", conductivity, applied_field, charges))

    @public()
    def conductivity(
        self, conductivity: ArrayLike, *, applied_field: ArrayLike = (1.0, 0.0)
    ) -> Conduction:
        """The cell's tensor, as the result's `conductivity`, and one field's potential."""
        return self._noted(conduct(self._solver, "conductivity", conductivity, applied_field))

    @public()
    def mobility_operator(self) -> "LinearOperator":
        """Maps fx, fy, torque of each disk in turn to vx, vy, omega. Needs SciPy."""
        return self._operator(lambda rows: self.mobility(rows[:, :2], rows[:, 2])._solved.motions)

    @public()
    def resistance_operator(self) -> "LinearOperator":
        """Maps vx, vy, omega of each disk in turn to fx, fy, torque. Needs SciPy."""
        return self._operator(lambda rows: self.resistance(rows[:, :2], rows[:, 2])._solved.loads)

    @public(Forcing)
    def simulate(
        self,
        until: float,
        every: float,
        *,
        contact_gap: float = 0.0,
        friction: float = 0.0,
        shear_period: float | None = None,
        reverse_at: ArrayLike = (),
        loads: LoadsAt | None = None,
        path: Path | None = None,
        stress_path: Path | None = None,
        contacts_path: Path | None = None,
        bodies_path: Path | None = None,
        resume: bool = False,
        overwrite: bool = False,
        **forcing: Any,
    ) -> Trajectory:
        """Moves the disks from these positions, with a frame at each multiple of `every`.

        Args:
            contact_gap: Surfaces touch when they are this many smaller radii apart.
            friction: Coulomb's coefficient at those contacts.
            shear_period: Multiplies the shear or wall motion by cos(2 pi time / shear_period).
            reverse_at: The times at which the shear changes its sign.
            loads: `loads(time, centers, angles)` returns the forces and the torques.
            path, stress_path, contacts_path, bodies_path: The run's files, kept with a checkpoint.
            resume: Continues the run in `path`. Only the new frames are returned.
            overwrite: Replaces an earlier run in `path`.
            forcing: See `Forcing`. Here `shear` may also be a function of the time.

        Raises:
            CollisionError: Disks came too close, or jammed. Its `trajectory` has the frames so far.
        """
        named = {"path": path, "stress_path": stress_path}
        named |= {"contacts_path": contacts_path, "bodies_path": bodies_path}
        paths = {k: _arguments.path(given, k) for k, given in named.items() if given is not None}
        if path is None and (resume or paths):
            raise _core.InputError(
                "resume, stress_path, contacts_path and bodies_path need a path for the trajectory"
            )
        if loads is not None and ("forces" in forcing or "torques" in forcing):
            raise _core.InputError("give either loads, or forces and torques")
        if optional_number(shear_period, "shear_period") == 0:
            raise _core.InputError("shear_period must be positive, not 0")
        files = filled(_core.RunFiles(), resume=resume, overwrite=overwrite, **paths)
        schedule = filled(
            _core.Schedule(),
            until=until,
            every=every,
            contact_gap=contact_gap,
            friction=friction,
            shear_period=shear_period or 0,
            reverse_at=_arrays.real(reverse_at, "reverse_at").ravel(),
            loads=None if loads is None else checked_loads(_arguments.function(loads, "loads")),
            shear_rate=checked_rate(forcing.pop("shear"))
            if callable(forcing.get("shear"))
            else None,
        )
        problem = Forcing(**forcing).problem(len(self), self._solver.rigid)
        return run(self._solver, problem, schedule, files, self.notes)

    def _noted(self, result: Noted) -> Noted:
        result._changes = self.notes
        result.notes = [*result._changes, *result.notes]
        return result

    def _solve(self, forcing: Forcing) -> Solution | Solutions:
        given = forcing.loadings(len(self))
        each = []
        for loading in given if isinstance(given, list) else [given]:
            solved = self._solver.solve(loading)
            warn_unless_converged(solved.report, stacklevel=4)
            each.append(self._noted(Solution(solved, self._solver, loading)))
        return Solutions(each) if isinstance(given, list) else each[0]

    def _operator(self, apply: Callable[[Array], Array]) -> "LinearOperator":
        from scipy.sparse.linalg import LinearOperator

        def product(vector: Array) -> Array:
            return apply(np.reshape(vector, (-1, 3))).ravel()

        size = 3 * len(self)
        # Both maps are symmetric, by the reciprocal theorem.
        return LinearOperator((size, size), matvec=product, rmatvec=product, dtype=np.float64)
