"""Which folder may include which. docs/structure.md says what each is for."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# Each folder may include these, whatever these may include, and the public headers.
BELOW = {
    "runtime": [],
    "numerics": ["runtime"],
    "control": ["numerics"],
    "dynamics": ["control"],
    "plane": ["control"],
    "packing": ["plane"],
    "laplace": ["plane"],
    "stokes/tuning.hpp": [],
    "stokes/modes": ["plane", "stokes/tuning.hpp"],
    "stokes/pair": ["stokes/modes"],
    "stokes/domain": ["stokes/pair"],
    "stokes/basis": ["stokes/domain"],
    "stokes/network": ["stokes/basis", "dynamics/contact_element.hpp"],
    "stokes/problem": ["stokes/network"],
    "stokes/constraints": ["stokes/problem"],
    "stokes/system": ["stokes/constraints"],
    "stokes/field": ["stokes/system"],
    "stokes/motion": ["stokes/field", "dynamics"],
    "paper": ["stokes/field"],
    "api": ["stokes/motion", "laplace", "paper"],
    "io": ["plane", "api/solution.hpp"],
    "plot": ["plane", "io"],
}


def allowed(folder):
    return {folder}.union(*map(allowed, BELOW.get(folder, [])))


def includes(path):
    return re.findall(r'^\s*#\s*include ["<]([^">]+)', path.read_text(), re.M)


def within(name, folders):
    return any(Path(name).is_relative_to(folder) for folder in folders)


def strays(folder, may_include):
    private = {path.name for path in (ROOT / "src").iterdir()} | {".."}
    sources = sorted(folder.rglob("*.[ch]pp")) if folder.is_dir() else [folder]
    assert sources
    return [
        f"{source.relative_to(ROOT)} includes {name}"
        for source in sources
        for name in includes(source)
        if within(name, private) and not within(name, may_include)
    ]


def test_every_source_has_a_layer():
    sources = [path.relative_to(ROOT / "src") for path in (ROOT / "src").rglob("*.[ch]pp")]
    assert [source for source in sources if not within(source, BELOW)] == []


@pytest.mark.parametrize("folder", BELOW)
def test_a_folder_includes_only_what_lies_below_it(folder):
    assert strays(ROOT / "src" / folder, allowed(folder)) == []


@pytest.mark.parametrize(
    ("folder", "may_include"), [("include", []), ("python/bindings", []), ("cli", ["plot"])]
)
def test_a_front_end_includes_only_the_public_headers(folder, may_include):
    assert strays(ROOT / folder, may_include) == []


def test_a_stray_include_is_found():
    assert "src/api/suspension.cpp includes paper/scheme.hpp" in strays(ROOT / "src/api", ["api"])
