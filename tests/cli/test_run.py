"""That each key of a case reaches the library, and each result comes back."""

import math
import unittest

from harness import DUCT, EXAMPLES, LID, CommandTest, square_mesh

PLUG = """\
[mesh]
box = 2 2 2
size = 2 1 1
[fluid]
density = 3
viscosity = 0.1
[time]
step = 0.1
end = 0.2
""" + "".join(f"[boundary {side}]\ntype = slip\n" for side in ("front", "back", "top", "bottom"))


class Run(CommandTest):
    def test_the_slanted_example_agrees_with_freefem(self):
        result = self.solve((EXAMPLES / "slanted.ini").read_text(), "mesh.box=4 4 4",
                            "solver.multiplier=p1")
        for key, value in dict(time=0.1, steps=100, energy=0.046829424, norm_u=0.018652323,
                               norm_p=1.4826837, norm_w=0.0041946304, mismatch=0.30514894).items():
            self.assert_close(result[key], value, 1e-6, key)

    def test_json_has_every_key_and_the_budget_closes(self):
        result = self.solve(DUCT)
        for key in ("unknowns", "iterations", "seconds_setup", "seconds_steps", "max_w"):
            self.assertGreater(result[key], 0, key)
        self.assertEqual(set(result["force"]), {"left", "right", "top"})
        self.assertEqual(set(result["probes"]["centre"]), {"u", "p", "w", "wt"})
        self.assertGreater(result["usage"]["mesh"]["bytes"], 0)
        gained = result["work"] - result["viscous_loss"] - result["scheme_loss"]
        self.assert_close(result["energy"], result["initial_energy"] + gained, 1e-8)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["case.ini"])

    def test_summary_says_where_the_results_are(self):
        self.write("case.ini", DUCT)
        self.assertIn("No files were written", self.call("run", "case.ini").stdout)
        text = self.call("run", "case.ini", "--set", "output.directory=a/b").stdout
        self.assertIn("The results are in a/b", text)

    def test_methods_agree(self):
        expected = self.solve(DUCT)
        for method in ("schur", "coupled", "schur-iterative"):
            result = self.solve(DUCT, "solver.method=" + method)
            self.assertEqual(result["method"], method)
            self.assert_same_run(result, expected, 1e-6)
        for preconditioner in ("gram", "block-jacobi", "none"):
            result = self.solve(DUCT, "solver.preconditioner=" + preconditioner)
            self.assertEqual(result["method"], "schur")
            self.assert_same_run(result, expected, 1e-6)

    def test_no_convergence_is_a_failed_run(self):
        self.write("case.ini", LID + "[solver]\nmethod = coupled\nmax_iterations = 2\nrestart = 1\n")
        self.assert_fails(self.call("run", "case.ini", "--json"), 1, "iteration")

    def test_an_end_between_steps_is_met_with_equal_steps(self):
        result = self.solve(LID, "time.end=2.5e-3")
        self.assertIn("taking 3", self.warnings)
        self.assert_same_run(result, self.solve(LID, "time.end=2.5e-3", "time.step=2.5e-3/3"))
        self.assertEqual(self.solve(LID, "time.step=0.1", "time.end=0.3")["steps"], 3)
        self.assertEqual(self.solve(LID, "time.end=0")["steps"], 0)

    def test_each_way_to_push_a_plug_of_fluid(self):
        """Between slip walls, each gives u = t along x."""
        for push in (["boundary left.pressure=6"], ["boundary left.traction_x=6"],
                     ["boundary left.velocity_x=t"],
                     ["boundary left.pressure=0", "fluid.force_x=3"]):
            with self.subTest(push):
                flux = self.solve(PLUG, "boundary right.type=traction", *push)["flux"]
                self.assert_close(flux["right"], 0.2, 1e-8)
                self.assert_close(flux["left"], -0.2, 1e-8)

    def test_initial_velocity_scale_and_origin(self):
        result = self.solve(PLUG, "boundary left.pressure=5", "boundary right.pressure=5",
                            "fluid.u0_x=2", "mesh.scale=1e-3", "mesh.origin=10 0 0",
                            "probe a.point=0.011 5e-4 5e-4")
        self.assert_close(result["flux"]["right"], 2e-6, 1e-7)
        self.assert_close(result["probes"]["a"]["u"][0], 2, 1e-7)
        self.assert_close(result["probes"]["a"]["p"], 5, 1e-7)

    def test_a_named_wall_is_a_wall(self):
        inflow = ["boundary left.pressure=", "boundary left.velocity_x=t"]
        result = self.solve(DUCT, *inflow, "boundary bottom.type=wall")
        self.assert_same_run(result, self.solve(DUCT, *inflow), 1e-8)
        self.assertEqual(result["flux"]["bottom"], 0)

    def test_material_constants(self):
        material = self.solve(LID, "plate top.density=", "plate top.rigidity=", "plate top.young=90",
                              "plate top.poisson=0.25", "plate top.thickness=0.5",
                              "plate top.material_density=6")
        self.assert_same_run(material, self.solve(LID, "plate top.density=3", "plate top.rigidity=1",
                                                  "plate top.rotary_inertia=1/16"), 1e-8)

    def test_static_deflection_of_each_edge(self):
        settled = ["mesh.box=8 8 1", "plate top.w0=", "plate top.load=0.5", "time.step=100",
                   "time.end=400", "boundary bottom.pressure=0"]
        for edge, centre in (("hinged", 0.00406235), ("clamped", 0.00126532)):
            result = self.solve(LID, *settled, "plate top.edge=" + edge)
            self.assert_close(result["max_w"], centre, 5e-3, edge)

    def test_each_initial_field_of_a_plate(self):
        """For the shape sin(2πx) sin(πy), z = 5π² w."""
        start = ["mesh.box=8 8 1", "plate top.w0=", "time.end=0", "probe a.point=0.25 0.5 1"]
        for key, field, factor in (("w0", "w", 1), ("z0", "w", 5 * math.pi**2), ("wt0", "wt", 1),
                                   ("zt0", "wt", 5 * math.pi**2)):
            result = self.solve(LID, *start, f"plate top.{key}={factor}e-3*sin(2*pi*x)*sin(pi*y)")
            self.assert_close(result["probes"]["a"][field], 1e-3, 1e-2, key)

    def test_a_plate_mesh_of_its_own_is_scaled_too(self):
        self.write("lid.msh", square_mesh(3, 1))
        result = self.solve(LID, "mesh.scale=2", "plate top.mesh=lid.msh")
        self.assert_same_run(result, self.solve(LID, "mesh.size=2 2 2"), 1e-7)


