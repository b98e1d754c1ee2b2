"""The operators of the language, on numbers and on expressions in unbound names, within the limits."""

from functools import partial

from flint import fmpq

from dedsum.dsl.deferred import Deferred, Operation
from dedsum.dsl.indeterminates import Open
from dedsum.exact import number
from dedsum.exact.general import General
from dedsum.exact.number import Number
from dedsum.exact.radical import Radical
from dedsum.exact.text import brief
from dedsum.rewrite.errors import InputError, Span
from dedsum.rewrite.limits import Limits

_MINUS_ONE = fmpq(-1)


def on_numbers(operator: str, limits: Limits, left: Number, right: Number) -> Number:
    if operator == "^":
        return _power(left, right, limits)
    if isinstance(left, Radical) and isinstance(right, Radical) and operator in "*/":
        limits.check("loop", len(left.terms) * len(right.terms) * 10)
    if operator == "+":
        result = number.add(left, right)
    elif operator == "-":
        result = number.subtract(left, right)
    else:
        result = number.multiply(left, right if operator == "*" else number.invert(right))
    check_bits(size_in_bits(result), limits)
    return result


def deferred(
    operator: str, limits: Limits, left: Number | Deferred, right: Number | Deferred, span: Span | None
) -> Operation:
    return Operation(operator, (left, right), partial(on_numbers, operator, limits), span)


def on_open(operator: str, limits: Limits, left: Number | Open, right: Number | Open, span: Span | None) -> Open:
    if operator == "^":
        return _open_power(left, right, limits)
    first, second = Open.of(left), Open.of(right)
    if operator == "-":
        second = second.times(Open(_MINUS_ONE))
    elif operator == "/":
        second = second.power(number.invert(second.constant), -1)
    result = first.plus(second, limits, span) if operator in "+-" else first.times(second)
    check_bits(size_in_bits(result.constant), limits)
    limits.check("exponent", len(result.factors))
    return result


def _open_power(base: Number | Open, exponent: Number | Open, limits: Limits) -> Open:
    if isinstance(exponent, Open):
        if base != _MINUS_ONE:
            raise InputError("an exponent cannot depend on a variable", "a character is written e(linear form)")
        # At integers (-1)^n is e(n / 2). At halves it would depend on the branch.
        phase = exponent.times(Open(fmpq(1, 2))).expanded(limits)
        if not all(isinstance(c, fmpq) and c.q <= 2 for c in phase.values()):
            raise InputError("a power of -1 needs integer coefficients", "a character is written e(linear form)")
        return Open(number.ONE, (), phase, exponent.unknowns)
    if not isinstance(exponent, fmpq) or exponent.q != 1:
        raise InputError(f"a power of a variable needs an integer exponent, not {brief(exponent)}")
    whole = Open.of(base)
    limits.check("exponent", abs(int(exponent.p)) * max((abs(factor.exponent) for factor in whole.factors), default=0))
    return whole.power(_power(whole.constant, exponent, limits), int(exponent.p))


def _power(base: Number, exponent: Number, limits: Limits) -> Number:
    if not isinstance(exponent, fmpq):
        raise InputError(f"an exponent must be rational, not {brief(exponent)}")
    size = abs(int(exponent.p))
    limits.check("exponent", int(exponent.q))
    if isinstance(base, General) or (isinstance(base, Radical) and len(base.terms) > 1):
        limits.check("exponent", size)
        terms = len(base.expr.args) if isinstance(base, General) else len({k for (k, _), _ in base.terms})
        limits.check("loop", (size * (terms - 1)) ** 2 * (100 if isinstance(base, General) else 3))
    check_bits(size_in_bits(base) * size // int(exponent.q), limits)
    return number.power(base, exponent)


def size_in_bits(value: Number) -> int:
    """About the logarithm of the largest integer that the value or its powers need, for each power."""
    if isinstance(value, fmpq):
        return int(value.height_bits()) - 1 if value else 0
    if isinstance(value, Radical):
        sizes = (size_in_bits(c) + abs(k) + abs(d).bit_length() - 1 for (k, d), c in value.terms)
        return max(sizes) + len(value.terms) - 1
    if isinstance(value, General):
        return max((max(abs(x.p), x.q).bit_length() for x in value.expr.atoms() if x.is_Rational), default=1)
    return 1


def check_bits(bits: int, limits: Limits) -> None:
    if bits > 3 * limits.digits:
        limits.check("digits", bits * 30103 // 100000)
