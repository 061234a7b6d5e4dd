"""Solves with a plane wall, a channel and a container."""

import decimal
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import peanut
from conftest import run, table

MU, A = 2.5, 0.3
BOUNDS = {
    "wall": {"wall": -1.0},
    "channel": {"channel": (5.0, -1.0, 2.0)},
    "container": {"container": (1.0, -2.0, 2.0)},
}
each_boundary = pytest.mark.parametrize("bounds", BOUNDS.values(), ids=BOUNDS)


def jammed(bounds, gap=1e-3, **options):
    disks = peanut.packing(20, jammed=True, min_gap=gap, seed=3, radii=(0.3, 0.42), **bounds)
    return peanut.Suspension(disks.centers, disks.radii, MU, **bounds, **options)


def wall_gaps(centers, radii, bounds):
    """In radii."""
    x, y = np.moveaxis(centers, -1, 0)
    if "container" in bounds:
        cx, cy, radius = bounds["container"]
        return (radius - np.hypot(x - cx, y - cy)) / radii - 1
    _, lower, upper = bounds.get("channel", (0, bounds.get("wall"), np.inf))
    return np.minimum(y - lower, upper - y) / radii - 1


def flags_of(bounds):
    return [f"--{name}={','.join(map(str, np.ravel(value)))}" for name, value in bounds.items()]


@pytest.mark.parametrize("gap", [1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6])
def test_a_disk_above_a_plane_follows_jeffrey_and_onishi(gap):
    height = A * (1 + gap)
    xi = np.arccosh(height / A)
    disk = peanut.Suspension([[7, height]], A, MU, 1e-7, wall=0)
    loads = disk.resistance([[[1, 0]], [[0, 1]], [[0, 0]]], [[0], [0], [1]])
    got = np.column_stack([loads.forces[:, 0], loads.torques[:, 0] / A]) / (4 * np.pi * MU)
    expected = np.array([1 / xi, 1 / (xi - np.tanh(xi)), A / np.tanh(xi)])
    assert np.abs(got / expected[:, None] - np.eye(3)).max() < 1e-6


@pytest.mark.parametrize("ratio", [1.01, 1.5, 10, 1000])
def test_a_disk_at_the_centre_of_a_container(ratio):
    disk = peanut.Suspension([[1, -2]], A, MU, 1e-7, container=(1, -2, ratio * A))
    drag = 4 * np.pi * MU / (np.log(ratio) - (ratio**2 - 1) / (ratio**2 + 1))
    torque = 4 * np.pi * MU * A**2 * ratio**2 / (ratio**2 - 1)
    assert disk.resistance([0.6, 0.8]).forces[0] == pytest.approx([0.6 * drag, 0.8 * drag], 1e-6)
    assert disk.resistance(0, 1).torques[0] == pytest.approx(torque, 1e-6)
    assert disk.resistance(container_spin=1).container_torque == pytest.approx(-torque, 1e-6)


def test_the_drag_on_a_disk_held_in_a_channel():
    disk = peanut.Suspension([[0, 1]], A, MU, 1e-7, channel=(40 * A, 1 - 2 * A, 1 + 2 * A))
    pushed = disk.resistance(pressure_gradient=-3)
    assert -pushed.forces[0, 0] == pytest.approx(132.35745 * MU * pushed.mean_velocity, 1e-6)
    fed = disk.resistance(mean_velocity=(pushed.mean_velocity, 0))
    assert fed.mean_pressure_gradient == pytest.approx([-3, 0], 1e-6)


def wannier(outer, offset):
    """The force and torque on a journal of radius 1 that turns at rate 1, over 8 pi mu.

    From Wannier, Quart. Appl. Math. 8 (1950). A thin or a centred ring cancels many digits.
    """
    with decimal.localcontext(decimal.Context(prec=80)):
        outer, e = decimal.Decimal(outer), decimal.Decimal(offset)
        d1 = (outer**2 - 1) / (2 * e) - e / 2
        d2, s, both = d1 + e, (d1**2 - 1).sqrt(), outer**2 + 1
        divisor = both * ((d1 + s) * (d2 - s) / ((d1 - s) * (d2 + s))).ln() - 4 * s * e
        curl = (2 * (d2**2 - d1**2) / divisor + outer**2 / (s * e)) / both
        stokeslet, vortex = e / divisor, -(d1 * d2 - s**2) * curl / 2
        return float(stokeslet), float(abs(vortex + stokeslet * d1))


