"""What drives the disks, declared once for solves and for runs."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arrays import Array


@dataclass(frozen=True)
class Forcing:
    """The keywords that `Suspension.mobility`, `resistance` and `simulate` share.

    A value for one disk stands for all of them.

    Attributes:
        forces, torques: Applied to the free disks. Counter-clockwise is positive.
        velocities, angular_velocities: Of the held disks.
        held: True for each disk whose motion is prescribed.
        b1, b2, angle: Squirmers, with slip b1 sin(theta - angle) + b2 sin 2(theta - angle).
        slip: `slip(disk, angles)` gives the (n, 2) surface velocity. It must have no net flux.
        shear: The background flow (shear * y, 0).
        flow_gradient: [[A, B], [C, D]] for the background flow (Ax + By, Cx + Dy).
        mean_velocity: A uniform stream; in a periodic cell, the mean velocity.
        flow: `flow(points)` gives the (n, 2) velocity of any background Stokes flow.
        net_force: With held disks, the sum of all forces. The flow at infinity is then free.
    """

    forces: ArrayLike = 0.0
    torques: ArrayLike = 0.0
    velocities: ArrayLike = 0.0
    angular_velocities: ArrayLike = 0.0
    held: ArrayLike = False
    b1: ArrayLike = 0.0
    b2: ArrayLike = 0.0
    angle: ArrayLike = 0.0
    slip: Callable[[int, Array], ArrayLike] | None = None
    shear: float = 0.0
    flow_gradient: ArrayLike | None = None
    mean_velocity: ArrayLike = 0.0
    flow: Callable[[Array], ArrayLike] | None = None
    net_force: ArrayLike | None = None

    def problem(self, count: int) -> _core.Problem:
        held = _arrays.shaped(self.held, "held", (count,))
        if not np.isin(held, (0, 1)).all():
            raise _core.InputError("held must be True or False for each disk")
        motions = _arrays.with_third(
            self.velocities, self.angular_velocities, ("velocities", "angular_velocities"), count
        )
        if motions.any() and not held.any():
            raise _core.InputError("velocities are given, but no disk is held")
        squirmers = np.column_stack(
            [_arrays.shaped(getattr(self, name), name, (count,)) for name in ("b1", "b2", "angle")]
        )
        return _core.make_problem(
            _arrays.with_third(self.forces, self.torques, ("forces", "torques"), count),
            motions,
            held.astype(bool).tolist(),
            squirmers if squirmers.any() else np.empty(0),
            self._gradient(),
            _arrays.shaped(self.mean_velocity, "mean_velocity", (2,)).tolist(),
            None
            if self.net_force is None
            else _arrays.shaped(self.net_force, "net_force", (2,)).tolist(),
            None if self.slip is None else _checked_slip(self.slip),
            None if self.flow is None else _checked_flow(self.flow),
        )

    def _gradient(self) -> Array:
        gradient = np.zeros(4)
        if self.flow_gradient is not None:
            gradient = _arrays.real(self.flow_gradient, "flow_gradient").ravel()
        if gradient.size != 4:
            raise _core.InputError("flow_gradient must be [[A, B], [C, D]]")
        gradient[1] += self.shear
        return gradient


def _checked_slip(slip: Callable[[int, Array], ArrayLike]) -> Callable[[int, Array], Array]:
    return lambda disk, angles: _arrays.shaped(slip(disk, angles), "slip", (len(angles), 2))


def _checked_flow(flow: Callable[[Array], ArrayLike]) -> Callable[[Array], Array]:
    return lambda points: _arrays.shaped(flow(points), "flow", points.shape)
