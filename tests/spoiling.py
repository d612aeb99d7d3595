"""Known answers spoilt in each way that `rdm check` names. Nothing here uses the checker's own hypotheses."""

import copy
import itertools
from collections import Counter
from contextlib import suppress

import sympy as sp
from support import same

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse

LENGTHS = ("l", "L", "h", "a", "R", "f")


def _changed(data):
    """Problem files that differ from this one by a support, a hinge, a load or a stiffness."""

    def edit(change):
        other = copy.deepcopy(data)
        change(other)
        return other

    for node, kind in itertools.product(data.get("supports", {}), ("pin", "roller", "fixed")):
        yield "support", edit(lambda d, node=node, kind=kind: d["supports"].update({node: kind}))
    for node in data["nodes"]:
        yield "support", edit(lambda d, node=node: d.update(hinges=sorted({*d.get("hinges", [])} ^ {node})))
    for kind in ("axial", "shear"):
        yield "omitted", edit(lambda d, kind=kind: d.update(neglect=[kind]))
    for index in range(len(data.get("loads", []))) if len(data.get("loads", [])) > 1 else ():
        yield "omitted", edit(lambda d, index=index: d["loads"].pop(index))
    for member in data["members"] if len(data["members"]) > 1 else ():
        yield "omitted", edit(lambda d, m=member: d["members"][m].update(dict.fromkeys(_keys(data, m), "rigid")))
        yield "omitted", edit(lambda d, member=member: d["members"].pop(member))


def _keys(data, member):
    return {*data.get("defaults", {}), *data["members"][member]} & {"EI", "EJ", "EA", "ES", "GAs", "GS"}


def _candidates(data, known):
    for quantity, answer in known.items():
        symbols = sorted(answer.free_symbols, key=str)
        yield "sign", quantity, -answer
        yield from (("factor", quantity, k * answer) for k in (2, sp.Rational(1, 3), sp.Rational(5, 4)))
        for length in (x for x in symbols if x.name in LENGTHS):
            yield from (("dimension", quantity, answer * length**k) for k in (1, -1))
        for a, b in itertools.combinations(symbols, 2):
            yield "swap", quantity, answer.xreplace({a: b, b: a})
    for kind, other in _changed(data):
        with suppress(rdm.RdmError):
            other.pop("values", None)
            other.pop("redundants", None)
            solution = rdm.Structure(**other).solve()
            for quantity in known:
                with suppress(rdm.RdmError):
                    form = solution[quantity]
                    if not form.has(sp.Piecewise, sp.Integral, sp.CRootOf, sp.Float):
                        yield kind, quantity, form


def spoilt(data, most=10**6):
    """(kind, quantity, formula), at most so many of each kind, and none that is in fact right."""
    known, counts = {quantity: parse(text) for quantity, text in data["check"].items()}, Counter()
    right = rdm.Structure(**data).solve()
    for kind, quantity, formula in _candidates(data, known):
        orders = [order.replace("<=", "<") for order in right.assumptions(quantity)]
        with suppress(rdm.RdmError):
            if counts[kind] < most and not same(formula, known[quantity], *orders):
                counts[kind] += 1
                yield kind, quantity, formula
