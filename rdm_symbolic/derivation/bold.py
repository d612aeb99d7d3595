"""The names of matrices. Being bold, they never clash with a symbol of the problem."""

from sympy.core.symbol import Str

from .written import Written


class Bold(Written):
    """(letter, subscript, mark), as `Str`s. The mark may hold a prime, then "T" or "-1"."""

    def marked(self, mark: str) -> "Bold":
        return Bold(*self.args[:2], Str(self.args[2].name + mark))


def bold(letter: str, subscript: str = "", mark: str = "") -> Bold:
    return Bold(*map(Str, (letter, subscript, mark)))
