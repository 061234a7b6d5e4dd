"""A function over a grid of parameters and seeds."""

import functools
import multiprocessing
import os
import pickle
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import peanut
from conftest import ROOT, saved_cases

GRID = {"fraction": np.array([0.3, 0.5]), "radii": [(1,), (1, 1.4)]}


def permeability(fraction, radii, seed):
    disks = peanut.packing(6, fraction, seed=seed, radii=radii, periodic=True)
    return {
        "k": peanut.Suspension(disks.centers, disks.radii, box=disks.box).permeability(),
        "name": f"s{seed}",
    }


def logged(x, seed, scale=1):
    with open("calls", "a") as file:
        file.write(f"{x}{seed} ")
    if (x, seed) == (2, 1):
        raise RuntimeError("<no>")
    return scale * x / 3 + seed


def calls():
    words = Path("calls").read_text().split()
    Path("calls").write_text("")
    return words


def pool(kind):
    context = multiprocessing.get_context("spawn")
    return ThreadPoolExecutor(2) if kind == "threads" else ProcessPoolExecutor(2, context)


def test_the_table_and_its_means_are_those_of_a_loop():
    found = peanut.study(permeability, GRID, seeds=3)
    frame = pd.DataFrame(found)
    assert list(frame) == [
        "fraction",
        "radii",
        "seed",
        "k_0_0",
        "k_0_1",
        "k_1_0",
        "k_1_1",
        "name",
        "converged",
        "cause",
    ]
    assert frame.k_1_0[4] == permeability(0.3, (1, 1.4), 1)["k"][1, 0]
    groups = frame.groupby(["fraction", "radii"]).k_0_0
    means = pickle.loads(pickle.dumps(found)).means()
    assert means["k_0_0"] == pytest.approx(groups.mean().to_numpy(), 1e-14)
    assert means["k_0_0_error"] == pytest.approx(groups.sem().to_numpy(), 1e-12)
    assert pd.DataFrame(means)[["fraction", "cases", "left_out"]].values.tolist()[2] == [0.5, 3, 0]


@pytest.mark.parametrize("kind", ["threads", "processes"])
def test_executors_give_the_same_bits(kind):
    with pool(kind) as executor:
        shared = peanut.study(permeability, GRID, 2, executor=executor, path="k.cases")
    assert pd.DataFrame(shared).equals(pd.DataFrame(peanut.study(permeability, GRID, 2)))
    assert pd.DataFrame(shared).equals(
        pd.DataFrame(peanut.study(permeability, GRID, 2, path="k.cases"))
    )


def test_threads_follow_from_the_cores(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "6")

    def threads(**options):
        return peanut.study(lambda seed: peanut._core.usable_threads(), seeds=1, **options)[
            "value"
        ][0]

    with pool("threads") as two:
        assert [
            threads(executor=two),
            threads(executor=two, threads=5),
            threads(threads=2),
            threads(),
        ] == [3, 5, 2, 6]


@pytest.mark.parametrize("kind", [None, "threads"])
def test_a_miss_or_a_fault_marks_only_its_own_row(kind):
    def squeeze(gap, seed):
        pair = peanut.Suspension(
            [[0, 0], [2 + gap, 0]], tol=1e-8, expert=peanut.Expert(coarse_sources=24 * seed)
        )
        return pair.mobility(forces=[[1, 0], [-1, 0]]).velocities[0, 0]

    with pytest.warns(peanut.ToleranceWarning, match="3 of 4 cases") as caught:
        found = peanut.study(squeeze, {"gap": [0.5, -0.1]}, 2, executor=kind and pool(kind))
    assert [warning.filename for warning in caught] == [__file__]
    assert found["converged"].tolist() == [True, False, False, False]
    assert np.isnan(found["value"]).tolist() == [False, False, True, True]
    assert "tolerance was not met" in found["cause"][1]
    assert "GapError" in found["cause"][2]
    means = found.means()
    assert (means["value"][0], means["left_out"].tolist()) == (found["value"][0], [1, 2])
    assert np.isnan(means["value_error"]).all()


