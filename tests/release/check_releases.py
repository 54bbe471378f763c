"""Builds each release's command and hosts with its own header, and runs them on this library."""

import csv
import json
import os
import shutil
import subprocess
import sys
import tarfile
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "support"))
from tools import BUILD, LIB, ROOT, run, temporary_folder

LINK = f"-L{LIB} -Wl,-rpath,{LIB} -lfsiplate -lm"
HOSTS = {"stepper.c": "cc", "parts.c": "cc", "plate_solver.c": "cc", "stepper.cpp": "c++",
         "stepper.f90": "gfortran include/fsiplate.f90"}
# The slanted plate at n = 4 and t = 0.1, from an independent FreeFEM model.
SLANTED = {"energy": 0.04696776, "norm_u": 0.017887711, "norm_p": 1.4966891, "norm_w": 0.0042070426}
NOT_PROMISED = {"iterations", "seconds_setup", "seconds_steps", "usage", "threads", "version",
                "checkpoint", "directory", "warnings"}
# An actuator bends this plate, and 1.1.0 counted its strain as stress. tests/plate has the right values.
CORRECTED = {"flap": {"max_stress", "stress", "moment"}}
# These are zero but for rounding in some cases, and are judged by the figure beside them.
SCALES = {"volume_change": "norm_w", "scheme_loss": "energy"}


def largest(value):
    if isinstance(value, (dict, list)):
        return max(map(largest, value.values() if isinstance(value, dict) else value), default=0)
    return abs(value)


class Release1_0_0(unittest.TestCase):
    version = "1.0.0"
    command_packages = "inih muparser"

    @classmethod
    def setUpClass(cls):
        cls.tree = temporary_folder(cls.addClassCleanup)
        with tarfile.open(HERE / f"{cls.version}.tar.xz") as pack:
            pack.extractall(cls.tree)
        run("sh", "-c", "cc -std=c11 -D_POSIX_C_SOURCE=200809L -fopenmp -Iinclude src/cli/*.c -o fsiplate "
            f"{LINK} $(pkg-config --cflags --libs {cls.command_packages})", cwd=cls.tree)
        cls.cases = [path.stem for path in sorted(cls.tree.glob("runs/*.ini"))]
        assert cls.cases

    def each_run(self, check):
        """Calls `check` for each case, with the release's command and with today's."""
        for command in self.tree / "fsiplate", ROOT / BUILD / "fsiplate":
            for case in self.cases:
                with self.subTest(command=command, case=case):
                    self.runs = temporary_folder(self.addCleanup) / "runs"
                    shutil.copytree(self.tree / "runs", self.runs)
                    self.command, self.corrected = command, CORRECTED.get(case, set())
                    check(case)

    def assert_agrees(self, actual, expected, scale, where):
        """Every key is still there, and each number is the same to 1e-6 of the largest near it."""
        if isinstance(expected, dict):
            self.assertLessEqual(expected.keys() & self.corrected, actual.keys())
            for key in expected.keys() - NOT_PROMISED - self.corrected:
                own = 1 if key == "mismatch" else largest(expected.get(SCALES.get(key), 0))
                shared = largest(expected) if where.endswith("flux") else own
                self.assert_agrees(actual[key], expected[key], shared, f"{where}.{key}")
        elif isinstance(expected, list):
            for mine, theirs in zip(actual, expected, strict=True):
                self.assert_agrees(mine, theirs, largest(expected), where)
        elif isinstance(expected, float):
            self.assertAlmostEqual(actual, expected, delta=1e-6 * max(abs(expected), scale), msg=where)
        else:
            self.assertEqual(actual, expected, where)

    def assert_gives(self, case, name, verb, *words):
        output = subprocess.check_output([self.command, verb, f"{case}.ini", "--json", *words],
                                         cwd=self.runs, stderr=subprocess.DEVNULL)
        recorded = json.loads((self.runs / f"{case}.{name}.json").read_bytes())
        figures = json.loads(output)
        if self.command.parent != self.tree and figures.get("method") == "direct":
            figures["method"] = "coupled"  # today's command tells the two apart; a release's must not see it
        self.assert_agrees(figures, recorded, 0, name)

    def test_its_hosts_give_the_reference_values(self):
        for source, compiler in HOSTS.items():
            with self.subTest(source):
                output = run("sh", "-c", f"{compiler} -Iinclude docs/examples/{source} -o host {LINK}"
                             " $(pkg-config --cflags --libs lapacke) && ./host", cwd=self.tree)
                figures = dict(line.split(maxsplit=1) for line in output.splitlines())
                self.assertTrue(figures.keys() & SLANTED.keys())
                for name in figures.keys() & SLANTED.keys():
                    self.assertAlmostEqual(float(figures[name]) / SLANTED[name], 1, delta=1e-6)

    def test_its_cases_give_the_same_figures(self):
        def check(case):
            self.assert_gives(case, "whole", "run")
            self.assert_gives(case, "modes", "modes")
        self.each_run(check)

    def test_its_checkpoints_hold_the_history_of_bdf2(self):
        self.each_run(lambda case: self.assert_gives(
            case, "bdf2", "run", "--restart", f"{case}.chk", "--set", "time.scheme=bdf2"))

    def test_a_restart_continues_its_files(self):
        def check(case):
            folder = self.runs / case
            before = {path: path.read_bytes() for path in folder.glob("*_000000.vtu")}
            first_rows = (folder / "history.csv").read_text(encoding="utf-8").splitlines()[:-1]
            self.assert_gives(case, "whole", "run", "--restart", f"{case}.chk")

            rows = (folder / "history.csv").read_text(encoding="utf-8").splitlines()
            self.assertEqual(rows[:len(first_rows)], first_rows)
            self.assertEqual([row["steps"] for row in csv.DictReader(rows)], list("01234"))
            self.assertGreater(len(before), 1)
            for path, content in before.items():
                self.assertEqual(path.read_bytes(), content)
                stem = path.name.removesuffix("_000000.vtu")
                files = [entry.get("file")
                         for entry in ElementTree.parse(folder / f"{stem}.pvd").iter("DataSet")]
                self.assertEqual(files, [f"{stem}_00000{step}.vtu" for step in (0, 2, 4)])
                self.assertLessEqual(set(files), set(os.listdir(folder)))
        self.each_run(check)


class Release1_1_0(Release1_0_0):
    version = "1.1.0"
    command_packages = "muparser"

    def test_its_python_script_runs_on_this_package(self):
        output = run(sys.executable, "-B", "docs/examples/schur.py", cwd=self.tree,
                     PYTHONPATH=ROOT / "src/python", FSIPLATE_LIBRARY=LIB / "libfsiplate.so")
        for name, value in map(str.split, output.splitlines()):
            self.assertAlmostEqual(float(value) / SLANTED[name], 1, delta=1e-6)


if __name__ == "__main__":
    unittest.main()
