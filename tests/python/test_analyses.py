"""Each analysis from Python, against closed forms and the command."""

import json
import math
import subprocess
import unittest

import numpy as np
from package import CENTRE, DEPTH, RIGIDITY, SIDE, SILICON, PackageTest, chamber, fp
from devices import CHAMBER
from harness import COMMAND
from scipy.sparse.linalg import aslinearoperator, eigsh
from tools import exhaustive_only

STATIC = 0.00406235 * 10 * SIDE**4 / RIGIDITY

DUCT = """\
[mesh]
box = 3 4 4
size = 3e-3 1e-3 1e-3
[fluid]
density = 998
viscosity = 1e-3
[boundary left]
velocity_x = 1e-3
[boundary right]
pressure = 0
"""


def ask_command(folder, analysis, case):
    (folder / "case.ini").write_text(case)
    return json.loads(subprocess.check_output([COMMAND, analysis, folder / "case.ini", "--json"],
                                              stderr=subprocess.DEVNULL))


class Analyses(PackageTest):
    def test_the_steady_state_of_a_hinged_square(self):
        state = fp.steady(chamber(cells=(10, 10, 2)))
        self.assert_close(state.probe("w", CENTRE), STATIC, 1e-3)
        self.assert_close(state.quantity("volume_change"), 0.00170251 * 10 * SIDE**6 / RIGIDITY, 1e-3)
        self.assert_close(state.force("top")[2], 10 * SIDE**2, 1e-6)
        points, w = state.problem.space("w").points, state.field("w")
        np.testing.assert_allclose(points[w.argmax()], CENTRE)
        self.assertEqual(state.field("u").shape, state.problem.space("u").points.shape)
        with self.assertRaisesRegex(fp.InputError, "outside the fluid, by 0.0007"):
            state.probe("p", (0, 0, 1e-3))
        with self.assertRaisesRegex(fp.InputError, "on no plate"):
            state.probe("w", (0, 0, 0))

    def test_functions_as_data(self):
        """A sine load on a hinged square gives w = q/(4 D k⁴)."""
        k = math.pi / SIDE
        problem = chamber(0, (10, 10, 2), load=lambda y, x, t: t * np.sin(k * x) * np.sin(k * y),
                          thickness=lambda x: 5e-6 + 0 * x)
        state = fp.steady(problem, time=3)
        self.assert_close(state.probe("w", CENTRE), 3 / (4 * RIGIDITY * k**4), 1e-3)
        self.assert_close(state.load("top"), 3 * 4 / k**2, 1e-4)

    def test_inlets(self):
        for inlet in dict(flow_rate=lambda t: 1e-9 * t), dict(velocity=lambda y, t: (2 * t * y, 0, 0)):
            problem = fp.Problem(fp.Mesh.box((3, 4, 4), (3e-3, 1e-3, 1e-3)), density=998, viscosity=1e-3)
            problem.add_boundary("left", **inlet)
            problem.add_boundary("right", pressure=0)
            problem.add_boundary("front", "slip")
            self.assert_close(fp.steady(problem, 2).flux("right"), 2e-9, 1e-7)

    def test_a_strips_modes_and_a_point_force(self):
        problem = fp.Problem(fp.Mesh.box((8, 8, 2), (SIDE, SIDE, DEPTH)), density=1.2, viscosity=1.8e-5)
        problem.add_plate("top", density=0.01, rigidity=RIGIDITY, poisson=0.3, edge="symmetry")
        problem.add_edge("root", "clamped", where=lambda x: x < 1e-9)
        for side in "front", "back", "right":
            problem.add_boundary(side, "slip")
        problem.add_boundary("bottom", pressure=0)
        problem.add_force((SIDE, SIDE / 2, DEPTH), 1e-6)
        problem.add_force(CENTRE, 0)
        # A strip that is clamped at one end and guided at the other.
        omega = 2.36502**2 * math.sqrt(RIGIDITY / 0.01) / SIDE**2
        self.assert_close(fp.Modes(problem, 1, "dry").angular_frequencies[0], omega, 1e-3)
        self.assert_close(fp.steady(problem).quantity("volume_change"), 1e-6 * SIDE**4 / (24 * RIGIDITY),
                          1e-3)

    @exhaustive_only
    def test_resonances_and_response_are_the_commands(self):
        expected = ask_command(self.folder, "response", CHAMBER)
        problem = fp.Problem(fp.Mesh.box((4, 3, 2), (1e-3, 0.8e-3, 0.3e-3)), density=998, viscosity=1e-3)
        problem.add_plate("top", young=169e9, poisson=0.28, thickness=5e-6, material_density=2330)
        problem.add_boundary("left", pressure=10)
        response = fp.Response(problem, 100, 2e4)
        frequencies, point = expected["frequencies"], (0.5e-3, 0.4e-3, 0.3e-3)
        w = response.probe("w", point, frequencies)
        np.testing.assert_allclose(w, np.dot(expected["probes"]["centre"]["w"], (1, 1j)), 1e-6)
        np.testing.assert_allclose(response.flux("left", frequencies),
                                   np.dot(expected["flux"]["left"], (1, 1j)), 1e-6)
        self.assertLess(response.errors(response.choose_frequencies()).max(), 1e-4)
        self.assert_close(response.space("w").evaluate(response.field("w", 100).real, [point])[0],
                          w[0].real, 1e-8)

        a, b, c, d = response.state_space("w", point)
        self.assert_close((c @ np.linalg.solve(200j * math.pi * np.eye(len(a)) - a, b) + d)[0, 0], w[0], 1e-8)
        with self.assertRaisesRegex(ValueError, "holds only from 100"):
            response.flux("left", 3e4)

        lowest = fp.Resonances(problem, 1)
        self.assert_close(lowest.frequencies[0], expected["peaks"][0]["frequency"], 0.005)
        self.assert_close(lowest.q[0], expected["peaks"][0]["q"], 0.05)
        self.assert_close(np.abs(lowest.field("w", 0)).max(), 1, 1e-12)

    def test_a_response_takes_no_function_of_time(self):
        with self.assertRaisesRegex(ValueError, "pressure of boundary 'bottom' depends on t"):
            fp.Response(chamber(lambda t: np.sin(t)), 1e3, 1e4)


