"""Isolates mg_plot from the user's matplotlib settings, and from standard streams that are closed or full."""
import codecs
import contextlib
import importlib
import io
import os
from typing import TextIO

from .writing import require_written


class WriteError(Exception):
    """A file or a stream could not be written. The message names it, and the cause."""


def ignore_matplotlibrc() -> None:
    """Keep matplotlib from reading the user's settings. Call it in mg_plot's own processes, before the import.

    The import reads MPLBACKEND and a matplotlibrc, and fails if either is bad. It looks in the working folder first,
    so if there is one there, matplotlib is imported from another folder.
    """
    os.environ.pop("MPLBACKEND", None)
    os.environ["MATPLOTLIBRC"] = os.devnull
    if not os.path.exists("matplotlibrc"):
        return
    home = os.open(os.curdir, os.O_PATH)
    try:
        os.chdir(os.path.dirname(__file__))
        importlib.import_module("matplotlib")
    finally:
        os.fchdir(home)
        os.close(home)


def fill_closed_streams() -> None:
    """Open /dev/null for each closed standard stream, so that no output file gets its descriptor."""
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(number, True)
    os.close(number)


def _own_byte_or_question_mark(error: UnicodeError) -> tuple[bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    return letter.encode("ascii", "surrogateescape" if "\udc80" <= letter <= "\udcff" else "replace"), error.start + 1


def write_text(text: str, stream: TextIO | None) -> None:
    """Write and flush. A name that is not UTF-8 keeps its bytes, and a letter that the terminal lacks becomes "?".

    :param text: The text.
    :param stream: Standard output or standard error.
    :raises OSError: If the stream cannot be written.
    """
    if stream is None:  # it was closed
        return
    if isinstance(stream, io.TextIOWrapper):
        codecs.register_error("mg_plot", _own_byte_or_question_mark)
        stream.reconfigure(errors="mg_plot")
    try:
        stream.write(text)
        require_written(stream)
    except OSError:
        with contextlib.suppress(OSError):
            stream.close()  # or Python would try again as it exits, and change the exit code
        raise


# The names of release 1.0.
shut_out_matplotlibrc, say = ignore_matplotlibrc, write_text
