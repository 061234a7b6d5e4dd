"""Capacitance, elastance and the conductivity of composites."""

import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import peanut
from conftest import ROOT, run, table

MATERIALS = np.array([np.inf, 0, 1, 1000, 1e-3, 4, 0.5, np.inf, 0, np.inf])


def heap(gap=1e-3, **options):
    disks = peanut.packing(10, jammed=True, min_gap=gap, seed=2, radii=(0.3, 0.9))
    return peanut.Suspension(disks.centers + 5, disks.radii, **options)


@pytest.mark.parametrize("gap", [1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6])
@pytest.mark.parametrize("ratio", [1, 3, 200])
def test_two_conductors(gap, ratio):
    a, b = 0.25, 0.25 * ratio
    apart = a + b + gap * a
    width = apart - b - a
    excess = width * (2 * (a + b) + width) / (2 * a * b)
    charge = 2 * np.pi / (2 * np.arcsinh(np.sqrt(excess / 2)))
    pair = peanut.Suspension([[0, 0], [0, apart]], [a, b], tol=1e-9)
    found = pair.capacitance([0.5, -0.5], net_charge=None if ratio == 1 else 0)
    assert found.charges == pytest.approx([charge, -charge], 1e-8)
    assert -np.diff(pair.elastance([charge, -charge]).voltages) == pytest.approx([1], 1e-8)


def test_a_lone_disk_in_a_field():
    points = np.random.default_rng(1).uniform(-1, 1, (200, 2))
    z = points @ [1, 1j]
    for conductivity in (0, 0.2, 1, 7):
        contrast = (conductivity - 1) / (conductivity + 1)
        solved = peanut.Suspension([[0, 0]], 0.6).elastance(
            applied_field=(0, 2), conductivity=conductivity
        )
        share = np.minimum(1, 0.36 / np.abs(z) ** 2)
        assert solved.field_at(points).potential == pytest.approx(
            -2 * z.imag * (1 - contrast * share)
        )


def test_a_charge_has_its_logarithm():
    solved = peanut.Suspension([[1, 2]], 0.6, reference_length=5).elastance(3)
    potential, field = solved.field_at([[1, 2.1], [1, 9]])
    assert potential == pytest.approx(-3 * np.log(np.array([0.6, 7]) / 5) / (2 * np.pi))
    assert field[:, 1] == pytest.approx([0, 3 / (14 * np.pi)])
    assert "reference length" in solved.notes[0]


@pytest.mark.parametrize(
    ("radius", "conductivity", "expected"),
    [(np.sqrt(0.5 / np.pi), np.inf, 3.08019783), (np.sqrt(1 - 1e-6) / 2, 1000, 243.00597813292)],
)
def test_square_arrays(radius, conductivity, expected):
    """The second value is Helsing's, as quoted in Barnett's BIE2D."""
    solved = peanut.Suspension([[0.2, 0.1]], radius, tol=1e-9, box=(1, 1)).conductivity(
        conductivity
    )
    assert np.abs(solved.conductivity / expected - np.eye(2)).max() < 1e-8


@pytest.mark.parametrize(
    "materials", [[np.inf], [1e3, 50], MATERIALS], ids=["perfect", "good", "mixed"]
)
@pytest.mark.parametrize("tol", [1e-5, 1e-8])
def test_kellers_duality(materials, tol):
    disks = peanut.read(ROOT / "tests" / "packings" / "jammed256.xyz")
    cell = peanut.Suspension(disks.centers, disks.radii, tol=tol, box=disks.box, shrink_to_gap=1e-5)
    conductivities = np.resize(materials, len(disks))
    with np.errstate(divide="ignore"):
        tensor, dual = (
            cell.conductivity(s).conductivity for s in (conductivities, 1 / conductivities)
        )
    assert np.abs(dual - tensor / np.linalg.det(tensor)).max() < tol * dual.max()


def test_capacitance_is_symmetric_and_inverts_elastance():
    disks, is_perfect = heap(tol=1e-9, reference_length=0.1), np.isinf(MATERIALS)
    voltages = np.random.default_rng(2).standard_normal((2, 10)) * is_perfect
    charges = np.array([disks.capacitance(v, conductivity=MATERIALS).charges for v in voltages])
    assert voltages[0] @ charges[1] == pytest.approx(voltages[1] @ charges[0], 1e-7)
    back = disks.elastance(charges[0], conductivity=MATERIALS).voltages
    assert (back * is_perfect) == pytest.approx(voltages[0], abs=1e-7)


