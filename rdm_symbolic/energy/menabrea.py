"""Menabrea's theorem: the redundants make the energy stationary.

With imposed strains and settlements the energy is the complementary one, and for each redundant

    ∂W/∂X + ∫ (ε ∂N/∂X + κ ∂M/∂X) ds - Σ Δ ∂R/∂X = 0.

A self-stress that stores no counted energy is left free by these equations. It takes its limit as one common
EA grows without bound, and if it is still free, as one common EI does, and then one common GJ.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..algebra.exact import Exact
from ..algebra.systems import Vector, solve_system
from ..errors import InputError
from ..statics.redundants import Redundant
from ..statics.states import State, superposed
from .work import Work, imposed_work

RIGID = {"N": "EA", "M": "EI", "Mt": "GJ"}


@dataclass(frozen=True)
class Limit:
    """Self-stresses, as combinations of the redundants, that only the limit of a rigid `force` settles."""

    force: str
    directions: list[Vector]


@dataclass(frozen=True)
class Menabrea:
    flexibility: dict[int, Vector]
    """δ_ij = ∂²W/∂X_i∂X_j, without the zeros."""
    elastic_gaps: list[Exact]
    """δ_i0 = ∂W/∂X_i where every redundant is zero."""
    imposed_gaps: list[Exact]
    limits: list[Limit]
    values: list[Exact]
    hangs_on_rigidity: bool = False
    """They would differ if EI grew first, as it does in slender members."""


def menabrea(work: Work, redundants: Sequence[Redundant], released: State) -> Menabrea:
    field = work.frame.field
    units = [redundant.unit for redundant in redundants]
    flexibility = work.matrix(units)
    elastic = [work(unit, released) for unit in units]
    imposed = [imposed_work(unit, released.loading) for unit in units]
    solved = solve_system(field, flexibility, {i: -elastic[i] - imposed[i] for i in flexibility})

    def self_stress(amounts: Vector) -> State:
        return superposed([(x, units[i]) for i, x in amounts.items()])

    def in_the_limit(forces: Iterable[str]) -> tuple[Vector, list[Limit]]:
        values, free, limits = solved.particular, solved.null_space, []
        for force in forces:
            if not free:
                break
            rigid, states = Work.of_rigid(work.frame, force), [self_stress(direction) for direction in free]
            so_far = superposed([(x, units[i]) for i, x in values.items()], released)
            matrix = rigid.matrix(states)
            step = solve_system(field, matrix, {k: -rigid(state, so_far) for k, state in enumerate(states)})
            if len(step.null_space) < len(free):
                limits.append(Limit(force, [direction for k, direction in enumerate(free) if matrix[k]]))
            values = _combined([(field.one, values), *((x, free[k]) for k, x in step.particular.items())])
            free = [_combined([(x, free[k]) for k, x in amounts.items()]) for amounts in step.null_space]
        return values, limits

    if not solved.consistent:
        raise _infinite(
            [state for state in map(self_stress, solved.null_space) if imposed_work(state, released.loading)]
        )
    values, limits = in_the_limit(RIGID)
    axial = (self_stress(direction) for limit in limits if limit.force == "N" for direction in limit.directions)
    also_bends = any(any(True for _ in Work.of_rigid(work.frame, "M").stores(state)) for state in axial)
    hangs = also_bends and bool(_combined([(field.one, values), (-field.one, in_the_limit(("M", "Mt", "N"))[0])]))
    return Menabrea(flexibility, elastic, imposed, limits, [values.get(i, field.zero) for i in flexibility], hangs)


def _combined(terms: list[tuple[Exact, Vector]]) -> Vector:
    indices = sorted({i for _, vector in terms for i in vector})
    sums = {i: terms[0][0].field.dot((x, vector[i]) for x, vector in terms if i in vector) for i in indices}
    return {i: total for i, total in sums.items() if total}


def _infinite(states: list[State]) -> InputError:
    strained = {
        key: [store.member for state in states for store in Work.of_rigid(state.frame, force).stores(state)]  # type: ignore[union-attr]
        for force, key in RIGID.items()
    }
    keys = " or ".join(key for key, members in strained.items() if members)
    members = ", ".join(list(dict.fromkeys(member for members in strained.values() for member in members))[:8])
    return InputError(
        f"the imposed strain or settlement meets only rigid members ({members}), so the forces would be infinite; "
        f'give {keys}, as {keys[:2]} = "{keys[:2]}"'
    )
