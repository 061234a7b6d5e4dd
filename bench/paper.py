"""The experiments of Broms, Tornberg and Barnett. Prints their figures and draws them in FOLDER."""

import argparse
import time
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

import peanut

Array = NDArray[np.float64]
GMRES = 1e-7
GAPS = (1e-1, 1e-2, 1e-3)
PAPER_SCHEME: dict[str, Any] = {"network": "off", "expert": peanut.Expert(60, gmres_tol=GMRES)}


def normal_loads(count: int, seed: int) -> tuple[Array, Array]:
    values = np.random.default_rng(seed).standard_normal((count, 3))
    return values[:, :2] - values[:, :2].mean(axis=0), values[:, 2]


def band(ax: Axes, x: Sequence[float], runs: Array, label: str) -> None:
    """The mean and the range of runs, which lie along the second axis."""
    ax.plot(x, runs.mean(axis=1), "o-", label=label)
    ax.fill_between(x, runs.min(axis=1), runs.max(axis=1), alpha=0.25)


def solve_cluster(
    problem: str, count: int, gap: float, seed: int, options: dict[str, Any]
) -> peanut.Solution:
    suspension = peanut.Suspension(peanut.cluster(count, gap, seed).centers, **options)
    solved: peanut.Solution = getattr(suspension, problem)(*normal_loads(count, seed))
    return solved


def agreement() -> None:
    expert = peanut.Expert(0, 120, 100)
    for problem, result in (("mobility", "velocities"), ("resistance", "forces")):
        exact = getattr(solve_cluster(problem, 10, 1e-2, 1, {"tol": 1e-8}), result)
        for method in ("one-body", "two-body", "peanut"):
            solved = solve_cluster(problem, 10, 1e-2, 1, {"method": method, "expert": expert})
            error = np.abs(getattr(solved, result) - exact).max() / np.abs(exact).max()
            print(f"{problem}, {method}: error {error:.1e} against tolerance 1e-8", flush=True)


def clusters(
    problem: str, count: int, coarse: int, fine: int, seeds: int, axes: Sequence[Axes]
) -> None:
    schemes: dict[str, dict[str, Any]] = {
        "one-body": {"method": "one-body", "expert": peanut.Expert(0, fine, 100, gmres_tol=GMRES)},
        "peanut": {"network": "off", "expert": peanut.Expert(coarse, gmres_tol=GMRES)},
        "default": {},
    }

    def facts(gap: float, seed: int, options: dict[str, Any]) -> list[float]:
        solved = solve_cluster(problem, count, gap, seed, options)
        residual = solved.boundary_residuals().max()
        return [solved.iterations, residual, solved.unknowns, solved.seconds["solve"]]

    names = ("iterations", "boundary residual", "unknowns", "solve seconds")
    for label, options in schemes.items():
        runs = np.array([[facts(gap, seed, options) for seed in range(seeds)] for gap in GAPS])
        for k, (ax, name) in enumerate(zip(axes, names, strict=True)):
            band(ax, GAPS, runs[..., k], label)
            ax.set(xscale="log", yscale="log", xlabel="gap", title=f"{problem}: {name}")
        for gap, means in zip(GAPS, runs.mean(axis=1), strict=True):
            line = ", ".join(f"{n} {v:.4g}" for n, v in zip(names, means, strict=True))
            print(f"{problem}, gap {gap}, {label}: {line}", flush=True)
    pairs = [solve_cluster(problem, count, GAPS[-1], seed, {}).close_pairs for seed in range(seeds)]
    print(f"close neighbours per disk at gap {GAPS[-1]}: {2 * np.mean(pairs) / count:.2f}")
    axes[0].legend()


