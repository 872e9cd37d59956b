"""Draws the figures of an analysis, and writes them and the report."""
import argparse
import io
import itertools
import os
from collections.abc import Collection, Mapping
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from ..analysis_file import AnalysisFile
from ..files import InputError, select, values_text
from ..filters import parameter_name
from .catalog import FIGURES
from .corrections import withdraw_misapplied_theory
from .options import FORMATS, suggestion
from .report import Picture, report
from .selection import Cell, Cells, Skip, has_attendance, is_unsettled, require, swept
from .style import Drawing, SeveralPanels, add_title, drawing_into, first_few, is_drawing_into_axes, own_settings
from .surroundings import WriteError, ignore_matplotlibrc
from .writing import replace_file

MOST_PROCESSES = 4  # a login node is shared
# Without a date, the same data give the same bytes.
METADATA: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
CAPTION_KEYS = {"png": "Description", "pdf": "Subject", "svg": "Description"}  # in the metadata


def _write(path: Path, content: bytes) -> None:
    try:
        if path.exists() and not path.stat().st_mode & 0o222:  # the write itself would succeed for root
            raise InputError(f"cannot write {path}: it is write-protected; name another --output")
        replace_file(path, content)
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror}") from error


def _render(drawing: Drawing, forms: list[str]) -> dict[str, bytes]:
    files, caption = {}, drawing.caption.encode(errors="replace").decode()
    with own_settings():
        for form in forms:
            content = io.BytesIO()
            drawing.figure.savefig(content, format=form, metadata=METADATA[form] | {CAPTION_KEYS[form]: caption})
            drawing.figure.set_layout_engine("none")  # laying out is most of the work, and once is enough
            files[form] = content.getvalue()
    return files


def _prepare_folder(folder: Path, source: Path) -> None:
    for name in ("report.html", *(f"{figure}.{form}" for figure in FIGURES for form in FORMATS)):
        if (folder / name).exists() and (folder / name).samefile(source):
            raise InputError(f"{folder / name} is the input, and cannot be an output too")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"--output: cannot make the folder {folder}: {error.strerror}") from error


def _filtered(cells: Cells, filters: Mapping[str, Any]) -> list[Cell]:
    """Applies one filter after another, so that the message can name the one that leaves no cell."""
    chosen = list(cells)
    for count, (name, wanted) in enumerate(filters.items()):
        try:
            matching = select(chosen, {name: wanted})
        except KeyError:
            known = list(cells[0].parameters)
            hint = suggestion(name, known, f"the swept ones are {', '.join(swept(cells)) or 'none'}")
            raise InputError(f"there is no parameter {name!r}; {hint}") from None
        if not matching:
            key = parameter_name(name)
            raise InputError(f"no cell {'that the other filters leave ' * bool(count)}has {name} = {wanted}; there "
                             f"{key} is {values_text(cell.parameters.get(key) for cell in chosen)}")
        chosen = matching
    return chosen


def _axis_parameter(cells: Cells, x: str | None) -> str | None:
    if x is None:
        return None
    choices = list(swept(cells))
    if "alpha" not in cells[0].parameters and {"N", "m", "histories"} & set(choices):
        choices.append("alpha")
    for name in (parameter_name(str(x)), x):
        if name in choices:
            return name
    raise InputError(f"x must be a parameter that is swept in the chosen cells, and {x!r} is not; "
                     + (f"choose from {', '.join(choices)}" if choices else "they sweep none"))


def _draw(name: str, cells: Cells, x: str | None, swept_in_file: Collection[str]) -> Drawing:
    """Adds what only the other cells can tell: which are left out, and the settings that set the shown ones apart."""
    entry = FIGURES[name]
    usable = require(cells, has_attendance, "a game with the built-in columns") if entry.needs_attendance else cells
    drawing = entry.draw(usable, x) if x and entry.takes_x else entry.draw(usable)
    shown = set(drawing.names)
    if shown and not is_drawing_into_axes():
        add_title(drawing.figure, [cell for cell in cells if cell.name in shown], swept_in_file)
    if missing := [cell.name for cell in cells if cell.name not in shown]:
        listed = f" ({', '.join(drawing.names)})" if len(shown) <= 3 else ""
        drawing.caption += (f" The figure shows {len(shown):,} of the {len(cells):,} cells{listed}, and leaves out "
                            f"{first_few(missing)}.")
    return drawing


def _require_use_of_x(names: list[str], x: str | None) -> None:
    if x and not any(FIGURES[name].takes_x for name in names):
        raise InputError(f"x has no meaning for {', '.join(names)}, in which no parameter varies; choose a cell with "
                         "filters instead")


