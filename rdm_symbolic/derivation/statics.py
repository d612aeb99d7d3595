"""The step of statics: equations of equilibrium, the degree, the redundants, and the reactions."""

from collections import Counter

import sympy as sp

from ..model.loads import End
from ..model.quantities import InternalForce, Reaction
from ..model.space import PLANE, is_moment
from ..statics.equilibrium import Equilibrium
from ..statics.frame import Restraint
from ..statics.free_bodies import Balance, at_releases, of_joint, of_whole
from ..statics.mechanisms import moving_nodes
from ..statics.states import State
from .document import Equation, Name
from .language import Text
from .script import Script
from .written import terms

_FEW_JOINTS, _LISTED_JOINTS, _FEW_ZEROS = 2, 7, 3


def is_truss(script: Script) -> bool:
    return all(map(script.notation.is_two_force, script.problem.members))


def equilibrium(script: Script) -> None:
    script.heading("statics")
    free_joints = [node for node in script.problem.nodes if node not in script.problem.supports]
    held_by_bars = all(
        len(support.axes) >= script.frame.space.dimension for support in script.problem.supports.values()
    )
    if is_truss(script) and held_by_bars and 0 < len(free_joints) <= _FEW_JOINTS:
        _joints(script, free_joints)
        return
    if script.problem.supports:
        _whole(script)
    else:
        script.write(script.say("statics.self_balanced"))
    if is_truss(script) and (script.options.detail == "full" or len(script.problem.nodes) <= _LISTED_JOINTS):
        _joints(script, list(script.problem.nodes))


def _equation(script: Script, balance: Balance) -> Equation:
    tension = script.frame.signs["N"]
    unknowns = [
        script.show(x) * script.label(u)
        if isinstance(u, Restraint)
        else script.show(x * tension) * script.label(InternalForce(u, "N", End.FIRST))
        for u, x in balance.unknowns.items()
    ]
    loads = script.show(script.field.total(balance.loads))
    return Equation((terms(*unknowns, *(script.analysis.order.terms(loads) if loads.is_Add else [loads])), sp.S.Zero))


def acting(script: Script) -> list[Restraint]:
    """The reactions that are written. In space, those that are zero whatever the redundants are left out."""
    return [r for r in script.frame.directions if script.frame.space is PLANE or script.analysis.general[r]]


def _without_zeros(script: Script, balance: Balance) -> Balance:
    written = acting(script)
    return Balance({u: x for u, x in balance.unknowns.items() if u in written}, balance.loads)


def _whole(script: Script) -> None:
    say, frame, loading = script.say, script.frame, script.analysis.loading
    about = max(script.problem.supports, key=lambda node: len(frame.restraints(node)))
    balances = [_without_zeros(script, balance) for balance in of_whole(frame, loading, about)]
    useful = [balance for balance in balances if balance.unknowns]
    moments = (
        say("statics.moments", node=Name(about)) if any(b.unknowns for b in balances[frame.space.dimension :]) else ()
    )
    equations = say("statics.equations", len(useful))
    left_out = say("space.zero_reactions") if len(acting(script)) < len(frame.directions) else ()
    script.write(
        left_out, say("statics.whole", len(acting(script)), equations=equations, moments=moments) if useful else ()
    )
    if useful:
        script.display(_equation(script, balance) for balance in useful)
    cuts = () if is_truss(script) else at_releases(frame, loading)
    found = [(node, force, _without_zeros(script, balance)) for node, force, balance in cuts]
    if releases := [release for release in found if release[-1].unknowns]:
        nodes = script.names_of(dict.fromkeys(node for node, _, _ in releases))
        kind = "hinges" if all(is_moment(force) for _, force, _ in releases) else "releases"
        script.write(say(f"statics.{kind}", len(releases), at=nodes))
        script.display(_equation(script, balance) for _, _, balance in releases)


def _joints(script: Script, nodes: list[str]) -> None:
    balances = [b for node in nodes for b in of_joint(script.frame, script.analysis.loading, node) if b.unknowns]
    sign = script.say("conventions.tension" if script.frame.signs["N"] > 0 else "conventions.compression")
    script.write(script.say("statics.joints", len(nodes), at=script.names_of(nodes), sign=sign))
    script.display(_equation(script, balance) for balance in balances)


