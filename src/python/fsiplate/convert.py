"""Mesh files of other programs, and the reader for each."""

import contextlib
import io
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from .abaqus import read_abaqus
from .draft import Draft, join
from .groups import from_meshio
from .nastran import read_nastran

READERS = {"abaqus": read_abaqus, "nastran": read_nastran}
SUFFIXES = {".inp": "abaqus", ".bdf": "nastran", ".nas": "nastran", ".nastran": "nastran", ".fem": "nastran",
            ".xdmf": "xdmf", ".xmf": "xdmf"}


def xdmf_grids(path: Path) -> Iterator[Any]:
    """meshio reads one grid. FEniCS adds one for each set of tags, which refers to the mesh's points."""
    from meshio.xdmf.main import XdmfReader
    for grid in ElementTree.parse(path).iter("Grid"):
        if grid.find("Topology") is None:
            continue
        root = ElementTree.Element("Xdmf")
        alone = ElementTree.SubElement(ElementTree.SubElement(root, "Domain"), "Grid")
        for child in grid:
            if child.tag in ("Topology", "Geometry") and len(child):
                kind = child.get("Type") or child.get(child.tag + "Type") or "XYZ"
                child.attrib = {"Type": kind.replace("PolyLine", "Polyline")}
                alone.append(child)
            elif child.get("Center") == "Cell" or (child.tag == "Information" and "<" in (child.text or "")):
                alone.append(child)
        yield XdmfReader(path).read_xdmf3(root)


def read_with_meshio(path: Path, format: str | None) -> list[Any]:
    """Its readers fail with any exception, or print their reason and exit."""
    import meshio
    for shape in "wedge15", "pyramid13":  # which its readers know, and its Mesh does not
        getattr(meshio._mesh, "topological_dimension", {}).setdefault(shape, 3)
    reasons, notes = io.StringIO(), io.StringIO()
    try:
        with contextlib.redirect_stdout(reasons), contextlib.redirect_stderr(notes):
            meshes = list(xdmf_grids(path)) if format == "xdmf" else [meshio.read(path, format)]
    except ImportError as error:
        raise ImportError(f"{path} needs the Python package {error.name}; install it with pip, "
                          f"or as Debian's python3-{str(error.name).lower()}") from error
    except (Exception, SystemExit) as error:
        reason = reasons.getvalue().strip() if isinstance(error, SystemExit) else repr(error)
        raise ValueError(f"it is damaged, or of another format ({reason or 'meshio gives no reason'}); "
                         "`fsiplate info` names the format of a file, and how to convert it") from error
    print(notes.getvalue(), end="", file=sys.stderr)
    return meshes


def read_files(paths: Sequence[Path], format: str | None, tags: str | None) -> Draft:
    """`tags` is for those of the files that have such cell data."""
    drafts, meshes = [], []
    for path in paths:
        chosen = format or SUFFIXES.get(path.suffix.lower())
        try:
            if chosen in READERS:
                drafts.append(READERS[chosen](path))
            else:
                meshes += read_with_meshio(path, chosen)
        except RecursionError as error:
            raise ValueError(f"{path}: a file includes itself") from error
        except ValueError as error:
            raise ValueError(f"{path}: {error}") from error
    found = sorted({key for mesh in meshes for key in mesh.cell_data})
    if tags and meshes and tags not in found:
        raise ValueError(f"the mesh has no cell data {tags!r}; it has {found}")
    try:
        drafts += [from_meshio(mesh, tags if tags in mesh.cell_data else None) for mesh in meshes]
        if not any(len(draft.points) for draft in drafts) or not any(draft.blocks for draft in drafts):
            raise ValueError(f"{paths[0]} has no points or no cells; give the file of the mesh itself too")
        return join(drafts)
    except (IndexError, TypeError) as error:  # meshio does not check the arrays that it reads
        raise ValueError(f"{', '.join(map(str, paths))}: the cells are damaged ({error})") from error
