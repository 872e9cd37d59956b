"""Plays a stored run again, with its steps recorded."""
import tempfile
from pathlib import Path

from .files import InputError, PathName
from .keywords import arguments_from
from .programs import call, find_program


def _window_text(window: slice | range | tuple[int, int] | None, steps: int) -> str | None:
    """The command line's ranges include their last value."""
    if window is None:
        return None
    start, stop, step = (*window, None) if isinstance(window, tuple) else (window.start, window.stop, window.step)
    first, end = (bound + steps if bound < 0 else bound for bound in (start or 0, steps if stop is None else stop))
    if step not in (None, 1) or not 0 <= first < end <= steps:
        raise InputError(f"steps: {window!r} is not a range of consecutive steps within the {steps} measured steps")
    return f"{first}:{end - 1}"


def replayed_file(source: Path, cell: str, run: int, window: slice | range | tuple[int, int] | None, steps: int,
                  program: PathName) -> bytes:
    """Run ``mg_ensemble --replay``, and return the content of the results file that it writes.

    :param source: The results file that holds the run.
    :param cell: The name of its cell.
    :param run: The number of the run.
    :param window: The measured steps to record, or None for all.
    :param steps: The number of measured steps in the run.
    :param program: The program that played the run.
    """
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "replay.h5"
        options = {"replay": run, "from": source, "cell": cell, "window": _window_text(window, steps), "output": output}
        call(find_program(program), arguments_from(options))
        return output.read_bytes()