@pytest.mark.filterwarnings("ignore::peanut.ToleranceWarning")
def test_only_what_is_missing_is_run():
    def stop(label, fraction):
        if fraction == 0.5:
            assert label.startswith("2 of 4 cases, 0:00:0") and label.endswith(" left")
            raise KeyboardInterrupt

    again = functools.partial(peanut.study, logged, path="a.cases")
    with pytest.raises(KeyboardInterrupt):
        again({"x": [1, 2]}, 2, progress=stop)
    assert calls() == ["10", "11"]
    assert "RuntimeError: &lt;no&gt;" in again({"x": [1, 2]}, 2)._repr_html_()
    assert calls() == ["20", "21"]
    assert again({"x": [2, 1]}, 3)["value"][3:].tolist() == [1 / 3, 1 / 3 + 1, 1 / 3 + 2]
    assert calls() == ["22", "12"]
    again({"x": [1, 2]}, 2, retry_failed=True)
    assert calls() == ["21"]
    again({"x": [1]}, 1, overwrite=True)
    assert (calls(), saved_cases("a.cases")) == (["10"], 1)


def test_saved_cases_of_other_input_are_refused_by_name():
    def study(text, **options):
        space = {"np": np, "peanut": peanut}
        exec(text, space)
        return peanut.study(space["f"], seeds=1, path="a.cases", **options)["value"][0]

    text = """
N = np.array([2.0])
S = {"disks": peanut.line(3), "cell": peanut.Suspension([[0, 0]], 4)}
class Factor:
    def get(self): return 5
def g(): return N[0] * len(S["disks"].radii) * S["cell"].radii[0] * Factor().get()
def f(seed): return g() + 1
"""
    assert study(text) == study("# moved down\n" + text) == 121
    for old, new, name in [
        ("2.0", "3.0", "value of N"),
        ("(3)", "(4)", "value of S"),
        ("], 4", "], 2", "value of S"),
        ("+ 1", "+ 2", "code of f"),
        ("] * len", "] / len", "code of g"),
        ("n 5", "n 6", "code of get"),
    ]:
        with pytest.raises(peanut.InputError, match=f"a.cases: .* other input: the {name} differs"):
            study(text.replace(old, new))
    assert study(text.replace("+ 1", "+ 2"), trust_saved=True) == 121
    peanut.study(functools.partial(logged, scale=2), {"x": [1]}, 1, path="b.cases")
    with pytest.raises(peanut.InputError, match="the argument scale differs"):
        peanut.study(functools.partial(logged, scale=3), {"x": [1]}, 1, path="b.cases")


def test_saved_cases_of_version_1_are_taken():
    shutil.copy(ROOT / "tests" / "released" / "cases-1" / "study.cases", ".")
    found = peanut.study(
        lambda x, seed: {"y": -1}, {"x": [0.5, 2]}, 2, path="study.cases", trust_saved=True
    )
    assert found["y"].tolist() == [0.5 / 3, 0.5 / 3 + 1, -1, -1]


def dies(seed):
    return os._exit(1) if seed == 1 else seed


def test_a_broken_pool_ends_the_study_and_keeps_its_cases():
    context = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, context) as one,
        pytest.raises(peanut.Error, match="Repeat the call"),
    ):
        peanut.study(dies, seeds=3, executor=one, path="a.cases")
    assert saved_cases("a.cases") == 1


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        (None, "nothing"),
        (object(), "real number"),
        (1j, "real number"),
        ({"seed": 1}, "another column"),
    ],
)
def test_a_result_that_fits_no_table_is_marked(returned, words):
    with pytest.warns(peanut.ToleranceWarning, match=words):
        assert not peanut.study(lambda seed: returned, seeds=1)["converged"][0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"grid": {"x": 1}}, "'x' must be a list"),
        ({"grid": {"x": [1, 1.0]}}, "each once"),
        ({"grid": {"x": [len]}}, "numbers, texts"),
        ({"grid": {"seed": [1]}}, "'seed'"),
        ({"grid": {"y": [1]}, "seeds": 1}, "does not fit"),
        ({}, "a grid or seeds"),
        ({"grid": {"x": [1]}, "seeds": 1, "path": "no/a.cases"}, "cannot write"),
        ({"grid": {"x": [1]}, "seeds": 1, "path": "-"}, "a real file"),
    ],
)
def test_bad_arguments_are_named_before_any_case_runs(arguments, words):
    with pytest.raises(peanut.InputError, match=words):
        peanut.study(logged, **arguments)
    assert not os.listdir()
