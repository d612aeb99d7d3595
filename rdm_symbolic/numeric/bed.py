"""A straight member on an elastic bed.

Its deflection is w + u, where w is that of the member clamped and without its bed, so that EI u'''' + k u = -k w
whatever the loads. Variation of constants gives u. By reciprocity the pressure reaches the ends weighted by the cubics
of a plain beam: the bed is one more spring on the ends, and once they are known, one more load on the member.
"""

from collections.abc import Sequence
from decimal import Decimal

from .arithmetic import ONE, ZERO, Matrix, Vector, cos_sin, dot, inverse
from .element import Element
from .fields import Fields
from .freedoms import Motion, Spring, combined
from .sparse import Sparse
from .vectors import ORIGIN, times


class Bed:
    def __init__(self, element: Element, modulus: Decimal, decay: Decimal) -> None:
        self._element, self._modulus, self._decay = element, modulus, decay
        self._length, self._normal = element.curve.extent, element.curve.at(ZERO).axes[1][:2]
        self._points = [s for piece in element.pieces for s in piece.panel.points]
        self._weights = [weight for piece in element.pieces for weight in piece.panel.weights]
        waves = [self._waves(s) for s in self._points]
        deflections, last = self._particular(waves)
        at_ends = [*self._end_rows(ZERO), *self._end_rows(self._length)]
        by_end = list(zip(*inverse(at_ends), strict=True))
        self._shapes = [[dot(wave, constants) for constants in by_end] for wave in waves]
        """By Gauss point, the deflection under a unit deflection or slope of each end."""
        strayed = [ZERO, ZERO, *(dot(row, last) for row in at_ends[2:])]
        self._clamped = [v - dot(shape, strayed) for v, shape in zip(deflections, self._shapes, strict=True)]

    def spring(self, ends: tuple[Motion, Motion]) -> Spring:
        weighted = (times(self._modulus * w, self._cubics(s)) for w, s in zip(self._weights, self._points, strict=True))
        rows, columns = list(zip(*weighted, strict=True)), list(zip(*self._shapes, strict=True))
        stiffness = [[dot(row, column) for column in columns] for row in rows]
        loads = [-dot(row, self._clamped) for row in rows]
        forms: list[Sparse] = []
        for motion, lever in zip(ends, (ZERO, self._length), strict=True):
            forms += [combined((*self._normal, lever), motion), motion[2]]
        return Spring(forms, stiffness, [dot(row, loads) for row in inverse(stiffness)])

    def pressed(self, ends: Vector) -> tuple[Element, Decimal]:
        """The member with the pressure among its loads, and the energy of the bed, for these motions of its ends."""
        deflections = [v + dot(shape, ends) for v, shape in zip(self._clamped, self._shapes, strict=True)]
        loads = {
            s: times(-self._modulus * v, (*self._normal, s)) for s, v in zip(self._points, deflections, strict=True)
        }
        return self._element.loaded(loads), self._modulus * dot(self._weights, [v * v for v in deflections]) / 2

    def _particular(self, waves: Matrix) -> tuple[Vector, Vector]:
        """w + u at the Gauss points, for the u that starts from rest, and the constants of that u at the far end."""
        element, ahead = self._element, iter(waves)
        clamped = Fields(element, [-dot(row, element.gap) for row in element.stiffness], ORIGIN)
        constants: Vector = [ZERO] * 4
        deflections: list[Decimal] = []
        for piece in element.pieces:
            samples = [(dot(clamped.motion_at(s, ORIGIN), self._normal), next(ahead)) for s in piece.panel.points]
            rates = [times(-self._decay * w / 2, (c - d, c + d, -a - b, a - b)) for w, (a, b, c, d) in samples]
            running = piece.panel.running(constants, rates)
            deflections += [w + dot(wave, at) for (w, wave), at in zip(samples, running.at_points(), strict=True)]
            constants = running.at_stop()
        return deflections, constants

    def _waves(self, s: Decimal) -> Vector:
        """The four deflections that need no load."""
        growth, turn = (self._decay * s).exp(), cos_sin(self._decay * s)
        return [*times(1 / growth, turn), *times(growth, turn)]

    def _end_rows(self, s: Decimal) -> Matrix:
        a, b, c, d = waves = self._waves(s)
        return waves, times(self._decay, (-a - b, a - b, c - d, c + d))

    def _cubics(self, s: Decimal) -> Vector:
        x = s / self._length
        rise = x * x * (3 - 2 * x)
        return 1 - rise, s * (1 - x) ** 2, rise, s * x * (x - 1)


def endless(node: Motion, normal: Vector, outward: int, modulus: Decimal, decay: Decimal) -> Spring:
    """A semi-infinite beam, which leaves the node toward growing `s` (`outward` 1) or the other way (-1)."""
    coupling = outward / (2 * decay)
    stiffness: Sequence[Vector] = (ONE, coupling), (coupling, 1 / (2 * decay**2))
    return Spring([combined(normal, node), node[2]], [times(modulus / decay, row) for row in stiffness], (ZERO, ZERO))
