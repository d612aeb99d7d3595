"""Evaluates both sides of every equation of a derivation.

A label (a reaction, a redundant, a displacement) takes its value from the numeric method, and a written integral
from quadrature, so nothing here trusts the symbolic engine.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import sympy as sp
from mpmath import mp

from rdm_symbolic.algebra.calculus import lift
from rdm_symbolic.algebra.parse import S
from rdm_symbolic.algebra.sampling import typical_points
from rdm_symbolic.algebra.units import read_measure
from rdm_symbolic.derivation import written
from rdm_symbolic.derivation.bold import Bold
from rdm_symbolic.derivation.document import Display, Paragraph, Table
from rdm_symbolic.model.survey import symbols_of
from rdm_symbolic.numeric import evaluate, solve_numerically


class NoValue(Exception):
    """A side that only names what the others give, such as ∂W/∂Q when W is not written out."""


def equations(document):
    for block in document.blocks:
        if isinstance(block, Display):
            *first, last = block.equations
            if block.conclusion and block.conclusion.sides[0] == last.sides[0]:
                last = replace(last, sides=(*last.sides, block.conclusion.sides[-1]))
            yield from (*first, last, *filter(None, [block.conclusion]))
        elif isinstance(block, Table):
            yield from block.claims


def check_derivation(solution, *quantities, **options):
    """Returns how many equations held."""
    document = solution.derivation(*quantities, **options)._document
    results, analysis = solution._results(*quantities), solution._analysis
    symbols = {*analysis.problem.symbols.values(), *(x for r in results for x in symbols_of(r.formula))} - {S}
    with analysis.field.scope(fact for result in results for fact in result.answer.facts):
        for order in _orders(document):
            if order.free_symbols <= symbols:
                analysis.field.record(lift(analysis.field, order.lhs), lift(analysis.field, order.rhs), "local")
        points = typical_points(analysis.field, symbols, 40, pinned=bool(analysis.problem.values))
    return check_document(document, analysis.problem, [{x: _exact(p.number(x)) for x in symbols} for p in points])


def check_document(document, problem, candidates):
    """At the first of the candidate values that meets the orders which the text states."""
    orders = _orders(document)
    with mp.workdps(25):
        reader = next(
            reader
            for reader in (_Reader(document, problem, values) for values in candidates)
            if all(reader.value(order.lhs, {}) <= reader.value(order.rhs, {}) for order in orders)
        )
        return sum(1 for equation in equations(document) if reader.check(equation))


def boxed_value(document, quantity, values):
    """Of the closed form that a document boxes for a quantity."""
    labels = [label for label, formula in document.meanings.items() if formula.single == quantity]
    *_, last = (e for e in equations(document) if e.boxed and e.sides[0] in labels)
    return float(_Reader(document, None, values).value(last.sides[-1], {}))


def _orders(document):
    paragraphs = (block for block in document.blocks if isinstance(block, Paragraph))
    return [part for block in paragraphs for part in block.parts if isinstance(part, sp.Lt)]


def _exact(number):
    return sp.Rational(Fraction(number).limit_denominator(10**6)) if isinstance(number, float) else number


class _Reader:
    def __init__(self, document, problem, values):
        self.document, self.problem, self.values = document, problem, values
        self.solved, self.labels = {}, {}
        self.numbers = {symbol: mp.mpf(evaluate(value, {})) for symbol, value in values.items()}
        self.redundants = document.redundants

    def check(self, equation):
        is_function = isinstance(equation.sides[0], written.Applied) and equation.sides[0].args[1] == S
        place = {S: mp.mpf("0.37")} if is_function else {}
        if equation.where is not None:
            low, variable, high = equation.where.args
            place = {variable: 0.63 * self.value(low, {}) + 0.37 * self.value(high, {})}
        values = []
        for side in equation.sides:
            try:
                values.append(self.value(side, place, slender=equation.limit))
            except NoValue:
                continue
        if len(values) == 1 and isinstance(equation.sides[0], written.Applied) and len(equation.sides) == 2:
            return True  # It defines a function of a study, which that study's own test compares with a book.
        assert len(values) + (equation.number is not None) >= 2, equation
        for first, second in pairwise(values):
            assert _close(first, second), (equation, values)
        if equation.number is not None:
            assert abs(self.value(equation.number, place) - values[-1]) <= 1e-3 * abs(values[-1]), equation
        # Two forms in the redundants must be equal whatever the redundants are.
        anywhere = place | {x: mp.mpf(3 + k) / 7 for k, x in enumerate(self.redundants)}
        for first, second in pairwise(equation.sides):
            if self.is_general(first) and self.is_general(second):
                assert _close(self.value(first, anywhere), self.value(second, anywhere)), equation
        return True

    def is_general(self, side):
        labels = [label for label in self.document.meanings if label not in self.redundants]
        return not side.is_Atom and side.has(*self.redundants) and not side.has(written.Partial, *labels)

    def value(self, expr, place, slender=False):
        def inner(part, more=None):
            return self.value(part, place | (more or {}), slender)

        if isinstance(expr, sp.MatrixBase):
            if any(isinstance(cell, Bold) for cell in expr):
                blocks = [[inner(cell).tolist() for cell in row] for row in expr.tolist()]
                return mp.matrix([sum(lines, []) for row in blocks for lines in zip(*row, strict=True)])
            return _plain(mp.matrix([[inner(cell) for cell in row] for row in expr.tolist()]))
        if expr.is_Rational:
            return mp.mpf(expr.p) / expr.q
        for known in (place, self.numbers):
            if expr in known:
                return known[expr]
        if expr in self.document.definitions:
            return inner(self.document.definitions[expr])
        if expr in self.document.meanings:
            return self.label(expr, place, slender)
        if isinstance(expr, written.Applied):
            raise NoValue
        if isinstance(expr, written.Partial | written.Slope | sp.Derivative):
            function, variable = expr.args[0], expr.variables[0] if isinstance(expr, sp.Derivative) else expr.args[1]
            if (isinstance(expr, written.Partial) and len(expr.args) > 2) or (
                function.is_Symbol and function not in self.document.definitions
            ):
                raise NoValue
            function = self.document.definitions.get(function, function)
            at, step = inner(variable), mp.mpf(10) ** -7
            return (
                self.held(function, place, variable, at + step) - self.held(function, place, variable, at - step)
            ) / (2 * step)
        if isinstance(expr, sp.Integral):
            variable, low, high = expr.limits[0]
            smooth = not any(
                p.exp.is_negative or not p.exp.is_Integer for p in expr.function.atoms(sp.Pow) if p.has(variable)
            )
            method = "gauss-legendre" if smooth else "tanh-sinh"
            with mp.workdps(16):
                return mp.quad(lambda s: inner(expr.function, {variable: s}), [inner(low), inner(high)], method=method)
        if isinstance(expr, sp.Add | written.Terms):
            return sum(map(inner, expr.args[1:]), inner(expr.args[0]))
        if isinstance(expr, sp.Mul | written.Factors):
            total = inner(expr.args[0])
            for factor in expr.args[1:]:
                total = _plain(total * inner(factor))
            return total
        if isinstance(expr, sp.Pow):
            return inner(expr.base) ** (int(expr.exp) if expr.exp.is_Integer else inner(expr.exp))
        if isinstance(expr, written.Measured):
            return inner(expr.args[0]) * inner(read_measure(f"1 {expr.args[1].name}").scale)
        if isinstance(expr, written.Substituted):
            return inner(expr.args[0], {symbol: inner(number) for symbol, number in expr.args[1:]})
        if isinstance(expr, written.Labelled):
            return inner(expr.args[0])
        if isinstance(expr, written.Total):
            return inner(expr.args[1])
        if isinstance(expr, written.Macaulay):
            return x ** inner(expr.args[1]) if (x := inner(expr.args[0])) > 0 else mp.zero
        if isinstance(expr, sp.Min | sp.Max):
            return (min if isinstance(expr, sp.Min) else max)(map(inner, expr.args))
        if isinstance(expr, sp.Function):
            return (abs if isinstance(expr, sp.Abs) else getattr(mp, type(expr).__name__))(inner(expr.args[0]))
        assert expr.is_number, f"{expr} is used but never explained"
        return mp.mpf(evaluate(expr, {}))

    def held(self, function, place, variable, value):
        """With one symbol changed and every redundant as it was."""
        return self.value(function, place | {variable: value})

    def label(self, label, place, slender):
        formula = self.document.meanings[label]
        position = next((value for x, value in place.items() if label.has(x) and x not in self.numbers), None)
        if not label.has(written.Applied):
            position = mp.mpf(10) ** -9 if formula.members else None
        if (label, position, slender) not in self.labels:
            if slender not in self.solved:
                self.solved[slender] = solve_numerically(
                    _slender(self.problem) if slender else self.problem, self.values
                )
            moved = {
                x: replace(q, at=None) if position is not None and getattr(q, "at", None) in place else q
                for x, q in formula.quantities.items()
            }
            self.labels[label, position, slender] = self.solved[slender].value(
                replace(formula, quantities=moved), position
            )
        return self.labels[label, position, slender]


def _slender(problem):
    members = {
        name: member
        if member.is_bar
        else replace(member, stiffness={f: k for f, k in member.stiffness.items() if f[0] == "M"})
        for name, member in problem.members.items()
    }
    return replace(problem, members=members)


def _plain(value):
    return value[0] if isinstance(value, mp.matrix) and value.rows == value.cols == 1 else value


def _close(first, second):
    if isinstance(first, mp.matrix):
        return all(map(_close, first, second))
    return abs(first - second) <= 1e-9 * max(abs(first), abs(second)) + 1e-11
