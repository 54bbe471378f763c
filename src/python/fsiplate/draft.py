"""A mesh on its way to a Gmsh file, whose reader then splits the cells and finds the patches."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .library import FilePath, Integers, Reals, integers, reals


class Shape(NamedTuple):
    dimension: int
    nodes: int
    gmsh_type: int


# Other higher-order cells keep only their corners, which come first.
SHAPES = {"line": Shape(1, 2, 1), "triangle": Shape(2, 3, 2), "quad": Shape(2, 4, 3), "tetra": Shape(3, 4, 4),
          "pyramid": Shape(3, 5, 7), "wedge": Shape(3, 6, 6), "hexahedron": Shape(3, 8, 5),
          "tetra10": Shape(3, 10, 11)}


class Cell(NamedTuple):
    shape: Shape
    nodes: Sequence[Hashable]  # as the file labels them


class Block(NamedTuple):
    """Cells of one group, which has a tag, a name or both. With neither, the cells are in no group."""

    shape: Shape
    cells: Integers
    tag: int = 0
    name: str = ""


class Draft(NamedTuple):
    points: Reals
    blocks: list[Block]  # a cell may be in several


def in_space(points: Any) -> Reals:
    return np.pad(reals(points), ((0, 0), (0, 3 - np.shape(points)[1])))


def from_labels(nodes: Mapping[Any, Any], groups: Iterable[tuple[int, str, Iterable[Cell]]]) -> Draft:
    """From the coordinates of each node, and the tag, name and cells of each group."""
    position = {label: i for i, label in enumerate(nodes)}
    blocks = []
    for tag, name, cells in groups:
        rows = defaultdict(list)
        for shape, labels in cells:
            if missing := [label for label in labels if label not in position]:
                raise ValueError(f"an element has the node {missing[0]}, which is not defined")
            rows[shape].append([position[label] for label in labels])
        blocks += [Block(shape, integers(rows[shape]), tag, name) for shape in rows]
    return Draft(reals(list(nodes.values())).reshape(-1, 3), blocks)


def join(parts: Sequence[Draft]) -> Draft:
    """Lays the parts on the points of the one with the cells. A part with no points uses its numbers."""
    points = max(parts, key=lambda part: (len(part.points) > 0,
                                          max((b.shape.dimension for b in part.blocks), default=0))).points
    blocks = []
    for part in parts:
        if len(part.points) == 0 or np.array_equal(part.points, points):
            blocks += part.blocks
            continue
        from scipy.spatial import KDTree  # slow to import
        distance, nearest = KDTree(points).query(part.points)
        rounding = 1e-6 * np.abs(points).max()  # a file may be in single precision
        if any((distance[block.cells] > rounding).any() for block in part.blocks):
            raise ValueError("the files or grids do not share their points; "
                             "save the cells and the facets from one mesh, in one unit of length")
        blocks += [block._replace(cells=nearest[block.cells]) for block in part.blocks]
    return Draft(points, blocks)


def with_tags(blocks: Sequence[Block]) -> list[Block]:
    """Numbers the groups that have only a name. One that shares it with a numbered group joins that."""
    known = {(block.shape.dimension, block.name): block.tag for block in blocks if block.tag and block.name}
    names = dict.fromkeys(block.name for block in blocks if block.name and not block.tag)
    fresh = {name: tag for tag, name in enumerate(names, max(block.tag for block in blocks) + 1)}
    return [block._replace(tag=known.get((block.shape.dimension, block.name), fresh[block.name]))
            if block.name and not block.tag else block for block in blocks]


def in_gmsh_order(blocks: Sequence[Block]) -> list[Block]:
    """The middle nodes of tetrahedra tell refinement where the walls are, if all cells have them."""
    curved = SHAPES["tetra10"]
    if all(block.shape == curved or block.shape.dimension < 3 for block in blocks):
        shape, order = curved, [*range(8), 9, 8]
    else:
        shape, order = SHAPES["tetra"], [*range(4)]
    return [block._replace(shape=shape, cells=block.cells[:, order]) if block.shape == curved else block
            for block in blocks]


def element_rows(shape: Shape, blocks: Sequence[Block]) -> Integers:
    """A row for each cell and each of its groups. The tag 0 stays only on cells that have no other."""
    cells = np.vstack([block.cells for block in blocks])
    tags = np.concatenate([np.full(len(block.cells), block.tag) for block in blocks])
    same = np.unique(np.sort(cells), axis=0, return_inverse=True)[1].ravel()
    rows = np.column_stack([np.full((len(cells), 2), (shape.gmsh_type, 2)), tags, tags, cells + 1])
    return rows[(tags > 0) | ~np.isin(same, same[tags > 0])]


def write_gmsh(draft: Draft, path: FilePath) -> None:
    """In format 2.2, which lists a cell once for each of its groups."""
    if not draft.blocks:
        raise ValueError("the mesh has no cells")
    points, blocks = draft.points, in_gmsh_order(with_tags(draft.blocks))
    names = {(block.shape.dimension, block.tag): block.name for block in blocks if block.name}
    elements = [element_rows(shape, [block for block in blocks if block.shape == shape])
                for shape in dict.fromkeys(block.shape for block in blocks)]

    with open(path, "w", encoding="utf-8") as file:
        file.write(f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{len(names)}\n")
        file.writelines(f'{dimension} {tag} "{name}"\n' for (dimension, tag), name in names.items())
        file.write(f"$EndPhysicalNames\n$Nodes\n{len(points)}\n")
        np.savetxt(file, np.column_stack([np.arange(len(points)) + 1, points]), "%d %.17g %.17g %.17g")
        file.write(f"$EndNodes\n$Elements\n{sum(map(len, elements))}\n")
        first = 1
        for rows in elements:
            np.savetxt(file, np.column_stack([first + np.arange(len(rows)), rows]), "%d")
            first += len(rows)
        file.write("$EndElements\n")
