"""What else a structure can be asked: an influence line, influence coefficients, a funicular shape."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp

from .algebra.stepped import Piece
from .derivation.document import Document
from .derivation.influence import derive_coefficients, derive_funicular, derive_influence_line
from .derivation.script import Options
from .energy.analysis import Analysis
from .energy.results import piecewise, tidy_pieces
from .methods.funicular import Funicular
from .methods.influence import Coefficients, InfluenceLine
from .publishing import Derivation, options_for
from .reports import piece_lines, spelt

Translation = Callable[[sp.Expr], sp.Expr]


class Study:
    """`results` holds the closed forms, by name."""

    def __init__(
        self,
        analysis: Analysis,
        forms: Mapping[str, list[tuple[sp.Expr, sp.Expr, sp.Expr]] | sp.Expr],
        derive: Callable[[Options], Document],
        for_caller: Translation,
    ) -> None:
        self._analysis, self._forms, self._derive = analysis, forms, derive
        self.results = {k: for_caller(piecewise(f) if isinstance(f, list) else f) for k, f in forms.items()}

    def __getitem__(self, name: str) -> sp.Expr:
        return self.results[name]

    def __repr__(self) -> str:
        lines = []
        for name, form in self._forms.items():
            written = piece_lines(self._analysis, form) if isinstance(form, list) else [spelt(self._analysis, form)]
            lines += [f"  {'' if k else name:<{len(name)}} = {line}" for k, line in enumerate(written)]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return self.derivation()._repr_html_()

    def derivation(
        self, *, lang: str | None = None, notation: str | None = None, rename: Mapping[str, str] | None = None
    ) -> Derivation:
        return Derivation(self._derive(options_for(self._analysis.problem, lang, notation, rename)))


def of_influence_line(line: InfluenceLine, for_caller: Translation) -> Study:
    pieces: dict[str, list[Piece]] = {}
    for ordinate in line.ordinates:
        pieces.setdefault(ordinate.section.member, []).append(
            (ordinate.section.low, ordinate.section.high, ordinate.value)
        )
    forms = {member: tidy_pieces(line.dual, found) for member, found in pieces.items()}
    return Study(line.dual, forms, lambda options: derive_influence_line(line, options), for_caller)


def of_coefficients(found: Coefficients, for_caller: Translation) -> Study:
    rows: Sequence[Any] = [[found.analysis.tidy(x) for x in row] for row in found.matrix]
    forms = {"matrix": sp.ImmutableMatrix(rows)}
    return Study(found.analysis, forms, lambda options: derive_coefficients(found, options), for_caller)


def of_funicular(shape: Funicular, for_caller: Translation) -> Study:
    forms = {"thrust": shape.beam.tidy(shape.thrust), "height": tidy_pieces(shape.beam, shape.height)}
    return Study(shape.beam, forms, lambda options: derive_funicular(shape, options), for_caller)
