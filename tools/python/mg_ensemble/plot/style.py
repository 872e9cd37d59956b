"""The look that all figures share, their layout, and the few ways in which they draw data."""
import io
import math
import re
import textwrap
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from ..files import Array
from .selection import (AXES, TABLES, Cells, Skip, coordinates, errors, is_text, is_unsettled, label, numbers,
                        shared_label, subsample, values, varied_parameter)
from .ticks import integer_ticks, label_log_axes

Axes = Any  # matplotlib 3.6 has no type hints

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7",
                                                         "#56B4E9")
GREY = "#666666"
UNSETTLED = "not settled"
MARKERS = "os^Dv<"
MOST_POINTS = 100  # of one curve
WIDTH = 7.0  # inches: two columns of a journal
SIGMA = r"volatility $\sigma_1$"
# These say how the data are drawn, and so they also hold in the user's own axes.
_DATA_SETTINGS = {"lines.linewidth": 1.1, "lines.markersize": 3.5, "errorbar.capsize": 1.5, "image.cmap": "viridis",
                  "image.origin": "lower", "image.interpolation": "nearest", "legend.frameon": False}
SETTINGS = _DATA_SETTINGS | {
    "font.family": "serif", "font.size": 9, "mathtext.fontset": "dejavuserif", "axes.titlesize": 9,
    "figure.titlesize": 9, "legend.fontsize": 8, "xtick.direction": "in", "ytick.direction": "in", "xtick.top": True,
    "ytick.right": True, "savefig.dpi": 200, "pdf.fonttype": 42, "svg.hashsalt": "mg"}

_user_axes: ContextVar[Axes] = ContextVar("user_axes", default=None)


@dataclass
class Drawing:
    """A finished figure, and what has to be said about it."""

    figure: Figure  #: The matplotlib figure.
    caption: str  #: What it shows, in whole sentences.
    left_out: str = ""  #: The part of the caption that says how the data were thinned, if there were too many.
    cells: int = 0  #: The number of cells that it shows.
    names: tuple[str, ...] = ()  #: Their names.


class SeveralPanels(Skip):
    """A figure has several panels, and so cannot be drawn into the user's axes."""


@contextmanager
def own_settings() -> Iterator[None]:
    """Apply :data:`SETTINGS` on top of matplotlib's defaults, and restore the user's settings afterwards."""
    defaults = {key: value for key, value in matplotlib.rcParamsDefault.items() if key != "backend"}
    with matplotlib.rc_context(defaults | SETTINGS):
        yield


@contextmanager
def drawing_into(axes: Axes) -> Iterator[None]:
    """Make :func:`panels` hand out the user's axes in place of a new figure. The user's fonts stay in force.

    :param axes: The axes.
    """
    token = _user_axes.set(axes)
    try:
        with matplotlib.rc_context(_DATA_SETTINGS):
            yield
    finally:
        _user_axes.reset(token)


def is_drawing_into_axes() -> bool:
    """Return whether the user has given the axes. A figure may then leave out panels that are only an addition."""
    return _user_axes.get() is not None


def drawn_note(drawn: int, of: int, things: str) -> str:
    """Return a sentence for the caption if not everything is drawn, and otherwise nothing.

    :param drawn: How many are drawn.
    :param of: How many there are.
    :param things: What they are, in the plural.
    """
    return f" {drawn:,} of {of:,} {things} are drawn." if drawn < of else ""


def first_few(names: Sequence[str], most: int = 3) -> str:
    """Return a list for a caption, such as "a, b, c and 9 more".

    :param names: All the names.
    :param most: How many of them to give.
    """
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


class _NotebookFigure(Figure):  # type: ignore[misc]
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=110)
        return image.getvalue()


def new_figure(height: float, width: float = WIDTH) -> Figure:
    """Return an empty figure, for a layout of several panels that :func:`panels` does not offer.

    :param height: In inches, without the legend.
    :param width: In inches.
    :raises SeveralPanels: If the user has given the axes.
    """
    if is_drawing_into_axes():
        raise SeveralPanels("several panels")
    return _NotebookFigure(figsize=(width, height), layout="constrained")


