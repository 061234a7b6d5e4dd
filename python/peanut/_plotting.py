"""Pictures through Matplotlib, which is imported only when one is drawn."""

from collections.abc import Callable, Sequence

import numpy as np

from . import _arguments, _core, _notebook
from ._arrays import Array
from ._solution import Solution
from ._stage import Stage, bounds
from ._trajectory import Trajectory

try:
    import matplotlib.pyplot as plt
    from matplotlib.animation import FuncAnimation
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.collections import EllipseCollection, LineCollection
    from matplotlib.colors import LogNorm, Normalize
    from matplotlib.patches import Polygon
except ImportError as error:
    raise ImportError("pictures need Matplotlib: pip install matplotlib") from error

PIXELS = 500


def _add_stage(
    ax: Axes, stage: Stage, low: Array, high: Array, earlier: Sequence[Artist]
) -> Polygon | None:
    """Frames the view, draws the cell and walls, and hides what lies outside since `earlier`."""
    cell = None
    if (outline := stage.outline()) is not None:
        cell = Polygon(outline, fill=False, edgecolor="0.1", zorder=5)
        ax.add_patch(cell)
        for artist in [*ax.collections, *ax.images, *ax.patches]:
            if artist is not cell and artist not in earlier:
                artist.set_clip_path(cell)
    for line in stage.wall_lines(low, high):
        ax.plot(*line.T, color="0.1", linewidth=2.5, zorder=6)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel="x", ylabel="y")
    return cell


def _add_disks(
    ax: Axes, centers: Array, radii: Array, values: Array | None, norm: Normalize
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
        facecolors="0.8" if values is None else None,
        zorder=3,
    )
    ax.add_collection(disks, autolim=False)
    return disks


def _grid(low: Array, high: Array) -> list[Array]:
    counts = np.maximum(20, PIXELS * (high - low) / (high - low).max()).astype(int)
    return [np.linspace(low[k], high[k], counts[k]) for k in range(2)]


def _axes(given: Axes | None, width: float) -> Axes:
    if not isinstance(given, Axes | None):
        raise _arguments.wrong("ax", "Matplotlib axes", given)
    return given or plt.subplots(figsize=(width, 5.5), layout="constrained")[1]


def _add_flow(ax: Axes, solution: Solution, shade: str, low: Array, high: Array) -> None:
    x, y = _grid(low, high)
    velocity, pressure, _ = solution.flow_at(np.stack(np.meshgrid(x, y), -1))
    values = pressure if shade == "pressure" else np.linalg.norm(velocity, axis=-1)
    # The spikes in narrow gaps would take the whole scale.
    least, most = np.percentile(values, [0.5, 99.5])
    if shade == "pressure":
        most = max(-least, most)
        least = -most
    image = ax.imshow(
        values,
        extent=(x[0], x[-1], y[0], y[-1]),
        origin="lower",
        cmap="RdBu_r" if shade == "pressure" else "magma",
        vmin=least,
        vmax=most,
    )
    ax.figure.colorbar(image, ax=ax, label=f"flow {shade}", shrink=0.8)
    u, v = velocity[..., 0], velocity[..., 1]
    thread = "0.3" if shade == "pressure" else "0.9"
    ax.streamplot(x, y, u, v, color=thread, linewidth=0.5, arrowsize=0.6, density=1.4)


def _speeds(velocities: Array, spins: Array, radii: Array) -> Array:
    speeds: Array = np.linalg.norm(velocities, axis=-1) + np.abs(spins) * radii
    return speeds


def _add_chains(
    ax: Axes, solution: Solution, stage: Stage, links: Array, low: Array, high: Array
) -> None:
    """A row of `links` is two disks, the arm between them and the force."""
    links = links[np.argsort(np.abs(links[:, 4]))]
    first, second = links[:, :2].T.astype(int)
    starts, shown = stage.images(solution.centers[first])
    strong = float(np.percentile(np.abs(links[:, 4]), 98)) if len(links) else 0.0
    strong = strong or 1.0
    points = 72 * ax.figure.bbox.height / ax.figure.dpi * 0.8 / (high - low).max()
    widest = np.minimum(0.8 * points * np.minimum(solution.radii[first], solution.radii[second]), 9)
    widths = widest * np.sqrt(np.minimum(1, np.abs(links[:, 4]) / strong))
    lines = LineCollection(
        list(np.stack([starts, starts + links[shown, 2:4]], axis=1)),
        array=links[shown, 4],
        linewidths=widths[shown],
        cmap="RdBu_r",
        norm=Normalize(-strong, strong),
        capstyle="round",
        zorder=4,
    )
    ax.add_collection(lines, autolim=False)
    ax.figure.colorbar(lines, ax=ax, label="gap force", shrink=0.8)


def _segments(stage: Stage, centers: Array, disks: Array, arms: Array) -> list[Array]:
    starts, shown = stage.images(centers[disks.astype(int)])
    return list(np.stack([starts, starts + arms[shown]], axis=1))


