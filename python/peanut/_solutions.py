"""The results of several loads on one suspension."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _notebook, _pickling
from ._arguments import public
from ._arrays import Array
from ._bodies import bodies_of
from ._solution import Flow, Solution


class Solutions:
    """As a `Solution`, with a leading axis that counts the loads. `solutions[k]` is one of them.

    Attributes:
        converged, error_estimate: Whether all met the tolerance, and the worst estimate.
    """

    def __init__(self, each: list[Solution]) -> None:
        def stacked(name: str) -> Array:
            return np.array([getattr(solution, name) for solution in each], dtype=np.float64)

        def if_any(name: str) -> Array | None:
            return None if getattr(first, name) is None else stacked(name)

        first = each[0]
        self._each = each
        self.centers, self.radii, self.box = first.centers, first.radii, first.box
        self.velocities = stacked("velocities")
        self.angular_velocities = stacked("angular_velocities")
        self.forces = stacked("forces")
        self.torques = stacked("torques")
        self.stresslets = stacked("stresslets")
        self.flow_at_infinity = stacked("flow_at_infinity")
        self.mean_pressure_gradient = if_any("mean_pressure_gradient")
        self.wall_stress = if_any("wall_stress")
        self.mean_velocity = if_any("mean_velocity")
        self.container_torque = if_any("container_torque")
        self.bulk_stress = if_any("bulk_stress")
        # Not a number for a load without strain.
        self.effective_viscosity = None if self.box is None else stacked("effective_viscosity")
        self.bodies = bodies_of(if_any("body_rows"))
        self.converged = all(solution.converged for solution in each)
        self.error_estimate = max(solution.error_estimate for solution in each)
        self.notes = list(dict.fromkeys(note for solution in each for note in solution.notes))

    def __len__(self) -> int:
        return len(self._each)

    def __getitem__(self, load: int) -> Solution:
        return self._each[load]

    def __iter__(self) -> Iterator[Solution]:
        return iter(self._each)

    def __repr__(self) -> str:
        state = "converged" if self.converged else "NOT converged"
        return f"<Solutions for {len(self)} loads on {len(self.radii)} disks: {state}>"

    def _repr_html_(self) -> str:
        columns = {
            "largest speed": np.linalg.norm(self.velocities, axis=-1).max(axis=1),
            "largest force": np.linalg.norm(self.forces, axis=-1).max(axis=1),
            "estimated error": np.array([solution.error_estimate for solution in self]),
        }
        return _notebook.table(repr(self), columns, self.notes)

    def __getstate__(self) -> dict[str, Any]:
        return _pickling.stored({"each": self._each})

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(vars(Solutions(_pickling.restored(state)["each"])))

    @public()
    def flow_at(self, points: ArrayLike) -> Flow:
        """The flow of each load at the same points."""
        flows = [solution.flow_at(points) for solution in self]
        return Flow(*(np.array(part) for part in zip(*flows, strict=True)))
