"""Runs jobs with the installed mg_ensemble."""
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .analyzing import analyze
from .building import program_to_run
from .files import PathName
from .keywords import arguments_from
from .programs import call, find_program, launcher_for
from .results import Results

__all__ = ["analyze", "run"]

_QUERIES = ("dry_run", "status", "help", "version")


def run(output: PathName = "results.h5", *, ranks: int = 1, launcher: Sequence[str] | None = None,
        program: PathName = "mg_ensemble", game_source: PathName | None = None, plays_as: str | None = None,
        **options: Any) -> Results:
    """Play a job, or resume it, and return its results::

        run("savit.h5", ranks=4, N=101, m=range(1, 13), s=2, runs=1000)

    :param output: The results file.
    :param ranks: The number of MPI ranks. Above 1, the job is started with ``mpirun``.
    :param launcher: A command to use instead of ``mpirun``, such as ``["srun", "--mpi=pmix"]``.
    :param program: The program of an own game.
    :param game_source: The C++ file of an own game, which is built if necessary.
    :param plays_as: See :func:`build_game`.
    :param options: The options of ``mg_ensemble --help``, with underscores for hyphens. They take numbers, words,
        ranges, lists and arrays, and ``config`` takes a job file.
    :returns: The results, opened for reading. ``dry_run=True`` and ``status=True`` print a report and return None.
    :raises InputError: If an option or an input file is not valid.
    :raises Stopped: At the time limit. After this or a ``KeyboardInterrupt``, repeat the call to resume the job.
    """
    program = program_to_run(program, game_source, plays_as)
    output = os.path.expanduser(output)
    path, is_query = os.path.abspath(output), any(options.get(query) for query in _QUERIES)
    with tempfile.TemporaryDirectory() as scratch:
        printed = call(find_program(program), arguments_from(options | {"output": output}, Path(scratch)),
                       () if is_query else launcher_for(ranks, launcher), progress=not options.get("quiet"),
                       status_folder=os.path.dirname(path))
    if is_query:
        print(printed, end="")
        return None  # type: ignore[return-value]  # so that ordinary callers need not test for None
    return Results(path)
