"""A cross-section as data, and the polygons and discs that each named shape is made of.

A point is (z, y): across, then up, for one who looks along the member toward growing s.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import sympy as sp

from ...algebra.units import LENGTH, NUMBER, Dimension

Pair = tuple[sp.Expr, sp.Expr]
ORIGIN: Pair = (sp.S.Zero, sp.S.Zero)

SIZES = {
    "rectangle": ("b", "h"),
    "square": ("a",),
    "circle": ("d",),
    "tube": ("D", "d"),
    **dict.fromkeys(("box", "I", "T"), ("b", "h", "tf", "tw")),
}
PROPERTIES: dict[str, Dimension] = {
    "A": LENGTH**2,
    **dict.fromkeys(("yG", "zG"), LENGTH),
    **dict.fromkeys(("Iz", "Iy", "Iyz", "I1", "I2"), LENGTH**4),
    "principal_angle": NUMBER,
    **dict.fromkeys(("iz", "iy"), LENGTH),
    **dict.fromkeys(("Wz", "Wy", "Zz", "Zy"), LENGTH**3),
    "shape_factor": NUMBER,
    **dict.fromkeys(("Asy", "Asz"), LENGTH**2),
    **dict.fromkeys(("Ip", "J"), LENGTH**4),
    **dict.fromkeys(("Wt", "Zt"), LENGTH**3),
}
TURNED = {a: b for pair in (("Iz", "Iy"), ("Wz", "Wy"), ("Zz", "Zy"), ("Asy", "Asz")) for a, b in (pair, pair[::-1])}


@dataclass(frozen=True)
class Polygon:
    points: tuple[Pair, ...]
    sign: int = 1
    """-1 for a hole."""
    is_rectangle: bool = False
    """It then runs counterclockwise from its lower left corner."""


@dataclass(frozen=True)
class Disc:
    centre: Pair
    radius: sp.Expr
    sign: int = 1


Part = Polygon | Disc


@dataclass(frozen=True)
class Section:
    shape: str
    """One of `SIZES`, or "polygon", "sum" or "profile"."""
    sizes: Mapping[str, sp.Expr] = field(default_factory=dict)
    given: Mapping[str, sp.Expr] = field(default_factory=dict)
    """The properties that the user states."""
    points: tuple[Pair, ...] = ()
    pieces: tuple["Section", ...] = ()
    at: Pair = ORIGIN
    """Where the middle of a named shape lies, or the origin of a polygon or a sum."""
    hole: bool = False
    turned: bool = False
    """By a quarter turn counterclockwise, which lays it on its side."""
    typed: tuple[tuple[str, sp.Expr], ...] = ()
    """Each size and property under the key that the user chose."""
    z_up: bool = False
    """The top of the shape as described points along the local z, and not y."""

    @property
    def is_deep_along_z(self) -> bool:
        return self.turned != self.z_up

    @property
    def level_axis(self) -> str:
        """The axis of its usual bending."""
        return "y" if self.z_up else "z"

    @property
    def is_round(self) -> bool:
        return self.shape in ("circle", "tube")

    @property
    def may_have_a_strong_axis(self) -> bool:
        return not self.is_round and self.shape != "square"

    @property
    def parts(self) -> list[Part]:
        placed: Iterator[Part]
        placed = (moved(quarter_turn(part) if self.turned else part, self.at) for part in self._parts())
        for _ in range(3 * self.z_up):
            placed = map(quarter_turn, placed)
        return [replace(part, sign=-part.sign) if self.hole else part for part in placed]

    def _parts(self) -> list[Part]:
        if self.is_round:
            return [Disc(ORIGIN, self.sizes[key] / 2, (-1) ** k) for k, key in enumerate(SIZES[self.shape])]
        if self.shape not in SIZES:
            return [Polygon(self.points)] if self.points else [part for x in self.pieces for part in x.parts]
        if self.shape == "square":
            return [_rectangle(self.sizes["a"], self.sizes["a"])]
        b, h, tf, tw = (self.sizes.get(key, sp.S.Zero) for key in SIZES["I"])
        top = _rectangle(b, tf, (h - tf) / 2)
        match self.shape:
            case "box":
                return [_rectangle(b, h), replace(_rectangle(b - 2 * tw, h - 2 * tf), sign=-1)]
            case "I":
                return [top, _rectangle(tw, h - 2 * tf), _rectangle(b, tf, (tf - h) / 2)]
            case "T":
                return [top, _rectangle(tw, h - tf, -tf / 2)]
        return [_rectangle(b, h)]

    def orders(self) -> Iterator[Pair]:
        """The pairs (smaller, larger) without which there is no such shape."""
        size = self.sizes
        yield from ((sp.S.Zero, x) for x in (*size.values(), *self.given.values()))
        if self.shape == "tube":
            yield size["d"], size["D"]
        if "tf" in size:
            yield size["tf"] * (1 if self.shape == "T" else 2), size["h"]
            yield size["tw"] * (2 if self.shape == "box" else 1), size["b"]
        for piece in self.pieces:
            yield from piece.orders()

    def familiar(self) -> list[sp.Expr]:
        """The sums of sizes that stand in its properties, as a table of sections writes them."""
        if self.shape == "tube":
            return [self.sizes["D"] ** k - self.sizes["d"] ** k for k in (4, 3, 2)]
        if "tf" not in self.sizes:
            return [form for piece in self.pieces for form in piece.familiar()]
        b, h, tf, tw = (self.sizes[key] for key in SIZES["I"])
        web = h - tf * (1 if self.shape == "T" else 2)
        if self.shape == "box":
            powers = ((1, 3), (3, 1), (1, 2), (2, 1))
            return [b**i * h**j - sp.Mul(web**j, (b - 2 * tw) ** i) for i, j in powers]
        across = [(h - web) * b**k + web * tw**k for k in (1, 2, 3)]
        across += [(h - web) / tf * b * tf**k + web * tw**k for k in (2, 3)]
        if self.shape == "I":
            return [b * h**3 - sp.Mul(b - tw, web**3), *across]
        return [(b * tf**2 - tw * web**2) ** 2 + sp.Mul(4, b, tf, tw, web, h**2), *across]

    def formulas(self) -> Iterator[tuple[str, sp.Expr, Dimension]]:
        """All that the user wrote, with its key."""
        yield from ((key, x, PROPERTIES.get(key, LENGTH)) for key, x in self.typed)
        yield from (("points", x, LENGTH) for point in self.points for x in point)
        for piece in self.pieces:
            yield from piece.formulas()
            yield from (("at", x, LENGTH) for x in piece.at)

    @property
    def symbols(self) -> set[sp.Symbol]:
        return {symbol for _, x, _ in self.formulas() for symbol in x.free_symbols}


def _rectangle(b: sp.Expr, h: sp.Expr, y: sp.Expr = sp.S.Zero) -> Polygon:
    return Polygon(tuple((i * b / 2, y + j * h / 2) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))), 1, True)


def moved(part: Part, by: Pair) -> Part:
    if isinstance(part, Disc):
        return replace(part, centre=(part.centre[0] + by[0], part.centre[1] + by[1]))
    return replace(part, points=tuple((z + by[0], y + by[1]) for z, y in part.points))


def quarter_turn(part: Part) -> Part:
    if isinstance(part, Disc):
        return replace(part, centre=(-part.centre[1], part.centre[0]))
    points = [(-y, z) for z, y in part.points]
    return replace(part, points=(points[-1], *points[:-1]))
