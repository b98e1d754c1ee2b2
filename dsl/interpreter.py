"""Runs statements, and gives their results."""

import operator
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count

from flint import fmpq, fmpz

from dedsum.dsl import arithmetic, syntax
from dedsum.dsl.arguments import Argument
from dedsum.dsl.context import Context
from dedsum.dsl.deferred import Deferred
from dedsum.dsl.functions.lattice_sum import Variables, sum_variables
from dedsum.dsl.indeterminates import Open, Unknown
from dedsum.dsl.parser import parse
from dedsum.dsl.problem import Engine, Formula
from dedsum.dsl.registry import builtins
from dedsum.dsl.values import Object, Range, Value, describe
from dedsum.exact import number
from dedsum.exact.number import ZERO, Number
from dedsum.exact.radical import IMAGINARY_UNIT, PI, pi_power
from dedsum.exact.text import brief
from dedsum.rewrite.errors import DedsumError, InputError, LimitError, Source, Span, VerificationError

CONSTANTS: Mapping[str, Value] = {"pi": PI, "I": IMAGINARY_UNIT}
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}

Scope = Mapping[str, Value]
"""The variables of the enclosing loops, sums and function."""


@dataclass(frozen=True)
class Result:
    span: Span
    value: Value
    scope: Scope
    notes: tuple[str, ...]


