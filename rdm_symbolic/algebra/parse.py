"""Formulas as people type them, read by recursive descent and never evaluated as Python.

>>> parse("q l^2/8EI")
l**2*q/(8*EI)
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

import sympy as sp

from ..errors import InputError
from .admissible import (
    MAX_DEPTH,
    MAX_DIGITS,
    MAX_LENGTH,
    abridged,
    bounded_power,
    check_radians,
    checked_real,
    defined,
    exact_number,
)

S = sp.Symbol("s", positive=True)
"""The position on a member."""


_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh")
FUNCTIONS: dict[str, Callable[[sp.Expr], sp.Expr]] = {
    **{name: getattr(sp, name) for name in _TRIGONOMETRIC},
    **{prefix + name: getattr(sp, "a" + name) for name in _TRIGONOMETRIC for prefix in ("a", "arc")},
    **{"sqrt": sp.sqrt, "exp": sp.exp, "log": sp.log, "ln": sp.log, "abs": sp.Abs, "tg": sp.tan},
}
# Read as a symbol times a bracket, these would give a wrong formula and no warning.
_FOREIGN_FUNCTIONS = (
    *("sec", "csc", "cosec", "cotg", "cotan", "ch", "sh", "th", "log2", "log10", "cbrt", "erf", "floor", "ceil"),
    *("sign", "sgn", "max", "min", "step", "heaviside", "dirac", "diracdelta", "piecewise"),
)
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>π|[^\W\d](?:_π|[^\Wπ])*)"  # 2πR is a product
    r"|(?P<sign>\*\*|[-+*/^()\[\],°])"
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "÷": "/", "×": "*", "·": "*", "⋅": "*", "∙": "*", "‑": "-", "—": "-"})
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_CLOSING = {"(": ")", "[": "]"}
_DEGREES = ("deg", "Deg", "DEG", "°")

Symbols = Callable[[str], sp.Expr]
Calls = Callable[[str, list[str]], sp.Expr | None]


def positive(name: str) -> sp.Symbol:
    return sp.Symbol(name, positive=True)


def parse(text: str, symbol: Symbols = positive, call: Calls | None = None) -> sp.Expr:
    """Read a formula. `call` is offered every `name(...)` with its raw arguments, and may decline with None."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a formula has at most {MAX_LENGTH} characters; name its parts with symbols")
    try:
        # Counted here too, since the arguments of a quantity are each read by a parser of their own.
        if text.count("(") > MAX_DEPTH and max(accumulate((c == "(") - (c == ")") for c in text)) > MAX_DEPTH:
            raise _too_deep()
        value = Parser(keyboard_signs(text), symbol, call).whole()
    except InputError as error:
        raise InputError(f'in "{abridged(text)}", {error}') from None
    return checked_real(value, text)


def _too_deep() -> InputError:
    return InputError(f"brackets and powers nest more than {MAX_DEPTH} deep; flatten the formula")


def keyboard_signs(text: str) -> str:
    return re.sub(f"[{_SUPERSCRIPTS}]+", _as_power, text.translate(_TYPOGRAPHY))


def _product(sign: int, factors: list[sp.Expr]) -> sp.Expr:
    if len(factors) == 1 and sign > 0:
        return factors[0]
    *numbers, last = factors
    if last.is_Symbol and all(number.is_Rational for number in numbers):
        # Most coordinates are 3*l, and sympy would first deduce all that it can about 3.
        multiple = math.prod(numbers, start=sp.Integer(sign))
        if multiple.p and multiple is not sp.S.One:
            return sp.Mul._from_args((multiple, last), True)
    return sp.Mul(sign, *factors)


def _as_power(match: re.Match[str]) -> str:
    return "^(" + match[0].translate(str.maketrans(_SUPERSCRIPTS, "0123456789-")) + ")"


@dataclass(frozen=True, slots=True)
class Token:
    kind: str
    text: str
    start: int
    spaced: bool


def _tokens(text: str) -> list[Token]:
    tokens, at, spaced = [], 0, False
    while at < len(text):
        if text[at].isspace():
            at, spaced = at + 1, True
            continue
        match = _TOKEN.match(text, at)
        # A stray character is refused only when reached: it may belong to a node's name.
        kind, word = (match.lastgroup or "", match[0]) if match else ("stray", text[at])
        tokens.append(Token(kind, word, at, spaced))
        at, spaced = at + len(word), False
    return [*tokens, Token("end", "", at, spaced)]


