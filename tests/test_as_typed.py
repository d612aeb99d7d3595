"""Files as people really write them give the plain file's answer, or one message that names the line."""

import json

import pytest
from support import EXAMPLES, PLANE, TEMPLATES, same, solve

import rdm_symbolic as rdm
from rdm_symbolic.cli import main
from rdm_symbolic.model.slips import slips

PLAIN = """title = "Poutre étayée"
neglect = ["shear"]

[nodes]
A = [0, 0]
B = ["2*l", 0]

[members]
AB = { EI = "EI", EA = "rigid", bar = false }

[supports]
A = "fixed"
B = "roller"

[[loads]]
on = "AB"
qy = "-0.5*q"

[[loads]]
at = "B"
Mz = "q*l^2*sin(theta)"

[find]
R = "Ry(B)"
"""
# A propped cantilever of span L takes 3 q L/8 from a spread load, and -3 C/2L from a couple.
REACTION = "3 q l/8 - 3 q l sin(theta)/4"


def answer(tmp_path, content):
    (path := tmp_path / "poutre.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return rdm.load(path).solve().results["R"]


def curled(text, opening, closing):
    return "".join(part if k % 2 == 0 else opening + part + closing for k, part in enumerate(text.split('"')))


def shouted(text):
    for word in (
        "title",
        "neglect",
        "shear",
        "nodes",
        "members",
        "supports",
        "loads",
        "find",
        "fixed",
        "rigid",
        "false",
    ):
        text = text.replace(word, word.upper())
    return text.replace("Mz", "MZ").replace("qy", "Qy").replace("on =", "ON =").replace("sin", "SIN")


SAME = {
    **{encoding: PLAIN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    **{f"ends {end!r}": PLAIN.replace("\n", end) for end in ("\r\n", "\r", "\u2028", "\v")},
    "no-break spaces": PLAIN.replace(" ", "\u00a0").replace("roller", "appui\u00a0simple"),
    "curly quotes": curled(PLAIN, "“", "”"),
    "curly quotes in Windows-1252": curled(PLAIN, "“", "”").encode("cp1252"),
    "single curly quotes": curled(PLAIN, "‘", "’"),
    "guillemets": curled(PLAIN, "«\u202f", "\u202f»"),
    "fenced": f"```toml\n{PLAIN}```\n",
    "capitals": shouted(PLAIN),
    "French": PLAIN.replace("fixed", "Encastrement").replace("roller", "appui simple").replace("rigid", "rigide"),
    "formulas": PLAIN.replace("2*l", "2l").replace("-0.5*q", "−0,5 q").replace("q*l^2*", "q·l² "),
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_answer(tmp_path, name):
    assert same(answer(tmp_path, SAME[name]), REACTION)


def test_a_greek_letter_and_its_name_are_one_symbol(tmp_path):
    text = PLAIN.replace("theta", "θ") + '[values]\ntheta = "30 deg"\nq = 8\nl = 1\nEI = 1\n'
    assert same(answer(tmp_path, text), REACTION.replace("theta", "θ"))
    assert rdm.load(tmp_path / "poutre.toml").solve().value("R") == pytest.approx(0)
    assert same(answer(tmp_path, PLAIN + "[values]\nθ = 1\n"), REACTION)


def test_a_decimal_comma_in_a_position():
    beam = solve(PLAIN)
    assert beam["M(AB, 0,5 l)"] == beam["M(AB, l/2)"]


REFUSED = [
    ('EI = "EI"', "EI = E*I", 9, 'E\\*I is not in quotes.*write "E\\*I"'),
    ('["2*l", 0]', "[2*l, 0]", 6, 'write "2\\*l"'),
    ('R = "Ry(B)"', 'Ry(B) = "q"', 24, "the key needs quotes"),
    ('qy = "-0.5*q"', "qy = 2,5", 17, "decimal comma"),
    ('"roller"', '"roller', 13, "quote is not closed"),
    ("bar = false }", "bar = false", 9, "not closed"),
    ('B = "roller"', 'A = "roller"', 13, "second time"),
    ("Mz =", "Mzz =", 21, 'did you mean "Mz"'),
    ("[supports]", "[appuis]", 11, 'did you mean "supports"'),
    ('"roller"', '"roler"', 13, 'did you mean "roller"'),
    ('"2*l", 0', "0, 0", 9, "same place"),
    ("A = [0, 0]", "A = [0, 0]\nZ = [1, 1]", 6, "no member ends at it"),
    ('EI = "EI"', 'EI = "-EI"', 9, "must be positive"),
    ('at = "B"', 'at = "Q"', 19, "no node"),
    ('on = "AB"', 'on = "AB"\nfrom = "3*l"', 16, "is not on AB"),
    ("Ry(B)", "Ry(Z)", 24, "no node"),
    ("[nodes]", 'assume = ["x < y"]\n[nodes]', 4, "no formula uses x"),
    ("[find]", "[values]\nq = -1\n[find]", 24, "symbols are positive"),
    ("[find]", "[values]\nB = 1\n[find]", 24, "no formula uses B"),
    ("[find]", "[values]\ntheta = 30\n[find]", 24, 'write "30 deg"'),
    ("[find]", "[values]\nEI = 0\n[find]", 9, "must be positive"),
    ("[find]", "[values]\nl = 0\n[find]", 9, "same place"),
    ('sin(theta)"', 'sqrt(a - b)"\n[values]\na = 1\nb = 2', 20, "not a real number"),
    ('sin(theta)"', '1/(a - b)"\n[values]\na = 2\nb = 2', 20, "infinite"),
    ("[find]", "[exam]\ntitel = 1\n[find]", 24, 'did you mean "title"'),
    ('EA = "rigid"', 'ei = "rigid"', 9, "second time"),
]


@pytest.mark.parametrize(("old", "new", "line", "cure"), REFUSED, ids=[row[1] for row in REFUSED])
def test_one_message_names_the_file_and_the_line(tmp_path, old, new, line, cure):
    with pytest.raises(rdm.RdmError, match=f"poutre.toml, line {line}: .*{cure}"):
        answer(tmp_path, PLAIN.replace(old, new))


def test_a_word_document_is_recognised(tmp_path):
    with pytest.raises(rdm.InputError, match="save it as plain text"):
        answer(tmp_path, b"PK\x03\x04" + bytes(40))


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("q*l^2", "q*L^2", "l and L are two different symbols"),
        ("q*l^2*sin(theta)", "q*l^2 + q*l", "mixes dimensions"),
        ('"2*l", 0]\n\n[members]', '"2*l", 0]\nC = [0, 0]\n[members]\nBC = {}', "A and C are in one place"),
        ("q*l^2", "q*ℓ^2", "l and ℓ are two different symbols"),
        ("[members]", '[defaults]\nEJ = "K"\n[members]', "EJ has no effect, since the members set their own"),
        ("[members]", '[defaults]\nG = "G"\n[members]', "G has no effect, since it needs a section"),
        ("bar = false", "secant = true", "secant has no effect"),
        ('qy = "-0.5*q"', 'qx = "q"\nper = "projection"', "qx has no effect"),
    ],
)
def test_likely_slips_are_warned_of(tmp_path, capsys, old, new, warning):
    (path := tmp_path / "poutre.toml").write_text(PLAIN.replace(old, new), encoding="utf-8")
    assert main(["solve", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    assert warning in printed.err and warning in json.loads(printed.out)["notes"][0]


def test_a_name_that_the_document_lacks_is_warned_of(tmp_path, capsys):
    (path := tmp_path / "poutre.toml").write_text(PLAIN + '[rename]\nl = "ell"\nY_B = "Z"\nzz = "y"', encoding="utf-8")
    assert main(["solve", str(path), "--detail", "full", "-o", str(tmp_path / "out.tex")]) == 0
    assert capsys.readouterr().err == "rdm: Warning: rename: the document has no zz; correct the name, or remove it.\n"


def test_a_point_in_capitals_and_french(tmp_path):
    text = '[POINT]\nPlane = "Contraintes"\nSTRESS = { XX = "3p", YY = "4p" }\n[Find]\nR = "sigma(1)"'
    assert same(answer(tmp_path, text.encode("utf-16")), "4 p")
    with pytest.raises(rdm.InputError, match="line 3: stress: yy"):
        answer(tmp_path, text.replace("4p", "4p("))


def test_an_exam_in_capitals_and_french(tmp_path):
    exam = '[EXAM]\nQuestions = ["Degré"]\nChoices.Supports.B = ["rouleau", "Encastrement"]\n[EXAM.values]\n'
    exam += "θ = 1\nq = 1\nl = 1\nEI = 1\n"
    (path := tmp_path / "partiel.toml").write_text(PLAIN + exam, encoding="utf-8")
    assert {row["value"] for row in rdm.Exam(path, variants=2).answers} == {1, 3}
    path.write_text(PLAIN + exam.replace("q = 1", "q = -1"), encoding="utf-8")
    with pytest.raises(rdm.InputError, match="line 30: .*symbols are positive"):
        rdm.Exam(path)


def test_sound_problems_raise_no_warning():
    warned = {path.stem: slips(rdm.load(path)._problem) for path in (*EXAMPLES, *PLANE, *TEMPLATES)}
    assert {name: found for name, found in warned.items() if found} == {}
