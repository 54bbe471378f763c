"""Blocks, saved states, factories, progress and the layers' figures."""

import gc
import unittest
import weakref

import numpy as np
from package import SIDE, PackageTest, chamber, fp
from scipy.sparse.linalg import LinearOperator, splu


class Blocks(PackageTest):
    def test_they_tile_a_solution_with_either_element(self):
        for element in "split", "kirchhoff":
            problem = chamber(element=element)
            blocks = [problem.block(field) for field in "uwzpg"]
            self.assertEqual([0] + [block.stop for block in blocks],
                             [block.start for block in blocks] + [fp.Solver(problem).size])
            for field, block in zip("uwzpg", blocks):
                if field != "z":
                    self.assertEqual(block.stop - block.start, problem.space(field).unknowns)
            self.assertEqual(blocks[2].stop - blocks[1].start, problem.matrix("plate_inertia").shape[0])
            self.assertEqual([problem.block("wt"), problem.block("zt")], blocks[1:3])
        self.assertRaisesRegex(fp.InputError, "no block", problem.block, "stress")


class States(PackageTest):
    def test_a_kept_state_and_a_checkpoint_give_what_the_stepper_gave(self):
        stepper = fp.Stepper(chamber(), 1e-6, "midpoint")
        stepper.advance(2)
        fields = {name: stepper.field(name) for name in ("u", "p", "w", "wt", "g", "stress")}
        figures = {name: stepper.quantity(name) for name in ("steps", "energy", "work", "viscous_loss",
                                                             "norm_u", "max_w", "max_stress")}
        kept = stepper.state
        stepper.save(self.folder / "state.chk")
        stepper.advance()
        for state in kept, fp.State.read(chamber(), self.folder / "state.chk"):
            self.assertEqual(state.time, 2e-6)
            self.assertEqual({name: state.quantity(name) for name in figures}, figures)
            for name, values in fields.items():
                np.testing.assert_array_equal(state.field(name), values)
            self.assertRaisesRegex(fp.InputError, "ask a stepper", state.quantity, "step_size")


class Factories(PackageTest):
    def test_each_block_can_be_replaced(self):
        """Each is made anew for a new step, and the results are those of the library's own solves."""
        def by_scipy(solver, step):
            matrix = solver.problem.matrix("plate_step", step).tocsc()
            return LinearOperator(matrix.shape, splu(matrix).solve)

        def by_the_library(solver, step):
            return solver.problem.operator("fluid_step", step).factorize("cholesky")

        def densely(solver, _step):
            return np.linalg.inv(solver.operator @ np.eye(solver.operator.shape[0]))

        def run(**options):
            stepper = fp.Stepper(chamber(cells=(2, 2, 1)), 1e-6, method="schur", **options)
            stepper.advance()
            stepper.step = 2e-6
            stepper.advance()
            return stepper.quantity("norm_w")

        expected = run()
        for block, factory in ("plate", by_scipy), ("fluid", by_the_library), ("reduced", densely):
            steps = []
            result = run(factories={block: lambda solver, step: steps.append(step) or factory(solver, step)})
            self.assert_close(result, expected, 1e-6)
            self.assertEqual(steps, [1e-6, 2e-6])

    def test_an_operator_outlives_its_step_and_nothing_else_keeps_the_solver(self):
        gc.disable()
        self.addCleanup(gc.enable)
        solver = fp.Solver(chamber(cells=(2, 2, 1)), 1e-6, factories={
            "plate": lambda solver, step: solver.problem.operator("plate_step", step).factorize()})
        schur, reference = solver.operator, weakref.ref(solver)
        ones = np.ones(schur.shape[0])
        before = schur @ ones
        solver.prepare(1e-5)
        np.testing.assert_array_equal(schur @ ones, before)
        del solver, schur
        self.assertIsNone(reference())

    def test_bad_factories(self):
        for factories, error, phrase in [({"plate": lambda *_: 1 / 0}, ZeroDivisionError, "zero"),
                                         ({"plate": lambda *_: None}, TypeError, "must give the inverse"),
                                         ({"plate": lambda *_: np.eye(1)}, fp.InputError, "is 1 by 1"),
                                         ({"plate": lambda own, _: own.prepare(1)}, fp.Error, "cannot call"),
                                         ({"lid": print}, ValueError, "unknown block")]:
            with self.assertRaisesRegex(error, phrase):
                fp.Solver(chamber(cells=(2, 2, 1)), 1e-6, factories=factories)


class Analyses(PackageTest):
    def test_progress_counts_the_solves_and_can_stop_them(self):
        def listen(solves, _error):
            heard.append(solves)
            if solves == 2:
                raise TimeoutError

        for analyse in fp.steady, fp.Resonances, lambda *given, **options: fp.Response(*given, 1e3, 1e4,
                                                                                       **options):
            heard = []
            self.assertRaises(TimeoutError, analyse, chamber(), layers=None, progress=listen)
            self.assertEqual(heard[heard.index(2):], [2])

    def test_the_figures_of_layers(self):
        problem = chamber()
        layered = problem.with_layers(SIDE / 100)
        self.assertEqual((problem.layer_count, problem.layer_depth, layered.layer_depth), (0, 0, SIDE / 100))
        self.assertEqual(layered.layer_count, 2)  # they reach from 1.35 to 3 times the depth
        problem.layer_depth = 1e-5
        self.assertEqual(problem.layer_depth, 1e-5)


if __name__ == "__main__":
    unittest.main()
