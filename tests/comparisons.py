"""One seeded structure against an independent answer. The tests run a few seeds, benchmarks/agreement.py many."""

import random

from pynite_model import solve_with_pynite
from random_space import random_space, turned_pair
from random_structures import random_bed, random_structure, sample_values
from support import same

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import S
from rdm_symbolic.model.questions import read_question
from rdm_symbolic.numeric import evaluate, solve_numerically


def frame_against_pynite(seed):
    """The numeric method on every result, and the engine on six of them."""
    structure = rdm.Structure(**random_space(seed, straight=True))
    problem = structure._problem
    values = sample_values(problem, seed)
    theirs, numeric = solve_with_pynite(problem, values), solve_numerically(problem, values)
    solution, chosen = structure.solve(), random.Random(seed).sample(sorted(theirs), 6)
    for question, expected in theirs.items():
        formula = read_question(question, problem)
        tolerance = 1e-7 * numeric.scale(formula)
        assert abs(numeric.value(formula) - expected) <= tolerance, f"numeric {question}"
        assert question not in chosen or abs(evaluate(solution[question], values) - expected) <= tolerance, question


def plane_against_numeric(seed):
    _against_numeric(random_structure(seed), seed)


def space_against_numeric(seed):
    _against_numeric(random_space(seed), seed)


def bed_against_numeric(seed):
    _against_numeric(random_bed(seed), seed)


def _against_numeric(description, seed):
    structure, rng = rdm.Structure(**description), random.Random(seed)
    problem = structure._problem
    space, beams = problem.space, [name for name, member in problem.members.items() if not member.is_bar]
    beams = beams or list(problem.members)
    asked = [f"{reaction}({rng.choice(list(problem.supports))})" for reaction in space.reactions]
    asked += [f"{force}({rng.choice(beams)}, 0)" for force in space.forces]
    for motion in rng.sample(space.motions, 2):
        member = rng.choice(beams)
        # At a hinge, only the end of a member has a rotation.
        asked += [f"{motion}({member + ', ' if motion[0] == 'r' else ''}{rng.choice(member)})"]
    asked += [f"{rng.choice(space.forces[1:])}({rng.choice(beams)})"]
    asked += [["W()"], [f"{rng.choice(space.motions)}({rng.choice(beams)})"], []][seed % 3]
    values = sample_values(problem, seed)
    solution, numeric = structure.solve(), solve_numerically(problem, values)
    for question in asked:
        formula = read_question(question, problem)
        s = next((numeric.extent(member) * 73 / 97 for member in formula.members), None)
        error = evaluate(solution[question], {**values, S: s or 0}) - numeric.value(formula, s)
        assert abs(error) <= 1e-18 * numeric.scale(formula), question
    if seed % 8 == 7:
        for lang in ("en", "fr"):
            document = solution.derivation(*asked[-3:], lang=lang)
            assert document.latex() and document.html()


def turned_against_plane(seed):
    plane, space, questions = turned_pair(seed)
    flat, turned = (rdm.Structure(**description).solve() for description in (plane, space))
    for question, in_space in questions.items():
        assert same(turned[in_space], flat[question]), question


COMPARISONS = {
    plane_against_numeric: 1200,
    space_against_numeric: 800,
    bed_against_numeric: 100,
    frame_against_pynite: 50,
    turned_against_plane: 50,
}
"""With the number of seeds that the benchmark draws."""
