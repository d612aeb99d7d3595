"""The names of matrices. Being bold, they never clash with a symbol of the problem."""

from sympy.core.symbol import Str

from .written import Written


class Bold(Written):
    """(letter, subscript, mark), as `Str`s. The mark is "T" for the transpose, "-1" for the inverse, or nothing."""

    def marked(self, mark: str) -> "Bold":
        return Bold(*self.args[:2], Str(mark))


def bold(letter: str, subscript: str = "", mark: str = "") -> Bold:
    return Bold(*map(Str, (letter, subscript, mark)))
