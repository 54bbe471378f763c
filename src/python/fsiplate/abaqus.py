"""Abaqus input files, with their element sets and surfaces as named groups.

meshio's reader puts sets on the wrong elements, and knows neither surfaces nor instances.
"""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .draft import SHAPES, Cell, Draft, from_labels
from .errors import ModelWarning
from .library import Reals

# Families of elements, and their shapes by the count of nodes, which ends the pattern.
FAMILIES = {
    r"(?:C|AC|DC|DCC|EC|FC|EMC)3D(\d+)": {4: "tetra", 10: "tetra10", 5: "pyramid", 6: "wedge", 15: "wedge",
                                          8: "hexahedron", 20: "hexahedron", 27: "hexahedron"},
    r"(?:S|DS|STRI|M3D|R3D|SFM3D|CPS|CPE|CAX|DC2D)(\d)": {3: "triangle", 6: "triangle", 4: "quad", 8: "quad",
                                                          9: "quad"},
    r"T[23]D(\d)": {2: "line", 3: "line"}}
BEAMS = {r"B[23][13]": "T3D2", r"B[23]2": "T3D3"}  # have the nodes of these trusses

# The corners of the faces S1, S2 and so on, from 1 as in Abaqus's manual.
FACES = {SHAPES["tetra"]: "123 142 243 341", SHAPES["tetra10"]: "123 142 243 341",
         SHAPES["pyramid"]: "1234 152 253 354 451", SHAPES["wedge"]: "123 465 1452 2563 3641",
         SHAPES["hexahedron"]: "1234 5876 1562 2673 3784 4851"}

# These make or move nodes and elements.
GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM")


class Keyword(NamedTuple):
    name: str
    options: dict[str, str]
    rows: list[list[str]]


def lines_of(path: Path) -> Iterator[str]:
    """With no comments, with continued keywords joined, and with the lines of each INPUT file."""
    text = path.read_text("utf-8-sig", "replace")
    for line in re.sub(r"(?m)^(\*\w.*,)\s*\n(?=.*=)(?!\*)", r"\1", text).splitlines():
        line = line.strip()
        if line and not line.startswith("**"):
            if not line.upper().startswith("*INCLUDE"):
                yield line
            if named := re.match(r"\*(?:INCLUDE|NODE|ELEMENT)\s*,.*\bINPUT\s*=([^,]+)", line, re.I):
                yield from lines_of(path.parent / named[1].strip(' "'))


def keywords_of(path: Path) -> list[Keyword]:
    keywords = [Keyword("", {}, [])]
    for line in lines_of(path):
        fields = [field.strip().replace('"', "") for field in line.rstrip(",").split(",")]
        if line.startswith("*"):
            pairs = [field.partition("=") for field in fields[1:]]
            options = {key.strip().upper(): value.strip() for key, _, value in pairs}
            keywords.append(Keyword(fields[0][1:].replace(" ", "").upper(), options, []))
        else:
            keywords[-1].rows.append(fields)
    return keywords


def reals_of(fields: list[str], count: int) -> list[float]:
    return [float(field.upper().replace("D", "E") or 0) for field in (fields + [""] * count)[:count]]


def placed(point: list[float], placement: list[list[str]]) -> Reals:
    """An instance is moved, and then turned by some degrees about the axis between two points."""
    moved = np.add(point, reals_of(placement[0], 3) if placement else 0.0)
    if len(placement) < 2:
        return moved
    start, end, (degrees,) = np.split(np.array(reals_of(placement[1], 7)), [3, 6])
    axis, arm, angle = (end - start) / np.linalg.norm(end - start), moved - start, np.radians(degrees)
    along = axis * (axis @ arm)
    return start + along + np.cos(angle) * (arm - along) + np.sin(angle) * np.cross(axis, arm)


def element_type(name: str) -> tuple[str, int]:
    """The shape, and the count of nodes."""
    like = next((truss for beam, truss in BEAMS.items() if re.match(beam, name)), name)
    for family, shapes in FAMILIES.items():
        if (found := re.match(family, like)) and int(found[1]) in shapes:
            return shapes[int(found[1])], int(found[1])
    raise ValueError(f"the type {name} is not supported; export only solids, shells, trusses and beams")


def face_of(cell: Cell, side: str) -> Cell | None:
    if cell.shape.dimension == 2 and side in ("", "SPOS", "SNEG"):
        return cell
    for number, face in enumerate(FACES.get(cell.shape, "").split(), 1):
        if side == f"S{number}":
            return Cell(SHAPES["triangle" if len(face) == 3 else "quad"],
                        [cell.nodes[int(corner) - 1] for corner in face])
    return None


