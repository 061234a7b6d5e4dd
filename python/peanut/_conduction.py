"""The result of a solve for conduction."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from numpy.typing import ArrayLike

from . import _arguments, _arrays, _core, _notebook
from ._arguments import Path, public
from ._arrays import Array
from ._forcing import Loading
from ._result import Result, warn_unless_converged
from ._solver import Solver

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PotentialField(NamedTuple):
    """The potential at points, and minus its gradient."""

    potential: Array
    field: Array


class Conduction(Result[_core.Conduction]):
    """Voltages, charges and the potential, with one row per disk in input order.

    Attributes:
        centers, radii, box, origin: As given.
        voltages, charges: A voltage is the potential at the disk's centre.
        constant_potential: What a prescribed net charge adds everywhere.
        conductivity: From `Suspension.conductivity`, the 2 by 2 tensor; else None.
        formation_factor, tortuosity: With that, if all disks insulate; else None.
        converged, error_estimate, iterations, order, seconds, notes: As in a `Solution`.
    """

    def __init__(self, solved: _core.Conduction, solver: Solver, loading: Loading) -> None:
        super().__init__(solved, solved.report, solver, loading)
        self.voltages, self.charges = solved.voltages, solved.charges
        self.constant_potential = solved.constant_potential
        found = solved.conductivity
        self.formation_factor = None if found is None else found.formation_factor
        self.tortuosity = None if found is None else found.tortuosity
        self.conductivity = None if found is None else found.tensor()

    def _repr_html_(self) -> str:
        columns = {"x": self.centers[:, 0], "y": self.centers[:, 1], "radius": self.radii}
        columns |= {"voltage": self.voltages, "charge": self.charges}
        tensor = (
            [] if self.conductivity is None else [f"Conductivity: {self.conductivity.tolist()}"]
        )
        return _notebook.table(repr(self), columns, self.notes + tensor)

    @property
    def _solved(self) -> _core.Conduction:
        if self._kept is None:
            self._kept = _solve(self._solver, self._loading)
        return self._kept

    @public()
    def field_at(self, points: ArrayLike) -> PotentialField:
        """At points of shape (..., 2), inside the disks too, without solving again."""
        array = _arrays.points(points, "points")
        found = self._solved.field_at(array.reshape(-1, 2))
        self._warn_of_a_spoilt_field(found.report)
        return PotentialField(
            found.potential.reshape(array.shape[:-1]), found.field.reshape(array.shape)
        )

    def boundary_residuals(self) -> Array:
        """The largest jump of the potential across each surface, over the largest voltage."""
        return self._solved.boundary_residuals()

    @public()
    def save(self, path: Path, ids: Sequence[object] | None = None) -> None:
        """Writes a row per disk, in the formats of `Solution.save`."""
        file = self._solver.file(ids, conductivities=self._loading["conductivity"])
        _core.write_conduction(_arguments.path(path), file, self._solved)

    @public()
    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the potential, its equipotentials and the disks. Needs Matplotlib."""
        from ._plotting import plot_potential

        return plot_potential(
            self._solver.disks,
            self._solver.stage,
            lambda points: self.field_at(points).potential,
            ax,
        )


def _solve(solver: Solver, loading: Loading) -> _core.Conduction:
    with _notebook.long_work():
        composite, field = solver.composite(loading["conductivity"]), loading["applied_field"]
        if loading["kind"] == "capacitance":
            return composite.capacitance(loading["given"], field, loading["net_charge"])
        if loading["kind"] == "elastance":
            return composite.elastance(loading["given"], field)
        return composite.conductivity(field)


def conduct(
    solver: Solver,
    kind: str,
    conductivity: ArrayLike,
    applied_field: ArrayLike,
    given: ArrayLike = 0.0,
    net_charge: float | None = None,
) -> Conduction:
    if solver.rigid:
        raise _core.InputError("conduction cannot be used with rigid bodies")
    each = (len(solver.disks),)
    loading = {
        "kind": kind,
        "conductivity": _arrays.shaped(conductivity, "conductivity", each),
        "given": _arrays.shaped(given, "voltages" if kind == "capacitance" else "charges", each),
        "applied_field": _arrays.point(applied_field, "applied_field"),
        "net_charge": _arguments.optional_number(net_charge, "net_charge"),
    }
    solved = _solve(solver, loading)
    warn_unless_converged(solved.report, stacklevel=4)
    return Conduction(solved, solver, loading)
