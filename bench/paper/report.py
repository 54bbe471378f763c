"""Turns FOLDER/results/*.tsv into FOLDER/tables.md and a PNG file for each figure."""

import sys
from collections.abc import Callable
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

import plots
import results
import tables

EXPERIMENTS = ("space", "time", "interface", "condition", "iterations", "restart", "density",
               "slanted")

# Each figure or table, and the experiments that it shows.
FIGURES: dict[Callable[..., Figure], list[str]] = {
    plots.space: ["space"], plots.time: ["time"], plots.interface: ["interface"],
    plots.iterations: ["iterations", "density"], plots.history: ["slanted"],
    plots.slanted: ["slanted"]}
TABLES: dict[Callable[..., str], list[str]] = {
    tables.space: ["space"], tables.time: ["time"], tables.interface: ["interface"],
    tables.preconditioners: ["condition", "iterations"], tables.restart: ["restart"],
    tables.slanted: ["slanted"], tables.density: ["density"]}


def save(figure: Figure, path: Path) -> None:
    """With a palette, the file is a fraction of the size."""
    figure.savefig(path, dpi=100)
    with Image.open(path) as image:
        small = image.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    small.save(path, optimize=True)


def main(folder: Path) -> None:
    rows = {name: results.read(folder / "results", name) for name in EXPERIMENTS}
    if not any(rows.values()):
        sys.exit(f"{folder / 'results'} holds no results; run `make paper`")
    parts = [write(*(rows[name] for name in names)) for write, names in TABLES.items()]
    text = "\n".join(["# The paper's experiments\n", *parts])
    (folder / "tables.md").write_text(text, encoding="utf-8")
    print(f"wrote {folder / 'tables.md'}")

    matplotlib.rcParams.update({"font.size": 9, "axes.titlesize": 10})
    for draw, names in FIGURES.items():
        path = folder / f"paper-{draw.__name__}.png"
        if all(rows[name] for name in names):
            save(draw(*(rows[name] for name in names)), path)
            print(f"wrote {path}")
        else:
            path.unlink(missing_ok=True)
            print(f"left out {path}: it needs {' and '.join(names)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: report.py FOLDER")
    main(Path(sys.argv[1]))
