"""From meshio to a Gmsh file, whose reader then splits the cells and finds the patches."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from .library import FilePath, Integers, integers, reals

# The dimension, the corners, and Gmsh's number for the type.
SHAPES = {"line": (1, 2, 1), "triangle": (2, 3, 2), "quad": (2, 4, 3), "tetra": (3, 4, 4),
          "pyramid": (3, 5, 7), "wedge": (3, 6, 6), "hexahedron": (3, 8, 5)}

# The cell data in which meshio's readers, and Gmsh's VTK files, put the tags.
USUAL_TAGS = ("gmsh:physical", "medit:ref", "nastran:ref", "cell_tags", "CellEntityIds", "su2:tag",
              "ugrid:ref", "tetgen:ref", "netgen:index", "avsucd:material")


def shape_of(block: Any) -> tuple[int, int, int]:
    """Higher-order cells list their corners first."""
    name = re.sub(r"\d+$", "", block.type)
    if name not in SHAPES:
        raise ValueError(f"cells of the type {block.type} are not supported; remesh with {', '.join(SHAPES)}")
    return SHAPES[name]


class Groups:
    """The physical groups, each known by its dimension and tag."""

    def __init__(self, mesh: Any, tags: str | None) -> None:
        self.dimensions = {i: shape_of(block)[0]
                           for i, block in enumerate(mesh.cells) if block.type != "vertex"}
        self.members: dict[int, list[tuple[int, Integers]]] = defaultdict(list)  # of each block
        self.names: dict[tuple[int, int], str] = {}
        self.last_tag = 0
        self.add_tags(mesh, tags or next((name for name in USUAL_TAGS if name in mesh.cell_data), None))
        self.add_sets(mesh)

    def add_tags(self, mesh: Any, key: str | None) -> None:
        if key is None:
            return
        if key not in mesh.cell_data:
            raise ValueError(f"the mesh has no cell data {key!r}; it has {list(mesh.cell_data)}")
        known = {(int(entry[1]), int(entry[0])): name for name, entry in mesh.field_data.items()
                 if key == "gmsh:physical" and np.shape(entry) == (2,)}
        every = np.concatenate([np.ravel(values) for values in mesh.cell_data[key]])
        if np.any(every != np.round(every)) or np.isin(-every[every < 0], every).any():
            raise ValueError(f"the tags in {key!r} must be whole numbers that differ by more than their sign")
        for block, dimension in self.dimensions.items():
            numbers = np.abs(np.ravel(mesh.cell_data[key][block])).astype(np.int64)
            for tag in map(int, np.unique(numbers[numbers > 0])):
                self.members[block].append((tag, np.flatnonzero(numbers == tag)))
                self.last_tag = max(self.last_tag, tag)
                if (dimension, tag) in known:
                    self.names[dimension, tag] = known[dimension, tag]

    def add_sets(self, mesh: Any) -> None:
        """A set with the name of a tag joins it, as cell data can give a cell only one of its tags."""
        for name, blocks in mesh.cell_sets.items():
            if name.startswith("gmsh:"):
                continue
            tag = next((tag for (_, tag), known in self.names.items() if known == name), self.last_tag + 1)
            self.last_tag = max(self.last_tag, tag)
            for block, cells in enumerate(blocks):
                if block in self.dimensions and cells is not None and len(cells):
                    chosen = np.arange(len(mesh.cells[block].data))[np.asarray(cells)]  # may be a mask
                    self.members[block].append((tag, chosen))
                    self.names[self.dimensions[block], tag] = name

    def rows(self, block: int, count: int) -> Integers:
        """A tag and a cell for each membership. A cell that is in no group has the tag 0."""
        rows = [np.column_stack([np.full(len(cells), tag), cells]) for tag, cells in self.members[block]]
        loose = np.setdiff1d(np.arange(count), np.concatenate([[], *(pairs[:, 1] for pairs in rows)]))
        return np.unique(np.vstack([*rows, np.column_stack([0 * loose, loose])]), axis=0)


def write_gmsh(mesh: Any, path: FilePath, tags: str | None = None) -> None:
    """Writes a meshio.Mesh in format 2.2, which lists a cell once for each of its groups."""
    groups = Groups(mesh, tags)
    points = np.pad(reals(mesh.points), ((0, 0), (0, 3 - np.shape(mesh.points)[1])))
    elements = []
    for index in groups.dimensions:
        block = mesh.cells[index]
        _, corners, kind = shape_of(block)
        tag, cells = groups.rows(index, len(block.data)).T
        elements.append(np.column_stack([np.full((len(cells), 2), (kind, 2)), tag, tag,
                                         integers(block.data)[cells, :corners] + 1]))

    with open(path, "w", encoding="utf-8") as file:
        file.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{len(groups.names)}\n")
        file.writelines(f'{dimension} {tag} "{name}"\n' for (dimension, tag), name in groups.names.items())
        file.write(f"$EndPhysicalNames\n$Nodes\n{len(points)}\n")
        np.savetxt(file, np.column_stack([np.arange(len(points)) + 1, points]), "%d %.17g %.17g %.17g")
        file.write(f"$EndNodes\n$Elements\n{sum(map(len, elements))}\n")
        first = 1
        for rows in elements:
            np.savetxt(file, np.column_stack([first + np.arange(len(rows)), rows]), "%d")
            first += len(rows)
        file.write("$EndElements\n")
