"""Rigid bodies made of disks."""

import pickle
from pathlib import Path

import gsd.hoomd
import numpy as np
import pytest

import peanut
from conftest import run, table

MU = 2.5


def aggregate(gap):
    """Eight disks in a branched chain, which has no symmetry."""
    sites = np.array([[0, 0], [1, 0], [2, 0], [-1, 0], [0, 1], [0, 2], [2, 1], [-1, 2]])
    return 0.4 * (2 + gap) * sites + 3, np.full(8, 0.4)


def left(vectors):
    return vectors[..., ::-1] * [-1, 1]


def test_a_body_of_one_disk_is_a_free_disk():
    disks = peanut.cluster(6, seed=1)
    free, single = (
        peanut.Suspension(disks.centers, rigid=rigid).mobility(torques=np.arange(6), shear=1)
        for rigid in (None, [4, -1, 2, 7, np.nan, 0])
    )
    assert single.velocities.tolist() == free.velocities.tolist()
    assert single.bodies.numbers.tolist() == [0, 2, 4, 7]
    assert single.bodies.stresslets.tolist() == free.stresslets[[5, 2, 0, 3]].tolist()


@pytest.mark.parametrize("gap", [0.3, 1e-3, 1e-6])
@pytest.mark.parametrize(
    "bounds", [{"reference_length": 9}, {"wall": 1.5}, {"box": (5, 3.5, 1)}], ids=str
)
def test_mobility_is_symmetric_and_inverts_resistance(gap, bounds):
    if "box" in bounds:  # At 1e-6, rounding leaves this cell's resistance 5e-5 to 2e-4 of doubt.
        gap = max(gap, 3e-6)
    centers, radii = aggregate(gap)
    body = peanut.Suspension(centers, radii, MU, 1e-4 if gap < 1e-3 else 1e-7, rigid=0, **bounds)
    arms, unit = centers - centers.mean(0), np.eye(3)
    held = body.resistance(
        unit[:, None, :2] + unit[:, None, 2:] * left(arms), np.outer(unit[2], np.ones(8))
    )
    free = body.mobility(np.repeat(unit[:, None, :2], 8, 1) / 8, np.outer(unit[2], np.ones(8) / 8))
    resistance = np.column_stack([held.bodies.forces[:, 0], held.bodies.torques])
    mobility = np.column_stack([free.bodies.velocities[:, 0], free.bodies.angular_velocities])
    bound = 1e-4 if gap < 1e-3 else 1e-6
    assert np.abs(mobility - mobility.T).max() < bound * mobility.max()
    assert np.abs(mobility @ resistance - unit).max() < bound


def test_a_symmetric_rod_follows_jefferys_orbit():
    rod = peanut.line(4, 1e-4, radius=0.4)
    alone = peanut.Suspension(rod.centers, rod.radii, MU, 1e-7, rigid=0)
    factor = 1 + 2 * alone.mobility(shear=1).bodies.angular_velocities[0]
    aspect = np.sqrt((1 + factor) / (1 - factor))
    period = 2 * np.pi * (aspect + 1 / aspect)
    path = alone.simulate(period, period / 16, shear=1)
    phase = 2 * np.pi * path.times / period
    expected = -np.unwrap(np.arctan2(np.sin(phase) / aspect, np.cos(phase)))
    assert np.abs(path.angles[:, 0] - expected).max() < 1e-5
    gaps = np.linalg.norm(np.diff(path.centers, axis=1), axis=-1) / 0.4 - 2
    assert gaps == pytest.approx(np.full_like(gaps, 1e-4), abs=1e-14)


def test_the_bulk_stress_is_the_work_of_the_shear_whatever_images_are_given():
    disks = peanut.packing(8, 0.5, seed=1, periodic=True, shape="rod:3")
    side = disks.box[0]
    whole, wrapped = (
        peanut.Suspension(centers, 1, MU, 1e-8, box=disks.box, rigid=disks.rigid).mobility(shear=2)
        for centers in (disks.centers, disks.centers % side)
    )
    rise = (wrapped.centers - whole.centers)[:, 1]
    assert np.abs(rise).max() > 1
    assert wrapped.velocities == pytest.approx(whole.velocities + np.outer(rise, [2, 0]), abs=1e-6)
    assert wrapped.effective_viscosity == pytest.approx(whole.effective_viscosity, 1e-7)
    assert whole.bulk_stress[0, 1] == pytest.approx(
        2 * MU + whole.bodies.stresslets[:, 1].sum() / side**2
    )
    # The same motions, held: the joints' work is then that of the loads on the background.
    cell = peanut.Suspension(disks.centers, 1, MU, 1e-8, box=disks.box)
    held = cell.resistance(whole.velocities, whole.angular_velocities, shear=2)
    work = 2 * (held.torques / 2 - held.forces[:, 0] * disks.centers[:, 1]).sum() / side**2
    assert 2 * whole.bulk_stress[0, 1] == pytest.approx(2 * held.bulk_stress[0, 1] + work, 1e-6)
    assert whole.boundary_residuals().max() < 1e-7
    assert pickle.loads(pickle.dumps(wrapped)).plot().collections[1].get_segments()


