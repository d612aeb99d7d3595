"""The structures of the benchmark, as the text of problem files."""

import json


def toml(**description):
    def value(x):
        if isinstance(x, dict):
            return "{ " + ", ".join(f"{key} = {value(item)}" for key, item in x.items()) + " }"
        return "[" + ", ".join(map(value, x)) + "]" if isinstance(x, list) else json.dumps(x)

    return "".join(f"{key} = {value(x)}\n" for key, x in description.items())


def members(pairs, **keys):
    return {f"{a}{b}": {"ends": [a, b], **keys} for a, b in pairs}


def continuous_beam(spans, equal=True):
    ends = [f"{k}*l" if equal else " + ".join(f"l{j}" for j in range(1, k + 1)) or "0" for k in range(spans + 1)]
    nodes = [f"N{k}" for k in range(spans + 1)]
    beam = members(zip(nodes, nodes[1:], strict=False), EI="EI")
    return toml(
        nodes={node: [x, 0] for node, x in zip(nodes, ends, strict=True)},
        members=beam,
        supports={node: "roller" if k else "pin" for k, node in enumerate(nodes)},
        loads=[{"on": list(beam), "qy": "-q"}],
    )


def frame(bays, storeys, **values):
    """Clamped feet, and a force P along the left of every floor."""
    grid = [(i, j) for j in range(storeys + 1) for i in range(bays + 1)]
    columns = members(((f"N{i}_{j - 1}", f"N{i}_{j}") for i, j in grid if j), EI="EIc")
    beams = members(((f"N{i - 1}_{j}", f"N{i}_{j}") for i, j in grid if i and j), EI="EIb")
    return toml(
        nodes={f"N{i}_{j}": [f"{i}*l", f"{j}*h"] for i, j in grid},
        members=columns | beams,
        supports={f"N{i}_0": "fixed" for i in range(bays + 1)},
        loads=[{"at": f"N0_{j}", "Fx": "P"} for j in range(1, storeys + 1)],
        values=values,
    )


def truss(bars, on_piers=False):
    """A girder of about that many bars, with one redundant for every twenty: a second diagonal, or else a pier."""
    extra = bars // 20
    panels = (bars - extra * (not on_piers)) // 4
    pairs = [(f"{c}{k}", f"{c}{k + 1}") for k in range(panels) for c in "BT"]
    pairs += [(f"B{k}", f"T{k}") for k in range(panels + 1)] + [(f"B{k}", f"T{k + 1}") for k in range(panels)]
    held = [round(k * panels / (extra + 1)) for k in range(extra + 2)]
    if not on_piers:
        pairs += [(f"T{k}", f"B{k + 1}") for k in held[1:-1]]
        held = [0, panels]
    return toml(
        nodes={f"{c}{k}": [f"{k}*a", y] for k in range(panels + 1) for c, y in (("B", 0), ("T", "a"))},
        members=members(pairs, bar=True, EA="EA"),
        supports={f"B{k}": "roller" if k else "pin" for k in held},
        loads=[{"at": f"T{k}", "Fy": "-P"} for k in range(panels + 1)],
    )


def ring():
    """Clamped at the bottom and pinned at the top, so that it has reactions to find."""
    return toml(
        nodes={"D": [0, "-a"], "A": ["a", 0], "B": [0, "a"], "C": ["-a", 0]},
        members=members(["DA", "AB", "BC", "CD"], arc="pi/2", EI="EJ", EA="ES", GAs="GS"),
        supports={"D": "fixed", "B": {"uy": 0}},
        loads=[{"at": "A", "Fx": "P"}, {"at": "C", "Fx": "-P"}],
    )


def arch():
    return toml(
        assume=["alpha < pi/2"],
        nodes={"A": ["-R*sin(alpha)", "R*cos(alpha)"], "C": [0, "R"], "B": ["R*sin(alpha)", "R*cos(alpha)"]},
        members=members(["AC", "CB"], arc="-alpha", EI="EI"),
        supports={"A": "fixed", "B": "fixed"},
        loads=[{"at": "C", "Fy": "-P"}],
    )


def gable():
    return toml(
        nodes={"A": [0, 0], "B": [0, "h"], "C": ["a", "h + f"], "D": ["2*a", "h"], "E": ["2*a", 0]},
        members=members(["AB", "BC", "CD", "DE"], EI="EI"),
        supports={"A": "fixed", "E": "fixed"},
        loads=[{"at": "C", "Fy": "-P"}],
    )
