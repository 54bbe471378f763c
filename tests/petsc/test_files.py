"""What a distributed run writes, and restarts from."""

import unittest
import xml.etree.ElementTree as ElementTree

import meshio
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader
from ranks import DistributedTest
from harness import DUCT

# Each part has more nodes than a window of the checkpoint's merge.
CASE = DUCT.replace("box = 3 3 2", "box = 7 7 6") + """
[output]
directory = out
every = 2
checkpoint = out/state.chk
"""


def pieces(index):
    return [index.parent / piece.get("Source") for piece in ElementTree.parse(index).iter("Piece")]


def read_grids(paths):
    """The number of cells, and each array's values by their point."""
    cells, arrays = 0, {}
    for path in paths:
        if next(ElementTree.parse(path).iter("Piece")).get("NumberOfCells") == "0":
            continue
        grid = meshio.read(path)
        cells += len(grid.cells[0])
        for name, values in grid.point_data.items():
            for point, value in zip(grid.points, values):
                arrays.setdefault(name, []).append((tuple(point.round(9)), value.reshape(-1)))
    return cells, arrays


class FilesTest(DistributedTest):
    def test_pieces_and_history_are_the_serial_ones(self):
        self.solve(CASE, "time.end=2e-3", "output.directory=serial")
        self.solve_on(4, CASE, "time.end=2e-3")
        for stem in ("fluid", "plate_6_top"):
            frames, expected = self.series(f"out/{stem}.pvd"), self.series(f"serial/{stem}.pvd")
            self.assertEqual([time for time, _ in frames], [time for time, _ in expected])
            index = frames[-1][1]
            self.assertEqual(len(pieces(index)), 4)
            reader = vtkXMLPUnstructuredGridReader()
            reader.SetFileName(str(index))
            reader.Update()
            self.assertEqual(reader.GetOutput().GetFieldData().GetArray("TimeValue").GetValue(0), 2e-3)
            cells, arrays = read_grids(pieces(index))
            serial_cells, serial_arrays = read_grids([expected[-1][1]])
            self.assertEqual(cells, serial_cells)
            declared = {array.get("Name") for array in ElementTree.parse(index).iter("PDataArray")}
            self.assertEqual(declared, {"Points", *serial_arrays})
            for name, entries in serial_arrays.items():
                whole = dict(entries)
                self.assert_near([x for _, value in arrays[name] for x in value],
                                 [x for point, _ in arrays[name] for x in whole[point]], name)

        rows, serial_rows = self.history(), self.history("serial")
        self.assertEqual(list(rows[0]), list(serial_rows[0]))
        for key in ("time", "energy", "work", "flux_left", "force_z_top", "p_centre", "w_centre"):
            self.assert_near([row[key] for row in rows], [row[key] for row in serial_rows], key)

    def test_restart_on_other_ranks(self):
        """Serial, then 3 ranks, then 2, then serial again; BDF2 needs two states."""
        settings, restart = ["time.scheme=bdf2"], ["--restart", "out/state.chk"]
        straight = self.solve(CASE.split("[output]")[0], *settings)
        self.solve(CASE, *settings, "time.end=1e-3")
        size = (self.folder / "out/state.chk").stat().st_size
        self.solve_on(3, CASE, *settings, "time.end=2e-3", flags=restart)
        self.assertEqual((self.folder / "out/state.chk").stat().st_size, size)
        self.solve_on(2, CASE, *settings, "time.end=3e-3", flags=restart)
        self.assert_agrees(self.solve(CASE, *settings, flags=restart), straight)
        self.assertEqual([row["steps"] for row in self.history()], [0, 1, 2, 3, 4])

        frames = [path for _, path in self.series("out/fluid.pvd")]
        listed = frames + [piece for path in frames if path.suffix == ".pvtu"
                           for piece in pieces(path)]
        self.assertCountEqual((self.folder / "out").glob("fluid_*"), listed)

    def test_a_wrong_checkpoint_is_refused(self):
        self.solve(CASE, "time.end=1e-3")
        path = self.folder / "out/state.chk"
        for phrase, settings in (("another mesh", ["--set", "mesh.box=7 7 5"]),
                                 ("a vertex is at", ["--set", "mesh.tilt=0.01"]), ("damaged", [])):
            if phrase == "damaged":
                path.write_bytes(path.read_bytes()[:-800])
            done = self.call_on(2, "run", "case.ini", "--restart", path, *settings)
            self.assert_fails(done, 2, phrase)


if __name__ == "__main__":
    unittest.main()
