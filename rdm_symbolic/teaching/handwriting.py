"""The grammar of problem files, widened to what people write by hand: PL², sin θ, √2, |x|, 0,5.

Names are cut apart and joined among the tokens, so that powers and slashes keep the rules of `algebra.parse`.
"""

import re
from dataclasses import replace

import sympy as sp

from ..algebra.admissible import exact_number
from ..algebra.parse import Calls, Parser, S, Token, refuse_unknown_function
from ..derivation.written import Macaulay
from ..errors import InputError
from .names import FUNCTION_NAMES, HYPERBOLIC, Vocabulary, is_greek
from .printed_forms import algebraic_number, expect, integral
from .typography import scan, shown

Decimals = dict[sp.Dummy, tuple[sp.Rational, sp.Rational]]

_EXTREMES = {"max": sp.Max, "min": sp.Min}
_ROOTS = {"√": 2, "∛": 3, "∜": 4}
_POWER, _OPENING = ("^", "**"), ("(", "[")
_SHORT_INVERSE = re.compile("a(sin|cos|tan|cot)h?")
_BEFORE_A_NUMBER = re.compile(r"(.*?(?:sin|cos|tan|tg|ln))([0-9].*)")  # sin2θ
_HIGHEST_POWER = 24


def rounding(number: str) -> tuple[sp.Rational, sp.Rational] | None:
    """The value of a number that may have been rounded, and half a unit of its last digit."""
    mantissa, _, exponent = number.lower().partition("e")
    value, places = exact_number(number), len(mantissa.partition(".")[2])
    is_rounded = value != 0 and (
        places > 0 or (exponent.startswith("-") and mantissa != "1")
    )  # 1e-3 is a change of unit
    return (value, sp.Integer(10) ** (int(exponent or 0) - places) / 2) if is_rounded else None


