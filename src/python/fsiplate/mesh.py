"""Meshes from files of any format, from arrays and from meshio."""

import itertools
import os
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .callbacks import Field
from .context import OUT, Context, Handle, default_context
from .convert import read_files
from .draft import Draft, write_gmsh
from .errors import InputError
from .groups import from_meshio
from .library import FilePath, Integers, Reals, integers, reals, sized, triple, with_shape

Name = str | int


class Patch(NamedTuple):
    tag: int
    name: str
    faces: int
    area: float
    shape: str  # "planar", "curved" or "interior"


class Curve(NamedTuple):
    tag: int
    name: str
    segments: int


class Volume(NamedTuple):
    tag: int
    name: str
    cells: int
    volume: float


class Body(NamedTuple):
    cells: int
    volume: float
    centroid: Reals


class Mesh(Handle):
    """Tetrahedra with named patches, or the triangles of a plate.

    `points` has a row for each vertex, and `cells` one of four or three vertices for each cell.
    `patches` gives the triangles of each name. The library renumbers the vertices, so the
    attributes `points` and `cells`, and triangles(), are in an order of its own.
    """

    def __init__(self, points: ArrayLike, cells: ArrayLike, patches: Mapping[str, ArrayLike] | None = None,
                 *, context: Context = default_context) -> None:
        coordinates = with_shape(reals(points), (-1, 3), "points")
        corners = with_shape(integers(cells), (-1, -1), "cells")
        if corners.shape[1] not in (3, 4):
            raise ValueError("cells must be tetrahedra or triangles; Mesh.from_meshio() splits others")
        self._own(context, context._call("mesh_create", context, corners.shape[1] - 1,
                                         *sized(coordinates), *sized(corners), OUT))
        for name, triangles in (patches or {}).items():
            self._add_triangles(name, with_shape(integers(triangles), (-1, 3), "a patch's triangles"))

    @classmethod
    def _make(cls, context: Context, name: str, *arguments: Any) -> "Mesh":
        mesh = cls.__new__(cls)
        mesh._own(context, context._call(name, context, *arguments, OUT))
        return mesh

    @classmethod
    def box(cls, cells: ArrayLike, size: ArrayLike = (1, 1, 1), origin: ArrayLike = (0, 0, 0),
            tilt: float = 0, *, context: Context = default_context) -> "Mesh":
        """Bricks along x, y and z. The patches are front, right, back, left, bottom and top."""
        return cls._make(context, "mesh_create_box", with_shape(integers(cells), (3,), "cells"),
                         triple(size, "size"), triple(origin, "origin"), tilt)

    @classmethod
    def read(cls, path: FilePath, *, scale: float = 1, volume: Name | Sequence[Name] | None = None,
             dimension: int = 3, context: Context = default_context) -> "Mesh":
        """A Gmsh or Medit file. `volume` names the fluid; with `dimension` 2 it is a plate's mesh."""
        if dimension != 3:
            return cls._make(context, "mesh_read", path, dimension, scale)
        chosen = ",".join(map(str, volume)) if isinstance(volume, list | tuple) else volume
        return cls._make(context, "mesh_read_volumes", path, chosen, scale)

    @classmethod
    def from_meshio(cls, mesh: Any, *, tags: str | None = None, **options: Any) -> "Mesh":
        """A meshio.Mesh, with the options of read().

        Its cell sets and tags become patches, curves and volumes. `tags` names the cell data that
        holds those, if it has no usual name.
        """
        if not hasattr(mesh, "cell_sets"):
            raise TypeError(f"expected what meshio.read() gives, not {type(mesh).__name__}")
        return cls._from_draft(from_meshio(mesh, tags), options)

    @classmethod
    def convert(cls, *paths: FilePath, format: str | None = None, tags: str | None = None,
                **options: Any) -> "Mesh":
        """An Abaqus or Nastran file, or any that meshio reads, with the options of from_meshio().

        Several files of one mesh, such as FEniCS's cells and facets, are joined. `format` is meshio's
        name for theirs, if their suffix does not show it.
        """
        return cls._from_draft(read_foreign(paths, format, tags), options)

    @classmethod
    def _from_draft(cls, draft: Draft, options: Mapping[str, Any]) -> "Mesh":
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "converted.msh")
            write_gmsh(draft, path)
            return cls.read(path, **options)

    def refine(self) -> "Mesh":
        """A new mesh, with every edge halved."""
        return self._derive(Mesh, "mesh_refine")

    def _add_triangles(self, name: str, ids: Integers) -> None:
        tag = max((patch.tag for patch in self.patches), default=0) + 1
        self._call("mesh_add_patch", tag, name, *sized(ids))

    def add_patch(self, name: str, where: Callable[..., Any], *, interior: bool = False) -> None:
        """Names the faces at whose corners and centre `where(x, y, z)` is true.

        They are on the boundary, or with `interior` off it.
        """
        test, points = Field(where, "where", "xyz").function, self.points
        faces = self.cells[:, list(itertools.combinations(range(self._count("cell_vertices")), 3))]
        faces = faces[(test(points.T, 0, 1)[0] != 0)[faces].all(axis=2)]
        faces, cells = np.unique(np.sort(faces), axis=0, return_counts=True)
        faces = faces[(cells == 1 + interior) & (test(points[faces].mean(axis=1).T, 0, 1)[0] != 0)]
        if len(faces) == 0:
            raise ValueError("'where' is true on no face; allow for rounding, and for the mesh's scale")
        self._add_triangles(name, self.vertex_ids[faces])

    def _count(self, what: str) -> int:
        return self._call("mesh_get_count", what, OUT)

    def _copy(self, what: str, array: Any) -> Any:
        self._call("mesh_get_" + what, *sized(array))
        return array

    @property
    def points(self) -> Reals:
        """The vertices, in the library's own order."""
        return self._copy("coordinates", np.empty((self._count("vertices"), 3)))

    @property
    def cells(self) -> Integers:
        return self._copy("cells", np.empty((self._count("cells"), self._count("cell_vertices")), np.int64))

    @property
    def vertex_ids(self) -> Integers:
        """The position of each of `points` in the arrays or the file that the mesh came from."""
        return self._copy("vertex_ids", np.empty(self._count("vertices"), np.int64))

    @property
    def volume(self) -> float:
        return self._call("mesh_get_volume", OUT)

    @property
    def patches(self) -> list[Patch]:
        return [Patch(*self._call("mesh_get_patch", i, *[OUT] * 5)) for i in range(self._count("patches"))]

    @property
    def curves(self) -> list[Curve]:
        return [Curve(*self._call("mesh_get_curve", i, *[OUT] * 3)) for i in range(self._count("curves"))]

    @property
    def volumes(self) -> list[Volume]:
        return [Volume(*self._call("mesh_get_tagged_volume", i, *[OUT] * 4))
                for i in range(self._count("tagged_volumes"))]

    @property
    def bodies(self) -> list[Body]:
        centroids = np.empty((self._count("bodies"), 3))
        return [Body._make((*self._call("mesh_get_body", i, OUT, OUT, centroid), centroid))
                for i, centroid in enumerate(centroids)]

    def triangles(self, patch: Name) -> Integers:
        """A patch's faces, as positions in `points`."""
        index = self._call("mesh_find_patch", patch, OUT)
        ids = np.empty((self.patches[index].faces, 3), np.int64)
        self._call("mesh_get_patch_triangles", index, *sized(ids))
        vertex_ids = self.vertex_ids
        order = np.argsort(vertex_ids)
        return order[np.searchsorted(vertex_ids, ids, sorter=order)]


def read_foreign(paths: Sequence[FilePath], format: str | None, tags: str | None) -> Draft:
    """The library sees each file first, as it knows the formats that need another export."""
    if not paths:
        raise TypeError("expected the path of a mesh file")
    for path in paths:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                Mesh.read(path)
        except InputError as error:
            if "cannot be converted" in str(error):
                raise
    return read_files([Path(os.fsdecode(path)) for path in paths], format, tags)
