import json
from pathlib import Path

import numpy as np
import pytest

import peanut
from conftest import ROOT, run, table

FILES = ROOT / "tests" / "files"
CELL = ["--box=file", "--shear=1", "--contact-gap=0.02", "--friction=0.5"]
OUTPUTS = ["-o", "run.csv", "--stress=stress.csv", "--contacts=contacts.csv"]


def written():
    return [Path(name).read_text() for name in ("run.csv", "stress.csv", "contacts.csv")]


@pytest.fixture
def cell():
    disks = peanut.packing(10, 0.65, min_gap=0.02, seed=2, radii=(1, 1.4), periodic=True)
    disks.save("cell.xyz")
    return peanut.Suspension(disks.centers, disks.radii, box=disks.box)


def test_pushed_disks_come_to_rest():
    run(
        "simulate", FILES / "push.csv", "--contact-gap=0.01", "--until=400", "--every=100", *OUTPUTS
    )
    push = table(FILES / "push.csv")["fx"]
    last = table(Path("run.csv"))[-2:]
    np.testing.assert_allclose(last["fx"], 0, atol=1e-5 * np.abs(push).max())
    np.testing.assert_allclose(last["contact_fx"], -push, rtol=1e-5)


def test_a_dense_cell_starts_as_mobility_says_and_goes_on():
    flags = [FILES / "dense8.xyz", "--box=file", "--shear=1"]
    run("mobility", *flags, "--report=report.json", "--tol=1e-7")
    run("simulate", *flags, "--contact-gap=1e-3", "--until=1", "--every=0.25", *OUTPUTS)
    stress = table(Path("stress.csv"))
    expected = json.loads(Path("report.json").read_text())["effective_viscosity"]
    assert stress["effective_viscosity"][0] == pytest.approx(expected, rel=1e-5)
    assert stress["contacts"][0] == 0 < stress["contacts"].sum()
    assert stress["contacts"].sum() == len(table(Path("contacts.csv")))


def test_python_and_the_command_tell_the_same_of_the_stress(cell):
    run("simulate", "cell.xyz", *CELL, "--until=0.6", "--every=0.2", *OUTPUTS)
    path = cell.simulate(0.6, 0.2, shear=1, contact_gap=0.02, friction=0.5)
    stress, rows = table(Path("stress.csv")), table(Path("run.csv"))
    np.testing.assert_allclose(path.fluid_stress[:, 0, 1], stress["fluid_xy"])
    np.testing.assert_allclose(path.normal_stress_difference, stress["normal_stress_difference"])
    np.testing.assert_allclose(path.contact_torques.ravel(), rows["contact_torque"])
    assert [len(contacts) for contacts in path.contacts] == list(stress["contacts"])
    last = path.contacts[-1]
    assert len(last) > 2
    tangents = last.normals[:, ::-1] * [-1, 1]
    forces = last.normals * last.normal_forces[:, None] + tangents * last.friction_forces[:, None]
    arms = last.normals * (path.radii[last.pairs].sum(axis=1) + last.gaps)[:, None]
    virial = -forces.T @ arms / np.prod(path.boxes[-1][:2])
    assert path.contact_pressure[-1] == pytest.approx(-np.trace(virial) / 2)
    assert stress["contact_xy"][-1] == pytest.approx((virial[0, 1] + virial[1, 0]) / 2)
    assert stress["contact_xx"][-1] == pytest.approx((virial[0, 0] - virial[1, 1]) / 2)


def test_no_friction_is_the_frictionless_run(cell):
    flags = ["simulate", "cell.xyz", *CELL[:3], "--until=0.5", "--every=0.25", *OUTPUTS]
    run(*flags)
    frictionless = written()
    run(*flags, "--friction=0", "--overwrite")
    assert written() == frictionless


def test_a_resumed_run_with_friction_and_a_reversal_is_the_same(cell):
    flags = ["simulate", "cell.xyz", *CELL, "--reverse-at=0.45", "--every=0.1", *OUTPUTS]
    run(*flags, "--until=0.6")
    whole = written()
    run(*flags, "--until=0.4", "--overwrite")
    assert "contacts file" in run(*flags[:-1], "--until=0.6", "--resume", status=2).stderr
    run(*flags, "--until=0.6", "--resume")
    assert written() == whole
    np.testing.assert_allclose(table(Path("stress.csv"))["strain"][-2:], [0.4, 0.3])


@pytest.mark.parametrize("name", ["run.csv", "run.xyz", "run.dump"])
def test_a_run_from_a_frame_goes_on_as_the_unbroken_one(cell, name):
    run("simulate", "cell.xyz", *CELL, "--until=0.5", "--every=0.1", "-o", name)
    run("simulate", name, "--frame=4", *CELL, "--until=0.1", "--every=0.1", "-o", f"on-{name}")
    start, whole, rest = (
        peanut.read(name, frame=4),
        peanut.read(name, frame=5),
        peanut.read(f"on-{name}", frame=1),
    )
    assert np.abs(start.columns["contact_fx"]).max() > 1
    np.testing.assert_allclose(rest.centers, whole.centers, atol=1e-3)
    again = peanut.Suspension(start.centers, start.radii, box=start.box).simulate(
        0.1, 0.1, shear=1, contact_gap=0.02, friction=0.5, **start.applied_loads()
    )
    np.testing.assert_allclose(again.centers[-1], rest.centers, atol=1e-9)


def test_the_shear_may_be_a_function_of_time(cell):
    path = cell.simulate(0.2, 0.1, shear=lambda time: 5 * time)
    np.testing.assert_allclose(path.strains, [0, 0.025, 0.1], atol=1e-6)
    np.testing.assert_allclose(path.shear_rates, [0, 0.5, 1])
    assert list(np.isnan(path.effective_viscosity)) == [True, False, False]
    steady = cell.simulate(0.1, 0.1, shear=1)
    np.testing.assert_allclose(path.centers[-1], steady.centers[-1], atol=1e-4)


def test_a_jammed_cell_says_so_and_keeps_its_frames():
    run(
        "generate",
        "packing",
        "--count=12",
        "--jammed",
        "--gap=0.021",
        "--radii=1,1.4",
        "--periodic",
        "-o",
        "cell.xyz",
    )
    result = run("simulate", "cell.xyz", *CELL, "--until=1", "--every=0.01", *OUTPUTS, status=3)
    assert "jam at time" in result.stderr
    assert 12 <= len(table(Path("run.csv"))) < 12 * 100


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--friction=0.5", "needs a contact gap"),
        ("--friction=-1 --contact-gap=0.01", "friction must be"),
        ("--contacts=contacts.csv", "needs --contact-gap"),
        ("--shear=1 --shear-period=0", "must be positive"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(flags, words):
    result = run(
        "simulate",
        FILES / "push.csv",
        "--until=1",
        "--every=1",
        "-o",
        "run.csv",
        *flags.split(),
        status=2,
    )
    assert words in result.stderr
    assert not list(Path().iterdir())
