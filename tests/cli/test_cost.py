"""What a run costs, in counts and settings. Times are left to the benchmarks."""

import os
import re
import shutil
import unittest

from harness import EXAMPLES, LID, CommandTest, sets
from tools import exhaustive_only

DEVICES = EXAMPLES.parents[1] / "bench" / "devices"


class Waiting(CommandTest):
    def spins(self, **settings):
        """What GCC's OpenMP has read by the time of the run."""
        plain = {key: value for key, value in os.environ.items() if "OMP_" not in key}
        done = self.call("run", self.write("case.ini", LID).name,
                         env={**plain, "OMP_DISPLAY_ENV": "verbose", **settings})
        self.assertEqual(done.returncode, 0, done.stderr)
        found = re.findall(r"GOMP_SPINCOUNT = '(\d+)'", done.stderr)
        if not found:
            self.skipTest("another OpenMP")
        return int(found[-1])

    def test_threads_spin_briefly_unless_the_user_chooses(self):
        self.assertEqual(self.spins(), 1000)
        self.assertEqual(self.spins(GOMP_SPINCOUNT="77"), 77)
        self.assertEqual(self.spins(OMP_WAIT_POLICY="passive"), 0)


class Layers(CommandTest):
    def iterations(self, case, geometry, size, *settings):
        self.gmsh(geometry, "-setnumber", *size.split(), name="device.msh", piezo=0)
        shutil.copy(case, self.folder / "case.ini")
        result = self.ask("run", "case.ini", *sets("mesh.file=device.msh", "time.scheme=euler", *settings))
        return result["iterations"]

    @exhaustive_only
    def test_a_disc_in_open_water(self):
        """Aggregates that cut through the layers' clusters of vertices take about 100."""
        self.assertLessEqual(
            self.iterations(DEVICES / "disc.ini", DEVICES / "disc.geo", "h 70", "mesh.layers=4.3e-6",
                            "plate disc.load=1+x/1e-4", "time.step=1e-5", "time.end=1e-5"), 60)

    @exhaustive_only
    def test_a_pump_in_steps_too_short_for_multigrid(self):
        """The polynomial that suits plain cells takes about 100."""
        self.assertLessEqual(
            self.iterations(DEVICES.parent / "pump.ini", EXAMPLES / "pump.geo", "size 0.9",
                            "mesh.layers=6e-5",
                            "time.step=1e-6", "time.end=1e-6"), 60)


if __name__ == "__main__":
    unittest.main()
