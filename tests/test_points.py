"""Stress and strain at a point. Expected values are classical solutions of elasticity, or worked by hand."""

import json
import math
import random

import mpmath
import pytest
import sympy as sp
from support import ROOT

import rdm_symbolic as rdm
from rdm_symbolic import Point
from rdm_symbolic.cli import main

EXAMPLES = ROOT / "examples" / "points"
ISOTROPIC = {"E": "E", "nu": "nu"}
STEEL = {"E": "200 GPa", "nu": 0.25}


def example(name):
    return rdm.load(EXAMPLES / f"{name}.toml").solve()


def agrees(found, expected):
    names = {x.name: x for x in found.free_symbols}
    return sp.simplify(found - sp.parse_expr(expected.replace("^", "**"), names)) == 0


def holds(point, **expected):
    return all(agrees(point[name.replace("_of_", "(") + ")"], form) for name, form in expected.items())


def test_the_tension_test():
    bar = example("tension-test")
    assert holds(bar, epsilon_of_xx="F/(E*S)", epsilon_of_yy="-nu*F/(E*S)", tresca_of_="F/S", W_of_="F^2/(2*E*S^2)")
    assert holds(bar, dilatation_of_="(1 - 2*nu)*F/(E*S)")


def test_a_turning_facet_runs_round_the_great_circle_the_other_way():
    point = Point(stress={"xx": "a", "yy": "c"}, facet="theta")
    assert holds(point, sigma_n_of_="(a + c)/2 + (a - c)/2*cos(2*theta)", tau_of_="-(a - c)/2*sin(2*theta)")


def test_the_general_plane_stress():
    plate = example("any-plane-stress")
    centre, radius = "(sigma_x + sigma_y)/2", "sqrt((sigma_x - sigma_y)^2/4 + tau_xy^2)"
    assert holds(plate, sigma_of_a=f"{centre} + {radius}", sigma_of_b=f"{centre} - {radius}")
    assert holds(plate, sigma_n_of_="sigma_x*cos(theta)^2 + sigma_y*sin(theta)^2 + tau_xy*sin(2*theta)")
    assert holds(plate, tau_of_xy="tau_xy", sigma_n_of_y="sigma_y")
    # The radius is 5, about the centres 7, 2 and -7.
    for centre, known in ((7, [12, 2, 0, 12]), (2, [7, 0, -3, 10]), (-7, [0, -2, -12, 12])):
        values = {"sigma_x": centre - 3, "sigma_y": centre + 3, "tau_xy": -4}
        forms = [plate[text] for text in ("sigma(1)", "sigma(2)", "sigma(3)", "tresca()")]
        assert [form.subs({x: values[x.name] for x in form.free_symbols}) for form in forms] == known


def test_the_circle_in_the_plane_is_not_the_great_one():
    vessel = example("pressure-vessel")
    found = [vessel.value(text) for text in ("(sigma(1) - sigma(2))/2", "tau_max()", "sigma_n()", "safety(tresca)")]
    assert found == pytest.approx([50e6, 100e6, 175e6, 1.175])
    plate = Point(stress={"xx": 4, "yy": 10})
    assert [plate["sigma(a)"], plate["sigma(b)"], plate["sigma(3)"]] == [10, 4, 0]


def test_the_torsion_of_a_round_shaft():
    shaft = example("torsion")
    assert holds(
        shaft, epsilon_of_thetaz="chi*R/2", sigma_of_thetaz="G*chi*R", principal_angle_of_="pi/4", f_of_theta="0"
    )


def test_the_displacement_of_a_beam_gives_its_six_strains():
    beam = example("beam-kinematics")
    assert holds(beam, epsilon_of_11="a1 + chi2*x3 - chi3*x2", gamma_of_12="a2 - chi1*x3", gamma_of_13="a3 + chi1*x2")
    assert holds(beam, epsilon_of_22="0", epsilon_of_23="0")


