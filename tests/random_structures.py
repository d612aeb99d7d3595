"""Seeded random structures, varied but small enough to be solved in symbols.

Each grows from a stable core by steps that keep it stable, so no solver has a say in which ones are drawn:
a new node is welded to a welded one or held by two bars, and only members and supports beyond those are released.
"""

import math
import random
from fractions import Fraction

import sympy as sp

from rdm_symbolic.files.problem import read_problem

_LEVEL = [(1, 0), (2, 0), (3, 0), (4, 0), (0, 1), (0, 2), (0, 3), (0, 4)]
_SLOPING = [(1, 1), (2, 2), (3, 4), (4, 3)]
_ANGLES = ["30 deg", "45 deg", "-45 deg", "60 deg", "atan(3/4)"]
_RANGES = {"EI": (2, 9), "EA": (20, 90), "GAs": (10, 50), "GJ": (2, 9), "d": (0.1, 0.9), "e": (0.01, 0.09)}


def random_structure(seed, straight=False):
    """A description for `read_problem`. With `straight`, only what PyNite models."""
    rng = random.Random(f"{seed} {straight}")
    greatest_degree = 6 if rng.random() < 0.15 else 4
    while True:
        sketch = _Sketch(rng, straight)
        if sketch.draw() and sketch.degree <= greatest_degree:
            return sketch.description(seed)


def random_bed(seed):
    """A short chain of members, most of them on a bed, with hinges, joints, props and endless ends."""
    rng = random.Random(f"{seed} bed")
    while True:
        sketch = _Sketch(rng, straight=False)
        if sketch.draw_on_bed():
            break
    description, is_uniform = sketch.description(seed), sketch.chance(0.85)
    for member in description["members"].values():
        if "foundation" in member:
            member.pop("GAs", None)
            if is_uniform:
                member["EI"] = "EI"  # Each new beta brings its own sines and exponentials.
            if "infinite" not in description["supports"].values() and not sketch.degree and sketch.chance(0.25):
                del member["EI"]
    return description


def sample_values(problem, seed):
    """An exact positive value for every symbol of a problem, or of its description."""
    if isinstance(problem, dict):
        problem, _ = read_problem(problem)
    rng = random.Random(seed)
    values = {}
    for name, symbol in sorted(problem.symbols.items()):
        low, high = _RANGES.get(name, (0.6, 2.4))
        values[symbol] = sp.Rational(rng.randint(round(low * 997), round(high * 997)), 997)
    return values


def _times(factor, symbol):
    return f"{factor}*{symbol}" if factor else 0


