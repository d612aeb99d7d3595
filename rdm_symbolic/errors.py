"""Every refusal of the product. A message gives the cause, where it lies, and the cure."""

from collections.abc import Iterator
from contextlib import contextmanager


class RdmError(Exception):
    """The base of every error raised on purpose."""

    _names_its_file = False


class InputError(RdmError):
    """The description, or the question, cannot be read or makes no sense."""


class MechanismError(RdmError):
    """The loads, or the displacement asked for, meet a motion that nothing resists."""


class UndecidedError(RdmError):
    """The answer depends on a sign or an order that the problem does not settle."""


class NoClosedFormError(RdmError):
    """The question is sound, but no usable formula answers it."""


class OutOfReachError(InputError):
    """The numeric method has no answer here, which says nothing against a closed form."""


class TooLargeError(RdmError):
    """The work passed the command line's limit of time or memory."""


class FaultError(RdmError):
    """A mistake of ours, as the command line reports it."""


class OutputError(RdmError):
    """A document could not be written or compiled."""


@contextmanager
def located(where: str) -> Iterator[None]:
    """Prefix any refusal raised inside with the place that it concerns."""
    try:
        yield
    except RdmError as error:
        error.args = (f"{where}: {error}",)
        raise
    except ZeroDivisionError:
        raise NoClosedFormError(f"{where}: a formula divides by zero at some section; simplify it there") from None
