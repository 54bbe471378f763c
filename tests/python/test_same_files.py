"""The command and Python write the same files, byte for byte. To be quick they cut no layers."""

import csv
import json
import subprocess
import unittest
import warnings

from package import SILICON, PackageTest, fp
from devices import CHAMBER
from harness import COMMAND, sets

# The spelling of a patch is kept, and a title with a blank is quoted.
CASE = CHAMBER.replace("[boundary left]", "[boundary Left]") + "[probe in fluid]\npoint = 2e-4 3e-4 1e-4\n"
PROBES = {"centre": (0.5e-3, 0.4e-3, 0.3e-3), "in fluid": (2e-4, 3e-4, 1e-4)}


class SameFiles(PackageTest):
    def setUp(self):
        super().setUp()
        warnings.simplefilter("ignore", fp.ModelWarning)
        self.problem = fp.Problem(fp.Mesh.box((4, 3, 2), (1e-3, 0.8e-3, 0.3e-3)), density=998, viscosity=1e-3)
        self.problem.add_plate("top", **SILICON)
        self.problem.add_boundary("Left", pressure=10)
        self.out = self.folder / "python"

    def ask(self, *words):
        (self.folder / "case.ini").write_text(CASE)
        settings = sets("output.directory=command", "mesh.layers=none")
        command = [COMMAND, words[0], "case.ini", *words[1:], "--json", *settings]
        return json.loads(subprocess.check_output(command, cwd=self.folder, stderr=subprocess.DEVNULL))

    def assert_same_files(self, one_of_them):
        names = sorted(path.name for path in self.out.iterdir())
        self.assertIn(one_of_them, names)
        self.assertEqual(names, sorted(path.name for path in (self.folder / "command").iterdir()))
        for name in names:
            self.assertTrue((self.out / name).read_bytes() == (self.folder / "command" / name).read_bytes(),
                            name)

    def test_a_response(self):
        expected = self.ask("response", *sets("response.points=200"))
        response = fp.Response(self.problem, 100, 2e4, layers=None)
        self.assertEqual(response.choose_frequencies().tolist(), expected["frequencies"])
        with self.assertRaisesRegex(fp.InputError, '"lost" .* outside the fluid'):
            response.write_table(self.out, {"other": (0, 0, 0), "lost": (1, 0, 0)})
        response.write(self.out, [peak["frequency"] for peak in expected["peaks"]], PROBES)
        self.assert_same_files("response.csv")

        response.write_table(self.out, frequencies=[300, 200])
        with open(self.out / "response.csv", encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(list(rows[0])[:4], ["frequency", "error", "re_flux_Left", "im_flux_Left"])
        self.assertEqual([float(row["im_flux_Left"]) for row in rows],
                         response.flux("left", [300, 200]).imag.tolist())

    def test_resonances(self):
        expected = self.ask("resonances", "--count", "1")["resonances"][0]
        resonances = fp.Resonances(self.problem, 1, layers=None)
        self.assertEqual((resonances.frequencies[0], resonances.q[0]), (expected["frequency"], expected["q"]))
        resonances.write(self.out)
        self.assert_same_files("resonance_fluid.pvd")

    def test_modes(self):
        self.ask("modes", "--count", "2")
        for medium in "dry", "wet":
            fp.Modes(self.problem, 2, medium).write(self.out)
        self.assert_same_files("modes_wet.vtu")

    def test_a_steady_state(self):
        self.ask("steady")
        fp.Output(fp.steady(self.problem), self.out, PROBES).write(checkpoint=self.out / "steady.chk")
        self.assert_same_files("steady.chk")

    def test_a_run_whose_step_does_not_meet_the_end(self):
        self.ask("run", *sets("time.step=1e-6", "time.end=2.5e-6", "output.every=1", "solver.method=coupled"))
        stepper = fp.Stepper(self.problem, 1e-6, method="coupled")  # a factor depends on the first step
        output = fp.Output(stepper, self.out, PROBES)
        output.write()
        for _ in stepper.until(2.5e-6):
            output.write()
        self.assert_same_files("history.csv")


if __name__ == "__main__":
    unittest.main()
