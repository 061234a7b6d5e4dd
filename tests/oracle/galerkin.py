"""Galerkin's method in each disk's Fourier modes, at high order: an unbounded fluid, and gaps from
about 1e-3 for a few disks. Only its results are good to the digits asked for, and not its flow.

Viscosity 1. Vectors are complex numbers. A disk's unknowns are the modes -N..N of the boundary
velocity of its own outgoing flow, real parts first.
"""

import numpy as np
import scipy.linalg
from point_sources import OutOfReach
from scipy.fft import fft, next_fast_len


def stokeslet_strength(radius):
    """The force for a unit mode 0 on the boundary."""
    return 8 * np.pi / (1 - 2 * np.log(radius))


def outgoing(w, radius, order):
    """The velocity at offsets `w` from the centre, one column for each real unknown."""
    s, m = (w / radius)[:, None], np.arange(order, 0, -1)
    power = np.exp(-m * np.log(s))
    extra = m * np.conj(power / s**2) * (np.abs(s) ** 2 - 1)
    force = stokeslet_strength(radius) / (8 * np.pi)
    logarithm = force * (1 - 2 * np.log(np.abs(s) * radius))
    direct = np.hstack([power, logarithm, np.conj(power[:, ::-1])])
    mirror = np.hstack([extra, force * (s / np.conj(s) - np.conj(s) ** -2), 0 * extra])
    return np.hstack([direct + mirror, 1j * (direct - mirror)])


def modes(values, order):
    spectrum = fft(values, axis=0)[np.arange(-order, order + 1)] / len(values)
    return np.concatenate([spectrum.real, spectrum.imag])


def stokes(z, radii, drive, digits, most_unknowns):
    """Returns the results by name. See oracle.py for the drive."""
    distance = np.abs(z[:, None] - z) + np.diag(np.full(len(z), 1e9))
    a = radii[:, None]
    xi = np.arccosh((distance**2 + a**2 - radii**2) / (2 * distance * a)).min(axis=1)
    # The symmetry of Galerkin's method squares the decay of the image series.
    order = np.ceil(0.5 * digits * np.log(10) / xi).astype(int) + digits
    start = np.r_[0, np.cumsum(4 * order + 2)]
    if start[-1] > most_unknowns:
        raise OutOfReach
    matrix, data = np.eye(start[-1]), np.zeros(start[-1])
    for i, rows in enumerate(map(slice, start, start[1:])):
        count = next_fast_len(3 * order.max() + 64)
        angles = 2 * np.pi * np.arange(count) / count
        ring = z[i] + radii[i] * np.exp(1j * angles)
        data[rows] = modes(drive.slip(i, angles) - drive.background(ring), order[i])
        for k, columns in enumerate(map(slice, start, start[1:])):
            if k != i:
                matrix[rows, columns] = modes(outgoing(ring - z[k], radii[k], order[k]), order[i])

    x = start[:-1] + order
    y = x + 2 * order + 1
    rigid, held = np.c_[x, y, y + 1], drive.held
    strength = np.c_[stokeslet_strength(radii), stokeslet_strength(radii), 4 * np.pi * radii]
    g, wanted, is_unknown = np.zeros(len(data)), data.copy(), np.ones(len(data), bool)
    # Re g_1 would be a source of fluid.
    is_unknown[x + 1] = is_unknown[rigid[~held]] = False
    wanted[rigid[held]] += np.c_[drive.velocity.real, drive.velocity.imag, drive.spin * radii][held]
    g[rigid[~held]] = (np.c_[drive.force.real, drive.force.imag, drive.torque] / strength)[~held]
    factors = scipy.linalg.lu_factor(matrix[np.ix_(is_unknown, is_unknown)], overwrite_a=True)
    g[is_unknown] = scipy.linalg.lu_solve(factors, (wanted - matrix @ g)[is_unknown])
    moved, load = (matrix @ g - data)[rigid], g[rigid] * strength
    return {
        "velocity": moved[:, 0] + 1j * moved[:, 1],
        "spin": moved[:, 2] / radii,
        "force": load[:, 0] + 1j * load[:, 1],
        "torque": load[:, 2],
        "stresslet": -4 * np.pi * radii * (g[x - 1] + 1j * g[y - 1]),
    }
