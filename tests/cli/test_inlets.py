"""Inlets and probes on a round tube and a square duct, against the closed forms of laminar flow."""

import math
import unittest

from devices import CHANNEL, PIPE
from harness import CommandTest
from tools import sample

PARABOLA = "2e-3*(1 - (x^2 + y^2)/0.25e-6)"
DUCT = CHANNEL.replace("velocity_x = 0.16*y*(1e-3 - y)*z*(1e-3 - z)/1e-12", "") + "step = 1e4\nend = 1e4\n"


class Pipe(CommandTest):
    def setUp(self):
        super().setUp()
        patches = self.ask("info", self.gmsh("pipe.geo"))["patches"]
        self.area = 1e-6 * next(patch["area"] for patch in patches if patch["name"] == "inlet")

    def test_a_uniform_inlet_delivers_velocity_times_area(self):
        for method in "coupled", "schur":
            result = self.solve(PIPE, "boundary inlet.velocity_z=1e-3", "solver.method=" + method)
            self.assert_close(result["flux"]["inlet"], -1e-3 * self.area, 1e-12)
            self.assert_close(result["flux"]["outlet"], 1e-3 * self.area, 1e-7)
            self.assertEqual(result["warnings"], [])

    def test_it_does_so_in_a_response(self):
        self.write("case.ini", PIPE + "[boundary inlet]\nvelocity_z = 1e-3\n[response]\nfrequencies = 1\n")
        (flow,) = self.ask("response", "case.ini")["flux"]["outlet"]
        self.assert_close(complex(*flow), 1e-3 * self.area, 1e-4)

    def test_velocities_that_balance_on_the_true_circle(self):
        settings = ["boundary inlet.velocity_z=1e-3", "boundary outlet.pressure=",
                    "boundary outlet.velocity_z=" + PARABOLA]
        self.assert_refused(PIPE, settings, "net inflow", "polygon")
        self.assert_refused(PIPE, [*settings, "boundary inlet.velocity_z=2e-3"], "net inflow", "balance")
        result = self.solve(PIPE, "boundary inlet.flow_rate=1e-9", "boundary outlet.pressure=",
                            "boundary outlet.flow_rate=-1e-9")
        self.assert_close(result["flux"]["outlet"], 1e-9, 1e-12)

    def test_a_flow_rate_has_poiseuilles_profile(self):
        result = self.solve(PIPE, "boundary inlet.flow_rate=60uL/min*t/1e4", "probe axis.point=0 0 0")
        self.assert_close(result["flux"]["inlet"], -1e-9, 1e-12)
        self.assertEqual(result["warnings"], [])
        self.assert_close(result["probes"]["axis"]["u"][2], 2e-9 / self.area, 0.01)
        self.assert_close(result["probes"]["axis"]["p"], 8 * math.pi * 1e-3 * 3e-3 * 1e-9 / self.area**2,
                          0.03)

    def test_a_probe_on_the_wall_as_it_was_drawn(self):
        for angle in range(0, 360, 50):
            point = f"probe tap.point=0.5mm*cos({angle}deg) 0.5mm*sin({angle}deg) 1.5mm"
            tap = self.solve(PIPE, "boundary inlet.pressure=1", point)["probes"]["tap"]
            self.assert_close(tap["p"], 0.5, 0.02)
            self.assertLess(math.hypot(*tap["u"]), 1e-12)

    def test_a_probe_outside_is_refused_with_its_distance(self):
        self.assert_refused(PIPE, ["probe tap.point=0.6mm 0 1.5mm"], "outside", "distance of 0.0001")
        self.assert_refused(PIPE, ["probe tap.point=0 0 3.01mm"], "outside", "distance of 1e-05")

    def test_a_slip_wall_of_facets_slows_a_spin_less_as_it_is_refined(self):
        """The manual states these losses."""
        spin = ["fluid.u0_x=-y", "fluid.u0_y=x", "boundary outlet.pressure=", "probe b.point=0.4mm 0 1.5mm",
                *(f"boundary {name}.type=slip" for name in ("wall", "inlet", "outlet")),
                "time.step=0.5", "time.end=10", "time.scheme=bdf2"]
        for size, loss in sample((0.25, 0.41), (0.125, 0.18)):
            self.gmsh("pipe.geo", h=size)
            self.assert_close(1 - self.solve(PIPE, *spin)["probes"]["b"]["u"][1] / 0.4e-3, loss, 0.1)


class TwoPipes(CommandTest):
    def test_one_flow_rate_divides_as_the_fourth_power_of_the_radius(self):
        self.gmsh("two_pipes.geo")
        result = self.solve(PIPE, "boundary inlet.flow_rate=17nL/s", "boundary narrow.pressure=0")
        self.assert_close(result["flux"]["outlet"], 16e-12, 1e-3)
        self.assert_close(result["flux"]["narrow"], 1e-12, 1e-2)
        self.assertIn("takes 94%", self.only(result, "2 separate openings"))


class Duct(CommandTest):
    def test_a_profile_that_vanishes_at_the_rim_is_taken_as_it_is(self):
        result = self.solve(CHANNEL, "time.step=1", "time.end=1", "probe node.point=0 1mm/6 1mm/6")
        self.assert_close(result["probes"]["node"]["u"][0], 0.16 * (5 / 36)**2, 1e-13)

    def test_a_slanted_or_uneven_inlet_delivers_its_integral(self):
        result = self.solve(DUCT, "boundary left.velocity_x=1e-3*(1 + (y/1mm)^2)",
                            "boundary left.velocity_z=1e-3")
        self.assert_close(result["flux"]["right"], 1e-9 * 4 / 3, 1e-7)

    def test_a_flow_rate_needs_no_length_to_develop(self):
        """In a square duct the peak is 2.0963 times the mean, and Q = 0.035144 a⁴ Δp/(μL)."""
        result = self.solve(DUCT, "mesh.box=4 8 8", "boundary left.flow_rate=1e-9",
                            "probe axis.point=0 0.5mm 0.5mm")
        self.assert_close(result["probes"]["axis"]["u"][0], 2.0963e-3, 2e-3)
        self.assert_close(result["probes"]["axis"]["p"], 1e-9 * 1e-3 * 3e-3 / (0.035144 * 1e-12), 5e-3)

    def test_a_flow_rate_knows_a_plane_of_symmetry(self):
        result = self.solve(DUCT, "mesh.box=4 4 8", "mesh.size=3mm 0.5mm 1mm", "boundary front.type=slip",
                            "boundary left.flow_rate=0.5e-9", "probe axis.point=0 0 0.5mm")
        self.assert_close(result["probes"]["axis"]["u"][0], 2.0963e-3, 2e-3)

    def test_a_flow_rate_is_one_number(self):
        self.assert_refused(DUCT, ["boundary left.flow_rate=y"], "flow_rate", "t alone")


if __name__ == "__main__":
    unittest.main()
