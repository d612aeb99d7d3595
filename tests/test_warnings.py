"""Warnings of a model that may not be the one meant: a load in x, a thick curve, a bed that pulls."""

import json

import pytest

import rdm_symbolic as rdm
from rdm_symbolic.cli import main


def warnings(structure):
    return " ".join(note for note in structure.solve().notes if note.startswith("Warning"))


def beam(load, length="l", **member):
    return rdm.Structure(
        nodes={"A": (0, 0), "B": (length, 0)},
        members={"AB": {"EI": "EI", **member}},
        supports={"A": "fixed"},
        loads=[{"on": "AB", **load}],
    )


def test_a_load_in_x():
    assert "load on AB: x is taken as a constant; for the position along the member, write s" in warnings(
        beam({"qy": "-q*x/l"})
    )
    assert "x is taken" in warnings(beam({"curvature": "k x"}))
    assert "member AB: x is taken" in warnings(beam({"qy": "-q"}, EI="EI (1 + x/l)"))


def test_x_may_be_a_length():
    assert not warnings(beam({"qy": "-P/x"}, "x"))
    assert not warnings(beam({"qy": "-P/x", "to": "x"}))
    assert not warnings(beam({"qy": "-w x^2"}, section={"shape": "square", "a": "x"}))


def hook(depth, radius="R", width="b", **more):
    return rdm.Structure(
        nodes={"A": (0, radius), "B": (0, f"-{radius}")},
        members={"AB": {"arc": "pi", "E": "E", "section": {"shape": "rectangle", "b": width, "h": depth}}},
        supports={"A": "fixed"},
        loads=[{"at": "B", "Fy": "-P"}],
        **more,
    )


def test_a_thick_curve():
    assert "AB is thick: R/h = 1," in warnings(hook("h", values={"R": "50 mm", "h": "50 mm"}))
    assert "R/h = 4," in warnings(hook("R/4"))
    assert "R/h = 2.5," in warnings(hook(2, 5))
    assert "R/h = 2," in warnings(hook("R (1 + sin(s))/4"))


@pytest.mark.parametrize("depth", ["R/5", "R/20", "h"])
def test_a_curve_not_known_to_be_thick(depth):
    assert not warnings(hook(depth, width="R"))


def test_a_parabola_is_thickest_at_its_crown():
    """There R = l²/8f, which is l/2."""
    assert "R/h = 4," in warnings(beam({"qy": "-q"}, rise="l/4", section={"shape": "square", "a": "l/8"}))


def test_in_space_the_depth_is_toward_the_centre():
    def balcony(width, height):
        return rdm.Structure(
            vertical="z",
            nodes={"A": ("R", 0, 0), "B": (0, "R", 0)},
            members={"AB": {"arc": "pi/2", "section": {"shape": "rectangle", "b": width, "h": height}}},
            supports={"A": "fixed"},
            loads=[{"at": "B", "Fz": "-P"}],
        )

    assert "R/h = 2," in warnings(balcony("R/2", "R/10"))
    assert not warnings(balcony("R/10", "R/2"))


def bedded(loads, name="AB", length="l", member=None, **more):
    return rdm.Structure(
        nodes={"A": (0, 0), "B": (length, 0)},
        members={name: member or {"EI": 1, "foundation": 4}},
        loads=[{"on": name, **load} for load in loads],
        **more,
    )


@pytest.mark.parametrize("name", ["AB", "BA"])
@pytest.mark.parametrize(("length", "pulls"), [(1, False), (3.14, False), (3.15, True), (100, True)])
def test_a_free_beam_lifts_its_ends_beyond_pi(name, length, pulls):
    """Under a central load the ends deflect as cosh(βl/2) cos(βl/2), and β is 1."""
    said = warnings(bedded([{"at": "l/2", "Fy": -1}], name, values={"l": length}))
    assert said.startswith(f"Warning: the bed pulls on {name}.") if pulls else not said


@pytest.mark.parametrize(("at", "pulls"), [("l/2", False), ("l/3", False), ("l/4", True)])
def test_a_rigid_footing_and_its_middle_third(at, pulls):
    assert ("pulls on AB" in warnings(bedded([{"at": at, "Fy": "-P"}], member={"foundation": "k"}))) is pulls


def test_in_symbols_a_bed_may_pull():
    assert "for some values of the symbols, the bed pulls on AB" in warnings(bedded([{"at": "l/2", "Fy": "-P"}]))
    assert not warnings(bedded([{"qy": "-q"}]))


def test_an_endless_beam_lifts_further_on():
    rail = bedded([{"at": 0, "Fy": -1}], length=1, supports={"A": "infinite", "B": "infinite"})
    assert "the bed pulls on AB, beyond A, B." in warnings(rail)


def test_a_pile_has_ground_on_both_sides():
    pile = rdm.Structure(
        nodes={"A": (0, 0), "B": (0, -9)}, members={"AB": {"EI": 1, "foundation": 4}}, loads=[{"at": "A", "Fx": 1}]
    )
    assert not warnings(pile)


@pytest.mark.parametrize(("lang", "thick", "pulls"), [("en", "is thick", "bed pulls"), ("fr", "courbure", "traction")])
@pytest.mark.parametrize("detail", ["results", "normal"])
def test_on_the_page(lang, thick, pulls, detail):
    assert thick in hook("R/2").solve().derivation("Mz(A)", lang=lang, detail=detail).latex()
    footing = bedded([{"at": "l/4", "Fy": "-P"}], member={"foundation": "k"})
    assert pulls in footing.solve().derivation("uy(A)", lang=lang, detail=detail).latex()


def test_in_the_terminal_and_the_json(tmp_path, capsys):
    path = tmp_path / "footing.toml"
    path.write_text(
        'nodes = { A = [0, 0], B = [4, 0] }\nmembers.AB = { foundation = 1 }\nloads = [{ at = "A", Fy = -1 }]',
        encoding="utf-8",
    )
    assert main(["solve", str(path)]) == 0 and "Warning: the bed pulls on AB" in capsys.readouterr().out
    assert main(["solve", str(path), "--json"]) == 0
    assert any("the bed pulls on AB" in note for note in json.loads(capsys.readouterr().out)["notes"])
