"""The limits that keep a mistyped input from eating the machine."""

from dataclasses import dataclass, field, fields
from typing import Any

from dedsum.rewrite.errors import LimitError, Span


def _limit(default: int, counts: str) -> Any:
    return field(default=default, metadata={"counts": counts})


@dataclass(frozen=True)
class Limits:
    """Each field `name` is raised by the flag `--max-name`."""

    size: int = _limit(20_000_000, "bytes in a source file")
    nesting: int = _limit(200, "levels of nesting")
    calls: int = _limit(200, "nested calls")
    loop: int = _limit(10_000_000, "passes of a loop")
    digits: int = _limit(2_000_000, "digits in an integer")
    exponent: int = _limit(10_000, "as an exponent or degree")
    rank: int = _limit(24, "as a rank")
    nodes: int = _limit(1_000_000, "nodes in a reduction")
    hours: int = _limit(1, "hours of estimated work")

    @classmethod
    def descriptions(cls) -> dict[str, str]:
        return {limit.name: limit.metadata["counts"] for limit in fields(cls)}

    def check(self, name: str, amount: float, span: Span | None = None) -> None:
        """Raise a LimitError that names the limit and its flag, if `amount` is past it."""
        limit = getattr(self, name)
        if amount > limit:
            needed = f"{round(amount):,}" if amount < 10**15 else "more than 10^15"
            raise LimitError(
                f"the {name} limit is reached: this needs {needed} {self.descriptions()[name]}, "
                f"and the limit is {limit:,}",
                f"raise it with --max-{name}",
                span,
            )
