"""Runs and studies that share a folder or a file lose nothing."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

import peanut
from conftest import PROGRAM, WITH_PYTHON, run, saved_cases, table

RUN = ["simulate", "disks.csv", "--shear=1", "--until=2", "--every=1", "-q"]
FRAMES = ["mobility", "disks.csv", "--shear=1", "--frames=all", "--summary=s.csv"]
# It tells of each case, and goes on when it gets a line.
STUDY = """
import peanut
peanut.study(lambda seed: len(input("case\\n")), seeds=3, path="a.cases")
"""
OTHER = "import peanut; peanut.study(lambda x: x, {'x': range(5)}, path='a.cases', overwrite=True)"


@pytest.fixture(autouse=True)
def _disks(_own_folder):
    Path("disks.csv").write_text("x,y\n0,0\n0,3\n")


@pytest.fixture(scope="module")
def faults(tmp_path_factory):
    """Gives an environment with the switches of faults.cpp."""
    if sys.platform != "linux":
        pytest.skip("needs LD_PRELOAD")
    library = tmp_path_factory.mktemp("faults") / "faults.so"
    source = Path(__file__).with_name("faults.cpp")
    compiler = os.environ.get("CXX", "c++")
    subprocess.run([compiler, "-shared", "-fPIC", source, "-o", library, "-ldl"], check=True)
    return lambda **switches: WITH_PYTHON | {"LD_PRELOAD": str(library)} | switches


def hidden():
    return {path.name for path in Path().glob(".*")}


@contextmanager
def stopped(words, env, status=0):
    """The command stands before it puts its file in place, and must then end so."""
    with subprocess.Popen([PROGRAM, *words], env=env) as process:
        try:
            assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])
            yield
        finally:
            process.send_signal(signal.SIGCONT)
    assert process.returncode == status


@contextmanager
def waiting_study(env, cases_done):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", STUDY], env=env, text=True, **pipes) as process:
        process.stdin.write("\n" * cases_done)
        process.stdin.flush()
        for _ in range(cases_done + 1):
            assert process.stdout.readline() == "case\n"
        yield process


def age_claims(seconds):
    for claim in Path().glob(".*.lock"):
        os.utime(claim, (time.time() - seconds,) * 2)


def script(text, env=WITH_PYTHON):
    words = [sys.executable, "-c", text]
    return subprocess.run(words, env=env, input="\n" * 3, capture_output=True, text=True)


@pytest.mark.parametrize("other", ["a.csv", "b.csv"])
def test_two_runs_with_one_process_id_keep_their_own_results(faults, other):
    solve = ["mobility", "disks.csv", "--shear=1", "-q", "-o"]
    with stopped([*solve, "a.csv"], faults(ONE_PROCESS_ID="1", STOP_BEFORE="a.csv")):
        run(*solve, other, "--radius=0.5", env=faults(ONE_PROCESS_ID="1"))
        assert table(Path(other))["radius"][0] == 0.5
    assert table(Path("a.csv"))["radius"][0] == 1


@pytest.mark.parametrize("locks", [{}, {"LOCKS": "none"}])
@pytest.mark.parametrize(
    ("words", "file"),
    [
        ([*RUN, "--resume", "-o", "r.csv"], "r.csv.checkpoint"),
        ([*RUN, "--resume", "-o", "r.vtk"], "r_000001.vtk"),
        ([*RUN, "--resume", "-o", "r.csv", "--report=r.json"], "r.json"),
        (FRAMES, "s.csv"),
    ],
)
def test_going_on_removes_what_the_kill_left_and_nothing_of_a_live_run(faults, locks, words, file):
    with stopped(
        ["inspect", "disks.csv", "-q", "--report=r.json"], faults(STOP_BEFORE="json", **locks)
    ):
        live = hidden()
        run(*words, env=faults(KILL_BEFORE=file, **locks), status=-signal.SIGKILL)
        assert hidden() > live != set()
        run(*words, env=faults(**locks))
        assert hidden() == live


def test_a_run_is_held_on_a_file_system_without_locks(faults):
    words = [*RUN, "-o", "r.vtk", "--overwrite"]
    with stopped(words, faults(LOCKS="none", STOP_BEFORE="r_000001.vtk")):
        assert "another run" in run(*words, env=faults(LOCKS="none"), status=2).stderr


@pytest.mark.parametrize("resumes", [False, True])
def test_a_run_does_not_erase_one_that_ended_while_it_started(resumes):
    def other_run(*_):
        if not made:
            run(*RUN, "-o", "r.csv", "--overwrite")
            made.append(Path("r.csv").read_text())
        return 0, 0

    made = []
    with pytest.raises(peanut.InputError, match=r"holds an earlier run|no checkpoint"):
        peanut.Suspension([[0, 0]]).simulate(1, 1, loads=other_run, path="r.csv", resume=resumes)
    assert [Path("r.csv").read_text()] == made


@pytest.mark.parametrize("seed", [0, 1])
def test_saved_cases_are_in_use_from_the_start_and_after_a_look_at_them(seed):
    def again():
        with pytest.raises(peanut.InputError, match="in use"):
            peanut.study(lambda x: x, {"x": [1]}, path="s.csv.cases", overwrite=True)

    def intrude(seed, when=seed):
        if seed == when:
            saved_cases("s.csv.cases")
            assert "in use" in run(*FRAMES, "--overwrite", status=2).stderr
            again()
            with ThreadPoolExecutor(1) as thread:
                thread.submit(again).result()
        return seed

    assert peanut.study(intrude, seeds=2, path="s.csv.cases")["converged"].all()
    assert saved_cases("s.csv.cases") == 2


def test_a_forked_worker_does_not_hold_the_cases_of_a_killed_study():
    forking = """
