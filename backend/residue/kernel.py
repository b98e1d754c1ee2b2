"""The compiled version of `plain.laurent_series` and of its sum against Bernoulli values, modulo LANES primes.

The monomials after level j are stored by their degree d in 1 / (scale y_j), and within one d in the order of
the level before. Those with all n >= 0 are then a tail of that level's list. Every stored residue has size at
most p, and every difference of two at most 2 p.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import njit
from numpy.typing import NDArray

from dedsum.backend.residue.lanes import load, multiply, multiply_add, remainder, spread, store, subtract
from dedsum.backend.residue.primes import LANES

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.uint8]
_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(function: _Function) -> _Function:
    compiled: _Function = njit(cache=True, nogil=True)(function)
    return compiled


@_compiled
def _rows(count: int) -> Reals:
    """Zeroed rows that each lie in one cache line."""
    raw = np.zeros((count + 1) * LANES)
    skip = (-np.int64(raw.ctypes.data) % (8 * LANES)) // 8
    return raw[skip : skip + count * LANES]


@_compiled
def next_sources(sources: Indices, starts: Indices, below: Indices, weight: int) -> Indices:
    """For each monomial of a level and each y_i, the monomial that y_i carries to it. The last row is none."""
    width = sources.shape[1]
    size, none = len(sources), starts[-1]
    result = np.empty((none, width + 1), dtype=np.int64)
    for d in range(len(starts) - 1):
        first = below[max(0, d - weight)]
        shift = starts[d - 1] - below[max(0, d - 1 - weight)] if d else 0
        for p in range(first, size):
            row = starts[d] + p - first
            for i in range(width - 1):
                result[row, i] = sources[p, i] + shift if d and sources[p, i] < size else none
            result[row, width - 1] = p + shift if d else none
            result[row, width] = row
    return result


@_compiled
def expand_level(
    series: Reals,
    sources: Indices,
    starts: Indices,
    below: Indices,
    weight: int,
    exponents: Reals,
    ends: Indices,
    columns: Indices,
    coefficients: Reals,
    constants: Reals,
    scale: int,
    inverses: Reals,
    stop: Flags,
) -> Reals:
    """Multiply by one level's forms. Each form's coefficients end at its entry of `ends`."""
    primes, reciprocals, scaling = load(constants, 0), load(constants, 1), spread(1.0)
    size, count, width = len(sources), len(exponents), sources.shape[1]
    result = _rows(starts[-1])
    differences = _rows((size + 1) * count)
    rows = np.empty(width, dtype=np.int64)
    for p in range(size):
        store(result, p, load(series, p))
        for form in range(count):
            store(differences, p * count + form, load(series, p))
    for d in range(1, len(starts) - 1):
        if stop[0] or not count:
            break
        first = below[max(0, d - weight)]
        scaling = multiply(scaling, load(constants, 2 + scale), primes, reciprocals)
        inverse = load(inverses, d)
        # A monomial's sources come before it, so going backwards needs no second array.
        for p in range(size - 1, first - 1, -1):
            for i in range(width):
                rows[i] = sources[p, i] * count
            here = p * count
            part = spread(0.0)
            entry = np.uint64(0)
            for form in range(count):
                helper = spread(0.0)
                end = np.uint64(ends[form])
                while entry < end:
                    source = load(differences, rows[np.uint64(columns[entry])] + form)
                    helper = multiply_add(spread(coefficients[entry]), source, helper)
                    entry += np.uint64(1)
                helper = remainder(helper, primes, reciprocals)
                store(differences, here + form, helper)
                part = multiply_add(spread(-exponents[form]), helper, part)
            part = multiply(remainder(part, primes, reciprocals), inverse, primes, reciprocals)
            for row in range(here, here + count):
                store(differences, row, subtract(part, load(differences, row)))
            store(result, starts[d] + p - first, multiply(part, scaling, primes, reciprocals))
    return result


@_compiled
def contract(
    series: Reals, starts: Indices, below: Indices, weight: int, table: Reals, factors: Reals, constants: Reals
) -> Reals:
    """Sum out one variable: its power n takes row n of `table`, and the degree d above it row d of `factors`."""
    primes, reciprocals, one = load(constants, 0), load(constants, 1), spread(1.0)
    result = _rows(below[-1])
    for d in range(len(starts) - 1):
        if _is_zero(factors, d):
            continue
        lowest = max(0, d - weight)
        for k in range(lowest, len(below) - 1):
            if _is_zero(table, weight + k - d):
                continue
            factor = multiply(load(table, weight + k - d), load(factors, d), primes, reciprocals)
            shift = starts[d] - below[lowest]
            for p in range(below[k], below[k + 1]):
                term = multiply(load(series, p + shift), factor, primes, reciprocals)
                store(result, p, remainder(multiply_add(one, term, load(result, p)), primes, reciprocals))
    return result


@_compiled
def _is_zero(rows: Reals, row: int) -> bool:
    for lane in range(LANES):  # noqa: SIM110 (numba compiles no generator expressions)
        if rows[row * LANES + lane] != 0:
            return False
    return True
