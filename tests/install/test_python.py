"""The installed Python package: its examples, its pictures and its conversion of meshes."""

import math
import os
import re
import sys
import unittest
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[1] / name) for name in ("support", "cli")]
import matplotlib.image
import meshio
from devices import CHAMBER
from harness import EXAMPLES, GEOMETRY, CommandTest, sets
from tools import BUILD, ROOT, attempt, exhaustive_only, run, sample, temporary_folder

NORM_W = 0.0042070426  # of the slanted plate at n = 4, from an independent FreeFEM model


def number(printed, before):
    """The first that follows a pattern."""
    return float(re.search(before + r"\s*(-?\d[-+.e\d]*)", printed)[1])


class Installed(CommandTest):
    @classmethod
    def setUpClass(cls):
        cls.prefix = temporary_folder(cls.addClassCleanup) / "a prefix"
        run("make", "install", f"BUILD={BUILD}", f"PREFIX={cls.prefix}")
        cls.files = sorted(cls.prefix.rglob("*"))
        cls.variables = {"PYTHONPATH": next(cls.prefix.glob("lib/python3*/*-packages")),
                         "PYTHONDONTWRITEBYTECODE": 1,
                         "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}

    def tearDown(self):
        self.assertEqual(sorted(self.prefix.rglob("*")), self.files)

    def python(self, *words, start=run):
        return start(sys.executable, *words, cwd=self.folder, **self.variables)

    def assert_pictures(self, folder, *names):
        paths = sorted((self.folder / folder).glob("*.png"))
        self.assertEqual([path.stem for path in paths], sorted(names))
        for path in paths:
            colours = matplotlib.image.imread(path)[..., :3]
            self.assertGreater((colours.max(axis=2) - colours.min(axis=2) > 0.2).mean(), 1e-3, path.name)


class Devices(Installed):
    """The manual's devices on coarser meshes, whose errors the tolerances allow for."""

    def example(self, name, coarser, *pictures):
        self.write(f"{name}/{name}.geo",
                   coarser + "\n" + (EXAMPLES / f"{name}.geo").read_text(encoding="utf-8"))
        printed = self.python("-m", "fsiplate", "example", name)
        self.assertNotIn("warning", printed.lower())
        self.assert_pictures(f"{name}/out/{name}", *pictures)
        return printed

    @exhaustive_only
    def test_the_cantilever_against_a_boundary_integral_method(self):
        printed = self.example("cantilever", "h = 50; growth = 0.7;", "resonances", "resonance_fields",
                               "response", "response_fields")
        for frequency, q in re.findall(r"pole\n +1 +(\S+) +(\S+)", printed)[:2] or self.fail(printed):
            self.assert_close(float(frequency), 6640.0, 0.01)
            self.assert_close(float(q), 10.702, 0.1)

    @exhaustive_only
    def test_the_pump_against_the_theory_of_a_stepped_plate(self):
        printed = self.example("pump", "size = 0.9;", "history", "energy", "fields")
        a, b, nu, steel, piezo = 5e-3, 4e-3, 0.3, 193e9 * 50e-6, 62e9 * 100e-6
        neutral = 75e-6 * piezo / (steel + piezo)
        outer = steel * 50e-6**2 / 12 / (1 - nu**2)
        inner = outer + (steel * neutral**2 + piezo * (100e-6**2 / 12 + (75e-6 - neutral)**2)) / (1 - nu**2)
        moment = 62e9 / (1 - nu) * 190e-12 * 10 * (75e-6 - neutral)
        w = -moment * a**2 * b**2 * math.log(a / b) / (
            inner * (1 + nu) * (a**2 - b**2) + outer * ((1 + nu) * b**2 + (1 - nu) * a**2))
        self.assert_close(number(printed, "theory gives"), w, 1e-4)
        self.assert_close(number(printed, ", w "), w, 0.01)
        older, old, now = self.history("pump/out/pump")[18:21]
        swept = -(3 * now["volume_change"] - 4 * old["volume_change"] + older["volume_change"]) / 5e-4
        self.assert_close(now["flux_inlet"] + now["flux_outlet"], swept, 1e-6)

    def test_the_sensor_against_a_plate_on_a_gas_spring(self):
        printed = self.example("sensor", "h = 60;", "fields", "response", "response_fields")
        softness = 400e-6**4 / (64 * 169e9 * 5e-6**3 / 12 / (1 - 0.28**2))
        w = -1e3 * softness / (1 + softness * 101325 / (3 * 5e-6))
        self.assert_close(number(printed, "theory gives"), w, 1e-4)
        self.assert_close(number(printed, ", w "), w, 0.005)
        self.assert_close(number(printed, ", p "), -101325 * w / (3 * 5e-6), 0.005)
        self.assert_close(number(printed, r"\(deg\)\n +10000"), -w / 2, 0.005)

    @exhaustive_only
    def test_the_membrane_against_a_series(self):
        printed = self.example("membrane", "h = 0.25;", "history", "energy", "fields")
        for what in "static deflection:", "inviscid frequency:":
            self.assert_close(number(printed, what), number(printed, what + ".*in theory"), 0.015)

    def test_algorithm_1(self):
        self.assert_close(number(self.python(EXAMPLES / "schur.py"), "norm_w"), NORM_W, 1e-6)

    @exhaustive_only
    def test_the_code_in_the_manual(self):
        page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
        code = "".join(re.findall(r"^```python\n(.*?)^```", page, re.S | re.M))
        self.gmsh("pipe.geo", name="chip.inp")
        printed = self.python("-W", "error::UserWarning", self.write("manual.py", code))
        self.assert_close(number(printed, "^"), 0.00126532 * 100e-12 * 12 * (1 - 0.28**2) / (169e9 * 5e-6**3),
                          0.005)


class Tools(Installed):
    @exhaustive_only
    def test_a_picture_of_whatever_a_command_wrote(self):
        case = self.write("case.ini", CHAMBER + "[time]\nstep = 1e-5\nend = 3e-5\n[output]\n")
        for command, settings, pictures in [
            ("modes", [], ["modes_dry", "modes_wet"]),
            ("response", ["response.from=", "response.to=", "response.points=", "response.frequencies=500"],
             ["response", "response_fields"]),
            ("run", ["mesh.tilt=0.4", "probe centre.point=0 0 0"], ["history", "energy", "fields"]),
        ]:
            done = self.call(command, case, *sets(f"output.directory={command} out", *settings))
            hint = re.search("For pictures, run: (.*)", done.stdout)[1]
            run("sh", "-c", hint, cwd=self.folder, **self.variables)
            self.assert_pictures(f"{command} out", *pictures)

    def test_a_folder_with_nothing_to_draw(self):
        self.write("out/one/fluid_0.vtu", "")
        self.write("bad/history.csv", "time,energy\n0,none\n")
        for folder, phrase in sample(("out", "try out/one"), ("absent", "no results"),
                                     ("bad", "bad/history.csv")):
            done = self.python("-m", "fsiplate", "plot", folder, start=attempt)
            self.assertEqual(done.returncode, 2, done.stdout)
            self.assertIn(phrase, done.stdout)

    def test_another_format_is_named_with_a_command_that_converts_it(self):
        volume = self.ask("info", self.gmsh("pipe.geo", name="pipe.msh"))["volume"]
        pipe = meshio.read(self.folder / "pipe.msh", "gmsh")
        cells = meshio.Mesh(pipe.points, {"tetra": pipe.cells_dict["tetra"]})
        cells.write(self.folder / "fluent.msh", "ansys", binary=False)
        cells.write(self.folder / "a.vtu")
        self.write("a.geo", (GEOMETRY / "pipe.geo").read_bytes())
        for name, kind in sample(("a.bdf", "Nastran"), ("a.inp", "Abaqus"), ("a.unv", "UNV"),
                                 ("a.vtk", "VTK"), ("a.stl", "STL"), ("binary.stl", "STL"), ("a.vtu", "VTK"),
                                 ("fluent.msh", "Ansys"), ("a.geo", "geometry")):
            with self.subTest(name):
                if not (self.folder / name).exists():
                    self.gmsh("pipe.geo", *["-bin"] * name.startswith("binary"), name=name)
                done = self.call("info", name)
                self.assert_fails(done, 2, kind)
                command = re.search("convert it with: (.*)", done.stderr)[1]
                run("sh", "-c", command, cwd=self.folder, **self.variables)
                self.assert_close(self.ask("info", "mesh.msh")["volume"], volume, 1e-4)
                (self.folder / "mesh.msh").unlink()

    def test_the_manual_is_whole_and_the_help_points_to_it(self):
        manual = (self.prefix / "share/doc/fsiplate").resolve()
        self.assertIn(f"The manual is in {manual},", run(self.prefix / "bin/fsiplate", "--help"))
        self.assertIn(str(manual), " ".join(self.python("-m", "fsiplate", "--help").split()))
        self.assertTrue((manual / "CHANGELOG").exists())
        page = (self.prefix / "share/man/man1/fsiplate.1").read_text().replace("\\", "")
        usage = self.call("--help").stdout.split("A small")[0]
        for flag in re.findall(r"^  (--\w+|\w+) +[A-Za-z]", usage, re.M) or self.fail(usage):
            self.assertIn(flag, page)
        for path in list(manual.glob("*.md")) or self.fail("the manual has no pages"):
            for name, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", path.read_text(encoding="utf-8")):
                target = manual / (name or path.name)
                self.assertTrue(target.exists(), (path.name, name))
                if anchor:
                    titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
                    self.assertIn(anchor, [re.sub(r"[^-\w]", "", title.lower().replace(" ", "-"))
                                           for title in titles], path.name)


if __name__ == "__main__":
    unittest.main()
