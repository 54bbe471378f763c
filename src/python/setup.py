"""Lets pip build the package. It holds an installation of its own, which the Makefile makes."""

import os
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[2]
MAKE = ["make", "--silent", "--no-print-directory", "-C", str(ROOT), f"PYTHON={sys.executable}"]
SCRATCH = ROOT / "build" / "pip"


class Build(build_py):
    def run(self) -> None:
        """An editable installation uses the checkout's own build."""
        packages = Path(self.build_lib).resolve()
        goal = ["all"] if self.editable_mode else [
            "install-runtime", "install-python", f"PREFIX={packages / 'fsiplate' / 'prefix'}",
            f"PYTHONDIR={packages}", "DESTDIR="]
        subprocess.run([*MAKE, f"--jobs={len(os.sched_getaffinity(0))}", *goal], check=True)


class Binary(Distribution):
    def has_ext_modules(self) -> bool:
        """This ties the wheel to its platform."""
        return True


SCRATCH.mkdir(parents=True, exist_ok=True)
setup(version=subprocess.check_output([*MAKE, "version"], text=True).strip(), distclass=Binary,
      cmdclass={"build_py": Build},
      options={"build": {"build_base": str(SCRATCH)}, "egg_info": {"egg_base": str(SCRATCH)}})
