"""Builds own games from their C++ source, with mg_build."""
import hashlib
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .files import InputError, PathName
from .programs import ProgramError, find_program

_BAD_INPUT = 2


class BuildError(ProgramError):
    """The source of an own game did not compile. The message holds what the compiler printed."""


def _cached_program(source: Path) -> Path:
    """The cache is under the home folder, because every node of a cluster can read that."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "mg_ensemble" / hashlib.sha256(os.fsencode(source.resolve())).hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ProgramError(f"cannot create {folder} for the game's program: {error.strerror}. Set XDG_CACHE_HOME to "
                           "a folder that you can write") from error
    return folder / source.stem


def build_game(source: PathName, output: PathName | None = None, *, plays_as: str | None = None,
               compiler_arguments: Sequence[str] = ()) -> Path:
    """Builds an own game, unless its program is up to date, and returns the path of the program.

    ``run(game_source=...)`` calls this. Call it yourself to pass arguments to the compiler, or to get the ``program``
    for a replay.

    :param source: The C++ file of the game.
    :param output: Where the program goes. The default is a folder under ``~/.cache/mg_ensemble``.
    :param plays_as: The digest of an older source that plays exactly as this one, so that their runs may resume and
        pool together. The error that refuses to mix them names it.
    :param compiler_arguments: Further arguments for the compiler, such as ``["-lgsl"]``.
    :raises BuildError: If the source does not compile.
    """
    if isinstance(compiler_arguments, str):
        raise InputError(f"compiler_arguments: give them as a list, such as {compiler_arguments.split()}")
    source = Path(source).expanduser().absolute()
    if not source.is_file():
        raise InputError(f"there is no source file {source}")
    program = (_cached_program(source) if output is None else Path(output).expanduser()).absolute()
    command = [find_program("mg_build"), "--if-changed", "--quiet", "--output", str(program), str(source),
               *(["--plays-as", plays_as] if plays_as else []), "--", *compiler_arguments]
    ended = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    if ended.returncode == _BAD_INPUT:
        raise InputError(ended.stderr.strip().removeprefix("mg_build: error: "))
    if ended.returncode != 0:
        raise BuildError(f"cannot build {source.name}:\n{ended.stderr.strip()}")
    print(ended.stderr, end="", file=sys.stderr)  # the compiler's warnings
    return program


def program_to_run(program: PathName, game_source: PathName | None, plays_as: str | None) -> PathName:
    """Return the program that the arguments of ``run`` stand for, and build it if needed.

    :param program: The program to run if there is no source.
    :param game_source: The C++ file of an own game, or None.
    :param plays_as: The digest of an earlier source that plays the same game, or None.
    """
    if game_source is None:
        if plays_as is not None:
            raise InputError("plays_as needs game_source")
        return program
    if program != "mg_ensemble":
        raise InputError("give either program or game_source, and not both")
    return build_game(game_source, plays_as=plays_as)
