"""Draws the figures of an analysis, and writes them and the report."""
import argparse
import io
import itertools
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from ..analysis_file import AnalysisFile
from ..files import InputError
from .catalog import FIGURES
from .corrections import withdraw_misapplied_theory
from .options import FORMATS
from .report import Picture, report
from .selection import Cells, Skip
from .style import Drawing, own_settings
from .surroundings import WriteError, shut_out_matplotlibrc

MOST_PROCESSES = 4  # a login node is shared
# Without a date, the same data give the same bytes.
METADATA: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


def _write(path: Path, content: bytes) -> None:
    try:
        if path.exists() and not path.stat().st_mode & 0o222:  # which would not stop root
            raise InputError(f"cannot write {path}: it is write-protected; name another --output")
        path.write_bytes(content)
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror}") from error


def _render(drawing: Drawing, forms: list[str]) -> dict[str, bytes]:
    files = {}
    with own_settings():
        for form in forms:
            content = io.BytesIO()
            drawing.figure.savefig(content, format=form, metadata=METADATA[form])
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


def _plot(analysis: AnalysisFile, options: argparse.Namespace) -> list[str]:
    cells = list(analysis.values())
    withdraw_misapplied_theory(cells)
    drawings: dict[str, Drawing] = {}
    skipped: dict[str, str] = {}
    for name in options.figure or FIGURES:
        try:
            drawings[name] = FIGURES[name].draw(cells)
        except Skip as need:
            if options.figure:
                raise InputError(f"--figure {name} needs {need}") from need
            skipped[name] = str(need)
    _prepare_folder(options.output, analysis.path)
    forms = options.format or FORMATS
    processes = min(len(drawings), os.cpu_count() or 1, MOST_PROCESSES)
    with ProcessPoolExecutor(processes, initializer=shut_out_matplotlibrc) as pool:
        rendered = dict(zip(drawings, pool.map(partial(_render, forms=list(dict.fromkeys(["png", *forms]))),
                                               drawings.values())))
    for name, form in itertools.product(drawings, forms):
        _write(options.output / f"{name}.{form}", rendered[name][form])
    pictures = {name: Picture(rendered[name]["png"], drawing.caption, drawing.cells)
                for name, drawing in drawings.items()}
    lines = [f"skipped {name}: it needs {need}" for name, need in skipped.items()]
    lines += [f"thinned {name}:{drawing.left_out}" for name, drawing in drawings.items() if drawing.left_out]
    lines.append(f"drew {', '.join(drawings)} in {options.output}")
    if not options.figure:
        _write(options.output / "report.html", report(analysis, pictures, skipped).encode(errors="replace"))
        lines.append(f"open {options.output / 'report.html'} for the figures and the paper's claims")
    return lines


def draw_one(cells: Cells, name: str) -> Any:
    """For Analysis.figure."""
    if name not in FIGURES:
        raise InputError(f"there is no figure {name!r}; there are {', '.join(FIGURES)}")
    withdraw_misapplied_theory(cells)
    with own_settings():
        try:
            drawing = FIGURES[name].draw(cells)
        except Skip as need:
            raise InputError(f"the figure {name} needs {need}") from need
        drawing.figure.draw_without_rendering()  # which makes the ticks, while our settings hold
    drawing.figure.caption = drawing.caption
    return drawing.figure


def plot(options: argparse.Namespace) -> list[str]:
    """Returns what there is to say."""
    with AnalysisFile(options.analysis) as analysis, own_settings():
        try:
            return _plot(analysis, options)
        except (KeyError, OSError) as error:  # what h5py raises
            raise InputError(f"{analysis.path} is damaged ({error})") from error
