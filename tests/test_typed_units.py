"""Units as engineers type them, and the symbols that look like them."""

import tomllib

import pytest
from support import same

import rdm_symbolic as rdm
from rdm_symbolic.algebra.parse import parse
from rdm_symbolic.algebra.units import FORCE, LENGTH, MOMENT, STRESS, TEMPERATURE, read_measure
from rdm_symbolic.cli import main
from rdm_symbolic.model.slips import slips

# By definition: the pound is 0.45359237 kg, standard gravity 9.80665 m/s², and the foot 0.3048 m.
POUND, FOOT = "(0.45359237*9.80665)", "0.3048"
SPELLINGS = {
    ("10", FORCE): ["daN", "DaN", "dan", "DAN"],
    ("1000", MOMENT): ["KN.M", "KNm", "knm", "kN.M", "KN-m", "Kn*m", "KN M"],
    ("1e6", STRESS): ["MPa", "MPA", "Mpa", "mpa", "N/MM2", "n/mm²"],
    ("1e9", STRESS): ["gpa", "Gpa", "GPA"],
    ("1e-8", LENGTH**4): ["CM4", "cm^4"],
    ("1e-3", LENGTH): ["mm", "MM"],
    ("1000", FORCE / LENGTH): ["kN/ml", "KN/ML", "kN/m.l.", "KN/M", "kN / ml"],
    ("10", FORCE / LENGTH): ["daN/ml"],
    ("1000", FORCE): ["kN", "KN", "kn", "Kn", "kNm/ml"],
    ("9806.65", FORCE / LENGTH): ["T/m", "t/m", "T/ml", "tonnes/m"],
    ("9806.65", MOMENT): ["T.m", "t.m"],
    (POUND, FORCE): ["lb", "lbs", "LBF"],
    (f"{POUND}/{FOOT}", FORCE / LENGTH): ["plf", "PLF", "lb/ft"],
    (f"1000*{POUND}/{FOOT}", FORCE / LENGTH): ["klf", "k/ft", "KIPS/FT"],
    (f"{POUND}/{FOOT}^2", STRESS): ["psf"],
    (f"1000*{POUND}/{FOOT}^2", STRESS): ["ksf"],
    (f"{POUND}*{FOOT}", MOMENT): ["lb-ft", "ft-lb", "ft-lbs", "lb.ft"],
    (f"1000*{POUND}*{FOOT}", MOMENT): ["kip-ft", "k-ft", "Kip-Ft", "ft-kips"],
    ("1", TEMPERATURE): ["°c"],
}


@pytest.mark.parametrize(("value", "dimension"), SPELLINGS, ids=str)
def test_spellings(value, dimension):
    for unit in SPELLINGS[value, dimension]:
        for text in (f"-12,5 {unit}", f"-12.5{unit}"):
            measure = read_measure(text)
            assert (measure.value, measure.dimension) == (parse(f"-12.5*{value}"), dimension), text


def description(length, load, more="", stiffness="EI"):
    return tomllib.loads(f"""
        nodes = {{ A = [0, 0], B = [{length!r}, 0] }}
        members = {{ AB = {{ EI = "{stiffness}" }} }}
        supports.A = "fixed"
        loads = [{{ {"on = 'AB'" if "qy" in load else "at = 'B'"}, {load} }}]
        {more}
    """)


def cantilever(*parts, **keys):
    return rdm.Structure(**description(*parts, **keys))


