r"""A formula in LaTeX, rewritten as one would type it. Braces become square brackets, which never call a function.

>>> from_latex(r"$\frac{Ph^{2}}{12EJ}$")
'[[Ph^[2]]/[12EJ]]'
"""

import re
import unicodedata

from ..algebra.admissible import MAX_DEPTH
from ..errors import InputError
from .names import FUNCTION_NAMES, GREEK_LETTERS
from .typography import JOINT

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_WRAPPING = re.compile(r"\$|\\[][()]|\\(?:begin|end)\{(?:equation|displaymath|math|align|gather)\*?\}")
_THOUSANDS = re.compile(r"(?<![\w^.,])[0-9]{1,3}(?:\\,[0-9]{3})+(?![0-9])")
_BRACKETS = {"(": "(", ")": ")", "[": "[", "]": "]", r"\{": "[", r"\}": "]", ".": ""}
_BRACKETS |= {r"\langle": "<", r"\rangle": ">", "<": "<", ">": ">"}
_BARS = ("|", r"\vert", r"\lvert", r"\rvert")
_WORDS = {
    **{f"\\{name}": letter for name, letter in GREEK_LETTERS.items()},
    **{f"\\{name}": f"{JOINT}{name}{JOINT}" for name in FUNCTION_NAMES},
    **dict.fromkeys((r"\,", r"\;", r"\:", "\\ ", "~", r"\quad", r"\qquad", r"\thinspace", "\\\n"), " "),
    **dict.fromkeys((r"\!", r"\displaystyle", r"\textstyle", r"\limits", r"\rm", r"\it", r"\allowbreak"), ""),
    **{f"\\{size}{side}": "" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")},
    **{r"\cdot": "·", r"\times": "*", r"\ast": "*", r"\div": "/", r"\degree": "°", r"\circ": "°", r"\_": "_"},
    **{r"\langle": "<", r"\rangle": ">"},
    **{r"\lvert": f"{JOINT}abs[", r"\rvert": "]", r"\vert": "|", r"\{": "[", r"\}": "]"},
}
_FRACTIONS = (r"\frac", r"\dfrac", r"\tfrac", r"\cfrac", r"\nicefrac", r"\sfrac")
_FONTS = (r"\mathrm", r"\mathit", r"\mathbf", r"\mathsf", r"\boldsymbol", r"\bm", r"\operatorname", r"\mathopen")
_FONTS_OF_TEXT = (r"\text", r"\textit", r"\textrm", r"\textbf", r"\mbox", r"\mathclose", r"\num")


def is_latex(text: str) -> bool:
    return any(character in text for character in "\\{$")


def from_latex(text: str) -> str:
    text = _THOUSANDS.sub(lambda number: number[0].replace(r"\,", ""), _WRAPPING.sub(" ", text))
    text = re.sub(r"(?<=[0-9])\{([,.])\}(?=[0-9])", r"\1", text)
    text = re.sub(r"\\(?:,\s*\\)?(?:mathrm|text)\s*\{d\}", r"\\differential ", text) if r"\int" in text else text
    if found := re.search(r"(?<![\w^.,])([0-9]+)\s*\\[dt]?frac\s*\{([0-9]+)\}\s*\{([0-9]+)\}", text):
        whole, fraction = found[1], f"{found[2]}/{found[3]}"
        raise InputError(f"there are two readings; write ({whole} + {fraction}) or {whole}*({fraction})")
    return _Latex(text).until("").strip()


class _Latex:
    def __init__(self, text: str) -> None:
        self.tokens, self.depth = ["", *reversed(_TOKEN.findall(text))], 0

    def peek(self) -> str:
        """What follows the spaces, which TeX skips after a command and before an argument."""
        while self.tokens[-1].isspace():
            self.tokens.pop()
        return self.tokens[-1]

    def take(self) -> str:
        if not self.peek():
            raise InputError("the formula ends too soon; complete it, and close its braces")
        return self.tokens.pop()

    def until(self, closing: str) -> str:
        parts = []
        while self.tokens[-1] != closing:
            if not self.tokens[-1]:
                raise InputError(f"{closing.replace('differential', 'mathrm{d}')} is missing; add it")
            parts.append(self.item(self.tokens.pop()))
        if closing:
            self.tokens.pop()
        return "".join(parts)

    def argument(self) -> str:
        token = self.take()
        return self.until("}").strip() if token == "{" else self.item(token)

    def item(self, token: str) -> str:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(f"braces nest more than {MAX_DEPTH} deep; flatten the formula")
        text = self.command(token) if token.startswith("\\") or token == "~" else self.character(token)
        self.depth -= 1
        return text

    def character(self, token: str) -> str:
        if token == "{":
            inner = self.until("}").strip()
            is_base = self.tokens[-1] == "_" and inner.strip(JOINT).isalpha()
            return inner if is_base or not inner else f"[{inner}]"
        if token == "}":
            raise InputError('"}" closes nothing; remove it')
        if token == "_":
            return self.subscript()
        return self.superscript() if token == "^" else token

    def subscript(self) -> str:
        return "_" + re.sub(rf"[\s{JOINT}]", "", self.argument()).replace(",", "_") + JOINT

    def superscript(self) -> str:
        # TeX would raise the 1 alone of 10^12, but nobody means that.
        if self.peek() == "-" or (self.peek().isdigit() and self.tokens[-2] in (*"0123456789", ".")):
            return "^"
        if self.peek() in "([":
            return "^"
        above = self.argument()
        if above == "°":
            return above
        below = self.item(self.take()) if self.tokens[-1] == "_" else ""
        return f"{below}^[{above}]"

    def command(self, token: str) -> str:
        if token in _FRACTIONS:
            return f"[[{self.argument()}]/[{self.argument()}]]"
        if token == r"\sqrt":
            index = self.take() and self.until("]") if self.peek() == "[" else ""
            return f"[[{self.argument()}]^[1/[{index}]]]" if index else f"√[{self.argument()}]"
        if token == r"\left":
            return self.fenced()
        if token == r"\boxed":
            return f"[{self.argument()}]"
        if token == r"\int":
            return self.integral()
        if token in _FONTS or token in _FONTS_OF_TEXT:
            return self.styled(token, self.argument())
        if token not in _WORDS:
            raise InputError(f"the command {token} is not known here; use \\frac, \\sqrt, functions and Greek letters")
        if token[1:] in FUNCTION_NAMES and self.peek() in _FRACTIONS:
            return self.of_a_fraction(token)
        if token[-1].isalpha():
            self.peek()
        return _WORDS[token]

    def of_a_fraction(self, function: str) -> str:
        argument, after = self.item(self.take()), self.peek()
        if after.isalpha() or after[1:] in GREEK_LETTERS:
            raise InputError(f"there are two readings; put the whole argument of {function} in brackets")
        return _WORDS[function] + argument

    def styled(self, font: str, word: str) -> str:
        if word in ("root", "racine") and self.peek() == "_" and self.take():
            rank = self.argument()
            polynomial = self.item(self.take()) if self.peek() == r"\left" else self.bracketed()
            return f"{JOINT}CRootOf({polynomial}, {rank} - 1)"
        if (font, word) == (r"\mathrm", "e"):
            return "[exp(1)]"
        is_name = word.isalpha() and unicodedata.category(word[0]) != "Lm"
        return f"{JOINT * is_name}{word}{JOINT * (is_name and self.tokens[-1] != '_')}"

    def bracketed(self) -> str:
        return f"[{self.until(']' if self.take() == '[' else ')')}]"

    def fenced(self) -> str:
        opening, inner, closing = self.take(), self.until(r"\right"), self.take()
        if opening in _BARS and closing in _BARS:
            return f"{JOINT}abs[{inner}]"
        if opening not in _BRACKETS or closing not in _BRACKETS:
            raise InputError(f"\\left{opening} ... \\right{closing} is not known here; use brackets, or bars")
        return _BRACKETS[opening] + inner + _BRACKETS[closing]

    def integral(self) -> str:
        limits = {self.take(): self.argument() for _ in "_^" if self.peek() in ("_", "^")}
        if len(limits) < 2:
            raise InputError(r"an integral needs its limits; write \int_{0}^{l} ... \,\mathrm{d}s")
        integrand = self.until(r"\differential")
        variable = self.argument() + (self.item(self.take()) if self.tokens[-1] == "_" else "")
        return f"{JOINT}Integral({integrand}, ({variable}, {limits['_']}, {limits['^']}))"
