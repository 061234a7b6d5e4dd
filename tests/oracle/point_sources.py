"""Dense least squares with rings of point sources, for every domain and gaps from about 1e-2.

Viscosity 1. Vectors are complex numbers. Forces are those applied to the disks.
"""

from dataclasses import dataclass

import kernels
import numpy as np
import scipy.linalg


class OutOfReach(Exception):
    """The problem needs more unknowns than it may have."""


@dataclass
class Domain:
    """A wall is y = 0. A channel is (length, height) above it; a container, a radius about 0."""

    wall: bool = False
    channel: tuple | None = None
    container: float | None = None
    box: tuple | None = None

    def kernel(self):
        if self.channel:
            return kernels.in_row(self.channel[0])
        if self.box:
            return kernels.in_cell(self.box)
        return kernels.above_wall if self.wall else kernels.free

    def decay(self, z, radii):
        """For each disk, the logarithm of its radius over that of its outermost image point."""
        shifts = np.zeros(1)
        if self.channel:
            shifts = self.channel[0] * np.arange(-2, 3)
        if self.box:
            i, j = np.mgrid[-2:3, -2:3].reshape(2, -1)
            shifts = i * self.box[0] + j * (self.box[2] + 1j * self.box[1])
        distance = np.abs(z[:, None, None] - z[None, :, None] - shifts)
        distance[distance == 0] = 1e6
        a, b = radii[:, None, None], radii[None, :, None]
        cosh = ((distance**2 + a**2 - b**2) / (2 * distance * a)).min(axis=(1, 2))
        for y in [0] if self.wall else [0, self.channel[1]] if self.channel else []:
            cosh = np.minimum(cosh, np.abs(z.imag - y) / radii)
        if self.container:
            offset = np.abs(z) + 1e-9
            inside = (self.container**2 - radii**2 - offset**2) / (2 * offset * radii)
            cosh = np.minimum(cosh, inside)
        return np.minimum(np.arccosh(cosh), 0.8)

    def walls(self, z, radii, digits):
        """Each wall that no kernel holds: its curve, its sources' depth in the curve's parameter,
        and their number."""
        if self.channel:
            length, height = self.channel
            gaps = np.minimum(z.imag, height - z.imag) - radii
            curves = [lambda t: length * t, lambda t: length * (1 - t) + 1j * height]
        elif self.container:
            length, gaps = 2 * np.pi * self.container, self.container - np.abs(z) - radii
            curves = [lambda t: self.container * np.exp(2j * np.pi * t)]
        else:
            return []
        reach = min(np.sqrt(2 * gaps * radii).min(), 0.05 * length)
        count = int(digits * np.log(10) * length / (np.pi * reach))
        return [(curve, -reach / 2 / length, count) for curve in curves]


class Rings:
    """The surfaces, the disks' first, each with its sources behind it."""

    def __init__(self, z, radii, domain, digits, most_sources):
        xi = domain.decay(z, radii)
        sizes = np.ceil(2 * digits * np.log(10) / xi).astype(int)
        rings = [
            (lambda t, c=c, a=a: c + a * np.exp(2j * np.pi * t), x / (4 * np.pi), n)
            for c, a, x, n in zip(z, radii, xi, sizes, strict=True)
        ]
        self.curves, depths, self.sizes = zip(*rings, *domain.walls(z, radii, digits), strict=True)
        if sum(self.sizes) > most_sources:
            raise OutOfReach
        self.sources = np.concatenate(
            [
                curve(np.arange(n) / n + 1j * depth)
                for curve, depth, n in zip(self.curves, depths, self.sizes, strict=True)
            ]
        )
        self.owner = np.repeat(np.arange(len(self.sizes)), self.sizes)

    def nodes(self, k):
        count = int(1.15 * self.sizes[k])
        return self.curves[k](np.arange(count) / count)


def least_squares(blocks):
    matrix, rhs = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
    size = matrix.shape[1]
    return scipy.linalg.lapack.dgels(np.asfortranarray(matrix), rhs, lwork=200 * size)[1][:size]


