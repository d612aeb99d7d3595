"""Verdicts in words, and as a document."""

import math
from collections.abc import Iterator, Sequence

import sympy as sp

from ...algebra.parse import S
from ...algebra.tidy import definitions
from ...algebra.units import sensible
from ...derivation.document import Document, Equation, Heading
from ...derivation.language import Language, Text, sentences
from ...derivation.script import Options, Script
from ...derivation.written import Measured, Partial, Range, Verbatim, measured
from ...energy.analysis import Analysis
from ...model.dimensions import infer
from .claims import Claim
from .expected import Expected
from .verdicts import Verdict

_CLOSE, _COARSE = 0.01, 0.05


def as_read(claim: Claim) -> sp.Expr:
    if claim.measure is None:
        return claim.shown
    return Measured(sp.Float(claim.reading.expr / claim.measure.scale), sp.core.symbol.Str(claim.measure.unit))


def remarks(verdict: Verdict, analysis: Analysis, say: Language, first_wrong: int) -> Text:
    """All that is said of a line, but for the right formula."""
    said, found = list(_remarks(verdict, analysis, say, first_wrong)), verdict.agreement.right.found
    if found and found.answer.limits:
        said += (say("limit_slips.root", root=root) for root in found.unknown_roots)
        said += [say("limit_slips.valued")] * (found.holds_at_values_only and bool(found.expr.free_symbols))
    # A verdict that rests on an order which the user never stated must own up to it.
    facts = [fact for fact in (found.facts if found else ()) if fact.origin in ("needed", "trial")]
    if facts and not analysis.problem.has_all_values:
        orders = (sp.Lt(analysis.tidy(fact.smaller), analysis.tidy(fact.larger), evaluate=False) for fact in facts)
        said.append(say("statement.assume", orders=say.listed(dict.fromkeys(orders))))
    return sentences(said)


def _remarks(verdict: Verdict, analysis: Analysis, say: Language, first_wrong: int) -> Iterator[Text]:
    claim, agreement = verdict.claim, verdict.agreement
    for name, symbol in claim.taken.items():
        yield say("verdicts.taken", name=sp.Symbol(name), symbol=symbol)
    letters = definitions(analysis.field)
    alike: dict[sp.Expr, list[sp.Symbol]] = {}
    for symbol, meaning in (
        {x: y for x, y in letters.items() if _shows(verdict, analysis, x)} | {**claim.defined}
    ).items():
        alike.setdefault(meaning, []).append(symbol)
    for meaning, symbols in alike.items():
        sides = [part for symbol in symbols[:-1] for part in (symbol, " = ")]
        yield say("verdicts.defined", definition=(*sides, sp.Eq(symbols[-1], meaning, evaluate=False)))
    if verdict.is_right:
        if verdict.is_rounded:
            yield say("verdicts.rounded")
            # A function of s has zeros, near which any gap is large.
            if _COARSE < agreement.gap < math.inf and not agreement.right.stretch:
                yield say("verdicts.coarse", percent=str(round(100 * agreement.gap)))
            elif agreement.worst_rounding > _COARSE:
                yield say("verdicts.coarse_number", percent=str(round(100 * agreement.worst_rounding)))
        if len(verdict.stretches) > 1 and not (claim.stretch or claim.has_brackets):
            yield say("verdicts.stretch", range=stretch_of(agreement.right, analysis))
        if agreement.fixed and claim.reading.expr.free_symbols:
            yield say("verdicts.at_values")
        return
    if verdict.follows:
        yield say("verdicts.follows", line=str(first_wrong))
        return
    for index, slip in enumerate(verdict.slips):
        words = tuple(
            x.xreplace({y: k for k, y in letters.items()}) if isinstance(x, sp.Expr) else x for x in slip.words
        )
        yield words if not index else (*say("verdicts.also"), *_lowered(words))
    if verdict.elsewhere:
        yield say("verdicts.elsewhere", range=stretch_of(verdict.elsewhere, analysis))
    is_number = bool(agreement.fixed) and not claim.reading.expr.free_symbols
    if verdict.slips or verdict.elsewhere:
        return
    if is_number and agreement.gap < _CLOSE:
        yield say("verdicts.close")
    elif not is_number and agreement.is_misrounded:
        yield say("verdicts.misrounded")
    elif not is_number and (found := agreement.counterexample()) and found[0]:
        values, theirs, ours = found
        at = say.listed(sp.Eq(x, n, evaluate=False) for x, n in values.items())
        yield say("verdicts.differs" if theirs is not None else "verdicts.undefined", at=at, theirs=theirs, ours=ours)


def _shows(verdict: Verdict, analysis: Analysis, letter: sp.Symbol) -> bool:
    return any(sides[0].has(letter) for sides, _ in answers(verdict, analysis))


def _short(right: Expected, analysis: Analysis) -> sp.Expr:
    """With β for its fourth root."""
    with analysis.field.scope(right.facts):
        return _six_digits(analysis.tidy(right.value) if analysis.field.names else right.expr)


def _six_digits(form: sp.Expr) -> sp.Expr:
    return form.xreplace({x: sp.Float(f"{float(x):.6g}") for x in form.atoms(sp.Float)})


