"""Exported functions and cells give the numbers that sympy gives, and a user's text stays text."""

import ast
import inspect
import math
import re
import subprocess
import sys

import pytest
import sympy as sp
from support import PLANE

import rdm_symbolic as rdm
from rdm_symbolic.errors import InputError, NoClosedFormError
from rdm_symbolic.teaching.export import default_cells, python_function, python_source, spreadsheet_formula

a, b, l, P, s, t = sp.symbols("a b l P s t", positive=True)
x = sp.Symbol("x")
POINT = {"a": 0.7, "b": 1.9, "l": 2.3, "P": 1.3, "s": 0.9}
FORMULAS = [
    *(-(a**2), -(a**2) * b, b - a**2, -(a**2) - b**2, -((a + b) ** 2) / l, sp.exp(-(a**2)), -(2**a), (-a) ** 3),
    *(a ** (b**l), (a**b + 1) ** l, a**-b, a ** sp.Rational(-3, 2), 1 / sp.sqrt(a), a / (b * l), -1 / (a + b)),
    *(sp.Rational(-2, 3), sp.Integer(0), sp.Rational(2, 3) ** a, -0.25 * a**2, 1e-7 * a - 2.5, 10**20 * a / 3),
    *(P * l**3 * (sp.pi / 4 - 2 / sp.pi), sp.E * a, sp.log(a + b), sp.Abs(a - b), sp.Min(a, b) * sp.Max(a, l, b)),
    *(sp.cot(a) ** 2, b / sp.cot(a), sp.acot(b), sp.asinh(a), sp.atan(a / b), sp.tanh(a), sp.sign(a - b) * l),
    sp.CRootOf(x**5 - x + 1, 0) ** 2 * a - sp.CRootOf(x**5 - x + 1, 0),
    sp.Piecewise((P * s, s <= a), (-P * s**2, (s < b) & (a < s)), (0, True)),
    l * sp.Piecewise((P, s < a), (a - b, True)) ** 2,
    l * sp.Piecewise((P, sp.Eq(s, a) | (s > b)), (-(a**2), sp.Ne(s, l))),
]
SHEET = {
    **{name.upper(): getattr(math, name) for name in ("sin", "cos", "tan", "atan", "asinh", "tanh", "exp")},
    **{"LN": math.log, "ABS": abs, "MIN": min, "MAX": max, "PI": lambda: math.pi, "NA": lambda: math.nan},
}
WORDS = {"en": ("SQRT", "IF", "AND", "OR"), "fr": ("RACINE", "SI", "ET", "OU")}
LEVELS = [
    {
        "<": float.__lt__,
        "<=": float.__le__,
        ">": float.__gt__,
        ">=": float.__ge__,
        "=": float.__eq__,
        "<>": float.__ne__,
    },
    {"+": float.__add__, "-": float.__sub__},
    {"*": float.__mul__, "/": float.__truediv__},
    {"^": float.__pow__},
]


def cell(formula, cells, lang):
    """As a spreadsheet computes: every operator goes from left to right, and a sign binds tighter than ^."""
    point, separator = (",", ";") if lang == "fr" else (".", ",")
    own = (math.sqrt, lambda test, yes, no: yes if test else no, lambda *c: all(c), lambda *c: any(c))
    functions = SHEET | dict(zip(WORDS[lang], own, strict=True))
    tokens = re.findall(rf"\d+(?:[{point}]\d+)?(?:E[-+]\d+)?|[A-Z]+\d*|<=|>=|<>|.", formula + "#")

    def operation(level=0):
        if level == len(LEVELS):
            return operand()
        value = operation(level + 1)
        while tokens[0] in LEVELS[level]:
            value = LEVELS[level][tokens.pop(0)](value, operation(level + 1))
        return value

    def operand():
        token = tokens.pop(0)
        if token == "-":
            return -operand()
        if token in cells or token[0].isdigit():
            return cells[token] if token in cells else float(token.replace(",", "."))
        assert token == "(" or tokens.pop(0) == "("
        arguments = [] if tokens[0] == ")" else [operation()]
        while (following := tokens.pop(0)) == separator:
            arguments.append(operation())
        assert following == ")"
        return arguments[0] if token == "(" else functions[token](*arguments)

    assert tokens.pop(0) == "="
    value = operation()
    assert tokens == ["#"]
    return value


def agree(expr, point):
    known = float(expr.subs({symbol: point[symbol.name] for symbol in expr.free_symbols}))
    cells = default_cells(expr)
    got = [python_function("f", expr)(*(point[name] for name in cells))]
    got += [cell(spreadsheet_formula(expr, lang=lang), {cells[n]: point[n] for n in cells}, lang) for lang in WORDS]
    assert got == pytest.approx([known] * 3, rel=1e-10, abs=1e-13)


def test_the_evaluator_has_the_quirks_of_a_spreadsheet():
    assert [cell(formula, {"B1": 3.0}, "en") for formula in ("=-B1^2", "=2^B1^2", "=1-B1^2")] == [9, 64, -8]