def test_a_dam_bears_the_water_and_its_weight():
    # Lévy's stresses in a triangle. Their principal values would fill pages, and are left out.
    dam = example("dam")
    assert list(dam.results) == ["f(y)"]
    assert dam.notes[0] == "The stress is in equilibrium with the given body force."
    assert holds(dam, f_of_x="0", f_of_y="rho*g")


def test_a_ply_needs_four_constants():
    ply = Point(strain={"xx": "e"}, plane="stress", material={k: k for k in ("E1", "E2", "nu12", "G12")})
    assert holds(ply, sigma_of_xx="E1*e/(1 - nu12^2*E2/E1)", sigma_of_yy="nu12*E2*e/(1 - nu12^2*E2/E1)")
    assert ply.strain.shape == (2, 2)
    for text in ("epsilon(zz)", "epsilon(1)", "dilatation()", "epsilon_n(1, 1, 1)"):
        with pytest.raises(rdm.InputError, match="thickness"):
            ply[text]


def test_a_layered_solid_heated_between_walls():
    constants = {"E1": 10, "E3": 40, "nu12": 0.3, "nu31": 0.25, "G13": 4, "alpha1": 3, "alpha3": 1}
    compliance = sp.Matrix([[16, -4.8, -1], [-4.8, 16, -1], [-1, -1, 4]]) / 160
    stress = Point(strain={"xx": 0}, material=constants, heat=2).stress
    assert (compliance * stress.diagonal().T + sp.Matrix([6, 6, 2])).norm() < 1e-12


def test_bending_and_torsion():
    shaft = example("bending-and-torsion")
    assert holds(
        shaft,
        sigma_of_1="sigma/2 + sqrt(sigma^2/4 + tau^2)",
        sigma_of_II="0",
        principal_angle_of_="atan(2*tau/sigma)/2",
    )
    assert shaft.check()


def test_plane_stress_in_numbers():
    # The centre is 20, and the radius the hypotenuse of 60 and 25.
    plate = example("plane-stress")
    assert [plate.value(f"sigma({k})") for k in (1, 2, 3)] == [85e6, 0, -45e6]
    assert plate.value("direction(1, y)/direction(1, x)") == pytest.approx(1 / 5)
    assert plate.value("safety(tresca)") == pytest.approx(235 / 130)


def test_the_tube_of_lame():
    tube = example("thick-tube")
    assert holds(tube, sigma_of_thetatheta="p*(a^2 + b^2)/(b^2 - a^2)", tresca_of_="2*p*b^2/(b^2 - a^2)")
    assert holds(tube, sigma_of_zz="2*nu*p*a^2/(b^2 - a^2)", f_of_r="0", incompatibility_of_zz="0")
    moved = Point(coordinates="cylindrical", displacement={"r": "A*r + B/r"}, material={"lambda": "L", "mu": "G"})
    assert holds(moved, sigma_of_rr="2*(L + G)*A - 2*G*B/r^2", sigma_of_zz="2*L*A", f_of_r="0")


def test_the_hollow_sphere():
    sphere = Point(coordinates="spherical", displacement={"r": "A*r + B/r^2"}, material={"K": "K", "G": "G"})
    assert holds(sphere, sigma_of_rr="3*K*A - 4*G*B/r^3", sigma_of_phiphi="3*K*A + 2*G*B/r^3", f_of_r="0")


def test_kirsch_triples_the_stress_at_a_hole():
    stress = {
        "rr": "p/2*(1 - a^2/r^2) + p/2*(1 - 4a^2/r^2 + 3a^4/r^4)*cos(2theta)",
        "thetatheta": "p/2*(1 + a^2/r^2) - p/2*(1 + 3a^4/r^4)*cos(2theta)",
        "rtheta": "-p/2*(1 + 2a^2/r^2 - 3a^4/r^4)*sin(2theta)",
    }
    hole = Point(coordinates="cylindrical", plane="stress", material=ISOTROPIC, stress=stress, at=["a", "90 deg"])
    assert holds(hole, sigma_of_1="3*p")
    assert hole.notes == ["The strain is compatible in its plane.", "The stress is in equilibrium with no body force."]


