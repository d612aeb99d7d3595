"""The analysis without its idle redundants, and with the others numbered afresh."""

from dataclasses import replace

from ..energy.analysis import Analysis
from ..energy.idle import idle_redundants
from ..statics.redundants import names


def without_idle(analysis: Analysis) -> Analysis:
    if not (idle := idle_redundants(analysis)):
        return analysis
    frame, given = analysis.frame, analysis.problem.redundants
    kept = [redundant for i, redundant in enumerate(analysis.redundants) if i not in idle]
    symbols = iter(names(frame, sum(r.symbol.name not in given for r in kept)))
    kept = [r if r.symbol.name in given else replace(r, symbol=next(symbols)) for r in kept]
    return Analysis(analysis.equilibrium, analysis.loading, kept)
