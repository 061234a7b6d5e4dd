"""Carries out a run, and collects its frames."""

import warnings
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments, _arrays, _core, _notebook
from ._arrays import Array, Box
from ._result import report_miss
from ._solution import tensor
from ._solver import Solver
from ._trajectory import Contacts, Trajectory

LoadsAt: TypeAlias = Callable[[float, Array, Array], tuple[ArrayLike, ArrayLike]]


def run(
    solver: Solver,
    problem: _core.Problem,
    schedule: _core.Schedule,
    files: tuple[list[bytes], bool, bool],
    has_contacts: bool,
    notes: list[str],
) -> Trajectory:
    frames: dict[str, list[ArrayLike]] = {}
    boxes: list[Box | None] = []
    contacts: list[Contacts] = []
    misses: list[str] = []
    disks = solver.disks

    def keep(
        now: dict[str, Array],
        touching: dict[str, Array],
        box: Sequence[float] | None,
        solved: _core.Solution,
        converged: bool,
        widening: str,
    ) -> None:
        values: dict[str, ArrayLike] = {"centers": now.pop("disks")[:, :2], **now}
        values |= {"motions": solved.motions(), "stresslets": solved.stresslets()}
        values |= {"loads": solved.loads(), "contact_stress": tensor(*now["contact_stress"])}
        if not has_contacts:
            values["contact_loads"] = np.zeros_like(disks)
        if (bulk := solved.bulk()) is not None:
            values["bulk_stress"] = tensor(bulk[2], bulk[3])
            values["effective_viscosity"] = np.nan if bulk[4] is None else bulk[4]
        if (flow := solved.channel()) is not None:
            values |= dict(
                zip(("wall_stress", "mean_velocity", "pressure_gradient"), flow, strict=True)
            )
        if solver.rigid:
            values["bodies"] = solved.bodies()
            if not boxes:
                values["body_links"] = solved.body_links()
        if solved.container_torque is not None:
            values["container_torque"] = solved.container_torque
        if not boxes:
            notes.extend(solved.report.notes)
            if widening:
                warnings.warn(widening, stacklevel=5)
        for name, value in values.items():
            frames.setdefault(name, []).append(value)
        boxes.append(_arrays.box(box))
        contacts.append(_contacts(touching))
        if not converged:
            misses.append(f"at the frame of time {now['times']:.6g}: {solved.report.notes[-1]}")

    def tell(note: str) -> None:
        notes.append(note)
        warnings.warn(note, stacklevel=5)

    def collected() -> Trajectory:
        if np.isnan(np.array(frames.get("effective_viscosity", []))).all():
            frames.pop("effective_viscosity", None)
        trajectory = Trajectory(
            disks[:, 2].copy(), frames, boxes, not misses, solver.origin, contacts, solver.walls
        )
        trajectory.notes = notes
        return trajectory

    try:
        with _notebook.long_work():
            _core.simulate(
                disks, problem, solver.options, schedule, *files, solver.origin, keep, tell
            )
    except _core.CollisionError as error:
        if not has_contacts:
            error.args = (f"{error}. Pass contact_gap=1e-3 to keep surfaces apart",)
        vars(error)["trajectory"] = collected()
        raise
    if misses:
        report_miss(f"some solves did not meet the tolerance, first {misses[0]}", stacklevel=4)
    return collected()


def _contacts(columns: dict[str, Array]) -> Contacts:
    return Contacts(
        columns["pairs"].astype(np.intp),
        np.column_stack([columns["nx"], columns["ny"]]),
        columns["gap"],
        columns["normal_force"],
        columns["friction_force"],
        columns["slip"],
        columns["stuck"] != 0,
    )


def checked_loads(loads: LoadsAt) -> Callable[[float, Array, Array], Array]:
    def rows(time: float, disks: Array, angles: Array) -> Array:
        given = loads(time, disks[:, :2], angles)
        try:
            forces, torques = given
        except (TypeError, ValueError):
            raise _arguments.wrong("what loads returns", "(forces, torques)", given) from None
        return _arrays.with_third(forces, torques, ("forces", "torques"), len(disks))

    return rows


def checked_rate(shear: Callable[[float], object]) -> Callable[[float], float]:
    return lambda time: _arguments.number(shear(time), "what shear returns")
