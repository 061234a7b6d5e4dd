"""Python says when it shrinks or moves disks, in the command's words."""

import functools
import pickle
import warnings
from pathlib import Path

import pytest

import peanut
from conftest import run

CENTERS = [[0, 0], [1.5, 0]]


def said_by_the_command(*words):
    Path("disks.csv").write_text("x,y\n0,0\n1.5,0\n")
    return run(*words, "disks.csv", "--shear=1").stderr


@pytest.mark.parametrize("way", ["shrink_to_gap", "separate_to_gap"])
def test_made_gaps_are_told(way):
    with pytest.warns(UserWarning, match="are (scaled|moved)") as caught:
        cell = peanut.Suspension(CENTERS, box=(8, 8), **{way: 0.1})
    (warning,) = caught
    note = str(warning.message)
    assert warning.filename == __file__
    assert note in said_by_the_command("mobility", "--box=8,8", f"--{way.replace('_', '-')}=0.1")
    results = cell.mobility(shear=[1, 2]), cell.conductivity(2), cell.simulate(0.01, 0.01, shear=1)
    assert [result.notes[0] for result in (cell, *results)] == [note] * 4


@pytest.mark.parametrize("way", ["shrink_to_gap", "separate_to_gap"])
def test_gaps_that_are_wide_enough_are_not(way):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert peanut.Suspension(CENTERS, 0.5, **{way: 0.1}).notes == []


def test_gaps_that_a_run_widens_are_told():
    with pytest.warns(UserWarning, match="widened") as caught:
        moved = peanut.Suspension(CENTERS, 0.74).simulate(0.01, 0.01, shear=1, contact_gap=0.1)
    assert [(str(w.message), w.filename) for w in caught] == [(moved.notes[0], __file__)]


def test_radii_that_fill_walls_are_told():
    with pytest.warns(UserWarning, match="scaled to fill the walls"):
        peanut.packing(3, jammed=True, container=(0, 0, 1))


@pytest.mark.parametrize("is_pickled", [False, True])
def test_cases_that_were_saved_without_such_a_note_are_taken(is_pickled):
    def count(given, seed):
        return len(given.notes)

    cell = peanut.Suspension(CENTERS, shrink_to_gap=0.1)
    noted, plain = cell.mobility(shear=1), peanut.Suspension(CENTERS, cell.radii).mobility(shear=1)
    noted = pickle.loads(pickle.dumps(noted)) if is_pickled else noted
    peanut.study(functools.partial(count, plain), seeds=1, path="a.cases")
    again = peanut.study(functools.partial(count, noted), seeds=1, path="a.cases")
    assert (len(noted.notes), again["value"]) == (1, [0])
