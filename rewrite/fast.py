"""The fast rules. Each ends the rewriting of a goal, and names the formula that the backend evaluates it by."""

from dedsum.rewrite.goal import Composite, Goal, SumStep
from dedsum.rewrite.step import Step
from dedsum.rewrite.term import Term

SMALL_INDEX = 200
"""Up to here, adding up the cosets costs less than splitting."""


def shortcut(goal: Goal) -> SumStep | None:
    """Take the direct formula that a named object comes with."""
    if not isinstance(goal, Composite) or goal.shortcut is None:
        return None
    return Step(goal.shortcut.rule)


def residue(term: Goal) -> SumStep | None:
    """Diagonalize at once: T is a sum of iterated residues, one for each no-broken-circuit basis (Szenes)."""
    if not isinstance(term, Term) or not term.is_normalized or term.is_diagonal:
        return None
    return Step("residue")


def cosets(term: Goal) -> SumStep | None:
    """Stop at a small index: T is the average, over the cosets of the forms, of a product of Bernoulli values."""
    if not isinstance(term, Term) or not term.is_normalized or not term.is_diagonal:
        return None
    return Step("cosets") if 1 < term.index <= SMALL_INDEX else None


def cones(term: Goal) -> SumStep | None:
    """Split the generating series of a diagonal sum: that serves all exponents, and leaves no lower ranks."""
    if not isinstance(term, Term) or not term.is_normalized or not term.is_diagonal or term.is_unimodular:
        return None
    return Step("cones")
