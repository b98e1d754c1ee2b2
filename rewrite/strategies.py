"""A strategy is a list of rules. The first that fires on a goal is taken."""

from collections.abc import Sequence

from flint import fmpq

from dedsum.rewrite.fast import cones, cosets, residue, shortcut
from dedsum.rewrite.goal import Goal
from dedsum.rewrite.rules import expand, normalize, reciprocity, split
from dedsum.rewrite.step import Rule

Strategy = Sequence[Rule[Goal, fmpq]]

PAPER: Strategy = (expand, normalize, reciprocity, split)
AUTO: Strategy = (shortcut, expand, normalize, residue, cosets, cones)

STRATEGIES = {"auto": AUTO, "paper": PAPER}
