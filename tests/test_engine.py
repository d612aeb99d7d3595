"""The engine against closed forms that it had no part in.

"Tables" marks a standard result of beam and arch tables; "derived" one worked out for this test, as its comment shows.
"""

import pytest
import sympy as sp
from support import same, solve

import rdm_symbolic as rdm

SPAN = 'nodes = { A = [0, 0], B = ["l", 0] }\n'
SLOPE = 'nodes = { A = [0, 0], B = ["a", "b"] }\n'
DIAMETER = 'nodes = { A = ["-R", 0], B = ["R", 0] }\n'
TWO_SPANS = 'nodes = { A = [0, 0], C = ["l", 0], B = ["2l", 0] }\nmembers = ["AC", "CB"]\n'
BENDS = 'defaults = { EI = "EI" }\n'
PORTAL = BENDS + 'nodes = { A = [0, 0], C = [0, "h"], D = ["l", "h"], B = ["l", 0] }\n'
PANEL = """nodes = { A = [0, 0], B = ["a", 0], C = ["a", "a"], D = [0, "a"] }
defaults = { bar = true, EA = "EA" }
members = ["AB", "BC", "CD", "DA", "AC", "BD"]
"""
CANTILEVER = 'supports = { A = "fixed" }\n'
SIMPLE = 'supports = { A = "pin", B = "roller" }\n'
PINS = 'supports = { A = "pin", B = "pin" }\n'
PROPPED = 'supports = { A = "fixed", B = "roller" }\n'
CLAMPS = 'supports = { A = "fixed", B = "fixed" }\n'


def member(keys="", EI="EI"):
    return f'members.AB = {{ EI = "{EI}"{", " * bool(keys)}{keys} }}\n'


def loads(*entries):
    return f"loads = [{', '.join('{' + entry + '}' for entry in entries)}]\n"


def on(keys):
    return loads(f'on = "AB", {keys}')


BEAM = SPAN + member()
FRAME = PORTAL + 'members = ["AC", "CD", "DB"]\n'
TIP = loads('at = "B", Fy = "-P"')
SWAY = loads('at = "C", Fx = "P"')
UNIFORM = on('qy = "-q"')
SNOW = on('qy = "-q", per = "projection"')
ANYWHERE = on('at = "a", Fy = "-P"')
CROWN = on('at = "pi/2", Fy = "-P"')
OBLIQUE = BEAM + CANTILEVER + loads('at = "B", Fx = "F", Fy = "-P"')
SEMICIRCLE = DIAMETER + member('arc = "-pi"')
PARABOLA = SPAN + member('rise = "f", secant = true')
HINGED = TWO_SPANS + BENDS + PROPPED + 'hinges = ["C"]\n'
CROWN_ANSWERS = {"Rx(A)": "P/pi", "uy(AB, pi/2)": "-P R^3 (3pi^2 - 8pi - 4)/(8 pi EI)"}

