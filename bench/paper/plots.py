"""The results as figures. Each function takes the rows of one experiment, and at least one."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from results import (DENSITIES, ERRORS, MESHES, MULTIPLIERS, PAPER_ITERATIONS, PRECONDITIONERS, Row,
                     column, finest, having, longest, select)

COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")  # told apart by the colour-blind too
FIELD_COLORS = {"u": COLORS[0], "p": COLORS[1], "w": COLORS[2], "z": COLORS[3]}
PRECONDITIONER_LABELS = {**PRECONDITIONERS, "gram": r"$\tilde B\tilde B^T$"}


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def fraction_axis(axes: Axes, divisions: list[float], label: str) -> None:
    axes.set_xscale("log")
    axes.set_xticks([1 / n for n in divisions], [f"1/{n:.0f}" for n in divisions])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.set_xlabel(label)


def draw_errors(axes: Axes, rows: list[Row], norm: str, divisions: str) -> None:
    for key in (key for key in ERRORS if key.endswith(norm)):
        axes.semilogy([1 / row[divisions] for row in rows], column(rows, key), "o-", markersize=4,
                      color=FIELD_COLORS[key[0]], label=key[0])
    axes.grid(alpha=0.3)


def draw_slope(axes: Axes, rows: list[Row], error: str, divisions: str, order: int) -> None:
    """A line of slope `order`, a little below the end of one curve."""
    sizes = np.array([1 / row[divisions] for row in rows[-3:]])
    line = rows[-1][error] / 3 * (sizes / sizes[-1]) ** order
    axes.plot(sizes, line, "--", color="0.4", linewidth=1)
    axes.annotate(f"order {order}", (sizes[0], line[0]), xytext=(2, -10), color="0.3",
                  textcoords="offset points")


def space(rows: list[Row]) -> Figure:
    figure = new_figure(8, 6)
    grid = figure.subplots(2, 2)
    for pair, solution, title in zip(grid, ("paper", "tilted"), ("The paper's", "Tilted")):
        p1 = select(rows, solution=solution, multiplier="p1")
        trace = select(rows, solution=solution, multiplier="trace")
        for axes, norm, order in zip(pair, ("l2", "h1"), (3, 2)):
            draw_errors(axes, p1, norm, "n")
            for key in (key for key in ERRORS if key.endswith(norm)):
                axes.plot([1 / row["n"] for row in trace], column(trace, key), "k+", markersize=8,
                          markeredgewidth=0.7, label="trace multiplier" if key[0] == "z" else None)
            draw_slope(axes, p1, f"u_{norm}", "n", order)
            fraction_axis(axes, column(p1, "n"), "h")
            axes.set_title(f"{title} solution: {norm.upper()} error")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="lower center", ncol=5,
                  frameon=False)
    figure.get_layout_engine().set(rect=(0, 0.05, 1, 0.95))
    return figure


def time(rows: list[Row]) -> Figure:
    rows = finest(rows)
    figure = new_figure(8, 3.2)
    for axes, norm in zip(figure.subplots(1, 2), ("l2", "h1")):
        draw_errors(axes, rows, norm, "steps")
        sizes = np.array([1 / row["steps"] for row in rows])
        axes.plot(sizes, 3 * rows[0][f"u_{norm}"] * sizes / sizes[0], "--", color="0.4",
                  linewidth=1, label="order 1")
        fraction_axis(axes, column(rows, "steps"), "δt")
        axes.set_title(f"{norm.upper()} error at t = 1, h = 1/{rows[0]['n']}")
    figure.axes[1].legend(*figure.axes[0].get_legend_handles_labels(), loc="center left",
                          bbox_to_anchor=(1, 0.5), frameon=False)
    return figure


def draw_counts(axes: Axes, places: list[float], rows: list[Row | None], **style: str) -> None:
    """A run that did not converge is a cross, and one that was left out is a gap."""
    counts = [row["iterations"] if row and row["outcome"] == "converged" else math.nan
              for row in rows]
    axes.plot(places, counts, "o-", markersize=4, **style)
    for place, row in zip(places, rows):
        if row and row["outcome"] != "converged":
            axes.plot(place, row["iterations"], "x", color=style["color"])
            axes.annotate(row["outcome"], (place, row["iterations"]), xytext=(4, 4),
                          textcoords="offset points")


def iterations(by_mesh: list[Row], by_density: list[Row]) -> Figure:
    by_density = finest(by_density)
    figure = new_figure(8.6, 3.4)
    left, right = figure.subplots(1, 2, sharey=True)
    sizes = [1 / n for n in MESHES]
    for (key, label), color in zip(PRECONDITIONER_LABELS.items(), COLORS):
        draw_counts(left, sizes,
                    [longest(select(by_mesh, preconditioner=key, n=n)) for n in MESHES],
                    color=color, label=label)
        if key in PAPER_ITERATIONS:
            left.plot(sizes, PAPER_ITERATIONS[key], ":", color=color)
        draw_counts(right, list(DENSITIES),
                    [longest(select(by_density, preconditioner=key, density=value))
                     for value in DENSITIES], color=color, label=label)
    fraction_axis(left, list(MESHES), "h")
    left.set(yscale="log", ylabel="GMRES iterations a step", title="Manufactured case")
    right.set(xscale="log", xlabel="plate density",
              title=f"Slanted plate, h = 1/{by_density[0]['n']}")
    right.plot([], [], ":", color="0.3", label="the paper's")
    right.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    for axes in (left, right):
        axes.grid(alpha=0.3)
    return figure


def history(rows: list[Row]) -> Figure:
    rows = having(select(finest(rows), multiplier="p1"), "time")
    figure = new_figure(8.6, 3.2)
    energy, mismatch = figure.subplots(1, 2)
    for density, color in zip(DENSITIES, COLORS):
        run = select(rows, density=density)
        energy.plot(column(run, "time"), column(run, "energy"), color=color,
                    label=rf"$\rho_p$ = {density:g}")
        mismatch.semilogy(column(run[1:], "time"), column(run[1:], "mismatch"), color=color)
    mismatch.axhspan(0.03, 0.06, color="0.88", zorder=0, label="the paper's 3% to 6%")
    energy.set(xlabel="t", ylim=0, title="Energy")
    mismatch.set(xlabel="t", title="Relative mismatch, P1 multiplier")
    for axes in (energy, mismatch):
        axes.grid(alpha=0.3)
        axes.legend(frameon=False)
    return figure


def square(samples: list[Row], key: str) -> np.ndarray:
    return np.reshape(column(samples, key), (math.isqrt(len(samples)), -1))


def draw_field(axes: Axes, values: np.ndarray, title: str, limit: float | None) -> None:
    """A signed field between ±limit, or a magnitude if there is no limit."""
    scale = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit} if limit else {"cmap": "magma_r"}
    image = axes.imshow(values, origin="lower", extent=(0, 1, 0, 1), **scale)
    axes.set(xticks=[], yticks=[], title=title)
    bar = axes.figure.colorbar(image, ax=axes, shrink=0.8)
    bar.formatter.set_powerlimits((-2, 3))
    bar.ax.yaxis.set_offset_position("left")


def draw_plates(lines: dict[str, list[Row]]) -> Figure:
    """A line of w, ẇ, u·n and the difference for each set of samples."""
    figure = new_figure(9, 1.8 * len(lines) + 0.3)
    for axes, (label, samples) in zip(figure.subplots(len(lines), 4), lines.items()):
        w, w_dot, u_n = (square(samples, key) for key in ("w", "w_dot", "u_n"))
        speed = max(abs(w_dot).max(), abs(u_n).max())
        draw_field(axes[0], w, "$w$", abs(w).max())
        draw_field(axes[1], w_dot, r"$\dot w$", speed)
        draw_field(axes[2], u_n, r"$u\cdot n$", speed)
        draw_field(axes[3], abs(w_dot - u_n), r"$|\dot w - u\cdot n|$", None)
        axes[0].set_ylabel(label)
    return figure


def slanted(rows: list[Row]) -> Figure:
    samples = having(select(finest(rows), multiplier="p1"), "w")
    return draw_plates({rf"$\rho_p$ = {value:g}": select(samples, density=value)
                        for value in DENSITIES})


def interface(rows: list[Row]) -> Figure:
    return draw_plates({f"{name}, h = 1/{rows[-1]['n']}": select(finest(rows), multiplier=key)
                        for key, name in MULTIPLIERS.items()})
