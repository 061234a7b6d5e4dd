"""The frames that a run leaves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _notebook
from ._arrays import Array, Box, Point, Walls
from ._bodies import Bodies, bodies_of
from ._stage import Stage

if TYPE_CHECKING:
    from matplotlib.animation import FuncAnimation


@dataclass(frozen=True, eq=False)
class Contacts:
    """The pairs that carry a force in one frame.

    Attributes:
        pairs: Shape (k, 2): the two disks, the lower first. A wall comes second, as -1, or as -2
            if it is a channel's upper one.
        normals: From the first to the second. The tangent is the normal turned left.
        normal_forces, friction_forces: On the second disk, at the middle of the gap.
        slips: The second disk's velocity along the tangent, less the first's, at that point.
    """

    pairs: NDArray[np.intp]
    normals: Array
    gaps: Array
    normal_forces: Array
    friction_forces: Array
    slips: Array
    stuck: NDArray[np.bool_]

    def __len__(self) -> int:
        return len(self.gaps)


class Trajectory:
    """The frames of a run. The first axis of each array counts frames, and the second disks.

    Attributes:
        times, radii: Of the frames, and of the disks.
        centers, angles: Never wrapped into a periodic cell.
        velocities, angular_velocities, forces, torques, stresslets: As in a `Solution`.
        contact_forces, contact_torques: The contacts' part of those loads.
        contacts: The `Contacts` of each frame.
        shear_rates, strains: One per frame.
        boxes, origin: The periodic cell at each frame, or None; and its corner.
        bulk_stress: Shape (frames, 2, 2) in a periodic cell; else empty.
        contact_stress, contact_pressure: The contacts' part; without a cell, times the area.
        effective_viscosity: One per frame in a sheared cell, NaN while it rests; else empty.
        wall_stress, mean_velocity, pressure_gradient: One per frame in a channel; else empty.
        container_torque: One per frame in a container; else empty.
        contact_wall_stress, contact_container_torque: What contacts add to the fluid's.
        bodies: The `Bodies`, if any are rigid; else None.
        converged: Whether every solve met the tolerance.
        notes: On the disks and the first frame, such as gaps that were widened.
    """

    # An earlier pickle lacks these.
    _walls: Walls = (None, None, None)
    _joints: Array = np.empty((0, 5))
    bodies: Bodies | None = None
    notes: Sequence[str] = ()

    def __init__(
        self,
        radii: Array,
        frames: dict[str, list[ArrayLike]],
        boxes: list[Box | None],
        converged: bool,
        origin: Point = (0.0, 0.0),
        contacts: Sequence[Contacts] = (),
        walls: Walls = (None, None, None),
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
        self.forces: Array = stacked("loads", count, 3)[..., :2]
        self.torques: Array = stacked("loads", count, 3)[..., 2]
        self.contact_forces: Array = stacked("contact_loads", count, 3)[..., :2]
        self.contact_torques: Array = stacked("contact_loads", count, 3)[..., 2]
        self.contacts = list(contacts)
        self.shear_rates = stacked("shear_rates")
        self.strains = stacked("strains")
        self.contact_stress = stacked("contact_stress", 2, 2)
        self.contact_pressure = stacked("contact_pressure")
        self.stresslets = stacked("stresslets", count, 2)
        self.bulk_stress = stacked("bulk_stress", 2, 2)
        self.effective_viscosity = stacked("effective_viscosity")
        self.wall_stress = stacked("wall_stress", 2)
        self.mean_velocity = stacked("mean_velocity")
        self.pressure_gradient = stacked("pressure_gradient")
        self.container_torque = stacked("container_torque")
        self.contact_wall_stress = stacked("contact_wall_stress", 2)
        self.contact_container_torque = stacked("contact_container_torque")
        self.bodies = bodies_of(np.array(frames.get("bodies", [])))
        self._joints = stacked("body_links", 5)
        self._walls = walls
        self.boxes = boxes
        self.origin = origin
        self.converged = converged

    @property
    def fluid_stress(self) -> Array:
        """The bulk stress less the contacts' part."""
        return self.bulk_stress - self.contact_stress[: len(self.bulk_stress)]

    @property
    def normal_stress_difference(self) -> Array:
        """The bulk stress xx less yy."""
        return self.bulk_stress[:, 0, 0] - self.bulk_stress[:, 1, 1]

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"<Trajectory of {len(self.radii)} disks in {len(self)} frames>"

    def _repr_html_(self) -> str:
        speeds = np.linalg.norm(self.velocities, axis=-1).max(axis=1)
        columns = {"time": self.times, "largest speed": speeds}
        if len(self.effective_viscosity) > 0:
            columns["effective viscosity"] = self.effective_viscosity
        misses = [] if self.converged else ["Some solves did not meet the tolerance."]
        return _notebook.table(repr(self), columns, [*self.notes, *misses])

    @_arguments.public()
    def animate(self, interval: float = 80) -> "FuncAnimation":
        """A Matplotlib animation with `interval` ms per frame.

        It plays in a notebook, and `.save("run.gif")` keeps it.
        """
        from ._plotting import animate

        stages = [Stage(box, self.origin, self._walls) for box in self.boxes]
        return animate(self, stages, self._joints, _arguments.number(interval, "interval"))
