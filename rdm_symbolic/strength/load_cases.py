"""The two parts of a loading: what the factor of buckling or collapse multiplies, and what stays constant."""

from dataclasses import replace

from ..energy.analysis import Analysis
from ..errors import InputError
from ..statics.loading import applied_loading


def load_cases(analysis: Analysis) -> tuple[Analysis | None, Analysis]:
    """The constant part, if there is one, and the growing one. A settlement is not a load, and stays constant."""
    return analysis.field.cached((analysis, "load cases"), lambda: _split(analysis))


def _split(analysis: Analysis) -> tuple[Analysis | None, Analysis]:
    frame, loads = analysis.frame, analysis.problem.loads
    growing = [load for load in loads if not load.constant]
    if not growing:
        raise InputError("there is no load for the factor to multiply; add one without constant = true")
    if len(growing) == len(loads) and not frame.settlements:
        return None, analysis
    constant = applied_loading(frame, [load for load in loads if load.constant])
    variable = replace(applied_loading(frame, growing), settled=False)
    return Analysis(analysis.equilibrium, constant), Analysis(analysis.equilibrium, variable)


def standing(analysis: Analysis) -> list[str]:
    """What a formula for the factor takes for granted."""
    is_open = load_cases(analysis)[0] is not None and analysis.problem.symbols
    return ["The factor holds as long as the structure bears the constant loads alone."] if is_open else []


def free_name(analysis: Analysis, *names: str) -> str:
    """The first of these letters that the problem does not use, with or without a subscript."""
    problem = analysis.problem
    used = (*problem.symbols, *problem.find, *problem.redundants, *(x.name for x in analysis.field.names.values()))
    stems = {name.split("_")[0].rstrip("0123456789") for name in used}
    stems |= {latin for greek, latin in (("α", "alpha"), ("λ", "lambda"), ("μ", "mu")) if greek in stems}
    return next(name for name in (*names, *(names[0] + "x" * k for k in range(1, 99))) if name not in stems)
