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
