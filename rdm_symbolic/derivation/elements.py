"""The matrices of one member, derived from its energy."""

from collections.abc import Collection, Sequence
from functools import partial
from itertools import combinations_with_replacement

import sympy as sp

from ..algebra.matrices import dense, transposed
from ..methods.elements import Action, MemberMatrices, MemberStudy
from ..model.quantities import NodeMotion
from ..model.space import PLANE
from ..statics.states import State
from .arrays import MOST_COLUMNS, Arrays, heading
from .bold import Bold, bold
from .document import Document, Equation, Name
from .figures import Figures
from .forces import Column, carries, conventions, force_table
from .integrals import spelt_out, work_terms
from .language import Text
from .menabrea import chain
from .script import Options, Script
from .statement import state
from .written import Factors, factors, terms


def _kind(member: MemberMatrices, force: Action) -> tuple[str, str]:
    """What a basic force is, and the local axis that its name must carry."""
    if member.frame.space is PLANE:
        return ("pull", "shear", "couple")[force.axis], ""
    return ("pull", "shear", "shear", "torque", "couple", "couple")[force.axis], ("", "y", "z")[force.axis % 3]


def force_label(script: Script, member: MemberMatrices, force: Action, alone: bool = False) -> sp.Symbol:
    """Γ_AB at A and Γ_BA at B; or Γ_A and Γ_B, when the member is `alone`."""
    (kind, axis), ends = _kind(member, force), member.member.ends
    near, far = ends[force.end], ends[1 - force.end]
    place = near if alone else near + far if member.name == "".join(ends) else f"{near},{member.name}"
    if kind in ("pull", "torque") and force.end:
        place = "" if alone else member.name
        is_normal = member.member.is_straight and script.frame.signs["N"] > 0
        if kind == "pull" and is_normal:
            return script.notation.letter("N") if alone else script.notation.subscripted("N", place)
    letter = {"pull": "H", "shear": "Q", "torque": "C", "couple": "Gamma"}[kind]
    subscript = ",".join(filter(None, (axis, place)))
    return script.notation.once((member.name, force), f"{letter}_{subscript}" if subscript else letter)


def what_they_are(script: Script, forces: Sequence[tuple[MemberMatrices, Action]], alone: bool = False) -> Text:
    """The end couples Γ_AB and Γ_BA, and the pull N_AB: those of the first member that has each kind."""
    kinds: dict[str, tuple[MemberMatrices, list[sp.Expr]]] = {}
    for member, force in forces:
        first, labels = kinds.setdefault(_kind(member, force)[0], (member, []))
        if first is member:
            labels.append(force_label(script, member, force, alone))
    say = script.say
    return say.listed(
        say(f"elements.{kind}", len(labels), names=say.listed(labels), node=Name(member.member.ends[1]))
        for kind, (member, labels) in kinds.items()
    )


def deformations(script: Script, forces: Sequence[tuple[MemberMatrices, Action]]) -> Text:
    kinds = dict.fromkeys(_kind(*pair)[0] for pair in forces)
    return script.say.listed(script.say(f"elements.{kind}_strain") for kind in kinds)


def signs(script: Script) -> list[Text]:
    say = script.say
    beds = [name for name, element in script.frame.elements.items() if element.bed]
    return [
        say("elements.plane_signs" if script.frame.space is PLANE else "elements.space_signs"),
        say("elements.bed", len(beds), members=script.names_of(beds)) if beds else (),
    ]


def straining(script: Script, states: Sequence[State]) -> list[str]:
    """The internal forces through which these states do work."""
    working = {strand.force for strand in script.analysis.work.strands}
    working |= {force for _, force in script.analysis.loading.strains}
    return [f for f in script.forces if f in working and any(carries(script, state, f) for state in states)]


