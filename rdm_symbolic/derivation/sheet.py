"""One row of a formula sheet: a sketch and the results."""

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from ..energy.analysis import Analysis
from ..solution.conditions import STATED
from ..solution.results import Result
from .conclusions import equations_of
from .document import Document
from .figures import Figures
from .nouns import noun
from .scene import Figure
from .script import Options, Script


def sheet_row(analysis: Analysis, results: Sequence[Result], options: Options) -> Document:
    with analysis.field.scope(fact for result in results for fact in result.answer.facts):
        script = Script(analysis, results, options)
        script.blocks.append(Figure((Figures(script).sketch(),)))
        if results:
            script.display(
                replace(
                    equation,
                    sides=tuple(dict.fromkeys((equation.sides[0], script.formula(r.formula), *equation.sides))),
                    boxed=False,
                )
                for r in results
                for equation in equations_of(script, r)
            )
        facts = [fact for fact in analysis.field.facts if fact.origin in STATED]
        if orders := [sp.Lt(script.show(fact.smaller), script.show(fact.larger), evaluate=False) for fact in facts]:
            script.write(script.say("statement.assume", orders=script.say.listed(orders)))
        return script.document(analysis.problem.title or script.say.word(f"titles.{noun(analysis.problem)}"))
