"""The same problem in PyNite, a floating-point finite element program written by others."""

import numpy as np
from Pynite import FEModel3D

from rdm_symbolic.model.loads import End, NodeLoad, PointLoad, Ramp, SpreadLoad
from rdm_symbolic.model.space import PLANE, SPACE

_COMBINATION = "Combo 1"
_MOTIONS = ("DX", "DY", "DZ", "RX", "RY", "RZ")
_LOADS = ("FX", "FY", "FZ", "MX", "MY", "MZ")
_RELEASES = dict(zip((*SPACE.forces, "V", "M"), ("Dx", "Dy", "Dz", "Rx", "Ry", "Rz", "Dy", "Rz"), strict=True))
_AXES = np.eye(3)


def solve_with_pynite(problem, values):
    """Reactions and node displacements by question. The rotation of a node that nothing holds is left out."""

    def number(expr):
        return float(expr.subs(values))

    space = problem.space
    kept = (0, 1, 5) if space is PLANE else range(6)
    model = FEModel3D()
    model.add_material("unit", E=1, G=1, nu=0.3, rho=0)
    for node, point in problem.nodes.items():
        model.add_node(node, *[*map(number, point), 0][:3])
    axes = {name: _add_member(model, member, space, number) for name, member in problem.members.items()}
    members, bending = problem.members.values(), space.bendings[0]
    turning = {m.ends[end] for m in members for end in (0, 1) if (end, bending) not in m.releases}
    turning |= {node for node, support in problem.supports.items() if any(map(space.turns, support.axes))}
    for node in problem.nodes:
        _add_support(model, node, problem.supports.get(node), kept, node in turning, number)
    for load in problem.loads:
        _add_load(model, load, kept, axes, problem.vertical, number)
    model.analyze_linear(sparse=False)

    results = {}
    for name, node in model.nodes.items():
        wanted = {space.motions[axis]: _MOTIONS[k] for axis, k in enumerate(kept) if k < 3 or name in turning}
        if name in problem.supports:
            wanted |= {space.reactions[axis]: "Rxn" + _LOADS[k] for axis, k in enumerate(kept)}
        results |= {f"{key}({name})": float(getattr(node, field)[_COMBINATION]) for key, field in wanted.items()}
    return results


def _add_member(model, member, space, number):
    """Returns the local axes, about which PyNite's own are turned into place."""
    needed = set(space.forces) - set(space.shears)
    if not member.is_straight or member.joints or member.secant or set(member.stiffness) != needed:
        raise ValueError(f"PyNite needs {member.name} straight, elastic but for shear, and with no elastic joint")
    area, twist, *bendings = (
        number(member.stiffness.get(force) or member.stiffness["M"]) for force in ("N", "Mt", "My", "Mz")
    )
    model.add_section(member.name, A=area, Iy=bendings[0], Iz=bendings[1], J=twist)
    model.add_member(member.name, *member.ends, "unit", member.name)
    model.def_releases(member.name, **{_RELEASES[force] + "ij"[end]: True for end, force in member.releases})
    t, their_y, their_z = np.array(model.members[member.name].T())[:3, :3]
    y = np.cross([*map(number, member.up)] if member.up else _AXES[2], t)
    y = y / np.linalg.norm(y) if np.linalg.norm(y) > 1e-9 else _AXES[1]
    if space is SPACE:
        model.members[member.name].rotation = np.degrees(np.arctan2(y @ their_z, y @ their_y))
    return t, y


def _add_support(model, node, support, kept, is_turning, number):
    imposed, springs = (support.imposed, support.springs) if support else ({}, {})
    if support and support.angle != 0:
        raise ValueError(f"PyNite cannot incline the support {node}")
    free = {k for axis, k in enumerate(kept) if axis not in imposed and (k < 3 or is_turning)}
    model.def_support(node, *(k not in free for k in range(6)))
    for axis, k in enumerate(kept):
        if imposed.get(axis, 0) != 0:
            model.def_node_disp(node, _MOTIONS[k], number(imposed[axis]))
        if axis in springs:
            model.def_support_spring(node, _MOTIONS[k], number(springs[axis]))


def _add_load(model, load, kept, axes, vertical, number):
    if isinstance(load, NodeLoad):
        for k, component in zip(kept, load.components, strict=True):
            model.add_node_load(load.node, _LOADS[k], number(component))
        return
    length, (t, n) = model.members[load.member].L(), axes[load.member]

    def position(at):
        return length * at.value if isinstance(at, End) else min(number(at), length)

    if isinstance(load, PointLoad):
        for k, component in zip(kept, load.components, strict=True):
            model.add_member_pt_load(load.member, _LOADS[k], number(component), position(load.at))
        return
    if not isinstance(load, SpreadLoad) or load.component[0] == "m":
        raise ValueError(f"PyNite has no imposed strain or spread couple, as on {load.member}")
    ramp = load.intensity if isinstance(load.intensity, Ramp) else Ramp(load.intensity, load.intensity)
    shares = [*_AXES, t, n]["xyztn".index(load.component[1])]
    if load.projected:
        shares = shares * (np.linalg.norm(np.cross(t, shares)) if shares[vertical] else abs(t[vertical]))
    for direction, share in zip(_LOADS, shares, strict=False):
        first, last = (share * number(value) for value in (ramp.first, ramp.last))
        model.add_member_dist_load(load.member, direction, first, last, position(load.start), position(load.stop))
