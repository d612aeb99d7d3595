"""Continuous connections, against a printed example, Hetényi's formulas, a Fourier series and discrete springs."""

import math

import pytest
import sympy as sp

import rdm_symbolic as rdm
from rdm_symbolic.derivation.document import Display
from rdm_symbolic.derivation.written import Applied, Factors, Terms

SIMPLE = {"A": "pin", "B": "roller"}
PRINTED = [0.43853, 0.41751, 0.36351, 0.28764, 0.19811, 0.10080]
"""The classical example of two beams of span 36, from mid-span by steps of 3."""


def beam(length, stiffness, loads=(), supports=SIMPLE, **more):
    nodes = {"A": (0, 0), "B": (length, 0)}
    return rdm.Structure(nodes=nodes, members={"AB": {"EI": stiffness}}, supports=supports, loads=list(loads), **more)


def force(at, size):
    return {"on": "AB", "at": at, "Fy": size}


def at(form, **values):
    return float(form.subs({x: values[x.name] for x in form.free_symbols}))


@pytest.fixture(scope="module")
def twins():
    return beam(36, 2, [force(18, -24)]).hung_from(beam(36, 2), 10000)


@pytest.fixture(scope="module")
def footing():
    return beam("l", "EI", [force("l/2", "-P")], {}).on_bed("k", values={"l": 10, "EI": 100, "k": 5, "P": 3})


def test_the_printed_example(twins):
    exact = twins.exact()
    true = [at(exact, s=s) for s in range(18, 36, 3)]
    assert true == pytest.approx(PRINTED, abs=2e-5)
    assert [twins.value(s) for s in range(18, 36, 3)] == pytest.approx(PRINTED, abs=2e-5)
    assert twins.direct(12).values[6:12] == pytest.approx(PRINTED, abs=1e-4)
    iterated = [twins.iterate(method, 12) for method in ("descent", "ratio", "alternating")]
    for table in (twins.direct(12), twins.direct(12, "trapezoid"), *iterated):
        error = max(abs(a - b) for a, b in zip(table.values[6:12], true, strict=True))
        assert table.converged and error <= table.error <= 2 * error


def test_an_iteration_that_fails_says_why(twins, footing):
    # The first mode of the two beams has the flexibility l⁴/π⁴, which is 1.72 h.
    with pytest.raises(rdm.RdmError, match="does not converge.*too stiff.*1.72"):
        twins.iterate("substitution")
    with pytest.raises(rdm.RdmError, match="does not converge.*sign"):
        footing.iterate("ratio", 12)
    early = twins.iterate("alternating", 12, steps=1)
    assert not early.converged and "not converged" in early.note
    assert early.values[6] == pytest.approx(0.43215, abs=1e-4)  # As printed.
    assert early.error == pytest.approx(PRINTED[0] - early.values[6], abs=1e-5)


def test_a_free_beam_agrees_with_hetenyi(footing):
    """Beams on Elastic Foundation: the finite beam with a load at its middle."""
    u = (5 / 400) ** 0.25 * 10
    middle = 3 * u / 20 * (math.cosh(u) + math.cos(u) + 2) / (math.sinh(u) + math.sin(u))
    end = 6 * u / 10 * math.cosh(u / 2) * math.cos(u / 2) / (math.sinh(u) + math.sin(u))
    exact = footing.exact()
    assert [at(exact, s=s, l=10, EI=100, k=5, P=3) for s in (0, 5, 10)] == pytest.approx([end, middle, end], rel=1e-12)
    for table in (footing.direct(), footing.iterate("descent"), footing.iterate("alternating")):
        assert abs(table.values[0] - end) <= table.error < 1e-3


def test_a_load_anywhere_agrees_with_hetenyi():
    """The same book: the end of a free beam, with the load at a from it and at b from the other."""
    form = beam("l", "EI", [force("a", "-P")], {}).on_bed("k").exact()
    l, a, b = 5, 2, 3  # With λ = 1.
    above = math.sinh(l) * math.cos(a) * math.cosh(b) - math.sin(l) * math.cosh(a) * math.cos(b)
    end = 2 * above / (math.sinh(l) ** 2 - math.sin(l) ** 2)
    assert at(form, s=0, l=l, a=a, EI=1, k=4, P=1) == pytest.approx(end, rel=1e-12)


def test_a_rigid_footing_has_the_linear_pressure():
    pressure = beam("l", "rigid", [force("a", "-P")], {}).on_bed("k").exact()
    assert at(pressure, s=0, l=6, a=2, P=12) == pytest.approx(12 / 6 * (1 + 6 * 1 / 6))


@pytest.mark.parametrize("stiffness", [100, 5000])
def test_wind_agrees_with_a_sine_series(stiffness):
    """Each sine is a mode of the deck and of the cable. The two stiffnesses give complex and real roots."""
    l, tension, h, q, on_cable = 20, 30, 0.5 if stiffness == 100 else 0.2, 2, 0.3
    series = 0
    for n in range(1, 4001, 2):
        w = n * math.pi / l
        deck, cable = 1 / (stiffness * w**4), 1 / (tension * w**2)
        series += 4 / (n * math.pi) * (q * deck - on_cable * cable) / (h + deck + cable) * math.sin(w * 5)
    span = beam(l, stiffness, [{"on": "AB", "qy": -q}]).in_wind(
        tension="Q", hangers=4 * h, weight=4, wind_on_cable=on_cable, values={"Q": tension}
    )
    assert at(span.exact(), s=5, Q=tension) == pytest.approx(series, rel=1e-6)


