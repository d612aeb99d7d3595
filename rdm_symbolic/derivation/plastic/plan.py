"""The order of a plastic study: the events one by one, then the mechanism and the static theorem."""

from ...errors import RdmError, UndecidedError
from ...strength.plastic import studies
from ...strength.plastic.history import UnwieldyError
from ...strength.plastic.rivals import even_mechanism
from ..figures.limits import LimitFigures
from ..limits import is_rigid_plastic
from ..script import Script
from .events import Events
from .theorems import Theorems


def plastic_limits(script: Script, figures: LimitFigures, to_the_end: bool) -> None:
    writer, stage = Events(script, figures, script.problem.has_literals), "collapse" if to_the_end else "first_hinge"
    if stage not in script.said:
        _up_to(writer, to_the_end)
    script.said |= {"first_hinge", stage}
    writer.stages()


def _up_to(writer: Events, to_the_end: bool) -> None:
    script, analysis, followed, even = writer.script, writer.analysis, False, None
    refused = "no_steps" if is_rigid_plastic(script.results) else None
    if not refused:
        relied = script.field.facts
        with script.field.scope():
            try:
                history = studies.history(analysis)
                events, travelling = studies.events(analysis) if to_the_end else ([history.first], None)
            except RdmError as error:
                refused = "order" if isinstance(error, UndecidedError) else "no_steps"
                if isinstance(error, UndecidedError | UnwieldyError) and analysis.problem.has_all_values:
                    refused = "in_numbers"
            else:
                followed = writer.steps(history, events, travelling, to_the_end)
                even = even_mechanism(analysis, events[-1].forces) if followed else None
                relied = script.field.facts
        # An exam shares its working only between variants whose sections yield in the same order.
        script.field.facts += [fact for fact in relied if fact not in script.field.facts]
    if refused:
        script.write(script.say(f"plastic.{refused}"), script.say("buckling.factor", factor=writer.letter))
    if to_the_end:
        study, theorems = studies.collapse(analysis), Theorems(script, writer.figures, writer.in_numbers)
        theorems.kinematic(study, even)
        theorems.static(study, followed)
