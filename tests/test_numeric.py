"""The numeric solver against known closed forms, hand derivations and PyNite."""

import decimal
import random
import re
import tomllib
from pathlib import Path

import pytest
import sympy as sp
from mpmath import mp
from random_structures import random_structure, sample_values

from rdm_symbolic.algebra.parse import S, parse, positive
from rdm_symbolic.errors import InputError, MechanismError
from rdm_symbolic.files.problem import read_problem
from rdm_symbolic.files.text import read_toml
from rdm_symbolic.model.quantities import InternalForce
from rdm_symbolic.model.questions import read_question
from rdm_symbolic.numeric import evaluate, solve_numerically

CASES = Path(__file__).parent / "cases"
BEAM = 'nodes = { A = [0, 0], B = ["l", 0] }\n'
CANTILEVER = BEAM + 'supports = { A = "fixed" }\n'
SIMPLE = BEAM + 'supports = { A = "pin", B = "roller" }\n'
CLAMPED = BEAM + 'supports = { A = "fixed", B = "fixed" }\n'
PRISMATIC = 'members = { AB = { EI = "EI" } }\n'
TIP_LOAD = 'loads = [{ at = "B", Fy = "-P" }]\n'
UNIFORM = 'loads = [{ on = "AB", qy = "-q" }]\n'
BED = 'members = { AB = { EI = "EI", foundation = "4*EI*d^4" } }\n'
SHAFT = 'nodes = { A = [0, 0, 0], B = ["l", 0, 0] }\n'
HALF_CIRCLE = 'nodes = { A = ["-R", 0], B = ["R", 0] }\n'
VALUES = {
    positive(name): sp.Rational(value)
    for name, value in {"l": "7/3", "R": "9/7", "f": "4/5", "P": "11/7", "q": "5/3", "C": "13/9", "e": "1/70"}.items()
} | {positive(name): sp.Rational(17 + 6 * k, 11) for k, name in enumerate(("EI", "EA", "GAs", "k", "d"))}


def solved(text, values=VALUES):
    return solve_numerically(read_problem(tomllib.loads(text))[0], values)


def ask(solution, question, s=None):
    return solution.value(read_question(question, solution.problem), s)


def assert_answers(solution, answers, values):
    for question, answer in answers.items():
        formula = read_question(question, solution.problem)
        got, known = solution.value(formula, values.get(S)), evaluate(parse(str(answer), positive), values)
        assert abs(got - known) <= 1e-20 * (abs(known) or solution.scale(formula)), question


def values_for(path, problem, answers):
    """Values that meet the case's conditions."""
    stated = re.findall(r"^# holds for: *(.+) < (.+)$", path.read_text(encoding="utf-8"), re.MULTILINE)
    orders = [*problem.assume, *([parse(side, positive) for side in pair] for pair in stated)]
    symbols = {S, *problem.symbols.values()}.union(*(parse(str(a), positive).free_symbols for a in answers.values()))
    rng = random.Random(1)
    while True:
        values = {symbol: sp.Rational(rng.randint(200, 1400), 997) for symbol in sorted(symbols, key=str)}
        if all(smaller.subs(values) < larger.subs(values) for smaller, larger in orders):
            return values


@pytest.mark.parametrize(
    "path",
    sorted(path for kind in ("plane", "space", "bed") for path in CASES.glob(f"{kind}/*.toml")),
    ids=lambda path: path.stem,
)
def test_known_closed_forms(path):
    description = read_toml(path)
    problem, _ = read_problem(description)
    values = values_for(path, problem, description["check"])
    assert_answers(solve_numerically(problem, values), description["check"], values)


