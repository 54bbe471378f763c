"""Cantilevers, discs, planes of symmetry and pins, from case files and Gmsh's meshes."""

import math
import unittest

from harness import CommandTest, sets
from tools import exhaustive_only, sample

# A round chamber, in millimetres, with an open floor and perhaps a hole through its middle.
ROUND = """\
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 0.1, 1};
If (hole > 0)
  Cylinder(2) = {0, 0, 0, 0, 0, 0.1, hole};
  BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
  Physical Surface("hole", 3) = Surface In BoundingBox{-0.4, -0.4, -1, 0.4, 0.4, 1};
  Physical Curve("inner rim", 1) = Curve In BoundingBox{-0.4, -0.4, 0.09, 0.4, 0.4, 1};
EndIf
Physical Volume("air", 9) = {1};
Physical Surface("lid", 1) = Surface In BoundingBox{-2, -2, 0.09, 2, 2, 1};
Physical Surface("floor", 2) = Surface In BoundingBox{-2, -2, -1, 2, 2, 0.01};
Mesh.MeshSizeMax = 1/16;
"""

DISC = """\
[mesh]
file = round.msh
scale = 1e-3
[fluid]
density = 1.2
viscosity = 1.8e-5
[plate 1]
young = 70e9
poisson = 0.3
thickness = 1e-5
material_density = 2500
[boundary 2]
pressure = 10
[time]
step = 1
end = 2
"""
RIGIDITY = 70e9 * 1e-15 / 12 / (1 - 0.3**2)

# A silicon cantilever on a wall, in water, with an actuator on its first fifth.
FLAP = """\
[mesh]
file = cantilever.msh
scale = 1e-6
[fluid]
density = 997
viscosity = 8.9e-4
[plate lever]
young = 169e9
poisson = 0.3
thickness = 5e-6
material_density = 2330
edge = free
moment = 1e-5*(x < 100e-6)*sin(2*pi*6e3*t)
[edge root]
type = clamped
[boundary outside]
pressure = 0
[time]
scheme = midpoint
step = 5e-6
end = 5e-4
[output]
every = 10
"""

LID = """\
[mesh]
box = 8 8 2
size = 1e-3 1e-3 2.5e-4
[fluid]
density = 998
viscosity = 1e-3
[plate top]
density = 0.025
rigidity = 1e-5
[boundary bottom]
pressure = 0
[time]
step = 1
end = 2
"""


