"""A straight member on an elastic bed, exactly.

The bed pushes with p = -k v, and M'' = p + q, so that M⁗ + 4β⁴ M = q'' with β⁴ = k/4EI. Krylov's four functions
solve the equation without load, and become the member's modes. A load brings its own pressure, by convolution with the
last of them. Every state then obeys the equation, and statics and Menabrea's theorem settle the rest.
"""

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ..algebra.calculus import derivative, substitute
from ..algebra.elementary import cos_sin, exp
from ..algebra.exact import Exact
from ..algebra.integrals import integral
from ..algebra.stepped import Stepped
from ..model.members import PRESSURE
from .curves import Curve
from .modes import Direct, Mode, Modes
from .wrench import Wrench, normal, scaled

_MODES: tuple[Mode, ...] = ((0, "M"), "shear", "pressure", "gradient")
"""At the first end: M, and its first three derivatives."""
_SECTION = sp.Symbol("section on a bed", positive=True)


@dataclass(frozen=True, eq=False)
class Bed:
    curve: Curve
    modulus: Exact
    beta: Exact
    """Zero under a rigid beam."""

    def krylov(self, x: Exact) -> list[Exact]:
        """At zero, the function of rank i has its derivative of order i equal to one, and the others zero."""
        beta = self.beta
        if not beta:
            return [x.field.one, x, x**2 / 2, x**3 / 6]
        (cos, sin), growing = cos_sin(beta * x), exp(beta * x)
        cosh, sinh = (growing + 1 / growing) / 2, (growing - 1 / growing) / 2
        return [
            cosh * cos,
            (cosh * sin + sinh * cos) / (2 * beta),
            sinh * sin / (2 * beta**2),
            (cosh * sin - sinh * cos) / (4 * beta**3),
        ]

    @cached_property
    def shapes(self) -> dict[str, dict[Mode, Exact]]:
        """By internal force, that of each mode."""
        moments = dict(zip(_MODES, self.krylov(self.beta.field.s.value), strict=True))
        shears = {mode: -derivative(moment) for mode, moment in moments.items()}
        pressures = {mode: -derivative(shear) for mode, shear in shears.items()}
        return {"M": moments, "V": shears, PRESSURE: pressures, "N": {"chord": self.curve.extent}}

    def modes(self) -> tuple[Modes, Direct]:
        curve, field = self.curve, self.beta.field

        def wrench(mode: Mode, at: Exact) -> Wrench:
            shear, moment = (substitute(self.shapes[force][mode], at) for force in "VM")
            return *scaled(normal(curve.tangent), shear), moment

        pull = (*curve.chord, field.zero)
        bending = {mode: (wrench(mode, field.zero), wrench(mode, curve.extent)) for mode in _MODES}
        return {"chord": (pull, pull), **bending}, {(0, "N"): ("chord", curve.extent), (0, "M"): (_MODES[0], field.one)}

    def moment_of_pressure(self, bending: Stepped) -> Stepped:
        """What the bed adds to M, with the first end held at rest. `bending` is EI times the curvature without it."""
        field, extent = self.beta.field, self.curve.extent
        section = field.symbol(_SECTION).value
        kernel = self.krylov(section - field.s.value)[3] * -4 * self.beta**4
        steps = ((start, integral(f * kernel, start, section)) for start, f in bending.steps)
        return Stepped.of(extent, ((start, substitute(f, field.s.value, _SECTION)) for start, f in steps))

    def moment_under_rigid(self, curvature: Stepped) -> Stepped:
        """The same under a rigid beam, which only an imposed curvature bends."""
        for _ in range(4):
            curvature = curvature.running_integral()
        return curvature * -self.modulus
