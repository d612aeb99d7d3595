"""The steps of the invariants, the deviator, and the principal values and directions."""

from contextlib import suppress

import sympy as sp

from ...algebra.forms import size
from ...algebra.units import NUMBER
from ...errors import InputError
from ...strength.continuum import tensors
from ...strength.continuum.principal import Principal
from ...strength.continuum.questions import Item
from ..document import Equation
from ..written import Factors, Ratio, Terms, factors, terms
from .page import LETTER, MEASURE, ROMAN, Measure, Page, bracket, column, operator

_TWO, _SHORT = sp.S(2), 14


def _power(kind: str, power: int) -> Measure:
    dimension, word = MEASURE[kind]
    return (dimension**power, word if power == 1 else "")


def _letters(page: Page, stem: str, kind: str) -> list[sp.Symbol]:
    return [page.letter(f"{stem}{k}" + "'" * (kind == "strain")) for k in (1, 2, 3)]


def invariants(page: Page, kind: str) -> None:
    page.heading("invariants")
    matrix, t = bracket(LETTER[kind]), lambda *pair: page.component(LETTER[kind], pair)
    pairs = ((0, 1), (1, 2), (0, 2))
    second = Terms(*(Factors(t(i, i), t(j, j)) for i, j in pairs), *(-(t(*pair) ** 2) for pair in pairs))
    rules = operator("tr", matrix), second, operator("det", matrix)
    found = zip(_letters(page, "I", kind), rules, tensors.invariants(page.state.tensor(kind)), strict=True)
    page.write(page.text(f"invariants_{kind}"))
    page.display(
        page.equation(x, rule, page.tidy(y), measure=_power(kind, k)) for k, (x, rule, y) in enumerate(found, 1)
    )


def deviator(page: Page, kind: str) -> None:
    page.heading("invariants")
    tensor, mean = page.state.tensor(kind), page.letter(f"{LETTER[kind]}_m")
    letter, matrix = "s" if kind == "stress" else "e", bracket(LETTER[kind])
    _, second, third = tensors.invariants(rest := tensors.deviator(tensor))
    page.write(page.text("deviator"))
    rule = Factors(sp.Rational(1, 3), operator("tr", matrix))
    page.display([page.equation(mean, rule, page.tidy(tensors.trace(tensor) / 3), measure=MEASURE[kind])])
    page.display(page.tensor(letter, rest, MEASURE[kind], Terms(matrix, Factors(-mean, bracket("I")))))
    page.write(page.text("deviator_invariants"))
    _, j2, j3 = _letters(page, "J", kind)
    squares = Factors(sp.S.Half, sp.Symbol(f"{letter}_ij"), sp.Symbol(f"{letter}_ij"))
    page.display(
        [
            page.equation(j2, squares, page.tidy(-second), measure=_power(kind, 2)),
            page.equation(j3, operator("det", bracket(letter)), page.tidy(third), measure=_power(kind, 3)),
        ]
    )


def values(page: Page, kind: str) -> None:
    found = page.state.principal(kind)
    if found.axis is None:
        page.once(invariants, kind)
    if not found.roots:
        page.once(deviator, kind)
    page.heading(f"principal_{kind}")
    ranked = [sp.Symbol(f"{LETTER[kind]}_{rank}") for rank in ROMAN]
    names = root_names(page, kind)
    marks = [name.name.partition("_")[2] for name in names]
    if found.is_diagonal:
        page.write(page.text("diagonal"), _lead(page, found))
        rules = [[page.component(LETTER[kind], (k, k))] for k in range(3)]
    elif found.axis is not None:
        rules = _in_a_plane(page, kind, found)
    else:
        rules = _by_the_cubic(page, kind, found)
    forms = [page.tidy.apart(root) for root in found.roots] or found.values
    if not found.is_ordered and found.axis is not None and not found.is_diagonal:
        forms[:2] = found.in_plane
    page.display(page.equation(names[k], *rules[k], forms[k], measure=MEASURE[kind]) for k in found.ranks)
    if not found.is_ordered:
        page.write(page.text("unordered", first=ranked[0], last=ranked[2]))
    if not found.is_diagonal:
        _directions(page, kind, found, marks)


def root_names(page: Page, kind: str) -> list[sp.Symbol]:
    """By rank if that is known. Otherwise by the axis, or by a letter."""
    found, stem = page.state.principal(kind), LETTER[kind]
    if found.is_ordered:
        return [sp.Symbol(f"{stem}_{ROMAN[found.ranks.index(k)]}") for k in range(3)]
    if found.is_diagonal:
        return [page.component(stem, (k, k)) for k in range(3)]
    third = page.letter(f"{stem}_c") if found.axis is None else page.component(stem, (found.axis,) * 2)
    return [page.letter(f"{stem}_a"), page.letter(f"{stem}_b"), third]


