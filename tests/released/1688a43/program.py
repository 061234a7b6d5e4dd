"""Uses every public name, keyword, attribute and method of commit 1688a43.

A number that is no closed form is that commit's. It writes its files into the working folder.
"""

import copy
import dataclasses
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy import pi
from numpy.testing import assert_allclose

import peanut

NAMES = """ArgumentError Bodies CollisionError Conduction Contacts Disks Error Expert Flow Forcing
GapError InputError PotentialField Solution Solutions StudyTable Suspension ToleranceWarning
TooLargeError Trajectory __version__ cluster hexagon inspect line packing read study"""
PAIR = [[-2, 0], [2, 0]]


def near(value, expected):
    """To four digits of the largest entry, or to 1e-4 if all are zero."""
    assert np.size(value) > 0
    assert_allclose(value, expected, rtol=0, atol=1e-4 * (np.abs(expected).max() or 1))


def header(path):
    return Path(path).read_text().splitlines()[0] + ","


def names():
    assert set(NAMES.split()) <= set(peanut.__all__)
    assert tuple(map(int, peanut.__version__.split(".")[:2])) >= (0, 2)


def records():
    expert = {"coarse_sources": 60, "fine_sources": 100, "ellipse_sources": 40}
    expert |= {"peanut_nodes": 400, "close_gap": 0.2, "gmres_tol": 1e-8}
    assert peanut.Expert(**expert) == peanut.Expert(*expert.values())
    assert dataclasses.asdict(peanut.Expert(**expert)).items() >= expert.items()
    for kind, fields in {
        peanut.Forcing: "forces torques velocities angular_velocities held b1 b2 angle slip shear "
        "flow_gradient mean_velocity flow net_force wall_speeds pressure_gradient container_spin",
        peanut.Disks: "centers radii box columns ids types origin channel rigid",
        peanut.Contacts: "pairs normals gaps normal_forces friction_forces slips stuck",
        peanut.Bodies: "numbers centers velocities angular_velocities forces torques stresslets",
        peanut.Flow: "velocity pressure vorticity",
        peanut.PotentialField: "potential field",
    }.items():
        values = {name: k for k, name in enumerate(fields.split())}
        for record in kind(**values), kind(*values.values()):
            assert {name: getattr(record, name) for name in values} == values
    forcing = peanut.Forcing(torques=[[1, 2], [3, 4]])
    assert forcing.loadings(count=2)[1]["torques"].tolist() == [3, 4]
    assert len(forcing.loadings(2)) == 2
    with pytest.raises(peanut.InputError):
        forcing.problem(count=2, rigid=())
    assert peanut.Forcing(torques=1).problem(2, (4, 4)) is not None


def generators():
    assert peanut.line(count=2, gap=0.5, radius=2).centers.tolist() == [[0, 0], [5, 0]]
    near(np.hypot(*peanut.hexagon(count=7, gap=0.5, radius=2).centers[1:].T), 5)
    near(peanut.cluster(count=3, gap=0.5, seed=1, radius=2).centers[2, 0], -2.581821)
    spread = peanut.packing(
        count=6, fraction=0.3, min_gap=0.1, seed=1, radius_range=(1, 3), power_law=3, sweeps=20
    )
    near(spread.radii.sum(), 8.93037)
    near(peanut.packing(6, None, 0.01, periodic=True, jammed=True).box[0], 5.062922)
    assert peanut.packing(4, 0.3, wall=5).centers[:, 1].min() > 6
    inside = peanut.packing(fraction=0.25, container=(1, 1, 4))
    assert len(inside) == 4 and np.hypot(*(inside.centers - 1).T).max() < 3
    for shape, size in [("dumbbell", 2), ("rod:3", 3), (peanut.hexagon(3, 0.1), 3)]:
        bodies = peanut.packing(2, channel=(20, 0, 10), shape=shape, sweeps=20)
        assert bodies.rigid.tolist() == [0] * size + [1] * size
        assert bodies.channel == (20, 0, 10) and bodies.box is None


