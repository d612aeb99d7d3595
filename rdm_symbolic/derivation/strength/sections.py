"""The properties of a section, worked: part by part to the centroid, then each from its definition."""

from collections.abc import Collection, Iterator

import sympy as sp

from ...errors import RdmError
from ...model.sections.properties import Properties
from ...model.sections.shapes import PROPERTIES, SIZES
from ..amounts import rounded_amount
from ..application import in_units
from ..document import Equation, Inline
from ..language import Text
from ..script import Script
from ..written import Factors, Ratio, Terms, Total
from .figure import Drawn
from .statement import approximate, axes_of, property_noun

_NEEDS = {
    **{"Wz": ("Iz",), "Wy": ("Iy",), "iz": ("Iz", "A"), "iy": ("Iy", "A")},
    **dict.fromkeys(("I1", "I2", "principal_angle"), ("Iz", "Iy", "Iyz")),
    "Ip": ("Iz", "Iy"),
}
_GROUPS = {
    "principal": ("I1", "I2", "principal_angle"),
    "gyration": ("iz", "iy"),
    "elastic": ("Wz", "Wy"),
    "plastic": ("Zz", "Zy", "shape_factor"),
    "handbook": ("Asy", "Asz", "Ip", "J", "Wt", "Zt"),
}
_MOMENTS = ("A", "yG", "zG", "Iz", "Iy", "Iyz")
_MOST_ROWS = 8


