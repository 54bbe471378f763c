"""Meshes as Gmsh and other programs save them, and the mistakes that people make with them."""

import unittest

import meshio
from devices import PIPE
from harness import CommandTest
from tools import sample

DUCT = PIPE + "[boundary inlet]\npressure = 1\n"
# Through 1 × 1 × 4 mm of water under 1 Pa; four cells across miss 0.5%.
FLOW = 0.035144 * 1e-12 / (1e-3 * 4e-3)


class Volumes(CommandTest):
    def test_the_solid_flows_unless_the_fluid_is_named(self):
        info = self.ask("info", self.gmsh("solid.geo"))
        self.assertEqual([(volume["name"], round(volume["volume"], 9)) for volume in info["volumes"]],
                         [("water", 4), ("pdms", 8)])
        self.only(self.solve(DUCT), "2 volumes")
        for name in "water", "WATER", info["volumes"][0]["tag"]:
            result = self.solve(DUCT, f"mesh.volume={name}")
            self.assert_close(result["flux"]["outlet"], FLOW, 0.01)
            self.assertEqual(result["warnings"], [])
        self.assertEqual(self.solve(DUCT, "mesh.volume=pdms, water",
                                    "boundary inlet.pressure=0.1")["warnings"], [])
        self.assert_refused(DUCT, ["mesh.volume=oil"], '"oil"', '"water"', '"pdms"')

    def test_bodies_that_touch_or_overlap(self):
        for overlap in sample(0, 0.3):
            info = self.ask("info", self.gmsh("unmerged.geo", overlap=overlap))
            self.assertEqual(sorted(round(body["volume"], 9) for body in info["bodies"]), [2, 2 + overlap])
            self.only(self.solve(DUCT), "BooleanFragments")
        self.gmsh("unmerged.geo", join=1)
        result = self.solve(DUCT)
        self.assert_close(result["flux"]["outlet"], FLOW, 0.01)
        self.assertEqual(result["warnings"], [])

    def test_bodies_that_are_apart_need_no_warning(self):
        info = self.ask("info", self.gmsh("unmerged.geo", overlap=-0.01))
        self.assertEqual((len(info["bodies"]), info["warnings"]), (2, []))
        self.assertIn("2 separate bodies", self.call("run", self.write("case.ini", DUCT)).stdout)
        self.assert_refused(PIPE, ["boundary inlet.flow_rate=1e-9"], "separate bodies")


class Cells(CommandTest):
    def test_hexahedra_prisms_and_pyramids(self):
        for words in sample(("-order", "2"), ("-format", "msh22"), ("-bin",)):
            with self.subTest(words):
                info = self.ask("info", self.gmsh("mixed.geo", *words))
                self.assert_close(info["volume"], 4, 1e-12)
                self.assertEqual([(round(patch["area"], 9), patch["planar"]) for patch in info["patches"]],
                                 [(1, True), (1, True), (4, True)])
                result = self.solve(DUCT)
                self.assert_close(result["flux"]["outlet"], FLOW, 0.01)
                self.assertEqual(len(result["warnings"]), "-order" in words)
        kinds = {block.type for block in meshio.read(self.folder / self.gmsh("mixed.geo"), "gmsh").cells}
        self.assertEqual(kinds, {"hexahedron", "wedge", "pyramid", "tetra", "quad", "triangle"})


class Exports(CommandTest):
    def test_one_file_of_a_partitioned_mesh(self):
        for version in sample("msh41", "msh22"):
            self.gmsh("pipe.geo", "-part", 2, "-part_split", "-format", version)
            self.only(self.ask("info", "mesh_1.msh"), "partition")
            self.assertEqual(self.ask("info",
                                      self.gmsh("pipe.geo", "-part", 2, "-format", version))["warnings"], [])

    def test_tags_that_gmsh_has_changed(self):
        self.only(self.ask("info", self.gmsh("pipe.geo", "-save_all", "-format", "msh22")), "-save_all")
        self.only(self.ask("info", self.gmsh("solid.geo", "-save_all", solid=0)), "-save_all")
        self.only(self.ask("info", self.gmsh("pipe.geo", name="pipe.mesh")), "Gmsh's export")
        self.assertEqual(self.ask("info", self.gmsh("pipe.geo", "-save_all"))["warnings"], [])


if __name__ == "__main__":
    unittest.main()