def stokes(z, radii, domain, drive, points, digits, most_unknowns):
    """Returns the results by name. See oracle.py for the drive."""
    count, channel = len(z), domain.channel
    rings = Rings(z, radii, domain, digits, most_unknowns // 2)
    sources, owner, kernel = rings.sources, rings.owner, domain.kernel()
    moving = np.unique(drive.body[~drive.held])
    centre = {b: z[drive.body == b][0] for b in moving}
    # Each body's motion, and in a channel a uniform flow, a shear and the pressure gradient.
    extra = 3 * len(moving) + (4 if channel else 0)

    def channel_flows(p):
        return np.c_[1 + 0 * p, 1j + 0 * p, p.imag, p.imag * (p.imag - channel[1]) / 2]

    def on_surface(k):
        p = rings.nodes(k)
        a, b, _, _ = kernel(p[:, None], sources)
        more, wanted = np.zeros((len(p), extra), complex), -drive.background(p)
        if k >= count:
            wanted += drive.wall_speeds[k - count] if channel else 1j * drive.container_spin * p
        else:
            wanted += drive.slip(k, np.angle(p - z[k]))
        if k < count and drive.held[k]:
            wanted += drive.velocity[k] + 1j * drive.spin[k] * (p - z[k])
        elif k < count:
            first = 3 * np.searchsorted(moving, drive.body[k])
            arm = p - centre[drive.body[k]]
            more[:, first : first + 3] = -np.c_[1 + 0 * p, 1j + 0 * p, 1j * arm]
        if channel:
            more[:, -4:] = channel_flows(p)
        rows = np.hstack([a + b, 1j * (a - b), more])
        return np.vstack([rows.real, rows.imag]), np.r_[wanted.real, wanted.imag]

    def moment(weight, value=0, of_channel=(0, 0, 0, 0)):
        more = np.r_[np.zeros(3 * len(moving)), of_channel if channel else []]
        return np.r_[weight.real, weight.imag, more][None], [value]

    blocks = [on_surface(k) for k in range(len(rings.sizes))]
    # A uniform pressure moves nothing, nor does a uniform force on a flat wall's sources.
    for k in range(len(rings.sizes)):
        if k >= count and channel:
            blocks += [moment((owner == k) * (1 + 0j)), moment((owner == k) * 1j)]
        else:
            blocks.append(moment((owner == k) * (sources - (z[k] if k < count else 0))))
    for b in moving:
        members = np.flatnonzero(drive.body == b)
        mine, force = np.isin(owner, members), drive.force[members]
        torque = (drive.torque[members] + (np.conj(z[members] - centre[b]) * force).imag).sum()
        blocks += [
            moment(mine * (1 + 0j), force.sum().real),
            moment(mine * 1j, force.sum().imag),
            moment(mine * 1j * (sources - centre[b]), torque),
        ]
    inside = owner < count
    if channel:
        (length, height), y = channel, sources.imag
        of_sources = -(y**2 + (height - y) ** 2) / (4 * length * height) * inside + 0j
        mean, _ = moment(of_sources, 0, (1, 0, height / 2, -(height**2) / 12))
        blocks.append(
            moment(0 * sources, drive.pressure_gradient, (0, 0, 0, 1))
            if drive.mean_velocity is None
            else (mean, [drive.mean_velocity])
        )
    x = least_squares(blocks)
    f, rest = x[: len(sources)] + 1j * x[len(sources) : 2 * len(sources)], x[2 * len(sources) :]

    own, arms = owner == np.arange(count)[:, None], sources - z[:, None]
    found = {
        "velocity": drive.velocity.copy(),
        "spin": drive.spin.copy(),
        "force": own @ f,
        "torque": ((own * np.conj(arms)) @ f).imag,
        "stresslet": -(own * arms) @ f / 2,
    }
    is_given = ~drive.held & (drive.body < 0)
    found["force"][is_given], found["torque"][is_given] = (
        drive.force[is_given],
        drive.torque[is_given],
    )
    for k in np.flatnonzero(~drive.held):
        vx, vy, omega = rest[3 * np.searchsorted(moving, drive.body[k]) :][:3]
        found["velocity"][k] = vx + 1j * vy + 1j * omega * (z[k] - centre[drive.body[k]])
        found["spin"][k] = omega

    a, b, c, d = kernel(points[:, None], sources)
    found["flow"] = (a * f + b * np.conj(f)).sum(axis=1) + drive.background(points)
    stress = (c * f + d * np.conj(f)).sum(axis=1) - 1j * (drive.gradient[2] - drive.gradient[1])
    if channel:
        shear, gradient = rest[-2:]
        found["flow"] += channel_flows(points) @ rest[-4:]
        stress += gradient * points.real + 1j * (shear + gradient * (points.imag - height / 2))
        drag = f.real[inside].sum() / (2 * length)
        found["wall_stress"] = np.array([shear, -shear]) - gradient * height / 2 + drag
        found["mean_velocity"], found["pressure_gradient"] = mean @ x, np.array([gradient])
    if domain.container:
        found["container_torque"] = np.array([(np.conj(sources) * f)[inside].imag.sum()])
    return found | {"pressure": stress.real, "vorticity": -stress.imag}


def conduction(z, radii, box, drive, points, digits, most_unknowns):
    """Returns the results by name, for each of the drive's fields. See oracle.py."""
    count = len(z)
    rings = Rings(z, radii, Domain(box=box), digits, most_unknowns)
    sources, own = rings.sources, (rings.owner == np.arange(count)[:, None]) * 1.0
    fields = drive.fields

    def applied(p):
        return -(p[:, None] * np.conj(fields)).real

    # The unknowns are the sources, the potential's mean on each surface, and a constant.
    def equation(on_sources, on_voltages, on_constant, value):
        row = np.r_[on_sources + 0 * own[0], on_voltages + 0 * radii, on_constant]
        return row[None], np.atleast_2d(value + 0 * fields.real)

    blocks = []
    for k in range(count):
        p, alone = rings.nodes(k), np.eye(count)[k]
        value, gradient = kernels.potential(p[:, None], sources, box)
        normal = np.conj(p - z[k])[:, None]
        value = np.c_[value, applied(p)]
        flux = np.c_[(gradient * normal).real, -(fields * normal).real]
        modes = np.abs(np.fft.fftfreq(len(p), 1 / len(p)))[:, None]
        flux_inside = np.fft.ifft(np.fft.fft(value, axis=0) * modes, axis=0).real
        miss = drive.share[k] * flux - (1 - drive.share[k]) * flux_inside
        # The mean of the flux is the charge, which has an equation of its own.
        miss = (miss - miss.mean(axis=0)) / np.sqrt(len(p))
        size, mean = len(sources), value.mean(axis=0)
        blocks += [
            (np.c_[miss[:, :size], np.zeros((len(p), count + 1))], -miss[:, size:]),
            equation(mean[:size], -alone, 1, -mean[size:]),
            equation(0, alone, 0, drive.voltage[k])
            if drive.held[k]
            else equation(own[k], 0, 0, drive.charge[k]),
        ]
    if box and not drive.held.any():
        blocks.append(equation(0, 1, 0, applied(z).sum(axis=0)))
    elif box or drive.net_charge is not None:
        blocks.append(equation(1, 0, 0, drive.net_charge or 0))
    else:
        blocks.append(equation(0, 0, 1, 0))
    x = least_squares(blocks)
    q = x[: len(sources)]
    found = {
        "voltage": x[len(sources) : -1],
        "charge": np.where(drive.held[:, None], own @ q, drive.charge[:, None]),
        "potential": kernels.potential(points[:, None], sources, box)[0] @ q
        + applied(points)
        + x[-1],
    }
    if box:
        found["current"] = (fields + sources @ q / (box[0] * box[1]))[None]
    return found