# The moment at the clamp is P l, q l²/2, or the opposite of a couple.
@pytest.mark.parametrize(
    ("length", "load", "more", "moment"),
    [
        ("6 m", 'Fy = "-10 KN"', "", 60000),
        ("6m", 'Fy = "-10kN"', "", 60000),
        ("6m", 'Fy = "-10 kN"', 'title = "m and KN"\nfind = ["M(AB, 0)"]\ncheck = { "Mz(A)" = "60 kN.m" }', 60000),
        ("6 m", 'Fy = "-10 kn"', "", 60000),
        ("6 m", 'Fy = "-500N"', "", 3000),
        ("600CM", 'Mz = "-4 KN.M"', 'find = ["M(AB)"]', 4000),
        ("2 m", 'qy = "-3T/m"', "", 6 * 9806.65),
        ("l", 'qy = "-q"', 'values = { l = "2m", q = "3 daN/ml" }\nassume = ["l < 3m"]', 60),
        ("l", 'Fy = "-P"', 'values = { l = "3m", P = "2N" }', 6),
    ],
)
def test_measures_in_a_structure(length, load, more, moment):
    structure = cantilever(length, load, more)
    assert structure.solve().value("Mz(A)") == pytest.approx(moment)
    assert slips(structure._problem) == []


@pytest.mark.parametrize(
    ("length", "load", "more", "moment"),
    [
        ("l", 'Fy = "-2 KN"', "values.KN = 3", "2 KN l"),
        ("6 m", 'Fy = "-2 KN"', 'values.KN = "3 kN"', "12 KN"),
        ("l", 'Fy = "-2 KN", Fx = "KN"', "", "2 KN l"),
        ("l", 'Fy = "-2 KN"', 'signed = ["KN"]', "2 KN l"),
        ("l", 'Fy = "-2 KN"', 'rename.KN = "K"', "2 KN l"),
        ("l", 'Fy = "-2 KN"', 'find = ["Mz(A)/KN"]', "2 KN l"),
        ("l", 'Fy = "-2 KN"', 'check = { "Mz(A)/KN" = "2 l", "Ry(A)" = "2*KN" }', "2 KN l"),
        ("l", 'Fy = "-2 kNs"', "values.kNs = 3", "2 kNs l"),
        ("l", 'Mz = "-2m"', "", "2 m"),
        ("l", 'Mz = "-2 M"', "", "2 M"),
        ("l", 'Fy = "-2N"', "", "2 N l"),
        ("l", 'Fy = "-2 T"', "", "2 T l"),
        ("m", 'qy = "-3T/m"', "", "3 T m/2"),
        ("600 cm", 'Mz = "-2m"', "", "2 m"),
        ("6 m", 'Fy = "-P"', 'supports.B = { kx = "2 kn" }', "6 P"),
    ],
)
def test_a_true_symbol_stays_one(length, load, more, moment):
    structure = cantilever(length, load, more)
    assert same(structure.solve()["Mz(A)"], moment)
    assert slips(structure._problem) == []


@pytest.mark.parametrize(
    ("length", "load", "moment", "warning"),
    [
        ("2m", 'Fy = "-P"', "2 P*m", 'write "2 m"'),
        ("l", 'Fy = "-2 kn"', "2 kn l", 'write "-2 kN"'),
        ("l", 'qy = "-3T/m"', "3 T l^2/(2 m)", 'write "-3 tf/m"'),
        ("6 m", 'Fy = "-2 T"', "12 T", 'write "-2 tf"'),
        ("6 m", 'Fy = "-2N"', "12 N", 'write "-2 N"'),
        ("6 m", 'Fy = "-2 mN"', "12 mN", "formula in mN"),
        ("l", 'Fy = "-10 kilonewtons"', "10 kilonewtons l", 'write "-10 kN"'),
        (6, 'Fy = "-10kN"', "60 kN", "node B: 6 has no unit"),
        ("6 m", 'Mz = "-10 KN"', "10 KN", "must be a moment"),
        ("6 m", 'Fy = "-10 kNx"', "60 kNx", 'write "-10 kN"'),
        ("M", 'qy = "-2 KN/M"', "KN M", "KN is read as a symbol"),
        ("l", 'Fy = "-10 KN*k"', "10 KN k l", "KN is read as a symbol"),
    ],
)
def test_a_doubtful_symbol_is_kept_with_a_warning(length, load, moment, warning):
    solution = cantilever(length, load).solve()
    assert same(solution["Mz(A)"], moment)
    assert any(warning in note for note in solution.notes)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("10 kNs", "10 kN"),
        ("10 Knewtons", "10 kN"),
        ("10 kilonewtons", "10 kN"),
        ("10 décanewtons", "10 daN"),
    ],
)
def test_a_near_miss_opens_with_the_likely_spelling(typed, meant):
    assert any(f'write "{meant}"' in note for note in cantilever("6 m", f'Fy = "{typed}"').solve().notes)


