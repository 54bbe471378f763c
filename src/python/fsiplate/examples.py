"""The manual's worked devices, and the command that belongs to this package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from .locations import COMMANDS, HERE, MANUAL

EXAMPLES = MANUAL / "examples"
DEVICES = ("cantilever", "pump", "sensor", "membrane")


def run_example(name: str, folder: Path) -> int:
    """Copies a device's files, but for those that the folder has already, and runs its script."""
    if not shutil.which("gmsh"):
        raise FileNotFoundError("the examples need Gmsh on the PATH; on Debian, install the package gmsh")
    if not (EXAMPLES / f"{name}.sh").exists():
        raise FileNotFoundError(
            f"the examples are not in {EXAMPLES}; on Debian, install the package fsiplate")
    folder.mkdir(parents=True, exist_ok=True)
    for source in EXAMPLES.glob(f"{name}.*"):
        if source.suffix in (".geo", ".ini", ".py", ".sh") and not (folder / source.name).exists():
            shutil.copyfile(source, folder / source.name)
    print(f"Running {name}.sh in {folder}", flush=True)
    paths = {key: os.pathsep.join(filter(None, [str(own), os.environ.get(key)]))
             for key, own in (("PATH", COMMANDS), ("PYTHONPATH", HERE.parent))}
    return subprocess.call(["sh", f"{name}.sh"], cwd=folder,
                           env={**os.environ, **paths, "PYTHON": sys.executable})


def run_command() -> None:
    """The `fsiplate` that pip puts on the PATH."""
    os.execv(COMMANDS / "fsiplate", ["fsiplate", *sys.argv[1:]])
