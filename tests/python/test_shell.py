"""The command keeps the shell's conventions."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from conftest import PROGRAM, ROOT, run, shell, table

RUN = "simulate disks.csv --force 1,0 --every 1 -o run.csv"


@pytest.fixture(autouse=True)
def _disks(_own_folder):
    Path("disks.csv").write_text("x,y\n0,0\n0,3\n")


def wait_for(condition, process):
    while process.poll() is None and not condition():
        time.sleep(0.001)


def is_writing_a_large_file():
    try:
        return any(path.stat().st_size > 1e5 for path in Path().iterdir())
    except FileNotFoundError:  # a temporary file has just gone
        return False


@pytest.mark.parametrize(
    "output", ["/dev/fd/1 >>", "/dev/stdout >>", "- >>", "/dev/fd/7 7>>", "/proc/self/fd/1 >>"]
)
def test_a_descriptor_is_appended_to(output):
    Path("log").write_text("earlier\n")
    shell(f"peanut mobility disks.csv --torque 1 -q -o {output} log")
    assert (
        Path("log").read_text() == "earlier\n" + run("mobility", "disks.csv", "--torque=1").stdout
    )


def test_a_report_and_the_table_share_standard_output():
    shell("peanut mobility disks.csv --torque 1 -q --report /dev/stdout > both")
    expected = run("mobility", "disks.csv", "--torque=1").stdout
    text = Path("both").read_text()
    assert expected in text
    assert json.loads(text.replace(expected, ""))["converged"]


def test_a_dash_is_standard_output_or_is_refused():
    assert json.loads(run("mobility", "disks.csv", "-o", "a.csv", "--report", "-").stdout)["disks"]
    field = run("mobility", "disks.csv", "-o", "a.csv", "--grid", "2,2", "--field", "-").stdout
    assert len(table(field)) == 4
    run("mobility", "disks.csv", "-o", "a.csv", "--plot", "-", status=2)
    run(*RUN.split(), "--until=1", "--stress", "-", status=2)
    assert not Path("-").exists()


@pytest.mark.parametrize("closing", ["2>&-", ">&- 2>&-", "<&- >&- 2>&-"])
def test_a_closed_stream_leaks_into_no_file(closing):
    shell(f"peanut {RUN} --until 1 {closing}")
    run(*RUN.split(), "--until=2", "--resume")
    assert list(table(Path("run.csv"))["time"]) == [0, 0, 1, 1, 2, 2]


def test_whole_numbers_are_decimal():
    frames = (f"1\nProperties=species:S:1:pos:R:3\nA {k} 0 0\n" for k in range(12))
    Path("frames.xyz").write_text("".join(frames))
    assert table(run("mobility", "frames.xyz", "--frame", "010").stdout)["x"] == 10
    assert len(table(run("generate", "line", "--count", "010").stdout)) == 10
    seeded = [
        run("generate", "cluster", "--count=5", "--seed", seed).stdout for seed in ("010", 10)
    ]
    assert seeded[0] == seeded[1]
    run("generate", "line", "--count", "0x10", status=2)


@pytest.mark.parametrize("command", ["mobility disks.csv -o run.csv", f"{RUN} --until=1"])
def test_a_link_to_a_file_yet_to_be_made_stays_a_link(command):
    Path("results").mkdir()
    Path("run.csv").symlink_to("results/kept.csv")
    run(*command.split())
    assert Path("run.csv").is_symlink()
    assert len(table(Path("results/kept.csv"))) >= 2


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGHUP, signal.SIGINT])
def test_a_signal_leaves_no_temporary_file(stop):
    # Nobody reads the report, so the command cannot end before the signal.
    os.mkfifo("pipe")
    flags = ["--torque=1", "-o", "a.csv", "--grid=800,800", "--field=field.csv", "--quiet"]
    with subprocess.Popen(
        [PROGRAM, "mobility", "disks.csv", *flags, "--report=pipe"],
        preexec_fn=lambda: signal.signal(stop, signal.SIG_DFL),
    ) as process:
        wait_for(is_writing_a_large_file, process)
        process.send_signal(stop)
    assert process.returncode == -stop
    Path("pipe").unlink()
    assert {path.name for path in Path().iterdir()} <= {"disks.csv", "a.csv", "field.csv"}
    assert all(path.read_bytes().count(b"\n") == 1 + 800**2 for path in Path().glob("field.csv"))


def test_an_ignored_interrupt_stays_ignored():
    with subprocess.Popen(
        [PROGRAM, *RUN.split(), "--until=200", "--quiet"],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
    ) as process:
        wait_for(Path("run.csv.checkpoint").exists, process)
        process.send_signal(signal.SIGINT)
    assert process.returncode == 0


def test_the_installed_command_ends_quietly_when_its_reader_does():
    Path("peanut").mkdir()
    Path("peanut/__init__.py").touch()
    Path("peanut/peanut").symlink_to(PROGRAM)
    launch = [sys.executable, "-B", "-c", "import peanut_command; peanut_command.main()"]
    with subprocess.Popen(
        [*launch, "generate", "line", "--count=100000", "--quiet"],
        env=os.environ | {"PYTHONPATH": str(ROOT / "python")},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        assert process.stdout.readline() == b"x,y,radius\n"
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == -signal.SIGPIPE
