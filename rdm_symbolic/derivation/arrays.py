"""Matrices set to fit a page: with a factor in front, or with their long entries named."""

from collections.abc import Callable, Sequence
from functools import partial

import sympy as sp

from ..algebra.exact import Exact
from ..algebra.forms import size
from ..algebra.tree import expanded
from .bold import Bold
from .document import Equation, Heading, Paragraph
from .script import Script
from .system import common_factor
from .written import Factors, Terms, is_negative, negated

Grid = Sequence[Sequence[Exact]]
Entry = Callable[[int, int], sp.Expr]
ROOM, MOST_COLUMNS = 380, 10
"""Points of a line that one matrix may fill; and what LaTeX can set."""
_TALLEST, _PRINTABLE = 14, 200


def heading(script: Script, key: str) -> None:
    script.blocks.append(Heading(script.say.word(f"matrix_headings.{key}")))


def matrix(rows: Sequence[Sequence[sp.Expr]]) -> sp.Expr:
    """One entry stands without brackets."""
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else sp.ImmutableMatrix(rows)


def width(expr: sp.Basic) -> float:
    """In points, roughly."""
    if isinstance(expr, sp.MatrixBase):
        return 10 + sum(10 + max(map(width, cells)) for cells in zip(*expr.tolist(), strict=True))
    if isinstance(expr, Bold):
        return 12 + 7 * len(expr.args[1].name + expr.args[2].name[:1])
    if is_negative(expr):
        return 9 + width(negated(expr))
    if expr.is_Symbol:
        stem, _, subscript = expr.name.replace("'", "").partition("_")
        return (8.5 * len(stem) if len(stem) < 4 and stem[0].isupper() else 7.5) + 5 * len(subscript)
    if expr.is_Integer:
        return 5.5 * len(str(expr))
    if isinstance(expr, sp.Add | Terms):
        return sum(width(negated(term) if is_negative(term) else term) + 14 for term in expr.args) - 8
    if expr.is_Pow and not is_negative(expr.exp):
        return width(expr.base) + 7 + 14 * expr.base.is_Add
    if expr.is_Mul or expr.is_Pow or expr.is_Rational:
        sides = (sp.Mul.make_args(side) for side in sp.fraction(expr))
        return 4 + max(sum(width(x) + 2 + 14 * (x.is_Add and len(side) > 1) for x in side) for side in sides)
    return sum(map(width, expr.args)) + (8 if isinstance(expr, Factors) else 26)


def shown(script: Script, grid: Grid) -> sp.Expr:
    """With the common factor in front, if that is shorter."""
    plain = matrix([[script.show(x) for x in row] for row in grid])
    entries = [x for row in grid for x in row if x]
    if len(entries) < 2:
        return plain
    common = common_factor(entries)
    inside = [x / common for x in entries]
    # As in EI/l³ times a matrix of lengths. Unlike stiffnesses or loads are better left apart.
    causes = set(script.analysis.tidy.causes).union(*script.analysis.tidy.kinds)
    if common.rational is not None or any(x.symbols & causes for x in inside) or not common.symbols & causes:
        return plain
    factored = Factors(script.show(common), matrix([[script.show(x / common) for x in row] for row in grid]))
    return min((plain, factored), key=lambda form: (not fits(form), _length(form)))


def _length(form: sp.Expr) -> float:
    if isinstance(form, Factors):
        return 2 + sum(map(_length, form.args))
    return sum(size(x, 0) + 1 for x in form if x != 0) if isinstance(form, sp.MatrixBase) else size(form, 0)


def fits(form: sp.Expr, room: float = ROOM) -> bool:
    inside = form.args[-1] if isinstance(form, Factors) else form
    if not isinstance(inside, sp.MatrixBase):
        return True
    return inside.cols <= MOST_COLUMNS and inside.rows <= _TALLEST and width(form) <= room


