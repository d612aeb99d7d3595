"""The letters of a derivation. None is ever one that the problem already uses."""

import re
from collections.abc import Iterable, Mapping

import sympy as sp

from ..algebra.parse import NAME, S
from ..errors import InputError
from ..model.loads import End
from ..model.members import ENERGY_OF, Arc, ArcThrough, Parabola, Profile
from ..model.problem import Problem
from ..model.quantities import (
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
    Stress,
    Zeros,
)
from ..model.space import NATURAL, PLANE, SPACE
from ..statics.frame import Restraint
from .written import Applied, Extremum

_STANDARD = {
    **{"N": ("N", "N_x"), "V": ("V", "T", "V_y"), "M": ("M", "M_f", "M_z"), "W": ("W", "U", "W_e")},
    **{"ux": ("u", "U"), "uy": ("v", "w"), "rz": ("theta", "omega", "varphi"), "Q": ("Q", "Phi", "F")},
    **{"uz": ("w", "W"), "rx": ("theta_x", "omega_x"), "ry": ("theta_y", "omega_y"), "p": ("p", "r", "sigma")},
    **{f"{f}{axis}": (f"{f}_{axis}", f"{other}_{axis}") for f, other in ("VT", "MC") for axis in "yznbt"},
    **{"angle": ("varphi", "theta", "psi"), "abscissa": ("x", "xi"), "delta": ("delta", "f", "d")},
}
_COURSE = {**_STANDARD, "V": ("T", "V"), "rz": ("omega", "varphi"), "angle": ("theta", "varphi", "psi")}
_COURSE |= {f"V{axis}": (f"T_{axis}", f"V_{axis}") for axis in "yznb"} | {f"r{x}": (f"omega_{x}",) for x in "xy"}
_COURSE_NAMES = {"EI": "EJ", "EA": "ES", "GAs": "GS", "GA": "GS"}
_STIFFNESS = {
    **{"bending": ("EI", "EJ"), "torsion": ("GJ", "GI_0"), "axial": ("EA", "ES")},
    **{"shear": ("GAs", "GS"), "bed": ("k", "k")},
}
_REACTIONS = {
    PLANE: (("X_{}", "H_{}", "R_{}x"), ("Y_{}", "R_{}", "R_{}y"), ("M_{}", "C_{}", "R_{}z")),
    SPACE: (
        *((f"{axis.upper()}_{{}}", f"R_{{}}{axis}") for axis in "xyz"),
        *((f"M_{{}}{axis}", f"C_{{}}{axis}") for axis in "xyz"),
    ),
}
_CRITICAL = {
    **{"buckling": ("lambda_cr",), "first_hinge": ("lambda_e",), "collapse": ("lambda_L",)},
    **{"effective_length": ("L_f", "L_k"), "slenderness": ("Lambda_f",)},
}
_OF_SECTIONS = {
    **{"A": ("A", "S"), "yG": ("y_G",), "zG": ("z_G",), "Ip": ("I_0", "I_p"), "principal_angle": ("alpha", "varphi")},
    **{"J": ("J", "I_t"), "shape_factor": ("K", "k_f"), "y": ("y", "eta"), "z": ("z", "zeta"), "GJ": ("GJ",)},
    **{"top_z": ("v", "c"), "bottom_z": ("v'", "c'"), "top_y": ("w", "e"), "bottom_y": ("w'", "e'")},
    **{
        "sigma": ("sigma", "sigma_x"),
        "tension": ("sigma_t", "sigma_p"),
        "compression": ("sigma_c", "sigma_n"),
        "tau": ("tau", "tau_s"),
        "twist": ("chi",),
    },
    **{"tau_xy": ("tau_xy",), "tau_xz": ("tau_xz",), "von_mises": ("sigma_VM",), "tresca": ("sigma_T",)},
}
_STAGES = {"at_collapse": "L", "residual": "r"}
_LETTERS = {"standard": _STANDARD, "course": _COURSE}
_SAME_GLYPH = {"φ": "varphi", "phi": "varphi", "θ": "theta", "ω": "omega", "δ": "delta", "α": "alpha", "β": "beta"}


def _glyphs(name: str) -> str:
    """Two names that print alike have the same."""
    return _SAME_GLYPH.get(name, name).replace("_", "")


