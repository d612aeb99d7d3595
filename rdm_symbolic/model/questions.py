"""Reads a question such as `uy(B) - uy(D)` into quantities of a given structure."""

import re
from collections.abc import Mapping

import sympy as sp

from ..algebra.greek import same_name
from ..algebra.parse import FUNCTIONS, Calls, S, Symbols, parse, positive
from ..algebra.spelling import spell
from ..errors import InputError
from .loads import End, Position
from .members import Member, Path
from .problem import Problem
from .quantities import (
    FACTORS,
    OF_STRUTS,
    STAGES,
    Critical,
    Extreme,
    Formula,
    InternalForce,
    MemberMotion,
    NodeMotion,
    Plastic,
    Quantity,
    Reaction,
    SectionProperty,
    Sizing,
    StrainEnergy,
    Stress,
    Zeros,
    is_function,
)
from .sections.questions import WORDS, read_strength
from .space import NATURAL, PLANE, SPACE

_EXTREMES = {"max": (1, False), "min": (-1, False), "argmax": (1, True), "argmin": (-1, True)}
_IN_THE_PLANE = {
    **{"Rz": "Mz", "Mx": "Mz", "My": "Mz", "uz": "uy", "rx": "Rx or rz", "ry": "Ry or rz"},
    **{"Vy": "V", "Vz": "V", "Mt": "M"},
}
_IN_COURSES = {
    **{"T": "V", "Ty": "V", "Q": "V", "Mf": "M", "Mfz": "M", "X": "Rx", "H": "Rx", "Y": "Ry", "R": "Ry"},
    **{"u": "ux", "v": "uy", "w": "uy", "y": "uy", "f": "uy", **dict.fromkeys(("theta", "θ", "omega", "ω"), "rz")},
}
_OF_STRENGTH = ("sigma", "tau", "von_mises", "A", "Iz", "smallest", "largest")
_IN_SPACE = {"M": "My, Mz or Mt", "V": "Vy or Vz"}


def read_question(text: str, problem: Problem) -> Formula:
    formula = _Question(problem).read(text)
    if not formula.quantities:
        raise InputError(f'"{text}" asks for nothing; write a quantity such as Ry(A), uy(B) or M(AB, 0)')
    if None in formula.members:
        raise InputError(f'"{text}" names no member; write M(AB), or max(abs(M())) for the whole structure')
    return formula


def read_position(
    text: str, member: Member, symbol: Symbols, nodes: Mapping[str, object], call: Calls | None = None
) -> Position:
    """A position on a member: one of its nodes, or a value of `s`."""
    if text in member.ends:
        return End(member.ends.index(text))
    if text in nodes and not text.isdigit():
        raise InputError(f"{text} is not an end of {member.name}; write {' or '.join(member.ends)}, or a value of s")
    return parse(text, symbol, call)


def known(name: str, names: Mapping[str, object], kind: str) -> str:
    if name not in names:
        listed = ", ".join(list(names)[:12]) + (", ..." if len(names) > 12 else "")
        raise InputError(f'there is no {kind} "{name}"; the {kind}s are {listed}')
    return name