def _add_joints(ax: Axes, disks: int) -> LineCollection:
    """Bars between the disks of each body."""
    bars = LineCollection(
        [], colors="white", linewidths=min(4, 20 / disks**0.5), capstyle="round", zorder=4
    )
    ax.add_collection(bars, autolim=False)
    return bars


def _disk_values(solution: Solution, color: str) -> Array:
    if color == "speed":
        return _speeds(solution.velocities, solution.angular_velocities, solution.radii)
    if color == "load":
        return _speeds(solution.forces, solution.torques, 1 / solution.radii)
    return np.maximum(solution.boundary_residuals(), 1e-16)


def plot_solution(
    solution: Solution,
    stage: Stage,
    color: str,
    flow: str | None,
    ax: Axes | None,
    links: Array | None,
    joints: Array,
) -> Axes:
    _arguments.choice(color, "color", ("speed", "load", "residual"))
    _arguments.choice(flow, "flow", ("speed", "pressure", None))
    ax = _axes(ax, 8 if flow else 7)
    earlier = ax.get_children()
    low, high = bounds(solution.centers, solution.radii, [stage])
    if flow is not None:
        _add_flow(ax, solution, flow, low, high)
    centers, shown = stage.images(solution.centers)
    norm = LogNorm() if color == "residual" else Normalize(vmin=0)
    values = _disk_values(solution, color)[shown] if links is None else None
    disks = _add_disks(ax, centers, solution.radii[shown], values, norm)
    if len(joints):
        _add_joints(ax, len(solution.radii)).set_segments(
            _segments(stage, solution.centers, joints[:, 0], joints[:, 2:4])
        )
    if links is None:
        ax.figure.colorbar(disks, ax=ax, label=f"disk {color}", shrink=0.8)
    else:
        _add_chains(ax, solution, stage, links, low, high)
    _add_stage(ax, stage, low, high, earlier)
    return ax


def plot_potential(
    disks: Array, stage: Stage, potential_at: Callable[[Array], Array], ax: Axes | None
) -> Axes:
    ax = _axes(ax, 7)
    earlier = ax.get_children()
    low, high = bounds(disks[:, :2], disks[:, 2], [stage])
    x, y = _grid(low, high)
    potential = potential_at(np.stack(np.meshgrid(x, y), -1))
    image = ax.imshow(potential, extent=(x[0], x[-1], y[0], y[-1]), origin="lower")
    ax.figure.colorbar(image, ax=ax, label="potential", shrink=0.8)
    if np.ptp(potential) > 0:
        levels = np.linspace(potential.min(), potential.max(), 57)[1::2]
        ax.contour(x, y, potential, levels, colors="white", linewidths=0.6, linestyles="solid")
    centers, shown = stage.images(disks[:, :2])
    outlines = _add_disks(ax, centers, disks[shown, 2], None, Normalize())
    outlines.set(facecolor="none", edgecolor="0.1", linewidth=min(1, 10 / len(disks) ** 0.5))
    _add_stage(ax, stage, low, high, earlier)
    return ax


class _Player(FuncAnimation):
    def _repr_html_(self) -> str:
        return self.to_jshtml()


def animate(
    run: Trajectory, stages: Sequence[Stage], joints: Array, interval: float
) -> FuncAnimation:
    if len(run.times) == 0:
        raise _core.InputError("the trajectory has no frames")
    figure, ax = plt.subplots(figsize=(6.5, 5), layout="constrained")
    speeds = _speeds(run.velocities, run.angular_velocities, run.radii)
    centers, shown = stages[0].images(run.centers[0])
    disks = _add_disks(ax, centers, run.radii[shown], speeds[0, shown], Normalize(0, speeds.max()))
    spokes = LineCollection([], colors="white", linewidths=0.8, zorder=4)
    ax.add_collection(spokes, autolim=False)
    bars = _add_joints(ax, len(run.radii))
    first, second = joints[:, :2].T.astype(int)
    figure.colorbar(disks, ax=ax, label="disk speed", shrink=0.8)
    cell = _add_stage(ax, stages[0], *bounds(run.centers, run.radii, stages), [])

    def show(frame: int) -> list[EllipseCollection]:
        outline, angles = stages[frame].outline(), run.angles[frame]
        places = stages[frame].images(run.centers[frame])[0]
        disks.set_offsets(places)
        disks.set_array(speeds[frame, shown])
        now = run.centers[frame]
        bars.set_segments(_segments(stages[frame], now, first, now[second] - now[first]))
        if len(run.radii) <= 500 and not len(joints):  # else they hide the disks, or the bodies
            arms = np.column_stack([np.cos(angles), np.sin(angles)]) * run.radii[:, None]
            spokes.set_segments(list(np.stack([places, places + arms[shown]], axis=1)))
        if cell is not None and outline is not None:
            cell.set_xy(outline)
            for artist in (disks, spokes, bars):
                artist.set_clip_path(cell)
        ax.set_title(f"time {run.times[frame]:.4g}")
        return [disks]

    player = _Player(figure, show, frames=len(run.times), interval=interval)
    if _notebook.default_progress() is not None:
        plt.close(figure)  # a notebook would show a still picture beside the player
    return player
