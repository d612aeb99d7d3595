"""Principal values and directions of a symmetric tensor.

An axis free of shear leaves one Mohr's circle. Otherwise the characteristic cubic is factored; where it does not
factor, its three real roots have no real form in radicals, and take the trigonometric one.
"""

from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.exact import Exact
from ...algebra.forms import size
from ...algebra.radicals import sqrt
from ...algebra.signs import compare, is_zero_at_values, known_sign
from ...errors import InputError, RdmError
from .coordinates import AXES, Tensor
from .forms import Forms
from .tensors import Vector, cross, deviator, invariants, rows, shifted, trace

Direction = tuple[sp.Expr, ...]
UNKNOWN = sp.Symbol("principal value", real=True)


def _counts(x: Exact) -> bool:
    return bool(x) and not is_zero_at_values(x)


class Principal:
    def __init__(self, tensor: Tensor, forms: Forms) -> None:
        self.tensor, self.forms, self.field = tensor, forms, forms.field
        free = (k for k in (2, 1, 0) if not any(tensor[k, j] for j in AXES if j != k))
        self.axis = next(free, None)
        """One that is principal already."""
        self.is_diagonal = not (tensor[0, 1] or tensor[0, 2] or tensor[1, 2])
        self.roots = self._roots()
        """In no order; empty where the cubic does not factor."""
        self._sides = {
            (a, b): forms.side(self.roots[a] - self.roots[b]) for a, b in combinations(range(len(self.roots)), 2)
        }
        self._sides |= {(b, a): side and -side for (a, b), side in self._sides.items()}
        self.is_ordered = None not in self._sides.values()
        self.ranks = list(AXES)
        """The roots from the greatest down, if they are ordered."""
        if self.roots and self.is_ordered:
            self.ranks.sort(key=lambda a: sum(self._sides[a, b] == -1 for b in AXES if b != a))

    @property
    def plane(self) -> tuple[int, int]:
        assert self.axis is not None
        return (1, 2) if self.axis == 0 else (0, 3 - self.axis)

    @cached_property
    def circle(self) -> tuple[Exact, Exact]:
        """The centre and the radius in the plane across `axis`. The radius has either sign if that cannot be told."""
        (i, j), t = self.plane, self.tensor
        radius = self.forms.norm([(Fraction(1, 4), t[i, i] - t[j, j]), (1, t[i, j])])
        return (t[i, i] + t[j, j]) / 2, radius * (self.forms.side(radius) or 1)

    @cached_property
    def in_plane(self) -> list[sp.Expr]:
        """The greater and the lesser value across `axis`."""
        if self.axis is None:
            raise InputError("no axis is free of shear, so no plane holds two principal values; ask by rank, 1 to 3")
        if (side := self._sides[0, 1]) is not None:
            return [self.forms.apart(root) for root in self.roots[:2]][:: side or 1]
        if self.is_diagonal:
            return [self._among(function, [0, 1]) for function in (sp.Max, sp.Min)]
        centre, radius = self.circle
        return [self.forms(centre) + side * self.forms.absolute(radius) for side in (1, -1)]

    def _roots(self) -> list[Exact]:
        if self.is_diagonal:
            return [self.tensor[i, i] for i in AXES]
        if self.axis is not None:
            centre, radius = self.circle
            return [centre + radius, centre - radius, self.tensor[self.axis, self.axis]]
        unknown = self.field.symbol(UNKNOWN)
        factors = (f.coefficients(unknown) for f, _ in invariants(shifted(self.tensor, unknown.value))[2].factors()[1])
        if (linear := next((f for f in factors if len(f) == 2), None)) is None:
            return []
        root, (first, second, _) = -linear[0] / linear[1], invariants(self.tensor)
        centre = (first - root) / 2
        radius = sqrt(centre * centre - second + root * (first - root), either_sign=True)
        return [centre + radius, centre - radius, root]

    @cached_property
    def lode(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """The mean value m, r = 2 sqrt(J₂/3) and ψ in 0..π/3: the roots are m + r cos(ψ + 2πk/3)."""
        _, second, third = invariants(deviator(self.tensor))
        if is_zero_at_values(second):
            raise InputError(
                "with these values every direction is principal; write the equal components with one symbol"
            )
        reach = sqrt(-second / 3, either_sign=True)
        reach_form = self.forms.absolute(reach)
        cosine = self.forms(third / -second * Fraction(3, 2)) / reach_form
        return self.forms(trace(self.tensor) / 3), 2 * reach_form, sp.acos(cosine) / 3

    @cached_property
    def values(self) -> list[sp.Expr]:
        """From the greatest down, whatever the symbols are."""
        if not self.roots:
            mean, reach, angle = self.lode
            return [mean + reach * sp.cos(angle + 2 * sp.pi * k / 3, evaluate=False) for k in (0, -1, 1)]
        if self.is_ordered:
            return [self.forms.apart(self.roots[k]) for k in self.ranks]
        if (middle := self._middle) is not None:
            a, b = others = [k for k in AXES if k != middle]
            reach, is_centred = self.forms.absolute(self.roots[a]), not self.roots[a] + self.roots[b]
            outer = (reach, -reach) if is_centred else (self._among(sp.Max, others), self._among(sp.Min, others))
            return [outer[0], self.forms(self.roots[middle]), outer[1]]
        ends = [self._extremes(1), self._extremes(-1)]
        if self._is_circle and min(map(len, ends)) > 1:
            (high, low), third = self.in_plane, self.forms(self.roots[2])
            greatest, least = sp.Max(high, third, evaluate=False), sp.Min(low, third, evaluate=False)
            return [greatest, sp.Min(high, sp.Max(low, third, evaluate=False), evaluate=False), least]
        greatest, least = self._among(sp.Max, ends[0]), self._among(sp.Min, ends[1])
        for end, function in zip(ends, (sp.Max, sp.Min), strict=True):
            if len(end) == 1:
                return [greatest, self._among(function, [k for k in AXES if k != end[0]]), least]
        return [greatest, self.forms(trace(self.tensor)) - greatest - least, least]

    @property
    def _is_circle(self) -> bool:
        return self.axis is not None and not self.is_diagonal

    @cached_property
    def _middle(self) -> int | None:
        """A root that lies between the others, whichever of those is the greater."""
        r = self.roots
        return next((k for k in AXES if known_sign((r[k] - r[k - 1]) * (r[k] - r[k - 2])) in (0, -1)), None)

    def _extremes(self, side: int) -> list[int]:
        """The roots that may be the greatest (1), or the least (-1). Of two equal ones, the first."""
        beaten = {a for (a, b), found in self._sides.items() if found == -side or (found == 0 and b < a)}
        return [a for a in AXES if a not in beaten]

    def _among(self, function: type, roots: list[int]) -> sp.Expr:
        forms = list(dict.fromkeys(self.forms.apart(self.roots[k]) for k in roots))
        return forms[0] if len(forms) == 1 else function(*forms, evaluate=False)

    @cached_property
    def spread(self) -> sp.Expr:
        """The greatest value less the least."""
        if not self.roots:
            _, reach, angle = self.lode
            return sp.sqrt(3) * reach * sp.sin(angle + sp.pi / 3, evaluate=False)
        if not self.is_ordered and (middle := self._middle) is not None:
            return self.forms.absolute(self.roots[middle - 1] - self.roots[middle - 2])
        gaps = {(a, b): self.roots[a] - self.roots[b] for a in self._extremes(1) for b in self._extremes(-1) if a != b}
        forms = [
            self.forms.absolute(x) if (b, a) in gaps else self.forms(x)
            for (a, b), x in gaps.items()
            if a < b or (b, a) not in gaps
        ]
        forms = list(dict.fromkeys(x for x in forms if x != 0)) or [sp.S.Zero]
        if len(forms) == 1:
            return forms[0]
        ways = [sp.Max(*forms, evaluate=False)]
        if self._is_circle:
            radius, offset = (self.forms.absolute(x) for x in (self.circle[1], self.circle[0] - self.roots[2]))
            ways.append(sp.Max(2 * radius, radius + offset, evaluate=False))
        return min(ways, key=size)

    @cached_property
    def angle(self) -> sp.Expr:
        """From the first axis of `plane` toward the second, of the direction of the greater value in that plane."""
        if self.axis is None:
            raise InputError("no axis is free of shear, so no one angle gives a direction; ask for direction(1, x)")
        (i, j), t, forms = self.plane, self.tensor, self.forms
        gap, shear = t[i, i] - t[j, j], t[i, j]
        if not shear:
            return sp.pi / 2 * int(compare(gap, shear, "the greater principal value depends on an order") < 0)
        if not gap:
            return sp.pi / 4 * compare(shear, gap, "the principal direction depends on the sign of the shear")
        side = forms.side(gap) if _counts(gap) else None
        if side == 1 or (side and (turn := forms.side(shear))):
            return sp.atan(forms(2 * shear / gap)) / 2 + (0 if side == 1 else turn) * sp.pi / 2
        if known_sign(radius := self.circle[1]):
            return sp.atan(forms(shear / (gap / 2 + radius)))
        return sp.atan(forms(shear) / (forms(gap / 2) + forms.absolute(radius)))

    @property
    def has_angle(self) -> bool:
        with suppress(RdmError):
            self.forms.number(self.angle)
            return True
        return False

    def direction(self, rank: int) -> Direction:
        for a, b in combinations(self.roots, 2) if not self.is_ordered else ():
            compare(a, b, "which direction goes with which rank depends on the order of the principal values")
        return self.directions[self.ranks[rank]]

    @cached_property
    def directions(self) -> list[Direction]:
        """Unit vectors, in the order of `roots`. Equal roots get any two that are square to each other."""
        if not self.roots:
            return [self._of_cubic(value) for value in self.values]
        if self.is_diagonal:
            return [tuple(sp.eye(3).row(k)) for k in AXES]
        vectors: list[Vector] = []
        for root in self.roots:
            # A principal direction is square to every row of the shifted tensor, and to the other directions.
            square_to = [*rows(shifted(self.tensor, root)), *vectors]
            square_to += [[self.field.of(int(i == k)) for i in AXES] for k in AXES]
            pairs = sorted(combinations(range(len(square_to)), 2), key=max)
            vectors.append(next(v for a, b in pairs if any(map(_counts, v := cross(square_to[a], square_to[b])))))
        return [self._unit(vector) for vector in vectors]

    def _unit(self, vector: Vector) -> Direction:
        first = next(x for x in vector if _counts(x))
        vector = [x / first for x in vector]
        length = self.forms.norm([(1, x) for x in vector])
        length *= known_sign(length) or 1
        return tuple(self.forms(x / length) for x in vector)

    def _of_cubic(self, value: sp.Expr) -> Direction:
        lines = rows(shifted(self.tensor, lift(self.field, UNKNOWN)))
        found = [[self.forms(x).xreplace({UNKNOWN: value}) for x in cross(a, b)] for a, b in combinations(lines, 2)]
        # Without values, any of them will do.
        vector = max(found, key=lambda v: sum(abs(self.forms.number(x) or 0) for x in v))
        side = 1 if next((n for x in vector if (n := self.forms.number(x))), 1) > 0 else -1
        length = sp.Pow(sp.Add(*(x**2 for x in vector)), sp.Rational(-1, 2), evaluate=False)
        return tuple(sp.Mul(side * x, length, evaluate=False) for x in vector)