class _Question:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.space = problem, problem.space
        self.forces = (*self.space.forces, *(NATURAL.values() if self.space is SPACE else ()))
        self.quantities: dict[sp.Symbol, Quantity] = {}

    def symbol(self, name: str) -> sp.Symbol:
        if name in self.problem.redundants:
            meaning = spell_quantity(self.problem.redundants[name], self.problem)
            raise InputError(f"{name} is the name of a redundant; write what it stands for, {meaning}")
        return self.problem.symbols.get(same_name(name, self.problem.symbols)) or positive(name)

    def read(self, text: str) -> Formula:
        formula = Formula(text, parse(text, self.symbol, self.call), self.quantities)
        if len(formula.members) > 1:
            raise InputError(f'"{text}" mixes functions of s on different members; give each a position')
        if formula.is_list and formula.single is None:
            raise InputError(f'"{text}" computes with a list; name one zero by its rank, as zeros(M(AB), 1)')
        return formula

    def anew(self, text: str) -> Formula:
        return _Question(self.problem).read(text)

    def call(self, name: str, arguments: list[str]) -> sp.Expr | None:
        if name in ("max", "min") and len(arguments) > 1:
            return self.among(name, arguments)
        quantity = self.quantity(name, arguments)
        if quantity is None:
            return None
        placeholder = sp.Symbol(f"{name}({', '.join(arguments)})", real=True)
        self.quantities[placeholder] = quantity
        return placeholder

    def among(self, name: str, arguments: list[str]) -> sp.Expr:
        """The greatest or least of several formulas. A function of s stands for its own extreme."""
        parts = []
        for text in arguments:
            formula = self.anew(text)
            if formula.is_list:
                raise InputError(f"{text} is a list; name one zero by its rank, as zeros(M(AB), 1)")
            formula = self.anew(f"{name}({text})") if formula.members else formula
            self.quantities |= formula.quantities
            parts.append(formula.expr)
        return (sp.Max if name == "max" else sp.Min)(*parts, evaluate=False)

    def no_quantity(self, name: str, arguments: list[str]) -> None:
        """In a position, where `argmax(M(AB))` would otherwise pass for a product of three symbols."""
        is_quantity = name in (*self.space.reactions, *self.space.motions, *self.forces, *_EXTREMES, "zeros")
        if is_quantity and name not in self.problem.symbols:
            raise InputError(f"a position cannot hold a quantity; ask for {name}(...) first, and write its value here")

    def quantity(self, name: str, arguments: list[str]) -> Quantity | None:
        space = self.space
        words = (*space.reactions, *space.motions, *space.forces, "W", *_EXTREMES, "zeros", *FACTORS)
        vocabulary = ", ".join(dict.fromkeys((*words, *OF_STRUTS, *STAGES, *_OF_STRENGTH)))
        # In space My and Mz are reactions at a node, and bending moments on a member.
        at_node = len(arguments) == 1 and arguments[0] in self.problem.nodes
        if name in space.reactions and (at_node or name not in self.forces):
            return self.reaction(name, arguments)
        if name in space.motions:
            return self.motion(name, arguments)
        if name in self.forces:
            return InternalForce(None, name, None) if not arguments else self.internal_force(name, arguments)
        if name in _EXTREMES:
            return self.extreme(name, arguments)
        if name == "zeros" and name not in self.problem.symbols:
            return self.zeros(arguments)
        if name == "W" and not arguments:
            return StrainEnergy()
        if name in FACTORS:
            if arguments:
                raise InputError(f"{name} is the factor on all the loads, and takes nothing; write {name}()")
            return Critical(name)
        if name in OF_STRUTS:
            return Critical(name, known(", ".join(arguments), self.problem.members, "member"))
        if name in STAGES:
            return self.plastic(name, arguments)
        if name in WORDS:
            return read_strength(name, arguments, self.problem, self.symbol, self.place, self.anew)
        if space is SPACE and name in _IN_SPACE:
            raise InputError(f"a structure in space has no {name}; did you mean {_IN_SPACE[name]}?")
        if space is PLANE and name in _IN_THE_PLANE:
            raise InputError(f"a plane structure has no {name}; did you mean {_IN_THE_PLANE[name]}?")
        names_a_part = not arguments or arguments[0] in self.problem.nodes or arguments[0] in self.problem.members
        if name.lower() in FUNCTIONS or (name in self.problem.symbols and not names_a_part):
            return None
        if space is PLANE and name in _IN_COURSES:
            raise InputError(f"{name}(...) is not a quantity; write {_IN_COURSES[name]}(...)")
        raise InputError(f"{name}(...) is not a quantity; the quantities are {vocabulary}")

    def reaction(self, name: str, arguments: list[str]) -> Reaction:
        forces = f"the internal forces are {', '.join(self.space.forces)}"
        if len(arguments) != 1 or (arguments[0] in self.problem.members and arguments[0] not in self.problem.nodes):
            raise InputError(f"{name} is a reaction and takes one node, as {name}(A); {forces}")
        node = known(arguments[0], self.problem.nodes, "node")
        if node not in self.problem.supports:
            raise InputError(f"{node} has no support, so it has no reaction; {forces}")
        return Reaction(node, self.space.reactions.index(name))

    def motion(self, name: str, arguments: list[str]) -> Quantity:
        if not arguments:
            return MemberMotion(None, self.space.motions.index(name), None)
        on_member = arguments[0] in self.problem.members and arguments[0] not in self.problem.nodes
        if len(arguments) == 1 and not on_member:
            return NodeMotion(known(arguments[0], self.problem.nodes, "node"), self.space.motions.index(name))
        member, at = self.place(name, arguments)
        return MemberMotion(member, self.space.motions.index(name), at)

    def internal_force(self, name: str, arguments: list[str]) -> InternalForce:
        if arguments[0] in self.problem.nodes and arguments[0] not in self.problem.members:
            node = arguments[0]
            member = next(m.name for m in self.problem.members.values() if node in m.ends)
            raise InputError(f"{name} belongs to a member; write {name}({member}, {node})")
        member, at = self.place(name, arguments)
        return InternalForce(member, name, at)

    def place(self, name: str, arguments: list[str]) -> tuple[str, Position | None]:
        if len(arguments) > 2:
            raise InputError(f"{name} takes a member and one position, as {name}(AB, 0.5)")
        member = self.problem.members[known(arguments[0], self.problem.members, "member")]
        if len(arguments) == 1 or arguments[1] == "s":
            return member.name, None
        others = {node: None for node in self.problem.nodes if node not in self.problem.symbols}
        at = read_position(arguments[1], member, self.symbol, others, self.no_quantity)
        if not isinstance(at, End) and at.has(S):
            raise InputError(f"a position cannot depend on s; write {name}({member.name}) for the function")
        return member.name, at

    def plastic(self, name: str, arguments: list[str]) -> Plastic:
        inner = _Question(self.problem).read(arguments[0]).single if len(arguments) == 1 else None
        if isinstance(inner, InternalForce) and inner.member and self.problem.members[inner.member].is_bar:
            inner = InternalForce(inner.member, inner.force, End.FIRST if inner.at is None else inner.at)
        if isinstance(inner, MemberMotion) and is_function(inner):
            raise InputError(f"{name} takes a displacement at one place; give a node, or a position on a member")
        if not isinstance(inner, Reaction | NodeMotion | MemberMotion | InternalForce):
            raise InputError(f"{name} takes one force or displacement; write the rest outside, as max({name}(M(AB)))")
        return Plastic(name, inner)

    def extreme(self, name: str, arguments: list[str]) -> Extreme:
        inner = _Question(self.problem).read(arguments[0]) if len(arguments) == 1 else None
        if inner is None or not inner.members:
            raise InputError(f"{name} takes one function of s, as {name}(M(AB))")
        sense, position = _EXTREMES[name]
        if position and None in inner.members:
            raise InputError(f"{name} gives a position on one member; name it, as {name}(M(AB))")
        return Extreme(inner, sense, position)

    def zeros(self, arguments: list[str]) -> Zeros:
        inner = self.anew(arguments[0]) if len(arguments) in (1, 2) else None
        if inner is None or not inner.members or None in inner.members:
            raise InputError("zeros takes a function of s on one member, as zeros(M(AB))")
        if len(arguments) == 1:
            return Zeros(inner)
        if not re.fullmatch("[1-9][0-9]{0,3}", arguments[1]):
            raise InputError(f"the zeros count from 1 along the member; write zeros({arguments[0]}, 1) for the first")
        return Zeros(inner, int(arguments[1]))


