"""Which displacements a derivation has to find."""

from collections.abc import Iterator

from ..solution.answers import Motion
from ..solution.results import Result
from .script import Script


def motions_of(script: Script) -> Iterator[tuple[Motion, Result | None]]:
    """Each displacement to be derived, once, with the result that it is when it is one."""
    seen = set()
    for result in sorted(script.results, key=lambda result: not _is_motion(result)):
        for step in result.answer.steps:
            if isinstance(step, Motion):
                key = (step.formula.expr, step.section and (step.section.low.key, step.section.high.key))
                if key not in seen:
                    seen.add(key)
                    yield step, result if _is_motion(result) else None


def _is_motion(result: Result) -> bool:
    steps = result.answer.steps
    return (
        len(steps) == 1
        and isinstance(steps[0], Motion)
        and not steps[0].section
        and steps[0].formula.expr == result.formula.expr
    )
