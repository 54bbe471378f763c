"""Runs the benchmarks of docs/performance.md, and writes the tables of each part to PART.md.

Every ratio is of two measurements in this one run. Wall time and peak resident memory are those of
whole processes.
"""

import argparse
from pathlib import Path

from choice import choice
from growth import growth
from iterations import iterations
from machine import machine
from peers import freefem, mumps
from programs import Programs

PARTS = {part.__name__: part for part in (mumps, choice, freefem, iterations, machine, growth)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in "command", "peer_folder", "folder":
        parser.add_argument(name, type=Path)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--full", action="store_true", help="add the runs that need up to 16 GB")
    arguments = vars(parser.parse_args())
    names = arguments.pop("parts")
    programs = Programs(**arguments)
    for name in names:
        report = PARTS[name](programs)
        print(report, flush=True)
        (programs.folder / f"{name}.md").write_text(report, encoding="utf-8")
    print(f"The tables and the plot are in {programs.folder}.")


if __name__ == "__main__":
    main()
