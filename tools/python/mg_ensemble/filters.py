"""The conditions on parameters that ``where``, ``figure`` and ``mg_plot --where`` accept."""
import math
import numbers
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

Condition = Callable[[Any], bool]

_SHORT_NAMES = {"agents": "N", "memory": "m", "strategies": "s"}
_ROUNDING = 1e-14  # relative; the 0.15000000000000002 of an np.linspace must find the cell at 0.15


def parameter_name(name: str) -> str:
    """Return the name under which a parameter is stored.

    :param name: That name, or the parameter's option, such as ``memory`` or ``alloy-agents``.
    """
    return _SHORT_NAMES.get(name, name.replace("-", "_"))


def is_same(stored: Any, wanted: Any, scale: float = 0) -> bool:
    """Return whether two values are equal, apart from rounding error.

    :param stored: The value in a file.
    :param wanted: The value that is looked for.
    :param scale: The largest magnitude in the list that `wanted` came from, which bounds its rounding error.
    """
    if isinstance(wanted, np.floating):
        wanted = float(str(wanted))  # a float32 keeps its few digits
    if isinstance(stored, (int, float)) and isinstance(wanted, float):
        return math.isclose(stored, wanted, rel_tol=_ROUNDING, abs_tol=0 if stored else _ROUNDING * scale)
    return bool(np.all(stored == wanted))


def _range_condition(first: float, last: float, step: float | None = None) -> Condition:
    margin = _ROUNDING * max((abs(end) for end in (first, last) if math.isfinite(end)), default=0)

    def matches(stored: Any) -> bool:
        if not isinstance(stored, (int, float)) or not first - margin <= stored <= last + margin:
            return False
        return not step or abs(math.remainder(stored - first, step)) <= 1e-9 * abs(step)
    return matches


def _item_condition(text: str) -> Condition:
    """A word, a number, ``none``, or an inclusive range whose ends may be left out."""
    if text.lower() == "none":
        return lambda stored: stored is None or stored == text
    try:
        if ":" not in text:
            number = int(text) if re.fullmatch(r"[-+]?\d+", text) else float(text)
            return lambda stored: stored == text or is_same(stored, number)
        first, last, *step = text.split(":", 2)
        return _range_condition(float(first or ("0" if step else "-inf")), float(last or "inf"), *map(float, step))
    except ValueError:
        return lambda stored: bool(stored == text)


def condition(wanted: Any) -> Condition:
    """Return a test of a parameter's stored value.

    :param wanted: A value; a list, set, range or array of values; or text such as ``"2, 4:8"``. ``None`` matches a
        parameter that is not set.
    """
    if isinstance(wanted, str):
        items = [_item_condition(item.strip()) for item in wanted.split(",")]
        return lambda stored: is_same(stored, wanted) or any(matches(stored) for matches in items)
    if isinstance(wanted, range):
        return lambda stored: isinstance(stored, (int, float)) and stored % 1 == 0 and int(stored) in wanted
    if isinstance(wanted, np.ndarray) and wanted.ndim == 0:
        wanted = wanted[()]
    if isinstance(wanted, bytes) or not isinstance(wanted, Iterable):
        return lambda stored: is_same(stored, wanted)
    values = list(wanted)
    scale = max((abs(float(value)) for value in values if isinstance(value, numbers.Real) and math.isfinite(value)),
                default=0)
    # Only an attribute that the user has added can be an array.
    return lambda stored: (np.array_equal(stored, values) if isinstance(stored, np.ndarray)
                           else any(is_same(stored, value, scale) for value in values))
