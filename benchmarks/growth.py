"""How time and memory grow, how far the degree of a field reaches, and where PARI wins."""

from collections.abc import Iterator

from measure import Row, ded, pari, require
from targets import PAPER, RESIDUE, SERIES
from work import checked, close, cubic_orbit, large_index

FIELDS = {
    "degree 4, at -3": ("x^4 - 4*x^2 + 2", -3),
    "degree 5, at -1": ("x^5 - x^4 - 4*x^3 + 3*x^2 + 3*x - 1", -1),
    "degree 6, at -1": ("x^6 - x^5 - 7*x^4 + 2*x^3 + 7*x^2 - 2*x - 1", -1),
    "degree 7, at -1": ("x^7 - x^6 - 6*x^5 + 4*x^4 + 10*x^3 - 4*x^2 - 4*x + 1", -1),
    "discriminant 4,000,012, degree 2, at -1": ("x^2 - 1000003", -1),
    "discriminant 400,000,028, degree 2, at -1": ("x^2 - 100000007", -1),
    "discriminant 37,321,681, degree 3, at -1": ("x^3 - 211*x - 97", -1),
}


def digits() -> Iterator[Row]:
    for size in (100, 1000):
        ours, peer = checked(large_index(2, size), (), PAPER)
        yield Row(f"rank 2, a determinant of {size:,} digits", str(ours), f"`paper`: {peer}")
    ours, peer = checked(large_index(3, 5), (), PAPER)
    yield Row("rank 3, a determinant of 5 digits (48 are above)", str(ours), f"`paper`: {peer}")


def weight() -> Iterator[Row]:
    for g, s in (("sl4", 10), ("sl4", 100), ("F4", 2), ("F4", 20)):
        residues, series = checked(f'witten("{g}", {s})', RESIDUE, SERIES)
        yield Row(f"{g} at s = {s} by residues", str(residues), f"the series: {series}")


def orbit() -> Iterator[Row]:
    for prime in (337, 1109):
        program, size = cubic_orbit(prime)
        ours, peer = checked(program, (), PAPER)
        yield Row(f"a cubic value with an orbit of {size:,}", str(ours), f"`paper`: {peer}")


def dedekind_zeta() -> Iterator[Row]:
    for work, (polynomial, s) in FIELDS.items():
        ours, peer = ded(f"dedekind_zeta(field({polynomial}), {s})"), pari(f"[lfun({polynomial}, {s})]")
        require(close(ours.values, peer.output), polynomial)
        yield Row(f"`dedekind_zeta`, {work}", str(ours), f"PARI's `lfun`: {peer.seconds:.2f} s")
