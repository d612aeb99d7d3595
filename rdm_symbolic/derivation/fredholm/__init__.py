"""The derivation of a Fredholm equation, and of its solutions."""

from dataclasses import replace

from ...errors import NoClosedFormError
from ...methods.fredholm.direct import Discrete, Refinement
from ...methods.fredholm.equation import Equation
from ...methods.fredholm.exact import solve_exactly
from ..document import Document
from ..script import Options
from .approximations import direct_method, iterations
from .closed_form import closed_form, is_too_long
from .figures import plot
from .page import Page
from .theory import menabrea, reference, statement


def derive_fredholm(equation: Equation, numbers: tuple[Discrete, Refinement] | None, options: Options) -> Document:
    try:
        exact = solve_exactly(equation)
        if not exact.in_decimals and is_too_long(exact, patience=1 if numbers else 3):
            exact = solve_exactly(equation, in_decimals=True)
    except NoClosedFormError:
        exact = None
    page = Page(equation, options, list(exact.names) if exact else [])
    statement(page)
    reference(page)
    menabrea(page)
    if exact:
        closed_form(page, exact)
    if numbers:
        direct_method(page, *numbers, exact)
        if any(map(any, numbers[0].kernel)):
            iterations(page, *numbers)
    elif not exact:
        page.write(page.say("fredholm.needs_values"))
    plot(page, numbers[1] if numbers else None, exact)
    subject, title = page.say.word(f"fredholm.title_{equation.system.kind}"), equation.problem.title
    document = page.document(title or subject)
    return replace(document, order=replace(document.order, positions={equation.x, equation.alpha}))
