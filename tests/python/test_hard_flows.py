"""Flows at the places and in the geometries where a series or a branch cut can fail."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import peanut
from conftest import run, table


def flow_in_container(disks, point, *flags):
    Path("disks.csv").write_text("x,y,radius\n" + disks)
    Path("point.csv").write_text("x,y\n" + point)
    drive = ["--container=0,0,1", "--force=0,-1", "--points=point.csv", "--field=flow.csv"]
    motion = table(run("mobility", "disks.csv", *drive, *flags).stdout)
    return motion, table(Path("flow.csv"))[0]


# The values are those of the point sources in tests/oracle, which reach 1e-6 here.
@pytest.mark.parametrize("tolerance", [1e-3, 1e-5, 1e-7])
def test_a_disk_of_over_half_its_container(tolerance):
    disks = "-0.3129,0.0091,0.6185\n-0.7595,-0.5275,0.0747\n"
    motion, flow = flow_in_container(disks, "0.29,0.2", f"--tol={tolerance}")
    allowed = 7e-3 * tolerance + 2e-6
    assert motion["vx"][1] == pytest.approx(0.003848, abs=allowed)
    assert [flow["ux"], flow["uy"]] == pytest.approx([-0.002124, 0.002689], abs=allowed)


def test_a_large_disk_and_two_small_ones_in_a_container():
    disks = "-0.0702,0.3632,0.571\n0.4421,0.7958,0.0892\n0.8917,0.0605,0.1059\n"
    _, flow = flow_in_container(disks, "0.07354,-0.1895")
    assert flow["uy"] == pytest.approx(-3.66e-4, abs=5e-7)


@pytest.mark.parametrize("gap", [1e-2, 1e-3, 1e-4])
@pytest.mark.parametrize("eccentricity", [0, 1e-3, 0.1])
def test_the_drag_in_a_thin_ring_is_right_or_says_that_rounding_ends_it(gap, eccentricity):
    radius, offset = 1 - gap, eccentricity * gap
    strip = 2 * np.arcsinh(np.sqrt((gap**2 - offset**2) / (4 * radius)))
    # 4 pi / (strip - tanh(strip)), by its series.
    drag = 4 * np.pi / (strip**3 / 3 - 2 * strip**5 / 15 + 17 * strip**7 / 315)
    ring = peanut.Suspension([[offset, 0]], radius, container=(0, 0, 1))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", peanut.ToleranceWarning)
        moved = ring.resistance([1, 0])
    assert moved.converged or gap < 1e-2
    assert moved.forces[0, 0] == pytest.approx(drag, rel=max(1e-5, moved.error_estimate))


@pytest.mark.parametrize("tolerance", [1e-2, 1e-5])
def test_a_journal_all_but_at_the_centre_has_its_force(tolerance):
    """Wannier's solution, as test_walls.py has it."""
    journal = peanut.Suspension([[1e-7, 0]], 0.99, tol=tolerance, container=(0, 0, 1))
    spun = journal.resistance(0, 1)
    assert spun.forces[0, 1] == pytest.approx(-1.83819, abs=tolerance * spun.torques[0])


def test_a_small_disk_in_the_thin_ring_of_a_centred_one():
    ring = peanut.Suspension([[0, 0], [0.99, 0]], [0.98, 0.007], tol=1e-4, container=(0, 0, 1))
    pulled, spun = (ring.mobility(forces=[[0, 0], [0, 1]]), ring.mobility(torques=[1, 0]))
    assert max(pulled.iterations, spun.iterations) < 80
    assert pulled.angular_velocities[0] == pytest.approx(spun.velocities[1, 1], rel=1e-3)


