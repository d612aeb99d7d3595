"""The lines of a hand calculation: what each is about, and the formula that it claims."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from itertools import combinations
from typing import Any
from unicodedata import normalize

import sympy as sp

from ...algebra.parse import NAME, S, positive
from ...algebra.units import UNIT_NAMES, Measure, read_measure
from ...derivation.written import Macaulay
from ...energy.analysis import Analysis
from ...errors import InputError
from ...model.problem import Problem
from ...model.quantities import Formula, InternalForce, Reaction, StrainEnergy
from ...model.questions import known, read_question
from ...model.survey import symbols_of
from ...solution.notes import meaning
from ..functions import as_written, read_expression, read_function
from ..names import GREEK_LETTERS
from ..reading import Reading, read_typed
from .aliases import aliases_of, of_bed

Line = tuple[str, Any]
"""A quantity, and a formula as a string, a number, a sympy expression or a function."""

_DERIVATIVE = re.compile(rf"[d∂]\s*W(?:\(\))?\s*/\s*[d∂]\s*({NAME})")
_ENERGY = re.compile(r"W(?:\((.*)\))?")
_STRETCH = re.compile(r"[,;]?\s+(?:for|if|pour|si)\s+(?=.*[<>≤≥])")
_DOLLARS = re.compile(r"^\s*\$+([^$]*)\$+\s*$")
_SUBSCRIPT = re.compile(r"\b([RuMrV])_\{?([xyzt])\}?(?=\()")
_TEN = re.compile(r"(?:(?<=\d)\s*[×x*·⋅]|(?<=[.,]\d)(\d*)\.)\s*10(?:\^[({]?([-+−]?\d+)[)}]?|(⁻?[⁰¹²³⁴-⁹]+))")
_LATEX_OF_NUMBERS = (
    (r"\\(?:mathrm|text|rm)\s*\{([^{}]*)\}", r" \1"),
    (r"\{,\}", ","),
    (r"\\[,;: ]|[~$]", " "),
    (r"\s*\\(?:times|cdot)\s*", "·"),
    (r"\^\{?\\circ\}?", "°"),
)
_BARE = re.compile(r"\d{3,40}|\d{1,40}(?:\.\d{1,40}(?:[eE][-+]?\d\d?)?|[eE]-\d\d?)")


@dataclass(frozen=True)
class Subject:
    text: str
    formula: Formula
    redundant: sp.Symbol | None = None
    member: str | None = None
    """For the energy of one member."""
    by: sp.Symbol | None = None
    """For a derivative of the energy."""

    @property
    def is_energy(self) -> bool:
        return self.formula.single == StrainEnergy()


@dataclass(frozen=True)
class Claim:
    subject: Subject
    reading: Reading
    cited: Mapping[sp.Symbol, Formula] = field(default_factory=dict)
    """The quantities that the formula holds."""
    measure: Measure | None = None
    stretch: tuple[sp.Expr | None, sp.Expr | None] | None = None
    """The bounds on s that came with it."""
    taken: Mapping[str, sp.Expr] = field(default_factory=dict)
    """Names that the problem spells otherwise."""
    written: str | None = None
    """A Python function in LaTeX."""
    is_one_number: bool = False
    defined: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    """Letters that the problem does not have, and what they stand for."""

    @property
    def has_brackets(self) -> bool:
        """Macaulay's, with which one formula claims the whole member."""
        return bool(self.reading.expr.has(Macaulay))

    @property
    def shown(self) -> sp.Expr:
        return self.reading.rounded.xreplace({x: sp.Float(value) for x, (value, _) in self.reading.decimals.items()})


def lines_of(given: Any) -> Iterator[Line]:
    """From a table, or from strings "quantity = formula". A chain or a list makes several lines."""
    if isinstance(given, Mapping):
        for quantity, value in given.items():
            for formula in value if isinstance(value, list | tuple) else [value]:
                yield from _chain(str(quantity).strip(), formula)
    elif isinstance(given, list | tuple):
        for item in given:
            yield from lines_of(item)
    else:
        line = _DOLLARS.sub(r"\1", given).replace("≈", "=").replace("\\approx", "=") if isinstance(given, str) else ""
        quantity, *formula = re.split(r"(?<![<>])=", line, maxsplit=1)  # A condition of sizing may hold <=.
        if not formula or not quantity.strip():
            raise InputError(f'"{given}" is not of the form QUANTITY = FORMULA; write it as "uy(B) = -P l^3/3EI"')
        yield from _chain(quantity.strip(), *formula)


