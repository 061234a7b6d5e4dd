"""The benchmark. Times are of whole processes with nothing cached; compare only within one run."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import flops
import peer
from harness import (
    BUILD,
    HEADLINE,
    PACKINGS,
    PROGRAM,
    generate,
    in_process,
    load,
    measure,
    save,
    solve,
    with_random,
)

TORQUES = "headline.csv --torque 1"


# The build whose headline is the unit of time and memory.
yardstick = PROGRAM


def compare(
    name: str, arguments: str, command: str = "mobility", rounds: int = 5, itself: bool = False
) -> float:
    """Takes turns with the headline, since a machine's speed drifts. Prints the median round, and
    returns its ratio. With `itself`, the yardstick solves the same case instead."""
    unit = (arguments, command) if itself else (TORQUES, "mobility")
    pairs = [(solve(*unit, program=yardstick), solve(arguments, command)) for _ in range(rounds)]
    base, run = sorted(pairs, key=lambda pair: pair[1].seconds / pair[0].seconds)[rounds // 2]
    ratios = f"{run.seconds / base.seconds:.2f} and {run.mebibytes / base.mebibytes:.2f}"
    whose = "the other build's" if itself else "the headline's"
    print(f"{name}: {run}; {ratios} times {whose} time and memory", flush=True)
    return run.seconds / base.seconds


def accuracy() -> None:
    checked = solve(f"{TORQUES} --check")
    rough = load("out.csv")
    angles = np.random.default_rng(1).uniform(0, 2 * np.pi, (len(rough), 100))
    arms = np.stack([np.cos(angles), np.sin(angles)], -1)
    save("points.csv", "x,y", (rough[:, None, :2] + arms).reshape(-1, 2))
    compare("with a million points on a grid", f"{TORQUES} --grid 1000,1000 --field field.csv")
    compare("with a million on the surfaces", f"{TORQUES} --points points.csv --field field.csv")
    wanted = (rough[:, None, 3:5] + rough[:, None, 5:6] * arms[..., ::-1] * [-1, 1]).reshape(-1, 2)
    miss = np.linalg.norm(load("field.csv")[:, 2:4] - wanted, axis=1).max()
    print(f"boundary residual: {checked.report['boundary_residual']:.1e} by --check, ", end="")
    print(f"{miss / np.linalg.norm(wanted, axis=1).max():.1e} by --points")
    for tolerance in (1e-3, 1e-8):
        compare(f"tolerance {tolerance:g}", f"{TORQUES} --tol {tolerance}", rounds=3)
    exact = load("out.csv")[:, 3:6]
    print(f"error against 1e-8: {np.abs(rough[:, 3:6] - exact).max() / np.abs(exact).max():.1e}")


def threads() -> None:
    rounds = [[solve(f"{TORQUES} --threads {count}") for count in (1, 2)] for _ in range(7)]
    one, two = sorted(rounds, key=lambda pair: pair[0].seconds / pair[1].seconds)[len(rounds) // 2]
    print(f"one thread: {one}; two are {one.seconds / two.seconds:.2f} times as fast")
    # Waiting threads soon sleep, so every long serial phase shows as unused processor time.
    serial = (2 * two.seconds - two.cpu_seconds) / one.seconds
    print(f"serial phases of over 0.2 ms: at most {serial:.1%} of the one-thread time")
    start = time.perf_counter()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: measure(f"mobility {TORQUES} -o out{k}.csv"), range(4)))
    shared = (time.perf_counter() - start) / one.seconds
    print(f"four solves at once: {shared:.2f} times one solve on one thread")


def scaling() -> None:
    for count in (100, 1000, 100000):
        name = generate(f"--count {count} --fraction 0.65")
        compare(f"{count} disks", f"{name} --torque 1", rounds=3)
    half = load(generate("--count 5000 --fraction 0.65"))
    clouds = save("clouds.csv", "x,y,radius", np.vstack([half, half + np.array([1e5, 0, 0])]))
    compare("two clouds of 5,000", f"{clouds} --torque 1", rounds=3)


def million() -> None:
    start = time.perf_counter()
    name = generate("--count 1000000 --fraction 0.65")
    print(f"generating a million disks: {time.perf_counter() - start:.0f} s")
    compare("a million disks", f"{name} --torque 1", rounds=1)


def sizes() -> None:
    for radii in ("--radii 1,1.4", "--radius-range 0.5,1.5"):
        compare(f"sheared, {radii}", f"{generate(f'{HEADLINE} {radii}')} --shear 1")


def seeds() -> None:
    ratios = [
        compare(f"seed {seed}", f"{generate(HEADLINE, seed=seed)} --torque 1", rounds=3)
        for seed in range(1, 11)
    ]
    print(f"the worst seed takes {max(ratios) / np.median(ratios):.2f} times the median")


def gains() -> None:
    """Each case against itself in the other build."""
    for seed in (1, 2):
        for shape, drive in [
            ("", "--torque 1"),
            ("--radii 1,1.4", "--shear 1"),
            ("--radius-range 0.5,1.5", "--shear 1"),
            ("--periodic", "--box file --torque 1"),
        ]:
            name = generate(
                f"{HEADLINE} {shape}", "disks.xyz" if "box" in drive else "disks.csv", seed=seed
            )
            compare(f"seed {seed}, {shape} {drive}", f"{name} {drive}", rounds=3, itself=True)
        moving = with_random(generate(HEADLINE, seed=seed), "vx,vy,omega")
        compare(f"seed {seed}, resistance", moving, "resistance", rounds=3, itself=True)
    large = generate("--count 100000 --fraction 0.65")
    compare("100,000 disks", f"{large} --torque 1", rounds=1, itself=True)
    for seed in (1, 2, 3):
        before, now = (in_process("small_cell", seed, build) for build in (yardstick, PROGRAM))
        print(f"12 disks again, seed {seed}: {1e3 * now:.1f} ms, {before / now:.1f} times as fast")


def loads() -> None:
    one, eight = (in_process("loads", count) for count in (1, 8))
    print(f"eight loads take {eight / one:.1f} times as long as one", flush=True)
    cell = f"{generate(f'{HEADLINE} --periodic', 'cell.xyz')} --box file"
    first, both = solve(f"{cell} --mean-velocity 1,0", "resistance"), solve(cell, "permeability")
    print(f"permeability: {both}; {both.seconds / first.seconds:.2f} times one mean flow")


def hard() -> None:
    for gap in ("1e-3", "1e-4", "1e-5", "1e-6"):
        cell = f"{PACKINGS / 'jammed256.xyz'} --box file --shrink-to-gap {gap}"
        compare(f"256 jammed at {gap}, sheared", f"{cell} --shear 1", rounds=3)
        compare(f"256 jammed at {gap}, permeability", cell, "permeability", rounds=3)
    compare("power law", f"{PACKINGS / 'powerlaw1000.xyz'} --box file --shear 1", rounds=3)
    rows = np.array([[0, 0, 200, 0, 0, 0], [201.000001, 0, 1, -1, 1, 1]])
    compare("ratio 200 at 1e-6", save("pair.csv", "x,y,radius,fx,fy,torque", rows), rounds=3)
    for seed in (1, 2):
        shape = "--count 10000 --jammed --gap 1e-5 --radii 1,1.4 --periodic"
        cell = generate(shape, "cell.xyz", seed=seed)
        compare(f"10,000 jammed, seed {seed}", f"{cell} --box file --shear 1", rounds=3)


def periodic() -> None:
    cell = generate(f"{HEADLINE} --periodic", "cell.xyz")
    compare("periodic, unit torques", f"{cell} --box file --torque 1")
    side = np.sqrt(10000 * np.pi / 0.65)
    forced = with_random(generate(f"{HEADLINE} --periodic"), "fx,fy,torque")
    compare("periodic, random loads", f"{forced} --box {side},{side}")


def walls() -> None:
    area = 10000 * np.pi / 0.65
    side, width = np.sqrt(area), np.sqrt(area / 200)
    for seed in (1, 2):
        for bounds in (
            "--wall 0",
            f"--channel {side},0,{side}",
            f"--channel {200 * width},0,{width}",
            f"--container 0,0,{np.sqrt(area / np.pi)}",
        ):
            shape = HEADLINE if "wall" in bounds else "--count 10000"
            name = generate(f"{shape} {bounds}", seed=seed)
            compare(f"seed {seed}, {bounds}", f"{name} {bounds} --torque 1", rounds=3)


def conduction() -> None:
    for seed in (1, 2):
        charged = with_random(generate(HEADLINE, seed=seed), "voltage,charge,skip")
        for command in ("capacitance", "elastance"):
            compare(f"seed {seed}, {command}", charged, command, rounds=3)
        cell = generate(f"{HEADLINE} --periodic", "cell.xyz", seed=seed)
        for value in ("inf", "100", "0"):
            flags = f"{cell} --box file --conductivity {value}"
            compare(f"seed {seed}, conductivity {value}", flags, "conductivity", rounds=3)
    hexagon = with_random(generate("--count 331", kind="hexagon"), "voltage,charge,skip")
    for command in ("capacitance", "elastance"):
        print(f"hexagon of 331, {command}: {solve(hexagon, command)}")


def bodies() -> None:
    for seed in (1, 2):
        shape = "--count 5000 --fraction 0.6 --shape dumbbell --periodic"
        cell = f"{generate(shape, 'cell.xyz', seed=seed)} --box file --shear 1"
        rounds = [(solve(cell), solve(f"{cell} --rigid body")) for _ in range(3)]
        free, joined = sorted(rounds, key=lambda pair: pair[1].seconds / pair[0].seconds)[1]
        ratio = joined.seconds / free.seconds
        print(f"seed {seed}, free: {free}; as dumbbells: {joined}; {ratio:.2f} times", flush=True)


def studies() -> None:
    """In a process of its own, which alone loads Dask."""
    environment = os.environ | {"PYTHONPATH": str(BUILD / "python")}
    subprocess.run(
        [sys.executable, Path(__file__).with_name("studies.py")], check=True, env=environment
    )


def network() -> None:
    enough = 10
    for command, kind, shape in [
        ("mobility", "hexagon", "--count 331"),
        ("mobility", "packing", "--count 2500 --fraction 0.76"),
        ("resistance", "packing", "--count 400 --fraction 0.65"),
        ("resistance", "packing", "--count 4096 --fraction 0.65"),
    ]:
        columns = "fx,fy,torque" if command == "mobility" else "vx,vy,omega"
        name = with_random(generate(shape, kind=kind), columns)
        run = solve(name, command)
        alone = measure(f"{command} {name} --network off -o out.csv", enough * run.seconds)
        other = f"stopped at {enough} times as long" if alone is None else str(alone)
        print(f"{command}, {kind} {shape}: {run}; without the network: {other}", flush=True)
    compare("resistance", with_random("headline.csv", "vx,vy,omega"), "resistance", rounds=3)


def narrowest_gap(path: str, count: int) -> float:
    """In any frame of a run in a cell, over the smaller radius."""
    gaps = []
    for frame in np.genfromtxt(path, delimiter=",", names=True).reshape(-1, count):
        (lx, ly, tilt), radii = frame[["lx", "ly", "tilt"]][0], frame["radius"]
        dx, dy = (frame[name][:, None] - frame[name] for name in "xy")
        dx -= np.round(dy / ly) * tilt
        widths = (
            np.hypot(dx - np.round(dx / lx) * lx, dy - np.round(dy / ly) * ly)
            - radii
            - radii[:, None]
        )
        gaps.append((widths / np.minimum(radii, radii[:, None]))[np.triu_indices(count, 1)].min())
    return float(min(gaps))


def shear(name: str, cell: str, strain: float, flags: str = "") -> float:
    """Prints the cost of a unit of strain, in headlines timed before and after, and returns it."""
    before = solve(TORQUES, repeats=2, program=yardstick).seconds
    flags += f" --box file --shear 1 --contact-gap 1e-3 --until {strain} --every 0.25 --overwrite"
    run = solve(f"{cell} {flags}", "simulate")
    count = run.report["disks"]
    gap = f"; narrowest gap {narrowest_gap('out.csv', count):.6e}" if count <= 500 else ""
    cost = (
        2 * run.seconds / strain / (before + solve(TORQUES, repeats=2, program=yardstick).seconds)
    )
    work = f"{run.report['steps']} steps, {run.report['solves']} solves"
    print(f"{name}: {run}; {work}; {cost:.1f} headlines per unit strain{gap}", flush=True)
    return cost


def two_sizes(count: int, fraction: float, seed: int = 1) -> str:
    return generate(
        f"--count {count} --fraction {fraction} --radii 1,1.4 --periodic", "cell.xyz", seed=seed
    )


def motion() -> None:
    dense = str(PACKINGS / "dense200.xyz")
    shear("8 disks", str(PACKINGS.parent / "files" / "dense8.xyz"), 1)
    shear("200 at 0.78", dense, 1, "--tol 1e-3")
    means = []
    for tolerance in (1e-3, 1e-5):
        flags = "--box file --shear 1 --contact-gap 1e-3 --until 0.1 --every 0.01 --overwrite"
        solve(f"{dense} {flags} --tol {tolerance} --stress stress.csv", "simulate")
        means.append(load("stress.csv")[:, 2].mean())
    print(f"  its mean stress to a strain of 0.1 is {means[0] / means[1]:.4f} of that at 1e-5")
    for seed in (1, 2):
        shear(
            f"200 at 0.7 with friction, seed {seed}", two_sizes(200, 0.7, seed), 1, "--friction 0.5"
        )
    small = [shear(f"500 at 0.6, seed {seed}", two_sizes(500, 0.6, seed), 2) for seed in (2, 1)]
    large = shear("5,000 at 0.6, seed 1", two_sizes(5000, 0.6), 2)
    print(f"5,000 disks cost {large / small[-1]:.1f} times as much as 500")


def dgemm_rate() -> float:
    """Gflop/s on all cores."""
    matrix, best = np.random.default_rng(1).random((2000, 2000)), np.inf
    for _ in range(5):
        start = time.perf_counter()
        matrix @ matrix
        best = min(best, time.perf_counter() - start)
    return 16 / best


def kernels() -> None:
    print("headline phases, seconds:", solve(TORQUES).report["seconds"], flush=True)
    subprocess.run([BUILD / "bench" / "kernels"], check=True)
    print(f"DGEMM through NumPy: {dgemm_rate() / (os.cpu_count() or 1):.1f} Gflop/s per core")


def limit() -> None:
    counted = flops.count(PROGRAM, f"mobility {TORQUES} --quiet --threads 1 -o out.csv")
    double, single, rate = counted["d"] / 1e9, counted["s"] / 1e9, dgemm_rate()
    least, taken = (double + single / 2) / rate, solve(TORQUES, repeats=3).seconds
    print(f"the headline: {double:.1f} Gflop in double precision and {single:.1f} in single")
    print(f"at DGEMM's {rate:.0f} Gflop/s, and twice that: {least:.2f} s; it takes {taken:.2f} s")


def main() -> None:
    global yardstick
    # A child's peak memory counts this process's own, so parts that load large arrays come last.
    usual = [seeds, threads, scaling, sizes, hard, periodic, network, loads, kernels, accuracy]
    parts = {
        part.__name__: part
        for part in [*usual, walls, conduction, bodies, studies, gains, limit, motion, million]
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fmm2d", type=Path, help="the shared library of FMM2D")
    parser.add_argument(
        "--against",
        type=Path,
        help="an earlier build of the program, whose headline is then the unit",
    )
    parser.add_argument("--peer-calls", type=int, default=3, help="calls to time, of the 47")
    parser.add_argument("--parts", nargs="*", choices=parts, default=[p.__name__ for p in usual])
    options = parser.parse_args()
    yardstick = (options.against or PROGRAM).resolve(strict=True)
    library = options.fmm2d and options.fmm2d.resolve(strict=True)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        generate(HEADLINE, "headline.csv")
        print(f"headline: {solve(TORQUES, repeats=3)}", flush=True)
        for name in options.parts:
            parts[name]()
        if library is None:
            print("The peer was not run; give its library with --fmm2d.")
            return
        centers = load("headline.csv")[:, :2]
        ours = solve(TORQUES, repeats=3).seconds
        call = min(peer.time_one_call(library, centers) for _ in range(options.peer_calls))
        total = peer.CALLS * call
        print(f"peer: {call:.1f} s a call, {total:.0f} s in all, {total / ours:.0f} x ours")


if __name__ == "__main__":
    main()