def _relabelled(expr: sp.Expr, labels: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Sympy would try to compare the labels in a `Max`."""
    if not expr.has(sp.Max, sp.Min):
        return expr.xreplace(labels)
    parts = [_relabelled(part, labels) for part in expr.args]
    if isinstance(expr, sp.Max | sp.Min):
        return Extremum(sp.core.symbol.Str(type(expr).__name__.lower()), sp.Tuple(*parts))
    return expr.func(*parts)


class Notation:
    def __init__(self, problem: Problem, symbols: Iterable[str], style: str, renames: Mapping[str, str]) -> None:
        self.problem, self._choices, self._is_course = problem, _LETTERS[style], style == "course"
        if problem.space is SPACE:
            self._choices = {**self._choices, "rz": tuple(stem[:-1] + "z" for stem in self._choices["rx"])}
        symbols = {*symbols, S.name}
        self.renames = dict(renames)
        for name in sorted(symbols) if style == "course" else ():
            stem = next((old for old in _COURSE_NAMES if re.fullmatch(rf"{old}(_.+|\d*)", name)), None)
            if stem and (new := name.replace(stem, _COURSE_NAMES[stem], 1)) not in symbols:
                self.renames.setdefault(name, new)
        shown = [_glyphs(self.renames.get(name, name)) for name in symbols]
        if len(set(shown)) < len({_glyphs(name) for name in symbols}):
            raise InputError("rename: two symbols would get the same name; choose another")
        self._taken = {*shown, *map(_glyphs, symbols)}
        self._known: dict[object, sp.Symbol] = {}

    def fresh(self, *names: str, positive: bool = False) -> sp.Symbol:
        """The first of these names that is free, or the first with a number."""
        numbered = (f"{names[0]}{'' if '_' in names[0] else '_'}{k}" for k in range(1, len(self._taken) + 2))
        name = next(n for n in (*names, *numbered) if self._taken.isdisjoint(map(_glyphs, (n, self.renames.get(n, n)))))
        self._taken |= {_glyphs(name), _glyphs(self.renames.get(name, name))}
        return sp.Symbol(name, positive=True) if positive else sp.Symbol(name, real=True)

    def once(self, key: object, *names: str) -> sp.Symbol:
        if key not in self._known:
            self._known[key] = self.fresh(*names)
        return self._known[key]

    def letter(self, role: str) -> sp.Symbol:
        return self.once(role, *self._choices[role])

    def subscripted(self, role: str, subscript: str) -> sp.Symbol:
        if role in (*SPACE.motions, "delta"):
            # Under a subscript these letters cannot be mistaken for a plain symbol of the problem.
            stems = [self.renames.get(stem, stem) for stem in self._choices[role]]
            return self.once((role, subscript), *(f"{stem}{',' if '_' in stem else '_'}{subscript}" for stem in stems))
        stem = self.renames.get(self.letter(role).name, self.letter(role).name)
        return self.once((role, subscript), f"{stem}{',' if '_' in stem else '_'}{subscript}")

    def unit_force(self, force: str, subscript: str = "") -> sp.Symbol:
        """The internal force under a unit load: m, n, v."""
        small = self.letter(force).name[0].lower()
        subscript = ",".join(filter(None, (force[1:], subscript)))
        names = (f"{small}_{subscript}", f"{small}'_{subscript}") if subscript else (small, f"{small}'", f"{small}_u")
        return self.once(("unit", force, subscript), *(name.replace("v", "t") for name in names))

    def stiffness(self, force: str) -> sp.Expr:
        """To state a theorem with: the members' common stiffness, or else the usual letters."""
        local = next((literal for literal, natural in NATURAL.items() if natural == force), force)
        local = "Mz" if force == "M" and self.problem.space is SPACE else local
        members = self.problem.members.values()
        given = {member.stiffness[local] for member in members if local in member.stiffness}
        if len(given) == 1 and all(factor.is_Symbol for only in given for factor in sp.Mul.make_args(only)):
            return given.pop()
        course = self._is_course or any(name[:2] in ("EJ", "ES") for name in self.problem.symbols)
        unlike = force in ("My", "Mz") and any(m.stiffness.get("My") != m.stiffness.get("Mz") for m in members)
        return sp.Symbol(_STIFFNESS[ENERGY_OF[force]][course] + f"_{force[1:]}" * unlike, positive=True)

    def variable(self, member: str) -> sp.Symbol:
        """What `s` is called on a member: an angle on an arc, an abscissa under an arch."""
        shape = self.problem.members[member].shape
        role = (
            "angle"
            if isinstance(shape, Arc | ArcThrough)
            else "abscissa"
            if isinstance(shape, Parabola | Profile)
            else ""
        )
        return self.letter(role) if role else S

    def reaction(self, reaction: Reaction | Restraint) -> sp.Symbol:
        node, axis, space = reaction.node, reaction.axis, self.problem.space
        support = self.problem.supports[node]
        if isinstance(reaction, Restraint) and support.endless:
            return self.once(reaction, f"{'RC'[axis - 1]}_{node}")
        if isinstance(reaction, Restraint) and space.is_turned(axis) and support.angle != 0:
            names = (f"{'TR'[axis % 3]}_{node}", f"R_{node}{'tn'[axis % 3]}")
            return self.once(reaction, *((f"M_{node}{'tn'[axis % 3]}",) if space.turns(axis) else names))
        # At a node named 1, X_1 would read as a redundant.
        patterns = _REACTIONS[space][axis][not space.turns(axis) and node[0].isdigit() :]
        return self.once(Reaction(node, axis), *(pattern.format(node) for pattern in patterns))

    def quantity(self, quantity: Quantity, end: Mapping[str, sp.Expr]) -> sp.Expr:
        """`end` gives the last position on each member."""
        if isinstance(quantity, Reaction):
            return self.reaction(quantity)
        if isinstance(quantity, NodeMotion):
            return self.subscripted(self.problem.space.motions[quantity.axis], quantity.node)
        if isinstance(quantity, Extreme):
            word = "max" if quantity.sense > 0 else "min"
            if quantity.position:
                variable = self.variable(str(next(iter(quantity.of.members))))
                return self.once((quantity.of.text, word), f"{variable.name}_{word}")
            return Extremum(sp.core.symbol.Str(word), self.formula(quantity.of, end))
        if isinstance(quantity, Zeros):
            variable = self.variable(str(next(iter(quantity.of.members))))
            marked = (f"{variable.name}{mark}_{quantity.rank or 'i'}" for mark in ("", "'", "''"))
            return self.once((quantity.of.text, quantity.rank), *marked)
        if isinstance(quantity, Critical):
            names = _CRITICAL[quantity.kind]
            several = quantity.member and len(self.problem.members) > 1
            return self.once(quantity, *(f"{name},{quantity.member}" if several else name for name in names))
        if isinstance(quantity, Plastic):
            inner = self.quantity(quantity.quantity, end)
            stem, mark = inner.args[0] if isinstance(inner, Applied) else inner, _STAGES[quantity.stage]
            name = self.once((stem, mark), f"{stem.name}{',' if '_' in stem.name else '_'}{mark}")
            return Applied(name, *inner.args[1:]) if isinstance(inner, Applied) else name
        if isinstance(quantity, Sizing):
            stem = self.renames.get(quantity.symbol.name, quantity.symbol.name)
            return self._own(quantity, f"{stem}{',' if '_' in stem else '_'}{'max' if quantity.sense > 0 else 'min'}")
        if isinstance(quantity, SectionProperty | Stress):
            return self._of_section(quantity, end)
        if not isinstance(quantity, InternalForce | MemberMotion):
            return self.letter("W")
        role = quantity.force if isinstance(quantity, InternalForce) else self.problem.space.motions[quantity.axis]
        if quantity.member is None:
            return self.letter(role)
        name, at = self.subscripted(role, quantity.member), quantity.at
        if isinstance(at, End):
            at = end[quantity.member] if at is End.SECOND else sp.S.Zero
        if role == "N" and self.is_two_force(quantity.member):
            return name
        return Applied(name, self.variable(quantity.member) if at is None else at)

    def _own(self, quantity: Quantity, *names: str) -> sp.Symbol:
        """The usual name, even if the user has given that very name to the result."""
        for label, formula in self.problem.find.items():
            if formula.single == quantity and _glyphs(label) == _glyphs(names[0]) and label not in self.problem.symbols:
                return sp.Symbol(label, real=True)
        return self.once(quantity, *names)

    def section_letter(self, key: str) -> sp.Symbol:
        names = _OF_SECTIONS.get(key, (f"{key[0]}_{key[1:]}",))
        for label, formula in self.problem.find.items():
            if (
                getattr(formula.single, "name", None) == key
                and label not in self.problem.symbols
                and _glyphs(label) == _glyphs(names[0])
            ):
                return sp.Symbol(label, real=True)
        return self.once(("section", key), *names[:: -1 if key == "A" and self._is_course else 1])

    def _of_section(self, quantity: SectionProperty | Stress, end: Mapping[str, sp.Expr]) -> sp.Expr:
        is_stress, member, at = isinstance(quantity, Stress), quantity.member, quantity.at
        name = self.section_letter(quantity.kind if isinstance(quantity, Stress) else quantity.name)
        if member is None:
            return name
        section = self.problem.members[member].section
        if is_stress or any(other.section != section for other in self.problem.members.values()):
            name = self.once((name, member), f"{name.name}{',' if '_' in name.name else '_'}{member}")
        if isinstance(quantity, SectionProperty) and not quantity.varies:
            return name
        if isinstance(at, End):
            at = end[member] if at is End.SECOND else sp.S.Zero
        point = [x for x in (getattr(quantity, "y", None), getattr(quantity, "z", None)) if x is not None]
        up = "z" if section and section.z_up else "y"
        fibres = {"top": self.section_letter(f"{up}max"), "bottom": self.section_letter(f"{up}min")} if point else {}
        return Applied(name, self.variable(member) if at is None else at, *(fibres.get(x, x) for x in point))

    def is_two_force(self, member: str) -> bool:
        """A bar with no load of its own, whose force is the same all along."""
        loaded = (load for load in self.problem.loads if getattr(load, "member", None) == member)
        return self.problem.members[member].is_bar and all(hasattr(load, "force") for load in loaded)

    def formula(self, formula: Formula, end: Mapping[str, sp.Expr]) -> sp.Expr:
        labels = {placeholder: self.quantity(quantity, end) for placeholder, quantity in formula.quantities.items()}
        member = next(iter(formula.members), None)
        return _relabelled(formula.expr, {**labels, S: self.variable(member) if member else S})

    def given(self, label: str) -> sp.Symbol | None:
        """The user's own name for a result, if it can stand as a symbol and means nothing else."""
        if len(label) > 1 and label[1:] in self.problem.nodes:
            label = f"{label[0]}_{label[1:]}"
        return self.fresh(label) if re.fullmatch(NAME, label) and _glyphs(label) not in self._taken else None
