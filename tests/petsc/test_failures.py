"""A failure on any rank ends all of them, with one message."""

import unittest

from ranks import DistributedTest, box_mesh
from harness import LID, sets, square_mesh


class FailuresTest(DistributedTest):
    def assert_one_message(self, status, phrase, *settings, command="run", options="", ranks=3):
        self.write("case.ini", LID)
        done = self.call_on(ranks, command, "case.ini", *sets(*settings), options=options)
        self.assert_fails(done, status, phrase)
        self.assertEqual(done.stderr.count("fsiplate-mpi: error:"), 1, done.stderr)
        self.assertNotIn("PETSC ERROR", done.stderr)

    def test_what_is_not_supported_is_named(self):
        self.write("lid.msh", square_mesh(2, 1))
        self.assert_one_message(2, "P1 multiplier", "solver.multiplier=p1")
        self.assert_one_message(2, "plate mesh of its own", "plate top.mesh=lid.msh")
        self.assert_one_message(2, "method = schur", "solver.method=schur")
        self.assert_one_message(2, "preconditioner = gram", "solver.preconditioner=gram")
        self.assert_one_message(2, "initial curvature", "plate top.w0=", "plate top.z0=x")
        self.assert_one_message(2, "modes", command="modes")

    def test_bad_input(self):
        self.assert_one_message(2, "missing.msh", "mesh.box=", "mesh.file=missing.msh")
        self.assert_one_message(2, "unknown patch", "boundary inlet.pressure=1")
        self.assert_one_message(2, "outside the fluid", "probe far.point=2 2 2")
        self.assert_one_message(2, "without cells", "mesh.box=1 1 1", ranks=7)
        self.assert_one_message(2, "nonsense", options="-fsiplate_ksp_type nonsense")

    def test_a_load_that_fails_in_one_corner_at_a_later_step(self):
        for corner in ("x + y + z < 0.3", "x + y + z > 2.7"):
            self.write("case.ini", LID)
            serial = self.call("run", "case.ini", "--set",
                               force := f"fluid.force_x=({corner}) && t > 1.5e-3 ? sqrt(-1) : 0")
            self.assertNotEqual(serial.returncode, 0)
            self.assert_one_message(serial.returncode, "force", force)

    def test_a_plate_that_is_not_planar(self):
        self.write("box.mesh", box_mesh(4, lambda x, y, z: z * (1 + 0.1 * abs(x - 0.5)), "%.17g"))
        self.write("case.ini", LID.replace("[plate top]", "[plate 1]"))
        done = self.call_on(2, "run", "case.ini", *sets("mesh.box=", "mesh.file=box.mesh"))
        self.assert_fails(done, 2, "not planar")

    def test_no_convergence(self):
        self.assert_one_message(1, "DIVERGED_ITS", "solver.max_iterations=2")

    def test_a_file_that_one_rank_cannot_write(self):
        for blocked in ("fluid_000000_2.vtu", "history.csv", "state.chk"):
            (self.folder / f"for_{blocked}" / blocked).mkdir(parents=True)
            self.assert_one_message(1, blocked, f"output.directory=for_{blocked}", "time.end=1e-3",
                                    f"output.checkpoint=for_{blocked}/state.chk")

    def test_a_warning_is_printed_once(self):
        self.solve_on(3, LID, "plate top.w0=0.3*sin(pi*x)*sin(pi*y)", "time.end=1e-3")
        self.assertEqual(self.warnings.count("too large for a linear model"), 1, self.warnings)


if __name__ == "__main__":
    unittest.main()
