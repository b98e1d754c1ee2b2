"""The values of the language."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

from flint import fmpq

from dedsum.dsl.deferred import Deferred
from dedsum.dsl.indeterminates import Open
from dedsum.dsl.problem import Formula
from dedsum.exact.number import Number


class Object:
    """A value that is neither a number nor a list, such as a field."""

    kind: ClassVar[str]
    """What a message calls it."""

    def source(self) -> str:
        """An expression of the language that gives it."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return self.source()


@dataclass(frozen=True)
class Range:
    """The integers from `first` to `last`."""

    first: int
    last: int

    @property
    def length(self) -> int:
        return max(0, self.last - self.first + 1)

    def __iter__(self) -> Iterator[fmpq]:
        return map(fmpq, range(self.first, self.last + 1))


Value: TypeAlias = "Number | Deferred | Open | str | list[Value] | Range | Object | Formula"


def describe(value: Value) -> str:
    """The kind of a value, for a message."""
    if isinstance(value, Object):
        return value.kind
    if isinstance(value, Number | Deferred):
        return "a number"
    kinds = {Open: "an expression in the variables of a sum", str: "a string", list: "a list", Range: "a range"}
    return kinds.get(type(value), "a formula")
