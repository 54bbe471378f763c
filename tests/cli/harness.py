"""Runs the command on cases in a temporary folder."""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as ElementTree
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))  # for the tests' tools

COMMAND = str(Path(os.environ.get("FSIPLATE", "build/fsiplate")).resolve())
EXAMPLES = Path(__file__).resolve().parents[2] / "docs" / "examples"
GEOMETRY = Path(__file__).resolve().parent / "geometry"

# A plate on a sealed box.
LID = """\
[mesh]
box = 3 3 2

[fluid]
density = 1
viscosity = 1e-2

[plate top]
density = 1
rigidity = 0.5
w0 = 1e-2*sin(2*pi*x)*sin(pi*y)

[time]
step = 1e-3
end = 4e-3
"""

# The same plate on a duct that is driven at one end.
DUCT = LID + """
[boundary left]
pressure = 1 + sin(300*t)

[boundary right]
pressure = 0

[probe centre]
point = 0.3 0.4 1
"""

FIGURES = ("time", "steps", "energy", "norm_u", "norm_p", "norm_w", "max_w")


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


def tetrahedron_mesh(base=b"base", slope=b"slope"):
    """A corner of the unit cube in six cells: patch 1 is its base, 2 its slope, 3 the rest."""
    return b"""$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n2\n2 1 "%s"\n2 2 "%s"\n$EndPhysicalNames
$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 0.25 0.25 0.25\n6 0.25 0.25 0\n$EndNodes
$Elements\n12
1 2 2 1 1 1 2 6\n2 2 2 1 1 2 3 6\n3 2 2 1 1 3 1 6
4 2 2 2 2 2 3 4\n5 2 2 3 3 1 2 4\n6 2 2 3 3 1 3 4
7 4 2 1 1 1 2 6 5\n8 4 2 1 1 2 3 6 5\n9 4 2 1 1 3 1 6 5
10 4 2 1 1 2 3 4 5\n11 4 2 1 1 1 2 4 5\n12 4 2 1 1 1 3 4 5
$EndElements\n""" % (base, slope)


def square_mesh(cells, height):
    """The unit square at z = height, as a Gmsh file of triangles."""
    side = cells + 1
    nodes = [f"{i / cells} {j / cells} {height}" for j in range(side) for i in range(side)]
    corners = [j * side + i + 1 for j in range(cells) for i in range(cells)]
    triangles = [f"2 2 1 1 {a} {a + 1} {a + side + 1}" for a in corners]
    triangles += [f"2 2 1 1 {a} {a + side + 1} {a + side}" for a in corners]

    def block(name, rows):
        numbered = "".join(f"{i + 1} {row}\n" for i, row in enumerate(rows))
        return f"${name}\n{len(rows)}\n{numbered}$End{name}\n"

    header = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
    return header + block("Nodes", nodes) + block("Elements", triangles)


def sets(*settings):
    return [word for setting in settings for word in ("--set", setting)]


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def gmsh(self, geometry, *words, name="mesh.msh", **numbers):
        """Meshes a .geo file, which is sought in tests/cli/geometry, and gives the mesh's name."""
        settings = [word for key, value in numbers.items() for word in ("-setnumber", key, value)]
        subprocess.run(["gmsh", "-3", *map(str, [GEOMETRY / geometry, *words, *settings]), "-o", name],
                       cwd=self.folder, check=True, capture_output=True)
        return name

    def call(self, *words, **options):
        return subprocess.run([COMMAND, *map(str, words)], cwd=self.folder, capture_output=True,
                              encoding="utf-8", timeout=300, **options)

    def ask(self, *words):
        done = self.call(*words, "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.warnings = done.stderr
        return json.loads(done.stdout, parse_constant=refuse_constant)

    def solve(self, case, *settings, flags=()):
        return self.ask("run", self.write("case.ini", case).name, *sets(*settings), *flags)

    def only(self, result, phrase):
        """The one warning with a phrase, which must be on standard error too."""
        (text,) = [text for text in result["warnings"] if phrase in text]
        self.assertIn(text, self.warnings)
        return text

    def assert_fails(self, done, status, *phrases):
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertEqual(done.stdout, "")
        for phrase in phrases:
            self.assertIn(phrase, done.stderr)

    def assert_refused(self, case, settings, *phrases):
        self.write("case.ini", case)
        self.assert_fails(self.call("run", "case.ini", "--json", *sets(*settings)), 2, *phrases)

    def assert_close(self, value, expected, tolerance, what=None):
        self.assertTrue(math.isfinite(abs(expected)), what)
        self.assertLessEqual(abs(value - expected), tolerance * abs(expected),
                             f"{what or 'value'} is {value}, not {expected}")

    def assert_same_run(self, result, expected, tolerance=0.0):
        for key in FIGURES:
            self.assert_close(result[key], expected[key], tolerance, key)

    def history(self, directory="out"):
        with open(self.folder / directory / "history.csv", encoding="utf-8", newline="") as file:
            rows = [{key: float(text) for key, text in row.items()} for row in csv.DictReader(file)]
        self.assertTrue(rows and all(math.isfinite(value) for row in rows for value in row.values()), rows)
        return rows

    def series(self, name):
        """The times and files that a .pvd lists."""
        path = self.folder / name
        return [(float(entry.get("timestep")), path.parent / entry.get("file"))
                for entry in ElementTree.parse(path).iter("DataSet")]