# Each answer comes from statics and the unit-load integral of M m / EI, unless its comment says otherwise.
BY_HAND = {
    "elastic joint": (
        CANTILEVER + TIP_LOAD + 'members = { AB = { EI = "EI", joint = { A = "k" } } }',
        {
            "uy(B)": "-P*l^3/(3*EI) - P*l^2/k",
            "rz(AB, A)": "-P*l/k",
            "rz(A)": 0,
            "W()": "P^2*l^3/(6*EI) + P^2*l^2/(2*k)",
        },
    ),
    # The spring at 30 degrees from the vertical carries P/cos(30); the rigid bar lets B move vertically only.
    "inclined spring": (
        BEAM + TIP_LOAD + 'members = { AB = {} }\nsupports = { A = "pin", B = { ky = "k", angle = "30 deg" } }',
        {"Rx(B)": "-P/sqrt(3)", "Ry(B)": "P", "Mz(B)": 0, "uy(B)": "-4*P/(3*k)", "W()": "2*P^2/(3*k)"},
    ),
    "inclined settlement": (
        BEAM + PRISMATIC + 'supports = { A = "pin", B = { uy = "d", angle = "60 deg" } }',
        {"uy(B)": "2*d", "Ry(B)": 0, "max(abs(M()))": 0},
    ),
    "partial ramp": (
        SIMPLE + PRISMATIC + 'loads = [{ on = "AB", from = "l/2", qy = [0, "-q"] }]',
        {"Ry(A)": "q*l/24", "argmax(M(AB))": "l/2 + l/sqrt(24)"},
    ),
    "spread couple": (
        CANTILEVER + 'members = { AB = { EI = "EI", GAs = "GAs" } }\nloads = [{ on = "AB", mz = "P" }]',
        {"Mz(A)": "-P*l", "V(AB, l/2)": 0, "uy(B)": "P*l^3/(3*EI)"},
    ),
    "both sides of a jump": (
        SIMPLE + PRISMATIC + 'loads = [{ on = "AB", at = "l/3", Mz = "C" }]',
        {"max(M(AB))": "C/3", "min(M(AB))": "-2*C/3", "M(AB, l/3)": "-2*C/3", "argmax(M(AB))": "l/3"},
    ),
    "first of equal extremes": (
        SIMPLE + PRISMATIC + 'loads = [{ on = "AB", at = "l/4", Fy = "-P" }, { on = "AB", at = "3*l/4", Fy = "-P" }]',
        {"argmax(M(AB))": "l/4", "argmin(uy(AB))": "l/2", "argmax(abs(V(AB)))": 0, "max(abs(M()))": "P*l/4"},
    ),
    # A propped cantilever under an end couple carries half of it over.
    "couple on the member's side of a hinge": (
        CLAMPED + 'hinges = ["B"]\n' + PRISMATIC + 'loads = [{ on = "AB", at = "B", Mz = "C" }]',
        {"Mz(A)": "C/2", "Mz(B)": 0, "M(AB, B)": "C", "rz(AB, B)": "C*l/(4*EI)", "rz(B)": 0},
    ),
    "three releases at one end": (
        CLAMPED + UNIFORM + 'members = { AB = { EI = "EI", release = { B = ["N", "V", "M"] } } }',
        {"uy(AB, B)": "-q*l^4/(8*EI)", "uy(B)": 0, "Ry(B)": 0},
    ),
    "load with a kink": (
        SIMPLE + PRISMATIC + 'loads = [{ on = "AB", qy = "-q*abs(2*s/l - 1)" }]',
        {"Ry(A)": "q*l/4", "M(AB, l/2)": "q*l^2/24"},
    ),
    "stiffness with a kink": (
        CANTILEVER + 'members = { AB = { EI = "EI/(1 + abs(3*s/l - 1))" } }\nloads = [{ at = "B", Mz = "C" }]',
        {"rz(B)": "11*C*l/(6*EI)"},
    ),
    "width that vanishes at the tip": (
        CANTILEVER + TIP_LOAD + 'members = { AB = { EI = "EI*(1 - s/l)" } }',
        {"uy(B)": "-P*l^3/(2*EI)", "rz(B)": "-P*l^2/EI"},
    ),
    "depth that vanishes at the tip": (
        CANTILEVER + TIP_LOAD + 'members = { BA = { EI = "EI*(s/l)^(3/2)" } }',
        {"uy(B)": "-2*P*l^3/(3*EI)", "rz(B)": "-2*P*l^2/EI", "W()": "P^2*l^3/(3*EI)"},
    ),
    "wedge": (
        CANTILEVER + UNIFORM + 'members = { AB = { EI = "EI*(1 - s/l)^3" } }',
        {"uy(B)": "-q*l^4/(2*EI)"},
    ),
    "arch through a point": (
        HALF_CIRCLE
        + 'members = { AB = { through = ["3*R/5", "4*R/5"], EI = "EI" } }\nsupports = { A = "pin", B = "pin" }\n'
        + 'loads = [{ on = "AB", at = "pi/2", Fy = "-P" }]',
        {"Rx(A)": "P/pi", "M(AB, pi/2)": "P*R*(1/2 - 1/pi)"},
    ),
    "half circle as a height": (
        HALF_CIRCLE
        + 'members = { BA = { height = "sqrt(s*(2*R - s))", EI = "EI" } }\nsupports = { A = "pin", B = "pin" }\n'
        + 'loads = [{ on = "BA", qy = "-q", per = "projection" }]',
        {"Rx(A)": "4*q*R/(3*pi)", "N(BA, 0)": "-q*R"},
    ),
    "heated rigid arch": (
        HALF_CIRCLE
        + 'members = { AB = { arc = "-pi", EI = "EI" } }\nsupports = { A = "pin", B = "pin" }\n'
        + 'loads = [{ on = "AB", strain = "e" }]',
        {"Rx(A)": "4*EI*e/(pi*R^2)"},
    ),
    # The height R is met twice, going up and coming down, and the load lies at R/2 on average.
    "projection past a turning tangent": (
        HALF_CIRCLE
        + 'members = { AB = { arc = "-pi", EI = "EI" } }\nsupports = { A = "fixed" }\n'
        + 'loads = [{ on = "AB", qx = "q", per = "projection" }]',
        {"Rx(A)": "-2*q*R", "Mz(A)": "q*R^2"},
    ),
    # The pinched ring of Timoshenko, Strength of Materials, part I.
    "closed path": (
        'nodes = { A = ["R", 0] }\nloads = [{ at = "A", Fx = "P" }, { on = "ring", at = "pi", Fx = "-P" }]\n'
        + 'members = { ring = { ends = ["A", "A"], path = ["R*cos(s)", "R*sin(s)"], until = "2*pi", EI = "EI" } }',
        {"ux(A) - ux(ring, pi)": "P*R^3*(pi/4 - 2/pi)/EI", "max(abs(M()))": "P*R/pi"},
    ),
    # A uniform strain scales a free ring and stresses nothing, however rigid it is.
    "heated ring with no stiffness": (
        HALF_CIRCLE
        + 'defaults = { arc = "pi" }\nmembers = { AB = {}, BA = {} }\nsupports = { A = "fixed" }\n'
        + 'loads = [{ on = ["AB", "BA"], strain = "e" }]',
        {"ux(B)": "2*R*e", "M(AB, 1)": 0, "N(AB, 1)": 0},
    ),
    "clamped beam with no stiffness": (
        CLAMPED + 'members = { AB = {} }\nloads = [{ on = "AB", qy = "-q" }, { on = "AB", at = "l/3", Fx = "P" }]',
        {"Mz(A)": "q*l^2/12", "Rx(A)": "-2*P/3", "uy(AB, l/2)": 0, "W()": 0},
    ),
    "strain of zero mean between clamps": (
        CLAMPED + PRISMATIC + 'loads = [{ on = "AB", strain = "e*sin(2*pi*s/l)" }]',
        {"N(AB, 0)": 0, "ux(AB, l/2)": "e*l/pi"},
    ),
    "length of a parabola": (
        SIMPLE + UNIFORM + 'members = { AB = { rise = "f", EI = "EI" } }',
        {"Ry(A)": "q*(sqrt(l^2 + 16*f^2)/4 + l^2*asinh(4*f/l)/(16*f))"},
    ),
    # Hetenyi, Beams on Elastic Foundation, chapter 2. Here beta is d.
    "infinite beam": (
        BEAM + BED + 'supports = { A = "infinite", B = "infinite" }\nloads = [{ on = "AB", at = "l/3", Fy = "-P" }]',
        {
            "min(uy(AB))": "-P/(8*EI*d^3)",
            "M(AB, l)": "P*exp(-2*d*l/3)*(cos(2*d*l/3) - sin(2*d*l/3))/(4*d)",
            "W()": "P^2/(16*EI*d^3)",
        },
    ),
    "semi-infinite beam": (
        BEAM + BED + 'supports = { B = "infinite" }\nloads = [{ at = "A", Fy = "-P" }]',
        {"uy(A)": "-P/(2*EI*d^3)", "rz(A)": "P/(2*EI*d^2)", "argmin(M(AB))": "pi/(4*d)"},
    ),
    # A sine is a mode of the beam on its bed.
    "sine on a long bed": (
        SIMPLE
        + 'members = { AB = { EI = "EI", foundation = "10^4*k" } }\nloads = [{ on = "AB", qy = "-q*sin(pi*s/l)" }]',
        {"uy(AB, l/2)": "-q/(10^4*k + pi^4*EI/l^4)", "Ry(A)": "q*EI*pi^3/(l^3*(10^4*k + pi^4*EI/l^4))"},
    ),
    # The pressure under a rigid footing is linear.
    "rigid footing": (
        BEAM + TIP_LOAD + 'members = { AB = { foundation = "k" } }',
        {"uy(B)": "-4*P/(k*l)", "uy(A)": "2*P/(k*l)", "M(AB, l/2)": "-P*l/8", "W()": "2*P^2/(k*l)"},
    ),
    # One turn of slope 3/4, pulled along its axis: the moment P R is shared as 4/5 in torsion and 3/5 in bending.
    "helical spring": (
        'nodes = { A = ["R", 0, 0], B = ["R", 0, "3*pi*R/2"] }\nsupports = { A = "fixed" }\n'
        'loads = [{ at = "B", Fz = "P", My = "P*R" }]\n[members.AB]\n'
        'path = ["R*cos(s)", "R*sin(s)", "3*R*s/4"]\nuntil = "2*pi"\nEI = "EI"\nGJ = "k"',
        {"Mt(AB, 1)": "4*P*R/5", "My(AB, 1)": 0, "W()": "5*pi*P^2*R^3*(16/k + 9/EI)/100"},
    ),
    "two bendings about turned axes": (
        SHAFT
        + 'members = { AB = { EIy = "EI", EIz = "k", up = [0, 3, 4] } }\nsupports = { A = "fixed" }\n'
        + 'loads = [{ at = "B", Fz = "P" }]',
        {"uz(B)": "P*l^3*(16/EI + 9/k)/75", "Vz(AB, 0)": "4*P/5", "Vy(AB, 0)": "-3*P/5", "My(AB, 0)": "-4*P*l/5"},
    ),
    "shaft with no stiffness": (
        SHAFT
        + 'members = { AB = {} }\nsupports = { A = "fixed", B = "fixed" }\n'
        + 'loads = [{ on = "AB", at = "l/3", Mx = "C" }]',
        {"Mx(A)": "-2*C/3", "min(Mt(AB))": "-C/3"},
    ),
    # The local y is global y while the tangent leans toward +x, and its opposite beyond the vertical tangent.
    "axes that flip": (
        'nodes = { A = [0, 0, 0], B = [0, 0, "2*R"] }\nmembers = { AB = { through = ["R", 0, "R"] } }\n'
        'supports = { A = "fixed" }\nloads = [{ on = "AB", qn = "q" }, { at = "B", Fy = "P" }]',
        {"Ry(A)": "-P", "Vy(AB, 0)": "P", "Vy(AB, pi/2)": "pi*q*R/2 - P", "Vb(AB, 0)": "-P"},
    ),
}


