"""Seeded random structures in space, and plane ones turned into space.

A structure grows from a clamp by steps that keep it stable, so no solver has a say in which ones are drawn.
"""

import copy
import itertools
import random

import sympy as sp
from random_structures import random_structure

from rdm_symbolic.algebra.parse import S, parse, positive
from rdm_symbolic.model.space import SPACE

L = positive("l")
_CHORDS = [(1, 0, 0), (2, 0, 0), (3, 0, 0), (2, 0, 0), (3, 4, 0), (1, 2, 2), (1, 1, 0)]
_QUATERNIONS = [(2, 1, 0, 0), (1, 1, 1, 0), (1, 2, 2, 0), (2, 1, 1, 1), (1, 0, 2, 0), (1, 2, 3, 4), (1, 1, 1, 1)]


def random_space(seed, straight=False):
    """A description for `read_problem`. With `straight`, only what PyNite models."""
    rng = random.Random(f"{seed} {straight} space")
    while True:
        sketch = _Sketch(rng, straight)
        if sketch.draw():
            return sketch.description()


def written(vector):
    return [str(x) if x else 0 for x in vector]


def _shuffled_axes(rng):
    """A rotation that exchanges the axes."""
    first, second = (sp.eye(3)[:, k] * rng.choice([1, -1]) for k in rng.sample(range(3), 2))
    return sp.Matrix.hstack(first, second, first.cross(second))


def _rotation(rng, quaternions=_QUATERNIONS):
    return _shuffled_axes(rng) * sp.Quaternion(*rng.choice(quaternions)).to_rotation_matrix()


