"""The commands steady, resonances and response."""

import csv
import math
import signal
import subprocess
import time
import unittest

from devices import AIR, CHAMBER, CHANNEL, SENSOR, STATIC_DEFLECTION
from harness import COMMAND, CommandTest, sets, square_mesh
from tools import EXHAUSTIVE, exhaustive_only

PLAIN = "mesh.layers=none"
SIDES = ("left", "right", "front", "back")


class AnalysisTest(CommandTest):
    def analyse(self, command, case, *settings, flags=()):
        return self.ask(command, self.write("case.ini", case).name, *sets(*settings), *flags)

    def assert_declined(self, command, case, settings, *phrases):
        self.write("case.ini", case)
        self.assert_fails(self.call(*command.split(), "case.ini", *sets(*settings)), 2, *phrases)


class Steady(AnalysisTest):
    def test_a_run_starts_from_it_and_stays(self):
        self.solve(SENSOR, "time.end=0.02", "output.directory=out")
        steady = self.analyse("steady", SENSOR, "output.directory=out")
        self.assertEqual([row["time"] for row in self.history()], [1])
        self.assert_close(steady["probes"]["centre"]["w"], STATIC_DEFLECTION, 2e-3)
        self.assert_close(steady["max_stress"], 0.308 * 100 * 10**2, 0.06)
        self.assertEqual(steady["warnings"], [])
        self.assertEqual([time for time, _ in self.series("out/fluid.pvd")], [1])
        later = self.solve(SENSOR, "time.end=1.00001", "time.step=1e-6",
                           flags=("--restart", "out/steady.chk"))
        self.assert_close(later["max_w"], steady["max_w"], 1e-6)

    @exhaustive_only
    def test_refine_brings_it_closer(self):
        errors = [self.analyse("steady", SENSOR, f"mesh.refine={level}")["max_w"] / STATIC_DEFLECTION - 1
                  for level in (0, 1)]
        self.assertLess(abs(errors[1]), abs(errors[0]) / 4)

    def test_refine_says_that_it_leaves_a_plate_s_own_mesh(self):
        self.write("lid.msh", square_mesh(4, 0.4))
        self.analyse("steady", SENSOR, "mesh.box=2 2 1", "mesh.size=1 1 0.4", "mesh.scale=1e-3",
                     "mesh.refine=1", "plate top.mesh=lid.msh")
        self.assertIn("own mesh", self.warnings)

    def test_sealed_air_gives_way(self):
        for command in "steady", "run":
            result = self.analyse(command, AIR)
            self.assert_close(result["probes"]["centre"]["w"], -1.249e-11, 2e-3)

    def test_air_without_its_bulk_modulus_gets_a_warning(self):
        for command in "steady", "response":
            self.analyse(command, AIR, "fluid.bulk_modulus=", "response.frequencies=10")
            self.assertIn("give its bulk modulus", self.warnings)

    def test_one_that_does_not_exist(self):
        sealed = CHANNEL.replace("[boundary right]\npressure = 0\n", "").replace("[time]\n", "")
        self.assert_declined("steady", sealed, ["fluid.bulk_modulus=2e9"], "no steady state")
        piston = ["plate top.edge=symmetry", *(f"boundary {side}.type=slip" for side in SIDES)]
        self.assert_declined("steady", SENSOR, piston, "nothing holds")


class Resonances(AnalysisTest):
    @exhaustive_only
    def test_layers_are_cut_and_shapes_written(self):
        result = self.analyse("resonances", CHAMBER, "output.directory=out", flags=("--count", 2))
        self.assertEqual(result["warnings"], [])
        self.assertGreater(result["layers"]["cells"], result["layers"]["cells_before"])
        self.assertTrue(result["unknowns"] > 0 and result["solves"] > 0 and result["iterations"] > 0)
        wet = self.analyse("modes", CHAMBER, "mesh.refine=1", flags=("--count", 2))["wet"]
        for mode, inviscid in zip(result["resonances"], wet, strict=True):
            pole = complex(*mode["pole"])
            self.assert_close(mode["frequency"], pole.imag / math.tau, 1e-14)
            self.assert_close(mode["q"], abs(pole) / (-2 * pole.real), 1e-14)
            self.assert_close(pole.imag, inviscid, 0.05)  # the mesh is coarse
        for name, field in ("fluid", "velocity_imag"), ("plate_6_top", "displacement_real"):
            frames = self.series(f"out/resonance_{name}.pvd")
            self.assertEqual([time for time, _ in frames], [1, 2])
            self.assertIn(f'Name="{field}"'.encode(), frames[1][1].read_bytes())

    def test_thick_cells_get_a_warning(self):
        result = self.analyse("resonances", CHAMBER, PLAIN, flags=("--count", 1))
        self.assertIsNone(result["layers"])
        self.assertIn("not to be believed", result["warnings"][0])
        frequency = result["resonances"][0]["frequency"]
        ringing = ["time.scheme=midpoint", f"time.step={0.05 / frequency}", f"time.end={3 / frequency}"]
        self.assertIn("not to be believed", self.solve(CHAMBER, *ringing)["warnings"][0])
        if EXHAUSTIVE:
            self.assertEqual(self.solve(CHAMBER, *ringing, "mesh.layers=auto")["warnings"], [])

    def test_a_false_mode_of_a_coarse_squeeze_film_gets_a_warning(self):
        film = ["mesh.box=4 4 1", "mesh.size=1e-3 1e-3 3e-6", "plate top.thickness=2e-6",
                "plate top.edge=hinged", "probe centre.point=0 0 0", "boundary left.pressure=0"]
        for command, flags in ("resonances", ("--count", 1)), ("response", ()):
            self.analyse(command, AIR, *film, "response.from=1e5", "response.to=4e5", flags=flags)
            self.assertIn("from cell to cell", self.warnings)

    def test_bad_input(self):
        self.assert_declined("resonances --count=150", CHAMBER, [PLAIN], "at most")
        self.assert_declined("resonances", CHANNEL.replace("[time]\n", ""), [], "no plate")
        self.assert_declined("resonances", CHAMBER, ["mesh.layers=-1e-6"], "layers")
        self.assert_declined("resonances", CHAMBER, ["mesh.refine=20"], "refine")


