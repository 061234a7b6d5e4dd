import json
import os
import resource
import subprocess
import warnings
from pathlib import Path
from xml.etree import ElementTree

import ase.io
import matplotlib.image
import numpy as np
import pytest

import peanut
from conftest import PROGRAM, run, table

PAIR = "x,y,fx,id\n0,0,1,7\n2.1,0,-1,3\n"


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("x,y\n0,0\n9,0\n\n1.9,0\n", "", "lines 2 and 5 overlap by 0.1"),
        ("x,y\n0,0\n2,0\n", "", "--shrink-to-gap"),
        ("x,y\n0,0\n0,0\n", "--shrink-to-gap 0.1", "lines 2 and 3 have the same centre"),
        ("x,y,r\n0,0,-1\n", "", "line 2: the radius is -1"),
        ("x,y\n0,5\n9,5\n", "--box 10,10", "across the cell's edge"),
        (PAIR, "--viscosity 0", "viscosity"),
        (PAIR, "--tol 1", "tolerance"),
        (PAIR, "--tol nan", "--tol"),
        (PAIR, "--flow-gradient 1,0,0,1", "trace"),
        (PAIR, "--force 1", "FX,FY"),
        (PAIR, "--box file", "no periodic cell"),
        (PAIR, "--report missing/r.json", "cannot write"),
        (PAIR, "--report out.csv", "two different files"),
        (PAIR, "--plot p.jpg", ".svg or .png"),
        (PAIR, "--field f.csv --grid 1e9,1e9", "GiB"),
    ],
)
def test_bad_input_is_named_and_loses_nothing(text, flags, words):
    Path("out.csv").write_text("earlier")
    result = run("mobility", "-", "-o", "out.csv", *flags.split(), input=text, status=2)
    assert words in result.stderr
    assert Path("out.csv").read_text() == "earlier"
    assert os.listdir() == ["out.csv"]


def test_a_failed_write_keeps_the_earlier_output():
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50))

    Path("out.csv").write_text("earlier")
    run("mobility", "-", "-o", "out.csv", input=PAIR, status=1, preexec_fn=limit_files)
    assert Path("out.csv").read_text() == "earlier"
    assert os.listdir() == ["out.csv"]


def test_an_unmet_tolerance_still_writes_the_result():
    disks = run("generate", "hexagon", "--count", 7).stdout
    flags = ["--torque=1", "--coarse-sources=24", "--tol=1e-8", "--report=r.json"]
    result = run("mobility", "-", *flags, input=disks, status=3)
    assert len(table(result.stdout)) == 7
    assert "estimated error" in result.stderr
    assert json.loads(Path("r.json").read_text())["converged"] is False


def test_output_is_input_and_the_report_is_complete():
    moved = run("mobility", "-", "--check", "--report=r.json", "--quiet", input=PAIR)
    assert moved.stderr == ""
    back = table(run("resistance", "-", input=moved.stdout).stdout)
    np.testing.assert_allclose(back["fx"], [1, -1], rtol=1e-5)
    assert list(back["id"]) == [7, 3]
    report = json.loads(Path("r.json").read_text())
    assert (report["disks"], report["close_pairs"], report["converged"]) == (2, 1, True)
    assert set(report["seconds"]) == {"setup", "solve", "total"}
    assert 0 < report["boundary_residual"] < 1e-5


@pytest.mark.parametrize(("name", "kind"), [("o.xyz", "extxyz"), ("o.dump", "lammps-dump-text")])
def test_ase_reads_what_we_write(name, kind):
    run("mobility", "-", "--box", "9,8,-2", "-o", name, input="x,y,fx\n1,2,1\n4,2,-3\n")
    atoms = ase.io.read(name, format=kind)
    np.testing.assert_allclose(atoms.positions, [[1, 2, 0], [4, 2, 0]])
    np.testing.assert_allclose(atoms.cell[:2], [[9, 0, 0], [-2, 8, 0]])
    assert atoms.get_forces()[1, 0] / atoms.get_forces()[0, 0] == pytest.approx(-3)
    assert "periodic box is not used" in run("mobility", name).stderr


def test_pictures_and_grids():
    run(
        "mobility",
        "-",
        "--plot=p.svg",
        "--plot-flow=pressure",
        "--field=f.vtk",
        "--grid=4,3",
        input=PAIR,
    )
    assert len(ElementTree.parse("p.svg").findall("{*}circle")) == 2
    assert "DIMENSIONS 4 3 1" in Path("f.vtk").read_text()
    run("mobility", "-", "--plot=p.png", "--plot-color=residual", input=PAIR)
    assert matplotlib.image.imread("p.png").std() > 0.1


def test_permeability_of_a_square_array():
    side = np.sqrt(np.pi / 0.3)
    result = run(
        "permeability", "-", "--box", f"{side},{side}", "--viscosity=5", input="x,y\n0,0\n"
    )
    assert table(result.stdout)["kyy"][0] == pytest.approx(side**2 / 102.90, rel=1e-3)


def test_a_flow_that_rounding_spoils_is_not_written_as_good():
    Path("pair.csv").write_text(
        "x,y,radius,b1,b2,angle\n0,0,200,1,2,1\n120.6000006,160.8000008,1,-1,1,2\n"
    )
    flags = ["mobility", "pair.csv", "--tol=1e-7"]
    run(*flags)
    # It is 2e-6 with AVX2; other processors round otherwise.
    checked = subprocess.run(
        [PROGRAM, *flags, "--check"], capture_output=True, text=True, check=False
    )
    is_spoilt = table(checked.stdout)["residual"].max() > 1e-6
    assert checked.returncode == (3 if is_spoilt else 0)
    written = run(*flags, "--grid=3,3", "--field=f.csv", status=3 if is_spoilt else 0)
    assert ("misses the surfaces" in written.stderr) == is_spoilt

    solution = peanut.Suspension([[0, 0], [120.6000006, 160.8000008]], [200, 1], tol=1e-7).mobility(
        b1=[1, -1], b2=[2, 1], angle=[1, 2]
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solution.flow_at([[500, 0]])
    assert [warning.filename for warning in caught] == [__file__] * int(is_spoilt)
