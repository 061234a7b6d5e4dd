import os
import signal
import threading
from pathlib import Path

import numpy as np
import pytest

import peanut
from conftest import run, table

CENTERS = [[0, 0], [3, 0], [1, 3]]


def test_any_array_goes_in():
    expected = (
        peanut.Suspension(CENTERS).mobility(forces=[[1, 2]] * 3, torques=[1, 1, 1]).velocities
    )
    strided = np.repeat(np.array(CENTERS), 2, axis=1)[:, ::2]
    for centers in (strided, np.asfortranarray(CENTERS, np.float32), np.array(CENTERS, ">i2")):
        solution = peanut.Suspension(centers, radii=np.int8(1)).mobility(forces=(1, 2), torques=1)
        np.testing.assert_array_equal(solution.velocities, expected)
    assert "converged" in repr(solution)


def test_the_package_and_the_command_agree():
    disks = peanut.packing(20, 0.5, seed=3, radii=(1, 1.4), periodic=True)
    disks.save("cell.xyz")
    read = peanut.read("cell.xyz")
    solution = peanut.Suspension(read.centers, read.radii, 2.0, box=read.box).mobility(shear=1)
    solution.save("package.csv")
    printed = run("mobility", "cell.xyz", "--box=file", "--shear=1", "--viscosity=2").stdout
    assert Path("package.csv").read_text() == printed
    np.testing.assert_array_equal(solution.stresslets[:, 1], table(printed)["sxy"])
    assert solution.effective_viscosity > 1 + 2 * 0.5


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: peanut.Suspension([[0, 0], [1, 0]]), "disks 0 and 1 overlap"),
        (lambda: peanut.Suspension([[0, 0, 0]]), "centers"),
        (lambda: peanut.Suspension(np.empty((0, 2))), "no disks"),
        (lambda: peanut.Suspension(CENTERS, radii=[1, 1]), "radii"),
        (lambda: peanut.Suspension(CENTERS, method="fast"), "one of"),
        (lambda: peanut.Suspension(CENTERS).mobility(forces=[1, 2, 3]), "forces"),
        (lambda: peanut.Suspension(CENTERS).mobility(torques=1j), "real"),
        (lambda: peanut.Suspension(CENTERS).mobility(torques=np.nan), "not finite"),
        (lambda: peanut.Suspension(CENTERS).mobility(velocities=1), "no disk is held"),
        (lambda: peanut.Suspension(CENTERS).mobility().flow_at([np.inf, 0]), "point 0"),
        (lambda: peanut.Suspension(CENTERS).permeability(), "periodic"),
    ],
)
def test_errors_are_value_errors(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_an_unmet_tolerance_warns():
    low = peanut.Suspension(
        peanut.hexagon(7).centers, tol=1e-9, expert=peanut.Expert(coarse_sources=24)
    )
    with pytest.warns(peanut.ToleranceWarning):
        assert not low.mobility(torques=1).converged


def test_operators_are_inverse():
    suspension = peanut.Suspension(CENTERS, radii=[1, 0.8, 1.2], viscosity=3, tol=1e-8)
    product = suspension.mobility_operator() @ (suspension.resistance_operator() @ np.eye(9))
    np.testing.assert_allclose(product, np.eye(9), atol=1e-6)


def test_functions_drive_the_flow_and_may_raise():
    suspension = peanut.Suspension(CENTERS, tol=1e-8)
    given = suspension.mobility(flow=lambda points: points[:, ::-1] * [2, 0])
    np.testing.assert_allclose(given.velocities, suspension.mobility(shear=2).velocities, atol=1e-7)
    with pytest.raises(ZeroDivisionError):
        suspension.mobility(slip=lambda disk, angles: 1 / 0)


def test_ctrl_c_stops_a_solve_while_other_threads_run():
    started = threading.Event()
    stages = []

    def interrupt():
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    def progress(stage, fraction):
        stages.append(fraction if stage == "solve" else 0)
        started.set()

    suspension = peanut.Suspension(peanut.packing(3000, 0.65).centers, tol=1e-8, progress=progress)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        suspension.mobility(torques=1)
    assert max(stages) < 0.5


def test_a_run_takes_loads_of_time_and_animates():
    def loads(time, centers, angles):
        return 0, 4 * np.pi * time

    trajectory = peanut.Suspension([[0, 0]]).simulate(2, 1, loads=loads, path="run.xyz")
    np.testing.assert_allclose(trajectory.angles[:, 0], [0, 0.5, 2], atol=1e-9)
    trajectory.animate().save("run.gif", writer="pillow")
    assert Path("run.gif").read_bytes().startswith(b"GIF")
    assert peanut.read("run.xyz", frame=-1).columns["angle"] == pytest.approx([2])


def test_a_collision_keeps_its_frames():
    pair = peanut.Suspension([[0, 0], [2.1, 0]], tol=1e-3)
    with pytest.raises(peanut.CollisionError, match="contact_gap") as caught:
        pair.simulate(1e4, 100, forces=[[1e4, 0], [-1e4, 0]])
    assert len(caught.value.trajectory) >= 1
