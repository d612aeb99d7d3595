"""A cross-section on its own."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import Any

import sympy as sp

from ..errors import InputError, RdmError
from ..model.sections.shapes import PROPERTIES
from .publishing import Derivation, options_for
from .structure import Structure

_MEMBER = "the_section"


class Section:
    """Described with the keys of `section` in a problem file. Index it with the name of a property.

    >>> Section(shape="rectangle", b="b", h="h")["Iz"]
    b*h**3/12
    """

    def __init__(
        self,
        *,
        values: Mapping[str, Any] | None = None,
        assume: Sequence[Any] = (),
        title: str = "",
        lang: str = "en",
        **description: Any,
    ) -> None:
        # On a bar, so that it is read, checked and given units just as in a structure.
        nodes, supports = {"P1": (0, 0), "P2": ("length_of_the_bar", 0)}, {"P1": "pin", "P2": "roller"}
        members = {_MEMBER: {"ends": list(nodes), "bar": True, "section": description}}
        settings = {"values": values or {}, "assume": assume, "title": title, "lang": lang}
        with _alone():
            self._solution = Structure(nodes=nodes, members=members, supports=supports, **settings).solve()

    def __getitem__(self, name: str) -> sp.Expr:
        with _alone():
            return self._solution[self._question(name)]

    def value(self, name: str) -> float:
        """The number that `values` gives a property, in SI units if they have units."""
        with _alone():
            return self._solution.value(self._question(name))

    def assumptions(self, name: str) -> list[str]:
        """The orders of sizes that its formula relies on."""
        with _alone():
            return self._solution.assumptions(self._question(name))

    @cached_property
    def results(self) -> dict[str, sp.Expr]:
        """Each property that has a formula for this shape, and does not hang on proportions left open."""
        found = {}
        for name in PROPERTIES:
            with suppress(RdmError):
                found[name] = self[name]
        return found

    def __repr__(self) -> str:
        from .reports import result_lines

        results = [self._solution._result(self._question(name)) for name in self.results]
        lines = [f"  {name} = {result_lines(r.analysis, r)[0]}" for name, r in zip(self.results, results, strict=True)]
        assumed = dict.fromkeys(order for result in results for order in result.assumptions)
        notes = dict.fromkeys(f"Note: {note}" for result in results for note in result.notes)
        return "\n".join([*lines, *[f"Assuming {', '.join(assumed)}."] * bool(assumed), *notes])

    def derivation(
        self, *names: str, lang: str | None = None, notation: str | None = None, rename: Mapping[str, str] | None = None
    ) -> Derivation:
        """The working for these properties, or for all of `results`."""
        from ..derivation.script import Script
        from ..derivation.strength.steps import derive_section

        for name in names:
            self[name]
        analysis = self._solution._analysis
        script = Script(analysis, [], options_for(analysis.problem, lang, notation, rename))
        return Derivation(derive_section(script, _MEMBER, names or list(self.results), names))

    def _repr_html_(self) -> str:
        return self.derivation()._repr_html_()

    @staticmethod
    def _question(name: str) -> str:
        if not isinstance(name, str) or name not in PROPERTIES:
            raise InputError(f"{name!r} is not a property of a section; these are {', '.join(PROPERTIES)}")
        return f"{name}({_MEMBER})"


@contextmanager
def _alone() -> Iterator[None]:
    """A refusal does not speak of the bar."""
    try:
        yield
    except RdmError as error:
        message = str(error)
        for words in (f"member {_MEMBER}: ", f"section of {_MEMBER}: ", f"({_MEMBER})", "length_of_the_bar, "):
            message = message.replace(words, "")
        raise type(error)(message.replace(" at the top of the file, or [values]", ", or values")) from None
