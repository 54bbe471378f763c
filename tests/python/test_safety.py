"""Errors, warnings, Ctrl-C, threads and processes. Nothing may crash the interpreter."""

import contextlib
import copy
import gc
import inspect
import multiprocessing
import os
import signal
import threading
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from package import CENTRE, DEPTH, SIDE, PackageTest, chamber, fp
from scipy.interpolate import interp1d
from tools import sample


class Mine(Exception):
    pass


def fail(x):
    raise Mine(len(x))


def deflect(pressure, context=fp.default_context):
    mesh = fp.Mesh.box((8, 8, 4), (SIDE, SIDE, DEPTH), context=context)
    return fp.steady(chamber(pressure, mesh=mesh)).probe("w", CENTRE), context.threads


class Failures(PackageTest):
    def test_the_librarys_message_and_kind(self):
        with self.assertRaisesRegex(fp.InputError, "lid.*bottom"):
            chamber().add_plate("lid")
        with self.assertRaisesRegex(fp.SolverError, "iteration"):
            fp.Stepper(chamber(), 1e-5, max_iterations=1).advance()
        with self.assertRaisesRegex(MemoryError, "limit of 1 MB"):
            fp.Mesh.box((40, 40, 40), context=fp.Context(memory=1e6))

    def test_mistakes_in_a_description(self):
        for keys, error, phrase in [
            (dict(edge="fixed"), ValueError, "clamped"), (dict(youngs=1), TypeError, "young_across"),
            (dict(load=interp1d([0, 1], [0, 1])), TypeError, "wrap it"),
            (dict(load=lambda x, t=0: t), TypeError, "default for 't'"),
            (dict(young="1GPa"), TypeError, "young"),
            (dict(load=lambda time: 1), TypeError, "named from x, y, z, t"),
            (dict(thickness=lambda t: 1), TypeError, "named from x, y, z,"),
            (dict(load=lambda x: 1j * x), ValueError, "load of plate 'top' must give a real"),
            (dict(load=lambda x: x[:-1]), ValueError, "array like x"),
            (dict(load=(1, 2, 3)), ValueError, "real number"),
            (dict(load=lambda x: None), fp.InputError, "load"), (dict(axis=(1, 0)), ValueError, "shape"),
        ]:
            with self.subTest(phrase), self.assertRaisesRegex(error, phrase):
                fp.steady(chamber(**keys))

    def test_a_failed_call_changes_nothing(self):
        problem = chamber()
        with self.assertRaises(ValueError):
            problem.add_plate("left", density=1, rigidity=1, edge="clampd")
        problem.add_plate("left", density=1, rigidity=1, edge="clamped")
        for mistake in (lambda: problem.add_boundary("right", slip=False),
                        lambda: fp.Resonances(problem, layers=True),
                        lambda: setattr(problem, "viscosity", 5), lambda: fp.Output(problem, self.folder)):
            self.assertRaises((TypeError, ValueError, AttributeError), mistake)

    def test_a_warning_names_the_callers_line(self):
        with self.assertWarnsRegex(fp.ModelWarning, "too large for a linear model") as caught:
            fp.steady(chamber(2e3))
        self.assertEqual(caught.filename, __file__)

    def test_an_exception_in_a_callback_comes_back_as_itself(self):
        is_broken = [False]
        stepper = fp.Stepper(chamber(lambda x: fail(x) if is_broken[0] else 10), 1e-5)
        is_broken[0] = True
        with self.assertRaises(Mine):
            stepper.advance()
        is_broken[0] = False
        stepper.advance()
        self.assertEqual(stepper.time, 1e-5)
        with self.assertRaises(Mine):
            fp.Resonances(chamber(thickness=fail))
        with self.assertRaises(Mine):
            fp.steady(chamber(), monitor=lambda *heard: fail(heard))

    def test_ctrl_c_stops_a_solve_that_calls_no_function(self):
        """It would take a billion iterations."""
        stepper = fp.Stepper(chamber(cells=(8, 8, 4)), 1e-5, preconditioner="none", restart=2,
                             max_iterations=10**9)
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        with self.assertRaises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
            stepper.advance()
        self.assertEqual(stepper.time, 0)


