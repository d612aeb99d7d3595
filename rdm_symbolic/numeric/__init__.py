"""The displacement method in high precision: a check that shares nothing with the symbolic engine but the model."""

from .formulas import evaluate
from .solution import NumericSolution, solve_numerically

__all__ = ["NumericSolution", "evaluate", "solve_numerically"]
