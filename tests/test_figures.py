"""Figures: what they show is mechanically right, and their labels are clear of everything else."""

import cmath
import math
import shutil
import xml.etree.ElementTree as ET
from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

import pytest
import sympy as sp
from random_space import random_space
from random_structures import random_structure

import rdm_symbolic as rdm
from rdm_symbolic.derivation import scene as parts
from rdm_symbolic.derivation.figures import Figures
from rdm_symbolic.derivation.figures.deflection import deflection
from rdm_symbolic.derivation.script import Options, Script
from rdm_symbolic.energy.castigliano import displacement
from rdm_symbolic.files.output import compiled
from rdm_symbolic.render import tikz
from rdm_symbolic.render.arranging import arranged
from rdm_symbolic.render.drawing import Stamp, Stroke, Text
from rdm_symbolic.render.glyphs import outline
from rdm_symbolic.render.mathematics import Mathematics
from rdm_symbolic.render.svg import svg
from rdm_symbolic.statics.loading import Force

CASES = Path(__file__).parent / "cases"
NAMES = [
    *("arch-tied", "beam-triangular-load", "closed-box", "decimal-positions", "inclined-roller", "portal-two-pins"),
    *("propped-on-spring", "ring-pulled", "sliding-joint", "tee-with-shear", "three-bars"),
]
SEEDS = [0, 2, 3, 9, 10]
BEAM = {
    "nodes": {"A": [0, 0], "B": ["l", 0]},
    "members": {"AB": {"EI": "EI"}},
    "supports": {"A": "pin", "B": "roller"},
}
MATH = Mathematics()
TUBE = {"EI": "EI", "GJ": "GJ"}
BEDDED = {"nodes": BEAM["nodes"], "members": {"AB": {"EI": "EI", "foundation": "k"}}}
INVENTED = {
    "spring": {
        "nodes": {"A": ["R", 0, 0], "B": ["R*cos(2*pi*n)", "R*sin(2*pi*n)", "p*n"], "O": [0, 0, "p*n"]},
        "members": {"AB": {"path": ["R*cos(s)", "R*sin(s)", "p*s/(2*pi)"], "until": "2*pi*n", **TUBE}, "BO": {}},
        "supports": {"A": "fixed"},
        "loads": [{"at": "O", "Fz": "-P"}],
    },
    "infinite": {**BEDDED, "supports": {"A": "infinite", "B": "infinite"}, "loads": [{"at": "A", "Fy": "-P"}]},
    "long": {
        "nodes": {"A": [0, 0], "B": [20, 0]},
        "members": {"AB": {"EI": 1, "foundation": 4}},
        "loads": [{"on": "AB", "at": 10, "Fy": -8}],
    },
}
IN_SPACE = ["three-arms", "crossing-beams", "quarter-circle", "spring"]


def figures_of(structure):
    return Figures(Script(structure.solve()._analysis, [], Options()))


@cache
def drawn(case):
    if case in SEEDS or case in INVENTED:
        structure = rdm.Structure(**(INVENTED.get(case) or random_structure(case)))
    else:
        structure = rdm.load(next(CASES.glob(f"**/{case}.toml")))
    figures = figures_of(structure)
    figures.statement(with_released=True)
    figures.diagrams()
    figures.deflected()
    return figures


def blocks(figures):
    return [block for block in figures.script.blocks if isinstance(block, parts.Figure)]


def items(figures, about, kind):
    (scene,) = [scene for figure in blocks(figures) for scene in figure.scenes if scene.about == about]
    return [item for item in scene.items if isinstance(item, kind)]


def said(expressions):
    return {str(expr) for expr in expressions}


def crosses(a, b, label):
    """Whether a segment enters the box of a label, by clipping it to each pair of sides."""
    low, high = 0.0, 1.0
    for part in (lambda z: z.real, lambda z: z.imag):
        start, step, half = part(a - label.centre), part(b - a), part(label.size) / 2
        if step:
            first, second = sorted(((-half - start) / step, (half - start) / step))
            low, high = max(low, first), min(high, second)
        elif abs(start) >= half:
            return False
    return low < high


