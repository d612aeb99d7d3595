"""Formulas as people type them, paste them or write them in Python. Expected values are written out in sympy."""

import functools
import math
import random
import sys
from math import cos, pi, sqrt

import pytest
import sympy as sp
from support import PLANE, checks, same, stem

import rdm_symbolic as rdm
from rdm_symbolic.algebra.ordering import Order
from rdm_symbolic.algebra.parse import S, parse, positive
from rdm_symbolic.errors import InputError
from rdm_symbolic.render.mathematics import Mathematics
from rdm_symbolic.render.mathsvg import typeset
from rdm_symbolic.render.terminal import plain
from rdm_symbolic.teaching.functions import as_written, read_expression, read_function
from rdm_symbolic.teaching.reading import nearest_name, read_typed


def named(names):
    return {name: positive(name) for name in names.split()}


NAMES = named("P q l L h a b R EI EI1 EA GAs F1 theta alpha phi DeltaT")
P, q, l, L, h, a, b, R, EI, EI1, EA, GAs, F1, theta, alpha, phi, DeltaT = NAMES.values()
E, I = positive("E"), positive("I")
READ = {
    P * h**2 * (l + 2 * h) / (12 * EI): [
        *("P h^2 (l + 2h)/(12 EI)", "Ph²(l+2h)/12EI", "𝑃ℎ²(𝑙+2ℎ)/(12𝐸𝐼)", "P.h^2.(ℓ+2.h)/(12.E.I)"),
        *(r"\frac{Ph^{2}\left(l+2h\right)}{12EI}", r"\[\boxed{\dfrac{P\,h^2\cdot(\ell+2h)}{12\,\mathrm{EI}}}\]"),
    ],
    P * L**3 / (48 * EI): ["PL³/48EI", "PL^3/48E I", "PL^3/48E·I", "P*L**3/48/E/I", "PL^3/(48 E*I).", "PL³/48IE"],
    5 * q * L**4 / (384 * EI): ["5qL^4/384EI", r"$\frac5{384}\frac{qL^4}{E\,I}$"],
    q * l / 2: ["0,5 q·l", "½ql", "q\u00a0l/2", "0{,}5ql", r"\frac12 q l", ".5 q×l", "5e-1ql", "ql·2⁻¹"],
    P / (q * l): ["P/ql", "P/(q l)", "P/qℓ"],
    q * l * S: ["qls", "q l x"],
    sp.pi * R: ["piR", "πR", r"\pi R", "Rpi"],
    sp.tan(theta): ["tg(θ)", "tg θ", "tanθ", "TAN(theta)", r"\tan\theta", r"\operatorname{tg}{\left(\vartheta\right)}"],
    sp.cos(alpha) ** 2: ["cos²α", "cos^2 alpha", "cos(α)^2", r"\cos^2\alpha", r"\cos^{2}{\left(\alpha \right)}"],
    P * R * sp.sin(phi) * sp.cos(phi): ["PRsinφcosφ", "PR sin ϕ cos varphi", r"PR\sin\varphi\cos\phi"],
    sp.sin(2 * theta): ["sin2θ", "sin 2θ", r"\sin 2\theta"],
    sp.sin(theta) / sp.cos(theta): ["sinθ/cosθ"],
    a * sp.cos(theta): ["acosθ", "a cos θ", r"a\cos(\theta)"],
    sp.atan(b / a): ["atan(b/a)", "arctg(b/a)", r"\arctan\frac{b}{a}"],
    P * sp.sin(a): ["Psin(a)"],
    P / 2: ["P sin 30°", "sin 30° P", r"P\cos 60^\circ", "P cos(60 deg)"],
    sp.sqrt(2) * P: ["√2P", "P√2", "2^0.5 P", r"\sqrt2 P", "SQRT(2)P", "racine(2)*P"],
    sp.sqrt(a**2 + b**2): ["√(a²+b²)", r"\sqrt{a^2+b^2}", "(a²+b²)^½"],
    sp.cbrt(a): ["∛a", r"\sqrt[3]{a}"],
    P * sp.Abs(a - b): ["P|a−b|", "|a – b|P", r"P\left|a-b\right|", r"P\lvert a-b\rvert", "P*Abs(a-b)"],
    F1**2 * l: ["F1^2l", "F_1²l", "F₁F₁l", "F^2_{1}l", "F_1lF1"],
    P / EI1: ["P/EI_1", "P/(E I_1)", "P/E I₁", r"\frac{P}{EI_{1}}"],
    EI**2: ["E^2 I^2", "EI²", "(E I)^2"],
    P / GAs: ["P/GA_s", "P/(G A_s)", "P/G/A_s", r"\frac{P}{GA_{\mathrm{s}}}"],
    P * (l**2 / EI + 1 / EA): ["(P/E)(l²/I + 1/A)"],
    alpha * DeltaT: ["αΔT", "α ∆T", "α Δ T", r"\alpha\,\Delta T"],
    sp.exp(-a / l): ["e^(-a/l)", r"\mathrm{e}^{-a/l}", r"e^{-\frac{a}{l}}"],
    sp.Rational(182, 100_000): ["1,82×10^-3", "1,82.10⁻³", "1.82 x 10^-3", r"1.82\times10^{-3}", "1,82E-3"],
    210_000 * P: ["210\u202f000 P", r"210\,000P"],
}


