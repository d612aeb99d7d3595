"""Numbers with units: how they are read, what is refused, and how results come out."""

import json
import re
import tomllib

import pytest
import sympy as sp
from printed import check_derivation
from support import ROOT, bound, solve, typeset

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.algebra.units import FORCE, LENGTH, MOMENT, NUMBER, STRESS, TEMPERATURE, read_measure, sensible
from rdm_symbolic.cli import main
from rdm_symbolic.model.dimensions import infer
from rdm_symbolic.model.questions import read_question

IPE = ROOT / "examples/ipe-beam.toml"
CANTILEVER = {
    "nodes": {"A": [0, 0], "B": ["l", 0]},
    "members": {"AB": {"EI": "E*I"}},
    "supports": {"A": "fixed"},
    "loads": [{"at": "B", "Fy": "-P"}],
}
VALUES = {"l": "2 m", "P": "10 kN", "E": "200 GPa", "I": "1000 cm^4"}
IN_NUMBERS = """
    nodes = { A = [0, 0], B = ["2,5 m", 0] }
    members = { AB = { EI = "2000 kN·m²" } }
    supports = { A = "fixed" }
    loads = [{ at = "B", Fy = "−1200 daN" }, { on = "AB", qy = "-4 kN/m" }]
    find = ["uy(B)", "Mz(A)", "M(AB)"]
"""
HEATED_ARC = """
    nodes = { A = ["R", 0], B = [0, "R"] }
    members.AB = { arc = "90 deg", EI = "EI" }
    supports = { A = "fixed" }
    loads = [{ at = "B", Fy = "-P" }, { on = "AB", strain = "alpha*T" }]
    find = ["uy(B)", "uy(AB)", "uy(B)/R"]
    values = { R = "400 mm", EI = "2520 N m2", P = "250 N", alpha = "1.2e-5 /°C", T = "30 °C" }
"""


def cantilever(text=""):
    return rdm.Structure(**CANTILEVER | tomllib.loads(text))


# The inch is 25.4 mm, the pound 0.45359237 kg and standard gravity 9.80665 m/s², all by definition.
@pytest.mark.parametrize(
    ("text", "value", "dimension", "unit"),
    [
        ("210 GPa", "210e9", STRESS, "GPa"),
        ("2,1×10⁵ N/mm²", "210e9", STRESS, "N/mm²"),
        ("8356 cm^4", "8356e-8", LENGTH**4, "cm⁴"),
        ("8356 cm4", "8356e-8", LENGTH**4, "cm⁴"),
        ("−12 kN/m", "-12000", FORCE / LENGTH, "kN/m"),
        ("2,5\u00a0m", "2.5", LENGTH, "m"),
        ("1\u202f500 N·m", "1500", MOMENT, "N·m"),
        ("1,500.5 N", "1500.5", FORCE, "N"),
        ("17 548 kN.m²", "17548000", MOMENT * LENGTH, "kN·m²"),
        ("5 kNm/rad", "5000", MOMENT, "kN·m/rad"),
        ("80 daN", "800", FORCE, "daN"),
        ("1.2e-5 1/°C", "1.2e-5", TEMPERATURE**-1, "°C⁻¹"),
        ("30 °C", "30", TEMPERATURE, "°C"),
        ("0.25 °/m", "pi/720", LENGTH**-1, "°/m"),
        ("2 mrad", "0.002", NUMBER, "mrad"),
        ("1 kip-ft", "453.59237*9.80665*0.3048", MOMENT, "kip·ft"),
        ("1 ksi", "453.59237*9.80665/0.0254^2", STRESS, "ksi"),
    ],
)
def test_measures_are_exact(text, value, dimension, unit):
    measure = read_measure(text)
    assert (measure.value, measure.dimension, measure.unit) == (parse(value), dimension, unit)


@pytest.mark.parametrize(
    "text", ["2 l", "3 h", "2 a", "2 M", "3 n", "2 T", "2m1", "2*m", "2 EI", "2 m g", "2 N - m", "q m", "6"]
)
def test_products_are_not_measures(text):
    assert read_measure(text) is None


