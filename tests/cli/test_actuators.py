"""Moments and stress leave out the curvature that an actuator would cause on its own."""

import unittest

import meshio
from harness import CommandTest, sets

# Silicon with 1 K across its thickness.
HEATED = """\
[parameters]
h = 10um
M = 169GPa*2.6e-6*h^2/(12*(1 - 0.28))
[mesh]
box = 4 4 1
size = 1mm 1mm 0.2mm
layers = none
[fluid]
density = 1.2
viscosity = 18uPas
[plate top]
young = 169GPa
poisson = 0.28
thickness = h
material_density = 2330
edge = clamped
moment = M
[boundary bottom]
pressure = 0
"""
STRESS = 169e9 * 2.6e-6 / (2 * (1 - 0.28))


class Actuators(CommandTest):
    def steady(self, *settings):
        return self.ask("steady", self.write("case.ini", HEATED).name, *sets(*settings))

    def test_a_clamped_plate_stays_flat_under_its_thermal_stress(self):
        self.assert_close(self.steady()["max_stress"], STRESS, 1e-9)

    def test_a_plate_that_curls_freely_has_none(self):
        """A quarter of a plate that is held only by the sealed air under it."""
        case = HEATED.replace("edge = clamped", "edge = free").replace("pressure = 0", "type = wall")
        sides = [f"boundary {side}.type=slip" for side in ("left", "right", "front", "back")]
        edges = [f"edge {side}.type=symmetry" for side in ("left", "front")]
        result = self.ask("steady", self.write("case.ini", case).name, *sets(*sides, *edges))
        self.assert_close(result["max_w"], 2.6e-6 / 10e-6 * 2 / 3 * 1e-6, 1e-6)
        self.assertLess(result["max_stress"], 1e-6 * STRESS)

    def test_the_stress_is_that_of_the_state_s_own_time(self):
        ramp = "plate top.moment=M*(1 + t^2)", "time.step=1", "output.checkpoint=state.chk"
        for scheme in "euler", "bdf2", "midpoint":
            result = self.solve(HEATED, *ramp, f"time.scheme={scheme}", "time.end=3")
            self.assert_close(result["max_stress"], 10 * STRESS, 1e-6, scheme)
        again = self.solve(HEATED, *ramp, "time.end=3", flags=("--restart", "state.chk"))
        self.assert_close(again["max_stress"], 10 * STRESS, 1e-6)

    def test_a_response_has_the_moment_in_phase(self):
        self.write("case.ini", HEATED + "[response]\nfrequencies = 1kHz\nfields = 1kHz\n[output]\n")
        self.ask("response", "case.ini")
        (path,) = (self.folder / "out").glob("response_plate*.vtu")
        fields = meshio.read(path).point_data
        self.assert_close(fields["moment_real"][:, 0].mean(), -STRESS * 10e-6**2 / 6, 1e-6)
        self.assertLess(abs(fields["moment_imag"]).max(), 1e-6 * STRESS * 10e-6**2)


if __name__ == "__main__":
    unittest.main()
