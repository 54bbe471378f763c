"""The libraries, the Fortran module and the sources keep to what the public header promises."""

import ctypes
import re
import sys
import unittest
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[2] / name) for name in ("tests/support", "lib")]
import header
import write_declarations
import write_fortran
from tools import LIB, ROOT, run

API = header.read()
FUNCTIONS = {function.name for function in API.functions}
CASE_FUNCTIONS = {name for name in FUNCTIONS if name.startswith("fsiplate_case_")}
LIBRARIES = {"libfsiplate": (FUNCTIONS - CASE_FUNCTIONS, "FSIPLATE_1."),
             "libfsiplate-case": (CASE_FUNCTIONS, "FSIPLATE_CASE_1.")}
LAYERS = ["base", "linalg", "mesh", "fem", "plate", "model", "solver", "analysis", "output"]


def symbols(library, *options):
    """The name and kind of each symbol that nm lists."""
    return re.findall(r"^(\S+) (\w) ", run("nm", "--portability", *options, LIB / library), re.M)


def included_layers(*patterns):
    for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
        for layer in re.findall(r'#include "(\w+)/', path.read_text(encoding="utf-8")):
            if layer in [*LAYERS, "case"]:
                yield path, layer


class Interface(unittest.TestCase):
    def test_each_shared_library_exports_its_header_with_versions(self):
        for library, (functions, version) in LIBRARIES.items():
            exported = [name for name, kind in symbols(f"{library}.so", "-D", "--defined-only")
                        if kind != "A"]
            self.assertEqual({name.split("@@")[0] for name in exported}, functions)
            self.assertEqual([name for name in exported if f"@@{version}" not in name], [])

    def test_each_static_library_exports_its_header_alone(self):
        for library, (functions, _) in LIBRARIES.items():
            exported = symbols(f"{library}.a", "--extern-only", "--defined-only")
            self.assertEqual({name for name, _ in exported}, functions)

    def test_the_soname_and_the_version_are_the_headers(self):
        major, minor, patch = (API.constants[f"FSIPLATE_VERSION_{part}"]
                               for part in ("MAJOR", "MINOR", "PATCH"))
        for library in LIBRARIES:
            self.assertIn(f"soname: [{library}.so.{major}]",
                          run("readelf", "--dynamic", LIB / f"{library}.so", LC_ALL="C"))
        version = ctypes.CDLL(str(LIB / "libfsiplate.so")).fsiplate_version_get
        version.restype = ctypes.c_int64
        self.assertEqual(version(), major * 10000 + minor * 100 + patch)

    def test_the_library_calls_nothing_that_a_guest_must_not(self):
        forbidden = {"printf", "__printf_chk", "puts", "putchar", "perror", "stdout", "stderr",
                     "exit", "_exit", "abort", "__assert_fail", "getenv", "setenv", "setlocale",
                     "signal", "strtok", "strerror", "malloc", "realloc", "strdup"}
        for library in LIBRARIES:
            called = {name for name, _ in symbols(f"{library}.a", "--undefined-only")}
            self.assertIn("calloc", called)
            self.assertEqual(called & forbidden, set())

    def test_the_library_needs_neither_muparser_nor_mpi(self):
        needed = re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "-d", LIB / "libfsiplate.so"))
        self.assertTrue(needed)
        self.assertNotRegex(" ".join(needed), "muparser|mpi|petsc")

    def test_the_fortran_module_and_pythons_declarations_are_in_step(self):
        for path, text in [("include/fsiplate.f90", write_fortran.module(API)),
                           ("src/python/fsiplate/declarations.cdef", write_declarations.declarations(API))]:
            self.assertTrue((ROOT / path).read_text(encoding="utf-8") == text, "run `make bindings`")

    def test_a_layer_includes_only_those_before_it(self):
        for position, layer in enumerate(LAYERS):
            for path, included in included_layers(f"src/{layer}/**/*.[ch]"):
                self.assertIn(included, LAYERS[:position + 1], path)

    def test_hosts_include_the_public_header_only(self):
        hosts = [f"src/{folder}/*.[ch]" for folder in ("common", "case", "cli", "petsc")]
        self.assertEqual(list(included_layers(*hosts, "docs/examples/*.[ch]")), [])


if __name__ == "__main__":
    unittest.main()
