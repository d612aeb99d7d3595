"""The linear equations for the redundants, their solution, and the forces that follow. Every method ends so."""

from collections.abc import Sequence

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.forms import size
from ..energy.menabrea import Limit
from ..energy.work import Work
from ..statics.states import superposed
from .document import Display, Equation, Ref
from .forces import Column, counted, force_table
from .integrals import spelt_out, work_terms
from .ratios import introduce_ratios, useful_ratios
from .script import Script, rounded
from .statics import acting, reactions
from .written import Factors

FEW = 3
"""Up to this many, the equations are written one by one."""
_WIDEST_MATRIX = 8
_PRINTABLE = 200
"""Terms of a redundant, beyond which it fills over a page."""


def working(script: Script) -> list[int]:
    """The redundants that store counted energy."""
    return [index for index, row in script.analysis.menabrea.flexibility.items() if row]


def gap(script: Script, index: int) -> Exact:
    """δ_i0, with what is imposed."""
    menabrea = script.analysis.menabrea
    return menabrea.elastic_gaps[index] + menabrea.imposed_gaps[index]


def residual(script: Script, index: int) -> sp.Expr:
    """∂W/∂X_i as a function of the redundants."""
    row, unknowns = script.analysis.menabrea.flexibility[index], script.analysis.unknowns
    x = script.field.total(x * unknowns[j] for j, x in row.items()) + gap(script, index)
    return min(script.names.shortest(x, whole=True), script.show(x), key=lambda form: size(form, 0) + 3 * form.is_Add)


def coefficient_label(script: Script, i: int, j: int | None) -> sp.Symbol:
    """δ_ij, or δ_i0 for no j."""
    i, j = (i, j) if j is None else sorted((i, j))
    comma = "," if len(script.analysis.redundants) > 9 else ""
    label = script.notation.subscripted("delta", f"{i + 1}{comma}{0 if j is None else j + 1}")
    script.define(label, gap(script, i) if j is None else script.analysis.menabrea.flexibility[i][j])
    return label


def matrix_form(script: Script, listed: bool = False) -> None:
    """δ X + δ_0 = 0. With `listed`, the coefficients have been displayed already."""
    rows, flexibility, say = working(script), script.analysis.menabrea.flexibility, script.say
    common = common_factor([x for i in rows for x in flexibility[i].values()])
    zero = script.field.zero
    entries = [[script.show(flexibility[i].get(j, zero) / common) for j in rows] for i in rows]
    right = [script.show(-gap(script, i) / common) for i in rows]
    width = sum(2 + max(size(row[k], 0) for row in entries) for k in range(len(rows))) + max(size(x, 0) for x in right)
    unknowns = sp.ImmutableMatrix([script.analysis.redundants[i].symbol for i in rows])
    if len(rows) <= _WIDEST_MATRIX and width <= 36:
        script.write(say("system.matrix_divided", factor=script.show(common)) if common != 1 else say("system.matrix"))
        script.display([Equation((Factors(sp.ImmutableMatrix(entries), unknowns), sp.ImmutableMatrix(right)))])
        return
    if not listed:
        script.write(say("system.coefficients"))
        pairs = [
            (coefficient_label(script, i, j), flexibility[i][j]) for i in rows for j in sorted(flexibility[i]) if i <= j
        ]
        pairs += [(coefficient_label(script, i, None), gap(script, i)) for i in rows if gap(script, i)]
        script.display(equal_together(script, pairs))
    if len(rows) <= _WIDEST_MATRIX:
        names = [[coefficient_label(script, i, j) if j in flexibility[i] else 0 for j in rows] for i in rows]
        gaps = [-coefficient_label(script, i, None) if gap(script, i) else 0 for i in rows]
        script.write(say("system.matrix"))
        script.display([Equation((Factors(sp.ImmutableMatrix(names), unknowns), sp.ImmutableMatrix(gaps)))])


