"""The commands' arguments."""

import argparse
import importlib.metadata
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from planner.files.importing.inquiry import Instructions
from planner.search.core.options import DEFAULT_SECONDS, SHARINGS, all_cores


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="planner",
        usage="planner [FILE...]\n       planner COMMAND ...",
        description="With no command, Planner opens its window, and in it any files given.",
    )
    parser.add_argument("--version", action="store_true", help="show the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="planner")

    solve = commands.add_parser("solve", help="search for a plan")
    _add_input(solve)
    solve.add_argument("--method", default="auto", metavar="NAME", help="see `planner list`")
    _add_pairs(solve, "--param", "a parameter of the method")
    budget = solve.add_mutually_exclusive_group()
    budget.add_argument(
        "--seconds", type=float, default=DEFAULT_SECONDS, metavar="S", help="default: %(default)g"
    )
    budget.add_argument("--iterations", type=int, metavar="N", help="moves for each thread")
    solve.add_argument(
        "--threads", type=int, default=all_cores(), metavar="N", help="default: all cores"
    )
    solve.add_argument("--seed", type=int, default=0, metavar="N")
    solve.add_argument("--sharing", choices=SHARINGS, default=SHARINGS[0], help="between threads")
    solve.add_argument("--preset", metavar="NAME", help="a saved method with its parameters")
    solve.add_argument("--start", type=Path, metavar="FILE", help="a plan to go on from")
    _add_output(solve, required=False)

    check = commands.add_parser("check", help="judge a plan, or with none, the data")
    export = commands.add_parser("export", help="write a plan in other formats")
    for command in (check, export):
        _add_input(command)
        command.add_argument(
            "--solution", type=Path, metavar="FILE", help="default: FILE's own plan"
        )
    _add_output(export, required=True)

    compare = commands.add_parser("compare", help="run methods on problems, and compare them")
    _add_comparison(compare)

    template = commands.add_parser("template", help="write a blank workbook to fill in")
    template.add_argument("kind", metavar="KIND")
    template.add_argument("--out", type=Path, required=True, metavar="FILE.xlsx")

    commands.add_parser("warm", help="compile every solver now, so that none has to wait later")

    listing = commands.add_parser(
        "list", help="show the kinds, formats, settings, methods and samples"
    )
    for command in (solve, check, compare, listing):
        command.add_argument("--json", action="store_true", help="print one JSON object")

    if list(arguments) == ["--version"]:
        print(f"planner {importlib.metadata.version('planner')}")
        parser.exit()
    if arguments and (
        arguments[0] in commands.choices or any(a.startswith("-") for a in arguments)
    ):
        return parser.parse_args(arguments)
    return argparse.Namespace(command="window", files=[Path(name) for name in arguments])


def _pair(text: str, last: bool) -> tuple[str, str]:
    key, equals, value = text.rpartition("=") if last else text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write “{text}” as KEY=VALUE")
    return key, value


def _add_pairs(
    command: argparse.ArgumentParser,
    flag: str,
    help: str,
    metavar: str = "KEY=VALUE",
    last: bool = False,
) -> None:
    """With `last`, it is the key that may have = in it, and not the value."""
    pair = partial(_pair, last=last)
    command.add_argument(flag, type=pair, action="append", default=[], metavar=metavar, help=help)


def instructions(request: argparse.Namespace) -> Instructions:
    """What the flags say about reading the input."""
    return Instructions(dict(request.column), dict(request.answer), dict(request.set))


def _add_comparison(command: argparse.ArgumentParser) -> None:
    _add_input(command, several=True)
    help = "once for each, like tabu or annealing:cooling=0.99"
    command.add_argument(
        "--method", action="extend", nargs="+", required=True, metavar="NAME", help=help
    )
    command.add_argument("--runs", type=int, required=True, metavar="N", help="seeds for each pair")
    budget = command.add_mutually_exclusive_group(required=True)
    budget.add_argument("--seconds", type=float, metavar="S", help="for each run")
    budget.add_argument("--iterations", type=int, metavar="N", help="evaluations for each run")
    help = "for runs.csv and report.html; finished runs that are there are kept"
    command.add_argument("--out", type=Path, required=True, metavar="FOLDER", help=help)
    command.add_argument("--seed", type=int, default=0, metavar="N", help="the first")
    command.add_argument(
        "--threads", type=int, default=all_cores(), metavar="N", help="runs at a time"
    )
    command.add_argument(
        "--best-known", type=Path, metavar="FILE", help="rows of a name and a value"
    )
    command.add_argument("--scheduler", metavar="ADDRESS", help="of a dask.distributed cluster")
    for option in ("--tls-ca-file", "--tls-cert", "--tls-key"):
        command.add_argument(option, type=Path, metavar="FILE", help="for a tls:// scheduler")


def _add_input(command: argparse.ArgumentParser, several: bool = False) -> None:
    help = "a project, an outside format, a workbook, or a folder of CSV tables"
    name, many = ("files", "+") if several else ("file", None)
    command.add_argument(name, type=Path, nargs=many, metavar="FILE", help=help)
    command.add_argument("--kind", help="the kind of problem, where the file does not tell")
    _add_pairs(command, "--set", "a setting of the problem")
    help = "which column a sheet's title means; with no COLUMN, the title or sheet is ignored"
    _add_pairs(command, "--column", help, "TITLE=COLUMN", last=True)
    _add_pairs(command, "--answer", "to a question that an import's note or error names", last=True)
    command.add_argument(
        "--encoding", default="", metavar="NAME", help="of CSV files that are not UTF-8"
    )


def _add_output(command: argparse.ArgumentParser, required: bool) -> None:
    command.add_argument(
        "--out",
        type=Path,
        action="extend",
        nargs="+" if required else 1,
        default=[],
        required=required,
        metavar="FILE",
        help="the extension picks the format",
    )
    help = "only these pages, like teachers or classes:7A"
    command.add_argument("--part", action="append", default=[], metavar="PART", help=help)
