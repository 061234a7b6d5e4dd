"""A scheduler without Peanut and one worker with a resource, started as a batch script would."""

import importlib
import os
import pickle
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from distributed import Client

import peanut
from conftest import PROGRAM, WITH_PYTHON, rows_of, run, saved_cases, wait_until

FRAMES = ["mobility", "a.csv", "--shear=1", "--frames=all", "--summary=s.csv"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cluster")


@pytest.fixture(scope="module")
def client(folder):
    def start(program, *words, path):
        common = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        return subprocess.Popen(
            [
                sys.executable,
                "-Bm",
                f"distributed.cli.{program}",
                "--scheduler-file=s.json",
                *common,
                *words,
            ],
            cwd=folder,
            env=os.environ
            | {"PYTHONPATH": path, "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"},
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    limits = ["--nthreads=1", "--resources=solves=1", "--local-directory=."]
    started = [
        start("dask_scheduler", "--port=0", path=""),
        start("dask_worker", *limits, path=f"{WITH_PYTHON['PYTHONPATH']}:{folder}"),
    ]
    try:
        with Client(scheduler_file=str(folder / "s.json"), timeout=120) as connected:
            connected.wait_for_workers(1, timeout=120)
            yield connected
    finally:
        for process in started:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def test_a_function_and_its_data_are_sent_once(client):
    def held(dask_scheduler):
        tasks = (task.run_spec for task in dask_scheduler.tasks.values())
        return sum(len(pickle.dumps(part)) for part in (*tasks, dask_scheduler.task_metadata))

    data = np.random.default_rng(0).random(50_000)
    sizes = []
    found = peanut.study(
        lambda seed: data[seed],
        seeds=8,
        executor=client,
        progress=lambda *_: sizes.append(client.run_on_scheduler(held)),
    )
    assert found["value"].tolist() == data[:8].tolist()
    assert data.nbytes < max(sizes) < 1.5 * data.nbytes
    wait_until(lambda: client.run_on_scheduler(held) < data.nbytes)


def test_a_worker_with_a_modules_old_code_is_refused(client, folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (folder / "edited.py").write_text("def f(seed): return 1")
    edited = importlib.import_module("edited")
    assert peanut.study(edited.f, seeds=1, executor=client)["value"] == [1]
    (folder / "edited.py").write_text("def f(seed): return 200")
    importlib.reload(edited)
    for function in (edited.f, lambda seed: edited.f(seed)):
        with pytest.raises(peanut.InputError, match=r"the code of edited\.f differs"):
            peanut.study(function, seeds=1, executor=client, path="a.cases")
    assert saved_cases("a.cases") == 0


def test_the_command_waits_for_a_scheduler_file(client, folder):
    Path("a.csv").write_text("x,y\n0,0\n")
    words = [PROGRAM, *FRAMES, "--scheduler=late.json"]
    with subprocess.Popen(words, env=WITH_PYTHON, stderr=subprocess.PIPE, text=True) as command:
        assert "for the scheduler file late.json" in command.stderr.readline()
        shutil.copy(folder / "s.json", "late.json")
        command.communicate()
    assert (command.returncode, rows_of("s.csv")[0]["converged"]) == (0, "1")


def test_a_scheduler_file_that_never_comes_is_named():
    env = WITH_PYTHON | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.1s"}
    said = run(*FRAMES, "--scheduler=no.json", env=env, status=2).stderr
    assert "no.json: no such file has appeared" in said


def test_a_case_that_kills_its_worker_fails_alone(client):
    def crash(seed):
        return os._exit(1) if seed == 0 else seed

    with pytest.warns(peanut.ToleranceWarning, match="1 of 6 cases.*KilledWorker"):
        found = peanut.study(crash, seeds=6, executor=client)
    assert found["value"][1:].tolist() == [1, 2, 3, 4, 5]
