"""The programs that are measured, and the checks of their values."""

import json
import random

import sympy
from flint import fmpz, fmpz_mat
from measure import Run, ded, require

CUBIC = "x^3 - x^2 - 3*x + 1"


def large_index(rank: int, digits: int) -> str:
    """A sum with exponents 1 and a seeded random matrix, whose determinant has that many digits."""
    rng = random.Random(digits)
    bound = int(fmpz(10**digits).root(rank))
    while True:
        sigma = [[rng.randint(-bound, bound) for _ in range(rank)] for _ in range(rank)]
        if len(str(abs(fmpz_mat(sigma).det()))) == digits:
            break
    v = ", ".join(f"{i + 1}/7" for i in range(rank))
    q = ", ".join(f"sqrt({sympy.prime(i + 1)})" for i in range(rank))
    return f"S({sigma}, v=[{v}], Q=[[{q}]])"


def cubic_orbit(prime: int) -> tuple[str, int]:
    """A partial zeta value modulo a prime, and the size of its orbit under the totally positive units."""
    import dedsum

    program = f"partial_zeta(field({CUBIC}), 0, f={prime})"
    return program, dedsum.reduce(program, "auto").graph.nodes["n0"]["witness"]["orbit size"]


def checked(program: str, flags: tuple[str, ...], other: tuple[str, ...]) -> tuple[Run, Run]:
    """Run a program in two ways, which must agree."""
    first, second = ded(program, *flags), ded(program, *other)
    require(first.values == second.values, program)
    return first, second


def close(exact: list[sympy.Expr], printed: str) -> bool:
    """Whether exact values match a vector of floating-point numbers from PARI."""
    numbers = json.loads(printed.replace(" E", "E").replace(".E", ".0E"))
    return len(numbers) == len(exact) and all(
        abs(a - b) <= 1e-9 * max(1, abs(b)) for a, b in zip(exact, numbers, strict=True)
    )
