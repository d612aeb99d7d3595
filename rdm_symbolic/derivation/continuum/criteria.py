"""The steps that end in one number: the stress on a facet, the change of volume, the energy, Tresca and von Mises."""

import sympy as sp

from ...algebra.units import NUMBER
from ...strength.continuum.coordinates import AXES, PAIRS
from ...strength.continuum.questions import CRITERIA, Item
from ..written import Factors, Ratio, Terms, Verbatim, factors, terms
from .page import LETTER, MEASURE, Page, bracket, column, operator
from .statement import HEAT, facet_words, limit_letter

_N, _T = (Verbatim(sp.core.symbol.Str(f"\\mathbf{{{letter}}}")) for letter in "nT")
_DOT = Verbatim(sp.core.symbol.Str("\\cdot"))
_TWO = sp.S(2)


def _root(radicand: sp.Expr) -> sp.Expr:
    return sp.Pow(radicand, sp.S.Half, evaluate=False)


def _squared(base: sp.Expr) -> sp.Expr:
    return sp.Pow(base, 2, evaluate=False)


def facet(page: Page, given: tuple[sp.Expr, ...]) -> None:
    state = page.state
    page.heading("facet")
    page.write(page.text("facet", facet=facet_words(page, given)))
    traction = column(state.form(Item("traction", (i,), facet=given)) for i in AXES)
    normal = page.array(_N, column(map(page.tidy, state.normal(given))), (NUMBER, ""))
    page.display([normal, page.array(_T, traction, MEASURE["stress"], Factors(bracket("sigma"), _N))])
    along, shear = Item("sigma_n", facet=given), Item("tau", facet=given)
    if state.is_signed(given):
        tangent = Verbatim(sp.core.symbol.Str("\\mathbf{t}"))
        page.write(page.text("facet_signed", t=tangent, normal=_N))
        rule = Factors(_T, _DOT, tangent)
    else:
        page.write(page.text("facet_parts"))
        rule = _root(Terms(Factors(_T, _DOT, _T), Factors(sp.S.NegativeOne, _squared(page.label(along)))))
    page.display([page.found(along, Factors(_T, _DOT, _N)), page.found(shear, rule)])


def stretch(page: Page, given: tuple[sp.Expr, ...]) -> None:
    page.heading("stretch")
    page.write(page.text("stretch", facet=facet_words(page, given)))
    normal = page.array(_N, column(map(page.tidy, page.state.normal(given))), (NUMBER, ""))
    page.display([normal, page.found(Item("epsilon_n", facet=given), Factors(_N, _DOT, bracket(LETTER["strain"]), _N))])


def scalar(page: Page, name: str) -> None:
    page.heading("criteria" if name in (*CRITERIA, "tau_max") else name)
    page.write(page.text(name))
    page.display([page.found(Item(name), _rule(page, name))])
    if name in CRITERIA and page.problem.sigma_e is not None:
        _verdict(page, name)


def _rule(page: Page, name: str) -> sp.Expr:
    if name == "dilatation":
        return operator("tr", bracket(LETTER["strain"]))
    if name == "W":
        free = factors(-1, sp.Symbol("alpha_ij"), HEAT) if page.problem.heat != 0 else sp.S.Zero
        return Factors(sp.S.Half, sp.Symbol("sigma_ij"), terms(sp.Symbol("varepsilon_ij"), free))
    if name != "von_mises":
        spread = Terms(sp.Symbol("sigma_I"), -sp.Symbol("sigma_III"))
        return spread if name == "tresca" else Ratio(spread, _TWO)
    stress = page.state.tensor()
    s = {pair: page.component("sigma", pair) if stress[pair] else sp.S.Zero for pair in PAIRS}
    shears = factors(3, terms(*(s[pair] ** 2 for pair in PAIRS[3:])))
    if all(stress[i, i] for i in AXES):
        gaps = Terms(*(_squared(Terms(s[i, i], -s[j, j])) for i, j in ((0, 1), (1, 2), (2, 0))))
        return _root(terms(Factors(sp.S.Half, gaps), shears))
    return _root(terms(*(s[i, i] ** 2 for i in AXES), *(-s[i, i] * s[j, j] for i, j in PAIRS[3:]), shears))


def _verdict(page: Page, criterion: str) -> None:
    equivalent, label, limit = page.state.form(Item(criterion)), page.label(Item(criterion)), limit_letter(page)
    if equivalent == 0 or page.tidy.number(equivalent) == 0:
        page.write(page.text("never_yields"))
        return
    safety = Item("safety", criterion=criterion)
    page.write(page.text("safety", condition=sp.Le(label, limit, evaluate=False)))
    page.display([page.found(safety, Ratio(limit, label))])
    if (factor := page.tidy.number(page.state.form(safety))) is not None:
        page.write(page.text("elastic" if factor > 1 else "at_limit" if factor == 1 else "yields"))
