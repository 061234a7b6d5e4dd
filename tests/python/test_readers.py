"""Files in other tools' layouts give their right results, or are refused with the way out."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import peanut
from conftest import ROOT, run, table


@pytest.fixture(autouse=True)
def _samples(_own_folder):
    shutil.copytree(ROOT / "tests" / "files", ".", dirs_exist_ok=True)


def solve(line):
    return table(run(*line.split()).stdout)


def report(line):
    run(*line.split(), "--report=report.json")
    return json.loads(Path("report.json").read_text())


@pytest.mark.parametrize(
    ("given", "twin"),
    [
        ("imagej-area.csv", "four.csv"),
        ("units-in-names.csv", "four.csv"),
        ("trackmate.csv", "four.csv"),
        ("regionprops.csv", "four.csv"),
        ("liggghts.dump", "four.csv"),
        ("row-names.txt", "four.csv"),
        ("lammps.data", "clean.csv"),
        ("clean.csv.gz", "clean.csv"),
        ("flat.xyz --type-radius 1=1,2=1.5", "clean.csv"),
        ("xz-plane.dat", "clean.csv"),
        ("units-row.csv", "clean.csv"),
        ("lammps.data --box file", "clean.csv --box 10,10,-3"),
        ("own-tilt.csv --box 6,6", "own-tilt.csv --box 6,6,-1.5"),
    ],
)
def test_a_file_solves_as_its_plain_twin(given, twin):
    got, expected = (solve(f"mobility {name} --shear 1") for name in (given, twin))
    for column in ("x", "y", "radius", "vx", "vy", "omega", "sxy"):
        assert_allclose(got[column], expected[column], 0, 1e-6 * np.abs(expected[column]).max())


@pytest.mark.parametrize(
    ("line", "column", "values", "rows"),
    [
        ("mobility frames-by-track.csv --frame 0 --shear 1", "vx", [16.045561], 3),
        ("mobility frames-trackpy.csv --frame 0 --shear 1", "vx", [16.045561], 3),
        (
            "mobility frames-in-blocks.dat --columns id,r,x,y --frame 0 --shear 1",
            "vx",
            [16.08428],
            3,
        ),
        ("mobility frames-flat.xyz --columns type,x,y --frame 0", "x", [12], 3),
        ("mobility no-species.xyz --columns x,y,z,r --shear 1", "vx", [4.369646], 4),
        ("mobility imagej-summary.csv --shear 1", "x", [10, 56, 40, 90], 4),
        ("mobility imagej-area.csv --radius 0.5", "radius", [0.5], 4),
        ("mobility count-and-box.txt", "x", [3], 4),
        ("mobility line-break.csv", "x", [0, 3], 2),
        ("mobility ovito.dump", "torque", [7, 5], 2),
        ("resistance ovito.dump", "omega", [2, -1], 2),
        ("mobility hoomd.gsd --frame 0", "x", [-2.5, -0.4, 0.5], 3),
        ("mobility hoomd.gsd --frame 1", "y", [-4, -3.7, 1.25], 3),
        ("mobility hoomd.gsd --frame 1", "radius", [1, 1, 1.5], 3),
    ],
)
def test_a_column_has_its_values(line, column, values, rows):
    result = solve(line)
    assert len(result) == rows
    assert_allclose(result[column][: len(values)], values, 1e-6)


def test_spins_and_velocities_in_a_cell():
    assert_allclose(
        solve("resistance spin-vector.xyz --box file")["torque"], [28.65, -14.13], 0, 0.005
    )
    for name in ("sheared-wrapped.dump", "sheared-unwrapped.dump"):
        forces = solve(f"resistance {name} --frame -1 --box file --shear 1")["fx"]
        assert_allclose(forces, [0.718, -2.551], 0, 0.0005)
    with pytest.warns(UserWarning, match="vx is moved"):
        assert_allclose(peanut.read(name, frame=-1, shear=1).columns["vx"], [5, 9.9])


@pytest.mark.parametrize(
    ("given", "viscosity"),
    [("xz-slab.dump --box file", 1.1862421), ("own-tilt.csv --box 6,6", 5.4599472)],
)
def test_the_cell_gives_its_viscosity(given, viscosity):
    found = report(f"mobility {given} --shear 1")["effective_viscosity"]
    assert found == pytest.approx(viscosity, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "cell"),
    [("pbc-numbers.xyz", [10, 10, 3]), ("hoomd.gsd", [10, 10, -3]), ("lammps.data", [10, 10, -3])],
)
def test_the_cell_is_read(name, cell):
    assert_allclose(peanut.read(name, frame=0).box, cell, 1e-7)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("mobility frames-by-track.csv", "--frame"),
        ("mobility frames-trackpy.csv", '"frame" changes on line 5'),
        ("mobility no-species.xyz", "--columns"),
        ("resistance momenta.xyz --shear 1", "no masses"),
        ("mobility turned-cell.dump --box file", "first edge is not along x"),
        ("mobility channel.dump --box file", "only x is periodic"),
        ("resistance push.csv", "passes over the loads"),
    ],
)
def test_a_file_is_refused_with_the_cause(line, words):
    assert words in run(*line.split(), status=2).stderr


def test_columns_passed_over_never_give_silent_zeros_or_radii():
    text = "x,y,c_push[1],size\n0,0,1,7\n30,0,2,7\n"
    assert '"c_push[1]"' in run("mobility", "-", input=text, status=2).stderr
    notes = run("mobility", "-", "--torque=1", "-q", input=text).stderr
    assert "no column gives the radius, so it is 1" in notes


def test_lammps_shear_is_zero_at_its_corner():
    line = ["resistance", "origin.dump", "--frame", "0", "--box", "file", "--shear", "1"]
    assert "--mean-velocity 5,0" in run(*line).stderr
    matched = run(*line, "--mean-velocity=5,0")
    assert "LAMMPS" not in matched.stderr
    assert abs(table(matched.stdout)["fx"][0]) < 1e-6


def test_a_run_goes_on_from_a_frame_with_contacts():
    flags = [
        "--box",
        "file",
        "--shear",
        "1",
        "--contact-gap",
        "0.2",
        "--every",
        "0.25",
        "--tol",
        "1e-6",
    ]
    run("simulate", "cell4.xyz", *flags, "--until=1", "-o", "whole.csv")
    run("simulate", "whole.csv", "--frame=3", *flags, "--until=0.25", "-o", "rest.csv")
    whole, rest = table(Path("whole.csv")), table(Path("rest.csv"))
    assert np.abs(whole["contact_fx"][12:16]).max() > 1, "no contact acts"
    for column in ("x", "y", "angle", "vx", "fx", "tilt"):
        scale = np.abs(whole[column]).max()
        assert_allclose(rest[column][-4:], whole[column][-4:], 0, 1e-4 * scale)


def test_shrinking_is_advised_only_for_small_overlaps():
    soft = "x,y\n0,0\n1.5,0\n"
    advice = run("mobility", "-", input=soft, status=2).stderr
    assert "--separate-to-gap" in advice
    assert "--shrink-to-gap" not in advice
    said = run("mobility", "-", "--box=5,4", "--shrink-to-gap=1e-6", "-q", input=soft).stderr
    assert "from 0.3142 to 0.1767" in said
    Path("soft.csv").write_text(soft)
    assert report("mobility soft.csv --separate-to-gap 0.1")["mean_move"] == pytest.approx(
        0.3, 1e-3
    )
    moved = peanut.Suspension([[0, 0], [1.5, 0]], separate_to_gap=0.1)
    assert_allclose([*moved.centers[:, 0], moved.largest_move], [-0.3, 1.8, 0.3], 1e-3)


def test_inspect_says_what_was_understood():
    facts = report("inspect xz-slab.dump --box file")
    assert (facts["format"], facts["plane"], facts["disks"]) == ("LAMMPS dump", "xz", 3)
    assert (facts["cell"], facts["radii"], facts["stops"]) == ([12, 12, 0], [1, 1.4], [])
    assert facts["area_fraction"] == pytest.approx(3.96 * np.pi / 144)
    assert facts["narrowest_gap"] == pytest.approx(np.hypot(4.1, 0.5) - 2.4)
    assert peanut.inspect("xz-slab.dump")["narrowest_pair"] == facts["narrowest_pair"] == [10, 11]
    said = run("inspect", "frames-trackpy.csv", "--radius=9").stdout
    assert "several frames" in said
    assert "lines 2 and 3 overlap" in said
