"""Iterations hardly grow with the ranks or with the mesh. They are those of a first step, which
has no earlier solutions to start from."""

import unittest

from ranks import DistributedTest
from harness import EXAMPLES

SLANTED = (EXAMPLES / "slanted.ini").read_text().split("[output]")[0]

# Water under a silicone membrane, in SI units, at a step so long that the flow is steady.
CHANNEL = """\
[mesh]
box = 48 4 4
size = 16e-4 1e-4 1e-4
[fluid]
density = 1000
viscosity = 1e-3
[plate top]
young = 2e6
poisson = 0.49
thickness = 20e-6
material_density = 1000
edge = clamped
[boundary left]
pressure = 100
[boundary right]
pressure = 0
[time]
step = 1
end = 1
"""


class IterationsTest(DistributedTest):
    def count(self, ranks, n, *settings):
        result = self.solve_on(ranks, SLANTED, f"mesh.box={n} {n} {n}", "time.end=1e-3", *settings)
        self.assertGreater(result["iterations"], 0)
        return result["iterations"]

    def test_from_1_to_4_ranks(self):
        for settings in ([], ["fluid.viscosity=1e3"]):
            self.assertLess(self.count(4, 12, *settings), 1.25 * self.count(1, 12, *settings))

    def test_a_long_viscous_channel(self):
        result, serial = self.solve_on(3, CHANNEL), self.solve(CHANNEL, "solver.method=coupled")
        self.assert_same_run(result, serial, 1e-7)
        self.assertLess(result["iterations"], 1.5 * serial["iterations"])

    def test_from_n_8_to_24(self):
        self.assertLess(self.count(2, 24), 1.5 * self.count(2, 8))


if __name__ == "__main__":
    unittest.main()
