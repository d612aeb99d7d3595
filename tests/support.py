"""What several test files share: the problem files, comparison of closed forms, and TeX."""

import os
import random
import re
import shutil
import tomllib
from pathlib import Path

import pytest
import sympy as sp

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.files.output import compiled
from rdm_symbolic.numeric import evaluate

ROOT = Path(__file__).parent.parent
PLANE = sorted((ROOT / "tests/cases/plane").glob("*.toml"))
SPACE = sorted((ROOT / "tests/cases/space").glob("*.toml"))
BED = sorted((ROOT / "tests/cases/bed").glob("*.toml"))
REFUSED = sorted((ROOT / "tests/cases/refused").glob("*.toml"))
EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
ALL_TEMPLATES = sorted((ROOT / "rdm_symbolic/files/templates").glob("*.toml"))
TEMPLATES = [path for path in ALL_TEMPLATES if path.stem in ("arch", "beam", "frame", "ring", "truss")]


def stem(path):
    return path.stem


def solve(text):
    return rdm.Structure(**tomllib.loads(text)).solve()


def checks(path):
    return tomllib.loads(path.read_text(encoding="utf-8")).get("check", {})


def directives(path, name):
    return re.findall(rf"^# {name}: *(.+)$", path.read_text(encoding="utf-8"), re.MULTILINE)


def same(got, known, *conditions):
    """Whether two formulas agree at seeded points that meet conditions such as "a < l"."""
    known = parse(known) if isinstance(known, str) else sp.sympify(known)
    margins = [parse(larger) - parse(smaller) for smaller, larger in (c.split("<") for c in conditions)]
    symbols = set().union(*(formula.free_symbols for formula in (got, known, *margins)))
    rng, compared = random.Random(1), 0
    while compared < 3:
        by_name = {name: sp.Rational(rng.randint(200, 1400), 997) for name in sorted({x.name for x in symbols})}
        point = {symbol: by_name[symbol.name] for symbol in symbols}
        if all(evaluate(margin, point) > 0 for margin in margins):
            ours, theirs = evaluate(got, point), evaluate(known, point)
            if abs(ours - theirs) > 1e-14 * abs(theirs) + 1e-25:
                return False
            compared += 1
    return True


def typeset(source, engine="pdflatex"):
    """The log of a clean compilation."""
    if not shutil.which(engine):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{engine} is not installed")
    pdf, log = compiled(source, engine)
    assert pdf, log[-1500:]
    assert not re.findall(r"Overfull \\hbox.*|.*undefined references.*|.*multiply.defined.*|Missing character.*", log)
    return log


def bound(sources):
    """Several documents with one preamble, as one: TeX takes longer to start than to set a page."""
    preamble = sources[0].split("\\begin{document}")[0]
    bodies = (source.split("\\begin{document}")[1].replace("\\end{document}", "\\clearpage") for source in sources)
    return preamble + "\\begin{document}" + "".join(bodies) + "\\end{document}"
