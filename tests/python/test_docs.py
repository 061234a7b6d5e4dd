"""The code in the README and the tutorial runs, and so do the examples."""

import re
import subprocess
from pathlib import Path

import pytest

from conftest import PROGRAM, ROOT, python, saved_cases


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_blocks_draw_a_picture(page):
    python("-c", "\n".join(blocks(page, "python")))
    assert list(Path().glob("*.png"))


def test_the_study_in_the_manual_saves_its_cases():
    python("-c", *blocks("docs/studies.md", "python"))
    assert saved_cases("viscosity.cases") == 8


def test_the_readme_commands_solve_a_packing():
    commands = [block for block in blocks("README.md", "sh") if block.startswith("build/peanut")]
    Path("build").symlink_to(PROGRAM.parent)
    subprocess.run(["sh", "-ec", "\n".join(commands)], check=True)
    assert Path("motion.csv").read_text().startswith("x,y,radius,vx")


@pytest.mark.parametrize(
    "example", sorted((ROOT / "examples").glob("[a-z]*.py")), ids=lambda p: p.stem
)
def test_example_draws_its_picture(example):
    python(example, ".", "--quick")
    assert {path.suffix for path in Path().glob(f"{example.stem}.*")} & {".png", ".gif"}
