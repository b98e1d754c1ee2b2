"""Lattice sums whose exponents are affine in m and in summation indices, and the rules that reduce them."""
