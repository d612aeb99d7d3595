"""Formulas as people type them."""

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from rdm_symbolic import InputError
from rdm_symbolic.algebra.parse import S, parse

a, b, l, q, EI, R = sp.symbols("a b l q EI R", positive=True)

READ = {
    "a + b*l - q/2": a + b * l - q / 2,
    "a/b/l": a / (b * l),
    "a/b*l": a * l / b,
    "l^2 + l**3": l**2 + l**3,
    "2^3^2": 512,
    "-l^2": -(l**2),
    "l^-1": 1 / l,
    "a*-b": -a * b,
    "[a + b](a - b)": (a + b) * (a - b),
    "0.1": sp.Rational(1, 10),
    ".5l": l / 2,
    "2.1e11": 210_000_000_000,
    "1e-5": sp.Rational(1, 100_000),
    "2EI": 2 * EI,
    "q l^2/8EI": q * l**2 / (8 * EI),
    "q/2(a + b)": q / (2 * (a + b)),
    "EI(1 + s/l)": EI * (1 + S / l),
    "30 deg": sp.pi / 6,
    "22.5°": sp.pi / 8,
    "(45/2) deg": sp.pi / 8,
    "sin(30 deg) + cos(pi) + tan(pi/4)": sp.Rational(1, 2),
    "sin(6)": sp.sin(6),
    "sqrt(2) exp(a) log(b) abs(a - b)": sp.sqrt(2) * sp.exp(a) * sp.log(b) * abs(a - b),
    "asin(1) + arccos(a) + atan(b)": sp.pi / 2 + sp.acos(a) + sp.atan(b),
    "sinh(a) + cosh(a) tanh(b) + asinh(l)": sp.sinh(a) + sp.cosh(a) * sp.tanh(b) + sp.asinh(l),
    "sin^2(a) + cos²(b)": sp.sin(a) ** 2 + sp.cos(b) ** 2,
    "−q·l² ÷ 8 – a × b⁻¹": -q * l**2 / 8 - a / b,
    "2πR": 2 * sp.pi * R,
}

REFUSED = {
    "1/2l": r"\(1/2\)\*l or 1/\(2\*l\)",
    "q/8 EI": r"\(q/8\)\*EI or q/\(8\*EI\)",
    "45/2 deg": r"\(45/2\) deg or 45/\(2 deg\)",
    "sin(30)": '"30 deg"',
    "cos(22.5)": '"22.5 deg"',
    "sin 30": r"sin\(\.\.\.\)",
    "sqr(2)": "sqrt",
    "sec(a)": "not a known function",
    "Heaviside(s - a)": "not a known function",
    "q(s)": "formula in s",
    "2*rigid": "rigid",
    "0, 5": "no space",
    "2 000": "two numbers",
    "2_000": "two numbers",
    "½l": "slash",
    "": "too soon",
    "(a + b": "too soon",
    "(a + b]": "not expected",
    "a.b": "not expected",
    "__import__('math')": "not expected",
    "a if b else [x for x in l]; q": "not expected",
    "1/(a - a)": "division by zero",
    "1/(1/0)": "division by zero",
    "atan(1/0)": "division by zero",
    "sqrt(-a)": "not a real",
    "log(-a)": "not a real",
    "9^9^9": "too large",
    "1e9999": "out of range",
    "exp(exp(9))": "out of range",
}


@pytest.mark.parametrize("text", READ)
def test_read(text):
    assert parse(text) == READ[text]


@pytest.mark.parametrize("text", REFUSED)
def test_refused_with_advice(text):
    with pytest.raises(InputError, match=REFUSED[text]):
        parse(text)


@pytest.mark.parametrize("name", ["E", "I", "S", "N", "Q", "O", "e", "gamma", "beta", "lambda", "EJ", "PL", "I_1", "α"])
def test_any_other_name_is_one_positive_symbol(name):
    assert parse(name) == sp.Symbol(name, positive=True)


def test_size_is_bounded():
    with pytest.raises(InputError, match="deep"):
        parse("(" * 500 + "a" + ")" * 500)
    with pytest.raises(InputError, match="characters"):
        parse("a+" * 5000 + "a")


LEAVES = ["a", "s", "pi", "0", "1", "2", "0.5", "1e3", "30 deg"]
PIECES = [*LEAVES, *"+-*/^()[], .°²'", "**", "sin", "sqrt", "log", "abs", "rigid", "deg"]
WELL_FORMED = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: (
        st.builds("({}){}({})".format, inner, st.sampled_from(["+", "-", "*", "/", "^", ""]), inner)
        | st.builds("{}({})".format, st.sampled_from(["-", "sqrt", "log", "tan", "asin", "exp", "abs", "atanh"]), inner)
    ),
    max_leaves=5,
)


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(WELL_FORMED | st.lists(st.sampled_from(PIECES), max_size=10).map("".join) | st.text(max_size=8))
def test_any_text_gives_a_finite_formula_or_a_refusal(text):
    try:
        formula = parse(text)
    except InputError as error:
        assert ";" in str(error), "a refusal gives its cure"
    else:
        assert not formula.has(sp.Float, sp.I, sp.zoo, sp.nan, sp.oo, sp.AccumBounds)
