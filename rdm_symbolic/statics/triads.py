"""The local axes of a member in space: z is `up` made normal to the tangent, and y is z × t."""

from ..algebra.calculus import derivative
from ..algebra.exact import Exact
from ..algebra.radicals import sqrt
from ..algebra.signs import known_sign, sign
from ..algebra.stepped import Stepped, by_sign
from ..errors import InputError
from .wrench import Vector, along, are_parallel, cross, dot, scaled, unit

_WHY = "its local axes depend on a sign"


def normals_of(tangent: Vector, extent: Exact, plane: Vector | None, up: Vector) -> tuple[Vector, Vector] | None:
    """Local y and z; None where they twist about a curve that has the unit normal `plane`."""
    field = extent.field
    with field.between(field.zero, extent):
        if are_parallel(up, tangent):
            if up[0] or up[1]:
                raise InputError("up lies along the member; give a direction across it")
            y = along(1, field.one, 3)
        elif plane is None:
            y = unit(cross(up, tangent), _WHY)
        elif are_parallel(plane, up):
            y = scaled(cross(plane, tangent), sign(dot(plane, up), _WHY))
        elif not dot(plane, up) and (side := known_sign(dot(cross(up, tangent), plane))):
            y = scaled(plane, side)
        else:
            return None
    return y, cross(tangent, y)


def helix_normals(tangent: Vector, up: Vector) -> tuple[Vector, Vector] | None:
    """The principal normal and the binormal of a helix that does not wind about `up`, where y and z would twist."""
    bend = tuple(map(derivative, tangent))
    if not dot(bend, up) or derivative(dot(bend, bend)):
        return None
    inward = scaled(bend, 1 / sqrt(dot(bend, bend), _WHY))
    return inward, cross(tangent, inward)


def twist_of(tangent: Vector, extent: Exact, natural: tuple[Vector, ...], up: Vector) -> tuple[Stepped, Stepped]:
    """The cosine and the sine of the angle from the natural normals to the local y and z."""
    field = extent.field
    cosine, sine = (dot(cross(up, tangent), normal) for normal in natural)
    if not cosine:
        sides = ((low, high, field.of(side)) for low, high, side in by_sign(sine, field.zero, extent))
        return Stepped(extent), Stepped.from_pieces(extent, sides)
    with field.between(field.zero, extent):
        size = sqrt(cosine * cosine + sine * sine, _WHY)
    return Stepped.smooth(extent, cosine / size), Stepped.smooth(extent, sine / size)