def ink(drawing):
    for shape in drawing.shapes:
        if isinstance(shape, Stroke):
            yield from pairwise(point for run in shape.runs for point in run)
        elif isinstance(shape, Stamp):
            turn = 1j ** (shape.degrees / 90)
            for line in outline(shape.kind):
                yield from pairwise(shape.at + turn * point for point in line)


@pytest.mark.parametrize("case", [*NAMES, *SEEDS, *IN_SPACE, "infinite"])
def test_labels_overlap_nothing_and_rows_fit(case):
    for figure in blocks(drawn(case)):
        for row in arranged(figure, MATH, 350):
            assert row.width <= 350.01
            for _, drawing in row.drawings:
                labels, segments = [shape for shape in drawing.shapes if isinstance(shape, Text)], list(ink(drawing))
                for a, b in combinations(labels, 2):
                    apart, room = a.centre - b.centre, (a.size + b.size) / 2
                    assert abs(apart.real) >= room.real or abs(apart.imag) >= room.imag, (a.tex, b.tex)
                assert [x.tex for x in labels if any(crosses(a, b, x) for a, b in segments)] == []


@pytest.mark.parametrize("case", NAMES + IN_SPACE)
def test_the_statement_keeps_every_node_name(case):
    figures = drawn(case)
    _, drawing = arranged(blocks(figures)[0], MATH, 465)[0].drawings[0]
    assert {shape.tex for shape in drawing.shapes if shape.about == "nodes"} == set(figures.script.problem.nodes)


@pytest.mark.parametrize(
    "case", ["arch-tied", "portal-two-pins", "propped-on-spring", "three-bars", *SEEDS, *IN_SPACE[::2]]
)
def test_the_deflected_shape_agrees_with_castigliano(case):
    assert_agrees_with_castigliano(drawn(case))


@pytest.mark.parametrize("seed", [1, 12])
def test_the_deflected_shape_of_a_random_frame_in_space(seed):
    assert_agrees_with_castigliano(figures_of(rdm.Structure(**random_space(seed))))


def assert_agrees_with_castigliano(figures):
    analysis, geometry = figures.script.analysis, figures.geometry
    moved, pairs = deflection(analysis, geometry), []
    for name, runs in moved.members.items():
        at = analysis.frame.elements[name].curve.extent
        forces = (Force(name, at, axis, analysis.field.one) for axis in analysis.frame.space.translations)
        pairs.append((runs[-1][1][-1], geometry.vector([displacement(analysis, [force]).value for force in forces])))
    shown, exact = max(pairs, key=lambda pair: abs(pair[1]))
    scale = abs(shown) / abs(exact)
    assert [a for a, _ in pairs] == pytest.approx([b * scale for _, b in pairs], abs=2e-3)


def test_a_structure_that_does_not_move_has_no_deflected_shape():
    assert "deflected shape" not in {s.about for figure in blocks(drawn("clamped-heated")) for s in figure.scenes}


@pytest.mark.parametrize("convention, value", [("right-on-left", "l**2*q/8"), ("left-on-right", "-l**2*q/8")])
def test_a_sagging_moment_hangs_below_the_beam_in_any_convention(convention, value):
    figures = figures_of(rdm.Structure(**BEAM, convention=convention, loads=[{"on": "AB", "qy": "-q"}]))
    figures.diagrams()
    assert said(item.forms[0] for item in items(figures, "diagram of M", parts.Value)) == {value}
    assert all(x.imag < 0 for band in items(figures, "diagram of M", parts.Band) for x in band.ordinates)
    assert [scene.about for scene in blocks(figures)[0].scenes] == ["diagram of V", "diagram of M"]


