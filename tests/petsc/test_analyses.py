"""Steady states, resonances, responses and gases on several ranks, against the serial command."""

import json
import unittest

from ranks import DistributedTest, sets
from devices import AIR, CHAMBER, SENSOR, STATIC_DEFLECTION


class AnalysesTest(DistributedTest):
    def on_both(self, ranks, case, *words):
        self.write("case.ini", case)
        done = self.call_on(ranks, words[0], "case.ini", "--json", *words[1:])
        self.assertEqual(done.returncode, 0, done.stderr)
        result, serial = json.loads(done.stdout), self.ask(words[0], "case.ini", *words[1:])
        self.assertEqual(list(result), list(serial))
        self.assertEqual((result["unknowns"], result["warnings"]), (serial["unknowns"], serial["warnings"]))
        return result, serial

    def test_a_steady_state(self):
        result, serial = self.on_both(3, SENSOR, "steady")
        self.assert_close(result["probes"]["centre"]["w"], STATIC_DEFLECTION, 2e-3)
        self.assert_close(result["energy"], serial["energy"], 1e-6)

    def test_a_gas(self):
        for command in "steady", "run":
            result, serial = self.on_both(2, AIR, command)
            self.assert_close(result["probes"]["centre"]["w"], -1.249e-11, 2e-3)
            self.assert_close(result["probes"]["centre"]["p"], serial["probes"]["centre"]["p"], 1e-5)

    def test_resonances(self):
        result, serial = self.on_both(2, CHAMBER, "resonances", "--count=2", *sets("output.directory=out"))
        for mode, expected in zip(result["resonances"], serial["resonances"], strict=True):
            self.assert_close(mode["frequency"], expected["frequency"], 1e-5)
            self.assert_close(mode["q"], expected["q"], 1e-3)

    def test_a_response(self):
        case = CHAMBER.replace("from = 100\nto = 2e4\npoints = 20", "frequencies = 1e3 3e3 6e3")
        result, serial = self.on_both(3, case, "response", *sets("output.directory=out"))
        for curve in (lambda run: run["probes"]["centre"]["w"], lambda run: run["flux"]["left"],
                      lambda run: [force[2] for force in run["force"]["top"]]):
            for value, expected in zip(curve(result), curve(serial), strict=True):
                self.assert_close(complex(*value), complex(*expected), 2e-4)


if __name__ == "__main__":
    unittest.main()
