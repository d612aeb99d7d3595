"""Values for an exam whose file gives none: those of an ordinary steel structure, by the part that a symbol plays."""

import re
from contextlib import suppress
from typing import Any

import sympy as sp

from ..algebra.units import FORCE, LENGTH, MOMENT, NUMBER, STRESS, TEMPERATURE, Dimension
from ..derivation.figures.proportions import Proportions
from ..errors import RdmError
from ..model.dimensions import infer
from ..model.problem import Problem
from ..model.survey import causes_of, geometry_of, stiffness_symbols, symbols_in
from ..statics.frame import Frame
from ..statics.loading import applied_loading

_SPAN = 6
_LOADS = {
    FORCE: (10, 50, "kN"),
    FORCE / LENGTH: (4, 20, "kN/m"),
    MOMENT: (10, 50, "kN·m"),
    STRESS: (1, 5, "kN/m^2"),
    LENGTH: (4, 12, "mm"),
}
_STIFFNESSES: dict[tuple[str, Dimension | None], str] = {
    ("bending", MOMENT * LENGTH): "40000 kN·m^2",
    ("torsion", MOMENT * LENGTH): "25000 kN·m^2",
    ("bed", STRESS): "10000 kN/m^2",
    ("bed", LENGTH**-1): "0.5 /m",
    ("axial", FORCE): "1000000 kN",
    ("shear", FORCE): "200000 kN",
    ("spring", FORCE / LENGTH): "2000 kN/m",
    ("spring", MOMENT): "20000 kN·m",
}
# Only the product of these has a dimension that the structure tells.
_BY_NAME = {"E": "210 GPa", "G": "80 GPa", "I": "20000 cm^4", "J": "20000 cm^4", "A": "50 cm^2", "S": "50 cm^2"}
_BY_NAME |= dict.fromkeys(("Ip", "It"), "30000 cm^4") | {"Iy": "20000 cm^4", "Iz": "10000 cm^4"}
_LIMITS = {MOMENT: "150 kN·m", FORCE: "400 kN", STRESS: "235 MPa"}
_HEAT = {"alpha": "1.2e-5 /K", "α": "1.2e-5 /K", "T": {"from": 20, "to": 60, "unit": "K"}}


def usual_values(problem: Problem) -> dict[str, Any]:
    """As entries of `[exam.values]`, for the symbols whose part is clear."""
    dimensions, found = infer(problem), dict[str, Any]()
    geometry, causes = symbols_in(geometry_of(problem)), symbols_in(causes_of(problem))
    # The first part that it plays: EI bends, though a bed's modulus be written 4 EI β⁴.
    kinds = {x: kind for kind, symbols in reversed(stiffness_symbols(problem).items()) for x in symbols}
    limits = symbols_in(x for member in problem.members.values() for x in member.limits.values())
    weak = _weak_axes(problem)
    lengths = _lengths(problem, [x for x in geometry if dimensions.of_terms(x) == LENGTH])
    for label, symbol in problem.symbols.items():
        dimension = dimensions.of_terms(symbol)
        if symbol in lengths:
            found[label] = lengths[symbol]
        elif symbol in geometry and dimension == NUMBER and _is_angle(problem, symbol):
            found[label] = {"from": 20, "to": 60, "unit": "deg"}
        elif symbol in weak and dimension == MOMENT * LENGTH:
            found[label] = "15000 kN·m^2"
        elif symbol in kinds:
            by_name = _BY_NAME.get(re.sub(r"_.*|\d+", "", label)) if dimension is None else None
            found[label] = [2, 3] if dimension == NUMBER else by_name or _STIFFNESSES.get((kinds[symbol], dimension))
        elif symbol in limits:
            is_stress = dimension is None and re.match("sigma|σ|tau|τ|f_?y|R_?e", label)
            by_name = _LIMITS[STRESS] if is_stress else _BY_NAME.get(label)
            found[label] = by_name if dimension is None else _LIMITS.get(dimension)
        elif symbol in causes and dimension in _LOADS:
            found[label] = dict(zip(("from", "to", "unit"), _LOADS[dimension], strict=True))
        elif symbol in causes and dimension in (None, TEMPERATURE):
            found[label] = _HEAT.get(re.sub("^(Delta|Δ|d|D)_?(?=T)", "", label))
    return {label: value for label, value in found.items() if value is not None}


def _weak_axes(problem: Problem) -> set[sp.Symbol]:
    """Equal values for EIy and EIz would let a student exchange them unnoticed."""
    y, z = (symbols_in(m.stiffness[f] for m in problem.members.values() if f in m.stiffness) for f in ("My", "Mz"))
    return z - y if y else set()


def _is_angle(problem: Problem, symbol: sp.Symbol) -> bool:
    """Not a ratio, which would multiply a length."""
    formulas = [x for x in geometry_of(problem) if x.has(symbol)]
    return all(x.free_symbols == {symbol} or x.has(sp.sin, sp.cos, sp.tan) for x in formulas)


def _lengths(problem: Problem, symbols: list[sp.Symbol]) -> dict[sp.Symbol, Any]:
    """In the proportions of the figure, where the file settles them."""
    found = {symbol: {"from": 2, "to": 8, "unit": "m"} for symbol in symbols}
    with suppress(RdmError):
        applied_loading(frame := Frame(problem))
        chosen = Proportions(frame).values
        axes = [[float(x.xreplace(chosen)) for x in axis] for axis in zip(*problem.nodes.values(), strict=True)]
        size = max(max(xs) - min(xs) for xs in axes)
        # Many bays make a longer structure, not shorter bays.
        scale = max(_SPAN / size, _SPAN / 2 / max(float(chosen[x]) for x in symbols)) if size and symbols else _SPAN
        for symbol in symbols:
            middle = scale * float(chosen[symbol])
            low, high = (float(f"{middle * share:.2g}") for share in (2 / 3, 4 / 3))
            if low >= 1:  # Ends on half metres, two metres apart, give steps of half a metre and not of 0.2 m.
                low = round(2 * low) / 2
                high = max(round(2 * high) / 2, low + 2)
            found[symbol] = {"from": low, "to": high, "unit": "m"}
    return found