@pytest.mark.parametrize("expr", FORMULAS, ids=str)
def test_formulas(expr):
    for position in (0.3, 0.9, 2.1):
        agree(expr, POINT | {"s": position})


def test_a_moment_in_pieces():
    path = next(path for path in PLANE if path.stem == "beam-point-load-anywhere")
    moment = rdm.load(path).solve()["M(AB)"]
    assert moment.has(sp.Piecewise)
    for position in (0.3, 2.1):
        agree(moment, POINT | {"s": position, "L": 2.3})


@pytest.mark.parametrize(
    ("expr", "known"),
    [
        (sp.Integral(sp.sqrt(l**2 - s**2), (s, 0, l)), math.pi * 2.3**2 / 4),
        (sp.Integral(1 / sp.sqrt(s), (s, 0, l)), 2 * math.sqrt(2.3)),
        (sp.Integral(sp.Abs(s - a / 1000), (s, 0, l)), (0.0007**2 + 2.2993**2) / 2),
        (sp.Integral(sp.Piecewise((1, s < a), (0, True)), (s, l, 0)), -0.7),
        (s * sp.Integral(sp.Integral(t, (t, 0, s)), (s, 0, l)), 0.9 * 2.3**3 / 6),
        (sp.Integral(sp.sin(s), (s, 0, 2 * sp.pi)) + sp.Integral(s, (s, a, a)), 0),
    ],
    ids=str,
)
def test_integrals(expr, known):
    assert python_function("sum", expr, symbols=list(POINT))(**POINT) == pytest.approx(known, rel=1e-10, abs=1e-13)
    with pytest.raises(NoClosedFormError, match="Python"):
        spreadsheet_formula(expr)


def test_a_divergent_integral_gives_no_number():
    with pytest.raises(ArithmeticError):
        python_function("f", sp.Integral(1 / (l - s), (s, 0, l)))(2.0)


def test_the_source_runs_without_any_package():
    source = python_source("delta", sp.pi * P * sp.Integral(s, (s, 0, l)), symbols=[l, "P"], comment="Flèche")
    run = subprocess.run(
        [sys.executable, "-IS", "-"], input=f"{source}print(delta(2, 3))".encode(), capture_output=True
    )
    assert float(run.stdout) == pytest.approx(6 * math.pi)


def test_awkward_names():
    names = ["lambda", "lambda_", "E", "I", "pi", "math", "abs", "θ", "ℓ", "l", "Ry(A)", "2a", "None", "_integral"]
    symbols = [sp.Symbol(name, real=True) for name in names]
    expr = sp.pi * sp.Abs(sum(10**k * symbol for k, symbol in enumerate(symbols)))
    function = python_function("math", expr, symbols=symbols)
    assert function(*[1, 2, 3, 4, 5, 6, 7] * 2) == pytest.approx(math.pi * 76543217654321, rel=1e-15)
    assert list(inspect.signature(function).parameters)[:5] == ["lambda__", "lambda_", "E", "I", "pi"]


@pytest.mark.parametrize("text", ['"""\nprint(1)\n"""', "x): pass\nimport os #", "\\", 'a"', "\0\r", "é & %"])
def test_text_stays_text(text):
    (definition,) = ast.parse(python_source(text, 2 * sp.Symbol(text), comment=text)).body
    assert ast.get_docstring(definition, clean=False) == text
    assert python_function(text, 2 * sp.Symbol(text), comment=text)(4) == 8


def test_cells():
    assert spreadsheet_formula(-(a**2) / l, {"a": "$C$4", "l": "span"}) == "=-($C$4^2)/span"
    assert spreadsheet_formula(sp.Max(a, 0.5 * sp.sqrt(b)), lang="fr") == "=MAX(B1;0,5*RACINE(B2))"


@pytest.mark.parametrize(
    ("export", "error", "words"),
    [
        (lambda: spreadsheet_formula(a * b, {"a": "B1"}), InputError, "b has no cell"),
        (lambda: spreadsheet_formula(a, {"a": "R"}), InputError, "neither a cell"),
        (lambda: spreadsheet_formula(a, {"a": "B1+1"}), InputError, "neither a cell"),
        (lambda: spreadsheet_formula(a, lang="de"), InputError, '"fr"'),
        (lambda: spreadsheet_formula(sp.Add(*(10**14 * a**k for k in range(450)))), NoClosedFormError, "8192"),
        (lambda: python_source("f", a * b, symbols=[a]), InputError, "depends on b"),
        (lambda: python_source("f", a, symbols=[a, "a"]), InputError, "twice"),
        (lambda: python_source("f", "a + b"), InputError, "one formula"),
        (lambda: python_source("f", sp.Matrix([a])), InputError, "one formula"),
        (lambda: python_source("f", sp.besselj(0, a)), NoClosedFormError, "besselj"),
    ],
)
def test_refusals(export, error, words):
    with pytest.raises(error, match=words):
        export()