class Model:
    """Labels and names are in capitals, and those of an instance start with its name and a dot."""

    def __init__(self) -> None:
        self.nodes: dict[str, Reals] = {}
        self.elements: dict[str, Cell] = {}
        self.sets: dict[str, list[Cell]] = {}
        self.surfaces: dict[str, list[Cell]] = {}
        self.spelling: dict[str, str] = {}  # of the sets and surfaces that the user named

    def add(self, keyword: Keyword, prefix: str, placement: list[list[str]]) -> None:
        name, options, rows = keyword
        try:
            is_curvilinear = name == "NODE" and options.get("SYSTEM", "R").upper() != "R"
            if is_curvilinear or (name in GENERATORS and rows):
                raise ValueError("it is not supported; export a mesh that lists every node and element, "
                                 "in Cartesian coordinates")
            if name == "NODE":
                self.nodes |= {f"{prefix.upper()}{int(row[0])}": placed(reals_of(row[1:], 3), placement)
                               for row in rows}
            elif name == "ELEMENT":
                self.add_elements(keyword, prefix)
            elif name == "ELSET":
                self.add_set(keyword, prefix)
            elif name == "SURFACE":
                self.add_surface(keyword, prefix)
        except KeyError as error:
            raise ValueError(f"*{name} needs the parameter {error}") from error
        except ValueError as error:
            raise ValueError(f"*{name}: {error}") from error

    def define(self, name: str, keyword: Keyword) -> str:
        """Internal sets, which CAE makes for each side of a surface's elements, become no groups."""
        if keyword.name == "SURFACE" or "INTERNAL" not in keyword.options:
            self.spelling.setdefault(name.upper(), name)
        return name.upper()

    def find(self, label: str) -> list[Cell]:
        key = label.upper()
        if key not in self.elements and key not in self.sets:
            raise ValueError(f"no element or set {label} is defined before it; export the whole mesh")
        return [self.elements[key]] if key in self.elements else self.sets[key]

    def add_elements(self, keyword: Keyword, prefix: str) -> None:
        shape, count = element_type(keyword.options["TYPE"].upper())
        kept = (0, count - 1) if shape == "line" else range(SHAPES[shape].nodes)
        added: dict[str, Cell] = {}
        labels: list[str] = []
        for row in keyword.rows:
            labels += [f"{prefix.upper()}{int(field)}" for field in row]
            if len(labels) > count + 1 + (shape == "line"):  # a further node may orient a beam
                break
            if len(labels) > count:
                added[labels[0]] = Cell(SHAPES[shape], [labels[1 + i] for i in kept])
                labels = []
        if labels:
            raise ValueError(f"element {labels[0]} does not have the {count} nodes of its type; "
                             "export first-order elements")
        if twice := added.keys() & self.elements.keys():
            raise ValueError(f"element {min(twice)} is defined twice; renumber the elements")
        self.elements |= added
        if name := keyword.options.get("ELSET"):
            self.sets.setdefault(self.define(prefix + name, keyword), []).extend(added.values())

    def add_set(self, keyword: Keyword, prefix: str) -> None:
        name = prefix + keyword.options["ELSET"]
        if "INSTANCE" in keyword.options:
            prefix = keyword.options["INSTANCE"] + "."
        if "GENERATE" in keyword.options:  # a range may have gaps
            ranges = [map(int, [*row, "1"][:3]) for row in keyword.rows]
            labels = [label for first, last, step in ranges for i in range(first, last + 1, step)
                      if (label := f"{prefix.upper()}{i}") in self.elements]
        else:
            labels = [prefix + label for row in keyword.rows for label in row if label]
        cells = [cell for label in labels for cell in self.find(label)]
        self.sets.setdefault(self.define(name, keyword), []).extend(cells)

    def add_surface(self, keyword: Keyword, prefix: str) -> None:
        name = prefix + keyword.options["NAME"]
        faces: list[Cell | None] = []
        if keyword.options.get("TYPE", "ELEMENT").upper() == "ELEMENT" and "COMBINE" not in keyword.options:
            for label, side, *_ in ([*row, ""] for row in keyword.rows):
                faces += [face_of(cell, side.upper()) for cell in self.find(prefix + label)] if label else []
        if faces and all(faces):
            self.surfaces.setdefault(self.define(name, keyword), []).extend(filter(None, faces))
        else:
            warnings.warn(f"the surface {name} is left out; define it by shells, or by elements and their "
                          "faces (S1, S2 and so on)", ModelWarning)

    def group(self, name: str) -> list[Cell]:
        """Sets and surfaces may share a name. The patch is then the surface."""
        cells = self.sets.get(name, [])
        if name in self.surfaces:
            return [cell for cell in cells if cell.shape.dimension != 2] + self.surfaces[name]
        return cells


def read_abaqus(path: Path) -> Draft:
    keywords = keywords_of(path)
    instances = [keyword.options.get("NAME", "") for keyword in keywords if keyword.name == "INSTANCE"]
    model = Model()
    parts: dict[str, list[Keyword]] = {}
    part: list[Keyword] | None = None
    prefix, placement = "", list[list[str]]()
    for keyword in keywords:
        if keyword.name == "PART" and instances:
            part = parts[keyword.options.get("NAME", "").upper()] = []
        elif keyword.name in ("ENDPART", "ENDINSTANCE"):
            part, prefix, placement = None, "", []
        elif part is not None:
            part.append(keyword)
        elif keyword.name == "INSTANCE":
            prefix, placement = keyword.options.get("NAME", "") + ".", keyword.rows
            if (source := keyword.options.get("PART", "").upper()) not in parts:
                raise ValueError(f"the part of the instance {prefix[:-1]} is not defined")
            for own in parts[source]:
                model.add(own, prefix, placement)
        else:
            model.add(keyword, prefix, placement)

    def shown(name: str) -> str:
        """The only instance need not be named."""
        short = name.removeprefix(instances[0] + ".") if len(instances) == 1 else name
        return name if short.upper() in model.spelling else short

    return from_labels(model.nodes, [(0, "", model.elements.values()),
                                     *((0, shown(name), model.group(key))
                                       for key, name in model.spelling.items())])