def reading():
    Path("bare.txt").write_text("9 9 9 9 9\nA 1 7 2 4\nB 5 8 6 4\n")
    options = {"columns": "type,x,y,z,mol", "type_radius": {"A": 0.5, "B": 0.7}, "frame": 0}
    options |= {"plane": "xz", "skip_lines": 1, "shear": 0, "rigid": "mol"}
    with pytest.warns(UserWarning):
        disks = peanut.read(path=Path("bare.txt"), **options)
    assert disks.centers.tolist() == [[1, 2], [5, 6]] and disks.radii.tolist() == [0.5, 0.7]
    assert (disks.types, disks.ids, disks.rigid.tolist()) == (["A", "B"], None, [4, 4])
    facts = peanut.inspect(path="bare.txt", **options)
    known = {"inspection_version": 1, "frames": 1, "frame": 0, "plane": "xz", "disks": 2}
    known |= {"radii": [0.5, 0.7], "cell": None, "channel": None, "narrowest_pair": [2, 3]}
    known |= {"cell_is_used": False, "walls_are_used": False, "stops": []}
    assert facts.items() >= known.items()
    assert set(facts) >= {"format", "columns_used", "columns_passed_over", "origin", "notes"}
    near(facts["narrowest_gap"], (32**0.5 - 1.2) / 0.5)
    near(facts["area_fraction"], 0.74 * pi / 5.2**2)
    for plane in "xy", "yz":
        assert peanut.inspect("bare.txt", **options | {"plane": plane})["plane"] == plane

    Path("run.csv").write_text("x,y,fx,fy,torque,contact_fx,contact_fy\n0,0,5,1,7,3,0\n")
    disks = peanut.read("run.csv", columns=())
    loads = disks.applied_loads()
    assert (loads["forces"].tolist(), loads["torques"].tolist()) == ([[2, 1]], [7])
    assert disks.columns["fx"].tolist() == [5] and "<table" in disks._repr_html_()
    made = peanut.Disks(np.array(PAIR), np.ones(2), (9, 8, 1), ids=["4", "7"], origin=(-4, -3))
    for ending in "dump", "xyz", "gsd", "vtk", "xyz.gz":
        made.save(path=f"cell.{ending}")
        again = peanut.read(f"cell.{ending}")
        assert (again.box, again.origin, again.ids) == ((9, 8, 1), (-4, -3), ["4", "7"])


def unbounded_fluid():
    lone = peanut.Suspension(centers=[[0, 0]], radii=2, viscosity=3, tol=1e-6, method="peanut")
    assert len(lone) == 1 and lone.radii.tolist() == [2]
    pulled = lone.mobility(forces=(24 * pi, 0), torques=48 * pi)
    near(pulled.velocities, [[1, 0]])
    assert pulled.centers.tolist() == [[0, 0]] and pulled.radii.tolist() == [2]
    absent = "box wall channel container bodies body_rows wall_stress mean_velocity "
    absent += "container_torque bulk_stress effective_viscosity mean_pressure_gradient"
    assert all(getattr(pulled, name) is None for name in absent.split())
    assert pulled.origin == (0, 0) and pulled.notes and "<table" in pulled._repr_html_()
    near(lone.resistance(velocities=(1, 0), angular_velocities=1).forces, [[24 * pi, 0]])
    held = lone.mobility(held=True, velocities=(1, 2), angular_velocities=1, net_force=(0, 0))
    near([*held.flow_at_infinity, held.torques[0] / (48 * pi)], [1, 2, 1])
    # No force is needed to move it as it would swim, slip and drift.
    drives = {"b1": 2, "b2": 1, "angle": pi / 2, "mean_velocity": (10, 0), "shear": 0}
    drives |= {"slip": lambda disk, angles: (1, 2), "flow": lambda points: (0, 20)}
    near(lone.resistance((9, 19), **drives).forces, 0)
    moved = lone.simulate(1, 1, flow_gradient=[[1, 0], [0, -1]], **drives).velocities[0]
    near(moved, [[9, 19]])
    fixed = {"held": True, "velocities": (1, 0), "angular_velocities": 2, "net_force": (0, 0)}
    near(lone.simulate(1, 1, **fixed).angles[-1], 2)

    near(lone.mobility(flow_gradient=[[1, 0], [0, -1]]).stresslets, [[48 * pi, 0]])
    for network in "on", "off":
        pair = peanut.Suspension([[0, 0], [2.1, 0]], network=network)
        near(pair.resistance([[1, 0], [-1, 0]]).forces[0, 0], 349.5468)

    twin = copy.deepcopy(pulled)
    near(twin.flow_at(points=[0, 1]).velocity, [0, 0])
    near(copy.copy(lone).mobility(0, 48 * pi).flow_at([0, 1]).vorticity, 2)
    pulled.save(path="motion.tsv", ids=["a"])
    pulled.save("motion.xyz", ["a"])
    assert peanut.read("motion.tsv").ids == peanut.read("motion.xyz").ids == ["a"]
    pulled.save_flow(path="flow.csv", points=[[5, 0]])
    assert header("flow.csv").startswith("x,y,ux,uy,pressure,vorticity,")


