"""The motions that deform nothing.

They depend on the geometry alone, so they are found with every stiffness set to one: there a zero pivot cannot be
mistaken for a soft spring beside a rigid member.
"""

import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from ..errors import MechanismError
from ..model.problem import Problem
from .arithmetic import ONE, ZERO, largest, precision
from .freedoms import Freedoms, Motion, Spring, values_of
from .rigidity import BASE_DIGITS
from .sparse import Factors, Sparse, minimum_degree

_ZERO_PIVOT = Decimal("1e-45")
_NEGLIGIBLE = Decimal("1e-20")


def _binding_members(problem: Problem) -> Iterator[str]:
    """All but the welded ones that close a welded loop: they stop nothing more, and would cost fill."""
    bodies = {node: {node} for node in problem.nodes}
    for name, member in problem.members.items():
        smaller, larger = sorted((bodies[node] for node in member.ends), key=len)
        if member.releases or member.joints:
            yield name
        elif smaller is not larger:
            yield name
            larger |= smaller
            bodies |= dict.fromkeys(smaller, larger)


class Mechanisms:
    def __init__(
        self,
        freedoms: Freedoms,
        problem: Problem,
        members: Mapping[str, Spring],
        others: Sequence[Spring],
        length: Decimal,
    ) -> None:
        springs = [*(members[name] for name in _binding_members(problem)), *others]
        order = minimum_degree((spring.freedoms for spring in springs), freedoms.unknowns)
        self._freedoms = freedoms
        self._levers = [length if is_rotation else ONE for is_rotation in freedoms.is_rotation]
        with precision(BASE_DIGITS):
            entries = (entry for spring in springs for entry in self._unit(spring).entries())
            self._factors = Factors(entries, order, {i: _ZERO_PIVOT * self._levers[i] ** 2 for i in order})
        self.free = frozenset(self._factors.free)
        """Holding these freedoms stops every free motion, and changes no force."""
        forces = sum(len(spring.deformations) for spring in (*members.values(), *others))
        self.degree = forces - (len(order) - len(self.free))
        """Of static indeterminacy: the unknown forces, less the independent equations of equilibrium."""

    def generic(self) -> Sparse:
        """A free motion of about unit displacement, so irregular that it changes whatever any free motion changes."""
        rng = random.Random(0)
        return self._factors.solve({}, {i: Decimal(rng.uniform(1, 2)) / self._levers[i] for i in self._factors.free})

    def refuse_driven(self, loads: Sparse, load_size: Decimal) -> None:
        work = self._factors.reduce(loads) if self.free else {}
        driven = [i for i in self._factors.free if abs(work.get(i, ZERO)) > _NEGLIGIBLE * load_size * self._levers[i]]
        if driven:
            motion = self._factors.solve({}, {driven[0]: 1 / self._levers[driven[0]]})
            raise MechanismError(
                f"the structure is a mechanism that the loads drive: {self._describe(motion)}; "
                "add a support or a member, or remove a release"
            )

    def _unit(self, spring: Spring) -> Spring:
        weights = [min(self._levers[i] for i in form) ** 2 if form else ONE for form in spring.deformations]
        rows = range(len(weights))
        return replace(spring, stiffness=[[weights[i] if i == j else ZERO for j in rows] for i in rows])

    def _describe(self, motion: Sparse) -> str:
        def moving(parts: Mapping[str, Motion], axes: slice) -> list[str]:
            return [name for name, forms in parts.items() if largest(values_of(forms[axes], motion)) > threshold]

        threshold = _NEGLIGIBLE * largest(motion.values())
        members = {name: first for name, (first, _) in self._freedoms.ends.items()}
        dimension = self._freedoms.space.dimension
        names = moving(self._freedoms.nodes, slice(dimension)) or moving(members, slice(None))
        verb = "move" if names else "turn"
        names = names or moving(self._freedoms.nodes, slice(dimension, None))
        return f"{', '.join(names[:8])}{', ...' if len(names) > 8 else ''} can {verb} freely"
