"""Marks an exam's own answers with the numeric method, from the data as a student reads them."""

import math
from itertools import groupby

import rdm_symbolic as rdm

SI = {"": 1, "m": 1, "N": 1, "N·m": 1, "rad": 1, "J": 1, "kN": 1e3, "kN·m": 1e3, "kJ": 1e3, "mm": 1e-3, "mrad": 1e-3}


def data_of(row):
    """The values and the choices of one row of answers, as texts."""
    pairs = dict(entry.split(" = ", 1) for entry in row["data"].split("; ") if entry)
    choices = {key: pairs.pop(key) for key in list(pairs) if "." in key or key == "hinges"}
    return pairs, choices


def disagreements(exam, description, chosen=lambda choices: {}, problem=1):
    """`chosen` gives the keys of the file that a variant's choices change."""
    for _, rows in groupby((row for row in exam.answers if row["problem"] == problem), lambda row: row["variant"]):
        rows = list(rows)
        values, choices = data_of(rows[0])
        kept = {key: value for key, value in description.items() if key not in ("exam", "check")}
        structure = rdm.Structure(**{**kept, **chosen(choices), "values": values})
        bars = {f"N({bar})": f"N({bar}, 0)" for bar in structure._problem.members}
        asked = {row["quantity"]: bars.get(row["quantity"], row["quantity"]) for row in rows}
        degree, numbers = structure._numbers([text for text in asked.values() if text != "degree"])
        for row in rows:
            known = degree if row["quantity"] == "degree" else numbers[asked[row["quantity"]]] / SI[row["unit"]]
            if not math.isclose(row["value"], known, rel_tol=1e-7, abs_tol=1e-12):
                yield f"{row['quantity']} is {known}, not {row['value']}, with {row['data']}"