@pytest.mark.parametrize(
    ("room", "flags"),
    [
        ("--count=7 --fraction=0.55 --periodic", "--box=file --shear=1"),
        ("--count=7 --channel=11,0,14", "--channel=file --wall-speeds=0,9 --force=0,-60"),
    ],
)
def test_a_run_with_friction_stays_rigid_and_resumes(room, flags):
    run("generate", "packing", *room.split(), "--shape=rod:3", "--gap=0.05", "-o", "rods.xyz")
    flags = [*flags.split(), "--rigid=body", "--contact-gap=0.05", "--friction=0.5", "--every=0.25"]

    def simulate(source, name, *more):
        files = ["-o", f"{name}.xyz", f"--bodies={name}.csv", f"--contacts={name}.c.csv"]
        run("simulate", source, *flags, *files, *more)
        return peanut.read(f"{name}.xyz", frame=-1, rigid="body")

    end = simulate("rods.xyz", "whole", "--until=1")
    simulate("rods.xyz", "parts", "--until=0.5")
    again = simulate("parts.xyz", "again", "--until=0.5", "--frame=-1")
    simulate("rods.xyz", "parts", "--until=1", "--resume")
    for ending in ("xyz", "csv"):
        assert Path(f"whole.{ending}").read_bytes() == Path(f"parts.{ending}").read_bytes()
    assert again.centers == pytest.approx(end.centers, abs=2e-3)
    rods = end.centers.reshape(7, 3, 2)
    assert np.linalg.norm(np.diff(rods, axis=1), axis=-1) == pytest.approx(2.05, abs=1e-13)
    assert np.abs(np.diff(rods, 2, axis=1)).max() < 1e-13
    assert table(Path("whole.c.csv"))["normal_force"].max() > 1
    bodies = table(Path("whole.csv"))[-7:]
    assert bodies["x"] == pytest.approx(rods[:, 1, 0])
    touching = end.columns["contact_fx"].reshape(7, 3).sum(1)
    assert bodies["fx"] == pytest.approx(touching, abs=1e-4 * np.abs(end.columns["fx"]).max())


def test_a_held_body_keeps_turning_and_a_squirmer_tows_its_cargo():
    centers = np.array([[-1.1, 0], [1.1, 0], [0, 9], [2.1, 9]])
    pair = peanut.Suspension(centers, tol=1e-6, rigid=[0, 0, 1, 1])
    path = pair.simulate(
        2, 1, held=[1, 1, 0, 0], velocities=left(centers), angular_velocities=1, b1=[0, 0, 1, 0]
    )
    assert path.centers[-1, 1] == pytest.approx([1.1 * np.cos(2), 1.1 * np.sin(2)], abs=1e-5)
    assert np.abs(path.bodies.forces[:, 1]).max() < 1e-9
    assert np.abs(path.forces[:, 2]).max() > 0.1
    path.animate().save("run.gif", writer="pillow")


def test_the_column_may_be_of_lammps_or_of_hoomd():
    centers, numbers = np.array([[0, 0, 0], [2.1, 0, 0], [0, 3, 0]]), [5, 5, -1]
    Path("a.csv").write_text("x,y,cluster\n0,0,5\n2.1,0,5\n0,3,\n")
    Path("a.dump").write_text(
        "ITEM: NUMBER OF ATOMS\n3\nITEM: ATOMS id mol x y\n1 5 0 0\n2 5 2.1 0\n3 6 0 3\n"
    )
    frame = gsd.hoomd.Frame()
    frame.configuration.box = [20, 20, 0, 0, 0, 0]
    frame.particles.N, frame.particles.position = 3, centers
    frame.particles.diameter, frame.particles.body = [2, 2, 2], numbers
    with gsd.hoomd.open("a.gsd", "w") as file:
        file.append(frame)
    expected = peanut.Suspension(centers[:, :2], rigid=numbers).mobility(shear=1).angular_velocities
    for name, column in [("a.csv", "cluster"), ("a.dump", "mol"), ("a.gsd", "body")]:
        got = table(run("mobility", name, "--shear=1", f"--rigid={column}").stdout)
        assert got["omega"] == pytest.approx(expected, 1e-5)
    assert "body" not in run("mobility", "a.gsd", "--shear=1").stdout


def test_a_shape_from_a_file_is_packed_in_a_container():
    Path("shape.csv").write_text("x,y,radius\n0,0,1\n1.6,0,0.5\n0,1.6,0.5\n")
    run(
        "generate",
        "packing",
        "--shape=shape.csv",
        "--container=0,0,9",
        "--fraction=0.5",
        "-o",
        "b.csv",
    )
    flags = ["--rigid=body", "--container=0,0,9", "--force=0,-1", "--bodies=out.csv", "--check"]
    run("mobility", "b.csv", *flags, "--plot=p.svg")
    assert table(Path("out.csv"))["fy"] == pytest.approx(np.full(27, -3))
    assert Path("p.svg").read_text().count('stroke="#ffffff"') == 54


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("x,y,body,held\n0,0,7,1\n3,0,7,0", "", "body 7 is partly held"),
        (
            "x,y,body,held,vy\n0,0,7,1,0\n3,0,7,1,1",
            "",
            "body 7 is held with velocities that are not",
        ),
        ("x,y,body\n0,0,7\n2.1,0,7\n4.2,0,7", "--box 6.3,9", "body 7 joins its own periodic image"),
        ("x,y,body\n0,0,7\n3,0,7.5", "", "line 3"),
        ("x,y\n0,0", "", '"body"'),
        ("x,y,body\n0,0,7\n3,0,7", "--network off", "network off"),
        ("x,y,body\n0,0,7\n3,0,7", "--method two-body", "two-body"),
        ("x,y,body\n0,0,7\n3,0,7", "--separate-to-gap 0.1", "would deform"),
    ],
)
def test_bad_input_is_named(text, flags, words):
    Path("disks.csv").write_text(text + "\n")
    assert (
        words
        in run(
            "mobility", "disks.csv", "--rigid=body", "--shear=1", *flags.split(), status=2
        ).stderr
    )
