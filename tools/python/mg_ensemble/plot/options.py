"""mg_plot's options. Its --help, man page and bash completion all come from this parser."""
import argparse
import difflib
import os
import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NoReturn

from ..files import InputError
from ..filters import parameter_name
from ..version import __version__, commit
from .catalog import FIGURES

FORMATS = ("png", "pdf", "svg")
SUMMARY = "draw the figures of a Minority Game ensemble"
DESCRIPTION = "Draws every figure that the data allow, says which it skipped and why, and writes report.html."
EXAMPLES = {"mg_plot analysis.h5": "every figure, and figures/report.html",
            "mg_plot analysis.h5 --figure crowds --format pdf": "one figure for a manuscript",
            "mg_plot analysis.h5 --where m=3:6 --x s": "some cells, against another parameter"}
EXIT_CODES = "0 done; 1 failure; 2 bad input."


def suggestion(word: str, known: Collection[str], otherwise: str = "see --help") -> str:
    """Return the end of a message about an unknown word.

    :param word: The word.
    :param known: The words that would be right.
    :param otherwise: What to say if none of them is close to it.
    """
    nearest = difflib.get_close_matches(word, known, n=1)
    return f"did you mean {nearest[0]}?" if nearest else otherwise


class Parser(argparse.ArgumentParser):
    """A parser that raises InputError instead of exiting."""

    def error(self, message: str) -> NoReturn:
        """Refuse the command line.

        :param message: What is wrong with it.
        """
        raise InputError(message)

    @property
    def options(self) -> list[argparse.Action]:
        """All options, without the positional argument."""
        return [action for action in self._actions if action.option_strings]

    @property
    def spellings(self) -> list[str]:
        """The long name of each option."""
        return [option.option_strings[-1] for option in self.options]


def _list_of(known: Collection[str]) -> Callable[[str], list[str]]:
    def parse(text: str) -> list[str]:
        words = re.split(r"[,\s]+", text.lower().replace("-", "_").strip("[], "))
        for word in words:
            if word not in known:
                raise argparse.ArgumentTypeError(f"{word!r} is unknown; {suggestion(word, known)}")
        return words
    return parse


def _path(text: str) -> Path:
    """A shell does not expand the ~ of --output=~/figures."""
    return Path(os.path.expanduser(text))


def _filters(text: str) -> list[tuple[str, str]]:
    """Reads "m=5", or several filters as in "m=3:6, s=2,3"."""
    found = []
    for part in re.split(r"[,;\s]+(?=[A-Za-z][\w-]*\s*=)", text.strip()):
        match = re.fullmatch(r"([A-Za-z][\w-]*)\s*=\s*\[?([^=\]]+)\]?", part)
        if not match:
            raise argparse.ArgumentTypeError(f"{part!r} is not a parameter with its values, such as m=5, s=2,3 or "
                                             "theta=0:0.2")
        found.append((match[1], match[2]))
    return found


def parser() -> Parser:
    """Return the parser of mg_plot's command line."""
    figures = "".join(f"  {name:<18}{entry.title}{entry.in_paper and f' ({entry.in_paper})'}\n"
                      for name, entry in FIGURES.items())
    examples = "".join(f"  {command:<52}# {purpose}\n" for command, purpose in EXAMPLES.items())
    made = Parser("mg_plot", description=DESCRIPTION, add_help=False, allow_abbrev=False,
                  formatter_class=argparse.RawDescriptionHelpFormatter,
                  epilog=f"Figures:\n{figures}\nExamples:\n{examples}\nExit codes: {EXIT_CODES}")
    made.add_argument("analysis", type=_path, metavar="FILE", help="the output of mg_analyze")
    cells = made.add_argument_group("Cells and axes")
    cells.add_argument("--where", type=_filters, action="extend", metavar="NAME=VALUES",
                       help="use only the cells with these values: a value, a list, or a range such as m=3:6, which "
                       "includes its ends; repeat it for further parameters")
    cells.add_argument("--x", metavar="NAME", help="the swept parameter to plot against, or alpha")
    output = made.add_argument_group("Output")
    output.add_argument("-o", "--output", type=_path, default=Path("figures"), metavar="DIR",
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
    """Parse mg_plot's command line.

    :param arguments: The words after the program's name, or None for those of this process.
    :raises InputError: If they are not valid.
    """
    options, unknown = parser().parse_known_args(arguments)
    if unknown and unknown[0].startswith("-"):
        raise InputError(f"unknown option {unknown[0]!r}; {suggestion(unknown[0].split('=')[0], parser().spellings)}")
    if unknown and options.where and "=" in unknown[0]:
        raise InputError(f"stray word {unknown[0]!r}; each filter needs its own --where")
    if unknown:
        raise InputError(f"stray word {unknown[0]!r}; mg_analyze pools several files into one analysis")
    names = [parameter_name(name) for name, _ in options.where or ()]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"--where names {twice[0]} twice; give all its values at once, as in {twice[0]}=2,3")
    return options
