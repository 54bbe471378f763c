"""`make abi-check` fails on what would break a host, and on nothing else.

It runs here on a copy of the build with the real header, whose functions get empty bodies.
"""

import shutil
import sys
import unittest
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[2] / name) for name in ("tests/support", "lib")]
import header
from tools import ROOT, attempt, exhaustive_only, run, temporary_folder

NEW_FUNCTION = "/** New. */ FSIPLATE_API void fsiplate_mesh_invent(fsiplate_mesh *mesh);\n"


class AbiCheck(unittest.TestCase):
    baseline = None  # the same for every test

    def setUp(self):
        self.tree = temporary_folder(self.addCleanup)
        for name in "include", "lib", "pkgconfig":
            shutil.copytree(ROOT / name, self.tree / name,
                            ignore=shutil.ignore_patterns("*.so*", "*.a", "fsiplate-case.[ma]*"))
        shutil.copy(ROOT / "Makefile", self.tree)
        (self.tree / "src/mesh").mkdir(parents=True)
        (self.tree / "src/mesh/mesh.h").write_text("struct fsiplate_mesh { int cells; };\n")
        if not self.baseline:
            self.write_library()
            run("make", "abi-baseline", cwd=self.tree)
            AbiCheck.baseline = (self.tree / "lib/fsiplate.abi").read_bytes()
        (self.tree / "lib/fsiplate.abi").write_bytes(self.baseline)

    def write_library(self):
        bodies = "".join(f"{function.declaration} {{ __builtin_trap(); }}\n"
                         for function in header.read(self.tree / "include", with_case=False).functions)
        (self.tree / "src/mesh/all.c").write_text(
            f'#include "fsiplate.h"\n#include "mesh/mesh.h"\n{bodies}')

    def edit(self, name, old, new):
        path = self.tree / name
        text = path.read_text(encoding="utf-8")
        self.assertIn(old, text)
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    def check(self):
        self.write_library()
        return attempt("make", "--always-make", "abi-check", cwd=self.tree)

    def assert_passes(self):
        done = self.check()
        self.assertEqual(done.returncode, 0, done.stdout)

    def assert_fails(self, pattern):
        done = self.check()
        self.assertNotEqual(done.returncode, 0)
        self.assertRegex(done.stdout, pattern)

    def add_function(self):
        self.edit("include/fsiplate/mesh.h", "/** Counts something",
                  NEW_FUNCTION + "/** Counts something")

    @exhaustive_only
    def test_a_removed_function_fails(self):
        self.edit("include/fsiplate/mesh.h",
                  "FSIPLATE_API void fsiplate_mesh_destroy(fsiplate_mesh *mesh);", "")
        self.assert_fails(r"(?s)1 Removed function:.*fsiplate_mesh_destroy")

    def test_a_changed_signature_fails(self):
        self.edit("include/fsiplate/context.h", "int64_t bytes);", "int32_t bytes);")
        self.assert_fails(r"\[C\].*fsiplate_context_set_memory_limit")

    @exhaustive_only
    def test_a_changed_callback_fails(self):
        self.edit("include/fsiplate/gmres.h", "double residual);", "float residual);")
        self.assert_fails(r"\[C\].*fsiplate_gmres_set_monitor")

    @exhaustive_only
    def test_a_renumbered_enum_fails(self):
        self.edit("include/fsiplate/stepper.h", "SCHEME_BDF2 = 1", "SCHEME_BDF2 = 3")
        self.assert_fails("FSIPLATE_SCHEME_BDF2' from value '1' to '3'")

    @exhaustive_only
    def test_a_new_function_in_a_released_version_fails(self):
        self.add_function()
        self.assert_fails("need a new version.*fsiplate_mesh_invent")

    def test_a_new_function_in_a_new_version_passes(self):
        self.add_function()
        with open(self.tree / "lib/fsiplate.map", "a", encoding="utf-8") as script:
            script.write("FSIPLATE_1.99 { global: fsiplate_mesh_invent; } FSIPLATE_1.0;\n")
        self.assert_passes()

    @exhaustive_only
    def test_a_new_enum_value_passes(self):
        self.edit("include/fsiplate/stepper.h", "SCHEME_MIDPOINT = 2",
                  "SCHEME_MIDPOINT = 2, FSIPLATE_SCHEME_NEW = 99")
        self.assert_passes()

    @exhaustive_only
    def test_a_change_behind_a_handle_passes(self):
        self.edit("src/mesh/mesh.h", "int cells;", "double volume; long cells;")
        self.assert_passes()


if __name__ == "__main__":
    unittest.main()