def several_loads():
    both = peanut.Suspension([[0, 0]]).mobility(torques=[[4 * pi], [8 * pi]])
    assert isinstance(both, peanut.Solutions) and len(both) == 2
    near(both.angular_velocities, [[1], [2]])
    near([each.torques for each in both], both.torques)
    near(peanut.Solutions(each=[both[1]]).angular_velocities, 2)
    near(peanut.Solutions([both[1]]).flow_at([2, 0]).velocity, [[0, 1]])
    near(both.flow_at(points=[2, 0]).velocity, [[0, 0.5], [0, 1]])
    for zero in both.velocities, both.forces, both.stresslets, both.flow_at_infinity, both.centers:
        near(zero, 0)
    assert both.converged and both.error_estimate < 1e-5 and both.notes == []
    assert both.radii.tolist() == [1] and both.box is None and "<table" in both._repr_html_()

    cell = peanut.Suspension([[0, 0]], box=(4, 4), origin=(-2, -2)).mobility((1, 0), shear=[1, 2])
    near(cell.effective_viscosity, 1.376624)
    near(cell.bulk_stress[:, 0, 1], cell.effective_viscosity * [1, 2])
    near(cell.mean_pressure_gradient, [[1 / 16, 0]] * 2)
    assert (cell[0].box, cell[0].origin) == ((4, 4, 0), (-2, -2))


def walls():
    # Jeffrey and Onishi's disk, with its centre two radii above the wall.
    strip = np.arccosh(2)
    moved = peanut.Suspension([[0, 1]], wall=-1).resistance((1, 1), 1)
    near(moved.forces / (4 * pi), [[1 / strip, 1 / (strip - np.tanh(strip))]])
    assert moved.wall == -1

    channel = peanut.Suspension([[3, 2]], channel=(6, 0, 4))
    driven = channel.mobility(wall_speeds=(-1, 1), pressure_gradient=-2)
    near([driven.wall_stress.sum(), driven.mean_pressure_gradient[0]], [8, -2])
    near(driven.mean_velocity, 2.53216)
    assert driven.channel == (6, 0, 4)
    held = channel.resistance(wall_speeds=(1, 1), pressure_gradient=[0, -1])
    near(held.wall_stress.sum(axis=1) - held.forces[:, 0, 0] / 6, [0, 4])
    near(channel.mobility(mean_velocity=[[1, 0], [2, 0]]).mean_velocity, [1, 2])

    # Couette's flow between the radii 1 and 2.
    container = peanut.Suspension([[1, 1]], container=(1, 1, 2))
    spun = container.resistance(container_spin=[3, 6])
    near(spun.container_torque, [-16 * pi, -32 * pi])
    near(spun[0].container_torque, -16 * pi)
    near(container.mobility(container_spin=3).angular_velocities, 3)
    assert spun[0].container == (1, 1, 2)


