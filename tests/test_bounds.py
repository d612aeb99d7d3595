"""Bounds by energy: the method of Ritz, trial redundants, and the bracket."""

import pytest
import sympy as sp
from printed import check_document
from random_structures import sample_values
from support import bound, same, typeset

import rdm_symbolic as rdm
from rdm_symbolic.numeric import evaluate

BEAM = {"nodes": {"A": [0, 0], "B": ["l", 0]}, "members": {"AB": {"EI": "EI"}}}
CANTILEVER = BEAM | {"supports": {"A": "fixed"}, "loads": [{"at": "B", "Fy": "-P"}]}
SIMPLE = BEAM | {"supports": {"A": "pin", "B": "roller"}, "loads": [{"on": "AB", "at": "l/2", "Fy": "-P"}]}
PROPPED = SIMPLE | {"supports": {"A": "fixed", "B": "roller"}}
SETTLED = BEAM | {"supports": {"A": "fixed", "B": {"uy": "-d"}}}
PORTAL = {
    "nodes": {"A": [0, 0], "B": [0, "h"], "C": ["l", "h"], "D": ["l", 0]},
    "defaults": {"EI": "EI"},
    "members": {"AB": {}, "BC": {}, "DC": {}},
    "supports": {"A": "fixed", "D": "fixed"},
    "loads": [{"at": "B", "Fx": "P"}],
}
COLUMN = {"ux": "a*(3*s^2/h^2 - 2*s^3/h^3)"}
RING = {
    "nodes": {"A": ["R", 0], "B": ["-R", 0]},
    "defaults": {"EI": "EI", "arc": "pi"},
    "members": {"AB": {}, "BA": {}},
    "loads": [{"at": "A", "Fx": "P"}, {"at": "B", "Fx": "-P"}],
}


def bounds(description, *trials, **keys):
    return rdm.Structure(**description).bounds(*trials, **keys)


def holds(study):
    problem = study._analysis.problem
    return check_document(study.derivation()._document, problem, [sample_values(problem, 1)])


# Classical results of the method of Ritz, each done again by hand.
@pytest.mark.parametrize(
    ("description", "trial", "key", "known"),
    [
        (CANTILEVER, "a*s^2", "lower displacement", "P l^3/4EI"),
        (CANTILEVER, "a*(1 - cos(pi*s/(2*l)))", "lower displacement", "32 P l^3/(pi^4 EI)"),
        (CANTILEVER, "-P*l*s^2/(8*EI)", "lower", "3 P^2 l^3/32EI"),
        (CANTILEVER, "a*s^2 + b*s^2", "lower displacement", "P l^3/4EI"),
        (SIMPLE, "a*sin(pi*s/l)", "a", "-2 P l^3/(pi^4 EI)"),
        (SIMPLE, "a*sin(pi*s/l) + b*sin(3*pi*s/l)", "lower displacement", "2 P l^3 (1 + 1/81)/(pi^4 EI)"),
        (SIMPLE | {"loads": [{"on": "AB", "qy": "-q"}]}, "a*sin(pi*s/l)", "a", "-4 q l^4/(pi^5 EI)"),
        (
            SIMPLE | {"members": {"AB": {"EI": "EI", "foundation": "k"}}},
            "a*sin(pi*s/l)",
            "lower displacement",
            "2 P l^3/(pi^4 EI + k l^4)",
        ),
        (PORTAL, {"AB": COLUMN, "DC": COLUMN}, "lower displacement", "P h^3/24EI"),
        (RING, {"AB": "a*cos(2*s)", "BA": "a*cos(2*s)"}, "a", "-2 P R^3/(9 pi EI)"),
    ],
)
def test_the_method_of_ritz(description, trial, key, known):
    assert same(bounds(description, trial)[key], known)


def test_both_trials_bracket_the_deflection_of_a_propped_cantilever():
    study = bounds(PROPPED, "a*s^2*(l - s)", {"Ry(B)": "P/3"})
    # By hand: U = 2 EI a² l³ against P a l³/8; twice the energy of the moments with Ry(B) = P/3; and the tables.
    for key, known in {"lower": "1/256", "exact": "7/768", "upper": "1/108"}.items():
        assert same(study[f"{key} displacement"], f"({known}) P l^3/EI")
    assert holds(study) > 12


def test_a_free_redundant_finds_the_exact_one():
    study = bounds(PROPPED, redundants={"Ry(B)": "c*P"})
    assert study["c"] == sp.Rational(5, 16)
    assert study["upper"] == study["exact"]
    assert "lower" not in study.results


def test_under_a_settlement_the_bounds_are_on_minus_the_strain_energy():
    study = bounds(SETTLED, "-d*s^2/l^2", {"Ry(B)": "-2*EI*d/l^3"})
    # By hand: W = 3 EI d²/2l³; the parabola stores 2 EI d²/l³; and R² l³/6EI + R d for the trial reaction.
    for key, known in {"lower": "-2", "exact": "-3/2", "upper": "-4/3"}.items():
        assert same(study[key], f"({known}) EI d^2/l^3")
    assert "lower displacement" not in study.results
    assert holds(study) > 6


QUINTIC = "a0 + a1*s + a2*s^2 + a3*s^3 + a4*s^4 + a5*s^5"
SPRUNG = {"ky": "k", "krz": "k*l^2"}


