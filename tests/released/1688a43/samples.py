"""What the folder `stored` holds, and how to go on from it.

As a script, with commit 1688a43 on the paths, this wrote `stored` into an empty working folder.
`expected.json` there is what that commit read from the files, and what it found when it went on.
"""

import csv
import functools
import json
import os
import pickle
import shutil
import subprocess
import tempfile
import warnings
from pathlib import Path

import numpy as np

import peanut

INPUTS = {
    "cell.dump": "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n3\nITEM: BOX BOUNDS pp pp pp\n"
    "-1 6\n-2 4\n-1 1\nITEM: ATOMS id type x y radius\n"
    "5 1 0.515 2.185 1\n3 1 2 0.7 1\n8 2 3.22 -0.6 0.7\n",
    "resting.csv": "x,y,fx,fy\n1,1.1,1,-4\n3.1,1.1,-3,-4\n",
    "drum.csv": "x,y,fy\n0,-2.9,-9\n0.7,-0.92,-9\n",
    "swimmers.csv": "id,x,y,b1,b2,angle,held,vx\nprobe,0,2,0,0,0,1,1\nswimmer,3,1.1,2,1,-1,0,0\n",
    "dumbbell.csv": "x,y,mol\n1,3,4\n3.1,3,4\n4.6,1.53,-1\n",
}
ROUGH = "--contact-gap 0.1 --friction 0.5 --contacts {}-contacts.csv --stress {}-stress.csv"
# By the trajectory's name. Each is stored up to time 0.2, and goes on to 0.4.
RUNS = {
    "oscillating.dump": "cell.dump --box file --shear 1 --shear-period 3 --viscosity 2 " + ROUGH,
    "reversed.xyz": "resting.csv --channel 6,0,4 --wall-speeds 0,1 --pressure-gradient -0.1 "
    "--reverse-at 0.15,0.35 " + ROUGH,
    "flux.gsd": "resting.csv --channel 6,0,4 --mean-velocity 1,0 --contact-gap 0.1",
    "container.vtk": "drum.csv --container 0,0,4 --container-spin 0.5 " + ROUGH,
    "wall.tsv": "swimmers.csv --wall 0 --shear 0.5 " + ROUGH,
    "bodies.gsd": "dumbbell.csv --box 8,6,1 --shear 1 --reverse-at 0.35 --rigid mol "
    "--bodies {}-bodies.csv " + ROUGH,
    "unbounded.csv.gz": "swimmers.csv --flow-gradient 0.1,0,0,-0.1 --net-force 1,0 "
    "--reference-length 2 --network off --tol 1e-6",
    "functions.csv": None,
}
# By the summary's name. Two of three frames are saved.
SUMMARIES = {
    "resistance.csv": "resistance frames.csv --channel 8,-2,3 --wall-speeds 0,1 --check",
    "mobility.csv": "mobility frames.csv --container 1,0,5 --container-spin 1 --rigid mol",
    "permeability.tsv": "permeability frames.csv --box 7,5,1 --shrink-to-gap 1",
    "capacitance.csv": "capacitance frames.csv --net-charge 0 --tol 1e-6",
    "elastance.csv": "elastance frames.csv --charge 1 --applied-field 1,0",
    "conductivity.csv": "conductivity frames.csv --box 7,5 --conductivity 0",
}
INPUTS["frames.csv"] = "time,x,y,mol,voltage\n" + "".join(
    f"{k / 2},0,0,1,1\n{k / 2},2.5,{k / 4},1,-1\n" for k in range(3)
)
# By the file's name, beside the runs in that format.
GSD = {
    "solution.gsd": "mobility cell.dump --box file --shear 1 --torque 0.1 --check",
    "swimmers.gsd": "mobility swimmers.csv --channel 6,0,4",
    "joints.gsd": "mobility dumbbell.csv --rigid mol --torque 1",
    "conduction.gsd": "elastance cell.dump --box file --charge 0 --conductivity 3 "
    "--applied-field 1,0",
    "charges.gsd.gz": "capacitance frames.csv --frame 1 --net-charge 0",
    "packing.gsd": "generate packing --count 2 --shape dumbbell --fraction 0.2 --periodic",
}
PAIR = [[0, 0], [2.5, 0.5]]
POINT = [1.2, 1.5]


