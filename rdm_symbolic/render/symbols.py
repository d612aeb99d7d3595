"""Names, numbers and a user's text in LaTeX. Nothing that a user writes becomes a command."""

import re
import unicodedata
from dataclasses import dataclass

_SMALL_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi varphi chi psi omega"
)
_LARGE_GREEK = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
GREEK = {*_SMALL_GREEK.split(), *_LARGE_GREEK.split(), "ell"}
_GREEK_FIRST = re.compile(
    "|".join(sorted((name for name in GREEK if len(name) > 3), key=lambda name: (-len(name), name)))
)
_TEXT = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", '"': r"\textquotedbl{}", "`": r"\textasciigrave{}"},
    **{"\u00a0": "~", "\u202f": r"\,", "’": "'", "−": "$-$", "≤": r"$\le$", "≥": r"$\ge$", "→": r"$\to$"},
}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789-")
_UNIT_SIGNS = {"·": "{\\cdot}", "/": "/", "°": "\\text{°}", "µ": "\\text{µ}"}
_TYPESET = "–—‘“”…€"


@dataclass(frozen=True)
class Box:
    """A piece of mathematics, with an estimate of its width in points at 11 pt."""

    tex: str
    width: float
    tall: bool = False

    def __add__(self, other: "Box") -> "Box":
        gap = " " if self.tex and other.tex and not other.tex.startswith(("^", "_")) else ""
        return Box(self.tex + gap + other.tex, self.width + other.width, self.tall or other.tall)


EMPTY = Box("", 0)


def joined(boxes: list[Box], link: Box = EMPTY) -> Box:
    tex = (f" {link.tex} " if link.tex else " ").join(box.tex for box in boxes if box.tex)
    return Box(tex, sum(box.width for box in boxes) + link.width * (len(boxes) - 1), any(box.tall for box in boxes))


def _greek(character: str) -> str | None:
    if character == "ℓ":
        return "ell"
    words = unicodedata.name(character, "").replace("LAMDA", "LAMBDA").split()
    if len(words) != 4 or words[0] != "GREEK":
        return None
    name = words[3].lower() if words[1] == "SMALL" else words[3].capitalize()
    name = {"phi": "varphi", "epsilon": "varepsilon"}.get(name, name)
    return name if name in GREEK else None


def text(words: str) -> str:
    def escaped(character: str) -> str:
        if character in _TEXT:
            return _TEXT[character]
        if character.isspace() or not character.isprintable():
            return " "
        if ord(character) < 0x100 or character in _TYPESET or (ord(character) < 0x180 and character not in "ĦħĸĿŀŉŦŧſ"):
            return character
        return f"$\\{name}$" if (name := _greek(character)) else f"[U+{ord(character):04X}]"

    return "".join(map(escaped, unicodedata.normalize("NFC", words)))


def text_width(words: str) -> float:
    return sum(9.2 if c in "MWm" else 8.2 if c.isupper() else 3.8 if c in "ilj.,' " else 5.9 for c in words)


def _letters(word: str, upright: bool) -> Box:
    if word in GREEK:
        return Box(f"\\{word}", 7.2)
    if (start := _GREEK_FIRST.match(word)) and re.fullmatch("[A-Za-z]", word[start.end() :]):
        return _letters(start[0], upright) + _letters(word[start.end() :], upright)
    width = sum(
        11.8 if c in "MW" else 9.9 if c in "mNHX" else 8.8 if c.isupper() else 4 if c in "ilj,'" else 6.2 for c in word
    )
    if re.fullmatch("[A-Za-z0-9,']*", word):
        is_word = re.search("[a-z]{3}", word) or (not upright and re.search("[a-z]{2}", word))
        return Box(word if not is_word else f"\\math{'rm' if upright else 'it'}{{{word}}}", width)
    if all(_greek(c) or re.fullmatch("[A-Za-z0-9]", c) for c in word):
        return Box(" ".join(f"\\{name}" if (name := _greek(c)) else c for c in word), width + 1)
    return Box(f"\\text{{{text(word)}}}" if upright else f"\\textit{{{text(word)}}}", width + 2)


def symbol(name: str) -> Box:
    """F1 is F₁, GAs is GA with a subscript s, delta_C is δ with a subscript C."""
    star = name.endswith("*")
    stem, _, subscript = name.removesuffix("*").partition("_")
    if not stem:
        return _letters(name, upright=False)
    if not subscript and (match := re.fullmatch(r"(\D+)(\d+)('*)", stem)):
        stem, subscript = match[1] + match[3], match[2]
    if stem not in GREEK and not _GREEK_FIRST.match(stem) and (match := re.fullmatch("([A-Z]+)([a-z]{1,3})", stem)):
        stem, subscript = match[1], ",".join(filter(None, (match[2], subscript)))
    box = _letters(stem, upright=False)
    if subscript:
        below = _letters(subscript.replace("_", ","), upright=True)
        box += Box(f"_{{{below.tex}}}", 0.76 * below.width + 0.5)
    return box + Box("^{*}", 5) if star else box


def part_name(name: str) -> Box:
    """Of a node or a member: A, N₁, tie."""
    return symbol(name) if re.fullmatch(r"[A-Z]_?\d+", name) else _letters(name, upright=False)


def unit(plain: str) -> Box:
    """Upright, with the thin space that parts it from its number: kN·m², °C⁻¹. A degree of angle takes no space."""

    def part(match: re.Match[str]) -> str:
        word = match[0]
        if word[0] in _RAISED:
            return f"^{{{word.translate(_LOWERED)}}}"
        if word[0] == "^":
            return f"^{{{word[2:-1]}}}"
        return _UNIT_SIGNS.get(word) or (
            f"\\mathrm{{{word}}}" if word.isascii() and word.isalpha() else f"\\text{{{text(word)}}}"
        )

    tex = re.sub(rf"[{_RAISED}]+|\^\([-0-9/]+\)|[A-Za-z]+|.", part, plain)
    return Box("\\," * (not re.match("°(?![CF])", plain)) + tex, 2 + text_width(plain))


def integer(number: int, lang: str = "en") -> Box:
    digits = str(number)
    if len(digits) - len(kept := digits.rstrip("0")) >= 6:
        mantissa = kept[0] + ("{,}" if lang == "fr" else ".") * (len(kept) > 1) + kept[1:]
        return Box(f"{mantissa} \\times " * (kept != "1") + f"10^{{{len(digits) - 1}}}", 5.5 * len(kept) + 38)
    return Box(digits, 5.5 * len(digits))


def decimal(number: float, lang: str, digits: int = 4) -> Box:
    mantissa, _, exponent = f"{number:.{digits}g}".partition("e")
    if exponent and 0 < int(exponent) < 6:
        mantissa, exponent = f"{float(mantissa + 'e' + exponent):.0f}", ""
    box = Box(mantissa.replace(".", "{,}" if lang == "fr" else "."), 5.5 * len(mantissa) + 3)
    return box + Box(f"\\times 10^{{{int(exponent)}}}", 40) if exponent else box