# Each trial holds the exact displacement, so that the two energies, found by separate routes, must meet.
@pytest.mark.parametrize(
    ("description", "trial"),
    [
        (
            {
                "nodes": {"A": [0, 0], "B": ["3l", "4l"]},
                "members": {"BA": {"EI": "EI", "EA": "k*l", "joint": {"A": "EI/l"}}},
                "supports": {"A": SPRUNG | {"kx": "k", "angle": "30 deg"}, "B": {"ky": "k"}},
                "loads": [{"on": "BA", "qn": [0, "q"]}, {"on": "BA", "mz": "q*l"}, {"on": "BA", "strain": "e"}]
                + [{"on": "BA", "curvature": "e/l"}, {"on": "BA", "at": "A", "Mz": "q*l^2"}],
            },
            QUINTIC,
        ),
        (
            CANTILEVER | {"members": {"AB": {"EI": "EI", "GAs": "GAs"}}},
            {"AB": {"un": "a*s + b*s^2 + c*s^3", "rz": "e*s + f*s^2"}},
        ),
        (SIMPLE, "a*(abs(s - l/2)^3 - l^3/8) + b*s*(l - s)"),
        (
            {
                "nodes": {"A": ["-l", "l"], "B": [0, "l"], "C": ["l", "l"], "D": [0, 0]},
                "defaults": {"bar": True, "EA": "EA"},
                "members": ["AD", "BD", "CD"],
                "supports": dict.fromkeys("ABC", "pin"),
                "loads": [{"at": "D", "Fx": "3P", "Fy": "-4P"}],
            },
            {},
        ),
        (
            PORTAL,
            {
                "AB": {"ux": f"{COLUMN['ux']} + b*s^2*(h - s)/h^2"},
                "DC": {"ux": f"{COLUMN['ux']} + b*s^2*(h - s)/h^2"},
                "BC": "b*s*(l - s)*(l - 2*s)/l^2",
            },
        ),
        (SIMPLE | {"members": {"AB": {"foundation": "k"}}, "supports": {"A": "pin"}}, "a*s"),
    ],
)
def test_a_rich_enough_trial_reaches_the_exact_energy(description, trial):
    study = bounds(description, trial)
    assert same(study["lower"], study["exact"])


@pytest.mark.parametrize("seed", range(3))
def test_the_bounds_are_in_order_under_loads_heat_and_settlement(seed):
    loads = [{"on": "AB", "qy": "-q"}, {"on": "AB", "curvature": "e", "to": "l/2"}]
    description = SETTLED | {"loads": loads}
    study = bounds(description, "-d*s^2/l^2 + a*s^2*(l - s)", {"Mz(A)": "q*l^2/10"})
    values = sample_values(description, seed)
    lower, exact, upper = (evaluate(study[key], values) for key in ("lower", "exact", "upper"))
    assert lower < exact < upper


@pytest.mark.parametrize(
    ("description", "keys", "reason"),
    [
        (CANTILEVER, {"deflection": "a*s"}, "support condition at A: the rotation on AB must be 0"),
        (PROPPED, {"deflection": "a*s^2 + b*s^3"}, "support condition at B: the deflection"),
        (SETTLED, {"deflection": "a*s^2*(l - s)"}, "must be -d"),
        (PORTAL, {"deflection": {"AB": "a*s^2", "DC": "a*s^2", "BC": 0}}, "continuity at B: the rotation"),
        (PORTAL, {"deflection": {"AB": COLUMN}}, "continuity at C"),
        (SIMPLE, {"deflection": "a*(l/2 - abs(s - l/2))"}, "rotation jumps"),
        (CANTILEVER, {"deflection": {"AB": {"un": "a*s^2", "ut": "b*s"}}}, "stretches AB"),
        (CANTILEVER, {"deflection": {"AB": {"un": "a*s^2", "rz": "b*s"}}}, "shears AB"),
        (CANTILEVER | {"members": {"AB": {}}}, {"deflection": "a*s^2"}, "bends AB"),
        (CANTILEVER, {"deflection": "a*s^2/L"}, "not linear"),
        (CANTILEVER, {"deflection": {"AC": "a*s^2"}}, "AC"),
        (CANTILEVER, {}, "no trial"),
        (CANTILEVER, {"deflection": "a*s^(3/2)"}, "may be infinite on AB"),
        (PROPPED | {"values": {"P": "1 kN"}}, {"redundants": {"Ry(B)": "3 m"}}, "m is no unit for Ry"),
        (RING, {"deflection": {"AB": "a*cos(2*s)"}}, "curved member"),
        (CANTILEVER, {"redundants": {"Ry(A)": "P"}}, "statics alone"),
        (PROPPED, {"redundants": {"Y": "P"}}, "not a redundant"),
        (PROPPED, {"deflection": "a*s^2*(l - s)", "redundants": {"X": "a"}}, "both trials"),
        (PROPPED | {"members": {"AB": {"foundation": "k"}}}, {"redundants": {}}, "elastic bed"),
        (CANTILEVER | {"nodes": {"A": [0, 0, 0], "B": ["l", 0, 0]}}, {"deflection": "a*s^2"}, "plane structure"),
    ],
)
def test_a_wrong_trial_is_refused(description, keys, reason):
    with pytest.raises(rdm.InputError, match=reason):
        bounds(description, **keys)


def test_the_documents_compile():
    portal = bounds(PORTAL, {"AB": COLUMN, "DC": COLUMN}, {"Rx(A)": "-P/2", "Ry(A)": "-c*h/l", "Mz(A)": "(P - c)*h/2"})
    assert holds(portal) > 12
    derivations = [portal.derivation(lang="fr"), bounds(SETTLED, "-d*s^2/l^2", {"X": "X"}).derivation()]
    assert "Output written" in typeset(bound([d.latex(prefix=f"d{k}") for k, d in enumerate(derivations)]))
