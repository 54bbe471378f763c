"""Packs what release 1.1.0 stored on a refined, curved mesh, for test_curved.py.

    python3 tests/release/curved/pack.py TREE

TREE is a checkout of that release, after `make`.
"""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))
from record import anonymous

CASES = {
    "plain": ["mesh.refine=1", "time.scheme=euler", "solver.multiplier=p1"],
    "layers": ["mesh.refine=1", "mesh.layers=auto"],
    "baffle": ["mesh.refine=1", "mesh.layers=150um", "boundary fin.type=wall", "fluid.bulk_modulus=1e5",
               "plate top.edge=hinged", "plate top.moment=1e-7", "time.scheme=bdf2"]}


def record_case(command: Path, folder: Path, settings: list[str]) -> None:
    """Leaves the files of all steps but the last, and the figures after that one."""
    words = ["run", "half.ini", "--json", *(word for setting in settings for word in ("--set", setting))]
    subprocess.check_output([command, *words, "--set", "time.end=1.8e-4", "--set",
                             "output.checkpoint=state.chk"], cwd=folder)
    words += ["--restart", "state.chk"]
    (folder / "words.json").write_text(json.dumps(words), encoding="utf-8")
    (folder / "next.json").write_bytes(
        subprocess.check_output([command, *words, "--set", "output.directory=unused"], cwd=folder))
    shutil.rmtree(folder / "unused")
    for frame in folder.glob("out/fluid_*.vtu"):  # they are large, and no restart reads them
        frame.write_bytes(b"")


def main() -> None:
    tree = Path(sys.argv[1]).resolve()
    package = {"PYTHONPATH": str(tree / "src/python"), "FSIPLATE_LIBRARY": str(tree / "lib/libfsiplate.so")}
    with tempfile.TemporaryDirectory() as runs, tarfile.open(HERE / "1.1.0.tar.xz", "x:xz") as pack:
        for name in *CASES, "host":
            folder = Path(runs, name)
            shutil.copytree(HERE, folder, ignore=shutil.ignore_patterns("*.py", "*.xz", "__pycache__"))
            if name in CASES:
                record_case(tree / "build/fsiplate", folder, CASES[name])
            else:
                (folder / "next.json").write_bytes(subprocess.check_output(
                    [sys.executable, "-B", HERE / "host.py", "save"], cwd=folder, env=os.environ | package))
            pack.add(folder, name, filter=anonymous)


if __name__ == "__main__":
    main()