def test_the_portal_shows_its_load_dimensions_and_redundant():
    figures = drawn("portal-two-pins")
    assert [(x.direction, said(x.label)) for x in items(figures, "structure", parts.Arrow)] == [(1, {"P"})]
    assert said(x.label[0] for x in items(figures, "structure", parts.Dimension)) == {"l", "h"}
    arrows = items(figures, "free body", parts.Arrow)
    assert said(x.label[0] for x in arrows if x.style == "redundant") == {"Eq(X, X_A)"}


@pytest.mark.parametrize("case, stated", [("portal-two-pins", {"Eq(h, 2*l/3)"}), ("beam-triangular-load", set())])
def test_proportions_are_stated_only_when_they_shape_a_diagram(case, stated):
    words = (part for block in drawn(case).script.blocks for part in getattr(block, "parts", ()))
    assert said(part for part in words if isinstance(part, sp.Eq)) == stated


def test_proportions_respect_assumptions_and_values():
    nodes = {"A": [0, 0], "B": [0, "h"], "C": ["l", "h"]}
    members = {"AB": {"EI": "EI"}, "BC": {"EI": "EI"}}
    loads = [{"on": "BC", "at": "a", "Fy": "-P"}]
    structure = rdm.Structure(
        nodes=nodes, members=members, supports={"A": "fixed"}, loads=loads, assume=["2*l < h"], values={"a": 5}
    )
    values = {x.name: float(value) for x, value in figures_of(structure).geometry.proportions.values.items()}
    assert values["a"] == 5 < values["l"] < values["h"] / 2


def test_an_influence_line_and_a_sketch_need_no_loads():
    figures = figures_of(rdm.Structure(**BEAM))
    field, span = figures.script.field, figures.script.frame.elements["AB"].curve.extent
    s = field.s.value
    figures.statement(with_released=True)
    figures.influence([("AB", field.zero, span / 2, s / 2), ("AB", span / 2, span, (span - s) / 2)], sp.Symbol("M"))
    assert [(str(x.forms[0]), x.toward) for x in items(figures, "influence line", parts.Value)] == [("l/4", 1j)]
    (row,) = arranged(parts.Figure((figures.sketch(),)), MATH, 150)
    assert row.width <= 150


def test_a_bent_cantilever_shows_couples_with_two_heads_and_moments_on_the_stretched_side():
    figures = drawn("space/bent-cantilever")
    arrows = items(figures, "free body", parts.Arrow)
    assert {str(x.label[0]): x.double for x in arrows} == {"P": False, "Z_A": False, "M_Ax": True, "M_Ay": True}
    assert [scene.about[11:] for scene in blocks(figures)[1].scenes] == ["Vz", "Mt", "My"]
    # A load that hangs from a cantilever stretches its top.
    ordinates = [x for band in items(figures, "diagram of My", parts.Band) for x in band.ordinates]
    assert all(x.imag > 0 and abs(x.real) < 1e-9 for x in ordinates)
    assert said(x.label[0] for x in items(figures, "structure", parts.Dimension)) == {"a", "b"}


@pytest.mark.parametrize("vertical", "xyz")
@pytest.mark.parametrize("tip", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1), (3, -5, 3), (-3, 5, -3)])
def test_the_view_is_upright_and_right_handed_and_no_member_is_seen_end_on(vertical, tip):
    nodes, members = {"A": [0, 0, 0], "B": list(tip)}, {"AB": TUBE}
    structure = rdm.Structure(nodes=nodes, members=members, supports={"A": "fixed"}, vertical=vertical)
    geometry = figures_of(structure).geometry
    up = "xyz".index(vertical)
    assert cmath.phase(geometry.view.images[up]) == pytest.approx(math.pi / 2)
    assert geometry.view.eye[up] > 0  # Left-handed axes would be those seen from below.
    assert abs(geometry.nodes["B"]) > 0.55 * math.hypot(*tip)