class Stepping(PackageTest):
    def test_a_step_can_be_repeated_and_a_checkpoint_continued(self):
        stepper = fp.Stepper(chamber(), 1e-6, "midpoint")
        output = fp.Output(stepper, self.folder, {"centre": CENTRE})
        for _ in stepper.until(3e-6):
            output.write(checkpoint=self.folder / "state.chk")
        before = stepper.state
        stepper.advance(2)
        expected = stepper.probe("w", CENTRE)
        other = fp.Stepper(chamber(), 1e-6, "midpoint")
        for run, source in (stepper, before), (other, self.folder / "state.chk"):
            run.restore(source)
            np.testing.assert_allclose(list(run.until(5e-6)), [4e-6, 5e-6])
            self.assert_close(run.probe("w", CENTRE), expected, 1e-6)
        self.assertEqual(len((self.folder / "history.csv").read_text().splitlines()), 4)

    def test_the_end_is_met_whatever_the_step(self):
        stepper = fp.Stepper(chamber(), 1e-6)
        np.testing.assert_allclose([*stepper.until(1.5e-6), *stepper.until(3.5e-6)],
                                   [0.75e-6, 1.5e-6, 2.5e-6, 3.5e-6])
        times = []
        for time in stepper.until(8.5e-6):
            times.append(time)
            stepper.step = 2e-6
        np.testing.assert_allclose(times, [4.5e-6, 6.5e-6, 8.5e-6], 1e-12)
        self.assertEqual(list(stepper.until(8.5e-6)), [])
        for end in 8e-6, math.inf, math.nan:
            self.assertRaisesRegex(ValueError, "end", stepper.advance_to, end)

    def test_an_end_between_steps_is_met_as_by_the_command(self):
        expected = ask_command(self.folder, "run", CHAMBER + "[time]\nstep = 1e-6\nend = 3.01e-6\n")
        problem = fp.Problem(fp.Mesh.box((4, 3, 2), (1e-3, 0.8e-3, 0.3e-3)), density=998, viscosity=1e-3)
        problem.add_plate("top", **SILICON)
        problem.add_boundary("left", pressure=10)
        stepper = fp.Stepper(problem, 1e-6)
        stepper.advance_to(3.01e-6)
        for name in "time", "steps", "norm_w", "norm_p":
            self.assert_close(stepper.quantity(name), expected[name], 1e-7)

    def test_a_named_wall_holds_its_rim_as_in_the_command(self):
        """To name the walls after a uniform inlet changes nothing, and no fluid slides along them."""
        walls, rim = ("front", "back", "top", "bottom"), (0, 0, 0.5e-3)
        sections = "".join(f"[boundary {wall}]\ntype = wall\n" for wall in walls)
        expected = ask_command(self.folder, "steady", DUCT + sections)
        for named in (), walls:
            problem = fp.Problem(fp.Mesh.box((3, 4, 4), (3e-3, 1e-3, 1e-3)), density=998, viscosity=1e-3)
            problem.add_boundary("left", velocity=(1e-3, 0, 0))
            problem.add_boundary("right", pressure=0)
            for wall in named:
                problem.add_boundary(wall, "wall")
            state = fp.steady(problem)
            np.testing.assert_allclose(state.probe("u", rim), 0, atol=1e-15)
            self.assert_close(state.flux("right"), 1e-9, 1e-7)
            self.assert_close(state.quantity("norm_p"), expected["norm_p"], 1e-7)

    def test_a_release_from_a_steady_state(self):
        """Half a period later it has swung to the other side."""
        problem = chamber(lambda t: 10.0 * (t == 0))
        with self.assertRaisesRegex(ValueError, "give steady"):
            fp.steady(problem).advance_to(1e-4)
        half = 0.5 / fp.Modes(problem, 1).frequencies[0]
        stepper = fp.steady(problem, step=half / 20, scheme="midpoint", layers="auto")
        start = stepper.quantity("volume_change")
        stepper.advance_to(half)
        self.assert_close(stepper.quantity("volume_change"), -start, 0.1)

    def test_a_load_may_read_the_state(self):
        """A spring of half the plate's stiffness, one long step late, takes w to 2/3 of its size."""
        stepper = fp.Stepper(chamber(load=lambda t: -5 * stepper.probe("w", CENTRE) / free if t else 0), 1)
        free = fp.steady(chamber()).probe("w", CENTRE)
        stepper.advance(9)
        self.assert_close(stepper.probe("w", CENTRE), free * 2 / 3, 0.01)