@pytest.mark.parametrize("outer", [1.01, 1.1, 1.5, 4])
@pytest.mark.parametrize("eccentricity", [1e-3, 0.03, 0.1, 0.5, None])
def test_the_journal_bearing_follows_wannier(outer, eccentricity):
    offset = eccentricity * (outer - 1) if eccentricity else outer - 1 - 1e-4
    force, torque = 8 * np.pi * MU * np.array(wannier(outer, offset))
    journal = peanut.Suspension([[0, 0]], A, MU, 1e-7, container=(0, A * offset, A * outer))
    loads = journal.resistance(0, 1 / A)
    assert loads.iterations < 100
    assert np.abs(loads.forces[0]) == pytest.approx([force, 0], abs=1e-6 * force)
    assert loads.torques[0] == pytest.approx(A * torque, 1e-6)


@each_boundary
def test_reciprocity(bounds):
    loads = np.random.default_rng(1).standard_normal((2, 20, 3))
    moved = jammed(bounds, tol=1e-8).mobility(loads[..., :2], loads[..., 2])
    motions = np.dstack([moved.velocities, moved.angular_velocities])
    work = np.einsum("aik,bik->ab", loads, motions)
    assert abs(work[0, 1] - work[1, 0]) < 1e-7 * work[0, 0]


@pytest.mark.parametrize(
    ("bounds", "drive"),
    [
        (BOUNDS["wall"], {"shear": 2}),
        (BOUNDS["channel"], {"wall_speeds": (-1, 0.5), "pressure_gradient": -40}),
        (BOUNDS["container"], {"container_spin": 0.4}),
    ],
    ids=BOUNDS,
)
def test_the_fluid_sticks_to_the_walls(bounds, drive):
    random = np.random.default_rng(2)
    solution = jammed(bounds, tol=1e-7).mobility(
        random.standard_normal((20, 2)), b1=0.3, held=np.arange(20) < 3, **drive
    )
    along, inward = random.uniform(-8, 8, 2000), 1e-13
    if "container" in bounds:
        arms = (2 - inward) * np.column_stack([np.cos(along), np.sin(along)])
        points, expected = arms + np.array([1, -2]), 0.4 * arms[:, ::-1] * [-1, 1]
    else:
        is_upper = (along > 0) & ("channel" in bounds)
        points = np.column_stack([along, np.where(is_upper, 2 - inward, inward - 1)])
        expected = np.outer(np.where(is_upper, 0.5, -1) * ("channel" in bounds), [1, 0])
    speed = np.abs(solution.velocities).max()
    assert np.abs(solution.flow_at(points).velocity - expected).max() < 1e-7 * speed
    assert solution.boundary_residuals().max() < 1e-7


@each_boundary
def test_pressure_and_vorticity_belong_to_the_velocity(bounds):
    disks = peanut.packing(4, None if "wall" not in bounds else 0.3, 0.02, radii=0.5, **bounds)
    suspension = peanut.Suspension(disks.centers, 0.5, MU, 1e-9, **bounds)
    drive = {"pressure_gradient": -2} if "channel" in bounds else {}
    solution = suspension.mobility((1, -2), 0.7, **drive)
    points = np.random.default_rng(3).uniform(-4, 4, (600, 2))
    arms = points[:, None] - disks.centers
    arms[..., 0] -= ("channel" in bounds) * 5 * np.round(arms[..., 0] / 5)
    points = points[(wall_gaps(points, 0.02, bounds) > 0) & (np.hypot(*arms.T).min(0) > 0.52)]
    step = 1e-4
    ahead, behind = (solution.flow_at(points[:, None] + h * np.eye(2)) for h in (step, -step))
    velocity, pressure, vorticity = (
        (a - b) / (2 * step) for a, b in zip(ahead, behind, strict=True)
    )
    here = solution.flow_at(points).vorticity
    assert np.abs(velocity[:, 0, 1] - velocity[:, 1, 0] - here).max() < 1e-5 * np.abs(here).max()
    curl = MU * vorticity[:, ::-1] * [-1, 1]
    assert np.abs(pressure - curl).max() < 1e-4 * np.abs(curl).max()


