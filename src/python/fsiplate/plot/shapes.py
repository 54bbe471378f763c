"""Pictures of mode shapes."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from .results import Array, Grid

# The four linear triangles of a quadratic one.
QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
MAX_SHAPES = 12


def triangles_of(plate: Grid) -> Array:
    return plate.cells[:, QUARTERS].reshape(-1, 3)


def draw_shape(axes: Any, plates: Grid, w: Array, deflection: Array) -> None:
    """The largest deflection is drawn as a fifth of the plates' size."""
    low, high = plates.points.min(axis=0), plates.points.max(axis=0)
    size, largest, triangles = np.max(high - low), np.abs(w).max() or 1, triangles_of(plates)
    points = (plates.points - (low + high) / 2) / size + 0.2 * deflection / largest
    colours = colormaps["coolwarm"](0.5 + 0.5 * w[triangles].mean(axis=1) / largest)
    axes.add_collection3d(Poly3DCollection(points[triangles], facecolors=colours, edgecolors=colours,
                                           linewidths=0.3))
    axes.set(xlim=(-0.5, 0.5), ylim=(-0.5, 0.5), zlim=(-0.5, 0.5))
    axes.set_box_aspect((1, 1, 1), zoom=1.35)
    axes.set_axis_off()


def draw_shapes(plates: Grid, shapes: list[tuple[str, Array, Array]]) -> Figure:
    """Each shape has a title, w, and the vector w n."""
    shapes = shapes[:MAX_SHAPES]
    columns = min(len(shapes), 3)
    rows = math.ceil(len(shapes) / columns)
    figure = Figure((3.2 * columns, 3 * rows), layout="constrained")
    for number, (title, w, deflection) in enumerate(shapes, 1):
        axes = figure.add_subplot(rows, columns, number, projection="3d")
        draw_shape(axes, plates, w, deflection)
        axes.set_title(f"{number}: {title}")
    return figure
