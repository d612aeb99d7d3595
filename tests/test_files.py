"""Problem files: what is accepted, and the one message that bad input gets."""

import tomllib
import unicodedata

import pytest
from support import same

import rdm_symbolic as rdm

BEAM = """title = "Poutre « encastrée » appuyée"
[nodes]
A = [0, 0]
B = ["l", 0]
[members]
AB = { EI = "EI" }
[supports]
A = "fixed"
B = "roller"
[[loads]]
on = "AB"
qy = "-q"
"""


def beam(lines):
    """The beam, with some of its top-level keys replaced."""
    return rdm.Structure(**tomllib.loads(BEAM) | tomllib.loads(lines))


def loaded(folder, content):
    path = folder / "beam.toml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return rdm.load(path)


REFUSED = {
    # No key is ignored, in any table.
    'titre = "Poutre"': 'did you mean "title"',
    'defaults.until = "pi"': "defaults: until",
    'defaults.release = { C = "M" }': 'no node "C"',
    'members.AB = { colour = "red" }': 'member AB: the key "colour"',
    'members.AB = { until = "pi" }': "path and until",
    'members.AB = { arc = 1, rise = "f" }': "keep one",
    'members.AB = { EI = "EI", EJ = "EJ" }': "same stiffness",
    'members.AB = { release = { C = "M" } }': "C is not an end",
    'members.AB = { release = { B = "M" }, joint = { B = "k" } }': "both hinged and elastic",
    'supports.A = { uy = 0, ky = "k" }': "keep one",
    "supports.A = { angle = 1 }": "holds nothing",
    'loads = [{ at = "B", Fy = 1, to = "l" }]': "to belongs to spread loads",
    'loads = [{ on = "AB", at = "a", qy = 1 }]': "takes no at",
    'loads = [{ on = "AB", qn = 1, per = "projection" }]': "qx, qy and qz",
    'loads = [{ on = "AB", Fy = 1 }]': "needs a place",
    'loads = [{ at = "B" }]': "no value",
    "values.L = 6": "no formula uses L",
    'signed = ["P"]': "no formula uses P",
    # Values of the wrong kind.
    "nodes = {}": "no nodes",
    "nodes.A = 0": "node A: two coordinates",
    'nodes.A = ["s", 0]': "node A: s is the position",
    "nodes = { A = [0, 0], B = [1, 0], C = [2, 0] }": "node C",
    'members = ["AB", "AC"]': "member AC: .*ends",
    'members = ["AB", "AB"]': "AB is listed twice",
    'members.AB = "EI"': "a table is expected",
    "members.AB = { EI = 0 }": "EI: .*positive",
    "members.AB = { EI = inf }": "EI: a number or a formula",
    'members.AB = { bar = "yes" }': "true or false",
    "members.AB = { arc = 90 }": '"90 deg"',
    'loads = [{ on = "AB", qy = [1, 2, 3] }]': "ramp has two values",
    'loads = [{ on = ["AB", "AB"], qy = 1 }]': "AB is listed twice",
    'loads = [{ on = "BA", qy = 1 }]': 'no member "BA"',
    'convention = "english"': "convention: .*anglo",
    'neglect = ["twist"]': "neglect: .*axial",
    'assume = ["l = 2q"]': "not an inequality",
    "values.q = -1": r'signed = \["q"\]',
    'values.q = "2l"': "not a number",
    'redundants.q = "Ry(B)"': "name is taken",
    'redundants.X = "uy(B)"': "reaction or internal force",
    'redundants.X = "M(AB)"': "name the cut",
    # Words that would pass for symbols.
    'supports.A = { ux = "free", uy = 0 }': "leave ux out",
    'supports.A = { uy = "fixed" }': "uy = 0",
    "supports.A = { uy = true }": "uy = 0",
    "supports.A = { rz = 30 }": '"30 deg"',
    'members.AB = { EA = "inf" }': '"rigid"',
    'find = ["M(AB, argmax(M(AB)))"]': "position cannot hold a quantity",
    'redundants.X = "Ry(B)"\nfind = ["Ry(A) + X"]': r"X is the name of a redundant.*Ry\(B\)",
    # Questions.
    'find = ["ry(B)"]': "Ry or rz",
    'find = ["M(A)"]': r"M\(AB, A\)",
    'find = ["M()"]': "names no member",
    'find = ["q l"]': "asks for nothing",
    'find = ["max(Ry(B))"]': "function of s",
    # What is not computed.
    'loads = [{ at = "B", Fz = 1 }]': "three coordinates",
    'members.AB = { section = { shape = "rectangle" } }': "this shape takes b, h",
    'members.AB = { foundation = "k*s" }': "no closed form",
    'find = ["buckling(AB)"]': "takes nothing",
}


@pytest.mark.parametrize("lines", REFUSED)
def test_bad_input_gets_one_clear_message(lines):
    with pytest.raises(rdm.InputError, match=REFUSED[lines]) as refusal:
        beam(lines)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    "lines",
    [
        'members = ["AB"]\ndefaults.EJ = "EJ"',
        'members.beam = { ends = ["A", "B"], EI = 2.5 }\nloads = [{ on = "beam", qy = ["-q", "-q"] }]',
        'defaults = { arc = 1, joint = { A = "k" } }\nmembers.AB = { EI = "EI", arc = 0, joint = { A = "rigid" } }',
        'supports = { A = { ux = 0, uy = 0, krz = "rigid" }, B = { uy = 0 } }',
        'loads = [{ on = "AB", to = 0.1, qy = "-q" }, { on = "AB", from = "1/10", to = "B", qy = "-q" }]',
        'members.AB = { EI = "AB" }',
    ],
)
def test_other_ways_to_write_the_beam(lines):
    assert same(beam(lines).solve()["Ry(B)"], "3 q l/8")


@pytest.mark.parametrize("table", ["[nodes]", "[members]", "[supports]", "[[loads]]"])
def test_a_setting_below_a_table_is_refused(tmp_path, table):
    with pytest.raises(rdm.InputError, match="hinges.*move this line up"):
        loaded(tmp_path, BEAM.replace(table, f'{table}\nhinges = ["B"]'))


SAVED = {
    **{encoding: BEAM.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")},
    "crlf": BEAM.replace("\n", "\r\n"),
    "cr": BEAM.replace("\n", "\r"),
    "decomposed accents": unicodedata.normalize("NFD", BEAM),
    "no-break spaces": BEAM.replace(" = ", "\u00a0=\u202f"),
}


@pytest.mark.parametrize("way", SAVED)
def test_ways_of_saving(tmp_path, way):
    assert repr(loaded(tmp_path, SAVED[way]).solve()) == repr(beam("").solve())


@pytest.mark.parametrize(
    "comment",
    ["Балка".encode("cp1251"), "悬臂梁".encode("gbk"), "é".encode() + b" \xe9"],
    ids=["cyrillic", "chinese", "mixed"],
)
def test_an_unclear_encoding_is_not_guessed(tmp_path, comment):
    with pytest.raises(rdm.InputError, match="line 2: .*save the file as UTF-8"):
        loaded(tmp_path, b"\n# " + comment + b"\n" + BEAM.encode())


def test_broken_toml_shows_its_line(tmp_path):
    with pytest.raises(rdm.InputError, match="beam.toml, line 4: l is not in quotes"):
        loaded(tmp_path, BEAM.replace('"l"', "l"))


def test_a_file_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "absent.toml", tmp_path):
        with pytest.raises(rdm.InputError, match="cannot be read"):
            rdm.load(path)
