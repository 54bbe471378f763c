"""Pictures of results, worked examples, and the conversion of meshes."""

import argparse
import sys
import warnings
from pathlib import Path
from xml.etree.ElementTree import ParseError

from .draft import write_gmsh
from .errors import Error
from .examples import DEVICES, run_example
from .locations import MANUAL
from .mesh import read_foreign


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python3 -m fsiplate", description=__doc__,
                                     epilog=f"The manual is in {MANUAL}")
    commands = parser.add_subparsers(dest="command", required=True)

    plot = commands.add_parser("plot", help="draw the results in a folder, and save PNG files there")
    plot.add_argument("folder", type=Path)
    plot.add_argument("--time", type=float, help="of the fields (default: that of the strongest flow)")
    plot.add_argument("--frequency", type=float, help="of a response's fields (default: the lowest)")

    example = commands.add_parser("example", help="copy a worked device into a folder, and run it")
    example.add_argument("name", choices=DEVICES)
    example.add_argument("folder", type=Path, nargs="?", help="default: NAME; files that it has are kept")

    convert = commands.add_parser("convert", help="write a mesh of another format as a Gmsh file")
    convert.add_argument("source", type=Path, nargs="+", help="several files of one mesh are joined")
    convert.add_argument("target", type=Path)
    convert.add_argument("--format", help="meshio's name for that of the source (default: by its suffix)")
    convert.add_argument("--tags", help="the cell data that holds the patches' numbers")
    return parser.parse_args()


def run_convert(sources: list[Path], target: Path, format: str | None, tags: str | None) -> None:
    if target.is_file():
        with open(target, "rb") as file:
            if file.read(11) not in (b"", b"$MeshFormat"):
                raise ValueError(f"{target} would be overwritten, and is not a Gmsh mesh; "
                                 "end the command with the name of a new file")
    draft = read_foreign(sources, format, tags)
    write_gmsh(draft, target)
    if not any(block.tag or block.name for block in draft.blocks):
        warnings.warn("no sets or tags were found, so the mesh has no patches and all its cells are fluid; "
                      "if the facets are in a file of their own, give that as a second source")


def run_plot(folder: Path, time: float | None, frequency: float | None) -> None:
    """The other commands need no Matplotlib."""
    import meshio

    from .plot import plot
    try:
        print(*plot(folder, time=time, frequency=frequency), sep="\n")
    except (meshio.ReadError, ParseError) as error:
        raise ValueError(f"a file is damaged, or of another format: {error}") from error


def main() -> int:
    arguments = parse()
    warnings.formatwarning = lambda message, *_, **__: f"fsiplate: warning: {message}\n"
    try:
        if arguments.command == "example":
            return run_example(arguments.name, arguments.folder or Path(arguments.name))
        if arguments.command == "convert":
            run_convert(arguments.source, arguments.target, arguments.format, arguments.tags)
        else:
            run_plot(arguments.folder, arguments.time, arguments.frequency)
    except (Error, ImportError, MemoryError, OSError, ValueError) as error:
        print(f"fsiplate: error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
