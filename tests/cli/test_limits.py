"""Runs that leave the linear model's range say so, and those that stay inside it do not."""

import re
import unittest

from harness import CommandTest, sets

SILICON = """\
[fluid]
density = 998
viscosity = 1e-3
[plate top]
young = 169GPa
poisson = 0.22
thickness = 50um
material_density = 2330
edge = clamped
[boundary left]
pressure = 0
[boundary right]
pressure = 0
"""
DUCT = SILICON + "[mesh]\nbox = 10 4 4\nsize = 10mm 1mm 1mm\n[time]\nstep = 1e3\nend = 1e3\n"
GAP = SILICON + "[mesh]\nbox = 8 8 1\nsize = 2mm 2mm 2um\n[time]\nstep = 0.1\nend = 0.3\n"
WATER = "[fluid]\ndensity = 998\nviscosity = 1e-3\n"
MATERIAL = "young = 169GPa\npoisson = 0.28\nthickness = 5um\nmaterial_density = 2330\n"
MEMBRANE = f"""\
[mesh]
box = 4 4 2
size = 1mm 1mm 1mm
layers = none
[fluid]
density = 1.2
viscosity = 1.8e-5
[plate top]
{MATERIAL}load = 200
[boundary bottom]
pressure = 0
[response]
from = 10kHz
to = 60kHz
"""
LEVER = f"""\
[mesh]
file = mesh.msh
scale = 1um
{WATER}[plate lever]
{MATERIAL}edge = free
load = 2e3
[edge root]
type = clamped
[boundary outside]
pressure = 0
"""


class Limits(CommandTest):
    def steady(self, case, *settings):
        return self.ask("steady", self.write("case.ini", case).name, *sets(*settings))

    def test_a_large_reynolds_number(self):
        for analysis in self.solve, self.steady:
            result = analysis(DUCT, "boundary left.pressure=1kPa")
            reynolds = 998 * result["flux"]["right"] / 1e-3 / 1e-3
            self.assert_close(float(re.search(r"is about (\d+)", self.only(result, "Reynolds"))[1]), reynolds,
                              0.2)
            self.assertEqual(analysis(DUCT, "boundary left.pressure=5")["warnings"], [])

    def test_a_fast_oscillation_is_sound_if_it_does_not_go_far(self):
        """Both have a Reynolds number of 160 or so. The first moves the water by 3 µm, the second by 3 mm."""
        for frequency, warns in (1e4, False), (10, True):
            result = self.solve(DUCT, f"boundary left.pressure={10 * frequency}*cos(2*pi*{frequency}*t)",
                                "plate top.thickness=1mm", "time.scheme=bdf2",
                                f"time.step=1/{20 * frequency}", f"time.end=2/{frequency}")
            self.assertEqual(any("Reynolds" in text for text in result["warnings"]), warns)

    def test_a_deflection_that_is_large_beside_the_gap(self):
        for analysis in self.solve, self.steady:
            self.only(analysis(GAP, "plate top.load=-5e5"), "of the gap of 2e-06")
            self.assertNotIn("gap", str(analysis(GAP, "plate top.load=-1e4")["warnings"]))

    def test_tension_lets_a_membrane_bend_by_more_than_its_thickness(self):
        membrane = ("plate top.thickness=0.1um", "mesh.size=1mm 1mm 1mm", "mesh.box=8 8 2")
        taut = self.steady(DUCT, *membrane, "plate top.tension=20", "plate top.load=100")
        self.assert_close(taut["max_w"], 0.0736713 * 100 * 1e-6 / 20, 0.05)
        self.assertNotIn("too large", str(taut["warnings"]))
        self.only(self.steady(DUCT, *membrane, "plate top.tension=20", "plate top.load=1e4"), "its tension")
        self.only(self.steady(DUCT, *membrane, "plate top.load=1e-3"), "half its thickness")

    def test_a_response_is_checked_at_its_peak(self):
        """The load bends the lid by a tenth of its thickness, and the Q is above 50."""
        self.write("case.ini", MEMBRANE)
        self.assertNotIn("too large", str(self.ask("steady", "case.ini")["warnings"]))
        result = self.ask("response", "case.ini")
        frequency = re.search(r"at the frequency (\S+)", self.only(result, "half its thickness"))[1]
        self.assert_close(float(frequency), result["peaks"][0]["frequency"], 1e-5)
        gentle = self.ask("response", "case.ini", *sets("plate top.load=0.1"))
        self.assertNotIn("too large", str(gentle["warnings"]))

    def test_a_cantilever_does_not_stretch(self):
        self.gmsh("flap.geo", h=125)
        lever = self.steady(LEVER)
        self.assertGreater(lever["max_w"], 5e-6)
        self.assertEqual(lever["warnings"], [])
        self.only(self.steady(LEVER, "plate lever.load=1e4"), "a twentieth of its width")
        bridge = self.steady(LEVER, "edge tip.type=hinged", "edge tip.where=x>499um", "plate lever.load=3e4")
        self.only(bridge, "half its thickness")

    def test_tension_at_a_free_edge(self):
        self.gmsh("flap.geo", h=125)
        self.only(self.steady(LEVER, "plate lever.tension=50MPa*5um"), "leave 'tension' out of a cantilever")
        self.assert_fails(self.call("steady", "case.ini", *sets("plate lever.tension=-100")), 2,
                          "buckles", "tension at a free edge")

    def test_two_plates_in_one_plane(self):
        self.gmsh("ring.geo", "-clscale", 2)
        plates = "".join(f"[plate {name}]\n{MATERIAL}edge = clamped\n" for name in ("centre", "ring"))
        case = f"[mesh]\nfile = mesh.msh\nscale = 1um\n{WATER}{plates}[boundary port]\npressure = 100\n"
        self.only(self.steady(case), "put it on one patch")
        self.assertEqual(self.steady(case, "edge joint.type=clamped")["warnings"], [])

    def test_every_analysis_reports_rounding(self):
        """Under its weight the water is at rest, so all of its velocity is rounding error."""
        case = f"{WATER}force_z = -9790\n[mesh]\nbox = 3 3 3\nsize = 1mm 1mm 1mm\nlayers = none\n"
        self.write("case.ini", case + "[time]\nstep = 1\nend = 1\n[response]\nfrequencies = 10\n")
        for command in "run", "steady", "response":
            self.only(self.ask(command, "case.ini"), "rounding errors make up")

    def test_a_plate_that_is_not_thin(self):
        self.only(self.steady(GAP, "plate top.load=1", "plate top.thickness=50"), "too thick")

    def test_every_report_shows_the_size(self):
        self.write("case.ini", DUCT + "[response]\nfrequencies = 10\n")
        for command in "run", "steady", "modes", "response":
            words = (command, "case.ini", *sets("plate top.load=1", "mesh.layers=none", "mesh.box=4 2 2"))
            self.assertIn("0.01 x 0.001 x 0.001", self.call(*words).stdout)
            self.assertEqual(self.ask(*words)["extent"], [0.01, 0.001, 0.001])


if __name__ == "__main__":
    unittest.main()
