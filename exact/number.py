"""Arithmetic on every kind of number."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import acb, ctx, fmpq

from dedsum.exact import radical
from dedsum.exact.general import General, from_sympy, to_sympy
from dedsum.exact.radical import Radical
from dedsum.rewrite.errors import InputError, LimitError

Exact: TypeAlias = fmpq | Radical | General


@dataclass(frozen=True)
class Inexact:
    """A real or complex number with no known exact form."""

    enclose: Callable[[int], acb]
    """A ball around it, with about that many correct bits."""


Number: TypeAlias = Exact | Inexact

ZERO, ONE = fmpq(0), fmpq(1)
GUARD_BITS = 32
_UNDECIDED_BITS = 1 << 16


def ball(number: Number, bits: int) -> acb:
    with ctx.workprec(bits + GUARD_BITS):
        if isinstance(number, Inexact):
            return number.enclose(bits)
        return acb(number) if isinstance(number, fmpq) else number.ball()


def _combine(operation: Callable[[Any, Any], Any], left: Number, right: Number) -> Number:
    if isinstance(left, Inexact) or isinstance(right, Inexact):
        return Inexact(lambda bits: operation(ball(left, bits), ball(right, bits)))
    return from_sympy(operation(to_sympy(left), to_sympy(right)))


def add(left: Number, right: Number) -> Number:
    if isinstance(left, fmpq) and isinstance(right, fmpq):
        return left + right
    if isinstance(left, fmpq | Radical) and isinstance(right, fmpq | Radical):
        return radical.from_terms(radical.terms_of(left) + radical.terms_of(right))
    return _combine(operator.add, left, right)


def multiply(left: Number, right: Number) -> Number:
    if isinstance(left, fmpq) and isinstance(right, fmpq):
        return left * right
    if isinstance(left, fmpq | Radical) and isinstance(right, fmpq | Radical):
        return radical.product(left, right)
    return _combine(operator.mul, left, right)


def negate(number: Number) -> Number:
    return multiply(fmpq(-1), number)


def subtract(left: Number, right: Number) -> Number:
    return add(left, negate(right))


def invert(number: Number) -> Number:
    if not isinstance(number, Inexact) and is_zero(number):
        raise InputError("division by zero")
    if isinstance(number, fmpq):
        return 1 / number
    usual = radical.reciprocal(number) if isinstance(number, Radical) else None
    return _combine(operator.truediv, ONE, number) if usual is None else usual


def total(numbers: Iterable[Number]) -> Number:
    result: Number = ZERO
    for number in numbers:
        result = add(result, number)
    return result


def combination(coefficients: Iterable[int | fmpq], numbers: Iterable[Number]) -> Number:
    return total(multiply(fmpq(c), number) for c, number in zip(coefficients, numbers, strict=True) if c)


def power(base: Number, exponent: fmpq) -> Number:
    if exponent < 0:
        return power(invert(base), -exponent)
    if exponent.q != 1:
        return power(_root(base, int(exponent.q)), fmpq(exponent.p))
    count = int(exponent.p)
    if isinstance(base, fmpq):
        # FLINT wants a word-sized exponent even for 0, 1 and -1.
        return base ** (min(count, 2 + count % 2) if abs(base) in (0, 1) else count)
    if isinstance(base, Inexact):
        return Inexact(lambda bits: ball(base, bits) ** count)
    result: Number = ONE
    for bit in bin(count)[2:]:
        result = multiply(result, result)
        if bit == "1":
            result = multiply(result, base)
    return result


def _root(base: Number, degree: int) -> Number:
    usual = radical.square_root(base) if isinstance(base, fmpq) and degree == 2 else None
    if usual is not None:
        return usual
    if not is_real(base) or (sign(base) < 0 and degree != 2):
        raise InputError("this root is ambiguous", "roots are of real numbers, and only sqrt takes a negative one")
    if sign(base) < 0:
        return multiply(radical.IMAGINARY_UNIT, _root(negate(base), 2))
    return _combine(operator.pow, base, fmpq(1, degree))


def real_and_imaginary(number: Exact) -> tuple[Exact, Exact]:
    if isinstance(number, General):
        import sympy

        conjugate = number.expr.xreplace({sympy.I: -sympy.I})
        return from_sympy((number.expr + conjugate) / 2), from_sympy((number.expr - conjugate) / (2 * sympy.I))
    terms = radical.terms_of(number)
    real = radical.from_terms(((k, d), c) for (k, d), c in terms if d > 0)
    return real, radical.from_terms(((k, -d), c) for (k, d), c in terms if d < 0)


def is_real(number: Number) -> bool:
    if isinstance(number, Inexact):
        return bool(ball(number, 8).imag.is_zero())
    return isinstance(number, fmpq) or is_zero(real_and_imaginary(number)[1])


def is_zero(number: Number) -> bool:
    if isinstance(number, fmpq | Radical):
        return number == 0
    return _away_from_zero(number) is None


def sign(number: Number) -> int:
    """The sign of a real number, decided exactly."""
    if isinstance(number, fmpq):
        return (number > 0) - (number < 0)
    enclosure = _away_from_zero(number)
    return 0 if enclosure is None else 1 if enclosure.real > 0 else -1


def _away_from_zero(number: Radical | General | Inexact) -> acb | None:
    """A ball around the number that excludes zero, or None if it is zero."""
    bits = 32
    while (enclosure := ball(number, bits)).contains(acb(0)):
        if isinstance(number, General) and bits == 256 and number.is_provably_zero():
            return None
        if isinstance(number, Inexact) and bits >= 64:
            raise InputError("this needs an exact value, and only digits of it are known")
        if isinstance(number, General) and bits >= _UNDECIDED_BITS:
            raise LimitError(f"cannot decide whether a number is zero: it is so to {bits} bits", "simplify it by hand")
        bits *= 2
    return enclosure


def floor(number: Number) -> int:
    """The floor of a real number, decided exactly."""
    if isinstance(number, fmpq):
        return int(number.floor())
    bits = 32
    while not (enclosure := ball(number, bits).real).rad() < 0.25:
        bits *= 2
    mantissa, exponent = enclosure.mid().man_exp()
    nearest = (fmpq(mantissa) * fmpq(2) ** int(exponent) + fmpq(1, 2)).floor()
    return int(nearest) - (sign(subtract(number, fmpq(nearest))) < 0)