def degree(script: Script, equilibrium: Equilibrium) -> list[Text]:
    say, total, outer = script.say, equilibrium.degree, equilibrium.outer_degree
    texts = []
    if is_truss(script) and len(script.problem.members) > 1 and not equilibrium.free_rows:
        counts = {"bars": len(script.problem.members), "reactions": len(script.frame.directions)}
        space = script.frame.space
        if not any(space.turns(restraint.axis) for restraint in script.frame.directions):
            texts.append(
                say(
                    "statics.count" if space is PLANE else "space.count",
                    joints=len(script.problem.nodes),
                    equations=space.dimension * len(script.problem.nodes),
                    **counts,
                )
            )
    kind = "determinate" if not total else "outer" if outer == total else "inner" if not outer else "both"
    texts.append(say(f"statics.{kind}", degree=total, outer=outer, inner=total - outer))
    if script.frame.space is not PLANE and (idle := total - len(script.analysis.redundants)):
        left = len(script.analysis.redundants)
        texts.append(say("space.idle", left, idle=idle) if left else say("space.all_idle", idle))
    if equilibrium.free_rows and script.problem.supports:
        moving = dict.fromkeys(node for row in equilibrium.free_rows for node in moving_nodes(equilibrium, row))
        texts.append(say("statics.free_motion", len(moving), nodes=script.names_of(moving)) if moving else ())
    return texts


def redundants(script: Script, *opening: Text) -> None:
    """Names the redundants, and gives the reactions of the released structure."""
    analysis, say = script.analysis, script.say
    for redundant in analysis.redundants:
        script.meanings[redundant.symbol] = script.meanings[script.label(redundant.quantity)]
    chosen = choice(script) if analysis.redundants else ()
    if not acting(script):
        script.write(*opening, chosen)
        return
    script.write(*opening, chosen, say("statics.reactions", len(acting(script))))
    script.display(reactions(script, analysis.general, final=not analysis.redundants), role="reactions")


def choice(script: Script) -> Text:
    say = script.say
    groups: dict[str, list[sp.Basic]] = {}
    for redundant in script.analysis.redundants:
        quantity = redundant.quantity
        kind = "reaction"
        if isinstance(quantity, InternalForce):
            kind = (
                "bar"
                if script.notation.is_two_force(str(quantity.member))
                else "Mt"
                if quantity.force == "Mt"
                else quantity.force[0]
            )
        groups.setdefault(kind, []).append(sp.Eq(redundant.symbol, script.label(quantity), evaluate=False))
    chosen = say.listed(
        say(f"redundants.{kind}", len(names), names=say.listed(names)) for kind, names in groups.items()
    )
    return say("statics.choice", len(script.analysis.redundants), chosen=chosen, why=_what_is_left(script, set(groups)))


def _what_is_left(script: Script, kinds: set[str]) -> Text:
    problem, quantities = script.problem, [r.quantity for r in script.analysis.redundants]
    if kinds == {"reaction"}:
        freed = Counter(q.node for q in quantities if not isinstance(q, InternalForce))
        kept = [node for node, support in problem.supports.items() if freed[node] < len(support.axes)]
        if len(kept) == 1 and len(problem.supports[kept[0]].imposed) == len(problem.space.axes) and not freed[kept[0]]:
            return script.say("statics.leaves_cantilever", node=Name(kept[0]))
    moments = [q for q in quantities if isinstance(q, InternalForce) and q.force == "M" and isinstance(q.at, End)]
    if len(moments) == len(quantities):
        nodes = dict.fromkeys(problem.members[str(q.member)].ends[q.at.value] for q in moments)  # type: ignore[union-attr]
        return script.say("statics.leaves_hinges", len(nodes), at=script.names_of(nodes))
    return ()


def reactions(script: Script, state: State, final: bool) -> list[Equation]:
    equations = []
    for restraint in acting(script):
        label, value = script.label(restraint), state[restraint]
        plain = Reaction(restraint.node, restraint.axis)
        if final:
            form = script.force(script.analysis.general[restraint]) if script.is_unwieldy(value) else script.show(value)
            equations.append(script.stated(label, form, plain if label == script.label(plain) else None))
        else:
            equations.append(Equation((label, script.force(value))))
    if final and script.frame.space is not PLANE:
        asked = [r for r in script.results if isinstance(r.formula.single, Reaction) and r not in script.answered]
        if zeros := [result for result in asked if not result.answer.value]:
            script.answered.update(zeros)
            if len(zeros) <= _FEW_ZEROS:
                equations.append(Equation((*map(script.name_of, zeros), sp.S.Zero)))
    return equations
