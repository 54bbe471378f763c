"""With `refine`, flows between curved walls approach their closed forms."""

import unittest
from math import pi

from harness import CommandTest, sets
from tools import sample

WATER = """\
[mesh]
file = mesh.msh
scale = 1e-3

[fluid]
density = 998
viscosity = 1e-3
"""

PISTON = WATER + """
[boundary top]
velocity_z = -1e-6

[boundary side]
pressure = 0
"""

PIPE = WATER + """
[boundary bottom]
pressure = 1e-3

[boundary top]
pressure = 0
"""


class CurvedWalls(CommandTest):
    def steady(self, case, levels):
        self.write("case.ini", case)
        return [self.ask("steady", "case.ini", *sets(f"mesh.refine={level}")) for level in range(levels)]

    def test_a_squeeze_film_approaches_stefan_s_force(self):
        """The wall is one cell high, and moves by twice the gap."""
        force = 1.5 * pi * 1e-3 * 1e-6 * 1e-3**4 / 15e-6**3
        for order, layers in sample((1, 0), (1, 2), (2, 1)):
            self.gmsh("walls.geo", "-order", order, shape=0, layers=layers)
            coarse, fine = (result["force"]["top"][2] / force - 1 for result in self.steady(PISTON, 2))
            self.assertLess(abs(fine), abs(coarse) / 3)

    def test_a_pipe_approaches_poiseuille_s_flow(self):
        flow = pi * 1e-3**4 * 1e-3 / (8 * 1e-3 * 0.5e-3)
        for order in sample(1, 2):
            self.gmsh("walls.geo", "-order", order, shape=0, height=0.5, h=0.6)
            errors = [result["flux"]["top"] / flow - 1 for result in self.steady(PIPE, 3)]
            self.assertGreater(min(errors[0] / errors[1], errors[1] / errors[2]), 3.8, errors)


if __name__ == "__main__":
    unittest.main()
