"""When one set of values proves a critical factor for all.

If, at that factor, the stiffness matrix holds no symbol once each freedom has its own unit, then the structure is
just critical for all values of the symbols as soon as it is for one.
"""

from collections.abc import Hashable, Iterator

from ...algebra.calculus import substitute
from ...algebra.exact import Exact
from ...algebra.parse import S
from ...algebra.signs import known_sign
from .skeleton import Form, Skeleton, Strut, Term, combined


def independent_parts(skeleton: Skeleton) -> list[Skeleton]:
    """They share no freedom, so each buckles on its own: the two planes of a column, or the bars of a truss."""
    parts: list[tuple[set[Hashable], list[Strut | Term]]] = []
    for item in skeleton.elastic_items:
        freedoms = {freedom for form in item.working for freedom in form}
        touched = [part for part in parts if part[0] & freedoms]
        parts = [part for part in parts if not part[0] & freedoms]
        parts.append((freedoms.union(*(x for x, _ in touched)), [*(x for _, items in touched for x in items), item]))
    return [skeleton.part(items) for _, items in parts]


def is_free_of_symbols(skeleton: Skeleton, factor: Exact) -> bool:
    struts = [strut for strut in skeleton.struts if strut.flexibility]
    if any(number.symbols - {S} for strut in struts for number in _pure_numbers(strut, factor)):
        return False
    weighted = [pair for strut in struts for pair in _stiffnesses(strut)]
    weighted += [(term.weight - factor * term.softening, term.form) for term in skeleton.terms]
    units: dict[Hashable, Exact] = {}
    for weight, form in weighted:
        for freedom, share in form.items() if weight else ():
            size = weight * share**2
            if (size / units.setdefault(freedom, size)).symbols or not (known_sign(share) and known_sign(size)):
                return False
    return True


def _at_middle(x: Exact, strut: Strut) -> Exact:
    return substitute(x, (strut.low + strut.high) / 2)


def _pure_numbers(strut: Strut, factor: Exact) -> Iterator[Exact]:
    """All that a strut's matrix depends on besides EI/L, with s running from 0 to 1."""
    force, flexibility = strut.constant + factor * strut.growing, _at_middle(strut.flexibility, strut)
    span = strut.length**2 * flexibility
    for x in (force * span, strut.shear / span, strut.bed * strut.length**2 * span, strut.flexibility / flexibility):
        yield substitute(x, strut.low + strut.length * x.field.s.value)


def _stiffnesses(strut: Strut) -> Iterator[tuple[Exact, Form]]:
    weight = 1 / (strut.length * _at_middle(strut.flexibility, strut))
    for form in strut.working:
        is_deflection = form is strut.forms[3]
        yield weight, combined((1 / strut.length, form)) if is_deflection else form
