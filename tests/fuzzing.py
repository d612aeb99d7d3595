"""Seeded bad input: formulas from a grammar and from noise, and the examples with bytes or entries changed."""

import json
import tomllib
from datetime import date
from decimal import Decimal
from pathlib import Path

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import FUNCTIONS, parse, positive
from rdm_symbolic.files import members, point
from rdm_symbolic.files.exam import read_exam
from rdm_symbolic.files.students import read_students
from rdm_symbolic.files.words import EXAM_KEYS, TOP_LEVEL
from rdm_symbolic.model.space import SPACE
from rdm_symbolic.teaching.reading import read_typed

ROOT = Path(__file__).parent.parent
SAMPLES = [path for path in sorted(ROOT.glob("examples/**/*.toml")) if path.name != "final.toml"]
ATOMS = ["l", "P", "EI", "s", "pi", "θ", "0", "1", "2", "0.5", "-1", "1e300", "1e-300", "30 deg", "64", "1,5", "x"]
NOISE = [
    *ATOMS,
    *FUNCTIONS,
    *"+-*/^()[]{},.°²⁻·−√|_' \\!=<>%$&#\"\n\t\0½∞٣ℓ₁é\u0301\u00a0“”",
    *("**", "e", "rigid", "m", "kN", "uy(", "M(AB,", "max(", "\\frac", "\\sqrt[", "\\left(", "\\right)", "\\text{"),
]
WORDS = [
    *("", " ", "A", "B", "AB", "rigid", "pin", "fixed", "none", "infinite", "6 m", "0 m", "-3 kN", "2 deg/m", "a < l"),
    *("uy(B)", "M(AB)", "max(M())", "sigma(1)", "sigma(AB)", "buckling()", "collapse()", "reactions", "z", "1/0"),
]
KEYS = [
    *(*TOP_LEVEL, *EXAM_KEYS, *members.keys_in(SPACE), *point.KEYS, *SPACE.motions, *SPACE.loads),
    *("A", "B", "l", "s", "", "on", "qy", "from", "to", "step", "unit", "shape", "parts", "points", "xx", "1", "²"),
]


def formula(rng, depth=3):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(ATOMS)
    if rng.random() < 0.3:
        return f"{rng.choice(sorted(FUNCTIONS))}({formula(rng, depth - 1)})"
    return f"({formula(rng, depth - 1)}{rng.choice('+-*/^ ')}{formula(rng, depth - 1)})"


def noisy(rng, text):
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(["", *NOISE]) + text[at + rng.choice([0, 0, 1, 3]) :]
    return text


def any_formula(rng):
    return rng.choice([formula(rng), noisy(rng, formula(rng, 2)), "".join(rng.choices(NOISE, k=rng.randint(0, 7)))])


def value(rng, depth=2):
    match rng.randrange(7 if depth else 5):
        case 0:
            return rng.choice([0, 1, -2, 10**40, True, False, Decimal("0.5"), Decimal("NaN"), date(2025, 1, 1)])
        case 1 | 2:
            return rng.choice(WORDS)
        case 3:
            return rng.choice([noisy(rng, rng.choice(WORDS)), rng.choice(ATOMS)])
        case 4:
            return any_formula(rng)
        case 5:
            return [value(rng, depth - 1) for _ in range(rng.randint(0, 3))]
    return {rng.choice(KEYS): value(rng, depth - 1) for _ in range(rng.randint(0, 2))}


def slots(tree):
    for key, inner in tree.items() if isinstance(tree, dict) else enumerate(tree):
        yield tree, key
        if isinstance(inner, dict | list):
            yield from slots(inner)


def spelt(tree):
    if isinstance(tree, dict):
        return "{" + ", ".join(f"{spelt(key)} = {spelt(x)}" for key, x in tree.items()) + "}"
    if isinstance(tree, list):
        return "[" + ", ".join(map(spelt, tree)) + "]"
    return json.dumps(tree, ensure_ascii=False) if isinstance(tree, str) else str(tree).lower()


def as_toml(tree):
    return "".join(f"{spelt(key)} = {spelt(x)}\n" for key, x in tree.items())


def any_file(rng):
    text = rng.choice(SAMPLES).read_text(encoding="utf-8")
    if rng.random() < 0.25:
        raw = bytearray(noisy(rng, text).encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace"))
        at = rng.randrange(len(raw))
        raw[at : at + 1] = rng.choice([raw[at : at + 1], rng.randbytes(1), b""])
        return bytes(raw)
    tree = tomllib.loads(text, parse_float=Decimal)
    holder, key = rng.choice(list(slots(tree)))
    other, its_key = rng.choice(list(slots(tomllib.loads(rng.choice(SAMPLES).read_text(encoding="utf-8")))))
    match rng.randrange(7):
        case 0:
            del holder[key]
        case 1 if isinstance(holder, dict):
            holder[rng.choice([*KEYS, key.upper()])] = rng.choice([value(rng), holder[key]])
        case 2 if isinstance(holder, dict):
            holder[str(its_key)] = other[its_key]
        case 3 if isinstance(holder[key], str):
            holder[key] = noisy(rng, holder[key])
        case 4:
            holder[key] = other[its_key]
        case _:
            holder[key] = value(rng)
    return as_toml(tree).encode()


def read_as_problem(path):
    return read_exam([path]) if b"exam" in path.read_bytes() else rdm.load(path)


NAMES = {name: positive(name) for name in ("l", "P", "EI", "x")}
FORMULA_READERS = (parse, lambda text: read_typed(text, NAMES))
FILE_READERS = (read_as_problem, read_students)
