"""Every command's arguments. This module imports nothing heavy, so that --help is quick."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from workbench import __version__
from workbench.core.errors import InputError

PROGRAM = "fracture-workbench"


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]}; see `{self.prog} --help`.")


def _reading(parser: ArgumentParser) -> None:
    add = parser.add_argument_group(
        "reading the table, where its content does not tell"
    ).add_argument
    add("--delimiter", help="comma, semicolon, tab, space, or the character")
    add("--decimal", help="point or comma")
    add("--encoding", help="such as cp1252 or shift_jis")
    add("--sheet", help="the sheet of a workbook")
    add("--header-line", type=int, metavar="N", help="the line with the headings")
    add("--last-line", type=int, metavar="N", help="the line at which the table ends")
    add(
        "--columns",
        type=lambda text: text.split(","),
        metavar="A,B",
        help="headings for a file without",
    )
    add("--across", metavar="NAME", help="the parameter whose values head the columns")
    add("--fill-down", action="store_true", help="a blank label repeats the one above")


def _extrapolate(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--extrapolate", action="store_true", help="warn outside the range, not refuse"
    )


def _units(parser: ArgumentParser) -> None:
    parser.add_argument("--units", metavar="US|metric", help="what a number without a unit is in")


def _body(parser: ArgumentParser) -> None:
    parser.add_argument("solution", help="see `list`")
    parser.add_argument("inputs", nargs="*", metavar="name=value", help="a value may carry a unit")
    _units(parser)
    _extrapolate(parser)


def _columns(parser: ArgumentParser) -> None:
    many: dict[str, Any] = {"action": "append", "default": []}
    parser.add_argument(
        "--map", metavar="COLUMN=INPUT", help="the input that a column is, as in 'D=a (in)'", **many
    )
    parser.add_argument("--label", metavar="COLUMN", help="a column that is no input", **many)


def _cases(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--cases", metavar="FILE", help="a table with one case a row; - for standard input"
    )
    parser.add_argument(
        "--csv", action="store_true", help="print the cases and their results as CSV"
    )
    _columns(parser)
    _reading(parser)


def _out(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("--out", type=Path, metavar="DIR", help=what)


def _table(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("table", help=what)
    parser.add_argument(
        "--variables", nargs="+", default=[], metavar="COLUMN", help="default: those of the grid"
    )
    _reading(parser)


def _refit(parser: ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these recipes or papers")
    _out(parser, "the report's folder (default ./reports; with NAME, no report unless given)")


def _show(parser: ArgumentParser) -> None:
    parser.add_argument("name", help="a solution, a dataset or a recipe")
    parser.add_argument(
        "--csv", action="store_true", help="print a dataset, with its errata applied"
    )
    parser.add_argument("--as-printed", action="store_true", help="without the errata")


def _eval(parser: ArgumentParser) -> None:
    _body(parser)
    _cases(parser)
    parser.add_argument(
        "--against", metavar="COLUMN[=RESULT]", help="compare K, or that result, with this column"
    )
    _out(parser, "save the comparison as a page")


def _match(parser: ArgumentParser) -> None:
    _body(parser)
    parser.add_argument("--specimen", required=True, help="senb, sent-pin or sent-clamped")
    parser.add_argument(
        "--limit-factor",
        default="1",
        metavar="X",
        help="the specimen's true limit load over its closed form",
    )


def _fit(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--model",
        action="append",
        help="such as 'k ~ a + b*x^c' (other names than columns are parameters), or a law's name; "
        "several are ranked",
    )
    add("--objective", help="least-squares (default), robust, relative, minimax, upper or lower")
    for option, form in (("--start", "b=1"), ("--bounds", "b=LOW:HIGH")):
        add(option, nargs="+", action="extend", default=[], metavar=form)
    add("--weights", metavar="COLUMN", help="the weight of each squared residual")
    add("--sigma", metavar="COLUMN", help="the standard deviation of each value as measured")
    add("--absolute-sigma", action="store_true", help="take those as known: do not scale errors")
    add("--censored", metavar="COLUMN", help="what marks run-outs, if not a column runout; or none")
    add("--survival", metavar="SHARE", help="of the design curve of lives (0.95)")
    add("--confidence", metavar="SHARE", help="in that survival (0.95)")
    add(
        "--by",
        nargs="+",
        action="extend",
        default=[],
        metavar="COLUMN",
        help="one fit for each group",
    )
    add("--value", metavar="COLUMN", help="the column that --search finds a formula for")
    add("--search", type=int, metavar="N", help="find a formula of at most N terms")
    add(
        "--export",
        choices=["python", "spreadsheet", "latex"],
        help="print only the rounded formula",
    )
    add("--case", metavar="CASE", help="the specimen and loads that turn crack lengths into rates")
    _columns(parser)
    _out(parser, "save a recipe, its data and a report page")
    _table(parser, "a file, - for standard input, a bundled dataset, or a recipe")


def _audit(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--value", required=True, action="append", metavar="COLUMN", help="the column to check"
    )
    _table(parser, "a file, - for standard input, or a bundled dataset as printed")


def _tensile_test(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("of a tensile test").add_argument
    add("--area", metavar="MM2", help="the cross-section, if the file has force")
    add("--gauge-length", metavar="MM", help="if the file has extension")
    for quantity in ("stress", "force", "strain"):
        add(f"--{quantity}-unit", metavar="U")
        add(f"--{quantity}-column", metavar="COLUMN")
    add("--modulus", metavar="E", help="use this E, in MPa or with a unit")
    add(
        "--fit-range",
        nargs=2,
        type=float,
        metavar=("FROM", "TO"),
        help="true plastic strain, in per cent",
    )


def _material(parser: ArgumentParser) -> None:
    parser.add_argument("curve", help="the test machine's export; - for standard input")
    _tensile_test(parser)
    _out(parser, "save a page with the fit drawn on the data, and the true curve")
    _reading(parser)


def _assess(parser: ArgumentParser) -> None:
    parser.add_argument("case", help="a case file (TOML)")
    _units(parser)
    _extrapolate(parser)
    _out(parser, "save a calculation sheet")
    _cases(parser)


def _read(parser: ArgumentParser) -> None:
    add, kinds = (
        parser.add_argument,
        ["list", "history", "histogram", "profile", "tensile", "table"],
    )
    add("file", help="a table or a workbook; - for standard input")
    add("--as", dest="kind", choices=kinds, default="list", help="what it holds (default: list)")
    add("--case", metavar="CASE", help="the case that it goes with; each row is then checked")
    add("--solution", metavar="NAME", help="or only the body that it is for")
    _units(parser)
    _columns(parser)
    _reading(parser)
    _tensile_test(parser)


def _compute(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", help="see `list`")
    add("inputs", nargs="*", metavar="name=value", help="one case; without them, the whole table")
    add("--fine", action="store_true", help="solve the one case on the fine mesh")
    add("--only", nargs="+", default=[], metavar="name=value", help="a part of the table")
    add("--workers", type=int, metavar="N", help="local processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    _out(parser, "the table's folder (default: data/computed; one case is saved only if given)")


# Name: its module, what it does, and its arguments.
COMMANDS: dict[str, tuple[str, str, Callable[[ArgumentParser], None]]] = {
    "refit": ("refit", "refit the closed forms, check the papers and write the report", _refit),
    "list": ("listing", "list the solutions, datasets, recipes and models", lambda _: None),
    "show": ("show", "describe a solution, a dataset or a recipe", _show),
    "eval": ("evaluate", "K, limit load, T and J of one case, or of a table of them", _eval),
    "match": ("match", "size the specimen with a component's constraint and K", _match),
    "fit": ("fit", "fit a formula to a table, or search for one", _fit),
    "audit": ("audit", "find the cells that break a table's trend", _audit),
    "material": ("material", "properties and a hardening fit from a tensile test", _material),
    "assess": ("assess", "assess a flaw: verdict, margins and failure probability", _assess),
    "life": ("life", "grow a flaw to its end: cycles or years, and leak or break", _assess),
    "read": ("read", "show how a file is understood, before anything is computed", _read),
    "compute": ("compute", "solve a case, or a whole table, by finite elements", _compute),
}


def overview() -> ArgumentParser:
    commands = "\n".join(f"  {name:10}{about}" for name, (_, about, _) in COMMANDS.items())
    parser = _Parser(
        PROGRAM,
        description=(
            "A handbook of fracture solutions for cracked pipes that checks "
            f"itself.\n\ncommands:\n{commands}"
        ),
        epilog="Units are mm, N, MPa, degrees and MPa√m. Every command takes --json and --help.\n"
        "Exit status: 0 done; 1 a check failed or no solution exists; 2 bad input.",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("command", metavar="COMMAND", help="one of the above")
    parser.add_argument("--version", action="version", version=__version__)
    return parser


def parser_of(command: str) -> ArgumentParser:
    _, about, add_arguments = COMMANDS[command]
    parser = _Parser(
        f"{PROGRAM} {command}", description=f"{about[0].upper()}{about[1:]}.", allow_abbrev=False
    )
    add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON document")
    return parser