@pytest.mark.parametrize("gap", [1e-2, 1e-5])
@pytest.mark.parametrize("box", [None, (6.5, 7, 2)])
def test_the_potential_is_continuous_and_the_current_too(gap, box):
    disks = heap(gap, tol=1e-8, box=box)
    solved = disks.capacitance(np.arange(10) / 9, applied_field=(0.3, -0.4), conductivity=MATERIALS)
    assert solved.boundary_residuals().max() < 1e-7
    angles = np.random.default_rng(3).uniform(0, 7, 300)
    normals = np.column_stack([np.cos(angles), np.sin(angles)])
    inner, outer = (
        solved.field_at(disks.centers[:, None] + share * disks.radii[:, None, None] * normals)
        for share in (1 - 1e-10, 1 + 1e-10)
    )
    assert solved.field_at(disks.centers).potential == pytest.approx(solved.voltages, abs=1e-8)
    within, without = ((side.field * normals).sum(-1) for side in (inner, outer))
    between = 1e-10 * disks.radii[:, None] * (within + without)
    assert np.abs(inner.potential - outer.potential - between).max() < 1e-7
    finite = np.isfinite(MATERIALS)
    miss = (MATERIALS[finite, None] * within[finite] - without[finite]) / (
        1 + MATERIALS[finite, None]
    )
    assert np.abs(miss).max() < 1e-5 * np.abs(without).max()


def test_the_formation_factor_and_the_tortuosity():
    run("generate", "packing", "--count=30", "--fraction=0.6", "--periodic", "-o", "cell.xyz")
    flags = ["--box=file", "--conductivity=0", "--report=r.json", "--check", "--plot=p.png"]
    row = table(run("conductivity", "cell.xyz", *flags, "--grid=4,4", "--field=f.csv").stdout)[0]
    report = json.loads(Path("r.json").read_text())
    assert report["formation_factor"] == pytest.approx(2 / (row["kxx"] + row["kyy"]))
    assert report["tortuosity"] == pytest.approx(0.4 * report["formation_factor"])
    assert report["formation_factor"] > 1.6 / 0.4  # the bound of Hashin and Shtrikman
    assert table(Path("f.csv")).dtype.names == ("x", "y", "potential", "ex", "ey")


@pytest.mark.parametrize("suffix", ["csv", "xyz", "dump", "vtk", "gsd"])
@pytest.mark.filterwarnings("ignore:.*not periodic")
def test_an_output_is_valid_input(suffix):
    solved = heap(tol=1e-9).capacitance(np.arange(10), conductivity=MATERIALS)
    pickle.loads(pickle.dumps(solved)).save(f"solved.{suffix}")
    assert peanut.read(f"solved.{suffix}").columns["conductivity"].tolist() == MATERIALS.tolist()
    back = table(run("elastance", f"solved.{suffix}", "--tol=1e-8").stdout)
    assert back["voltage"] == pytest.approx(solved.voltages, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        (
            "x,y,conductivity\n0,0,1\n3,0,-2",
            "conductivity --box 9,9",
            "line 3 has the conductivity -2",
        ),
        (
            "x,y,conductivity\n0,0,1\n3,0,high",
            "conductivity --box 9,9",
            "line 3: the cell for conduct",
        ),
        ("x,y\n0,0", "conductivity --box 9,9", 'no column "conductivity"'),
        ("x,y\n0,0", "conductivity --conductivity 2", "periodic cell"),
        ("x,y\n0,0", "conductivity --box 9,9 --conductivity -1", "between 0 and inf"),
        ("x,y,voltage\n0,0,1\n3,0,", "capacitance", "line 3: the cell for voltage is missing"),
        ("x,y,charge\n0,0,\n3,0,1", "elastance", "line 2: the cell for charge is missing"),
        ("x,y,charge\n0,0,1", "capacitance", 'no column "voltage"'),
        ("x,y,voltage\n0,0,1", "capacitance", "reference length 1 makes the capacitance singular"),
        ("x,y,charge\n0,0,1", "elastance --box 9,9", "sum to zero"),
        ("x,y,charge\n0,0,1", "elastance --conductivity 3", "only a perfect conductor"),
        ("x,y,charge\n0,2,1", "elastance --wall 0", "cannot be used with walls"),
    ],
)
def test_bad_input_is_named(text, flags, words):
    Path("disks.csv").write_text(text + "\n")
    assert words in run(*flags.split(), "disks.csv", status=2).stderr


def test_a_nearly_singular_reference_length_gets_a_note():
    solved = peanut.Suspension([[0, 0]], reference_length=1.01).capacitance(1)
    assert solved.charges == pytest.approx([2 * np.pi / np.log(1.01)])
    assert "singular" in solved.notes[0]
    assert solved.plot().images


def test_the_set_up_is_kept_while_the_conductivities_stay(monkeypatch):
    built = []
    build = peanut._core.Composite
    monkeypatch.setattr(peanut._core, "Composite", lambda *given: built.append(1) or build(*given))
    disks = heap()
    disks.elastance(applied_field=(1, 0))
    again = disks.capacitance(np.arange(10), net_charge=0)
    assert len(built) == 1
    other = disks.elastance(applied_field=(1, 0), conductivity=MATERIALS)
    assert len(built) == 2
    assert np.array_equal(again.charges, heap().capacitance(np.arange(10), net_charge=0).charges)
    fresh = heap().elastance(applied_field=(1, 0), conductivity=MATERIALS)
    assert np.array_equal(other.voltages, fresh.voltages)
