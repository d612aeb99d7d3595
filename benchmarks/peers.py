"""The peers: sympy's Beam, and the plain sympy script that a careful user would write.

Both read the same problem file as the product, and return the reactions, factored, by name.
"""

import re

import sympy as sp
from sympy.physics.continuum_mechanics.beam import Beam

s = sp.Symbol("s", positive=True)
_HELD = {"fixed": ("ux", "uy", "rz"), "pin": ("ux", "uy"), "roller": ("uy",)}


def formula(text):
    """Of the benchmark's own files."""
    names = set(re.findall(r"[A-Za-z]\w*", str(text))) - {"sin", "cos", "pi"}
    return sp.sympify(text, locals={name: sp.Symbol(name, positive=True) for name in names})


def beam(problem):
    places = {node: formula(x) for node, (x, _) in problem["nodes"].items()}
    model = Beam(list(places.values())[-1], formula("EI"), 1)
    reactions = {node: model.apply_support(places[node], kind) for node, kind in problem["supports"].items()}
    model.apply_load(formula(problem["loads"][0]["qy"]), 0, 0)
    model.solve_for_reaction_loads(*reactions.values())
    return {f"Ry({node})": sp.factor(model.reaction_loads[symbol]) for node, symbol in reactions.items()}


def script(problem):
    """Cut the loops and free the extra supports, then integrate, diff, solve and factor."""
    nodes = {node: sp.Matrix([formula(x) for x in point]) for node, point in problem["nodes"].items()}
    root, *freed = problem["supports"]
    unknowns, reactions = [], {}
    wrenches = {node: sp.zeros(3, 1) for node in nodes}  # What lies on and beyond each node, about the origin.

    def at(node, fx, fy, moment):
        return sp.Matrix([fx, fy, moment + nodes[node][0] * fy - nodes[node][1] * fx])

    def unknown():
        unknowns.append(sp.Symbol(f"X{len(unknowns)}"))
        return unknowns[-1]

    for load in problem["loads"]:
        wrenches[load["at"]] += at(load["at"], *(formula(load.get(key, 0)) for key in ("Fx", "Fy", "Mz")))
    for node in freed:
        support = problem["supports"][node]
        held = _HELD[support] if isinstance(support, str) else support
        own = [unknown() if motion in held else 0 for motion in _HELD["fixed"]]
        reactions |= {f"{name}({node})": x for name, x in zip(("Rx", "Ry", "Mz"), own, strict=True) if x != 0}
        wrenches[node] += at(node, *own)
    reached, tree, carried = [root], [], {}
    for node in reached:
        for name, member in problem["members"].items():
            if node in member["ends"] and name not in carried:
                far = member["ends"][member["ends"][0] == node]
                if far in reached:
                    carried[name] = at(far, unknown(), unknown(), unknown())
                    wrenches[node] += carried[name]
                    wrenches[far] -= carried[name]
                else:
                    reached.append(far)
                    tree.append((name, node, far))
                    carried[name] = None
    for name, node, far in reversed(tree):
        carried[name] = wrenches[far]
        wrenches[node] += wrenches[far]
    energy = sum(_energy(member, nodes, carried[name]) for name, member in problem["members"].items())
    # Roots and sines get names while solving; without that, sympy takes minutes.
    roots = [power for power in energy.atoms(sp.Pow) if not power.exp.is_Integer]
    named = {
        x: sp.Dummy(positive=True) for x in (*energy.atoms(sp.sin, sp.cos), *(sp.sqrt(root.base) for root in roots))
    }
    energy = energy.subs(named)
    (solved,) = sp.solve([sp.diff(energy, x) for x in unknowns], unknowns, dict=True, simplify=False)
    fx, fy, moment = -wrenches[root]
    reactions |= {f"Rx({root})": fx, f"Ry({root})": fy, f"Mz({root})": moment - at(root, fx, fy, 0)[2]}
    return {name: sp.factor(x.subs(solved)).xreplace({v: k for k, v in named.items()}) for name, x in reactions.items()}


def _energy(member, nodes, wrench):
    first, second = (nodes[node] for node in member["ends"])
    if "arc" in member:  # The benchmark's arcs are centred on the origin.
        sweep = formula(member["arc"])
        side, extent, speed = sp.sign(sweep), abs(sweep), sp.sqrt(sp.trigsimp(first.dot(first)))
        point = sp.rot_ccw_axis3(side * s)[:2, :2] * first
    else:
        extent, speed = sp.sqrt(sp.expand((second - first).dot(second - first))), 1
        point = first + (second - first) * s / extent
    (fx, fy, moment), (tx, ty) = wrench, point.diff(s) / speed
    forces = {"EI": moment - point[0] * fy + point[1] * fx, "EA": fx * tx + fy * ty, "GAs": fy * tx - fx * ty}
    return sum(
        sp.integrate(sp.expand(force**2), (s, 0, extent)) * speed / (2 * formula(member[key]))
        for key, force in forces.items()
        if key in member
    )
