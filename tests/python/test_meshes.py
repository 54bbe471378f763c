"""Meshes from arrays and from meshio."""

import unittest

import meshio
import numpy as np
from package import CENTRE, DEPTH, SIDE, PackageTest, chamber, fp

CUBE = [[x, y, z] for z in (0, 1, 2) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
BRICKS = [("hexahedron", [range(8), range(4, 12)]), ("quad", [range(4), range(8, 12)]), ("line", [[8, 9]])]


class Meshes(PackageTest):
    def test_arrays_give_the_box_again(self):
        box = fp.Mesh.box((4, 4, 2), (SIDE, SIDE, DEPTH))
        mesh = fp.Mesh(np.asfortranarray(box.points), box.cells.astype(np.uint16),
                       {"top": box.triangles("top")})
        np.testing.assert_allclose(mesh.points[mesh.triangles("top")][..., 2], DEPTH)
        mesh.add_patch("bottom", where=lambda z: z < 1e-9)
        mesh.add_patch("middle", where=lambda z: abs(z - DEPTH / 2) < 1e-9, interior=True)
        self.assertEqual([(patch.name, patch.faces, patch.shape) for patch in mesh.patches],
                         [("top", 32, "planar"), ("bottom", 32, "planar"), ("middle", 32, "interior")])
        self.assert_close(fp.steady(chamber(mesh=mesh)).probe("w", CENTRE),
                          fp.steady(chamber()).probe("w", CENTRE), 1e-7)
        self.assertEqual(len(mesh.refine().cells), 8 * len(box.cells))
        np.testing.assert_allclose(mesh.bodies[0].centroid, (SIDE / 2, SIDE / 2, DEPTH / 2))

    def test_a_patch_by_place_takes_no_face_that_only_has_its_corners_there(self):
        mesh = fp.Mesh.box((4, 4, 1))
        mesh.add_patch("both", lambda z: abs(z - 0.5) > 0.49)
        self.assertEqual(mesh.patches[-1].faces, 64)

    def test_meshios_sets_become_volumes_patches_and_curves(self):
        sets = {"water": [[0], [], []], "solid": [[1], [], []], "floor": [[], [True, False], []],
                "ends": [[], [0, 1], []],
                "root": [[], [], [0]]}
        source = meshio.Mesh(CUBE, BRICKS,
                             cell_sets={name: list(map(np.array, cells)) for name, cells in sets.items()})
        with self.assertWarnsRegex(fp.ModelWarning, "2 volumes"):
            mesh = fp.Mesh.from_meshio(source)
        self.assertEqual([(patch.name, patch.area) for patch in mesh.patches], [("floor", 1), ("ends", 2)])
        self.assertEqual([curve.name for curve in mesh.curves], ["root"])
        self.assert_close(fp.Mesh.from_meshio(source, volume="water", scale=1e-3).volume, 1e-9, 1e-12)

    def test_meshios_tags(self):
        for key, options in ("medit:ref", {}), ("zone", {"tags": "zone"}):
            source = meshio.Mesh(CUBE, BRICKS, cell_data={key: [[1, 1], [7, 0], [3]]})
            self.assertEqual([patch.tag for patch in fp.Mesh.from_meshio(source, **options).patches], [7])

    def test_mistakes(self):
        cell = [[0, 1, 3, 4]]
        for make, error, phrase in [
            (lambda: fp.Mesh(np.transpose(CUBE), cell), ValueError, r"shape \(n, 3\)"),
            (lambda: fp.Mesh(CUBE, np.add(cell, 0.5)), TypeError, "float"),
            (lambda: fp.Mesh(CUBE, np.add(cell, 9)), fp.InputError, "vertex 12"),
            (lambda: fp.Mesh(CUBE, cell).add_patch("a", where=lambda z: z > 5), ValueError, "no face"),
            (lambda: fp.Mesh.from_meshio(meshio.Mesh(
                CUBE, BRICKS, cell_data={"medit:ref": [[1, 1], [7, -7], [3]]})), ValueError, "sign"),
            (lambda: fp.Mesh.read(self.folder / "absent.msh"), OSError, "absent.msh"),
            (lambda: fp.Mesh.from_meshio(meshio.Mesh(CUBE, [("polygon", [range(5)])])), ValueError,
             "polygon"),
        ]:
            with self.subTest(phrase), self.assertRaisesRegex(error, phrase):
                make()


if __name__ == "__main__":
    unittest.main()
