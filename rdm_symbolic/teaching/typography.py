"""The characters of word processors and of French keyboards, turned into the few that the reader knows."""

import re
import unicodedata

from ..algebra.parse import Token, keyboard_signs
from ..errors import InputError

JOINT = "\u2062"
"""Unicode's invisible product. It ends a name but, unlike a space, never takes a factor out of a denominator."""

_DOT = "⦁"
"""A raised dot. It is a product, but E·I may also be the one symbol EI."""

_SIGNS = str.maketrans(
    {
        **dict.fromkeys("‐‑‒—﹣", "-"),
        **dict.fromkeys("·⋅•∙", _DOT),
        **dict.fromkeys("∗✕⨯", "*"),
        **dict.fromkeys("⁄∕", "/"),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("∣│", "|"),
        **dict.fromkeys("\u2061\u2063", JOINT),
        **dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u00ad⁺", ""),
        **dict.fromkeys("⟨〈\u2329‹", "<"),
        **dict.fromkeys("⟩〉\u232a›", ">"),
        **{"〖": "[", "〗": "]", "∆": "Δ", "ˆ": "^"},
    }
)
_SUBSCRIPTS = re.compile("[₀-₉ₐ-ₜᵢ-ᵪⱼ]+")
_FRACTION = re.compile(r"([0-9]*) ?([¼-¾⅐-⅞])")
_THOUSANDS = re.compile(r"(?<![\w^.,])[0-9]{1,3}(?:[\u00a0\u202f\u2009][0-9]{3})+(?![0-9])")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>π|[^\W\d](?:_π|[^\Wπ])*)"
    r"|(?P<sign>\*\*|.)"
)


def keyboard(text: str) -> str:
    """The same formula, without superscripts, subscripts, vulgar fractions or styled letters."""
    text = _THOUSANDS.sub(lambda number: "".join(number[0].split()), unicodedata.normalize("NFC", text))
    text = "".join(map(_unstyled, text)).translate(_SIGNS)
    text = _SUBSCRIPTS.sub(lambda below: f"_{unicodedata.normalize('NFKC', below[0])}{JOINT}", text)
    text = re.sub(r"_\((\w+)\)", rf"_\1{JOINT}", keyboard_signs(_FRACTION.sub(_fraction, text)))
    text = re.sub(r"(?<=[0-9])\s*x\s*(?=10\^)", "*", text)
    if found := re.search(r"(?<![\w.,])([0-9]+)\.10(?=\^)", text):
        raise InputError(f"there are two readings; write {found[1]}*10^... or ({found[0]})^...")
    return " ".join(text.split()).rstrip(".,; ")


def shown(text: str) -> str:
    """A part of the result of `keyboard`, fit for a message."""
    text = re.sub(r"(?<=\w)\.(?=[)*])", "", text)
    return re.sub(r"\^[(\[]([0-9]+)[)\]](?![0-9])", r"^\1", text.replace(JOINT, "").replace(_DOT, "*"))


def _unstyled(character: str) -> str:
    """Word's italic letters, full-width forms, and the micro and ohm signs."""
    is_styled = unicodedata.decomposition(character).startswith(("<font>", "<wide>")) or character == "µ"
    return unicodedata.normalize("NFKC", character) if is_styled and character != "ℓ" else character


def _fraction(found: re.Match[str]) -> str:
    fraction = unicodedata.normalize("NFKC", found[2]).replace("⁄", "/")
    if found[1] and found.string[: found.start()][-1:] not in ("^", "_"):
        raise InputError(f"there are two readings; write ({found[1]} + {fraction}) or {found[1]}*({fraction})")
    return f"{found[0][:-1]}[{fraction}]"


def scan(text: str) -> list[Token]:
    """A raised dot is the sign * of kind "dot". A full stop between two factors, as in q.l, counts as a space."""
    tokens: list[Token] = []
    at, spaced = 0, False
    while at < len(text):
        after_factor = bool(tokens) and (tokens[-1].kind != "sign" or tokens[-1].text in ")]|°")
        is_stop = text[at] == "." and after_factor and tokens[-1].kind != "dot"
        if is_stop and text[at + 1 : at + 2].isdigit():
            if not spaced and text.startswith("10^", at + 1):  # 1,82.10^-3
                tokens.append(Token("sign", "*", at, False))
                at += 1
                continue
            is_stop = not spaced
        if is_stop or text[at] in (" ", JOINT):
            at, spaced = at + 1, spaced or text[at] != JOINT
            continue
        match = _TOKEN.match(text, at)
        assert match and match.lastgroup
        kind, word = ("dot", "*") if match[0] == _DOT else (match.lastgroup, match[0])
        tokens.append(Token(kind, word, at, spaced))
        at, spaced = match.end(), False
    return [*tokens, Token("end", "", at, spaced)]