@pytest.mark.parametrize(("text", "known"), [(text, known) for known, texts in READ.items() for text in texts])
def test_typed(text, known):
    reading = read_typed(text, NAMES | {"x": S})
    assert (reading.expr, reading.unknown) == (known, ())


@pytest.mark.parametrize(
    ("text", "names", "known"),
    [
        ("Pl^3/3EI", "P l E I", "P*l^3/(3*E*I)"),
        ("P EI^2", "P E I", "P*E*I^2"),
        ("Pa", "Pa P a", "Pa"),
        ("E I", "E I EI", "E*I"),
        ("P/(E*I) + P/EA", "P EI E A", "P/EI + P/(E*A)"),
        ("P/3E1I1", "P E1 I1", "P/(3*E1*I1)"),
        ("Ln(a + b)", "L n a b", "L*n*(a + b)"),
        ("qln", "q l n", "q*l*n"),
        ("Asin(theta)", "A θ", "A*sin(θ)"),
        (r"\phi - 2\varphi", "phi varphi", "phi - 2*varphi"),
        ("e^2", "e", "e^2"),
    ],
)
def test_the_problems_symbols_decide(text, names, known):
    assert read_typed(text, named(names)).expr == parse(known)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1/2l", ["(1/2)*l", "1/(2*l)"]),
        ("q/8 EI", ["(q/8)*EI", "q/(8*EI)"]),
        ("PL³/48 EI", ["(PL^3/48)*EI", "PL^3/(48*EI)"]),
        ("ql/2.s", ["(ql/2)*s", "ql/(2*s)"]),
        ("abc", ["ab c", "a bc"]),
        ("qL4", ["qL^4", "qL*4"]),
        ("sin θ/2", ["sin(θ)/2", "sin(θ/2)"]),
        ("sin πs/l", ["two readings"]),
        ("cosαL", ["cos(α)*L", "cos(α*L)"]),
        ("acos(θ)", ["arccos(", "a cos("]),
        ("sin^-1(a)", ["two readings"]),
        ("√ql", ["two readings"]),
        ("√a²+b²", ["two readings"]),
        ("e^ql", ["^(q l)", "^(q)*l"]),
        ("3½", ["(3 + 1/2)", "3*(1/2)"]),
        (r"3\frac{1}{2}", ["(3 + 1/2)", "3*(1/2)"]),
        ("2.10^3", ["2*10^", "(2.10)^"]),
        ("1,000 P", ["1 or 1000"]),
        (r"\frac{P}{", ["} is missing"]),
        (r"\input{a}", [r"\input"]),
        ("P/(0.5 - 0,5)", ["division by zero"]),
        ("sin(45.0)", ["deg"]),
        ("sqr(2)", ["sqrt"]),
        ("sh(a/l)", ["two readings", "sinh"]),
        ("sec(a/l)", ["not a known function"]),
        ("<s - a>^(1/2)", ["whole number"]),
        ("__import__('os')", ["not expected"]),
        ("  ", ["no formula"]),
        *((text, ["deep"]) for text in ("(" * 900, "{" * 900, "√(" * 900, "|" * 900, "2^" * 900)),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refused(text, words):
    with pytest.raises(InputError) as refusal:
        read_typed(text, NAMES | named("ab bc c"))
    assert [word for word in words if word not in str(refusal.value)] == []


