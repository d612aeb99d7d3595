"""Displays and tables as lines of LaTeX mathematics that fit the page. Every renderer sets these same lines."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ..derivation.document import Display, Equation, Inline, Name, Table
from ..derivation.written import Measured, Substituted
from .breaking import pieces
from .mathematics import Mathematics, relation
from .symbols import EMPTY, Box, decimal, joined, part_name, text, text_width, unit

WIDTH = 425
"""Points of a line that mathematics may fill, beside the equation's number."""
_LEFT, _INDENT, _ROWS = 110, Box("\\qquad {}", 22), 12
_COMMA = Box(",", 5)
_GAP, _ARROW = Box("\\qquad", 22), Box("\\quad \\Longrightarrow \\quad", 46)


@dataclass(frozen=True)
class Line:
    """Lines are aligned where `left` meets `right`. With no `left`, a line is centred."""

    left: str | None
    right: str


@dataclass(frozen=True)
class Layout:
    math: Mathematics
    width: float = WIDTH

    def display(self, display: Display) -> list[Line]:
        equations = display.equations
        if len(equations) > 1 and len({equation.where for equation in equations}) == 1:
            equations = (*(replace(equation, where=None) for equation in equations[:-1]), equations[-1])
        if display.conclusion and display.conclusion.where == equations[-1].where:
            equations = (*equations[:-1], replace(equations[-1], where=None))
        boxes = [self.whole(e) + (_COMMA if e is not equations[-1] and not e.boxed else EMPTY) for e in equations]
        last = [_ARROW + self.whole(display.conclusion)] if display.conclusion else []
        if (single := joined(boxes, _GAP) + joined(last)).width <= self.width:
            return [Line(None, single.tex)]
        stacked = any(
            e.where is not None
            or isinstance(e.sides[-1], Substituted)
            or e.sides[-1] == 0
            and len(e.sides) > 2
            or sp.Tuple(*e.sides).has(sp.Integral)
            and len(e.sides) > 2
            for e in equations
        )
        if not last and not stacked and max(box.width for box in boxes) <= self.width:
            return [Line(None, line) for line in self.flowed(boxes)]
        lefts = [self.math.box(equation.sides[0]).width for equation in equations if not equation.boxed]
        room = self.width - max((left for left in lefts if left <= _LEFT), default=0)
        rows = [row for equation in equations for row in self.aligned(equation, room)]
        if display.conclusion and rows[-1][1].width + last[0].width <= room:
            rows[-1] = (rows[-1][0], rows[-1][1] + last[0])
        elif display.conclusion:
            rows += self.concluded(display.conclusion, room)
        return [Line(left.tex, right.tex) for left, right in rows]

    def flowed(self, boxes: list[Box]) -> list[str]:
        """Short equations side by side, on as few lines as will hold them, filled evenly."""

        def filled(limit: float) -> list[list[Box]]:
            lines: list[list[Box]] = [[]]
            for box in boxes:
                if lines[-1] and sum(other.width + _GAP.width for other in lines[-1]) + box.width > limit:
                    lines.append([])
                lines[-1].append(box)
            return lines

        fewest = len(filled(self.width))
        lines = next(lines for k in range(12, 21) if len(lines := filled(self.width * k / 20)) == fewest)
        return [joined(line, _GAP).tex for line in lines]

    def link(self, equation: Equation, index: int) -> Box:
        return relation("\\to" if equation.limit and index == 1 else "=")

    def tail(self, equation: Equation) -> list[Box]:
        number = [] if equation.number is None else [self.number(equation)]
        return number + ([] if equation.where is None else [_GAP + self.math.box(equation.where)])

    def number(self, equation: Equation) -> Box:
        assert equation.number is not None
        number, after = equation.number, EMPTY
        if isinstance(number, Measured):
            number, after = number.args[0], unit(number.args[1].name)
        if not number.is_Number:
            return relation("\\approx") + self.math.box(equation.number)
        value = float(number)
        return relation("=" if float(f"{value:.4g}") == value else "\\approx") + decimal(value, self.math.lang) + after

    def whole(self, equation: Equation) -> Box:
        sides = [self.math.box(side) for side in equation.sides]
        box = joined([sides[0], *(self.link(equation, k) + side for k, side in enumerate(sides[1:], 1))])
        tail = self.tail(equation)
        box += tail.pop(0) if equation.number is not None else EMPTY
        return (Box(f"\\boxed{{{box.tex}}}", box.width + 8, box.tall) if equation.boxed else box) + joined(tail)

    def aligned(self, equation: Equation, room: float) -> list[tuple[Box, Box]]:
        if equation.boxed:
            return [(EMPTY, line) for line in self.framed(equation, room)]
        return self.broken(equation, room)

    def broken(self, equation: Equation, room: float, link: Box | None = None) -> list[tuple[Box, Box]]:
        """`room` is what is left beside the first side."""
        first, *others = equation.sides
        left = self.math.box(first)
        hanging = left.width > _LEFT
        lines = self.packed(pieces(self.math, first, room - 25), room) if hanging else []
        for index, side in enumerate(others, 1):
            head, *rest = pieces(self.math, side, room - (16 if self.math.box(side).width <= room - 16 else 40))
            parts = [(link or self.link(equation, index)) + head, *rest]
            if lines and lines[-1].width + sum(part.width for part in parts) <= room:
                lines[-1] += joined(parts)
            else:
                lines += self.packed(parts, room)
        for part in self.tail(equation):
            lines += [lines.pop() + part] if lines and lines[-1].width + part.width <= room else [part]
        return [(left if not index and not hanging else EMPTY, line) for index, line in enumerate(lines)]

    def packed(self, parts: list[Box], room: float) -> list[Box]:
        lines = [parts[0]]
        for part in parts[1:]:
            lines += [lines.pop() + part] if lines[-1].width + part.width <= room else [_INDENT + part]
        return lines

    def framed(self, equation: Equation, room: float) -> list[Box]:
        """A boxed result, on one line if it can be."""
        if (whole := self.whole(equation)).width <= room:
            return [whole]
        left = self.math.box(equation.sides[0]).width
        rows = self.broken(replace(equation, boxed=False), room - 10 - (left if left <= _LEFT else 0))
        if len(rows) > _ROWS:
            return [first + second for first, second in rows]
        body = " \\\\ ".join(f"{first.tex} & {second.tex}" for first, second in rows)
        return [Box(f"\\boxed{{\\begin{{aligned}} {body} \\end{{aligned}}}}", room, True)]

    def concluded(self, equation: Equation, room: float) -> Iterator[tuple[Box, Box]]:
        arrow = Box("\\Longrightarrow \\quad", 35)
        for index, line in enumerate(self.framed(equation, room - arrow.width)):
            yield EMPTY, line if index else arrow + line

    def cell(self, cell: Inline) -> Box:
        if isinstance(cell, str):
            return Box(f"\\text{{{text(cell)}}}" if cell else "", text_width(cell))
        return part_name(cell.text) if isinstance(cell, Name) else self.math.box(cell)

    def table(self, table: Table) -> list[Line]:
        """As arrays of a few rows each, so that a page may break; or row by row when a column is too wide."""
        grid = [[self.cell(cell) for cell in row] for row in (table.header, *table.rows)]
        widths = [10 + max(cell.width for cell in column) for column in zip(*grid, strict=True)]
        keys = list(range(table.keys))
        groups = [keys.copy()]
        for column in range(table.keys, len(widths)):
            if sum(widths[k] for k in (*groups[-1], column)) > self.width:
                groups.append(keys.copy())
            groups[-1].append(column)
        if any(sum(widths[k] for k in group) > self.width or group == keys for group in groups):
            return list(self.unfolded(table, grid))
        lines = []
        for group in groups:
            header, *rows = ([row[k] for k in group] for row in grid)
            most = _ROWS if any(cell.tall for row in rows for cell in row) else 2 * _ROWS
            size = math.ceil(len(rows) / math.ceil(len(rows) / most))
            lines += [Line(None, _array(header, rows[k : k + size])) for k in range(0, len(rows), size)]
        return lines

    def unfolded(self, table: Table, grid: list[list[Box]]) -> Iterator[Line]:
        name = EMPTY
        for row, boxes in zip(table.rows, grid[1:], strict=True):
            name = boxes[0] if boxes[0].tex else name
            yield Line(
                "",
                joined([name, *boxes[1 : table.keys]], Box(",\\quad", 14)).tex
                + " \\text{ :}" * (self.math.lang == "fr")
                + "{:}" * (self.math.lang != "fr"),
            )
            for header, cell in list(zip(table.header, row, strict=True))[table.keys :]:
                if cell != 0 and isinstance(cell, sp.Basic):
                    label = header if isinstance(header, sp.Basic) else sp.Symbol(str(header))
                    # Where a row is a quantity, a column is a case of it, and does not equal its cell.
                    link = relation(":") if isinstance(row[0], sp.Basic) else None
                    for left, right in self.broken(Equation((label, cell)), self.width - _LEFT, link):
                        yield Line("", (Box("\\qquad", 22) + left + right).tex)


def _array(header: Sequence[Box], rows: Sequence[Sequence[Box]]) -> str:
    def line(row: Sequence[Box]) -> str:
        strut = " \\rule[-2.4ex]{0pt}{6.4ex}" if any(cell.tall for cell in row) else " \\rule[-1ex]{0pt}{3.4ex}"
        return " & ".join("\\displaystyle " * cell.tall + cell.tex for cell in row) + strut

    body = " \\\\\n".join(map(line, rows))
    return f"\\begin{{array}}{{{'c' * len(header)}}}\n{line(header)} \\\\ \\hline\n{body}\n\\end{{array}}"
