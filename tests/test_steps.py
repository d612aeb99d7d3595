"""Sympy's steps and impulses in loads and stiffnesses, and the functions that are refused. Values are by hand."""

import pytest
import sympy as sp
from sympy import DiracDelta, Heaviside, Max, Min, Piecewise, Rational
from sympy import SingularityFunction as Bracket

import rdm_symbolic as rdm

s, x = sp.symbols("s x")
a, b, l, q, P, C, R, EI = sp.symbols("a b l q P C R EI", positive=True)


def cantilever(load, length=4, stiffness=1, member=None, **more):
    return rdm.Structure(
        nodes={"A": (0, 0), "B": (length, 0)},
        members={"AB": {"EI": stiffness, **(member or {})}},
        supports={"A": "fixed"},
        loads=[{"on": "AB", **(load if isinstance(load, dict) else {"qy": load})}],
        **more,
    )


def reactions(structure):
    solution = structure.solve()
    return tuple(sp.expand(solution[name]) for name in ("Ry(A)", "Mz(A)"))


@pytest.mark.parametrize(
    ("load", "force", "moment"),
    [
        (-3 * Bracket(s, 1, 0), 9, Rational(45, 2)),
        (-3.0 * Heaviside(s - 1.0), 9, Rational(45, 2)),
        (-3 * Bracket(s, 1, 0) + 3 * Bracket(s, 4, 0) + Bracket(s, 5, 1), 9, Rational(45, 2)),
        (Piecewise((0, s < 1), (-3, True)), 9, Rational(45, 2)),
        (-3 * (1 + sp.sign(s - 1)) / 2, 9, Rational(45, 2)),
        (-3 * Heaviside(s**2 - 1), 9, Rational(45, 2)),
        (-Heaviside(s - 1) * Heaviside(3 - s), 2, 4),
        (-Heaviside(1 - abs(s - 2)), 2, 4),
        (-Bracket(s, 1, 1), Rational(9, 2), Rational(27, 2)),
        (-Max(0, s - 1), Rational(9, 2), Rational(27, 2)),
        (-Min(s, 4 - s), 4, 8),
        (-Min(s, 1, 4 - s), 3, 6),
        (-Max(0, Min(s - 1, 3 - s)), 1, 2),
        (Piecewise((-sp.sqrt(1 - s), s < 1), (0, True)), Rational(2, 3), Rational(4, 15)),
        (-5 * Bracket(s, 3, -1), 5, 15),
        (-5 * Bracket(s, 0, -1) - 2 * DiracDelta(s - 4), 7, 8),
        (-s * DiracDelta(6 - 2 * s), Rational(3, 2), Rational(9, 2)),
        (-DiracDelta(s - 3) * Heaviside(s - 1) - DiracDelta(s - 1) * Heaviside(s - 2), 1, 3),
        # The integral of s δ'(s - a) is -1, so the load turns clockwise and the clamp answers counterclockwise.
        (7 * Bracket(s, 3, -2), 0, 7),
        (7 * DiracDelta(3 - s, 1), 0, -7),
        (s * DiracDelta(s - 3, 1), 1, 6),
        ({"mz": 7 * DiracDelta(s - 3)}, 0, -7),
        ({"qn": -5 * DiracDelta(s - 3)}, 5, 15),
        ({"qy": -Heaviside(s - 1) - DiracDelta(s - 1), "from": 2, "to": 3}, 1, Rational(5, 2)),
        ({"qy": -Heaviside(s - 2), "from": 1, "to": 3}, 1, Rational(5, 2)),
    ],
    ids=str,
)
def test_steps_and_impulses_in_numbers(load, force, moment):
    structure = cantilever(load)
    assert reactions(structure) == (force, moment)
    assert structure.numeric("Mz(A)")["Mz(A)"] == pytest.approx(float(moment))


