"""The manual's pump, from geometry to pictures, on a coarser mesh and for half a stroke."""

import math
import shutil
import subprocess
import sys
import unittest

from harness import EXAMPLES, CommandTest, sets

RADIUS, THICKNESS, LOAD = 5e-3, 50e-6, 200
RIGIDITY = 193e9 * THICKNESS**3 / (12 * (1 - 0.29**2))


class Pump(CommandTest):
    def test_the_worked_example(self):
        for name in ("pump.geo", "pump.ini", "pump.py"):
            shutil.copy(EXAMPLES / name, self.folder)
        subprocess.run(["gmsh", "-3", "-setnumber", "size", "0.9", "pump.geo"], cwd=self.folder,
                       check=True, capture_output=True)
        patches = self.ask("info", "pump.msh")["patches"]
        self.assertEqual([(patch["name"], patch["planar"]) for patch in patches],
                         [("diaphragm", True), ("inlet", True), ("outlet", True)])

        modes = self.ask("modes", "pump.ini", "--count", 1)
        clamped_disc = 10.21583 * math.sqrt(RIGIDITY / (8000 * THICKNESS)) / RADIUS**2
        self.assert_close(modes["dry"][0], clamped_disc, 0.01)

        result = self.ask("run", "pump.ini", *sets("time.end=0.01", "time.step=5e-4"))
        self.assertEqual(self.warnings, "")
        # Far below its wet frequency, the diaphragm is within a few percent of its static shape.
        self.assert_close(result["probes"]["centre"]["w"], -LOAD * RADIUS**4 / (64 * RIGIDITY), 0.05)
        older, old, now = self.history("out/pump")[8:11]
        swept = -(3 * now["volume_change"] - 4 * old["volume_change"] + older["volume_change"]) / 1e-3
        self.assert_close(now["flux_inlet"] + now["flux_outlet"], swept, 1e-6)
        self.assertGreater(now["flux_outlet"], 2 * now["flux_inlet"])

        subprocess.run([sys.executable, "pump.py"], cwd=self.folder, check=True, capture_output=True)
        for name in ("pump.png", "pump_flow.png"):
            self.assertEqual((self.folder / name).read_bytes()[:4], b"\x89PNG")


if __name__ == "__main__":
    unittest.main()
