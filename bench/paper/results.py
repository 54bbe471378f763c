"""Reads the files that the experiments wrote, and holds the figures that the paper prints."""

import math
from pathlib import Path
from typing import Any

Row = dict[str, Any]

MULTIPLIERS = {"p1": "P1", "trace": "trace"}
PRECONDITIONERS = {"none": "none", "gram": "B̃B̃ᵀ", "jacobi": "block Jacobi",
                   "commutator": "commutator"}
DENSITIES = (1, 1e-1, 1e-2, 1e-3)
MESHES = (2, 4, 8, 16, 32)
ERRORS = {"u_l2": "u, L2", "u_h1": "u, H1", "p_l2": "p, L2", "w_l2": "w, L2", "w_h1": "w, H1",
          "z_l2": "z, L2", "z_h1": "z, H1"}

# The paper's Table 1, for each of MESHES.
PAPER_CONDITION = {"none": (1.76e4, 4.92e4, 1.29e5, 2.91e5, 5.01e5),
                   "gram": (19.9, 26.2, 25.9, 21.9, 26.4),
                   "jacobi": (35.0, 71.8, 91.6, 128, 145)}
PAPER_ITERATIONS = {"none": (34, 12033, 15145, 17478, 20067),
                    "gram": (32, 64, 86, 92, 73),
                    "jacobi": (36, 344, 413, 205, 145)}


def parse(word: str) -> float | str:
    try:
        return float(word)
    except ValueError:
        return word


def read_file(path: Path) -> list[Row]:
    """The rows of all the tables in a file. Each has the mesh of the file's name as "n"."""
    cells = int(path.stem.split("-")[1])
    rows = []
    for table in path.read_text().strip().split("\n\n"):
        heading, *lines = (line.split("\t") for line in table.splitlines())
        rows += [dict(zip(heading, map(parse, line), strict=True), n=cells) for line in lines]
    return rows


def read(folder: Path, experiment: str) -> list[Row]:
    """The rows of every run of an experiment, from coarse meshes to fine."""
    rows = [row for path in sorted(folder.glob(f"{experiment}-*.tsv")) for row in read_file(path)]
    return sorted(rows, key=lambda row: row["n"])


def select(rows: list[Row], **wanted: Any) -> list[Row]:
    return [row for row in rows if all(row.get(key) == value for key, value in wanted.items())]


def having(rows: list[Row], key: str) -> list[Row]:
    return [row for row in rows if key in row]


def finest(rows: list[Row]) -> list[Row]:
    return select(rows, n=rows[-1]["n"]) if rows else []


def longest(rows: list[Row]) -> Row | None:
    """Of several counts of the same thing, a failure, or else the mean over the most steps."""
    if not rows:
        return None
    return max(rows, key=lambda row: (row["outcome"] != "converged", row.get("steps", 0)))


def column(rows: list[Row], key: str) -> list[float]:
    return [row[key] for row in rows]


def order(coarse: Row, fine: Row, error: str, divisions: str) -> float:
    return math.log(coarse[error] / fine[error]) / math.log(fine[divisions] / coarse[divisions])