def test_the_wall_stress_is_that_of_the_flow_and_balances_the_forces():
    bounds = BOUNDS["channel"]
    forces = np.random.default_rng(4).standard_normal((20, 2))
    solution = jammed(bounds, 0.05, tol=1e-8).mobility(
        forces, wall_speeds=(0, 1), pressure_gradient=-3
    )
    x = np.linspace(0, 5, 1000, endpoint=False)
    stress = [
        sign * MU * solution.flow_at(np.column_stack([x, 0 * x + y])).vorticity.mean()
        for sign, y in [(-1, -1 + 1e-12), (1, 2 - 1e-12)]
    ]
    assert solution.wall_stress == pytest.approx(stress, 1e-6)
    assert sum(stress) == pytest.approx(forces[:, 0].sum() / 5 + 3 * 3, 1e-6)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--wall 1.5", "line 2 crosses the wall by 0.5"),
        ("--container 0,9,3", "lies outside the fluid"),
        ("--channel 9,0,2.9", "crosses the upper wall"),
        ("--wall 0 --channel 9,0,9", "excludes"),
        ("--box 9,9 --container 0,0,9", "excludes"),
        ("--wall 0 --flow-gradient 1,0,0,-1", "forbids every flow gradient"),
        ("--wall 0 --mean-velocity 1,0", "forbids a mean velocity"),
        ("--channel 9,0,9 --shear 1", "forbids a shear"),
        ("--container 0,0,9 --shear 1", "forbids a shear"),
        ("--channel 9,0,9 --mean-velocity 0,1", "along x"),
        ("--channel 9,0,9 --mean-velocity 1,0 --pressure-gradient 1", "excludes"),
        ("--channel 9,4,0", "no area"),
        ("--channel file", "not periodic along x alone"),
        ("--wall 0 --wall-speeds 1,0", "requires --channel"),
        ("--wall 0 --method one-body", "wall"),
    ],
)
def test_bad_input_is_named(flags, words):
    Path("one.csv").write_text("x,y\n0,2\n")
    assert words in run("mobility", "one.csv", "--torque=1", *flags.split(), status=2).stderr


@pytest.mark.parametrize("suffix", ["xyz", "dump", "vtk", "gsd"])
def test_files_carry_the_channel(suffix):
    run("generate", "packing", "--fraction=0.5", "--channel=20,-1,5", "-o", f"a.{suffix}")
    flags = ["--channel=file", "--wall-speeds=0,1", "--report=report.json"]
    assert "note" not in run("mobility", f"a.{suffix}", *flags, "-o", f"b.{suffix}").stderr
    disks = peanut.read(f"b.{suffix}")
    assert (len(disks), disks.channel, disks.box) == (19, (20, -1, 5), None)
    solution = peanut.Suspension(disks.centers, channel=disks.channel).mobility(wall_speeds=(0, 1))
    assert list(solution.wall_stress) == json.loads(Path("report.json").read_text())["wall_stress"]
    for saved in (disks, pickle.loads(pickle.dumps(solution))):
        saved.save(f"c.{suffix}")
        assert peanut.inspect(f"c.{suffix}")["channel"] == [20, -1, 5]
    assert "--channel file" in run("mobility", f"a.{suffix}", "--torque=1").stderr


@each_boundary
@pytest.mark.parametrize("way", ["shrink_to_gap", "separate_to_gap"])
def test_gaps_are_made_to_the_walls_too(bounds, way):
    disks = peanut.packing(40, 0.6 if "wall" in bounds else None, radii=0.25, **bounds)
    assert 1e-3 <= wall_gaps(disks.centers, disks.radii, bounds).min() < 0.1
    made = peanut.Suspension(disks.centers, 0.265, **bounds, **{way: 0.01})
    assert wall_gaps(made.centers, made.radii, bounds).min() >= 0.01 - 1e-12
    assert made.mobility(torques=1).converged


@each_boundary
def test_pictures_show_the_walls(bounds):
    solution = jammed(bounds).mobility(torques=1)
    assert len(solution.plot(flow="speed").lines) == (2 if "channel" in bounds else 1)
    solution.save("disks.csv")
    run("mobility", "disks.csv", *flags_of(bounds), "--plot=p.svg", "--plot-flow=speed")
    assert Path("p.svg").read_text().count('stroke-width="5') == (2 if "channel" in bounds else 1)