def _chain(quantity: str, formula: Any) -> Iterator[Line]:
    if not isinstance(formula, str):
        yield quantity, formula
        return
    body, *stretch = _STRETCH.split(formula, maxsplit=1)
    sides = [side.strip() for side in re.split(r"[=≈]|\\approx", body)]
    if len(sides) > 1 and sides[-1] == "0" and _DERIVATIVE.fullmatch(quantity):
        sides.pop()  # Menabrea's equation, and no claim that the formula is zero.
    for side in sides:
        yield quantity, " for ".join((side, *stretch))


def with_own_redundants(problem: Problem, lines: Sequence[Line]) -> tuple[Problem, list[Line]]:
    """A line such as X = Rx(A) names a redundant, as it would under [redundants]."""
    redundants, others = dict(problem.redundants), []
    for name, formula in lines:
        quantity = None
        is_new = re.fullmatch(NAME, name) and name not in (*problem.symbols, *problem.find, *redundants, "W", "s")
        if is_new and isinstance(formula, str):
            with suppress(InputError):
                quantity = read_question(formula, problem).single
        if isinstance(quantity, InternalForce) and quantity.at is None:
            quantity = replace(quantity, at=sp.S.Zero) if problem.members[str(quantity.member)].is_bar else None
        if isinstance(quantity, Reaction | InternalForce):
            redundants[name] = quantity
        else:
            others.append((name, formula))
    return problem if len(others) == len(lines) else replace(problem, redundants=redundants), others


def read_subject(text: str, analysis: Analysis) -> Subject:
    problem, redundants = analysis.problem, {r.symbol.name: r for r in analysis.redundants}
    if text not in problem.find:
        text = _SUBSCRIPT.sub(r"\1\2", text)
    for name in (text, text.lstrip("\\"), *(name for name, letter in GREEK_LETTERS.items() if letter == text)):
        if name in problem.find:
            return Subject(name, problem.find[name])
    if found := redundants.get(text) or redundants.get(text.replace("_", "")):
        return Subject(text, read_question(meaning(analysis, found), problem), redundant=found.symbol)
    if match := _DERIVATIVE.fullmatch(text):
        symbols = {**{name: r.symbol for name, r in redundants.items()}, **problem.symbols}
        return Subject(text, read_question("W()", problem), by=symbols[known(match[1], symbols, "symbol")])
    if (match := _ENERGY.fullmatch(text)) and ")" not in (inside := (match[1] or "").strip()):
        is_whole = not inside or set(re.split(r"\s*,\s*", inside)) <= {*redundants, *problem.symbols} - {
            *problem.members
        }
        member = None if is_whole else known(inside, problem.members, "member")
        return Subject(text, read_question("W()", problem), member=member)
    if re.fullmatch(NAME, text):
        raise InputError(
            f'{text} is no quantity; write one such as Ry(A) or uy(B), or say first what it is, as "{text} = Ry(A)"'
        )
    return Subject(text, read_question(text, problem))


def read_claim(line: Line, analysis: Analysis) -> Claim:
    subject, value = read_subject(line[0], analysis), line[1]
    names: dict[str, sp.Expr] = {x.name: x for x in symbols_of(subject.formula) - {S}} | dict(analysis.problem.symbols)
    names |= {redundant.symbol.name: redundant.symbol for redundant in analysis.redundants}
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool):
        value = str(value)
    if isinstance(value, sp.Basic):
        return _by_any_name(subject, analysis, names, lambda known: read_expression(value, known))
    if callable(value):
        return replace(
            _by_any_name(subject, analysis, names, lambda known: read_function(value, known)), written=as_written(value)
        )
    if not isinstance(value, str) or not value:
        raise InputError('a formula is expected, as "-P l^3/3EI"')
    text, *bounds = _STRETCH.split(value, maxsplit=1)
    if number := as_number(text, names):
        return Claim(subject, number[0], measure=number[1], is_one_number=True)
    cited: dict[sp.Symbol, Formula] = {}

    def cite(name: str, arguments: list[str]) -> sp.Expr | None:
        if name in names or not arguments or arguments[0] not in (*analysis.problem.nodes, *analysis.problem.members):
            return None
        try:
            formula = read_question(f"{name}({', '.join(arguments)})", analysis.problem)
        except InputError:
            return None
        if formula.members:
            raise InputError(f"{formula.text} is a function of s; write its formula, or give it a position")
        cited[formula.expr] = formula
        return formula.expr

    claim = _by_any_name(subject, analysis, names, lambda known: read_typed(text, known, cite))
    # "delta = ux(C)" does say something: what the name stands for.
    is_named = subject.redundant is not None or subject.text in analysis.problem.find
    held = [quantity for formula in cited.values() for quantity in formula.quantities.values()]
    if not is_named and all(quantity in held for quantity in subject.formula.quantities.values()):
        raise InputError("the formula holds the quantity itself; write it in the problem's symbols")
    return replace(claim, cited=cited, stretch=_stretch(bounds[0], subject, analysis, names) if bounds else None)