def _lowered(text: Text) -> Text:
    return (text[0][0].lower() + text[0][1:], *text[1:]) if isinstance(text[0], str) else text


def stretch_of(right: Expected, analysis: Analysis) -> sp.Expr:
    assert right.stretch is not None
    return Range(analysis.tidy(right.stretch[0]), S, analysis.tidy(right.stretch[1]))


def answers(verdict: Verdict, analysis: Analysis) -> list[tuple[list[sp.Expr], sp.Expr | None]]:
    """The right formula, with its number where one was typed, on each stretch. Nothing if the line says as much."""
    agreement, measure = verdict.agreement, verdict.claim.measure
    if (
        verdict.is_right
        and not (verdict.is_rounded or agreement.fixed)
        and (len(verdict.stretches) == 1 or verdict.claim.has_brackets)
    ):
        return []
    is_split = len(verdict.stretches) > 1 or verdict.claim.stretch
    found = [
        ([_short(right, analysis)], stretch_of(right, analysis) if is_split else None) for right in verdict.stretches
    ]
    result = agreement.right.found
    if result and (agreement.fixed or agreement.right.expr.is_number) and result.value is not None:
        number: sp.Expr = sp.Float(result.value)
        if analysis.problem.has_units and (dimension := infer(analysis.problem).of_formula(result.formula)):
            is_usable = measure is not None and measure.dimension == dimension
            size, unit = (
                (result.value / float(measure.scale), measure.unit)
                if measure and is_usable
                else sensible(result.value, dimension, result.kind)
            )
            number = measured(sp.Float(size), unit)
        found[0][0].extend([number] * (not agreement.right.expr.is_Integer or isinstance(number, Measured)))
    elif result and verdict.is_rounded and result.approximation is not None:
        found[0][0].append(_six_digits(result.approximation))
    return found


def first_wrong_line(verdicts: Sequence[Verdict]) -> int:
    return next((number for number, verdict in enumerate(verdicts, 1) if not verdict.is_right), 0)


def summary(verdicts: Sequence[Verdict], say: Language) -> Text:
    if len(verdicts) == 1:
        return ()
    if not (first := first_wrong_line(verdicts)):
        return say("verdicts.all_right", count=str(len(verdicts)))
    wrong = [number for number, verdict in enumerate(verdicts, 1) if not verdict.is_right]
    if not any(v.is_general or v.follows or v.claim.subject.is_energy for v in verdicts):
        return say("verdicts.wrong_lines", len(wrong), lines=say.listed(map(str, wrong)))
    texts = [say("verdicts.first_wrong", line=str(first), quantity=verdicts[first - 1].claim.subject.text)]
    for key, lines in (
        ("later_follow", [number for number in wrong[1:] if verdicts[number - 1].follows]),
        ("later_own", [number for number in wrong[1:] if verdicts[number - 1].follows is False]),
        ("later_apart", [number for number in wrong[1:] if verdicts[number - 1].follows is None]),
        ("later_right", [number for number in range(first + 1, len(verdicts) + 1) if number not in wrong]),
    ):
        texts += [say(f"verdicts.{key}", len(lines), lines=say.listed(map(str, lines)))] if lines else []
    return sentences(texts)


def document(verdicts: Sequence[Verdict], analysis: Analysis, options: Options) -> Document:
    script = Script(analysis, [], options, questions=[verdict.claim.subject.formula for verdict in verdicts])
    say, first = script.say, first_wrong_line(verdicts)
    script.write(summary(verdicts, say))
    for verdict in verdicts:
        claim, member = verdict.claim, next(iter(verdict.claim.subject.formula.members), None)
        word = say.word("verdicts.right" if verdict.is_right else "verdicts.wrong")
        script.blocks.append(Heading(say.word("verdicts.heading", quantity=claim.subject.text, verdict=word)))
        label = _label(claim, script)
        if claim.written:
            script.write(say("verdicts.written"))
            script.display([Equation((Verbatim(sp.core.symbol.Str(claim.written)),))])
        cited = {x: script.formula(formula) for x, formula in claim.cited.items()}
        script.write(say("verdicts.read"))
        script.display([Equation((label, script.on(member, as_read(claim).xreplace(cited))))])
        said = tuple(
            script.on(member, x) if isinstance(x, sp.Basic) else x for x in remarks(verdict, analysis, say, first)
        )
        right = answers(verdict, analysis) or ([([verdict.agreement.right.expr], None)] if claim.written else [])
        script.write(said, say("verdicts.exact" if verdict.is_right else "verdicts.answer") if right else ())
        if right:
            script.display(
                Equation(
                    (label, script.on(member, form)), True, where and script.on(member, where), next(iter(number), None)
                )
                for (form, *number), where in right
            )
    title = analysis.problem.title
    return script.document(say.word("verdicts.title_of", title=title) if title else say.word("verdicts.title"))


def _label(claim: Claim, script: Script) -> sp.Expr:
    subject = claim.subject
    if subject.redundant is not None:
        return subject.redundant
    if subject.member:
        return script.notation.subscripted("W", subject.member)
    return Partial(script.formula(subject.formula), subject.by) if subject.by else script.formula(subject.formula)
