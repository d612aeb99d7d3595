"""The direct method and the iterations, with their tables and their errors."""

import math
from collections.abc import Sequence

import sympy as sp
from mpmath import mpf

from ...algebra.parse import S
from ...algebra.units import LENGTH, sensible_unit
from ...methods.fredholm.direct import Discrete, Refinement, largest, minus
from ...methods.fredholm.exact import ExactSolution
from ...methods.fredholm.iterations import Run, iterate
from ..application import in_units
from ..document import Equation, Inline
from ..language import Language, Text
from ..written import Applied, Iterated, Ratio, Total, factors, measured, terms
from .closed_form import as_function
from .page import Page

_MOST_ROWS, _SHOWN_STEPS = 17, 5


def failure(say: Language, run: Run) -> Text:
    steps, gain = len(run.iterates) - 1, f"{run.gain:.3g}".replace(".", "," if say.lang == "fr" else ".")
    return say(f"fredholm.fails_{run.failure}", steps, steps=steps, gain=gain)


class _Columns:
    """Numbers at the points of a grid that are worth a row: one half of a symmetric beam, and not too many."""

    def __init__(self, page: Page, discrete: Discrete, refined: Refinement) -> None:
        self.page, points, density = page, discrete.grid.points, discrete.on_grid(discrete.solved[0])
        self.peak = float(refined.peak)
        self.unit, self.scale = page.unit_of(self.peak)
        self.is_half = len({a + b for a, b in zip(points, points[::-1], strict=True)}) == 1 and bool(
            largest(minus(density, density[::-1])) <= 1e-12 * self.peak
        )
        last = (len(points) - 1) // 2 if self.is_half else len(points) - 1
        self.stride = math.ceil(last / (_MOST_ROWS - 1)) or 1
        self.rows = sorted({*range(0, last, self.stride), last})
        self.points = [points[k] for k in self.rows]

    def positions(self) -> list[Inline]:
        return [_number(x) for x in self.points]

    def of(self, density: Sequence[mpf], picked: bool = False) -> list[Inline]:
        """With the same decimals throughout, so that columns can be compared by eye."""
        values = [float(r) / self.scale for r in (density if picked else (density[k] for k in self.rows))]
        decimals = 4 - math.floor(math.log10(self.peak / self.scale)) if self.peak else 0
        if not 0 <= decimals <= 8 or max(map(abs, values)) > 1e3 * self.peak / self.scale:
            return [_number(r) for r in values]
        comma = "," if self.page.options.lang == "fr" else "."
        return [f"{round(r, decimals) + 0:.{decimals}f}".replace(".", comma).replace("-", "−") for r in values]

    def error(self, error: mpf) -> sp.Expr:
        """Rounded up to two digits."""
        value = max(float(error), 1e-15 * self.peak) / self.scale
        step = 10.0 ** (math.floor(math.log10(value)) - 1) if value else 1
        return measured(sp.Float(f"{math.ceil(value / step) * step:.2g}") if value else sp.S.Zero, self.unit)


def _number(value: object) -> sp.Expr:
    rounded = float(f"{float(value):.5g}")  # type: ignore[arg-type]
    return sp.Integer(rounded) if rounded.is_integer() and abs(rounded) < 1e6 else sp.Float(rounded)


def direct_method(page: Page, discrete: Discrete, refined: Refinement, exact: ExactSolution | None) -> None:
    say, grid, samples, fresh = page.say, discrete.grid, discrete.samples, page.notation.fresh
    columns, count = _Columns(page, discrete, refined), len(grid.points) - 1
    x_i, x_j, R_i, R_j = (sp.Symbol(f"{stem.name.replace('_', '')}_{k}") for stem in (page.x, page.R) for k in "ij")
    weight = fresh("C_j", "w_j")
    steps = {b - a for a, b in zip(grid.points, grid.points[1:], strict=False)}
    step = float(f"{float(max(steps)):.4g}")
    page.section("direct")
    page.write(
        say(
            "fredholm.grid_equal" if len(steps) == 1 else "fredholm.grid_fitted",
            count=count,
            step=in_units(step, LENGTH if page.problem.has_units else None),
        ),
        say("fredholm.direct", rule=say(f"fredholm.{grid.rule}"), C=weight, equation=page.refs["equation"], xi=x_i),
    )
    h_i = Applied(page.h, x_i) if page.equation.system.flexibility.has(S) else page.h
    left = terms(factors(h_i, R_i), Total(factors(weight, Applied(page.K, x_i, x_j), R_j)))
    page.display([Equation((left, terms(Applied(page.F, x_i), *page.motions_at(x_i))))])
    density = discrete.on_grid(discrete.solved[0])
    true = as_function(exact, page.x, dict(samples.values)) if exact else refined.finest.at
    gaps = [samples.gap(x) for x in columns.points]
    unit, scale = sensible_unit(float(largest(gaps)), LENGTH, "displacement") if columns.unit else ("", 1.0)
    finest = len(refined.finest.grid.points) - 1
    page.write(
        say("fredholm.direct_balance", balance=page.refs["balance"]) if page.added else (),
        say("fredholm.table_exact") if exact else say("fredholm.table_fine", count=finest),
        say("fredholm.half") if columns.is_half else (),
        say("fredholm.thinned") if columns.stride > 1 else (),
        say("fredholm.units" + "_thinned" * (columns.stride > 1), gap=unit, density=columns.unit)
        if columns.unit
        else (),
    )
    cells = [
        columns.positions(),
        [_number(grid.weights[k]) for k in columns.rows],
        [_number(gap / scale) for gap in gaps],
        columns.of(density),
        columns.of([true(x) for x in columns.points], picked=True),
    ]
    last = say.word("fredholm.column_exact") if exact else say.word("fredholm.column_fine", count=finest)
    header = [x_i, sp.Symbol(weight.name[:-1] + "i"), Applied(page.F, x_i), R_i, last]
    if columns.stride > 1:
        del header[1], cells[1]  # Every other weight would misrepresent the rule.
    page.table(header, list(zip(*cells, strict=True)), 1)
    sinking = [
        sp.Eq(
            own[0], in_units(float(f"{float(c):.4g}"), LENGTH if columns.unit else None, "displacement"), evaluate=False
        )
        for own, c in zip(page.added, discrete.solved[1], strict=True)
    ]
    page.write(
        say("fredholm.sinking", sizes=say.listed(sinking)) if sinking else (),
        say(
            "fredholm.error",
            count=finest,
            Ri=R_i,
            change=columns.error(refined.error),
            error=columns.error(refined.error_of(grid.points, density)),
        ),
    )