class Parser:
    """The grammar of problem files. The reader of hand calculations extends it, one rule at a time."""

    def __init__(self, text: str, symbol: Symbols, call: Calls | None) -> None:
        self.text, self.symbol, self.call = text, symbol, call
        self.tokens, self.at, self.depth = self.scan(), 0, 0

    def scan(self) -> list[Token]:
        return _tokens(self.text)

    @property
    def next(self) -> Token:
        return self.tokens[self.at]

    def ahead(self, count: int) -> list[str]:
        return [token.text for token in self.tokens[self.at : self.at + count]]

    def take(self) -> Token:
        self.at += 1
        return self.tokens[self.at - 1]

    def whole(self) -> sp.Expr:
        value = self.sum()
        if self.next.kind != "end":
            raise self.unexpected()
        return value

    def unexpected(self) -> InputError:
        if self.next.kind == "end":
            return InputError("the formula ends too soon; complete it, and close its brackets")
        if self.next.text == ",":
            return InputError('"," is not expected; write a decimal with no space, as 0.5 or 0,5')
        return InputError(f'"{self.next.text}" is not expected; use numbers, names, + - * / ^ and brackets')

    def sum(self) -> sp.Expr:
        terms = [self.product()]
        while self.next.text in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else sp.Add(*terms)

    def sign(self) -> int:
        sign = 1
        while self.next.text in ("+", "-"):
            sign *= -1 if self.take().text == "-" else 1
        return sign

    def starts_factor(self) -> bool:
        return self.next.kind in ("name", "number") or self.next.text in _CLOSING

    def product(self) -> sp.Expr:
        start, sign = self.next.start, self.sign()
        factors = [self.power()]
        while True:
            if self.next.text == "*":
                self.take()
                sign *= self.sign()
                factors.append(self.power())
            elif self.next.text == "/":
                factors.append(defined(1 / self.divisor(start, after_number=factors[-1].is_Rational)))
            elif self.starts_factor():
                factors.append(self.juxtaposed())
            else:
                return _product(sign, factors)

    def juxtaposed(self) -> sp.Expr:
        is_number = self.next.kind == "number" or re.fullmatch("_[0-9].*", self.next.text)
        if is_number and self.tokens[self.at - 1].kind == "number":
            raise InputError(f"two numbers follow each other at {self.next.text}; join them, or put * between")
        return self.power()

    def divisor(self, start: int, after_number: bool) -> sp.Expr:
        slash, sign = self.take(), self.sign()
        is_fraction = after_number and self.next.kind == "number"
        value, split = self.power(), self.next.start
        if (last := self.tokens[self.at - 1]).text in _DEGREES and (is_fraction or last.spaced):
            above, below = self.text[start : slash.start].strip(), self.text[slash.start + 1 : last.start].strip()
            raise InputError(f"there are two readings; write ({above}/{below}) deg or {above}/({below} deg)")
        while self.starts_factor():
            if is_fraction or self.next.spaced:
                raise self.two_readings(start, slash.start, split if is_fraction else self.next.start)
            value *= self.juxtaposed()
        return sign * value

    def two_readings(self, start: int, slash: int, split: int) -> InputError:
        while self.starts_factor():
            self.power()
        above, below = self.text[start:slash].strip(), self.text[slash + 1 : split].strip()
        rest = self.text[split : self.next.start].strip()
        return InputError(f"there are two readings; write ({above}/{below})*{rest} or {above}/({below}*{rest})")

    def power(self) -> sp.Expr:
        value = self.raised()
        if self.next.text in _DEGREES:
            self.take()
            value *= sp.pi / 180
        return value

    def raised(self) -> sp.Expr:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _too_deep()
        value = self.atom()
        if self.next.text in ("^", "**"):
            self.take()
            value = defined(bounded_power(value, self.exponent()))
        self.depth -= 1
        return value

    def exponent(self) -> sp.Expr:
        return self.sign() * self.raised()

    def atom(self) -> sp.Expr:
        if self.next.kind == "number":
            return self.decimal()
        if self.next.kind == "name":
            return self.named(self.take().text)
        return self.bracket()

    def is_decimal_comma(self, index: int) -> bool:
        """Between digits, with no space."""
        around = self.tokens[max(index - 1, 0) : index + 2]
        shape = [token.kind for token in around] == ["number", "sign", "number"] and around[1].text == ","
        return (
            shape
            and around[0].text.isdigit()
            and "." not in around[2].text
            and not (around[1].spaced or around[2].spaced)
        )

    def decimal(self) -> sp.Rational:
        text = self.take().text
        if self.is_decimal_comma(self.at):
            text += self.take().text + self.take().text
            if re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", text):
                raise InputError(f"{text} has two readings; write {text.replace(',', '.')} or {text.replace(',', '')}")
        return exact_number(text.replace(",", "."))

    def bracket(self) -> sp.Expr:
        if self.next.text not in _CLOSING:
            raise self.unexpected()
        closing, value = _CLOSING[self.take().text], self.sum()
        if self.next.text != closing:
            raise self.unexpected()
        self.take()
        return value

    def named(self, name: str) -> sp.Expr:
        if self.next.text == "(" and self.call:
            arguments, after = self.raw_arguments()
            if (value := self.call(name, arguments)) is not None:
                self.at = after
                return value
        if name in FUNCTIONS or (name.lower() in FUNCTIONS and len(name) > 2 and self.next.text == "("):
            return self.function(name.lower())
        if self.next.text == "(" and not self.next.spaced:
            refuse_unknown_function(name)
            if self.ahead(3) == ["(", "s", ")"]:
                raise InputError(f"{name}(s) is not a known function; write its formula in s, or {name}*s")
        if not name.isascii() and (
            fractions := [c for c in name if c.isnumeric() and not (c.isdigit() or c.isalpha())]
        ):
            raise InputError(f'"{fractions[0]}" is not expected; write a fraction with a slash, as (1/2)')
        if name in ("deg", "rigid"):
            raise InputError(f'"{name}" cannot stand here; write "30 deg" for an angle, or "rigid" for a stiffness')
        return sp.pi if name in ("pi", "π") else S if name == "s" else self.symbol(name)

    def function(self, name: str) -> sp.Expr:
        exponent = 1
        match self.ahead(4):
            case ["^", "2" | "3" | "4" as digit, *_]:
                exponent, self.at = int(digit), self.at + 2
            case ["^", "(", "2" | "3" | "4" as digit, ")"]:
                exponent, self.at = int(digit), self.at + 4
        if self.next.text != "(":
            raise InputError(f"{name} is a function; write {name}(...)")
        return self.applied(name, self.bracket()) ** exponent

    def applied(self, name: str, argument: sp.Expr) -> sp.Expr:
        if argument.is_number and name in ("exp", "sinh", "cosh") and (abs(argument) > 2 * MAX_DIGITS) is sp.true:
            raise InputError(f"{name} of so large a number is out of range; use a symbol")
        if argument.is_number and name in ("sin", "cos", "tan", "tg", "cot"):
            check_radians(argument)
            if (abs(argument) > 10**6) is sp.true:
                raise InputError(f"{name} of so large an angle is out of range; take its whole turns away")
        if name in ("log", "ln") and argument.is_negative:
            raise InputError("the logarithm of a negative value is not a real number; change its sign")
        return defined(FUNCTIONS[name](argument))

    def raw_arguments(self) -> tuple[list[str], int]:
        """The texts between the brackets that open here, and the index of the token after them."""
        arguments, depth, start = list[str](), 0, self.next.start + 1
        for index in range(self.at, len(self.tokens)):
            token = self.tokens[index]
            depth += (token.text in _CLOSING) - (token.text in _CLOSING.values())
            # In M(AB, 0,5) the spaces tell the two commas apart.
            is_decimal = self.is_decimal_comma(index) and self.text[start : start + 1].isspace() and bool(arguments)
            if depth == 0 or (depth == 1 and token.text == "," and not is_decimal):
                arguments.append(self.text[start : token.start].strip())
                start = token.start + 1
            if depth == 0:
                return ([] if arguments == [""] else arguments), index + 1
        raise InputError('a bracket is not closed; add ")"')


def refuse_unknown_function(name: str) -> None:
    from difflib import get_close_matches

    if (name.lower() if len(name) > 2 else name) in _FOREIGN_FUNCTIONS:
        raise InputError(
            f"{name} is not a known function; use sqrt, abs, exp, log, sin, cos, tan and their inverse and "
            f"hyperbolic forms, or write {name}*(...) for a product"
        )
    if len(name) > 2 and (near := get_close_matches(name.lower(), FUNCTIONS, 1, 0.8)):
        raise InputError(f"{name} is not a function; write {near[0]}(...), or {name}*(...) for a product")
