"""Draws whatever a command, or a host, has written into a folder. The labels assume SI."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..library import FilePath
from .curves import draw_energy, draw_history, draw_response
from .fields import draw_fields
from .labels import with_unit
from .results import Grid, merge, read_grid, read_series, read_table
from .shapes import MAX_SHAPES, draw_shapes

Pictures = Iterator[tuple[str, Figure]]


class Frames:
    """The series of the fluid and the plates whose files start with a prefix."""

    def __init__(self, folder: Path, prefix: str) -> None:
        path = folder / f"{prefix}fluid.pvd"
        self.fluid = read_series(path) if path.exists() else {}
        self.plates = {path.stem.removeprefix(f"{prefix}plate_").split("_", 1)[-1]: read_series(path)
                       for path in sorted(folder.glob(f"{prefix}plate_*.pvd"))}

    def nearest(self, time: float) -> float:
        return min(self.fluid, key=lambda own: abs(own - time))

    def read_plates(self, time: float) -> dict[str, Grid]:
        return {name: read_grid(series[time]) for name, series in self.plates.items() if time in series}

    def draw(self, time: float, title: str) -> Figure:
        return draw_fields(title, read_grid(self.fluid[time]), self.read_plates(time))


def of_run(folder: Path, time: float | None) -> Pictures:
    """By default the fields are those of the frame with the strongest flow."""
    path = folder / "history.csv"
    history = read_table(path) if path.exists() else {"time": np.empty(0)}
    if len(history["time"]) > 1:
        yield "history", draw_history(history)
        yield "energy", draw_energy(history)
    frames = Frames(folder, "")
    if not frames.fluid:
        return
    if time is None and len(history["time"]) > 1:
        time = max(frames.fluid, key=lambda own: float(np.interp(own, history["time"], history["norm_u"])))
    time = max(frames.fluid) if time is None else frames.nearest(time)
    yield "fields", frames.draw(time, f"at t = {with_unit(time, 's')}")


def of_modes(folder: Path) -> Pictures:
    for path in sorted(folder.glob("modes_*.vtu")):
        plates = read_grid(path)
        frequencies = np.ravel(plates.notes["angular_frequencies"]) / math.tau
        shapes = [plates.arrays[f"mode_{number + 1}"] for number in range(len(frequencies))]
        yield path.stem, draw_shapes(plates, [
            (with_unit(frequency, "Hz"), w, w[:, None] * plates.arrays["normal"])
            for frequency, w in zip(frequencies, shapes)])


def describe_pole(grid: Grid) -> str:
    pole = complex(*np.ravel(grid.notes["pole"]))
    quality = f", Q = {abs(pole) / (-2 * pole.real):.3g}" if pole.real else ""
    return with_unit(pole.imag / math.tau, "Hz") + quality


def of_resonances(folder: Path) -> Pictures:
    frames = Frames(folder, "resonance_")
    if frames.fluid and frames.plates:
        modes = [merge(list(frames.read_plates(number).values()))
                 for number in list(frames.fluid)[:MAX_SHAPES]]
        yield "resonances", draw_shapes(modes[0], [
            (describe_pole(mode), mode.arrays["displacement"].real, mode.arrays["deflection"].real)
            for mode in modes])
    if frames.fluid:
        fluid = read_grid(frames.fluid[1])
        title = f"mode 1: {describe_pole(fluid)}; any multiple is a mode too"
        yield "resonance_fields", draw_fields(title, fluid, frames.read_plates(1))


def of_response(folder: Path, frequency: float | None) -> Pictures:
    """By default the fields are those of the lowest frequency that has any."""
    if (folder / "response.csv").exists():
        yield "response", draw_response(read_table(folder / "response.csv"))
    frames = Frames(folder, "response_")
    if frames.fluid:
        frequency = frames.nearest(frequency or 0)
        yield "response_fields", frames.draw(frequency, f"at {with_unit(frequency, 'Hz')}")


def plot(folder: FilePath, *, time: float | None = None, frequency: float | None = None) -> list[Path]:
    """Saves PNG files in the folder, and gives their paths. `time` and `frequency` choose the fields."""
    place, paths = Path(folder), []
    for pictures in of_run(place, time), of_modes(place), of_resonances(place), of_response(place, frequency):
        for name, figure in pictures:
            paths.append(place / f"{name}.png")
            figure.savefig(paths[-1], dpi=100, bbox_inches="tight")
    if not paths:
        inner = sorted({str(path.parent) for path in place.glob("*/*.vtu")})
        raise FileNotFoundError(f"{folder} holds no results; " + (
            f"try {' or '.join(inner)}" if inner else "give the directory of the case's [output] section"))
    return paths
