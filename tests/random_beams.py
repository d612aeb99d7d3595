"""Seeded continuous beams with everything that a transfer matrix can hold. Some are mechanisms."""

import random
from itertools import pairwise

import rdm_symbolic as rdm
from rdm_symbolic.methods.transfer import Transfer, obstacle

_SUPPORTS = [
    *("roller", "roller", "pin", "fixed", None, {"ky": "k"}, {"uy": "-d"}, {"rz": "d/l"}),
    *({"uy": 0, "krz": "k*l^2"}, {"ky": "k", "krz": "2*k*l^2"}),
]
_LOADS = [
    *({"qy": "-q"}, {"qn": [0, "q"]}, {"qy": "q*s^2/l^2", "from": "l/3", "to": "l/2"}, {"mz": "q*l"}),
    *({"at": "l/4", "Fy": "-q*l"}, {"at": "l/2", "Mz": "q*l^2"}, {"at": 0, "Fy": "q*l", "Mz": "q*l^2"}),
    *({"curvature": "d/l^2", "to": "l/2"}, {"curvature": "d*s/l^3"}),
]


def random_beam(seed):
    rng = random.Random(seed)
    names, x, nodes, members, loads = "ABCDE"[: rng.randint(2, 5)], 0, {}, [], []
    for node in names:
        nodes[node], x = [f"{x}*l", 0], x + rng.randint(1, 2)
        if rng.random() < 0.3:
            loads.append({"at": node, **rng.choice([{"Fy": "-q*l"}, {"Mz": "q*l^2"}])})
    for pair in pairwise(names):
        name = "".join(pair[:: rng.choice((1, -1))])
        member = {"EI": rng.choice(["EI", "EI", "2*EI", "EI", "EI*l/(l + s)", "rigid"])}
        member |= {"GAs": "5*EI/l^2"} if rng.random() < 0.25 else {}
        for node, dice in ((node, rng.random()) for node in pair):
            if dice < 0.18:
                member.setdefault("release", {})[node] = "M" if dice < 0.12 else "V"
            elif dice < 0.28:
                member.setdefault("joint", {})[node] = "3*EI/l"
        members.append((name, member))
        loads += [{"on": name, **load} for load in rng.sample(_LOADS, rng.randint(1, 2))]
        if rng.random() < 0.15:
            loads.append({"on": name, "at": name[1], "Fy": "q*l", "Mz": "-q*l^2"})
    rng.shuffle(members)
    return {
        "convention": rng.choice(["right-on-left", "left-on-right", "anglo"]),
        "nodes": nodes,
        "members": dict(members),
        "supports": {node: support for node in names if (support := rng.choice(_SUPPORTS))},
        "loads": loads,
    }


def questions(description):
    asked = [f"{r}({node})" for node in description["supports"] for r in ("Ry", "Mz")]
    asked += [f"{u}({node})" for node in description["nodes"] for u in ("uy", "rz")]
    places = [(name, at) for name in description["members"] for at in (name[0], "2*l/5", name[1])]
    return asked + [f"{f}({name}, {at})" for name, at in places for f in ("uy", "rz", "M", "V")]


def compare_routes(seed):
    """How many quantities transfer matrices and the energy method both give. They must be the same."""
    description, count = random_beam(seed), 0
    try:
        solution = rdm.Structure(**description).solve()
    except rdm.RdmError:
        return 0
    if obstacle(solution._analysis):
        assert solution._analysis.menabrea.limits
        return 0
    method = Transfer(solution._analysis)
    for text in questions(description):
        try:
            result = solution._result(text)
        except rdm.RdmError:
            continue
        assert method.value(result.formula.single) == result.answer.value, (seed, text)
        count += 1
    return count
