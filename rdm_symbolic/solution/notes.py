"""What a reader of the results should know about how they were obtained."""

import re
from collections.abc import Iterator

from ..energy.analysis import Analysis
from ..energy.idle import idle_redundants
from ..energy.menabrea import RIGID
from ..model.quantities import Critical, Formula, InternalForce, Reaction, SectionProperty, Sizing
from ..model.questions import spell_quantity
from ..model.slips import WARNING
from ..model.space import PLANE
from ..statics.frame import Restraint
from ..statics.mechanisms import moving_nodes, what_moves
from ..statics.redundants import Redundant
from ..statics.wrench import scaled
from ..strength.sections import ADD_STIFFNESS, WITHOUT_STIFFNESS, approximations, section_of, used_properties
from .lift_off import LiftOff, lift_off
from .thickness import SLENDER, Thick, thick_members


def outside_the_theory(analysis: Analysis) -> tuple[Thick | None, LiftOff | None]:
    """Found once, for the notes and for the page."""
    return analysis.field.cached((analysis, "outside"), lambda: (thick_members(analysis), lift_off(analysis)))


def _warnings(thick: Thick | None, lifted: LiftOff | None) -> Iterator[str]:
    if thick:
        yield (
            f"{WARNING}the curve of {', '.join(thick.members)} is thick: R/h = {thick.ratio:.3g}, and the theory of "
            f"slender beams needs {SLENDER}. The stress on the inner side is greater than it gives; "
            "use Winkler's theory of thick curved beams."
        )
    if lifted:
        when = "" if lifted.is_certain else "for some values of the symbols, "
        beyond = f", beyond {', '.join(lifted.beyond)}" if lifted.beyond else ""
        yield (
            f"{WARNING}{when}the bed pulls on {', '.join(lifted.members)}{beyond}. A beam that only rests on the "
            "ground lifts off there, and these results then do not hold; add its weight, or anchor it."
        )


def notes(analysis: Analysis) -> Iterator[str]:
    equilibrium = analysis.equilibrium
    if not analysis.problem.supports and equilibrium.free_rows and not analysis.has_bed:
        yield "The structure has no support. Its loads balance, and only relative displacements are defined."
    elif equilibrium.free_rows:
        rows = equilibrium.free_rows[:3]
        moving = {row: set(moving_nodes(equilibrium, row)) for row in rows}
        widest = [row for row in rows if not any(set() < moving[row] < nodes for nodes in moving.values())]
        ways = list(dict.fromkeys(what_moves(equilibrium, row) for row in widest))
        plain = list(dict.fromkeys(re.sub(r" along [xyz] ", " ", way) for way in ways))
        motions = "; ".join(plain if len(plain) < len(ways) or len(widest) < len(rows) else ways)
        yield f"There is a free motion on which the loads do no work: {motions}."
    for name in (name for name, symbol in analysis.problem.symbols.items() if symbol.is_integer):
        yield f"{name} is taken to be a whole number of turns."
    if numbered := [node for node in analysis.problem.nodes if node.isdigit() and node != "0"]:
        name = numbered[0]
        yield f"As a position on one of its members, {name} is the node; for that value of s, write {name}.0."
    for member in analysis.problem.members.values():
        if used := used_properties(analysis, member.name):
            yield from approximations(section_of(analysis, member.name), used)
    idle = idle_redundants(analysis) if analysis.menabrea.limits else set()
    for limit in analysis.menabrea.limits:
        if not (directions := [direction for direction in limit.directions if not idle.issuperset(direction)]):
            continue
        indices = sorted({index for direction in directions for index in direction})
        names = ", ".join(meaning(analysis, analysis.redundants[index]) for index in indices[:8])
        subject = names if all(len(direction) == 1 for direction in directions) else f"a combination of {names}"
        yield (
            f"The counted energy leaves {subject}{', ...' * (len(indices) > 8)} free; the result is the limit as one "
            f"common {RIGID[limit.force]} grows without bound."
        )
    yield from _warnings(*outside_the_theory(analysis))


def cautions(analysis: Analysis, formula: Formula) -> Iterator[str]:
    """Where a result is right for the model, and the model may not be the one that was meant."""
    asked, problem = list(formula.quantities.values()), analysis.problem
    is_elastic = not all(isinstance(x, Critical | Sizing | SectionProperty) for x in asked)
    if analysis.menabrea.hangs_on_rigidity and is_elastic:
        yield f"{WARNING}{WITHOUT_STIFFNESS}, and these are not those of slender members; {ADD_STIFFNESS}."
    sections = (member.section for member in problem.members.values())
    has_two_axes = any(x and x.may_have_a_strong_axis for x in sections)
    if Critical("buckling") in asked and problem.space is PLANE and has_two_axes:
        yield "The structure is taken to be held in its plane. To let it buckle out of it, give it three coordinates."


def meaning(analysis: Analysis, redundant: Redundant) -> str:
    """The quantity that a redundant stands for, as a user would ask for it."""
    quantity: Restraint | Reaction | InternalForce = redundant.quantity
    if not isinstance(quantity, Restraint):
        return spell_quantity(quantity, analysis.problem)
    if analysis.frame.is_global(quantity):
        return spell_quantity(Reaction(quantity.node, quantity.axis), analysis.problem)
    direction, reactions = analysis.frame.directions[quantity], analysis.frame.space.reactions
    if analysis.problem.supports[quantity.node].endless:
        across = analysis.frame.directions[Restraint(quantity.node, 1)]
        one = analysis.field.one
        direction = (*across[:2], one * 0) if quantity.axis == 1 else (*scaled(across[:2], -across[2]), one)
    shares = zip(direction, reactions, strict=True)
    return " + ".join(f"({analysis.closed(x)})*{reaction}({quantity.node})" for x, reaction in shares if x)