def test_a_spinning_disc_needs_the_centrifugal_force():
    stress = {"rr": "(3 + nu)/8*k*(b^2 - r^2)", "thetatheta": "k/8*((3 + nu)*b^2 - (1 + 3nu)*r^2)"}
    disc = Point(coordinates="cylindrical", stress=stress, plane="stress", material=ISOTROPIC)
    assert holds(disc, f_of_r="k*r", incompatibility_of_zz="0")


@pytest.mark.parametrize("kind", ["cylindrical", "spherical"])
def test_curved_coordinates_agree_with_cartesian_ones(kind):
    """One displacement, written on both sets of unit vectors."""
    r, t, w = sp.symbols("r theta z" if kind == "cylindrical" else "r theta phi", real=True)
    x, y, z = sp.symbols("x y z", real=True)
    place = sp.Matrix([r * sp.cos(t), r * sp.sin(t), w])
    if kind == "spherical":
        place = r * sp.Matrix([sp.sin(t) * sp.cos(w), sp.sin(t) * sp.sin(w), sp.cos(t)])
    frame = place.jacobian([r, t, w]) * sp.diag(1, 1 / r, 1 / (r * sp.sin(t)) if kind == "spherical" else 1)
    move, along = sp.Matrix([x * y, z**2, x * z + y]), dict(zip((x, y, z), place, strict=True))
    material, here = {"lambda": 2, "mu": 3}, {r: 1.3, t: 0.7, w: 0.4}
    curved = Point(coordinates=kind, displacement=frame.T * move.subs(along), material=material)
    slopes = move.jacobian([x, y, z]).subs(along)
    assert (frame * curved.strain * frame.T - (slopes + slopes.T) / 2).subs(here).norm() < 1e-12
    # Navier: f = -(λ + μ) grad div u - μ Δu, with div u = x + y.
    force = sp.Matrix([curved[f"f({k})"] for k in (1, 2, 3)])
    assert ((frame * force).subs(here) - sp.Matrix([-5, -11, 0])).norm() < 1e-12
    assert all(curved[f"incompatibility({pair})"] == 0 for pair in (11, 22, 33, 12, 13, 23))


def test_an_incompatible_strain():
    field = Point(strain={"xx": "a*y^2 + d*y*z", "yy": "b*x^2", "xy": "c*x*y"})
    assert holds(field, incompatibility_of_zz="2*(a + b - c)", incompatibility_of_yz="-d")
    assert "not compatible" in field.notes[0]


def test_hooke_with_heat_and_restraint():
    assert holds(example("heated-plate"), sigma_of_xx="-E*alpha*DeltaT/(1 - nu)")
    die = Point(stress={"zz": "-p"}, strain={"xx": 0, "yy": 0}, material=ISOTROPIC)
    assert holds(die, sigma_of_xx="-nu*p/(1 - nu)", epsilon_of_zz="-p*(1 + nu)*(1 - 2*nu)/(E*(1 - nu))")


@pytest.mark.parametrize(
    "material",
    [{"E": 5, "nu": 0.25}, {"E": 5, "G": 2}, {"G": 2, "nu": 0.25}, {"lambda": 2, "mu": 2}, {"K": "10/3", "G": 2}],
)
def test_the_constants_of_one_isotropic_solid(material):
    assert Point(strain={"xx": 1, "xy": 1}, material=material).stress == sp.Matrix([[6, 4, 0], [4, 2, 0], [0, 0, 2]])


