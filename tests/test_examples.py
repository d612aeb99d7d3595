"""The examples against the results published with them, and the templates of `rdm new`."""

import re

import pytest
from support import ALL_TEMPLATES, EXAMPLES, ROOT, TEMPLATES, same, solve

import rdm_symbolic as rdm

BETA = "((k/4EI)^(1/4))"
ALPHA = "(EJ/(GS l^2))"
# Derived by hand for the welded bars: the thrust that the weld takes away.
RELIEF = "((P tan(theta)/2ES)/(sin(theta)^2/ES + (1/GS + l^2/3EJ) cos(theta)^2))"

PUBLISHED = {
    "arch-three-hinges": {"Rx(A)": "p l^2/8f", "M(AC)": "0", "N(AC)": "p sqrt((l^2/8f)^2 + (l/2 - s)^2)"},
    "arch-without-its-hinge": {"Rx(A)": "p l^2/8f", "M(AB)": "0"},
    # By symmetry the corner moment M is the one redundant: the slope of BC at B equals the twist of AB.
    "balcony": {"My(BC, B)": "(q l^3/24EI)/(l/2EI + a/GJ)", "Mx(A)": "q a l/2"},
    "beam-on-a-bed": {
        "Ry(A)": f"(q/(2*{BETA})) (sinh({BETA} l) + sin({BETA} l))/(cosh({BETA} l) + cos({BETA} l))",
        "M(AB, l/2)": f"(q/{BETA}^2) sinh({BETA} l/2) sin({BETA} l/2)/(cosh({BETA} l) + cos({BETA} l))",
    },
    "helical-spring": {"k": "sqrt(R^2 + c^2)/(2 pi n R^2 (R^2/GJ + c^2/EI))"},
    "beam-central-load": {"f": "P l^3/48EI"},
    "beam-uniform-load": {"f": "5 q l^4/384EI"},
    "bent-cantilever": {
        "uy(C)": "-P l^2 (l + 3h)/3EJ - P h/ES - P l/GS",
        "ux(C)": "P l h^2/2EJ",
        "rz(C)": "-P l (2h + l)/2EJ",
        "M(BC)": "P (l - s)",
        "N(AB)": "P",
    },
    # The propped cantilever of any table of beams.
    "ipe-beam": {
        "Ry(B)": "3 q l/8",
        "Mz(A)": "q l^2/8",
        "M(AB)": "q (l - s)(4s - l)/8",
        "max(M(AB))": "9 q l^2/128",
        "uy(AB, l/2)": "-q l^4/(192 E I)",
        "rz(B)": "q l^3/(48 E I)",
    },
    # By reciprocity, from the deflection of the beam under a horizontal load.
    "portal-moving-load": {"ux(C)": "P h a (l - a)(2l - a)/(6 l EJ)"},
    "portal-pin-roller": {
        "ux(C)": "P h^2 (l + h)/3EJ",
        "ux(B)": "P h^2 (2h + 3l)/6EJ",
        "rz(A)": "-P h (2l + 3h)/6EJ",
        "W()": "P^2 h^2 (l + h)/6EJ",
    },
    "portal": {"delta": "P h^2 (l + 2h)/12EJ", "Rx(A)": "-P/2", "Ry(B)": "P h/l"},
    # The fixed portal of tables of frames, with k = I2 h/(I1 l).
    "portal-stiffness": {
        "ux(B)": "P h^3 (3 (I2 h/(I1 l)) + 2)/(12 E I1 (6 (I2 h/(I1 l)) + 1))",
        "Rx(A)": "q l^2/(4 h (I2 h/(I1 l) + 2)) - P/2",
    },
    # The load, resolved across and along the member.
    "rafter-matrices": {"uy(B)": "-P l^3 cos(alpha)^2/3EI - P l sin(alpha)^2/EA"},
    # Each span is a propped cantilever.
    "two-spans-flexibility": {"M(AB, B)": "3 EI kappa/2 - q l^2/8"},
    # The greatest moment follows from the reaction.
    "propped-cantilever": {"Ry(A)": "3 q l/8", "max(M(AB))": "9 q l^2/128"},
    "ring": {
        "delta": "(pi/4 - 2/pi) P a^3/EJ + pi P a/4ES + pi P a/4GS",
        "moment": "(a P/2)(cos(s) - 2/pi)",
        "N(AB, A)": "-P/2",
    },
    "tee-bending": {
        "uy(D)": "-11 P l^3/24EJ",
        "rz(D)": "-5 P l^2/8EJ",
        "Rx(A)": "3P/4",
        "Ry(A)": "P/2",
        "Mz(A)": "-P l/4",
    },
    "tee": {
        "delta": f"(P l^3/24EJ)(11 + 60*{ALPHA})/(1 + 3*{ALPHA}) + P l/2ES + P l/GS",
        "Rx(A)": f"(3P/4)/(1 + 3*{ALPHA})",
        "Ry(A)": "P/2",
        "Mz(A)": f"-(P l/4)(1 - 6*{ALPHA})/(1 + 3*{ALPHA})",
    },
    # By hand: the simple beam of span 2l sags by 5 q l⁴/24EI, less R l³/6EI, and that is R/k.
    "continuous-beam": {"Ry(B)": "(5 q l/4)/(1 + 6EI/(k l^3))", "uy(B)": "-(5 q l/4)/(k + 6EI/l^3)"},
    "two-bars-pinned": {"delta": "P l/(2 ES cos(theta)^2)", "Rx(A)": "P tan(theta)/2"},
    "two-bars-welded": {
        "delta": f"l (P/(2 cos(theta)) - {RELIEF} sin(theta))/(ES cos(theta))",
        "Rx(A)": f"P tan(theta)/2 - {RELIEF}",
    },
}


