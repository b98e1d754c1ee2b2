import io
import sys
from dataclasses import dataclass

import pytest

from dedsum.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str


@pytest.fixture
def ded(capsys, monkeypatch):
    """Runs the command in this process: ded("eval", "-e", "1 + 1")."""

    def run(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run
