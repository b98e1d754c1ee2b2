"""Prints the table of docs/performance.md, and checks every value in it. It takes about ten minutes.

python benchmarks/run.py [GROUP ...]
"""

import sys

import growth
import targets
from measure import ded

GROUPS = {
    group.__name__: group
    for group in (
        targets.cubic_tables,
        targets.large_orbit,
        targets.witten_values,
        targets.exceptional,
        targets.large_indices,
        targets.named_sums,
        targets.formulas,
        targets.startup,
        growth.digits,
        growth.weight,
        growth.orbit,
        growth.dedekind_zeta,
    )
}


def main(names: list[str]) -> int:
    if not set(names) <= set(GROUPS):
        print(f"{__doc__}\nThe groups are: {', '.join(GROUPS)}", file=sys.stderr)
        return 2
    sys.set_int_max_str_digits(0)
    # The figures are for a warm kernel cache.
    ded('witten("D6", 2)', *targets.RESIDUE)
    ded('witten("E7", 2)', *targets.SERIES)
    print("| work | dedsum | beside it, and the check of the value | target |\n|---|---|---|---|")
    missed = False
    for name in names or GROUPS:
        for row in GROUPS[name]():
            print(row, flush=True)
            missed |= row.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