def test_a_comma_before_three_digits_is_decimal_in_french_only():
    assert read_measure("1,250 m", "fr").value == sp.Rational(5, 4)
    with pytest.raises(rdm.InputError, match="write 1.250 or 1250"):
        read_measure("1,250 m")


def test_sensible_units():
    assert sensible(-27000, FORCE) == (-27, "kN")
    assert sensible(250, MOMENT) == (250, "N·m")
    assert sensible(250, MOMENT, "energy") == (250, "J")
    assert sensible(0.25, LENGTH) == (0.25, "m")
    assert sensible(0.25, LENGTH, "displacement") == (250, "mm")
    assert sensible(0.003, NUMBER, "angle") == (3, "mrad")
    assert sensible(235e6, STRESS) == (235, "MPa")


def test_dimensions_come_from_roles():
    problem = cantilever()._problem
    dimensions = infer(problem)
    assert dimensions.of(parse("P l^3/(3 E I)")) == LENGTH
    assert dimensions.of(parse("E")) is None
    assert dimensions.agree(parse("P (l - s)"), parse("E I/l"), "AB") is True
    assert dimensions.agree(parse("P l^2/(E I)"), parse("l")) is False
    assert dimensions.agree(parse("P + l"), parse("P")) is False
    assert dimensions.agree(parse("P/E"), parse("l^2")) is None
    asked = {"Mz(A)/l": FORCE, "argmax(M(AB))": LENGTH, "max(abs(M()))": MOMENT, "uy(B) + rz(B)": None}
    assert {text: dimensions.of_formula(read_question(text, problem)) for text in asked} == asked


def test_s_is_an_angle_on_an_arc():
    dimensions = infer(rdm.load(ROOT / "examples/ring.toml")._problem)
    assert dimensions.of(parse("P a (s - sin(s))"), "AB") == MOMENT


def test_a_bare_length_proves_nothing_about_lengths():
    dimensions = infer(cantilever("nodes = { A = [0, 0], B = [6, 0] }")._problem)
    assert dimensions.of(parse("72 P/(E I)")) is None
    assert dimensions.agree(parse("72 P/(E I)"), parse("2")) is None
    assert dimensions.agree(parse("72 P^2/(E I)"), parse("2")) is False


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"l": "2 kN"}, r"value of l: .*l must be a length \(m\)"),
        ({"I": "1000 cm^3"}, r"value of I: .*second moment of area \(m⁴\), since E\*I .* E in GPa"),
        ({"P": 10}, 'value of P: it has no unit.*"10 N"'),
        ({"E": 2e11}, 'value of E: it has no unit.*"2e\\+11 Pa"'),
        ({"P": "500 kg"}, "value of P: .*mass.*kgf"),
        ({"P": "10 quintals"}, "value of P: .*known unit"),
        ({"P": "-10 kN"}, "signed"),
    ],
)
def test_refused_values(changes, message):
    with pytest.raises(rdm.InputError, match=message):
        rdm.Structure(**CANTILEVER, values=VALUES | changes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('loads = [{ at = "B", Fy = "3 m" }]', 'load at B: Fy: "3 m" is a length.*must be a force'),
        ('loads = [{ on = "AB", at = "3 kN", Fy = "P" }]', 'at: "3 kN" is a force.*must be a length'),
        ('loads = [{ at = "B", Fy = "30 deg" }]', "must be a force"),
        ('nodes = { A = [0, 0], B = [6, 0] }\nvalues.P = "1 kN"', 'node B: 6 has no unit.*"6 m"'),
        ('loads = [{ on = "AB", qy = "-2*s" }]\nvalues.l = "1 m"', "qy: .*must be a force per length"),
        ('assume = ["l < 3"]\nvalues.l = "1 m"', 'assume: 3 has no unit.*"3 m"'),
        ('loads = [{ at = "B", Mz = "m" }]\nvalues.l = "2 m"', "m is both a unit and a symbol"),
        ('loads = [{ at = "B", Fx = "N", Fy = "3 N" }]', "N is both a unit and a symbol"),
        ('loads = [{ at = "B", Fy = "-10kN*k" }]\nvalues.l = "2 m"', "kN would be read as a symbol"),
    ],
)
def test_refused_structures(text, message):
    with pytest.raises(rdm.InputError, match=message):
        cantilever(text)