@pytest.mark.parametrize("case", BY_HAND)
def test_hand_derivations(case):
    text, answers = BY_HAND[case]
    assert_answers(solved(text), answers, VALUES)


@pytest.mark.parametrize("stiffness", ["21e10", "1/1000"])
@pytest.mark.parametrize("length", ["6000", "1/100"])
def test_units_do_not_matter(stiffness, length):
    description = read_toml(CASES / "plane/tee-bending-only.toml")
    values = VALUES | {positive("EJ"): sp.Rational(stiffness), positive("l"): sp.Rational(length)}
    assert_answers(solve_numerically(read_problem(description)[0], values), description["check"], values)


def test_long_continuous_beam():
    """Far from the ends of many equal spans, each is as if clamped."""
    nodes = {f"n{k}": [f"{k}*l", 0] for k in range(101)}
    members = {f"m{k}": {"ends": [f"n{k}", f"n{k + 1}"], "EI": "EI"} for k in range(100)}
    loads = [{"on": list(members), "qy": "-q"}]
    problem, _ = read_problem(
        {"nodes": nodes, "members": members, "supports": dict.fromkeys(nodes, "roller"), "loads": loads}
    )
    solution = solve_numerically(problem, VALUES)
    assert solution.degree == 99
    assert_answers(solution, {"M(m50, 0)": "-q*l^2/12", "min(M())": "-q*l^2*(3 - sqrt(3))/12"}, VALUES)


