"""Nastran's bulk data, with each element's property as its tag.

meshio's reader needs BEGIN BULK, which Gmsh does not write, and fails on elements in large fields.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from .draft import SHAPES, Cell, Draft, from_labels

CARDS = {"line": "CBAR CBEAM CROD", "triangle": "CTRIA3 CTRIA6 CTRIAR",
         "quad": "CQUAD CQUAD4 CQUAD8 CQUAD9 CQUADR CSHEAR", "tetra": "CTETRA", "pyramid": "CPYRAM CPYRA",
         "wedge": "CPENTA", "hexahedron": "CHEXA"}
ELEMENTS = {card: SHAPES[shape] for shape, cards in CARDS.items() for card in cards.split()}


def fields_of(line: str) -> list[str]:
    """The first field, then eight small or four large ones. The mark of a continuation is dropped."""
    count = 4 if "*" in line[:8].split(",")[0] else 8
    if "," not in line:
        width = 64 // count
        fields = [line[:8], *(line[start:start + width] for start in range(8, 72, width))]
    else:
        fields = line.split(",")
        if len(fields) <= count + 2:  # a longer line is a whole card
            fields = (fields + [""] * count)[:count + 1]
    return [field.strip().upper() for field in fields]


def cards(path: Path) -> Iterator[list[str]]:
    card: list[str] = []
    for line in path.read_text("utf-8-sig", "replace").splitlines():
        line = line.partition("$")[0].expandtabs()
        if included := re.match(r"INCLUDE\s+(.*\S)", line, re.I):
            yield from cards(path.parent / included[1].strip("'\""))
        elif line.upper().startswith("ENDDATA"):
            break
        elif line.strip():
            first, *rest = fields_of(line)
            if first[:1] not in ("", "+", "*"):
                yield card
                card = [first.rstrip("* ")]
            card += rest
    yield card


def real(field: str) -> float:
    """1.5-3 and 1.5D-3 are both 1.5E-3, and a blank is 0."""
    return float(re.sub(r"(?<=[\d.])(?=[-+])|D", "E", field) or 0)


def read_nastran(path: Path) -> Draft:
    nodes: dict[int, list[float]] = {}
    properties = defaultdict(list)
    for name, *fields in filter(None, cards(path)):
        try:
            if name in ("GRID", "GRDSET") and int(fields[1] or 0):
                raise ValueError("it has a coordinate system of its own; export in the basic system")
            if name == "GRID":
                x, y, z = point = list(map(real, fields[2:5]))
                if nodes.setdefault(int(fields[0]), point) != point:
                    raise ValueError(f"its number is used again at ({x}, {y}, {z}); renumber the nodes")
            elif shape := ELEMENTS.get(name):
                if name == "CTETRA" and sum(bool(int(field or 0)) for field in fields[2:12]) == 10:
                    shape = SHAPES["tetra10"]
                labels = [int(fields[2 + i]) for i in range(shape.nodes)]
                properties[int(fields[1] or 0)].append(Cell(shape, labels))
        except (IndexError, ValueError) as error:
            reason = "a field is missing" if isinstance(error, IndexError) else error
            raise ValueError(f"{name} {fields[0]}: {reason}") from error
    return from_labels(nodes, [(tag, "", cells) for tag, cells in properties.items()])
