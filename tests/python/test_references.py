"""True errors of the command against the independent solver."""

import json
from pathlib import Path

import numpy as np
import pytest

from conftest import REFERENCE, run, table

CASES = json.loads((REFERENCE / "cases.json").read_text())


def sweeps():
    for name, case in CASES.items():
        for tolerance in (1e-3, 1e-5, 1e-7, 1e-9, 1e-10):
            if name != "cluster6-field" and case["uncertainty"] < tolerance:
                yield name, tolerance


@pytest.mark.parametrize(("name", "tolerance"), list(sweeps()))
def test_error_is_within_the_tolerance(name, tolerance):
    case = CASES[name]
    flags = ["--tol", tolerance, *case["flags"], "--report=report.json"]
    output = run(case["command"], REFERENCE / f"{name}.csv", *flags)
    report = json.loads(Path("report.json").read_text())
    for key, value in case.get("report", {}).items():
        assert np.abs(np.subtract(report[key], value)).max() <= tolerance * np.abs(value).max()
    if case["command"] == "conductivity":
        assert list(table(output.stdout)[0]) == report["conductivity"]
        return
    got, expected = table(output.stdout), table(REFERENCE / f"{name}.expected.csv")
    radius = got["radius"]
    groups = [{"vx": 1, "vy": 1, "omega": radius}, {"fx": 1, "fy": 1, "torque": 1 / radius}]
    groups += [{"sxx": 1, "sxy": 1}, {"voltage": 1}, {"charge": 1}]
    groups = [g for g in groups if set(g) <= set(expected.dtype.names)]
    assert groups
    for weights in groups:
        error = max(np.abs((got[k] - expected[k]) * w).max() for k, w in weights.items())
        assert error <= tolerance * max(np.abs(expected[k] * w).max() for k, w in weights.items())


def test_flow_field():
    points = REFERENCE / "cluster6-field.points.csv"
    run(
        "mobility",
        REFERENCE / "cluster6-field.csv",
        "--tol=1e-8",
        "--points",
        points,
        "--field=f.csv",
    )
    got, expected = table(Path("f.csv")), table(REFERENCE / "cluster6-field.expected.csv")
    miss = np.hypot(got["ux"] - expected["ux"], got["uy"] - expected["uy"])
    assert miss.max() < 1e-7 * np.hypot(expected["ux"], expected["uy"]).max()
    pressure = expected["pressure"]
    assert np.abs(got["pressure"] - pressure).max() < 1e-5 * np.abs(pressure).max()


@pytest.mark.parametrize(
    ("name", "flags"),
    [("passing", "--shear 1 --until 12 --every 3"), ("driven", "--until 8 --every 2")],
)
def test_trajectory(name, flags):
    run(
        "simulate",
        REFERENCE / f"{name}-trajectory.csv",
        *flags.split(),
        "--tol=1e-8",
        "-o",
        "t.csv",
    )
    got, expected = table(Path("t.csv")), table(REFERENCE / f"{name}-trajectory.expected.csv")
    for column in expected.dtype.names:
        np.testing.assert_allclose(got[column], expected[column], rtol=0, atol=1e-5)