def on_springs(stiffness, modulus, count, supports):
    """A beam of length 10 with a unit load at 4, on springs of Simpson's weights: R at 0, 2, 4..."""
    step = 10 / count
    weights = [step / 3 * (1 if k in (0, count) else 4 if k % 2 else 2) for k in range(count + 1)]
    held = {f"N{k}": {"ky": w * modulus(k * step)} for k, w in enumerate(weights)} | supports
    held["N0"] = {**held["N0"], "ux": 0}
    model = rdm.Structure(
        nodes={f"N{k}": (k * step, 0) for k in range(count + 1)},
        members={f"m{k}": {"ends": [f"N{k}", f"N{k + 1}"], "EI": stiffness(k * step)} for k in range(count)},
        supports=held,
        loads=[{"at": f"N{round(4 / step)}", "Fy": -1}],
    )
    places = range(0, count + 1, count // 5)
    sunk = model.numeric(*(f"uy(N{k})" for k in places)).values()
    return [-v * modulus(k * step) for k, v in zip(places, sunk, strict=True)]


def test_a_tapered_free_beam_on_a_varying_bed_agrees_with_springs():
    bed = beam(10, "100 + 10 s", [force(4, -1)], {}).on_bed("2 + s/2")
    springs = on_springs(lambda x: f"100 + 10*({x} + s)", lambda x: 2 + x / 2, 20, {})
    assert bed.direct(20).values[::4] == pytest.approx(springs, abs=1e-10)
    assert [bed.value(s) for s in range(0, 11, 2)] == pytest.approx(springs, abs=2e-5)


def test_two_spans_with_a_member_reversed_agree_with_springs():
    spans = rdm.Structure(
        nodes={"C": (11, 0), "A": (1, 0), "B": (7, 0)},
        members={"BA": {"EI": 50}, "BC": {"EI": 80}},
        supports={"A": "fixed", "B": {"uy": -0.01}},
        loads=[{"on": "BA", "at": 2, "Fy": -1}],
    ).on_bed(3)
    held = {"N0": {"uy": 0, "rz": 0}, "N12": {"uy": -0.01}}
    springs = on_springs(lambda x: 50 if x < 6 else 80, lambda x: 3, 20, held)
    exact = spans.exact()
    assert [at(exact, s=s) for s in range(0, 11, 2)] == pytest.approx(springs, abs=2e-5)
    assert spans.direct(20).values[::4] == pytest.approx(springs, abs=1e-10)


def test_a_sine_load():
    form = beam("l", "EI", [{"on": "AB", "qy": "-q*sin(pi*s/l)"}]).on_bed("k").exact()
    assert at(form, s=2, l=4, EI=3, k=5, q=7) == pytest.approx(7 * 5 / (5 + 3 * (math.pi / 4) ** 4))


def test_the_printed_formula_is_the_solution(footing):
    """And the document names the wave number and the constants that it uses."""
    document = footing.derivation(intervals=12)._document
    equations = [e for block in document.blocks if isinstance(block, Display) for e in block.equations]
    known = {e.sides[0]: e.sides[1] for e in equations if e.sides[0].is_Symbol and len(e.sides) == 2}
    form = next(e.sides[1] for e in equations if e.boxed and isinstance(e.sides[0], Applied))
    for _ in range(3):
        form = form.xreplace(known).replace(Terms, sp.Add).replace(Factors, sp.Mul)
    assert at(form, x=2, l=10, EI=100, k=5, P=3) == pytest.approx(footing.value(2), abs=1e-6)


def test_documents(twins):
    english = twins.derivation(intervals=12).latex()
    french = beam(4, 1, [{"on": "AB", "qy": -1}]).on_bed("1 + s/8").derivation(lang="fr").latex()
    assert "0.43858" in english and "0.43853" in english and "does not converge" in english
    assert "formule de Simpson" in french and "Menabrea généralisé" in french
    assert english.count("\\begin{tikzpicture}") == 2


def test_units():
    """A uniform load sinks a free beam evenly."""
    slab = beam("8 m", "5000 MN m^2", [{"on": "AB", "qy": "-12 kN/m"}], {})
    assert slab.on_bed("2 MN/m^2").value("300 cm") == pytest.approx(12000, rel=1e-5)
    for modulus in (20, "20 kN/m"):
        with pytest.raises(rdm.InputError, match="modulus must be in N/m²"):
            slab.on_bed(modulus)
    with pytest.raises(rdm.InputError, match="lacks its unit"):
        slab.hung_from(beam(8, 5), "1 m^2/MN")


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: beam(4, 1).on_bed(-1), "positive"),
        (lambda: beam(4, 1).on_bed("s - 2").direct(), "negative"),
        (lambda: beam(4, 1).on_bed("k", values={"k": 0}), "not positive"),
        (lambda: beam(4, 1).on_bed("k").direct(), "give k in values"),
        (lambda: beam(4, 1).on_bed("1 + s").exact(), "no closed form"),
        (lambda: beam(4, 1).on_bed(1, between=(1, 5)), "from 0 to 4"),
        (lambda: beam(4, 1).on_bed(1).direct(7), "even number"),
        (lambda: beam(4, 1).on_bed(1).value(5), "from 0 to 4"),
        (lambda: beam(4, 1).on_bed(1).iterate("descend"), "descent"),
        (lambda: beam(4, 1).hung_from("upper.toml", 1), "Structure"),
        (lambda: beam(4, 1, [], {}).hung_from(beam(4, 1, [], {}), 1).direct(), "motion free"),
        (lambda: beam("l", 1, values={"l": 4}).hung_from(beam("l", 1, values={"l": 5}), 1), "two values"),
        (lambda: rdm.Structure(nodes={"A": (0, 0), "B": (1, 1)}, members=["AB"]).on_bed(1), "level beam"),
    ],
)
def test_refusals(ask, message):
    with pytest.raises(rdm.RdmError, match=message):
        ask()