def bodies():
    dumbbell = peanut.Suspension([[0, 0], [3, 0]], rigid=[7, 7])
    turned = dumbbell.mobility([[0, -1], [0, 1]], [0, 2])
    numbers, centers, velocities, spins, forces, torques, stresslets = turned.bodies
    assert numbers.tolist() == [7]
    near(np.hstack([centers[0], forces[0], torques]), [1.5, 0, 0, 0, 5])
    near(velocities, 0)
    near(spins, 0.09966987)
    near(stresslets[0, 1], -1.649486)
    near(dumbbell.mobility(torques=[[1, 1], [2, 2]]).bodies.torques, [[2], [4]])
    run = dumbbell.simulate(1, 1, torques=2.5, path="disks.xyz", bodies_path="bodies.csv")
    near(run.bodies.angular_velocities, spins[0])
    near(run.angles[-1], spins[0])
    assert set(header("bodies.csv").split(",")) >= {"time", "body", "angle", "omega"}


def gaps():
    overlapping = [[0, 0], [1.5, 0]]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        shrunk = peanut.Suspension(overlapping, shrink_to_gap=1)
        moved = peanut.Suspension(overlapping, separate_to_gap=0.5)
    near([shrunk.shrink_factor, *shrunk.radii], 0.5)
    assert_allclose([moved.largest_move, moved.mean_move, -moved.centers[0, 0]], 0.5, 0.02)


def conduction():
    pair = peanut.Suspension(PAIR)
    charge = 2 * pi / np.arccosh(2)
    held = pair.capacitance([1, -1])
    assert isinstance(held, peanut.Conduction)
    near(held.charges, [charge, -charge])
    potential, field = held.field_at(points=[[0, 0], [2, 0]])
    near([*potential, field[0, 0]], [0, -1, charge / (pi * 3**0.5)])
    assert held.converged and max(held.error_estimate, *held.boundary_residuals()) < 1e-5
    assert min(held.iterations, held.order, held.unknowns) > held.close_pairs == len(held.notes)
    assert held.centers.tolist() == PAIR and held.radii.tolist() == [1, 1]
    assert (held.box, held.origin, held.conductivity) == (None, (0, 0), None)
    assert set(held.seconds) >= {"setup", "solve"} and "<table" in held._repr_html_()
    held.save("charges.gsd", [4, 7])
    assert peanut.read("charges.gsd").ids == ["4", "7"]
    held.save(path="charges.csv", ids=[4, 7])
    assert set(header("charges.csv").split(",")) >= {"id", "x", "y", "radius", "voltage", "charge"}
    lifted = pair.capacitance(
        voltages=[6, 4], net_charge=0, applied_field=(0, 1), conductivity=np.inf
    )
    near(lifted.constant_potential, 5)
    near(pair.elastance([charge, -charge]).voltages, [1, -1])
    lone = peanut.Suspension([[0, 0]]).elastance(charges=0, applied_field=(2, 0), conductivity=3)
    near(lone.field_at([0.5, 0]).field, [1, 0])

    # Rayleigh's square array of insulators.
    fraction = pi / 16
    expected = 1 - 2 * fraction / (1 + fraction - 0.305827 * fraction**4)
    array = peanut.Suspension([[0, 0]], box=(4, 4))
    porous = array.conductivity(conductivity=0, applied_field=(0, 3))
    near(porous.conductivity, expected * np.eye(2))
    near([porous.formation_factor, porous.tortuosity], np.array([1, 1 - fraction]) / expected)
    near(porous.field_at([0, 2]).potential, -6)
    near(array.conductivity(np.inf).conductivity[0, 0], 1 / expected)


