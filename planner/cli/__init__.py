"""The command line: the same operations as the window, without one."""

import faulthandler
import io
import sys
from collections.abc import Sequence

from planner.cli import commands
from planner.cli.arguments import parse
from planner.files.errors import InputError
from planner.operations.warming import exit_if_compiling


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0 for a legal plan or valid data, 1 for none, and 2 for bad input or usage."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if arguments is None and sys.stderr:
        faulthandler.enable()  # A native crash would otherwise end without a word.
    request = parse(sys.argv[1:] if arguments is None else arguments)
    try:
        status = commands.BY_NAME[request.command](request)
    except InputError as error:
        print(f"planner: {error}", file=sys.stderr)
        status = 2
    except KeyboardInterrupt:
        print("planner: Interrupted.", file=sys.stderr)
        status = 130
    if arguments is None:
        exit_if_compiling(status)
    return status
