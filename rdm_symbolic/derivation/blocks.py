"""The force method in matrix form, written out."""

import sympy as sp

from ..algebra.elimination import Elimination
from ..algebra.matrices import dense, transposed
from ..methods.blocks import Blocks
from . import statics
from .arrays import Arrays, heading
from .bold import bold
from .displacements import described
from .document import Document, Equation
from .elements import mutual_work, straining
from .energy import is_imposed
from .figures import Figures
from .forces import Column, conventions, force_table
from .orders import choose_orders
from .script import Options, Script
from .statement import state
from .system import settle_limits, solution
from .written import Factors, factors, terms

D_II, D_IF, D_FF, D_I0, D_F0 = (bold("D", subscript) for subscript in ("II", "IF", "FF", "I0", "F0"))
X, F, H, U, U0 = bold("X"), bold("F"), bold("H"), bold("u"), bold("u", "0")


def derive_blocks(blocks: Blocks, options: Options) -> Document:
    analysis = blocks.analysis
    with analysis.field.scope(blocks.facts):
        script = Script(analysis, blocks.results, options, reserved=blocks.holding.imposed if blocks.holding else ())
        chosen = choose_orders(script)
        state(script)
        script.write(script.say("application.working") if script.problem.has_literals and not blocks.points else ())
        Figures(script).statement(with_released=True)
        script.write(chosen)
        script.heading("statics")
        script.write(*statics.degree(script, analysis.equilibrium), *_redundants(script))
        is_loaded = bool(analysis.problem.loads or script.frame.settlements)
        _unit_states(script, blocks)
        _blocks(script, blocks, is_loaded)
        if is_loaded:
            _under_loads(script, blocks)
        if blocks.points:
            _condensed(script, blocks)
            _holding(script, blocks, is_loaded)
        return script.titled("matrix_headings.force_method")


def _redundants(script: Script) -> list[tuple]:
    for redundant in script.analysis.redundants:
        script.meanings[redundant.symbol] = script.meanings[script.label(redundant.quantity)]
    return [statics.choice(script)] if script.analysis.redundants else []


def _unit_states(script: Script, blocks: Blocks) -> None:
    analysis, say, letter = script.analysis, script.say, script.notation.unit_force
    heading(script, "unit_states")
    loads = [script.notation.fresh(f"F_{j + 1}", f"Q_{j + 1}") for j in blocks.points]
    points = (
        say("blocks.point", load=described(script, found.forces, load), label=script.name_of(result))
        for found, load, result in zip(blocks.found, loads, blocks.results, strict=True)
    )
    states = {f"{i + 1}": analysis.redundants[i].unit for i in blocks.redundants}
    states |= {f"F{j + 1}": found.unit for j, found in enumerate(blocks.found)} | {"0": analysis.released}
    forces = straining(script, list(states.values()))
    columns = [Column(letter(f, index), found, f) for f in forces for index, found in states.items()]
    indices = [say("blocks.index_redundant")] * bool(blocks.redundants) + [say("blocks.index_force")] * bool(loads)
    indices += [say("blocks.index_loads")] * any(analysis.work.stores(analysis.released))
    script.write(say("blocks.points", len(loads), F=F, points=say.listed(points)) if loads else ())
    if columns:
        table = "blocks.table" if analysis.redundants else "blocks.table_determinate"
        script.write(
            *conventions(script),
            say(table, indices=tuple(part for text in indices for part in (*say("blocks.next"), *text))[1:]),
        )
        force_table(script, columns)


def _blocks(script: Script, blocks: Blocks, is_loaded: bool) -> None:
    say, field, arrays = script.say, script.field, Arrays(script)
    heading(script, "blocks")
    work = mutual_work(script, [*(r.unit for r in script.analysis.redundants), *(found.unit for found in blocks.found)])
    script.write(
        say("blocks.entry", formula=work) if work else say("blocks.entry_springs"),
        say("unit.springs") if script.analysis.work.springs and work else (),
        say("blocks.sets" if blocks.redundants and blocks.points else "blocks.one_set"),
    )
    if blocks.redundants:
        arrays.add(D_II, dense(field, blocks.d_ii, blocks.redundants))
    if blocks.redundants and blocks.points:
        arrays.add(D_IF, dense(field, transposed(blocks.d_fi), blocks.redundants, blocks.points))
    if blocks.points:
        arrays.add(D_FF, dense(field, blocks.d_ff, blocks.points))
    arrays.display()
    if is_loaded and (blocks.redundants or blocks.points):
        script.write(say("blocks.imposed" if is_imposed(script) else "blocks.loads"))
        for name, values in ((D_I0, blocks.d_i0), (D_F0, blocks.d_f0)):
            if values:
                arrays.add(name, [[x] for x in values])
        arrays.display()


def _under_loads(script: Script, blocks: Blocks) -> None:
    say, redundants = script.say, script.analysis.redundants
    heading(script, "under_loads")
    script.definitions[X] = sp.ImmutableMatrix([redundants[i].symbol for i in blocks.redundants])
    if blocks.redundants:
        script.write(say("blocks.closed"))
        script.display([Equation((Factors(D_II, X), factors(-1, D_I0)))])
    settled = settle_limits(script)
    if left := [index for index in range(len(redundants)) if index not in settled]:
        script.write(say("system.solution", len(left)))
        script.display(solution(script, index) for index in left)
    if blocks.points:
        moved = terms(D_F0, Factors(D_IF.marked("T"), X)) if blocks.redundants else D_F0
        script.write(say("blocks.moved", len(blocks.points), law=sp.Eq(U0, moved, evaluate=False)))
        script.display(script.boxed(result) for result in blocks.results)
        Arrays(script).define(U0, [[x] for x in blocks.displacements])


def _condensed(script: Script, blocks: Blocks) -> None:
    say, arrays = script.say, Arrays(script)
    heading(script, "condensed")
    law, formula = sp.Eq(U, Factors(H, F), evaluate=False), D_FF
    if not blocks.redundants:
        script.write(say("blocks.determinate", law=law))
    else:
        slots = {
            "closed": sp.Eq(terms(Factors(D_II, X), Factors(D_IF, F)), 0, evaluate=False),
            "moved": sp.Eq(U, terms(Factors(D_IF.marked("T"), X), Factors(D_FF, F)), evaluate=False),
        }
        script.write(say("blocks.eliminate", F=F, X=X, law=law, **slots))
        is_regular = not Elimination(blocks.d_ii, blocks.d_ii).free
        formula = terms(D_FF, factors(-1, D_IF.marked("T"), D_II.marked("-1"), D_IF)) if is_regular else H
    grid = dense(script.field, blocks.flexibility, blocks.points)
    arrays.add(H, grid, *([] if formula is H else [formula]), boxed=True)
    arrays.display()


def _holding(script: Script, blocks: Blocks, is_loaded: bool) -> None:
    say, arrays, holding = script.say, Arrays(script), blocks.holding
    heading(script, "holding")
    if holding is None:
        script.write(say("blocks.tied", len(blocks.points), H=H))
        return
    S = bold("S")
    gap = terms(U, factors(-1, U0)) if is_loaded else U
    script.write(say("blocks.holding", u=U, law=sp.Eq(F, Factors(S, gap), evaluate=False)))
    arrays.add(S, dense(script.field, holding.stiffness, blocks.points), H.marked("-1"), boxed=True)
    arrays.display()
