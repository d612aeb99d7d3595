"""A chain of transfer matrices, written out: the matrices, their product, and the passage from end to end."""

from collections.abc import Iterable, Sequence

import sympy as sp

from ..algebra.calculus import derivative
from ..algebra.exact import Exact
from ..methods.chain import Chain, Link, Matrix, Passage, inverse, resolved
from .arrays import width
from .bold import bold
from .document import Equation, Inline, Name, Paragraph, Ref
from .language import Text
from .script import Script
from .written import Factors, terms

_ROOM, _SHORT = 330, 30
"""Points of a line that a matrix may fill, and that an entry may fill without deserving a name."""
_TABLED = 14
"""Terms of a solved component, beyond which the table of states would fill pages."""


def _too_wide(cells: Sequence[Sequence[sp.Expr]], room: float) -> list[sp.Expr]:
    """The entries that must give way to a letter, in reading order."""
    entries, named, letter = list(dict.fromkeys(x for row in cells for x in row)), set(), sp.Symbol("c_10")
    for entry in sorted(entries, key=width, reverse=True):
        shortened = sp.ImmutableMatrix([[letter if x in named else x for x in row] for row in cells])
        if width(entry) < _SHORT or width(shortened) <= room:
            break
        named.add(entry)
    return [x for x in entries if x in named]


