"""mg_plot's options. Its --help, man page and bash completion all come from this parser."""
import argparse
import difflib
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NoReturn

from ..files import InputError
from ..version import __version__, commit
from .catalog import FIGURES

FORMATS = ("png", "pdf", "svg")
SUMMARY = "draw the figures of a Minority Game ensemble"
DESCRIPTION = "Draws every figure that the data allow, says which it skipped and why, and writes report.html."
EXAMPLES = {"mg_plot analysis.h5": "every figure, and figures/report.html",
            "mg_plot analysis.h5 --figure crowds --format pdf": "one figure for a manuscript"}
EXIT_CODES = "0 done; 1 failure; 2 bad input."


def suggestion(word: str, known: Collection[str]) -> str:
    nearest = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {nearest[0]}?" if nearest else "see --help"


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(message)

    @property
    def options(self) -> list[argparse.Action]:
        return [action for action in self._actions if action.option_strings]

    @property
    def spellings(self) -> list[str]:
        return [option.option_strings[-1] for option in self.options]


def _list_of(known: Collection[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        words = re.split(r"[,\s]+", text.lower().replace("-", "_").strip("[], "))
        for word in words:
            if word not in known:
                raise argparse.ArgumentTypeError(f"{word!r} is unknown; {suggestion(word, known)}")
        return words
    return parse


def parser() -> Parser:
    figures = "".join(f"  {name:<18}{entry.title}{entry.in_paper and f' ({entry.in_paper})'}\n"
                      for name, entry in FIGURES.items())
    examples = "".join(f"  {command:<52}# {purpose}\n" for command, purpose in EXAMPLES.items())
    made = Parser("mg_plot", description=DESCRIPTION, add_help=False, allow_abbrev=False,
                  formatter_class=argparse.RawDescriptionHelpFormatter,
                  epilog=f"Figures:\n{figures}\nExamples:\n{examples}\nExit codes: {EXIT_CODES}")
    made.add_argument("analysis", type=Path, metavar="FILE", help="the output of mg_analyze")
    output = made.add_argument_group("Output")
    output.add_argument("-o", "--output", type=Path, default=Path("figures"), metavar="DIR",
                        help="folder for the figures and the report (default: figures)")
    output.add_argument("--figure", type=_list_of(FIGURES), action="extend", metavar="NAME",
                        help="draw only these figures, and no report")
    output.add_argument("--format", type=_list_of(FORMATS), action="extend", metavar="png,pdf,svg",
                        help="file formats (default: all three)")
    information = made.add_argument_group("Information")
    information.add_argument("-q", "--quiet", action="store_true", help="print only errors")
    information.add_argument("-h", "--help", action="help", help="show this help")
    version = f"mg_plot {__version__} (commit {commit() or 'unknown'})"
    information.add_argument("--version", action="version", version=version, help="show the version")
    return made


def parse(arguments: list[str] | None) -> argparse.Namespace:
    options, unknown = parser().parse_known_args(arguments)
    if unknown and unknown[0].startswith("-"):
        raise InputError(f"unknown option {unknown[0]!r}; {suggestion(unknown[0].split('=')[0], parser().spellings)}")
    if unknown:
        raise InputError(f"stray word {unknown[0]!r}; mg_analyze pools several files into one analysis")
    return options