def panels(count: int, per_row: int | None = None,
           size: tuple[float, float] | None = None) -> tuple[Figure, list[Axes]]:
    """Return a figure and its equal panels, row by row. A single panel is the user's axes, if they have given any.

    :param count: The number of panels.
    :param per_row: The most in one row. The default is three, and two for four panels.
    :param size: The width and height in inches, without the legend, if the default does not suit.
    :raises SeveralPanels: If the user has given the axes, and there is more than one panel.
    """
    if count == 1 and is_drawing_into_axes():
        return _user_axes.get().figure, [_user_axes.get()]
    columns = min(count, per_row or (2 if count == 4 else 3))
    rows = math.ceil(count / columns)
    width, height = size or ((4.6, 3.4) if count == 1 else (WIDTH, 0.35 + (2.3 if columns > 2 else 2.7) * rows))
    figure = new_figure(height, width)
    return figure, [figure.add_subplot(rows, columns, 1 + index) for index in range(count)]


def _legend_entries(all_axes: Sequence[Axes]) -> dict[str, Any]:
    """Each label once: the measurements first, and the mark for cells that have not settled last."""
    entries: dict[str, Any] = {}
    for axes in all_axes:
        for handle, text in zip(*axes.get_legend_handles_labels()):
            entries.setdefault(text, handle)
    return dict(sorted(entries.items(),
                       key=lambda entry: (entry[0] == UNSETTLED, not isinstance(entry[1], ErrorbarContainer))))


def _add_panel_legends(figure: Figure) -> None:
    legends = [(axes, _legend_entries([axes])) for axes in figure.axes]
    for axes, entries in legends:
        axes.legend(entries.values(), entries.keys(), loc="upper center", bbox_to_anchor=(0.5, -0.22))
    figure.set_figheight(figure.get_figheight() + 0.19 * max(len(entries) for _, entries in legends))
    figure.get_layout_engine().set(rect=(0, 0.03, 1, 0.97))  # the layout leaves such legends too little room


def _add_figure_legend(figure: Figure, entries: dict[str, Any]) -> None:
    widest = max(len(re.sub(r"\\[a-z]+|[${}]", "", text)) for text in entries)
    columns = max(1, min(len(entries), int(figure.get_figwidth() / (0.6 + 0.06 * widest))))
    rows = math.ceil(len(entries) / columns)
    legend = figure.legend(entries.values(), entries.keys(), loc="lower center", ncol=math.ceil(len(entries) / rows))
    room = 0.18 + legend.get_window_extent().height / figure.dpi
    figure.set_figheight(figure.get_figheight() + room)
    share = room / figure.get_figheight()
    figure.get_layout_engine().set(rect=(0, share, 1, 1 - share))


def add_title(figure: Figure, cells: Cells, always: Collection[str] = ()) -> None:
    """Title a figure with the settings that its cells share and that no panel's title has already.

    :param figure: The figure.
    :param cells: The cells that it shows.
    :param always: Parameters to give even at their default values.
    """
    said = {part for axes in figure.axes for part in axes.get_title().split(", ")}
    # A line may break only between two settings.
    parts = [part.replace(" ", "\0") for part in shared_label(cells, always).split(", ") if part not in said]
    figure.suptitle(textwrap.fill(", ".join(parts), int(13 * figure.get_figwidth()), break_on_hyphens=False,
                                  break_long_words=False).replace("\0", " "))


def finish(figure: Figure, cells: Cells, caption: str, legend_per_panel: bool = False,
           left_out: str = "") -> Drawing:
    """Add the title, and a legend beneath the panels, where it cannot hide any data.

    :param figure: The figure, with all its data drawn.
    :param cells: The cells that it shows.
    :param caption: What it shows. The cells that have not settled are added.
    :param legend_per_panel: Whether each panel gets its own legend.
    :param left_out: Sentences from :func:`drawn_note`.
    """
    all_axes = [_user_axes.get()] if is_drawing_into_axes() else figure.axes
    for axes in all_axes:
        label_log_axes(axes)
    entries = _legend_entries(all_axes)
    names = tuple(dict.fromkeys(cell.name for cell in cells))
    if unsettled := first_few(list(dict.fromkeys(cell.name for cell in cells if is_unsettled(cell)))):
        caption += f" {'Cells marked †' if UNSETTLED in entries else 'These cells'} have not settled: {unsettled}."
    if is_drawing_into_axes():
        if entries:
            all_axes[0].legend(entries.values(), entries.keys(), fontsize="small")
    else:
        add_title(figure, cells)
        if legend_per_panel:
            _add_panel_legends(figure)
        elif entries:
            _add_figure_legend(figure, entries)
    return Drawing(figure, caption + left_out, left_out, len(names), names)


