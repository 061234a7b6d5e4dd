import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

import peanut
from conftest import PROGRAM, ROOT, run, table

RUN = [
    "simulate",
    "disks.csv",
    "--shear=1",
    "--until=3",
    "--every=0.1",
    "--tol=1e-4",
    "--threads=1",
]
FILES = ["-o", "run.csv", "--stress", "stress.csv"]


def written():
    return Path("run.csv").read_text(), Path("stress.csv").read_text()


@pytest.fixture
def whole():
    run("generate", "packing", "--count=24", "--fraction=0.3", "--min-gap=0.3", "-o", "disks.csv")
    run(*RUN, *FILES)
    texts = written()
    for name in ("run.csv", "stress.csv", "run.csv.checkpoint"):
        Path(name).unlink()
    return texts


def test_a_run_killed_at_several_moments_ends_the_same(whole):
    path = Path("run.csv")
    stops = [
        (0, signal.SIGKILL),
        (0.1, signal.SIGKILL),
        (0.3, signal.SIGINT),
        (0.5, signal.SIGKILL),
    ]
    for share, stop in stops:
        with subprocess.Popen([PROGRAM, *RUN, *FILES, "--resume", "--quiet"]) as process:
            while process.poll() is None and share > 0:
                if path.exists() and path.stat().st_size > share * len(whole[0]):
                    break
                time.sleep(0.001)
            process.send_signal(stop)
        assert process.returncode == -stop
    with path.open("a") as cut:
        cut.write("1.7,0,half a ro")
    run(*RUN, *FILES, "--resume")
    assert written() == whole


def test_a_full_disk_keeps_whole_frames(whole):
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    assert "--resume" in run(*RUN, *FILES, status=1, preexec_fn=fill).stderr
    assert len(table(Path("run.csv"))) % 24 == 0
    run(*RUN, *FILES, "--resume")
    assert written() == whole


def test_earlier_runs_and_foreign_checkpoints_are_refused():
    Path("disks.csv").write_text("x,y\n0,0\n0,3\n")
    run(*RUN, *FILES)
    before = written()
    assert "--overwrite" in run(*RUN, *FILES, status=2).stderr
    assert "other input" in run(*RUN, *FILES, "--resume", "--torque=1", status=2).stderr
    checkpoint = Path("run.csv.checkpoint")
    checkpoint.write_text(checkpoint.read_text()[:-9])
    assert (
        "run.csv.checkpoint: the checkpoint is damaged"
        in run(*RUN, *FILES, "--resume", status=2).stderr
    )
    assert written() == before


def test_a_collision_names_the_pair_and_keeps_the_frames():
    flags = ["--until=1e4", "--every=100", "--tol=1e-3", "-o", "run.csv"]
    result = run("simulate", "-", *flags, input="x,y,fx\n0,0,1e4\n2.1,0,-1e4\n", status=3)
    assert "lines 2 and 3" in result.stderr
    assert "--contact-gap" in result.stderr
    assert len(table(Path("run.csv"))) >= 2


@pytest.mark.parametrize(
    ("header", "flags", "named"),
    [
        ('Origin="0 0 0"\nA', ["--network=off"], "the choice of network"),
        ('Origin="1 0 0"\nA', [], "the cell's origin"),
        ('Origin="0 0 0"\nB', [], "the list of types"),
    ],
)
def test_the_command_names_the_setting_that_differs(header, flags, named):
    frame = '1\nLattice="9 0 0 0 9 0 0 0 1" Properties=species:S:1:pos:R:3 {} 2 2 0\n'
    words = ["simulate", "-", "--box=file", "--shear=1", "--every=1", "-o", "run.xyz", "--resume"]
    run(*words, "--until=1", input=frame.format('Origin="0 0 0"\nA'))
    refused = run(*words, "--until=2", *flags, input=frame.format(header), status=2)
    assert f"{named} differs" in refused.stderr


@pytest.mark.parametrize(
    ("options", "forcing"),
    [
        ({"network": "on"}, {}),
        ({"expert": peanut.Expert(close_gap=0.3)}, {}),
        ({}, {"flow": lambda points: points[:, ::-1]}),
        ({}, {"slip": lambda disk, angles: np.ones((len(angles), 2))}),
        ({}, {"loads": lambda time, centers, angles: (0, 1)}),
    ],
)
def test_python_resumes_only_with_the_same_settings(options, forcing):
    def resume(until, options, forcing):
        lone = peanut.Suspension([[0, 0]], **options)
        return lone.simulate(until, 0.1, shear=1, path="run.csv", resume=True, **forcing)

    resume(0.1, options, forcing)
    with pytest.raises(peanut.InputError, match=r"other options: .* differs"):
        resume(0.2, {}, {})
    assert resume(0.2, options, forcing).times.tolist() == [0.2]


def test_a_checkpoint_without_settings_takes_those_of_the_run_and_says_so():
    shutil.copytree(ROOT / "tests/released/checkpoint-2", ".", dirs_exist_ok=True)
    flags = "--box file --shear 1 --contact-gap 0.04 --friction 0.5 --every 0.1 --resume -o run.csv"
    words = ["simulate", "cell.xyz", *flags.split(), "--contacts=contacts.csv"]
    assert "did not record" in run(*words, "--until=0.4", "--network=on").stderr
    assert "network differs" in run(*words, "--until=0.5", status=2).stderr
