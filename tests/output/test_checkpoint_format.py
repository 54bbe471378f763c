"""Reads a checkpoint by the manual's description alone, and compares it with the VTK files."""

import struct
import sys
import unittest
import zlib
from pathlib import Path

import meshio
import numpy
from numpy.testing import assert_allclose

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "cli"))
from harness import DUCT, CommandTest, square_mesh

HEADER = struct.Struct("<8s3q9d2q")


def read_tables(data, offset, widths):
    tables = []
    for width in widths:
        (count,) = struct.unpack_from("<q", data, offset)
        row = numpy.dtype([("b", "<u4"), ("a", "<u4"), ("values", "<f8", (width,))])
        tables.append(numpy.frombuffer(data, row, count, offset + 8))
        offset += 8 + tables[-1].nbytes
    return tables, offset


class Format(CommandTest):
    def assert_holds(self, table, vertices, frames, names):
        """Each row has the named arrays of each frame, at the middle of its two vertices."""
        keys = list(zip(table["a"], table["b"]))
        self.assertEqual(keys, sorted(set(keys)))
        point = dict(zip(vertices["a"], vertices["values"]))
        for (a, b), values in zip(keys, table["values"]):
            self.assertLessEqual(a, b)
            node = numpy.linalg.norm(frames[0].points - (point[a] + point[b]) / 2, axis=1).argmin()
            expected = [frame.point_data[name][node] for frame in frames for name in names]
            assert_allclose(values, numpy.hstack(expected), rtol=1e-12, atol=1e-13, equal_nan=False)

    def check(self, role, multiplier, *settings):
        result = self.solve(DUCT, "output.checkpoint=state.chk", "time.scheme=bdf2", *settings)
        data = (self.folder / "state.chk").read_bytes()
        header = HEADER.unpack_from(data)
        self.assertEqual(header[:4], (b"FSIPLATE", 1, 4, 4 * result["iterations"]))
        self.assertEqual((header[4], header[6], header[7]), (result["time"], 1e-3, 0))
        budget = ("energy", "initial_energy", "work", "viscous_loss", "scheme_loss")
        self.assertEqual(header[8:], (*(result[key] for key in budget), multiplier, 3))
        self.assertEqual(struct.unpack_from("<6q", data, HEADER.size), (2, 3, 4, 3, 6, role))

        tables, end = read_tables(data, HEADER.size + 48, (3, 6, 2, 3, 6, 6))
        self.assertEqual(data[end:], struct.pack("<Q", zlib.crc32(data[:end])))
        vertices, velocity, pressure, plate_vertices, motion, traction = tables
        fluid, plate = ([meshio.read(file) for _, file in self.series(f"out/{name}.pvd")[:-3:-1]]
                        for name in ("fluid", "plate_6_top"))
        self.assertEqual((len(velocity), len(motion)), (len(fluid[0].points), len(plate[0].points)))
        self.assert_holds(velocity, vertices, fluid, ["velocity"])
        self.assert_holds(pressure, vertices, [fluid[0]] * 2, ["pressure"])
        self.assert_holds(motion, plate_vertices, plate,
                          ["displacement", "curvature", "plate_velocity"])
        self.assert_holds(traction, plate_vertices if multiplier else vertices, [plate[0]] * 2,
                          ["traction"])

    def test_trace_multiplier(self):
        self.check(4, 0)

    def test_p1_multiplier_on_a_mesh_of_its_own(self):
        self.write("lid.msh", square_mesh(2, 1))
        self.check(7, 1, "plate top.mesh=lid.msh", "plate top.edge=clamped", "solver.multiplier=p1")

    def test_named_tables_of_version_2(self):
        self.solve(DUCT, "output.checkpoint=state.chk", "plate top.poisson=0.3",
                   "edge left.type=clamped")
        data = (self.folder / "state.chk").read_bytes()
        self.assertEqual(HEADER.unpack_from(data)[1], 2)
        self.assertEqual(struct.unpack_from("<6q", data, HEADER.size), (2, 3, 4, 3, 6, 8))
        start = offset = HEADER.size + 48
        tables, pieces = {}, []
        while offset < len(data) - 8:
            name, tag, width = struct.unpack_from("<8s2q", data, offset)
            (tables[name.rstrip(b"\0").decode(), tag],), end = read_tables(data, offset + 24, [width])
            pieces.append(data[offset:end])
            offset = end
        self.assertEqual(list(tables), [(name, -2**63) for name in ("points", "motion", "stress")]
                         + [(name, 6) for name in ("points", "motion", "stress", "support", "slopes")])
        frame = meshio.read(self.series("out/plate_6_top.pvd")[-1][1])
        self.assert_holds(tables["stress", 6], tables["points", 6], [frame] * 2, ["traction"])
        kinds = tables["support", 6]["values"][:, 0]
        self.assertEqual([sum(kinds == kind) for kind in (1, 2)], [9, 3])
        slopes = tables["slopes", 6]["values"][:, :2]
        self.assertTrue(slopes[kinds == 1].all() and not slopes[kinds == 2].any())

        def restart(tables):
            body = data[:start] + b"".join(tables)
            self.write("other.chk", body + struct.pack("<Q", zlib.crc32(body)))
            return self.call("run", "case.ini", "--restart", "other.chk", "--json", "--set",
                             "plate top.poisson=0.3", "--set", "edge left.type=clamped")

        self.assertEqual(restart(reversed(pieces)).returncode, 0)
        self.assert_fails(restart(pieces[:-1]), 2, 'lacks the table "slopes"')
        self.assert_fails(restart([*pieces, struct.pack("<8s3q", b"other", 6, 1, 0)]), 2, "no use for")
        self.assert_fails(restart([*pieces, struct.pack("<8s3q", b"other", 6, 1, 9)]), 2, "damaged")


if __name__ == "__main__":
    unittest.main()
