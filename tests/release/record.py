"""Packs a release for check_releases.py: its header, command and hosts, and what they gave.

    python3 tests/release/record.py TREE VERSION

TREE is a checkout of the release, after `make`. Run this once, at the release.
"""

import configparser
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
SOURCES = ("include/**/*.h", "include/*.f90", "src/cli/*.[ch]", "docs/examples/*.[ch]",
           "docs/examples/*.cpp", "docs/examples/*.f90", "docs/examples/schur.py")


def record_case(command: Path, folder: Path, case: Path) -> None:
    """Leaves the JSON of a whole run, of modes and of BDF2's restart, and the files of half a run."""
    settings = configparser.ConfigParser()
    settings.read(case, encoding="utf-8")
    half = f"time.end={float(settings['time']['end']) / 2}"
    shutil.copy(case, folder)

    def call(name: str, verb: str, *words: str) -> None:
        figures = subprocess.check_output([command, verb, case.name, "--json", *words], cwd=folder)
        (folder / f"{case.stem}.{name}.json").write_bytes(figures)

    call("modes", "modes")
    call("whole", "run")
    call("half", "run", "--set", half, "--set", f"output.checkpoint={case.stem}.chk")
    call("bdf2", "run", "--restart", f"{case.stem}.chk", "--set", "time.scheme=bdf2", "--set",
         "output.directory=unused")
    shutil.rmtree(folder / "unused")


def anonymous(entry: tarfile.TarInfo) -> tarfile.TarInfo:
    entry.uid = entry.gid = entry.mtime = 0
    entry.uname = entry.gname = ""
    return entry


def main() -> None:
    tree, version = Path(sys.argv[1]).resolve(), sys.argv[2]
    with tempfile.TemporaryDirectory() as runs, tarfile.open(HERE / f"{version}.tar.xz", "x:xz") as pack:
        for case in sorted(HERE.glob("cases/*.ini")):
            record_case(tree / "build/fsiplate", Path(runs), case)
        pack.add(runs, "runs", filter=anonymous)
        for source in sorted(path for pattern in SOURCES for path in tree.glob(pattern)):
            pack.add(source, str(source.relative_to(tree)), filter=anonymous)


if __name__ == "__main__":
    main()
