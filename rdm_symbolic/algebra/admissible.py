"""The values that a formula may take: real, defined, and of a size that can be worked with."""

import math
from fractions import Fraction

import sympy as sp

from ..errors import InputError

MAX_LENGTH, MAX_DEPTH, MAX_EXPONENT, MAX_DIGITS = 2000, 40, 64, 300
_LARGEST = 10 ** (2 * MAX_DIGITS)
"""So many digits, and an exponent as large."""
_UNDEFINED = (sp.zoo, sp.nan, sp.oo, -sp.oo)


def abridged(text: str) -> str:
    return text if len(text) <= 200 else f"{text[:120]} ... {text[-40:]}"


def checked_real(value: sp.Expr, text: str) -> sp.Expr:
    text = abridged(text)
    if any(max(abs(number.p), number.q) > _LARGEST for number in value.atoms(sp.Rational)):
        raise InputError(f'"{text}" is out of range; keep numbers within {MAX_DIGITS} digits')
    if not value.is_Atom or not (value.is_Rational or value.is_Symbol):
        if value.has(*_UNDEFINED):
            raise InputError(f'"{text}" is infinite or undefined; look for a division by zero')
        if value.has(sp.I) or (value.is_number and value.is_extended_real is False):
            raise InputError(f'"{text}" is not a real number; look under its roots and logarithms')
    return value


def defined(value: sp.Expr) -> sp.Expr:
    """Checked at each step, since a later one may hide it: 1/(1/0) is 0 to sympy."""
    if value.has(*_UNDEFINED):
        raise InputError("a part is infinite or undefined; look for a division by zero")
    return value


def exact_number(text: str) -> sp.Rational:
    """A decimal number as a fraction: 0.1 is 1/10."""
    mantissa, _, exponent = text.lower().partition("e")
    if len(mantissa) > MAX_DIGITS or len(exponent) > 5 or abs(int(exponent or 0)) > MAX_DIGITS:
        raise InputError(f"the number {text[:20]} is out of range; keep within {MAX_DIGITS} digits")
    fraction = Fraction(text)
    return sp.Rational(fraction.numerator, fraction.denominator)


def check_radians(angle: sp.Expr) -> sp.Expr:
    if angle.is_Rational and abs(angle) > 2 * math.pi:
        shown = angle if angle.is_Integer else f"{float(angle):g}"
        raise InputError(f'angles are in radians, and {shown} is more than a turn; for degrees write "{shown} deg"')
    return angle


def bounded_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    def too_large(number: sp.Expr, limit: int) -> bool:
        return any(max(abs(part.p), part.q) > limit for part in number.atoms(sp.Rational))

    if too_large(exponent, MAX_DIGITS if base.is_Rational else 1000) or (
        exponent.is_number and (abs(exponent) > (MAX_DIGITS if base.is_Rational else MAX_EXPONENT)) is sp.true
    ):
        raise InputError(f"a power is too large; keep exponents within {MAX_EXPONENT}")
    value = base**exponent
    nested = any(p.exp.is_Rational and abs(p.exp) > MAX_EXPONENT for p in value.atoms(sp.Pow))
    if nested or too_large(value, 10**MAX_DIGITS):
        raise InputError(f"a power is too large; keep exponents within {MAX_EXPONENT}, numbers {MAX_DIGITS} digits")
    return value
