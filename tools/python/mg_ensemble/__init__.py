"""Readers for the files of mg_ensemble and mg_analyze.

    results = mg_ensemble.Results("results.h5")
    sigma1 = results["N101_m5_s2"]["sigma1"]
    n_k = results["N101_m5_s2"].occupancy(run=0)
"""
from .analysis import Analysis, AnalysisCell
from .files import InputError
from .results import Results, ResultsCell

__all__ = ["Analysis", "AnalysisCell", "InputError", "Results", "ResultsCell"]