def as_number(text: str, names: Mapping[str, sp.Expr]) -> tuple[Reading, Measure | None] | None:
    """A number alone, or with its unit, is good to its last digit."""
    for pattern, plain in _LATEX_OF_NUMBERS:
        text = re.sub(pattern, plain, text)
    text = _TEN.sub(lambda ten: f"{ten[1] or ''}e{normalize('NFKC', ten[2] or ten[3]).replace('−', '-')}", text.strip())
    typed = re.match(r"\s*([-+−–]?)\s*(\d[\d\s]*(?:[.,]\d+)?(?:[eE][-+]?\d+)?)\s*(.*)", text)
    # 3 N and 2 Pa are products where the problem has those symbols.
    if not typed or (typed[3] and _is_made_of(typed[3], names)):
        return None
    sign, digits = "-" * (typed[1] not in "+"), re.sub(r"\s", "", typed[2]).replace(",", ".")
    measure = read_measure(f"{sign}{digits} {typed[3]}") if typed[3] and len(digits) < 40 else None
    if measure is None and (typed[3] or not _BARE.fullmatch(digits)):
        return None
    number = Decimal(sign + digits)
    last = int(number.as_tuple().exponent)
    if digits.isdigit():  # In 17500 the zeros may only hold the place.
        last = max(0, min(len(digits) - len(digits.rstrip("0")), len(digits) - 3))
    scale, rounded = measure.scale if measure else 1, sp.Dummy(real=True)
    value = sp.Rational(str(number))
    decimals = {rounded: (value, sp.Integer(10) ** last / 2)} if value else {}
    return Reading(value * scale, rounded * scale if value else value, decimals, ()), measure


def _is_made_of(text: str, names: Mapping[str, sp.Expr]) -> bool:
    with suppress(InputError):
        return not read_typed(f"1*{text}", names).unknown
    return False


def _by_any_name(
    subject: Subject, analysis: Analysis, names: dict[str, sp.Expr], read: Callable[[Mapping[str, sp.Expr]], Reading]
) -> Claim:
    """A book writes L for l, EI for EJ and x for s. That is understood where the problem leaves the name free."""
    reading = read(names)
    if reading.unknown:
        meanings = {positive(name): x for name, x in of_bed(analysis, names).items()}
        aliases = aliases_of(subject.formula, analysis, names) | {x.name: x for x in meanings}
        for size in (1, 2, 3, len(aliases)):
            for chosen in _likely(aliases, reading.unknown, size):
                with suppress(InputError):
                    if not (again := read({**names, **chosen})).unknown:
                        taken = {name: x for name, x in chosen.items() if again.expr.has(x)}
                        defined = {x: meaning for x, meaning in meanings.items() if taken.pop(x.name, None)}
                        return Claim(subject, again, taken=taken, defined=defined)
        name = reading.unknown[0]
        if len(name) > 1 and (units := sorted(unit for unit in UNIT_NAMES if unit.lower() == name.lower())):
            raise InputError(f'{name} is not a symbol of this problem; a unit follows one number, as "2.5 {units[0]}"')
        listed = ", ".join(names) or "none"
        raise InputError(f"{name} is not a symbol of this problem, nor made of some; they are {listed}")
    return Claim(subject, reading)


def _likely(aliases: Mapping[str, sp.Expr], unknown: Sequence[str], size: int) -> Iterator[dict[str, sp.Expr]]:
    letters = set("".join(unknown))
    usable = [name for name in aliases if letters & set(name) or not letters <= set(map(chr, range(128)))]
    for chosen in combinations(usable, min(size, len(usable))):
        yield {name: aliases[name] for name in chosen}


def _stretch(
    text: str, subject: Subject, analysis: Analysis, names: Mapping[str, sp.Expr]
) -> tuple[sp.Expr | None, sp.Expr | None]:
    parts = [part.strip() for part in re.split(r"(<=?|>=?|≤|≥)", text)]
    sides = [_by_any_name(subject, analysis, dict(names), partial(read_typed, side)) for side in parts[::2]]
    values, senses = (
        [side.reading.expr.xreplace(side.defined) for side in sides],
        {part[0] in "<≤" for part in parts[1::2]},
    )
    if not subject.formula.members or values.count(S) != 1 or len(senses) != 1:
        raise InputError(f'"{text}" is no stretch of a member; after a function of s write one as "for 0 < s < l/2"')
    values = [None, *(values if senses.pop() else values[::-1]), None]
    return values[values.index(S) - 1], values[values.index(S) + 1]
