"""Transfer matrices: of a beam, and for the sharing of a braking force."""

import pytest
import sympy as sp
from printed import check_derivation, check_document
from random_beams import compare_routes
from random_structures import sample_values
from support import bound, same, typeset

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse

ONE = {"nodes": {"A": [0, 0], "B": ["l", 0]}, "members": {"AB": {"EI": "EI"}}, "supports": {"A": "fixed"}}
TWO = {
    "nodes": {"A": [0, 0], "B": ["l", 0], "C": ["2l", 0]},
    "defaults": {"EI": "EI"},
    "members": {"AB": {}, "BC": {}},
    "supports": {"A": "pin", "B": "roller", "C": "roller"},
    "loads": [{"on": ["AB", "BC"], "qy": "-q"}],
}
MIXED = TWO | {
    "nodes": {"A": [0, 0], "B": ["l", 0], "C": ["2l", 0], "D": ["3l", 0]},
    "members": {"DC": {"joint": {"C": "EI/l"}}, "AB": {"release": {"B": "M"}}, "BC": {}},
    "supports": {"A": "fixed", "C": {"ky": "k"}, "D": {"uy": "-d"}},
    "loads": [{"on": "DC", "qy": [0, "-q"]}, {"at": "B", "Fy": "-P"}],
}


def matrix(*rows):
    return sp.Matrix([[parse(x) for x in row.split(",")] for row in rows])


def is_equal(a, b):
    return (a - b).applyfunc(sp.cancel).is_zero_matrix


def holds(study, lang="en"):
    problem = study._analysis.problem
    return check_document(study.derivation(lang=lang)._document, problem, [sample_values(problem, 1)])


# Four integrations of the load by hand, with dM/dx = V.
@pytest.mark.parametrize(
    ("load", "column"),
    [
        ({"qy": "-p"}, "-p l^4/24EI, -p l^3/6EI, -p l^2/2, -p l"),
        ({"at": "a", "Fy": "-P"}, "-P (l-a)^3/6EI, -P (l-a)^2/2EI, -P (l-a), -P"),
        ({"qy": ["-p", "-r"]}, "-(4p+r) l^4/120EI, -(3p+r) l^3/24EI, -(2p+r) l^2/6, -(p+r) l/2"),
        ({"at": "a", "Mz": "C"}, "-C (l-a)^2/2EI, -C (l-a)/EI, -C, 0"),
        ({"curvature": "c"}, "c l^2/2, c l, 0, 0"),
        (
            {"qy": "-p*sin(pi*s/l)"},
            "-p l^4 (pi^2 - 6)/(6 pi^3 EI), -p l^3 (pi^2 - 4)/(2 pi^3 EI), -p l^2/pi, -2 p l/pi",
        ),
    ],
)
def test_the_matrix_of_a_span(load, column):
    study = rdm.Structure(**ONE, convention="anglo", loads=[{"on": "AB", **load}]).transfer_matrices()
    known = matrix("1, l, l^2/2EI, l^3/6EI", "0, 1, l/EI, l^2/2EI", "0, 0, 1, l", "0, 0, 0, 1", "0, 0, 0, 0")
    assert is_equal(study["T(AB)"], known.row_join(matrix(column + ", 1").T))


def test_variable_inertia_gives_the_flexibility_coefficients():
    study = rdm.Structure(**ONE | {"members": {"AB": {"EI": "EI*(1 + s/l)"}}}, convention="anglo").transfer_matrices()
    # a, b and c integrate (1 - x)², x (1 - x) and x² over 1 + x, by hand.
    a, b, c = (parse(f"({x})*l/EI") for x in ("4 log(2) - 5/2", "3/2 - 2 log(2)", "log(2) - 1/2"))
    length = parse("l")
    known = sp.Matrix([[(a + b) * length, b * length**2], [a + 2 * b + c, (b + c) * length]])
    assert is_equal(study["T(AB)"][:2, 2:4], known)


def test_product_inverse_and_states_of_two_spans():
    study = rdm.Structure(**TWO).transfer_matrices()
    assert is_equal(study["product"], study["T(BC)"] * study["T(B)"] * study["T(AB)"])
    assert is_equal(study["inverse"] * study["product"], sp.eye(5))
    # From the tables of continuous beams.
    assert same(study["Y_B"], "5 q l/4")
    assert is_equal(study["z(AB, B)"], matrix("0, 0, -q l^2/8, 5 q l/8, 1").T)
    assert holds(study) > 15


def test_a_spring_has_its_own_matrix():
    beam = rdm.Structure(**TWO | {"supports": {"A": "pin", "B": {"ky": "k"}, "C": "roller"}}, convention="anglo")
    assert beam.transfer_matrices()["T(B)"] - sp.eye(5) == sp.SparseMatrix(5, 5, {(3, 0): -parse("k")})


def test_random_beams_get_the_answers_of_the_energy_method():
    assert sum(map(compare_routes, range(8))) > 150


