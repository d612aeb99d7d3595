"""Lists what programs and files may rely on. `python tests/interface.py` prints it as interface.txt holds it."""

import argparse
import inspect
import json
from importlib.resources import files

import rdm_symbolic as rdm
from rdm_symbolic.api.exams import Page
from rdm_symbolic.api.fredholm import Table
from rdm_symbolic.cli.arguments import parser
from rdm_symbolic.derivation.derive import DETAILS, METHODS
from rdm_symbolic.files.words import SYNONYMS
from rdm_symbolic.model import questions
from rdm_symbolic.model.space import NATURAL, PLANE, SPACE
from rdm_symbolic.strength.continuum.questions import MEASURES

BUILT_BY_USERS = (rdm.Structure, rdm.Point, rdm.Section, rdm.Exam)
OPERATORS = ("__getitem__", "__len__", "__bool__")


def signature(function):
    found = inspect.signature(function)
    bare = [x.replace(annotation=x.empty) for x in found.parameters.values() if x.name != "self"]
    return str(found.replace(parameters=bare, return_annotation=found.empty))


def python():
    for thing in (*(getattr(rdm, name) for name in rdm.__all__), Page, Table):
        name = thing.__name__
        if not inspect.isclass(thing) or thing in BUILT_BY_USERS:
            yield name + signature(thing)
        if inspect.isclass(thing) and issubclass(thing, Exception):
            yield f"{name} is a {thing.__base__.__name__}"
        elif inspect.isclass(thing):
            for key in sorted({*dir(thing), *inspect.get_annotations(thing)}):
                if key in OPERATORS or not key.startswith("_"):
                    member = getattr(thing, key, None)
                    yield f"{name}.{key}{signature(member) if callable(member) else ''}"


def command_line(command, name="rdm"):
    words = []
    for action in command._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from command_line(inner, f"{name} {word}")
        elif action.dest != "help":
            words.append("|".join(action.option_strings) or action.dest.upper())
            words[-1] += f"={{{','.join(action.choices)}}}" if action.choices else ""
    yield " ".join((name, *words))


def keys(schema, path):
    """The tests of the schema hold it to the reader."""
    if words := schema.get("properties") or schema.get("enum"):
        yield f"{path}: {', '.join(words)}"
    for key, inner in (*schema.get("properties", {}).items(), *schema.get("definitions", {}).items()):
        yield from keys(inner, f"{path}.{key}")
    for inner in (*schema.get("anyOf", ()), schema.get("additionalProperties")):
        yield from keys(inner, path) if inner else ()


def vocabulary():
    for name, words in {
        "plane": (*PLANE.reactions, *PLANE.motions, *PLANE.forces),
        "space": (*SPACE.reactions, *SPACE.motions, *SPACE.forces, *NATURAL.values()),
        "any structure": (
            "W",
            *questions._EXTREMES,
            "zeros",
            *questions.FACTORS,
            *questions.OF_STRUTS,
            *questions.STAGES,
        ),
        "strength": questions.WORDS,
        "point": MEASURES,
    }.items():
        yield f"quantities, {name}: {', '.join(words)}"
    yield f"methods: {', '.join(METHODS)}"
    yield f"details: {', '.join(DETAILS)}"
    yield from (f"synonyms of {word}: {', '.join(others)}" for word, others in SYNONYMS.items())


def interface():
    schema = json.loads((files("rdm_symbolic") / "problem.schema.json").read_text(encoding="utf-8"))
    return [*python(), *command_line(parser()), *keys(schema, "file"), *vocabulary()]


if __name__ == "__main__":
    print("\n".join(interface()))