def equal_together(script: Script, pairs: Sequence[tuple[sp.Expr, Exact]]) -> list[Equation]:
    """Names with one value share an equation."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for label, value in pairs:
        groups.setdefault(script.show(value), []).append(label)
    return [Equation((*labels, value)) for value, labels in groups.items()]


def common_factor(values: Sequence[Exact]) -> Exact:
    """The largest monomial over the common denominator."""
    field = values[0].field
    above, below = values[0].parts()
    for num, den in (value.parts() for value in values[1:]):
        above, below = above.gcd(num), below * den / below.gcd(den)
    return field.cancelled(above.term_content(), below)


def solution(script: Script, index: int, value: Exact | None = None) -> Equation:
    redundants = script.analysis.redundants
    value = script.analysis.menabrea.values[index] if value is None else value
    return Equation(
        (redundants[index].symbol, form := script.show(value)), len(redundants) <= 2 * FEW, number=rounded(form)
    )


def settle_limits(script: Script) -> list[int]:
    """Deals with what the counted energy leaves free. Returns the redundants that need no further word."""
    return [index for limit in script.analysis.menabrea.limits for index in _limit(script, limit)]


def solve(script: Script, equations: Sequence[Equation]) -> None:
    """Display the equations (none after a matrix), then what they give."""
    analysis, say = script.analysis, script.say
    alone = (
        len(equations) == len(working(script)) == 1 and analysis.menabrea.values[working(script)[0]].size <= _PRINTABLE
    )
    if alone and not useful_ratios(script):
        script.display(equations, solution(script, working(script)[0]), role="redundants")
    elif equations:
        script.display(equations)
    settled = [working(script)[0]] if alone and "redundants" in script.refs else []
    settled += settle_limits(script)
    if max(value.size for value in analysis.menabrea.values) > _PRINTABLE and script.options.detail != "full":
        script.refs.setdefault(
            "redundants", Ref(next(b.label for b in reversed(script.blocks) if isinstance(b, Display)))
        )
        script.write(say("system.endless"))
    elif left := [index for index in range(len(analysis.redundants)) if index not in settled]:
        introduce_ratios(script)
        script.write(say("system.solution", len(left)))
        script.display((solution(script, index) for index in left), role="redundants")


def _limit(script: Script, limit: Limit) -> list[int]:
    """Returns the redundants that it settles on its own."""
    analysis, say = script.analysis, script.say
    stiffness = script.notation.stiffness(limit.force)
    plain = [next(iter(direction)) for direction in limit.directions if len(direction) == 1]
    names = say.listed(analysis.redundants[index].symbol for index in plain)
    rigid = Work.of_rigid(script.frame, limit.force)
    states = [superposed([(x, analysis.redundants[i].unit) for i, x in d.items()]) for d in limit.directions]
    unloaded = not any(analysis.solved.force(*strand) for state in states for strand in rigid.stores(state))  # type: ignore[misc]
    slots = {"names": names, "k": stiffness, "force": say(f"quantities.{limit.force}")}
    if len(plain) == len(states) and unloaded and not any(analysis.menabrea.values[index] for index in plain):
        script.write(say("system.limit_zero", len(plain), **slots))
        return plain
    script.write(say("system.limit" if len(plain) == len(states) else "system.limit_mixed", len(states), **slots))
    equations = []
    for state in states:
        sides = spelt_out(script, work_terms(script, state, analysis.general, rigid))
        equations.append(
            Equation(tuple(dict.fromkeys((*sides, script.show(rigid(state, analysis.general)), sp.S.Zero))))
        )
    script.display(equations)
    return []


def consequences(script: Script, with_forces: bool) -> None:
    """The reactions, and the final internal forces when they are short enough to help."""
    analysis, say = script.analysis, script.say
    if "reactions" in script.refs:
        script.write(say("system.reactions", len(acting(script)), reactions=script.refs["reactions"]))
        script.display(reactions(script, analysis.solved, final=True))
    forces = counted(script) or list(script.frame.space.bendings)
    sizes = [
        x.size
        for member in script.weights
        for f in forces
        for _, x in script.force_in(analysis.solved, member, f).steps
    ]
    if sizes and max(sizes) <= 16 and "forces" in script.refs and with_forces:
        script.write(say("system.forces", forces=script.refs["forces"]))
        columns = [Column(script.notation.letter(force), analysis.solved, force, real=True) for force in forces]
        force_table(script, columns, role="final forces")
