"""Studies on a real scheduler with two worker processes, on loopback."""

import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import peanut
from conftest import PROGRAM, WITH_PYTHON, python, run, saved_cases, wait_until, write_packings

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "worker_dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
}
CASES = 24
FRAMES = 48
# From the ninth case on, a worker waits for the file "go". So a kill always comes midway.
SCRIPT = f"""
import os, sys, time, peanut, pandas, distributed
FOLDER = os.getcwd()

def viscosity(seed):
    with open(f"{{FOLDER}}/calls", "a") as file:
        file.write(f"{{seed}}\\n")
    while seed >= 8 and not os.path.exists(f"{{FOLDER}}/go"):
        time.sleep(0.01)
    disks = peanut.packing(30, 0.6, seed=seed, periodic=True)
    return peanut.Suspension(disks.centers, box=disks.box).mobility(shear=1).effective_viscosity

client = distributed.Client(sys.argv[2]) if sys.argv[2:] else None
table = peanut.study(viscosity, seeds={CASES}, executor=client, path=sys.argv[1] + ".cases")
pandas.DataFrame(table).to_pickle(sys.argv[1])
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workers")
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, local_directory=folder, env=WITH_PYTHON, **LOOPBACK
        ) as started,
        Client(started) as client,
    ):
        yield client


def kill_a_worker(cluster):
    cluster.wait_for_workers(2)
    os.kill(min(cluster.run(os.getpid).values()), signal.SIGKILL)


@pytest.mark.parametrize("victim", ["worker", "client"])
def test_a_study_equals_the_serial_one_after_a_kill(cluster, victim):
    Path("study.py").write_text(SCRIPT)
    words = ["study.py", "shared", cluster.scheduler.address]
    with subprocess.Popen([sys.executable, *words], env=WITH_PYTHON) as client:
        try:
            wait_until(lambda: saved_cases("shared.cases") >= 4)
            kill_a_worker(cluster) if victim == "worker" else client.kill()
        finally:
            Path("go").touch()
    assert client.returncode == (0 if victim == "worker" else -signal.SIGKILL)
    if victim == "client":
        wait_until(
            lambda: (
                not any(cluster.run(lambda dask_worker: dask_worker.state.executing_count).values())
            )
        )
        missing = CASES - saved_cases("shared.cases")
        Path("calls").unlink()
        python(*words)
        assert len(Path("calls").read_text().split()) == missing >= CASES - 8
    python("study.py", "serial")
    shared = pd.read_pickle("shared")
    assert shared.converged.all()
    assert shared.equals(pd.read_pickle("serial"))


@pytest.mark.parametrize("victim", ["worker", "client"])
def test_the_command_equals_the_serial_one_after_a_kill(cluster, victim):
    write_packings("a.csv", FRAMES)
    serial = ["mobility", "a.csv", "--shear=1", "--frames=all"]
    shared = [*serial, "--summary=shared.csv", f"--scheduler={cluster.scheduler.address}"]
    with subprocess.Popen([PROGRAM, *shared], env=WITH_PYTHON) as client:
        wait_until(lambda: saved_cases("shared.csv.cases") >= 3)
        client.send_signal(signal.SIGSTOP)
        try:
            assert saved_cases("shared.csv.cases") < FRAMES
            assert "in use" in run(*serial, "--summary=shared.csv", status=2).stderr
            kill_a_worker(cluster) if victim == "worker" else client.kill()
        finally:
            client.send_signal(signal.SIGCONT)
    assert client.returncode == (0 if victim == "worker" else -signal.SIGKILL)
    if victim == "client":
        assert not Path("shared.csv").exists()
        assert "saved already" in run(*shared, env=WITH_PYTHON).stderr
    run(*serial, "--summary=serial.csv")
    assert Path("shared.csv").read_bytes() == Path("serial.csv").read_bytes()
    assert saved_cases("shared.csv.cases") == FRAMES


def test_a_worker_gives_its_cores_to_its_tasks(cluster):
    def threads(client):
        return peanut.study(lambda seed: peanut._core.usable_threads(), seeds=2, executor=client)[
            "value"
        ].tolist()

    assert threads(cluster) == threads(cluster.get_executor()) == [1, 1]
    wide = {
        "n_workers": 1,
        "threads_per_worker": 6,
        "resources": {"solves": 2},
        "local_directory": ".",
    }
    with LocalCluster(**wide, **LOOPBACK) as started, Client(started) as client:
        assert threads(client) == [3, 3]


def test_a_lost_scheduler_ends_the_study():
    with LocalCluster(n_workers=0, **LOOPBACK) as started, Client(started) as client:
        started.close()
        with pytest.raises(peanut.Error, match="Repeat the call"):
            peanut.study(lambda seed: 1, seeds=1, executor=client)


def test_a_scheduler_that_is_not_there_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        flags = ["--frames=all", "--summary=s.csv", f"--scheduler={address}"]
        assert (
            f"{address}: cannot connect"
            in run("mobility", "a.csv", *flags, status=2, env=WITH_PYTHON).stderr
        )
