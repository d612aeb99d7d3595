"""Properties of sections against the finite elements of the sectionproperties package.

python benchmarks/sections.py [number of random polygons]
"""

import cmath
import math
import random
import sys
from collections import defaultdict

from sectionproperties.analysis import Section as Mesh
from sectionproperties.pre import Geometry
from shapely import Point, Polygon, box, union_all

from rdm_symbolic import RdmError, Section

SIDES = 128
"""Of a quarter circle. The radius is enlarged to keep the area."""


def disc(r, z=0, y=0):
    angle = math.pi / (2 * SIDES)
    return Point(z, y).buffer(r * math.sqrt(angle / math.sin(angle)), quad_segs=SIDES)


def slab(b, h, y=0, z=0):
    return box(z - b / 2, y - h / 2, z + b / 2, y + h / 2)


def named():
    walls = {"b": 150, "h": 300, "tf": 11, "tw": 7}
    yield {"shape": "rectangle", "b": 30, "h": 70}, slab(30, 70)
    yield {"shape": "square", "a": 40}, slab(40, 40)
    yield {"shape": "circle", "d": 50}, disc(25)
    yield {"shape": "tube", "D": 90, "t": 5}, disc(45) - disc(40)
    yield {"shape": "box", **walls}, slab(150, 300) - slab(136, 278)
    yield {"shape": "I", **walls}, union_all([slab(150, 11, 144.5), slab(7, 278), slab(150, 11, -144.5)])
    yield {"shape": "T", **walls}, union_all([slab(150, 11, 294.5), slab(7, 289, 144.5)])
    hole = {"shape": "circle", "d": 20, "at": [18, 30], "hole": True}
    yield {"parts": [{"shape": "rectangle", "b": 80, "h": 100}, hole]}, slab(80, 100) - disc(10, 18, 30)
    hole = {"shape": "circle", "d": 40, "at": [5, 12], "hole": True}
    yield {"parts": [{"shape": "circle", "d": 100}, hole]}, disc(50) - disc(20, 5, 12)


def drawn(rng):
    """A star of 3 to 12 corners in either direction, half of them with a hole."""
    count = rng.randint(3, 12)
    corners = (cmath.rect(rng.uniform(40, 100), (k + rng.uniform(0, 0.4)) * 2 * math.pi / count) for k in range(count))
    points = [[round(p.real) + 20, round(p.imag) - 10] for p in corners][:: rng.choice((1, -1))]
    if rng.random() < 0.5 and Polygon(points).contains(slab(12, 16, -8, 21)):
        hole = {"shape": "rectangle", "b": 10, "h": 14, "at": [21, -8], "hole": True}
        return {"parts": [{"points": points}, hole]}, Polygon(points) - slab(10, 14, -8, 21)
    return {"points": points}, Polygon(points)


def theirs(outline, with_warping):
    geometry = Geometry(outline)
    mesh = Mesh(geometry.create_mesh(mesh_sizes=[outline.area / (600 if with_warping else 10)]))
    mesh.calculate_geometric_properties()
    mesh.calculate_plastic_properties()
    moduli = mesh.get_z()
    found = {"A": mesh.get_area(), "Wz": min(moduli[:2]), "Wy": min(moduli[2:])}
    found |= zip(("zG", "yG", "Iz", "Iy", "Iyz"), (*mesh.get_c(), *mesh.get_ic()), strict=True)
    found |= zip(("I1", "I2", "iz", "iy", "Zz", "Zy"), (*mesh.get_ip(), *mesh.get_rc(), *mesh.get_s()), strict=True)
    if found["I1"] > 1.001 * found["I2"]:
        found["principal_angle"] = math.radians(mesh.get_phi())
    if with_warping:
        mesh.calculate_warping_properties()
        found |= zip(("J", "Asz", "Asy"), (mesh.get_j(), *mesh.get_as()), strict=True)
    return found


def errors(description, outline):
    section, known = Section(**description), theirs(outline, with_warping="shape" in description)
    scales = {"zG": known["iy"], "yG": known["iz"], "Iyz": known["I1"]}
    for name, value in known.items():
        try:
            difference = section.value(name) - value
        except RdmError as error:
            print(f"{name} is refused: {error}")
            continue
        yield name, abs(math.sin(difference)) if name == "principal_angle" else difference / scales.get(name, value)


def main(count):
    worst, rng = defaultdict(list), random.Random(1)
    for description, outline in (*named(), *(drawn(rng) for _ in range(count))):
        found = dict(errors(description, outline))
        if rough := {name: f"{found.pop(name):+.1%}" for name in ("J", "Asy", "Asz") if name in found}:
            print(description["shape"], rough)
        worst["with circles" if len(outline.boundary.wkt) > 2000 else "straight sides"] += map(abs, found.values())
    for kind, found in worst.items():
        print(f"{kind}: {len(found)} properties, which differ by {max(found):.1e} at most")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 50)
