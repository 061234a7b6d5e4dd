"""--frames with --summary."""

import gzip
import json
import os
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest

from conftest import (
    PROGRAM,
    ROOT,
    rows_of,
    run,
    saved_cases,
    table,
    wait_until,
    write_packings,
)

SHEAR = ["--box=file", "--shear=1"]


def trajectory(name, until=0.5):
    run(
        "generate",
        "packing",
        "--count=6",
        "--fraction=0.4",
        "--gap=0.2",
        "--periodic",
        "-o",
        "cell.xyz",
    )
    run(
        "simulate", "cell.xyz", *SHEAR, "--every=0.1", f"--until={until}", "-o", name, "--overwrite"
    )
    return name + ".series" * name.endswith(".vtk")


def summary(source, *flags, frames="all", command="mobility", **options):
    run(command, source, *flags, f"--frames={frames}", "--summary=s.csv", **options)
    return rows_of("s.csv")


@pytest.mark.parametrize("ending", ["csv", "tsv", "dump", "xyz", "gsd", "vtk", "csv.gz", "dump.gz"])
def test_each_row_is_the_report_of_that_frame(ending):
    source = trajectory(f"run.{ending}")
    rows = summary(source, *SHEAR, "--viscosity=3", "--check", frames="1::2")
    assert [(row["frame"], float(row["time"])) for row in rows] == [
        (str(k), k * 0.1) for k in (1, 3, 5)
    ]
    for row in rows:
        alone = run(
            "mobility",
            source,
            *SHEAR,
            "--viscosity=3",
            "--check",
            "--frame",
            row["frame"],
            "--report=r.json",
        )
        report = json.loads(Path("r.json").read_text())
        for name in (
            "effective_viscosity",
            "iterations",
            "error_estimate",
            "boundary_residual",
            "converged",
        ):
            assert float(row[name]) == report[name]
        assert float(row["bulk_stress_xy"]) == report["bulk_stress"][0][1]
        assert float(row["mean_omega"]) == pytest.approx(table(alone.stdout)["omega"].mean(), 1e-14)
        assert float(row["area_fraction"]) == pytest.approx(0.4)


def test_a_packed_gsd_file_is_read():
    Path("run.gz").write_bytes(gzip.compress(Path(trajectory("run.gsd")).read_bytes()))
    assert summary("run.gz", *SHEAR) == summary("run.gsd", *SHEAR, "--overwrite")


@pytest.mark.parametrize(
    ("command", "flags", "column", "key"),
    [
        ("permeability", "--box=file", "permeability_yx", 2),
        ("conductivity", "--box=file --conductivity=0", "conductivity_yy", 3),
        ("capacitance", "--voltage=2 --reference-length=50", "net_charge", 0),
        ("elastance", "--charge=2", "net_charge", 0),
        ("resistance", "--channel=40,-9,30 --wall-speeds=1,2", "wall_stress_upper", 1),
    ],
)
def test_every_solving_command_takes_frames(command, flags, column, key):
    source = trajectory("run.csv", 0.2)
    rows = summary(source, *flags.split(), command=command)
    run(command, source, *flags.split(), "--frame=2", "--report=r.json")
    report = json.loads(Path("r.json").read_text())
    assert (
        float(rows[2][column])
        == np.ravel(report.get(column) or report[column.rsplit("_", 1)[0]])[key]
    )
    assert summary(source, *flags.split(), "--jobs=2", "--overwrite", command=command) == rows


@pytest.mark.parametrize(
    ("frames", "expected"),
    [("2:4", [2, 3]), (":2", [0, 1]), ("-2:", [4, 5]), ("0:99:4", [0, 4]), (":-5", [0])],
)
def test_a_range_is_a_slice(frames, expected):
    result = run(
        "mobility",
        "-",
        *SHEAR,
        "--frames",
        frames,
        "--summary=-",
        input=Path(trajectory("a.xyz")).read_text(),
    )
    assert table(result.stdout)["frame"].tolist() == expected


