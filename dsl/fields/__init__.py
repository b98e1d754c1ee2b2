"""Totally real fields, their ideals, and the lowering of partial zeta values."""