class Response(AnalysisTest):
    def test_the_curve_has_its_peak_in_every_form(self):
        result = self.analyse("response", CHAMBER, "output.directory=out")
        self.assertEqual(result["warnings"], [])
        frequencies, peak = result["frequencies"], result["peaks"][0]
        self.assertEqual((frequencies[0], frequencies[-1]), (100, 2e4))
        self.assertEqual(frequencies, sorted(set(frequencies)))
        w = [complex(*value) for value in result["probes"]["centre"]["w"]]
        static = self.analyse("steady", CHAMBER, "mesh.refine=1")["probes"]["centre"]["w"]
        self.assert_close(w[0], static, 0.01)
        self.assert_close(max(map(abs, w)), peak["q"] * static, 0.1)
        self.assertLess(w[0].imag, 0)  # it lags
        self.assertEqual([len(result["force"]["top"][0]), len(result["flux"]["left"][0])], [3, 2])

        with open(self.folder / "out/response.csv", encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([float(row["frequency"]) for row in rows], frequencies)
        self.assertEqual([complex(float(row["re_w_centre"]), float(row["im_w_centre"])) for row in rows], w)
        self.assert_close(self.series("out/response_plate_6_top.pvd")[0][0], peak["frequency"], 1e-9)

    def test_a_list_is_taken_as_given(self):
        case = CHAMBER.replace("from = 100\nto = 2e4\npoints = 20", "frequencies = 30 2 11")
        result = self.analyse("response", case, PLAIN)
        self.assertEqual(result["frequencies"], [30, 2, 11])
        flows = [abs(complex(*value)) for value in result["flux"]["left"]]
        self.assert_close(flows[0] / flows[1], 15, 1e-3)
        summary = self.call("response", "case.ini", *sets(PLAIN)).stdout
        self.assertIn("w at centre", summary)

    def test_bad_input(self):
        for setting, phrase in [("boundary left.pressure=sin(t)", "depends on t"),
                                ("boundary left.pressure=0", "nothing drives"),
                                ("response.to=100", "is empty"), ("response.from=-1", "positive"),
                                ("response.fields=1e5", "outside the range"),
                                ("response.frequencies=1", "either a range or a list")]:
            with self.subTest(setting):
                self.assert_declined("response", CHAMBER, [setting], phrase)
        self.assert_declined("response", SENSOR, [], "[response]")

    def test_an_interrupt_stops_it(self):
        self.write("case.ini", CHAMBER)
        words = [COMMAND, "response", "case.ini", *sets(PLAIN, "mesh.refine=2", "response.to=1e8")]
        with subprocess.Popen(words, cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            output, _ = process.communicate(timeout=120)
        self.assertNotEqual(process.returncode, 0)
        self.assertEqual(output, b"")

    @exhaustive_only
    def test_a_mesh_with_boundary_layers_of_its_own(self):
        """The exact pole of w = cos(pi x/500 um) on a viscous layer has 152942 Hz and Q = 282.9."""
        self.gmsh("layered.geo", h=80)
        self.write("case.ini", "[mesh]\nfile = mesh.msh\nscale = 1um\n"
                   "[fluid]\ndensity = 998\nviscosity = 1e-3\n"
                   "[plate lid]\nyoung = 169GPa\npoisson = 0.28\nthickness = 20um\nmaterial_density = 2330\n"
                   "edge = symmetry\n[boundary sides]\ntype = slip\n")
        result = self.ask("resonances", "case.ini", "--count", 1)
        self.assertEqual(result["layers"]["count"], 0)
        self.assert_close(result["resonances"][0]["frequency"], 152942, 1e-3)
        self.assert_close(result["resonances"][0]["q"], 282.9, 0.01)
        gas = sets("fluid.bulk_modulus=2GPa", "mesh.layers=none")
        self.only(self.ask("resonances", "case.ini", "--count", 1, *gas), "give 'layers = ")


if __name__ == "__main__":
    unittest.main()
