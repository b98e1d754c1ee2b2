"""Diagonal sums by their cosets: averages of products of Bernoulli values, totalled over an orbit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import prod
from operator import mul

from flint import fmpq, fmpz

from dedsum.backend.cone import Cone, Sides, limit_count
from dedsum.backend.jobs import Runner
from dedsum.exact.bernoulli import leaf_factor, rational_bernoulli
from dedsum.exact.character import Orbit
from dedsum.rewrite.lattice import Vector, dot

_MANY_POINTS = 400
"""From here on, arrays of machine integers beat Python's integers."""


@dataclass(frozen=True)
class Leaves:
    """Diagonal sums that differ only in their exponents. An exponent 0 stands for the factor -1."""

    cone: Cone
    sides: Sides
    exponents: Sequence[Vector]


def leaf_values(program: Sequence[Leaves], orbit: Orbit, runner: Runner) -> list[list[fmpq]]:
    """Run a flat program of leaves over a whole orbit, and give the value of each of its sums."""
    totals: dict[int, list[fmpq]] = {}
    large = [i for i, leaves in enumerate(program) if leaves.cone.index * orbit.size >= _MANY_POINTS]
    if large:
        from dedsum.backend import arrays  # NumPy is slow to import.

        large = [i for i in large if arrays.fits(program[i], orbit)]
        totals.update(zip(large, arrays.totals([program[i] for i in large], orbit, runner), strict=True))
    rest = [leaves for i, leaves in enumerate(program) if i not in totals]
    runner.admit("sums over cosets", min(orbit.size, 10**100) * sum(map(_seconds_per_vector, rest)))
    values = []
    for i, leaves in enumerate(program):
        cone = leaves.cone
        if i not in totals:
            totals[i] = [fmpq(0)] * len(leaves.exponents)
            for piece in orbit.pieces(max(1, 4096 // cone.index)):
                sums = product_sums(cone.points(piece, leaves.sides), cone.modulus(orbit), leaves.exponents)
                totals[i] = [old + new for old, new in zip(totals[i], sums, strict=True)]
        share = cone.index * limit_count(leaves.sides)
        values.append([total / share for total in totals[i]])
    return values


def _seconds_per_vector(leaves: Leaves) -> float:
    return leaves.cone.index * (1e-5 + 2e-7 * len(leaves.exponents))


def product_sums(points: Mapping[Vector, int], modulus: int, exponents: Sequence[Vector]) -> list[fmpq]:
    """For each n in `exponents`, the sum over the points x of weight * prod -B_{n_j}(x_j / modulus) / n_j!."""
    coordinates = list(zip(*points, strict=True))
    columns: dict[tuple[int, int], list[int]] = {}

    def column(j: int, degree: int) -> list[int]:
        if (j, degree) not in columns:
            columns[j, degree] = [_numerator(degree, x, modulus) for x in coordinates[j]]
        return columns[j, degree]

    # Neighbouring exponents share the products of their first factors.
    products = [list(points.values())]
    previous: Vector = ()
    sums = []
    for n in exponents:
        shared = next((j for j, (a, b) in enumerate(zip(n, previous[:-1], strict=False)) if a != b), len(products) - 1)
        del products[shared + 1 :]
        for j in range(shared, len(n) - 1):
            products.append(list(map(mul, products[-1], column(j, n[j]))))
        total = dot(products[-1], column(len(n) - 1, n[-1]))
        sums.append(total * prod([_unit(degree, modulus) for degree in n], start=fmpq(1)) if total else fmpq(0))
        previous = n
    return sums


@lru_cache(maxsize=4096)
def _scale(degree: int, modulus: int) -> fmpz:
    """A common denominator of the B_n(x / modulus), by von Staudt and Clausen."""
    return fmpz(fmpz.primorial_ui(fmpz(degree + 1))) * fmpz(modulus) ** degree


@lru_cache(maxsize=4096)
def _unit(degree: int, modulus: int) -> fmpq:
    return leaf_factor(degree) / _scale(degree, modulus)


@lru_cache(maxsize=1 << 16)
def _numerator(degree: int, x: int, modulus: int) -> int:
    return int((rational_bernoulli(degree, fmpq(x, modulus)) * _scale(degree, modulus)).p)
