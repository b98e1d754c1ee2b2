"""Closed forms in m for Witten's zeta(2m): assembling, evaluating and printing them, and their DAG."""

from dedsum.backend.formula.formula import FORMATS, Formula, Size, derive

__all__ = ["FORMATS", "Formula", "Size", "derive"]