class Arrays:
    """Matrices for one display. The entries that do not fit are named, and listed after it."""

    def __init__(self, script: Script) -> None:
        self.script = script
        self._equations: list[Equation] = []
        self._entries: list[Equation] = []
        self._unset: list[Bold] = []
        self._endless: list[Bold] = []
        self._names: dict[str, dict[sp.Expr, sp.Expr]] = {}

    def define(self, name: Bold, grid: Grid) -> None:
        definitions = self.script.definitions
        definitions[name] = whole = sp.ImmutableMatrix([[expanded(x) for x in row] for row in grid])
        definitions[name.marked("T")], definitions[name.marked("-1")] = whole.T, sp.Pow(name, -1, evaluate=False)

    def add(self, name: Bold, grid: Grid, *sides: sp.Expr, boxed: bool = False, entry: Entry | None = None) -> None:
        """name = sides = grid. An entry that already has a definition under the name from `entry` is not listed."""
        self.define(name, grid)
        if any(x.size > _PRINTABLE for row in grid for x in row) and self.script.options.detail != "full":
            self._endless.append(name)
            self._equations.append(Equation((name, *(sides or [self._typical(name, grid)]))))
            return
        is_small = len(grid[0]) <= MOST_COLUMNS and len(grid) <= (_TALLEST if len(grid[0]) > 1 else MOST_COLUMNS)
        room = ROOM - sum(20 + width(side) for side in sides)
        form = shown(self.script, grid) if is_small else None
        if form is None or not fits(form, room):
            form = self._named(name, grid, entry or partial(self._label, name, grid), room if is_small else 0)
        self._equations.append(Equation((name, *sides, form), boxed and name not in self._unset))

    def _label(self, name: Bold, grid: Grid, i: int, j: int) -> sp.Expr:
        letter, subscript, mark = (part.name for part in name.args)
        comma = "," * (max(len(grid), len(grid[0])) > 9)
        index = f"{i + 1}{comma}{j + 1}" if len(grid[0]) > 1 else f"{i + 1}"
        return self.script.notation.once((name, i, j), f"{letter}{mark}_{subscript}{',' * bool(subscript)}{index}")

    def _named(self, name: Bold, grid: Grid, entry: Entry, room: float) -> sp.Expr:
        """Entries that are equal or opposite share a name. If even names do not fit, each entry is listed."""
        script, letter = self.script, name.args[0].name
        names, new = dict(self._names.get(letter, {})), []
        places: dict[sp.Expr, list[sp.Expr]] = {}
        is_symmetric = [list(row) for row in grid] == [list(row) for row in zip(*grid, strict=True)]

        def cell(i: int, j: int, x: Exact) -> sp.Expr:
            form = script.show(x)
            if x and not (is_symmetric and j < i):
                is_listed = (label := entry(i, j)) in script.definitions
                script.define(label, x)
                places.setdefault(form, []).append(label)
                if form not in names and not form.is_Integer:
                    names[script.show(-x)], names[form] = -label, label
                    new.extend([] if is_listed else [Equation((label, form))])
            return names.get(form, form)

        form = matrix([[cell(i, j, x) for j, x in enumerate(row)] for i, row in enumerate(grid)])
        if room and fits(form, room):
            self._names[letter] = names
            self._entries += new
            return form
        for value, labels in places.items():
            self._entries += [Equation((*labels[k : k + 4], value)) for k in range(0, len(labels), 4)]
        self._unset.append(name)
        return self._typical(name, grid)

    def _typical(self, name: Bold, grid: Grid) -> sp.Expr:
        """(K_ij)."""
        index = ",".join(filter(None, (name.args[1].name, "ij" if len(grid[0]) > 1 else "i")))
        self.script.definitions[form := sp.Tuple(sp.Symbol(f"{name.args[0].name}{name.args[2].name}_{index}"))] = name
        return form

    def display(self) -> None:
        script, say = self.script, self.script.say
        script.display(self._equations)
        if self._unset and self._entries:
            script.write(say("matrices.entries", names=say.listed(self._unset)))
        elif self._unset:
            script.write(say("matrices.zero"))
        elif self._entries:
            script.blocks.append(Paragraph(say("matrices.with")))
        if self._entries:
            script.display(self._entries)
        script.write(say("matrices.endless", names=say.listed(self._endless)) if self._endless else ())
        self._equations, self._entries, self._unset, self._endless = [], [], [], []
