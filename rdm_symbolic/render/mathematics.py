"""Formulas in LaTeX as a person writes them, measured, and cut into pieces when they are too wide for a line."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from ..algebra.crossings import Positions
from ..algebra.ordering import Order
from ..algebra.roots import OuterRoot, greatest_root
from ..derivation import written
from ..derivation.bold import Bold
from ..derivation.written import is_negative, negated
from .symbols import EMPTY, Box, decimal, integer, joined, symbol, text, text_width, unit

PLUS, MINUS, SIGN, THIN = Box("+", 13.6), Box("-", 13.6), Box("-", 8.6), Box("\\,", 1.9)
TIMES = Box("\\times", 13.6)
_RELATIONS = {"==": "=", "<": "<", "<=": "\\le", ">": ">", ">=": "\\ge"}
_PLAIN_FUNCTIONS = ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")
_OPERATORS = (*_PLAIN_FUNCTIONS, "ln", "exp", "arctan", "arcsin", "arccos")
_WIDE_NUMERATOR = 125
_SUMS = (sp.Add, written.Terms)


def relation(tex: str) -> Box:
    return Box(tex, 14.8)


def bracketed(inner: Box) -> Box:
    left, right = "[]" if "(" in inner.tex or "\\int" in inner.tex else "()"
    if inner.tall:
        return Box(f"\\left{left} {inner.tex} \\right{right}", inner.width + 19, True)
    return Box(f"{left}{inner.tex}{right}", inner.width + 8.6)


def fraction(above: Box, below: Box) -> Box:
    return Box(f"\\frac{{{above.tex}}}{{{below.tex}}}", max(above.width, below.width) + 2.6, True)


def _under_one_root(factors: list[sp.Expr]) -> list[sp.Expr]:
    roots = [factor for factor in factors if factor.is_Pow and factor.exp == sp.S.Half]
    if len(roots) < 2:
        return factors
    merged = sp.Pow(written.Factors(*(root.base for root in roots)), sp.S.Half, evaluate=False)
    return [*(factor for factor in factors if factor not in roots), merged]


@dataclass(frozen=True)
class Mathematics:
    order: Order = field(default_factory=Order)
    renames: Mapping[str, str] = field(default_factory=dict)
    lang: str = "en"
    flat: bool = False
    """Fractions take a slash, as in a sentence, a limit or an exponent."""
    numbers: Mapping[sp.Basic, sp.Expr] = field(default_factory=dict)
    """What is written in place of each symbol, in a numerical application."""

    _boxes: dict[tuple[bool, sp.Basic], Box] = field(default_factory=dict, compare=False, repr=False)

    def tex(self, expr: sp.Basic) -> str:
        return self.box(expr).tex

    def box(self, expr: sp.Basic) -> Box:
        if (self.flat, expr) not in self._boxes:
            self._boxes[self.flat, expr] = self._box(expr)
        return self._boxes[self.flat, expr]

    def _box(self, expr: sp.Basic) -> Box:
        if isinstance(expr, _SUMS):
            return joined([sign + self.term(term) for sign, term in self.signed_terms(expr)])
        if isinstance(expr, sp.MatrixBase):
            return self.matrix(expr)
        if isinstance(expr, sp.Expr) and is_negative(expr):
            return SIGN + self.term(negated(expr))
        if isinstance(expr, written.Factors):
            return self.product(expr.args, ordered=True)
        if expr.is_Mul or (expr.is_Rational and expr.q != 1) or (expr.is_Pow and is_negative(expr.exp)):
            return self.quotient(expr)
        if expr.is_Pow:
            return self.power(expr.base, expr.exp)
        if isinstance(expr, written.Written):
            return self.notation(expr)
        return self.atom(expr) if expr.is_Atom and not isinstance(expr, sp.CRootOf) else self.call(expr)

    def signed_terms(self, total: sp.Expr) -> list[tuple[Box, sp.Expr]]:
        def flattened(expr: sp.Expr) -> list[sp.Expr]:
            if isinstance(expr, written.Terms):
                return [term for part in expr.args for term in flattened(part)]
            return self.order.terms(expr) if expr.is_Add else [expr]

        return [
            ((MINUS if index else SIGN), negated(term)) if is_negative(term) else (PLUS if index else EMPTY, term)
            for index, term in enumerate(flattened(total))
        ]

    def term(self, expr: sp.Expr) -> Box:
        return bracketed(self.box(expr)) if isinstance(expr, _SUMS) else self.box(expr)

    def factor(self, expr: sp.Expr) -> Box:
        signed = isinstance(expr, sp.Expr) and not isinstance(expr, sp.MatrixBase) and is_negative(expr)
        return bracketed(self.box(expr)) if signed else self.term(expr)

    def product(self, factors: Sequence[sp.Expr], ordered: bool = False) -> Box:
        boxes = [self.factor(factor) for factor in factors]
        if ordered and self.flat:
            boxes = [
                bracketed(box) if "/" in box.tex and k < len(boxes) - 1 and box.tex[-1] not in ")]" else box
                for k, box in enumerate(boxes)
            ]
        total = boxes[0] if boxes else integer(1)
        for before, after, left, right in zip(factors, factors[1:], boxes, boxes[1:], strict=False):
            total += self.link(before, after, left, right, ordered) + right
        return total

    def link(self, before: sp.Expr, after: sp.Expr, left: Box, right: Box, ordered: bool) -> Box:
        """What stands between two factors, so that neither runs into the other."""
        if self.numbers:
            return TIMES
        last = self.order.split(before)[1][-1:] if before.is_Mul else [before]
        open_function = any(isinstance(getattr(x, "base", x), sp.Function) for x in last) and left.tex[-1] not in ")]|"
        numeric = right.tex[0].isdigit() or (left.tex.isdigit() and right.tex.startswith("\\frac"))
        if numeric or (open_function and ordered and not right.tex.startswith(("\\sin", "\\cos"))):
            return Box("\\cdot", 8)
        names = [self.name(base) for x in (before, after) if (base := getattr(x, "base", x)).is_Symbol]
        spaced = any(len(name) > 1 and name[:2].isupper() and name[:2].isalpha() for name in names)
        return THIN if ordered or spaced or "\\times" in left.tex or left.tex.startswith("\\sqrt") else EMPTY

    def name(self, x: sp.Symbol) -> str:
        return self.renames.get(x.name, x.name)

    def sides(self, expr: sp.Expr) -> tuple[list[sp.Expr], list[sp.Expr]]:
        coefficient, above, below = self.order.split(expr)
        above, below = _under_one_root(above), _under_one_root(below)
        numbers = [[sp.Integer(n)] * (n != 1) for n in (coefficient.p, coefficient.q)]
        return numbers[0] + above, numbers[1] + below

    def side(self, factors: Sequence[sp.Expr]) -> Box:
        """Above or below the line of a fraction, where a lone sum needs no brackets."""
        return self.box(factors[0]) if len(factors) == 1 else self.product(factors)

    def quotient(self, expr: sp.Expr) -> Box:
        above, below = self.sides(expr)
        if not below:
            return self.product(above)
        if self.flat:
            under = self.product(below)
            return self.product(above) + Box("/", 5.5) + (bracketed(under) if len(below) > 1 else under)
        under = self.side(below)
        beside = [factor for factor in above if self.stands_beside(factor, len(above) > 1, under)]
        kept = [factor for factor in above if factor not in beside]
        box = fraction(self.side(kept), under)
        return box + THIN + self.product(beside) if beside else box

    def stands_beside(self, factor: sp.Expr, has_company: bool, under: Box) -> bool:
        """Whether a factor reads better after the fraction than above its line."""
        base = getattr(factor, "base", factor)
        if base.is_Atom:
            return False
        box = self.box(factor)
        if box.tall:
            return True
        is_long = box.width > max(_WIDE_NUMERATOR, 1.6 * under.width)
        return is_long or (has_company and base.has(sp.Function) and base.has(*self.order.positions))

    def power(self, base: sp.Expr, exponent: sp.Expr) -> Box:
        if exponent == sp.S.Half:
            inner = self.box(base)
            return Box(f"\\sqrt{{{inner.tex}}}", inner.width + 11.5, inner.tall)
        above = self.script("^", exponent)
        if type(base).__name__ in _PLAIN_FUNCTIONS and exponent.is_Integer:
            return self.call(base, above)
        box = self.box(base)
        bare = (base.is_Symbol or base is sp.pi or base.is_Integer) and "^" not in box.tex and "'" not in box.tex
        if base in self.numbers:
            bare = box.tex.startswith(("(", "\\left(")) or box.tex.replace("{,}", "").replace(".", "").isdigit()
        return (box if bare else bracketed(box)) + above

    def script(self, mark: str, expr: sp.Expr) -> Box:
        inner = replace(self, flat=True).box(expr)
        return Box(f"{mark}{{{inner.tex}}}", 0.76 * inner.width + 0.6)

    def atom(self, expr: sp.Basic) -> Box:
        if expr in self.numbers:
            number = replace(self, numbers={}, flat=True, _boxes={}).box(self.numbers[expr])
            return bracketed(number) if is_negative(self.numbers[expr]) or self.numbers[expr].is_Add else number
        if expr.is_Symbol:
            return symbol(self.name(expr))
        if expr.is_Integer:
            return integer(int(expr), self.lang)
        if expr.is_Float:
            # A number that was typed is shown whole; one that was computed is rounded.
            value = float(str(expr))
            return decimal(value, self.lang, 9 if float(f"{value:.9g}") == value else 5)
        return {sp.pi: Box("\\pi", 6.7), sp.E: Box("\\mathrm{e}", 5), sp.oo: Box("\\infty", 11)}[expr]

    def call(self, expr: sp.Basic, exponent: Box = EMPTY) -> Box:
        if isinstance(expr, sp.Integral):
            return joined([self.integral_sign(expr), self.term(expr.function), self.differential(expr)])
        if isinstance(expr, sp.core.relational.Relational):
            return joined([self.box(expr.lhs), self.box(expr.rhs)], relation(_RELATIONS[expr.rel_op]))
        if isinstance(expr, sp.Tuple):
            return bracketed(joined(list(map(self.box, expr)), Box(";\\," if self.lang == "fr" else ",\\,", 7)))
        if isinstance(expr, sp.Piecewise):
            otherwise = Box("\\text{sinon}" if self.lang == "fr" else "\\text{otherwise}", 50)
            rows = [(self.box(f), self.box(c) if c is not sp.true else otherwise) for f, c in expr.args]
            body = " \\\\ ".join(f"{f.tex} & {c.tex}" for f, c in rows)
            return Box(f"\\begin{{cases}} {body} \\end{{cases}}", max(f.width + c.width for f, c in rows) + 25, True)
        if isinstance(expr, sp.CRootOf):
            inner = bracketed(self.box(expr.poly.as_expr(sp.Symbol("z"))))
            return (
                Box(f"\\operatorname{{{'racine' if self.lang == 'fr' else 'root'}}}_{{{expr.index + 1}}}", 36) + inner
            )
        if isinstance(expr, OuterRoot):
            word, end = "racine" if self.lang == "fr" else "root", "max" if isinstance(expr, greatest_root) else "min"
            return Box(f"\\operatorname{{{word}}}_{{\\{end}}}", 46) + bracketed(self.box(expr.polynomial()))
        if isinstance(expr, sp.Min | sp.Max):
            first, *others = map(self.box, expr.args)
            inner = sum((Box(",\\;", 6) + box for box in others), first)
            return Box(f"\\{type(expr).__name__.lower()}", 20) + bracketed(inner)
        if isinstance(expr, Positions):
            inner = joined(list(map(self.box, expr.args)), Box(";\\," if self.lang == "fr" else ",\\,", 7))
            return Box(f"\\left[ {inner.tex} \\right]", inner.width + 10, inner.tall)
        if isinstance(expr, sp.And):
            return joined(list(map(self.box, expr.args)), Box(",\\;", 8))
        (argument,) = expr.args
        if isinstance(expr, sp.Abs):
            inner = self.box(argument)
            return Box(f"\\left| {inner.tex} \\right|", inner.width + 10, inner.tall)
        if isinstance(expr, sp.exp):
            return self.atom(sp.E) + self.script("^", argument)
        inner = self.box(argument)
        bare = not is_negative(argument) and not argument.has(*_SUMS) and (inner.tall or inner.width < 14)
        return self.function_name(expr) + exponent + (inner if bare else bracketed(inner))

    def function_name(self, call: sp.Basic) -> Box:
        name = type(call).__name__
        name = "ln" if name == "log" else name if name[0] != "a" else ("ar" if name[-1] == "h" else "arc") + name[1:]
        return Box(f"\\{name}" if name in _OPERATORS else f"\\operatorname{{{name}}}", 5.2 * len(name) + 4)

    def integral_sign(self, integral: sp.Integral) -> Box:
        limits = [self.script(mark, limit) for mark, limit in zip("_^", integral.limits[0][1:], strict=False)]
        return Box(
            "\\int" + "".join(box.tex for box in limits),
            13 + max((box.width for box in limits), default=0),
            not self.flat,
        )

    def differential(self, integral: sp.Integral) -> Box:
        return Box("\\,\\mathrm{d}", 8.1) + self.box(integral.limits[0][0])

    def notation(self, expr: written.Written) -> Box:
        first, *rest = expr.args
        if isinstance(expr, Bold):
            plain = symbol(f"{first.name}_{rest[0].name}")
            mark = rest[1].name.replace("T", "\\mathrm{T}").replace("'", "\\prime ")
            mark = mark and f"^{{{mark}}}"
            return Box(f"\\mathbf{{{first.name}}}{plain.tex[1:]}{mark}", plain.width + 1 + 6 * bool(mark))
        if isinstance(expr, written.Measured):
            inner = replace(self, flat=True).box(first)
            return (
                inner if first.is_Number or first.is_Matrix or (first.is_Mul and first.is_number) else bracketed(inner)
            ) + unit(rest[0].name)
        if isinstance(expr, written.Substituted):
            return replace(self, numbers=dict(map(tuple, rest)), _boxes={}).box(first)
        if isinstance(expr, written.Applied):
            inner = joined(list(map(replace(self, flat=True).box, rest)), Box(",", 5))
            return self.box(first) + Box(f"({inner.tex})", inner.width + 8.6)
        if isinstance(expr, written.Ratio):
            return fraction(self.box(first), self.box(rest[0]))
        if isinstance(expr, written.Iterated):
            inner = self.box(rest[0])
            return self.box(first) + Box(f"^{{({inner.tex})}}", 0.76 * inner.width + 7)
        if isinstance(expr, written.Partial | written.Slope):
            d = Box("\\partial", 6.5) if isinstance(expr, written.Partial) else Box("\\mathrm{d}", 6.2)
            variables = list(rest[0]) if isinstance(rest[0], sp.Tuple) else [rest[0]]
            above = d + (Box("^2", 5) if len(variables) > 1 else EMPTY) + self.term(first)
            below = joined([d + self.box(variable) for variable in variables])
            if len(variables) == 2 and variables[0] == variables[1]:
                below = d + self.box(variables[0] ** 2)
            box = above + Box("/", 5.5) + below if self.flat else fraction(above, below)
            if len(rest) == 1:
                return box
            at = self.script("_", sp.Eq(*rest, evaluate=False))
            return Box(f"\\left. {box.tex} \\right|{at.tex}", box.width + at.width + 6, box.tall)
        if isinstance(expr, written.Labelled):
            inner, word = self.term(first), rest[0].name
            return Box(
                f"\\underbrace{{{inner.tex}}}_{{\\text{{{text(word)}}}}}",
                max(inner.width, 0.78 * text_width(word), 20) + 3,
                True,
            )
        if isinstance(expr, written.Verbatim):
            return Box(first.name, 2.5 * len(first.name), True)
        if isinstance(expr, written.Total):
            return Box("\\sum", 18, not self.flat) + self.term(first)
        if isinstance(expr, written.Macaulay):
            inner = self.box(first)
            box = Box(
                f"\\left\\langle {inner.tex} \\right\\rangle" if inner.tall else f"\\langle {inner.tex} \\rangle",
                inner.width + (19 if inner.tall else 8.6),
                inner.tall,
            )
            return box + (self.script("^", rest[0]) if rest[0] != 1 else EMPTY)
        if isinstance(expr, written.Extremum):
            return Box(f"\\{first.name}", 23) + self.term(rest[0])
        flat = replace(self, flat=True)
        return joined([flat.box(part) for part in expr.args], relation("\\le"))

    def matrix(self, matrix: sp.MatrixBase) -> Box:
        cells = [[self.box(cell) for cell in row] for row in matrix.tolist()]
        tall = any(cell.tall for row in cells for cell in row)
        rows = (" & ".join("\\displaystyle " * cell.tall + cell.tex for cell in row) for row in cells)
        body = (" \\\\[2.2ex] " if tall else " \\\\ ").join(rows)
        width = sum(10 + max(cell.width for cell in column) for column in zip(*cells, strict=True)) + 8
        return Box(f"\\begin{{bmatrix}} {body} \\end{{bmatrix}}", width, True)