@pytest.mark.parametrize(
    ("text", "unknown", "nearest"),
    [
        ("PL³/48EJ", ("L", "EJ"), ["l", "EI"]),
        ("wl^2/(E J)", ("w", "EJ"), ["q", "EI"]),
        ("P/E", ("E",), [None]),
        ("P/E*I", ("E", "I"), [None, None]),
        ("P/(E I^2)", ("E", "I"), [None, None]),
        ("foo + beta", ("foo", "beta"), [None, None]),
    ],
)
def test_unknown_names(text, unknown, nearest):
    names = named("P q l EI b t a eta")
    reading = read_typed(text, names)
    assert reading.unknown == unknown
    assert set(map(positive, unknown)) <= reading.expr.free_symbols
    assert [nearest_name(name, names) for name in unknown] == nearest


def test_rounded_numbers():
    reading = read_typed("-0,182 aP + 1.50e-1 l^1.5 + 1e-3 b/4", NAMES)
    first, second = reading.decimals
    assert reading.rounded == -first * a * P + second * l ** sp.Rational(3, 2) + b / 4000
    assert list(reading.decimals.values()) == [(sp.Rational(n, 1000), sp.Rational(1, 2000)) for n in (182, 150)]


def test_quantities_are_asked_for_once():
    asked = {}

    def call(name, arguments):
        if name not in ("Ry", "M"):
            return None
        asked[quantity := sp.Dummy()] = (name, arguments)
        return quantity

    reading = read_typed(r"0.5 Ry(A) + M\left(AB, 0,5 l\right) - Pl(a + b)", NAMES, call)
    reaction, moment = asked
    assert list(asked.values()) == [("Ry", ["A"]), ("M", ["AB", "0.5 l"])]
    assert reading.expr == reaction / 2 + moment - P * l * (a + b)
    assert reading.rounded.has(reaction)


def reads_back(expr, order):
    names = {symbol.name: symbol for symbol in expr.free_symbols}
    for text in (plain(expr, order), Mathematics(order).tex(expr), Mathematics(order, lang="fr").tex(expr)):
        reading = read_typed(text, names)
        assert not reading.unknown, text
        assert reading.expr == expr or same(reading.expr, expr), text


@pytest.mark.parametrize("path", PLANE, ids=stem)
def test_our_own_results_read_back(path):
    solution = rdm.load(path).solve()
    for question in checks(path):
        expr = solution[question]
        for part in [piece for piece, _ in expr.args] if isinstance(expr, sp.Piecewise) else [expr]:
            reads_back(part, Order())


@pytest.mark.parametrize(
    "expr",
    [
        P * sp.Integral(sp.sqrt(1 + sp.cos(S / l) ** 2), (S, 0, l)) / EI,
        l * sp.CRootOf(sp.Symbol("x") ** 5 - 3 * sp.Symbol("x") + 1, 1) ** 2,
        P * sp.asinh(4 * h / l) + sp.log(2) * sp.sin(sp.pi * S / l) ** 5 - sp.exp(-a / l) * sp.Abs(a - b) + sp.E,
        21 * 10**10 * sp.sqrt(2) * GAs**2 * (a + b) ** sp.Rational(3, 2) / (DeltaT * EI1),
        sp.Mul(*named("q_max k_A dT EIy_1 alphaT λ ℓ rho_0 span M_0 Mp").values()),
    ],
    ids=["integral", "root", "functions", "large", "names"],
)
def test_rarer_results_read_back(expr):
    reads_back(expr, Order())