def test_the_pressure_is_smooth_on_the_axis_of_a_gap_to_the_upper_wall():
    Path("disk.csv").write_text("x,y\n2,4.9\n")
    Path("points.csv").write_text("x,y\n1.999999999,5.95\n2,5.95\n2.000000001,5.95\n")
    drive = ["--channel=8,0,6", "--pressure-gradient=-1", "--points=points.csv"]
    flow = table(run("mobility", "disk.csv", *drive, "--field=-", "-o", "motion.csv").stdout)
    assert flow["pressure"] == pytest.approx([-2] * 3, abs=1e-5)


@pytest.mark.parametrize("direction", [1, 1j, -1, -1j, 0.6 + 0.8j, -0.28 + 0.96j])
def test_the_pressure_is_smooth_on_the_axis_of_a_gap_to_a_container(direction):
    center = 2.9 * direction
    disk = peanut.Suspension([[center.real, center.imag]], container=(0, 0, 4))
    axis = np.linspace(3.91, 3.99, 9) * direction
    points = axis[:, None] + np.array([-1e-9j, 0, 1e-9j]) * direction
    flow = disk.resistance(container_spin=1).flow_at(np.stack([points.real, points.imag], -1))
    assert np.ptp(flow.pressure, axis=1).max() < 1e-5


def test_a_body_that_turns_with_its_container_carries_no_load():
    Path("dumbbell.csv").write_text("x,y,body\n0.3,0.2,0\n2.4,0.2,0\n")
    drive = ["--rigid=body", "--container=0,0,4", "--container-spin=1", "--check"]
    motion = table(run("mobility", "dumbbell.csv", *drive).stdout)
    assert [*motion["vy"], *motion["omega"]] == pytest.approx([0.3, 2.4, 1, 1], abs=1e-14)
    assert not motion["joint_fx"].any()


@pytest.mark.parametrize("rigid", [None, [0, 0, -1]])
@pytest.mark.parametrize("spin", [0, 0.7])
def test_a_rigid_flow_given_as_a_function_only_carries_the_disks(rigid, spin):
    def flow(points):
        return np.ones_like(points) + spin * points[:, ::-1] * [-1, 1]

    centers = np.array([[0.3, 0.2], [2.30001, 0.2], [1.3, 2.1]])
    solution = peanut.Suspension(centers, rigid=rigid).mobility(flow=flow)
    assert solution.velocities == pytest.approx(flow(centers), abs=1e-13)
    assert solution.flow_at([[9, 9]]).velocity == pytest.approx(flow(np.array([[9, 9]])), abs=1e-13)


@pytest.mark.parametrize("stream", [(0, 0), (1, 0)])
def test_held_disks_that_move_as_one_under_no_net_force_take_the_fluid_along(stream):
    disks = peanut.Suspension([[0.3, 1.2], [2.30001, 1.2], [1.3, 3]])
    moved = disks.resistance([0.3, 0.7], net_force=(0, 0), mean_velocity=stream)
    assert not moved.forces.any()
    assert moved.flow_at_infinity + stream == pytest.approx([0.3, 0.7], abs=1e-15)
    assert moved.flow_at([[9, 9]]).velocity[0] == pytest.approx([0.3, 0.7], abs=1e-15)


def test_a_weak_load_in_a_strong_rigid_flow_keeps_its_digits():
    body = peanut.Suspension([[0.3, 0.2], [2.31, 0.2]], rigid=[0, 0], container=(0, 0, 4))
    forces = np.array([[1e-12, 0], [0, 0]])
    carried = body.mobility(forces=forces, container_spin=1)
    assert carried.forces == pytest.approx(body.mobility(forces=forces).forces, abs=1e-17)


def test_touching_disks_run_with_a_spinning_container():
    disks = peanut.Suspension(
        [[0, 1], [2.05, 1], [0, -1.05]], rigid=[0, 0, -1], container=(0, 0, 5)
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        end = disks.simulate(np.pi / 2, np.pi / 2, container_spin=1, contact_gap=0.05, friction=0.5)
    assert end.centers[-1] == pytest.approx(np.array([[-1, 0], [-1, 2.05], [1.05, 0]]), abs=1e-4)