def _root(square):
    """The square-free part of an integer."""
    return next(square // k**2 for k in range(math.isqrt(square), 0, -1) if square % k**2 == 0)


def _cross(o, a, b):
    return (a[0] - o[0]) * (b[1] - o[1]) - (a[1] - o[1]) * (b[0] - o[0])


class _Sketch:
    def __init__(self, rng, straight):
        self.rng, self.straight = rng, straight
        self.height = "h" if rng.random() < 0.25 else "l"
        self.points = {"A": (0, 0)}
        self.welded = ["A"]
        """The nodes that can take a couple."""
        self.members, self.supports, self.hinges = {}, {}, []
        self.extents = {}
        self.roots = set()
        self.degree = 0

    def chance(self, probability):
        return self.rng.random() < probability

    def draw(self):
        rng = self.rng
        size = rng.choice([2, 3, 3, 4, 4, 5, 6])
        core = rng.choice([self.cantilever] * 3 + [self.simple_span] * 2 + [self.three_hinges, self.truss])
        if not core():
            return False
        for _ in range(40):
            if len(self.members) >= size:
                break
            steps = [self.branch] * 4 + [self.close_loop] * 3 + [self.two_bars] * (size - len(self.members) > 1)
            rng.choice(steps if self.welded else [self.two_bars, self.close_loop])()
        for node in self.points:
            if node not in self.supports and self.chance(0.45):
                self.prop(node)
        return 2 <= len(self.members) <= 6 and len(self.roots) <= 2 and (self.degree > 0 or self.chance(0.3))

    def draw_on_bed(self):
        rng, self.height = self.rng, "l"
        dx, dy = rng.choice([(1, 0)] * 5 + [(0, 1), (3, 4), (1, 1)])
        last, modulus = "A", rng.choice(["kb", "4*EI*beta^4"])
        for k in range(rng.choice([1, 1, 2, 2, 3])):
            x, y = self.points[last]
            is_leg = k and self.chance(0.25)
            stride = rng.choice([1, 1, 2])
            node = self.add_node((x - dy, y + dx) if is_leg else (x + stride * dx, y + stride * dy))
            self.welded.append(node)
            member = self.join(last, node, may_curve=bool(is_leg))
            if not k or not (is_leg or self.chance(0.4)):
                member["foundation"] = modulus
                if k and self.chance(0.4):
                    member.update(
                        rng.choice([{"release": {last: "M"}}, {"release": {last: "V"}}, {"joint": {last: "kr"}}])
                    )
            last = node
        self.support("A", ["ux" if dx else "uy"], may_turn=not dy)
        for node in list(self.points)[1:]:
            if self.chance(0.25):
                self.prop(node)
        for node in ("A", last):
            if all("foundation" in m for name, m in self.members.items() if node in name) and self.chance(0.3):
                self.supports[node] = "infinite"
        holds = [support for support in self.supports.values() if support != "infinite"]
        return any(("ux" if dx else "uy") in support for support in holds) and self.degree <= 3

    def cantilever(self):
        self.support("A", ["ux", "uy", "rz"])
        return self.branch()

    def simple_span(self):
        if not (self.branch() and self.branch()):
            return False
        self.support("A", ["ux", "uy"])
        node = self.rng.choice("BC")
        x, y = self.points[node]
        # A roller turned by one of the angles would aim at A only from a slope, so it is turned on a level span alone.
        self.support(node, ["uy" if x else "ux"], may_turn=not (x and y))
        return True

    def three_hinges(self):
        b = self.new_point("A")
        self.points["B"] = b
        c = self.new_point("B")
        if c is None or not _cross((0, 0), b, c):
            return False
        self.points["C"] = c
        self.welded.append("C")
        self.hinges.append("B")
        self.join("A", "B")
        self.join("B", "C")
        self.support("A", ["ux", "uy"])
        self.support("C", ["ux", "uy"])
        return True

    def truss(self):
        self.points["B"] = (self.rng.choice([2, 3, 4]), 0)
        self.welded.clear()
        self.join("A", "B", bar=True)
        self.support("A", ["ux", "uy"])
        self.support("B", ["uy"])
        return any(self.two_bars() for _ in range(10))

    def new_point(self, origin):
        dx, dy = self.rng.choice(_SLOPING if self.chance(0.4) else _LEVEL)
        x, y = self.points[origin]
        point = (x + dx * self.rng.choice([1, 1, -1]), y + dy * self.rng.choice([1, 1, -1]))
        return None if point in self.points.values() else point

    def add_node(self, point):
        node = "ABCDEFG"[len(self.points)]
        self.points[node] = point
        return node

    def branch(self):
        origin = self.rng.choice(self.welded[-2:])
        if (point := self.new_point(origin)) is None or not self.is_clear(self.points[origin], point):
            return False
        node = self.add_node(point)
        self.welded.append(node)
        member = self.join(origin, node)
        if not self.straight and self.chance(0.15):
            member["joint"] = {self.rng.choice([origin, node]): "kr"}
        return True

    def two_bars(self):
        first, second = self.rng.sample(sorted(self.points), 2)
        point = self.new_point(first)
        if point is None or not _cross(self.points[first], self.points[second], point):
            return False
        if not all(self.is_clear(self.points[end], point) for end in (first, second)):
            return False
        node = self.add_node(point)
        self.join(first, node, bar=True)
        self.join(second, node, bar=True)
        return True

    def close_loop(self):
        rng = self.rng
        first, second = ends = rng.sample(sorted(self.points), 2)
        # The coordinates of two nodes that are already joined leave room for a curve only.
        curved = not self.is_clear(self.points[first], self.points[second])
        is_bar = not curved and (self.chance(0.3) or not set(ends) & set(self.welded))
        if curved and (self.straight or not self.welded or not self.curves(first, second)):
            return False
        if first + second in self.members or second + first in self.members:
            first, second = ends if second + first in self.members else ends[::-1]
            if first + second in self.members:
                return False
        member = self.join(first, second, bar=is_bar, curved=curved, may_reverse=False)
        if is_bar:
            self.degree += 1
            return True
        releases = {node: ["M"] for node in ends if node not in self.welded}
        if not releases and self.chance(0.5):
            # Any releases at one end leave the member held by the other.
            choices = [["M"], ["M"], ["N"], ["V"], ["N", "M"], ["V", "M"], ["N", "V"]]
            releases = {rng.choice(ends): rng.choice(choices)}
        if releases:
            member["release"] = releases
        self.degree += 3 - sum(map(len, releases.values()))
        return True

    def is_clear(self, a, b):
        """No straight member overlaps the segment, and no node lies inside it."""

        def is_inside(point, a, b):
            return not _cross(a, b, point) and min(a, b) < point < max(a, b)

        spans = [[self.points[node] for node in name] for name in self.members]
        return not (
            any(is_inside(point, a, b) for point in self.points.values())
            or any({a, b} == set(span) or is_inside(a, *span) or is_inside(b, *span) for span in spans)
        )

    def chord(self, first, second):
        return [q - p for p, q in zip(self.points[first], self.points[second], strict=True)]

    def curves(self, first, second):
        """The shapes that suit a chord, each with the range of s."""
        dx, dy = self.chord(first, second)
        sign = self.rng.choice(["", "-"])
        shapes = []
        if abs(dx) == abs(dy) and self.height == "l":
            shapes += [({"arc": f"{sign}pi/2"}, "pi/2")] * 5 + [({"arc": f"{sign}3*pi/2"}, "3*pi/2")]
        if not dx or not dy:
            shapes += [({"arc": f"{sign}pi"}, "pi")] * 2
        if dx and not dy:
            x, y = self.points[first]
            crown = [f"{Fraction(2 * x + dx, 2)}*l", f"{y}*{self.height} + {sign}{Fraction(dx, 2)}*l"]
            shapes += [({"through": crown}, "pi")]
            shapes += [({"rise": f"{sign}l", "secant": True}, f"{abs(dx)}*l")] * 2
        return shapes

    def join(self, first, second, bar=False, curved=False, may_reverse=True, may_curve=True):
        rng = self.rng
        if may_reverse and self.chance(0.3):
            first, second = second, first
        dx, dy = self.chord(first, second)
        name, shapes = first + second, [] if self.straight or bar or not may_curve else self.curves(first, second)
        if shapes and (curved or self.chance(0.3)):
            member, self.extents[name] = rng.choice(shapes)
            member = dict(member)
        else:
            member = {"bar": True} if bar else {}
            if self.height == "l":
                self.extents[name] = f"sqrt({dx**2 + dy**2})*l"
                self.roots |= {_root(dx**2 + dy**2)} - {1}
            else:
                self.extents[name] = f"sqrt({dx**2}*l^2 + {dy**2}*h^2)"
                self.roots |= {Fraction(abs(dy), abs(dx))} if dx and dy else set()
        self.members[name] = member
        return member

    def support(self, node, motions, may_turn=True):
        rng, support = self.rng, {}
        for motion in motions:
            if self.chance(0.15):
                support[{"ux": "kx", "uy": "ky", "rz": "krz"}[motion]] = "kr" if motion == "rz" else "k"
            else:
                support[motion] = ("e" if motion == "rz" else rng.choice(["d", "-d"])) if self.chance(0.1) else 0
        if may_turn and not self.straight and self.chance(0.3 if len(motions) == 1 else 0.08):
            support["angle"] = rng.choice(_ANGLES)
        self.supports[node] = support

    def prop(self, node):
        choices = [["uy"], ["uy"], ["ux"], ["ux", "uy"], ["ux", "uy"]]
        motions = self.rng.choice(choices + [["ux", "uy", "rz"], ["ux", "rz"]] * (node in self.welded))
        self.support(node, motions)
        self.degree += len(motions)

    def signed(self, symbol):
        return f"{self.rng.choice([-1, -1, 1, -2, 3])}*{symbol}"

    def point_load(self, may_turn):
        keys = self.rng.sample(["Fx", "Fy", "Fy"] + ["Mz"] * may_turn, self.rng.choice([1, 1, 2]))
        return {key: self.signed("C" if key == "Mz" else "P") for key in keys}

    def load(self):
        rng = self.rng
        beams = [name for name, member in self.members.items() if "bar" not in member]
        kind = rng.choice(["node"] * 3 + ["point"] * 2 + ["spread"] * 5 + ["strain"] * (not self.straight))
        if kind == "node" or (not beams and kind != "strain"):
            node = rng.choice([node for node in self.points if node != "A"])
            return {"at": node, **self.point_load(node in self.welded)}
        name = rng.choice(sorted(self.members) if kind == "strain" else beams)
        member, extent = self.members[name], self.extents[name]
        # Thirds and halves of a half turn keep sines simple; so does the middle of any other arc.
        inner = ["1/2"] if "pi" in extent and extent != "pi" else ["1/3", "1/2", "2/3"]
        if kind == "point":
            at = rng.choice(name) if self.chance(0.2) else f"({rng.choice(inner)})*{extent}"
            return {"on": name, "at": at, **self.point_load(True)}
        if kind == "strain":
            key, value = rng.choice([("strain", "e"), ("curvature", "e/l")])
        else:
            key = rng.choice(["qy", "qy", "qx", "qn", "qt"] + ["mz"] * (not self.straight))
            value = "q*l" if key == "mz" else "q"
        is_parabola = "rise" in member
        if is_parabola:
            # Per length of a parabola, these would bring in its arc length.
            key, value = rng.choice(["qy", "qy", "qn"]), "q"
        load = {"on": name, key: self.signed(value)}
        if self.chance(0.25):
            load[key] = rng.choice([[0, load[key]], [load[key], 0], [load[key], self.signed(value)]])
        elif not self.straight and self.chance(0.15):
            load[key] += "*sin(s)" if "pi" in extent else "*s^2/l^2"
        if key in ("qx", "qy") and (is_parabola or self.chance(0.35)):
            load["per"] = "projection"
        if self.chance(0.25):
            load[rng.choice(["from", "to"])] = f"({rng.choice(inner)})*{extent}"
        return load

    def description(self, seed):
        rng = self.rng
        loads = [self.load() for _ in range(rng.choice([1, 2, 2, 3]))]
        tables = [support for support in self.supports.values() if support != "infinite"]
        imposed = [support.get(key, 0) for support in tables for key in ("ux", "uy", "rz")]
        # An imposed length could meet an axially rigid member, and have no finite answer.
        stretches = self.straight or any(imposed) or any({"strain", "curvature"} & set(load) for load in loads)
        stretches, shears = stretches or self.chance(0.3), not self.straight and self.chance(0.2)
        for member in self.members.values():
            member["EI"] = rng.choice(["EI", "EI", "2*EI", "3*EI"])
            if "rise" not in member and (stretches or "bar" in member):
                member["EA"] = rng.choice(["EA", "EA", "2*EA"])
            if "rise" not in member and shears:
                member["GAs"] = "GAs"
        return {
            "title": f"Random structure {seed}",
            "convention": rng.choice(["right-on-left", "left-on-right", "anglo"]),
            "hinges": self.hinges,
            "nodes": {node: [_times(x, "l"), _times(y, self.height)] for node, (x, y) in self.points.items()},
            "members": self.members,
            "supports": self.supports,
            "loads": loads,
        }
