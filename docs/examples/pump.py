"""Draws pump.png and pump_flow.png from the results of pump.ini.

Usage: python3 pump.py [RESULTS [PICTURES]]    (the folders default to out/pump and .)
"""

import sys
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import matplotlib.pyplot as plt
import meshio
import numpy as np
from matplotlib.tri import Triangulation

MM, MICRON, MS = 1e-3, 1e-6, 1e-3
MICROLITRE = 1e-9
SLICE_HEIGHT = 0.3 * MM  # the middle of the channels

# The four linear triangles of a quadratic one, and the corners of a tetrahedron's edge nodes.
QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
EDGES = np.array([[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]])


def read_frame(series: Path, time: float) -> meshio.Mesh:
    entries = list(ElementTree.parse(series).iter("DataSet"))[1:]  # nothing moves in the first
    nearest = min(entries, key=lambda entry: abs(float(entry.attrib["timestep"]) - time))
    return meshio.read(series.parent / nearest.attrib["file"])


def slice_velocity(fluid: meshio.Mesh, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The quadratic velocity on the grid x by y at SLICE_HEIGHT, and NaN outside the fluid."""
    grid = np.stack(np.broadcast_arrays(1, x, y[:, None], SLICE_HEIGHT), axis=-1)
    velocity = np.full((len(y), len(x), 3), np.nan)
    for cell in fluid.cells_dict["tetra10"]:
        corners = fluid.points[cell[:4]]
        low, high = corners.min(axis=0), corners.max(axis=0)
        if not low[2] <= SLICE_HEIGHT <= high[2]:
            continue
        near = (slice(*np.searchsorted(y, [low[1], high[1]])),
                slice(*np.searchsorted(x, [low[0], high[0]])))
        weights = grid[near] @ np.linalg.inv(np.column_stack([np.ones(4), corners]))
        inside = (weights > -1e-9).all(axis=-1)
        weights = weights[inside]
        shapes = np.hstack([weights * (2 * weights - 1), 4 * weights[:, EDGES].prod(axis=-1)])
        velocity[near][inside] = shapes @ fluid.point_data["velocity"][cell]
    return velocity


def draw_fields(results: Path, time: float, picture: Path) -> None:
    fluid = read_frame(results / "fluid.pvd", time)
    plate = read_frame(results / "plate_1_diaphragm.pvd", time)
    figure, (above, below) = plt.subplots(2, figsize=(7, 7), sharex=True, layout="constrained")

    triangles = plate.cells_dict["triangle6"][:, QUARTERS].reshape(-1, 3)
    surface = Triangulation(*(plate.points[:, :2].T / MM), triangles)
    w = plate.point_data["displacement"] / MICRON
    colours = above.tricontourf(surface, w, 20, cmap="magma")
    figure.colorbar(colours, label="displacement (µm)")
    above.set_title(f"The diaphragm at t = {fluid.field_data['TimeValue'][0] / MS:.0f} ms")

    low, high = fluid.points.min(axis=0), fluid.points.max(axis=0)
    x, y = np.linspace(low[0], high[0], 540), np.linspace(low[1], high[1], 300)
    u = slice_velocity(fluid, x, y) / MM
    colours = below.pcolormesh(x / MM, y / MM, np.linalg.norm(u, axis=-1), norm="log", vmin=0.05)
    below.streamplot(x / MM, y / MM, u[..., 0], u[..., 1], color="white", linewidth=0.5)
    figure.colorbar(colours, label="speed (mm/s)")
    below.set(title=f"The water at z = {SLICE_HEIGHT / MM:g} mm", xlabel="x (mm)")

    for axes in (above, below):
        axes.set(aspect="equal", ylabel="y (mm)")
    figure.savefig(picture, dpi=100, bbox_inches="tight")


def draw_flow(history: np.ndarray, picture: Path) -> None:
    figure, axes = plt.subplots(figsize=(7, 3.5), layout="constrained")
    time = history["time"] / MS
    swept = -np.gradient(history["volume_change"], history["time"], edge_order=2)
    axes.plot(time, history["flux_outlet"] / MICROLITRE, label="outlet")
    axes.plot(time, history["flux_inlet"] / MICROLITRE, label="inlet")
    axes.plot(time, swept / MICROLITRE, "k--", linewidth=1, label="swept by the diaphragm")
    axes.set(xlabel="time (ms)", ylabel="flow out of the chamber (µl/s)")
    axes.grid(alpha=0.3)
    axes.legend(ncol=3, loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False)
    figure.savefig(picture, dpi=100, bbox_inches="tight")


def main(results: str = "out/pump", pictures: str = ".") -> None:
    history: np.ndarray = np.genfromtxt(Path(results, "history.csv"), delimiter=",", names=True)
    later = history[len(history) // 2:]
    peak = later["time"][later["flux_outlet"].argmax()]
    draw_fields(Path(results), peak, Path(pictures, "pump.png"))
    draw_flow(history, Path(pictures, "pump_flow.png"))
    print(f"Wrote pump.png and pump_flow.png in {pictures}")


if __name__ == "__main__":
    main(*sys.argv[1:])