def iterations(page: Page, discrete: Discrete, refined: Refinement) -> None:
    say, x, fresh = page.say, page.x, page.notation.fresh
    columns, rank = _Columns(page, discrete, refined), fresh("n", "m", "p")
    now, then, first = (Iterated(page.R, k) for k in (rank, terms(rank, sp.S.One), sp.S.Zero))
    residual, step = fresh("E", "e"), fresh("t", "tau")

    def K(f: sp.Expr) -> sp.Expr:
        return factors(page.K, f)

    def outcome(run: Run) -> Text:
        if run.failure:
            return failure(say, run)
        error = refined.error_of(discrete.points, run.iterates[-1])
        return say("fredholm.converges", len(run.iterates) - 1, steps=len(run.iterates) - 1, error=columns.error(error))

    def tabulated(run: Run) -> None:
        last = len(run.iterates) - 1
        ranks = sorted({*range(min(last, _SHOWN_STEPS - (last > _SHOWN_STEPS)) + 1), *([last] * (not run.failure))})
        cells = [columns.positions(), *(columns.of(discrete.on_grid(run.iterates[k])) for k in ranks)]
        page.table([x, *(Iterated(page.R, sp.Integer(k)) for k in ranks)], list(zip(*cells, strict=True)), 1)

    page.section("descent")
    page.write(
        say("fredholm.operator", KR=K(page.R), equation=page.refs["equation"]),
        say(
            "fredholm.start" + "_free" * bool(page.added),
            start=sp.Eq(first, page.F / page.h, evaluate=False),
            R0=first,
            KR=K(page.R),
        ),
        say("fredholm.descent", E=residual, t=step, W=page.notation.letter("W")),
    )
    curvature = page.integral(x, residual, terms(factors(page.h, residual), K(residual)))
    sizes = [
        factors(-sign, c, shape) for (sign, _), (c, shape, _) in zip(page.equation.motions, page.added, strict=True)
    ]
    page.display(
        [
            Equation((residual, terms(factors(page.h, now), K(now), -page.F, *sizes))),
            Equation((then, terms(now, factors(-step, residual)))),
            Equation((step, Ratio(page.integral(x, residual**2), curvature))),
        ]
    )
    run = iterate(discrete, "descent")
    page.write(say("fredholm.descent_free", E=residual) if page.added else (), outcome(run))
    tabulated(run)

    page.section("ratio")
    if page.added:
        # The same formulas hold once the free motions are folded into F and K.
        page.write(say("fredholm.folded", KR=K(page.R), hR0=factors(page.h, first)))
    page.write(say("fredholm.substitution"))
    plain = page.display([Equation((then, Ratio(terms(page.F, factors(-1, K(now))), page.h)))])
    run = iterate(discrete, "substitution")
    page.write(outcome(run), say("fredholm.ratio", now=now))
    ratio = page.display([Equation((then, Ratio(factors(page.F, now), terms(factors(page.h, now), K(now)))))])
    page.write(outcome(alone := iterate(discrete, "ratio")))
    run = iterate(discrete, "alternating")
    page.write(
        say("fredholm.alternating", ratio=ratio, plain=plain),
        say("fredholm.fails_too") if run.failure == alone.failure == "sign" else outcome(run),
    )
    if not run.failure:
        tabulated(run)
