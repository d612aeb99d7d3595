"""The use of symmetry: whether it serves this derivation, and the words for it."""

from collections.abc import Sequence

from ..energy.analysis import Analysis
from ..energy.castigliano import Displacement, displacement
from ..errors import RdmError
from ..methods.symmetry import Mirror, Reduction, reduction
from ..solution.answers import Motion
from ..solution.results import Result
from ..statics.wrench import dot, minus, normal
from .language import Text
from .script import Script


def usable_reduction(
    analysis: Analysis, results: Sequence[Result]
) -> tuple[Reduction, dict[Displacement, Displacement]] | None:
    """With each displacement found again on the smaller problem; None if one of them cannot be."""
    motions = [step for result in results for step in result.answer.steps if isinstance(step, Motion)]
    if any(motion.section for motion in motions) or not (reduced := reduction(analysis)):
        return None
    # The user's own redundants are the ones that the reader expects to see.
    if not analysis.problem.redundants.keys() <= {redundant.symbol.name for redundant in reduced.analysis.redundants}:
        return None
    try:
        again = {m.found: displacement(reduced.analysis, reduced.balanced(m.found.forces)) for m in motions}
    except RdmError:
        return None
    # Supports that are not quite symmetric let the whole slide, which only the full problem sees.
    if any(found.value != new.value for found, new in again.items()):
        return None
    # Off the axes a pair of unit loads costs more than it spares, unless redundants go too.
    doubled = any(len(new.forces) > len(found.forces) for found, new in again.items())
    return None if doubled and len(reduced.analysis.redundants) == len(analysis.redundants) else (reduced, again)


def symmetry(script: Script, degree: int) -> list[Text]:
    say, mirrors, left = script.say, script.mirrors, len(script.analysis.redundants)
    kinds = {parity: [_axis(script, m) for m in mirrors if m.parity == parity] for parity in (1, -1)}
    loads = [say(f"symmetry.{'even' if p > 0 else 'odd'}", axes=say.listed(axes)) for p, axes in kinds.items() if axes]
    texts = [
        say("symmetry.structure", loads=say.listed(loads))
        if kinds[-1]
        else say("symmetry.both", axes=say.listed(kinds[1]))
    ]
    if len(script.weights) < len(script.problem.members):
        counts = set(script.weights.values())
        part = "quarter" if counts == {4} else "half" if counts == {2} else "part"
        texts.append(say(f"symmetry.{part}", len(script.weights), members=script.names_of(script.weights)))
    if left < degree:
        texts += [say("symmetry.fewer", left), say("symmetry.paired", left)] if left else [say("symmetry.none_left")]
    return texts


def _axis(script: Script, mirror: Mirror) -> Text:
    on_axis = [
        n for n, point in script.frame.nodes.items() if not dot(minus(point, mirror.point), normal(mirror.direction))
    ]
    kind = "diagonal" if all(mirror.direction) else "horizontal" if mirror.direction[0] else "vertical"
    through = script.say("symmetry.through", nodes=script.names_of(on_axis[:2])) if on_axis else ()
    return script.say(f"symmetry.{kind}", through=through)