@pytest.mark.parametrize(
    ("load", "force", "moment"),
    [
        (-q * Bracket(s, a, 0), q * (l - a), q * (l**2 - a**2) / 2),
        (-q * (Heaviside(s - a) - Heaviside(s - b)), q * (b - a), q * (b**2 - a**2) / 2),
        (Piecewise((-q, (s > a) & (s < b)), (0, True)), q * (b - a), q * (b**2 - a**2) / 2),
        (Piecewise((-2 * q, s < a), (-q, s < b), (0, True)), q * (a + b), q * (a**2 + b**2) / 2),
        (-P * Bracket(s, a, -1) + C * Bracket(s, b, -2) + q * Bracket(s, l, 0), P, P * a + C),
        (-q * Max(a, b), q * l * Max(a, b), q * l**2 * Max(a, b) / 2),
    ],
    ids=str,
)
def test_steps_and_impulses_in_symbols(load, force, moment):
    assert reactions(cantilever(load, l)) == (sp.expand(force), sp.expand(moment))


def test_an_open_order_is_asked_for_or_settled_and_stated():
    load = {"qy": -q * Heaviside(s - a), "from": b}
    with pytest.raises(rdm.RdmError, match="add assume"):
        cantilever(load, l)
    assert reactions(cantilever(load, l, assume=["b < a"]))[0] == sp.expand(q * (l - a))
    solution = cantilever(load, l, values={"a": 1, "b": 2, "l": 4, "q": 1}).solve()
    assert solution.value("Ry(A)") == 2 and "a < b" in solution.assumptions("Ry(A)")


def test_values_may_put_a_step_beyond_the_member():
    solution = cantilever(-q * Heaviside(a - s), l, values={"a": 5, "l": 4, "q": 1}).solve()
    assert solution["Ry(A)"] == q * l and "l < a" in solution.assumptions("Ry(A)")


def test_steps_beside_units():
    values = {"q": "3 kN/m", "a": "1 m", "P": "2 kN", "EI": "1 MN m^2"}
    structure = cantilever(-q * Bracket(s, a, 0) - P * Bracket(s, a, -1), "4 m", EI, values=values)
    assert structure.solve().value("Ry(A)") == 11000


def test_imposed_strains():
    assert cantilever({"strain": a * Heaviside(s - 1)}).solve()["ux(B)"] == 3 * a
    assert cantilever({"curvature": a * Bracket(s, 2, 0)}).solve()["uy(B)"] == 2 * a


def test_on_an_arc_s_is_an_angle_and_the_load_is_per_length():
    def arch(load):
        return cantilever(load, 2 * R, member={"arc": "-pi"})

    assert reactions(arch(-q * Heaviside(s - sp.pi / 2)))[0] == sp.pi * q * R / 2
    assert reactions(arch(-P / R * DiracDelta(s - sp.pi / 2))) == (P, P * R)
    assert reactions(arch({"qy": -P / R * DiracDelta(s - sp.pi / 6), "per": "projection"}))[0] == P / 2


def test_a_couple_in_space():
    """qz = C δ' has the moment -∫ s qz = C about y."""
    solution = rdm.Structure(
        nodes={"A": (0, 0, 0), "B": (4, 0, 0)},
        members={"AB": {"EI": 1}},
        supports={"A": "fixed"},
        loads=[{"on": "AB", "qz": C * DiracDelta(s - 1, 1), "mt": P * DiracDelta(s - 2)}],
    ).solve()
    assert (solution["My(A)"], solution["Mx(A)"]) == (-C, -P)


@pytest.mark.parametrize("stiffness", [1 + Heaviside(s - 2), Piecewise((1, s < 2), (2, True))], ids=str)
def test_a_stepped_stiffness(stiffness):
    """The integral of (4 - s)³/2EI is 30 on the first half and 1 on the second."""
    structure = cantilever(-1, stiffness=stiffness)
    assert structure.solve()["uy(B)"] == -31 and structure.numeric("uy(B)")["uy(B)"] == pytest.approx(-31)


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_page_shows_them(lang):
    structure = cantilever(-q * Bracket(s, a, 0) - P * Bracket(s, l, -1), l, EI * (1 + Heaviside(s - a)))
    page = structure.solve().derivation("uy(B)", lang=lang)
    assert "\\boxed" in page.latex() and "Heaviside" not in page.html()