def frame_text(style, k, overlap=False):
    """Far-apart disks whose mean fx tells the frame."""
    disks = [(i, (1 if overlap else 9) * i, 0.123456789012345, k + 0.5) for i in range(3)]

    def rows(form):
        return "".join(form.format(*disk, k=k) + "\n" for disk in disks)

    return {
        "time": "time,x,y,fx\n" * (k == 0) + rows("{k},{1},{2},{3}"),
        "titles": f"# time {k}\nN = 3\nx y fx\n" + rows("{1} {2} {3}"),
        "blanks": "x y fx\n" * (k == 0) + rows("{1} {2} {3}") + "\n",
        "ids": "id;x;y;fx\n" * (k == 0) + rows("{0};{1};{2};{3}"),
        "xyz": "3\nProperties=pos:R:2:fx:R:1\n" + rows("{1} {2} {3}"),
        "dump": f"ITEM: TIMESTEP\n{10 * k}\nITEM: NUMBER OF ATOMS\n3\nITEM: BOX BOUNDS pp pp pp\n"
        + "0 999\n" * 3
        + "ITEM: ATOMS id x y fx\n"
        + rows("{0} {1} {2} {3}"),
    }[style]


STYLES = ["time", "titles", "blanks", "ids", "xyz", "dump"]
ENCODINGS = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "utf16": lambda text: text.encode("utf-16"),
}


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_long_file_keeps_its_frames_and_lines(style, encoding):
    text = "".join(frame_text(style, k, overlap=k == 7777) for k in range(9000))
    Path("long").write_bytes(ENCODINGS[encoding](text))
    rows = summary("long", frames="1111::1111", status=3)
    assert [float(row["mean_fx"] or 7777.5) for row in rows] == [
        k + 0.5 for k in range(1111, 9000, 1111)
    ]
    assert rows[6]["cause"] in run("mobility", "long", "--frame=7777", status=2).stderr
    assert "on lines" in rows[6]["cause"]


@pytest.mark.parametrize("order", ["by id", "late row", "restart", "named"])
def test_rows_out_of_order_still_make_their_frames(order):
    rows = [(k, i, 9 * i, 0.123456789012345, k + 0.5 * i) for k in range(4000) for i in range(3)]
    if order == "by id":
        rows.sort(key=lambda row: row[1])
    if order in ("late row", "named"):
        rows.append(rows.pop(3 * 1000))
    if order == "restart":
        rows = rows[6000:] + rows[:6000]
    lines = ["f" * (order == "named") + ",".join(map(str, row)) for row in rows]
    Path("a.csv").write_text("\n".join(["frame,id,x,y,fx", *lines]))
    found = summary("a.csv", frames="::1000")
    assert [(row["disks"], float(row["mean_fx"])) for row in found] == [
        ("3", k + 0.5) for k in range(0, 4000, 1000)
    ]


def test_failures_are_marked_and_the_others_go_on():
    frames = [frame_text("dump", k, overlap=k == 0) for k in range(4)]
    frames[2] = frames[2].replace("\n1 9 ", "\n1 2.3 ").replace("\n2 18 ", "\n2 4.6 ")
    Path("=a.dump").write_text("".join(frames)[:-30])
    flags = ["=a.dump", "--coarse-sources=24", "--shear=1", "--frames=all"]
    messages = run("mobility", *flags, "--summary=s.csv", status=3).stderr
    rows = pd.read_csv("s.csv")
    assert rows.columns[[0, 1, 2, -2, -1]].tolist() == [
        "frame",
        "step",
        "converged",
        "cause",
        "notes",
    ]
    assert rows.converged.tolist() == [0, 1, 0, 0]
    assert rows.mean_vx.isna().tolist() == [True, False, False, True]
    assert rows.cause[0].startswith("'=a.dump: the disks on lines 10 and 11 overlap")
    assert "tolerance was not met" in rows.cause[2]
    assert "3 of the 4 frames" in messages
    run("mobility", *flags, "--summary=p.csv.gz", "--jobs=2", status=3)
    assert gzip.decompress(Path("p.csv.gz").read_bytes()) == Path("s.csv").read_bytes()


def test_a_killed_process_of_jobs_is_replaced():
    write_packings("a.csv", 48)
    words = [
        PROGRAM,
        "mobility",
        "a.csv",
        "--shear=1",
        "--frames=all",
        "--summary=j.csv",
        "--jobs=2",
    ]
    with psutil.Popen(words) as command:
        wait_until(lambda: saved_cases("j.csv.cases") >= 2)
        command.suspend()
        solvers = [child for child in command.children(recursive=True) if child.name() == "peanut"]
        for solver in solvers:
            solver.kill()
        command.resume()
        assert command.wait() == 0
    assert solvers
    assert rows_of("j.csv") == summary("a.csv", "--shear=1")