class Misuse(PackageTest):
    def test_a_callback_cannot_change_what_is_running(self):
        for meddle in (lambda: problem.add_boundary("left", pressure=0), lambda: problem.space("w"),
                       lambda: problem.mesh.add_patch("a", lambda z: z == 0)):
            problem = chamber(thickness=lambda x: meddle())
            with self.assertRaises(fp.Error):
                fp.Solver(problem)
        stepper = fp.Stepper(chamber(load=lambda t: t and stepper.advance()), 1e-5)
        with self.assertRaisesRegex(fp.Error, "cannot call"):
            stepper.advance()

    def test_objects_outlive_what_they_came_from(self):
        seen = []
        stepper = fp.Stepper(chamber(lambda x: seen.append(x) or 10).with_layers(2e-5), 1e-5)
        inverse = fp.Solver(chamber(), 1e-5, monitor=lambda *_: seen.clear()).inverse
        gc.collect()
        stepper.advance()
        self.assertTrue(all(((0 <= x) & (x <= SIDE)).all() for x in seen) and seen)
        inverse @ np.ones(inverse.shape[0])
        self.assertEqual(seen, [])
        with self.assertRaisesRegex(TypeError, "build it in the worker"):
            copy.copy(stepper)

    def test_any_argument_of_any_method(self):
        """Each call may succeed or raise, but must return."""
        warnings.simplefilter("ignore")
        self.enterContext(contextlib.chdir(self.folder))
        problem = chamber(cells=(2, 2, 1))
        stepper, solver = fp.Stepper(problem, 1), fp.Solver(problem, 1e-5)
        things = [problem.mesh, chamber(cells=(2, 2, 1)), problem.space("u"), solver, solver.gmres,
                  solver.operator, stepper,
                  stepper.state, fp.Modes(problem, 1), fp.Loads(solver, 0), fp.Output(stepper, "out"),
                  fp.Response(problem, 1e3, 2e3, layers=None), fp.Resonances(problem, 1, layers=None)]
        junk = [None, -1, 2, np.nan, "top", "w", "\0", b"\xff", [], [1.5] * 3, np.ones((2, 3)), 1j, solver,
                fp.Mesh.box((1, 1, 1), context=fp.Context())]
        generator, refused = np.random.default_rng(1), 0
        methods = [getattr(thing, name) for thing in things for name in vars(type(thing))
                   if not name.startswith("_") and inspect.isfunction(getattr(type(thing), name))]
        for method in methods + [type(thing) for thing in things]:
            for _ in range(60):
                try:
                    method(*(junk[i] for i in generator.integers(len(junk), size=generator.integers(4))))
                except Exception:
                    refused += 1
        self.assertGreater(refused, 30 * len(methods))


class Sweeps(PackageTest):
    def setUp(self):
        super().setUp()
        self.expected = deflect(1)[0] * np.arange(1, 5)

    def test_processes_after_a_threaded_solve(self):
        for method in sample("fork", "spawn"):
            with multiprocessing.get_context(method).Pool(2) as pool:
                w, threads = zip(*pool.map_async(deflect, range(1, 5)).get(timeout=600))
                with self.assertRaisesRegex(fp.InputError, "finite"):
                    pool.apply(deflect, (np.nan,))
            np.testing.assert_allclose(w, self.expected, 1e-7, equal_nan=False)
            self.assertEqual(set(threads), {int(os.environ.get("OMP_NUM_THREADS", 1))})

    def test_a_fork_while_another_thread_solves_is_an_error_and_no_hang(self):
        has_begun, may_end = threading.Event(), threading.Event()
        with ThreadPoolExecutor(1) as thread:
            thread.submit(deflect, lambda t: has_begun.set() or may_end.wait())
            has_begun.wait()
            with multiprocessing.get_context("fork").Pool(1) as pool:
                may_end.set()
                self.assertRaisesRegex(fp.Error, "forked while", pool.apply_async(deflect, (1,)).get, 600)

    def test_threads_with_one_context_or_their_own(self):
        for context in lambda: fp.default_context, lambda: fp.Context(threads=1):
            with ThreadPoolExecutor(4) as pool:
                w = [w for w, _ in pool.map(lambda pressure: deflect(pressure, context()), range(1, 5))]
            np.testing.assert_allclose(w, self.expected, 1e-7, equal_nan=False)


if __name__ == "__main__":
    unittest.main()
