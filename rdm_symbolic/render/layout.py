"""Displays and tables as lines of LaTeX mathematics that fit the page. Every renderer sets these same lines."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from ..derivation.document import Display, Equation, Inline, Name, Table
from .breaking import pieces
from .mathematics import Mathematics, relation
from .symbols import EMPTY, Box, decimal, joined, part_name, text, text_width

WIDTH = 425
"""Points of a line that mathematics may fill, beside the equation's number."""
_LEFT, _INDENT, _ROWS = 110, Box("\\qquad {}", 22), 12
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
        boxes = [self.whole(equation) for equation in display.equations]
        last = [_ARROW + self.whole(display.conclusion)] if display.conclusion else []
        if (single := joined(boxes, Box(",", 3) + _GAP) + joined(last)).width <= self.width:
            return [Line(None, single.tex)]
        separate = any(
            len(e.sides) > 2 and any(s.has(sp.Integral) for s in e.sides) or e.where is not None
            for e in display.equations
        )
        if not last and not separate and max(box.width for box in boxes) <= self.width - 5:
            return [Line(None, line) for line in self.flowed(boxes)]
        rows = [row for equation in display.equations for row in self.aligned(equation)]
        if display.conclusion:
            room = self.width - max(left.width for left, _ in rows)
            if rows[-1][1].width + last[0].width <= room:
                rows[-1] = (rows[-1][0], rows[-1][1] + last[0])
            else:
                rows += self.concluded(display.conclusion, room)
        return [Line(left.tex, right.tex) for left, right in rows]

    def flowed(self, boxes: list[Box]) -> list[str]:
        """Short equations side by side, on as few lines as will hold them, filled evenly."""

        def filled(limit: float) -> list[list[Box]]:
            lines: list[list[Box]] = [[]]
            for box in boxes:
                if lines[-1] and sum(other.width + 25 for other in lines[-1]) + box.width + 5 > limit:
                    lines.append([])
                lines[-1].append(box)
            return lines

        fewest = len(filled(self.width))
        lines = next(lines for k in range(12, 21) if len(lines := filled(self.width * k / 20)) == fewest)
        return [joined(line, Box(",", 3) + _GAP).tex + "," * (line is not lines[-1]) for line in lines]

    def link(self, equation: Equation, index: int) -> Box:
        return relation("\\to" if equation.limit and index == 1 else "=")

    def tail(self, equation: Equation) -> list[Box]:
        number = [] if equation.number is None else [self.number(equation)]
        return number + ([] if equation.where is None else [_GAP + self.math.box(equation.where)])

    def number(self, equation: Equation) -> Box:
        assert equation.number is not None
        exact = float(f"{equation.number:.4g}") == equation.number
        return relation("=" if exact else "\\approx") + decimal(equation.number, self.math.lang)

    def whole(self, equation: Equation) -> Box:
        sides = [self.math.box(side) for side in equation.sides]
        box = joined([sides[0], *(self.link(equation, k) + side for k, side in enumerate(sides[1:], 1))])
        tail = self.tail(equation)
        box += tail.pop(0) if equation.number is not None else EMPTY
        return (Box(f"\\boxed{{{box.tex}}}", box.width + 8, box.tall) if equation.boxed else box) + joined(tail)

    def aligned(self, equation: Equation) -> list[tuple[Box, Box]]:
        if equation.boxed:
            return [(EMPTY, line) for line in self.framed(equation, self.width - _LEFT)]
        return self.broken(equation, self.width)

    def broken(self, equation: Equation, width: float) -> list[tuple[Box, Box]]:
        first, *others = equation.sides
        left = self.math.box(first)
        hanging = left.width > _LEFT
        room = width - _LEFT
        lines = self.packed(pieces(self.math, first, room - 25), room) if hanging else []
        for index, side in enumerate(others, 1):
            head, *rest = pieces(self.math, side, room - 40)
            parts = [self.link(equation, index) + head, *rest]
            if lines and lines[-1].width + sum(part.width for part in parts) <= room:
                lines[-1] += joined(parts)
            else:
                lines += self.packed(parts, room)
        for part in self.tail(equation):
            lines += [lines.pop() + part] if lines[-1].width + part.width <= room else [part]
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
        rows = self.broken(replace(equation, boxed=False), room - 10 + _LEFT - (left if left <= _LEFT else 0))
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
        """As arrays of a few rows each, so that a page may break; or row by row when it is too wide."""
        grid = [[self.cell(cell) for cell in row] for row in (table.header, *table.rows)]
        width = sum(10 + max(cell.width for cell in column) for column in zip(*grid, strict=True))
        if width > self.width:
            return list(self.unfolded(table, grid))
        header, *rows = grid
        most = _ROWS if any(cell.tall for row in rows for cell in row) else 2 * _ROWS
        size = -(-len(rows) // -(-len(rows) // most))
        return [Line(None, _array(header, rows[k : k + size])) for k in range(0, len(rows), size)]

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
                    for left, right in self.broken(Equation((label, cell)), self.width):
                        yield Line("", (Box("\\qquad", 22) + left + right).tex)


def _array(header: Sequence[Box], rows: Sequence[Sequence[Box]]) -> str:
    def line(row: Sequence[Box], strut: str) -> str:
        tall = any(cell.tall for cell in row)
        return " & ".join("\\displaystyle " * cell.tall + cell.tex for cell in row) + (
            strut if tall else " \\rule[-1ex]{0pt}{3.4ex}"
        )

    body = " \\\\\n".join(line(row, " \\rule[-2.3ex]{0pt}{5.9ex}") for row in rows)
    return f"\\begin{{array}}{{{'c' * len(header)}}}\n{line(header, ' ' + chr(92) + 'rule[-2.4ex]{0pt}{5ex}')} \\\\ \\hline\n{body}\n\\end{{array}}"
