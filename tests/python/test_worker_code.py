"""A pool's worker runs a study's function only with the caller's code and values."""

import importlib
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import peanut
from conftest import saved_cases

HELPER = """
import numpy as np
TABLE = np.array([3.0])
def shift(by=5): return by + TABLE[0]
"""
MODEL = """
import functools, os, helper
SCALE = 2
SETTINGS = {"offset": 7}
CACHE = {}
PROCESS = os.getpid()
GIVEN = None
CALLS = 0
def set_up():
    global GIVEN
    GIVEN = 1
def remembering(function):
    known = {}
    def lookup(x):
        if x not in known: known[x] = function(x)
        return known[x]
    return lookup
@remembering
def twice(x): return 2 * x
class Law:
    power = 1
    def __init__(self): self.calls = 0
    @staticmethod
    def base(): return 11
    @functools.cached_property
    def one(self): return 1
    def value(self):
        self.calls += self.one
        return self.base() ** self.power
LAW = Law()
def f(seed):
    global CALLS
    import late
    CALLS += PROCESS > 0
    CACHE[seed] = SETTINGS["seed"] = twice(seed)
    return SCALE * helper.shift() + LAW.value() + SETTINGS["offset"] + late.TERM + GIVEN
"""


@pytest.fixture
def model(monkeypatch):
    for name, text in {"helper": HELPER, "model": MODEL, "late": "TERM = 13"}.items():
        Path(name + ".py").write_text(text)
    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield importlib.import_module("model")
    for name in ("helper", "model", "late"):
        sys.modules.pop(name, None)


def pool(model, start="fork"):
    return ProcessPoolExecutor(1, multiprocessing.get_context(start), model.set_up)


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_what_a_worker_keeps_for_itself_is_no_difference(model, start):
    with pool(model, start) as workers:
        for seeds in ([0, 1], [2]):
            assert set(peanut.study(model.f, seeds=seeds, executor=workers)["value"]) == {48}


@pytest.mark.parametrize(
    ("module", "old", "new", "named"),
    [
        ("model", "SCALE * helper", "SCALE / helper", "the code of model.f"),
        ("model", "SCALE = 2", "SCALE = 4", "the value of model."),
        ("model", '"offset": 7', '"offset": 8', "the value of model."),
        ("model", "return 11", "return 12", "of model."),
        ("helper", "by + TABLE", "by - TABLE", "the code of helper.shift"),
        ("helper", "by=5", "by=6", "of helper.shift"),
        ("helper", "3.0", "4.0", "the value of helper.TABLE"),
        ("late", "13", "14", "late was edited"),
    ],
)
def test_an_edit_that_a_worker_has_missed_is_refused(model, module, old, new, named):
    with pool(model) as workers:
        assert peanut.study(model.f, seeds=1, executor=workers)["value"] == [48]
        file = Path(module + ".py")
        file.write_text(file.read_text().replace(old, new))
        if module in sys.modules:
            importlib.reload(sys.modules[module])
        with pytest.raises(peanut.InputError, match=named):
            peanut.study(model.f, seeds=1, executor=workers, path="a.cases")
    assert saved_cases("a.cases") == 0
    with pool(model) as workers:
        assert peanut.study(model.f, seeds=1, executor=workers, path="a.cases")["value"] != [48]


@pytest.mark.parametrize(("owner", "name"), [("model", "SCALE"), ("Law", "power")])
def test_a_value_that_only_the_caller_has_set_is_refused(model, owner, name):
    with pool(model) as workers:
        peanut.study(model.f, seeds=1, executor=workers)
        setattr(getattr(model, owner, model), name, 9)
        with pytest.raises(peanut.InputError, match=f"{name} differs"):
            peanut.study(model.f, seeds=1, executor=workers)
