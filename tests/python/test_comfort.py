"""Pickles, arguments, paths and several loads."""

import copy
import inspect
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import peanut
from conftest import ROOT

CENTERS = [[0, 0], [2.5, 0], [1, 3]]


def trio(**options):
    return peanut.Suspension(CENTERS, [1, 1.4, 0.8], 3.0, **options)


def stream(points):
    return points[:, ::-1]


@pytest.mark.parametrize(
    "twin", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_a_twin_gives_the_same_bits(twin):
    cell = trio(box=(9, 8, 1), shrink_to_gap=0.2, progress=lambda *_: None)
    torques = np.array([1.0, 2, 3])
    solution = cell.mobility(torques=torques, shear=1)
    assert_array_equal(
        twin(cell).mobility(torques=torques, shear=1).velocities, solution.velocities
    )
    assert twin(cell).shrink_factor == cell.shrink_factor < 1
    torques[:] = 0
    again = twin(solution)
    assert (again.effective_viscosity, again.box) == (solution.effective_viscosity, (9, 8, 1))
    assert_array_equal(again.flow_at([4, 4]).velocity, solution.flow_at([4, 4]).velocity)
    assert twin(cell.mobility(shear=[1, 2])).velocities.shape == (2, 3, 2)


def test_a_function_is_pickled_if_it_can_be():
    kept, lost = (trio().mobility(flow=flow) for flow in (stream, lambda points: stream(points)))
    expected = kept.flow_at([9, 9]).velocity
    assert_array_equal(pickle.loads(pickle.dumps(kept)).flow_at([9, 9]).velocity, expected)
    lost = pickle.loads(pickle.dumps(lost))
    assert_array_equal(lost.velocities, kept.velocities)
    with pytest.raises(peanut.InputError, match="the function flow"):
        lost.flow_at([9, 9])


def test_a_version_1_pickle_opens_and_a_later_one_is_refused():
    lone, spun = pickle.loads((ROOT / "tests" / "released" / "version-1.pickle").read_bytes())
    assert_allclose(
        [spun.angular_velocities, lone.mobility(torques=48 * np.pi).angular_velocities], 1
    )
    assert_allclose(spun.flow_at([5, 1]).velocity, [0, 1], 0, 1e-6)
    with pytest.raises(peanut.InputError, match="version 2"):
        copy.copy(lone).__setstate__(lone.__getstate__() | {"version": 2})


def test_a_leading_axis_gives_several_loads():
    forces = np.random.default_rng(1).normal(size=(3, 3, 2))
    cell = trio(box=(9, 8))
    several = cell.mobility(forces, [1, 2, 3], shear=[0, 1, 2])
    assert several.converged
    for k, each in enumerate(several):
        alone = cell.mobility(forces[k], [1, 2, 3], shear=k)
        allowed = 2e-5 * np.abs(alone.velocities).max()
        assert_allclose(
            [several.velocities[k], each.velocities], [alone.velocities] * 2, 0, allowed
        )
    assert several.flow_at([[4, 4]]).velocity.shape == (3, 1, 2)
    assert cell.resistance(angular_velocities=np.eye(3)).torques.shape == (3, 3)
    with pytest.raises(peanut.InputError, match="3 in forces, 2 in shear"):
        cell.mobility(forces, shear=[1, 2])


def calls():
    solution = trio().mobility()
    run = trio().simulate(1, 1)
    return [
        (peanut.Suspension, {"centers": CENTERS}),
        (trio().mobility, {}),
        (trio().resistance, {}),
        (trio().simulate, {"until": 1, "every": 1, "path": "run.csv"}),
        (solution.flow_at, {"points": [0, 0]}),
        (solution.save, {"path": "a.csv"}),
        (solution.save_flow, {"path": "a.csv", "points": [0, 0]}),
        (solution.plot, {}),
        (run.animate, {}),
        (peanut.read, {"path": "a.csv"}),
        (peanut.inspect, {"path": "a.csv"}),
        (peanut.packing, {"count": 3, "fraction": 0.1}),
        (peanut.cluster, {"count": 3}),
        (peanut.hexagon, {"count": 3}),
        (peanut.line, {"count": 3}),
        (peanut.study, {"function": lambda seed: 1, "seeds": 1}),
    ]


def test_every_wrong_argument_is_named():
    for call, given in calls():
        signature = inspect.signature(call)
        assert ":" not in str(signature), "help() shows types"
        assert "**" not in str(signature)
        for name in [*signature.parameters, "colour"]:
            with pytest.raises(peanut.InputError, match=name):
                call(**given | {name: object()})
    with pytest.raises(TypeError, match="did you mean 'torques'"):
        trio().mobility(torque=1)
    with pytest.raises(peanut.InputError, match="threads"):
        trio(threads=2**40)
    with pytest.raises(peanut.InputError, match="fine_sources"):
        trio(expert=peanut.Expert(fine_sources=1.5))


@pytest.mark.parametrize(
    ("call", "struct"),
    [
        (peanut.Suspension, peanut._core.Options),
        (peanut.Suspension.simulate, peanut._core.Schedule),
        (peanut.Suspension.simulate, peanut._core.RunFiles),
        (peanut.packing, peanut._core.PackingOptions),
    ],
)
def test_a_keyword_has_the_default_of_the_library(call, struct):
    keywords = inspect.signature(call).parameters.values()
    given = {p.name: p.default for p in keywords if isinstance(p.default, int | float)}
    own = {name: getattr(struct(), name) for name in given if hasattr(struct, name)}
    assert own
    assert own == {name: given[name] for name in own}


@pytest.mark.parametrize("stem", [b"caf\xe9", "é 1\n".encode(), b"-", b"n" * 251])
def test_any_path_works(stem):
    for path in (stem + b".csv", Path(os.fsdecode(stem + b".csv"))):
        with pytest.raises(peanut.InputError, match="cannot read"):
            peanut.read(path)
        trio().mobility().save(path)
        assert len(peanut.read(path)) == peanut.inspect(path)["disks"] == 3
        trio().simulate(1, 1, path=path, overwrite=True)
        assert len(trio().simulate(2, 1, path=path, resume=True)) == 1
        os.remove(path)


def test_a_label_stays_text_in_a_table():
    page = peanut.Disks(np.zeros((1, 2)), np.ones(1), ids=["<script>"])._repr_html_()
    assert "&lt;script&gt;" in page