def in_plane(page: Page, kind: str) -> None:
    found, names = page.state.principal(kind), root_names(page, kind)
    items = [Item("sigma" if kind == "stress" else "epsilon", side=side) for side in (0, 1)]
    if page.label(items[0]) not in names:
        page.write(page.text("in_plane", plane=sp.Tuple(*(page.axes.symbols[k] for k in found.plane))))
        page.display(map(page.found, items))


def _lead(page: Page, found: Principal) -> tuple:
    if not found.is_ordered:
        return page.text("values")
    by_values = any(fact.origin == "values" for fact in page.state.field.facts)
    return page.text("ordered_by_values" if by_values else "ordered")


def _in_a_plane(page: Page, kind: str, found: Principal) -> list[list[sp.Expr]]:
    assert found.axis is not None
    (i, j), axes = found.plane, page.axes.symbols
    a, b, shear = (page.component(LETTER[kind], pair) for pair in ((i, i), (j, j), (i, j)))
    centre, radius = page.letter(f"{LETTER[kind]}_c"), page.letter("R" if "R" not in page.problem.symbols else "R_c")
    page.write(page.text("one_axis", axis=axes[found.axis], plane=sp.Tuple(axes[i], axes[j])))
    root = sp.Pow(Terms(sp.Pow(Ratio(Terms(a, -b), _TWO), 2, evaluate=False), shear**2), sp.S.Half, evaluate=False)
    length = page.tidy.absolute(found.circle[1])
    page.display(
        [
            page.equation(centre, Ratio(Terms(a, b), _TWO), page.tidy(found.circle[0]), measure=MEASURE[kind]),
            page.equation(radius, root, length, measure=MEASURE[kind]),
        ]
    )
    page.write(_lead(page, found))
    ends = [[Terms(centre, side * radius)] for side in (1, -1)]
    return [*ends, [page.component(LETTER[kind], (found.axis,) * 2)]]


def _by_the_cubic(page: Page, kind: str, found: Principal) -> list[list[sp.Expr]]:
    x, (first, second, third) = page.letter("X"), _letters(page, "I", kind)
    page.write(page.text("cubic"))
    page.display([Equation((Terms(x**3, Factors(-first, x**2), Factors(second, x), -third), sp.S.Zero))])
    if found.roots:
        page.write(page.text("factors"), _lead(page, found))
        return [[], [], []]
    (_, j2, j3), angle, mean = _letters(page, "J", kind), page.letter("psi"), page.letter(f"{LETTER[kind]}_m")
    page.write(page.text("trigonometric"))
    cosine = Ratio(Factors(sp.S(3), sp.sqrt(3), j3), 2 * j2 ** sp.Rational(3, 2))
    rule = Factors(sp.Rational(1, 3), sp.acos(cosine, evaluate=False))
    page.display([page.equation(angle, rule, found.lode[2], measure=(NUMBER, "angle"))])
    page.write(page.text("trigonometric_roots"))
    reach = Factors(_TWO, sp.Pow(Ratio(j2, sp.S(3)), sp.S.Half, evaluate=False))
    turns = (sp.cos(terms(angle, 2 * sp.pi * k / 3), evaluate=False) for k in (0, -1, 1))
    return [[Terms(mean, factors(reach, turn))] for turn in turns]


def _directions(page: Page, kind: str, found: Principal, marks: list[str]) -> None:
    if found.axis is not None and found.has_angle:
        (i, j), angle = found.plane, page.letter("theta_p")
        a, b, shear = (page.component(LETTER[kind], pair) for pair in ((i, i), (j, j), (i, j)))
        first, second = page.axes.symbols[i], page.axes.symbols[j]
        page.write(
            page.text("angle", angle=angle, plane=sp.Tuple(first, second), first=first, second=second, shear=shear)
        )
        rule = [Equation((sp.tan(2 * angle), Ratio(2 * shear, Terms(a, -b))))] * bool(
            found.tensor[i, i] - found.tensor[j, j]
        )
        page.display([*rule, page.equation(angle, found.angle, measure=(NUMBER, "angle"))])
        return
    letter = sp.Symbol(f"{LETTER[kind]}_k")
    rule = Factors(Terms(bracket(LETTER[kind]), Factors(-letter, bracket("I"))), sp.Symbol("n_k"))
    lead = page.text("directions", rule=(rule, " = ", sp.S.Zero))
    with suppress(InputError):  # Two roots that are equal only with these values leave a direction open.
        vectors = [found.directions[k] for k in found.ranks]
        if all(size(x) <= _SHORT or page.tidy.number(x) is not None for vector in vectors for x in vector):
            labels = (sp.Symbol(f"n_{marks[k]}") for k in found.ranks)
            equations = [page.array(x, column(v), (NUMBER, "")) for x, v in zip(labels, vectors, strict=True)]
            page.write((*lead, *page.text("colon")))
            page.display(equations)
            return
    page.write((*lead, "."))
