"""Witten's zeta function from its series of dimensions: rigorous balls at real s, and exact values at even s."""

from dedsum.backend.series.ball import ball_seconds, witten_ball
from dedsum.backend.series.exact import SeriesValue, exact_seconds, exact_value, is_provable

__all__ = ["SeriesValue", "ball_seconds", "exact_seconds", "exact_value", "is_provable", "witten_ball"]
