"""Derivatives of tensors in Cartesian, cylindrical and spherical coordinates.

One rule serves all three: differentiate the components, and then the turning unit vectors. Strain, divergence and
Saint-Venant's conditions all follow from that gradient.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import permutations, product

import sympy as sp

from ...algebra.calculus import derivative, lift
from ...algebra.exact import Exact

Index = tuple[int, ...]
Tensor = Mapping[Index, Exact]
"""Every component, on the local unit vectors."""

AXES = range(3)
PAIRS = ((0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2))
NAMES = {"cartesian": ("x", "y", "z"), "cylindrical": ("r", "theta", "z"), "spherical": ("r", "theta", "phi")}
"""In spherical coordinates, theta is measured from the pole."""
_GREEK = {"theta": "θ", "phi": "φ"}


@dataclass(frozen=True)
class Coordinates:
    kind: str
    symbols: tuple[sp.Symbol, ...]
    is_numbered: bool = False
    """Cartesian, with the user's own names, as x1, x2, x3. Components are then written in digits."""

    @property
    def scales(self) -> tuple[sp.Expr, ...]:
        """The length covered by a unit step of each coordinate."""
        (r, theta, _), one = self.symbols, sp.S.One
        return {"cylindrical": (one, r, one), "spherical": (one, r, r * sp.sin(theta))}.get(self.kind, (one,) * 3)

    def turning(self, k: int, i: int) -> Iterator[tuple[int, sp.Expr]]:
        """Each unit vector that gains a part along `i` in a step of unit length along `k`, with that part."""
        theta, rates = self.symbols[1], {}
        if self.kind != "cartesian":
            rates[1, 0, 1] = sp.S.One
        if self.kind == "spherical":
            rates |= {(2, 0, 2): sp.sin(theta), (2, 1, 2): sp.cos(theta)}
        for m in AXES:
            if rate := rates.get((k, m, i), 0) - rates.get((k, i, m), 0):
                yield m, rate / self.scales[k]

    def spelt(self, index: Index, greek: bool = False) -> str:
        names = [str(i + 1) if self.is_numbered else NAMES[self.kind][i] for i in index]
        return "".join(_GREEK.get(name, name) if greek else name for name in names)

    def index(self, text: str, rank: int) -> Index | None:
        """From "xy", "12", "rtheta", "r theta" or "rθ"."""
        text = "".join(text.replace("_", "").replace(",", "").replace("ϕ", "φ").lower().split())
        own = [symbol.name.replace("_", "").lower() for symbol in self.symbols]
        for index in product(AXES, repeat=rank):
            if text in (self.spelt(index, greek=True), *("".join(names[i] for i in index) for names in (own, "123"))):
                return tuple(sorted(index))
        return None

    def gradient(self, tensor: Tensor) -> Tensor:
        """The new index comes last."""
        field, found = next(iter(tensor.values())).field, {}
        for k in AXES:
            step = lift(field, self.scales[k])
            turns = [[(m, lift(field, rate)) for m, rate in self.turning(k, i)] for i in AXES]
            for index, x in tensor.items():
                found[*index, k] = derivative(x, self.symbols[k]) / step + field.total(
                    rate * tensor[*index[:slot], m, *index[slot + 1 :]]
                    for slot, i in enumerate(index)
                    for m, rate in turns[i]
                )
        return found

    def strain(self, displacement: Tensor) -> Tensor:
        slopes = self.gradient(displacement)
        return {(i, j): (slopes[i, j] + slopes[j, i]) / 2 for i, j in slopes}

    def divergence(self, tensor: Tensor) -> Tensor:
        slopes = self.gradient(tensor)
        return {(i,): slopes[i, 0, 0] + slopes[i, 1, 1] + slopes[i, 2, 2] for i in AXES}

    def incompatibility(self, strain: Tensor) -> Tensor:
        """curl curl ε, which is zero for the strain of a displacement: its zz part is εxx,yy + εyy,xx - 2 εxy,xy."""
        second, field = self.gradient(self.gradient(strain)), strain[0, 0].field
        found = dict.fromkeys(strain, field.zero)
        for (i, k, p), (j, m, n) in product(permutations(AXES), repeat=2):
            found[i, j] += second[p, n, k, m] * (1 if (k - i) % 3 == (m - j) % 3 else -1)
        return found


def symmetric(components: Mapping[Index, Exact]) -> Tensor:
    return {(i, j): components[min(i, j), max(i, j)] for i in AXES for j in AXES}
