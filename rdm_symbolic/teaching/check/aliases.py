"""The letters that a book uses for what the problem spells otherwise, or does not name at all."""

from collections.abc import Iterable, Mapping

import sympy as sp

from ...algebra.parse import S
from ...energy.analysis import Analysis
from ...model.quantities import Formula

_POSITIONS = ("x", "theta", "phi", "varphi", "xi")
_SYNONYMS = (("EI", "EJ"), ("EA", "ES"), ("GAs", "GS"), ("EIy", "EJy"), ("EIz", "EJz"))
_LETTERS = (("l", "L"), ("h", "H"), ("r", "R"), ("I", "J"))
_POLAR = ("J", "I0", "Ip", "It", "J0", "Jt")


def aliases_of(formula: Formula, analysis: Analysis, names: Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
    aliases: dict[str, sp.Expr] = dict.fromkeys(_POSITIONS, S) if formula.members else {}
    pairs = (way for pair in (*_SYNONYMS, *_LETTERS) for way in (pair, pair[::-1]))
    aliases |= {new: names[old] for old, new in pairs if old in names}
    torsion = _only(m.stiffness["Mt"] for m in analysis.problem.members.values() if "Mt" in m.stiffness)
    if torsion is not None and torsion.is_Symbol:
        aliases |= {f"G{letter}": torsion for letter in _POLAR}
    elif torsion is not None and "G" in names and (polar := torsion / names["G"]).is_Symbol:
        aliases |= dict.fromkeys(_POLAR, polar)
    return {name: x for name, x in aliases.items() if name not in names}


def of_bed(analysis: Analysis, names: Mapping[str, sp.Expr]) -> dict[str, sp.Expr]:
    """β or λ for (k/4EI)^(1/4), and k for the modulus, where all the beds have the same."""
    beds = [element.bed for element in analysis.frame.elements.values() if element.bed]
    beta = _only(analysis.closed(bed.beta) for bed in beds if bed.beta)
    found = {"beta": beta, "lambda": beta, "k": _only(analysis.closed(bed.modulus) for bed in beds)}
    return {name: x for name, x in found.items() if x is not None and name not in names}


def _only(formulas: Iterable[sp.Expr]) -> sp.Expr | None:
    distinct = set(formulas)
    return distinct.pop() if len(distinct) == 1 and not next(iter(distinct)).has(S) else None
