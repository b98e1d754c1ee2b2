"""Reads a source into statements, one at a time."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from dedsum.dsl import syntax
from dedsum.dsl.mistakes import unclosed_bracket, unexpected_character, unexpected_token
from dedsum.dsl.tree import TreeBuilder
from dedsum.rewrite.errors import Source, Span
from dedsum.rewrite.limits import Limits

_LEVELS_PER_BRACKET = 6
"""One pair of brackets can hold a sum, a product, a sign and so on, each a level of the tree."""


@cache
def _lark() -> Lark:
    grammar = (Path(__file__).parent.parent / "grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", start=["program", "statement"], transformer=TreeBuilder())


def parse(source: Source, limits: Limits) -> Iterator[syntax.Statement]:
    for tokens in _statements(source, limits):
        parser = _lark().parse_interactive("", start="statement")
        position = 0
        try:
            for position, token in enumerate(tokens):  # noqa: B007 (the error needs the position)
                parser.feed_token(token)
            position = len(tokens)
            statement: syntax.Statement = parser.feed_eof(tokens[-1])
        except UnexpectedToken:
            raise unexpected_token(tokens, position) from None
        _check_depth(statement, limits, tokens[0].value)
        yield statement


def is_incomplete(text: str) -> bool:
    """Whether a bracket is still open, so that a session should read another line."""
    depth = 0
    try:
        for token in _tokens(Source("", text)):
            depth += (token.type in ("LPAREN", "LBRACKET")) - (token.type in ("RPAREN", "RBRACKET"))
    except UnexpectedCharacters:
        return False
    return depth > 0 or text.rstrip(" \t").endswith(":")


def _tokens(source: Source) -> Iterator[Token]:
    """The tokens, each with its span in place of its value."""
    reader = _lark().parse_interactive(source.text, start="program")
    for token in reader.lexer_thread.lex(reader.parser_state):
        token.value = Span(source, token.start_pos, token.end_pos)
        yield token


def _statements(source: Source, limits: Limits) -> Iterator[list[Token]]:
    tokens: list[Token] = []
    brackets: list[Token] = []
    try:
        for token in _tokens(source):
            if token == "\n" and (brackets or (tokens and tokens[-1] == ":")):
                continue
            if token.type == "_END" and not brackets:
                if tokens:
                    yield tokens
                tokens = []
                continue
            tokens.append(token)
            if token.type in ("LPAREN", "LBRACKET"):
                brackets.append(token)
                limits.check("nesting", len(brackets), token.value)
            elif token.type in ("RPAREN", "RBRACKET") and brackets:
                brackets.pop()
    except UnexpectedCharacters as error:
        raise unexpected_character(source, error.pos_in_stream or 0) from None
    if brackets:
        raise unclosed_bracket(brackets[-1])
    if tokens:
        yield tokens


def _check_depth(statement: syntax.Statement, limits: Limits, span: Span) -> None:
    """Signs, powers and loops nest without brackets."""
    parts: list[syntax.Expression] = []
    if isinstance(statement, syntax.Loop):
        limits.check("nesting", statement.depth, span)
    while isinstance(statement, syntax.Loop):
        parts.append(statement.domain)
        statement = statement.body
    match statement:
        case syntax.Binding(_, part) | syntax.Definition(_, _, part):
            parts.append(part)
        case syntax.Assertion(_, left, _, right):
            parts += [left, right]
        case _:
            parts.append(statement)
    limits.check("nesting", max(part.depth for part in parts) // _LEVELS_PER_BRACKET, span)
