"""mg_plot: figures and a report from analysis.h5."""
