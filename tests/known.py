"""The reference values, and plain computations that share nothing with the engine."""

import json
from fractions import Fraction
from functools import cache
from itertools import product
from math import floor, prod
from pathlib import Path

import pytest
import sympy


def references(name):
    """Each entry says in `how` where its value comes from."""
    return json.loads((Path(__file__).parent / "reference" / f"{name}.json").read_text())


def reference_cases(name, keep=lambda source: True):
    entries = [entry for entry in references(name) if keep(entry["ded"])]
    return [pytest.param(entry["ded"], entry["value"], id=entry["ded"][:60]) for entry in entries]


def sawtooth(x):
    x = Fraction(x)
    return Fraction(0) if x.denominator == 1 else x - floor(x) - Fraction(1, 2)


@cache
def _coefficients(degree):
    x = sympy.Symbol("x")
    return [Fraction(int(c.p), int(c.q)) for c in sympy.Poly(sympy.bernoulli(degree, x), x).all_coeffs()]


def bernoulli_at(degree, x):
    return sum(c * Fraction(x) ** k for k, c in enumerate(reversed(_coefficients(degree))))


def periodic_bernoulli(degree, x):
    return sawtooth(x) if degree == 1 else bernoulli_at(degree, x - floor(x))


def coset_sum(sigma, e, v, q):
    """The paper's finite formula for S(Z^n, sigma, e, v), with its Q-limit."""
    matrix = sympy.Matrix(sigma)
    inverse, det, n = matrix.inv(), matrix.det(), len(sigma)
    rows = [[Fraction(int(x.p), int(x.q)) for x in row] for row in inverse.tolist()]
    signs = [[int(sympy.sign(x)) for x in inverse * sympy.Matrix(row)] for row in q]
    cosets = {
        tuple(sum(a * (r + x) for a, r, x in zip(row, shift, v, strict=True)) % 1 for row in rows)
        for shift in product(range(abs(det)), repeat=n)
    }
    total = Fraction(0)
    for u in cosets:
        jumps = [j for j in range(n) if e[j] == 1 and u[j] == 0]
        if len(jumps) % 2 == 0:
            limit = sum(prod(Fraction(row[j], 2) for j in jumps) for row in signs) / Fraction(len(signs))
            total += limit * prod(periodic_bernoulli(e[j], u[j]) for j in range(n) if j not in jumps)
    kappa = prod(-((2 * sympy.pi * sympy.I) ** k) / sympy.factorial(k) for k in e)
    return sympy.sign(det) * kappa * sympy.Rational(total)


def random_matrix(rng, size, bound, largest_index=None):
    while True:
        matrix = [[rng.randint(-bound, bound) for _ in range(size)] for _ in range(size)]
        det = abs(sympy.Matrix(matrix).det())
        if det and det <= (largest_index or det):
            return matrix


def random_unimodular(rng, size, steps=5):
    matrix = sympy.eye(size)
    matrix[0, 0] = rng.choice([1, -1])
    for _ in range(steps if size > 1 else 0):
        i, j = rng.sample(range(size), 2)
        matrix[i, :] += rng.choice([1, -1]) * matrix[j, :]
    return matrix


def random_v(rng, size):
    return [Fraction(rng.randint(-4, 4), rng.choice([1, 1, 2, 3, 5])) for _ in range(size)]


def random_q(rng, size):
    return [
        [rng.choice([-3, -2, -1, 1, 2, 3]) * sympy.sqrt(p) for p in rng.sample([1, 2, 3, 5, 7], size)]
        for _ in range(rng.randint(1, 2))
    ]