def test_only_our_errors_come_out():
    bits = [*"PlaEIseπθ()[]{}|+-*/^_.,·√²₁½°$\\ 0129", "sin", "ln", "0,5", "1e9", "deg", "CRootOf(", "Integral("]
    bits += [r"\frac", r"\sqrt", r"\left", r"\right", r"\int", r"\mathrm", r"\sin", r"\operatorname{root}_", "\n", "٣"]
    texts, rng, read = [text for texts in READ.values() for text in texts], random.Random(5), 0
    for _ in range(1500):
        text = rng.choice(texts) * rng.randrange(2)
        for _ in range(rng.randint(1, 2 if text else 7)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(bits) + text[at + rng.randrange(2) :]
        try:
            reading = read_typed(text, NAMES)
        except InputError:
            continue
        read += 1
        assert reading.expr.free_symbols <= {*NAMES.values(), S, *map(positive, reading.unknown)}, text
    assert read > 150


def helper(x):
    return sqrt(x) * cos(pi / 3)


def M_A(P, l, E, I, θ, shear=6 / 5):
    r"""Clamp moment \input{secret} 100 %"""
    k_1 = 1 / 8 + 2**0.5
    return k_1 * P * l**3 / (E * I) * math.sin(θ) + shear * math.pi * l**0.5


def with_imports(P, /, *, l=2.0):
    from math import hypot

    return max(P, 0.0) * hypot(l, 1.0) * float(l) * 5 / 384


@pytest.mark.parametrize(
    ("function", "known"),
    [
        (lambda P, l, E, I: 1 / 3 * P * l**3 / (E * I), P * l**3 / (3 * EI)),
        (lambda q, s, F_1: 1 / 5 * q * s**2 + F_1, q * S**2 / 5 + F1),
        (lambda a: helper(a) + sp.sqrt(2), sp.sqrt(a) / 2 + sp.sqrt(2)),
        (lambda a: sum(a / k + 1 / k for k in range(1, 4)), 11 * (a + 1) / 6),
        (with_imports, 5 * P * l * sp.sqrt(l**2 + 1) / 384),
        (functools.cache(lambda a: math.radians(a)), sp.pi * a / 180),
        (eval("lambda a: 5 / 384 * a + 1 / 8 + 3**0.5"), 5 * a / 384 + sp.Rational(1, 8) + sp.sqrt(3)),
    ],
)
def test_functions(function, known):
    reading = read_function(function, NAMES)
    assert (sp.expand(reading.expr - known), reading.decimals, reading.unknown) == (0, {}, ())


def test_a_function_is_left_as_it_was():
    known = (sp.Rational(1, 8) + sp.sqrt(2)) * P * l**3 / EI * sp.sin(theta) + 6 * sp.pi * sp.sqrt(l) / 5
    assert sp.expand(read_function(M_A, NAMES).expr - known) == 0
    assert M_A(1, 1, 1, 1, 0) == pytest.approx(1.2 * math.pi)


def test_numpy():
    np = pytest.importorskip("numpy")
    root = np.sqrt
    assert read_function(lambda a, b: np.arctan(a / b) * root(np.pi), NAMES).expr == sp.atan(a / b) * sp.sqrt(sp.pi)


def test_rounding_and_names_in_python():
    reading = read_function(lambda EI, w: 0.180 / 3 * w / EI, named("E I q"))
    ((number, typed),) = reading.decimals.items()
    assert (reading.rounded, reading.unknown) == (number * positive("w") / (3 * E * I), ("w",))
    assert typed == (sp.Rational(18, 100), sp.Rational(1, 2000))


def test_expressions():
    p, e, i, angle = sp.symbols("P E I θ")
    reading = read_expression(1 / 3 * p / (e * i) + 0.182 * angle**0.5, NAMES)
    assert reading.expr == P / (3 * EI) + 91 * sp.sqrt(theta) / 500
    assert list(reading.decimals.values()) == [(sp.Rational(91, 500), sp.Rational(1, 2000))]
    with pytest.raises(InputError, match="imaginary"):
        read_expression(p / (sp.E * sp.I), NAMES)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda a, b: a if a < b else b, "branches"),
        (lambda a: None, "returns nothing"),
        (lambda a: "a", "not a formula"),
        (lambda a: (a, a), "not a formula"),
        (lambda *a: 1, "its own parameter"),
        (lambda a: math.gamma(a), "math.gamma"),
        (lambda a: a // 2, "floor"),
        (lambda a: a[0], "TypeError"),
        (lambda a: a / 0, "division by zero"),
    ],
)
def test_refused_functions(function, words):
    with pytest.raises(InputError, match=words):
        read_function(function, NAMES)


def test_as_written():
    pytest.importorskip("latexify")

    def worded(a):
        return a + len(r"\input{secret}")

    tex = as_written(M_A)
    assert all(part in tex for part in ("M_{A}", "k_{1}", r"\theta", r"\frac{1}{8}"))
    assert tex.isascii() and "secret" not in tex and "%" not in tex
    assert typeset(tex, 10).width > 100
    assert (as_written(worded), as_written(lambda a: a), as_written(math.sin)) == (None, None, None)


def test_as_written_without_latexify(monkeypatch):
    monkeypatch.setitem(sys.modules, "latexify", None)
    assert as_written(M_A) is None
