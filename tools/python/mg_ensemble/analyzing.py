"""Analyses results files with the installed mg_analyze."""
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .analysis import Analysis
from .files import InputError, PathName
from .keywords import arguments_from
from .programs import call, find_program, launcher_for


def analyze(*files: PathName, output: PathName | None = None, ranks: int = 1, launcher: Sequence[str] | None = None,
            **options: Any) -> Analysis:
    """Pool the finished runs of one or more results files, and compute their statistics.

    :param files: The results files. Their jobs may still be running.
    :param output: The analysis file to write. By default the analysis of ``savit.h5`` is ``savit.analysis.h5``, and
        that of several files is ``savit.pooled.h5``, named after the first. If that folder cannot be written to, the
        file goes into a temporary folder.
    :param ranks: The number of MPI ranks that share the cells. Any number gives the same bits.
    :param launcher: A command to use instead of ``mpirun``, such as ``["srun", "--mpi=pmix"]``.
    :param options: The options of ``mg_analyze --help``, with underscores for hyphens.
    :returns: The analysis, opened for reading.
    :raises InputError: If a file or an option is not valid.
    """
    if not files:
        raise InputError("name a results file, as in analyze('results.h5')")
    paths = [os.path.expanduser(file) for file in files]
    if output is None:
        first = Path(paths[0])
        folder = first.parent if os.access(first.parent, os.W_OK) else Path(tempfile.mkdtemp(prefix="mg_ensemble."))
        output = folder / f"{first.name.removesuffix('.h5')}.{'analysis' if len(files) == 1 else 'pooled'}.h5"
    output = os.path.expanduser(output)
    arguments = [*arguments_from(options | {"output": output}), "--", *paths]
    call(find_program("mg_analyze"), arguments, launcher_for(ranks, launcher), progress=not options.get("quiet"),
         status_folder=os.path.dirname(os.path.abspath(output)))
    return Analysis(output)