@pytest.mark.parametrize(
    ("case", "degree"), [("portal-pin-roller", 0), ("three-bars", 1), ("closed-box", 3), ("hinge-between-clamps", 2)]
)
def test_degree(case, degree):
    problem, _ = read_problem(read_toml(CASES / f"plane/{case}.toml"))
    assert solve_numerically(problem, dict.fromkeys(problem.symbols.values(), sp.S.One)).degree == degree


@pytest.mark.parametrize(
    ("case", "error", "words"),
    [
        ("heated-but-rigid", InputError, "EA"),
        ("hinge-makes-a-mechanism", MechanismError, "mechanism.*B"),
        ("three-hinges-in-line", MechanismError, "mechanism.*B"),
        ("load-beyond-the-member", InputError, "AB"),
    ],
)
def test_refused_structures(case, error, words):
    problem, _ = read_problem(read_toml(CASES / f"refused/{case}.toml"))
    with pytest.raises(error, match=words):
        solve_numerically(problem, sample_values(problem, 0))


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        (SIMPLE + 'members = { AB = { bar = true } }\nloads = [{ at = "B", Mz = "C" }]', MechanismError, "B can turn"),
        (CANTILEVER + TIP_LOAD + 'members = { BA = { EI = "EI*s^3" } }', InputError, "vanishes"),
        (SIMPLE + 'members = { AB = { height = "s" } }', InputError, "second node"),
        (SIMPLE + 'members = { AB = { EI = "EI*(2*l/3 - s)" } }', InputError, "not positive"),
        (SIMPLE + 'members = { AB = { EI = "unknown" } }', InputError, "unknown has no value"),
    ],
)
def test_refused_descriptions(text, error, words):
    with pytest.raises(error, match=words):
        solved(text)


