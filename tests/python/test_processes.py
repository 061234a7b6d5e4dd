"""The package among forks, threads and signals."""

import os
import subprocess
import sys
import textwrap

import pytest

from conftest import PROGRAM

# Only a hang, or work that ignores a signal, comes near this many seconds.
PATIENCE = 20
PRELUDE = "import numpy as np, peanut\ndisks = peanut.packing(600, 0.6, seed=1).centers\n"


def start(code):
    return subprocess.Popen(
        [sys.executable, "-c", PRELUDE + textwrap.dedent(code)],
        env=os.environ | {"PYTHONPATH": str(PROGRAM.parent / "python"), "OMP_NUM_THREADS": "3"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process):
    try:
        output, errors = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    return output


def test_forked_children_solve_with_all_threads():
    code = """
        import multiprocessing, os

        def solve(_):
            speeds = peanut.Suspension(disks).mobility(torques=1.0).velocities
            return speeds.tobytes(), len(os.listdir("/proc/self/task"))

        expected, _ = solve(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            for speeds, threads in pool.map(solve, range(4)):
                print(speeds == expected and threads >= 3)
    """
    assert finish(start(code)).split() == ["True"] * 4


def test_a_child_forked_during_a_solve_can_solve():
    code = """
        import os, threading

        def solve():
            return peanut.Suspension(disks).mobility(torques=1.0).converged

        busy = threading.Thread(target=lambda: [solve() for _ in range(4)])
        busy.start()
        for _ in range(4):
            if (child := os.fork()) == 0:
                os._exit(0 if solve() else 1)
            print(os.waitpid(child, 0)[1])
        busy.join()
    """
    assert finish(start(code)).split() == ["0"] * 4


def test_a_suspension_is_built_while_another_thread_builds_one():
    code = """
        import threading

        inside, done = threading.Event(), threading.Event()
        build = peanut._core.Suspension

        def slow_build(*arguments):
            peanut._core.Suspension = build
            inside.set()
            done.wait()
            return build(*arguments)

        peanut._core.Suspension = slow_build
        threading.Thread(target=peanut.Suspension, args=[disks]).start()
        inside.wait()
        print(len(peanut.Suspension(disks)))
        done.set()
    """
    assert finish(start(code)).split() == ["600"]


def test_idle_threads_sleep():
    code = """
        import os, pathlib, time

        peanut.Suspension(disks).mobility(torques=1.0)
        time.sleep(0.5)
        for thread in set(os.listdir("/proc/self/task")) - {str(os.getpid())}:
            print(pathlib.Path(f"/proc/self/task/{thread}/stat").read_text().split()[2])
    """
    assert set(finish(start(code)).split()) == {"S"}


@pytest.mark.parametrize("forcing", ["torques=1.0", "flow=lambda points: points[:, ::-1]"])
def test_python_exits_while_a_daemon_thread_solves(forcing):
    code = f"""
        import threading, time

        def solve():
            while True:
                peanut.Suspension(disks).mobility({forcing})

        threading.Thread(target=solve, daemon=True).start()
        time.sleep(0.3)
        print("done")
    """
    assert finish(start(code)) == "done\n"


@pytest.mark.parametrize(
    "call",
    [
        "peanut.cluster(400_000)",
        "peanut.packing(100_000, 0.65, sweeps=100_000)",
        "peanut.packing(100_000, jammed=True, periodic=True)",
        "peanut.Suspension(disks).simulate(until=1e4, every=1e4, torques=1.0, contact_gap=1e-3)",
        "solution.flow_at(points)",
    ],
)
def test_ctrl_c_stops_a_long_call(call):
    code = f"""
        solution = peanut.Suspension(disks).mobility(torques=1.0)
        points = np.tile(disks + 1, (10_000, 1))
        import itertools, signal
        ticks = itertools.count()

        # A call that did not listen would give the handler one turn, at its end.
        def handler(*_):
            if next(ticks) == 5:
                raise KeyboardInterrupt

        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
        try:
            {call}
        except KeyboardInterrupt:
            signal.setitimer(signal.ITIMER_REAL, 0)
            print("stopped", peanut.Suspension(disks).mobility(torques=1.0).converged)
    """
    assert finish(start(code)) == "stopped True\n"
