"""Hooke's law with heat, solved for whichever of the stress and the strain of each component is unknown.

Every material is orthotropic in the axes of the problem; the others only tie some of its nine constants.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from ...algebra.exact import Exact
from ...algebra.signs import imply, is_zero_at_values
from ...errors import InputError
from .coordinates import AXES, PAIRS, Index, Tensor, symmetric
from .tensors import cross, dot, invariants, rows

KINDS = {
    "isotropic": (("E", "nu"), ("E", "G"), ("G", "nu"), ("lambda", "mu"), ("lambda", "G"), ("K", "G")),
    "about_3": (("E1", "E3", "nu12", "nu13", "G13"),),
    "about_1": (("E1", "E2", "nu12", "nu23", "G12"),),
    "ply": (("E1", "E2", "nu12", "G12"),),
    "orthotropic": (("E1", "E2", "E3", "nu12", "nu13", "nu23", "G12", "G13", "G23"),),
}
"""The sets of constants that describe each. The second and third are transversely isotropic about that axis.
A ply is in plane stress, and the strain of its thickness is not known."""
MIRRORED = {"nu21": "nu12", "nu31": "nu13", "nu32": "nu23"}
"""Either of a pair may be given: nu21/E2 = nu12/E1."""
EXPANSIONS = ("alpha", "alpha1", "alpha2", "alpha3")
SAME_EXPANSION = {"about_3": {"alpha2": "alpha1"}, "about_1": {"alpha3": "alpha2"}, "ply": {"alpha3": "alpha2"}}


def kind_of(constants: Mapping[str, object]) -> str | None:
    given = {MIRRORED.get(key, key) for key in constants} - set(EXPANSIONS)
    return next((kind for kind, ways in KINDS.items() if given in map(set, ways)), None)


@dataclass(frozen=True)
class Material:
    kind: str
    constants: Mapping[str, Exact]
    """All nine, with alpha1 to alpha3. nu12 is the contraction along 2 in a tension along 1."""

    def compliance(self, i: int, j: int) -> Exact:
        """The stretch along i under a unit tension along j."""
        i, j = sorted((i + 1, j + 1))
        return (1 if i == j else -self.constants[f"nu{i}{j}"]) / self.constants[f"E{i}"]

    def shear_modulus(self, i: int, j: int) -> Exact:
        return self.constants[f"G{i + 1}{j + 1}"]

    @property
    def lame(self) -> tuple[Exact, Exact]:
        mu, nu = self.constants["G12"], self.constants["nu12"]
        return 2 * mu * nu / (1 - 2 * nu), mu


def material_of(given: Mapping[str, Exact]) -> Material:
    kind, c = kind_of(given), dict(given)
    assert kind is not None
    zero = next(iter(c.values())).field.zero
    c |= {key: c[same] for key, same in SAME_EXPANSION.get(kind, {}).items() if same in c}
    try:
        if kind != "isotropic":
            c = {"E2": c["E1"], "E3": c.get("E2", zero)} | c
            c |= {MIRRORED[k]: c[k] * c[f"E{k[3]}"] / c[f"E{k[2]}"] for k in MIRRORED if k in c}
        if kind == "isotropic":
            young, nu = _young_and_poisson(c)
            c |= {f"E{i}": young for i in "123"} | {f"nu{ij}": nu for ij in ("12", "13", "23")}
            c |= {f"G{ij}": young / (2 + 2 * nu) for ij in ("12", "13", "23")}
        elif kind == "about_3":
            c |= {"nu23": c["nu13"], "G23": c["G13"], "G12": c["E1"] / (2 + 2 * c["nu12"])}
        elif kind == "about_1":
            c |= {"nu13": c["nu12"], "G13": c["G12"], "G23": c["E2"] / (2 + 2 * c["nu23"])}
        elif kind == "ply":  # No answer depends on these.
            c |= {"nu13": zero, "nu23": zero, "G13": c["G12"], "G23": c["G12"]}
        material = Material(kind, {f"alpha{i}": c.get("alpha", zero) for i in "123"} | c)
        is_stable = _is_stable(material)
    except ZeroDivisionError:
        is_stable = False
    if not is_stable:
        cure = "moduli are positive, and -1 < nu <= 0.5" if kind == "isotropic" else "check nu12 against nu21"
        raise InputError(f"material: no stable solid has these constants; {cure}")
    return material


def _young_and_poisson(c: Mapping[str, Exact]) -> tuple[Exact, Exact]:
    if "E" in c:
        return c["E"], c["nu"] if "nu" in c else c["E"] / (2 * c["G"]) - 1
    mu = c["G"] if "G" in c else c["mu"]
    if "nu" in c:
        return 2 * mu * (1 + c["nu"]), c["nu"]
    first = c["lambda"] if "lambda" in c else c["K"] - 2 * mu / 3
    return mu * (3 * first + 2 * mu) / (first + mu), first / (2 * (first + mu))


def _is_stable(material: Material) -> bool:
    """No stress stores a negative energy. In an isotropic solid, nu < 1/2 is known from here on."""
    c = material.constants
    zero, moduli = c["E1"].field.zero, [x for key, x in c.items() if key[0] in "EG"]
    if not all(x and not is_zero_at_values(x) and imply(zero, x) for x in moduli):
        return False
    if material.kind == "isotropic":
        return imply(2 * c["nu12"], zero + 1)
    normal: Tensor = {(i, j): material.compliance(i, j) for i in AXES for j in AXES}
    minors = (cross(*rows(normal)[:2])[2], invariants(normal)[2])
    with zero.field.scope():
        return all(imply(zero, x) for x in minors if x.symbols <= set(zero.field.values))


def completed(
    material: Material, stress: Mapping[Index, Exact], strain: Mapping[Index, Exact], heat: Exact
) -> tuple[Tensor, Tensor]:
    """The whole stress and the whole strain."""
    field = heat.field
    free = [material.constants[f"alpha{i + 1}"] * heat for i in AXES]
    # One equation for each axis: its stress is the given one, or its strain is.
    left = [[field.of(int(i == j)) if (i, i) in stress else material.compliance(i, j) for j in AXES] for i in AXES]
    right = [stress[i, i] if (i, i) in stress else strain[i, i] - free[i] for i in AXES]
    columns = [cross(left[i - 2], left[i - 1]) for i in AXES]
    determinant = dot(left[0], columns[0])
    if not determinant or is_zero_at_values(determinant):
        raise InputError("the strain of an incompressible solid does not fix its pressure; give one normal stress")
    normal = [dot([column[j] for column in columns], right) / determinant for j in AXES]
    stresses: dict[Index, Exact] = {(i, i): normal[i] for i in AXES}
    strains: dict[Index, Exact] = {
        (i, i): dot([material.compliance(i, j) for j in AXES], normal) + free[i] for i in AXES
    }
    for pair in PAIRS[3:]:
        stiffness = 2 * material.shear_modulus(*pair)
        stresses[pair] = stress[pair] if pair in stress else stiffness * strain[pair]
        strains[pair] = stresses[pair] / stiffness
    return symmetric(stresses), symmetric(strains)
