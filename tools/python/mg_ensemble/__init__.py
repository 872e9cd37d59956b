"""Run ensembles of Minority Games with mg_ensemble, and read, tabulate and plot the results.

For example::

    results = mg_ensemble.run("savit.h5", N=101, m=range(1, 13), s=2)
    results.analyze().figure("volatility")
    n_k = results["N101_m5_s2"].replay(200).occupancy()
"""
from .analysis import Analysis, AnalysisCell
from .building import BuildError, build_game
from .files import InputError
from .programs import ProgramError, Stopped
from .results import Results, ResultsCell
from .running import analyze, run
from .transcript import JobWarning
from .version import __version__

__all__ = ["Analysis", "AnalysisCell", "BuildError", "InputError", "JobWarning", "ProgramError", "Results",
           "ResultsCell", "Stopped", "__version__", "analyze", "build_game", "run"]
