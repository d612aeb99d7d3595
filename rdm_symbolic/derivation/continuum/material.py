"""The step of Hooke's law, in the form that suits what is given."""

from collections.abc import Iterator

import sympy as sp

from ...algebra.units import NUMBER, STRESS
from ...strength.continuum.coordinates import AXES, PAIRS
from ...strength.continuum.hooke import MIRRORED, SAME_EXPANSION, Material
from ...strength.continuum.state import State
from ..application import in_units
from ..document import Equation
from ..written import Factors, Ratio, Terms, factors, terms
from .page import LETTER, MEASURE, Page, bracket, operator
from .statement import HEAT

_E, _NU, _LAMBDA, _MU, _G, _K, _ALPHA = sp.symbols("E nu lambda mu G K alpha")
_YOUNG = {
    ("E", "G"): {_NU: _E / (2 * _G) - 1},
    ("G", "nu"): {_E: Factors(2 * _G, 1 + _NU)},
    ("G", "K"): {_E: 9 * _K * _G / (3 * _K + _G), _NU: Ratio(3 * _K - 2 * _G, Factors(sp.S(2), 3 * _K + _G))},
    **{
        tuple(sorted(("lambda", mu.name))): {
            _E: mu * (3 * _LAMBDA + 2 * mu) / (_LAMBDA + mu),
            _NU: Ratio(_LAMBDA, Factors(sp.S(2), _LAMBDA + mu)),
        }
        for mu in (_MU, _G)
    },
}


def given_kind(state: State) -> str:
    """The tensor that is known without Hooke's law, if either is."""
    return "strain" if not state.problem.stress else "stress" if not state.given_strain else ""


def hooke(page: Page) -> None:
    state, material = page.state, page.state.material
    assert material is not None
    page.heading("hooke")
    given = given_kind(state)
    if material.kind == "isotropic" and given == "strain":
        _by_lame(page, material)
    else:
        if material.kind == "isotropic":
            _young(page, material)
        page.write(page.text("hooke"))
        page.display(_rules(page, material))
        if mirrored := [key for key in MIRRORED if key in page.problem.material]:
            page.write(page.text("mirrored"))
            page.display(_mirrored(page, material, key) for key in mirrored)
        if material.kind.startswith("about"):
            page.write(page.text("isotropic_plane"))
            page.display(_ties(material.kind, page.problem.heat != 0 and "alpha" not in page.problem.material))
    for kind in ("stress", "strain"):
        if kind != given:
            page.write(page.text(f"hooke_{kind}" if given or kind == "strain" else "hooke_mixed"))
            page.display(page.tensor(LETTER[kind], state.whole(kind), MEASURE[kind]))


def _constant(page: Page, letter: sp.Expr, rule: sp.Expr, form: sp.Expr) -> Equation:
    """A modulus keeps its own unit, and a rule in the problem's own letters is not repeated."""
    value, is_own = (
        page.tidy.number(form),
        all(str(x) == key for key, x in page.problem.material.items() if key[0] != "a"),
    )
    sides = (letter, rule) if is_own or value is not None else (letter, rule, form)
    dimension = NUMBER if str(letter).startswith("nu") or not page.problem.has_units else STRESS
    return Equation(sides, number=None if value is None else in_units(value, dimension))


def _mirrored(page: Page, material: Material, key: str) -> Equation:
    nu, first, second = sp.symbols(f"{key} E{key[3]} E{key[2]}")
    rule = Factors(nu, Ratio(first, second))
    return _constant(page, sp.Symbol(MIRRORED[key]), rule, page.tidy(material.constants[MIRRORED[key]]))


def _young(page: Page, material: Material) -> None:
    if rules := _YOUNG.get(tuple(sorted(set(page.problem.material) - {"alpha"}))):
        page.write(page.text("young"))
        forms = {_E: material.constants["E1"], _NU: material.constants["nu12"]}
        page.display(_constant(page, x, rule, page.tidy(forms[x])) for x, rule in rules.items())


def _by_lame(page: Page, material: Material) -> None:
    keys = page.problem.material
    mu = _G if "G" in keys else _MU
    if "lambda" not in keys:
        rules = {_LAMBDA: _K - 2 * _G / 3}
        if "K" not in keys:
            _young(page, material)
            rules = {_LAMBDA: Ratio(Factors(_NU, _E), Factors(1 + _NU, 1 - 2 * _NU))}
            rules |= {} if "G" in keys else {_MU: Ratio(_E, Factors(sp.S(2), 1 + _NU))}
        page.write(page.text("lame", len(rules)))
        page.display(
            _constant(page, *x, page.tidy(form)) for x, form in zip(rules.items(), material.lame, strict=False)
        )
    strain, unit = bracket(LETTER["strain"]), bracket("I")
    heat = factors(-1, Terms(3 * _LAMBDA, 2 * mu), _ALPHA, HEAT, unit) if page.problem.heat != 0 else sp.S.Zero
    page.write(page.text("hooke"))
    law = terms(Factors(_LAMBDA, operator("tr", strain), unit), Factors(2 * mu, strain), heat)
    page.display([Equation((bracket("sigma"), law))])


def _rules(page: Page, material: Material) -> Iterator[Equation]:
    stress, is_isotropic = page.state.whole("stress"), material.kind == "isotropic"
    sigma = {pair: page.component("sigma", pair) for pair in PAIRS}
    axes = AXES[:2] if page.state.is_ply else AXES
    for i in axes:
        if is_isotropic:
            others = Factors(-_NU, Terms(*(sigma[j, j] for j in AXES if j != i)))
            elastic = Ratio(Terms(sigma[i, i], others), _E)
        else:
            elastic = Terms(*(Factors(_compliance(i, j), sigma[j, j]) for j in axes))
        alpha = _ALPHA if "alpha" in page.problem.material else sp.Symbol(f"alpha{i + 1}")
        heat = Factors(alpha, HEAT) if page.problem.heat != 0 else sp.S.Zero
        yield Equation((page.component(LETTER["strain"], (i, i)), terms(elastic, heat)))
    for i, j in (pair for pair in PAIRS[3:] if stress[pair]):
        compliance = Ratio(1 + _NU, _E) if is_isotropic else 1 / (2 * sp.Symbol(f"G{i + 1}{j + 1}"))
        yield Equation((page.component(LETTER["strain"], (i, j)), Factors(compliance, sigma[i, j])))


def _compliance(i: int, j: int) -> sp.Expr:
    i, j = sorted((i + 1, j + 1))
    return (1 if i == j else -sp.Symbol(f"nu{i}{j}")) / sp.Symbol(f"E{i}")


def _ties(kind: str, is_heated: bool) -> Iterator[Equation]:
    ties = ("E2 E1", "nu23 nu13", "G23 G13") if kind == "about_3" else ("E3 E2", "nu13 nu12", "G13 G12")
    yield from (Equation(sp.symbols(tie)) for tie in ties)
    yield from (Equation(sp.symbols(tie)) for tie in SAME_EXPANSION[kind].items() if is_heated)
    shear, young, nu = sp.symbols("G12 E1 nu12" if kind == "about_3" else "G23 E2 nu23")
    yield Equation((shear, Ratio(young, Factors(sp.S(2), 1 + nu))))