def test_refused_questions():
    solution = solved(BEAM + PRISMATIC + 'supports = { A = "pin" }\nloads = [{ at = "B", Fx = "P" }]')
    assert ask(solution, "uy(B) - l*rz(A)") == pytest.approx(0)
    for question in ("uy(B)", "rz(AB, 0)", "max(uy(AB))", "min(uy(AB))"):
        with pytest.raises(MechanismError, match=re.escape(question)):
            ask(solution, question)
    for question in ("M(AB, 2*l)", "M(AB)"):
        with pytest.raises(InputError):
            ask(solution, question)


def test_geometry_and_single_quantities():
    solution = solved(HALF_CIRCLE + TIP_LOAD + 'members = { AB = { arc = "-pi" } }\nsupports = { A = "fixed" }')
    assert float(solution.extent("AB")) == pytest.approx(float(sp.pi))
    assert [float(x) for x in solution.point("AB", sp.pi / 2)] == pytest.approx([0, 9 / 7])
    assert float(solution.quantity(InternalForce("AB", "M", None), sp.pi / 2)) == pytest.approx(-11 / 7 * 9 / 7)


def test_precision_is_left_alone():
    before = mp.prec, decimal.getcontext().prec
    with pytest.raises(InputError):
        ask(solved(SIMPLE + PRISMATIC + UNIFORM), "max(M(AB)) + M(AB, 2*l)")
    assert (mp.prec, decimal.getcontext().prec) == before