def test_every_printed_equation_holds():
    solution = rdm.Structure(**MIXED, convention="anglo").solve()
    asked = ("Ry(C)", "uy(B)", "uy(DC, l/3)", "rz(BC, B) - rz(AB, B)", "uy(AB)", "M(DC)")
    assert check_derivation(solution, *asked, method="transfer") > 30


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"nodes": {"A": [0, 0], "B": ["l", 0], "C": ["l", "h"]}, "supports": {"A": "fixed"}}, "horizontal beam"),
        ({"members": {"AB": {}, "BC": {}, "AC": {}}}, "end to end"),
        ({"loads": [{"at": "C", "Fx": "P"}]}, "along the beam"),
        ({"supports": {"A": "pin", "B": "roller", "C": {"uy": 0, "angle": "30 deg"}}}, "turned support"),
        ({"defaults": {}}, "without EI"),
        ({"defaults": {"EI": "EI", "foundation": "k"}}, "elastic bed"),
        ({"nodes": {"A": [0, 0, 0], "B": ["l", 0, 0], "C": ["2l", 0, 0]}, "supports": {"A": "fixed"}}, "in the plane"),
        (ONE | {"members": {"AB": {"EI": "EI*(1 - s/l)"}}, "loads": [{"at": "B", "Fy": "-P"}]}, "vanishes"),
    ],
)
def test_what_it_does_not_apply_to_is_refused(change, reason):
    with pytest.raises(rdm.InputError, match=reason):
        rdm.Structure(**TWO | change).transfer_matrices()


def test_the_method_is_refused_with_the_same_reason():
    with pytest.raises(rdm.InputError, match=r"transfer does not apply.*along the beam"):
        rdm.Structure(**TWO | {"loads": [{"at": "C", "Fx": "P"}]}).solve().derivation(method="transfer")


def test_a_rigid_deck_shares_the_force_as_the_stiffnesses():
    study = rdm.braking(["a", "b"], ["K", {"pier": "p", "bearing": "k"}, "sliding"], force="F")
    assert same(study["H(A)"], "F K/(K + 1/(1/p + 1/k))")
    assert same(study["H(B)"], "F/(1 + K (1/p + 1/k))")
    assert study["H(C)"] == 0


def independent_spans(**keys):
    supports = ["fixed", {"pier": "p", "bearing": ["k", "2k"]}, {"pier": "p", "bearing": ["fixed", "sliding"]}, "k"]
    spans = [
        {"length": "l", "force": "F"},
        {"length": "2l", "force": "P", "strain": "e"},
        {"length": "l", "force": "P"},
    ]
    return rdm.braking(spans, supports, EA="EA", **keys)


@pytest.mark.parametrize("convention", ["right-on-left", "left-on-right"])
def test_independent_spans_against_the_main_engine(convention):
    # Each bearing is a bar of length l and of stiffness EA/l.
    places = dict(zip("ALBRCED", (0, 1, 2, 3, 5, 6, 7), strict=True))
    members = {"AL": {}, "LB": {"EA": "k*l"}, "BR": {"EA": "2*k*l"}, "RC": {}, "CE": {"release": {"C": "N"}}, "ED": {}}
    bridge = rdm.Structure(
        nodes={node: [f"{x}*l", 0] for node, x in places.items()},
        defaults={"EA": "EA"},
        members=members,
        supports={"A": "fixed", "B": {"kx": "p"}, "C": {"kx": "p"}, "D": {"kx": "k"}},
        loads=[{"on": "AL", "qx": "F/l"}, {"on": "RC", "qx": "P/(2l)"}, {"on": "RC", "strain": "e"}]
        + [{"on": "ED", "qx": "P/l"}],
    ).solve()
    study = independent_spans(convention=convention)
    assert all(same(study[f"H({node})"], -bridge[f"Rx({node})"]) for node in "ABCD")
    assert same(study["z(BC, B)"][0], bridge["ux(R)"])
    assert holds(study) > 20


@pytest.mark.parametrize(
    ("supports", "keys", "reason"),
    [
        (["k"], {}, "one support more"),
        (["fixed", "fixed"], {}, "give EA"),
        (["sliding", "sliding"], {}, "slides freely"),
        (["k", "roller"], {}, "read as a symbol"),
        (["k", "-k"], {}, "must be positive"),
        (["k", {"bearing": ["k", "k"]}], {}, "one bearing"),
        (["k", "3 kN/m"], {}, "has a unit"),
        (["k", "k"], {"forces": "F"}, "unknown"),
        (["k", "k"], {"force": 0}, "nothing acts"),
    ],
)
def test_a_wrong_bridge_is_refused(supports, keys, reason):
    with pytest.raises(rdm.RdmError, match=reason):
        rdm.braking(["l"], supports, **{"force": "F"} | keys)


def test_the_documents_compile():
    derivations = [
        rdm.Structure(**MIXED).transfer_matrices().derivation(lang="fr", notation="course"),
        independent_spans().derivation(),
    ]
    assert "Output written" in typeset(bound([d.latex(prefix=f"d{k}") for k, d in enumerate(derivations)]))