def test_anisotropic_solids():
    assert example("fibre-composite").value("epsilon_T") == pytest.approx(20 / 10e3 - 0.3 * 400 / 140e3)
    layered = Point(stress={"zz": "p", "xy": "t"}, material={k: k for k in ("E1", "E3", "nu12", "nu13", "G13")})
    assert holds(layered, epsilon_of_yy="-nu13*p/E1", gamma_of_xy="2*(1 + nu12)*t/E1")
    wood = {"E1": 12, "E2": 1, "E3": 2, "nu12": 0.4, "nu13": 0.3, "nu23": 0.2, "G12": 3, "G13": 4, "G23": 5}
    given = {"material": wood | {"alpha1": 1, "alpha2": 2, "alpha3": 3}, "heat": 2}
    stress = sp.Matrix([[1, 2, 3], [2, 4, 5], [3, 5, 6]])
    strain = Point(stress=stress, **given).strain
    assert float(strain[2, 2]) == pytest.approx(6 / 2 - 0.3 * 1 / 12 - 0.2 * 4 / 1 + 6)
    assert Point(strain=strain, **given).stress == stress


def test_principal_values_and_directions_agree_with_mpmath():
    draw = random.Random(3)
    for _ in range(12):
        upper = [[draw.choice((0, 0, 1, -1, 2, 5)) for _ in range(3)] for _ in range(3)]
        matrix = mpmath.matrix([[upper[min(i, j)][max(i, j)] for j in range(3)] for i in range(3)])
        point, values = Point(stress=[[int(x) for x in row] for row in matrix.tolist()]), mpmath.eigsy(matrix)[0]
        for k in (1, 2, 3):
            vector = mpmath.matrix([point.value(f"direction({k}, {axis})") for axis in "xyz"])
            assert point.value(f"sigma({k})") == pytest.approx(float(values[3 - k]), abs=1e-12)
            assert mpmath.norm(matrix * vector - values[3 - k] * vector) + abs(mpmath.norm(vector) - 1) < 1e-12
        assert point.value("tresca()") == pytest.approx(float(values[2] - values[0]))
        assert point.value("von_mises()^2") == pytest.approx(point.value("3*J2()"))


def test_an_order_that_nothing_settles_is_not_guessed():
    a, b = sp.symbols("a b", positive=True)
    point = Point(stress={"xx": a, "yy": b})
    assert point["sigma(1)"] == sp.Max(a, b)
    with pytest.raises(rdm.UndecidedError, match="assume"):
        point["direction(1, x)"]
    assert Point(stress={"xx": a, "yy": b}, assume=["a < b"])["sigma(1)"] == b
    assert str(Point(stress={"xy": "t"}, signed=["t"])["sigma(3)"]) == "-Abs(t)"


@pytest.mark.parametrize(
    ("line", "diagnosis"),
    [
        ("sigma(1) = (sigma + sqrt(sigma² + 4τ²))/2", None),
        ("sigma(1) = 121.2 MPa", None),
        ("principal_angle() = 22.5°", None),
        ("tau_max() = sqrt(sigma^2 + 4 tau^2)", "swap"),
        ("von_mises() = sqrt(tau^2 + 3 sigma^2)", "swap"),
        ("epsilon(xy) = 2 (1 + nu) tau/E", "swap"),
        ("epsilon(yy) = nu sigma/E", "sign"),
        ("mean() = sigma/6", "factor"),
        ("epsilon(xx) = sigma E", "dimension"),
        ("sigma(1) = 121 kN", "dimension"),
    ],
)
def test_checking(line, diagnosis):
    values = {"sigma": "100.4 MPa", "tau": "50.2 MPa", **STEEL}
    (found,) = Point(stress={"xx": "sigma", "xy": "tau"}, material=ISOTROPIC, values=values).check(line).checks
    assert (found["verdict"], found["diagnosis"][:1]) == (("wrong", [diagnosis]) if diagnosis else ("right", []))


def test_an_exam():
    exam = rdm.Exam(EXAMPLES / "exam.toml", variants=3)
    rows = [row for row in exam.answers if row["quantity"] == "sigma(1)"]
    assert len({row["data"] for row in rows}) == 3
    for row in rows:
        p, q, tau, _ = (float(part.split()[2]) for part in row["data"].split("; "))
        assert (row["value"], row["unit"]) == (pytest.approx((p - q) / 2 + math.hypot((p + q) / 2, tau)), "MPa")
    assert "\\approx" not in exam.statement(2).latex()
    assert "la normale tournée de" in exam.statement(2).latex()
    assert "tikzpicture" in exam.solution(2).latex()


