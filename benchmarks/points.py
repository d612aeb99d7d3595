"""Principal values, directions and criteria of random stresses in symbols, against mpmath's eigensolver.

Each closed form is found with no values, and then evaluated at values of either sign.
"""

import random
import sys
import time

import mpmath
import sympy as sp

from rdm_symbolic import Point
from rdm_symbolic.numeric import evaluate

ENTRIES = ("0", "0", "0", "a", "-a", "b", "2*b", "c", "a - b")


def error_of(draw: random.Random) -> float:
    upper = [[draw.choice(ENTRIES) for _ in range(3)] for _ in range(3)]
    stress = [[upper[min(i, j)][max(i, j)] for j in range(3)] for i in range(3)]
    names = [x for x in "abc" if x in str(stress)]
    signed = [x for x in names if draw.random() < 0.5]
    values = {x: draw.randint(1, 40) * (draw.choice((1, -1)) if x in signed else 1) for x in names}
    general, valued = Point(stress=stress, signed=signed), Point(stress=stress, signed=signed, values=values)

    def number(form: sp.Expr) -> float:
        return float(evaluate(form, {x: values[x.name] for x in form.free_symbols}))

    matrix = mpmath.matrix([[number(x) for x in row] for row in general.stress.tolist()])
    low, middle, high = mpmath.eigsy(matrix)[0]
    mises = mpmath.sqrt(((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2) / 2)
    known = {"sigma(1)": high, "sigma(2)": middle, "sigma(3)": low, "tresca()": high - low, "von_mises()": mises}
    errors = [abs(found - x) for text, x in known.items() for found in (number(general[text]), valued.value(text))]
    for k in (1, 2, 3):
        vector = mpmath.matrix([valued.value(f"direction({k}, {axis})") for axis in "xyz"])
        errors += [mpmath.norm(matrix * vector - known[f"sigma({k})"] * vector), abs(mpmath.norm(vector) - 1)]
    if not (matrix[0, 2] or matrix[1, 2]):
        pair = zip(("sigma(b)", "sigma(a)"), mpmath.eigsy(matrix[:2, :2])[0], strict=True)
        errors += [abs(found - x) for text, x in pair for found in (number(general[text]), valued.value(text))]
    general.derivation().latex(), valued.derivation().latex()
    return float(max(errors) / (mpmath.norm(matrix) or 1))


if __name__ == "__main__":
    count, start = int(sys.argv[1]) if sys.argv[1:] else 100, time.process_time()
    worst = max((error_of(random.Random(seed)), seed) for seed in range(count))
    print(f"{count} states: worst error {worst[0]:.1e} (seed {worst[1]}), {time.process_time() - start:.0f} s")