import os, signal, sys, peanut
def fork(seed):
    if os.fork() == 0:
        print(flush=True)
        sys.stdin.read()
        os._exit(0)
    os.kill(os.getpid(), signal.SIGKILL)
peanut.study(fork, seeds=1, path="a.cases")
"""
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", forking], env=WITH_PYTHON, **pipes) as process:
        assert (process.stdout.readline(), process.wait()) == (b"\n", -signal.SIGKILL)
        assert peanut.study(lambda seed: 4, seeds=1, path="a.cases")["value"] == [4]


def test_without_locks_a_study_is_held_until_it_is_known_to_have_ended(faults):
    here, elsewhere = faults(LOCKS="none"), faults(LOCKS="none", OTHER_HOST="1")
    with waiting_study(here, cases_done=1) as first:
        assert "in use" in script(OTHER, here).stderr
        first.kill()
    (claim,) = hidden()
    assert f"remove {Path(claim).resolve()}" in script(OTHER, elsewhere).stderr
    assert script(STUDY, here).stdout == "case\n" * 2
    assert (saved_cases("a.cases"), hidden()) == (3, set())


def test_where_locks_do_not_reach_a_study_leaves_the_cases_of_another(faults):
    with waiting_study(faults(LOCKS="local"), cases_done=0) as first:
        assert script(OTHER, faults(LOCKS="local")).returncode == 0
        assert "was changed or removed while in use" in first.communicate("\n" * 3)[1]
    assert saved_cases("a.cases") == 5


def test_with_local_locks_a_study_on_another_node_is_refused(faults):
    with waiting_study(faults(LOCKS="local"), cases_done=1) as first:
        assert "in use" in script(OTHER, faults(LOCKS="local", OTHER_HOST="1")).stderr
        assert first.communicate("\n" * 2)[1] == ""
    assert (saved_cases("a.cases"), hidden()) == (3, set())


def test_with_local_locks_the_temporary_file_of_another_node_stays(faults):
    elsewhere = faults(LOCKS="local", OTHER_HOST="1", STOP_BEFORE="r.json")
    with stopped(["inspect", "disks.csv", "-q", "--report=r.json"], elsewhere):
        live = hidden()
        run(*RUN, "--resume", "-o", "r.csv", "--report=r.json", env=faults(LOCKS="local"))
        assert hidden() == live != set()


@pytest.mark.parametrize(("locks", "age"), [({}, 19), ({"LOCKS": "local"}, 60)])
def test_a_run_that_was_killed_on_another_node_goes_on_by_itself(faults, locks, age):
    words = [*RUN, "--resume", "-o", "r.vtk"]
    elsewhere = faults(OTHER_HOST="1", KILL_BEFORE="r_000001.vtk", **locks)
    run(*words, env=elsewhere, status=-signal.SIGKILL)
    assert {Path(name).suffix for name in hidden()} == {".lock", ".tmp"}
    age_claims(age)
    run(*words, env=faults(**locks))
    assert (len(list(Path().glob("r_*.vtk"))), hidden()) == (3, set())


def test_a_run_that_was_taken_for_dead_leaves_the_files_of_the_next(faults):
    def files():
        return {path: path.read_bytes() for path in Path().iterdir()}

    words = [*RUN, "-o", "r.vtk", "--overwrite"]
    elsewhere = faults(LOCKS="local", OTHER_HOST="1", STOP_BEFORE="r_000001.vtk")
    with stopped(words, elsewhere, status=1):
        age_claims(60)
        run(*words, "--radius=0.5", env=faults(LOCKS="local"))
        written = files()
    assert files() == written


def test_a_study_that_saves_nothing_leaves_no_file():
    def stop(seed):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        peanut.study(stop, seeds=1, path="a.cases")
    assert os.listdir() == ["disks.csv"]


def test_a_solve_does_not_replace_the_file_of_a_live_study():
    with waiting_study(WITH_PYTHON, cases_done=1):
        os.link("a.cases", "same.csv")
        refused = run("mobility", "disks.csv", "-o", "out.csv", "--report=same.csv", status=2)
    assert "same.csv: a run or a study is writing it" in refused.stderr
    assert not Path("out.csv").exists()
    assert saved_cases("same.csv") >= 1
