"""A linear system whose entries hold cosh, sinh, cos and sin of a few arguments, solved in closed form.

With exp u and tan(u/2) as plain symbols the entries are rational, and every common factor cancels. The answer goes
back into products of one hyperbolic and one circular function, which is how tables of beams print it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product

import sympy as sp

from ...algebra.calculus import lift
from ...algebra.elimination import add_to
from ...algebra.exact import Exact
from ...algebra.field import Field, Generator
from ...algebra.signs import known_sign
from ...algebra.tidy import Tidier
from ...energy.analysis import Analysis
from ...errors import MechanismError, NoClosedFormError

Arguments = Mapping[Generator, sp.Expr]
_MOST_PRODUCTS, _MOST_TERMS = 3_000_000, 10_000


def solve_in_waves(rows: Sequence[Sequence[sp.Expr]], rates: Sequence[sp.Symbol], beam: Analysis) -> list[sp.Expr]:
    """Each row, with its last entry as the constant term, is zero. The arguments are multiples of the `rates`.

    The beam knows the order of the lengths in them, and which symbols are loads.
    """
    everything = sp.Tuple(*(entry for row in rows for entry in row))
    field = Field(everything.free_symbols)
    symbols: dict[tuple[bool, sp.Expr], sp.Symbol] = {}
    rational = {}
    for call in sorted(everything.atoms(sp.cosh, sp.sinh, sp.cos, sp.sin), key=str):
        if call.has(*rates):
            argument, circular = sp.expand(call.args[0]), isinstance(call, sp.cos | sp.sin)
            side = -1 if argument.could_extract_minus_sign() else 1
            z = symbols.setdefault((circular, argument * side), sp.Dummy(positive=True))
            even, odd = ((1 - z**2) / (1 + z**2), 2 * z / (1 + z**2)) if circular else (z + 1 / z, z - 1 / z)
            rational[call] = (even if isinstance(call, sp.cos | sp.cosh) else side * odd) / (1 if circular else 2)
    exact = [[lift(field, entry.xreplace(rational)) for entry in row] for row in rows]
    values = _eliminated(exact)
    growths, turns = (
        {field.symbol(z): argument for (circular, argument), z in symbols.items() if circular == wanted}
        for wanted in (False, True)
    )
    tidy = Tidier(beam.tidy.kinds, beam.tidy.causes)

    def positive(call: sp.Expr) -> sp.Expr:
        """sinh λ(2l - a), not -sinh λ(a - 2l)."""
        length = lift(beam.field, call.args[0].xreplace(dict.fromkeys(rates, sp.S.One)))
        side = -1 if known_sign(length) == -1 else 1
        number, rest = sp.factor(side * call.args[0]).as_coeff_Mul()
        if number < 0 and (sums := [factor for factor in sp.Mul.make_args(rest) if factor.is_Add]):
            number, rest = -number, rest.xreplace({sums[0]: -sums[0]})
        return call.func(number * rest) * (side if isinstance(call, sp.sin | sp.sinh) else 1)

    return [_in_waves(values[j], growths, turns, tidy, positive) for j in range(len(rows))]


def _eliminated(rows: list[list[Exact]]) -> list[Exact]:
    """Gauss's method with the shortest pivot. It gives up as soon as the formulas outgrow any page."""

    def times(a: Exact, b: Exact) -> Exact:
        if a.size * b.size > _MOST_PRODUCTS or (result := a * b).size > _MOST_TERMS:
            raise NoClosedFormError("the closed form would fill pages")
        return result

    columns, solved = list(range(len(rows))), []
    while rows:
        weights = [sum(entry.size for entry in row[:-1] if entry) for row in rows]
        choices = [(row[j].size * weights[i], i, j) for i, row in enumerate(rows) for j in columns if row[j]]
        if not choices:
            raise MechanismError("the connection leaves a motion free; add a support")
        _, i, j = min(choices)
        inverse = rows[i][j].inverse()
        pivot = [times(entry, inverse) for entry in rows.pop(i)]
        rows = [[entry - times(row[j], other) for entry, other in zip(row, pivot, strict=True)] for row in rows]
        columns.remove(j)
        solved.append((j, pivot))
    values: dict[int, Exact] = {}
    for j, row in reversed(solved):
        values[j] = -sum((times(row[k], value) for k, value in values.items()), row[-1])
    return [values[j] for j in range(len(values))]


def _in_waves(
    value: Exact, growths: Arguments, turns: Arguments, tidy: Tidier, positive: Callable[[sp.Expr], sp.Expr]
) -> sp.Expr:
    if not value:
        return sp.S.Zero
    field, generators = value.field, [*growths, *turns]
    front, parts = field.one, [field.one, field.one]
    coefficient, factors = value.factors()
    for factor, power in factors:
        if set(generators).isdisjoint(factor.generators):
            front *= factor**power
        else:
            parts[power < 0] *= factor ** abs(power)
    above, below = (part.collect(generators) for part in parts)
    centres = [sp.Rational(min(p[k] for p in below) + max(p[k] for p in below), 2) for k in range(len(growths))]
    degrees = [max(p[k] for p in (*above, *below)) for k in range(len(growths), len(generators))]

    def in_sums(terms: Mapping[tuple[int, ...], Exact]) -> tuple[Fraction, sp.Expr]:
        """Times the exponential that centres the denominator, and the cosines that clear the tangents."""
        waves: dict[tuple[tuple[int, ...], tuple[int, ...], int], Exact] = {}
        for powers, amount in terms.items():
            sines = powers[len(growths) :]
            for choice in product(*(_harmonics(j, degree).items() for j, degree in zip(sines, degrees, strict=True))):
                weight = math.prod(w for _, w in choice) * (-1) ** (sum(sines) // 2)
                add_to(waves, (powers[: len(growths)], tuple(n for n, _ in choice), sum(sines) % 2), amount * weight)
        sums: dict[sp.Expr, Exact] = {}
        for (powers, halves, is_odd), amount in waves.items():
            u = sp.expand(sum((k - c) * a for k, c, a in zip(powers, centres, growths.values(), strict=True)))
            angle = sp.expand(sum(n * a / 2 for n, a in zip(halves, turns.values(), strict=True)))
            for f in (sp.cosh, sp.sinh):
                sign, wave = (f(u) * (sp.sin if is_odd else sp.cos)(angle)).as_coeff_Mul()
                add_to(sums, wave, amount * int(sign))
        content = math.gcd(*(int(amount.parts()[0].content()) for amount in sums.values()))
        total = sp.Add(
            *(
                tidy(amount / content) * wave.xreplace({f: positive(f) for f in wave.atoms(sp.Function)})
                for wave, amount in sums.items()
            )
        )
        return (Fraction(-content), -total) if total.could_extract_minus_sign() else (Fraction(content), total)

    (upper, numerator), (lower, denominator) = in_sums(above), in_sums(below)
    return sp.Mul(tidy(front * (coefficient * upper / lower)), numerator, 1 / denominator)


def _harmonics(sines: int, degree: int) -> dict[int, int]:
    """The coefficient of each power of z in (z - 1/z)^sines (z + 1/z)^(degree - sines)."""
    found: dict[int, int] = {}
    for j, k in product(range(sines + 1), range(degree - sines + 1)):
        power = degree - 2 * (j + k)
        found[power] = found.get(power, 0) + (-1) ** j * math.comb(sines, j) * math.comb(degree - sines, k)
    return {power: weight for power, weight in found.items() if weight}