class Worked:
    def __init__(self, script: Script, found: Properties, member: str, boxed: Collection[str] = ()) -> None:
        self.script, self.found, self.member, self.boxed = script, found, member, boxed
        self.letter, self.say = script.notation.section_letter, script.say

    def write(
        self, wanted: Collection[str], opening: Text, with_figure: bool = True, known: Collection[str] = ()
    ) -> set[str]:
        """Returns all that it has worked. What is `known` is not worked again."""
        script, found, names = self.script, self.found, set(wanted)
        needs = _NEEDS | {"shape_factor": self._moduli}
        for _ in range(2):
            names |= {need for name in names if name not in found.given for need in needs.get(name, ())}
        if found.section.shape == "polygon" and names & set(_MOMENTS[3:]):
            names |= {"A", "yG", "zG"}
        names = {name for name in names if name not in known and (name in wanted or self._can(name))}
        script.write(opening, axes_of(script) if found.regions and with_figure else ())
        if found.regions and with_figure:
            script.blocks.append(Drawn(script, found, self.member).figure(principal="I1" in names))
        if stated := [name for name in PROPERTIES if name in names and name in found.given]:
            script.write(self.say("sections.stated"))
            script.display(self.equation(name) for name in stated)
        names -= set(stated)
        if moments := [name for name in _MOMENTS if name in names]:
            self._moments(moments)
        for group, members in _GROUPS.items():
            if chosen := [name for name in members if name in names]:
                script.write(*self._words(group, chosen))
                script.display(self.equation(name, *self._definition(name)) for name in chosen)
        return names | set(stated)

    @property
    def _moduli(self) -> tuple[str, ...]:
        return tuple(kind + self.found.section.level_axis for kind in "ZW")

    def _can(self, name: str) -> bool:
        try:
            return self.found[name] is not None
        except RdmError:
            return False

    def shown(self, formula: sp.Expr, name: str) -> sp.Expr:
        """In a file with units, a number takes the unit of that property."""
        if self.script.problem.has_literals and formula.is_number and formula != 0:
            return rounded_amount(float(formula), PROPERTIES[name])
        return self.script.on(self.member, formula)

    def equation(self, name: str, *working: sp.Expr) -> Equation:
        problem, formula = self.script.problem, self.found[name]
        sides, number = [self.letter(name), *working, self.script.on(self.member, formula)], None
        if formula.free_symbols <= set(problem.values) and formula != 0:
            kind, has_unit = "angle" * (name == "principal_angle"), problem.has_units and name != "shape_factor"
            if has_unit or not formula.is_Integer:
                number = in_units(float(formula.xreplace(problem.values)), PROPERTIES[name] if has_unit else None, kind)
            if problem.has_literals and formula.is_number and number is not None:
                sides.pop()
        return Equation(tuple(sides), name in self.boxed, number=number)

    def _moments(self, names: list[str]) -> None:
        script, found = self.script, self.found
        if not 1 < len(found.regions) <= _MOST_ROWS or found.section.is_round:
            script.write(self.say("sections.integrals" if found.section.shape in SIZES else "sections.green"))
            script.display(self.equation(name, *self._integral(name)) for name in names)
            return
        axes = [a for a, second in (("y", "Iz"), ("z", "Iy")) if {f"{a}G", second, "Iyz"} & set(names)]
        offsets = [f"{a}G" for a in axes if any(getattr(part, f"{a}G") for part in found.moments)]
        seconds = [x for x in _MOMENTS[3:] if x in names and any(getattr(part, x) for part in found.moments)]
        columns = ["A", *offsets, *seconds]
        rows: list[list[Inline]] = [
            [str(k), *(self.shown(found.formula(getattr(part, x)), x) for x in columns)]
            for k, part in enumerate(found.moments, 1)
        ]
        is_tee = found.section.shape == "T" and not found.section.turned
        origin = self.say("sections.from_foot" if is_tee else "sections.from_origin") if offsets else ()
        origin = () if found.section.shape == "I" else origin
        has_holes = any(region.sign < 0 for region in found.regions)
        script.write(self.say("sections.parts", len(rows)), self.say("sections.holes") if has_holes else (), origin)
        script.table([sp.Symbol("i"), *map(self._of_part, columns)], rows, 1)
        script.write(self.say("sections.huygens" if offsets and set(names) & set(_MOMENTS[3:]) else "sections.sums"))
        shown = [name for name in _MOMENTS if name in (*names, "A", *offsets)]
        script.display(self.equation(name, *self._sum(name, columns)) for name in shown)

    def _of_part(self, name: str) -> sp.Symbol:
        stem = self.letter(name[0] if name in ("yG", "zG") else name).name
        return self.script.notation.once(("part", name), f"{stem}{',' if '_' in stem else '_'}i")

    def _sum(self, name: str, columns: list[str]) -> Iterator[sp.Expr]:
        part, area = self._of_part, self._of_part("A")
        if name == "A":
            yield Total(area)
        elif name in ("yG", "zG"):
            yield from [Ratio(Total(Factors(area, part(name))), self.letter("A"))] * (name in columns)
        else:
            offsets = {"Iz": ["yG", "yG"], "Iy": ["zG", "zG"], "Iyz": ["yG", "zG"]}[name]
            shift = Factors(area, *sp.Mul.make_args(sp.Mul(*(Terms(part(x), -self.letter(x)) for x in offsets))))
            terms = [part(name)] * (name in columns) + [shift] * (set(offsets) <= set(columns))
            yield from [Total(Terms(*terms) if len(terms) > 1 else terms[0])] if terms else []

    def _integral(self, name: str) -> Iterator[sp.Expr]:
        y, z = self.letter("y"), self.letter("z")
        if integrand := {"Iz": y**2, "Iy": z**2, "Iyz": y * z}.get(name):
            yield sp.Integral(integrand, self.letter("A"))

    def _definition(self, name: str) -> Iterator[sp.Expr]:
        letter, found, axis = self.letter, self.found, name[-1]
        if name in ("I1", "I2") and found.value("Iyz"):
            half = Ratio(Terms(letter("Iz"), -letter("Iy")), sp.Integer(2))
            radius = sp.Pow(Terms(half**2, letter("Iyz") ** 2), sp.S.Half, evaluate=False)
            yield Terms(Ratio(Terms(letter("Iz"), letter("Iy")), sp.Integer(2)), radius if name == "I1" else -radius)
        elif name in ("iz", "iy"):
            yield sp.Pow(Ratio(letter(f"I{axis}"), letter("A")), sp.S.Half, evaluate=False)
        elif name in ("Wz", "Wy"):
            reach = found.formula(found.value(f"I{axis}") / found.value(name))
            below, above = sp.fraction(reach) if reach.free_symbols else (reach, 1)
            yield Ratio(above * letter(f"I{axis}"), self.shown(below, "yG"))
        elif name == "shape_factor":
            yield Ratio(*map(letter, self._moduli))
        elif name == "Ip":
            yield Terms(letter("Iy"), letter("Iz"))

    def _words(self, group: str, names: list[str]) -> Iterator[Text]:
        say, found, letter = self.say, self.found, self.letter
        if group == "principal":
            slope = Ratio(2 * letter("Iyz"), Terms(letter("Iy"), -letter("Iz")))
            angle = letter("principal_angle")
            rule = sp.Eq(sp.tan(2 * angle), slope, evaluate=False)
            key = "principal" if found.value("Iyz") else "already_principal"
            yield say(f"sections.{key}", angle=angle, rule=rule, z=letter("z"), y=letter("y"))
        elif group == "plastic":
            for name in (name for name in names if name[0] == "Z" and (found.slices(name[1]).neutral_level)):
                level = self.shown(found.formula(found.slices(name[1]).neutral_level), "yG")
                at = sp.Eq(letter("y" if name == "Zz" else "z"), level, evaluate=False)
                yield say("sections.neutral", at=at, axis=letter(name[1]))
            yield say("sections.plastic" if names != ["shape_factor"] else "sections.shape_factor")
        elif group == "handbook":
            rough = {("Asy" if name.startswith("As") else name): found.basis(name) for name in names}
            yield from (approximate(self.script, name, basis) for name, basis in rough.items() if basis != "exact")
            nouns = dict.fromkeys(property_noun(self.script, name) for name in names)
            is_told = "exact" not in rough.values()
            yield say("sizing.hence") if is_told else say("sections.handbook", what=say.listed(nouns))
        else:
            yield say("sections.skew") if group == "elastic" and found.value("Iyz") else ()
            yield say(f"sections.{group}", len(names))
