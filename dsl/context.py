"""What a function of the language can ask of the running program."""

from collections.abc import Iterable
from difflib import get_close_matches

from dedsum.dsl.deferred import Deferred, force
from dedsum.dsl.indeterminates import Open, Unknown
from dedsum.dsl.problem import Engine, Problem
from dedsum.dsl.values import Value
from dedsum.exact.number import Number
from dedsum.rewrite.errors import InputError, Span

_HINTS = {
    "i": "the imaginary unit is `I`",
    "exp": "exp(2 pi i t) is written e(t)",
    "e": "the character exp(2 pi i t) is written e(t)",
    "Z": "Z stands only in `sum(n in Z, ...)`",
}


class Context:
    """With `defer`, a sum is evaluated only when its value is needed, and a result keeps the sums it is made of."""

    def __init__(self, engine: Engine, defer: bool = False) -> None:
        self.engine = engine
        self.limits = engine.limits
        self.defer = defer
        self.notes: dict[str, None] = {}
        """What must be said about the values that the current statement has used."""
        self._forced: dict[Deferred, Number] = {}

    def solve(self, problem: Problem) -> Number | Deferred:
        return problem if self.defer else self._solved(problem)

    def forced(self, value: Value) -> Value:
        return force(value, self._solved, self._forced) if isinstance(value, Deferred) else value

    def _solved(self, problem: Problem) -> Number:
        solution = self.engine.solve(problem)
        self.notes.update(dict.fromkeys(solution.notes))
        return solution.value

    def known_names(self) -> Iterable[str]:
        return ()

    def require_bound(self, value: Open, span: Span | None, allowed: Iterable[Unknown] = ()) -> None:
        """Raise the error for the first unbound name in `value` that is not `allowed`."""
        names = set(allowed)
        for unknown in value.unknowns:
            if unknown not in names and not unknown.scope:
                raise self.unknown_name(unknown.name, unknown.span or span, [other.name for other in names])

    def unknown_name(self, name: str, span: Span | None, local: Iterable[str] = ()) -> InputError:
        known = {*self.known_names(), *local} - {name}
        lowered = {other.lower(): other for other in sorted(known)}
        near = [lowered[match] for match in get_close_matches(name.lower(), lowered, n=1)] if len(name) < 100 else []
        hint = _HINTS.get(name)
        if 1 < len(name) <= 4 and all(letter in known - {"e", "S"} for letter in name):
            hint = f"for a product, write `{'*'.join(name)}`"
        elif near and hint is None:
            hint = f"did you mean `{near[0]}`?"
        return InputError(f"unknown name `{name}`", hint or f"bind it first, as in `{name} = 1`", span)
