"""The statement, the kernel, and the equation that makes the energy least."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ...algebra.forms import size
from ...algebra.units import FORCE, LENGTH, STRESS
from ...methods.fredholm.beams import Beam, Branch
from ..application import as_typed, stated_values
from ..document import Equation, Inline, Name
from ..language import Language, Text
from ..script import Script
from ..statement import state
from ..written import Applied, factors, terms, typed
from .figures import system
from .page import Page

_MOST_BRANCHES, _LONGEST = 6, 260
_DIMENSIONS = {"flexibility": STRESS**-1, "modulus": STRESS, "tension": FORCE, "hangers": LENGTH, "between": LENGTH}


class _Naming(Language):
    """Calls the structure "the lower beam", or "the deck"."""

    noun = ""

    def __call__(self, key: str, n: int = 1, /, **slots: Inline | Text | int) -> Text:
        section = key.partition(".")[0]
        if section in ("nouns", "pronouns"):
            key = f"fredholm.{self.noun}{'_it' * (section == 'pronouns')}"
        if self.noun == "deck" and key in ("directions.minus_y", "directions.plus_y"):
            key = key.replace("directions", "fredholm")
        return super().__call__(key, n, **slots)


def statement(page: Page) -> None:
    equation, say = page.equation, page.say
    nouns = {"bed": ["beam"], "wind": ["deck"], "hangers": ["lower", "upper"]}[page.kind]
    scripts = []
    for beam, noun in zip(equation.beams, nouns, strict=False):
        script, naming = Script(beam.held, [], page.options), _Naming(page.options.lang)
        naming.noun, script.say = noun, naming
        # Without the added supports; the values come once, at the end.
        script.problem = replace(beam.problem, values={}, measures={})
        state(script)
        page.blocks += script.blocks
        scripts.append(script)
    data = {key: _given(page, key, formula) for key, formula in equation.system.data.items()}
    if page.kind == "hangers" and data["flexibility"] != page.h:
        data["flexibility"] = sp.Eq(page.h_x, data["flexibility"], evaluate=False)
    low, *_, high = (_given(page, "between", mark) for mark in equation.marks)
    is_partial = equation.system.between or len({_ends(beam) for beam in equation.beams}) > 1
    values = {**equation.problem.values, **equation.problem.measures}
    first = next(n for n, point in equation.problem.nodes.items() if point[0] == equation.origin)
    page.write(
        say("fredholm.abscissa", node=Name(first)),
        say(f"fredholm.{page.kind}", where=say("fredholm.where", low=low, high=high) if is_partial else (), **data),
        say("fredholm.cable_wind", q=data["wind_on_cable"]) if data.get("wind_on_cable", 0) != 0 else (),
        say(f"fredholm.seek_{page.kind}", density=Applied(page.R, page.x)),
        say("statement.values", values=stated_values(values, page.options.lang)) if values else (),
        say("fredholm.in_si") if equation.problem.has_literals else (),
    )
    system(page, scripts, data)


def _ends(beam: Beam) -> frozenset[sp.Expr]:
    ends = [end for member in beam.problem.members.values() for end in member.ends]
    return frozenset(beam.problem.nodes[node][0] for node in ends if ends.count(node) == 1)


def _given(page: Page, key: str, formula: sp.Expr) -> sp.Expr:
    dimension = _DIMENSIONS.get(key, FORCE / LENGTH)
    alike = (x for x in page.problem.literals if x.value == formula != 0 and x.dimension == dimension)
    return as_typed(next(alike, page.of_x(formula)))


def reference(page: Page) -> None:
    equation, say, x, alpha = page.equation, page.say, page.x, page.alpha
    page.section("reference")
    is_pair = len(equation.beams) > 1
    kernels, gaps = (
        [page.notation.fresh(f"{letter}_{k}", f"{letter}_{k}{k}") for k in (1, 2)] if is_pair else [letter]
        for letter in (page.K, page.F)
    )
    nodes = [motion.node for _, motion in equation.motions]
    places = [
        say(f"fredholm.of_{level}", nodes=own) if page.kind == "hangers" else own
        for beam, level in zip(equation.beams, ("lower", "upper"), strict=False)
        if beam.motions and (own := page.names_of(motion.node for motion in beam.motions))
    ]
    page.write(
        say(f"fredholm.cut_{page.kind}"),
        say("fredholm.added", len(nodes), nodes=say.listed(places)) if nodes else (),
        say(
            f"fredholm.kernel_{page.kind}",
            K1=Applied(kernels[0], x, alpha),
            K2=Applied(kernels[-1], x, alpha),
        ),
        say("fredholm.maxwell", order=page.between(x, alpha)),
    )
    if is_pair and len({tuple((b.stretches, b.form) for b in beam.kernel) for beam in equation.beams}) == 1:
        _formulas(page, [([Applied(k, x, alpha) for k in kernels], equation.beams[0].kernel)], "kernel")
    else:
        pairs = zip(kernels, equation.beams, strict=True)
        _formulas(page, [([Applied(k, x, alpha)], beam.kernel) for k, beam in pairs], "kernel")
    page.write(say(f"fredholm.deflection_{page.kind}", F1=Applied(gaps[0], x), F2=Applied(gaps[-1], x)))
    _formulas(page, [([Applied(f, x)], b.deflection) for f, b in zip(gaps, equation.beams, strict=True)], "deflection")
    if nodes:
        page.write(say("fredholm.motions", len(nodes)))
        rows = list(zip(page.added, equation.motions, strict=True))
        _formulas(page, [([Applied(shape, x)], motion.shape) for (_, shape, _), (_, motion) in rows], "motion")
        page.write(say("fredholm.reactions", len(nodes)))
        page.display(Equation((load, page.analysis.tidy(motion.load))) for (_, _, load), (_, motion) in rows)
    data = {key: page.of_x(formula) for key, formula in equation.system.data.items()}
    page.write(say(f"fredholm.flexible_{page.kind}", stretch=factors(page.h_x, Applied(page.R, x))))
    lines = []
    if page.kind != "hangers" and page.h != equation.system.flexibility:
        above, below = (data["hangers"], data["weight"]) if page.kind == "wind" else (sp.S.One, data["modulus"])
        lines.append(Equation((page.h_x, above / below)))
    if is_pair:
        lines += [Equation((page.K, terms(*kernels))), Equation((page.F, terms(gaps[0], -gaps[1])))]
    if lines:
        page.continue_with(say("fredholm.we_set"))
        page.display(lines)


def _formulas(page: Page, functions: Sequence[tuple[list[sp.Expr], Sequence[Branch]]], what: str) -> None:
    """After a sentence that is still open."""
    forms = [branch.form for _, branches in functions for branch in branches]
    if len(forms) > _MOST_BRANCHES + 2 * (what != "kernel") or sum(map(size, forms)) > _LONGEST:
        page.continue_with(page.say(f"fredholm.long_{what}", shapes=page.say.listed(n[0] for n, _ in functions)))
        return
    page.continue_with(page.say(f"fredholm.short_{what}"))
    lines = []
    for names, branches in functions:
        for branch in (merged := _merged(branches)):
            (low, high), (start, stop) = branch.stretches[0], branch.stretches[-1]
            if len(branch.stretches) == 1:
                where = page.between(low, page.x, high) if len(merged) > 1 else None
            else:
                where = page.between(low, page.x, *((high, start) if low != start else ()), page.alpha, stop)
            lines.append(Equation((*names, typed(branch.form)), where=where))
    page.display(lines)


def _merged(branches: Sequence[Branch]) -> list[Branch]:
    """Neighbours with one formula in x are one."""
    merged: list[Branch] = []
    for branch in branches:
        if merged and len(branch.stretches) == 1 and merged[-1].form == branch.form:
            branch = replace(branch, stretches=((merged.pop().stretches[0][0], branch.stretches[0][1]),))
        merged.append(branch)
    return merged


def _is_strained(beam: Beam) -> bool:
    return bool(beam.held.loading.strains or beam.held.frame.settlements)


def menabrea(page: Page) -> None:
    say, x, half = page.say, page.x, sp.S.Half
    R, F, W = Applied(page.R, x), Applied(page.F, x), page.notation.letter("W")
    constant, change = page.notation.fresh(f"{W}_0"), Applied(sp.Symbol(f"δ{page.R}"), x)
    page.section("menabrea")
    page.write(
        say(f"fredholm.energy_{page.kind}"),
        say("fredholm.imposed") if any(map(_is_strained, page.equation.beams)) else (),
        say("fredholm.energy", W0=constant),
    )
    energy = terms(
        constant,
        factors(half, page.integral(x, page.h_x, R**2)),
        factors(half, page.integral(x, R, page.relief(page.R))),
        factors(-1, page.integral(x, F, R)),
    )
    page.display([Equation((W, energy))])
    page.write(say("fredholm.theorem", W=W, change=change))
    left = terms(factors(page.h_x, R), page.relief(page.R))
    page.display([Equation((sp.Symbol(f"δ{W}"), page.integral(x, terms(left, factors(-1, F)), change), sp.S.Zero))])
    if page.added:
        page.write(say("fredholm.balance", len(page.added)))
        rows = zip(page.equation.motions, page.added, strict=True)
        page.display(
            (
                Equation((page.integral(x, Applied(shape, x), R), factors(sign, load)))
                for (sign, _), (_, shape, load) in rows
            ),
            role="balance",
        )
        sizes = say.listed(own[0] for own in page.added)
        page.write(say("fredholm.multipliers", len(page.added), sizes=sizes))
    else:
        page.write(say("fredholm.any_change", change=change))
    page.display([Equation((left, terms(F, *page.motions_at(x))), boxed=True)], role="equation")
    # Two beams that both move freely may share a motion, which nothing would settle.
    is_settled = sum(bool(beam.motions) for beam in page.equation.beams) < 2
    page.write(say(f"fredholm.meaning_{page.kind}"), say("fredholm.unique", W=W) if is_settled else ())
