"""The default figures of an own game: its columns against the swept parameter, and its time series."""
import itertools
import textwrap
from typing import Any

import matplotlib
import numpy as np

from ...files import Array
from ..selection import (Cell, Cells, Skip, errors, has_attendance, label, literal, main_axis, require, subsample,
                         sweeps, typical_curve, values)
from ..style import (COLOURS, MOST_POINTS, SIGMA, WIDTH, Axes, CurveSet, Drawing, drawn_note, finish, first_few,
                     is_drawing_into_axes, panels, plot_band, plot_column)
from ..ticks import integer_ticks

MOST_PANELS, MOST_CURVES = 12, 12
MOST_SERIES, SERIES_CELLS, SERIES_STEPS = 6, 3, 10_000
LOG_RANGE = 20  # positive values that differ by this factor get a logarithmic axis
#: The usual symbols of the built-in columns, for a game that gives its own columns the same names.
SYMBOLS = {"sigma1": SIGMA, "sigma2_over_n": r"$\sigma^2/N$", "h_over_n": "$H/N$", "frozen": "frozen fraction"}
_MEAN_OF = "mean over runs of: "  # starts the description of a column of width above 1, in the cell's group


def _description(node: Any) -> str:
    """Empty for anything that is not a described dataset, and for a dimension scale."""
    is_data = getattr(node, "shape", None) and node.attrs.get("CLASS") != b"DIMENSION_SCALE"
    return str(node.attrs.get("description", "")) if is_data else ""


def _wide_columns(cell: Cell) -> dict[str, str]:
    """The description of each column that has several numbers for each run."""
    texts = {name: _description(cell.group.get(name)) for name in cell.group if f"{name}_err" in cell}
    return {name: text.removeprefix(_MEAN_OF) for name, text in texts.items() if text.startswith(_MEAN_OF)}


def _axis_label(name: str) -> str:
    name = name.removesuffix("_own")
    return SYMBOLS.get(name) or textwrap.fill(literal(name.replace("_", " ")), 30)


def _default_axis(cells: Cells) -> str:
    along = main_axis(cells)
    is_set_by_alpha = cells[0].sweeps_alpha and cells[0].has("alpha") and "alpha" not in cells[0].observables
    return "alpha" if along == "N" and is_set_by_alpha else along


def _choose_scale(axes: Axes, means: Array) -> None:
    known = means[np.isfinite(means)]
    if len(known) and known.min() > 0 and known.max() > LOG_RANGE * known.min():
        axes.set_yscale("log")


def _plot_wide_column(axes: Axes, name: str, cells: Cells) -> None:
    """Uses other colours, since its lines are single cells while those of the other panels are curves."""
    # Where the width depends on the model and is 1, the column is in the volatility table.
    columns = [(cell[name], cell[name + "_err"]) if name in cell else (values([cell], name), errors([cell], name))
               for cell in cells]
    colours = matplotlib.colormaps["plasma"](np.linspace(0, 0.8, len(cells)))
    for cell, (mean, error), colour in zip(cells, columns, colours):
        plot_band(axes, np.arange(len(mean)), mean, error, color=colour, label=label(cell, cells) or None)
    axes.set(xlabel="index", ylabel=_axis_label(name))
    integer_ticks(axes.xaxis)
    _choose_scale(axes, np.concatenate([mean for mean, _ in columns]))


