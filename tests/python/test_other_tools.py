"""What we write opens in the real tools, and what they write opens here."""

import gzip
import json
import subprocess
from pathlib import Path

import ase.io
import gsd.hoomd
import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose

import peanut
from conftest import run, table

DISKS = "id,type,x,y,r,fx,torque\n0,0,-3,-1,1,1,2\n7,1,0.5,1,1.5,-3,0\n5,0,2,7,0.5,0,-1\n"
# The first disk rises through the top edge.
RISING = "x,y,fy\n1,4.9,40\n4,1,0\n"
CELL = (
    "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n3\nITEM: BOX BOUNDS xy xz yz pp pp pp\n"
    "-7 4 -2\n-3 5 0\n-1 1 0\nITEM: ATOMS " + DISKS.replace(",", " ")
)


def both(name, *flags, text=DISKS):
    run("mobility", "-", *flags, "-o", name, input=text)
    return table(run("mobility", "-", *flags, input=text).stdout)


def pairs(result, *names):
    return np.column_stack([result[name] for name in names])


def lammps(box, *commands):
    start = ["dimension 2", "atom_style sphere", f"region cell {box}", "create_box 2 cell"]
    script = "\n".join([*start, *commands]) + "\n"
    done = subprocess.run(["lmp", "-log", "none"], input=script, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-500:]


@pytest.mark.parametrize("extension", ["dump", "xyz", "gsd", "vtk", "dump.gz", "gsd.gz"])
def test_an_output_reads_back_as_the_same_problem(extension):
    flags = ["--box=file", "--shear=1", "--mean-velocity=3,0"]
    first = both(f"out.{extension}", *flags, text=CELL)
    again = table(run("mobility", f"out.{extension}", *flags).stdout)
    for name in ("radius", "vy", "omega", "fx", "torque", "sxy", "id"):
        assert_allclose(again[name], first[name], 0, 1e-5 * np.abs(first[name]).max())
    assert_allclose(again["vx"] - again["y"], first["vx"] - first["y"], 0, 1e-5)
    disks = peanut.read(f"out.{extension}")
    assert (disks.box, disks.origin) == ((9, 8, -2), (-5, -3))


@pytest.mark.parametrize("name", ["run.csv", "run.tsv.gz", "run.xyz.gz", "run.gsd", "run.vtk"])
def test_a_trajectory_resumes_and_gives_its_cell_back(name):
    def files():
        found = {path.name: path.read_bytes() for path in Path().glob("run*")}
        for path in found:
            Path(path).unlink()
        return found

    flags = ["-", "--box=file", "--shear=1", "--every=0.25", "--tol=1e-3", "-o", name]
    run("simulate", *flags, "--until=1.25", input=CELL)
    last = peanut.read(name + ".series" * name.endswith("vtk"), frame=-1)
    assert (last.box, last.origin, last.ids) == ((9, 8, -1), (-5, -3), ["0", "7", "5"])
    whole = files()
    # A kill may leave a frame that the checkpoint does not count.
    for kept in (0.25, 0.5, 0.75):
        run("simulate", *flags, f"--until={kept}", input=CELL)
        checkpoint = Path(name + ".checkpoint").read_bytes()
        run("simulate", *flags, f"--until={kept + 0.25}", "--resume", input=CELL)
        Path(name + ".checkpoint").write_bytes(checkpoint)
        run("simulate", *flags, "--until=1.25", "--resume", input=CELL)
        assert files() == whole


def test_gsd_opens_our_trajectory():
    flags = ["-", "--box=6,5,1", "--shear=1", "--until=1", "--every=0.25", "--tol=1e-3"]
    for name in ("run.gsd", "run.csv"):
        run("simulate", *flags, "-o", name, input=RISING)
    rows = table(Path("run.csv")).reshape(-1, 2)
    with gsd.hoomd.open("run.gsd") as frames:
        assert len(frames) == 5
        for frame, expected in zip(frames, rows, strict=True):
            lx, ly, _, ratio, *_ = frame.configuration.box
            disks = frame.particles
            assert (np.abs(disks.position[:, 1]) < ly / 2).all()
            places = disks.position[:, :2] + disks.image[:, :2] @ [[lx, 0], [ratio * ly, ly]]
            assert_allclose(places + np.array([3.5, 2.5]), pairs(expected, "x", "y"), 0, 1e-5)
            assert_allclose(disks.velocity[:, :2], pairs(expected, "vx", "vy"), 1e-6)
            assert_allclose(disks.diameter, 2)
            assert list(frame.log["particles/peanut/sxy"]) == list(expected["sxy"])
    # Once another program has moved the disks, the schema's values count and not the log's.
    frame.particles.position = np.array([[0, 0, 0], [2.5, 0, 0]], np.float32)
    with gsd.hoomd.open("edited.gsd", "w") as edited:
        edited.append(frame)
    with pytest.warns(UserWarning, match="changed since"):
        disks = peanut.read("edited.gsd")
    assert_allclose(disks.centers, [[0, 0], [2.5, 0]])
    assert_allclose(disks.columns["omega"], expected["omega"], 1e-5)
    assert_allclose(disks.columns["angle"], expected["angle"], 1e-5)


