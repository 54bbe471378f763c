"""Pictures of results, worked examples, and the conversion of meshes."""

import argparse
import sys
from pathlib import Path
from xml.etree.ElementTree import ParseError

from .convert import write_gmsh
from .examples import DEVICES, run_example
from .locations import MANUAL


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

    convert = commands.add_parser("convert", help="write any mesh that meshio reads as a Gmsh file")
    convert.add_argument("source", type=Path)
    convert.add_argument("target", type=Path)
    convert.add_argument("--format", help="meshio's name for that of the source (default: by its suffix)")
    convert.add_argument("--tags", help="the cell data that holds the patches' numbers")
    return parser.parse_args()


def run(arguments: argparse.Namespace) -> int:
    """Only two of the commands need meshio and Matplotlib."""
    if arguments.command == "example":
        return run_example(arguments.name, arguments.folder or Path(arguments.name))
    import meshio
    try:
        if arguments.command == "convert":
            write_gmsh(meshio.read(arguments.source, arguments.format), arguments.target, arguments.tags)
        else:
            from .plot import plot
            print(*plot(arguments.folder, time=arguments.time, frequency=arguments.frequency), sep="\n")
    except (meshio.ReadError, ParseError) as error:
        raise ValueError(f"a file is damaged, or of another format: {error}") from error
    return 0


def main() -> int:
    try:
        return run(parse())
    except (ImportError, OSError, ValueError) as error:
        print(f"fsiplate: error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
