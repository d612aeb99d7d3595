"""Seeded random structures against two independent solvers, and the laws that every solution obeys."""

import copy

import pytest
import sympy as sp
from pynite_model import solve_with_pynite
from random_structures import random_structure, sample_values
from support import same

import rdm_symbolic as rdm
from rdm_symbolic.algebra.spelling import spell
from rdm_symbolic.numeric import evaluate


def questions(description):
    members, last = list(description["members"]), list(description["nodes"])[-1]
    reactions = [f"{reaction}({node})" for node in description["supports"] for reaction in ("Rx", "Ry", "Mz")]
    return [
        *reactions,
        f"ux({last})",
        f"uy({last})",
        f"rz({members[0]}, 0)",
        f"M({members[-1]})",
        f"V({members[0]}, 0)",
    ]


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_the_numeric_method(seed):
    description = random_structure(seed)
    asked = questions(description) + (["W()", f"uy({next(iter(description['members']))})"] if seed % 4 == 0 else [])
    digits = rdm.Structure(**description).solve().verify(*asked)
    assert min(digits.values()) >= 15, digits


@pytest.mark.parametrize("seed", range(15))
def test_agrees_with_pynite(seed):
    description = random_structure(seed, straight=True)
    structure = rdm.Structure(**description)
    values, solution = sample_values(description, seed), structure.solve()
    theirs = solve_with_pynite(structure._problem, values)
    for question, expected in theirs.items():
        scale = max(abs(value) for other, value in theirs.items() if other[0].isupper() == question[0].isupper())
        assert float(evaluate(solution[question], values)) == pytest.approx(expected, abs=1e-7 * scale + 1e-12), (
            question
        )


def outer_results(description):
    solution = rdm.Structure(**description).solve()
    return {question: solution[question] for question in questions(description)[:-3]}


def assert_same_results(first, second):
    assert all(same(first[question], second[question]) for question in first.keys() & second.keys())


@pytest.mark.parametrize("seed", range(100, 105))
def test_the_choice_of_redundants_does_not_matter(seed):
    description = random_structure(seed)
    expected, chosen = outer_results(description), {}
    for quantity in (f"{force}({member}, 0)" for member in reversed(description["members"]) for force in "VNM"):
        trial = {**chosen, f"Z{len(chosen)}": quantity}
        try:
            results = outer_results({**description, "redundants": trial})
        except rdm.InputError:
            continue
        chosen = trial
        assert_same_results(results, expected)
    assert chosen or rdm.Structure(**description).solve().degree == 0


def unloaded_member(description):
    """A straight member that no load, release or varying stiffness ties to its direction."""
    problem = rdm.Structure(**description)._problem
    loaded = {getattr(load, "member", None) for load in problem.loads}
    for member in problem.members.values():
        varies = any("s" in map(str, k.free_symbols) for k in member.stiffness.values())
        if member.is_straight and member.name not in loaded and not varies:
            return problem, member
    return problem, None


def entry_of(member, ends, keep):
    keys = {"M": "EI", "N": "EA", "V": "GAs"}
    return {
        "ends": list(ends),
        **{key: spell(member.stiffness[f]) if f in member.stiffness else "rigid" for f, key in keys.items()},
        "release": {member.ends[e]: [f for at, f in member.releases if at == e] for e in keep},
        "joint": {member.ends[e]: spell(k) for e, k in member.joints.items() if e in keep},
        "secant": member.secant,
        "bar": False,
    }


SPLITTABLE = [seed for seed in range(200, 230) if unloaded_member(random_structure(seed))[1]][:10]


@pytest.mark.parametrize("seed", SPLITTABLE)
def test_reversing_or_splitting_a_member_does_not_matter(seed):
    description = random_structure(seed)
    (problem, member), expected = unloaded_member(description), outer_results(description)
    reverse, split = copy.deepcopy(description), copy.deepcopy(description)
    reverse["members"][member.name] = entry_of(member, member.ends[::-1], (0, 1))
    assert_same_results(outer_results(reverse), expected)
    first, second = (problem.nodes[node] for node in member.ends)
    split["nodes"] = {"mid": [spell((2 * a + b) / 3) for a, b in zip(first, second, strict=True)], **split["nodes"]}
    split["members"][member.name] = entry_of(member, (member.ends[0], "mid"), (0,))
    split["members"]["rest"] = entry_of(member, ("mid", member.ends[1]), (1,))
    assert_same_results(outer_results(split), expected)


@pytest.mark.parametrize("seed", range(300, 310))
def test_maxwell_betti_and_clapeyron(seed):
    description = random_structure(seed)
    for support in description["supports"].values():
        if isinstance(support, dict):
            support.update({key: 0 for key in ("ux", "uy", "rz") if key in support})
    *_, first, second = description["nodes"]
    loads = [{"at": first, "Fx": "F1"}, {"at": second, "Fy": "F2"}]
    solution = rdm.Structure(**{**description, "loads": loads, "signed": []}).solve()
    f1, f2 = solution.symbols["F1"], solution.symbols["F2"]
    u1, u2 = solution[f"ux({first})"], solution[f"uy({second})"]
    assert same(sp.diff(u1, f2), sp.diff(u2, f1))
    assert same(solution["W()"], (f1 * u1 + f2 * u2) / 2)
    assert same(solution.energy().xreplace(solution.redundants), solution["W()"])
