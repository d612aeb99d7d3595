"""The worked solution at a point: only the steps that the questions need, in a course's order."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...strength.continuum.questions import CRITERIA, MEASURES, OF_FACETS, Item
from ...strength.continuum.state import Finding, State
from ..document import Document
from . import criteria, fields, material, mohr, principal
from .page import Page
from .statement import statement


def derive(
    state: State, findings: Sequence[Finding], lang: str, is_whole: bool, before: Document | None = None
) -> Document:
    """`is_whole` adds the checks and the invariants, which give no result of their own.

    `before` works the structure in which the point lies, up to its stresses.
    """
    page = Page(state, lang)
    if before:
        page.follow(before)
    statement(page, with_values=True, in_a_member=bool(before))
    work(page, findings, is_whole)
    # The components stand in their matrices already.
    if results := [page.result(x) for x in findings if not (is_whole and x.question.item and x.question.item.index)]:
        page.heading("results")
        page.display(results)
    document = page.document(state.problem.title or page.say.word(f"point.title_{state.leading}"))
    if before:
        return replace(
            before, title=document.title, blocks=document.blocks, renames={**document.renames, **before.renames}
        )
    return document


def work(page: Page, findings: Sequence[Finding], is_whole: bool = False) -> None:
    """The steps that these findings need, and that the page does not hold yet."""
    state, problem = page.state, page.state.problem
    items = [item for finding in findings for item in finding.question.items.values()]
    names = {item.name for item in items}
    kinds = set(state.fields) if is_whole else {kind for item in items for kind in _tensors(item, state)}
    checks = is_whole and problem.is_field
    if problem.displacement and kinds:
        page.once(fields.strain)
    if state.material and kinds - {material.given_kind(state)}:
        page.once(material.hooke)
    if "incompatibility" in names or (checks and "strain" in kinds and not problem.displacement):
        page.once(fields.compatibility)
    if "f" in names or (checks and "stress" in kinds):
        page.once(fields.equilibrium)
    if problem.at:
        for kind in sorted(kinds):
            page.once(fields.at_the_point, kind)
    is_plane = is_whole and state.principal(state.leading).axis is not None
    if names & {"I1", "I2", "I3"} or (is_whole and not is_plane and "stress" in kinds and "tau_max" in names):
        page.once(principal.invariants, "stress")
    if names & {"mean", "deviator", "J2", "J3"}:
        page.once(principal.deviator, "stress")
    for kind in dict.fromkeys(kind for item in items for kind in _principal(item, state)):
        page.once(principal.values, kind)
        own = [item for item in items if kind in _tensors(item, state)]
        if any(item.side is not None for item in own):
            page.once(principal.in_plane, kind)
        page.once(mohr.circles, kind, facets=[item.facet for item in own if item.facet])
    for item in items:
        if item.name in OF_FACETS:
            page.once(criteria.stretch if item.name == "epsilon_n" else criteria.facet, item.facet)
    for name in ("dilatation", "W", "tau_max", *CRITERIA):
        if name in names or any(item.criterion == name for item in items):
            page.once(criteria.scalar, name)


def _tensors(item: Item, state: State) -> set[str]:
    if item.name in ("principal_angle", "direction"):
        return {state.leading}
    if item.name in ("W", "u"):
        return set(state.fields) if item.name == "W" else set()
    return {"strain" if MEASURES[item.name][1] == "strain" or item.name == "incompatibility" else "stress"}


def _principal(item: Item, state: State) -> Iterator[str]:
    if (
        item.rank is not None
        or item.side is not None
        or item.name in ("principal_angle", "tresca", "tau_max")
        or item.criterion == "tresca"
    ):
        yield from _tensors(item, state)
