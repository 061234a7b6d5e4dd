"""A pool's worker is refused if it has missed an edit, and other differences give a warning."""

import importlib
import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import peanut
from conftest import WITH_PYTHON, saved_cases

DOUBT = "a worker and this process differ"

HELPER = """
import numpy as np
TABLE = np.array([3.0])
LENT = 17
def shift(by=5): return by + TABLE[0]
"""
MODEL = """
import functools, os, helper
from helper import LENT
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
    if LENT != 17: return LENT
    CACHE[seed] = SETTINGS["seed"] = twice(seed)
    return SCALE * helper.shift() + LAW.value() + SETTINGS["offset"] + late.TERM + GIVEN
"""


SEEDED = """
S = {"offset": 7}
def f(seed):
    S["seed"] = seed
    return S["offset"]
"""
OWN_STATE = """
import numpy as np, tempfile, uuid
RUN = uuid.uuid4().hex
D = tempfile.TemporaryDirectory(dir=".")
OUT = D.name
BUF = np.zeros(1)
CACHE = {}
def look_up(cache, x): return cache.setdefault(x, 2 * x)
def f(seed):
    np.add(seed, 1, out=BUF)
    return BUF[0] + look_up(CACHE, seed) + (RUN == OUT)
"""
SETTINGS = """
SCALE = 1
P = {"gain": 1}
class Config: scale = 1
CFG = Config()
class Other:
    def set(self): self.scale = 5
def f(seed):
    Other().set()
    P.setdefault("runs", 0)
    return SCALE * CFG.scale * P["gain"]
"""


@pytest.fixture
def load(monkeypatch):
    def load(text):
        Path("model.py").write_text(text)
        return importlib.import_module("model")

    monkeypatch.syspath_prepend(Path.cwd())
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    yield load
    for name in ("helper", "model", "late"):
        sys.modules.pop(name, None)


@pytest.fixture
def model(load):
    Path("helper.py").write_text(HELPER)
    Path("late.py").write_text("TERM = 13")
    return load(MODEL)


def pool(model, start="fork", count=1):
    context = multiprocessing.get_context(start)
    return ProcessPoolExecutor(count, context, getattr(model, "set_up", None))


def edit(module, old, new):
    file = Path(module + ".py")
    file.write_text(file.read_text().replace(old, new))


def warned_study(model, workers, seeds=1):
    with pytest.warns(UserWarning, match=DOUBT) as caught:
        values = peanut.study(model.f, seeds=seeds, executor=workers)["value"]
    (warning,) = (w for w in caught if w.category is UserWarning)
    assert warning.filename == __file__
    assert "functools.partial" in str(warning.message)
    return values.tolist(), str(warning.message)


@pytest.mark.filterwarnings(f"ignore:{DOUBT}")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_what_a_worker_keeps_for_itself_is_not_refused(model, start):
    with pool(model, start) as workers:
        for seeds in ([0, 1], [2]):
            assert set(peanut.study(model.f, seeds=seeds, executor=workers)["value"]) == {48}


@pytest.mark.filterwarnings(f"ignore:{DOUBT}")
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
        ("helper", "17", "18", "model.LENT .* other versions of helper"),
        ("late", "13", "14", "late was edited"),
    ],
)
def test_an_edit_that_a_worker_has_missed_is_refused(model, module, old, new, named):
    with pool(model) as workers:
        assert peanut.study(model.f, seeds=1, executor=workers)["value"] == [48]
        edit(module, old, new)
        if module in sys.modules:
            importlib.reload(sys.modules[module])
            importlib.reload(model)
        with pytest.raises(peanut.InputError, match=named):
            peanut.study(model.f, seeds=1, executor=workers, path="a.cases")
    assert saved_cases("a.cases") == 0
    with pool(model) as workers:
        assert peanut.study(model.f, seeds=1, executor=workers, path="a.cases")["value"] != [48]


@pytest.mark.filterwarnings(f"error:{DOUBT}")
def test_an_edit_is_refused_by_a_worker_that_was_warm_before_any_study(load):
    model = load(SEEDED)
    with pool(model) as workers:
        assert workers.submit(model.f, 0).result() == 7
        edit("model", "7", "88")
        importlib.reload(model)
        with pytest.raises(peanut.InputError, match=r"model\.S differs"):
            peanut.study(model.f, seeds=1, executor=workers)
    with pool(model) as workers:
        assert peanut.study(model.f, seeds=1, executor=workers)["value"] == [88]


@pytest.mark.filterwarnings(f"error:{DOUBT}")
def test_an_edit_that_the_caller_has_missed_is_refused_until_it_reloads(load):
    model = load(SEEDED)
    edit("model", "7", "88")
    with pool(model) as workers:
        assert peanut.study(model.f, seeds=1, executor=workers)["value"] == [7]
    with pool(model, "spawn") as workers:
        with pytest.raises(peanut.InputError, match=r"model\.S differs"):
            peanut.study(model.f, seeds=1, executor=workers)
        importlib.reload(model)
        assert peanut.study(model.f, seeds=1, executor=workers)["value"] == [88]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_an_edit_before_peanut_is_imported_is_refused_until_a_restart():
    program = """
import concurrent.futures, multiprocessing, pathlib, sys, model, numpy
if sys.argv[1:]: pathlib.Path("model.py").write_text(sys.argv[1])
import peanut
with concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as workers:
    print(peanut.study(model.f, seeds=1, executor=workers)["value"])
"""

    def start(*words):
        command = [sys.executable, "-B", "-c", program, *words]
        return subprocess.run(command, env=WITH_PYTHON, capture_output=True, text=True)

    text = "import os\nID, GAIN = os.getpid(), 7\ndef f(seed): return GAIN * (ID > 0)"
    Path("model.py").write_text(text)
    assert "which imported other versions of model" in start(text.replace("7", "88")).stderr
    assert start().stdout == "[88]\n"


def test_ids_scratch_arrays_and_caches_give_one_warning(load):
    model = load(OWN_STATE)
    with model.D:
        model.f(5)
        with pool(model, "spawn", count=2) as workers:
            values, message = warned_study(model, workers, seeds=4)
    assert values == [1, 4, 7, 10]
    assert all(f"model.{name}" in message for name in ("RUN", "OUT", "BUF", "CACHE"))


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("SCALE = 9", "SCALE"),
        ("CFG.scale = 9", "CFG"),
        ("Config.scale = 9", "Config.scale"),
        ("P['gain'] = 9", "P"),
    ],
)
def test_a_value_that_only_the_caller_has_set_is_named(load, line, named):
    model = load(SETTINGS)
    with pool(model) as workers:
        workers.submit(int).result()
        exec(line, vars(model))
        values, message = warned_study(model, workers)
    assert values == [1]
    assert f"differ in the value of model.{named}. " in message


def test_an_edit_inside_another_librarys_object_is_refused(load):
    model = load("import re\nWORD = re.compile('a')\ndef f(seed): return WORD.pattern")
    with pool(model) as workers:
        workers.submit(int).result()
        edit("model", "'a'", "'b'")
        importlib.reload(model)
        with pytest.raises(peanut.InputError, match="imported other versions of model"):
            peanut.study(model.f, seeds=2, executor=workers)
