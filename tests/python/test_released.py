"""What was written against a release, or by it, keeps working."""

import shutil
from pathlib import Path

import numpy as np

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
    got, expected = table(Path("run.csv")), table(Path("whole.csv"))
    assert np.abs(expected["fx"][-8:]).max() > 1, "no contact acts"
    for column in expected.dtype.names:
        allowed = 1e-4 * np.abs(expected[column]).max()
        np.testing.assert_allclose(got[column], expected[column], rtol=0, atol=allowed)
