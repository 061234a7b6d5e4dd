"""What drives the disks, declared once for solves and for runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _core
from ._arguments import filled
from ._arrays import Array

Loading: TypeAlias = dict[str, Any]
"""One load, as checked arrays and functions under the keywords' names."""


@_arguments.plain_signature
@dataclass(frozen=True)
class Forcing:
    """The keywords that `Suspension.mobility`, `resistance` and `simulate` share.

    A value for one disk stands for all of them. In a solve, a value with one more axis in front,
    such as forces of shape (k, n, 2) or k shears, gives k loads.

    Attributes:
        forces, torques: Applied to the free disks. Counter-clockwise is positive.
        velocities, angular_velocities: Of the held disks.
        held: True for each disk whose motion is prescribed.
        b1, b2, angle: Squirmers, with slip b1 sin(theta - angle) + b2 sin 2(theta - angle).
        slip: `slip(disk, angles)` gives the (n, 2) surface velocity. It must have no net flux.
        shear: The background flow (shear * y, 0). Above a wall, y counts from it.
        flow_gradient: [[A, B], [C, D]] for the background flow (Ax + By, Cx + Dy).
        mean_velocity: A uniform stream; in a periodic cell or a channel, the mean velocity.
        flow: `flow(points)` gives the (n, 2) velocity of any background Stokes flow.
        net_force: With held disks, the sum of all forces. The flow at infinity is then free.
        wall_speeds: Of a channel's lower and upper wall, along x.
        pressure_gradient: The mean dp/dx along a channel, unless `mean_velocity` sets the flux.
        container_spin: The container's angular velocity.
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
    shear: ArrayLike = 0.0
    flow_gradient: ArrayLike | None = None
    mean_velocity: ArrayLike | None = None
    flow: Callable[[Array], ArrayLike] | None = None
    net_force: ArrayLike | None = None
    wall_speeds: ArrayLike = 0.0
    pressure_gradient: ArrayLike = 0.0
    container_spin: ArrayLike = 0.0

    def loadings(self, count: int) -> Loading | list[Loading]:
        """Checked copies of the keywords; a list if there is a leading axis."""
        shapes: dict[str, tuple[int, ...]] = {
            **dict.fromkeys(("forces", "velocities"), (count, 2)),
            **dict.fromkeys(("torques", "angular_velocities", "b1", "b2", "angle"), (count,)),
            **dict.fromkeys(("mean_velocity", "net_force", "wall_speeds"), (2,)),
            **dict.fromkeys(("shear", "pressure_gradient", "container_spin"), ()),
            "flow_gradient": (2, 2),
        }
        shared: dict[str, Any] = {
            "held": _arrays.shaped(self.held, "held", (count,)),
            "slip": _arguments.function(self.slip, "slip"),
            "flow": _arguments.function(self.flow, "flow"),
        }
        stacked = {}
        for name, shape in shapes.items():
            if getattr(self, name) is None and getattr(Forcing, name) is None:
                continue
            array = _arrays.real(getattr(self, name), name)
            if name == "flow_gradient" and array.shape[-2:] != shape:
                if array.size != 4:
                    raise _core.InputError("flow_gradient must be [[A, B], [C, D]]")
                array = array.reshape(shape)
            is_column = shape == (count,) and array.shape == (count, 1)
            if array.ndim == len(shape) + 1 and array.shape[1:] == shape and not is_column:
                stacked[name] = array
            else:
                shared[name] = _arrays.shaped(array, name, shape)
        lengths = {len(array) for array in stacked.values()}
        if len(lengths) > 1 or 0 in lengths:
            counts = ", ".join(f"{len(array)} in {name}" for name, array in stacked.items())
            raise _core.InputError(f"the leading axes must count the same loads, not {counts}")
        each = [{name: array[k] for name, array in stacked.items()} for k in range(sum(lengths))]
        return [shared | own for own in each] or shared

    def problem(self, count: int, rigid: Sequence[int] = ()) -> _core.Problem:
        loading = self.loadings(count)
        if isinstance(loading, list):
            raise _core.InputError("a run takes one load, with no leading axis")
        return problem_of(loading, rigid)


def problem_of(values: Loading, rigid: Sequence[int]) -> _core.Problem:
    if not np.isin(values["held"], (0, 1)).all():
        raise _core.InputError("held must be True or False for each disk")
    motions = np.column_stack([values["velocities"], values["angular_velocities"]])
    if motions.any() and not values["held"].any():
        raise _core.InputError("velocities are given, but no disk is held")
    squirmers = np.column_stack([values[name] for name in ("b1", "b2", "angle")])
    gradient = np.array(values.get("flow_gradient", np.zeros(4))).ravel()
    gradient[1] += values["shear"]
    background = filled(
        _core.Background(),
        gradient=gradient,
        velocity=values.get("mean_velocity"),
        sets_flux="mean_velocity" in values,
        flow=None if values["flow"] is None else _checked_flow(values["flow"]),
        # An earlier pickle lacks these.
        wall_speeds=values.get("wall_speeds"),
        pressure_gradient=values.get("pressure_gradient", 0),
        container_spin=values.get("container_spin", 0),
    )
    return filled(
        _core.Problem(),
        loads=np.column_stack([values["forces"], values["torques"]]),
        motions=motions,
        held=values["held"].astype(bool).tolist(),
        squirmers=squirmers if squirmers.any() else None,
        slip=None if values["slip"] is None else _checked_slip(values["slip"]),
        background=background,
        net_force=values.get("net_force"),
        bodies=rigid,
    )


def _checked_slip(slip: Callable[[int, Array], ArrayLike]) -> Callable[[int, Array], Array]:
    return lambda disk, angles: _arrays.shaped(slip(disk, angles), "slip", (len(angles), 2))


def _checked_flow(flow: Callable[[Array], ArrayLike]) -> Callable[[Array], Array]:
    return lambda points: _arrays.shaped(flow(points), "flow", points.shape)
