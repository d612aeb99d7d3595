"""The Python interface."""

import pytest
import sympy as sp
from support import ROOT, same

import rdm_symbolic as rdm


def cantilever(length="l", stiffness="EI", force="-P", **more):
    return rdm.Structure(
        nodes={"A": (0, 0), "B": (length, 0)},
        members={"AB": {"EI": stiffness}},
        supports={"A": "fixed"},
        loads=[{"at": "B", "Fy": force}],
        **more,
    )


@pytest.mark.parametrize("assumptions", [{}, {"real": True}, {"positive": True}], ids=str)
def test_the_portal_in_the_callers_symbols(assumptions):
    h, l, P, E, I = sp.symbols("h l P E I", **assumptions)
    portal = rdm.Structure(
        nodes={"A": (0, 0), "C": (0, h), "D": (l, h), "B": (l, 0)},
        members=["AC", "CD", "DB"],
        defaults={"EI": E * I},
        supports={"A": "pin", "B": "pin"},
        loads=[{"at": "C", "Fx": P}],
        redundants={"X": "Rx(A)"},
    ).solve()
    X = portal.symbols["X"]
    assert sp.expand(portal["ux(C)"] - P * h**2 * (2 * h + l) / (12 * E * I)) == 0
    assert portal.redundants == {X: -P / 2}
    assert sp.solve(portal.energy().diff(X), X) == [-P / 2]
    assert sp.expand(portal.energy().diff(P).subs(portal.redundants) - portal["ux(C)"]) == 0
    assert portal.results["Ry(B)"] == P * h / l
    assert portal.symbols["h"] == h


def test_a_string_and_a_symbol_of_one_name_are_one_symbol():
    l, s = sp.symbols("l s")
    solution = cantilever(l, 1 + s / l, "-1/l").solve()
    assert sp.expand(solution["M(AB)"]) == s / l - 1
    assert solution["M(AB, l/2)"] == -sp.S.Half


def test_floats_are_exact():
    P = sp.Symbol("P")
    assert cantilever(0.1, 1, -0.3 * P).solve()["Mz(A)"] == 3 * P / 100


def test_sympy_inequalities_settle_an_order():
    a, l = sp.symbols("a l")
    solution = cantilever(a - l, force=-1, assume=[a > l]).solve()
    assert solution["Mz(A)"] == a - l


def test_values_give_numbers_and_keep_the_closed_form():
    solution = cantilever(values={"l": 3, "EI": 9e3, "P": 2}).solve()
    assert solution.value("uy(B)") == pytest.approx(-2e-3)
    assert same(solution["uy(B)"], "-P l^3/3EI")
    with pytest.raises(rdm.InputError, match="depends on EI, P"):
        cantilever(values={"l": 3}).solve().value("uy(B)")


def test_results_default_to_reactions_and_the_displacement_under_the_load():
    assert set(cantilever().solve().results) == {"Rx(A)", "Ry(A)", "Mz(A)", "uy(B)"}


def test_a_file_gives_results_by_label_and_a_derivation(tmp_path):
    solution = rdm.load(ROOT / "examples/portal.toml").solve()
    assert solution.results == {"delta": solution["ux(C)"]}
    assert "Portal on two pins" in repr(solution)
    assert solution.verify("ux(C)")["ux(C)"] >= 15
    derivation = solution.derivation("ux(C)")
    assert derivation.save(tmp_path / "portal.tex").read_text(encoding="utf-8") == derivation.latex()


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: cantilever(sp.Symbol("l"), sp.Symbol("l", positive=True)), "two different sympy symbols"),
        (lambda: cantilever(force=sp.Symbol("P", negative=True)), "signed"),
        (lambda: cantilever(force=sp.I), "not a real"),
        (lambda: cantilever(force=None), "a number or a formula"),
        (lambda: cantilever(hinge=["B"]), "hinges"),
        (lambda: cantilever().solve()[0], "a quantity is a string"),
        (lambda: cantilever().solve().energy("BC"), "no member"),
        (lambda: cantilever().solve().energy(kind="twist"), "bending"),
    ],
)
def test_misuse_is_explained(misuse, message):
    with pytest.raises(rdm.InputError, match=message):
        misuse()


def test_every_public_name_loads():
    assert all(callable(getattr(rdm, name)) for name in rdm.__all__)
    assert not hasattr(rdm, "absent")
