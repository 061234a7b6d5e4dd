"""What the results of flow and of conduction share: the report, copies and pickles."""

import copy
import warnings
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

from . import _core, _pickling
from ._arrays import Array
from ._case import running
from ._forcing import Loading
from ._solver import Solver

LOST = "a function that could not be pickled"
Solved = TypeVar("Solved")


class ToleranceWarning(UserWarning):
    """A result does not meet the tolerance that was asked for."""


def report_miss(message: str, stacklevel: int) -> None:
    """Marks the case of a study that is running, or else warns."""
    if running.misses is None:
        warnings.warn(message, ToleranceWarning, stacklevel=stacklevel + 1)
    else:
        running.misses.append(message)


def warn_unless_converged(report: _core.Report, stacklevel: int) -> None:
    if not report.converged:
        message = f"the tolerance was not met; the estimated error is {report.error_estimate:.1e}"
        report_miss(". ".join([message, *report.notes[-1:]]), stacklevel + 1)


class Result(_pickling.Copyable, Generic[Solved]):
    """A pickle holds the results and the inputs, so its field takes one more solve."""

    _changes: Sequence[str] = ()
    """Those of the notes that say how the disks were shrunk or moved."""

    def __init__(
        self, solved: Solved, report: _core.Report, solver: Solver, loading: Loading
    ) -> None:
        self._kept: Solved | None = solved
        self._solver, self._loading = solver, loading
        self.centers: Array = solver.disks[:, :2].copy()
        self.radii: Array = solver.disks[:, 2].copy()
        self.box = solver.box
        self.origin = solver.origin
        self.converged = report.converged
        self.error_estimate = report.error_estimate
        self.iterations = report.iterations
        self.order = report.order
        self.close_pairs = report.close_pairs
        self.unknowns = report.unknowns
        self.seconds = {"setup": report.setup_seconds, "solve": report.solve_seconds}
        self.notes = report.notes

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        return (
            f"<{type(self).__name__} for {len(self.radii)} disks: {state}, estimated error "
            f"{self.error_estimate:.1e}, {self.iterations} iterations>"
        )

    def _warn_of_a_spoilt_field(self, measured: _core.Report) -> None:
        """A solve that missed has warned already."""
        if self.converged:
            warn_unless_converged(measured, stacklevel=4)

    def _results(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def __getstate__(self) -> dict[str, Any]:
        loading = {
            name: LOST if callable(value) and not _pickling.can_be_stored(value) else value
            for name, value in self._loading.items()
        }
        inputs = {"solver": self._solver.state(), "loading": _pickling.stored(loading)}
        changes = {"_changes": self._changes} if self._changes else {}
        return _pickling.stored(self._results() | inputs | changes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        values = _pickling.restored(state)
        self._kept = None
        self._solver = Solver.from_state(values.pop("solver"))
        self._loading = _pickling.restored(values.pop("loading"))
        vars(self).update(values)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Result[Solved]":
        twin = copy.copy(self)
        vars(twin).update(copy.deepcopy(self._results(), memo))
        return twin
