"""Seeded structures for buckling and plastic limits: in numbers, in symbols with values, or in symbols alone."""

import random

VALUES = {"l": 2, "h": "3/2", "P": 1, "Q": "2/3", "EI": 50, "EA": 900, "k": 40, "Mp": 6, "Np": 9, "GAs": 700}


class _Draw(random.Random):
    """One seed in three has a single scale of each kind, so that its answers need no values."""

    def __init__(self, seed):
        super().__init__(seed)
        self.kind = ("tied", "valued", "numbers")[seed % 3]
        tied = {"h": "l", "Q": "P", "EA": "40*EI/l^2", "k": "5*EI/l^3", "GAs": "60*EI/l^2", "Np": "3*Mp/l"}
        self.names = {"tied": tied, "valued": {}, "numbers": VALUES}[self.kind]

    def of(self, name, *factors):
        return f"({self.choice(factors or [1])})*({self.names.get(name, name)})"

    def chance(self, odds):
        return self.random() < odds

    def finish(self, description):
        text = str(description)
        if self.kind == "valued":
            description["values"] = {name: x for name, x in VALUES.items() if f"({name})" in text}
        return description

    def member(self, axial=False):
        member = {"EI": self.of("EI", 1, 1, 2, 3), "Mp": self.of("Mp", 1, 1, 2, "3/2")}
        return member | ({"EA": self.of("EA", 1, 2)} if axial else {})

    def across(self, member, length, component="y"):
        """A load on a member, at a multiple of a twelfth of it."""
        size = self.of("P", -1, -2, -3, -1, 1)
        if self.chance(0.35):
            return {"on": member, f"q{component}": f"2*{size}/({length})"}
        return {"on": member, "at": f"({length})*{self.choice([3, 4, 6, 6, 8])}/12", f"F{component}": size}

    def steady(self):
        """Small enough to leave the structure elastic and stable."""
        return f"-{self.of('Mp', '1/5', '1/8')}/({self.of('l')})"


def frame(seed):
    draw = _Draw(seed)
    bays, storeys = draw.choice([(1, 1), (1, 1), (1, 1), (2, 1), (1, 2)])
    span, height, axial = draw.of("l", 1, 2), draw.of("h"), draw.chance(0.25)
    names = [["ABC"[i] + str(j) for j in range(storeys + 1)] for i in range(bays + 1)]
    nodes = {n: [f"{i}*{span}", f"{j}*{height}"] for i, line in enumerate(names) for j, n in enumerate(line)}
    members, loads = {}, [{"at": names[0][-1], "Fx": draw.of("Q", 1, "1/2", -1)}] * draw.chance(0.8)
    for i, line in enumerate(names):
        loads += [{"at": line[-1], "Fy": draw.of("P", -1, -2, -4, -1, "1/2")}] * draw.chance(0.6)
        for j in range(1, storeys + 1):
            members[line[j - 1] + line[j]] = draw.member(axial)
            if i:
                members[beam := names[i - 1][j] + line[j]] = draw.member(axial)
                loads.append(draw.across(beam, span))
                if draw.chance(0.15):
                    members[beam]["release"] = {line[j]: "M"}
                elif draw.chance(0.15):
                    members[beam]["joint"] = {line[j]: f"{draw.of('k')}*({span})^2"}
    if draw.chance(0.15):
        brace = {"bar": True, "EA": draw.of("EA"), "Np": draw.of("Np", "1/2"), "Nc": draw.of("Np", "1/4")}
        members["brace"] = {"ends": ["A0", "B1"], **brace}
    elastic = {"ux": 0, "uy": 0, "krz": f"{draw.of('k')}*({span})^2"}
    supports = {line[0]: draw.choice(["fixed", "fixed", "pin", "pin", elastic]) for line in names}
    return draw.finish({"nodes": nodes, "members": members, "supports": supports, "loads": loads})


def beam(seed):
    """Continuous, and pushed along its axis."""
    draw = _Draw(seed)
    spans = [draw.of("l")] + [draw.of(draw.choice("lh"), 1, 1, 2) for _ in range(draw.randint(0, 2))]
    names = "ABCD"[: len(spans) + 1]
    nodes = {name: ["+".join(spans[:k]) or 0, 0] for k, name in enumerate(names)}
    members = {a + b: draw.member() for a, b in zip(names, names[1:], strict=False)}
    supports = {name: draw.choice(["roller"] * 3 + [{"ky": draw.of("k", 1, 4)}]) for name in names[1:]}
    supports["A"] = draw.choice(["fixed", "pin"])
    if draw.chance(0.3):
        supports[names[-1]] = {"uy": 0, "rz": 0}
    loads = [draw.across(name, span) for name, span in zip(members, spans, strict=True) if draw.chance(0.8)]
    loads += [draw.across("AB", spans[0])] * (not loads or draw.chance(0.4))
    loads += [{"on": "AB", "at": f"{spans[0]}/2", "Fy": draw.steady(), "constant": True}] * draw.chance(0.25)
    loads += [{"at": names[-1], "Fx": draw.of("Q", -1, -2)}]
    loads += [{"at": "B", "Fx": draw.of("P", -1, "1/2", 3)}] * (len(spans) > 1 and draw.chance(0.4))
    loads += [{"at": "B", "Fx": f"{draw.of('EI', 1, -1)}/({draw.of('l', 3)})^2", "constant": True}] * draw.chance(0.2)
    hinges = ["B"] * (len(spans) > 1 and draw.chance(0.15))
    return draw.finish({"nodes": nodes, "members": members, "supports": supports, "loads": loads, "hinges": hinges})


