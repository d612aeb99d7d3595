"""The sharing of a braking force, written out."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from ..energy.analysis import Analysis
from ..methods.braking import Braking, Bridge, Pier
from ..methods.chain import Unknown
from ..model.quantities import Reaction
from ..model.roles import measured_as
from .amounts import grouped
from .application import applied
from .chain import ChainWriter
from .document import Document, Equation, Heading, Name
from .language import Text
from .scene import Arrow, Dimension, Figure, Glyph, Item, Label, Line, Part, Scene
from .script import Options, Script, rounded
from .statement import stated_assumptions, stated_numbers
from .written import is_negative, negated, terms


def named(script: Script, unknown: Unknown) -> sp.Symbol:
    notation, node = script.notation, unknown.node
    if unknown.role == "motion":
        return notation.subscripted("ux", node)
    if unknown.role == "reaction":
        return notation.once(("share", node), f"{notation.once('share', 'H', 'R', 'Q').name}_{node}")
    return notation.once(unknown, f"g_{node}", f"g'_{node}")


def derive_braking(bridge: Bridge, deck: Analysis, options: Options) -> Document:
    script = Script(deck, [], options)
    say, name = script.say, partial(named, script)
    combined, series = _in_series(script, bridge)
    method = Braking(combined, deck.frame, name)
    u, N = letters = [script.notation.letter(role) for role in ("ux", "N")]
    writer = ChainWriter(script, method.chain, letters)
    share = script.notation.once("share", "H", "R", "Q")
    script.write(
        *_statement(script, bridge), stated_assumptions(script), stated_numbers(script), say("braking.seek", H=share)
    )
    script.blocks += [Figure((_sketch(script, bridge),)), Heading(say.word("transfer.heading"))]
    sign = say("conventions.tension" if method.sign > 0 else "conventions.compression")
    script.write(say("braking.state", z=writer.z, u=u, N=N, sign=sign))
    writer.matrices([link for link in method.chain.inner if link.is_span])
    nodes = [link for link in method.chain.inner if not link.is_span]
    if series:
        script.write(say("braking.series"))
        script.display(series)
    if nodes:
        jumps = []
        for cause, role in (("spring", ""), ("support", "reaction"), ("plate", ""), ("sliding", "jump")):
            if at := [link.name for link in nodes if cause in link.causes]:
                unknowns = say.listed(x for link in nodes for x, what in link.unknowns.items() if what.role == role)
                jumps.append(say(f"braking.{cause}", len(at), at=script.names_of(at), u=u, N=N, x=unknowns))
        script.write(say("braking.nodes", z=writer.z, after=writer.after), *jumps)
        writer.matrices(nodes)
    writer.product(in_full=False)
    script.blocks.append(Heading(say.word("transfer.passage_heading")))
    writer.walk()
    if values := writer.unknowns(("motion", "reaction", "jump")):
        script.write(say("transfer.solution", len(values)))
        script.display(values)
    if writer.is_short:
        script.write(say("transfer.states"))
        writer.table()
    script.blocks.append(Heading(say.word("braking.heading")))
    script.write(say("braking.shares", N=N))
    shares = {name(Unknown("reaction", node, 0)): x for node, x in method.shares.items()}
    for label, x in shares.items():
        script.define(label, x)
    script.display(Equation((k, script.show(x)), True, number=rounded(script.show(x))) for k, x in shares.items())
    script.write(say("braking.sum", F=script.show(script.field.total(shares.values()))))
    problem = script.problem
    shares = dict(zip(shares, Braking(bridge, deck.frame, name).shares.values(), strict=True)) if series else shares
    if problem.values and all(x.symbols <= problem.values.keys() for x in shares.values()):
        dimension = measured_as(Reaction("", 0), problem.space)[0] if problem.has_units else None
        script.heading("application")
        script.write(say("application.with_values"))
        script.display(
            applied(label, deck.tidy(x), problem.values, problem.measures, dimension, with_form=False)
            for label, x in shares.items()
        )
    return script.document(problem.title or say.word("braking.title"))


def _in_series(script: Script, bridge: Bridge) -> tuple[Bridge, list[Equation]]:
    """With one letter for the stiffness of a pier and its bearing together."""
    piers, names, equations = dict(bridge.piers), {}, []
    for node, pier in bridge.piers.items():
        if len(pier.bearings) == 1 and pier.stiffness and (bearing := pier.bearings[0]):
            if (pair := (pier.stiffness, bearing)) not in names:
                names[pair] = script.notation.fresh(f"K_{node}", f"K'_{node}", positive=True)
                script.define(names[pair], 1 / (1 / pier.stiffness + 1 / bearing))
                equations.append(Equation((1 / names[pair], terms(1 / pier.stiffness, 1 / bearing))))
            piers[node] = Pier(names[pair], [None])
    return Bridge(bridge.spans, piers), equations


def _statement(script: Script, bridge: Bridge) -> Iterator[Text]:
    say, spans = script.say, bridge.spans

    def shown(x: sp.Expr) -> sp.Expr:
        return script.show(script.exact(x))

    def by_value(key: str) -> list[tuple[sp.Expr, list[str]]]:
        found = grouped([((getattr(span, key),), span.name) for span in spans])
        return [(shown(x), names) for (x,), names in found if x is not None and x != 0]

    lengths = (say("braking.span", member=Name(span.name), l=shown(span.length)) for span in spans)
    yield say("braking.deck", len(spans), spans=say.listed(lengths))
    loads = [
        say("braking.force", F=x, members=say("braking.each", len(names), members=script.names_of(names)))
        for x, names in by_value("force")
    ]
    loads += [say("braking.strain", e=x, members=script.names_of(names)) for x, names in by_value("strain")]
    yield say("braking.loads", loads=say.listed(loads))
    yield from (say("braking.stiffness", k=k, members=script.names_of(names)) for k, names in by_value("stiffness"))
    if rigid := [span.name for span in spans if span.stiffness is None]:
        yield say("braking.rigid", members=script.names_of(rigid))
    for (stiffness, *bearings), nodes in grouped([((p.stiffness, *p.bearings), k) for k, p in bridge.piers.items()]):
        pier = say("braking.rigid_pier") if stiffness is None else say("braking.pier", k=stiffness)
        left, *right = (
            say("braking.bearing", k=k) if k else say(f"braking.{'fixed' if k is None else 'sliding'}_bearing")
            for k in bearings
        )
        slots = {"node": script.names_of(nodes), "pier": pier}
        if right:
            yield say("braking.at_two", left=left, right=right[0], **slots)
        elif stiffness and bearings == [None]:
            yield say("braking.plain", k=stiffness, **slots)
        else:
            yield say("braking.at", bearing=left, **slots)


def _sketch(script: Script, bridge: Bridge) -> Scene:
    """Not to scale: every span has length one."""
    items: list[Item] = []
    piers = list(bridge.piers.values())
    for k, span in enumerate(bridge.spans):
        start, stop = k + 0.03 * (len(piers[k].bearings) - 1), k + 1 - 0.03 * (len(piers[k + 1].bearings) - 1)
        items.append(Line(((complex(start), complex(stop)),), "member", "deck"))
        items.append(Dimension(complex(k), complex(k + 1), "below", (span.length,), chained=True))
        if force := script.show(script.exact(span.force)):
            way, size = (-1, negated(force)) if is_negative(force) else (1, force)
            items.append(Arrow(k + 0.5 + 0.07j, way, "load", "loads", (size,)))
    for k, (node, pier) in enumerate(bridge.piers.items()):
        items += [Label(complex(k), (Part(node),), 1j), *_support(k, pier)]
    return Scene(tuple(items), 0.55, "structure", "bridge")


def _support(x: int, pier: Pier) -> Iterator[Item]:
    head, foot = x - 0.07j, x - (0.07j if pier.stiffness is None else 0.42j)
    sides = (0,) if len(pier.bearings) == 1 else (-1, 1)
    for side, k in zip(sides, pier.bearings, strict=True):
        top = complex(x + 0.07 * side)
        if k:
            corners = (top - 0.035, top + 0.035, top + 0.035 - 0.07j, top - 0.035 - 0.07j, top - 0.035)
            yield Line(tuple(zip(corners, corners[1:], strict=False)), "symbol", "bearings")
            yield Label(top + 0.05 * (side or 1) - 0.07j, (k,), (side or 1) - 0.6j)
        elif k is None:
            yield Line(((top, top - 0.07j),), "member", "bearings")
        else:
            yield Glyph("hinge", top - 0.035j, -1j, "bearings")
    width = 0.05 + 0.07 * sides[-1]
    yield Line(((head - width, head + width),), "bar", "piers")
    if pier.stiffness is not None:
        yield Line(((head, foot),), "bar", "piers")
        yield Label(x - 0.3j, (pier.stiffness,), 1)
    yield Glyph("clamp", foot, -1j, "piers")
