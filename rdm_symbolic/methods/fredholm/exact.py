"""The exact solution, where h and the stiffnesses are constant on each stretch.

Across x = α the kernel changes by a (x - α)³/6 - g (x - α), so four derivatives of the equation leave
h R'''' - g R'' + a R = F''''. Its general solution goes back into the integral equation, integrated by parts; what
remains is a cubic in x on each stretch, and its vanishing gives the constants, whatever the supports.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp
from mpmath import mp

from ...algebra.parse import S
from ...algebra.tree import expanded
from ...errors import MechanismError, NoClosedFormError
from ...numeric.formulas import as_mpf, real_value
from .equation import Equation
from .waves import solve_in_waves

_CURE = "use direct() or iterate()"
_MOST_STRETCHES, _MOST_LENGTHS = 4, 2


@dataclass(frozen=True)
class Roots:
    """Of h r⁴ - g r² + a."""

    a: sp.Expr
    g: sp.Expr
    kind: str
    """"bending": ±λ ± iλ; "complex": ±β ± iγ; "real": ±r₁ and ±r₂; "rigid": none."""
    names: Mapping[sp.Symbol, sp.Expr]

    def basis(self, xi: sp.Expr) -> list[sp.Expr]:
        if self.kind == "rigid":
            return [xi**power for power in range(4)]
        first, second = (rate * xi for rate in self._rates)
        if self.kind == "real":
            return [f(u) for u in (first, second) for f in (sp.cosh, sp.sinh)]
        return [f(first) * wave(second) for f in (sp.cosh, sp.sinh) for wave in (sp.cos, sp.sin)]

    @property
    def _rates(self) -> tuple[sp.Symbol, sp.Symbol]:
        return list(self.names)[0], list(self.names)[-1]

    @property
    def ratios(self) -> tuple[sp.Expr, sp.Expr]:
        """g/h and a/h."""
        p, q = (rate**2 for rate in self._rates)
        return (p + q, p * q) if self.kind == "real" else (2 * (p - q), (p + q) ** 2)


@dataclass(frozen=True)
class Stretch:
    """R = particular + Σ constant × basis."""

    low: sp.Expr
    high: sp.Expr
    roots: Roots
    particular: sp.Expr
    basis: Sequence[sp.Expr]
    constants: Sequence[sp.Expr]

    @property
    def form(self) -> sp.Expr:
        return self.particular + sp.Add(*(c * f for c, f in zip(self.constants, self.basis, strict=True)))


@dataclass(frozen=True)
class ExactSolution:
    stretches: Sequence[Stretch]
    in_decimals: bool
    """The constants are numbers, which hold for the given values only."""

    @property
    def names(self) -> dict[sp.Symbol, sp.Expr]:
        return {name: value for stretch in self.stretches for name, value in stretch.roots.names.items()}


@dataclass(frozen=True)
class _Term:
    """A part of R: its four successive integrals, and the polynomial that h R + a ∫⁴R - g ∫²R leaves."""

    integrals: Sequence[sp.Expr]
    rest: sp.Expr


def solve_exactly(equation: Equation, in_decimals: bool = False) -> ExactSolution:
    """In closed form; or with decimal constants, where that form would fill pages."""
    x, h, spans = equation.x, equation.system.flexibility, list(pairwise(equation.marks))
    if h.has(S):
        raise NoClosedFormError(f"the connection's stiffness varies along the beam, so R has no closed form; {_CURE}")
    kernels = {
        (i, j): sp.Add(*(equation.on(beam.kernel, i, j).form for beam in equation.beams))
        for j in range(len(spans))
        for i in range(j + 1)
    }
    jumps = [_jump(equation, kernels[i, i]) for i in range(len(spans))]
    distinct = list(dict.fromkeys(jumps))
    roots = [_roots(equation, *jump, distinct.index(jump) + 1 if len(distinct) > 1 else 0) for jump in jumps]
    lengths = {sp.expand(high - low) for low, high in spans}
    is_short = len(distinct) == 1 and len(spans) <= _MOST_STRETCHES and len(lengths) <= _MOST_LENGTHS
    in_decimals = in_decimals or not is_short or (roots[0].g != 0 and not (1 / roots[0].g).is_Symbol)
    if in_decimals and equation.missing:
        raise NoClosedFormError(f"the closed form would fill pages; give {', '.join(equation.missing)} in values")
    # The roots take the place of h, and of a cable's tension, so that the constants simplify.
    renamed: dict[sp.Expr, sp.Expr] = {}
    if not in_decimals and roots[0].kind != "rigid":
        h = roots[0].a / roots[0].ratios[1]
        renamed = {1 / roots[0].g: 1 / (h * roots[0].ratios[0])} if roots[0].g != 0 else {}
    origins = [(x - (low + high) / 2) for low, high in spans]
    if len(spans) > 1 and not in_decimals:
        origins = [*(x - low for low, _ in spans[:-1]), spans[-1][1] - x]
    origins = [x if own.kind == "rigid" else xi for own, xi in zip(roots, origins, strict=True)]
    bases = [own.basis(xi) for own, xi in zip(roots, origins, strict=True)]
    gaps = [
        sp.Add(*(sign * equation.on(beam.deflection, i).form for sign, beam in equation.signed))
        for i in range(len(spans))
    ]
    particulars = [_particular(gap, h, own, x) for gap, own in zip(gaps, roots, strict=True)]
    terms = [[_homogeneous(f, h, own, x) for f in basis] for own, basis in zip(roots, bases, strict=True)]
    rows = [
        [entry.xreplace(renamed) for entry in row]
        for row in _conditions(equation, kernels, terms, [term for _, term in particulars])
    ]
    names = {name: value for own in roots for name, value in own.names.items()}
    if in_decimals:
        constants = _in_decimals(rows, names, equation)
    else:
        # Two neighbouring cubics differ only by what happens at their common mark, which leaves most entries zero.
        for k in reversed(range(4, 4 * len(spans))):
            rows[k] = [entry - before for entry, before in zip(rows[k], rows[k - 4], strict=True)]
        try:
            constants = solve_in_waves(rows, list(names), equation.beams[0].held)
        except NoClosedFormError:
            return solve_exactly(equation, in_decimals=True)
    stretches: list[Stretch] = []
    for i, span in enumerate(spans):
        stretch = Stretch(*span, roots[i], sp.factor(particulars[i][0]), bases[i], constants[4 * i : 4 * i + 4])
        joins = stretches and stretches[-1].form == stretch.form
        stretches.append(replace(stretch, low=stretches.pop().low) if joins else stretch)
    return ExactSolution(stretches, in_decimals)


def _jump(equation: Equation, kernel: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    x, alpha = equation.x, equation.alpha
    if kernel.is_polynomial(x, alpha) and not kernel.has(sp.Integral):
        jump = kernel.xreplace({x: alpha, alpha: x}) - kernel
        a, g = (sp.factor(jump.diff(x, order).xreplace({alpha: x})) for order in (3, 1))
        if not (a.has(x) or g.has(x)) and sp.Poly(kernel, x).degree() <= 3:
            return a, -g
    raise NoClosedFormError(f"a beam's stiffness varies along it, so R has no closed form; {_CURE}")


def _roots(equation: Equation, a: sp.Expr, g: sp.Expr, number: int) -> Roots:
    h, problem = equation.system.flexibility, equation.problem

    def named(*choices: str) -> sp.Symbol:
        names = (f"{name}_{number}" if number else name for name in (*choices, choices[0] + "'"))
        return sp.Symbol(next(name for name in names if name not in problem.symbols), positive=True)

    if a == 0 and g == 0:
        return Roots(a, g, "rigid", {})
    if g == 0:
        return Roots(a, g, "bending", {named("lambda", "beta"): (a / (4 * h)) ** sp.Rational(1, 4)})
    discriminant = (g**2 - 4 * a * h).xreplace(problem.values)
    if a == 0 or discriminant == 0:
        raise NoClosedFormError(f"the characteristic equation has a double root, which is not solved; {_CURE}")
    if discriminant.is_negative:
        parts = (sp.sqrt(sp.sqrt(a / h) / 2 + side * g / (4 * h)) for side in (1, -1))
        return Roots(a, g, "complex", dict(zip((named("beta", "kappa"), named("gamma", "omega")), parts, strict=True)))
    parts = (sp.sqrt((g + side * sp.sqrt(g**2 - 4 * a * h)) / (2 * h)) for side in (1, -1))
    return Roots(a, g, "real", dict(zip((named("beta", "kappa"), named("gamma", "omega")), parts, strict=True)))


def _polynomial(f: sp.Expr, h: sp.Expr, roots: Roots, x: sp.Symbol) -> _Term:
    integrals = [sp.Poly(f, x).integrate((x, order)).as_expr() for order in range(1, 5)]
    return _Term(integrals, h * f + roots.a * integrals[3] - roots.g * integrals[1])


def _homogeneous(f: sp.Expr, h: sp.Expr, roots: Roots, x: sp.Symbol) -> _Term:
    if roots.kind == "rigid":
        return _polynomial(f, h, roots, x)
    (total, product), rates = roots.ratios, [f]
    for _ in range(3):
        rates.append(rates[-1].diff(x))
    # The differential equation, read backward, gives each integral from the four functions above it.
    for _ in range(4):
        rates.insert(0, (total * rates[1] - rates[3]) / product)
    return _Term(rates[3::-1], sp.S.Zero)


def _particular(gap: sp.Expr, h: sp.Expr, roots: Roots, x: sp.Symbol) -> tuple[sp.Expr, _Term]:
    """A solution of the differential equation. Its `rest` has F taken away."""
    parts = sp.Add.make_args(sp.expand(gap))
    power = sp.Add(*(part for part in parts if part.is_polynomial(x)))
    density, step = sp.S.Zero, power / h if roots.kind == "rigid" else power.diff(x, 4) / roots.a
    while step != 0:
        density += step
        step = sp.expand((roots.g * step.diff(x, 2) - h * step.diff(x, 4)) / roots.a) if roots.a != 0 else sp.S.Zero
    term = _polynomial(density, h, roots, x)
    integrals = list(term.integrals)
    for wave in (part for part in parts if not part.is_polynomial(x)):
        if wave.has(sp.Integral) or (square := sp.cancel(wave.diff(x, 2) / wave)).has(x):
            raise NoClosedFormError(f"a closed form needs loads made of powers, sines or exponentials of s; {_CURE}")
        density += (own := square**2 * wave / (h * square**2 - roots.g * square + roots.a))
        for order in range(4):
            integrals[order] += (own := own.diff(x) / square)
    return density, _Term(integrals, term.rest - power)


def _conditions(
    equation: Equation,
    kernels: Mapping[tuple[int, int], sp.Expr],
    terms: Sequence[Sequence[_Term]],
    known: Sequence[_Term],
) -> Iterator[list[sp.Expr]]:
    """Rows of coefficients for the constants and the free motions, and last the part that is known."""
    x, alpha, marks, count = equation.x, equation.alpha, equation.marks, len(terms)
    at_ends = {
        (term_index, j, end): [f.xreplace({x: marks[j + end]}) for f in term.integrals]
        for j in range(count)
        for term_index, term in enumerate((*terms[j], known[j]))
        for end in (0, 1)
    }

    def by_parts(factors: Mapping[tuple[int, int], sp.Expr]) -> tuple[list[sp.Expr], sp.Expr]:
        """The end terms of ∫ f R, where f is a cubic in α given at each end of each stretch."""
        weights = {
            (j, end): [(-1) ** (m + end + 1) * f.diff(alpha, m).xreplace({alpha: marks[j + end]}) for m in range(4)]
            for (j, end), f in factors.items()
        }

        def total(k: int, j: int) -> sp.Expr:
            return sp.Add(*(w * f for e in (0, 1) for w, f in zip(weights[j, e], at_ends[k, j, e], strict=True)))

        return [total(k, j) for j in range(count) for k in range(4)], sp.Add(*(total(4, j) for j in range(count)))

    def coefficient(f: sp.Expr, power: int) -> sp.Expr:
        return f.diff(x, power).xreplace({x: sp.S.Zero}) / math.factorial(power)

    shapes = [[sign * equation.on(m.shape, j).form for j in range(count)] for sign, m in equation.motions]
    for i in range(count):
        seen = {
            (j, end): kernels[i, j] if j + end > i else kernels[j, i].xreplace({x: alpha, alpha: x})
            for j in range(count)
            for end in (0, 1)
        }
        for power in range(4):
            row, given = by_parts({key: coefficient(f, power) for key, f in seen.items()})
            for k, term in enumerate(terms[i]):
                row[4 * i + k] += coefficient(term.rest, power)
            yield [*row, *(-coefficient(s[i], power) for s in shapes), given + coefficient(known[i].rest, power)]
    for shape, (_, motion) in zip(shapes, equation.motions, strict=True):
        row, given = by_parts({(j, end): shape[j].xreplace({x: alpha}) for j in range(count) for end in (0, 1)})
        yield [*row, *[sp.S.Zero] * len(shapes), given - expanded(motion.load)]


def _in_decimals(
    rows: Sequence[Sequence[sp.Expr]], names: Mapping[sp.Symbol, sp.Expr], equation: Equation
) -> list[sp.Expr]:
    given = equation.problem.values
    length = float((equation.marks[-1] - equation.marks[0]).xreplace(given))
    growth = length * max((float(rate.xreplace(given)) for rate in names.values()), default=0)
    with mp.workdps(80 + int(growth)):
        values = {symbol: as_mpf(value) for symbol, value in given.items()}
        values |= {name: real_value(rate, values) for name, rate in names.items()}
        calls = {call for row in rows for entry in row for call in entry.atoms(sp.Function)}
        values |= {call: real_value(call, values) for call in calls}
        numbers = mp.matrix([[real_value(entry, values) for entry in row] for row in rows])
        try:
            solved = mp.lu_solve(numbers[:, : len(rows)], -numbers[:, len(rows)])
        except ZeroDivisionError:
            raise MechanismError("the connection leaves a motion free; add a support") from None
        noise = mp.mpf(10) ** -45 * mp.exp(-growth) * max(map(abs, solved))
        return [sp.Float(c, 20) if abs(c) > noise else sp.S.Zero for c in solved]