def test_an_exam_needs_a_point_only_where_the_answer_varies(tmp_path):
    path = tmp_path / "field.toml"
    text = (
        '[point]\ndisplacement = {{ x = "{}" }}\n[exam]\nquestions = ["principal_angle()"]\n[exam.values]\nk = [1, 2]'
    )
    path.write_text(text.format("k y"))
    assert [row["value"] for row in rdm.Exam(path, variants=1).answers] == [45]
    path.write_text(text.format("k x y"))
    with pytest.raises(rdm.InputError, match="choose the point"):
        rdm.Exam(path, variants=1)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_example_is_worked_in_both_languages(path):
    point = rdm.load(path)
    headings = ("State of stress", "État de contrainte") if path.stem == "crank" else ("Statement", "Énoncé")
    assert headings[0] in point.derivation(lang="en").latex()
    assert headings[1] in point.derivation(lang="fr").html()


def test_the_command_line(capsys):
    assert main(["solve", str(EXAMPLES / "thick-tube.toml"), "--json", "--find", "sigma(1)"]) == 0
    found = json.loads(capsys.readouterr().out)["results"]["sigma(1)"]
    assert (found["value"], found["unit"]) == (100e6, "Pa")
    assert main(["check", str(EXAMPLES / "plane-stress.toml"), "sigma(3) = 45 MPa"]) == 1
    assert main(["influence", str(EXAMPLES / "plane-stress.toml"), "sigma(3)"]) == 2


@pytest.mark.parametrize(
    ("description", "words"),
    [
        ({}, "nothing is given"),
        ({"stress": [[1, 2], [3, 4]]}, "symmetric"),
        ({"stress": {"rr": 1}}, "no component"),
        ({"stress": {"xx": "3 kN"}}, "must be a stress"),
        ({"stress": {"xx": "3 MPa", "yy": 4}}, "has no unit"),
        ({"stress": {"xx": 1}, "strain": {"xx": 1}}, "both"),
        ({"stress": {"xx": 1}, "plane": "strain"}, "add material"),
        ({"stress": {"zz": 1}, "plane": "stress"}, "is zero"),
        ({"stress": {"xx": 1}, "material": {"E": 1, "nu": 0.6}}, "no stable solid"),
        ({"stress": {"xx": 1}, "material": {"E": 1}}, "no material"),
        ({"stress": {"xx": 1}, "material": ISOTROPIC, "heat": 3}, "alpha"),
        ({"strain": {"xx": 1}, "material": {"E": 1, "nu": 0.5}}, "incompressible"),
        ({"stress": {"xx": 1}, "find": ["sigma_xx"]}, r"sigma\(xx\)"),
        ({"stress": {"xx": 1}, "find": ["tau()"]}, "normal"),
        ({"displacement": {"x": "k x2"}}, r'coordinates = \["x1", "x2", "x3"\]'),
        ({"coordinates": ["X1", "X2", "X3"], "displacement": {"X1": "k X₂"}}, "taken for a constant"),
        ({"displacement": {"x": "k x/r^2"}}, "r would be taken for a constant"),
        ({"coordinates": "cylindrical", "stress": {"zz": "k y"}}, "y would be taken for a constant"),
        ({"strain": {"xx": 1}, "material": {"E1": 9, "E2": 1, "nu12": 0.3, "G12": 1}}, "plane stress only"),
        ({"displacement": {"x": "k x"}, "plane": "stress", "material": ISOTROPIC, "find": ["u(z)"]}, "thickness"),
        ({"stress": {"xx": "1/x"}, "at": {"x": 0}}, "infinite"),
    ],
)
def test_refusals(description, words):
    with pytest.raises(rdm.RdmError, match=words):
        _ = Point(**description).results
