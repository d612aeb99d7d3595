"""Tables of internal forces, member by member and stretch by stretch; for a truss, the table of bars."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.stepped import Stepped
from ..model.members import PRESSURE, Arc, ArcThrough, Parabola, Profile
from ..model.quantities import InternalForce
from ..model.space import PLANE
from ..statics.states import State
from ..statics.wrench import are_parallel
from .document import Equation, Inline, Name, Ref
from .language import Text
from .script import Script
from .statics import is_truss

_FEW_REDUNDANTS = 3


@dataclass(frozen=True)
class Column:
    header: sp.Expr
    state: State
    force: str
    real: bool = False
    """It holds the structure's true internal force, not that of a unit load or of the released structure."""


def internal_forces(script: Script) -> None:
    script.heading("bars" if is_truss(script) else "forces")
    general = script.analysis.general
    shown = script.forces if len(script.analysis.redundants) <= _FEW_REDUNDANTS else counted(script)
    idle = [script.notation.letter(force) for force in shown if not carries(script, general, force)]
    zero = script.say("forces.zero", len(idle), forces=script.say.listed(idle))
    script.write(*conventions(script), zero if idle and (not is_truss(script) or len(idle) == len(shown)) else ())
    columns = [Column(script.notation.letter(force), general, force, real=True) for force in shown]
    force_table(script, columns, role="forces", properties=True)


def conventions(script: Script) -> list[Text]:
    say, letter = script.say, script.notation.letter
    sign = say("conventions.tension" if script.frame.signs["N"] > 0 else "conventions.compression")
    if is_truss(script):
        return [say("forces.truss", N=letter("N"), sign=sign)]
    shapes = {type(script.problem.members[name].shape): name for name in script.weights}
    kinds = {Arc: "angle", ArcThrough: "angle", Parabola: "abscissa", Profile: "abscissa"}
    variables = {
        script.notation.variable(name): kinds.get(shape, shape.__name__.lower()) for shape, name in shapes.items()
    }
    letters = {force: letter(force) for force in script.frame.space.forces}
    section = "conventions" if script.frame.space is PLANE else "space"
    return [
        say(f"{section}.{script.problem.convention}", sign=sign, **letters),
        *local_axes(script),
        *(say(f"forces.{kind}", s=variable) for variable, kind in variables.items()),
    ]


def counted(script: Script) -> list[str]:
    """The internal forces that do work somewhere."""
    working = {strand.force for strand in script.analysis.work.strands} | {
        f for _, f in script.analysis.loading.strains
    }
    forces = [force for force in script.forces if force in working]
    if script.frame.space is PLANE:
        return forces
    imposed = {force for _, force in script.analysis.loading.strains}
    return [force for force in forces if force in imposed or carries(script, script.analysis.general, force)]


def carries(script: Script, state: State, force: str) -> bool:
    return any(script.force_in(state, member, force) for member in script.weights)


def local_axes(script: Script) -> Iterator[Text]:
    if script.frame.space is PLANE:
        return
    say, elements = script.say, script.frame.elements
    yield say("space.axes")
    ups: dict[tuple[sp.Expr, ...], list[str]] = {}
    for name, element in elements.items():
        if element.member.up:
            ups.setdefault(element.member.up, []).append(name)
    yield from (say("space.up", members=script.names_of(names), up=sp.Tuple(*up)) for up, names in ups.items())
    if along := [name for name, e in elements.items() if are_parallel(e.curve.up, e.curve.tangent)]:
        yield say("space.along_z", members=script.names_of(along))
    for name, element in elements.items():
        if element.curve.tilted and element.curve.plane is None:
            yield say("space.frenet", member=Name(name))
        elif element.curve.tilted:
            yield say("space.natural", member=Name(name), b=sp.Tuple(*map(script.show, element.curve.normals[1])))


def force_table(script: Script, columns: Sequence[Column], role: str = "", properties: bool = False) -> Ref | None:
    """Columns and members that are zero throughout are left out. None if nothing is left."""
    on_bed = {name for name, element in script.frame.elements.items() if element.bed and element.bed.beta}
    columns = [c for c in columns if carries(script, c.state, c.force) and not (on_bed and c.force == PRESSURE)]
    if not columns:
        return None
    truss, rows, claims = is_truss(script), list[list[Inline]](), []
    extra = bar_properties(script) if truss and properties else {}
    for member in script.weights:
        functions = [script.force_in(column.state, member, column.force) for column in columns]
        if not properties and not any(functions):
            continue
        if member in on_bed:
            rows += _at_ends(script, member, columns)
            continue
        for low, high in stretches(functions):
            cells = [
                script.force(function.formula_beyond(low) * script.frame.signs[column.force], member)
                for function, column in zip(functions, columns, strict=True)
            ]
            where = script.range(member, low, high)
            keys: list[Inline] = [values[member] for values in extra.values()] if truss else [where]
            rows.append([Name(member) if not low else "", *keys, *cells])
            claims += [
                Equation((script.label(InternalForce(member, column.force, None)), cell), where=where)
                for column, cell in zip(columns, cells, strict=True)
                if column.real and column.force != PRESSURE and (cell != 0 or script.frame.space is PLANE)
            ]
    if len(rows) == 1 and not truss and all(column.real and column.force != PRESSURE for column in columns):
        member = next(name for name in script.weights if Name(name) == rows[0][0])
        labels = [script.label(InternalForce(member, c.force, None)) for c in columns]
        equations = [Equation((label, cell), where=rows[0][1]) for label, cell in zip(labels, rows[0][2:], strict=True)]
        return script.display(equations, role=role)
    header = [script.say.word("forces.bar"), *extra] if truss else ["", ""]
    return script.table([*header, *(column.header for column in columns)], rows, 1 if truss else 2, claims, role)


def _at_ends(script: Script, member: str, columns: Sequence[Column]) -> Iterator[list[Inline]]:
    """On a bed the functions are long, and the forces at the two ends fix them."""
    for end, at in enumerate((sp.S.Zero, script.ends[member])):
        cells = (script.force(c.state.end_force(member, end, c.force) * script.frame.signs[c.force]) for c in columns)
        yield ["" if end else Name(member), sp.Eq(script.notation.variable(member), at, evaluate=False), *cells]


def stretches(functions: Sequence[Stepped]) -> Iterator[tuple[Exact, Exact]]:
    cuts = [start for function in functions for start in function.starts]
    return ((low, high) for low, high, _ in Stepped(functions[0].extent).pieces(cuts))


def bar_properties(script: Script) -> dict[Inline, dict[str, sp.Expr]]:
    properties: dict[Inline, dict[str, sp.Expr]] = {script.say.word("forces.length"): script.ends}
    stiffness = {name: member.stiffness.get("N", sp.oo) for name, member in script.problem.members.items()}
    if len(set(stiffness.values())) > 1:
        properties[script.say.word("forces.stiffness")] = stiffness
    return properties
