"""Pictures through Matplotlib, which is imported only when one is drawn."""

from collections.abc import Sequence
from itertools import product
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._arrays import Array, Box

try:
    import matplotlib.pyplot as plt
    from matplotlib.animation import FuncAnimation
    from matplotlib.axes import Axes
    from matplotlib.collections import EllipseCollection
    from matplotlib.colors import LogNorm, Normalize
except ImportError as error:
    raise ImportError("pictures need Matplotlib: pip install matplotlib") from error

PIXELS = 500


class Still(Protocol):
    """What a picture needs of a solution."""

    centers: Array
    radii: Array
    box: Box | None
    velocities: Array
    angular_velocities: Array
    forces: Array
    torques: Array

    def flow_at(self, points: Array) -> tuple[Array, Array, Array]: ...
    def boundary_residuals(self) -> Array: ...


class Frames(Protocol):
    """What an animation needs of a trajectory."""

    @property
    def times(self) -> Array: ...
    @property
    def centers(self) -> Array: ...
    @property
    def radii(self) -> Array: ...
    @property
    def boxes(self) -> Sequence[Box | None]: ...
    @property
    def velocities(self) -> Array: ...
    @property
    def angular_velocities(self) -> Array: ...


def _bounds(centers: Array, radii: Array, box: Box | None) -> tuple[Array, Array]:
    if box is not None:
        return np.zeros(2), np.array(box[:2])
    low, high = centers.reshape(-1, 2).min(axis=0), centers.reshape(-1, 2).max(axis=0)
    margin = 2 * radii.max() + 0.04 * (high - low).max()
    return low - margin, high + margin


def _images(centers: Array, box: Box | None) -> tuple[Array, NDArray[np.intp]]:
    """The centres to draw, and the disk of each. A periodic cell is shown as a rectangle."""
    disks = np.arange(len(centers))
    if box is None:
        return centers, disks
    lx, ly, tilt = box
    rows = np.floor(centers[:, 1] / ly)
    images = []
    for i, j in product((-1, 0, 1), repeat=2):
        x = (centers[:, 0] + (j - rows) * tilt) % lx + i * lx
        images.append(np.column_stack([x, centers[:, 1] + (j - rows) * ly]))
    return np.concatenate(images), np.tile(disks, 9)


def _add_disks(
    ax: Axes, centers: Array, radii: Array, values: Array, norm: Normalize
) -> EllipseCollection:
    disks = EllipseCollection(
        2 * radii,
        2 * radii,
        0,
        units="xy",
        offsets=centers,
        offset_transform=ax.transData,
        array=values,
        norm=norm,
        cmap="viridis",
        zorder=3,
    )
    ax.add_collection(disks, autolim=False)
    return disks


def _frame(ax: Axes, low: Array, high: Array) -> None:
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x", ylabel="y")


def _add_flow(ax: Axes, solution: Still, shade: str, low: Array, high: Array) -> None:
    counts = np.maximum(20, PIXELS * (high - low) / (high - low).max()).astype(int)
    x, y = (np.linspace(low[k], high[k], counts[k]) for k in range(2))
    velocity, pressure, _ = solution.flow_at(np.stack(np.meshgrid(x, y), -1))
    values = pressure if shade == "pressure" else np.linalg.norm(velocity, axis=-1)
    # The spikes in narrow gaps would take the whole scale.
    least, most = np.percentile(values, [0.5, 99.5])
    image = ax.imshow(
        values,
        extent=(x[0], x[-1], y[0], y[-1]),
        origin="lower",
        cmap="magma",
        vmin=least,
        vmax=most,
    )
    ax.figure.colorbar(image, ax=ax, label=f"flow {shade}", shrink=0.8)
    u, v = velocity[..., 0], velocity[..., 1]
    ax.streamplot(x, y, u, v, color="0.9", linewidth=0.5, arrowsize=0.6, density=1.4)


def _speeds(velocities: Array, spins: Array, radii: Array) -> Array:
    speeds: Array = np.linalg.norm(velocities, axis=-1) + np.abs(spins) * radii
    return speeds


def plot_solution(solution: Still, color: str, flow: str | None, ax: Axes | None) -> Axes:
    if color not in ("speed", "load", "residual") or flow not in (None, "speed", "pressure"):
        raise _core.InputError(
            "color is 'speed', 'load' or 'residual'; flow is 'speed' or 'pressure'"
        )
    if ax is None:
        _, ax = plt.subplots(figsize=(8 if flow else 7, 5.5), layout="constrained")
    if color == "speed":
        values = _speeds(solution.velocities, solution.angular_velocities, solution.radii)
    elif color == "load":
        values = _speeds(solution.forces, solution.torques, 1 / solution.radii)
    else:
        values = np.maximum(solution.boundary_residuals(), 1e-16)
    low, high = _bounds(solution.centers, solution.radii, solution.box)
    if flow is not None:
        _add_flow(ax, solution, flow, low, high)
    centers, shown = _images(solution.centers, solution.box)
    norm = LogNorm() if color == "residual" else Normalize(vmin=0)
    disks = _add_disks(ax, centers, solution.radii[shown], values[shown], norm)
    ax.figure.colorbar(disks, ax=ax, label=f"disk {color}", shrink=0.8)
    _frame(ax, low, high)
    return ax


def animate(run: Frames, interval: float) -> FuncAnimation:
    if len(run.times) == 0:
        raise _core.InputError("the trajectory has no frames")
    figure, ax = plt.subplots(figsize=(6, 5), layout="constrained")
    speeds = _speeds(run.velocities, run.angular_velocities, run.radii)
    centers, shown = _images(run.centers[0], run.boxes[0])
    disks = _add_disks(ax, centers, run.radii[shown], speeds[0, shown], Normalize(0, speeds.max()))
    figure.colorbar(disks, ax=ax, label="disk speed", shrink=0.8)
    _frame(ax, *_bounds(run.centers, run.radii, run.boxes[0]))

    def show(frame: int) -> list[EllipseCollection]:
        disks.set_offsets(_images(run.centers[frame], run.boxes[frame])[0])
        disks.set_array(speeds[frame, shown])
        ax.set_title(f"time {run.times[frame]:.4g}")
        return [disks]

    return FuncAnimation(figure, show, frames=len(run.times), interval=interval)
