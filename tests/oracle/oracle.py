"""Answers the sweep's questions with solvers that share no code or method with Peanut.

Each line of standard input is a case in JSON, as tests/sweep/oracle.cpp writes it. The answer is a
line with a list: the results by name at a lower and a higher resolution, or nothing if no solver
reaches the case. A vector, and any result, is a pair of numbers.
"""

import json
import sys
from types import SimpleNamespace

import galerkin
import numpy as np
import point_sources
from point_sources import Domain, OutOfReach

# About a second of dense algebra: least squares, and a square system.
MOST_UNKNOWNS, MOST_MODES = 2200, 3500
# For each result of flow, its powers of the viscosity and of the unit of length.
DIMENSIONS = {
    "velocity": (0, 0),
    "flow": (0, 0),
    "mean_velocity": (0, 0),
    "spin": (0, -1),
    "vorticity": (0, -1),
    "force": (1, 0),
    "torque": (1, 1),
    "stresslet": (1, 1),
    "body_stresslet": (1, 1),
    "container_torque": (1, 1),
    "pressure": (1, -1),
    "wall_stress": (1, -1),
    "bulk_stress": (1, -1),
    "pressure_gradient": (1, -2),
}


def vectors(pairs):
    return np.reshape(pairs, (-1, 2)) @ [1, 1j]


class Flow:
    """A case of flow with a viscosity and a reference length of 1, and its walls about 0."""

    def __init__(self, case):
        self.unit, self.viscosity = unit, viscosity = case["reference_length"], case["viscosity"]
        origin = vectors(case["origin"])
        self.z, self.points = ((vectors(case[name]) - origin) / unit for name in ("z", "points"))
        self.radii = np.array(case["radii"]) / unit
        scaled = {name: np.divide(value, unit).tolist() for name, value in case["domain"].items()}
        self.domain = Domain(**scaled | {"wall": "wall" in scaled})
        self.held, self.body = np.array(case["held"]), np.array(case["body"])
        self.velocity, self.spin = vectors(case["velocity"]), np.array(case["spin"]) * unit
        self.force = vectors(case["force"]) / viscosity
        self.torque = np.array(case["torque"]) / (viscosity * unit)
        self.squirmers = case["squirmers"]
        self.gradient, self.stream = np.array(case["gradient"]) * unit, vectors(case["stream"])
        self.wall_speeds, self.mean_velocity = case["wall_speeds"], case.get("mean_velocity")
        self.pressure_gradient = case["pressure_gradient"] * unit**2 / viscosity
        self.container_spin = case["container_spin"] * unit

    def background(self, p):
        xx, xy, yx, yy = self.gradient
        return self.stream + (xx + 1j * yx) * p.real + (xy + 1j * yy) * p.imag

    def slip(self, disk, theta):
        b1, b2, heading = self.squirmers[disk]
        along = b1 * np.sin(theta - heading) + b2 * np.sin(2 * (theta - heading))
        return 1j * np.exp(1j * theta) * along

    def sums(self, found):
        """What docs/conventions.md and docs/bodies.md derive from the results of the disks."""
        stresslets = []
        for body in np.unique(self.body):
            mine = self.body == body
            arm = self.z[mine] - np.average(self.z[mine], weights=self.radii[mine] ** 2)
            stresslets.append((found["stresslet"][mine] - found["force"][mine] * arm / 2).sum())
        # A free disk has a body of its own here, with a negative number.
        sums = {"body_stresslet": np.array(stresslets)[np.unique(self.body) >= 0]}
        if self.domain.box:
            area, (xx, xy, yx, yy) = np.prod(self.domain.box[:2]), self.gradient
            sums["bulk_stress"] = np.array([xx - yy + 1j * (xy + yx) + sum(stresslets) / area])
            sums["pressure_gradient"] = np.array([found["force"].sum() / area])
        return sums

    def solvers(self):
        """The better one first."""
        yield lambda digits: point_sources.stokes(
            self.z, self.radii, self.domain, self, self.points, digits, MOST_UNKNOWNS
        )
        if self.domain == Domain() and (self.body < 0).all():
            yield lambda digits: galerkin.stokes(self.z, self.radii, self, digits, MOST_MODES)

    def results(self, found):
        return {
            name: values * self.viscosity ** DIMENSIONS[name][0] * self.unit ** DIMENSIONS[name][1]
            for name, values in (found | self.sums(found)).items()
        }


class Conduction:
    """A case of conduction with a reference length of 1."""

    def __init__(self, case):
        self.unit = unit = case["reference_length"]
        self.z, self.points = (vectors(case[name]) / unit for name in ("z", "points"))
        self.radii = np.array(case["radii"]) / unit
        box = case["domain"].get("box")
        self.box = box and np.divide(box, unit).tolist()
        self.drive = SimpleNamespace(
            **{name: np.array(case[name]) for name in ("share", "held", "voltage", "charge")},
            fields=vectors(case["fields"]) * unit,
            net_charge=case.get("net_charge"),
        )

    def solvers(self):
        yield lambda digits: point_sources.conduction(
            self.z, self.radii, self.box, self.drive, self.points, digits, MOST_UNKNOWNS
        )

    def results(self, found):
        """Those of the first field. Two fields give the rows of a cell's tensor."""
        results = {name: found[name][:, 0] for name in ("voltage", "charge", "potential")}
        if len(self.drive.fields) == 2:
            results["conductivity"] = np.r_[found["current"][0].real, found["current"][0].imag]
            results["conductivity"] /= self.unit
        return results


def answer(case):
    problem = (Conduction if "share" in case else Flow)(case)
    # The solvers reach about five digits fewer than they aim for.
    digits = min(case["digits"] + 5, 13)
    for solve in problem.solvers():
        try:
            # The higher resolution may be out of reach, so it goes first.
            higher, lower = (problem.results(solve(count)) for count in (digits + 3, digits))
        except OutOfReach:
            continue
        return [
            {name: np.c_[values.real, values.imag].tolist() for name, values in results.items()}
            for results in (lower, higher)
        ]
    return []


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
