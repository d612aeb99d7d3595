"""The properties of a section: Green's theorem on each part, and Huygens' theorem to bring them to the centroid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from ...algebra.elementary import odd_inverse
from ...algebra.exact import Exact
from ...algebra.parse import S
from ...algebra.radicals import sqrt
from ...algebra.sampling import moderate_points
from ...algebra.signs import compare, known_sign
from ...errors import InputError, NoClosedFormError
from .handbook import from_handbook
from .proportions import WHY, Corner, Known, Proportions, Region
from .shapes import SIZES, TURNED, Section
from .slices import Slices

_HANDBOOK = ("Asy", "Asz", "J", "Wt", "Zt")


@dataclass(frozen=True, eq=False)
class Moments:
    """Of one region, about its own centroid. Those of a hole are negative."""

    A: Exact
    zG: Exact
    yG: Exact
    Iz: Exact
    Iy: Exact
    Iyz: Exact


def moments_of(region: Region) -> Moments:
    field, sign = region.points[0][0].field, region.sign
    if radius := region.radius:
        second = field.pi * radius**4 * sign / 4
        return Moments(field.pi * radius**2 * sign, *region.points[0], second, second, field.zero)
    edges = [((z * v - u * y) * sign, z, y, u, v) for (z, y), (u, v) in region.edges]
    area = field.total(c for c, *_ in edges) / 2
    zG = field.total(c * (z + u) for c, z, _, u, _ in edges) / (6 * area)
    yG = field.total(c * (y + v) for c, _, y, _, v in edges) / (6 * area)
    yy = field.total(c * (y * y + y * v + v * v) for c, _, y, _, v in edges) / 12
    zz = field.total(c * (z * z + z * u + u * u) for c, z, _, u, _ in edges) / 12
    yz = field.total(c * (z * v + 2 * z * y + 2 * u * v + u * y) for c, z, y, u, v in edges) / 24
    return Moments(area, zG, yG, yy - area * yG**2, zz - area * zG**2, yz - area * yG * zG)


class Properties(Proportions):
    def __init__(self, section: Section, known: Known) -> None:
        super().__init__(section, known)
        self.known = known
        self.given = {TURNED.get(key, key) if section.turned else key: x for key, x in section.given.items()}
        self._found: dict[str, Exact] = {}
        self._slices: dict[str, Slices] = {}

    def __getitem__(self, name: str) -> sp.Expr:
        if name in ("iz", "iy"):
            square = self.formula(self.value(f"I{name[1]}") / self.value("A"))
            is_ratio = len([x for x in sp.Mul.make_args(square) if x.has(sp.Add)]) > 1
            return sp.Pow(square, sp.S.Half, evaluate=False) if is_ratio else sp.sqrt(square)
        return self.given[name] if name in self.given else self.formula(self.value(name))

    def value(self, name: str) -> Exact:
        if name not in self._found:
            self._found[name] = self.exact(self.given[name]) if name in self.given else self._computed(name)
        return self._found[name]

    def basis(self, name: str) -> str:
        """How far its formula holds: "exact", or a word of the handbook."""
        is_listed = name in _HANDBOOK and name not in self.given
        return entry[1] if is_listed and (entry := from_handbook(self, name, self.value("A"))) else "exact"

    def _computed(self, name: str) -> Exact:
        value, axis = self.value, name[-1]
        match name:
            case "Ip":
                return value("Iz") + value("Iy")
            case "shape_factor":
                return value(f"Z{self.section.level_axis}") / value(f"W{self.section.level_axis}")
            case "I1" | "I2" | "principal_angle":
                return self._principal(name)
            case "Wz" | "Wy":
                top, bottom = self.fibres(axis)
                return value(f"I{axis}") / (top if compare(top, bottom, WHY) >= 0 else bottom)
            case "Iyz" | "yG" | "zG" if not self.regions:
                return self.field.zero
        if not self.regions:
            raise self._lacks(name)
        if name in ("Zz", "Zy"):
            return self.slices(axis).plastic_modulus()
        if name not in _HANDBOOK:
            return getattr(self.whole, name)
        if entry := from_handbook(self, name, value("A")):
            return entry[0]
        raise NoClosedFormError(f"no formula gives {name} for this shape; add {name} to the section")

    def _lacks(self, name: str) -> InputError:
        return InputError(f"the profile has no {TURNED.get(name, name) if self.section.turned else name}; add it")

    @cached_property
    def moments(self) -> list[Moments]:
        return [moments_of(region) for region in self.regions]

    @cached_property
    def whole(self) -> Moments:
        total, parts = self.field.total, self.moments
        area = total(part.A for part in parts)
        zG, yG = total(x.A * x.zG for x in parts) / area, total(x.A * x.yG for x in parts) / area
        Iz = total(x.Iz + x.A * x.yG**2 for x in parts) - area * yG**2
        Iy = total(x.Iy + x.A * x.zG**2 for x in parts) - area * zG**2
        return Moments(area, zG, yG, Iz, Iy, total(x.Iyz + x.A * x.yG * x.zG for x in parts) - area * yG * zG)

    def _principal(self, name: str) -> Exact:
        """The angle runs counterclockwise from z to the axis of I1, the greater."""
        mean, half, product = self.value("Ip") / 2, (self.value("Iz") - self.value("Iy")) / 2, self.value("Iyz")
        side = 1 if product and name != "principal_angle" else compare(half, self.field.zero, WHY)
        if name != "principal_angle":
            radius = sqrt(half**2 + product**2) if product else half * side
            return mean + radius if name == "I1" else mean - radius
        if not product:
            return self.field.pi * (side < 0) / 2
        if side > 0:
            return odd_inverse("atan", -product / half) / 2
        quarter = self.field.pi * compare(-product, self.field.zero, WHY) / 2
        return quarter + odd_inverse("atan", -product / half) / 2 if side else quarter / 2

    def centred(self, axis: str = "z") -> list[Region]:
        """About the centroid. For bending about y they are turned, so that z is up."""
        zG, yG = self.whole.zG, self.whole.yG
        return [
            replace(x, points=[(z - zG, y - yG) if axis == "z" else (yG - y, z - zG) for z, y in x.points])
            for x in self.regions
        ]

    def slices(self, axis: str) -> Slices:
        if not self.regions:
            raise InputError("a profile has no outline to cut; describe its shape, as an I, a box or a polygon")
        return self._slices.setdefault(axis, Slices(self, self.centred(axis), self.whole.A))

    @cached_property
    def tips(self) -> list[tuple[Corner, Exact]]:
        """The corners that are left in the matter and the centres of the discs, about the centroid, with a radius."""
        tips = {}
        few = self.samples[: 1 if self.section.shape in SIZES else 12]
        outlines = [(point, self.outline_at(point)) for point in few]
        for region, centred in zip(self.regions, self.centred(), strict=True):
            radius = region.radius or self.field.zero
            for (z, y), corner in zip(region.points, centred.points, strict=True):
                if region.radius or self.section.shape in SIZES:
                    is_kept = region.sign > 0
                else:
                    is_kept = any(outline.touches(complex(at(z), at(y))) for at, outline in outlines)
                if is_kept:
                    tips[z.key, y.key, radius.key] = corner, radius
        return list(tips.values())

    def fibres(self, axis: str) -> tuple[Exact, Exact]:
        """The distances from that axis to the farthest fibre on its positive side, and on the other."""
        if not self.regions:
            key = "h" if (axis == "z") != self.section.is_deep_along_z else "b"
            if key in self.section.sizes:
                return (self.exact(self.section.sizes[key]) / 2,) * 2
            if f"W{axis}" not in self.given:
                raise self._lacks(f"W{axis}")
            return (self.value(f"I{axis}") / self.value(f"W{axis}"),) * 2
        top, bottom = ([corner[axis == "z"] * side + radius for corner, radius in self.tips] for side in (1, -1))
        return self._farthest(top), self._farthest(bottom)

    def require_matter(self, z: sp.Expr, y: sp.Expr) -> None:
        """Of a point told from the centroid. On the upright axis it stands for its level, which may cross a hole."""
        if (y if self.section.z_up else z) == 0 or not self.regions or z.has(S) or y.has(S):
            return
        place = self.exact(z) + self.whole.zG, self.exact(y) + self.whole.yG
        symbols = self.section.symbols | place[0].symbols | place[1].symbols
        points = moderate_points(self.field, symbols, pinned=True)
        if not any(self.outline_at(at).touches(complex(*map(at, place))) for at in points):
            raise InputError("this point lies outside the matter; y and z are told from the centroid")

    def _farthest(self, lengths: Sequence[Exact]) -> Exact:
        lengths = list({x.key: x for x in lengths}.values())
        best, *others = (x for x in lengths if not any(known_sign(y - x) == 1 for y in lengths))
        for other in others:
            best = other if self.compare(other, best) > 0 else best
        return best
