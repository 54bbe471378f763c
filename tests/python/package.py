"""Imports the checkout's package, on the library of this build, and describes a small device."""

import os
import sys
import unittest
import warnings
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[2] / name)
                for name in ("tests/support", "tests/cli", "src/python")]
from tools import LIB, preload_sanitizer, temporary_folder

preload_sanitizer(LIB / "libfsiplate.so")
os.environ["FSIPLATE_LIBRARY"] = str(LIB / "libfsiplate.so")
import fsiplate as fp

SILICON = dict(young=169e9, poisson=0.28, thickness=5e-6, material_density=2330)
RIGIDITY = 169e9 * 5e-6**3 / 12 / (1 - 0.28**2)
SIDE, DEPTH = 1e-3, 0.3e-3
CENTRE = (SIDE / 2, SIDE / 2, DEPTH)


def chamber(pressure=10, cells=(4, 4, 2), mesh=None, **plate):
    """A hinged silicon lid on water, with an open floor."""
    problem = fp.Problem(mesh or fp.Mesh.box(cells, (SIDE, SIDE, DEPTH)), density=998, viscosity=1e-3)
    problem.add_plate("top", **{**SILICON, **plate})
    problem.add_boundary("bottom", pressure=pressure)
    return problem


class PackageTest(unittest.TestCase):
    """A warning of the model fails a test that does not expect it."""

    def setUp(self):
        self.folder = temporary_folder(self.addCleanup)
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("error", fp.ModelWarning)

    def assert_close(self, value, expected, tolerance):
        self.assertLess(abs(expected), float("inf"))
        self.assertLessEqual(abs(value - expected), tolerance * abs(expected), f"{value} is not {expected}")
