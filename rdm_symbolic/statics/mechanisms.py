"""Says in words what moves in a free motion."""

from collections.abc import Hashable

from .equilibrium import Condition, Equilibrium, Freedom

_LISTED = 8


def moving_nodes(equilibrium: Equilibrium, row: Hashable) -> list[str]:
    motion, frame = equilibrium.motion(row), equilibrium.frame
    return [node for node in frame.nodes if any(Freedom(node, axis) in motion for axis in frame.space.translations)]


def what_moves(equilibrium: Equilibrium, row: Hashable) -> str:
    motion, moving = equilibrium.motion(row), moving_nodes(equilibrium, row)
    freedoms = {place: amount for place, amount in motion.items() if isinstance(place, Freedom)}
    if not moving:
        sliding = [name for place in motion if isinstance(place, Condition) for name in place.members]
        turning = list(dict.fromkeys(place.node for place in freedoms))
        if len(turning) > 1:
            return f"{', '.join(turning[:_LISTED])} can turn together about the line through them"
        if sliding and not turning:
            return f"the member {sliding[0]} slides between its releases"
        return f"the node {next(iter(freedoms)).node} turns freely, since no member is held to it rigidly"
    axes = {place.axis for place in freedoms if not equilibrium.frame.space.turns(place.axis)}
    direction = f" along {'xyz'[axes.pop()]}" if len(axes) == 1 else ""
    listed = ", ".join(moving[:_LISTED]) + (" and others" if len(moving) > _LISTED else "")
    return f"{listed} can move{direction} without straining anything"
