"""The cells of a meshio.Mesh, in the groups that its tags, MED families and sets define."""

import re
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from .draft import SHAPES, Block, Draft, in_space
from .errors import ModelWarning
from .library import integers

# The cell data in which meshio's readers, and Gmsh's VTK files, put the tags.
USUAL_TAGS = ("gmsh:physical", "medit:ref", "nastran:ref", "cell_tags", "CellEntityIds", "su2:tag",
              "ugrid:ref", "tetgen:ref", "netgen:index", "avsucd:material")
UNMARKED = 2**31  # FEniCS gives an entity with no tag the largest unsigned integer


def block_of(cells: Any) -> Block:
    shape = SHAPES.get(cells.type) or SHAPES.get(re.sub(r"\d+$", "", cells.type))
    if shape is None:
        raise ValueError(f"cells of the type {cells.type} are not supported; remesh with {', '.join(SHAPES)}")
    return Block(shape, integers(cells.data)[:, :shape.nodes])


def values_of(mesh: Any, key: str) -> Any:
    return np.concatenate([np.ravel(values) for values in mesh.cell_data[key]])


def find_tags(mesh: Any) -> str | None:
    """The cell data with a usual name, or else the only one of whole numbers if it is plainly tags."""
    if usual := [key for key in USUAL_TAGS if key in mesh.cell_data]:
        return usual[0]
    data = {} if mesh.cell_sets else {key: values_of(mesh, key) for key in mesh.cell_data}
    whole = [key for key, values in data.items() if values.any() and np.all(values == np.round(values))]
    if len(whole) == 1 and data[whole[0]].dtype.kind in "iu" and data[whole[0]].min() >= 0:
        return whole[0]
    if whole:
        warnings.warn(f"the cell data {whole} is left out; if one holds the tags, name it, as in "
                      f"--tags {whole[0]} or tags={whole[0]!r}", ModelWarning)
    return None


def tagged(mesh: Any, blocks: dict[int, Block], key: str) -> Iterator[Block]:
    if key not in mesh.cell_data:
        raise ValueError(f"the mesh has no cell data {key!r}; it has {list(mesh.cell_data)}")
    names = {(int(entry[1]), int(entry[0])): name for name, entry in mesh.field_data.items()
             if key == "gmsh:physical" and np.shape(entry) == (2,)}
    every = values_of(mesh, key)
    if (len(every) != sum(len(cells.data) for cells in mesh.cells) or np.any(every != np.round(every))
            or np.isin(-every[every < 0], every).any()):
        raise ValueError(f"the tags in {key!r} must be whole numbers, one for each cell, "
                         "that differ by more than their sign")
    for index, (shape, cells, *_) in blocks.items():
        numbers = np.abs(np.ravel(mesh.cell_data[key][index]))
        for tag in map(int, np.unique(numbers[(numbers > 0) & (numbers < UNMARKED)])):
            yield Block(shape, cells[numbers == tag], tag, names.get((shape.dimension, tag), ""))


def med_groups(families: list[Block], groups_of: dict[int, list[str]]) -> Iterator[Block]:
    """A family is the cells that are in the same groups. A group of one family keeps its number."""
    names = {abs(int(family)): groups for family, groups in groups_of.items()}
    members: dict[str, list[int]] = {}
    for family, groups in names.items():
        for name in groups:
            members.setdefault(name, []).append(family)
    # Other groups are numbered beyond the families, so that a family's number never means other cells.
    tags: dict[str, int] = {}
    for spare, (name, own) in enumerate(members.items(), max([*names, *(b.tag for b in families)]) + 1):
        tags[name] = own[0] if len(own) == 1 and own[0] not in tags.values() else spare
    for block in families:
        groups = names.get(block.tag, [])
        yield from [block._replace(tag=tags[name], name=name) for name in groups] or [block]


def has_doubtful_sets(mesh: Any) -> bool:
    """Of meshio's readers, only that of Abaqus gives 32-bit sets and no cell data.

    It keeps them in step with the blocks if each block has a set of its own, as in Gmsh's export.
    """
    every = list(mesh.cell_sets.values())
    if mesh.cell_data or not any(getattr(cells, "dtype", None) == np.int32 for own in every for cells in own):
        return False
    sizes = [[0 if cells is None else len(cells) for cells in own] for own in every]
    count = len(mesh.cells)
    return (any(len(own) != count for own in sizes)
            or sizes[-count:] != np.diag([len(cells.data) for cells in mesh.cells]).tolist())


def sets(mesh: Any, blocks: dict[int, Block]) -> Iterator[Block]:
    if has_doubtful_sets(mesh):
        warnings.warn("if meshio read this mesh from an Abaqus file, its sets may be on the wrong cells "
                      "and its surfaces are lost; read the file with Mesh.convert(path)", ModelWarning)
    for name, members in mesh.cell_sets.items():
        for index, chosen in enumerate([] if name.startswith("gmsh:") else members):
            if index in blocks and chosen is not None and len(chosen):
                shape, cells, *_ = blocks[index]
                try:
                    yield Block(shape, cells[np.asarray(chosen)].reshape(-1, shape.nodes), name=name)
                except (IndexError, ValueError) as error:
                    raise ValueError(f"the set {name!r} does not fit the cell blocks; "
                                     "read the file with Mesh.convert(path)") from error


def from_meshio(mesh: Any, tags: str | None = None) -> Draft:
    blocks = {i: block_of(cells) for i, cells in enumerate(mesh.cells) if cells.type != "vertex"}
    key = tags or find_tags(mesh)
    groups = list(tagged(mesh, blocks, key)) if key else []
    if key == "cell_tags" and not tags and getattr(mesh, "cell_tags", None):
        groups = list(med_groups(groups, mesh.cell_tags))
    points = in_space(mesh.points) if np.ndim(mesh.points) else np.empty((0, 3))
    return Draft(points, [*blocks.values(), *groups, *sets(mesh, blocks)])
