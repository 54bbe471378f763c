"""The command under limits on its memory and its cores, and when it is told to stop."""

import json
import os
import re
import resource
import signal
import subprocess
import time
import unittest

from devices import CHAMBER
from harness import COMMAND, LID, CommandTest, sets
from tools import EXHAUSTIVE

LARGE = sets("mesh.box=40 40 40")
IS_SANITIZED = b"libasan" in subprocess.check_output(["ldd", COMMAND])


class Machine(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("case.ini", LID)

    def test_the_memory_option(self):
        self.assert_fails(self.call("run", "case.ini", *LARGE, "--memory", "20M"), 1, "limit of 20 MB")
        self.assert_fails(self.call("run", "case.ini", "--memory", "8"), 2, "such as 8G")
        self.ask("run", "case.ini", "--memory=0.5GiB")

    def test_bound_threads_keep_their_cores(self):
        """A user's GOMP_SPINCOUNT spares the command its restart."""
        plain = {key: value for key, value in os.environ.items() if "OMP_" not in key}
        for binding in {"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads"}:
            restarted, direct = (
                json.loads(self.call("run", "case.ini", "--json", env=plain | binding | spin).stdout)
                for spin in ({}, {"GOMP_SPINCOUNT": "1000"}))
            self.assertEqual(restarted["threads"], direct["threads"])

    def run_within(self, megabytes, *words, threads=2, limit=resource.RLIMIT_AS):
        return self.call("run", "case.ini", *words, env={**os.environ, "OMP_NUM_THREADS": str(threads)},
                         preexec_fn=lambda: resource.setrlimit(limit, (megabytes * 10**6,) * 2))

    @unittest.skipIf(IS_SANITIZED, "ASan needs terabytes of addresses")
    def test_a_limit_on_the_address_space_never_hangs(self):
        for limit, name in (resource.RLIMIT_AS, "ulimit -v"), (resource.RLIMIT_DATA, "ulimit -d"):
            for megabytes in range(150, 900, 150) if EXHAUSTIVE else (150, 450):
                with self.subTest(name, megabytes=megabytes):
                    self.assert_fails(self.run_within(megabytes, *LARGE, limit=limit), 1, "out of memory",
                                      name)
        self.assertEqual(self.run_within(900).returncode, 0)

    @unittest.skipIf(IS_SANITIZED, "ASan needs terabytes of addresses")
    def test_more_threads_than_openblas_was_loaded_with(self):
        """Block Jacobi gives BLAS all threads, even in a tiny case."""
        words = "--threads", 2, *sets("mesh.box=4 4 4", "solver.preconditioner=block-jacobi")
        for megabytes in range(200, 1000, 20):
            done = self.run_within(megabytes, *words, threads=1)
            if done.returncode == 0:
                return
            self.assert_fails(done, 1, "ulimit -v", "raise")
            self.assertNotIn("coarser", done.stderr)
        self.fail("no limit was enough")

    @unittest.skipIf(IS_SANITIZED, "ASan needs terabytes of addresses")
    def test_a_tiny_case_is_told_what_it_lacks(self):
        done = self.run_within(250, threads=1)
        self.assert_fails(done, 1, "'ulimit -v' leaves of its 250 MB", "OpenBLAS")
        self.assertNotRegex(done.stderr, "coarser|fewer threads")
        lacking = int(re.search(r"more than (\d+) MB", done.stderr)[1])
        self.assertEqual(self.run_within(250 + lacking - 5, threads=1).returncode, 1)
        self.assertEqual(self.run_within(250 + lacking + 20, threads=1).returncode, 0)

    @unittest.skipIf(IS_SANITIZED, "ASan needs terabytes of addresses")
    def test_the_default_threads_leave_room_for_the_case(self):
        done = self.run_within(530, "--json")
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(json.loads(done.stdout)["threads"], 1)

    def start_response(self, *settings):
        words = [COMMAND, "response", self.write("case.ini", CHAMBER), "--json",
                 *sets("mesh.layers=none", *settings)]
        return subprocess.Popen(words, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                                text=True)

    def assert_interrupted(self, process):
        output, errors = process.communicate()
        self.assertEqual(process.returncode, 1, errors)
        self.assertIn("error: interrupted", errors)
        self.assertNotIn('"peaks"', output)

    def test_a_signal_stops_the_evaluation_and_the_printing_of_a_response(self):
        """The solves end with a warning of the missing layers."""
        for points, stream in (1e6, "stderr"), (2000, "stdout"):
            with self.subTest(stream), self.start_response(f"response.points={points}") as process:
                getattr(process, stream).readline()
                process.send_signal(signal.SIGTERM)
                self.assert_interrupted(process)

    def test_a_signal_stops_the_fields_of_a_response(self):
        fields = " ".join(map(str, range(100, 3100)))
        with self.start_response("output.directory=out", f"response.fields={fields}") as process:
            while process.poll() is None and not (self.folder / "out/response_fluid.pvd").exists():
                time.sleep(0.005)
            process.send_signal(signal.SIGTERM)
            self.assert_interrupted(process)
        frames = self.series("out/response_fluid.pvd")
        self.assertLess(len(frames), 3000)
        self.assertTrue(all(path.exists() for _, path in frames))

    def test_a_signal_leaves_the_earlier_table_of_a_response(self):
        table = self.write("out/response.csv", "earlier")
        with self.start_response("output.directory=out", "response.points=20000") as process:
            while process.poll() is None and not any(table.parent.glob("response.csv.*")):
                time.sleep(0.001)
            process.send_signal(signal.SIGTERM)
            self.assert_interrupted(process)
        self.assertEqual(table.read_text(), "earlier")
        self.assertEqual(list(table.parent.glob("response.csv*")), [table])

    def test_a_second_signal_ends_it_within_a_step(self):
        """This tolerance and restart length make the first step last for minutes."""
        slow = sets("mesh.box=12 12 12", "solver.preconditioner=none", "solver.restart=2",
                    "solver.max_iterations=1e9", "output.every=1")
        with subprocess.Popen([COMMAND, "run", "case.ini", *slow], cwd=self.folder) as process:
            while process.poll() is None and not (self.folder / "out/fluid.pvd").exists():
                time.sleep(0.01)
            while process.poll() is None:
                process.send_signal(signal.SIGTERM)
                time.sleep(0.2)
        self.assertEqual(process.returncode, -signal.SIGTERM)


if __name__ == "__main__":
    unittest.main()
