"""A beam on an elastic bed by its initial parameters: each function of s as a sum of Krylov's functions."""

from dataclasses import dataclass
from functools import cached_property

from ..algebra.calculus import derivative, substitute, varying
from ..algebra.exact import Exact
from ..algebra.stepped import order
from ..energy.analysis import Analysis
from ..statics.bed import Bed
from ..statics.states import EndForce


@dataclass(frozen=True)
class Wave:
    """Beyond `start`, `factor` times the function of that `rank`, of s - start. With no rank, the factor alone."""

    start: Exact
    rank: int | None
    factor: Exact


def is_plain_beam(analysis: Analysis) -> bool:
    """One level beam, all on a bed, with nothing but supports and transverse loads."""
    elements, problem = analysis.frame.elements.values(), analysis.problem
    ends = [{element.member.ends[end] for element in elements} for end in (0, 1)]
    return (
        all(e.bed and e.bed.beta and e.curve.tangent[0] == 1 and not e.releases and not e.joints for e in elements)
        and len(ends[0]) == len(ends[1]) == len(elements)
        and all(support.angle == 0 for support in problem.supports.values())
        and not analysis.loading.strains
        and not any(analysis.solved.force(name, "N") for name in problem.members)
    )


@dataclass(frozen=True)
class Span:
    analysis: Analysis
    member: str
    bed: Bed

    @cached_property
    def stiffness(self) -> Exact:
        return self.bed.modulus / (4 * self.bed.beta**4)

    def solved(self) -> list[Exact]:
        """The deflection, the slope, M and V at the first node, before any load on the member."""
        state, modulus = self.analysis.solved, self.bed.modulus
        motions = [-state[EndForce(self.member, mode)] / modulus for mode in ("pressure", "gradient")]
        return [*motions, *(state.end_force(self.member, 0, force) for force in "MV")]

    def functions(self, initial: list[Exact]) -> list[list[Wave]]:
        """The same four along the member, from their values at the first node."""
        zero, stiffness = self.analysis.field.zero, self.stiffness
        factors = (initial[0], initial[1], initial[2] / stiffness, -initial[3] / stiffness)
        deflection = [Wave(zero, rank, factor) for rank, factor in enumerate(factors) if factor] + self._of_loads()
        slope = self._derived(deflection, self.analysis.field.one)
        moment = self._derived(slope, stiffness)
        return [deflection, slope, moment, self._derived(moment, -self.analysis.field.one) + self._of_couples()]

    def _of_loads(self) -> list[Wave]:
        carried, waves = self.analysis.loading.carried.get(self.member), []
        for start, pressure in carried.pressure.steps if carried and carried.pressure else ():
            deflection = -pressure / self.bed.modulus
            growths = [g for g in varying(deflection) if g.kind == "exp"]
            (level,) = deflection.denominator.collect(growths)
            parts = deflection.numerator.collect(growths)
            steady = parts.get(level, start.field.zero) / deflection.denominator.collect(growths)[level]
            rest = deflection - steady
            waves += [Wave(start, None, steady)] if steady else []
            for rank in range(4):
                waves += [Wave(start, rank, factor)] if (factor := substitute(rest, start)) else []
                rest = derivative(rest)
        return waves

    def _of_couples(self) -> list[Wave]:
        """Spread couples part V from -dM/ds."""
        state = self.analysis.solved
        excess = state.force(self.member, "V") + state.force(self.member, "M").mapped(derivative)
        return [Wave(start, None, factor) for start, factor in excess.steps]

    def _derived(self, waves: list[Wave], times: Exact) -> list[Wave]:
        derived = (
            Wave(w.start, None, derivative(w.factor) * times)
            if w.rank is None
            else Wave(w.start, (w.rank - 1) % 4, w.factor * times * (1 if w.rank else -4 * self.bed.beta**4))
            for w in waves
        )
        return [wave for wave in derived if wave.factor]


def begun(waves: list[Wave], position: Exact) -> list[Wave]:
    return [wave for wave in waves if order(position, wave.start) >= 0]