def mutual_work(script: Script, states: Sequence[State]) -> Text:
    """The general formula for the work of one unit state on another. Nothing if only springs give way."""
    notation, elastic = script.notation, {strand.force for strand in script.analysis.work.strands}
    densities = [
        factors(*(notation.unit_force(force, index) for index in "ij")) / notation.stiffness(force)
        for force in straining(script, states)
        if force in elastic
    ]
    # Apart, so that a line may break between them.
    return tuple(part for density in densities for part in (" + ", sp.Integral(density, script.field.s.expr)))[1:]


def derive_member(study: MemberStudy, options: Options) -> Document:
    script = Script(study.analysis, [], options)
    member, say = study.member, script.say
    script.write(say("elements.seek", member=Name(member.name)))
    state(script)
    script.write(say("application.working") if script.problem.has_literals else ())
    Figures(script).statement(with_released=False)
    labels = {force: force_label(script, member, force, alone=True) for force in study.forces}
    _statics(script, study, labels)
    if study.elastic:
        _flexibility(script, study, labels)
    _stiffness(script, study, labels)
    return script.titled("matrix_headings.member")


def _statics(script: Script, study: MemberStudy, labels: dict[Action, sp.Symbol]) -> None:
    member, say, arrays = study.member, script.say, Arrays(script)
    first, second = map(Name, member.member.ends)
    heading(script, "basic_forces")
    script.write(
        say("elements.axes", first=first, second=second),
        *signs(script),
        say("elements.grillage") if len(study.local_axes) < len(member.actions) else (),
        say(
            "elements.basic",
            len(labels),
            forces=what_they_are(script, [(member, force) for force in labels], alone=True),
            p=sp.Eq(bold("p", "", "'"), Factors(bold("U"), bold("q")), evaluate=False),
            q=sp.Eq(
                bold("q"), sp.Tuple(*labels.values()) if len(labels) > 1 else [*labels.values()][0], evaluate=False
            ),
            first=first,
            second=second,
        ),
    )
    arrays.add(bold("U"), dense(script.field, transposed(member.local), study.local_axes, study.forces))
    arrays.display()


def _flexibility(script: Script, study: MemberStudy, labels: dict[Action, sp.Symbol]) -> None:
    member, say, arrays, field = study.member, script.say, Arrays(script), script.field
    heading(script, "flexibility")
    units = [member.units[force] for force in study.elastic]
    script.write(*conventions(script), say("elements.unit_forces", len(units)))
    force_table(
        script,
        [
            Column(script.notation.unit_force(force, str(k)), unit, force)
            for force in straining(script, units)
            for k, unit in enumerate(units, 1)
        ],
    )
    f, q, W = bold("f"), bold("q"), script.notation.letter("W")
    f_ij, formula = script.notation.fresh("f_ij"), mutual_work(script, units)
    script.write(
        say("elements.only", forces=say.listed(labels[x] for x in study.elastic), q=q) if study.rigid else (),
        say(
            "elements.energy",
            form=sp.Eq(factors(2, W), Factors(q.marked("T"), f, q), evaluate=False),
            law=sp.Eq(bold("d"), Factors(f, q), evaluate=False),
            strains=deformations(script, [(member, force) for force in study.elastic]),
        ),
        say("elements.entry", f=f_ij, formula=formula) if formula else (),
        say("elements.joints") if member.member.joints else (),
        say("elements.coefficients"),
    )
    grid, equations = dense(field, member.flexibility, study.elastic), []

    def entry(i: int, j: int) -> sp.Symbol:
        return script.notation.once(("f", i, j), f"f_{i + 1}{j + 1}")

    for i, j in combinations_with_replacement(range(len(units)), 2):
        if not grid[i][j]:
            continue
        script.define(entry(i, j), grid[i][j])
        written = spelt_out(script, work_terms(script, units[i], units[j]))
        equations.append(chain(entry(i, j), *written, script.show(grid[i][j])))
    script.display(equations)
    script.write(say("elements.inverse"))
    arrays.add(f, grid, boxed=True, entry=entry)
    arrays.add(bold("k"), dense(field, member.stiffness, study.elastic), f.marked("-1"), boxed=True)
    arrays.display()


