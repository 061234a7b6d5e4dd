"""The sweep's oracle against closed forms, so that it judges by more than its own convergence."""

import sys

import numpy as np
import pytest

from conftest import ROOT

sys.path.insert(0, str(ROOT / "tests" / "oracle"))
import oracle

MU = 2.5


def ask(centers, radius, domain=None, points=((9, 9),), **given):
    """The finer answer for held disks, as complex numbers."""
    count = len(centers)
    zeros, still = [0] * count, [[0, 0]] * count
    case = {"digits": 5, "viscosity": MU, "reference_length": radius, "origin": [0, 0]}
    case |= {"z": centers, "radii": [radius] * count, "points": points, "domain": domain or {}}
    case |= {"held": [True] * count, "body": list(range(-count, 0)), "squirmers": [[0] * 3] * count}
    case |= {"velocity": still, "spin": zeros, "force": still, "torque": zeros}
    case |= {"gradient": [0] * 4, "stream": [0, 0], "wall_speeds": [0, 0]}
    case |= {"pressure_gradient": 0, "container_spin": 0}
    return {name: oracle.vectors(value) for name, value in oracle.answer(case | given)[1].items()}


@pytest.mark.parametrize(("gap", "has_flow"), [(0.1, True), (2e-3, False)])
def test_both_solvers_squeeze_a_pair(gap, has_flow):
    found = ask([[0, 0], [0.3 * (2 + gap), 0]], 0.3, velocity=[[1, 0], [-1, 0]])
    xi = np.arccosh(1 + gap / 2)
    assert ("flow" in found) == has_flow
    assert found["force"][0] == pytest.approx(8 * np.pi * MU / (2 * xi - np.tanh(2 * xi)), rel=1e-7)


def test_a_disk_above_a_wall_follows_jeffrey_and_onishi():
    found = ask([[1, 2.1]], 2, {"wall": 0}, velocity=[[1, 1]])
    xi = np.arccosh(1.05)
    drag = 4 * np.pi * MU * (1 / xi + 1j / (xi - np.tanh(xi)))
    assert found["force"][0] == pytest.approx(drag, rel=1e-8)


def test_a_spinning_container_has_couettes_flow():
    found = ask([[0, 0]], 2, {"container": 6}, [[3, 0]], container_spin=1)
    assert found["container_torque"][0] == pytest.approx(-18 * np.pi * MU, rel=1e-8)
    assert found["flow"][0] == pytest.approx(9j / 8 * (3 - 4 / 3), rel=1e-8)
    assert found["vorticity"][0] == pytest.approx(9 / 4, rel=1e-8)


def test_a_channel_balances_the_drag_of_a_disk():
    found = ask([[0, 2]], 1, {"channel": [40, 4]}, [[5, 1], [45, 1]], mean_velocity=1)
    gradient, drag = found["pressure_gradient"][0], -found["force"][0]
    assert drag == pytest.approx(132.35745 * MU, rel=1e-7)
    assert 40 * found["wall_stress"].sum() + drag == pytest.approx(-160 * gradient, rel=1e-8)
    assert np.diff(found["pressure"])[0] == pytest.approx(40 * gradient, rel=1e-8)


def test_square_arrays_have_their_published_drag_and_conductivity():
    cell, radius = {"box": [1, 1, 0]}, np.sqrt(0.5 / np.pi)
    drag = ask([[0, 0]], radius, cell, [[0.5, 0.5]], velocity=[[1, 0]])["force"][0]
    assert drag == pytest.approx(532.55 * MU, rel=1e-5)
    electrodes = {"share": [0], "held": [False], "voltage": [0], "charge": [0]}
    found = ask([[0, 0]], radius, cell, [[0.5, 0.5]], fields=[[1, 0], [0, 1]], **electrodes)
    assert found["conductivity"] == pytest.approx([3.08019783, 0, 0, 3.08019783], abs=1e-8)
