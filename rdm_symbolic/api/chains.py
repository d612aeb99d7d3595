"""The studies made with transfer matrices: those of a beam, and those that share a braking force."""

from functools import partial
from typing import Any

import sympy as sp

from ..derivation import braking as bridge_steps
from ..derivation import transfer as beam_steps
from ..derivation.script import Script
from ..energy.analysis import Analysis
from ..errors import InputError
from ..files.bridge import read_bridge
from ..methods.braking import Braking
from ..methods.chain import Chain, Matrix, inverse
from ..methods.transfer import Transfer, obstacle
from ..statics.equilibrium import Equilibrium
from ..statics.frame import Frame
from ..statics.loading import Loading
from .callers import for_caller
from .publishing import options_for
from .studies import Study, Translation


def _forms(analysis: Analysis, chain: Chain) -> dict[str, sp.Expr]:
    def tidy(matrix: Matrix) -> sp.Expr:
        return sp.ImmutableMatrix([[analysis.closed(x) for x in row] for row in matrix])

    product = chain.product()
    forms = {f"T({link.name})": tidy(link.matrix) for link in chain.links[1:-1]}
    forms |= {"product": tidy(product), "inverse": tidy(inverse(product))}
    forms |= {x.name: analysis.tidy(chain.values[x]) for link in chain.inner for x in link.unknowns}
    for index, link in enumerate(chain.links):
        for node, state in zip(link.nodes, chain.states[index:], strict=False) if link.is_span else ():
            forms[f"z({link.name}, {node})"] = tidy([[x] for x in state])
    return forms


def of_beam(analysis: Analysis, for_caller: Translation) -> Study:
    if why := obstacle(analysis):
        raise InputError(f"transfer matrices do not apply here: {why}; use solve()")
    script = Script(analysis, [], options_for(analysis.problem))
    chain = Transfer(analysis, partial(beam_steps.named, script)).chain
    return Study(analysis, _forms(analysis, chain), partial(beam_steps.derive_matrices, analysis), for_caller)


def braking(spans: Any, supports: Any, **keys: Any) -> Study:
    """Share a braking force among the supports A, B, C... of a bridge: "H(A)" is what A receives.

    A span is a length, or a table of `length`, `force`, `strain` and `EA`. A support is a stiffness, "fixed",
    "sliding", or a table of `pier` and `bearing`; two bearings make the spans independent. `force`, `strain` and
    `EA` may be given for the whole deck, beside `title`, `lang`, `convention` and `values`.

    >>> braking(["l"], ["k", "2k"], force="F")["H(B)"]
    2*F/3
    """
    bridge, problem, callers = read_bridge(spans, supports, keys)
    deck = Analysis(Equilibrium(Frame(problem), Loading()), Loading())
    found = Braking(bridge, deck.frame, partial(bridge_steps.named, Script(deck, [], options_for(problem))))
    forms = {f"H({node})": deck.tidy(share) for node, share in found.shares.items()} | _forms(deck, found.chain)
    return Study(deck, forms, partial(bridge_steps.derive_braking, bridge, deck), partial(for_caller, callers))
