"""The package under a real kernel."""

import os

import nbclient
import nbformat
import pytest

from conftest import PROGRAM, ROOT


@pytest.fixture
def execute(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(PROGRAM.parent / "python"))
    monkeypatch.setenv("IPYTHONDIR", os.getcwd())
    monkeypatch.delenv("MPLBACKEND", raising=False)

    def shown(notebook):
        nbclient.execute(notebook, cwd=str(ROOT / "examples"))
        return [out for cell in notebook.cells for out in cell.get("outputs", [])]

    return shown


def test_the_tutorial_shows_tables_and_pictures(execute):
    outputs = execute(nbformat.read(ROOT / "examples" / "tutorial.ipynb", 4))
    data = [out.get("data", {}) for out in outputs]
    assert sum("image/png" in one for one in data) == 2
    assert sum(one.get("text/html", "").count("<tr>") == 8 for one in data) == 2


def test_long_work_shows_a_bar_and_a_run_plays(execute):
    source = """
import peanut, IPython.display
peanut._notebook.PATIENCE = 0
bars, display = [], IPython.display.display
IPython.display.display = lambda content, **how: bars.append(content) or display(content, **how)
run = peanut.Suspension([[0, 0], [2.1, 1]]).simulate(0.2, 0.1, shear=1)
assert "<progress" in bars[0]["text/html"]
run.animate()
"""
    outputs = execute(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]))
    pages = [out["data"]["text/html"] for out in outputs if "data" in out]
    assert pages[0] == "", "the bar stays"
    assert "<script" in pages[-1]
