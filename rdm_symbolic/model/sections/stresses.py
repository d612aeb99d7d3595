"""A stress as a formula in the internal forces: Navier's, Jourawski's and Coulomb's."""

from collections.abc import Collection
from functools import cached_property

import sympy as sp

from ...algebra.parse import S
from ...algebra.signs import imply
from ...algebra.spelling import spell
from ...errors import InputError, NoClosedFormError, located
from ..problem import CONVENTIONS, Problem
from ..quantities import Stress
from ..space import PLANE
from .properties import Properties
from .proportions import Known

_CORNERED = ("rectangle", "square", "box", "I", "profile")
"""A corner lies farthest from both axes at once."""


def properties_of(problem: Problem, member: str, known: Known) -> Properties:
    if (section := problem.members[member].section) is None:
        raise InputError(f'{member} has no section; give it one, as section = {{ shape = "square", a = "a" }}')
    return Properties(section, known)


class Law:
    """`formula` is in letters: those of `forces` stand for internal forces, and those of `letters` for the section."""

    def __init__(self, problem: Problem, stress: Stress, member: str, known: Known, acting: Collection[str]) -> None:
        """The forces that are not `acting` are left out, with the properties that only they would need."""
        self.problem, self.stress, self.member, self.acting = problem, stress, member, acting
        self.section = properties_of(problem, member, known) if stress.kind != "twist" else None
        self.forces: dict[sp.Symbol, str] = {}
        self.letters: dict[sp.Symbol, sp.Expr] = {}
        self.remarks: list[str] = []
        self.at_corners: sp.Expr | None = None
        """If the corners must all be tried: the stress at the corner (y, z)."""
        with located(f"section of {member}"):
            self.formula = self._at_point() if stress.y is not None else self._greatest()

    @property
    def found(self) -> Properties:
        assert self.section is not None
        return self.section

    @cached_property
    def expr(self) -> sp.Expr:
        return self.formula.xreplace(self.letters)

    def require_determinate(self, degree: int) -> None:
        if degree and "skew" in self.remarks:
            raise InputError(
                f"section of {self.member}: y and z are not its principal axes, which changes the redundants; "
                'give it as a "profile" along its principal axes, in space with up'
            )

    def _force(self, name: str) -> sp.Expr:
        """As the part beyond the cut applies it."""
        name = {"Mz": "M", "Vy": "V"}.get(name, name) if self.problem.space is PLANE else name
        if name not in self.acting or name == self.stress.without:
            return sp.S.Zero
        self.forces[symbol := sp.Symbol(f"[{name}]", real=True)] = name
        return CONVENTIONS[self.problem.convention][name] * symbol

    def _letter(self, name: str, value: sp.Expr | None = None) -> sp.Symbol:
        symbol = sp.Symbol(f"[{name}]", **{"real" if name in ("y", "z", "Iyz") else "positive": True})
        self.letters[symbol] = self.found[name] if value is None else value
        return symbol

    def _over(self, force: sp.Expr, name: str) -> sp.Expr:
        if force != 0 and name in ("Iz", "Iy", "Wz", "Wy") and self.found.value("Iyz"):
            raise NoClosedFormError(
                "y and z are not its principal axes, so only its normal stress is known; ask for that"
            )
        return force / self._letter(name) if force != 0 else force

    def _greatest(self) -> sp.Expr:
        kind = self.stress.kind
        if kind == "twist":
            if (stiffness := self.problem.members[self.member].stiffness.get("Mt")) is None:
                raise InputError("it is rigid in torsion; give it G and a section, or GJ")
            return abs(self._force("Mt")) / self._letter("GJ", stiffness)
        if kind in ("sigma", "tension", "compression"):
            return self._normal({"sigma": 0, "tension": 1, "compression": -1}[kind])
        twisting = self._over(abs(self._force("Mt")), "Wt")
        if kind == "tau":
            terms = [term for term in (*self._shearing(), twisting) if term != 0]
        else:
            terms = [term for term in (self._normal(0), twisting) if term != 0]
            self.remarks += ["no_shear"] * any(force[0] == "V" for force in self.acting)
        self.remarks += ["bound"] * (len(terms) > 1 and not self.found.section.is_round)
        if kind == "tau" or twisting == 0:
            return sp.Add(*terms)
        return _equivalent(kind, self._normal(0), twisting**2)

    def _normal(self, side: int) -> sp.Expr:
        """The greatest tension (1), the greatest compression (-1), or the greater of the two (0)."""
        found, Mz, My = self.found, self._force("Mz"), self._force("My")
        axial = self._over(self._force("N"), "A")

        def counted(stress: sp.Expr) -> sp.Expr:
            return side * stress if side else abs(stress)

        if (Mz != 0 and My != 0) or (Mz + My != 0 and found.value("Iyz")):
            if found.section.is_round:
                return counted(axial) + self._over(sp.sqrt(Mz**2 + My**2), "Wz")
            if found.section.shape in _CORNERED:
                return counted(axial) + self._over(abs(Mz), "Wz") + self._over(abs(My), "Wy")
            a, b = self._slopes(Mz, My)
            if not any(radius for _, radius in found.tips):
                y, z = (self._letter(name, sp.Symbol(name)) for name in "yz")
                self.at_corners = counted(axial + a * y + b * z)
            tips = ([found.formula(x) for x in (*corner, radius)] for corner, radius in found.tips)
            return _most(*(counted(axial + a * y + b * z) + r * sp.sqrt(a**2 + b**2) for z, y, r in tips))
        axis, moment = ("y", My) if My != 0 else ("z", -Mz)
        if moment == 0:
            return counted(axial)
        top, bottom = found.fibres(axis) if found.regions else (found.field.one, found.field.one)
        if top == bottom or (axial == 0 and not side):
            return counted(axial) + self._over(abs(moment), f"W{axis}")
        slope = self._over(moment, f"I{axis}")
        top, bottom = (self._letter(name + axis, found.formula(x)) for name, x in (("top_", top), ("bottom_", bottom)))
        return _most(counted(axial + slope * top), counted(axial - slope * bottom))

    def _slopes(self, Mz: sp.Expr, My: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """Of the normal stress, along y and along z."""
        if Mz + My == 0 or not self.found.value("Iyz"):
            return -self._over(Mz, "Iz"), self._over(My, "Iy")
        self.remarks += ["skew"] * ("skew" not in self.remarks)
        Iz, Iy, Iyz = map(self._letter, ("Iz", "Iy", "Iyz"))
        return -(Mz * Iy + My * Iyz) / (Iy * Iz - Iyz**2), (My * Iz + Mz * Iyz) / (Iy * Iz - Iyz**2)

    def _shearing(self) -> list[sp.Expr]:
        Vy, Vz = self._force("Vy"), self._force("Vz")
        if self.found.section.is_round and Vy != 0 and Vz != 0:
            return [self._jourawski(sp.sqrt(Vy**2 + Vz**2), "z")]
        return [self._jourawski(abs(Vy), "z"), self._jourawski(abs(Vz), "y")]

    def _jourawski(self, shear: sp.Expr, axis: str, level: sp.Expr | None = None) -> sp.Expr:
        """Across a cut parallel to that axis; with no level, where it is greatest."""
        if shear == 0:
            return shear
        found, slices = self.found, self.found.slices(axis)
        is_plain = found.section.shape in ("rectangle", "square", "circle")
        if level is not None:
            at = found.exact(level)
            is_edge = any(at == x for x in (found.fibres(axis)[0], -found.fibres(axis)[1]))
            if is_edge:
                return sp.S.Zero
            cut = slices.cut(at, like=found.field.zero) if is_plain else slices.narrowest(at)
        else:
            at = found.field.zero if is_plain or found.section.is_round else slices.worst_level()
            cut = slices.cut(at) if is_plain else slices.narrowest(at)
        if not cut.width:
            raise InputError("there is no matter at that level; correct it")
        moment, width = (self._letter(k + axis, found.formula(x)) for k, x in (("Q", cut.moment), ("b", cut.width)))
        return self._over(shear, f"I{axis}") * moment / width

    def _at_point(self) -> sp.Expr:
        kind, y, z = self.stress.kind, self._level("z", self.stress.y), self._level("y", self.stress.z)
        self.found.require_matter(z, y)
        up, across = (self._letter(name, x) if x != 0 else x for name, x in (("y", y), ("z", z)))
        sigma = twisting = sp.S.Zero
        if not kind.startswith("tau"):
            sigma = self._over(self._force("N"), "A")
            is_skew = self.found.value("Iyz")
            a, b = self._slopes(*(self._force(f) if x != 0 or is_skew else x for f, x in (("Mz", up), ("My", across))))
            sigma += a * up + b * across
        if kind == "sigma":
            return sigma
        if (torque := self._force("Mt")) != 0:
            if not self.found.section.is_round:
                raise NoClosedFormError("at a point, the stress of torsion is known in a circle or a tube only; omit y")
            twisting = self._over(torque, "J")
        xy = xz = sp.S.Zero
        if kind != "tau_xz":
            xy = self._jourawski(self._force("Vy"), "z", y) - twisting * across
        if kind != "tau_xy":
            xz = self._jourawski(self._force("Vz"), "y", z) + twisting * up
        if kind in ("tau_xy", "tau_xz") or (kind == "tau" and self.problem.space is PLANE):
            return xy + xz
        return sp.sqrt(xy**2 + xz**2) if kind == "tau" else _equivalent(kind, sigma, xy**2 + xz**2)

    def _level(self, axis: str, level: sp.Expr | str | None) -> sp.Expr:
        if level is None or level == 0:
            return sp.S.Zero
        found = self.found
        top, bottom = found.fibres(axis)
        if isinstance(level, str):
            return found.formula(top if level == "top" else -bottom)
        if not (level.has(S) or S in self.problem.members[self.member].section.symbols):  # type: ignore[union-attr]
            at = found.exact(level)
            if not (imply(-bottom, at) and imply(at, top)):
                low, high = (_told(found.formula(x)) for x in (-bottom, top))
                raise InputError(f"{_told(level)} lies outside it; from the centroid, it runs from {low} to {high}")
        return level


def _told(length: sp.Expr) -> str:
    return f"{float(length):g}" if length.is_number else spell(length)


def _most(*formulas: sp.Expr) -> sp.Expr:
    return sp.Max(*formulas, evaluate=False)


def _equivalent(kind: str, sigma: sp.Expr, tau_squared: sp.Expr) -> sp.Expr:
    return sp.sqrt(sigma**2 + (3 if kind == "von_mises" else 4) * tau_squared)