class CurveSet:
    """The curves of one panel, thinned to what can be told apart. Iterating gives each with its label and look.

    :param curves: All the curves.
    :param along: The parameters that vary within a curve, and so are left out of its label.
    :param most_points: The most cells to keep of one curve, or None for all.
    :param most_curves: The most curves to keep. More than six get their colours from a gradient.
    """

    def __init__(self, curves: Sequence[Cells], *along: str, most_points: int | None = MOST_POINTS,
                 most_curves: int = len(COLOURS)) -> None:
        if not curves:
            raise Skip(f"cells with a value of {along[0]}")
        kept = subsample(curves, most_curves)
        self.curves = [subsample(curve, most_points or len(curve)) for curve in kept]
        self.cells = [cell for curve in self.curves for cell in curve]
        firsts = [curve[0] for curve in self.curves]
        varied = [varied_parameter(max(kept, key=len), key) for key in along]
        self.names = [label(first, firsts, *varied) for first in firsts]
        self.note = (drawn_note(len(kept), len(curves), "curves")
                     + drawn_note(len(self.cells), sum(map(len, kept)), "points"))

    def __len__(self) -> int:
        return len(self.curves)

    def __iter__(self) -> Iterator[tuple[Cells, dict[str, str]]]:
        for index, (curve, name) in enumerate(zip(self.curves, self.names)):
            colour = COLOURS[index] if len(self) <= len(COLOURS) else matplotlib.colors.to_hex(
                matplotlib.colormaps["viridis"](0.9 * index / (len(self) - 1)))
            yield curve, {"label": name or "simulation", "color": colour, "marker": MARKERS[index % len(MARKERS)]}


def _unjoined(x: Array) -> dict[str, str]:
    """Nothing lies between two categories, so no line joins them."""
    return {"linestyle": "none"} if np.asarray(x).dtype.kind == "U" else {}


def plot_errors(axes: Axes, x: Array, y: Array, error: Array, **look: Any) -> None:
    """Plot values with error bars. A single run has no error, and so no bar.

    :param axes: The panel.
    :param x: The coordinates.
    :param y: The values.
    :param error: Their errors.
    :param look: Keywords for matplotlib.
    """
    if np.isfinite(y).any():
        axes.errorbar(x, y, error if np.isfinite(error).any() else None, **look | _unjoined(x))


def mark_unsettled(axes: Axes, x: Array, cells: Cells, column: str, colour: str = "black") -> None:
    """Put a dagger beside the point of each cell that has not settled, as the report does beside its name.

    :param axes: The panel.
    :param x: The coordinate of each cell.
    :param cells: The cells.
    :param column: The column that is plotted.
    :param colour: The colour of their curve.
    """
    y = values(cells, column)
    marked = np.array([is_unsettled(cell) for cell in cells], bool) & np.isfinite(y)
    if not marked.any():
        return
    look = {"marker": r"$\dagger$", "markersize": 7, "markeredgewidth": 0.15, "linestyle": "none"}
    beside = axes.transData + ScaledTranslation(3.5 / 72, 6 / 72, axes.figure.dpi_scale_trans)
    (daggers,) = axes.plot(x[marked], y[marked], color=colour, **look)
    daggers.set_transform(beside)
    if UNSETTLED not in axes.get_legend_handles_labels()[1]:
        axes.plot([], [], color="black", label=UNSETTLED, **look)


def plot_mean(axes: Axes, x: Array, cells: Cells, column: str, **look: Any) -> None:
    """Plot a column with its errors, and mark the cells that have not settled.

    :param axes: The panel.
    :param x: The coordinate of each cell.
    :param cells: The cells of one curve.
    :param column: The name of the column.
    :param look: Keywords for matplotlib.
    """
    plot_errors(axes, x, values(cells, column), errors(cells, column), **look)
    mark_unsettled(axes, x, cells, column, look.get("color", "black"))


def plot_theory(axes: Axes, x: Array, y: Array, **look: Any) -> None:
    """Plot a prediction as a line, or as dashes where no line can join its values.

    :param axes: The panel.
    :param x: The coordinates.
    :param y: The predicted values, with NaN where none applies.
    :param look: Keywords for matplotlib.
    """
    known = int(np.isfinite(y).sum())
    if known > 0:
        dashes = {"marker": "_", "markersize": 16} if known == 1 or _unjoined(x) else {}
        axes.plot(x, y, **dashes | look | _unjoined(x))


