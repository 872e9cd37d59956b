"""The whole of mg_plot."""
import argparse
import io
import itertools
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import matplotlib

from ..analysis import Analysis
from ..files import InputError
from .catalog import FIGURES
from .options import FORMATS, parse
from .report import Picture, report
from .selection import Skip
from .style import SETTINGS, Drawing

MOST_PROCESSES = 4  # a login node is shared
# Without a date, the same data give the same bytes.
METADATA: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


class WriteError(Exception):
    pass


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise WriteError(f"cannot write {path}: {error.strerror}") from error


def _render(drawing: Drawing, forms: list[str]) -> dict[str, bytes]:
    files = {}
    with matplotlib.rc_context(SETTINGS):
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


def _plot(analysis: Analysis, options: argparse.Namespace) -> list[str]:
    """Returns what there is to say."""
    drawings: dict[str, Drawing] = {}
    skipped: dict[str, str] = {}
    for name in options.figure or FIGURES:
        try:
            drawings[name] = FIGURES[name].draw(list(analysis.values()))
        except Skip as need:
            if options.figure:
                raise InputError(f"--figure {name} needs {need}") from need
            skipped[name] = str(need)
    _prepare_folder(options.output, analysis.path)
    forms = options.format or FORMATS
    with ProcessPoolExecutor(min(len(drawings), os.cpu_count() or 1, MOST_PROCESSES)) as pool:
        rendered = dict(zip(drawings, pool.map(partial(_render, forms=list(dict.fromkeys(["png", *forms]))),
                                               drawings.values())))
    for name, form in itertools.product(drawings, forms):
        _write(options.output / f"{name}.{form}", rendered[name][form])
    pictures = {name: Picture(rendered[name]["png"], drawing.caption) for name, drawing in drawings.items()}
    lines = [f"skipped {name}: it needs {need}" for name, need in skipped.items()]
    lines.append(f"drew {', '.join(drawings)} in {options.output}")
    if not options.figure:
        _write(options.output / "report.html", report(analysis, pictures, skipped).encode(errors="replace"))
        lines.append(f"open {options.output / 'report.html'} for the figures and the paper's claims")
    return lines


def main(arguments: list[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may lack Ω
    try:
        options = parse(arguments)
        with Analysis(options.analysis) as analysis, matplotlib.rc_context(SETTINGS):
            try:
                lines = _plot(analysis, options)
            except (KeyError, OSError) as error:  # what h5py raises
                raise InputError(f"{analysis.path} is damaged ({error})") from error
    except (InputError, WriteError) as error:
        print(f"mg_plot: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    if not options.quiet:
        print("\n".join(lines))
    return 0