class Plates(CommandTest):
    def mesh_round(self, hole, *options, name="round.msh"):
        self.gmsh(self.write("round.geo", ROUND), *options, name=name, hole=hole)

    def cantilever(self):
        self.gmsh("flap.geo", name="cantilever.msh", h=70)
        return FLAP

    @exhaustive_only
    def test_a_simply_supported_disc(self):
        self.mesh_round(0)
        self.assertRegex(self.solve(DISC)["warnings"][0], "curved hinged edge.*kirchhoff")
        result = self.solve(DISC, "plate 1.element=kirchhoff")
        self.assertEqual(result["warnings"], [])
        self.assert_close(result["max_w"], 5.3 / (64 * 1.3) * 10e-12 / RIGIDITY, 1e-3)
        self.assert_close(result["max_stress"], 3 * 3.3 / 8 * 10 * 100**2, 0.01)

    @exhaustive_only
    def test_stress_in_a_clamped_disc_with_the_split(self):
        self.mesh_round(0)
        self.assert_close(self.solve(DISC, "plate 1.edge=clamped")["max_stress"], 0.75e5, 0.02)

    def test_an_annulus_by_its_curve_in_each_format(self):
        for file, curve, options in sample(("round.msh", "inner rim", ["-format", "msh41", "-bin"]),
                                           ("round.msh", "inner rim", ["-format", "msh22"]),
                                           ("round.mesh", "1", ["-string", "Mesh.SaveElementTagType=2;"])):
            self.mesh_round(0.3, *options, name=file)
            modes = self.ask("modes", self.write("ring.ini", DISC), "--count", 1, *sets(
                f"mesh.file={file}", "plate 1.edge=clamped", f"edge {curve}.type=free",
                "boundary 3.pressure=0"))
            self.assert_close(modes["dry"][0], 11.42378 * math.sqrt(RIGIDITY / 0.025) / 1e-6, 5e-3)

    def test_info_lists_the_curves(self):
        self.mesh_round(0.3)
        self.assertEqual(self.ask("info", "round.msh")["curves"],
                         [{"tag": 1, "name": "inner rim", "segments": math.ceil(2 * math.pi * 0.3 * 16)}])
        self.assertRegex(self.call("info", "round.msh").stdout, r"1 +31 +inner rim")

    def test_a_medit_file_with_damaged_edges_is_still_read(self):
        self.write("one.mesh", "MeshVersionFormatted 2\nDimension 3\nVertices 4\n0 0 0 0\n1 0 0 0\n"
                   "0 1 0 0\n0 0 1 0\nEdges 2\n1 2\n2 3\nTetrahedra 1\n1 2 3 4 0\nEnd\n")
        info = self.ask("info", "one.mesh")
        self.assertEqual(info["tets"], 1)
        self.assertIn("name no curves", info["warnings"][0])

    def test_half_of_a_clamped_square(self):
        half = ("mesh.box=12 6 2", "mesh.size=2e-3 1e-3 2.5e-4", "plate top.edge=clamped",
                "boundary front.type=slip", "boundary bottom.pressure=1")
        self.assertRegex(self.solve(LID, *half)["warnings"][0], "slip boundary.*symmetry edge")
        for piece in ["edge front.type=symmetry"], ["edge cut.type=symmetry", "edge cut.where=y < 1e-9"]:
            result = self.solve(LID, *half, *piece)
            self.assertEqual(result["warnings"], [])
            self.assert_close(result["max_w"], 0.00126532 * 16e-12 / 1e-5, 1e-3)

    def test_a_pin_that_is_narrower_than_a_cell(self):
        """Navier's series gives 0.011562 F a²/D for a pin of radius a/50."""
        pin = "plate top.load=(x - 5e-4)^2 + (y - 5e-4)^2 < 2e-5^2 ? 1e-6/(pi*2e-5^2) : 0"
        for cells in sample(8, 13, 16):
            result = self.solve(LID, pin, f"mesh.box={cells} {cells} 2")
            self.assert_close(result["load"]["top"], 1e-6, 2e-3)
            self.assert_close(result["max_w"], 0.011562e-7, 5e-3)
        result = self.solve(LID, "force pin.point=5e-4 5e-4 2.5e-4", "force pin.value=1e-6")
        self.assert_close(result["load"]["top"], 1e-6, 1e-12)
        self.assert_close(result["max_w"], 0.0116008e-7, 5e-3)

    def test_the_modes_of_the_cantilever(self):
        modes = self.ask("modes", self.write("case.ini", self.cantilever()), "--count", 3)
        for omega, hertz in zip(modes["dry"], (28474.7, 69781.8, 174605), strict=True):
            self.assert_close(omega, 2 * math.pi * hertz, 2e-3)

    def test_a_restart_of_the_cantilever(self):
        case = self.write("case.ini", self.cantilever())
        whole = self.ask("run", case, *sets("time.end=3e-5"))
        self.ask("run", case, *sets("time.end=1.5e-5", "output.checkpoint=half.chk"))
        self.assertEqual((self.folder / "half.chk").read_bytes()[8], 2)
        again = self.ask("run", case, "--restart", "half.chk", *sets("time.end=3e-5"))
        for key in "energy", "norm_u", "norm_p", "max_w", "max_stress", "work":
            self.assert_close(again[key], whole[key], 1e-6)
        for change, cause in (("edge root.type=hinged", "another edge"),
                              ("plate lever.normal=0 0 -1", "normal")):
            done = self.call("run", case, "--restart", "half.chk", *sets(change))
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr)


if __name__ == "__main__":
    unittest.main()