def test_every_example_has_known_results():
    assert {path.stem for path in EXAMPLES} == set(PUBLISHED)


@pytest.mark.parametrize("name", PUBLISHED)
def test_examples(name):
    solution = rdm.load(ROOT / "examples" / f"{name}.toml").solve()
    assert set(solution.results) <= set(PUBLISHED[name])
    for quantity, answer in PUBLISHED[name].items():
        assert same(solution[quantity], answer), f"{quantity} = {solution[quantity]}"


def test_the_energy_of_the_portal_is_the_published_one():
    solution = solve('redundants.X = "Rx(A)"\n' + (ROOT / "examples/portal.toml").read_text(encoding="utf-8"))
    assert same(solution.energy(), "h^2 ((2h + 3l) X^2 + (2h + 3l) X P + (l + h) P^2)/6EJ")


def switched_on(template):
    """The template with each of its commented-out lines, or tables, switched on in turn."""
    text = template.read_text(encoding="utf-8")
    for option in re.finditer(r"^# \[.*\n(?:# \w+ = .*\n)+|^# \w+ = .*\n", text, re.MULTILINE):
        lines = re.sub(r"(?m)^# ", "", option[0])
        changed = text[: option.start()] + lines + text[option.end() :]
        if lines.startswith("arc"):  # offered in place of the rise
            changed = re.sub(r"(?m)^rise = .*\n", "", changed)
        if lines.startswith("hinges"):  # the hinge takes the place of the redundant
            changed = re.sub(r"(?m)^X = .*\n", "", changed)
        if template.stem == "beam" and lines.startswith("[[loads]]"):  # the middle's deflection depends on the side
            changed = 'assume = ["a < l/2"]\n' + changed
        yield pytest.param(changed, id=f"{template.stem}: {lines.split()[0]}")


@pytest.mark.parametrize(
    "text",
    [
        *(
            pytest.param(path.read_text(encoding="utf-8"), id=path.stem)
            for path in ALL_TEMPLATES
            if path.stem != "point"
        ),
        *(changed for path in TEMPLATES for changed in switched_on(path)),
    ],
)
def test_templates_solve_and_verify(text):
    assert min(solve(text).verify().values()) >= 15
