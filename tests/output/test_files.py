"""The result files, read back with meshio, with VTK, and with Python's own XML and CSV readers."""

import sys
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import meshio
import numpy
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "cli"))
from harness import DUCT, LID, CommandTest, square_mesh, tetrahedron_mesh

EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]  # of VTK's quadratic cells

# Still water under gravity, whose pressure 5 - 2z the loads on a lid and a floor balance.
STILL = """\
[mesh]
box = 3 3 2
[fluid]
density = 1
viscosity = 1
force_z = -2
[plate top]
density = 1
rigidity = 1
load = -3
[plate bottom]
density = 1
rigidity = 1
load = -5
edge = clamped
[boundary left]
pressure = 5 - 2*z
[time]
step = 0.1
end = 0.1
[output]
"""


def node_at(mesh, point):
    return numpy.linalg.norm(mesh.points - point, axis=1).argmin()


class Files(CommandTest):
    def last_frame(self, name):
        return meshio.read(self.series(f"out/{name}.pvd")[-1][1])

    def assert_quadratic(self, mesh, kind, count):
        cells = mesh.cells_dict[kind]
        corners = 4 if kind == "tetra10" else 3
        self.assertEqual(len(cells), count)
        self.assertEqual(set(cells.flat), set(range(len(mesh.points))))
        for node, (a, b) in zip(cells.T[corners:], EDGES):
            middle = (mesh.points[cells[:, a]] + mesh.points[cells[:, b]]) / 2
            numpy.testing.assert_allclose(mesh.points[node], middle, atol=1e-14)

    def test_cells_and_times(self):
        self.solve(DUCT, "output.every=3")
        for name in ("fluid", "plate_6_top"):
            frames = self.series(f"out/{name}.pvd")
            numpy.testing.assert_allclose([time for time, _ in frames], [0, 3e-3, 4e-3])
            for time, file in frames:
                ElementTree.parse(file)
                self.assertEqual(meshio.read(file).field_data["TimeValue"], time)
        fluid = self.last_frame("fluid")
        self.assert_quadratic(fluid, "tetra10", 6 * 18)
        self.assert_quadratic(self.last_frame("plate_6_top"), "triangle6", 2 * 9)
        corners = fluid.points[fluid.cells_dict["tetra10"][:, :4]]
        self.assertAlmostEqual(numpy.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / 6, 1)

    def test_vtk_reads_every_file(self):
        complaints = vtkStringOutputWindow()
        vtkOutputWindow.SetInstance(complaints)
        self.write("case.ini", DUCT + "[output]\nevery = 9\n[response]\nfrequencies = 1\n")
        self.ask("run", "case.ini")
        for command in "modes", "resonances", "response":
            self.ask(command, "case.ini", "--set=boundary left.pressure=1", "--set=mesh.layers=none")
        paths = sorted(self.folder.glob("out/*.vtu"))
        self.assertEqual({path.name.split("_")[0] for path in paths},
                         {"fluid", "plate", "modes", "resonance", "response"})
        for path in paths:
            reader, integral = vtkXMLUnstructuredGridReader(), vtkIntegrateAttributes()
            reader.SetFileName(str(path))
            integral.SetInputConnection(reader.GetOutputPort())
            integral.Update()
            grid, expected = reader.GetOutput(), meshio.read(path)
            size = integral.GetOutput().GetCellData().GetArray("Volume" if "fluid" in path.name else "Area")
            self.assertAlmostEqual(size.GetValue(0), 1, msg=path.name)
            for own, arrays in (grid.GetPointData(), expected.point_data), (grid.GetFieldData(),
                                                                            expected.field_data):
                for name, values in arrays.items():
                    numpy.testing.assert_array_equal(vtk_to_numpy(own.GetArray(name)).ravel(), values.ravel())
        self.assertEqual(complaints.GetOutput(), "")

    def test_files_and_json_agree(self):
        point = [1 / 6, 1 / 3, 1]  # the middle of an edge
        result = self.solve(DUCT, "output.every=9", "probe centre.point=1/6 1/3 1")
        probe, row = result["probes"]["centre"], self.history()[-1]
        fluid, plate = self.last_frame("fluid"), self.last_frame("plate_6_top")
        for mesh, array, key in ((fluid, "velocity", "u"), (fluid, "pressure", "p"),
                                 (plate, "displacement", "w"), (plate, "plate_velocity", "wt")):
            value = mesh.point_data[array][node_at(mesh, point)]
            numpy.testing.assert_allclose(value, probe[key], rtol=1e-12, atol=1e-15)
        self.assertEqual(abs(plate.point_data["displacement"]).max(), result["max_w"])
        numpy.testing.assert_allclose(plate.point_data["deflection"],
                                      numpy.outer(plate.point_data["displacement"], [0, 0, 1]),
                                      equal_nan=False)
        for key in ("time", "steps", "energy", "work", "viscous_loss", "scheme_loss", "norm_p"):
            self.assertEqual(row[key], result[key], key)
        self.assertEqual(row["flux_left"], result["flux"]["left"])
        self.assertEqual([row[f"force_{axis}_top"] for axis in "xyz"], result["force"]["top"])
        self.assert_close(row["u_z_centre"], probe["u"][2], 1e-12)
        self.assert_close(row["w_centre"], probe["w"], 1e-12)

    def test_pressure_and_traction_of_still_water(self):
        self.write("lid.msh", square_mesh(5, 1))
        for settings, cells in (([], 18), (["plate top.mesh=lid.msh"], 50),
                                (["solver.multiplier=p1"], 18)):
            with self.subTest(settings):
                self.solve(STILL, *settings)
                fluid = self.last_frame("fluid")
                numpy.testing.assert_allclose(fluid.point_data["pressure"],
                                              5 - 2 * fluid.points[:, 2], rtol=1e-6)
                for name, count, traction in (("plate_6_top", cells, -3), ("plate_5_bottom", 18, 5)):
                    plate = self.last_frame(name)
                    self.assert_quadratic(plate, "triangle6", count)
                    numpy.testing.assert_allclose(plate.point_data["traction"],
                                                  [[0, 0, traction]] * len(plate.points), atol=1e-5)

    def test_a_new_run_starts_afresh(self):
        self.write("out/fluid_notes.vtu", "not ours")
        self.solve(DUCT, "output.every=1")
        self.solve(LID, "output.every=2", "time.end=2e-3")
        self.assertEqual(len(self.history()), 3)
        self.assertEqual(sorted(file.name for file in self.folder.glob("out/fluid*")),
                         ["fluid.pvd", "fluid_000000.vtu", "fluid_000002.vtu", "fluid_notes.vtu"])

    def test_names_stay_text(self):
        plate, probe = "../<a&b>", '=1+2,"é";@x'
        self.write("corner.msh", tetrahedron_mesh(plate.encode(), b"caf\xe9"))
        case = LID.replace("box = 3 3 2", "file = corner.msh").replace("top", plate)
        self.solve(case + f"[boundary 2]\npressure = 1\n[probe {probe}]\npoint = .1 .1 .1\n[output]")
        titles = list(self.history()[0])
        self.assertLessEqual({"flux_" + plate, "p_" + probe}, set(titles))
        self.assertTrue(all(title[0].isalpha() for title in titles))
        self.assertEqual(len(self.last_frame("plate_1_a_b").points), 10)

    def test_a_folder_that_cannot_be_made(self):
        self.write("case.ini", LID + "[output]\ndirectory = case.ini/out\n")
        self.assert_fails(self.call("run", "case.ini"), 1, "cannot create the folder case.ini")

    def test_mode_shapes(self):
        self.write("case.ini", LID.replace("3 3 2", "6 6 2") + "[output]\ndirectory = a/b\n")
        result = self.ask("modes", "case.ini", "--count", 2)
        for medium in ("wet", "dry"):
            shapes = meshio.read(self.folder / f"a/b/modes_{medium}.vtu")
            self.assert_quadratic(shapes, "triangle6", 72)
            self.assertEqual(list(shapes.field_data["angular_frequencies"]), result[medium])
            self.assertEqual(shapes.point_data["mode_2"].max(), 1)
        x, y, _ = numpy.pi * shapes.points.T
        numpy.testing.assert_allclose(shapes.point_data["mode_1"], numpy.sin(x) * numpy.sin(y),
                                      atol=5e-3)


if __name__ == "__main__":
    unittest.main()
