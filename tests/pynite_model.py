"""The same problem in PyNite, a floating-point finite element program written by others."""

from Pynite import FEModel3D

from rdm_symbolic.model.loads import End, NodeLoad, PointLoad, Ramp, SpreadLoad

_COMBINATION = "Combo 1"
_MOTIONS = {"ux": "DX", "uy": "DY", "rz": "RZ"}
_REACTIONS = {"Rx": "RxnFX", "Ry": "RxnFY", "Mz": "RxnMZ"}
_LOADS = ("FX", "FY", "MZ")


def solve_with_pynite(problem, values):
    """Reactions and node displacements by question. The rotation of a node that nothing holds is left out."""

    def number(expr):
        return float(expr.subs(values))

    model = FEModel3D()
    model.add_material("unit", E=1, G=1, nu=0.3, rho=0)
    for node, point in problem.nodes.items():
        model.add_node(node, *map(number, point), 0)
    for member in problem.members.values():
        _add_member(model, member, number)
    turning = {m.ends[end] for m in problem.members.values() for end in (0, 1) if (end, "M") not in m.releases}
    turning |= {node for node, support in problem.supports.items() if 2 in support.axes}
    for node in problem.nodes:
        _add_support(model, node, problem.supports.get(node), node in turning, number)
    for load in problem.loads:
        _add_load(model, load, number)
    model.analyze_linear(sparse=False)

    results = {}
    for name, node in model.nodes.items():
        wanted = {key: field for key, field in _MOTIONS.items() if key != "rz" or name in turning}
        wanted |= _REACTIONS if name in problem.supports else {}
        results |= {f"{key}({name})": float(getattr(node, field)[_COMBINATION]) for key, field in wanted.items()}
    return results


def _add_member(model, member, number):
    if not member.is_straight or member.joints or member.secant or set(member.stiffness) != {"N", "M"}:
        raise ValueError(f"PyNite needs {member.name} straight, with EA and EI only and no elastic joint")
    inertia = number(member.stiffness["M"])
    model.add_section(member.name, A=number(member.stiffness["N"]), Iy=inertia, Iz=inertia, J=inertia)
    model.add_member(member.name, *member.ends, "unit", member.name)
    freedoms = {"N": "Dx", "V": "Dy", "M": "Rz"}
    model.def_releases(member.name, **{freedoms[force] + "ij"[end]: True for end, force in member.releases})


def _add_support(model, node, support, is_turning, number):
    imposed, springs = (support.imposed, support.springs) if support else ({}, {})
    if support and support.angle != 0:
        raise ValueError(f"PyNite cannot incline the support {node}")
    model.def_support(node, 0 in imposed, 1 in imposed, True, True, True, 2 in imposed or not is_turning)
    for axis, freedom in enumerate(_MOTIONS.values()):
        if imposed.get(axis, 0) != 0:
            model.def_node_disp(node, freedom, number(imposed[axis]))
        if axis in springs:
            model.def_support_spring(node, freedom, number(springs[axis]))


def _add_load(model, load, number):
    if isinstance(load, NodeLoad):
        for direction, component in zip(_LOADS, load.components, strict=True):
            model.add_node_load(load.node, direction, number(component))
        return
    member = model.members[load.member]
    length = member.L()
    tx, ty = (member.j_node.X - member.i_node.X) / length, (member.j_node.Y - member.i_node.Y) / length

    def position(at):
        return length * at.value if isinstance(at, End) else min(number(at), length)

    if isinstance(load, PointLoad):
        for direction, component in zip(_LOADS, load.components, strict=True):
            model.add_member_pt_load(load.member, direction, number(component), position(load.at))
        return
    if not isinstance(load, SpreadLoad) or load.component == "mz":
        raise ValueError(f"PyNite has no imposed strain or spread couple, as on {load.member}")
    ramp = load.intensity if isinstance(load.intensity, Ramp) else Ramp(load.intensity, load.intensity)
    # In global axes, since PyNite's local y points upward whichever way the member runs.
    shares = {"qx": (1, 0), "qy": (0, 1), "qt": (tx, ty), "qn": (-ty, tx)}[load.component]
    projection = abs(tx if load.component == "qy" else ty) if load.projected else 1
    for direction, share in zip(_LOADS, shares, strict=False):
        first, last = (share * projection * number(value) for value in (ramp.first, ramp.last))
        model.add_member_dist_load(load.member, direction, first, last, position(load.start), position(load.stop))