def test_a_disk_settles_onto_the_floor_as_the_closed_form_says():
    from scipy.integrate import quad

    disk = peanut.Suspension([[0, 2 * A]], A, MU, 1e-7, wall=0)
    fall = disk.simulate(4000, 100, forces=(0, -1), contact_gap=0.02)
    heights = fall.centers[:, 0, 1] / A

    def drag(h):
        return 4 * np.pi * MU * A / (np.arccosh(h) - np.sqrt(h * h - 1) / h)

    assert quad(drag, heights[1], 2)[0] == pytest.approx(100, 1e-5)
    assert heights[-1] == pytest.approx(1.02, 1e-6)
    assert fall.contacts[-1].pairs.tolist() == [[0, -1]]
    assert fall.contact_forces[-1, 0] == pytest.approx([0, 1], abs=1e-6)


@pytest.mark.parametrize("friction", [0.05, 2])
def test_a_disk_rolls_or_slides_along_the_floor(friction):
    height, arm = 1.01 * A, 1.005 * A
    xi = np.arccosh(height / A)
    drag, turning = 4 * np.pi * MU / xi, 4 * np.pi * MU * A**2 / np.tanh(xi)
    disk = peanut.Suspension([[0, height]], A, MU, 1e-7, wall=0)
    path = disk.simulate(1, 1, forces=(1, -1), contact_gap=0.01, friction=friction)
    hold = min(friction, 1 / (1 + drag * arm**2 / turning))
    assert path.contacts[-1].stuck[0] == (hold < friction)
    assert path.centers[-1, 0] == pytest.approx([(1 - hold) / drag, height], 1e-5)
    assert path.angles[-1, 0] == pytest.approx(-hold * arm / turning, abs=1e-7)


@pytest.mark.parametrize(
    ("bounds", "drive"),
    [
        (BOUNDS["wall"], "--shear=1 --force=0,-30"),
        (BOUNDS["channel"], "--wall-speeds=-1,2 --force=0,-300 --reverse-at=0.5"),
        (BOUNDS["channel"], "--pressure-gradient=-8 --force=0,300"),
        (BOUNDS["container"], "--container-spin=1 --force=0,-30"),
    ],
)
def test_a_run_keeps_its_gaps_and_balances_and_resumes(bounds, drive):
    count = ["--count=12", "--radius=0.42"] + ["--fraction=0.55"] * ("wall" in bounds)
    run("generate", "packing", *count, "--gap=0.05", *flags_of(bounds), "-o", "disks.csv")
    flags = [
        *flags_of(bounds),
        *drive.split(),
        "--contact-gap=0.05",
        "--friction=0.5",
        "--tol=1e-4",
    ]

    def simulate(name, *more, status=0):
        files = ["-o", f"{name}.csv", f"--stress={name}.s.csv", f"--contacts={name}.c.csv"]
        run("simulate", "disks.csv", *flags, "--every=0.25", *files, *more, status=status)

    simulate("whole", "--until=1")
    simulate("parts", "--until=0.5")
    simulate("parts", "--until=1", "--resume")
    for ending in ("csv", "s.csv", "c.csv"):
        assert Path(f"whole.{ending}").read_bytes() == Path(f"parts.{ending}").read_bytes()
    rows, stress = table(Path("whole.csv")), table(Path("whole.s.csv"))
    centers = np.column_stack([rows["x"], rows["y"]])
    assert wall_gaps(centers, 0.42, bounds).min() == pytest.approx(0.0505, abs=5.0001e-4)
    assert "wall," in Path("whole.c.csv").read_text()
    if "channel" in bounds:
        parts = [name for name in stress.dtype.names if name.endswith("wall_stress")]
        total = sum(stress[name] for name in parts)
        assert total == pytest.approx(-3 * stress["pressure_gradient"], rel=1e-4, abs=1e-6)
    if "container" in bounds:
        moments = (-30 * (rows["x"] - 1)).reshape(-1, 12).sum(1)
        total = stress["container_torque"] + stress["contact_container_torque"]
        assert total == pytest.approx(moments, abs=1e-3)


def test_a_disk_that_reaches_a_wall_ends_the_run_by_name():
    disk = peanut.Suspension([[0, 2]], tol=1e-3, wall=0)
    with pytest.raises(peanut.CollisionError, match="disk 0 reaches the smallest"):
        disk.simulate(2, 1, held=True, velocities=(0, -1))
