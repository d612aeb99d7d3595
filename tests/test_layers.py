"""A problem flows down the packages once, so imports point only upward."""

import ast
from importlib.util import resolve_name

import pytest
from support import ROOT

ORDER = ["errors", "algebra", "model", "numeric", "statics", "energy", "strength", "solution", "methods"]
ORDER += ["derivation", "render", "teaching", "files"]
PACKAGE = ROOT / "rdm_symbolic"


def imported(path):
    """The parts of rdm_symbolic that a file imports, anywhere in it."""
    package = ".".join(path.relative_to(ROOT).parent.parts)
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return {name.partition(".")[2].partition(".")[0] for name in names if name.split(".")[0] == PACKAGE.name}


def files_of(layer):
    return [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]


def test_every_package_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= {*ORDER, "cli"}


@pytest.mark.parametrize("layer", ORDER)
def test_imports_point_upward(layer):
    allowed = set(ORDER[: ORDER.index(layer) + 1])
    assert {path.name: later for path in files_of(layer) if (later := imported(path) - allowed)} == {}


def test_the_numeric_check_shares_no_mechanics_with_the_engine():
    used = set().union(*map(imported, files_of("numeric")))
    assert "model" in used
    assert not used & {"statics", "energy"}