def contacts():
    # A disk is pressed on a wall, and slides along it.
    pressed = {"forces": (1, -2), "contact_gap": 0.1, "friction": 0.1}
    files = {"path": "slide.gsd", "contacts_path": "contacts.csv"}
    run = peanut.Suspension([[0, 1.1]], wall=0).simulate(until=0.1, every=0.1, **pressed, **files)
    last = run.contacts[-1]
    assert isinstance(last, peanut.Contacts) and len(last) == 1
    assert last.pairs.tolist() == [[0, -1]] and last.stuck.tolist() == [False]
    near([*last.normals[0], *last.normal_forces, *last.friction_forces], [0, -1, 2, 0.2])
    assert abs(last.gaps[0] - 0.1) < 0.003 and last.slips[0] < 0
    near(run.contact_forces[-1], [[-0.2, 2]])
    near(run.forces[-1], [[0.8, 0]])
    near([run.contact_torques[-1], run.torques[-1]], -0.2 * 1.05)
    near(run.angular_velocities[-1], -0.21 * np.tanh(np.arccosh(1.1)) / (4 * pi))
    assert "normal_force" in header("contacts.csv")

    drives = {"wall_speeds": (0, 1), "pressure_gradient": -1}
    run = peanut.Suspension([[0, 1.1]], channel=(6, 0, 5)).simulate(0.01, 0.01, **pressed, **drives)
    near(run.contact_wall_stress[0], [0.2 / 6, 0])
    near((run.wall_stress + run.contact_wall_stress).sum(axis=1), 5 + 1 / 6)
    near(run.pressure_gradient, -1)
    near(run.mean_velocity[0], 1.597422)
    drum = peanut.Suspension([[0, -2.9]], container=(0, 0, 4))
    run = drum.simulate(0.01, 0.01, container_spin=0.01, **pressed)
    near(run.contact_container_torque[0], 0.2 * 3.95)
    near(run.container_torque[0], 2.9 - 0.2 * 3.95)

    cell = peanut.Suspension([[0, 0], [2.1, 0]], box=(8, 8), origin=(-4, -4))
    run = cell.simulate(0.01, 0.01, forces=[[3, 0], [-3, 0]], shear=0.1, contact_gap=0.1)
    near(run.contact_pressure[0], 3 * 2.1 / 128)
    near(run.contact_stress[0], np.diag([-1, 1]) * run.contact_pressure[0])
    near(run.fluid_stress + run.contact_stress, run.bulk_stress)
    near(run.normal_stress_difference, 2 * run.bulk_stress[:, 0, 0])
    near(run.effective_viscosity[0], 1.171923)
    near(run.stresslets[0, 0, 1], 0.5501546)
    near(run.boxes, [[8, 8, 0], [8, 8, 0.008]])
    assert run.origin == (-4, -4) and run.radii.tolist() == [1, 1] and run.bodies is None


def changing_shear():
    lone = peanut.Suspension([[0, 2]], tol=1e-7)
    run = lone.simulate(1, 0.5, shear=lambda time: 3, shear_period=8, reverse_at=[0.5])
    strain = 3 * (2 * np.sin(pi / 8) - np.sin(pi / 4)) * 4 / pi
    near([run.strains[-1], run.centers[-1, 0, 0]], [strain, 2 * strain])
    near(run.shear_rates[-1], -3 * np.cos(pi / 4))
    assert len(run) == 3 and "<table" in run._repr_html_()
    made = peanut.Trajectory(np.ones(1), {"times": [0, 1]}, [None] * 2, True, (1, 2), [], (0,) * 3)
    named = {"radii": np.ones(1), "frames": {"times": [0, 1]}, "boxes": [None] * 2}
    named |= {"converged": True, "origin": (1, 2), "contacts": [], "walls": (None,) * 3}
    for each in made, peanut.Trajectory(**named):
        assert (len(each), each.origin, each.converged) == (2, (1, 2), True)