class Parts(PackageTest):
    def test_scipy_finds_the_condition_number_of_s(self):
        """The value is from the eigenvalues of an independent dense model."""
        problem = fp.Problem(fp.Mesh.box((4, 4, 4)), density=1, viscosity=1, multiplier="p1")
        problem.add_plate("top", density=1, rigidity=1, rotary_inertia=1)
        solver = fp.Solver(problem, 1e-4, method="schur")
        largest = [eigsh(op, k=1, tol=1e-8)[0][0] for op in (solver.operator, solver.inverse)]
        self.assert_close(math.prod(largest), 14269.81, 1e-5)

    def test_matrices_and_kernels_agree(self):
        problem = chamber()
        mass, stiffness = problem.matrix("fluid_mass"), problem.matrix("fluid_stiffness")
        x = np.random.default_rng(1).random(mass.shape[0]) * (1 + 2j)
        expected = (mass + 1e-3 * stiffness) @ x
        np.testing.assert_allclose(problem.operator("fluid_step_kernel", 1e-3) @ x, expected,
                                   atol=1e-12 * abs(expected).max(), equal_nan=False)
        np.testing.assert_allclose(problem.operator("fluid_step", 1e-3).factorize("cholesky") @ expected, x,
                                   1e-8)

        divergence, p = problem.operator("divergence"), np.arange(75)
        np.testing.assert_allclose(divergence.T @ p, divergence.tocsr().T @ p, atol=1e-20, equal_nan=False)

    def test_gmres_on_scipys_operators(self):
        matrix, heard = np.diag(np.arange(1.0, 6)) + np.eye(5, k=1), []
        for operator in matrix, aslinearoperator(matrix):
            gmres = fp.Gmres(operator, np.diag(1 / np.diag(matrix)), monitor=lambda _,
                             residual: heard.append(residual))
            np.testing.assert_allclose(gmres.solve(matrix @ np.ones(5)), 1)
            self.assertEqual(len(gmres.residuals), gmres.iterations + 1)
        self.assertEqual(heard[0], 1)

    def test_a_loop_of_ones_own_with_loads_is_the_steppers(self):
        problem, step = chamber(lambda t: 1e6 * t), 1e-5
        solver, stepper = fp.Solver(problem, step), fp.Stepper(problem, step)
        fluid, inertia, elasticity = map(problem.matrix, ("fluid_mass", "plate_inertia", "plate_elasticity"))
        velocities, displacements = solver.start()
        u, x = problem.block("u"), problem.block("w", "z")
        for time in stepper.until(3 * step):
            side = fp.Loads(solver, time).right_side(step) + fp.Loads(solver, time - step).momentum()
            side[u] += fluid @ velocities[u]
            side[x] += inertia @ velocities[x] - step * (elasticity @ displacements)
            velocities = solver.solve(side)
            displacements += step * velocities[x]
        space = problem.space("w")
        np.testing.assert_allclose(displacements[:space.unknowns], space.restrict(stepper.field("w")), 1e-6,
                                   equal_nan=False)

    def test_a_space_interpolates_and_integrates(self):
        space = chamber().space("p")
        values = space.interpolate(lambda x: x / SIDE)
        self.assert_close(space.norm(values), math.sqrt(SIDE**2 * DEPTH / 3), 1e-12)
        self.assertLess(space.norm(values, lambda x: x / SIDE), 1e-18)
        self.assert_close(space.integrate(2).sum(), 2 * SIDE**2 * DEPTH, 1e-12)


if __name__ == "__main__":
    unittest.main()
