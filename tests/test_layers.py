"""A problem flows down the packages once, so imports point only upward."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest
from support import ROOT

ORDER = ["errors", "algebra", "model", "numeric", "statics", "energy", "strength", "solution", "methods"]
ORDER += ["derivation", "render", "teaching", "files", "api", "cli"]
PACKAGE = ROOT / "rdm_symbolic"
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports_of(path):
    """Each module of ours that a file imports, anywhere in it, and whether it does so for annotations only."""
    package, tree = ".".join(path.relative_to(ROOT).parent.parts), ast.parse(path.read_text(encoding="utf-8"))
    guards = [node for node in tree.body if isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test)]
    for node in ast.walk(tree):
        names = []
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [name if (name := f"{module}.{alias.name}") in MODULES else module for alias in node.names]
        yield from ((name, any(node in guard.body for guard in guards)) for name in names if name in MODULES)


@pytest.fixture(scope="module")
def imports():
    return {module: list(imports_of(path)) for module, path in MODULES.items()}


def layers_used_by(layer, imports):
    used = (name for module, found in imports.items() if module.split(".")[1:2] == [layer] for name, _ in found)
    return {name.split(".")[1] for name in used if "." in name}


def test_every_module_has_its_place():
    assert {module.split(".")[1] for module in MODULES if "." in module} == {*ORDER, "__main__"}


def test_imports_point_upward(imports):
    later = {layer: layers_used_by(layer, imports) - set(ORDER[: k + 1]) for k, layer in enumerate(ORDER)}
    assert {layer: found for layer, found in later.items() if found} == {}


def test_no_import_cycle(imports):
    graph = {module: {name for name, is_guarded in found if not is_guarded} for module, found in imports.items()}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


def test_the_numeric_check_shares_no_mechanics_with_the_engine(imports):
    assert layers_used_by("numeric", imports) == {"errors", "algebra", "model", "numeric"}


def test_a_search_for_counterexamples_has_one_door():
    """The others only refute what a user typed, find a fault to warn of, or choose how to write a sum."""
    searches = {"searching_points", "far_points", "moderate_points", "nearby_points"}
    users = set()
    for module, path in MODULES.items():
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if any(isinstance(node, ast.ImportFrom) and searches & {x.name for x in node.names} for node in nodes):
            users.add(module.removeprefix("rdm_symbolic."))
    assert users == {
        *("algebra.trials", "algebra.tidy", "api.verification", "teaching.check.agreement", "solution.lift_off"),
        *("model.sections.properties", "model.sections.proportions"),
    }


def test_proofs_draw_no_samples(imports):
    provers = [f"rdm_symbolic.algebra.{name}" for name in ("proofs", "positivity", "inequalities", "along")]
    samplers = {"rdm_symbolic.algebra.sampling", "rdm_symbolic.algebra.trials"}
    assert all(samplers.isdisjoint(name for name, _ in imports[module]) for module in provers)