def pictures():
    _, (left, middle, right) = plt.subplots(1, 3)
    pair = peanut.Suspension([[0, 0], [2.1, 0]])
    squeezed = pair.mobility([[1, 0], [-1, 0]])
    assert squeezed.plot(color="residual", flow="pressure", ax=left).images
    assert squeezed.plot("speed", None, middle, chains=True) is middle and middle.collections
    assert pair.capacitance([1, -1]).plot(ax=right).images
    with pytest.raises(peanut.ArgumentError):
        pair.capacitance([1, -1]).plot("no axes")
    warnings.filterwarnings("ignore", "Animation was deleted")
    run = pair.simulate(0.1, 0.1, torques=1)
    for film in run.animate(50), run.animate(interval=50):
        assert film.event_source.interval == 50 and len(list(film.new_frame_seq())) == 2


def spin(radius, seed):
    if radius == 3:
        raise ValueError("too large")
    lone = peanut.Suspension([[0, 0]], radius)
    return {
        "spin": lone.mobility(torques=4 * pi * (seed + 1)).angular_velocities[0],
        "pair": [1, 2],
    }


def studies():
    shares = []
    with ThreadPoolExecutor(2) as pool:
        table = peanut.study(
            function=spin,
            grid={"radius": [1, 2]},
            seeds=[0, 2],
            path="spin.cases",
            executor=pool,
            threads=1,
            overwrite=True,
            progress=lambda text, share: shares.append(share),
        )
    assert isinstance(table, peanut.StudyTable) and isinstance(table, dict) and shares[-1] == 1
    assert list(table) == ["radius", "seed", "spin", "pair_0", "pair_1", "converged", "cause"]
    near(table["spin"], [1, 3, 0.25, 0.75])
    with pytest.warns(peanut.ToleranceWarning):
        table = peanut.study(spin, {"radius": [1, 3]}, [0, 2], path="spin.cases")
    assert table["cause"].tolist() == ["", "", *["ValueError: too large"] * 2]
    means = table.means()
    near([means["spin"][0], means["spin_error"][0]], [2, 1])
    assert (means["cases"].tolist(), means["left_out"].tolist()) == ([2, 0], [0, 2])
    again = {"path": "spin.cases", "trust_saved": True, "retry_failed": True}
    mended = peanut.study(lambda radius, seed: {"spin": -1}, {"radius": [1, 3]}, [0, 2], **again)
    near(mended["spin"], [1, 3, -1, -1])
    assert peanut.study(lambda seed: 2 * seed, seeds=3)["value"].tolist() == [0, 2, 4]
    for own in (
        peanut.StudyTable(table, ["radius"]),
        peanut.StudyTable(columns=table, parameters=[]),
    ):
        assert own.means()["radius"][0] == 1 and "<table" in own._repr_html_()


def errors():
    with pytest.raises(peanut.ArgumentError) as wrong:
        peanut.Suspension(PAIR, tol="tight")
    assert all(
        isinstance(wrong.value, kind) for kind in (TypeError, peanut.InputError, peanut.Error)
    )
    with pytest.raises(peanut.TooLargeError):
        peanut.line(2**50)
    with pytest.raises(peanut.GapError):
        peanut.Suspension(PAIR, wall=-0.5)
    assert issubclass(peanut.GapError, peanut.InputError)
    assert issubclass(peanut.ToleranceWarning, UserWarning)
    with pytest.raises(peanut.CollisionError) as collision:
        peanut.Suspension(PAIR, tol=1e-2).simulate(2, 0.4, held=True, velocities=[[1, 0], [-1, 0]])
    near(collision.value.trajectory.times, [0, 0.4, 0.8])


warnings.simplefilter("error", peanut.ToleranceWarning)
plt.switch_backend("Agg")
for part in [
    *(names, records, generators, reading, unbounded_fluid, several_loads, walls, bodies, gaps),
    *(conduction, contacts, changing_shear, pictures, studies, errors),
]:
    part()
