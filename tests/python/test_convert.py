"""Meshes of other programs, in files that meshio did not write, converted as the messages advise."""

import os
import re
import subprocess
import sys
import unittest
from pathlib import Path

import h5py
import meshio
import numpy as np
from package import PackageTest, fp
from fsiplate.__main__ import run_convert
from harness import CommandTest
from tools import sample

CUBE = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
PRISM = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (0, 1))]
PRISM_15 = PRISM + [np.add(PRISM[int(i)], PRISM[int(j)]) / 2 for i, j in "01 12 20 03 14 25 34 45 53".split()]
VARIABLES = {**os.environ, "PYTHONPATH": str(Path(fp.__file__).parents[1]), "PYTHONDONTWRITEBYTECODE": "1",
             "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}


def nodes(points):
    return "*NODE\n" + "".join(f"{i}, {x}, {y}, {z}\n" for i, (x, y, z) in enumerate(points, 1))


BRICK = nodes(CUBE) + "*ELEMENT, TYPE=C3D8\n1, 1,2,3,4,5,6,7,8\n"


def areas(mesh):
    return {patch.name or patch.tag: round(patch.area, 9) for patch in mesh.patches}


def centre(mesh, patch):
    """Of the patch's vertices."""
    return mesh.points[np.unique(mesh.triangles(patch))].mean(axis=0)


class ConvertTest(CommandTest):
    setUp = PackageTest.setUp

    def convert(self, name, content, **options):
        return fp.Mesh.convert(self.write(name, content), **options)

    def shell(self, command):
        done = subprocess.run(command, shell=True, cwd=self.folder, env=VARIABLES, capture_output=True,
                              text=True)
        self.assertNotIn("Traceback", done.stderr)
        return done

    def advice(self, name, *phrases):
        done = self.call("info", name)
        self.assert_fails(done, 2, *phrases)
        return re.search("convert (?:it|that) with: (.*)", done.stderr)[1]

    def follow(self, command, **options):
        done = self.shell(command)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return fp.Mesh.read(self.folder / "mesh.msh", **options)


class Abaqus(ConvertTest):
    def test_a_set_of_sets(self):
        self.write("a.txt", "*HEADING\n" + BRICK + "*ELEMENT, TYPE=S4, ELSET=bottom\n2,1,4,3,2\n"
                   "*ELEMENT, TYPE=S4, ELSET=top\n3,5,6,7,8\n*ELEMENT, TYPE=S4, ELSET=front\n4,1,2,6,5\n"
                   "*ELSET, ELSET=lid\ntop\n*ELSET, ELSET=both\ntop, FRONT\n")
        mesh = self.follow(self.advice("a.txt", "Abaqus"))
        self.assertEqual(areas(mesh), {"bottom": 1, "top": 1, "front": 1, "lid": 1, "both": 2})
        self.assertEqual(centre(mesh, "lid")[2], 1)
        with self.assertWarnsRegex(fp.ModelWarning, "wrong cells"):
            fp.Mesh.from_meshio(meshio.read(self.folder / "a.txt", "abaqus"))

    def test_a_set_after_a_block_with_no_name(self):
        text = BRICK + "*ELEMENT, TYPE=S4\n2,1,4,3,2\n*ELEMENT, TYPE=S4, ELSET=top\n3,5,6,7,8\n"
        self.assertEqual(centre(self.convert("a.inp", text), "top")[2], 1)
        with self.assertWarnsRegex(fp.ModelWarning, r"wrong cells.*Mesh\.convert"):
            fp.Mesh.from_meshio(meshio.read(self.folder / "a.inp"))

    def test_each_face_of_each_solid(self):
        for kind, points, centres in [
            ("C3D4", 3 * np.array(PRISM[:4]), [(1, 1, 0), (1, 0, 1), (1, 1, 1), (0, 1, 1)]),
            ("C3D5", [*(6 * np.array(CUBE[:4])), (3, 3, 3)],
             [(3, 3, 0), (3, 1, 1), (5, 3, 1), (3, 5, 1), (1, 3, 1)]),
            ("C3D15", 6 * np.array(PRISM_15), [(2, 2, 0), (2, 2, 6), (3, 0, 3), (3, 3, 3), (0, 3, 3)]),
            ("C3D8R", 2 * np.array(CUBE), [(1, 1, 0), (1, 1, 2), (1, 0, 1), (2, 1, 1), (1, 2, 1), (0, 1, 1)]),
        ]:
            sides = [f"S{i + 1}" for i in range(len(centres))]
            mesh = self.convert("a.inp", nodes(points) + f"*ELEMENT, TYPE={kind}\n9, 1, 2,\n"
                                + ",".join(str(i + 1) for i in range(2, len(points)))
                                + "".join(f"\n*SURFACE, NAME={side}\n9, {side}" for side in sides))
            np.testing.assert_allclose([centre(mesh, side) for side in sides], centres, err_msg=kind)

    def test_an_assembly(self):
        self.write("parts/brick.inp", BRICK)
        start = ("*Heading\n** from CAE\n*Part, name=Brick\n*Include, input=parts/brick.inp\n"
                 '*Elset, elset="the water",\n generate, unsorted=yes\n1, 1\n*End Part\n'
                 "*Assembly, name=Assembly\n*Instance, name=B-1, part=Brick\n"
                 "5., 0., 0.\n1., 0., 0., 1., 0., 2., 90.\n*End Instance\n")
        end = ("*Elset, elset=_lid_S4, internal, instance=B-1\n1,\n"
               "*Surface, type=ELEMENT, name=lid\n_lid_S4, S4\n*End Assembly\n")
        mesh = self.convert("a.inp", start + end)
        self.assertEqual([volume.name for volume in mesh.volumes], ["the water"])
        np.testing.assert_allclose(centre(mesh, "lid"), (0.5, 5, 0.5))
        mesh = self.convert("a.inp", start + "*Instance, name=B-2, part=Brick\n*End Instance\n" + end,
                            volume="B-1.the water")
        self.assert_close(mesh.volume, 1, 1e-12)
        np.testing.assert_allclose(centre(mesh, "lid"), (0.5, 5, 0.5))

    def test_a_surface_of_nodes_is_left_out(self):
        with self.assertWarnsRegex(fp.ModelWarning, "surface lid is left out"):
            mesh = self.convert("a.inp", BRICK + "*SURFACE, NAME=lid, TYPE=NODE\n1\n")
        self.assertEqual(mesh.patches, [])

    def test_mistakes(self):
        for text, phrase in [("*NGEN\n1, 2\n", "lists every node"), ("*NODE, SYSTEM=C\n", "Cartesian"),
                             ("*ELSET, ELSET=a\n7\n", "no element or set 7"), ("*ELEMENT\n", "TYPE"),
                             ("*ELEMENT, TYPE=MASS\n", "MASS"), ("*ELEMENT, TYPE=S3\n2,1,2\n", "3 nodes"),
                             ("*ELEMENT, TYPE=S3\n1,1,2,3\n", "twice"), ("*INCLUDE, INPUT=a.inp", "itself"),
                             ("*ELEMENT, TYPE=S3\n2,1,2,99\n", "node 99")]:
            with self.subTest(phrase), self.assertRaisesRegex(ValueError, f"a.inp: .*{phrase}"):
                self.convert("a.inp", BRICK + text)


def bulk_data(cards, width):
    """In fields of 8 or 16 columns, or with the width 0 between commas."""
    count, star = (4, "*") if width == 16 else (8, "")
    lines = []
    for name, *fields in cards:
        for start in range(0, len(fields), count):
            first = name + star if start == 0 else star or "+CONT"
            row = [str(field) for field in fields[start:start + count]]
            row += [star or "+CONT"] * (start + count < len(fields))
            lines.append(first.ljust(8) + "".join(field.ljust(width) for field in row) if width
                         else ",".join([first, *row]))
    return "$ a mesh\nBEGIN BULK\n" + "\n".join(lines) + "\nENDDATA\n"


def grids(points):
    return [("GRID", i, "", *map(float, point)) for i, point in enumerate(points, 1)]


def duct_beside_a_solid():
    """The water has the property 1, the solid 2, and the ends 3 and 4."""
    box = fp.Mesh.box((4, 8, 4), size=(4, 2, 1))
    points = box.points
    elements = [("CTETRA", 1 + (points[cell, 1].mean() > 1), cell) for cell in box.cells]
    elements += [("CTRIA3", tag, face) for tag, end in ((3, "left"), (4, "right"))
                 for face in box.triangles(end)]
    return grids(points) + [(name, i, tag, *cell + 1) for i, (name, tag, cell) in enumerate(elements, 1)]


class Nastran(ConvertTest):
    def test_the_solid_does_not_flow(self):
        self.write("duct.dat", bulk_data(duct_beside_a_solid(), 8))
        mesh = self.follow(self.advice("duct.dat", "Nastran"), scale=1e-4, volume=1)
        problem = fp.Problem(mesh, density=998, viscosity=1e-3)
        problem.add_boundary(3, pressure=1)
        problem.add_boundary(4, pressure=0)
        self.assert_close(fp.steady(problem).flux(4), 8.786e-12, 0.01)  # the series for a square duct

    def test_a_prism_of_15_nodes_in_each_field_format(self):
        cards = grids(PRISM_15) + [("CPENTA", 1, 1, *range(1, 16)), ("CTRIA3", 2, 7, 4, 5, 6, "30.", "1.-3")]
        cards[1] = ("GRID", 2, 0, "10.-1", "", ".0D+0")
        for width in 0, 8, 16:
            mesh = self.convert("a.nas", bulk_data(cards, width))
            self.assertEqual((round(mesh.volume, 9), areas(mesh)), (0.5, {7: 0.5}))

    def test_mistakes(self):
        for card, phrase in [(("GRID", 9, 2, 1., 90., 0.), "GRID 9: .*basic system"),
                             (("GRID", 1, "", 5., 0., 0.), "renumber"), (("CHEXA", 3, 1, 2), "CHEXA 3")]:
            with self.subTest(phrase), self.assertRaisesRegex(ValueError, phrase):
                self.convert("a.nas", bulk_data([*grids(CUBE), card], 8))

    def test_formats_that_need_an_export(self):
        self.write("EXPORT.nas", bulk_data(duct_beside_a_solid(), 16))
        for name, text, kind in [
            ("a.mphtxt", "# its first lines\n0 1\n1\n5 mesh1\n1\n3 obj\n0 0 1\n4 Mesh\n", "COMSOL"),
            ("a.mphbin", "\0\0\0\0\1\0\0\0", "COMSOL"), ("a.cdb", "/PREP7\nNBLOCK,6,SOLID\n", "Ansys"),
            ("a.msh", '(0 "a tetrahedron")\n(2 3)\n(10 (1 1 4 1 3)(\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n))\n'
             "(12 (2 1 1 1 2))\n(13 (3 1 4 3 3)(\n1 2 3 1 0\n1 4 2 1 0\n2 4 3 1 0\n3 4 1 1 0\n))", "Fluent"),
        ]:
            with self.assertRaisesRegex(fp.InputError, f"(?i){kind}.*export the mesh .* Nastran"):
                self.convert(name, text)
            command = self.advice(name, kind)
        mesh = self.follow(command.replace("EXPORT", "EXPORT.nas"), volume=1)
        self.assertEqual((round(mesh.volume, 9), areas(mesh)), (4, {3: 1, 4: 1}))


class FromGmsh(ConvertTest):
    def test_the_advice_keeps_the_domains_and_the_patches(self):
        for name, water, inlet in sample(("a.inp", "water", "inlet"), ("a.bdf", 1, 1), ("a.vtk", 1, 3),
                                         ("a.unv", "water", "inlet")):
            with self.subTest(name):
                mesh = self.follow(self.advice(self.gmsh("solid.geo", name=name)), volume=water)
                self.assert_close(mesh.volume, 4, 1e-5)
                self.assertEqual((areas(mesh)[inlet], centre(mesh, inlet)[0]), (1, 0))
        mesh = fp.Mesh.from_meshio(meshio.read(self.folder / "a.inp"), volume="water")  # needs no warning
        self.assertEqual(centre(mesh, "outlet")[0], 4)

    def test_second_order_cells_of_each_shape(self):
        path = self.folder / self.gmsh("mixed.geo", "-order", 2, name="a.bdf")
        self.assert_close(fp.Mesh.convert(path, volume=[1, 2, 3]).volume, 4, 1e-5)

    def test_tetrahedra_keep_their_middle_nodes(self):
        def centres(name):
            """Of each local node over all cells, which any other order of the nodes would change."""
            mesh = meshio.read(self.folder / name, "gmsh")
            cells = np.unique(mesh.cells_dict["tetra10"], axis=0)
            return mesh.points[cells].mean(axis=0)

        expected = centres(self.gmsh("pipe.geo", "-order", 2, name="own.msh", h=0.5))
        for name in "a.inp", "a.bdf", "a.vtk":
            self.gmsh("pipe.geo", "-order", 2, name=name, h=0.5)
            run_convert([self.folder / name], self.folder / "a.msh", None, None)
            np.testing.assert_allclose(centres("a.msh"), expected, atol=1e-5, err_msg=name)


class Hdf5(ConvertTest):
    def setUp(self):
        super().setUp()
        self.box = fp.Mesh.box((4, 2, 2), size=(2, 1, 1))
        self.left, self.top = self.box.triangles("left"), self.box.triangles("top")
        self.faces = np.vstack([self.left, self.top])

    def test_med_groups(self):
        halves = np.where(self.box.points[self.top, 0].mean(axis=1) < 1, -7, -8)
        with h5py.File(self.folder / "a.med", "w") as file:
            file.create_group("ENS_MAA/box").attrs["ESP"] = 3
            step = file.create_group("ENS_MAA/box/-0000000000000000001-0000000000000000001")
            for name, rows in [("NOE/COO", self.box.points), ("MAI/TE4/NOD", self.box.cells + 1),
                               ("MAI/TE4/FAM", np.zeros(len(self.box.cells), int)),
                               ("MAI/TR3/NOD", self.faces + 1),
                               ("MAI/TR3/FAM", np.r_[np.full(len(self.left), -6), halves])]:
                step.create_dataset(name, data=rows.ravel("F")).attrs["NBR"] = len(rows)
            for number, names in {-6: [b"inlet"], -7: [b"lid"], -8: [b"lid", b"electrode"]}.items():
                family = file.create_group(f"FAS/box/ELEME/FAM_{number}")
                family.attrs["NUM"] = number
                family["GRO/NOM"] = np.array(names, "S80").view(np.int8).reshape(-1, 80)
                family["GRO"].attrs["NBR"] = len(names)
        for mesh in (self.follow(self.advice("a.med", "MED")),
                     fp.Mesh.from_meshio(meshio.read(self.folder / "a.med"))):
            self.assertEqual(areas(mesh), {"inlet": 1, "lid": 2, "electrode": 1})
            self.assertEqual(centre(mesh, "electrode")[0], 1.5)
        self.assertEqual(areas(fp.Mesh.convert(self.folder / "a.med", tags="cell_tags")), {6: 1, 7: 1, 8: 1})

    def grid(self, cells, points, **data):
        """As FEniCS writes it. With no points, it refers to those of the first grid."""
        def item(rows):
            with h5py.File(self.folder / "data.h5", "a") as file:
                name = file.create_dataset(str(len(file)), data=rows).name
            return (f'<DataItem Dimensions="{" ".join(map(str, rows.shape))}" Format="HDF">'
                    f"data.h5:{name}</DataItem>")

        kind = {3: "Triangle", 4: "Tetrahedron", 15: "Wedge_15"}[cells.shape[1]]
        return (f'<Grid><Topology TopologyType="{kind}">{item(cells)}</Topology>'
                + ('<xi:include xpointer="xpointer(/Xdmf/Domain/Grid/Geometry)"/>' if points is None
                   else f'<Geometry GeometryType="XYZ">{item(points)}</Geometry>')
                + "".join(f'<Attribute Name="{name}" Center="Cell">{item(values[:, None])}</Attribute>'
                          for name, values in data.items()) + "</Grid>")

    def xdmf(self, name, *grids):
        return self.write(name, '<?xml version="1.0"?>\n<Xdmf Version="3.0" xmlns:xi="https://www.w3.org/'
                          f'2001/XInclude"><Domain>{"".join(grids)}</Domain></Xdmf>')

    def marks(self, left=3):
        return np.repeat(np.array([left, 5], np.uint64), [len(self.left), len(self.top)])

    def test_a_pair_of_files(self):
        points = self.box.points
        cells = self.xdmf("cells.xdmf", self.grid(self.box.cells, points))
        used, faces = np.unique(self.faces, return_inverse=True)
        self.xdmf("facets.xdmf", self.grid(faces.reshape(-1, 3), points[used], f=self.marks()))
        command = self.advice("cells.xdmf", "XDMF", "file of facets after")
        self.assertIn("as a second source", self.shell(command).stderr)
        mesh = self.follow(command.replace("'cells.xdmf'", "cells.xdmf facets.xdmf"))
        self.assertEqual((areas(mesh), centre(mesh, 5)[2]), ({3: 1, 5: 2}, 1))

        unmarked = self.xdmf("b.xdmf", self.grid(self.faces, points, f=self.marks(2**64 - 1)))
        self.assertEqual(areas(fp.Mesh.convert(unmarked, cells)), {5: 2})
        with self.assertRaisesRegex(ValueError, "do not share their points"):
            fp.Mesh.convert(cells, self.xdmf("b.xdmf", self.grid(self.faces, 1e-3 * points)))

    def test_tags_in_grids_of_their_own(self):
        halves = 1 + (self.box.points[self.box.cells, 0].mean(axis=1) > 1)
        mesh = fp.Mesh.convert(self.xdmf(
            "a.xdmf", self.grid(self.box.cells, self.box.points), self.grid(self.box.cells, None, c=halves),
            self.grid(self.faces, None, f=self.marks())), volume=[1, 2])
        self.assertEqual((areas(mesh), len(mesh.cells)), ({3: 1, 5: 2}, len(self.box.cells)))
        self.assertEqual([round(volume.volume, 9) for volume in mesh.volumes], [1, 1])

    def test_a_prism_of_15_nodes(self):
        path = self.xdmf("a.xdmf", self.grid(np.arange(15)[None], np.array(PRISM_15)))
        self.assert_close(fp.Mesh.convert(path).volume, 0.5, 1e-12)

    def test_cells_that_are_no_integers(self):
        with self.assertRaisesRegex(ValueError, "a.xdmf: the cells are damaged"):
            fp.Mesh.convert(self.xdmf("a.xdmf", self.grid(self.box.cells + 0.5, self.box.points)))

    def test_a_choice_of_tags(self):
        path = self.xdmf("a.xdmf", self.grid(self.box.cells, self.box.points),
                         self.grid(self.faces, None, marks=self.marks(), rank=self.marks(5)))
        with self.assertWarnsRegex(fp.ModelWarning, "'rank'.*--tags marks"):
            self.assertEqual(fp.Mesh.convert(path).patches, [])
        mesh = self.follow("python3 -m fsiplate convert --tags marks a.xdmf mesh.msh")
        self.assertEqual(areas(mesh), {3: 1, 5: 2})


class Failures(ConvertTest):
    def test_damaged_files(self):
        for suffix in "med", "xdmf", "vtu", "vtk", "cgns", "su2", "inp", "nas", "unknown":
            for content in b"", b"\x89HDF\r\n\xff", b'<VTKFile type="UnstructuredGrid"/>':
                with self.subTest((suffix, content)), self.assertRaisesRegex(ValueError, f"a.{suffix}"):
                    self.convert(f"a.{suffix}", content)

    def test_the_command_keeps_a_source_that_is_taken_for_the_target(self):
        self.write("a.inp", BRICK)
        facets = self.write("facets.xdmf", "<Xdmf/>")
        for words, phrase in ("a.inp facets.xdmf", "overwritten"), ("absent.inp a.msh", "absent.inp"):
            self.assert_fails(self.shell(f"python3 -m fsiplate convert {words}"), 2, phrase)
        self.assertEqual(facets.read_text(), "<Xdmf/>")


if __name__ == "__main__":
    unittest.main()
