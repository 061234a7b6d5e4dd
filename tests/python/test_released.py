"""What was written against a release, or by it, keeps working."""

import importlib.util
import json
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from distributed import LocalCluster

import peanut
from conftest import PROGRAM, ROOT, WITH_PYTHON, python, run, shell, table

RELEASED = ROOT / "tests" / "released"
SECOND = RELEASED / "1688a43"
EXPECTED = json.loads((SECOND / "stored" / "expected.json").read_text())

_spec = importlib.util.spec_from_file_location("samples", SECOND / "samples.py")
samples = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(samples)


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


def test_a_python_program_of_1688a43_runs():
    python(SECOND / "program.py")


def test_a_shell_script_of_1688a43_runs():
    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        local_directory="worker",
    ) as cluster:
        subprocess.run(
            ["sh", SECOND / "program.sh", cluster.scheduler_address],
            check=True,
            env=WITH_PYTHON | {"PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"},
        )


@pytest.fixture
def stored():
    shutil.copytree(SECOND / "stored", ".", dirs_exist_ok=True)


def names_of(kind):
    return [key.split("/")[1] for key in EXPECTED if key.startswith(f"{kind}/")]


def assert_holds(got, expected, allowed=0.0, place="the value"):
    """All that is expected is there. A later release may have more names, but no more entries."""
    if isinstance(expected, dict):
        for name, entry in expected.items():
            assert name in got, f"{place} lacks {name}"
            assert_holds(got[name], entry, allowed, f"{place}.{name}")
    elif isinstance(expected, list):
        assert len(got) == len(expected), place
        for k, entry in enumerate(expected):
            assert_holds(got[k], entry, allowed, f"{place}[{k}]")
    elif isinstance(expected, float):
        assert got == pytest.approx(expected, rel=allowed, abs=allowed, nan_ok=True), place
    else:
        assert got == expected, place


@pytest.mark.parametrize("name", names_of("runs"))
def test_a_run_of_1688a43_resumes(stored, name):
    assert Path(f"{name}.checkpoint").read_text().startswith("peanut checkpoint 2 ")
    frames = samples.frames(name)
    tables = {path: path.read_text() for path in samples.tables(name)}
    outcome = samples.advance(name, 0.4, PROGRAM)
    if isinstance(outcome, peanut.Trajectory):
        assert_holds(outcome.times, [0.3, 0.4], 1e-12)
    else:
        assert "Resuming at time 0.2" in outcome
    now = samples.frames(name)
    assert (len(frames), len(now)) == (3, 5)
    assert_holds(now[:3], frames)
    for path, text in tables.items():
        assert path.read_text().startswith(text)
    assert_holds(samples.ending(name), EXPECTED[f"runs/{name}"], 1e-3)


@pytest.mark.parametrize("name", names_of("gsd"))
def test_a_gsd_log_of_1688a43_gives_every_bit(stored, name):
    assert_holds(samples.frames(name), EXPECTED[f"gsd/{name}"])


@pytest.mark.parametrize("name", names_of("saved"))
def test_frames_that_1688a43_saved_are_taken(stored, name):
    cases = Path(f"{name}.cases")
    before = cases.read_text()
    *saved, solved = samples.summarise(name, "all", PROGRAM)
    assert cases.read_text().startswith(before)
    assert cases.read_text().count("\n") == before.count("\n") + 1
    assert_holds(saved, EXPECTED[f"saved/{name}"])
    assert_holds(solved, EXPECTED[f"solved/{name}"], 1e-4)


def test_cases_that_a_study_of_1688a43_saved_are_taken(stored):
    shares = []
    found = samples.study(
        3,
        # The cases hold a digest of the function as Python 3.11 compiles it.
        trust_saved=sys.version_info[:2] != (3, 11),
        progress=lambda _, share: shares.append(share),
    )
    assert shares[0] == pytest.approx(2 / 3)
    assert_holds(samples.plain(found), EXPECTED["study/table"], 1e-4)


@pytest.mark.parametrize("name", names_of("pickles"))
def test_a_pickle_of_1688a43_opens(name):
    data = (SECOND / "stored" / f"{name}.pickle").read_bytes()
    if b"numpy._core" in data and np.lib.NumpyVersion(np.__version__) < "1.26.1":
        pytest.skip("this NumPy cannot open the arrays of NumPy 2")
    value = pickle.loads(data)
    assert_holds(samples.plain(value), EXPECTED[f"pickles/{name}"]["attributes"])
    assert_holds(samples.use(value), EXPECTED[f"pickles/{name}"]["use"], 1e-4)
