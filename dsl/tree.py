"""Builds the syntax tree as the parser reduces, and refuses the products that could be read in two ways."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from lark import Token, Transformer, v_args

from dedsum.dsl import syntax
from dedsum.dsl.syntax import Chain, Expression, Juxtaposition, Name, Signed
from dedsum.rewrite.errors import InputError, Span

_ALIASES = {"Pi": "pi", "PI": "pi", "∑": "sum", "Σ": "sum"}
_COMPARISONS = {"≠": "!=", "≤": "<=", "≥": ">="}
_OPERATORS = {"PLUS": "+", "MINUS": "-", "TIMES": "*", "DIVIDE": "/"}


@lru_cache(maxsize=4096)
def canonical_name(written: str) -> str:
    """One spelling for each name: σ is sigma, and the italic 𝑚 is m."""
    name = unicodedata.normalize("NFKC", written)
    return _ALIASES.get(name) or "".join(map(_spelled, name))


def _spelled(letter: str) -> str:
    words = unicodedata.name(letter, "").split()
    if words[:1] != ["GREEK"] or "WITH" in words:
        return letter
    name = words[-1].replace("LAMDA", "LAMBDA")
    return name.capitalize() if "CAPITAL" in words else name.lower()


def _span(part: Token | Expression) -> Span:
    # The parser puts each token's span in place of its value.
    span: Span = part.value if isinstance(part, Token) else part.span
    return span


def _extent(parts: Sequence[Token | Expression]) -> tuple[Span, int]:
    first, last = _span(parts[0]), _span(parts[-1])
    depth = max((part.depth for part in parts if isinstance(part, Expression)), default=0)
    return Span(first.source, first.start, last.end), depth + 1


@v_args(inline=True)
class TreeBuilder(Transformer[Token, Any]):
    """One method for each rule or alias of grammar.lark."""

    def binding(self, name: Token, value: Expression) -> syntax.Binding:
        return syntax.Binding(self.name(name), value)

    def definition(self, _: Token, name: Token, *rest: Any) -> syntax.Definition:
        parameters = next(part for part in rest if isinstance(part, list))
        return syntax.Definition(self.name(name), parameters, rest[-1])

    def parameters(self, *names: Token) -> list[Name]:
        return distinct([self.name(name) for name in names])

    def loop(self, _: Token, variable: Token, domain: Expression, body: syntax.Statement) -> syntax.Loop:
        return syntax.Loop(self.name(variable), domain, body, body.depth + 1 if isinstance(body, syntax.Loop) else 1)

    def assertion(self, _: Token, left: Expression, comparison: Token, right: Expression) -> syntax.Assertion:
        return syntax.Assertion(_extent([left, right])[0], left, _COMPARISONS.get(comparison, str(comparison)), right)

    def result(self, expression: Expression) -> Expression:
        return expression

    def range(self, first: Expression, last: Expression) -> Expression:
        return syntax.Interval(*_extent([first, last]), first, last)

    def sum(self, *parts: Any) -> Chain:
        rest = [(_OPERATORS[token.type], operand) for token, operand in zip(parts[1::2], parts[2::2], strict=True)]
        return Chain(*_extent(parts), parts[0], rest)

    def product(self, *parts: Any) -> Chain:
        chain = self.sum(*parts)
        for operator, operand in chain.rest:
            while isinstance(operand, Signed):
                operand = operand.operand
            if operator == "/" and isinstance(operand, Juxtaposition):
                before = chain.span.source.text[chain.span.start : operand.span.start]
                factors = [factor.span.text for factor in operand.factors]
                raise InputError(
                    "this is ambiguous: it is unclear how much is under the division sign",
                    f"write `{before}({'*'.join(factors)})` or `({before}{factors[0]})*{'*'.join(factors[1:])}`",
                    operand.span,
                )
        return chain

    def unary(self, sign: Token, operand: Expression) -> Expression:
        return Signed(*_extent([sign, operand]), sign.type == "MINUS", operand)

    def juxtaposition(self, *factors: Expression) -> Expression:
        for left, right in pairwise(factors):
            first, second = left.span.text, right.span.text
            if second[0] in "0123456789.\"'[":
                hint = "put an operator or a comma before it; a number is written without spaces"
                raise InputError("an operator is missing here", hint, right.span)
            is_open = (isinstance(left, Chain) and first[-1] not in ")⁰¹²³⁴⁵⁶⁷⁸⁹") or (
                first[0] == "√" and first[-1] != ")"
            )
            if is_open and left.span.end == right.span.start and second[0] != "(":
                raise InputError(
                    "this is ambiguous: it is unclear how far the power or root reaches",
                    f"write `{first}*{second}`, or put the whole exponent or radicand in parentheses",
                    _extent([left, right])[0],
                )
        return Juxtaposition(*_extent(factors), list(factors))

    def power(self, base: Expression, exponent: Expression) -> Expression:
        return Chain(*_extent([base, exponent]), base, [("^", exponent)])

    def superscript(self, base: Expression, token: Token) -> Expression:
        digits = unicodedata.normalize("NFKC", token).replace("−", "-")
        return self.power(base, syntax.Numeral(_span(token), 1, digits, 0))

    def root(self, token: Token, operand: Expression) -> Expression:
        return syntax.Call(*_extent([token, operand]), Name(_span(token), 1, "sqrt"), [operand])

    def factorial(self, operand: Expression, token: Token) -> Expression:
        if operand.span.text.endswith("!"):
            raise InputError("this is ambiguous: there is no double factorial", "write (n!)!", _span(token))
        return syntax.Call(*_extent([operand, token]), Name(_span(token), 1, "factorial"), [operand])

    def index(self, *parts: Any) -> Expression:
        return syntax.Index(*_extent(parts), parts[0], parts[2])

    def number(self, token: Token) -> Expression:
        mantissa, _, exponent = token.lower().partition("e")
        whole, _, fraction = mantissa.partition(".")
        # An exponent too long to read is past every limit, whatever its exact size.
        scale = int(exponent or 0) if len(exponent) < 100 else 10**100
        return syntax.Numeral(_span(token), 1, whole + fraction, scale - len(fraction))

    def string(self, token: Token) -> Expression:
        return syntax.String(_span(token), 1, token[1:-1])

    def name(self, token: Token) -> Name:
        return Name(_span(token), 1, canonical_name(str(token)))

    def call(self, name: Token, *parts: Any) -> Expression:
        return syntax.Call(*_extent([name, *parts]), self.name(name), [*parts[1:-1]])

    def group(self, *parts: Any) -> Expression:
        return syntax.Group(*_extent(parts), parts[1])

    def keyword(self, name: Token, value: Expression) -> Expression:
        return syntax.Keyword(*_extent([name, value]), self.name(name), value)

    def membership(self, variables: Expression, domain: Expression) -> Expression:
        return syntax.Membership(*_extent([variables, domain]), variables, domain)

    def list(self, *parts: Any) -> Expression:
        return syntax.List(*_extent(parts), [*parts[1:-1]])


def distinct(names: list[Name]) -> list[Name]:
    seen = set()
    for name in names:
        if name.name in seen:
            raise InputError(f"the variable `{name.name}` is named twice", span=name.span)
        seen.add(name.name)
    return names
