"""Buckling and plastic limits, each worked out when first asked for."""

from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from mpmath import mp

from ..algebra.parse import S
from ..errors import InputError, OutOfReachError
from ..model.problem import Problem
from ..model.quantities import Critical
from .arithmetic import ONE, to_decimal
from .buckling import Mode, lowest_mode
from .collapse import collapse_state
from .equilibrium import Equilibrium
from .extremes import Stretch, greatest
from .formulas import Values
from .sections import Zone, zones_of
from .stages import Stages
from .yielding import History, TravellingError

Terms = list[tuple[Decimal, Equilibrium]]
"""States to be added, each times a factor."""


class Limits:
    def __init__(self, problem: Problem, values: Values) -> None:
        self._problem, self._values = problem, values
        self._slipped: dict[int, tuple[Decimal, Equilibrium]] = {}
        self.travels = False
        """Whether a hinge was seen to move along its member before collapse."""

    @cached_property
    def stages(self) -> Stages:
        return Stages(self._problem, self._values)

    @cached_property
    def zones(self) -> list[Zone]:
        return zones_of(self.stages)

    @cached_property
    def mode(self) -> Mode:
        return lowest_mode(self.stages)

    @property
    def buckling(self) -> Decimal:
        return self.mode.factor

    @cached_property
    def first_hinge(self) -> Decimal:
        return History(self.stages, self.zones).first_yield()

    @cached_property
    def collapse(self) -> Decimal:
        return collapse_state(self.stages, self.zones).growing

    def critical(self, quantity: Critical) -> Decimal:
        return (
            getattr(self, quantity.kind) if quantity.member is None else self._of_strut(quantity.kind, quantity.member)
        )

    def elastic_at_collapse(self) -> Terms:
        constant = [(ONE, self.stages.constant)] * self.stages.has_constant
        return [*constant, (self._flowed(0)[0], self.stages.growing)]

    def superposed(self, stage: str, sharing: int) -> Terms:
        elastic = self.elastic_at_collapse()
        return [*(elastic[:-1] if stage == "residual" else elastic), (ONE, self._flowed(sharing)[1])]

    def _flowed(self, sharing: int) -> tuple[Decimal, Equilibrium]:
        """The factor at which the history ends, and the state that its slips alone leave."""
        if sharing not in self._slipped:
            try:
                history = History(self.stages, self.zones, sharing).to_collapse()
            except TravellingError:
                self.travels = True
                history = History(self.stages, self.zones).leap(collapse_state(self.stages, self.zones, sharing))
            self._slipped[sharing] = history.state.growing, self.stages.unloaded.solve(history.slips)
        return self._slipped[sharing]

    def _of_strut(self, kind: str, name: str) -> Decimal:
        """From the greatest compression in the member at buckling, and the plane in which it moves the most."""
        stages, given, numbers = self.stages, self._problem.members[name].stiffness, self.stages.unloaded.numbers
        planes = [force for force in self._problem.space.bendings if force in given]
        if not planes or any(given[force].has(S) for force in planes):
            raise OutOfReachError(f"member {name} has no constant EI, hence no effective length; ask for buckling()")
        constant, growing = stages.constant.members[name], stages.growing.members[name]

        def compression(s: Decimal, side: int) -> Decimal:
            return -constant.forces_at(s, side)[0] - self.buckling * growing.forces_at(s, side)[0]

        noise = self.buckling * stages.growing.force / 10**20
        force = greatest([Stretch(compression, *ends, 12) for ends in pairwise(stages.bounds(name))], noise)[1]
        if force <= noise:
            raise InputError(f"member {name} is not compressed at buckling; ask for a member that is")
        if self._problem.members[name].is_bar and len(self._problem.members) > 1:
            planes = [min(planes, key=lambda force: numbers(given[force]))]
            force = (to_decimal(+mp.pi) / stages.bounds(name)[-1]) ** 2 * numbers(given[planes[0]])
        if kind == "effective_length":
            plane = max(planes, key=lambda force: self.mode.sways[name, force])
            return to_decimal(+mp.pi) * (numbers(given[plane]) / force).sqrt()
        if "N" not in given or given["N"].has(S):
            raise OutOfReachError(f"member {name} has no constant EA, hence no radius of gyration; give it one")
        return to_decimal(+mp.pi) * (numbers(given["N"]) / force).sqrt()
