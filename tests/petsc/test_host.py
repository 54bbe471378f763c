"""The library as a host sees it: host.c, built here and against an installed copy."""

import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

from ranks import launch

BUILD = os.environ.get("FSIPLATE_BUILD", "build")


def output(*words, **options):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


class HostTest(unittest.TestCase):
    def assert_passes(self, ranks, *words):
        done = launch(ranks, *words)
        self.assertEqual((done.returncode, done.stdout), (0, "passed\n" * ranks), done.stderr)

    def test_a_host_that_keeps_control(self):
        self.assert_passes(4, Path(BUILD, "tests/petsc/host").resolve(), "guest")

    def test_an_installed_library_that_starts_mpi(self):
        with tempfile.TemporaryDirectory() as prefix:
            make = ["make", "-s", f"BUILD={BUILD}", f"PREFIX={prefix}"]
            output(*make, "install-mpi")
            search = f"{prefix}/lib/pkgconfig:{os.environ.get('PKG_CONFIG_PATH', '')}"
            flags = output("pkg-config", "--cflags", "--libs", "fsiplate-petsc", "PETSc",
                           env={**os.environ, "PKG_CONFIG_PATH": search})
            output("cc", "tests/petsc/host.c", *shlex.split(flags), "-lm",
                   f"-Wl,-rpath,{prefix}/lib", "-o", f"{prefix}/host")
            self.assert_passes(2, f"{prefix}/host")
            version = launch(1, f"{prefix}/bin/fsiplate-mpi", "--version").stdout
            self.assertIn("fsiplate-mpi", version)

            needed = output("readelf", "-d", f"{prefix}/lib/libfsiplate.so").lower()
            self.assertNotRegex(needed, r"\[lib(mpi|petsc)")
            output(*make, "uninstall-mpi")
            self.assertEqual([*Path(prefix).rglob("*petsc*"), *Path(prefix).rglob("*-mpi")], [])


if __name__ == "__main__":
    unittest.main()
