"""mg_plot as a program: what it prints, and how it ends. Importing this does not import matplotlib."""
import contextlib
import io
import sys

from ..files import InputError
from .surroundings import WriteError, fill_closed_streams, ignore_matplotlibrc, write_text


def _run(arguments: list[str] | None) -> str:
    """Returns the text to print."""
    from .options import parse
    from .output import plot

    answer = io.StringIO()
    try:
        with contextlib.redirect_stdout(answer):  # argparse would hide a failure to print
            options = parse(arguments)
    except SystemExit:  # --help or --version
        return answer.getvalue()
    lines = plot(options)
    return "" if options.quiet else "".join(f"{line}\n" for line in lines)


def main(arguments: list[str] | None = None) -> int:
    """Run mg_plot, and return its exit code.

    :param arguments: The command line, when another Python program calls this; its matplotlib settings and standard
        streams are then left alone. The default is the command line of this process.
    """
    if arguments is None:
        fill_closed_streams()
        ignore_matplotlibrc()
    try:
        text = _run(arguments)
        try:
            write_text(text, sys.stdout)
        except OSError as error:
            raise WriteError(f"cannot write to standard output: {error.strerror}") from error
    except (InputError, WriteError) as error:
        with contextlib.suppress(OSError):
            write_text(f"mg_plot: error: {error}\n", sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    return 0
