"""Seeded beams, frames and trusses of real size in SI units, with numbers beside symbols."""

import random
from itertools import pairwise


class Draw:
    """Each amount stays a number, or becomes a symbol, which may have no value."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.sizes, self.values, self.signed = {}, {}, []
        self.unvalued = self.rng.choice([0, 0, 0, 0.4, 1])
        self.most = self.rng.randint(1, 3 if self.unvalued else 5)
        # Equal spans and equal loads make cases tie, as they do in real problems.
        self.repeated = {} if seed.endswith(("4", "9")) else None

    def amount(self, name, low, high, unit, scale=1, symbolic=0.5, sign="", digits=1):
        rng = self.rng
        number = round(rng.uniform(low, high), digits)
        if self.repeated is not None:
            number = self.repeated.setdefault((low, high, unit), number)
        if name not in self.sizes and (len(self.sizes) >= self.most or rng.random() >= symbolic):
            return f"{sign}{number} {unit}"
        if name not in self.sizes:
            if sign and rng.random() < 0.1:
                self.signed.append(name)
                number *= rng.choice((1, -1))
            self.symbol(name, number, unit, scale, is_valued=rng.random() >= self.unvalued)
        return sign + name

    def symbol(self, name, number, unit, scale, is_valued=True):
        self.sizes[name] = number * scale
        if is_valued:
            self.values[name] = f"{number} {unit}"
        return name

    def force(self, sign="-"):
        return self.amount(self.rng.choice("PF"), 2, 120, "kN", 1e3, sign=sign)

    def spread(self):
        return self.amount(self.rng.choice("pq"), 2, 45, "kN/m", 1e3, sign="-")

    def spring(self):
        return self.amount("k", 2, 120, "MN/m", 1e6, digits=0)


def beam(draw):
    rng, names = draw.rng, "ABCDE"[: draw.rng.randint(3, 5)]
    places = [0.0]
    for _ in names[1:]:
        places.append(round(places[-1] + rng.uniform(1.5, 9), 1))
    nodes = {node: [f"{x} m", 0] for node, x in zip(names, places, strict=True)}
    if rng.random() < 0.2:  # The first node is then at -a.
        nodes = {node: [f"{round(x - places[1], 1)} m", 0] for node, x in zip(names, places, strict=True)}
        nodes["A"] = ["-" + draw.symbol("a", places[1], "m", 1, rng.random() >= draw.unvalued), 0]
    supports = {"A": rng.choice(["pin", "pin", "fixed"])}
    for node in names[1 : -1 if rng.random() < 0.15 else None]:
        supports[node] = rng.choice(["roller", "roller", None]) or {"ky": draw.spring()}
    members, loads = ["".join(pair) for pair in pairwise(names)], []
    for member in rng.sample(members, rng.randint(1, len(members))):
        loads.append({"on": member, "qy": [0, draw.spread()] if rng.random() < 0.1 else draw.spread()})
    if rng.random() < 0.5:
        loads.append({"on": rng.choice(members[1:]), "at": f"{round(rng.uniform(0.3, 1.4), 1)} m", "Fy": draw.force()})
    if rng.random() < 0.3:
        loads.append({"at": rng.choice(names[1:]), "Fy": draw.force()})
    return {"nodes": nodes, "members": {name: {} for name in members}, "supports": supports, "loads": loads}


def frame(draw, has_spread=True):
    rng, height = draw.rng, draw.amount("H", 2.5, 6, "m", symbolic=0.2)
    half = round(rng.uniform(2, 7), 1)
    is_gable = height != "H" and rng.random() < 0.2
    ridge = f"{round(float(height[:-2]) + 0.75 * half, 3)} m" if is_gable else height
    nodes = {"A": [0, 0], "B": [0, height], "C": [f"{half} m", ridge], "D": [f"{2 * half} m", height]}
    nodes["E"] = [f"{2 * half} m", 0]
    supports = {node: rng.choice(["pin", "fixed"]) for node in "AE"}
    if rng.random() < 0.25:
        supports["D"] = {"kx": draw.spring()}
    loads = [{"at": "C", "Fy": draw.force()}]
    if rng.random() < 0.7:
        loads.append({"at": "B", "Fx": draw.force("")})
    if has_spread and rng.random() < 0.4:
        loads.append({"on": ["BC", "CD"], "qy": draw.spread()})
    members = {name: {} for name in ("AB", "BC", "CD", "DE")}
    return {"nodes": nodes, "members": members, "supports": supports, "loads": loads}


def column(draw):
    rng, height = draw.rng, round(draw.rng.uniform(2, 6), 1)
    nodes = {"A": [0, 0], "B": [0, f"{height} m"], "C": [0, f"{2 * height} m"]}
    supports = {"A": rng.choice(["pin", "fixed"]), "C": rng.choice([{"ux": 0}, None]) or {"kx": draw.spring()}}
    if rng.random() < 0.4:
        supports["B"] = rng.choice([{"ux": 0}, None]) or {"kx": draw.spring()}
    loads = [{"at": node, "Fy": draw.force()} for node in rng.choice(["C", "C", "BC"])]
    return {"nodes": nodes, "members": {"AB": {}, "BC": {}}, "supports": supports, "loads": loads}


def truss(draw):
    rng, height = draw.rng, draw.amount("H", 1.5, 5, "m", symbolic=0.3, digits=0)
    width = rng.choice([2, 3, 4])
    nodes = {node: [f"{k * width} m", 0] for k, node in enumerate("ABCD")}
    nodes |= {"E": [f"{width} m", height], "F": [f"{2 * width} m", height]}
    bars = ["AB", "BC", "CD", "AE", "EF", "FD", "BE", "CF", *rng.choice([["EC"], ["BF"], ["EC", "BF"]])]
    supports = {"A": "pin", "D": "roller"}
    if rng.random() < 0.2:
        supports["B"] = {"ky": draw.spring()}
    loads = [{"at": node, "Fy": draw.force()} for node in rng.sample("BCEF", 2)]
    if rng.random() < 0.6:
        loads.append({"at": "E", "Fx": draw.force("")})
    return {"nodes": nodes, "members": {name: {"bar": True} for name in bars}, "supports": supports, "loads": loads}


def _with(draw, description, **own):
    """Each member draws its own properties."""
    for member in description["members"].values():
        member.update({key: make() for key, make in own.items()})


def _stiffness(draw):
    return lambda: draw.amount("EI", 5000, 90000, "kN*m^2", 1e3, symbolic=0.1, digits=-3)


def _axial(draw):
    return lambda: draw.amount("EA", 100, 900, "MN", 1e6, symbolic=0.1, digits=-2)


def extremes(draw):
    shape = draw.rng.choice([beam, beam, beam, frame, truss])
    description, pick = shape(draw), draw.rng.choice
    if shape is truss:
        _with(draw, description, EA=_axial(draw))
        return description, pick(["max(N())", "min(N())", "max(abs(N()))", "abs(N(BE, B))", "max(abs(uy()))"])
    _with(draw, description, EI=_stiffness(draw))
    member = pick(list(description["members"]))
    return description, pick(
        [
            *("max(M())", "min(M())", "max(abs(M()))", "max(abs(M()))", "max(abs(V()))", "min(uy())"),
            *(f"abs(M({member}, {member[0]}))", f"max(M({member}))", f"zeros(M({member}))", f"argmax(M({member}))"),
            *(f"max(abs(M({member})), abs(M(AB, B)))", f"max(abs(uy({member})))", "max(M()) - min(M())"),
        ]
    )


def stresses(draw):
    description = draw.rng.choice([beam, beam, frame])(draw)
    depth = draw.amount("h", 0.2, 0.9, "m", symbolic=0.3)
    description["defaults"] = {"E": "30 GPa", "section": {"shape": "rectangle", "b": "0.25 m", "h": depth}}
    description["neglect"] = ["axial", "shear"]
    return description, draw.rng.choice(["max(sigma())", "max(sigma())", "max(tension())", "max(compression())"])


def sizes(draw):
    rng = draw.rng
    description = rng.choice([beam, beam, beam, frame])(draw)
    loads = [name for name in draw.sizes if name in "PFpq" and name not in draw.signed]
    limit = draw.symbol("f", rng.randint(8, 30), "MPa", 1e6, rng.random() >= draw.unvalued)
    condition = rng.choice([f"max(sigma()) <= {limit}"] * 3 + [f"max(sigma()) <= {limit}, max(abs(uy(BC))) <= 0.02 m"])
    if loads and rng.random() < 0.4:
        depth, question = "0.8 m", f"largest({rng.choice(loads)}, {condition})"
    else:
        depth, question = draw.symbol("h", 0.4, "m", 1, rng.random() < 0.5), f"smallest(h, {condition})"
    description["defaults"] = {"section": {"shape": "rectangle", "b": "0.25 m", "h": depth}}
    description["defaults"] |= rng.choice([{"E": "30 GPa"}, {"EI": "40000 kN*m^2"}])
    description["neglect"] = ["axial", "shear"]
    return description, question


def buckling(draw):
    shape = draw.rng.choice([truss, truss, column, frame])
    description = frame(draw, has_spread=False) if shape is frame else shape(draw)
    if shape is not truss:
        _with(draw, description, EI=_stiffness(draw))
        return description, "buckling()"
    _with(draw, description, EI=lambda: draw.amount("EI", 100, 400, "kN*m^2", 1e3, symbolic=0.1, digits=-2))
    if len(description["members"]) > 9 or "B" in description["supports"] or draw.rng.random() < 0.3:
        _with(draw, description, EA=_axial(draw))
    return description, "buckling()"


def collapse(draw):
    shape = draw.rng.choice([beam, frame, frame, truss])
    description = shape(draw)
    if shape is truss:
        _with(draw, description, EA=_axial(draw), Np=lambda: draw.amount("Np", 100, 600, "kN", 1e3, 0.15, digits=-2))
    else:
        _with(draw, description, EI=lambda: "20000 kN*m^2")
        _with(draw, description, Mp=lambda: draw.amount(draw.rng.choice(["M1", "M2"]), 60, 400, "kN*m", 1e3, digits=-1))
    return description, draw.rng.choice(["collapse()", "collapse()", "collapse()", "first_hinge()"])


def problem(kind, seed):
    """The description with its one question, and a real size in SI units for each symbol."""
    draw = Draw(f"{kind.__name__} {seed}")
    description, question = kind(draw)
    return {**description, "find": [question], "values": draw.values, "signed": draw.signed}, draw.sizes