def observables(cells: Cells, x: str | None = None) -> Drawing:
    """Draw each own column against the swept parameter, or against its index if it has several numbers.

    :param cells: The cells to choose from.
    :param x: The parameter to plot against, or None for the figure's own choice.
    """
    need = "a game of one's own, or a further observable"
    cells = require(cells, lambda cell: "own_game" in cell.parameters or any(map(cell.has, cell.observables)), need)
    along = x or _default_axis(cells)
    shown = CurveSet(sweeps(cells, along), along, most_curves=MOST_CURVES)
    examples = subsample(typical_curve(shown.cells, along), 4)
    wide = {name: text for cell in examples for name, text in _wide_columns(cell).items()}
    scalars = {name: text for name, text in cells[0].observables.items()
               if name not in wide and any(cell.has(name) for cell in shown.cells)}
    # In the user's axes there is room for only one panel, and the game's own column is the one that is wanted.
    has_volatility = any(map(has_attendance, cells)) and not (is_drawing_into_axes() and (scalars or wide))
    if has_volatility and not scalars and not wide and not is_drawing_into_axes():
        # The volatility alone would not show the effect of a rule that changes who wins.
        scalars = {"success_rate": "mean wins per agent per step"}
    texts = scalars | wide
    names = list(texts)[:MOST_PANELS - has_volatility]
    if not names and not has_volatility:
        raise Skip("a column with a value")
    figure, all_axes = panels(has_volatility + len(names))
    if has_volatility:
        plot_column(all_axes[0], shown, along)
    for axes, name in zip(all_axes[has_volatility:], names):
        if name in scalars:
            plot_column(axes, shown, along, name, _axis_label(name))
            _choose_scale(axes, values(shown.cells, name))
        else:
            _plot_wide_column(axes, name, examples)
    caption = " ".join(["Means over runs, with their standard errors.",
                        *(f"{name}: {texts[name].rstrip('.')}." for name in names if texts[name])])
    if wide and len(examples) < len(shown.cells):
        caption += f" Columns with an index are drawn for {first_few([cell.name for cell in examples], 4)}."
    return finish(figure, shown.cells if scalars or has_volatility else examples, caption,
                  left_out=shown.note + drawn_note(len(names), len(texts), "observables"))


def _series_of(cell: Cell) -> dict[str, str]:
    group = cell.group.get("own_series", {})
    return {name: text for name in group if (text := _description(group.get(name)))}


def _plot_series(axes: Axes, name: str, series: Array) -> None:
    if series.ndim == 1 or series.shape[1] == 1:
        axes.plot(series, color="black", linewidth=0.6)
    elif series.shape[1] <= len(COLOURS):
        for index, colour in zip(range(series.shape[1]), COLOURS):
            axes.plot(series[:, index], color=colour, linewidth=0.6, label=f"index {index}")
    else:
        axes.figure.colorbar(axes.imshow(series.T, aspect="auto"), ax=axes, label=_axis_label(name), pad=0.02)
        integer_ticks(axes.yaxis)
        axes.set_ylabel("index")
        return
    axes.set_ylabel(_axis_label(name))
    axes.margins(x=0)


def own_series(cells: Cells, x: str | None = None) -> Drawing:
    """Draw the time series that an own game recorded: a row for each series, and a column for each of a few cells.

    :param cells: The cells to choose from.
    :param x: The parameter that varies from panel to panel, or None for the figure's own choice.
    """
    need = "a recorded run of an own game that has time series"
    cells = require(cells, lambda cell: "own_game" in cell.parameters, need)
    curve = subsample(typical_curve(cells, x or _default_axis(cells)), MOST_POINTS)
    chosen = subsample(require(curve, _series_of, need), SERIES_CELLS)
    texts = _series_of(chosen[0])
    names = list(texts)[:MOST_SERIES]
    figure, all_axes = panels(len(names) * len(chosen), len(chosen), size=(WIDTH, 0.8 + 1.7 * len(names)))
    steps = 0
    for axes, (name, cell) in zip(all_axes, itertools.product(names, chosen)):
        if name in (group := cell.group["own_series"]):
            _plot_series(axes, name, group[name][:SERIES_STEPS])
            steps = max(steps, len(group[name]))
        if name == names[0]:
            axes.set_title(label(cell, chosen))
        if name == names[-1]:
            axes.set_xlabel("steps since the transient")
    caption = " ".join(["The first recorded run.", *(f"{name}: {texts[name].rstrip('.')}." for name in names)])
    return finish(figure, chosen, caption,
                  left_out=drawn_note(len(names), len(texts), "series") + drawn_note(SERIES_STEPS, steps, "steps"))