@pytest.mark.parametrize(
    ("typed", "message"),
    [("2 T", '"2 tf"'), ("5 mN", '"5 MN"'), ("5 Mm", '"5 mm"'), ("5 mPa", '"5 MPa"'), ("6 M", '"6 m"')]
    + [("500kg", '"500 kgf"'), ("2 t", "mass"), ("2 kn", "to tie two symbols")],
)
def test_a_value_is_never_guessed(typed, message):
    with pytest.raises(rdm.InputError, match=message):
        cantilever("l", 'Fy = "-P", Fx = "kn"', f'values.P = "{typed}"')


def test_a_node_may_be_named_like_a_measure():
    nodes, members = {"A": [0, 0], "2m": ["2 m", 0]}, {"beam": {"ends": ["A", "2m"], "EI": "EI"}}
    beam = rdm.Structure(nodes=nodes, members=members, supports={"A": "fixed"}, loads=[{"at": "2m", "Fy": "-3kN"}])
    assert beam.solve().value("Mz(A)") == 6000


def test_sizing_conditions():
    # P l³/3EI = 1000 × 27/(3 EI) is 9 mm for EI = 10⁶ N·m².
    solution = cantilever("3 m", 'Fy = "-1 kN"').solve()
    for limit in ("9MM", "0.009m"):
        assert solution.value(f"smallest(EI, abs(uy(B)) <= {limit})") == pytest.approx(1e6)
    with pytest.raises(rdm.InputError, match='did you mean "9 mm"'):
        solution.value("smallest(EI, abs(uy(B)) <= 9 millimetres)")
    named = cantilever("3 m", 'Fy = "-1 kN"', 'find.x = "smallest(EI, abs(uy(B)) <= 3 MM)"\nvalues.MM = "3 mm"')
    assert named.solve().value("x") == pytest.approx(1e6)


def test_lines_to_check():
    beam = cantilever("6 m", 'Fy = "-10 kN"')
    assert beam.check("Mz(A) = 60 KN.M", "Ry(A) = 10kn", "Ry(A) = 1000 DaN")
    assert not beam.check("Ry(A) = 11 KN")


def test_an_exam():
    more = """
        exam.questions = ["Mz(A)"]
        exam.conditions = ["P > 10KN", "l < 5m"]
        exam.values = { l = ["4m", "5m"], P = { from = 10, to = 20, step = 10, unit = "KN" }, EI = "2000KN.M2" }
        exam.choices.loads.1.Mz = ["-1 KN.m", "-2kNm"]
    """
    exam = rdm.Exam(description("l", 'Fy = "-P"', more), variants=2)
    assert sorted(row["value"] for row in exam.answers) == [81, 82]


def test_a_point():
    point = rdm.Point(stress={"xx": "120MPA", "yy": "0.12 Gpa"})
    assert point.value("von_mises()") == pytest.approx(120e6)


def test_the_command_warns_and_names_the_line(tmp_path, capsys):
    text = 'nodes = {{ A = [0, 0], B = ["{}", 0] }}\nmembers.AB.EI = "EI"\nsupports.A = "fixed"\n'
    text += 'loads = [{{ at = "B", Fy = "-10 kNs" }}]\n'
    for length, more, status, message in (("l", "", 0, "Warning"), ("6 m", ".m", 2, "line 4")):
        (tmp_path / "beam.toml").write_text(text.format(length).replace("kNs", f"kNs{more}"))
        assert main(["solve", str(tmp_path / "beam.toml")]) == status
        assert message in capsys.readouterr().err
