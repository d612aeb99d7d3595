"""Whether the error estimates of the Fredholm solver hold, on random beams whose exact solution is known."""

import random
import statistics
import sys
from itertools import accumulate

import rdm_symbolic as rdm


def random_beam(draw, loaded):
    xs = [0, *accumulate(draw.randint(3, 6) for _ in range(draw.randint(1, 3)))]
    nodes = dict(zip("ABCD", ((x, 0) for x in xs), strict=False))
    names = [(a + b)[:: draw.choice((1, -1))] for a, b in zip(nodes, list(nodes)[1:], strict=False)]
    members = {name: {"EI": draw.randint(20, 200), **({"GAs": 300} if draw.random() < 0.2 else {})} for name in names}
    kinds = ("fixed", "roller", {"ky": 7}, {"uy": -0.01}, None, None, None)
    supports = {node: kind for node in nodes if (kind := draw.choice(kinds))} if loaded else {"A": "fixed"}
    loads = [{"on": draw.choice(names), "at": 2, draw.choice(("Fy", "Mz")): -3}, {"on": names[0], "qy": [-1, -2]}]
    hinges = ["B"] if len(xs) > 2 and draw.random() < 0.3 else []
    return rdm.Structure(nodes=nodes, members=members, supports=supports, hinges=hinges, loads=loads * loaded)


ratios = []
for seed in range(int(sys.argv[1]) if len(sys.argv) > 1 else 18):
    draw = random.Random(seed)
    beam, h = random_beam(draw, True), draw.choice((0.05, 0.3, 2))
    try:
        system = [
            lambda: beam.on_bed(f"1/{h}"),  # noqa: B023
            lambda: beam.hung_from(random_beam(draw, False), h),  # noqa: B023
            lambda: beam.in_wind(tension=40, hangers=h, weight=1, wind_on_cable=0.2),  # noqa: B023
        ][seed % 3]()
        exact = system.exact()
        tables = [system.direct(), system.direct(10), system.direct(9, "trapezoid"), system.iterate(steps=5)]
    except rdm.RdmError as error:
        print(seed, "refused:", error)
        continue
    for table in tables:
        true = (float(exact.subs(dict.fromkeys(exact.free_symbols, s))) for s in table.points)
        ratios.append(table.error / max(abs(a - b) for a, b in zip(true, table.values, strict=True)))
print(
    f"{len(ratios)} tables; estimate over true error: least {min(ratios):.4f}, median {statistics.median(ratios):.2f}"
)
print(f"greatest {max(ratios):.1f}")
