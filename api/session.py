"""An interpreter wired to an engine."""

import sys
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from dedsum.derivation import Derivation
from dedsum.dsl.interpreter import Interpreter, Result
from dedsum.engine import Engine
from dedsum.options import Options
from dedsum.rewrite.errors import InputError, Source
from dedsum.rewrite.limits import Limits

_FRAMES_PER_LEVEL = 40


class Session:
    """Keeps its bindings from one source to the next.

    With `defer`, results keep their sums unevaluated, so that `derive` can reduce them by any strategy. The values
    that the program itself needs, in an `assert` or as an argument, come from the strategy of the options.
    """

    def __init__(self, options: Options, defer: bool = False, fingerprint: str = "") -> None:
        self.options = options
        self.engine = Engine(options, fingerprint)
        self.interpreter = Interpreter(self.engine, defer)

    def results(self, source: Source) -> Iterator[Result]:
        return self.interpreter.run(source)

    def last_result(self, source: Source) -> Result:
        last = deque(self.results(source), maxlen=1)
        if not last:
            raise InputError(f"{source.name} has no result", "end it with a bare expression, such as dedekind(5, 7)")
        return last[0]

    def derive(self, result: Result, strategy: str) -> Derivation:
        return Derivation(result, self.engine, strategy)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.engine.close()


@contextmanager
def room_for(limits: Limits) -> Iterator[None]:
    """Lift Python's own limits on recursion and on printing integers, so that ours are the ones that count."""
    depth, digits = sys.getrecursionlimit(), sys.get_int_max_str_digits()
    sys.setrecursionlimit(min(depth + _FRAMES_PER_LEVEL * (limits.nesting + limits.calls), 2**31 - 1))
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.setrecursionlimit(depth)
        sys.set_int_max_str_digits(digits)
