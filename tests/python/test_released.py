"""What was written against a release, or by it, keeps working."""

import shutil
from pathlib import Path

import numpy as np

import peanut
from conftest import ROOT, python, run, shell, table

RELEASED = ROOT / "tests" / "released"


def test_a_python_program_runs():
    python(RELEASED / "program.py")


def test_a_shell_script_runs():
    shell(f"sh '{RELEASED / 'program.sh'}'")


def test_a_version_1_checkpoint_resumes():
    shutil.copytree(RELEASED / "checkpoint-1", ".", dirs_exist_ok=True)
    result = run(
        "simulate", "disks.csv", "--shear=1", "--until=2", "--every=1", "-o", "run.csv", "--resume"
    )
    assert "Resuming at time 1" in result.stderr
    assert list(table(Path("run.csv"))["time"]) == [0, 0, 1, 1, 2, 2]


def test_a_version_1_checkpoint_with_a_cell_and_contacts_resumes():
    shutil.copytree(RELEASED / "checkpoint-1-cell", ".", dirs_exist_ok=True)
    stored = Path("run.csv").read_text(), Path("stress.csv").read_text()
    flags = "--box file --shear 1 --viscosity 2 --contact-gap 0.04 --until 0.4 --every 0.1"
    run("simulate", "cell.xyz", *flags.split(), "-o", "run.csv", "--stress=stress.csv", "--resume")
    assert Path("run.csv").read_text().startswith(stored[0])
    assert Path("stress.csv").read_text().startswith(stored[1])
    # That release's contacts acted at a distance, so the rest is held against a run from its frame.
    got = table(Path("run.csv"))
    kept = stored[0].count("\n") - 1
    start = got[kept - 8 : kept]
    assert list(got["time"]) == list(table(Path("whole.csv"))["time"])
    cell = (*peanut.read("cell.xyz").box[:2], start["tilt"][0])
    centers = np.column_stack([start["x"], start["y"]])
    rest = peanut.Suspension(centers, start["radius"], viscosity=2, box=cell).simulate(
        0.4 - start["time"][0], 1, shear=1, contact_gap=0.04
    )
    assert len(rest.contacts[-1]) > 0
    for column, expected in [("x", rest.centers[-1, :, 0]), ("fx", rest.forces[-1, :, 0])]:
        allowed = 1e-4 * np.abs(expected).max()
        np.testing.assert_allclose(got[column][-8:], expected, rtol=0, atol=allowed)


def test_a_version_2_checkpoint_resumes():
    shutil.copytree(RELEASED / "checkpoint-2", ".", dirs_exist_ok=True)
    flags = "--box file --shear 1 --contact-gap 0.04 --friction 0.5 --until 0.4 --every 0.1"
    stored = Path("contacts.csv").read_text()
    run(
        "simulate",
        "cell.xyz",
        *flags.split(),
        "-o",
        "run.csv",
        "--contacts=contacts.csv",
        "--resume",
    )
    run("simulate", "cell.xyz", *flags.split(), "-o", "whole.csv")
    assert Path("contacts.csv").read_text().startswith(stored)
    np.testing.assert_allclose(
        table(Path("run.csv"))["x"], table(Path("whole.csv"))["x"], atol=1e-4
    )