def test_a_trial_with_a_kink_in_its_curvature():
    """The means of M on the two halves are 14/3 and 2/3, and the bound is the sum of their squares."""
    study = cantilever(-1).bounds({"AB": a * s**2 + b * Max(s - 2, 0) ** 2})
    assert study["lower"] == Rational(200, 9)


def test_a_constant_step_far_from_one_is_not_taken_for_zero():
    reaction = cantilever(-Max(a - 1000, 0)).solve()["Ry(A)"]
    assert [reaction.subs(a, size) for size in (1, 1500)] == [0, 2000]


@pytest.mark.parametrize(
    ("load", "words"),
    [
        (Bracket(x, 1, 0), "write it in s"),
        (Heaviside(x - 1), "write it in s"),
        (Piecewise((1, x < 1), (0, True)), "write it in s"),
        (DiracDelta(x - 1), "write it in s"),
        (Bracket(s, 1, -3), "neither a point force nor a couple"),
        (DiracDelta(s - 5), "not on AB"),
        (DiracDelta(s**2 - 1), "not linear"),
        (DiracDelta(s - 1) ** 2, "multiplied by another"),
        (DiracDelta(s - 1) * Heaviside(s - 1), "its very place"),
        (Piecewise((1, s < 1)), "no value from s = 1 to 4"),
        ({"qx": DiracDelta(s - 1, 1)}, "across a straight member"),
        ({"strain": DiracDelta(s - 1)}, "cannot act at one point"),
        ({"at": 1, "Fy": DiracDelta(s)}, "only in a spread load"),
        (Heaviside(s - 1) * sp.floor(s), "floor"),
    ],
    ids=str,
)
def test_loads_that_are_refused(load, words):
    with pytest.raises(rdm.InputError, match=words):
        cantilever(load)


UNKNOWN = (sp.floor(a), sp.Mod(a, 2), sp.erf(a), sp.Function("f")(a), sp.Derivative(a**3, a))
UNKNOWN += (sp.Sum(a * x, (x, 1, 3)), sp.UnevaluatedExpr(a))
PLACES = {
    "load": cantilever,
    "node": lambda f: cantilever(-1, f),
    "stiffness": lambda f: cantilever(-1, stiffness=f),
    "section": lambda f: cantilever(-1, member={"section": {"shape": "square", "a": f}}),
    "height": lambda f: cantilever(-1, member={"height": f * s * (4 - s)}),
    "trial": lambda f: cantilever(-1).bounds({"AB": f * s**2}),
    "modulus": lambda f: cantilever(-1).on_bed(f),
    "point": lambda f: rdm.Point(stress={"xx": f}),
}


@pytest.mark.parametrize("place", PLACES)
def test_unknown_functions_are_refused_everywhere(place):
    for function in UNKNOWN:
        with pytest.raises(rdm.InputError, match=f"{type(function).__name__}.* is not a known function"):
            PLACES[place](function)


@pytest.mark.parametrize("place", ["section", "height", "trial", "modulus"])
def test_a_jump_is_refused_where_it_is_not_solved(place):
    with pytest.raises(rdm.InputError, match="changes abruptly"):
        PLACES[place](1 + Heaviside(s - 2))


def test_other_refusals():
    with pytest.raises(rdm.InputError, match="not smooth"):
        rdm.Point(displacement={"x": Heaviside(x - 1)})
    with pytest.raises(rdm.InputError, match="doit"):
        cantilever(sp.Integral(x**2, (x, 0, s)))


def test_a_number_may_be_written_with_any_function():
    assert cantilever(-sp.erf(1)).solve()["Ry(A)"] == 4 * sp.erf(1)