def plot_band(axes: Axes, x: Array, y: Array, error: Array, **look: Any) -> None:
    """Plot values with error bars, or with a shaded band if there are more than 32.

    :param axes: The panel.
    :param x: The coordinates.
    :param y: The values.
    :param error: Their errors.
    :param look: Keywords for matplotlib, with a color.
    """
    if len(x) <= 32:
        plot_errors(axes, x, y, error, **{"marker": "o", "markersize": 2.5} | look)
        return
    axes.plot(x, y, **look)
    axes.fill_between(x, y - error, y + error, color=look["color"], alpha=0.3, linewidth=0)


def coin_toss(axes: Axes, cells: Cells, along: str) -> None:
    """Plot the volatility of agents who toss coins.

    :param axes: The panel.
    :param cells: The cells of one curve.
    :param along: The parameter on the horizontal axis.
    """
    look = {"color": GREY, "linestyle": ":", "label": r"coin toss, $\sqrt{N}/2$"}
    if len({cell.N for cell in cells}) > 1 or along == "N":
        plot_theory(axes, coordinates(cells, along), values(cells, "sigma1_coin"), **look)
    else:
        axes.axhline(cells[0].value("sigma1_coin"), **look)


def from_zero(axes: Axes) -> None:
    """Start the vertical axis at 0.

    :param axes: The panel, with its data drawn.
    """
    axes.set_ylim(0, 1.04 * axes.get_ylim()[1])


def parameter_axis(axes: Axes, cells: Cells, along: str) -> None:
    """Label the horizontal axis, and make it logarithmic if the parameter's values are more evenly spaced so.

    :param axes: The panel.
    :param cells: The cells that it shows.
    :param along: The name of the parameter.
    """
    symbol, meaning = AXES.get(along, ("", TABLES.get(along, along.replace("_", " "))))
    is_alpha = along == "alpha" and along not in cells[0].parameters
    text = r"$\alpha = P/N$" if is_alpha else f"{meaning} {symbol}".strip()
    inches = axes.get_position().width * axes.figure.figure.get_figwidth()
    axes.set_xlabel(textwrap.fill(text, max(24, int(15 * inches))))
    if is_text(cells, along):
        texts = set(coordinates(cells, along))
        axes.set_xlim(-0.5, max(len(texts), len(axes.get_xticks())) - 0.5)
        if sum(map(len, texts)) > 24:
            axes.tick_params(axis="x", labelrotation=30)
        return
    x = np.unique(numbers(cells, along))
    positive = x[x > 0]
    # An axis with a linear part around 0 is harder to read, so it needs a wider range to be worth it.
    is_wide = len(positive) > 2 and x[0] >= 0 and positive[-1] >= (8 if x[0] > 0 else 30) * positive[0]
    if is_alpha or (is_wide and _unevenness(np.log(positive)) < _unevenness(positive)):
        axes.set_xscale(**{"value": "log"} if x[0] > 0 else {"value": "symlog", "linthresh": positive[0]})
    elif np.all(x == np.round(x)):
        integer_ticks(axes.xaxis)


def _unevenness(ascending: Array) -> float:
    """The mean distance of the points from even spacing, as a share of their range."""
    return float(np.abs((ascending - ascending[0]) / np.ptp(ascending) - np.linspace(0, 1, len(ascending))).mean())


def plot_column(axes: Axes, shown: CurveSet, along: str, column: str = "sigma1", title: str = SIGMA) -> None:
    """Plot one column of each curve against a parameter, and label both axes.

    :param axes: The panel.
    :param shown: The curves.
    :param along: The name of the parameter.
    :param column: The name of the column.
    :param title: The label of the vertical axis.
    """
    for curve, look in shown:
        plot_mean(axes, coordinates(curve, along), curve, column, **look)
        if column == "sigma1" and curve[0].has("sigma1_coin"):
            coin_toss(axes, curve, along)
    parameter_axis(axes, shown.cells, along)
    axes.set_ylabel(title)


# The names of release 1.0.
Shown = CurveSet
canvas, whole_ticks, ring_unsettled, against = new_figure, integer_ticks, mark_unsettled, plot_column
with_bars, measured, predicted, band = plot_errors, plot_mean, plot_theory, plot_band
