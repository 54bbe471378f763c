"""Builds each host of docs/examples against an installed copy, and checks its figures."""

import shutil
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "support"))
from tools import BUILD, ROOT, attempt, run, sample, temporary_folder

# The slanted plate at n = 4 and t = 0.1, from an independent FreeFEM model.
SLANTED = {"energy": 0.04696776, "norm_u": 0.017887711, "norm_p": 1.4966891, "norm_w": 0.0042070426}


class Hosts(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.prefix = temporary_folder(cls.addClassCleanup)
        run("make", "install", f"BUILD={BUILD}", f"PREFIX={cls.prefix}")

    def setUp(self):
        self.folder = temporary_folder(self.addCleanup) / "examples"
        shutil.copytree(self.prefix / "share/doc/fsiplate/examples", self.folder)

    def shell(self, line, start=run):
        return start("sh", "-c", line, cwd=self.folder, LD_LIBRARY_PATH=self.prefix / "lib",
                     PKG_CONFIG_PATH=self.prefix / "lib/pkgconfig", CMAKE_PREFIX_PATH=self.prefix)

    def figures(self, program):
        lines = self.shell(program).splitlines()
        self.warnings = [line for line in lines if line.startswith("warning: ")]
        return {name: float(value)
                for name, value in (line.split() for line in lines if line not in self.warnings)}

    def assert_warned_of_euler(self):
        self.assertEqual(sum("the damping is mostly the scheme's" in text for text in self.warnings), 1)

    def assert_slanted(self, figures, *names):
        for name in names:
            self.assertAlmostEqual(figures[name] / SLANTED[name], 1, delta=1e-6, msg=name)

    def edit(self, name, old, new):
        path = self.folder / name
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")

    def assert_reports_unknown_patch(self, program):
        done = self.shell(program, attempt)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stdout, "lid.*bottom")

    def test_c_on_the_stepper(self):
        build = "cc stepper.c $(pkg-config --cflags --libs fsiplate) -lm"
        self.shell(build)
        self.assert_slanted(self.figures("./a.out"), "energy")
        self.assert_warned_of_euler()
        self.edit("stepper.c", '"top"', '"lid"')
        self.assert_reports_unknown_patch(f"{build} && ./a.out")

    def test_c_on_a_case(self):
        (self.folder / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.13)\nproject(host C)\nfind_package(fsiplate 1.2 REQUIRED)\n"
            "add_executable(a.out device.c)\ntarget_link_libraries(a.out fsiplate::case)\n")
        for build in ("cc device.c $(pkg-config --cflags --libs fsiplate-case)",
                      "cc device.c $(pkg-config --static --cflags --libs fsiplate-case |"
                      r" sed -E 's/-l(fsiplate[-a-z]*)/-l:lib\1.a/g')",
                      "cmake . && cmake --build ."):
            self.shell(f"rm -f a.out && {build}")
            self.assert_slanted(self.figures("./a.out slanted.ini 'mesh.box=4 4 4'"), "energy")
            self.assert_warned_of_euler()
        self.edit("slanted.ini", "[plate top]", "[plate lid]")
        self.assert_reports_unknown_patch("./a.out")

    def test_c_with_the_static_library(self):
        self.shell("cc stepper.c $(pkg-config --static --cflags --libs fsiplate |"
                   " sed s/-lfsiplate/-l:libfsiplate.a/)")
        self.assertNotIn("libfsiplate", self.shell("readelf --dynamic a.out"))
        self.assert_slanted(self.figures("./a.out"), "energy")

    def test_c_with_static_suitesparse(self):
        self.shell("cc stepper.c $(pkg-config --static --cflags --libs fsiplate |"
                   r" sed -E 's/-l(fsiplate|umfpack|cholmod|c*amd|c*colamd)\b/-l:lib\1.a/g')"
                   " -l:libmetis.so.5")
        self.assertNotIn("cholmod", self.shell("readelf --dynamic a.out"))
        self.assert_slanted(self.figures("./a.out"), "energy")

    def test_c_from_the_parts(self):
        self.shell("cc parts.c $(pkg-config --cflags --libs fsiplate) -lm")
        self.assert_slanted(self.figures("./a.out"), "norm_u", "norm_w", "norm_p")

    def test_the_parts_agree_with_the_stepper_on_a_device(self):
        self.edit("parts.c", "slanted.h", str(ROOT / "tests/install/device.h"))
        self.edit("parts.c", "slanted_plate()", "device()")
        for inlet in sample("PRESSURE", "VELOCITY"):
            parts, stepper = (
                self.figures(f"cc -DINLET=FSIPLATE_BOUNDARY_{inlet} {source}"
                             " $(pkg-config --cflags --libs fsiplate) -lm && ./a.out")
                for source in ("parts.c", ROOT / "tests/install/device_stepper.c"))
            for name in "norm_u", "norm_w", "norm_p":
                self.assertAlmostEqual(parts[name] / stepper[name], 1, delta=1e-6, msg=(inlet, name))

    def test_c_with_its_own_plate_solver(self):
        self.shell("cc plate_solver.c $(pkg-config --cflags --libs fsiplate lapacke) -lm")
        figures = self.figures("./a.out")
        self.assert_slanted(figures, "energy")
        self.assert_warned_of_euler()
        self.assertGreaterEqual(figures["plate_solves"], 200)  # to reduce and recover each step

    def test_cpp_through_cmake(self):
        self.shell("cmake -S . -B build -DCMAKE_CXX_FLAGS='-Wall -Wextra -Wpedantic -Werror'"
                   " && cmake --build build")
        self.assert_slanted(self.figures("env -u LD_LIBRARY_PATH build/stepper"), "energy")
        self.assert_warned_of_euler()

    def test_cmake_takes_only_the_versions_that_are_asked_for(self):
        for wanted, is_found in ("1.99", False), ("1.0...<1.1", False), ("1.0...<2", True):
            (self.folder / "CMakeLists.txt").write_text(
                "cmake_minimum_required(VERSION 3.19)\nproject(host NONE)\n"
                f"find_package(fsiplate {wanted} REQUIRED)\n")
            done = self.shell("rm -rf build && cmake -S . -B build", attempt)
            self.assertEqual("not accepted" not in done.stdout, is_found, done.stdout)
            self.assertEqual(done.returncode == 0, is_found)

    def test_constant_data_from_fortran(self):
        self.shell("gfortran -std=f2018 -Wall -Werror $(pkg-config --variable=fortran_module fsiplate)"
                   f" '{ROOT}/tests/install/constants.f90' $(pkg-config --libs fsiplate)")
        figures = self.figures("./a.out")
        for step in 1, 2:
            self.assertAlmostEqual(figures[f"flux_{step}"] / 3e-10, step, delta=1e-6)

    def test_fortran(self):
        build = ("gfortran -std=f2018 -Wall -Wno-unused-dummy-argument -Werror -fcheck=all"
                 " $(pkg-config --variable=fortran_module fsiplate) stepper.f90"
                 " $(pkg-config --libs fsiplate)")
        self.shell(build)
        self.assert_slanted(self.figures("./a.out"), "energy")
        self.assert_warned_of_euler()
        self.edit("stepper.f90", '"top"', '"lid"')
        self.assert_reports_unknown_patch(f"{build} && ./a.out")


if __name__ == "__main__":
    unittest.main()
