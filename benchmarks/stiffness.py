"""The displacement method against the energy solution, exactly, on random structures: stiffness.py COUNT [SECONDS]."""

import signal
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

from random_space import random_space  # noqa: E402
from random_structures import random_bed, random_structure  # noqa: E402

import rdm_symbolic as rdm  # noqa: E402
from rdm_symbolic.methods.stiffness import Stiffness  # noqa: E402
from rdm_symbolic.solution.answers import answer  # noqa: E402
from rdm_symbolic.statics.states import EndForce  # noqa: E402


def too_slow(*_):
    raise TimeoutError


def compared(description, seconds):
    asked = f"uy({list(description['nodes'])[-1]})", f"rz({next(iter(description['members']))}, 0)"
    stage = "energy"
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        solution = rdm.Structure(**description).solve()
        analysis, results, stage = solution._analysis, solution._results(*asked), "stiffness"
        method = Stiffness(analysis)
        pairs = [(answer(method, known.formula).value, known.answer.value) for known in results]
        modes = [EndForce(name, mode) for name, element in method.frame.elements.items() for mode in element.modes]
        pairs += [(method.solved[key], analysis.solved[key]) for key in (*modes, *method.frame.directions)]
        return "equal" if all(ours == theirs for ours, theirs in pairs) else "DIFFERENT"
    except TimeoutError:
        return f"{stage} too slow"
    except rdm.RdmError:
        return f"refused by {stage}"
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


if __name__ == "__main__":
    signal.signal(signal.SIGVTALRM, too_slow)
    count, seconds = int(sys.argv[1]), int([*sys.argv, 5][2])
    for make in (random_structure, random_space, random_bed):
        outcomes = {seed: compared(make(seed), seconds) for seed in range(count)}
        others = {seed: outcome for seed, outcome in outcomes.items() if outcome != "equal"}
        print(make.__name__, dict(Counter(outcomes.values())), others, flush=True)