def spell_quantity(quantity: Quantity, problem: Problem) -> str:
    """As a user would ask for it."""
    match quantity:
        case Reaction(node, axis):
            return f"{problem.space.reactions[axis]}({node})"
        case NodeMotion(node, axis):
            return f"{problem.space.motions[axis]}({node})"
        case MemberMotion(member, axis, at):
            return f"{problem.space.motions[axis]}({_spell_place(problem.members[member], at) if member else ''})"
        case InternalForce(name, force, at):
            return f"{force}({_spell_place(problem.members[name], at) if name else ''})"
        case Extreme(of, sense, position):
            return f"{'arg' * position}{'max' if sense > 0 else 'min'}({of.text})"
        case Zeros(of, rank):
            return f"zeros({of.text}, {rank})" if rank else f"zeros({of.text})"
        case Critical(kind, name):
            return f"{kind}({name or ''})"
        case Plastic(stage, inner):
            return f"{stage}({spell_quantity(inner, problem)})"
        case SectionProperty(name, key, at):
            return f"{key}({_spell_place(problem.members[name], at)})"
        case Stress(kind, name, at, y, z):
            point = [x if isinstance(x, str) else spell(x) for x in (y, z) if x is not None]
            place = [_spell_place(problem.members[name], at), *["s"] * bool(point and at is None)] if name else []
            return f"{kind}({', '.join((*place, *point))})"
        case Sizing(_, sense, _, text):
            return f"{'largest' if sense > 0 else 'smallest'}({text})"
    return "W()"


def _spell_place(member: Member, at: Position | None) -> str:
    if at is None:
        return member.name
    if at is End.SECOND and member.ends[0] == member.ends[1] and isinstance(member.shape, Path):
        at = member.shape.until
    return f"{member.name}, {member.ends[at.value] if isinstance(at, End) else spell(at)}"