def _plot(analysis: AnalysisFile, options: argparse.Namespace) -> list[str]:
    filters = dict(getattr(options, "where", None) or ())
    cells, swept_in_file = _filtered(list(analysis.values()), filters), swept(list(analysis.values()))
    x = _axis_parameter(cells, getattr(options, "x", None))
    _require_use_of_x(options.figure or list(FIGURES), x)
    withdraw_misapplied_theory(cells)
    drawings: dict[str, Drawing] = {}
    skipped: dict[str, str] = {}
    for name in options.figure or FIGURES:
        try:
            drawings[name] = _draw(name, cells, x, swept_in_file)
        except Skip as need:
            if options.figure:
                raise InputError(f"--figure {name} needs {need}") from need
            skipped[name] = str(need)
    _prepare_folder(options.output, analysis.path)
    forms = options.format or FORMATS
    processes = max(1, min(len(drawings), os.cpu_count() or 1, MOST_PROCESSES))
    with ProcessPoolExecutor(processes, initializer=ignore_matplotlibrc) as pool:
        rendered = dict(zip(drawings, pool.map(partial(_render, forms=list(dict.fromkeys(["png", *forms]))),
                                               drawings.values())))
    for name, form in itertools.product(drawings, forms):
        _write(options.output / f"{name}.{form}", rendered[name][form])
    pictures = {name: Picture(rendered[name]["png"], drawing.caption, drawing.cells, drawing.names)
                for name, drawing in drawings.items()}
    lines = _skipped_lines(skipped)
    lines += [f"thinned {name}:{drawing.left_out}" for name, drawing in drawings.items() if drawing.left_out]
    lines.append(f"drew {', '.join(drawings) or 'nothing'} in {options.output}")
    if options.figure:  # there is no report to say it
        shown = {name for drawing in drawings.values() for name in drawing.names}
        if unsettled := first_few([cell.name for cell in cells if cell.name in shown and is_unsettled(cell)]):
            lines.append(f"these cells have not settled, and need a longer transient or --settle 1%: {unsettled}")
    else:
        page = report(analysis, pictures, skipped, cells, filters)
        _write(options.output / "report.html", page.encode(errors="replace"))
        lines.append(f"open {options.output / 'report.html'} for the figures and their captions"
                     + ", and the paper's claims" * any(map(has_attendance, cells)))
    return lines


def _skipped_lines(skipped: dict[str, str]) -> list[str]:
    """Many figures that need the same thing share one line."""
    by_need: dict[str, list[str]] = {}
    for name, need in skipped.items():
        by_need.setdefault(need, []).append(name)
    return [line for need, names in by_need.items()
            for line in ([f"skipped {first_few(names)}: they need {need}"] if len(names) > 10
                         else [f"skipped {name}: it needs {need}" for name in names])]


def draw_one(cells: Cells, name: str, *, x: str | None = None, ax: Any = None,
             filters: Mapping[str, Any] | None = None) -> Any:
    """Draw one figure, and return it as a matplotlib figure with the attribute ``caption``.

    :param cells: The cells of an analysis.
    :param name: The name of the figure.
    :param x: The parameter that varies in the figure, or None for the figure's own choice.
    :param ax: The axes to draw into, or None for a new figure.
    :param filters: The cells to draw, as for :meth:`mg_ensemble.Analysis.where`.
    :raises InputError: If the arguments or the cells do not allow the figure.
    """
    if name not in FIGURES:
        raise InputError(f"there is no figure {name!r}; there are {', '.join(FIGURES)}")
    if ax is not None and not hasattr(ax, "errorbar"):
        raise InputError(f"ax must be one matplotlib Axes, and not a {type(ax).__name__}")
    cells, swept_in_file = _filtered(cells, filters or {}), swept(cells)
    _require_use_of_x([name], x)
    x = _axis_parameter(cells, x)
    withdraw_misapplied_theory(cells)
    with own_settings() if ax is None else drawing_into(ax):
        try:
            drawing = _draw(name, cells, x, swept_in_file)
        except SeveralPanels:
            raise InputError(f"the figure {name} has several panels for these cells, and ax is only one. Leave out ax; "
                             "or, if the panels are for different cells, choose fewer with filters such as "
                             "s=2.") from None
        except Skip as need:
            raise InputError(f"the figure {name} needs {need}") from need
        if ax is None:
            drawing.figure.draw_without_rendering()  # this makes the ticks while our settings are in force
    figure = drawing.figure.figure  # the user's axes may be in a subfigure
    figure.caption = drawing.caption
    return figure


def plot(options: argparse.Namespace) -> list[str]:
    """Write the figures and the report, and return the lines to print.

    :param options: The parsed command line of mg_plot.
    """
    with AnalysisFile(options.analysis) as analysis, own_settings():
        try:
            return _plot(analysis, options)
        except (KeyError, OSError) as error:  # h5py raises these
            raise InputError(f"{analysis.path} is damaged ({error})") from error
