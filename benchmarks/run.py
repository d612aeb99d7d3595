"""Times the product beside its peers, checks that they agree, and prints a Markdown table.

Each measure has a process of its own. A timed run goes from the problem file to the reactions as factored sympy
expressions, with the imports done and sympy's cache cleared. The best of a few runs counts.
"""

import json
import random
import resource
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import works

ROOT = Path(__file__).parent.parent
PATIENCE = 180
WORKS = {
    "2 equal spans": (works.continuous_beam(2), "beam", 3),
    "20 equal spans": (works.continuous_beam(20), "beam", 10),
    "7 spans, each its own symbol": (works.continuous_beam(7, equal=False), "beam", 30),
    "10 spans, each its own symbol": (works.continuous_beam(10, equal=False), None, "7 spans, each its own symbol"),
    "Frame 2 by 2, degree 12": (works.frame(2, 2), "script", 20),
    "Frame 4 by 4, degree 48": (works.frame(4, 4), None, "Frame 2 by 2, degree 12"),
    "Ring, three energies": (works.ring(), "script", 10),
    "Clamped arch of any angle": (works.arch(), "script", 10),
    "Clamped gable frame": (works.gable(), "script", 10),
    "200 equal spans": (works.continuous_beam(200), None, 5.0),
    "Truss of 18 bars, 1 redundant": (works.truss(20), None, 5.0),
    "Truss of 199 bars, 10 redundants": (works.truss(200), None, 5.0),
    "Truss of 201 bars on 10 extra piers": (works.truss(200, on_piers=True), None, 5.0),
}
"""The problem, its peer, and the target: a speed-up, seconds, or the work whose peer must be beaten."""


def measure(solver, path):
    """Runs in its own process."""
    import sympy as sp
    from sympy.core.cache import clear_cache

    import rdm_symbolic as rdm
    from rdm_symbolic.model.questions import spell_quantity
    from rdm_symbolic.model.survey import reactions_of
    from rdm_symbolic.numeric import evaluate

    if solver != "product":
        import peers
    problem = rdm.load(path)._problem
    names = [spell_quantity(reaction, problem) for reaction in reactions_of(problem)]

    def run():
        if solver != "product":
            return getattr(peers, solver)(tomllib.loads(Path(path).read_text()))
        solution = rdm.load(path).solve()
        return {name: solution[name] for name in names}

    times = []
    while len(times) < 9 and sum(times) < 4:
        clear_cache()
        start = time.perf_counter()
        reactions = run()
        times.append(time.perf_counter() - start)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    values = {x: sp.Rational(random.Random(name).randint(500, 1400), 997) for name, x in problem.symbols.items()}
    numbers = {name: float(evaluate(x, values)) for name, x in reactions.items()}
    if solver == "product":
        numeric = rdm.Structure(
            **{**tomllib.loads(Path(path).read_text()), "values": {str(x): n for x, n in values.items()}}
        )
        assert agree(numbers, numeric.numeric(*names)), "the numeric method disagrees"
    print(json.dumps({"seconds": min(times), "megabytes": megabytes, "numbers": numbers}))


def agree(ours, theirs):
    scale = max(map(abs, theirs.values()))
    return all(abs(ours[name] - number) <= 1e-12 * scale for name, number in theirs.items())


def measured(solver, path):
    try:
        command = [sys.executable, __file__, "--measure", solver, path]
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, timeout=PATIENCE, check=True).stdout)
    except subprocess.TimeoutExpired:
        return {"seconds": PATIENCE, "megabytes": float("nan"), "numbers": None}


def fastest(*commands, runs):
    """From a cold start, taking turns so that both meet the same load."""
    times = [[] for _ in commands]
    for _ in range(runs):
        for found, command in zip(times, commands, strict=True):
            start = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            found.append(time.perf_counter() - start)
    return map(min, times)


def main(chosen):
    rows, peer_seconds = [], {}

    def row(name, seconds, megabytes, peer, ratio, target, holds):
        rows.append(holds)
        print(
            f"| {name} | {seconds:.3g} s | {megabytes} | {peer} | {ratio} | {target} | {'yes' if holds else 'NO'} |",
            flush=True,
        )

    print("| Work | Product | Peak memory | Peer | Speed-up | Target | Holds |\n|---|---|---|---|---|---|---|")
    rdm = Path(sys.executable).with_name("rdm")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.toml")
        for name, (text, peer, target) in WORKS.items():
            if chosen and not any(word in name for word in chosen):
                continue
            path.write_text(text)
            ours = measured("product", path)
            seconds, memory, small = ours["seconds"], f"{ours['megabytes']:.0f} MB", ours["megabytes"] < 1024
            if peer:
                theirs = measured(peer, path)
                assert theirs["numbers"] is None or agree(ours["numbers"], theirs["numbers"]), (
                    f"{name}: {peer} disagrees"
                )
                peer_seconds[name], over = theirs["seconds"], "over " * (theirs["numbers"] is None)
                against = f"{peer}, {over}{theirs['seconds']:.3g} s" + f", {theirs['megabytes']:.0f} MB" * (not over)
                ratio = theirs["seconds"] / seconds
                row(
                    name,
                    seconds,
                    memory,
                    against,
                    f"{over}{ratio:.1f}",
                    f"{target} times faster",
                    small and ratio >= target,
                )
            else:
                limit = peer_seconds.get(target, 0) if isinstance(target, str) else target
                row(name, seconds, memory, "", "", f"under {limit:.3g} s", small and seconds < limit)
        if not chosen or "cold" in chosen:
            solving, importing = fastest(
                [rdm, "solve", ROOT / "examples/portal.toml"], [sys.executable, "-c", "import sympy"], runs=9
            )
            against = f"`import sympy`, {importing:.3g} s"
            row(
                "`rdm solve` of the portal, cold",
                solving,
                "",
                against,
                f"{importing / solving:.2f}",
                "at most twice as long",
                solving <= 2 * importing,
            )
        if not chosen or "numeric" in chosen:
            path.write_text(works.frame(22, 22, l=6, h=3, EIc=2e7, EIb=3e7, P=1e4))
            (seconds,) = fastest([rdm, "solve", path, "--numeric"], runs=1)
            row("`--numeric`, frame of 990 members, cold", seconds, "", "", "", "under 10 s", seconds < 10)
    return int(not all(rows))


if __name__ == "__main__":
    sys.exit(measure(*sys.argv[2:]) if sys.argv[1:2] == ["--measure"] else main(sys.argv[1:]))