def packings(
    name: str,
    values: Sequence[float],
    make: Callable[[float, int], peanut.Disks],
    axes: Sequence[Axes],
) -> None:
    def facts(disks: peanut.Disks, seed: int) -> list[float]:
        loads = normal_loads(len(disks), seed)
        paper = peanut.Suspension(disks.centers, **PAPER_SCHEME).mobility(*loads)
        default = peanut.Suspension(disks.centers).mobility(*loads)
        return [paper.iterations, default.iterations, 2 * paper.close_pairs / len(disks)]

    runs = np.array([[facts(make(value, seed), seed) for seed in range(10)] for value in values])
    band(axes[0], values, runs[..., 0], "peanut")
    band(axes[0], values, runs[..., 1], "default")
    band(axes[1], values, runs[..., 2], "neighbours")
    for ax, title in zip(axes, ("iterations", "close neighbours per disk"), strict=True):
        ax.set(xlabel=name, title=title, ylim=(0, None))
    axes[0].legend()
    print(f"{name} {values}: peanut, default, neighbours\n{runs.mean(axis=1).round(2)}", flush=True)


def headline(folder: Path) -> None:
    centers = peanut.packing(10000, 0.65, seed=1).centers
    solved = peanut.Suspension(centers, **PAPER_SCHEME).mobility(torques=1)
    exact = peanut.Suspension(centers, expert=peanut.Expert(120, gmres_tol=1e-9)).mobility(
        torques=1
    )
    speeds = np.linalg.norm(exact.velocities, axis=1) + np.abs(exact.angular_velocities)
    errors = np.linalg.norm(solved.velocities - exact.velocities, axis=1)
    errors = (errors + np.abs(solved.angular_velocities - exact.angular_velocities)) / speeds.max()
    figure, axes = plt.subplots(1, 3, figsize=(15, 4.3), layout="constrained")
    solved.plot("speed", ax=axes[0])
    solved.plot("residual", ax=axes[1])
    dots = axes[2].scatter(*centers.T, c=errors, s=3, norm="log")
    figure.colorbar(dots, label="error against N_c = 120", shrink=0.8)
    axes[2].set(aspect="equal")
    figure.savefig(folder / "paper-headline.png", dpi=70)
    print(f"headline: {solved.iterations} iterations, {solved.close_pairs} close pairs,")
    print(solved.seconds)
    print(f"residual {solved.boundary_residuals().max():.1e}, error {errors.max():.1e}", flush=True)


def round_trip(ax: Axes) -> None:
    for gap in GAPS:
        points = []
        for tolerance in (1e-2, 1e-4, 1e-6, 1e-8):
            suspension = peanut.Suspension(peanut.cluster(20, gap, 1).centers, tol=tolerance)
            velocities, spins = normal_loads(20, 1)
            loads = suspension.resistance(velocities, spins)
            back = suspension.mobility(loads.forces, loads.torques)
            error = np.abs(back.velocities - velocities).max() / np.abs(velocities).max()
            points.append((max(s.boundary_residuals().max() for s in (loads, back)), error))
        ax.loglog(*np.transpose(points), "o-", label=f"gap {gap:g}")
        print(
            f"round trip at gap {gap:g}: error over residual", [f"{e / r:.2g}" for r, e in points]
        )
    ax.set(xlabel="boundary residual", title="round-trip error")
    ax.legend()


def main() -> None:
    # The paper's fixed parameters are run as they are, whatever error they leave.
    warnings.simplefilter("ignore", peanut.ToleranceWarning)
    start = time.perf_counter()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cluster-runs", type=int, default=5, help="these take most of the time")
    options = parser.parse_args()
    folder, seeds = options.folder, options.cluster_runs
    folder.mkdir(parents=True, exist_ok=True)
    headline(folder)
    agreement()

    figure, row = plt.subplots(1, 5, figsize=(16, 3.3), layout="constrained")
    packings(
        "area fraction",
        (0.2, 0.4, 0.55, 0.65, 0.72),
        lambda f, seed: peanut.packing(500, f, seed=seed),
        row[:2],
    )
    packings(
        "disks", (100, 400, 1600), lambda n, seed: peanut.packing(int(n), 0.65, seed=seed), row[2:4]
    )
    round_trip(row[4])
    figure.savefig(folder / "paper-packings.png", dpi=70)

    figure, rows = plt.subplots(2, 4, figsize=(14, 6.5), layout="constrained")
    clusters("resistance", 20, 150, 120, seeds, rows[0])
    clusters("mobility", 50, 80, 60, seeds, rows[1])
    figure.savefig(folder / "paper-clusters.png", dpi=70)
    print(f"all in {(time.perf_counter() - start) / 60:.0f} minutes")


if __name__ == "__main__":
    main()
