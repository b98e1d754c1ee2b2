"""What a rule returns."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from flint import fmpq

Node = TypeVar("Node", bound=Hashable)
Coefficient = TypeVar("Coefficient")


@dataclass(frozen=True, slots=True)
class Step(Generic[Node, Coefficient]):
    """The identity: node = sum of coefficient * child, by the named rule, justified by the witness.

    A fast rule has no children: it names the formula by which the backend evaluates the node at once.
    """

    rule: str
    children: tuple[tuple[Coefficient, Node], ...] = ()
    witness: Mapping[str, object] = field(default_factory=dict)


Rule = Callable[[Node], Step[Node, Coefficient] | None]


def collect(parts: Iterable[tuple[fmpq, Node | None]]) -> tuple[tuple[fmpq, Node], ...]:
    """Merge equal children, and drop those that are empty or cancel."""
    merged: dict[Node, fmpq] = {}
    for coefficient, child in parts:
        if child is not None:
            merged[child] = merged[child] + coefficient if child in merged else coefficient
    return tuple((coefficient, child) for child, coefficient in merged.items() if coefficient != 0)