class _Sketch:
    def __init__(self, rng, straight):
        self.rng, self.straight = rng, straight
        self.vertical = rng.choice([2, 2, 1])
        self.points, self.welded = {"A": sp.zeros(3, 1)}, ["A"]
        self.members, self.supports, self.extents, self.degree = {}, {}, {}, 0

    def chance(self, probability):
        return self.rng.random() < probability

    def draw(self):
        rng = self.rng
        self.support("A", SPACE.motions)
        for _ in range(rng.choice([1, 2, 2, 3] if not self.straight else [2, 3, 3, 4])):
            self.branch()
        for node in self.welded[1:]:
            if self.chance(0.5):
                self.support(node, rng.sample(SPACE.motions, rng.choice([1, 1, 2, 3])))
                self.degree += len(self.supports[node]) - ("angle" in self.supports[node])
        for step in (self.strut, self.tripod, self.close_loop):
            if self.chance(0.25):
                step()
        distinct = len({tuple(point) for point in self.points.values()}) == len(self.points)
        if self.straight and any(self.is_inside(node, name) for node in self.points for name in self.members):
            return False  # PyNite would join the member to that node.
        return distinct and self.degree <= (7 if self.straight else 4) and (self.degree or self.chance(0.3))

    def is_inside(self, node, member):
        a, b = ((self.points[end] - self.points[node]) / L for end in member)
        return not any(a.cross(b)) and a.dot(b) < 0

    def add_node(self, point):
        node = "ABCDEFGHJK"[len(self.points)]
        self.points[node] = point
        return node

    def chord(self):
        return _shuffled_axes(self.rng) * sp.Matrix(self.rng.choice(_CHORDS)) * L

    def join(self, first, second, member, extent=None):
        self.members[first + second] = member
        self.extents[first + second] = extent or (self.points[second] - self.points[first]).norm()
        return member

    def curve(self, start):
        """Its chord, its keys and the range of s."""
        rng = self.rng
        frame = _rotation(rng, _QUATERNIONS[:2]) if self.chance(0.25) else _shuffled_axes(rng)
        x, y, z = (frame[:, k] * L for k in range(3))
        sign, until = rng.choice([1, -1]), rng.choice([sp.pi / 2, sp.pi, 2 * sp.pi])
        helix = x * sp.cos(S) + y * sp.sin(S) + z * S * (sp.Rational(3, 4) if until > sp.pi or sign > 0 else 0)
        level = sp.eye(3)[:, rng.choice([k for k in range(3) if k != self.vertical])] * 2 * L * sign
        arcs = [
            (x + y, {"arc": f"{sign}*pi/2", "axis": written(z / L)}, sp.pi / 2),
            (2 * x, {"arc": f"{sign}*pi", "axis": written(2 * z / L)}, sp.pi),
            (2 * x, {"through": written(start + x + y)}, sp.pi),
        ]
        others = [
            (helix.subs(S, until) - x, {"path": written(helix), "until": str(until)}, until),
            (level, {**rng.choice([{"rise": "l"}, {"height": "s*(2*l - s)/l"}]), "secant": True}, 2 * L),
        ]
        return rng.choice(arcs * 2 + others * 2)

    def branch(self):
        origin = self.rng.choice(self.welded[-2:])
        is_curved = not self.straight and self.chance(0.35)
        chord, member, extent = self.curve(self.points[origin]) if is_curved else (self.chord(), {}, None)
        node = self.add_node(self.points[origin] + chord)
        self.welded.append(node)
        self.join(*((origin, node) if is_curved or self.chance(0.7) else (node, origin)), member, extent)
        if not self.straight and self.chance(0.15):
            member["joint"] = {self.rng.choice([origin, node]): "kr"}

    def tie(self, first, second, most):
        """A member that is not needed, so that anything may be released at one of its ends."""
        released = self.rng.sample(SPACE.forces, 6 - self.rng.randint(1, most))
        self.join(first, second, {"release": {self.rng.choice([first, second]): released}})
        self.degree += 6 - len(released)

    def strut(self):
        top = self.rng.choice(self.welded[1:])
        foot = self.add_node(self.points[top] + self.chord())
        if self.chance(0.5):
            self.join(foot, top, {"bar": True})
            self.supports[foot], self.degree = "pin", self.degree + 1
        else:
            self.tie(top, foot, 5)
            self.supports[foot] = "fixed"

    def tripod(self):
        top = self.rng.choice(self.welded[1:])
        frame = _rotation(self.rng, _QUATERNIONS[:2]) * L
        apex = self.add_node(self.points[top] + frame[:, 0])
        self.join(top, apex, {"bar": True})
        for k in (1, 2):
            foot = self.add_node(self.points[apex] + frame[:, k] * k)
            self.join(apex, foot, {"bar": True})
            self.supports[foot] = "pin"

    def close_loop(self):
        pairs = [(a, b) for a, b in itertools.combinations(self.welded, 2) if not {a + b, b + a} & set(self.members)]
        if pairs := [(a, b) for a, b in pairs if not (self.points[a] - self.points[b]).has(sp.pi)]:
            self.tie(*self.rng.choice(pairs), 4)

    def support(self, node, motions):
        support = self.supports[node] = {}
        for motion in motions:
            if self.chance(0.1):
                support["k" + motion.lstrip("u")] = "kr" if motion[0] == "r" else "k"
            else:
                support[motion] = ("e" if motion[0] == "r" else "d") if self.chance(0.06) else 0
        if not self.straight and self.chance(0.2):
            support["angle"] = self.rng.choice(["30 deg", "-45 deg", "atan(3/4)"])

    def signed(self, symbol):
        return f"{self.rng.choice([-1, -1, 1, -2, 3])}*{symbol}"

    def point_load(self, keys):
        return {key: self.signed("C" if key[0] == "M" else "P") for key in self.rng.sample(keys, 2)}

    def load(self):
        rng = self.rng
        kind = rng.choice(["node"] * 3 + ["point"] * 2 + ["spread"] * 5 + ["strain"] * (not self.straight))
        if kind == "node":
            node = rng.choice(sorted(self.points)[1:])
            return {"at": node, **self.point_load(SPACE.loads if node in self.welded else SPACE.loads[:3])}
        name = rng.choice([name for name, member in self.members.items() if kind == "strain" or "bar" not in member])
        member, extent = self.members[name], self.extents[name]
        inner = str(extent * sp.Rational(rng.choice(["1/2"] if extent == sp.pi / 2 else ["1/3", "1/2", "2/3"])))
        if kind == "point":
            return {"on": name, "at": rng.choice(name) if self.chance(0.2) else inner, **self.point_load(SPACE.loads)}
        key = rng.choice(["qx", "qy", "qz", "qz", "qt", "qn"] + ["mx", "my", "mz", "mt"] * (not self.straight))
        value = "q" if key[0] == "q" else "q*l"
        if "secant" in member:
            # Per length of a parabola, a load would bring in its arc length.
            key, value = "q" + "xyz"[self.vertical], "q"
        elif kind == "strain":
            key, value = rng.choice([("strain", "e"), ("curvature", "e/l")])
        load = {"on": name, key: self.signed(value)}
        if self.chance(0.25):
            load[key] = rng.choice([[0, load[key]], [load[key], self.signed(value)]])
        if key in ("qx", "qy", "qz") and ("secant" in member or self.chance(0.25)):
            load["per"] = "projection"
        if self.chance(0.25):
            load[rng.choice(["from", "to"])] = inner
        return load

    def description(self):
        rng = self.rng
        loads = [self.load() for _ in range(rng.choice([1, 2, 2, 3]))]
        settles = any(x in ("d", "e") for at in self.supports.values() if isinstance(at, dict) for x in at.values())
        # An imposed length could meet a rigid member, and have no finite answer.
        is_elastic = self.straight or settles or any({"strain", "curvature"} & set(load) for load in loads)
        stretches, twists = is_elastic or self.chance(0.25), is_elastic or self.chance(0.8)
        shears = not self.straight and self.chance(0.15)
        for name, member in self.members.items():
            if is_elastic or self.chance(0.9):
                member["EI"] = rng.choice(["EI", "EI", "2*EI"])
            if self.chance(0.3):
                member[rng.choice(["EIy", "EIz"])] = "3*EI"
            if twists:
                member["GJ"] = "GJ"
            if "secant" not in member:
                member |= {"EA": "EA"} if stretches or "bar" in member else {}
                member |= {"GAs": "GAs"} if shears else {}
            up = sp.Matrix(rng.choice([(1, 0, 0), (0, 1, 0), (0, -3, 4), (1, 1, 0)]))
            if self.chance(0.25) and any(up.cross(self.points[name[1]] - self.points[name[0]])):
                member["up"] = written(up)
        return {
            "vertical": "xyz"[self.vertical],
            "convention": rng.choice(["right-on-left", "left-on-right", "anglo"]),
            "nodes": {node: written(point) for node, point in self.points.items()},
            "members": self.members,
            "supports": self.supports,
            "loads": loads,
        }