def test_a_spring_of_n_turns_is_drawn_with_several_smooth_ones():
    figures = drawn("spring")
    points = [point for run in figures.geometry.lines["AB"] for point in run[:-1]]
    turns = [cmath.phase(b / a) for a, b in pairwise(b - a for a, b in pairwise(points))]
    assert 4.5 < abs(sum(turns)) / math.tau < 5.5 and len(points) >= 100
    assert said(x.label[0] for x in items(figures, "structure", parts.Dimension)) == {"R", "n*p"}


def test_an_infinite_beam_dies_away_alike_on_both_sides_of_its_load():
    """Hetényi: v and M go as exp(-βx) (cos βx ± sin βx), and M is P/4β under the load."""
    figures = drawn("infinite")
    geometry, beta = figures.geometry, 4 / figures.geometry.size
    moved = deflection(figures.script.analysis, geometry)

    def wave(point, sign):
        x = beta * abs(point)
        return -1j * math.exp(-x) * (math.cos(x) + sign * math.sin(x))

    for run, shifts in (*moved.members["AB"], *moved.beyond.values()):
        assert shifts == pytest.approx([wave(point, 1) for point in run], abs=1e-4)
    for band in items(figures, "diagram of M", parts.Band):
        assert band.ordinates == pytest.approx([wave(point, -1) for point in band.base], abs=1e-4)
    assert str(items(figures, "diagram of M", parts.Value)[0].forms[0]) == "P/(4*beta)"
    assert [said(bed.label) for bed in items(figures, "structure", parts.Bedding)] == [{"k"}]


def test_redundants_given_as_numbers_draw_the_same_bed(monkeypatch):
    exact = items(drawn("infinite"), "diagram of M", parts.Band)
    monkeypatch.setattr("rdm_symbolic.derivation.figures.geometry._HEAVY", 0)
    figures = drawn.__wrapped__("infinite")
    assert figures.geometry.redundants and not items(figures, "diagram of M", parts.Value)
    for a, b in zip(items(figures, "diagram of M", parts.Band), exact, strict=True):
        assert a.ordinates == pytest.approx(b.ordinates, abs=1e-6)


def test_a_long_beam_on_a_bed_keeps_its_digits():
    """As an infinite one, with β = 1: P/4 under the load, and -P/4 exp(-π/2) on either side."""
    values = [float(value.forms[0]) for value in items(drawn("long"), "diagram of M", parts.Value)]
    assert values == pytest.approx([2, *[-2 * math.exp(-math.pi / 2)] * 2], abs=1e-3)


def test_the_same_input_gives_the_same_bytes():
    first, second = (blocks(figures) for figures in (drawn("ring-pulled"), drawn.__wrapped__("ring-pulled")))
    assert [tikz.tikz(x, MATH, 465) for x in first] == [tikz.tikz(x, MATH, 465) for x in second]


def test_a_name_stays_text():
    name = "\\input{x}<b>%"
    figures = figures_of(rdm.Structure(**BEAM))
    label = parts.Label(figures.geometry.nodes["B"], (parts.Part(name),), 1j)
    line = parts.Line(((0, 1),), "member", f"{name}\n\\bye")
    figure = parts.Figure((parts.Scene((line, label), 1, "structure", "structure"),))
    code = [line for line in tikz.tikz(figure, MATH, 465).splitlines() if not line.lstrip().startswith("%")]
    assert "textbackslash" in "".join(code) and not any("\\input" in line or "\\bye" in line for line in code)
    tags = {element.tag.rpartition("}")[2] for element in ET.fromstring(svg(figure, MATH, 465)).iter()}
    assert tags <= {"svg", "g", "path", "rect"}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_the_tikz_compiles_within_its_width():
    body = "".join(
        tikz.tikz(blocks(drawn(case))[0], MATH, 345) for case in ("sliding-joint", 2, "three-arms", "infinite")
    )
    source = f"\\documentclass{{article}}\\usepackage{{amsmath}}{tikz.PREAMBLE}{tikz.STYLES}"
    pdf, log = compiled(f"{source}\\begin{{document}}{body}\\end{{document}}", "pdflatex")
    assert pdf and "Overfull" not in log
