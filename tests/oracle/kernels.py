"""Closed-form flows and potentials of a point source, in each domain.

Viscosity 1. Vectors are complex numbers. A Stokes kernel returns (a, b, c, d) such that a force f
at `source` gives, at `target`, the velocity a f + b conj(f), and c f + d conj(f) as the pressure
less i times the vorticity.
"""

import numpy as np


def free(target, source):
    w = target - source
    a = (1 - 2 * np.log(np.abs(w))) / (8 * np.pi) + 0j
    return a, w / np.conj(w) / (8 * np.pi), 1 / (2 * np.pi * w), 0


def above_wall(target, source):
    """With no slip on y = 0, by Lorentz's reflection."""
    a, b, c, _ = free(target, source)
    v, height, depth = target - np.conj(source), 2j * target.imag, 2j * source.imag
    a = a + (2 * np.log(np.abs(v)) - 1 - height * depth / np.conj(v) ** 2) / (8 * np.pi)
    b = b - ((target - source) / v + height / np.conj(v)) / (8 * np.pi)
    return a, b, c - 1 / (2 * np.pi * v), depth / (2 * np.pi * v**2)


def row_logarithm(w, length):
    """log|2 sin(pi w / length)| and its gradient, each less its mean along the row."""
    side = np.where(w.imag < 0, -1, 1)
    q = np.exp(2j * np.pi * side * w / length)
    return np.log(np.abs(1 - q)), np.conj(-2j * np.pi * side / length * q / (1 - q))


def row_ripple(w, length):
    value, gradient = row_logarithm(w, length)
    return (
        -value / (4 * np.pi) + 0j,
        1j * w.imag * gradient / (4 * np.pi),
        np.conj(gradient) / (2 * np.pi),
    )


def in_row(length):
    def kernel(target, source):
        w = target - source
        (a, b, c), mean = row_ripple(w, length), -np.abs(w.imag) / (4 * length)
        return a + mean, b + mean, c - 0.5j * np.where(w.imag < 0, -1, 1) / length, 0

    return kernel


def rows_of(w, box):
    """The offset from each row of images that matters, and the height in the cell as a fraction."""
    length, height, tilt = box
    w = w - np.floor(w.imag / height) * (tilt + 1j * height)
    reach = int(5.5 * length / height) + 1
    return (w - m * (tilt + 1j * height) for m in range(1 - reach, reach + 1)), w.imag / height


def in_cell(box):
    """With no mean flow. The mean pressure gradient balances the force."""
    length, height, _ = box

    def kernel(target, source):
        w = target - source
        rows, s = rows_of(w, box)
        a = b = height / (4 * length) * (s * s - s + 1 / 6)
        # Along x the force drives a parabola against the gradient; along y it is a step.
        along = w.real / (length * height) + 1j * (s - 0.5) / length
        across = (w.imag / height - s + 0.5) / length
        c, d = (along - 1j * across) / 2, (along + 1j * across) / 2
        for offset in rows:
            ripple = row_ripple(offset, length)
            a, b, c = a + ripple[0], b + ripple[1], c + ripple[2]
        return a, b, c, d

    return kernel


def potential(target, source, box):
    """That of a unit charge, and its gradient. In a cell, a uniform charge balances it."""
    w = target - source
    if box is None:
        return -np.log(np.abs(w)) / (2 * np.pi), -1 / (2 * np.pi * np.conj(w))
    rows, s = rows_of(w, box)
    value, gradient = box[1] / (2 * box[0]) * (s * s - s + 1 / 6), 1j * (s - 0.5) / box[0]
    for offset in rows:
        term = row_logarithm(offset, box[0])
        value, gradient = value - term[0] / (2 * np.pi), gradient - term[1] / (2 * np.pi)
    return value, gradient
