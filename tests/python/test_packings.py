"""Jammed and power-law packings, against tighter solves and lubrication theory."""

import json
from pathlib import Path

import numpy as np
import pytest

import peanut
from conftest import ROOT, run, table

JAMMED = ROOT / "tests/packings/jammed256.xyz"
GAPS = [1e-3, 1e-4, 1e-5, 1e-6]


def solve(command, path, *flags):
    output = run(command, path, "--box=file", "--report=r.json", *flags)
    return output.stdout, json.loads(Path("r.json").read_text())


def shear_error(path, *flags):
    (text, report), (tight, _) = (
        solve("mobility", path, "--shear=1", *flags, f"--tol={tol}") for tol in (1e-5, 1e-7)
    )
    got, expected = table(text), table(tight)
    groups = [{"vx": 1, "vy": 1, "omega": got["radius"]}, {"sxx": 1, "sxy": 1}]
    errors = [
        max(np.abs((got[k] - expected[k]) * w).max() for k, w in weights.items())
        / max(np.abs(expected[k] * w).max() for k, w in weights.items())
        for weights in groups
    ]
    return max(errors), report["iterations"]


def lubrication_permeability(centers, radii, box):
    """Each disk has one value of the stream function, and the fluxes dissipate the least."""
    lx, ly, tilt = box
    i, j = np.triu_indices(len(radii), 1)
    arms = centers[j] - centers[i]
    arms -= np.round(arms[:, 1:] / ly) * [tilt, ly]
    arms[:, 0] -= np.round(arms[:, 0] / lx) * lx
    gaps = np.hypot(*arms.T) - radii[i] - radii[j]
    i, j, arms, gaps = (values[gaps < 0.2] for values in (i, j, arms, gaps))
    roots = np.sqrt(4.5 * np.pi * np.sqrt(2 / (1 / radii[i] + 1 / radii[j])) / gaps**2.5)[:, None]
    matrix = roots * (np.eye(len(radii))[j] - np.eye(len(radii))[i])
    driven = roots * arms[:, ::-1] * [1, -1]
    fluxes = driven - matrix @ np.linalg.lstsq(matrix, driven, rcond=None)[0]
    return np.linalg.inv(fluxes.T @ fluxes / (lx * ly))


@pytest.mark.parametrize("gap", GAPS)
def test_jammed_shear(gap):
    error, iterations = shear_error(JAMMED, "--shrink-to-gap", gap)
    assert error < 1e-5
    assert iterations <= 50


@pytest.mark.parametrize("gap", GAPS)
def test_jammed_permeability(gap):
    report, tight = (
        solve("permeability", JAMMED, "--shrink-to-gap", gap, f"--tol={tol}")[1]
        for tol in (1e-5, 1e-7)
    )
    got = np.array(report["permeability"])
    assert report["iterations"] <= 100
    assert np.abs(got - tight["permeability"]).max() < 1e-5 * got.max()
    disks = peanut.read(JAMMED)
    limit = lubrication_permeability(
        disks.centers, disks.radii * report["shrink_factor"], disks.box
    )
    assert np.abs(got - limit).max() < 2 * gap * got.max()


def test_power_law_shear():
    assert shear_error(JAMMED.with_name("powerlaw1000.xyz"))[0] < 1e-5


def test_the_command_and_the_package_generate_alike():
    flags = "--count 40 --jammed --gap 1e-4 --radius-range 1,9 --power-law 3 --periodic -o p.xyz"
    run("generate", "packing", *flags.split())
    made = peanut.packing(
        40, min_gap=1e-4, radius_range=(1, 9), power_law=3, jammed=True, periodic=True
    )
    np.testing.assert_array_equal(peanut.read("p.xyz").centers, made.centers)
    assert peanut.Suspension(made.centers, made.radii, box=made.box).permeability()[0, 0] > 0
