"""Word-sized primes, and the way back from residues to an integer."""

from collections.abc import Iterator, Sequence
from math import prod

from flint import fmpz


def primes_below(bits: int) -> Iterator[int]:
    """The primes below 2^bits, falling."""
    return (n for n in range((1 << bits) - 1, 2, -2) if fmpz(n).is_prime())


def recombine(residues: Sequence[int], moduli: Sequence[int]) -> int:
    """The integer of least size with these residues, for coprime moduli."""
    whole = prod(moduli)
    value, step = 0, 1
    for residue, modulus in zip(residues, moduli, strict=True):
        value += step * ((residue - value % modulus) * pow(step % modulus, -1, modulus) % modulus)
        step *= modulus
    return value - whole if 2 * value > whole else value
