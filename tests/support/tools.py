"""What the tests share: the build's folders, their two forms, and running other programs."""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = os.environ.get("FSIPLATE_BUILD", "build")
LIB = ROOT / ("lib" if BUILD == "build" else f"{BUILD}/lib")

# Whether each test takes its long form, and the mark of a test that has no short one.
EXHAUSTIVE = os.environ.get("FSIPLATE_EXHAUSTIVE") == "1"
exhaustive_only = unittest.skipUnless(EXHAUSTIVE, "FSIPLATE_EXHAUSTIVE is not 1")

# A make that a test starts must not inherit the goals and folders of the one that runs the test.
INHERITED = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "PREFIX", "DESTDIR")


def sample(*cases):
    """All of the cases in the long form, and the first in the short."""
    return cases if EXHAUSTIVE else cases[:1]


def attempt(*words, cwd=ROOT, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in INHERITED}
    environment.update({name: str(value) for name, value in variables.items()})
    return subprocess.run([str(word) for word in words], cwd=cwd, env=environment, check=False,
                          encoding="utf-8", stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def run(*words, **options):
    """The output of a program that must succeed."""
    done = attempt(*words, **options)
    if done.returncode != 0:
        raise AssertionError(f"{done.args} ended with {done.returncode}:\n{done.stdout}")
    return done.stdout


def temporary_folder(add_cleanup):
    folder = tempfile.TemporaryDirectory()
    add_cleanup(folder.cleanup)
    return Path(folder.name)


def preload_sanitizer(library):
    """If the library has ASan, start again with that loaded first, and blind to Python's leaks."""
    asan = re.search(r"=> (\S*/libasan\S*)", run("ldd", library))
    if asan and asan[1] not in os.environ.get("LD_PRELOAD", ""):
        os.execve(sys.executable, [sys.executable, *sys.argv],
                  {**os.environ, "LD_PRELOAD": asan[1], "ASAN_OPTIONS": "detect_leaks=0"})