def _stiffness(script: Script, study: MemberStudy, labels: dict[Action, sp.Symbol]) -> None:
    member, say, arrays, field = study.member, script.say, Arrays(script), script.field
    motions = [script.label(NodeMotion(member.member.ends[a.end], a.axis)) for a in study.global_axes]
    for motion in motions:  # No support fixes them: they are those of the member at rest.
        script.define(motion, sp.S.Zero)
    is_turned = any(member.rotation[a] != {a: field.one} for a in study.local_axes)
    U, R, k = bold("U", "e" if study.rigid else ""), bold("R"), bold("k")
    local = bold("K", "", "'") if is_turned else bold("K")
    heading(script, "member_stiffness")
    if study.elastic:
        arrays.define(U, dense(field, transposed(member.local), study.local_axes, study.elastic))
        script.write(
            say("elements.columns", Ue=U, U=bold("U"), q=bold("q")) if study.rigid else (),
            say("elements.local", d=sp.Eq(bold("d"), Factors(U.marked("T"), bold("u", "", "'")), evaluate=False)),
        )
        _end_to_end(script, member, local, member.local_stiffness, study.local_axes, Factors(U, k, U.marked("T")))
    if is_turned:
        near = [[a for a in axes if not a.end] for axes in (study.local_axes, study.global_axes)]
        script.write(say("elements.rotation", R=R, r=bold("r")))
        arrays.define(R, dense(field, member.rotation, study.local_axes, study.global_axes))
        arrays.add(bold("r"), dense(field, member.rotation, *near))
        arrays.display()
    if study.elastic:
        order = say.listed(motions)
        script.write(say("elements.global" if is_turned else "elements.aligned", order=order))
        if is_turned:
            stiffness = member.global_stiffness
            _end_to_end(script, member, bold("K"), stiffness, study.global_axes, Factors(R.marked("T"), local, R))
    if study.rigid:
        script.write(say("elements.rigid", len(study.rigid), forces=say.listed(labels[x] for x in study.rigid)))
        ties = []
        for row in dense(field, member.ties, study.rigid, study.global_axes):
            ties.append(terms(*(factors(script.show(x), u) for x, u in zip(row, motions, strict=True))))
        script.display(Equation((tie, sp.S.Zero)) for tie in ties)


def _end_to_end(
    script: Script, member: MemberMatrices, name: Bold, stiffness: dict, axes: Collection[Action], formula: sp.Expr
) -> None:
    """In blocks, end by end, when it has too many columns."""
    arrays, grid = Arrays(script), dense(script.field, stiffness, list(axes))
    if len(axes) <= MOST_COLUMNS:
        arrays.add(name, grid, formula, boxed=True)
        arrays.display()
        return
    letter, _, mark = (part.name for part in name.args)
    ends = [[a for a in axes if a.end == end] for end in (0, 1)]
    blocks = {
        (i, j): bold(letter, member.member.ends[i] + member.member.ends[j], mark) for i, j in ((0, 0), (0, 1), (1, 1))
    }
    arrays.define(name, grid)
    layout = [[blocks[0, 0], blocks[0, 1]], [blocks[0, 1].marked("T"), blocks[1, 1]]]
    script.display([Equation((name, formula, sp.ImmutableMatrix(layout)))])
    for (i, j), block in blocks.items():
        entry = partial(_entry, script, f"{letter}{mark}", len(ends[0]) * i, len(ends[0]) * j)
        arrays.add(block, dense(script.field, stiffness, ends[i], ends[j]), boxed=True, entry=entry)
        arrays.display()


def _entry(script: Script, letter: str, down: int, across: int, i: int, j: int) -> sp.Expr:
    """Of a block, by its place in the whole matrix."""
    return script.notation.once((letter, down + i, across + j), f"{letter}_{down + i + 1},{across + j + 1}")
