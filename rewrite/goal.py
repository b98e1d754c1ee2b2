"""What the driver rewrites: terms, and named objects that stand for combinations of them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, TypeAlias

from flint import fmpq

from dedsum.rewrite.step import Step
from dedsum.rewrite.term import Term


class Shortcut:
    """The data of a formula that gives a composite's value without its parts."""

    rule: ClassVar[str]

    def witness(self) -> Mapping[str, object]:
        """What a reader or a checker needs in order to repeat the computation."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Composite:
    """A rational combination of goals, such as the strata of a cocycle. Everything costly is found on demand."""

    rule: str
    """The name of the identity that gives the parts."""
    parts: "Callable[[], Iterable[tuple[fmpq, Goal | None]]]"
    source: Callable[[Callable[[str], str], str, str], str]
    """An expression of the language with this value. It is given a function that totals an expression over the
    character's orbit, and the texts of v and Q."""
    facts: Callable[[], Mapping[str, object]] = field(default=dict)
    """What a reader should be shown with the parts."""
    shortcut: Shortcut | None = None


Goal: TypeAlias = Term | Composite
SumStep: TypeAlias = Step[Goal, fmpq]
