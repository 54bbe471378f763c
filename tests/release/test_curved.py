"""Checkpoints that release 1.1.0 wrote on a refined, curved mesh, which refinement now makes otherwise."""

import csv
import json
import os
import subprocess
import sys
import tarfile
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "support"))
from tools import BUILD, LIB, ROOT, attempt, preload_sanitizer, temporary_folder

COMMAND = ROOT / BUILD / "fsiplate"
WARNING = "the mesh that release 1.1.0 made"

# Whole runs on the old and the new mesh differ by about 2% in the pressure. One step changes it by half.
JUMP = 0.03


class Curved(unittest.TestCase):
    def unpack(self, case):
        self.folder = temporary_folder(self.addCleanup) / case
        with tarfile.open(HERE / "curved/1.1.0.tar.xz") as pack:
            pack.extractall(self.folder.parent)

    def load(self, name):
        return json.loads((self.folder / name).read_bytes())

    def restart(self, *words):
        return json.loads(subprocess.check_output([COMMAND, *self.load("words.json"), *words],
                                                  cwd=self.folder, stderr=subprocess.DEVNULL))

    def assert_goes_on(self, figures):
        """The first step gives what that release's own did, and the budget closes."""
        recorded = self.load("next.json")
        self.assertEqual(figures["steps"], recorded["steps"])
        for name in "energy", "work", "viscous_loss", "norm_u", "norm_p", "norm_w":
            self.assertAlmostEqual(figures[name] / recorded[name], 1, delta=JUMP, msg=name)
        kept = figures["initial_energy"] + figures["work"] - figures["viscous_loss"] - figures["scheme_loss"]
        self.assertAlmostEqual(kept / figures["energy"], 1, delta=1e-6)

    def test_the_command_continues_the_run_and_its_files(self):
        for case in "plain", "layers", "baffle":
            with self.subTest(case):
                self.unpack(case)
                out = self.folder / "out"
                frames = {path: path.read_bytes() for path in out.glob("*_000000.vtu")}
                first_rows = (out / "history.csv").read_text(encoding="utf-8").splitlines()[:-1]
                figures = self.restart()
                self.assert_goes_on(figures)
                self.assertEqual(sum(WARNING in text for text in figures["warnings"]), 1)

                rows = (out / "history.csv").read_text(encoding="utf-8").splitlines()
                self.assertEqual(rows[:len(first_rows)], first_rows)
                self.assertEqual([int(row["steps"]) for row in csv.DictReader(rows)], list(range(11)))
                self.assertEqual(len(frames), 2)
                for path, content in frames.items():
                    self.assertEqual(path.read_bytes(), content)
                    stem = path.name.removesuffix("_000000.vtu")
                    series = ElementTree.parse(out / f"{stem}.pvd")
                    files = [entry.get("file") for entry in series.iter("DataSet")]
                    self.assertEqual(files, [f"{stem}_{step:06}.vtu" for step in (0, 9, 10)])
                    self.assertLessEqual(set(files), set(os.listdir(out)))

    def test_a_restart_of_no_steps_converts_the_checkpoint(self):
        self.unpack("plain")
        self.restart("--set", "time.end=1.8e-4", "--set", "output.checkpoint=state.chk")
        figures = self.restart()
        self.assert_goes_on(figures)
        self.assertFalse([text for text in figures["warnings"] if WARNING in text])

    def test_a_host_that_refines_twice_goes_on(self):
        self.unpack("host")
        package = {"PYTHONPATH": str(ROOT / "src/python"), "FSIPLATE_LIBRARY": str(LIB / "libfsiplate.so")}
        done = subprocess.run([sys.executable, "-B", HERE / "curved/host.py", "restore"], cwd=self.folder,
                              env=os.environ | package, capture_output=True, encoding="utf-8", check=False)
        self.assertIn(WARNING, done.stderr)
        self.assert_goes_on(json.loads(done.stdout))

    def assert_refused(self, *words):
        done = attempt(COMMAND, *self.load("words.json"), *words, cwd=self.folder)
        self.assertEqual(done.returncode, 2, done.stdout)
        self.assertIn("cannot use the checkpoint state.chk: it is from another mesh", done.stdout)

    def test_another_mesh_is_refused(self):
        for case, setting in (("plain", "mesh.refine=0"), ("plain", "mesh.refine=2"),
                              ("plain", "mesh.scale=1.000001e-3"), ("plain", "mesh.layers=150um"),
                              ("baffle", "mesh.layers=151um")):
            with self.subTest(setting):
                self.unpack(case)
                self.assert_refused("--set", setting)

    def test_a_mesh_with_one_edge_moved_is_refused(self):
        self.unpack("plain")
        mesh = self.folder / "half.msh"
        mesh.write_text(mesh.read_text(encoding="utf-8").replace(" 0 0.3 ", " 0 0.3001 "), encoding="utf-8")
        self.assert_refused()


if __name__ == "__main__":
    preload_sanitizer(LIB / "libfsiplate.so")
    unittest.main()
