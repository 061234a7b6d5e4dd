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
# At this area fraction our packings of 10,000 disks have about the paper's 9,920 close pairs.
PAPER_PAIRS_FRACTION = 0.621


def fixed_scheme(gmres_tol: float, coarse: int = 60) -> dict[str, Any]:
    return {"network": "off", "expert": peanut.Expert(coarse, gmres_tol=gmres_tol)}


def mobility_tolerance(centers: Array, forces: Array, torques: Array) -> float:
    """The paper's GMRES tolerance, in our terms, for free unit disks.

    Its right-hand side is the flow of the lone disks on all surfaces. Ours leaves out the rigid
    part of that, which is no equation.
    """
    z, conjugate_forces = centers @ [1, 1j], forces @ [1, -1j]
    ring = np.exp(2j * np.pi * np.arange(12) / 12)
    flow = np.empty((len(z), len(ring)), complex)
    for disk, center in enumerate(z):
        offsets = (center + ring)[:, None] - z
        inverse = 1 / offsets.conj()
        flow[disk] = 2j * (inverse @ torques)
        if forces.any():
            flow[disk] += (1 - 2 * np.log(np.abs(offsets))) @ conjugate_forces.conj()
            flow[disk] += (offsets * inverse - inverse**2) @ conjugate_forces
    spins = (flow * ring.conj()).imag.mean(axis=1, keepdims=True)
    rest = flow - flow.mean(axis=1, keepdims=True) - 1j * spins * ring
    return GMRES * float(np.linalg.norm(flow) / np.linalg.norm(rest))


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
        "peanut": fixed_scheme(GMRES, coarse),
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
        scheme = fixed_scheme(mobility_tolerance(disks.centers, *loads))
        paper = peanut.Suspension(disks.centers, **scheme).mobility(*loads)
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


def headline(fraction: float, seed: int, picture: Path | None = None) -> None:
    centers = peanut.packing(10000, fraction, seed=seed).centers
    tolerance = mobility_tolerance(centers, np.zeros_like(centers), np.ones(len(centers)))
    exact = peanut.Suspension(centers, expert=peanut.Expert(120, gmres_tol=1e-9)).mobility(
        torques=1
    )
    for gmres_tol in (GMRES, tolerance) if seed == 1 else (tolerance,):
        solved = peanut.Suspension(centers, **fixed_scheme(gmres_tol)).mobility(torques=1)
        errors = motion_errors(solved, exact)
        print(
            f"area fraction {fraction}, seed {seed}, GMRES tolerance {gmres_tol:.1e}:",
            f"{solved.close_pairs} close pairs, {solved.iterations} iterations,",
            f"residual {solved.boundary_residuals().max():.1e}, error {errors.max():.1e},",
            f"{solved.seconds['solve']:.1f} s",
            flush=True,
        )
    if picture:
        draw_headline(solved, centers, errors, picture)


def motion_errors(solved: peanut.Solution, exact: peanut.Solution) -> Array:
    speeds = np.linalg.norm(exact.velocities, axis=1) + np.abs(exact.angular_velocities)
    errors = np.linalg.norm(solved.velocities - exact.velocities, axis=1)
    errors = (errors + np.abs(solved.angular_velocities - exact.angular_velocities)) / speeds.max()
    return np.asarray(errors)


def draw_headline(solved: peanut.Solution, centers: Array, errors: Array, picture: Path) -> None:
    figure, axes = plt.subplots(1, 3, figsize=(15, 4.3), layout="constrained")
    solved.plot("speed", ax=axes[0])
    solved.plot("residual", ax=axes[1])
    dots = axes[2].scatter(*centers.T, c=errors, s=3, norm="log")
    figure.colorbar(dots, label="error against N_c = 120", shrink=0.8)
    axes[2].set(aspect="equal")
    figure.savefig(picture, dpi=70)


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
    headline(0.65, 1, folder / "paper-headline.png")
    for seed in (1, 2, 3):
        headline(PAPER_PAIRS_FRACTION, seed)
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
