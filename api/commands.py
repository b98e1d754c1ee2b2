"""What each command does. Modules that are slow to import are loaded by the command that needs them."""

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from dedsum.arguments import options_from
from dedsum.dsl.algebras import parse_algebra
from dedsum.dsl.source import from_bytes, from_text
from dedsum.options import Options
from dedsum.output import Style, print_results
from dedsum.rewrite.errors import InputError, LimitError, Source
from dedsum.session import Session


def read_bytes(name: str, most: int = -1) -> bytes:
    try:
        if name == "-":
            return b"" if sys.stdin is None else sys.stdin.buffer.read(most)
        with Path(name).open("rb") as file:
            return file.read(most)
    except IsADirectoryError:
        raise InputError(f"cannot read {name}: it is a folder") from None
    except FileNotFoundError:
        hint = "to evaluate text, give it after -e" if "(" in name else "`ded --help` lists the commands"
        raise InputError(f"cannot read {name}: there is no such file", None if "." in name else hint) from None
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None


def _open(arguments: Namespace, options: Options, defer: bool = False) -> tuple[Source, Session]:
    limits = options.limits
    if arguments.expression is not None:
        source = from_text("<text>", arguments.expression, limits)
    else:
        name = "<stdin>" if arguments.file == "-" else arguments.file
        source = from_bytes(name, read_bytes(arguments.file, min(limits.size + 1, sys.maxsize)), limits)
    fingerprint = ""
    if options.checkpoint is not None:
        from hashlib import sha256

        fingerprint = sha256(
            repr((source.text, arguments.strategy, options.route, options.digits)).encode()
        ).hexdigest()
    return source, Session(options, defer, fingerprint)


def evaluate(arguments: Namespace) -> None:
    source, session = _open(arguments, options_from(arguments, arguments.strategy))
    with session:
        print_results(session.results(source), Style(arguments.format, arguments.digits, arguments.factor), sys.stdout)


def explain(arguments: Namespace) -> None:
    from dedsum.backend.explain import write_explanations

    source, session = _open(arguments, options_from(arguments, "auto"), defer=True)
    with session:
        graphs = (session.derive(result, arguments.strategy).run().graph() for result in session.results(source))
        write_explanations(graphs, arguments.format, arguments.depth, sys.stdout)


def dag(arguments: Namespace) -> None:
    from dedsum.backend.export import export, require_exportable

    require_exportable(arguments.output)
    source, session = _open(arguments, options_from(arguments, "auto"), defer=True)
    with session:
        derivation = session.derive(session.last_result(source), arguments.strategy)
        try:
            derivation.run()
        except (LimitError, KeyboardInterrupt) as stop:
            reason = stop.message if isinstance(stop, LimitError) else "interrupted"
            export(derivation.graph(stopped=reason), arguments.output)
            print(f"note: the graph so far is in {arguments.output}, marked as partial", file=sys.stderr)
            raise
        export(derivation.graph(), arguments.output)


def check(arguments: Namespace) -> None:
    from dedsum.certificate import check_certificate

    if arguments.expression is not None:
        name, data = "<text>", arguments.expression.encode(errors="replace")
    else:
        name, data = arguments.file, read_bytes(arguments.file)
    print(check_certificate(name, data, options_from(arguments, "auto")))


def formula(arguments: Namespace) -> None:
    from dedsum.backend.formula import derive

    limits = options_from(arguments, "auto").limits
    print(derive(parse_algebra(arguments.algebra, limits), "m", limits).render(arguments.format))


def repl(arguments: Namespace) -> None:
    from dedsum.repl import run_repl

    run_repl(options_from(arguments, arguments.strategy), Style("text", arguments.digits, arguments.factor))


COMMANDS: dict[str, Callable[[Namespace], None]] = {
    "eval": evaluate,
    "explain": explain,
    "dag": dag,
    "check": check,
    "formula": formula,
    "repl": repl,
}
