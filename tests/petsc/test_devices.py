"""Devices in SI, where u, p and w differ in size by many orders, on several ranks."""

import unittest

from ranks import DistributedTest
from devices import AMBIENT, CHANNEL, SEALED, SENSOR, STATIC_DEFLECTION


class DevicesTest(DistributedTest):
    def test_a_pressure_sensor(self):
        result = self.solve_on(3, SENSOR, "time.end=0.05")
        self.assert_close(result["probes"]["centre"]["w"], STATIC_DEFLECTION, 2e-3)

    def test_an_ambient_pressure(self):
        result = self.solve_on(2, AMBIENT)
        self.assert_close(result["probes"]["c"]["w"], -2.263e-11, 5e-4)
        self.assert_same_run(result, self.solve(AMBIENT), 1e-7)

    def test_a_sealed_chamber(self):
        settings = ("time.end=100", "plate top.load=1e3*x/100e-6 - 101325")
        serial = self.solve(SEALED, *settings)
        for ranks, options in ((1, ""), (3, ""), (2, "-fsiplate_pc_type lu")):
            result = self.solve_on(ranks, SEALED, *settings, options=options)
            self.assert_close(result["max_w"], 3.30157e-12, 2e-6)
            self.assert_same_run(result, serial, 1e-7)

    def test_steps_of_a_nanosecond(self):
        settings = ("time.step=1e-9", "time.end=4e-9", "time.scheme=midpoint")
        self.assert_same_run(self.solve_on(2, CHANNEL, *settings), self.solve(CHANNEL, *settings), 1e-5)


if __name__ == "__main__":
    unittest.main()