def turned_pair(seed):
    """A plane description, the same turned into space, and each question of the first as the second must ask it."""
    rng = random.Random(f"{seed} turned")
    drawn = (random_structure(f"{seed} {attempt}") for attempt in itertools.count())
    plane = _on_clamps(next(d for d in drawn if not any("rise" in member for member in d["members"].values())))
    rotation, space = _rotation(rng), copy.deepcopy(plane)
    has_up = rng.random() < 0.5 or any({"curvature", "qn"} & set(load) for load in plane["loads"])

    def turned(*components):
        return rotation * sp.Matrix([parse(str(x), positive) for x in (*components, 0)[:3]])

    points = {node: turned(*point) for node, point in plane["nodes"].items()}
    space["nodes"] = {node: written(point) for node, point in points.items()}
    normal = turned(0, 0, 1)
    for name, member in space["members"].items():
        member |= {"up": written(normal)} if has_up else {}
        member |= {"GJ": "GJ"} if rng.random() < 0.7 else {}
        if "through" in member:
            member["through"] = written(turned(*member["through"]))
        elif "arc" in member and rng.random() < 0.5:
            member["axis"] = written(normal)
        elif "arc" in member:
            sweep, chord = parse(member.pop("arc")), points[name[1]] - points[name[0]]
            radius = -(chord + normal.cross(chord) * sp.cot(sweep / 2)) / 2
            path = radius * sp.cos(S) + normal.cross(radius) * sp.sin(S) * sp.sign(sweep)
            member |= {"path": written(path), "until": str(abs(sweep))}
    space["loads"] = [part for load in plane["loads"] for part in _turned_load(load, rotation)]

    def along(axis, letter, place):
        return " + ".join(f"({x})*{letter}{'xyz'[k]}({place})" for k, x in enumerate(rotation[:, axis]) if x)

    first, last = next(iter(plane["members"])), max(node for node in plane["nodes"] if len(node) == 1)
    asked = [(axis, letter, node) for node in plane["supports"] for axis, letter in enumerate("RRM")]
    asked += [(0, "u", last), (1, "u", last), (2, "r", f"{first}, 0")]
    questions = {f"{letter}{'xyz'[axis]}({place})": along(axis, letter, place) for axis, letter, place in asked}
    for force, local in {"N": "N", **({"V": "Vy", "M": "Mz"} if has_up else {})}.items():
        questions[f"{force}({first}, 0)"] = f"{local}({first}, 0)"
    return plane, space, questions


def _on_clamps(plane):
    """A support turns about z only, so each becomes a short clamped member, released where the support is free."""
    for node, support in list(plane["supports"].items()):
        angle, motions = parse(support.get("angle", "0")), {key[1:].lstrip("r") for key in support}
        if {"x", "y"} <= motions:
            plane["supports"][node] = "fixed" if "z" in motions else "pin"
            continue
        x, y = (parse(str(coordinate), positive) for coordinate in plane["nodes"][node])
        plane["nodes"][foot := f"{node}0"] = written((x + L * sp.cos(angle), y + L * sp.sin(angle)))
        released = [force for force, motion in zip("NVM", "xyz", strict=True) if motion not in motions]
        plane["members"][node + foot] = {"EI": "EI", "EA": "EA", "release": {node: released}}
        del plane["supports"][node]
        plane["supports"][foot] = "fixed"
    for load in plane["loads"]:
        load.pop("per", None)
    return plane


def _turned_load(load, rotation):
    keys = [key for key in load if key in ("Fx", "Fy", "Mz", "qx", "qy", "mz")]
    place = {key: value for key, value in load.items() if key not in keys}
    for key in keys:
        shares = {key[0] + "xyz"[k]: x for k, x in enumerate(rotation[:, "xyz".index(key[1])]) if x}
        if isinstance(load[key], list):
            yield place | {name: [f"({x})*({end})" for end in load[key]] for name, x in shares.items()}
        else:
            yield place | {name: f"({x})*({load[key]})" for name, x in shares.items()}
    if not keys:
        yield load
