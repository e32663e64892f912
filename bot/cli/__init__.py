"""The command line."""

import gc
import io
import os
import sys
from contextlib import suppress

from bot.catalogue.text import say, shown
from bot.cli import language, usage
from bot.cli.app import app
from bot.errors import UmiwatchError
from bot.redaction import redact


def main() -> None:
    # Collect garbage less often: imports and bursts of sends make many objects, and little garbage.
    gc.set_threshold(20_000)
    # While a thread parses a feed or draws a chart, the event loop waits this long for the interpreter's lock after
    # each SQL statement and each write. The default of 5 ms would slow the sends.
    sys.setswitchinterval(0.0002)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy comes with shapely, and we do no linear algebra
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            _prepare(stream)
    try:
        language.choose()
        sys.exit(usage.run(app))
    except Exception as error:
        sys.exit(_explain(error))


def _prepare(stream: io.TextIOWrapper) -> None:
    """Sets an output's encoding. A terminal keeps its own, with ? for what it lacks, and a file or pipe gets UTF-8.

    Left alone, Japanese Windows would write cp932, fail on the first emoji, and end each row of CSV with CR CR LF.
    """
    if stream.isatty():
        stream.reconfigure(errors="replace")
    else:
        stream.reconfigure(encoding="utf-8", errors="replace", newline="\n")


def _explain(error: BaseException) -> int:
    """Prints the error in a line, with no traceback, and returns the exit status."""
    while isinstance(error, BaseExceptionGroup):
        error = error.exceptions[0]
    if isinstance(error, BrokenPipeError):
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    if isinstance(error, UmiwatchError):
        print(redact(shown(error)), file=sys.stderr)
        return error.exit_status
    where = error.__traceback__
    while where and where.tb_next:
        where = where.tb_next
    module, line = (where.tb_frame.f_globals.get("__name__"), where.tb_lineno) if where else ("?", 0)
    print(say("cli.crashed", module=module, line=line, cause=redact(repr(error))), file=sys.stderr)
    return 1
