"""Uses every public name and keyword of the package."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import peanut

# A lone disk of radius 2, with everything by position that may be.
lone = peanut.Suspension([[1, 1]], 2.0, 3.0, 1e-6, reference_length=2, threads=1, network="auto")
spun = lone.mobility(0.0, 48 * np.pi)
assert isinstance(spun, peanut.Solution)
assert_allclose(spun.angular_velocities, 1, 1e-6)
flow = spun.flow_at([[5, 1]])
assert isinstance(flow, peanut.Flow)
assert_allclose(np.hstack([flow.velocity[0], flow.pressure, flow.vorticity]), [0, 1, 0, 0], 0, 1e-6)
assert spun.converged
assert spun.error_estimate <= 1e-6
assert spun.boundary_residuals().max() < 1e-6
assert min(spun.iterations, spun.order, spun.unknowns) > spun.close_pairs == len(spun.notes)
assert set(spun.seconds) >= {"setup", "solve"}
held = lone.resistance(0.0, 1.0, flow_gradient=[[1, 0], [0, -1]])
assert_allclose([held.torques[0], held.stresslets[0, 0]], 48 * np.pi, 1e-6)
assert_allclose(lone.mobility(b1=2, b2=1, angle=np.pi / 2).velocities, [[0, 1]], 0, 1e-6)
assert_allclose(lone.resistance([1, 0], net_force=(0, 0)).flow_at_infinity, [1, 0], 0, 1e-6)
assert_allclose(lone.mobility(flow=lambda points: points[:, ::-1]).velocities, 1, 1e-6)
sliding = lone.mobility(slip=lambda _, angles: np.tile([1.0, 2.0], (len(angles), 1)))
assert_allclose(sliding.velocities, [[-1, -2]], 1e-6)
assert_allclose((lone.resistance_operator() @ [0, 0, 1])[2], 48 * np.pi, 1e-6)
assert_allclose((lone.mobility_operator() @ [0, 0, 48 * np.pi])[2], 1, 1e-6)
assert peanut.Forcing(forces=0, torques=1, velocities=0, angular_velocities=0).torques == 1

pair = peanut.line(2, 0.1, radius=1.0)
expected = peanut.Suspension(pair.centers).mobility(torques=1).velocities
expert = peanut.Expert(60, 100, 40, 400, 0.2, 1e-8)
for options in ({"method": "one-body"}, {"method": "two-body"}, {"expert": expert}):
    other = peanut.Suspension(pair.centers, progress=lambda *_: None, **options)
    assert_allclose(other.mobility(torques=1).velocities, expected, 0, 1e-5)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    low = peanut.Expert(coarse_sources=24)
    peanut.Suspension(pair.centers, tol=1e-10, expert=low).mobility(torques=1)
assert [warning.category for warning in caught] == [peanut.ToleranceWarning]

disks = peanut.packing(12, 0.4, 0.05, 1, radii=(1, 1.4), periodic=True, sweeps=50)
assert len(peanut.packing(5, 0.2, radius_range=(1, 2))) == len(peanut.cluster(5, 0.1, 1, radius=2))
assert len(peanut.hexagon(7, 0.1, radius=2)) == 7
disks.save("cell.xyz")
again = peanut.read("cell.xyz", columns=(), type_radius=None, frame=0)
assert isinstance(again, peanut.Disks)
cell = peanut.Suspension(again.centers, again.radii, box=again.box, shrink_to_gap=0.01)
assert_allclose(cell.centers, disks.centers)
assert_allclose(cell.permeability(), cell.permeability().T, 0, 1e-5)
sheared = cell.mobility(shear=1)
assert_allclose(sheared.effective_viscosity, sheared.bulk_stress[0, 1])
filtered = cell.mobility(held=cell.radii > 1.2, mean_velocity=(1, 0))
assert_allclose(filtered.mean_pressure_gradient * again.box[0] ** 2, filtered.forces.sum(0), 1e-9)
filtered.save("motion.csv", ids=range(12))
filtered.save_flow("flow.csv", [[0, 0]])
filtered.plot("load", "speed", None).figure.savefig("flow.png")
assert {"fx", "vx"} <= set(peanut.read("motion.csv").columns)

files = {"path": "run.csv", "stress_path": "stress.csv", "contact_gap": 0.01, "shear": 1}
lone.simulate(1, 0.5, overwrite=True, loads=lambda time, centers, angles: (0, 0), **files)
rest = lone.simulate(2, 0.5, resume=True, loads=lambda time, centers, angles: (0, 0), **files)
assert isinstance(rest, peanut.Trajectory)
assert rest.converged
assert_allclose([rest.times[-1], *rest.centers[-1, 0], rest.angles[-1, 0]], [2, 3, 1, -1], 1e-5)
assert Path("run.csv.checkpoint").exists()

with pytest.raises(peanut.GapError):
    peanut.Suspension([[0, 0], [1, 0]])
assert issubclass(peanut.TooLargeError, peanut.InputError)
assert issubclass(peanut.InputError, ValueError)
assert issubclass(peanut.CollisionError, peanut.Error)
assert peanut.__version__
