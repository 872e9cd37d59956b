"""Runs jobs with the installed mg_ensemble."""
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .analyzing import analyze
from .building import program_to_run
from .files import InputError, PathName
from .keywords import arguments_from
from .programs import call, find_program, launcher_for
from .results import Results

__all__ = ["analyze", "run"]

_QUESTIONS = ("dry_run", "status", "help", "version")


def run(output: PathName = "results.h5", *, ranks: int = 1, launcher: Sequence[str] | None = None,
        program: PathName = "mg_ensemble", game_source: PathName | None = None, plays_as: str | None = None,
        **options: Any) -> Results:
    """Plays a job, or goes on with it, and returns its results.

        run("savit.h5", ranks=4, N=101, m=range(1, 13), s=2, runs=1000)

    The options are those of `mg_ensemble --help`, with underscores. They take numbers, words, ranges, lists and
    arrays; `config` takes a job file. `dry_run=True` and `status=True` only print their answer, and return None.
    `launcher`, such as ["srun", "--mpi=pmix"], takes the place of mpirun, and `program` is for a game of one's own.
    `game_source` is the C++ file of such a game, which is built if needed; for `plays_as` see `build_game`.

    Bad input raises InputError. A time limit raises Stopped, and an interrupt KeyboardInterrupt: the work is then
    saved, and the same call goes on.
    """
    if isinstance(launcher, str):
        raise InputError(f"launcher: give the words of the command as a list, such as {launcher.split()}")
    program = program_to_run(program, game_source, plays_as)
    output = os.path.expanduser(output)
    path, asks = os.path.abspath(output), any(options.get(question) for question in _QUESTIONS)
    with tempfile.TemporaryDirectory() as scratch:
        printed = call(find_program(program), arguments_from(options | {"output": output}, Path(scratch)),
                       () if asks else launcher or launcher_for(ranks), progress=not options.get("quiet"))
    if asks:
        print(printed, end="")
        return None  # type: ignore[return-value]  # so that no caller who plays has to test for it
    return Results(path)
