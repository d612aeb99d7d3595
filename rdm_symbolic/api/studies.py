"""What else a structure can be asked: influence lines and coefficients, a funicular shape, its matrices."""

from collections.abc import Callable, Mapping, Sequence

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.matrices import dense, transposed
from ..algebra.stepped import Piece
from ..derivation.blocks import derive_blocks
from ..derivation.document import Document
from ..derivation.elements import derive_member
from ..derivation.influence import derive_coefficients, derive_funicular, derive_influence_line
from ..derivation.script import Options
from ..energy.analysis import Analysis
from ..errors import InputError
from ..methods.blocks import Blocks
from ..methods.elements import MemberStudy
from ..methods.funicular import Funicular
from ..methods.influence import Coefficients, InfluenceLine
from ..solution.results import piecewise, tidy_pieces
from .publishing import Derivation, options_for
from .reports import piece_lines, spelt

Translation = Callable[[sp.Expr], sp.Expr]


class Study:
    """Indexed by the name of a result."""

    results: dict[str, sp.Expr]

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
        if name not in self.results:
            raise InputError(f'this study has no result "{name}"; it has {", ".join(self.results)}')
        return self.results[name]

    def __repr__(self) -> str:
        lines = []
        for name, form in self._forms.items():
            if isinstance(form, sp.MatrixBase):
                rows = (", ".join(spelt(self._analysis, x) for x in row) for row in form.tolist())
                lines.append(f"  {name} = [[" + f"],\n{' ' * (len(name) + 6)}[".join(rows) + "]]")
                continue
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
    forms = _matrices(found.analysis, {"matrix": found.matrix})
    return Study(found.analysis, forms, lambda options: derive_coefficients(found, options), for_caller)


def of_funicular(shape: Funicular, for_caller: Translation) -> Study:
    forms = {"thrust": shape.beam.tidy(shape.thrust), "height": tidy_pieces(shape.beam, shape.height)}
    return Study(shape.beam, forms, lambda options: derive_funicular(shape, options), for_caller)


def of_member(study: MemberStudy, for_caller: Translation) -> Study:
    member, field = study.member, study.member.field
    grids = {
        "flexibility": dense(field, member.flexibility, study.elastic),
        "stiffness": dense(field, member.stiffness, study.elastic),
        "equilibrium": dense(field, transposed(member.local), study.local_axes, [*study.elastic, *study.rigid]),
        "local": dense(field, member.local_stiffness, study.local_axes),
        "rotation": dense(field, member.rotation, study.local_axes, study.global_axes),
        "global": dense(field, member.global_stiffness, study.global_axes),
        "ties": dense(field, member.ties, study.rigid, study.global_axes),
    }
    forms = _matrices(study.analysis, grids)
    return Study(study.analysis, forms, lambda options: derive_member(study, options), for_caller)


def of_blocks(blocks: Blocks, for_caller: Translation) -> Study:
    analysis, field, points = blocks.analysis, blocks.analysis.field, blocks.points
    grids = {
        "D_II": dense(field, blocks.d_ii, blocks.redundants),
        "D_IF": dense(field, transposed(blocks.d_fi), blocks.redundants, points),
        "D_FF": dense(field, blocks.d_ff, points),
        "flexibility": dense(field, blocks.flexibility, points),
    }
    columns = {
        "D_I0": blocks.d_i0,
        "D_F0": blocks.d_f0,
        "redundants": [analysis.menabrea.values[i] for i in blocks.redundants],
        "displacements": blocks.displacements,
    }
    grids |= {name: [[x] for x in values] for name, values in columns.items()}
    if blocks.holding:
        grids["stiffness"] = dense(field, blocks.holding.stiffness, points)
        grids["forces"] = [[x] for x in blocks.holding.forces]
    with field.scope(blocks.facts):
        return Study(analysis, _matrices(analysis, grids), lambda options: derive_blocks(blocks, options), for_caller)


def _matrices(analysis: Analysis, grids: Mapping[str, Sequence[Sequence[Exact]]]) -> dict[str, sp.Expr]:
    """Without those that are empty."""
    filled = {name: grid for name, grid in grids.items() if grid and grid[0]}
    return {
        name: sp.ImmutableMatrix([list(map(analysis.closed, row)) for row in grid]) for name, grid in filled.items()
    }
