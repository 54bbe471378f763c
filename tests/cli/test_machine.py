"""The command under limits on its memory, and when it is told to stop twice."""

import os
import resource
import signal
import subprocess
import time
import unittest

from harness import COMMAND, LID, CommandTest, sets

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

    @unittest.skipIf(IS_SANITIZED, "ASan needs terabytes of addresses")
    def test_a_limit_on_the_address_space_never_hangs(self):
        def run_within(megabytes, *words):
            return self.call("run", "case.ini", *words, env={**os.environ, "OMP_NUM_THREADS": "2"},
                             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS,
                                                                   (megabytes << 20,) * 2))

        for megabytes in range(150, 900, 75):
            with self.subTest(megabytes):
                self.assert_fails(run_within(megabytes, *LARGE), 1, "out of memory", "ulimit -v")
        self.assertEqual(run_within(900).returncode, 0)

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
