"""Iterations on a grid, from the reaction R₀ that the connection would give if it did not bend the beams.

descent       R - t E, where E is the residual and t makes the energy least: it always converges, maybe slowly
substitution  (F - K R)/h: it converges only if the connection is soft
ratio         F R/(h R + K R)
alternating   ratio and substitution in turn

Free motions are sized at each step so that the loads are balanced.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from mpmath import mp, mpf

from .direct import Discrete, Vector, largest, minus, over, times

ITERATIONS = ("descent", "ratio", "alternating", "substitution")
TOLERANCE, MOST_STEPS = 1e-6, 300
_BLOWN_UP, _NOISE = 1e12, 1e-20


@dataclass(frozen=True)
class Run:
    method: str
    iterates: Sequence[Vector]
    failure: str
    """Empty if it converged; else "sign", "stiff", "slow" or "unstable"."""
    gain: float
    """The most by which a substitution multiplies an error."""


class _Steps:
    def __init__(self, discrete: Discrete) -> None:
        self.on = discrete
        self.ways = [over(shape, discrete.h) for shape in discrete.shapes]
        self.unloaded = [mpf(0)] * len(self.ways)
        self.start = discrete.balanced(over(discrete.gaps, discrete.h), self.ways, discrete.samples.loads)[0]

    def relief(self, density: Vector) -> Vector:
        """K R/h, rid of its resultants."""
        return self.on.balanced(over(self.on.deflection(density), self.on.h), self.ways, self.unloaded)[0]

    def descent(self, density: Vector, relief: Vector) -> Vector:
        on = self.on
        residual = times(on.h, minus(density, minus(self.start, relief)))
        residual = on.balanced(residual, on.shapes, self.unloaded)[0]
        curvature = on.integral(residual, times(on.h, residual)) + on.integral(residual, on.deflection(residual))
        step = on.integral(residual, residual) / curvature if curvature else 0
        return [r - step * e for r, e in zip(density, residual, strict=True)]

    def ratio(self, density: Vector, relief: Vector) -> Vector:
        parts = zip(self.start, density, relief, strict=True)
        return [f * r / (r + k) if r + k else mpf(0) for f, r, k in parts]

    def gain(self) -> float:
        """By the power method, from a density with no symmetry."""
        density, gain = [mp.cos(k * k) + 1 for k in range(len(self.start))], mpf(0)
        for _ in range(40):
            if not (gain := largest(density := self.relief(density))):
                break
            density = [r / gain for r in density]
        return float(gain)


def iterate(discrete: Discrete, method: str, most: int = MOST_STEPS) -> Run:
    """Until a substitution would change R by less than the tolerance."""
    steps = _Steps(discrete)
    iterates, residuals = [steps.start], []
    for count in range(most + 1):
        relief = steps.relief(density := iterates[-1])
        substituted = minus(steps.start, relief)
        residuals.append(largest(minus(substituted, density)))
        if residuals[-1] <= TOLERANCE * largest(density):
            return Run(method, iterates, "", 0)
        if count == most or largest(density) > _BLOWN_UP * largest(steps.start):
            break
        if method == "substitution" or (method == "alternating" and count % 2):
            iterates.append(substituted)
        else:
            iterates.append((steps.descent if method == "descent" else steps.ratio)(density, relief))
    gain = steps.gain()
    return Run(method, iterates, _failure(steps, method, residuals, gain), gain)


def _failure(steps: _Steps, method: str, residuals: Vector, gain: float) -> str:
    if method == "descent":
        return "slow"
    if method == "substitution":
        return "stiff" if gain >= 1 else "slow"
    solution = steps.on.solved[0]
    floor = _NOISE * largest(solution)
    if any(abs(r) > floor and f * mp.sign(r) <= floor for f, r in zip(steps.start, solution, strict=True)):
        return "sign"
    half = len(residuals) // 2
    if half < 2 or max(residuals[-2:]) < 0.9 * min(residuals[:half]):
        return "slow"
    return "stiff" if method == "alternating" and gain >= 1 else "unstable"
