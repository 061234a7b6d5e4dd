"""No output is the same file as another, as a side file or as an input."""

import os
import subprocess
from pathlib import Path

import pytest

import peanut
from conftest import PROGRAM, run, table

RUN = "simulate disks.csv --shear 1 --until 1 --every 1 --overwrite"
SOLVE = "mobility disks.csv --shear 1"


@pytest.fixture(autouse=True)
def _inputs(_own_folder):
    Path("disks.csv").write_text("x,y\n0,0\n0,3\n")
    for name in ("old.vtk", "old.csv"):
        run(*RUN.split(), "-o", name)
    os.link("disks.csv", "hard.csv")
    os.symlink("disks.csv", "s.csv.cases")
    os.symlink("t.csv", "t.csv.cases")
    os.symlink("table.csv", "linked_000001.vtk")
    os.symlink(".", "here")


def contents():
    return {path: path.read_bytes() for path in Path().iterdir() if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        f"{RUN} -o y.csv --stress y.csv.checkpoint",
        f"{RUN} -o y.csv --report here/y.csv.checkpoint",
        f"{RUN} -o y.vtk --stress y.vtk.series",
        f"{RUN} -o y.vtk --report y_000001.vtk",
        f"{RUN} -o linked.vtk --stress table.csv",
        f"{RUN} -o hard.csv",
        f"{RUN.replace('disks.csv', 'old_000001.vtk')} -o old.vtk",
        f"{RUN.replace('disks.csv', 'old.vtk.series')} --frame 0 -o old.vtk",
        "mobility old.vtk.series --frame 0 -o old_000001.vtk",
        "mobility old.csv --frame 0 -o old.csv",
        f"{SOLVE} --frames all --summary s.csv",
        f"{SOLVE} --frames all --summary t.csv",
        f"{SOLVE} --report old.csv >> old.csv",
        "mobility - --shear 1 --report disks.csv < disks.csv",
        "generate packing --count 2 --fraction 0.1 --shape disks.csv -o disks.csv",
    ],
)
def test_the_command_refuses_and_changes_nothing(line):
    before = contents()
    result = subprocess.run(f"'{PROGRAM}' {line}", shell=True, capture_output=True, text=True)
    assert result.returncode == 2
    assert "named for two different files" in result.stderr
    assert contents() == before


@pytest.mark.parametrize(
    "paths",
    [
        {"path": "y.csv", "stress_path": "y.csv.checkpoint"},
        {"path": "y.csv", "stress_path": "here/y.csv"},
        {"path": "y.csv", "stress_path": "z.csv", "contacts_path": "z.csv"},
        {"path": "y.vtk", "contacts_path": "y_000000.vtk"},
    ],
)
def test_python_refuses_and_changes_nothing(paths):
    before = contents()
    with pytest.raises(peanut.InputError, match="named for two different files"):
        peanut.Suspension([[0, 0]]).simulate(1, 1, shear=1, contact_gap=0.1, **paths)
    assert contents() == before


def test_what_loses_nothing_is_allowed():
    run(*RUN.split(), "-o", "y.vtk", "--stress=y_1.vtk", "--report=/dev/null")
    run(*SOLVE.split(), "--points=disks.csv", "--field=/dev/null", "--report=/dev/null")
    run(*SOLVE.split(), "-o", "disks.csv")
    assert "vx" in table(Path("disks.csv")).dtype.names
