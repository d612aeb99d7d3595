"""A beam solved by transfer matrices, written out."""

from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import sympy as sp

from ..energy.analysis import Analysis
from ..methods.chain import Unknown
from ..methods.transfer import Transfer, solved_again
from ..model.quantities import Reaction
from ..solution.answers import Motion
from ..solution.results import Result
from ..statics.frame import Restraint
from .chain import ChainWriter
from .conclusions import remaining
from .displacements import label_of, stretch
from .document import Document, Heading, Name
from .figures import Figures
from .forces import Column, force_table
from .language import Text
from .menabrea import chain
from .motions import motions_of
from .orders import choose_orders
from .script import Options, Script
from .statement import state
from .written import Factors, Slope, factors, terms

_LONGEST = 16
"""Terms of an internal force that is still worth a table."""


def named(script: Script, unknown: Unknown) -> sp.Symbol:
    notation, role = script.notation, ("uy", "rz")[unknown.component]
    if unknown.role == "reaction":
        return script.label(Restraint(unknown.node, unknown.component + 1))
    if unknown.role == "motion":
        return notation.subscripted(role, unknown.node)
    stem = ("eta", "psi")[unknown.component]
    return notation.once(unknown, f"{stem}_{unknown.node}", f"{stem}'_{unknown.node}")


def by_transfer(script: Script, figures: Figures, in_full: bool = False) -> None:
    method = Transfer(script.analysis, partial(named, script))
    writer = ChainWriter(script, method.chain, [script.notation.letter(role) for role in ("uy", "rz", "M", "V")])
    _matrices(script, writer)
    writer.product(in_full or script.options.detail == "full")
    script.blocks.append(Heading(script.say.word("transfer.passage_heading")))
    writer.walk()
    source = _solution(script, method, writer)
    figures.diagrams()
    _displacements(script, method, figures, source)
    remaining(script)


def derive_matrices(analysis: Analysis, options: Options) -> Document:
    with analysis.field.scope():
        script = Script(solved_again(analysis), [], options)
        chosen, figures = choose_orders(script), Figures(script)
        state(script)
        figures.statement(with_released=False)
        script.write(chosen)
        by_transfer(script, figures, in_full=True)
        return script.titled("transfer.subject")


def _matrices(script: Script, writer: ChainWriter) -> None:
    say, notation, signs, inner = script.say, script.notation, script.frame.signs, writer.chain.inner
    v, theta, M, V = writer.letters
    x, q = notation.fresh("x", "xi"), notation.fresh("p", "q", "f")
    members = script.problem.members.values()
    bending = [signs["M"] * M / notation.stiffness("M")] * any("M" in m.stiffness for m in members)
    shear = [signs["V"] * V / notation.stiffness("V")] * any("V" in m.stiffness for m in members)
    kappa = [notation.fresh("kappa_0")] if script.analysis.loading.strains else []
    has_couples = any(getattr(load, "component", "") == "mz" for load in script.problem.loads)
    couples = [notation.fresh("m", "mu")] if has_couples else []
    rates = {
        V: -signs["V"] * q,
        M: terms(-signs["M"] * signs["V"] * V, *(-signs["M"] * m for m in couples)),
        theta: terms(*bending, *kappa),
        v: terms(theta, *shear),
    }
    laws = say.listed(sp.Eq(Slope(letter, x), rate, evaluate=False) for letter, rate in rates.items())
    others = [*(say("transfer.curvature", k=k) for k in kappa), *(say("transfer.couples", m=m) for m in couples)]
    script.blocks.append(Heading(script.say.word("transfer.heading")))
    script.write(
        say("transfer.state", z=writer.z, v=v, theta=theta, M=M, V=V),
        say(f"transfer.{script.problem.convention}", M=M, V=V),
        say("transfer.laws", x=x, loads=say.listed([say("transfer.load", q=q), *others]), laws=laws),
    )
    spans = [link for link in inner if link.is_span]
    relation = Factors(writer.matrix_name(*spans[0].nodes), writer.state_name(0))
    script.write(say("transfer.spans", len(spans), relation=sp.Eq(writer.state_name(1), relation, evaluate=False)))
    writer.matrices(spans)
    if nodes := [link for link in inner if not link.is_span]:
        causes: dict[str, dict[str, None]] = {}
        for link in nodes:
            for cause in link.causes:
                causes.setdefault(cause, {})[link.name] = None
        jumps = [
            say(
                f"transfer.{cause}",
                len(at),
                at=script.names_of(at),
                **{"v": v, "theta": theta, "M": M, "V": V},
                x=say.listed(x for link in nodes for x, u in link.unknowns.items() if _cause(u) == cause),
            )
            for cause, at in causes.items()
        ]
        script.write(say("transfer.nodes", z=writer.z, after=writer.after), *jumps)
        writer.matrices(nodes)


