"""The JSON Schema offers what the reader takes, no more and no less."""

import json
import tomllib

import pytest
from jsonschema import Draft7Validator
from support import ROOT

from rdm_symbolic.cli import main
from rdm_symbolic.files import exam, loads, member_point, members, point, sections, words
from rdm_symbolic.model.space import PLANE, SPACE
from rdm_symbolic.strength.continuum.hooke import EXPANSIONS, KINDS, MIRRORED

SCHEMA = json.loads((ROOT / "rdm_symbolic/problem.schema.json").read_text(encoding="utf-8"))
VALIDATOR = Draft7Validator(SCHEMA)
TOP, PARTS = SCHEMA["properties"], SCHEMA["definitions"]
SHAPE_KEYS = [key for keys in sections._KEYS.values() for key in keys]
CONSTANTS = [key for ways in KINDS.values() for way in ways for key in way]
LOAD_KEYS = [*SPACE.loads, *loads._SPREAD[3], *loads._STRAINS, "at", "on", "from", "to", "per", "constant"]
TABLES = {
    "top": (SCHEMA, [*words.TOP_LEVEL, "point"]),
    "member": (PARTS["member"], [*members.keys_in(PLANE), *members.keys_in(SPACE)]),
    "section": (
        PARTS["section"],
        [*SHAPE_KEYS, *sections._STATED, *sections._SYNONYMS, "shape", "turned", "at", "hole"],
    ),
    "support": (PARTS["support"]["anyOf"][1], [*SPACE.motions, *SPACE.springs, "angle"]),
    "load": (PARTS["load"], LOAD_KEYS),
    "exam": (TOP["exam"], exam._KEYS),
    "point": (TOP["point"], [*point.KEYS, *member_point.KEYS]),
    "material": (TOP["point"]["properties"]["material"], [*CONSTANTS, *MIRRORED, *EXPANSIONS]),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_keys_are_those_of_the_reader(name):
    table, keys = TABLES[name]
    assert set(table["properties"]) == set(keys)


def test_every_example_and_template_is_valid():
    Draft7Validator.check_schema(SCHEMA)
    files = [*ROOT.glob("examples/**/*.toml"), *ROOT.glob("rdm_symbolic/files/templates/*.toml")]
    assert len(files) > 50
    for path in files:
        errors = VALIDATOR.iter_errors(tomllib.loads(path.read_text(encoding="utf-8")))
        assert [error.message for error in errors] == [], path.name


@pytest.mark.parametrize(
    "line",
    ['suports = { A = "pin" }', "nodes.A = [0]", 'loads = [{ at = "B", Fw = 1 }]', 'members.AB = { bar = "yes" }'],
)
def test_a_slip_is_marked(line):
    assert not VALIDATOR.is_valid(tomllib.loads(line))


def test_a_new_file_points_an_editor_to_the_schema(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["new", "frame", "--schema"]) == 0
    first = (tmp_path / "frame.toml").read_text(encoding="utf-8").splitlines()[0]
    assert json.loads((tmp_path / first.removeprefix("#:schema ")).read_text(encoding="utf-8")) == SCHEMA
    assert main(["solve", "frame.toml"]) == 0
