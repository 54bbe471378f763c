"""Runs programs on several ranks of this machine, which talk over shared memory or loopback."""

import itertools
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "cli"))
from harness import COMMAND, CommandTest, sets

MPI_COMMAND = COMMAND + "-mpi"
LAUNCHER = shlex.split(os.environ.get("MPIEXEC", "mpiexec"))

# There may be more ranks than cores, so none may spin.
OPEN_MPI = {"rmaps_base_oversubscribe": "1", "mpi_yield_when_idle": "1",
            "hwloc_base_binding_policy": "none", "pml": "ob1", "btl": "self,vader", "osc": "sm",
            "oob_tcp_if_include": "lo", "plm": "isolated", "odls_base_sigkill_timeout": "0"}
ENVIRONMENT = {**os.environ, "OMP_NUM_THREADS": "1",
               **{f"OMPI_MCA_{name}": value for name, value in OPEN_MPI.items()}}
if os.geteuid() == 0:
    ENVIRONMENT.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")


def launch(ranks, *words, options="", folder=None, seconds=900):
    """`options` are PETSc's. A hang ends in the launcher's own time limit, which ends the ranks."""
    environment = {**ENVIRONMENT, "PETSC_OPTIONS": options, "MPIEXEC_TIMEOUT": str(seconds)}
    return subprocess.run([*LAUNCHER, "-n", str(ranks), *map(str, words)], env=environment,
                          cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                          encoding="utf-8", check=False)


def box_mesh(n, height, digits):
    """The unit cube with z replaced by height(x, y, z), as a Medit file. Its top is patch 1."""
    side = range(n + 1)
    points = [(x / n, y / n, height(x / n, y / n, z / n)) for z in side for y in side for x in side]
    cells, top = [], []
    for z, y, x in itertools.product(range(n), repeat=3):
        for steps in itertools.permutations((1, n + 1, (n + 1) ** 2)):
            first = 1 + x + (n + 1) * (y + (n + 1) * z)
            cells.append([*itertools.accumulate(steps, initial=first)])
            if z == n - 1 and steps[0] == max(steps):
                top.append(cells[-1][1:])

    def block(name, rows, form):
        return f"{name}\n{len(rows)}\n" + "".join(
            " ".join(form % number for number in row) + " 1\n" for row in rows)

    return ("MeshVersionFormatted 2\nDimension 3\n" + block("Vertices", points, digits)
            + block("Triangles", top, "%d") + block("Tetrahedra", cells, "%d") + "End\n")


class DistributedTest(CommandTest):
    def call_on(self, ranks, *words, options=""):
        return launch(ranks, MPI_COMMAND, *words, options=options, folder=self.folder)

    def solve_on(self, ranks, case, *settings, flags=(), options=""):
        self.write("case.ini", case)
        done = self.call_on(ranks, "run", "case.ini", "--json", *sets(*settings), *flags,
                            options=options)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.warnings = done.stderr
        return json.loads(done.stdout)

    def assert_near(self, values, expected, what, tolerance=1e-7):
        """Relative to the largest of the expected values."""
        self.assertEqual(len(values), len(expected), what)
        bound = tolerance * max(map(abs, expected), default=0)
        for value, other in zip(values, expected):
            self.assertLessEqual(abs(value - other), bound, what)

    def assert_agrees(self, result, serial, forces=True):
        self.assertEqual(list(result), list(serial))
        self.assertEqual(result["unknowns"], serial["unknowns"])
        self.assert_same_run(result, serial, 1e-7)
        if forces:
            self.assert_near(sum(result["force"].values(), []), sum(serial["force"].values(), []),
                             "force")
        self.assert_near(list(result["flux"].values()), list(serial["flux"].values()), "flux")
        for name, probe in serial["probes"].items():
            self.assertEqual(list(result["probes"][name]), list(probe))
            self.assert_near(result["probes"][name]["u"], probe["u"], f"u at {name}")
