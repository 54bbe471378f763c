"""Pictures of history.csv and response.csv."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import find_peaks

from .labels import choose_unit, label_logarithmic, plain, with_unit
from .results import Array

Table = dict[str, Array]

# What each panel shows, its unit, and how its columns start.
PANELS = [("deflection", "m", "w_"), ("pressure", "Pa", "p_"), ("flow rate out", "m³/s", "flux_")]
MAX_CURVES, MAX_PEAKS = 8, 12
# A flow rate below the probes' speed times this area, in m², is only the error of the solves.
LEAST_OPENING = 1e-14


def sizes_of(table: Table, start: str) -> dict[str, float]:
    """A probe's p is that behind a plate, so that needs no curve of its own."""
    return {name: np.abs(values).max(initial=0) for name, values in table.items()
            if name.startswith(start) and not name.startswith("p_behind_")}


def select(table: Table, start: str) -> Table:
    """The largest columns that start so, without those that are only errors beside them."""
    sizes = sizes_of(table, start)
    ranked = sorted(sizes.values(), reverse=True)[:MAX_CURVES]
    noise = LEAST_OPENING * max(sizes_of(table, "u_").values(), default=0) * (start == "flux_")
    chosen = {plain(name.removeprefix(start).replace("front_", "in front of ", 1)): table[name]
              for name, size in sizes.items() if size >= ranked[-1] and size > max(1e-6 * ranked[0], noise)}
    if not chosen and start == "w_" and np.any(table.get("max_w", 0)):
        return {"largest |w|": table["max_w"]}
    return chosen


def choose_panels(table: Table) -> list[tuple[str, str, Table]]:
    panels = [(title, unit, select(table, start)) for title, unit, start in PANELS]
    return [panel for panel in panels if panel[2]] or [("force", "N", select(table, "force_"))]


def draw_against_time(axes: Any, time: Array, title: str, unit: str, curves: Table) -> None:
    second, second_name = choose_unit(time, "s")
    size, name = choose_unit(np.array(list(curves.values())), unit)
    lines = [axes.plot(time / second, values / size)[0] for values in curves.values()]
    axes.set(xlabel=f"time ({second_name})", ylabel=f"{title} ({name})")
    axes.grid(alpha=0.3)
    axes.legend(lines, list(curves), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def draw_history(table: Table) -> Figure:
    panels = choose_panels(table)
    figure = Figure((8, 0.6 + 2.2 * len(panels)), layout="constrained")
    for axes, panel in zip(figure.subplots(len(panels), sharex=True, squeeze=False).flat, panels):
        draw_against_time(axes, table["time"], *panel)
        axes.label_outer()
    return figure


def draw_energy(table: Table) -> Figure:
    figure = Figure((8, 3.6), layout="constrained")
    axes = figure.subplots()
    draw_against_time(axes, table["time"], "energy", "J", {
        "stored": table["energy"], "work done": table["work"], "lost to viscosity": table["viscous_loss"],
        "lost to the time scheme": table["scheme_loss"]})
    axes.set_title("stored = initial + work − losses")
    return figure


def mark_peaks(axes: Any, frequency: Array, amplitudes: Array) -> None:
    """Those that stand a tenth above their surroundings, each on the curve on which it is highest."""
    found = [(curve[index], frequency[index]) for curve in amplitudes
             for index in find_peaks(np.log(curve + 1e-300), prominence=0.1)[0]]
    marked: list[float] = []
    for height, place in sorted(found, reverse=True):
        if len(marked) < MAX_PEAKS and all(abs(place / other - 1) > 0.03 for other in marked):
            marked.append(place)
            axes.plot(place, height, "kv", markersize=4)
            axes.annotate(with_unit(place, "Hz"), (place, height), (0, 5), textcoords="offset points",
                          ha="center", fontsize=8)


def draw_response(table: Table) -> Figure:
    panels, frequency = choose_panels(table), table["frequency"]
    figure = Figure((1.5 + 4 * len(panels), 5.5), layout="constrained")
    columns = figure.subplots(2, len(panels), sharex=True, squeeze=False, height_ratios=(2, 1)).T
    marker = "o" if len(frequency) < 15 else ""
    for (above, below), (title, unit, curves) in zip(columns, panels):
        values = np.array(list(curves.values())).reshape(len(curves), len(frequency))
        size, name = choose_unit(values, unit)
        lines = above.loglog(frequency, np.abs(values.T) / size, marker=marker)
        mark_peaks(above, frequency, np.abs(values) / size)
        below.semilogx(frequency, np.degrees(np.unwrap(np.angle(values))).T, marker=marker)
        above.set(title=title, ylabel=f"amplitude ({name})")
        above.margins(y=0.12)
        above.legend(lines, list(curves), loc="lower center")
        below.set(xlabel="frequency (Hz)", ylabel="phase (degrees)")
        label_logarithmic(below.xaxis)
        label_logarithmic(above.yaxis)
        for axes in above, below:
            axes.grid(alpha=0.3, which="both")
    return figure