class Interpreter(Context):
    """Keeps its bindings from one `run` to the next."""

    def __init__(self, engine: Engine, defer: bool = False) -> None:
        super().__init__(engine, defer)
        self.bindings: dict[str, Value] = {}
        self.definitions: dict[str, syntax.Definition] = {}
        self._binding_notes: dict[str, dict[str, None]] = {}
        self._scopes = count(1)
        self._calls = 0
        self._passes = 1
        self._last_scope: Scope = {}

    def known_names(self) -> Iterable[str]:
        return [*self._last_scope, *self.bindings, *self.definitions, *CONSTANTS, *builtins()]

    def run(self, source: Source) -> Iterator[Result]:
        for statement in parse(source, self.limits):
            self._calls, self._passes = 0, 1
            try:
                yield from self._execute(statement, {}, {})
            except RecursionError:
                raise LimitError("calls and brackets nest too deeply together", "raise --max-calls") from None

    def evaluate_text(self, source: Source, scope: Scope) -> Value:
        """The value of a source that is one expression. It may have unbound names."""
        statements = list(parse(source, self.limits))
        if len(statements) != 1 or not isinstance(statements[0], syntax.Expression):
            raise InputError("one expression is needed here", span=Span(source, 0, len(source.text)))
        self._calls, self._passes = 0, 1
        return self.evaluate(statements[0], scope)

    def _execute(self, statement: syntax.Statement, scope: Scope, notes: Mapping[str, None]) -> Iterator[Result]:
        self.notes = dict(notes)
        match statement:
            case syntax.Binding(name, expression):
                if name.name in scope:
                    raise InputError(f"`{name.name}` is the variable of a loop, and cannot be set", span=name.span)
                self.bindings[name.name] = self.evaluate(expression, scope)
                self._binding_notes[name.name] = self.notes
                self.definitions.pop(name.name, None)
            case syntax.Definition(name):
                self.definitions[name.name] = statement
                self.bindings.pop(name.name, None)
            case syntax.Loop(variable, domain, body):
                items = self._walk(domain, scope)
                inherited = self.notes
                for item in items:
                    yield from self._execute(body, {**scope, variable.name: item}, inherited)
            case syntax.Assertion():
                self._assert(statement, scope)
            case _:
                value = self._closed(self.evaluate(statement, scope), statement.span)
                yield Result(statement.span, value, scope, tuple(self.notes))

    def _closed(self, value: Value, span: Span) -> Value:
        """A value that can be shown: it has no unbound names, and its ranges are lists."""
        if isinstance(value, Open):
            self.require_bound(value, span)
        if isinstance(value, Range):
            self.limits.check("loop", value.length, span)
        return [self._closed(item, span) for item in value] if isinstance(value, list | Range) else value

    def _walk(self, domain: syntax.Expression, scope: Scope) -> Iterator[Value]:
        """The items of a loop or a finite sum. The limit counts the passes of the enclosing ones too."""
        items = self.evaluate(domain, scope)
        if not isinstance(items, list | Range):
            raise Argument(self, "the domain", items, domain).mismatch("a range such as 1..4, or a list")
        enclosing = self._passes
        passes = enclosing * (items.length if isinstance(items, Range) else len(items))
        self.limits.check("loop", passes, domain.span)

        def walk() -> Iterator[Value]:
            for item in items:
                self._passes = passes
                yield item
            self._passes = enclosing

        return walk()

    def _assert(self, assertion: syntax.Assertion, scope: Scope) -> None:
        left, right = (
            self._closed(self.evaluate(side, scope), side.span) for side in (assertion.left, assertion.right)
        )
        try:
            if assertion.comparison in _ORDERINGS:
                sides = [Argument(self, "a side of an inequality", value).number() for value in (left, right)]
                if not all(map(number.is_real, sides)):
                    raise InputError("only real numbers can be ordered")
                holds = _ORDERINGS[assertion.comparison](number.sign(number.subtract(*sides)), 0)
            else:
                holds = self._equal(left, right) == (assertion.comparison == "==")
        except DedsumError as error:
            error.span = error.span or assertion.span
            raise
        if not holds:
            where = "".join(f" for {name} = {self._brief(value)}" for name, value in scope.items())
            sides_text = f"the left side is {self._brief(left)}, and the right side is {self._brief(right)}"
            raise VerificationError(f"assertion failed{where}: {sides_text}", span=assertion.span)

    def _equal(self, left: Value, right: Value) -> bool:
        left, right = self.forced(left), self.forced(right)
        if isinstance(left, Number) and isinstance(right, Number):
            return number.is_zero(number.subtract(left, right))
        if isinstance(left, list) and isinstance(right, list):
            return len(left) == len(right) and all(map(self._equal, left, right))
        if type(left) is not type(right) or isinstance(left, Formula):
            raise InputError(f"cannot compare {describe(left)} with {describe(right)}")
        return left == right

    def _brief(self, value: Value) -> str:
        value = self.forced(value)
        if isinstance(value, list):
            return f"[{', '.join(map(self._brief, value[:8]))}{', ...' * (len(value) > 8)}]"
        if isinstance(value, str):
            return f'"{value}"'
        return (
            brief(value) if isinstance(value, Number) else repr(value) if isinstance(value, Object) else describe(value)
        )

    def evaluate(self, expression: syntax.Expression, scope: Scope) -> Value:
        try:
            match expression:
                case syntax.Numeral(_, _, digits, scale):
                    self.limits.check("digits", len(digits) + abs(scale))
                    return fmpq(fmpz(digits)) * fmpq(10) ** scale if scale else fmpq(fmpz(digits))
                case syntax.Name():
                    return self._look_up(expression, scope)
                case syntax.Chain(span, _, first, rest):
                    value = self.evaluate(first, scope)
                    for symbol, operand in rest:
                        value = self.operate(symbol, value, self.evaluate(operand, scope), span, operand.span)
                    return value
                case syntax.Group(_, _, inner):
                    return self.evaluate(inner, scope)
                case syntax.Call():
                    return self._call(expression, scope)
                case syntax.Signed(span, _, negative, operand):
                    return self.operate("*", fmpq(-1 if negative else 1), self.evaluate(operand, scope), span)
                case syntax.List(_, _, items):
                    return [self.evaluate(item, scope) for item in items]
                case syntax.String(_, _, text):
                    return text
                case syntax.Juxtaposition(span, _, factors):
                    value = self.evaluate(factors[0], scope)
                    for factor in factors[1:]:
                        value = self.operate("*", value, self.evaluate(factor, scope), span)
                    return value
                case syntax.Interval(_, _, first, last):
                    return Range(*(self._argument("an end of a range", end, scope).integer() for end in (first, last)))
                case syntax.Index(_, _, sequence, position):
                    return self._index(self._argument("what is indexed", sequence, scope), position, scope)
            raise InputError("`in` stands only in a `for` and in the first argument of `sum`")
        except DedsumError as error:
            error.span = error.span or expression.span
            raise

    def _argument(self, name: str, expression: syntax.Expression, scope: Scope) -> Argument:
        return Argument(self, name, self.evaluate(expression, scope), expression)

    def _look_up(self, name: syntax.Name, scope: Scope) -> Value:
        if name.name in scope:
            return scope[name.name]
        if name.name in self.bindings:
            self.notes.update(self._binding_notes.get(name.name, {}))
            return self.bindings[name.name]
        if name.name in CONSTANTS:
            return CONSTANTS[name.name]
        if name.name in self.definitions or (name.name in builtins() and len(name.name) > 1 and name.name != "zeta"):
            raise InputError(f"`{name.name}` is a function", f"call it, as in `{name.name}(...)`")
        self._last_scope = scope
        return Open.of(Unknown(name.name, 0, name.span))

    def _index(self, sequence: Argument, position: syntax.Expression, scope: Scope) -> Value:
        items = sequence.value if isinstance(sequence.value, list) else [item.value for item in sequence.items()]
        index = self._argument("an index", position, scope).integer(1, "the first entry has the index 1")
        if index > len(items):
            raise InputError(f"the list has only {len(items)} entries", span=position.span)
        return items[index - 1]

    def operate(self, symbol: str, left: Value, right: Value, span: Span | None, last: Span | None = None) -> Value:
        """Apply one of + - * / ^. A zero divisor is reported at `last`, the place of the right operand."""
        try:
            if isinstance(left, Number) and isinstance(right, Number):
                return arithmetic.on_numbers(symbol, self.limits, left, right)
            if isinstance(left, Number | Deferred) and isinstance(right, Number | Deferred):
                return arithmetic.deferred(symbol, self.limits, left, right, span)
            left, right = self.forced(left), self.forced(right)
            if isinstance(left, Number | Open) and isinstance(right, Number | Open):
                if symbol == "^" and isinstance(right, Open):
                    self.require_bound(right, span)
                return self._on_open(symbol, left, right, span)
        except DedsumError as error:
            error.span = error.span or (last if symbol == "/" else span)
            raise
        wrong = right if isinstance(left, Number | Open) else left
        hint = "bind it to a name f, and use its value f(3)" if isinstance(wrong, Formula) else None
        raise InputError(f"`{symbol}` needs numbers, not {describe(wrong)}", hint, span)

    def _on_open(self, symbol: str, left: Number | Open, right: Number | Open, span: Span | None) -> Open:
        try:
            return arithmetic.on_open(symbol, self.limits, left, right, span)
        except InputError:
            # A misspelt name is the likelier cause.
            for side in (left, right):
                self.require_bound(Open.of(side), span)
            raise

    def _call(self, call: syntax.Call, scope: Scope) -> Value:
        name = call.function.name
        bound = self._look_up(call.function, scope) if name in scope or name in self.bindings else CONSTANTS.get(name)
        if isinstance(bound, Formula):
            return self._formula_at(bound, call, scope)
        if name in self.definitions:
            return self._apply(self.definitions[name], call, scope)
        if name not in builtins():
            if bound is None:
                raise self.unknown_name(name, call.function.span, scope)
            raise InputError(f"`{name}` is {describe(bound)}, not a function", f"for a product, write `{name}*(...)`")
        arguments = call.arguments
        positional: list[Argument] = []
        if name == "sum":
            if len(arguments) < 2 or not isinstance(arguments[0], syntax.Membership):
                raise InputError("`sum` needs its variables and a summand", f"write {builtins()[name].usage}")
            variables = sum_variables(arguments[0], lambda x: self._argument("the rank", x, scope), next(self._scopes))
            if variables is None:
                return self._finite_sum(arguments[0], arguments[1:], scope)
            inner = {**scope, **{unknown.name: Open.of(unknown) for unknown in variables}}
            positional = [
                Argument(self, "", Variables(variables), arguments[0]),
                self._argument("", arguments[1], inner),
            ]
            arguments = arguments[2:]
        more, named = self._arguments(arguments, scope)
        return builtins()[name].call(self, positional + more, named, call.span)

    def _arguments(self, written: list[syntax.Expression], scope: Scope) -> tuple[list[Argument], dict[str, Argument]]:
        positional, named = [], {}
        for argument in written:
            if isinstance(argument, syntax.Keyword):
                if argument.name.name in named:
                    raise InputError(f"the argument `{argument.name.name}` is given twice", span=argument.span)
                named[argument.name.name] = self._argument(argument.name.name, argument.value, scope)
            elif named:
                raise InputError("an argument without a name follows one with a name", span=argument.span)
            else:
                positional.append(self._argument("an argument", argument, scope))
        return positional, named

    def _finite_sum(self, membership: syntax.Membership, rest: list[syntax.Expression], scope: Scope) -> Value:
        if not isinstance(membership.variables, syntax.Name) or len(rest) != 1:
            raise InputError("a finite sum has one variable and one term", "write sum(i in 1..n, term)")
        total: Value = ZERO
        for item in self._walk(membership.domain, scope):
            term = self.evaluate(rest[0], {**scope, membership.variables.name: item})
            total = (
                term if total is ZERO and isinstance(term, Deferred) else self.operate("+", total, term, rest[0].span)
            )
        return total

    def _apply(self, definition: syntax.Definition, call: syntax.Call, scope: Scope) -> Value:
        positional, named = self._arguments(call.arguments, scope)
        names = [parameter.name for parameter in definition.parameters]
        if len(positional) > len(names) or set(named) != set(names[len(positional) :]):
            usage = f"{definition.name.name}({', '.join(names)})"
            raise InputError(f"the arguments do not match the definition {usage}")
        given = dict(zip(names, positional, strict=False)) | named
        self._calls += 1
        self.limits.check("calls", self._calls)
        value = self.evaluate(definition.body, {name: argument.value for name, argument in given.items()})
        self._calls -= 1
        return value

    def _formula_at(self, formula: Formula, call: syntax.Call, scope: Scope) -> Value:
        positional, named = self._arguments(call.arguments, scope)
        if len(positional) + len(named) != 1:
            raise InputError("a formula takes one argument, its m")
        (given,) = [*positional, *named.values()]
        return pi_power(*formula.at(Argument(self, "m", given.value, given.written).exponent()))
