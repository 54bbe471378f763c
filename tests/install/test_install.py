"""make install and uninstall, and how the build finds its dependencies."""

import json
import shutil
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
from tools import BUILD, ROOT, attempt, exhaustive_only, run, temporary_folder

ENERGY = 0.04696776  # of the slanted plate at n = 4, from an independent FreeFEM model


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if not path.is_dir()}


class Install(unittest.TestCase):
    def setUp(self):
        self.folder = temporary_folder(self.addCleanup)

    @unittest.skipUnless((ROOT / ".git").exists(), "this is not a git checkout")
    @exhaustive_only
    def test_a_clone_installs_and_serves_a_host_after_it_is_gone(self):
        clone, prefix = self.folder / "clone", self.folder / "prefix"
        run("git", "clone", ROOT, clone)
        run("make", "-j2", "install", f"PREFIX={prefix}", "CC=gcc -fno-common",
            "CFLAGS=-O0 -frecord-gcc-switches", "LDFLAGS=-Wl,--build-id=0xf51b1a7e", cwd=clone)
        self.assertEqual(run("git", "status", "--porcelain", cwd=clone), "")
        shutil.copy(clone / "docs/examples/stepper.c", self.folder)
        shutil.rmtree(clone)

        for binary in prefix / "lib/libfsiplate.so", prefix / "bin/fsiplate":
            notes = run("readelf", "--notes", "--string-dump=.GCC.command.line", binary)
            for sign in "-fno-common", "-O0", "f51b1a7e":
                self.assertIn(sign, notes)

        flags = run("pkg-config", "--cflags", "--libs", "fsiplate",
                    PKG_CONFIG_PATH=prefix / "lib/pkgconfig").split()
        run("cc", "stepper.c", *flags, "-lm", cwd=self.folder)
        printed = run(self.folder / "a.out", LD_LIBRARY_PATH=prefix / "lib")
        self.assertAlmostEqual(float(printed.split()[-1]) / ENERGY, 1, delta=1e-6)

    def test_a_staged_tree_works_where_it_lies_and_uninstalls(self):
        stage = self.folder / "a stage"
        places = f"BUILD={BUILD}", f"DESTDIR={stage}", "PREFIX=/opt/fsi", "LIBDIR=/opt/fsi/lib64"
        run("make", "install", *places)
        prefix = stage / "opt/fsi"
        self.assertLessEqual({"bin/fsiplate", "include/fsiplate.h", "include/fsiplate/mesh.h",
                              "include/fsiplate.f90", "lib64/libfsiplate.a", "lib64/libfsiplate.so",
                              "include/fsiplate-case.h", "lib64/libfsiplate-case.so.1",
                              "lib64/libfsiplate.so.1", "lib64/cmake/fsiplate/fsiplate-config.cmake"},
                             files_in(prefix))
        self.assertEqual(run("pkg-config", "--libs", "fsiplate",
                             PKG_CONFIG_PATH=prefix / "lib64/pkgconfig").split(),
                         ["-L/opt/fsi/lib64", "-lfsiplate"])

        self.assertIn(str(prefix), run("ldd", prefix / "bin/fsiplate"))
        shutil.copy(prefix / "share/doc/fsiplate/examples/slanted.ini", self.folder)
        printed = run(prefix / "bin/fsiplate", "run", "slanted.ini", "--json",
                      "--set", "mesh.box=4 4 4", cwd=self.folder)
        self.assertAlmostEqual(json.loads(printed[printed.index("{"):])["energy"] / ENERGY, 1, delta=1e-6)

        (prefix / "lib64/libother.so").touch()
        run("make", "uninstall", *places)
        self.assertEqual(files_in(stage), {"opt/fsi/lib64/libother.so"})

    def test_a_missing_dependency_is_named(self):
        for variable, package in [("SUITESPARSE_LIBS", "libsuitesparse-dev"),
                                  ("OPENBLAS_LIBS", "libopenblas-openmp-dev"),
                                  ("LAPACKE_LIBS", "liblapacke-dev")]:
            done = attempt("make", f"BUILD={self.folder}", f"{variable}=-lnot-installed")
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(f"install {package}, or run 'make deps'", done.stdout)

    def test_suitesparse_is_taken_from_its_pc_files_where_it_has_them(self):
        for name in "CHOLMOD", "UMFPACK", "CAMD", "AMD", "SuiteSparse_config":
            (self.folder / f"{name}.pc").write_text(
                f"Name: {name}\nDescription: stand-in\nVersion: 7.2\n"
                f"Cflags: -I/opt/suitesparse7/include\nLibs: -l{name}7\n")
        plan = run("make", "--dry-run", f"BUILD={self.folder}/build", PKG_CONFIG_PATH=self.folder)
        self.assertIn("-isystem /opt/suitesparse7/include", plan)
        self.assertIn("-lUMFPACK7 -lCHOLMOD7", plan)
        self.assertNotIn("-lcholmod", plan)


if __name__ == "__main__":
    unittest.main()