def test_a_frame_whose_processes_keep_dying_is_marked():
    write_packings("a.csv", 1)
    slow = run("generate", "packing", "--count=5000", "--fraction=0.65").stdout
    Path("a.csv").write_text(Path("a.csv").read_text() + slow)
    flags = ["--shear=1", "--tol=1e-8", "--frames=all", "--summary=j.csv", "--jobs=1"]
    with psutil.Popen([PROGRAM, "mobility", "a.csv", *flags]) as command:
        wait_until(lambda: saved_cases("j.csv.cases") == 1)

        def has_ended():
            with suppress(psutil.NoSuchProcess):
                for worker in command.children():
                    worker.kill()
            return command.poll() is not None

        wait_until(has_ended)
    assert command.returncode == 3
    causes = [row["cause"] for row in rows_of("j.csv")]
    assert causes == ["", "its process ended 3 times, last with status -9"]


def test_only_what_is_missing_is_solved():
    source = trajectory("run.dump", 0.3)
    summary(source, *SHEAR)
    cases = Path("s.csv.cases")
    cases.write_bytes(cases.read_bytes()[:-20])
    run("simulate", "cell.xyz", *SHEAR, "--every=0.1", "--until=0.5", "-o", source, "--resume")
    assert (
        "3 of the 6 frames are saved"
        in run("mobility", source, *SHEAR, "--frames=all", "--summary=s.csv").stderr
    )
    assert saved_cases(cases) == 6
    assert rows_of("s.csv") == summary(source, *SHEAR, "--overwrite", "--threads=1")


def test_saved_cases_of_other_input_are_refused_by_name():
    source = trajectory("run.xyz")
    summary(source, *SHEAR, frames="3:")
    cases = Path("s.csv.cases")
    kept = cases.read_bytes(), Path("s.csv").read_bytes()

    def refusal(*words, command="mobility"):
        return run(command, *words, "--frames=all", "--summary=s.csv", status=2).stderr

    assert "s.csv.cases: holds cases from other input: --shear differs" in refusal(
        source, "--box=file", "--shear=2"
    )
    assert "--tol differs" in refusal(source, *SHEAR, "--tol=1e-3")
    assert "the command differs" in refusal(source, *SHEAR, command="resistance")
    assert "frame 3 of cell.xyz differs" in refusal("cell.xyz", *SHEAR)
    Path("other.xyz").write_text(Path(source).read_text().replace("Time=0.4", "Time=9"))
    assert "frame 4 of other.xyz differs" in refusal("other.xyz", *SHEAR)
    assert "tolerance" in refusal(source, *SHEAR, "--tol=7", "--overwrite")
    assert (cases.read_bytes(), Path("s.csv").read_bytes()) == kept
    for old, new, words in [
        (b'"frame":4', b'"frame":2', "line 4 is damaged"),
        (b"cases 1", b"cases 2", "later version"),
        (b"peanut", b"my", "no file of saved"),
    ]:
        cases.write_bytes(kept[0].replace(old, new))
        assert words in refusal(source, *SHEAR)


def test_saved_cases_of_version_1_are_taken():
    shutil.copytree(ROOT / "tests" / "released" / "cases-1", ".", dirs_exist_ok=True)
    whole = rows_of("whole.csv")
    rows = summary("run.xyz", *SHEAR)
    assert rows[:2] == whole[:2]
    assert float(rows[2]["effective_viscosity"]) == pytest.approx(
        float(whole[2]["effective_viscosity"]), 2e-5
    )
    assert saved_cases("s.csv.cases") == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--frames all", "--summary"),
        ("--summary s.csv", "--frames"),
        ("--jobs 2", "--frames"),
        ("--frames 3 --summary s.csv", "A:B"),
        ("--frames 0:4:0 --summary s.csv", "A:B"),
        ("--frames 9:12 --summary s.csv", "none of its 2 frames"),
        ("--frames all --summary s.xyz", ".csv or .tsv"),
        ("--frames all --summary a.csv", "two different files"),
        ("--frames all --summary s.csv --frame 0", "--frame"),
        ("--frames all --summary s.csv --plot p.png", "--plot"),
        ("--frames all --summary s.csv --box file", "no periodic cell"),
        ("--frames all --summary s.csv --jobs 0", "--jobs must"),
        ("--frames all --summary s.csv --scheduler tcp://127.0.0.1:1", "pip install"),
    ],
)
def test_bad_usage_is_named_and_writes_nothing(flags, words):
    Path("a.csv").write_text(frame_text("time", 0) + frame_text("time", 1))
    assert words in run("mobility", "a.csv", *flags.split(), status=2).stderr
    assert os.listdir() == ["a.csv"]


def test_a_run_refuses_frames_by_name():
    flags = ["--until=1", "--every=1", "-o", "b.csv", "--frames=all"]
    assert "starts from one frame" in run("simulate", "a.csv", *flags, status=2).stderr
