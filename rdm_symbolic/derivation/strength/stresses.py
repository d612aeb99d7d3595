"""A stress, worked: its formula, the worst section of each member, and which of them governs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.exact import Exact
from ...algebra.field import Fact
from ...algebra.parse import S
from ...algebra.points import Point
from ...algebra.signs import imply, known_sign
from ...errors import RdmError
from ...model.roles import measured_as
from ...model.sections.shapes import PROPERTIES
from ...model.sections.stresses import Law
from ...solution.stresses import Case, Stressed, case_form, stressed
from ..amounts import amount
from ..application import in_units
from ..document import Equation, Inline, Name
from ..language import Text
from ..script import Script
from ..written import Written
from .figure import Drawn
from .sections import Worked
from .statement import stress_noun

_MOST_MEMBERS, _SHORT, _LONGEST_CASES = 10, 10, 20


def key_of(letter: sp.Symbol) -> str:
    return letter.name[1:-1]


def work_stress(script: Script, step: Stressed, is_restated: bool = False) -> None:
    """Up to the result. `is_restated` if the caller goes on to write the stress."""
    say, stress = script.say, step.stress
    rows = _rows(script, step)
    laws = [step.laws[name] for name in dict.fromkeys(case.member for _, case in rows)] or list(step.laws.values())
    _formulas(script, step, laws)
    if not rows:
        return
    forces = [f for f in script.frame.space.forces if any(case.forces.get(f) for _, case in rows)]
    variables = {script.notation.variable(case.member) for _, case in rows}
    header = [say.word("stresses.member"), variables.pop() if len(variables) == 1 else say.word("stresses.position")]
    cells: list[list[Inline]] = [
        [
            Name(case.member),
            _amount(script, script.show(case.position), "point" if script.position_unit(case.member) == "m" else ""),
            *(_amount(script, script.show(case.forces.get(f, script.field.zero)), f) for f in forces),
            _stress(script, step, case_form(script.analysis, found, case)),
        ]
        for found, case in rows
    ]
    letters = [*map(script.notation.letter, forces), script.notation.section_letter(stress.kind)]
    slots = {"what": stress_noun(script, stress), "place": place_of(script, rows[0][1])}
    if len(rows) > 1:
        script.write(say("stresses.searched" if stress.at is None else "stresses.at_section", **slots))
        script.table([*header, *letters], cells, 2)
        script.write(*_governing(script, step))
    else:
        *there, value = (sp.Eq(*pair, evaluate=False) for pair in zip(letters, cells[0][2:], strict=True))
        key = "there" if stress.at is not None else "uniform" if _is_uniform(script, step) else "found"
        script.write(
            say(f"stresses.{key}", **slots, forces=say.listed(there), member=cells[0][0]) if there else (),
            () if is_restated else say("stresses.giving", value=value),
        )
    script.write(say("extremes.valued") if step.valued else ())
    _figure(script, step)


def _is_uniform(script: Script, step: Stressed) -> bool:
    law = step.laws[step.cases[0].member]
    pieces = [script.results[0].analysis.solved.force(law.member, force).pieces() for force in law.forces.values()]
    return not law.expr.has(S) and all(len(x) == 1 and S not in x[0][2].symbols for x in pieces)


def _amount(script: Script, formula: sp.Expr, key: str) -> sp.Expr:
    return amount(script.problem, formula, key) if key else formula


def _stress(script: Script, step: Stressed, formula: sp.Expr) -> sp.Expr:
    if not (script.problem.has_literals and formula.is_number) or formula == 0:
        return formula
    return in_units(float(formula), *measured_as(step.stress, script.frame.space))


def _rows(script: Script, step: Stressed) -> list[tuple[Stressed, Case]]:
    """The cases that can govern; and for comparison, the worst section of each other member."""
    rows = []
    for member in step.laws if step.cases else ():
        own = [(step, case) for case in step.cases if case.member == member]
        if not own and member in script.weights and len(step.laws) <= _MOST_MEMBERS:
            with suppress(RdmError), script.field.scope():
                other = stressed(script.results[0].analysis, replace(step.stress, member=member), step.both_signs)
                own = [(other, case) for case in other.cases if case.value and not other.valued]
                own = own if script.options.detail == "full" or sum(x.value.size for _, x in own) <= _SHORT else []
        rows += own
    return rows


def _formulas(script: Script, step: Stressed, laws: Sequence[Law]) -> None:
    say, stress, notation = script.say, step.stress, script.notation
    # One formula serves the members on which some of its forces vanish.
    fullest = [x for x in laws if not any(x.formula.free_symbols < y.formula.free_symbols for y in laws)]
    formulas = list(dict.fromkeys(_written(script, law) for law in fullest))
    if (key := f"stress {stress.kind} {formulas} {stress.y} {stress.z}") in script.said:
        return
    script.said.add(key)
    kind = "tau" if stress.kind.startswith("tau") else stress.kind
    remarks = dict.fromkeys(remark for law in laws for remark in law.remarks)
    script.write(
        *(say(f"stresses.{remark}") for remark in remarks),
        say(f"laws.{kind}{'_at' * (stress.y is not None)}", y=notation.section_letter("y")),
    )
    script.display(Equation((notation.section_letter(stress.kind), formula)) for formula in formulas)
    meanings: dict[Text, None] = {}
    for law in laws:
        for letter, value in law.letters.items():
            name, said = key_of(letter), f"letter {letter} {value}"
            if name in ("y", "z") and stress.y is None:
                continue
            if name not in PROPERTIES and value != notation.section_letter(name) and said not in script.said:
                script.said.add(said)
                like = {"Q": "Wz", "G": ""}.get(name[0], "yG")
                shown = (
                    Worked(script, law.found, law.member).shown(value, like)
                    if like
                    else script.show(script.exact(value))
                )
                meaning = sp.Eq(notation.section_letter(name), shown, evaluate=False)
                meanings[say(f"letters.{name.partition('_')[0] if '_' in name else name[0]}", x=meaning)] = None
    for law in (law for law in laws if law.at_corners is not None):
        shown = Worked(script, law.found, law.member).shown
        corners = (sp.Tuple(*(shown(law.found.formula(x), "yG") for x in (y, z))) for (z, y), _ in law.found.tips)
        pair = sp.Tuple(*map(notation.section_letter, "yz"))
        meanings[say("letters.corners", x=pair, corners=say.listed(corners))] = None
    if meanings:
        script.write(say("stresses.here", meanings=say.listed(meanings)))


def _written(script: Script, law: Law) -> sp.Expr:
    letters = {x: script.notation.section_letter(key_of(x)) for x in law.letters}
    letters |= {x: script.notation.letter(force) for x, force in law.forces.items()}

    def rebuilt(expr: sp.Expr) -> sp.Expr:
        if expr.is_Atom:
            return letters.get(expr, expr)
        is_kept = isinstance(expr, sp.Max | sp.Abs) or (expr.is_Pow and not isinstance(expr.base, Written))
        return expr.func(*map(rebuilt, expr.args), **({"evaluate": False} if is_kept else {}))

    if law.at_corners is None:
        return rebuilt(law.formula)
    is_plane = len(law.forces) == 1  # With M outside the bracket, M y cannot be taken for M_y.
    return rebuilt(
        law.at_corners.replace(lambda x: x.is_Add and x.has(*law.forces), sp.factor) if is_plane else law.at_corners
    )


def place_of(script: Script, case: Case) -> Text:
    element, member = script.frame.elements[case.member], Name(case.member)
    for end, node in enumerate(element.member.ends):
        if case.position == element.end(end):
            return script.say("stresses.at_node", member=member, node=Name(node))
    at = _amount(script, script.show(case.position), "point" if script.position_unit(case.member) == "m" else "")
    variable = script.notation.variable(case.member)
    return script.say("stresses.inside", member=member, at=sp.Eq(variable, at, evaluate=False))


def _governing(script: Script, step: Stressed) -> Iterator[Text]:
    say, field = script.say, script.field
    if len(step.cases) == 1:
        yield say("stresses.governs", place=place_of(script, step.cases[0]))
        return
    if step.stress.at is not None or len({(x.member, x.position.key) for x in step.cases}) == 1:
        yield say("stresses.fibres")
        return
    ways, size = [], 0
    for case in step.cases:
        with field.scope():
            count = len(field.facts)
            margins = [case.value - other.value for other in step.cases]
            margins = [*case.guards, *margins]
            if all(imply(field.zero, margin) for margin in margins if margin):
                orders = [_order(script, fact) for fact in field.facts[count:]]
                place, size = place_of(script, case), size + sum(fact.margin.size for fact in field.facts[count:])
                ways.append(say("stresses.case", place=place, orders=say.listed(orders)) if orders else place)
    if ways and (size <= _LONGEST_CASES or script.options.detail == "full"):
        yield say(
            "stresses.cases", cases=tuple(part for k, way in enumerate(ways) for part in (*[", "] * bool(k), *way))
        )


def _order(script: Script, fact: Fact) -> sp.Basic:
    """Where one symbol stands on both sides, as in π d + 8π a ≤ 32 a, it is solved for the other."""
    smaller, larger = fact.smaller, fact.larger
    if len(fact.symbols) == 2 and len(lone := smaller.symbols ^ larger.symbols) == 1:
        x = script.field.symbol(*lone)
        constant, *rest = fact.margin.coefficients(x)
        if len(rest) == 1 and (side := known_sign(rest[0])):
            smaller, larger = (-constant / rest[0], x.value)[::side]
    return sp.Le(script.show(smaller), script.show(larger), evaluate=False)


def _figure(script: Script, step: Stressed) -> None:
    """Of plane bending, where one section governs and the symbols leave the picture in no doubt."""
    case, *others = step.cases
    law, field, kind = step.laws[case.member], script.field, step.stress.kind
    acting = {force for force, x in case.forces.items() if x}
    if others or not law.section or not law.found.regions or step.stress.y is not None or "skew" in law.remarks:
        return
    if S in script.problem.members[case.member].section.symbols:  # type: ignore[union-attr]
        return
    found, axis = law.found, law.found.section.level_axis
    space = script.frame.space
    shear, moment, sense = ("Vz", "My", 1) if axis == "y" else (space.shears[0], space.bendings[-1], -1)
    is_shear = kind == "tau" and acting == {shear}
    is_bent = kind in ("sigma", "tension", "compression") and acting - {"N"} == {moment}
    key = f"drawn {case.member} {case.position.key} {is_shear}"
    if key in script.said or not (is_shear or is_bent):
        return
    with suppress(RdmError), field.scope():
        drawn = Drawn(script, found, case.member)
        if is_shear:
            beside = drawn.shear_stress(_stress(script, step, script.show(case.value)))
        else:
            forces = {force[0]: x * script.frame.signs[force] for force, x in case.forces.items() if x}
            area, second = (
                lift(field, found[name]) if force in forces else field.one
                for name, force in (("A", "N"), (f"I{axis}", "M"))
            )
            top, bottom = (lift(field, found.formula(x)) for x in found.fibres(axis))
            ends = [forces.get("N", field.zero) / area + sense * forces["M"] * y / second for y in (top, -bottom)]
            if not (numbers := _drawable(script, drawn, ends)):
                return
            beside = drawn.normal_stress(
                *((n, _stress(script, step, script.show(x))) for n, x in zip(numbers, ends, strict=True))
            )
        script.said.add(key)
        script.write(
            script.say("stresses.shear_figure" if is_shear else "stresses.figure", place=place_of(script, case))
        )
        script.blocks.append(drawn.figure(beside))


def _drawable(script: Script, drawn: Drawn, ends: Sequence[Exact]) -> list[float]:
    """Their sizes, if the values or the shape of the section settle their ratio."""
    values, first = script.problem.values, ends[0] or ends[1]
    if all(x.symbols <= set(values) for x in ends):
        return list(map(Point(values), ends))
    ratios, side = [x / first for x in ends], known_sign(first)
    return [side * drawn.point(x) for x in ratios] if side and not any(x.symbols for x in ratios) else []
