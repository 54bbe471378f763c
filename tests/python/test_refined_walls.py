"""The shape of refined meshes: curved walls are approached, and flat ones are kept."""

import unittest
import warnings
from math import pi, sin

import numpy as np
from package import fp
from tools import sample

from harness import CommandTest  # isort: skip

DISC, BALL, POLYGON, CONE, HALF_PIPE, RING, ELLIPSE, ROUNDED_BOX, POST = range(9)


def cell_volumes(mesh):
    corners = mesh.points[mesh.cells]
    return np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6


def points_on(mesh, patch):
    return mesh.points[np.unique(mesh.triangles(patch))]


class Walls(CommandTest):
    def levels(self, shape, order=1, count=3, scale=1e-3, flags=(), **numbers):
        """A mesh and its refinements, which may not warn."""
        path = self.folder / self.gmsh("walls.geo", "-order", order, *flags, shape=shape, **numbers)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.filterwarnings("ignore", ".*higher-order")
            meshes = [fp.Mesh.read(path, scale=scale)]
            while len(meshes) < count:
                meshes.append(meshes[-1].refine())
        return meshes

    def assert_approaches(self, meshes, cubic_mm):
        errors = [cell_volumes(mesh).sum() / (1e-9 * cubic_mm) - 1 for mesh in meshes]
        for coarse, fine in zip(errors, errors[1:], strict=False):
            self.assertTrue(3.5 < coarse / fine < 4.5, errors)

    def test_volumes_converge_at_second_order(self):
        for order in sample(1, 2):
            for shape, volume, numbers in (
                    (DISC, 2 * pi, dict(height=2)), (BALL, 4 * pi / 3, {}), (HALF_PIPE, pi / 2, dict(h=0.4)),
                    (ELLIPSE, 1.5 * pi * 0.015, dict(h=0.3, layers=2)),
                    (ROUNDED_BOX, 8 + pi, {})):
                with self.subTest(shape=shape, order=order):
                    self.assert_approaches(self.levels(shape, order, **numbers), volume)

    def test_new_vertices_lie_on_a_sphere_and_on_a_pipe(self):
        """The chords of these meshes are 3% inside."""
        for order in sample(1, 2):
            for shape, axes in (BALL, 3), (DISC, 2):
                points = points_on(self.levels(shape, order, height=2)[2], "side")
                np.testing.assert_allclose(np.linalg.norm(points[:, :axes], axis=1), 1e-3, rtol=2e-3)

    def test_second_order_nodes_round_what_is_too_coarse_to_guess(self):
        heptagons = self.levels(DISC, h=1, height=1, layers=1)
        self.assert_close(cell_volumes(heptagons[2]).sum(), 3.5e-9 * sin(2 * pi / 7), 1e-12)
        hexahedra = ("-string", "Mesh.RecombineAll = 1; Mesh.SecondOrderIncomplete = 1;")
        for flags in ("-bin",), ("-format", "msh2"), hexahedra:
            self.assert_approaches(self.levels(DISC, 2, flags=flags, h=1, height=1, layers=1), pi)

    def test_thin_layers_follow_their_wall(self):
        """Both walls move by many times the first layer's height, and the post's into the fluid."""
        for shape, volume in (RING, 3 * pi / 8), (POST, 16 - pi):
            for order in sample(1, 2):
                meshes = self.levels(shape, order, layers=1)
                self.assert_approaches(meshes, volume)
                self.assertGreater(64 * cell_volumes(meshes[2]).min(), 0.5 * cell_volumes(meshes[0]).min())
                self.assertEqual(set(points_on(meshes[2], "bottom")[:, 2]), {0})

    def test_polygonal_ducts_keep_their_shape(self):
        one_cell = dict(h=2, layers=1)
        for sides, order, numbers in ((6, 1, one_cell), (8, 1, one_cell), (12, 2, one_cell),
                                      (12, 1, dict(h=0.4)), (12, 1, dict(h=0.4, layers=1, height=0.05))):
            mesh = self.levels(POLYGON, order, count=2, sides=sides, **numbers)[1]
            area = sides / 2 * sin(2 * pi / sides)
            self.assert_close(cell_volumes(mesh).sum(), 1e-9 * area * numbers.get("height", 1), 1e-12)

    def test_flat_walls_stay_flat_beside_curved_ones_of_the_same_patch(self):
        x, y, _ = 1e3 * points_on(self.levels(ROUNDED_BOX)[2], "side").T
        np.testing.assert_allclose(abs(y[abs(x) <= 1]), 1.5, rtol=1e-14)

    def test_a_cone_keeps_its_tip(self):
        x, y, z = 1e3 * points_on(self.levels(CONE, h=0.3, count=2)[1], "side").T
        np.testing.assert_allclose(np.hypot(x, y), 1 - z, atol=0.01)

    def test_units_do_not_matter(self):
        small, large = (np.sort(self.levels(RING, count=2, layers=1, scale=scale)[1].points / scale, axis=0)
                        for scale in (1e-6, 25.4))
        np.testing.assert_allclose(small, large, atol=1e-8)

    def test_a_wall_that_would_cross_another_stops_short(self):
        """The floor of a flat cell arches to twice the cell's height."""
        nodes = ("0 0 0", "1 0 0", "0 1 0", ".3 .3 .05", ".5 0 .1", ".5 .5 .1", "0 .5 .1",
                 ".15 .15 .025", ".15 .65 .025", ".65 .15 .025")
        text = ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n"
                + "".join(f"{i + 1} {node}\n" for i, node in enumerate(nodes))
                + "$EndNodes\n$Elements\n1\n1 11 0 1 2 3 4 5 6 7 8 9 10\n$EndElements\n")
        with self.assertWarnsRegex(Warning, "higher-order"):
            mesh = fp.Mesh.read(self.write("cell.msh", text), scale=1e-3)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            fine = mesh.refine()
        self.assertEqual(["stops short" in str(each.message) for each in caught], [True])
        self.assertGreater(8 * cell_volumes(fine).min(), 0.25 * cell_volumes(mesh)[0])


if __name__ == "__main__":
    unittest.main()
