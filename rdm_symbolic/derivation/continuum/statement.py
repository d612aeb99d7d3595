"""What is given at the point."""

from collections.abc import Iterator

import sympy as sp

from ...algebra.units import LENGTH, NUMBER, STRESS, TEMPERATURE, Dimension
from ...strength.continuum.coordinates import AXES, PAIRS
from ...strength.continuum.problem import BODY_FORCE
from ...strength.continuum.questions import MEASURES
from ..application import as_typed, stated_values
from ..document import Equation
from ..language import Text
from ..written import typed
from .page import LETTER, MEASURE, Page

HEAT = sp.Symbol("DeltaT")


def stated(page: Page, label: sp.Expr, formula: sp.Expr, dimension: Dimension) -> sp.Basic:
    """With its unit, if it was typed with one."""
    measures = (m for m in page.problem.literals if m.value == formula and m.dimension == dimension)
    shown = next(map(as_typed, measures), typed(formula))
    return label if str(label) == str(shown) else sp.Eq(label, shown, evaluate=False)


def place(page: Page) -> Text:
    at = page.problem.at.items()
    return page.say.listed(stated(page, x, to, NUMBER if x.name in ("theta", "phi") else LENGTH) for x, to in at)


def statement(page: Page, with_values: bool, in_a_member: bool = False) -> None:
    problem = page.problem
    page.heading("in_a_member" if in_a_member else "statement")
    slots = {"axes": page.text(page.axes.kind, names=sp.Tuple(*page.axes.symbols))}
    if problem.displacement:
        page.write(page.text("given_displacement", **slots))
        moves = [(i, x) for i, x in problem.displacement.items() if i != (2,) or problem.plane != "stress"]
        equations = [page.equation(page.component("u", i), x, measure=MEASURES["u"]) for i, x in moves]
    else:
        given = {"stress": problem.stress, "strain": problem.strain}
        kind = next((kind for kind in given if len(given[kind]) == len(PAIRS)), "")
        key = f"given_{kind or 'mixed'}" + "_field" * (problem.is_field and bool(kind))
        page.write(page.text("in_a_member" if in_a_member else key, **slots))
        if kind:
            matrix = sp.ImmutableMatrix([[given[kind][min(i, j), max(i, j)] for j in AXES] for i in AXES])
            equations = page.matrix(LETTER[kind], matrix, MEASURE[kind])
        else:
            pairs = (
                (k, p, given[k][p])
                for p in PAIRS
                for k in given
                if p in given[k] and (given[k][p] != 0 or p[0] == p[1])
            )
            equations = [page.equation(page.component(LETTER[k], p), x, measure=MEASURE[k]) for k, p, x in pairs]
    page.display(equations if with_values else (_unvalued(page, equation) for equation in equations))
    values = {x: problem.measures.get(x, value) for x, value in problem.values.items()} if with_values else {}
    if in_a_member:  # The others are stated with the structure.
        own = sp.Tuple(*problem.material.values(), problem.sigma_e or 0, *problem.facet).free_symbols
        values = {x: value for x, value in values.items() if x in own}
    page.write(
        *_remarks(page),
        page.say("exam.data", values=stated_values(values, page.say.lang)) if values else (),
    )


def _unvalued(page: Page, equation: Equation) -> Equation:
    """The statement of an exam serves every variant."""
    is_varied = len(equation.sides) > 1 and not equation.sides[1].free_symbols.isdisjoint(page.problem.values)
    is_named = len(equation.sides) == 1 and str(equation.sides[0]) in page.problem.symbols
    return Equation(equation.sides[:2]) if is_varied or is_named else equation


def _remarks(page: Page) -> Iterator[Text]:
    problem, material = page.problem, page.state.material
    if not problem.displacement and 0 < len(problem.stress) < len(PAIRS):
        shears = [{**problem.stress, **problem.strain}[pair] != 0 for pair in PAIRS[3:]]
        if not all(shears):
            yield page.text("no_other_shear" if any(shears) else "no_shear")
    if problem.plane:
        yield page.text(f"plane_{problem.plane}")
    if material:
        constants = page.say.listed(
            stated(page, sp.Symbol(key), x, {"n": NUMBER, "a": TEMPERATURE**-1}.get(key[0], STRESS))
            for key, x in problem.material.items()
        )
        axis = page.axes.symbols[0 if material.kind == "about_1" else 2]
        yield page.text(material.kind, constants=constants, axis=axis)
        if material.kind != "isotropic" and page.axes.is_numbered:
            yield page.text("poisson", nu=sp.Symbol("nu12"))
        elif material.kind != "isotropic":
            yield page.text("numbered_axes", axes=page.say.listed(page.axes.symbols), nu=sp.Symbol("nu12"))
    if problem.heat != 0:
        yield page.text("heat", heat=stated(page, HEAT, problem.heat, TEMPERATURE))
    if problem.body_force:
        forces = (stated(page, page.component("f", (i,)), problem.body_force[i,], BODY_FORCE) for i in AXES)
        yield page.text("body_force", forces=page.say.listed(forces))
    if problem.sigma_e is not None:
        yield page.text("limit", limit=stated(page, limit_letter(page), problem.sigma_e, STRESS))
    if problem.at:
        yield page.text("place", at=place(page))
    if problem.facet:
        yield page.text(
            "given_facet" if "stress" in page.state.fields else "given_fibre", facet=facet_words(page, problem.facet)
        )
    if problem.assume:
        orders = page.say.listed(sp.Lt(a, b, evaluate=False) for a, b in problem.assume)
        yield page.text("assume", orders=orders)
    if "stress" in page.state.fields:
        yield page.text("tension")
    given = (*problem.stress.values(), *problem.strain.values(), *problem.displacement.values())
    if problem.has_literals and sp.Tuple(*given, *problem.material.values(), problem.heat).free_symbols:
        yield page.text("in_si")


def limit_letter(page: Page) -> sp.Expr:
    limit = page.problem.sigma_e
    return limit if limit is not None and limit.is_Symbol else page.letter("sigma_e")


def facet_words(page: Page, facet: tuple[sp.Expr, ...]) -> Text:
    if len(facet) > 1:
        return page.text("along", vector=sp.Tuple(*map(typed, facet)))
    return page.text("at_angle", angle=page.angle(facet[0]), first=page.axes.symbols[0], second=page.axes.symbols[1])
