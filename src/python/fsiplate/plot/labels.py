"""Numbers and axes with SI prefixes."""

import math
from typing import Any

import numpy as np
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from .results import Array

PREFIXES = dict(zip(range(-18, 13, 3), [*"afpnµm", "", *"kMGT"]))


def with_unit(value: float, unit: str) -> str:
    return EngFormatter(unit)(float(f"{value:.4g}"))


def choose_unit(values: Array, unit: str) -> tuple[float, str]:
    """The size and the name of the multiple of a unit that suits some values."""
    size, unit = (1e-3, "L/s") if unit == "m³/s" else (1, unit)
    largest = np.nanmax(np.abs(values), initial=0) / size
    power = 3 * math.floor(math.log10(largest) / 3) if largest > 0 else 0
    return size * 10.0**power, PREFIXES.get(power, f"1e{power} ") + unit


def label_logarithmic(axis: Any) -> None:
    """Labels it at 1, 2 and 5 times the powers of ten if there is room, and at more if it is short."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    multiples = range(1, 10) if decades < 0.7 else (1, 2, 5) if decades < 3 else (1,)
    axis.set_major_locator(LogLocator(subs=multiples))
    axis.set_major_formatter(EngFormatter(sep="") if axis.axis_name == "x" else "{x:g}")
    axis.set_minor_formatter(NullFormatter())


def plain(name: str) -> str:
    """A user's name. Matplotlib takes $ for mathematics, and hides a label that starts with _."""
    return " " * name.startswith("_") + name.replace("$", r"\$")
