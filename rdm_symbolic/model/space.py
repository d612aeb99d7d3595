"""The components of a structure: three in the plane, six in space. An index into them is called an axis."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Space:
    dimension: int
    motions: tuple[str, ...]
    reactions: tuple[str, ...]
    loads: tuple[str, ...]
    springs: tuple[str, ...]
    forces: tuple[str, ...]
    """The internal forces."""
    bendings: tuple[str, ...]
    shears: tuple[str, ...]
    turned: tuple[tuple[int, int], ...]
    """The pairs of axes that a turn about z mixes."""

    @property
    def axes(self) -> range:
        return range(len(self.motions))

    @property
    def translations(self) -> range:
        return range(self.dimension)

    def turns(self, axis: int) -> bool:
        """Whether the axis is that of a rotation, or of a couple."""
        return axis >= self.dimension

    def is_turned(self, axis: int) -> bool:
        """Whether a support's `angle` changes this axis."""
        return any(axis in pair for pair in self.turned)


PLANE = Space(
    2,
    ("ux", "uy", "rz"),
    ("Rx", "Ry", "Mz"),
    ("Fx", "Fy", "Mz"),
    ("kx", "ky", "krz"),
    ("N", "V", "M"),
    ("M",),
    ("V",),
    ((0, 1),),
)
SPACE = Space(
    3,
    ("ux", "uy", "uz", "rx", "ry", "rz"),
    ("Rx", "Ry", "Rz", "Mx", "My", "Mz"),
    ("Fx", "Fy", "Fz", "Mx", "My", "Mz"),
    ("kx", "ky", "kz", "krx", "kry", "krz"),
    ("N", "Vy", "Vz", "Mt", "My", "Mz"),
    ("My", "Mz"),
    ("Vy", "Vz"),
    ((0, 1), (3, 4)),
)

NATURAL = {"Vy": "Vn", "Vz": "Vb", "My": "Mn", "Mz": "Mb"}
"""A curved member in a tilted plane is worked along the normal n in that plane and the normal b to it, about which
its forces are simple functions of s; a tilted helix, along its principal normal and its binormal."""


def is_moment(force: str) -> bool:
    return force[0] == "M"