class ChainWriter:
    def __init__(self, script: Script, chain: Chain, letters: Sequence[sp.Symbol]) -> None:
        """`letters` name the components of a state."""
        self.script, self.chain, self.letters, self.say = script, chain, letters, script.say
        self.z, self.after = bold("z"), bold("z", "", "'")
        self.nodes = [link.name for link in chain.links[::2]]
        self.ends = self.nodes[0], self.nodes[-1]
        self._named: dict[sp.Expr, sp.Symbol] = {}
        for symbol, value in chain.values.items():
            if symbol not in script.meanings:
                script.define(symbol, value)

    def matrix_name(self, *nodes: str) -> sp.Expr:
        return bold("T", ("," if any(len(node) > 1 for node in self.nodes) else "").join(nodes))

    def state_name(self, index: int) -> sp.Expr:
        """Of the state that leaves a link."""
        link = self.chain.links[index]
        name = bold("z", link.nodes[-1], "'" * bool(index and link.causes))
        self.script.define(name, self._column(map(self.script.analysis.tidy, self.chain.states[index + 1])))
        return name

    def _column(self, entries: Iterable[sp.Expr]) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix([[x] for x in entries])

    def linear(self, x: Exact) -> sp.Expr:
        """A term for each unknown, then the loads."""
        script, field = self.script, self.script.field
        present = [symbol for symbol in self.chain.unknowns if symbol in x.symbols]
        parts = (derivative(x, symbol) * field.symbol(symbol).value for symbol in present)
        rest = resolved(x, dict.fromkeys(present, field.zero))
        return terms(*(script.names.shortest(part, whole=True) for part in parts), script.force(rest))

    def display(self, rows: Sequence[tuple[Sequence[sp.Expr], Matrix]]) -> None:
        """Each matrix behind its names. A matrix cannot break, so its widest entries get letters."""
        equations, new = [], []
        for names, matrix in rows:
            cells = [[self.linear(x) for x in row] for row in matrix]
            for entry in _too_wide(cells, _ROOM - 35 * max(len(names) - 2, 0) + 40 * (len(matrix[0]) == 1)):
                if entry not in self._named:
                    self._named[entry] = self.script.notation.fresh(*(f"c_{k}" for k in range(1, 999)))
                    self.script.define(self._named[entry], entry)
                    new.append(Equation((self._named[entry], entry)))
                cells = [[self._named[entry] if x == entry else x for x in row] for row in cells]
            written = sp.ImmutableMatrix(cells)
            for name in names:
                if not isinstance(name, Factors):
                    self.script.definitions.setdefault(name, written)
            equations.append(Equation((*names, written)))
        # One to a display when they are many, so that a page may break between them.
        for group in [equations] if len(equations) <= 2 else [[equation] for equation in equations]:
            self.script.display(group)
        if new:
            self.script.blocks.append(Paragraph(self.say("words.where")))
            self.script.display(new)

    def matrices(self, links: Sequence[Link]) -> None:
        """Equal ones are written once."""
        alike: dict[tuple, list[Link]] = {}
        for link in links:
            alike.setdefault(tuple(x.key for row in link.matrix for x in row), []).append(link)
        groups = [group[k : k + 3] for group in alike.values() for k in range(0, len(group), 3)]
        self.display([([self.matrix_name(*link.nodes) for link in group], group[0].matrix) for group in groups])

    def product(self, in_full: bool) -> None:
        """`in_full` writes it out, with its inverse."""
        script, inner, whole = self.script, self.chain.inner, self.matrix_name(*self.ends)
        first, last = self.state_name(0), self.state_name(len(self.chain.links) - 2)
        if len(inner) > 1:
            product = Factors(*(self.matrix_name(*link.nodes) for link in reversed(inner)))
            script.definitions[whole] = product
            script.write(self.say("transfer.product"))
            script.display([Equation((last, Factors(whole, first))), Equation((whole, product))])
            if in_full:
                script.write(self.say("transfer.multiplied"))
                self.display([([whole], self.chain.product())])
        if in_full:
            back = self.matrix_name(*self.ends[::-1])
            relation = sp.Eq(first, Factors(back, last), evaluate=False)
            script.write(self.say("transfer.inverse", T=whole, relation=relation))
            self.display([([back], inverse(self.chain.product()))])

    def walk(self) -> None:
        """Up to the equations at the last node."""
        script, say, passages = self.script, self.say, self.chain.passages
        left = [x for x in self.chain.unknowns if any(x in entry.symbols for entry in passages[0].leaving)]
        unknowns = say("transfer.unknowns", len(left), names=say.listed(left)) if left else ()
        script.write(say("transfer.start", node=Name(self.ends[0])), unknowns, say("transfer.carry"))
        rows: list = [([self.state_name(0)], [[x] for x in passages[0].leaving])]
        for index, passage in enumerate(passages[1:-1], 1):
            link = passage.link
            if any(passage.gaps):
                self.display(rows)
                rows = []
                self._conditions(passage)
                script.write(say("transfer.go_on"))
            if link.is_span or link.causes:
                step = Factors(self.matrix_name(*link.nodes), self.state_name(index - 1))
                rows.append(([self.state_name(index), step], [[x] for x in passage.leaving]))
        self.display(rows)
        script.write(say("transfer.finish", node=Name(self.ends[1]), conditions=self._required(passages[-1])))
        gaps = [gap for gap in passages[-1].gaps if gap] or [script.field.zero]
        script.display(Equation((self.linear(gap), sp.S.Zero)) for gap in gaps)

    def _required(self, passage: Passage) -> Text:
        """What the node asks of the state; at the last one, its equilibrium is said apart."""
        conditions = passage.link.conditions
        is_last = passage is self.chain.passages[-1]
        stated = (
            sp.Eq(self.letters[c.component], self.script.show(c.value), evaluate=False)
            for c in (conditions[: -self.chain.count] if is_last else conditions)
        )
        listed = self.say.listed(dict.fromkeys(stated))
        return self.say("transfer.besides", conditions=listed) if is_last and listed else listed

    def _conditions(self, passage: Passage) -> None:
        script, say = self.script, self.say
        names = say.listed(passage.eliminated)
        script.write(say("transfer.meets", node=Name(passage.link.name), conditions=self._required(passage), x=names))
        found = [Equation((symbol, self.linear(x))) for symbol, x in passage.eliminated.items()]
        equations = [Equation((self.linear(gap), sp.S.Zero)) for gap in passage.gaps if gap]
        script.display(*((equations, found[0]) if len(found) == 1 else ([*equations, *found],)))

    def unknowns(self, roles: Sequence[str]) -> list[Equation]:
        """The values of those that the first node does not give at once."""
        chain = self.chain
        return [
            Equation((symbol, self.script.show(chain.values[symbol])))
            for symbol, unknown in chain.unknowns.items()
            if unknown.role in roles and symbol not in chain.passages[0].eliminated
        ]

    @property
    def is_short(self) -> bool:
        return all(x.size <= _TABLED for state in self.chain.states for x in state)

    def table(self) -> Ref:
        """The solved states."""
        rows: list[list[Inline]] = [
            [self.state_name(index), *map(self.script.show, self.chain.states[index + 1][:-1])]
            for index, link in enumerate(self.chain.links[:-1])
            if not index or link.is_span or link.causes
        ]
        claims = [Equation((row[0], self._column([*row[1:], sp.S.One]))) for row in rows]
        return self.script.table(["", *self.letters], rows, 1, claims)
