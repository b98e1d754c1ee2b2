"""Diagonal sums of any index, for all exponents of one weight in one pass."""

from functools import lru_cache
from math import comb

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from dedsum.backend.cone import Cone
from dedsum.backend.jobs import Runner
from dedsum.backend.moments import Leaves, leaf_values
from dedsum.backend.products import Exponents
from dedsum.exact.character import Orbit
from dedsum.exact.order import Direction
from dedsum.rewrite.cones import decompose
from dedsum.rewrite.lattice import Matrix, Vector, compositions, determinant, identity, scaled_inverse


def diagonal_values(
    basis: Matrix,
    forms: Matrix,
    exponents: Exponents,
    orbit: Orbit,
    directions: tuple[Direction, ...],
    runner: Runner,
) -> list[fmpq]:
    """The values of the terms with these forms, for exponents that all have the same sum."""
    rank, weight = len(forms), sum(exponents[0])
    # Splitting pays for every exponent of that weight, and adding up the cosets only for those asked for.
    spare = comb(weight + rank - 1, rank - 1) // len(exponents)
    if abs(determinant(forms)) <= min(small_index(rank, weight, orbit.size) * spare, 200_000):
        cone = Cone.of(basis, forms)
        return leaf_values([Leaves(cone, cone.sides(directions), exponents)], orbit, runner)[0]
    series = generating_polynomial(basis, forms, weight, orbit, directions, runner)
    return [series[n] for n in exponents]


def small_index(rank: int, weight: int, vectors: int) -> int:
    """The index at which splitting stops paying, when a character has that many vectors."""
    return max(1, (4096 if rank > 2 and weight <= 12 else 64) // vectors)


@lru_cache(maxsize=64)
def generating_polynomial(
    basis: Matrix, forms: Matrix, weight: int, orbit: Orbit, directions: tuple[Direction, ...], runner: Runner
) -> fmpq_mpoly:
    """H = sum of T(n) y^n, over the exponents n of this weight.

    With y_j = a_j(z), H / prod y_j is one homogeneous part of sum_x e(<x, v>) / prod a_j(x - z). That series
    splits with its cone, so H = sum alpha_i y_i H_i / w, and the division is exact.
    """
    rank = len(forms)
    ring = fmpq_mpoly_ctx.get(("z", rank))
    units = identity(rank)

    def linear(form: Vector) -> fmpq_mpoly:
        return ring.from_dict(dict(zip(units, form, strict=True)))

    pieces = decompose(forms, small_index(rank, weight, orbit.size), runner.limits)
    exponents = tuple(compositions(weight, rank))
    cones = {piece: Cone.of(basis, piece) for piece, step in pieces.steps.items() if step is None}
    program = [Leaves(cone, cone.sides(directions), exponents) for cone in cones.values()]
    tables = dict(zip(cones, leaf_values(program, orbit, runner), strict=True))
    series: dict[Matrix, fmpq_mpoly] = {}
    for piece in pieces.bottom_up():
        if piece in tables:
            table = ring.from_dict(dict(zip(exponents, tables.pop(piece), strict=True)))
            series[piece] = table.compose(*map(linear, piece))
            continue
        total = ring.constant(0)
        for alpha, child in pieces.children(piece):
            replaced, w = next(pair for pair in zip(piece, child, strict=True) if pair[0] != pair[1])
            total += alpha * linear(replaced) * series[child]
        series[piece] = total / linear(w)
    inverse, denominator = scaled_inverse(forms)
    return series[forms].compose(*(linear(row) / denominator for row in inverse))
