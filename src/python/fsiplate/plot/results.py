"""Reads the files that the command and the library write."""

import csv
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def join_parts(columns: dict[str, Array], real: tuple[str, str], imaginary: tuple[str, str]) -> dict[str,
                                                                                                     Array]:
    """Makes one complex array of each pair. `real` and `imaginary` stand before and after its name."""
    joined = dict(columns)
    for key in columns:
        name = key.removeprefix(real[0]).removesuffix(real[1])
        if key == name.join(real) and name.join(imaginary) in columns:
            joined[name] = joined.pop(key) + 1j * joined.pop(name.join(imaginary))
    return joined


def read_table(path: Path) -> dict[str, Array]:
    """The columns of a CSV file, without a last row that a run is still writing."""
    with open(path, encoding="utf-8-sig", newline="") as file:
        titles, *rows = list(csv.reader(file)) or [[""]]
    try:
        table = np.array([row for row in rows if row and len(row) == len(titles)], float)
    except ValueError as error:
        raise ValueError(f"{path} is not as fsiplate wrote it: {error}") from None
    if not {"time", "frequency"} & set(titles[:1]):
        raise ValueError(f"{path} is not as fsiplate wrote it: its first column is no time or frequency")
    return join_parts(dict(zip(titles, table.reshape(-1, len(titles)).T)), ("re_", ""), ("im_", ""))


def read_series(path: Path) -> dict[float, Path]:
    """The file for each time of a .pvd."""
    return {float(entry.attrib["timestep"]): path.parent / entry.attrib["file"]
            for entry in ElementTree.parse(path).iter("DataSet")}


@dataclass
class Grid:
    """Quadratic triangles or tetrahedra, with arrays at their nodes."""

    points: Array
    cells: Array
    arrays: dict[str, Array]
    notes: dict[str, Array]


def merge(grids: list[Grid]) -> Grid:
    starts = np.cumsum([0] + [len(grid.points) for grid in grids])
    shared = [name for name in grids[0].arrays if all(name in grid.arrays for grid in grids)]
    return Grid(np.concatenate([grid.points for grid in grids]),
                np.concatenate([grid.cells + start for grid, start in zip(grids, starts)]),
                {name: np.concatenate([grid.arrays[name] for grid in grids]) for name in shared},
                grids[0].notes)


def read_grid(path: Path) -> Grid:
    """A .vtu, or all pieces of a .pvtu."""
    if path.suffix == ".pvtu":
        pieces = [path.parent / piece.attrib["Source"] for piece in ElementTree.parse(path).iter("Piece")]
        return merge([read_grid(piece) for piece in pieces if b'NumberOfCells="0"' not in piece.read_bytes()])
    mesh = meshio.vtu.read(path)
    arrays = {name: np.squeeze(values) for name, values in mesh.point_data.items()}
    return Grid(mesh.points, mesh.cells[0].data, join_parts(arrays, ("", "_real"), ("", "_imag")),
                mesh.field_data)