def command(line, program="peanut"):
    result = subprocess.run([program, *line.split()], capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return result.stderr


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return function(*arguments, **keywords)


def plain(value):
    """A value as JSON, with all the public attributes of an object."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, dict):
        return {name: plain(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple) and not hasattr(value, "_fields"):
        return [plain(entry) for entry in value]
    if value is None or isinstance(value, int | float | str):
        return value
    public = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    return {"class": type(value).__name__} | plain(
        {name: entry for name, entry in public.items() if not callable(entry)}
    )


def frames(name):
    name = name.replace(".vtk", ".vtk.series")
    count = peanut.inspect(name)["frames"]
    rigid = {"rigid": "body"} if name in ("bodies.gsd", "joints.gsd", "packing.gsd") else {}
    return [plain(quietly(peanut.read, name, frame=k, **rigid)) for k in range(count)]


def rows(path):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    with open(path, newline="") as file:
        table = csv.DictReader(file, delimiter="\t" if str(path).endswith(".tsv") else ",")
        return [{name: cell(text) for name, text in row.items()} for row in table]


def tables(run):
    return sorted(Path().glob(run.split(".")[0] + "-*.csv"))


def advance(run, until, program="peanut"):
    """Starts or resumes a run."""
    if RUNS[run] is not None:
        flags = RUNS[run].replace("{}", run.split(".")[0])
        return command(f"simulate {flags} -o {run} --every 0.1 --until {until} --resume", program)
    suspension = peanut.Suspension(PAIR, [1, 0.5], expert=peanut.Expert(close_gap=0.3))
    drives = {
        "loads": lambda time, centers, angles: (-centers, time),
        "shear": lambda time: 1 - time,
        "slip": lambda disk, angles: (disk, 0),
    }
    files = {"path": run, "stress_path": "functions-stress.csv", "resume": True}
    return quietly(suspension.simulate, until, 0.1, **drives, **files)


def ending(run):
    """The last frame, and its rows in the run's tables."""
    last = {path.name: [row for row in rows(path) if row["time"] > 0.35] for path in tables(run)}
    return {"frame": frames(run)[-1], **last}


def summarise(name, chosen, program="peanut"):
    command(f"{SUMMARIES[name]} --frames {chosen} --summary {name}", program)
    return rows(name)


def results(row):
    """Without the cost and the accuracy, which belong to the release that solved the frame."""
    own = ("error_estimate", "iterations", "order", "used_network", "close_pairs", "unknowns")
    return {name: row[name] for name in row if name not in (*own, "boundary_residual", "notes")}


def case(torque, label, seed, suspension, weights):
    if torque < 0:
        raise ValueError("a negative torque")
    spins = suspension.mobility(torques=weights * torque + seed).angular_velocities
    return {"spins": spins, "text": f"{label}", "odd": seed == 1, "far": np.inf, "none": np.nan}


def study(seeds, **options):
    suspension = quietly(peanut.Suspension, PAIR, shrink_to_gap=1)
    function = functools.partial(case, suspension=suspension, weights=np.array([1.0, 2.0]))
    grid = {"torque": [1.5, -1], "label": ["é", (1, 2), None]}
    return quietly(peanut.study, function, grid, seeds, path="study.cases", **options)


def raised(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except peanut.Error as error:
        return error
    raise AssertionError("nothing was raised")


def to_pickle():
    """Each public class, by the name of its file."""
    tuned = {"reference_length": 2, "threads": 1, "network": "on"}
    free = peanut.Suspension(PAIR, [1, 0.5], 3, 1e-6, expert=peanut.Expert(close_gap=0.3), **tuned)
    cell = peanut.Suspension(PAIR, box=(7, 5, 1), origin=(-2, -2), shrink_to_gap=1)
    channel = peanut.Suspension(PAIR, channel=(8, -2, 3), rigid=[4, 4])
    container = peanut.Suspension(PAIR, container=(1, 0, 4), separate_to_gap=0.7)
    wall = peanut.Suspension(PAIR, wall=-1.1)
    driven = channel.mobility((0, 1), wall_speeds=(0, 1), pressure_gradient=-1)
    conductors = peanut.Suspension(PAIR, [1, 0.5], **tuned)
    charged = conductors.capacitance([1, 2], net_charge=1, applied_field=(0, 1))
    slid = wall.simulate(0.1, 0.1, forces=(1, -2), contact_gap=0.1, friction=0.1)
    closing = {"held": True, "velocities": [[1, 0], [-1, 0]]}
    loose = peanut.Suspension([[0, 0], [3, 0]], tol=1e-2)
    return {
        "suspension-free": free,
        "suspension-cell": cell,
        "suspension-channel": channel,
        "suspension-container": container,
        "suspension-wall": wall,
        "suspension-baseline": peanut.Suspension(PAIR, method="two-body"),
        "solution-free": free.mobility(held=[1, 0], b1=1, net_force=(1, 0), flow=np.fliplr),
        "solution-cell": cell.mobility(shear=1, mean_velocity=(1, 0)),
        "solution-channel": driven,
        "solution-container": container.resistance(container_spin=1),
        "solution-wall": wall.mobility(torques=1, shear=1),
        "solutions": channel.mobility(mean_velocity=[[1, 0], [2, 0]]),
        "conduction-capacitance": charged,
        "conduction-elastance": conductors.elastance([1, 0], conductivity=[np.inf, 3]),
        "conduction-conductivity": cell.conductivity(0),
        "expert": peanut.Expert(60, 100, 40, 400, 0.2, 1e-8),
        "forcing": peanut.Forcing(forces=(1, 2), shear=3, wall_speeds=(0, 1)),
        "errors": [
            peanut.Error("a"),
            peanut.InputError("b"),
            peanut.ArgumentError("c"),
            peanut.GapError("d"),
            peanut.TooLargeError("e"),
            peanut.ToleranceWarning("f"),
        ],
        # From here on they hold NumPy's own pickles.
        "collision": raised(loose.simulate, 1, 1, **closing),
        "trajectory-wall": slid,
        "trajectory-cell": cell.simulate(0.1, 0.1, shear=1),
        "trajectory-bodies": channel.simulate(0.1, 0.1, wall_speeds=(0, 1)),
        "contacts": slid.contacts[-1],
        "bodies": driven.bodies,
        "flow": driven.flow_at([POINT]),
        "potential-field": charged.field_at([POINT]),
        "disks": peanut.read("joints.gsd", rigid="body"),
        "study-table": study(2),
    }


def use(value):
    """What takes more than the attributes of an unpickled value."""
    if isinstance(value, peanut.Suspension):
        solved = value.mobility((1, 0), [1, 2])
        return plain([solved.velocities, solved.angular_velocities, solved.bodies, solved.origin])
    if isinstance(value, peanut.Solution | peanut.Solutions):
        return plain(value.flow_at(POINT).velocity)
    if isinstance(value, peanut.Conduction):
        return plain(value.field_at(POINT))
    if isinstance(value, peanut.StudyTable):
        return plain(value.means())
    if isinstance(value, peanut.Disks):
        return plain(value.applied_loads())
    if isinstance(value, peanut.Trajectory):
        return "<table" in value._repr_html_()
    return None


def write():
    for name, text in INPUTS.items():
        Path(name).write_text(text)
    for run in RUNS:
        advance(run, 0.2)
    for name, line in GSD.items():
        command(f"{line} -o {name}")
    expected = {"gsd": {name: frames(name) for name in [*GSD, *RUNS] if ".gsd" in name}}
    expected["saved"] = {name: summarise(name, "0:2") for name in SUMMARIES}
    for name in SUMMARIES:
        os.remove(name)
    expected["pickles"] = {}
    for name, value in to_pickle().items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(value, 4))
        expected["pickles"][name] = {"attributes": plain(value), "use": use(value)}

    stored = Path.cwd()
    with tempfile.TemporaryDirectory() as copy:
        os.chdir(shutil.copytree(stored, copy, dirs_exist_ok=True))
        for run in RUNS:
            advance(run, 0.4)
        expected["runs"] = {run: ending(run) for run in RUNS}
        expected["solved"] = {name: results(summarise(name, "all")[-1]) for name in SUMMARIES}
        expected["study"] = {"table": plain(study(3))}
        os.chdir(stored)
    lines = [
        f'"{kind}/{name}":{json.dumps(value, separators=(",", ":"))}'
        for kind, values in expected.items()
        for name, value in values.items()
    ]
    Path("expected.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    write()