class Handwriting(Parser):
    """Given `decimals`, it reads each rounded number as a Dummy, and records it there."""

    def __init__(self, text: str, words: Vocabulary, call: Calls | None, decimals: Decimals | None = None) -> None:
        super().__init__(text, words.value, call)
        self.words, self.decimals, self.in_bars = words, decimals, False

    def scan(self) -> list[Token]:
        return scan(self.text)

    def after(self, count: int = 1) -> Token:
        return self.tokens[min(self.at + count, len(self.tokens) - 1)]

    def since(self, start: int) -> str:
        return self.text[start : self.next.start].strip()

    def unexpected(self) -> InputError:
        if self.next.text == ",":
            return InputError('"," is not expected; write a decimal number without spaces, as 0,5 or 0.5')
        return super().unexpected()

    def starts_factor(self) -> bool:
        is_mark = self.next.text in (*_ROOTS, "<") or (self.next.text == "|" and not self.in_bars)
        return is_mark or self.next.kind == "piece" or super().starts_factor()

    def exponent(self) -> sp.Expr:
        """The 0.5 of l^0.5 is exact; that of e^(-0.5 x) may be rounded."""
        decimals, start = self.decimals, self.next.start
        if self.tokens[self.at - 2].text != "e" or self.words.knows("e"):
            self.decimals = None
        value = super().exponent()
        if self.next.kind == "piece":
            above, rest = self.since(start), self.next.text
            raise InputError(f"there are two readings; write ^({above} {rest}) or ^({above})*{rest}")
        self.decimals = decimals
        return value

    def bracket(self) -> sp.Expr:
        in_bars, self.in_bars = self.in_bars, False
        value = super().bracket()
        self.in_bars = in_bars
        return value

    def raw_arguments(self) -> tuple[list[str], int]:
        arguments, after = super().raw_arguments()
        return [re.sub("(?<=[0-9]),(?=[0-9])", ".", shown(text)) for text in arguments], after

    def atom(self) -> sp.Expr:
        if self.next.kind == "number":
            return self.number()
        if self.next.kind in ("name", "piece"):
            return self.word()
        if self.next.text in _ROOTS:
            return self.root()
        if self.next.text == "<":
            return self.macaulay()
        if self.next.text != "|":
            return self.bracket()
        in_bars, self.in_bars = self.in_bars, bool(self.take())
        value = self.sum()
        expect(self, "|")
        self.in_bars = in_bars
        return sp.Abs(value)

    def macaulay(self) -> sp.Expr:
        """<s - a>^2. The power is read here, since <s - a>^0 is a step and not 1."""
        self.take()
        inside = self.sum()
        expect(self, ">")
        power = self.exponent() if self.next.text in _POWER and self.take() else sp.S.One
        if not (power.is_Integer and 0 <= power <= _HIGHEST_POWER):
            raise InputError("the power of a Macaulay bracket is a whole number from 0 up; correct it")
        return Macaulay(inside, power)

    def number(self) -> sp.Expr:
        token = self.take()
        text = token.text.replace(",", ".")
        if re.fullmatch("[1-9][0-9]{0,2},000", token.text):
            raise InputError(f"{token.text} has two readings; write {text[:-4]} or {text.replace('.', '')}")
        if found := re.fullmatch(r"([0-9.]+)([eE])([-+]?)[0-9]+", text):
            mantissa, letter, sign = found.groups()
            name = text[len(mantissa) :]
            if not sign and (self.words.knows(name) or self.words.is_half(name)):  # 3E1 I1
                self.tokens.insert(self.at, Token("name", name, token.start + len(mantissa), False))
                text = mantissa
            elif letter in self.words.own and mantissa.isdigit() and self.words.knows(letter):
                power = f"{mantissa}*10^{name[1:]}"
                raise InputError(f"{text} has two readings; write {power}, or {mantissa}*{letter} {name[1:]}")
        if self.decimals is None or not (rounded := rounding(text)):
            return exact_number(text)
        dummy = sp.Dummy("decimal", positive=True)
        self.decimals[dummy] = rounded
        return dummy

    def root(self) -> sp.Expr:
        index = _ROOTS[self.take().text]
        if self.next.text in _ROOTS:
            raise InputError("two roots follow each other; put the inner one in brackets")
        start, is_closed = self.next.start, self.next.text in _OPENING
        is_number, value = self.next.kind == "number", self.atom()
        runs_on = self.next.kind in ("name", "piece") and not self.next.spaced and not is_number
        if not is_closed and (runs_on or self.next.text in _POWER):
            raise InputError(
                f"there are two readings; put all that is under the root in brackets, as √({self.since(start)})"
            )
        if value.is_negative:
            raise InputError("the root of a negative value is not a real number; change its sign")
        return value ** sp.Rational(1, index)

    def word(self) -> sp.Expr:
        name = self.next.text
        if self.next.kind == "name":
            if name in ("Integral", "CRootOf") and self.after().text == "(":
                self.at += 2
                return integral(self) if name == "Integral" else algebraic_number(self)
            if name.lower() in _EXTREMES and self.after().text == "(" and (extreme := self.extreme()) is not None:
                return extreme
            if (quantity := self.quantity()) is not None:
                return quantity
            self.join()
            self.cut()
        name = self.take().text
        if function := self.function_called(name):
            return self.function(function)
        if name == "e" and self.next.text in _POWER and not self.words.knows(name):
            return sp.E
        if self.next.text == "(" and not self.next.spaced:
            if not self.words.knows(name):
                refuse_unknown_function(name)
            if self.ahead(3) == ["(", "s", ")"]:
                raise InputError(f"{name}(s) is not a known function; write its formula in s, or {name}*s")
        if name == "deg" or not name.isidentifier():
            raise InputError(f'"{name}" cannot stand here; use numbers, names, + - * / ^ and brackets')
        return self.words.value(name)

    def extreme(self) -> sp.Expr | None:
        """max(a, b). With one argument it is a quantity."""
        name = self.take().text
        if len(self.raw_arguments()[0]) < 2:
            self.at -= 1
            return None
        values = []
        while self.next.text != ")":
            if self.take().text not in ("(", ","):
                self.at -= 1
                raise self.unexpected()
            values.append(self.sum())
        self.take()
        return _EXTREMES[name.lower()](*values, evaluate=False)

    def quantity(self) -> sp.Expr | None:
        if not self.call or self.after().text != "(" or self.next.text in FUNCTION_NAMES:
            return None
        name = self.take().text
        arguments, after = self.raw_arguments()
        value = self.call(name, arguments)
        self.at = self.at - 1 if value is None else after
        return value

    def function_called(self, name: str) -> str | None:
        if name in self.words.names:
            return None
        return FUNCTION_NAMES.get(name.lower() if self.is_capitalised_function(name, self.next) else name)

    def is_capitalised_function(self, name: str, following: Token) -> bool:
        """Sin(a) or SQRT(2), but not Ln(a + b), nor Asin(θ) where A is a symbol."""
        is_call = len(name) > 2 and following.text == "(" and name.lower() in FUNCTION_NAMES
        return (
            is_call
            and name[0].isupper()
            and not (self.words.knows(name[0]) and name[1:].islower() and name[1:] in FUNCTION_NAMES)
        )

    def join(self) -> None:
        """E I, E·I and Δ T, where the problem has only the symbols EI and ΔT."""
        first, words = self.next, self.words
        gap = 2 if self.after().kind == "dot" else 1
        second, is_raised = self.after(gap), self.after(gap + 1).text in _POWER
        name = first.text + second.text
        if second.kind != "name" or (words.knows(first.text) and words.knows(second.text)):
            return
        is_stiffness = words.is_stiffness(name)
        is_slip = is_stiffness and words.is_slip(name) and not (words.knows(first.text) or words.knows(second.text))
        if (words.knows(name) or is_slip) and not (is_stiffness and is_raised):
            self.tokens[self.at : self.at + gap + 1] = [replace(first, text=name)]

    def cut(self) -> None:
        """Each name in PL or Psinθ becomes a token, of kind "piece" after the first."""
        token, following = self.next, self.after()
        has_argument = following.kind in ("name", "number") or following.text in (*_OPENING, *_POWER, *_ROOTS)

        def is_function(piece: str, rest: str) -> bool:
            if piece not in FUNCTION_NAMES or (rest[:1] == "h" and piece + "h" in FUNCTION_NAMES):
                return False
            if self.is_two_symbols(piece, following) or (rest and self.may_be_symbols(piece)):
                return False
            is_bare = bool(rest) or following.text not in _OPENING
            if is_bare and _SHORT_INVERSE.fullmatch(piece) and self.words.knows("a"):
                return False
            return bool(rest) or has_argument

        if is_function(token.text, "") and not self.is_two_symbols(token.text, following):
            if _SHORT_INVERSE.fullmatch(token.text) and self.is_a_times_an_angle():
                direct = token.text[1:]
                raise InputError(f"{token.text} has two readings; write arc{direct}(...) or a {direct}(...)")
            return
        if self.is_capitalised_function(token.text, following):
            return
        if (found := _BEFORE_A_NUMBER.fullmatch(token.text)) and not self.words.knows(token.text):
            rest = [replace(part, start=part.start + token.start + len(found[1])) for part in scan(found[2])[:-1]]
            self.tokens[self.at : self.at + 1] = [replace(token, text=found[1]), *rest]
            return self.cut()
        pieces: list[Token] = []
        start = token.start
        for piece in self.words.split(token.text, is_function):
            pieces.append(Token("piece", piece, start, False) if pieces else replace(token, text=piece))
            start += len(piece)
        if len(pieces) > 1 and following.text == "(" and not following.spaced and piece not in FUNCTION_NAMES:
            refuse_unknown_function(token.text)  # sec(x) is not s·e·c·x
        self.tokens[self.at : self.at + 1] = pieces

    def may_be_symbols(self, name: str) -> bool:
        return name in HYPERBOLIC and all(map(self.words.knows, name))

    def is_two_symbols(self, name: str, following: Token) -> bool:
        """Where the problem has c and h, ch is their product, and ch(x) has two readings."""
        if self.may_be_symbols(name) and following.text == "(" and not following.spaced:
            raise InputError(f"{name} has two readings; write {HYPERBOLIC[name]}(...) or {name[0]}*h*(...)")
        return self.may_be_symbols(name)

    def is_a_times_an_angle(self) -> bool:
        """Whether acos(θ) may be a·cos θ."""
        argument = self.ahead(8)[2:]
        argument = argument[: argument.index(")")] if ")" in argument else argument
        return self.words.knows("a") and (argument == ["s"] or any(is_greek(w) or w in ("°", "deg") for w in argument))

    def function(self, name: str) -> sp.Expr:
        exponent = sp.S.One
        if self.next.text in _POWER:
            self.take()
            exponent = self.sign() * (exact_number(self.take().text) if self.next.text.isdecimal() else self.bracket())
            if not (exponent.is_Integer and 0 < exponent <= _HIGHEST_POWER):
                raise InputError(f"this power of {name} has two readings; write {name}(...)^n, or the inverse's name")
        argument = self.bracket() if self.next.text in _OPENING else self.bare_argument(name)
        return self.applied(name, argument) ** exponent

    def bare_argument(self, name: str) -> sp.Expr:
        """Of sin θ, cos 2α, sin 30° or ln 2. Anything longer must have brackets."""
        if not self.starts_factor() or self.next.text in FUNCTION_NAMES:
            raise InputError(f"{name} is a function; write {name}(...)")
        start, is_number, value = self.next.start, self.next.kind == "number", self.power()
        is_degrees = self.tokens[self.at - 1].text in ("°", "deg")
        is_multiple = is_number and not is_degrees and self.starts_name() and name not in ("ln", "log")
        if is_multiple and (is_greek(self.next.text) or self.words.names.get(self.next.text) == S):
            value *= self.power()
        inside, last = self.since(start), self.tokens[self.at - 1].text
        if is_degrees:
            return value
        if self.starts_name():
            rest = self.next.text
            raise InputError(f"there are two readings; write {name}({inside})*{rest} or {name}({inside}*{rest})")
        if self.next.text == "/":
            below = self.after()
            by_number = below.kind == "number" and self.after(2).kind != "name"
            is_ratio = below.text.startswith(tuple(FUNCTION_NAMES))
            if not is_ratio and (by_number or not is_greek(last) or value.has(sp.pi)):
                rest = below.text if below.kind != "sign" else "..."
                raise InputError(f"there are two readings; write {name}({inside})/{rest} or {name}({inside}/{rest})")
        return value

    def starts_name(self) -> bool:
        """Whether a symbol comes next, rather than a function."""
        if self.next.kind == "name":
            self.cut()
        return self.next.kind in ("name", "piece") and self.next.text not in FUNCTION_NAMES