def truss(seed):
    """A fan of bars, or two braced panels."""
    draw = _Draw(seed)
    width, height = (draw.of("l", 3), draw.of("l", 4)) if draw.chance(0.7) else (draw.of("l"), draw.of("h"))
    if draw.chance(0.5):
        places = {"A": (-1, 1), "B": (0, 1), "C": (1, 1), "D": (1, 0), "O": (0, 0)}
        pins = sorted(draw.sample("ABCD", draw.randint(3, 4)))
        places, bars, loaded = {n: places[n] for n in (*pins, "O")}, [pin + "O" for pin in pins], ["O"]
    else:
        places = {"A": (0, 0), "B": (0, 1), "C": (1, 0), "D": (1, 1), "E": (2, 0), "F": (2, 1)}
        pins, loaded = "AB", ["D", "E"]
        bars = ["AC", "BD", "CD", "AD", "BC", "CE", "DF", "EF", "DE", *["CF"] * draw.chance(0.5)]
    members = {
        bar: {"bar": True, "EA": draw.of("EA", 1, 2), "EI": draw.of("EI", 1, 2), "Np": draw.of("Np", 1, 2, 3)}
        | ({"Nc": draw.of("Np", "1/2", 1)} if draw.chance(0.3) else {})
        for bar in bars
    }
    loads = [{"at": n, "Fx": draw.of("Q", 0, 1, -2), "Fy": draw.of("P", -1, -2, 1)} for n in loaded]
    loads += [{"at": loaded[0], "Fx": draw.steady(), "constant": True}] * draw.chance(0.2)
    nodes = {n: [f"{x}*{width}", f"{y}*{height}"] for n, (x, y) in places.items()}
    return draw.finish({"nodes": nodes, "members": members, "supports": dict.fromkeys(pins, "pin"), "loads": loads})


def shaft(seed):
    draw = _Draw(seed)
    spans = [draw.of(draw.choice("lh"), 1, 2, 3) for _ in range(draw.randint(2, 3))]
    names = "ABCD"[: len(spans) + 1]
    nodes = {name: ["+".join(spans[:k]) or 0, 0, 0] for k, name in enumerate(names)}
    pairs = zip(names, names[1:], strict=False)
    members = {a + b: {"GJ": draw.of("EI", 1, 2, 5), "Tp": draw.of("Mp", 1, 2, 3)} for a, b in pairs}
    loads = [{"at": name, "Mx": f"{draw.of('P', 1, 2, -3)}*{draw.of('l')}"} for name in names[1:-1]]
    loads += [{"on": "AB", "mt": draw.of("Q", 1, -2)}] * draw.chance(0.4)
    supports = {"A": "fixed", names[-1]: "fixed"}
    return draw.finish({"nodes": nodes, "members": members, "supports": supports, "loads": loads})


def column(seed):
    """In the plane or in space, with steps, shear, a taper, its own weight, a bed, rigid parts and guides."""
    draw = _Draw(seed)
    flat, lengths = draw.chance(0.7), [draw.of("l"), draw.of("h", 1, 2)]
    nodes = {n: [x, 0, *[0] * (not flat)] for n, x in zip("ABC", (0, lengths[0], "+".join(lengths)), strict=True)}
    members = {name: {"EI": draw.of("EI", 1, 2, 4)} for name in ("AB", "BC")}
    loads = [{"at": "C", "Fx": draw.of("P", -1)}] + [{"at": "B", "Fx": draw.of("Q", -1, 2, -3)}] * draw.chance(0.4)
    for name, length in zip(members, lengths, strict=True):
        odd = [{}, {}, {"GAs": draw.of("GAs")}, {"EI": f"{draw.of('EI')}*(1 + s/({length}))^2"}]
        odd += [{"foundation": f"{draw.of('k')}/({length})"}, {"EI": "rigid"}] * flat
        members[name] |= draw.choice(odd)
        loads += [{"on": name, "qx": f"{draw.of('P', -1)}/({length})"}] * draw.chance(0.15)
        if not flat:
            members[name] |= {"EIy": members[name].pop("EI"), "EIz": draw.of("EI", 1, 3), "GJ": draw.of("EI")}
    ends = [{"uy": 0}, {"ky": draw.of("k")}, {"uy": 0, "rz": 0}, {"rz": 0}, None]
    supports = {"A": "fixed"} | {node: end for node in "BC" if (end := draw.choice(ends + [None] * 3 * (node == "B")))}
    if flat and "uy" in supports.get("C", {}) and draw.chance(0.4):
        members["BC"] |= draw.choice([{"release": {"B": "M"}}, {"release": {"B": "V"}}])
    return draw.finish({"nodes": nodes, "members": members, "supports": supports, "loads": loads})


def arch(seed):
    draw = _Draw(seed)
    radius = draw.of("l")
    nodes = {"A": [f"-{radius}", 0], "C": [0, radius], "B": [radius, 0]}
    members = {name: draw.member() | {"arc": "-pi/2"} for name in ("AC", "CB")}
    supports = {"A": draw.choice(["pin", "fixed"]), "B": draw.choice(["pin", "fixed", "roller"])}
    loads = [{"at": "C", "Fy": draw.of("P", -1), "Fx": draw.of("Q", 0, 0, 1)}]
    return draw.finish({"nodes": nodes, "members": members, "supports": supports, "loads": loads})