def test_we_open_gsd_with_shapes_and_a_changing_count():
    with gsd.hoomd.open("in.gsd", "w") as file:
        for count in (2, 3):
            frame = gsd.hoomd.Frame()
            frame.configuration.box = [20, 10, 0, 0.1, 0, 0]
            frame.particles.N = count
            frame.particles.types = ["small", "large"]
            frame.particles.type_shapes = [{"type": "Sphere", "diameter": d} for d in (1, 3)]
            frame.particles.typeid = [0, 1] if count == 2 else None
            frame.particles.position = [[4 * k, 1, 0] for k in range(count)]
            file.append(frame)
    assert list(peanut.read("in.gsd", frame=0).radii) == [0.5, 1.5]
    assert list(peanut.read("in.gsd", frame=1).radii) == [0.5] * 3


def test_ase_opens_large_ids_and_spins():
    expected = both("out.xyz.gz", text=DISKS.replace("\n7,", "\n3000000000,"))
    assert gzip.decompress(Path("out.xyz.gz").read_bytes()).startswith(b"3\n")
    atoms = ase.io.read("out.xyz.gz")
    assert [int(label) for label in atoms.arrays["id"]] == [0, 3000000000, 5]
    assert (
        list(atoms.arrays["omega"]) == list(atoms.arrays["Omega"][:, 2]) == list(expected["omega"])
    )


def test_ovito_takes_spins_about_z():
    ovito = pytest.importorskip("ovito.io")
    for name in ("out.xyz", "out.dump"):
        expected = both(name)
        particles = ovito.import_file(name).compute().particles
        for key, column in (("Angular Velocity", "omega"), ("Torque", "torque")):
            assert_allclose(particles[key][...], np.outer(expected[column], [0, 0, 1]))


def test_meshio_opens_disks_grids_and_series():
    expected = both("out.vtk", "--field=flow.vtk", "--grid=4,3")
    mesh = meshio.read("out.vtk")
    assert_allclose(mesh.points[:, :2], pairs(expected, "x", "y"))
    assert_allclose(mesh.point_data["velocity"][:, :2], pairs(expected, "vx", "vy"))
    assert list(mesh.point_data["id"].ravel()) == [0, 7, 5]
    assert meshio.read("flow.vtk").point_data["velocity"].shape == (12, 3)
    run(
        "simulate",
        "-",
        "--shear=1",
        "--until=1",
        "--every=0.5",
        "-o",
        "run.vtk",
        input="x,y\n0,2\n",
    )
    for entry in json.loads(Path("run.vtk.series").read_text())["files"]:
        assert_allclose(meshio.read(entry["name"]).points, [[2 * entry["time"], 2, 0]], 1e-6)
    assert entry["time"] == 1


def test_lammps_opens_an_upright_dump_with_an_id_of_zero():
    expected = both("out.dump", "--box=12,12")
    lammps(
        "block 0 1 0 1 -1 1",
        "read_dump out.dump 0 x y vx vy box yes add keep",
        "write_dump all custom back.dump id x y vx vy modify sort id format float %.15g",
    )
    back = peanut.read("back.dump")
    assert back.ids == ["1", "6", "8"]
    assert_allclose(back.centers, pairs(expected, "x", "y")[[0, 2, 1]] % 12)
    assert_allclose(back.columns["vy"], expected["vy"][[0, 2, 1]])


def test_lammps_gets_the_velocity_of_the_image_in_its_cell():
    flags = ["-", "--box=6,5", "--shear=1", "--until=0.5", "--every=0.5"]
    for name in ("run.dump", "run.csv"):
        run("simulate", *flags, "-o", name, input=RISING)
    expected = table(Path("run.csv"))[-2:]
    assert expected["y"][0] > 5
    lammps(
        "prism 0 1 0 1 -1 1 0 0 0",
        "read_dump run.dump 0 x y vx vy box yes add keep",
        "read_dump run.dump 1 x y vx vy box yes",
        "write_data back.data",
    )
    back = peanut.read("back.data")
    order = np.argsort(back.ids)
    slip = back.columns["vx"] - back.centers[:, 1]
    assert_allclose(slip[order], expected["vx"] - expected["y"], 0, 1e-12)


def test_we_open_a_sheared_lammps_run_wrapped_or_not():
    lammps(
        "prism -5 5 -4 4 -0.5 0.5 0 0 0",
        "create_atoms 1 single 0 3.5 0",
        "create_atoms 1 single 3 -1 0",
        "set atom 1 vx 7.5 vy 4",
        "fix move all nve",
        "fix shear all deform 1 xy erate 1 remap v",
        "timestep 0.01",
        "neighbor 0.1 bin",
        "pair_style zero 1",
        "pair_coeff * *",
        "run 40",
        "write_dump all custom a.dump id x y vx vy radius modify sort id format float %.15g",
        "write_dump all custom b.dump id xsu ysu vx vy radius modify sort id format float %.15g",
    )
    flags = ["--box=file", "--shear=1", "--mean-velocity=4,0"]
    wrapped, unwrapped = (table(run("resistance", n, *flags).stdout) for n in ("a.dump", "b.dump"))
    assert unwrapped["y"][0] > 4 > wrapped["y"][0]
    assert_allclose(unwrapped["fx"], wrapped["fx"], 1e-5)
