"""Turns keyword arguments into the options of a command line."""
import math
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .files import InputError
from .table_files import agent_numbers, is_graph, table_text

_LONG_NAMES = {"N": "agents", "m": "memory", "s": "strategies"}
_TABLES = ("omega", "network")
_LONGEST_LISTED_RANGE = 1000  # A longer list might not fit in the 128 KiB of one argument.
_SOURCES_OF_N = ("N", "agents", "alpha", "config")


def _number_text(value: Any, scale: float) -> str:
    """The number without what is only rounding error at the `scale` of its list.

    np.linspace(0, 0.5, 11) holds 0.15000000000000002, but means the cell that 0:0.5:0.05 calls 0.15.
    """
    if isinstance(value, numbers.Integral):
        return str(int(value))
    number = float(str(value) if isinstance(value, np.floating) else value)  # a float32 keeps its few digits
    if not math.isfinite(number):
        return str(number)
    short = float(f"{number:.12g}")
    if abs(short - number) <= 1e-14 * abs(number):
        number = short
    elif abs(number) <= 1e-14 * scale:
        number = 0.0
    return str(int(number)) if number.is_integer() and abs(number) < 1e16 else repr(number)


def _item_text(keyword: str, item: Any, scale: float = 0) -> str:
    if isinstance(item, (str, bytes, os.PathLike)):
        return os.path.expanduser(os.fsdecode(item))
    if isinstance(item, numbers.Real) and not isinstance(item, bool):
        return _number_text(item, scale)
    raise InputError(f"{keyword}: {item!r} is neither a number nor a word")


def _list_item_text(keyword: str, item: Any, scale: float) -> str:
    """The name of a file is quoted if it has a comma, which would otherwise end it."""
    text = _item_text(keyword, item, scale)
    if "," not in text or not (isinstance(item, os.PathLike) or os.path.isfile(text)):
        return text
    return "$'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _value_text(keyword: str, value: Any) -> str:
    if isinstance(value, range) and len(value) > _LONGEST_LISTED_RANGE:
        return f"{min(value[0], value[-1])}:{max(value[0], value[-1])}:{abs(value.step)}"
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, (str, bytes)) or not isinstance(value, Iterable):
        return _item_text(keyword, value)
    if not (items := list(value)):
        raise InputError(f"{keyword}: {value!r} has no values")
    scale = max((abs(float(item)) for item in items if isinstance(item, numbers.Real)), default=0.0)
    return ", ".join(_list_item_text(keyword, item, scale) for item in items)


def _as_file(keyword: str, table: Any, folder: Path) -> Path:
    path = folder / f"{keyword}.txt"
    path.write_text(table_text(keyword, table), encoding="utf-8")
    return path


def arguments_from(options: Mapping[str, Any], scratch: Path | None = None) -> list[str]:
    """The arguments of a program for these keywords.

    :param options: The keywords. None and False leave an option out. A networkx graph also gives N, unless another
        keyword may do so.
    :param scratch: A folder for the files of the tables and graphs that are given as objects.
    :raises InputError: If a value cannot be written as an option.
    """
    if is_graph(graph := options.get("network")) and all(options.get(key) is None for key in _SOURCES_OF_N):
        options = {**options, "agents": max(agent_numbers(graph).values(), default=0) + 1}
    arguments = []
    for keyword, value in options.items():
        option = "--" + _LONG_NAMES.get(keyword, keyword).replace("_", "-")
        if scratch and keyword in _TABLES and isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
            value = _as_file(keyword, value, scratch)
        if isinstance(value, (bool, np.bool_)):
            arguments += [option] * bool(value)
        elif value is not None:
            text = _value_text(keyword, value)
            if not text or "\0" in text:
                raise InputError(f"{keyword}: {value!r} cannot be the value of an option")
            arguments.append(f"{option}={text}")
    return arguments