class Analyses(CommandTest):
    def test_condition_agrees_with_dense_eigenvalues(self):
        self.write("case.ini", "[mesh]\nbox = 2 2 2\n[fluid]\ndensity = 1\nviscosity = 1\n"
                   "[plate top]\ndensity = 1\nrigidity = 1\nrotary_inertia = 1\n"
                   "[time]\nstep = 1e-4\n[solver]\nmultiplier = p1\nmethod = coupled\n")
        for name, whole, effective in (("none", 5566.322, 1445.344), ("gram", 786.3557, 14.89133)):
            result = self.ask("condition", "case.ini", "--set", "solver.preconditioner=" + name)
            self.assertEqual(result["size"], 54)
            self.assert_close(result["condition"], whole, 1e-5)
            self.assert_close(result["effective_condition"], effective, 1e-5)
        self.assertIn("without the smallest", self.call("condition", "case.ini").stdout)

    def test_modes_of_a_square_under_tension(self):
        self.write("case.ini", LID.split("[time]")[0].replace("3 3 2", "8 8 2") + "tension = 3\n")
        result = self.ask("modes", "case.ini", "--count", 3)
        for omega, k in zip(result["dry"], (2, 5, 5), strict=True):
            wave = k * math.pi**2
            self.assert_close(omega, math.sqrt(0.5 * wave**2 + 3 * wave), 5e-3)
        self.assertEqual(result["wet"], sorted(result["wet"]))
        self.assertLess(result["wet"][0], result["dry"][1])
        self.assertIn("No shapes were written", self.call("modes", "case.ini").stdout)

    def test_modes_need_a_plate(self):
        self.assert_fails(self.call("modes", self.write("case.ini", PLUG)), 2, "no plate")


if __name__ == "__main__":
    unittest.main()
