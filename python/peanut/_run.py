"""Carries out a run, and collects its frames."""

import warnings
from collections.abc import Callable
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
    files: _core.RunFiles,
    notes: list[str],
) -> Trajectory:
    frames: dict[str, list[ArrayLike]] = {}
    boxes: list[Box | None] = []
    contacts: list[Contacts] = []
    misses: list[str] = []
    disks = solver.disks

    def keep(frame: _core.Frame) -> None:
        now, solved = frame.snapshot, frame.solution
        values = _values_of(frame)
        if solver.rigid:
            values["bodies"] = solved.bodies()
            if not boxes:
                values["body_links"] = solved.body_links()
        if not boxes:
            notes.extend(solved.report.notes)
            if frame.widening:
                warnings.warn(frame.widening, stacklevel=5)
        for name, value in values.items():
            frames.setdefault(name, []).append(value)
        boxes.append(now.box)
        contacts.append(_contacts(frame.contacts()))
        if not frame.converged:
            misses.append(f"at the frame of time {now.time:.6g}: {solved.report.notes[-1]}")

    def tell(earlier: _core.RunStatus) -> None:
        if earlier.note:
            notes.append(earlier.note)
            warnings.warn(earlier.note, stacklevel=5)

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
            if files.path:
                start = solver.file(problem=problem)
                _core.record_run(files, start, schedule, solver.options, tell, keep)
            else:
                _core.simulate(disks, problem, schedule, solver.options, keep)
    except _core.CollisionError as error:
        if schedule.contact_gap == 0:
            error.args = (f"{error}. Pass contact_gap=1e-3 to keep surfaces apart",)
        vars(error)["trajectory"] = collected()
        raise
    if misses:
        report_miss(f"some solves did not meet the tolerance, first {misses[0]}", stacklevel=4)
    return collected()


def _values_of(frame: _core.Frame) -> dict[str, ArrayLike]:
    """By the names that a `Trajectory` takes."""
    now, solved, loads = frame.snapshot, frame.solution, frame.contact_loads
    values: dict[str, ArrayLike] = {
        "times": now.time,
        "centers": now.disks[:, :2],
        "angles": now.angles,
        "strains": now.strain,
        "shear_rates": frame.shear_rate,
        "motions": solved.motions,
        "loads": solved.loads,
        "stresslets": solved.stresslets,
        "contact_loads": loads if len(loads) else np.zeros_like(now.disks),
        "contact_stress": tensor(*frame.contact_stress),
        "contact_pressure": frame.contact_pressure,
        "contact_wall_stress": frame.contact_wall_stress,
        "contact_container_torque": frame.contact_container_torque,
    }
    if (bulk := solved.bulk) is not None:
        viscosity = bulk.effective_viscosity
        values["bulk_stress"] = tensor(*bulk.stress)
        values["effective_viscosity"] = np.nan if viscosity is None else viscosity
    if (flow := solved.channel) is not None:
        values |= {"wall_stress": flow.wall_stress, "mean_velocity": flow.mean_velocity}
        values["pressure_gradient"] = flow.pressure_gradient
    if solved.container_torque is not None:
        values["container_torque"] = solved.container_torque
    return values


def _contacts(rows: Array) -> Contacts:
    gaps, normal_forces, friction_forces, slips, stuck = rows[:, 4:].T.copy()
    pairs, normals = rows[:, :2].astype(np.intp), rows[:, 2:4].copy()
    return Contacts(pairs, normals, gaps, normal_forces, friction_forces, slips, stuck != 0)


def checked_loads(loads: LoadsAt) -> Callable[[_core.Snapshot], Array]:
    def rows(now: _core.Snapshot) -> Array:
        disks = now.disks
        given = loads(now.time, disks[:, :2], now.angles)
        try:
            forces, torques = given
        except (TypeError, ValueError):
            raise _arguments.wrong("what loads returns", "(forces, torques)", given) from None
        forces = _arrays.shaped(forces, "forces", (len(disks), 2))
        return np.column_stack([forces, _arrays.shaped(torques, "torques", (len(disks),))])

    return rows


def checked_rate(shear: Callable[[float], object]) -> Callable[[float], float]:
    return lambda time: _arguments.number(shear(time), "what shear returns")
