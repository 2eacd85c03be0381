"""The `morasim` command."""

import signal
import sys
from pathlib import Path

from . import _native


def main(program: list[str] | None = None) -> int:
    """Gives the exit status. `program` are the words by which a job on a cluster starts this."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv[1:], program or [str(Path(sys.argv[0]).absolute())])