def _cause(unknown: Unknown) -> str:
    return {"reaction": ("support", "clamp"), "jump": ("sliding", "hinge")}[unknown.role][unknown.component]


def _solution(script: Script, method: Transfer, writer: ChainWriter) -> Text:
    """Returns the words that cite the solved states."""
    say, solved = script.say, method.solved
    reactions = [
        script.stated(script.label(r), script.show(solved[r]), Reaction(r.node, r.axis))
        for r in script.frame.directions
        if r.axis
    ]
    springs = say("transfer.springs") if any(r.axis for r in script.frame.springs) else ()
    script.write(say("bresse.gauge") if method.chain.free else (), springs, say("transfer.solution", 2))
    values = script.display([*writer.unknowns(("motion", "jump")), *reactions])
    along = [
        script.stated(script.label(r), sp.S.Zero, Reaction(r.node, 0))
        for r in script.frame.directions
        if not r.axis and any(result.formula.single == Reaction(r.node, 0) for result in script.results)
    ]
    if along:
        script.write(say("transfer.no_axial"))
        script.display(along)
    if writer.is_short or script.options.detail == "full":
        script.write(say("transfer.states"))
        source = say("transfer.tabled", table=writer.table())
    else:
        source = say("transfer.not_tabled", values=values)
    sizes = [x.size for member in script.weights for _, x in solved.force(member, "M").steps]
    if sizes and (max(sizes) <= _LONGEST or script.options.detail == "full"):
        leftward = [link.name for link in method.chain.inner if link.is_span and link.nodes != _ends(script, link.name)]
        letters = {force: script.notation.letter(force) for force in "VM"}
        script.write(
            say("transfer.leftward", len(leftward), members=script.names_of(leftward), **letters) if leftward else (),
            say("transfer.forces", s=script.field.s.expr),
        )
        force_table(script, [Column(letter, solved, f, real=True) for f, letter in letters.items()], role="forces")
    return source


def _ends(script: Script, member: str) -> tuple[str, ...]:
    return script.problem.members[member].ends


def _displacements(script: Script, method: Transfer, figures: Figures, source: Text) -> None:
    if not (motions := list(motions_of(script))):
        return
    script.heading("displacements", len(motions))
    for motion, result in motions:
        at = motion.section
        with script.field.between(at.low, at.high, script.exact(at.symbol)) if at else nullcontext():
            _displacement(script, method, motion, result, source)
    figures.deflected()


def _displacement(script: Script, method: Transfer, motion: Motion, result: Result | None, source: Text) -> None:
    forces, say, sides = [force for force in motion.found.forces if force.axis], script.say, []
    inside = [f for f in forces if f.at and f.at != script.frame.elements[f.part].curve.extent]
    if inside:
        products = []
        for force in forces:
            matrix, state = method.reaching(force.part, force.at)
            pairs = zip(matrix[force.axis - 1], state, strict=True)
            products += [factors(script.show(a * force.amount), script.show(x)) for a, x in pairs if a and x]
        sides = [terms(*products)]
    phrase = "inside" if inside else "read" if forces else "no_axial"
    member = Name(inside[0].part if inside else "")
    script.write(*stretch(script, motion), say(f"transfer.{phrase}", states=source, member=member))
    form = script.show(script.field.total(map(method.displacement, forces)))
    label, at = label_of(script, motion, result), motion.section
    if result is None:
        where = script.range(at.member, at.low, at.high, at.symbol) if at else None
        script.display([replace(chain(label, *sides, form), where=where)])
    elif sides:
        script.display([chain(label, *sides)], script.boxed(result, form))
    else:
        script.display([script.boxed(result, form)])
