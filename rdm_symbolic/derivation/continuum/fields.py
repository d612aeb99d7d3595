"""The steps that differentiate a field: its strain, Saint-Venant's conditions, and equilibrium."""

from collections.abc import Callable, Iterator
from itertools import product

import sympy as sp

from ...strength.continuum.coordinates import AXES, PAIRS, Index
from ...strength.continuum.questions import MEASURES
from ..document import Equation
from ..written import Partial, Terms, Verbatim, factors, terms
from .page import LETTER, MEASURE, Page, bracket
from .statement import place

_HALF = sp.S.Half


def _slope(page: Page, letter: Callable[[Index], sp.Expr], index: Index, k: int) -> tuple[sp.Expr, sp.Expr]:
    """One component of a gradient: its derivative, and what the turning of the unit vectors adds."""
    axes = page.axes
    turned = (
        rate * letter((*index[:slot], m, *index[slot + 1 :]))
        for slot, i in enumerate(index)
        for m, rate in axes.turning(k, i)
    )
    return factors(1 / axes.scales[k], Partial(letter(index), axes.symbols[k])), sp.Add(*turned)


def _summed(slopes: list[tuple[sp.Expr, sp.Expr]]) -> sp.Expr:
    turned = sp.Add(*(x for _, x in slopes)).replace(sp.cos, lambda x: sp.cot(x) * sp.sin(x))
    return terms(*(x for x, _ in slopes), sp.together(turned))


def strain(page: Page) -> None:
    page.heading("strain")
    equations, given = [], page.state.given_strain

    def move(index: Index) -> sp.Expr:
        return page.component("u", index)

    for (i, j), x in given.items():
        if x or i == j:
            rule = _summed([_slope(page, move, (a,), b) for a, b in dict.fromkeys(((i, j), (j, i)))])
            label = page.component(LETTER["strain"], (i, j))
            rule = rule if i == j else factors(_HALF, rule)
            equations.append(page.equation(label, rule, page.tidy(x), measure=MEASURE["strain"]))
    page.write(page.text("strain"))
    page.display(equations)
    page.write(page.text("other_strains") if len(equations) < len(given) else (), page.text("compatible_by_origin"))


def compatibility(page: Page) -> None:
    page.heading("compatibility")
    found, is_thin = page.state.incompatibility, page.problem.plane == "stress"
    pairs = [(2, 2)] if is_thin else [pair for pair in PAIRS if found[pair]]
    curl = "rot" if page.say.lang == "fr" else "curl"
    rule = Verbatim(sp.core.symbol.Str(f"\\operatorname{{{curl}}}\\operatorname{{{curl}}}[\\varepsilon]"))
    page.write(
        page.text("compatibility", rule=(bracket("eta"), " = ", rule)), page.text("thin") * is_thin, page.text("here")
    )
    equations = []
    for pair in pairs or (PAIRS if page.axes.kind == "cartesian" and not page.problem.plane else [(2, 2)]):
        steps = [_saint_venant(page, *pair)] * (page.axes.kind == "cartesian")
        label, form = page.component("eta", pair), page.tidy(found[pair])
        equations.append(page.equation(label, *steps, form, measure=MEASURES["incompatibility"]))
    page.display(equations)
    is_met = not any(found[pair] for pair in pairs)
    others = page.text("others_vanish") if not is_thin and len(equations) < len(PAIRS) else ()
    page.write(others, page.text(("compatible_thin" if is_thin else "compatible") if is_met else "incompatible"))


def _saint_venant(page: Page, i: int, j: int) -> sp.Expr:
    counts: dict[tuple[Index, Index], int] = {}
    for k, p, m, n in product(AXES, repeat=4):
        key = (min(p, n), max(p, n)), (min(k, m), max(k, m))
        counts[key] = counts.get(key, 0) + int(sp.LeviCivita(i, k, p) * sp.LeviCivita(j, m, n))

    def second(pair: Index, by: Index) -> sp.Expr:
        return Partial(page.component(LETTER["strain"], pair), sp.Tuple(*(page.axes.symbols[k] for k in by)))

    return Terms(*(factors(n, second(*key)) for key, n in sorted(counts.items(), key=lambda x: -x[1]) if n))


def equilibrium(page: Page) -> None:
    page.heading("equilibrium")
    needed, given = page.state.body_force, page.state.lifted(page.problem.body_force)
    page.write(page.text("equilibrium", f=sp.Symbol("f")))
    page.display(_balances(page))
    if not any(needed.values()):
        verdict = page.text("unbalanced_by_given" if any(given.values()) else "balanced")
    else:
        page.write(page.text("needed"))
        forms = ((page.component("f", i), page.tidy(x)) for i, x in needed.items())
        page.display(page.equation(*pair, measure=MEASURES["f"]) for pair in forms)
        is_met = all(needed[i] == x for i, x in given.items())
        verdict = page.text("unbalanced" if not given else "balanced_by_given" if is_met else "differs_from_given")
    page.write(verdict)


def _balances(page: Page) -> Iterator[Equation]:
    """Without the components that are zero everywhere."""
    stress = page.state.whole("stress")

    def letter(index: Index) -> sp.Expr:
        return page.component("sigma", tuple(sorted(index))) if stress[index] else sp.S.Zero

    for i in AXES:
        slopes = [_slope(page, letter, (i, k), k) for k in AXES]
        left = _summed([(x if stress[i, k] else sp.S.Zero, turned) for k, (x, turned) in enumerate(slopes)])
        yield Equation((terms(left, page.component("f", (i,))), sp.S.Zero))


def at_the_point(page: Page, kind: str) -> None:
    page.heading("point")
    page.write(page.text(f"{kind}_at", at=place(page)))
    page.display(page.tensor(LETTER[kind], page.state.tensor(kind), MEASURE[kind]))