# name: (problem, answers, conditions under which the answers hold)
CASES = {
    # Tables: circular arches and the ring.
    "through": (DIAMETER + member('through = [0, "R"]') + PINS + CROWN, CROWN_ANSWERS),
    "path": (DIAMETER + member('path = ["-R cos(s)", "R sin(s)"], until = "pi"') + PINS + CROWN, CROWN_ANSWERS),
    "semicircle, load anywhere": (
        SEMICIRCLE + PINS + on('at = "theta", Fy = "-P"'),
        {"Rx(A)": "P sin(theta)^2/pi", "Ry(B)": "P (1 - cos(theta))/2"},
    ),
    "semicircle, snow": (SEMICIRCLE + PINS + SNOW, {"Rx(A)": "4 q R/(3pi)", "M(AB, pi/2)": "q R^2 (1/2 - 4/(3pi))"}),
    "semicircle, own weight": (SEMICIRCLE + PINS + UNIFORM, {"Rx(A)": "q R/2", "Ry(A)": "pi q R/2"}),
    "semicircle, clamped": (
        SEMICIRCLE + CLAMPS + CROWN,
        {"Rx(A)": "P (4 - pi)/(pi^2 - 8)", "M(AB, A)": "P R (4 + 2pi - pi^2)/(2pi^2 - 16)"},
    ),
    "closed path": (
        'nodes = { A = ["R", 0] }\n'
        'members.ring = { ends = ["A", "A"], path = ["R cos(s)", "R sin(s)"], until = "2pi", EI = "EI" }\n'
        + CANTILEVER
        + loads('on = "ring", at = "pi", Fx = "-P"'),
        {"M(ring, 0)": "P R/pi", "ux(ring, pi)": "-(pi/4 - 2/pi) P R^3/EI"},
    ),
    # Tables: parabolic arches.
    "height": (
        SPAN + member('height = "4 f s (l - s)/l^2", secant = true') + PINS + on('at = "l/2", Fy = "-P"'),
        {"Rx(A)": "25 P l/(128 f)", "M(AB, l/2)": "7 P l/128"},
    ),
    "clamped parabola": (
        PARABOLA + CLAMPS + ANYWHERE,
        {
            "Rx(A)": "15 P a^2 (l - a)^2/(4 f l^3)",
            "Ry(A)": "P (l - a)^2 (l + 2a)/l^3",
            "M(AB, A)": "P a (l - a)^2 (5a - 2l)/(2 l^3)",
        },
        "a < l",
    ),
    "heated parabola": (PARABOLA + PINS + on('strain = "e"'), {"Rx(A)": "15 EI e/(8 f^2)"}),
    "heated clamped parabola": (PARABOLA + CLAMPS + on('strain = "e"'), {"Rx(A)": "45 EI e/(4 f^2)"}),
    "funicular without secant": (SPAN + member('rise = "f"') + PINS + SNOW, {"Rx(A)": "q l^2/8f", "M(AB)": "0"}),
    # Derived: the end turns by K/EI times the length of the curve.
    "parabola without secant": (
        SPAN + member('rise = "l/4"') + CANTILEVER + loads('at = "B", Mz = "K"'),
        {"rz(B)": "K l (sqrt(2) + asinh(1))/(2 EI)"},
    ),
    # Derived: H = ∫ M0 y / ∫ y².
    "sine arch": (
        SPAN + member('height = "f sin(pi s/l)", secant = true') + PINS + SNOW,
        {"Rx(A)": "4 q l^2/(pi^3 f)"},
    ),
    # Derived: ∫ M m / EI, with M = -P (l - s) on a cantilever.
    "linear taper": (
        SPAN + member(EI="EI (1 + s/l)") + CANTILEVER + TIP,
        {"uy(B)": "-(4 log(2) - 5/2) P l^3/EI", "rz(B)": "-(2 log(2) - 1) P l^2/EI"},
    ),
    "linear taper, propped": (
        SPAN + member(EI="EI (1 + s/l)") + PROPPED + UNIFORM,
        {"Ry(B)": "q l (4 log(2) - 8/3)/(4 log(2) - 5/2)"},
    ),
    "taper to nothing": (SPAN + member(EI="EI (1 - s/l)") + CANTILEVER + TIP, {"uy(AB)": "-P l s^2/2EI"}),
    "uniform strength": (SPAN + member(EI="EI (1 - s/l)^(3/2)") + CANTILEVER + TIP, {"uy(B)": "-2 P l^3/3EI"}),
    "exponential taper": (SPAN + member(EI="EI exp(-s/l)") + CANTILEVER + TIP, {"uy(B)": "-(2 exp(1) - 5) P l^3/EI"}),
    "haunches": (
        SPAN + member(EI="EI (1 + abs(2s/l - 1))") + SIMPLE + loads('at = "A", Mz = "-K"', 'at = "B", Mz = "K"'),
        {"rz(B)": "K l log(2)/2EI"},
    ),
    # Derived: the end slope q l³/24EI - M l/2EI equals M/k.
    "elastic joints": (
        SPAN + member('joint = { A = "k", B = "k" }') + CLAMPS + UNIFORM,
        {"Mz(A)": "q k l^3/(12 (k l + 2EI))", "rz(AB, A)": "-q l^3/(12 (k l + 2EI))", "rz(A)": "0"},
    ),
    # Derived: flexibilities in series.
    "rotational spring": (
        BEAM + 'supports.A = { ux = 0, uy = 0, krz = "c" }\n' + TIP,
        {"uy(B)": "-P l^3/3EI - P l^2/c", "rz(A)": "-P l/c"},
    ),
    "settlement against a spring": (
        BEAM + 'supports = { A = { ux = 0, uy = 0, krz = "c" }, B = { uy = "-d" } }\n',
        {"Ry(B)": "-d/(l^3/3EI + l^2/c)", "uy(B)": "-d", "W()": "d^2/(2 (l^3/3EI + l^2/c))"},
    ),
    # Derived: the spring carries P/sin(alpha), and B moves vertically.
    "inclined spring": (
        BEAM + 'supports = { A = "pin", B = { kx = "k", angle = "alpha" } }\n' + TIP,
        {"Rx(B)": "P/tan(alpha)", "uy(B)": "-P/(k sin(alpha)^2)"},
    ),
    # Tables: straight beams.
    "turned clamp": (
        BEAM + 'supports = { A = { ux = 0, uy = 0, rz = "theta" }, B = "fixed" }\n',
        {"Mz(A)": "4 EI theta/l", "Mz(B)": "2 EI theta/l", "uy(AB, l/2)": "theta l/8"},
    ),
    "partial load": (
        BEAM + SIMPLE + on('to = "a", qy = "-q"'),
        {"Ry(B)": "q a^2/2l", "rz(B)": "q a^2 (2l^2 - a^2)/(24 l EI)", "max(M(AB))": "q a^2 (2l - a)^2/(8 l^2)"},
        "a < l",
    ),
    "ramp between clamps": (
        BEAM + CLAMPS + on('qy = [0, "-q"]'),
        {"Mz(A)": "q l^2/30", "Mz(B)": "-q l^2/20", "Ry(A)": "3 q l/20"},
    ),
    "thermal gradient": (BEAM + PROPPED + on('curvature = "k"'), {"Ry(B)": "-3 EI k/2l", "rz(B)": "k l/4"}),
    "sliding across": (
        SPAN + member('release = { B = "V" }') + CLAMPS + UNIFORM,
        {"Mz(A)": "q l^2/3", "M(AB, B)": "q l^2/6", "uy(AB, B)": "-q l^4/24EI", "uy(B)": "0"},
    ),
    # Derived: statics, and ∫ N/EA or ∫ M/EI.
    "sliding along": (
        SPAN + member('EA = "EA", release = { B = "N" }') + CLAMPS + on('qt = "p"'),
        {"Rx(A)": "-p l", "Rx(B)": "0", "ux(AB, B)": "p l^2/2EA"},
    ),
    "partial ramp": (
        BEAM + CANTILEVER + on('from = "a", to = "b", qy = [0, "-q"]'),
        {"Ry(A)": "q (b - a)/2", "Mz(A)": "q (b - a)(a + 2b)/6"},
        "a < b",
        "b < l",
    ),
    "normal load": (
        SLOPE + member() + CANTILEVER + on('qn = "-p"'),
        {"Rx(A)": "-p b", "Ry(A)": "p a", "Mz(A)": "p (a^2 + b^2)/2", "N(AB)": "0"},
    ),
    "snow on a rafter": (SLOPE + member() + SIMPLE + SNOW, {"Ry(B)": "q a/2", "max(M(AB))": "q a^2/8"}),
    "wind on a rafter": (
        SLOPE + member() + SIMPLE + on('qx = "w", per = "projection"'),
        {"Rx(A)": "-w b", "Ry(B)": "w b^2/2a"},
    ),
    "spread couple": (BEAM + CANTILEVER + on('mz = "m"'), {"M(AB)": "m (l - s)", "V(AB)": "0", "uy(B)": "m l^3/3EI"}),
    "spread couple, no bending": (BEAM + SIMPLE + on('mz = "m"'), {"Ry(A)": "m", "M(AB)": "0"}),
    "couple before a hinge": (
        HINGED + loads('on = "AC", at = "C", Mz = "K"'),
        {"Ry(B)": "0", "Mz(A)": "-K", "uy(C)": "K l^2/2EI"},
    ),
    "couple beyond a hinge": (
        HINGED + loads('on = "CB", at = "C", Mz = "K"'),
        {"Ry(B)": "-K/l", "Mz(A)": "K", "uy(C)": "-K l^2/3EI", "rz(CB, C) - rz(AC, C)": "7 K l/6EI"},
    ),
    # Derived: a unit tension in the diagonals closes the gap by (2 + 2√2) a/EA.
    "misfit": (
        PANEL + SIMPLE + loads('on = "AC", strain = "e/(sqrt(2) a)"'),
        {"N(BD)": "-e EA/(2a (1 + sqrt(2)))", "N(AB)": "e EA/(2a (2 + sqrt(2)))", "Ry(B)": "0"},
    ),
    # Derived: the part beyond s carries F and -P.
    "right-on-left": (OBLIQUE, {"N(AB)": "F", "V(AB)": "-P", "M(AB)": "-P (l - s)"}),
    "left-on-right": (
        OBLIQUE + 'convention = "left-on-right"',
        {"N(AB)": "-F", "V(AB)": "P", "M(AB)": "P (l - s)", "max(M(AB))": "P l", "Ry(A)": "P"},
    ),
    "anglo": (OBLIQUE + 'convention = "anglo"', {"N(AB)": "F", "V(AB)": "P", "M(AB)": "-P (l - s)"}),
    # Tables: extremes.
    "extremes under a ramp": (
        BEAM + SIMPLE + on('qy = [0, "-q"]'),
        {
            "max(M(AB))": "q l^2/(9 sqrt(3))",
            "argmax(M(AB))": "l/sqrt(3)",
            "argmin(uy(AB))": "l sqrt(1 - sqrt(8/15))",
            "max(abs(V()))": "q l/3",
        },
    ),
    "extremes when propped": (
        BEAM + PROPPED + UNIFORM,
        {"min(uy(AB))": "-(39 + 55 sqrt(33)) q l^4/65536EI", "argmax(M(AB))": "5l/8", "max(abs(M()))": "q l^2/8"},
    ),
    "extremes of a portal": (FRAME + PINS + SWAY, {"max(M())": "P h/2", "min(M())": "-P h/2", "max(N(AC))": "P h/l"}),
    "deflection under a load anywhere": (
        BEAM + SIMPLE + ANYWHERE + 'assume = ["a > l/2"]',
        {
            "min(uy(AB))": "-P (l - a)(2 a l - a^2)^(3/2)/(9 sqrt(3) l EI)",
            "argmin(uy(AB))": "sqrt((2 a l - a^2)/3)",
            "V(AB, a)": "P a/l",
        },
        "l/2 < a",
        "a < l",
    ),
    # Tables: the cantilever, with bending, axial and shear strain.
    "neglect": (
        SPAN + member('EA = "EA", GAs = "GA"') + CANTILEVER + TIP + 'neglect = ["shear"]',
        {"uy(B)": "-P l^3/3EI"},
    ),
    "shear alone": (SPAN + member('GAs = "GA"', EI="rigid") + CANTILEVER + TIP, {"uy(B)": "-P l/GA", "rz(B)": "0"}),
    "rigid limit, axial": (BEAM + CLAMPS + on('at = "a", Fx = "P"'), {"Rx(A)": "-P (l - a)/l"}, "a < l"),
    "rigid limit, bending": (SPAN + member(EI="rigid") + PROPPED + UNIFORM, {"Ry(B)": "3 q l/8", "rz(B)": "0"}),
    # Derived: the three spring forces lie on a line.
    "rigid beam on springs": (
        TWO_SPANS + 'supports = { A = { ky = "k" }, C = { ky = "k" }, B = { ky = "k" } }\n' + TIP,
        {"Ry(A)": "-P/6", "Ry(C)": "P/3", "uy(B)": "-5P/6k"},
    ),
    # Tables, superposed. dW/dP would give a sum of displacements in each.
    "one symbol, two forces": (
        BEAM + CANTILEVER + loads('at = "B", Fy = "-P"', 'on = "AB", at = "l/2", Fy = "-P"'),
        {"uy(B)": "-7 P l^3/16EI", "uy(AB, l/2)": "-7 P l^3/48EI"},
    ),
    "one symbol, force and couple": (
        BEAM + CANTILEVER + loads('at = "B", Fy = "-P", Mz = "P l"'),
        {"uy(B)": "P l^3/6EI", "rz(B)": "P l^2/2EI"},
    ),
    "one symbol, force and spread load": (
        BEAM + CANTILEVER + loads('at = "B", Fy = "-q l"', 'on = "AB", qy = "-q"'),
        {"uy(B)": "-11 q l^4/24EI"},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_closed_forms(name):
    text, answers, *conditions = CASES[name]
    solution = solve(text)
    for quantity, answer in answers.items():
        assert same(solution[quantity], answer, *conditions), f"{quantity} = {solution[quantity]}"


@pytest.mark.parametrize(
    ("supports", "quantity", "convention", "value"),
    [
        # Tables: M = 3 q l (l - s)/8 - q (l - s)²/2.
        (PROPPED, "M(AB, l/2)", "right-on-left", "q l^2/16"),
        (PROPPED, "M(AB, A)", "left-on-right", "q l^2/8"),
        (PROPPED, "V(AB, l/2)", "right-on-left", "-q l/8"),
        (PROPPED, "V(AB, l/2)", "anglo", "q l/8"),
        (PROPPED, "Ry(A)", "anglo", "5 q l/8"),
        # The beam does not stretch, so a sloping track holds B as a level one does.
        ('supports = { A = "fixed", B = { uy = 0, angle = "30 deg" } }\n', "Ry(B)", "anglo", "3 q l/8"),
        ('supports = { A = "fixed", B = { uy = 0, angle = "30 deg" } }\n', "Rx(B)", "anglo", "-sqrt(3) q l/8"),
    ],
)
def test_the_users_redundant(supports, quantity, convention, value):
    solution = solve(BEAM + supports + UNIFORM + f'convention = "{convention}"\nredundants.X = "{quantity}"')
    X = solution.symbols["X"]
    assert solution.redundant_quantities == {X: quantity}
    assert same(solution.redundants[X], value)
    assert same(solution.energy().diff(X).subs(solution.redundants).expand(), 0)
    assert same(solution["Mz(A)"], "q l^2/8")


def test_a_partial_list_of_redundants_is_completed():
    solution = solve(FRAME + CLAMPS + SWAY + 'redundants.T = "V(CD, l/2)"')
    assert len(solution.redundants) == 3
    # Tables: the clamped portal, with k = h/l.
    assert same(solution.redundants[solution.symbols["T"]], "3 P h^2/(l (6h + l))")
    assert same(solution["Mz(A)"], "P h (3h + l)/(2 (6h + l))")


@pytest.mark.parametrize("redundants", ['X = "Ry(B)", Y = "Mz(A)"', 'X = "Rx(A)"', 'X = "M(AB, B)"'])
def test_redundants_that_statics_fixes_are_refused(redundants):
    with pytest.raises(rdm.InputError, match="X|Y"):
        solve(BEAM + PROPPED + UNIFORM + f"redundants = {{ {redundants} }}")


@pytest.mark.parametrize(
    ("text", "outer", "inner"),
    [
        (BEAM + SIMPLE, 0, 0),
        (HINGED, 0, 0),
        (FRAME + CLAMPS, 3, 0),
        (FRAME + CLAMPS + 'hinges = ["C"]', 2, 0),
        (PANEL + SIMPLE, 0, 1),
        (PANEL + PINS, 1, 1),
        (PORTAL + 'members = ["AC", "CD", "DB", "BA"]\n', 0, 3),
        (PORTAL + 'members = ["AC", "CD", "DB", "BA"]\n' + PROPPED, 1, 3),
        (BEAM + 'supports = { A = "fixed", B = { ky = "k" } }', 1, 0),
    ],
    ids=range(9),
)
def test_degrees(text, outer, inner):
    solution = solve(text)
    assert (solution.degree, solution.outer_degree, solution.inner_degree) == (outer + inner, outer, inner)


def test_a_function_comes_in_pieces():
    solution = solve(BEAM + SIMPLE + on('at = "l/3", Fy = "-P"'))
    s, l = solution.symbols["s"], solution.symbols["l"]
    assert isinstance(solution["M(AB)"], sp.Piecewise)
    assert same(solution["M(AB)"].subs(s, l / 4), "P l/6")
    assert same(solution["M(AB)"].subs(s, l / 2), "P l/6")
    assert same(solution["V(AB)"].subs(s, l / 4), "-2P/3")
    assert same(solution["V(AB)"].subs(s, l / 3), "P/3")


@pytest.mark.parametrize(
    ("line", "near"),
    [('assume = ["a < l/2"]', "a"), ('assume = ["l/2 < a < l"]', "(l - a)"), ("values = { a = 5, l = 6 }", "(l - a)")],
)
def test_an_order_is_settled_and_reported(line, near):
    solution = solve(BEAM + SIMPLE + ANYWHERE + line)
    # Tables: the middle of a simple beam, with the load at `near` from the nearer support.
    assert same(solution["uy(AB, l/2)"], f"-P*{near}*(3l^2 - 4*{near}^2)/48EI")
    assert any("a" in order and "l" in order for order in solution.assumptions("uy(AB, l/2)"))


def test_an_order_left_open_is_refused_only_where_it_matters():
    solution = solve(BEAM + SIMPLE + ANYWHERE)
    assert same(solution["Ry(B)"], "P a/l")
    with pytest.raises(rdm.UndecidedError, match="assume"):
        solution["uy(AB, l/2)"]


def test_a_signed_symbol_may_be_negative():
    text = BEAM + CANTILEVER + TIP + 'signed = ["P"]\n'
    assert not solve(text).symbols["P"].is_positive
    assert same(solve(text)["uy(B)"], "-P l^3/3EI")
    assert solve(text + "values = { P = -2, l = 3 }").value("max(M(AB))") == 6
    assert solve(text + "values = { P = 2, l = 3 }").value("max(M(AB))") == 0


def test_a_rigid_limit_is_noted():
    assert "EA" in solve(BEAM + CLAMPS + UNIFORM).notes[0]
    assert solve(SPAN + member('EA = "EA"') + CLAMPS + UNIFORM).notes == []


def test_a_free_motion_leaves_only_what_it_moves_undefined():
    solution = solve(SPAN + member('EA = "EA"') + loads('at = "A", Fx = "-P"', 'at = "B", Fx = "P"'))
    assert solution.notes
    assert same(solution["ux(B) - ux(A)"], "P l/EA")
    with pytest.raises(rdm.MechanismError):
        solution["ux(B)"]


def test_infinite_deflection_is_refused():
    solution = solve(SPAN + member(EI="EI (1 - s/l)^3") + CANTILEVER + TIP)
    with pytest.raises(rdm.RdmError, match="infinite"):
        solution["uy(B)"]


def test_energy_by_member_and_kind():
    solution = solve(
        'nodes = { A = [0, 0], B = [0, "h"], C = ["l", "h"] }\nmembers = ["AB", "BC"]\n'
        'defaults = { EI = "EI", EA = "EA", GAs = "GA" }\nsupports.A = { ux = 0, uy = 0, krz = "c" }\n'
        + loads('at = "C", Fy = "-P"')
    )
    # Derived: the column carries N = -P and M = -P l, the arm V = -P and M = -P (l - s).
    parts = {
        ("AB", "bending"): "P^2 l^2 h/2EI",
        ("AB", "axial"): "P^2 h/2EA",
        ("AB", "shear"): "0",
        ("BC", "bending"): "P^2 l^3/6EI",
        ("BC", "shear"): "P^2 l/2GA",
        ("A", "spring"): "P^2 l^2/2c",
    }
    for (part, kind), energy in parts.items():
        assert same(solution.energy(part, kind), energy)
    assert same(solution.energy("BC"), "P^2 l^3/6EI + P^2 l/2GA")
    assert same(solution.energy(kind="bending"), "P^2 l^2 (3h + l)/6EI")
    assert same(solution.energy(), " + ".join(parts.values()))
    assert same(solution["W()"], " + ".join(parts.values()))
