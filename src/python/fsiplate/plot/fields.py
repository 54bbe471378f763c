"""A picture of the plates' deflection, with slices of the flow."""

from typing import Any

import numpy as np
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from .labels import choose_unit, plain, with_unit
from .results import Array, Grid
from .shapes import triangles_of
from .slices import Slice, choose_slices, frame_of, normal_of

MAX_PLATES = 3
FLATTEST = 8  # a window that is flatter than this is stretched
LEAST_SPEED = 1e-18  # m/s; what a steady state at rest has left is far below this


def name_axis(direction: Array) -> str:
    if np.abs(direction).max() > 1 - 1e-6:
        return "xyz"[np.argmax(np.abs(direction))]
    return "along ({:.2f}, {:.2f}, {:.2f})".format(*direction + 0)


def label_axes(axes: Any, frame: Array, points: Array) -> Array:
    """Gives the unit of each axis. `points` are what the picture spans."""
    width, height = np.ptp(points, axis=0)
    is_stretched = max(width / height, height / width) > FLATTEST
    units = [choose_unit(points[:, k] if is_stretched else points, "m") for k in range(2)]
    axes.set(xlabel=f"{name_axis(frame[0])} ({units[0][1]})", aspect="auto" if is_stretched else "equal",
             ylabel=f"{name_axis(frame[1])} ({units[1][1]})" + ", stretched" * bool(is_stretched))
    return np.array([size for size, _ in units])


def in_phase(values: Array) -> Array:
    """An oscillation at the moment when it is largest; a real field as it is."""
    return np.real(values * np.exp(-0.5j * np.angle(np.sum(values**2))))


def add_scale(axes: Any, colours: Any, label: str) -> None:
    axes.figure.colorbar(colours, cax=axes.inset_axes((1.03, 0, 0.03, 1)), label=label)


def draw_plate(axes: Any, name: str, plate: Grid) -> None:
    frame, w = frame_of(normal_of(plate)), plate.arrays["displacement"]
    points = plate.points @ frame[:2].T
    size, unit = choose_unit(w, "m")
    what, w = ("amplitude", np.abs(w)) if np.iscomplexobj(w) else ("deflection", w)
    colours = axes.tripcolor(*(points / label_axes(axes, frame, points)).T, w / size,
                             triangles=triangles_of(plate), shading="gouraud", cmap="magma")
    add_scale(axes, colours, f"{what} ({unit})")
    axes.margins(0)
    axes.set_title("plate " + plain(name))


def draw_slice(axes: Any, cut: Slice, fluid: Grid, velocity: Array, plates: list[Grid]) -> None:
    x, y = cut.window(fluid, velocity, plates)
    u = cut.sample(fluid, velocity, x, y)
    speed, lengths = np.linalg.norm(u, axis=-1), label_axes(axes, cut.frame, np.column_stack([x, y]))
    size, unit = choose_unit(speed, "m/s")
    x, y = x / lengths[0], y / lengths[1]
    add_scale(axes, axes.pcolormesh(x, y, speed / size, norm=PowerNorm(0.5, vmin=0)), f"speed ({unit})")
    axes.streamplot(x, y, *(u[..., k] / size / lengths[k] for k in range(2)), color="white", linewidth=0.5,
                    arrowsize=0.7, density=(1.2, 0.8))
    for plate in plates:
        corners = (plate.points @ cut.frame.T)[plate.cells[:, :3]]
        crossing = corners[np.abs(np.sign(corners[..., 2] - cut.height).sum(axis=1)) < 3, :, :2] / lengths
        if abs(frame_of(normal_of(plate))[2] @ cut.frame[2]) < 0.9:
            axes.plot(*crossing.T, color="red", linewidth=1.5)
    height = cut.height if abs(cut.height) > 1e-9 * np.abs(fluid.points).max() else 0
    axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]],
             title=f"flow at {name_axis(cut.frame[2])} = {with_unit(height, 'm')}")


def draw_fields(title: str, fluid: Grid, plates: dict[str, Grid]) -> Figure:
    names = sorted(plates, key=lambda name: -np.abs(plates[name].arrays["displacement"]).max())[:MAX_PLATES]
    velocity = in_phase(fluid.arrays["velocity"])
    is_at_rest = bool(names) and np.abs(velocity).max() < LEAST_SPEED
    slices = [] if is_at_rest else choose_slices(fluid, velocity, plates[names[0]] if names else None)
    count = len(names) + len(slices)
    figure = Figure((11, 3.8) if count == 2 else (7.5, 0.4 + 3 * count), layout="constrained")
    panels = iter(figure.subplots(*((1, 2) if count == 2 else (count, 1)), squeeze=False).flat)
    for name in names:
        draw_plate(next(panels), name, plates[name])
    for cut in slices:
        draw_slice(next(panels), cut, fluid, velocity, list(plates.values()))
    figure.suptitle(title + ", with the fluid at rest" * bool(is_at_rest))
    return figure
