"""Expressions in unbound names: polynomials, and the summands of lattice sums."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import comb

from flint import fmpq

from dedsum.exact import number
from dedsum.exact.number import ONE, ZERO, Number
from dedsum.rewrite.errors import InputError, Span
from dedsum.rewrite.lattice import Vector
from dedsum.rewrite.limits import Limits

_STEPS_PER_PRODUCT = 10
"""A product of two monomials takes about as long as this many passes of a loop."""


@dataclass(frozen=True, order=True)
class Unknown:
    """An unbound name. The variables of each lattice sum have a `scope` of their own."""

    name: str
    scope: int = 0
    span: Span | None = field(default=None, compare=False)


Monomial = tuple[tuple[Unknown, int], ...]
Polynomial = dict[Monomial, Number]


@dataclass(frozen=True)
class Factor:
    polynomial: Polynomial
    exponent: int
    span: Span | None


@dataclass(frozen=True)
class Open:
    """constant * e(phase) * the product of the factors. Nothing is cancelled, since the poles of a summand matter."""

    constant: Number
    factors: tuple[Factor, ...] = ()
    phase: Polynomial = field(default_factory=dict)
    unknowns: tuple[Unknown, ...] = ()
    """Every name that was written, even if it has dropped out since."""

    @staticmethod
    def of(value: "Open | Number | Unknown") -> "Open":
        if isinstance(value, Unknown):
            return Open(ONE, (Factor({((value, 1),): ONE}, 1, value.span),), {}, (value,))
        return value if isinstance(value, Open) else Open(value)

    def times(self, other: "Open") -> "Open":
        constant = number.multiply(self.constant, other.constant)
        return Open(constant, self.factors + other.factors, _sum(self.phase, other.phase), self._names_with(other))

    def plus(self, other: "Open", limits: Limits, span: Span | None) -> "Open":
        total = _sum(self.expanded(limits), other.expanded(limits))
        if not any(total):
            return Open(total.get((), ZERO), unknowns=self._names_with(other))
        return Open(ONE, (Factor(total, 1, span),), {}, self._names_with(other))

    def power(self, constant: Number, exponent: int) -> "Open":
        """This to an integer power, given that power of its constant."""
        factors = tuple(replace(factor, exponent=factor.exponent * exponent) for factor in self.factors if exponent)
        return Open(constant, factors, _scaled(self.phase, fmpq(exponent)), self.unknowns)

    def expanded(self, limits: Limits) -> Polynomial:
        if self.phase or any(factor.exponent < 0 for factor in self.factors):
            raise InputError(
                "only a polynomial in the variables can stand here",
                "a summand is one product: write a sum of several as several sums",
            )
        product: Polynomial = _scaled({(): ONE}, self.constant)
        for factor in self.factors:
            product = _product(product, _power(factor.polynomial, factor.exponent, limits), limits)
        return product

    def _names_with(self, other: "Open") -> tuple[Unknown, ...]:
        return tuple(dict.fromkeys(self.unknowns + other.unknowns))


def by_exponents(polynomial: Polynomial, variables: Sequence[Unknown]) -> dict[Vector, Number]:
    """The coefficients of a polynomial that has no other variables."""
    return {tuple(dict(monomial).get(x, 0) for x in variables): c for monomial, c in polynomial.items()}


def _sum(left: Polynomial, right: Polynomial) -> Polynomial:
    total = dict(left)
    for monomial, coefficient in right.items():
        _accumulate(total, monomial, coefficient)
    return total


def _accumulate(total: Polynomial, monomial: Monomial, coefficient: Number) -> None:
    total[monomial] = number.add(total.get(monomial, ZERO), coefficient)
    if number.is_zero(total[monomial]):
        del total[monomial]


def _scaled(polynomial: Polynomial, scalar: Number) -> Polynomial:
    return {} if number.is_zero(scalar) else {m: number.multiply(c, scalar) for m, c in polynomial.items()}


def _product(left: Polynomial, right: Polynomial, limits: Limits) -> Polynomial:
    limits.check("loop", len(left) * len(right) * _STEPS_PER_PRODUCT)
    total: Polynomial = {}
    for first, a in left.items():
        for second, b in right.items():
            monomial = tuple(sorted((Counter(dict(first)) + Counter(dict(second))).items()))
            _accumulate(total, monomial, number.multiply(a, b))
    return total


def _power(base: Polynomial, exponent: int, limits: Limits) -> Polynomial:
    if exponent == 1:
        return base
    limits.check("exponent", exponent * max(count for monomial in base for _, count in monomial))
    variables = min(len(base) - 1, len({x for monomial in base for x, _ in monomial}))
    limits.check("loop", comb(exponent // 2 + variables, variables) ** 2 * _STEPS_PER_PRODUCT)
    half = _power(base, exponent // 2, limits)
    square = _product(half, half, limits)
    return _product(square, base, limits) if exponent % 2 else square
