"""The command `ded`: it runs a command, and turns whatever ends it into an exit status."""

import sys
from collections.abc import Sequence

from dedsum.arguments import options_from, parse_arguments
from dedsum.commands import COMMANDS
from dedsum.dsl.diagnostics import render
from dedsum.rewrite.errors import DedsumError
from dedsum.session import room_for


def main(words: Sequence[str] | None = None) -> int:
    arguments = parse_arguments(sys.argv[1:] if words is None else words)
    try:
        with room_for(options_from(arguments, "auto").limits):
            COMMANDS[arguments.command](arguments)
    except DedsumError as error:
        print(render(error), file=sys.stderr)
        return error.status
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
    return 0