x, y, a = sp.symbols("x y a", positive=True)


@pytest.mark.parametrize(
    ("expr", "known"),
    [
        (sp.Piecewise((1 / (a - 2), a < 2), (a**2, (a >= 2) & (a < 3)), (0, True)), 4),
        (sp.Max(a, 3) - sp.Min(a, 3) + sp.Abs(1 - a), 2),
        (sp.Integral(sp.Abs(x - sp.Rational(1, 3)), (x, 0, a)), sp.Rational(13, 9)),
        (sp.Integral(x * sp.Integral(sp.exp(y), (y, 0, x)), (x, 0, a)), sp.exp(2) - 1),
        (sp.Integral(x * y, (y, 0, x), (x, 0, a)), 2),
        (sp.Integral(1 / sp.sqrt(a - x), (x, 0, a)), 2 * sp.sqrt(2)),
        (sp.Integral(1 / (1 + 400 * (x - 1) ** 2), (x, 0, a)) / 10**40, sp.atan(20) / 10**41),
        (a * sp.CRootOf(x**3 - 3 * x + 1, 2), 4 * sp.cos(2 * sp.pi / 9)),
        (sp.gamma(a + sp.S.Half), 3 * sp.sqrt(sp.pi) / 4),
        (sp.log(1 - 2 * a) - sp.log(1 - a), sp.log(3)),
    ],
)
def test_evaluate(expr, known):
    assert abs(sp.Float(evaluate(expr, {a: sp.Integer(2)}), 40) / sp.N(known, 40) - 1) < 1e-20


@pytest.mark.parametrize("expr", [1 / (a - 2), sp.sqrt(1 - a), x])
def test_evaluate_refuses_what_has_no_real_value(expr):
    with pytest.raises(InputError):
        evaluate(expr, {a: sp.Integer(2)})


@pytest.mark.parametrize("seed", range(6))
def test_against_pynite(seed):
    pytest.importorskip("Pynite")
    from pynite_model import solve_with_pynite

    problem, _ = read_problem(random_structure(seed, straight=True))
    values = sample_values(problem, seed)
    solution = solve_numerically(problem, values)
    for question, known in solve_with_pynite(problem, values).items():
        formula = read_question(question, problem)
        assert abs(solution.value(formula) - known) <= 1e-9 * solution.scale(formula), question


@pytest.mark.parametrize("seed", range(6))
def test_random_structures_are_stable_and_continuous(seed):
    """Integrating the strains along a member must lead to the displacement found for its far node."""
    problem, _ = read_problem(random_structure(seed))
    solution = solve_numerically(problem, sample_values(problem, seed))
    assert solution.degree <= 6
    for name, member in problem.members.items():
        if not member.releases & {(1, "N"), (1, "V")}:
            for motion in ("ux", "uy"):
                formula = read_question(f"{motion}({member.ends[1]})", problem)
                along = ask(solution, f"{motion}({name}, {member.ends[1]})")
                assert abs(along - solution.value(formula)) <= 1e-20 * solution.scale(formula)