def test_what_needs_no_unit():
    structure = cantilever("""
        nodes = { A = [0, 0], B = ["2*l*cos(theta)", "2 l sin(theta)"] }
        loads = [{ at = "B", Fy = "-k*P" }, { at = "B", Fx = "P" }, { on = "AB", strain = 1e-4 }]
        values = { l = "50 cm", theta = "60 deg", k = "2,5", P = "4 kN" }
    """)
    assert structure.solve().value("Mz(A)") == pytest.approx(10e3 * 0.5 + 4e3 * 3**0.5 / 2)


def test_degrees_alone_are_not_units():
    structure = cantilever('supports.A = { ux = 0, uy = 0, rz = "1 deg" }\nvalues = { l = 2, P = 3 }')
    assert "= 6\n" in repr(structure.solve())


@pytest.mark.parametrize("flags", [[], ["--numeric"]])
def test_json_is_in_si(flags, capsys):
    # From the tables for a propped cantilever: q l²/8, q l⁴/192EI, q l³/48EI and q² l⁵/640EI.
    stiffness = 210e9 * 8356e-8
    known = {
        "Mz(A)": (54000, "N·m"),
        "uy(AB, l/2)": (-12000 * 6**4 / 192 / stiffness, "m"),
        "rz(B)": (12000 * 6**3 / 48 / stiffness, "rad"),
        "W()": (12000**2 * 6**5 / 640 / stiffness, "J"),
        "Ry(B)/Ry(A)": (0.6, None),
    }
    assert main(["solve", str(IPE), "--json", *flags, *(f"--find={text}" for text in known)]) == 0
    results = json.loads(capsys.readouterr().out)["results"]
    assert {text: (pytest.approx(x["value"]), x["unit"]) for text, x in results.items()} == known


def test_the_terminal_gives_sensible_units():
    # P l³/3EI + q l⁴/8EI = 31.25 mm + 9.765625 mm, and P l + q l²/2 = 42.5 kN·m.
    lines = [" ".join(line.split()) for line in repr(solve(IN_NUMBERS)).splitlines()]
    assert {"uy(B) = -41.0156 mm", "Mz(A) = 42.5 kN·m", "M(AB) = (-42.5 + 22 s - 2 s^2) kN·m"} <= set(lines)


def test_every_printed_number_holds():
    assert check_derivation(solve(HEATED_ARC)) > 10


def test_the_documents():
    def words(derivation, prefix):
        sources.append(derivation.latex(prefix=prefix))
        return re.sub(r"\\mathrm|\\,|[\s${}]", "", sources[-1].replace("\\cdot", "·"))

    sources = []
    english = words(rdm.load(IPE).solve().derivation(), "a")
    statement, last = english.split("\\subsection*")[0], english.split("\\subsection*")[-1]
    assert "l=6m,q=12kN/m,E=210GPaandI=8356cm^4" in statement
    assert "Numericalapplication" in last
    assert r"12kN/m\times(6m)^4192\times210GPa\times8356cm^4\approx-4.616mm" in last
    assert "(-54+45s-6s^2)kN·m" in last
    french = words(solve(IN_NUMBERS).derivation(lang="fr"), "b")
    for expected in ("uneforcede1200daN", "répartiede4kN/m", "2,5m", "-42,5kN·m", r"\approx-41,02mm"):
        assert expected in french
    assert "Applicationnumérique" in french.split("\\subsection*")[-1]
    heated = solve(HEATED_ARC).derivation()
    assert r"T=30\text°C" in words(heated, "c")
    assert "Numerical application" in heated.html()
    assert "Output written" in typeset(bound(sources))
