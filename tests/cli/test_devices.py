"""Ordinary devices in SI, at default settings, against closed forms and direct solves."""

import itertools
import re
import unittest

from devices import AMBIENT, CHANNEL, RESTART, SEALED, SENSOR, STATIC_DEFLECTION
from harness import CommandTest
from tools import EXHAUSTIVE

METHODS = ("coupled", "direct", "schur", "schur-iterative")
METHODS_FOR_LONG_STEPS = METHODS if EXHAUSTIVE else METHODS[:-1]  # the last is slow there


class Accuracy(CommandTest):
    def test_a_pressure_sensor_holds_its_deflection(self):
        for method in METHODS_FOR_LONG_STEPS:
            self.solve(SENSOR, "solver.method=" + method, "output.every=1000", "time.end=0.05")
            _, first, *later = self.history()
            for row in first, *later:
                self.assert_close(row["w_centre"], STATIC_DEFLECTION, 2e-3)

    def test_one_long_step_of_bdf2_reaches_the_static_state(self):
        result = self.solve(SENSOR, "time.scheme=bdf2", "time.end=0.01")
        self.assert_close(result["max_w"], STATIC_DEFLECTION, 2e-3)
        self.assert_close(result["work"], 100 * result["volume_change"], 1e-6)

    def test_an_ambient_pressure_changes_only_the_pressure(self):
        for method in METHODS:
            result = self.solve(AMBIENT, "solver.method=" + method)
            self.assert_close(result["probes"]["c"]["w"], -2.263e-11, 5e-4)
            self.assert_close(result["flux"]["left"], 7.2e-16, 0.01)
        gauge = self.solve(AMBIENT, "plate top.load=-100*sin(2*pi*250*t)", "boundary left.pressure=0")
        self.assert_close(result["norm_u"], gauge["norm_u"], 1e-7)
        self.assert_close(result["work"], gauge["work"], 1e-7)
        self.assert_close(result["probes"]["c"]["p"] - 101325, gauge["probes"]["c"]["p"], 1e-3)

    def test_equal_pressures_move_nothing(self):
        result = self.solve(AMBIENT, "plate top.load=-101325")
        self.assertEqual((result["norm_u"], result["max_w"], result["warnings"]), (0, 0, []))

    def test_a_sealed_chamber_in_long_steps(self):
        for method in METHODS_FOR_LONG_STEPS:
            result = self.solve(SEALED, "solver.method=" + method)
            self.assert_close(result["max_w"], 3.30157e-12, 2e-6)
            self.assertEqual(result["warnings"], [])

    def test_the_pressure_in_steps_of_a_nanosecond(self):
        """The flow starts at once. Its pressure then changes in milliseconds, not in these steps."""
        expected = self.solve(CHANNEL, "time.step=1e-8", "time.end=4e-8", "solver.method=schur",
                              "solver.tolerance=1e-12")["norm_p"]
        for scheme in ("euler", "bdf2", "midpoint"):
            result = self.solve(CHANNEL, "time.step=1e-9", "time.end=4e-8", "time.scheme=" + scheme)
            self.assert_close(result["norm_p"], expected, 1e-5, scheme)


class Restart(CommandTest):
    FLAGS = ("--restart", "out/state.chk")

    def test_an_inlet_that_closes_stays_closed(self):
        without_inlet = re.sub(r"\[boundary left\]\n.*\n", "", RESTART)
        for case, settings in ((RESTART, ["boundary left.velocity_x=0"]), (without_inlet, [])):
            self.solve(RESTART, "output.directory=first")
            result = self.solve(case, *settings, "time.end=1", flags=self.FLAGS)
            for before, row in itertools.pairwise(self.history()):
                self.assertLess(abs(row["flux_right"]), 1e-8)
                self.assertLess(row["energy"], before["energy"])
            self.assertEqual(result["warnings"], [])
            (self.folder / "out/history.csv").unlink()

    def test_an_euler_checkpoint_at_time_0_starts_like_a_new_run(self):
        for scheme in ("midpoint", "bdf2"):
            expected = self.solve(RESTART, "time.scheme=" + scheme)
            self.solve(RESTART, "time.scheme=euler", "time.end=0")
            result = self.solve(RESTART, "time.scheme=" + scheme, flags=self.FLAGS)
            self.assert_same_run(result, expected, 1e-7)
            self.assert_close(result["initial_energy"], expected["initial_energy"], 1e-7)


class Warnings(CommandTest):
    def test_the_step_that_is_named_cures_the_schemes_damping(self):
        coarse = ("mesh.box=4 4 2", "time.end=0.2")
        for scheme in ("euler", "bdf2"):
            text = self.only(self.solve(SENSOR, *coarse, "time.scheme=" + scheme), "midpoint")
        step = float(text.split()[-1])
        result = self.solve(SENSOR, *coarse, "time.scheme=midpoint", f"time.step={step}",
                            f"time.end={20 * step}", "output.every=1000")
        self.assertEqual(result["warnings"], [])
        # A sudden load swings the plate to twice its static deflection in half a period.
        w = [row["w_centre"] for row in self.history()]
        self.assert_close(max(w), 2 * STATIC_DEFLECTION, 0.15)
        self.assertTrue(5 <= w.index(max(w)) <= 15, w)

    def test_a_flow_that_viscosity_damps_needs_no_warning(self):
        self.assertEqual(self.solve(CHANNEL, "time.step=0.01", "time.end=0.3")["warnings"], [])

    def test_a_budget_that_does_not_close(self):
        self.only(self.solve(RESTART, "solver.tolerance=0.5"), "energy budget does not close")

    def test_a_signal_that_the_ambient_pressure_drowns(self):
        result = self.solve(AMBIENT, "plate top.load=-101325 + 1e-9*sin(2*pi*250*t)")
        self.assertIn("displacement w", self.only(result, "give gauge pressures"))

    def test_a_flow_that_is_only_rounding(self):
        result = self.solve(CHANNEL, "boundary left.velocity_x=0", "fluid.force_x=998*9.81",
                            "time.step=0.01", "time.end=0.03")
        self.assertEqual(result["warnings"], [self.only(result, "of the velocity u")])


if __name__ == "__main__":
    unittest.main()
