"""The figures, which catalog.py lists.

Each is a function that takes ``cells``, the cells of an analysis that the user's filters leave, and returns a
:class:`~mg_ensemble.plot.style.Drawing`, or raises :class:`~mg_ensemble.plot.selection.Skip`. Most also take ``x``,
the parameter that the user wants on the horizontal axis, or that varies from panel to panel; None leaves the choice
to the figure.
"""
